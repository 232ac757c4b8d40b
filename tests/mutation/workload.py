"""Calls of every kind that users make, each with a judge of its answers that is not `verify`.

A trial is called inside `verify.checking()`, and raises `WrongAnswer` if its judge objects.
Where no linear program says what is right, the first run does, which has no fault planted.
"""

import math
import random
from contextlib import contextmanager
from itertools import combinations, islice, pairwise
from traceback import walk_tb
from unittest import mock

import networkx as nx
import numpy as np
from flow_model import exact
from graph_calls import CALLS
from judge import judge_of
from linear import INFEASIBLE
from mixtures import FEATURES, random_mixture
from ranked import priority

import nx_maxflow_extra as package
from nx_maxflow_extra.nx_api import dispatch, small

MIXTURES, LARGE_MIXTURES, GRAPH_CALLS, GRAPHS = 150, 12, 120, 6
FOLLOW_UPS, CHOICES = 45, 24
LARGE = 550  # Nodes. Stages and patched starts begin at about 1,000 edges.
ALWAYS_FEASIBLE = {"misfits", "refusals", "partial", "tolerance", "unmet_costs"}
REFUSALS = nx.NetworkXError, nx.NetworkXNotImplemented
NO_ANSWER = NotImplementedError, TimeoutError, MemoryError
OURS = {"backend": "maxflow_extra"}


class WrongAnswer(Exception):
    pass


@contextmanager
def judging():
    """The judge reads lazy attributes, so `verify` may yet object, or the package crash."""
    try:
        yield
    except Exception as error:
        modules = (frame.f_globals["__name__"] for frame, _ in walk_tb(error.__traceback__))
        is_ours = any(module.startswith((package.__name__, "verify")) for module in modules)
        if is_ours or isinstance(error, NO_ANSWER):
            raise
        raise WrongAnswer(repr(error)) from error


class Trial:
    weight = 1  # Roughly its time, which is not measured so that a run can be repeated.

    def __init__(self):
        self.first = {}

    def compare(self, name, found):
        """For answers that are the same in every right run."""
        assert self.first.setdefault(name, found) == found, f"another {name}: {found}"


class MixtureTrial(Trial):
    weight = 2

    def __init__(self, *arguments, **options):
        super().__init__()
        self.mixture = random_mixture(*arguments, **options)
        self.judges = [judge_of(step.problem) for step in self.mixture.steps]

    def __repr__(self):
        return repr(self.mixture)

    def __call__(self):
        for number, (*_, outcome) in enumerate(self.mixture.run()):
            if isinstance(outcome, REFUSALS):
                if not self.judges[number].problem.refusal:
                    raise outcome
                continue
            with judging():
                self.check(number, outcome)

    def check(self, number, outcome):
        judge = self.judges[number]
        is_float_plan = isinstance(outcome, package.MinCostFlow) and judge.error
        if is_float_plan and judge.optimum[0] == "scaled" and judge.within_rounding == INFEASIBLE:
            judge.check_plan(outcome, 0)  # Floats may be scaled down in another unit than its own.
        else:
            judge.check(outcome)
        if isinstance(outcome, package.MaxFlow):
            sides = outcome.source_side, outcome.smallest_source_side, outcome.cut_nodes
            edges = outcome.cut_edges.tolist(), outcome.bottlenecks.tolist()
            self.compare(f"cut in r{number}", (sides, edges))


class FollowUpTrial(MixtureTrial):
    """What follows from an optimum is the same in every right run that has the same flows."""

    def __init__(self, call, seed):
        kind = ["int", "Fraction", "huge int"][seed % 3]
        super().__init__(call, seed, steps=1, without=["tolerance"], kinds=(kind, kind))

    def check(self, number, outcome):
        if isinstance(outcome, package.MaxFlow):
            self.compare("values without", outcome.values_without().tolist())
        elif isinstance(outcome, package.MinCostFlow):
            prices = outcome.marginal_costs(self.mixture.steps[0].problem.nodes[0])
            self.compare("marginal costs", [each.tolist() for each in prices])
            flows, ranges = outcome.flows.tolist(), outcome.cost_ranges()
            self.compare(f"ranges of {flows}", [each.tolist() for each in ranges])
        if not isinstance(outcome, Exception):
            duals = [getattr(outcome, name, None) for name in ("potentials", "node_prices")]
            tables = outcome.edge_table().to_dict(), outcome.node_table().to_dict()
            self.compare(f"tables of {outcome.flows} and {duals}", tables)


