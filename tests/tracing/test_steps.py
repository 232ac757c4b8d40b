"""Each step is a true flow, and has the state that its paper defines."""

import math
import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from networks import NUMBERS, exact, graphs, random_graph
from spread import woven
from traces import gallery

import verify
from nx_maxflow_extra import (
    dinic_sbq,
    goldberg_rao,
    goldfarb_hao,
    max_flow_min_cost,
    network_simplex,
    orlin,
    trace,
)

MAX_FLOWS = [goldfarb_hao, dinic_sbq, goldberg_rao, orlin]
EXACT = st.sampled_from([NUMBERS[kind] for kind in ("small", "wide", "fraction", "decimal")])
FEW = settings(max_examples=min(30, settings().max_examples))


def one_way(seed, nodes=9, edges=30):
    """No two edges have the same ends, so a pair of nodes names a residual arc."""
    G = random_graph(seed, nodes, edges)
    G.remove_edges_from([(u, v) for u, v in G.edges if u > v and G.has_edge(v, u)])
    return G


def residual(G, flows):
    R = nx.create_empty_copy(G)
    for u, v, capacity in G.edges(data="capacity"):
        arcs = (u, v, capacity - flows[u][v]), (v, u, flows[u][v])
        R.add_weighted_edges_from([arc for arc in arcs if arc[2]], "room")
    return R


def assert_pushed(G, before, step):
    change = Counter(dict.fromkeys(pairwise(step.path), step.push))
    for u, v in G.edges:
        assert step.flows[u][v] - before.flows[u][v] == change[u, v] - change[v, u]


def inflows(G, flows):
    net = dict.fromkeys(G, 0)
    for u in G:
        for v, flow in flows[u].items():
            amount = sum(map(exact, flow.values())) if isinstance(flow, dict) else exact(flow)
            net[u] -= amount
            net[v] += amount
    return net


@pytest.mark.parametrize("flow_func", MAX_FLOWS)
@FEW
@given(G=EXACT.flatmap(graphs), cutoff=st.none() | st.none() | st.integers(0, 6))
def test_every_step_is_a_flow_and_the_last_is_the_answer(flow_func, G, cutoff):
    try:
        R = flow_func(G, 0, 1, cutoff=cutoff)
    except nx.NetworkXUnbounded:
        with pytest.raises(nx.NetworkXUnbounded):
            trace(G, 0, 1, flow_func, cutoff=cutoff)
        return
    capacities = Counter()
    for u, v, capacity in G.to_directed().edges(data="capacity", default=math.inf):
        capacities[u, v] += exact(capacity)
    steps = trace(G, 0, 1, flow_func, cutoff=cutoff)
    for step in steps:
        assert {u: set(row) for u, row in step.flows.items()} == {u: set(G[u]) for u in G}
        assert all(0 <= exact(step.flows[u][v]) <= most for (u, v), most in capacities.items())
        value = exact(step.value)
        assert inflows(G, step.flows) == dict.fromkeys(G, 0) | {0: -value, 1: value}
        assert step.state.keys() == steps[0].state.keys()
        assert step.description.isprintable()
    assert steps[-1].value == R.graph["flow_value"]
    assert steps[-1].flows == nx.algorithms.flow.build_flow_dict(G, R)
    if side := steps[-1].source_side:
        crossing = [most for (u, v), most in capacities.items() if u in side and v not in side]
        assert sum(crossing) == exact(steps[-1].value)


@pytest.mark.parametrize("flow_func", MAX_FLOWS)
@pytest.mark.parametrize("kind", [float, Decimal, Fraction])
def test_flows_are_in_the_users_kind_of_number(flow_func, kind):
    G = nx.DiGraph([("s", "a", {"w": kind("0.3")}), ("a", "t", {"w": kind("0.1")})])
    last = trace(G, "s", "t", flow_func, capacity="w")[-1]
    assert last.flows == {"s": {"a": kind("0.1")}, "a": {"t": kind("0.1")}, "t": {}}
    assert type(last.value) is type(last.flows["s"]["a"]) is kind


@pytest.mark.parametrize("seed", range(8))
def test_goldfarb_hao_follows_the_smallest_label_rule(seed):
    G, trees = one_way(seed), ["phantom", "linkcut", "naive"][seed % 3]
    steps = trace(G, 0, 1, trees=trees)
    pivots = goldfarb_hao(G, 0, 1, trees=trees).graph["stats"]["pivots"]
    assert [step.kind for step in steps] == ["basis", *["pivot"] * pivots, "solved"]
    for step in steps[:-1]:
        assert step.S[0] is step.Z[1] is None
        assert not step.S.keys() & step.Z.keys()
        basis = nx.Graph([pair for pair in (step.S | step.Z).items() if pair[1] is not None])
        for u, v, capacity in G.edges(data="capacity"):
            assert basis.has_edge(u, v) or step.flows[u][v] in (0, capacity)
        pseudoresidual = nx.compose(residual(G, step.flows), basis.to_directed())
        distances = nx.shortest_path_length(pseudoresidual, 0)
        assert step.labels == {v: distances.get(v, math.inf) for v in step.S | step.Z}
    for before, step in pairwise(steps[:-1]):
        v, w = step.entering
        assert v in before.S
        assert before.labels[w] == min(before.labels[node] for node in before.Z)
        assert {step.entering, step.leaving} <= set(pairwise(step.path))
        assert not residual(G, step.flows).has_edge(*step.leaving)
        assert_pushed(G, before, step)


