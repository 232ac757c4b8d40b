"""A phase of Orlin's algorithm, and the invariants of its compact network."""

from collections import Counter
from collections.abc import Container, Iterable
from fractions import Fraction
from functools import cached_property

import networkx as nx

from nx_maxflow_extra.plugins.hookspecs import Problem

from ...checker import Details, State, invariant
from ...shared.arcs import BetweenTerminals

type Arc = tuple[int, int, int]  # Tail, head and capacity.


def residual_arcs(problem: Problem, state: State) -> list[Arc]:
    """List every edge forwards and then backwards, so that arc a is the mate of a ^ 1."""
    edges = zip(problem.tails, problem.heads, state["spare"], state["flows"], strict=True)
    return [arc for u, v, residual, flow in edges for arc in ((u, v, residual), (v, u, flow))]


def cut_capacity(arcs: Iterable[Arc], side: Container[int]) -> int:
    return sum(capacity for tail, head, capacity in arcs if tail in side and head not in side)


class Phase:
    """The state at the start of a phase, and what follows from it by definition."""

    def __init__(self, problem: Problem, details: Details, state: State) -> None:
        self.case: int = details["case"]
        self.gamma: int = details["gamma"]
        self.bound: int = state["bound"]
        self.value: int = state["value"]
        self.stats: dict[str, int] = state["stats"]
        self.group: list[int] = state["group"]
        self.arcs = residual_arcs(problem, state)
        self.m = len(self.arcs)
        self.terminals = {end for end in (problem.source, problem.sink) if end is not None}
        self._source, self._sink = problem.source, problem.sink
        self._internal = {self.group[tail] for tail, _, _ in self.arcs} - self.terminals

    def is_abundant(self, arc: int) -> bool:
        return self.arcs[arc][2] >= 2 * self.bound

    @cached_property
    def abundance(self) -> nx.DiGraph[int]:
        graph: nx.DiGraph[int] = nx.empty_graph(len(self.group), nx.DiGraph)
        graph.add_edges_from(self.arcs[arc][:2] for arc in range(self.m) if self.is_abundant(arc))
        return graph

    @cached_property
    def contracted(self) -> dict[int, Arc]:
        group = self.group
        arcs = enumerate((group[tail], group[head], r) for tail, head, r in self.arcs)
        return {number: arc for number, arc in arcs if arc[0] != arc[1]}

    @cached_property
    def anti_abundant(self) -> list[Arc]:
        return [arc for number, arc in self.contracted.items() if self.is_abundant(number ^ 1)]

    @cached_property
    def useful_arcs(self) -> list[Arc]:
        """What a subproblem may use of the contracted network: no arc needs more than 2Δ."""
        return [
            (tail, head, min(residual, 2 * self.bound))
            for tail, head, residual in self.contracted.values()
            if residual and head != self._source and tail != self._sink
        ]

    def critical(self, gamma: int) -> set[int]:
        nodes = {
            tail
            for arc, (tail, _, residual) in self.contracted.items()
            if not (self.is_abundant(arc) or self.is_abundant(arc ^ 1))
            and 64 * self.m**3 * (residual + self.arcs[arc ^ 1][2]) >= gamma
        }
        imbalance = net_outflow(self.anti_abundant)
        nodes |= {node for node, net in imbalance.items() if 16 * self.m**2 * abs(net) > gamma}
        return nodes & self._internal


def net_outflow(arcs: Iterable[Arc]) -> Counter[int]:
    net: Counter[int] = Counter()
    for tail, head, amount in arcs:
        net[tail] += amount
        net[head] -= amount
    return net


def added_up(arcs: Iterable[Arc]) -> Counter[tuple[int, int]]:
    total: Counter[tuple[int, int]] = Counter()
    for tail, head, amount in arcs:
        total[tail, head] += amount
    return total


def of_kind(state: State, kind: str) -> list[Arc]:
    return [arc[:3] for arc in state["compact_arcs"] if arc[3] == kind]