class ChoiceTrial(Trial):
    """Subsets and shares on a small grid, and matchings of its cells."""

    def __init__(self, seed):
        super().__init__()
        self.seed = seed

    def __repr__(self):
        return f"ChoiceTrial({self.seed})"

    def __call__(self):
        rng, unit = np.random.default_rng(self.seed), [1, 0.25, 0.1][self.seed % 3]
        ways = unit * rng.integers(0, 5, (2, 4, 3, 4))
        options = {"reverse": ways[1]} if self.seed % 2 else {"mask": ways[1, 0] > 0}
        grid = package.FlowNetwork.from_grid((3, 4), ways[0], offsets=8, **options)
        gains, slopes = unit * rng.integers(-20, 20, (3, 4)), rng.integers(0, 3, (3, 4))
        best, nested = grid.best_subset(gains), grid.nested_subsets(gains, slopes)
        subsets = best, grid.best_subset(gains + slopes, start=best), nested.at(2)
        demands = {node: 9 * slopes[node] for node in grid.nodes[1:]}
        shares = grid.fair_flow(grid.nodes[0], demands).shares
        G = nx.grid_2d_graph(3, 4)
        nx.set_edge_attributes(G, dict(zip(G.edges, ways.ravel().tolist(), strict=False)), "weight")
        matched = nx.max_weight_matching(G, **OURS), nx.bipartite.maximum_matching(G, **OURS)
        with judging():
            self.compare("subsets", [(x.value, x.nodes, x.largest_mask.tolist()) for x in subsets])
            self.compare("nesting", (nested.breakpoints, nested.thresholds.tolist(), shares))
            weight = sum(exact(G.edges[edge]["weight"]) for edge in matched[0])
            self.compare("matchings", (weight, len(matched[1])))


class _WithinRounding(float):
    """Demands that miss by rounding may be moved in any way that their error bounds allow."""

    def __eq__(self, other):
        return isinstance(other, float) and math.isclose(self, other, rel_tol=2**-22)


class LargeTrial(MixtureTrial):
    """Too large for the linear program, so the first run gives its judges the optimum."""

    weight = 12

    def __init__(self, call, seed):
        super().__init__(call, seed, nodes=LARGE, steps=3, without=ALWAYS_FEASIBLE)
        for step in self.mixture.steps:  # It alone solves in stages, and is quick.
            step.options.pop("pivot_rule", None)
            step.options["method"] = "auto"

    def __repr__(self):
        return f"{self.mixture.call} on {len(self.mixture.arrays['tails'])} edges"

    def check(self, number, outcome):
        judge, name = self.judges[number], "value" if self.mixture.call == "max_flow" else "cost"
        optimum = getattr(outcome, name, type(outcome))
        if isinstance(outcome, package.MinCostFlow) and judge.error:
            optimum = _WithinRounding(optimum)
        self.compare(f"{name} in r{number}", optimum)
        if isinstance(outcome, package.MaxFlow):
            judge.value = exact(outcome.value)
            super().check(number, outcome)
        elif isinstance(outcome, package.MinCostFlow):
            judge.within_rounding = exact(outcome.cost)
            judge.check_plan(outcome, judge.slack)


class GraphTrial(Trial):
    """These graphs are small, so they reach the kernels only with the small solver turned off."""

    def __init__(self, call, may_be_small):
        super().__init__()
        self.call, self.most_nodes = call, small.MAX_NODES if may_be_small else -1

    def __repr__(self):
        return repr(self.call)

    def __call__(self):
        # A call that is handed back has networkx's answer, and none of ours.
        no_answer = mock.patch.object(dispatch, "HandBack", RuntimeError)
        with mock.patch.object(small, "MAX_NODES", self.most_nodes), no_answer:
            if isinstance(outcome := self.call.solve(), REFUSALS):
                raise outcome
        with judging():
            self.call.check(outcome)


class CutTrial(Trial):
    """One question about connectivity or the cuts of a whole graph."""

    def __init__(self, question, seed):
        super().__init__()
        rng, sizes = random.Random(seed), [4, 4, 3]
        G = nx.random_partition_graph(sizes, 0.85, 0.15, seed, directed=seed % 3 == 0)
        nx.add_cycle(G, list(G))
        G.remove_edges_from([(0, 9), (9, 0)])
        unit = rng.choice([1, 1, 0.25])
        for *_, data in G.edges(data=True):
            data["capacity"] = data["weight"] = rng.randint(1, 4) * unit
        self.question, self.G, self.is_ranked = question, G, seed % 2

    def __repr__(self):
        return f"{self.question.__name__} of {self.G} with {list(self.G.edges(data='weight'))}"

    def __call__(self):
        with judging():
            self.compare("answer", self.question(self.G, self.ask))

    def ask(self, name, *arguments, **options):
        function = getattr(nx, name, None) or getattr(nx.connectivity, name)
        if not self.is_ranked:
            return function(self.G, *arguments, **options, **OURS)
        with priority():
            return function(self.G, *arguments, **options)