@pytest.mark.parametrize("seed", range(8))
def test_dinic_keeps_sections_of_the_layered_network(seed):
    G = one_way(seed, 14, 50)
    steps, stats = trace(G, 0, 1, dinic_sbq), dinic_sbq(G, 0, 1).graph["stats"]
    kinds = Counter(step.kind for step in steps)
    assert [kinds["layers"], kinds["augment"], kinds["paste"]] == [
        stats[name] for name in ("phases", "augmentations", "cut_pastes")
    ]
    for before, step in zip([None, *steps], steps[:-1], strict=False):
        R = residual(G, step.flows)
        if step.kind == "layers":
            paths = nx.all_shortest_paths(R, 0, 1)
            assert step.levels == {v: level for path in paths for level, v in enumerate(path)}
        arcs = [arc for path in [step.growing_path, *step.sections] for arc in pairwise(path)]
        assert all(R.has_edge(u, v) and step.levels[v] == step.levels[u] + 1 for u, v in arcs)
        assert len({u for u, _ in arcs}) == len(arcs)  # Lemma 3.1.
        if step.kind == "augment":
            assert step.path == before.growing_path
            assert step.bottlenecks == [arc for arc in pairwise(step.path) if arc not in R.edges]
            assert step.growing_path[-1] == step.bottlenecks[0][0]
            assert_pushed(G, before, step)


@pytest.mark.parametrize("seed", range(8))
def test_goldberg_rao_measures_by_binary_lengths(seed):
    G = one_way(seed)
    for *_, data in G.edges(data=True):
        data["capacity"] **= 3
    steps = trace(G, 0, 1, goldberg_rao)
    iterations = goldberg_rao(G, 0, 1).graph["stats"]["iterations"]
    assert sum(step.kind == "augment" for step in steps) == iterations
    for step in steps[:-1]:
        R = residual(G, step.flows)
        assert step.bound == sum(r for *_, r in nx.edge_boundary(R, step.source_side, data="room"))
        wide = {(u, v) for u, v, room in R.edges(data="room") if room >= 3 * step.delta}
        assert set(step.zero_length) == wide
        if step.kind == "contract":
            nx.set_edge_attributes(R, dict.fromkeys(wide, 0), "weight")
            distances = nx.shortest_path_length(R, target=1, weight="weight")
            assert step.distances.items() <= distances.items()
            assert all(distances[u] - distances[v] in (0, 1) for u, v in step.admissible)
            strong = nx.strongly_connected_components(nx.DiGraph(step.admissible))
            assert sorted(map(sorted, step.components)) == sorted(
                sorted(nodes) for nodes in strong if len(nodes) > 1
            )


def test_orlin_shows_the_pseudo_arcs_that_it_counts():
    seen = Counter()
    for seed in range(6):
        G = woven(seed, gap=30, strands=1, length=16, levels=1, routes=1)
        counted = Counter()
        for step in trace(G, 0, 1, orlin)[:-1]:
            if step.kind == "improved":
                continue
            R = residual(G, step.flows)
            abundant = [(u, v) for u, v, room in R.edges(data="room") if room >= 2 * step.bound]
            assert set(step.abundant) == set(abundant)
            counted["critical_nodes"] += len(step.critical) * (step.kind == "phase")
            for (u, v), arc in step.pseudo_arcs.items():
                assert {u, v} <= step.critical | {0, 1}
                assert 0 <= arc["flow"] <= arc["capacity"]
                if arc["kind"] == "abundant":
                    assert nx.has_path(nx.DiGraph(abundant), u, v)
                counted[f"{arc['kind']}_pseudo_arcs"] += step.kind == "compact_network"
                counted[f"{arc['kind']}_pseudo_arcs_with_flow"] += arc["flow"] > 0
        stats = orlin(G, 0, 1).graph["stats"]
        names = [name for name in stats if "pseudo_arcs" in name or name == "critical_nodes"]
        assert [counted[name] for name in names] == [stats[name] for name in names]
        seen += counted
    assert seen["abundant_pseudo_arcs_with_flow"]
    assert seen["anti_abundant_pseudo_arcs_with_flow"]