class Compaction(BetweenTerminals):
    phase: Phase

    @invariant
    def transitive_closure(self, rows: dict[int, list[int]]) -> None:
        """Each row is a tree of abundant arcs that spans just what a fresh search finds."""
        phase = self.phase
        for root in phase.abundance:
            row = {node: arc for node, arc in enumerate(rows.get(root, ())) if arc >= 0}
            if wrong := row.keys() ^ nx.descendants(phase.abundance, root):
                reason = f"the closure and a search disagree on what {self.name(root)} reaches"
                self.fail(reason, vertices=[root, *sorted(wrong)])
            tree: nx.DiGraph[int] = nx.empty_graph([root], nx.DiGraph)
            tree.add_edges_from(
                phase.arcs[arc][:2]
                for node, arc in row.items()
                if phase.is_abundant(arc) and phase.arcs[arc][1] == node
            )
            if wrong := row.keys() - nx.descendants(tree, root):
                reason = f"the closure's paths from {self.name(root)} are not abundant paths"
                self.fail(reason, vertices=[root, *sorted(wrong)])

    @invariant
    def closure_lists(self, state: State) -> None:
        phase = self.phase
        if state["inserted"] != [arc for arc in range(phase.m) if phase.is_abundant(arc)]:
            self.fail("the arcs inserted in the closure are not the abundant arcs")
        for root, row in state["closure"].items():
            parents = {node: phase.arcs[arc][0] for node, arc in enumerate(row) if arc >= 0}
            following = state["next_sibling"][root]
            for parent, first_child in enumerate(state["first_child"][root]):
                child = first_child
                while child >= 0 and parents.get(child) == parent:
                    del parents[child]
                    child = following[child]
                if child >= 0:
                    self.fail("a list of children has a stray node", vertices=[root, child])
            if parents:
                self.fail("these nodes are in no list of children", vertices=[root, *parents])

    @invariant
    def closure_work(self, state: State) -> None:
        """An arc is inserted once. Each tree is asked about it, and meets it once in a graft."""
        most = len(state["inserted"]) * (1 + 2 * len(state["closure"]))
        self.require_at_most(state["closure_steps"], most, "steps in the closure")

    @invariant
    def compact_nodes(self, state: State) -> None:
        right = self.phase.critical(self.phase.gamma) | self.phase.terminals
        if wrong := right.symmetric_difference(state["compact_nodes"]):
            reason = "the compact network's nodes are not the terminals and the critical nodes"
            self.fail(reason, vertices=sorted(wrong))

    @invariant
    def original_arcs(self, state: State) -> None:
        kept = set(state["compact_nodes"])
        right = [arc for arc in self.phase.useful_arcs if kept.issuperset(arc[:2])]
        self.require_arcs(of_kind(state, "original"), right, "the arcs between compact nodes")

    @invariant
    def abundant_pseudo_arcs(self, state: State) -> None:
        critical = set(state["compact_nodes"]) - self.phase.terminals
        graph, ample = self.phase.abundance, 2 * self.phase.bound
        right = [(i, j, ample) for i in critical for j in nx.descendants(graph, i) & critical]
        self.require_arcs(of_kind(state, "abundant"), right, "the abundant paths, at 2Δ each")

    def require_arcs(self, made: Iterable[Arc], right: Iterable[Arc], what: str) -> None:
        surplus = Counter(made)
        surplus.subtract(right)
        if wrong := {arc[:2] for arc, count in surplus.items() if count}:
            self.fail(f"the subproblem's arcs disagree with {what}", edges=sorted(wrong))

    @invariant
    def lost_capacity(self, state: State) -> None:
        """Lemma 3. The paths must account for the capacity, or their losses prove nothing."""
        phase, kept, paths = self.phase, set(state["compact_nodes"]), state["paths"]
        unexplained = net_outflow(arc for arc in phase.anti_abundant if not kept >= set(arc[:2]))
        unexplained.subtract(net_outflow(paths))
        if wrong := [node for node, net in unexplained.items() if net]:
            self.fail("the paths do not use up the anti-abundant arcs here", vertices=wrong)
        lost = sum(amount for _, _, amount in paths) - sum(
            capacity for _, _, capacity, kind in state["compact_arcs"] if kind == "anti_abundant"
        )
        if not 0 <= lost < Fraction(phase.gamma, 16 * phase.m):
            self.fail(
                f"transfer-capacity lost {self.amount(lost)}, "
                f"which is not within Γ/(16m) for Γ = {self.amount(phase.gamma)}"
            )

    @invariant
    def transferred_paths(self, state: State) -> None:
        """Replay the list of operations on parent pointers, as transform-flows will on trees."""
        phase, kept = self.phase, set(state["compact_nodes"])
        unused = {
            number: (head, residual)
            for number, (tail, head, residual) in phase.contracted.items()
            if residual and phase.is_abundant(number ^ 1) and not {tail, head} <= kept
        }
        parent: dict[int, int] = {}
        residual: dict[int, int] = {}
        for operation, first, *rest in state["log"]:
            if operation == "Link":
                if first not in unused or (tail := phase.contracted[first][0]) in parent:
                    self.fail("an arc is linked out of turn", edges=[phase.arcs[first][:2]])
                parent[tail], residual[tail] = unused.pop(first)
            elif operation == "Cut":
                if parent.pop(first, None) is None or residual[first]:
                    self.fail("an arc is cut that is not used up", vertices=[first])
            else:
                node = first
                while node in parent and (node == first or node not in kept):
                    residual[node] -= rest[1]
                    node = parent[node]
                if node != rest[0] or node in parent or rest[1] <= 0:
                    reason = "no path of compactible nodes leads to this root"
                    self.fail(reason, vertices=[first, rest[0]])
        if unused or parent:
            self.fail("some anti-abundant arcs are never cut", vertices=parent)
        starts, ends = ({path[end] for path in state["paths"]} for end in (0, 1))
        if broken := (starts & ends) - kept:
            self.fail("a path ends where another starts", vertices=sorted(broken))
        paths = added_up(path for path in state["paths"] if kept.issuperset(path[:2]))
        right = [(*pair, amount) for pair, amount in paths.items()]
        self.require_arcs(of_kind(state, "anti_abundant"), right, "the paths transferred")

    @invariant
    def few_abundant_flows(self, state: State) -> None:
        """Theorem 6."""
        arcs = zip(state["compact_arcs"], state["compact_flows"], strict=True)
        used = [(i, j) for (i, j, _, kind), flow in arcs if flow and kind == "abundant"]
        count = len(state["compact_nodes"]) - 2
        if used and len(used) >= count:
            reason = f"{len(used)} abundant pseudo-arcs carry flow among {count} critical nodes"
            self.fail(reason, edges=used)
        if used and not nx.is_forest(nx.MultiGraph(used)):
            self.fail("the abundant pseudo-arcs that carry flow are no forest", edges=used)

    @invariant
    def induced_cut(self, compact: State, side: set[int]) -> None:
        """Lemma 6, in the residual capacities at the start of the phase."""
        phase, compact_side = self.phase, set(compact["compact_side"])
        if wrong := side.intersection(compact["compact_nodes"]) ^ compact_side:
            reason = "the induced cut and the compact cut put a node on different sides"
            self.fail(reason, vertices=sorted(wrong))
        inner = cut_capacity((arc[:3] for arc in compact["compact_arcs"]), compact_side)
        outer = cut_capacity(phase.arcs, side)
        if not inner <= outer <= inner + Fraction(phase.gamma, 16 * phase.m):
            self.fail(
                f"a compact cut of {self.amount(inner)} induced a cut of {self.amount(outer)}, "
                f"with Γ = {self.amount(phase.gamma)}"
            )