def _number(name, *arguments):
    def question(G, ask):
        return ask(name, *arguments)

    question.__name__ = name
    return question


def _cut(name, *ends):
    def question(G, ask):
        cut, H = ask(name, *ends), G.copy()
        (H.remove_nodes_from if "node" in name else H.remove_edges_from)(cut)
        pairs = [ends] if ends else [(u, v) for u in H for v in H]
        return len(cut), all(u in H and v in H and nx.has_path(H, u, v) for u, v in pairs)

    question.__name__ = name
    return question


def _parts(name, *arguments):
    def question(G, ask):
        if G.is_directed() and not arguments:
            return None
        parts = ask(name, *arguments)
        by_level = parts if isinstance(parts, dict) else {0: parts}
        return {k: sorted(map(sorted, each)) for k, each in by_level.items()}

    question.__name__ = name
    return question


def _paths(name):
    def question(G, ask):
        paths = list(ask(name, 0, 9))
        assert all(nx.is_path(G, path) and (path[0], path[-1]) == (0, 9) for path in paths)
        edge = tuple if G.is_directed() else frozenset
        used = [x for p in paths for x in (p[1:-1] if "node" in name else map(edge, pairwise(p)))]
        return len(paths), len(used) - len(set(used))

    question.__name__ = name
    return question


def _crossing(G, side):
    return sum(weight for *_, weight in nx.edge_boundary(G, side, data="weight"))


def stoer_wagner(G, ask):
    if not G.is_directed():
        value, (side, rest) = ask("stoer_wagner")
        return value, _crossing(G, side), sorted(side + rest)
    return None


def gomory_hu_tree(G, ask):
    if not G.is_directed():
        tree = ask("gomory_hu_tree")
        paths = (nx.shortest_path(tree, *pair) for pair in combinations(G, 2))
        return [min(tree[u][v]["weight"] for u, v in pairwise(path)) for path in paths]
    return None


def cost_of_flow(G, ask):
    return ask("cost_of_flow", {u: {v: (u + 2 * v) % 3 for v in G[u]} for u in G})


def reused_residual(G, ask):
    R = package.ibfs(G, 0, 9)
    return [package.pseudoflow(G, 1, t, residual=R).graph["flow_value"] for t in (5, 8)]


def global_cut(G, ask):
    cut = package.FlowNetwork.from_networkx(G).global_cut()
    weights = [weight for *_, weight in G.edges(data="weight")]
    listed = sum(weights[e] for e in cut.cut_edges)
    return cut.value, _crossing(G, cut.source_side), listed, cut.sink_side ^ cut.source_side


def cut_tree(G, ask):
    if not G.is_directed():
        tree, pairs = package.FlowNetwork.from_networkx(G).cut_tree(), combinations(G, 2)
        cuts = [(s, t, tree.cut(s, t).source_side) for s, t in islice(pairs, 0, None, 7)]
        return [(tree.value(s, t), _crossing(G, side), {s, t} & side) for s, t, side in cuts]
    return None


def max_flow_values(G, ask):
    network = package.FlowNetwork.from_scipy(nx.to_scipy_sparse_array(G))
    return network.max_flow_values([(0, 9), (5, 1), ([0, 1], [8, 9]), (2, 3)])


QUESTIONS = [
    *map(_number, ["node_connectivity", "edge_connectivity", "all_pairs_node_connectivity"]),
    *(_number(f"{kind}_connectivity", 0, 9) for kind in ("node", "edge")),
    _number("average_node_connectivity"),
    *(_cut(f"minimum_{kind}_cut", *ends) for kind in ("node", "edge") for ends in ((), (0, 9))),
    *map(_parts, ["k_components", "all_node_cuts"]),
    *(_parts(f"k_edge_{name}", k) for name in ("components", "subgraphs") for k in (2, 3)),
    *map(_paths, ["edge_disjoint_paths", "node_disjoint_paths"]),
    *[stoer_wagner, gomory_hu_tree, cost_of_flow, reused_residual],
    *[global_cut, cut_tree, max_flow_values],
]


def trials():
    for call in FEATURES:
        yield from (MixtureTrial(call, seed) for seed in range(MIXTURES))
        yield from (FollowUpTrial(call, seed) for seed in range(FOLLOW_UPS))
        yield from (LargeTrial(call, seed) for seed in range(LARGE_MIXTURES))
    yield from map(ChoiceTrial, range(CHOICES))
    for kind in CALLS:
        yield from (GraphTrial(kind(seed), seed % 3 > 0) for seed in range(GRAPH_CALLS))
    yield from (CutTrial(question, seed) for question in QUESTIONS for seed in range(GRAPHS))