def costly(seed):
    """Parallel edges, loops, negative costs and lower bounds, with demands that can be met."""
    rng, G = random.Random(seed), nx.MultiDiGraph()
    unit = [1, Fraction(1, 3), Decimal("0.5"), 0.25][seed % 4]
    G.add_nodes_from(range(6), demand=0)
    for _ in range(seed % 20):
        u, v, (lower, flow, capacity) = *rng.choices(range(6), k=2), sorted(rng.sample(range(9), 3))
        numbers = {"least": (lower - 2) * unit, "capacity": capacity * unit}
        G.add_edge(u, v, weight=rng.randint(-3, 9) * unit, **numbers)
        G.nodes[u]["demand"] -= flow * unit
        G.nodes[v]["demand"] += flow * unit
    return G


@pytest.mark.parametrize("seed", [0, 1, *range(10, 20)])
def test_the_simplex_keeps_a_feasible_spanning_tree(seed):
    G = costly(seed)
    options = {"lower": "least", "pivot_rule": ["block", "best", "first"][seed % 3]}
    steps = trace(G, flow_func=network_simplex, **options)
    assert (steps[-1].cost, steps[-1].flows) == network_simplex(G, **options)
    assert not any(steps[-1].artificial.values())

    def reduced(step, u, v, key):
        return G[u][v][key]["weight"] - step.potentials[u] + step.potentials[v]

    for step in steps:
        for node, inflow in inflows(G, step.flows).items():
            assert inflow + exact(step.artificial.get(node, 0)) == exact(G.nodes[node]["demand"])
        assert nx.is_tree(nx.MultiGraph(step.tree + [("root", v) for v in step.artificial]))
        assert not any(reduced(step, *edge) for edge in step.tree)
        cost = 0
        for u, v, key, data in G.edges(keys=True, data=True):
            flow, bounds = step.flows[u][v][key], (data["least"], data["capacity"])
            assert bounds[0] <= flow <= bounds[1] if (u, v, key) in step.tree else flow in bounds
            cost += flow * data["weight"]
        assert step.cost == cost
    for before, step in pairwise(steps[:-1]):
        u, v, key = step.entering
        is_empty = before.flows[u][v][key] == G[u][v][key]["least"]
        assert (reduced(before, u, v, key) < 0) == is_empty
        assert step.cycle[:2] == ([u, v] if is_empty else [v, u])
        assert step.cycle[0] == step.cycle[-1]
        assert len(set(step.cycle)) == len(step.cycle) - 1
        assert abs(step.flows[u][v][key] - before.flows[u][v][key]) == step.push
        assert set(step.tree) == {*before.tree, step.entering} - {step.leaving}


@pytest.mark.parametrize(
    ("supply", "capacity", "options"),
    [
        (0.3, 1e300, {}),
        (0.3, 0.3, {}),
        (0.31, 1, {"tolerance": 0.1}),
        (0.3, 0.28, {"tolerance": 0.1}),
    ],
)
def test_the_simplex_is_traced_in_the_run_that_gave_the_answer(supply, capacity, options):
    G = nx.DiGraph([("a", "b", {"capacity": capacity, "weight": 2}), ("b", "c"), ("b", "d")])
    nx.set_node_attributes(G, {"a": -supply, "c": 0.1, "d": 0.2}, "demand")
    last = trace(G, flow_func=network_simplex, **options)[-1]
    assert (last.cost, last.flows) == network_simplex(G, **options)


@pytest.mark.parametrize("directed", [True, False])
def test_with_terminals_the_simplex_finds_the_cheapest_maximum_flow(directed):
    G = random_graph(3, 7, 18, directed=directed)
    nx.set_edge_attributes(G, {(u, v): 1 + u * v % 5 for u, v in G.edges}, "weight")
    flows = max_flow_min_cost(G, 0, 1, method="network_simplex")
    assert trace(G, 0, 1, network_simplex)[-1].flows == flows


@pytest.mark.parametrize("flow_func", MAX_FLOWS)
def test_verify_can_watch_the_same_run(flow_func):
    with verify.checking() as report:
        watched = trace(one_way(1), 0, 1, flow_func)
    assert watched == trace(one_way(1), 0, 1, flow_func)
    assert report.counts


def test_each_page_of_the_gallery_shows_its_papers_idea():
    steps = gallery("goldfarb_hao")["steps"]
    assert steps[0].labels["c"] < steps[-2].labels["c"] < math.inf
    assert any("cuts it there" in step.description for step in gallery("dinic")["steps"])
    assert gallery("goldberg_rao")["steps"][2].components == [{"a", "b", "c"}]
    compact = gallery("orlin")["compact"]
    assert compact.pseudo_arcs["a", "c"]["flow"] > 0
    assert list(compact.contracted.values()) == [{"x", "y", "z"}]
    carried = gallery("orlin")["later"][4].pseudo_arcs["p", "v"]
    assert carried == {"kind": "anti_abundant", "capacity": 2, "flow": 2}
    assert any("being full" in step.description for step in gallery("simplex")["steps"])
