"""The pseudoflow algorithm, highest label first.

After Hochbaum, "The Pseudoflow Algorithm: A New Algorithm for the Maximum-Flow Problem"
(2008). Excesses and residual arcs are worked out from the flow on the edges. A vertex whose
label is n has been lifted above a gap, and is out of the network that labels describe.
"""

from collections.abc import Iterable

from ..checker import Checker, Details, Look, State, invariant
from ..flows import distances


class Pseudoflow(Checker):
    always = Checker.always | {"start", "optimal"}

    def start(self) -> None:
        problem = self.problem
        self.count = len(problem.nodes)
        self.ends = list(zip(problem.tails, problem.heads, strict=True))
        self.inner = [v for v in range(self.count) if v not in (problem.source, problem.sink)]
        self.labels_before = [0] * self.count

    def check_start(self, details: Details, snapshot: Look) -> None:
        state = snapshot()
        self._check_state(state)
        self.gap_cuts_off(state, [v for v in self.inner if state["label"][v] == self.count])

    def on_merger(self, details: Details, snapshot: Look) -> None:
        # Never left to chance, so that a solve that cycles is stopped.
        if self.due or self.number > self.count * len(self.ends):
            self.merger_bound()

    def check_merger(self, details: Details, snapshot: Look) -> None:
        state, root = snapshot(), details["root"]
        self.merger_falls_one_label(state["label"], root, details["tail"], details["head"])
        self._check_state(state)
        self.highest_label_first(state, root, state["label"][root])

    def check_relabel(self, details: Details, snapshot: Look) -> None:
        state, root = snapshot(), details["root"]
        self._check_state(state)
        self.highest_label_first(state, root, state["label"][root] - 1)

    def check_gap(self, details: Details, snapshot: Look) -> None:
        state = snapshot()
        self._check_state(state)
        downwards = [(above, v) for v, above in enumerate(state["parent"]) if above >= 0]
        depth = distances(self.count, downwards, details["root"])
        self.gap_cuts_off(state, [v for v in self.inner if depth[v] < self.count])

    def check_optimal(self, details: Details, snapshot: Look) -> None:
        state = snapshot()
        self._check_state(state)
        self.optimal_pseudoflow(state)

    def _check_state(self, state: State) -> None:
        self.feasible_pseudoflow(state)
        self.normalized_forest(state)
        self.labels_never_fall(state["label"])
        self.labels_bound_distance(state)
        self.labels_rise_down_trees(state)

    def _residual_arcs(self, state: State) -> list[tuple[int, int]]:
        """List the residual arcs between inner vertices."""
        terminals, arcs = {self.problem.source, self.problem.sink}, []
        for edge, (tail, head) in enumerate(self.ends):
            if terminals.isdisjoint((tail, head)):
                if state["flow"][edge] < self.problem.capacities[edge]:
                    arcs.append((tail, head))
                if state["flow"][edge] > 0:
                    arcs.append((head, tail))
        return arcs

    def _first_to_reach_a_deficit(
        self, state: State, starts: Iterable[int], arcs: list[tuple[int, int]]
    ) -> int | None:
        hub = self.count  # One more vertex, from which to search back through all deficits.
        backwards = [(head, tail) for tail, head in arcs]
        backwards += [(hub, vertex) for vertex in self.inner if state["excess"][vertex] < 0]
        steps = distances(hub + 1, backwards, hub)
        return next((vertex for vertex in starts if steps[vertex] <= hub), None)

    @invariant
    def feasible_pseudoflow(self, state: State) -> None:
        problem, inflow = self.problem, [0] * self.count
        for edge, (tail, head) in enumerate(self.ends):
            flow, capacity = state["flow"][edge], problem.capacities[edge]
            if not 0 <= flow <= capacity:
                reason = f"an edge of capacity {self.amount(capacity)} carries {self.amount(flow)}"
                self.fail(reason, edges=[edge])
            if (tail == problem.source or head == problem.sink) and flow < capacity:
                self.fail("an edge from the source or to the sink is not full", edges=[edge])
            inflow[tail] -= flow
            inflow[head] += flow
        for vertex in self.inner:
            if (excess := state["excess"][vertex]) != inflow[vertex]:
                self.fail(
                    f"the excess is given as {self.amount(excess)}, "
                    f"but inflow less outflow is {self.amount(inflow[vertex])}",
                    vertices=[vertex],
                )

    @invariant
    def normalized_forest(self, state: State) -> None:
        flows, capacities, parents = state["flow"], self.problem.capacities, state["parent"]
        in_trees = set()
        for child, (parent, edge) in enumerate(zip(parents, state["parent_edge"], strict=True)):
            if parent < 0:
                continue
            in_trees.add(edge)
            if {child, parent} != set(self.ends[edge]):
                self.fail("a tree edge does not join its child to the parent", vertices=[child])
            if state["excess"][child]:
                self.fail("a vertex that is not a root is out of balance", vertices=[child])
            if flows[edge] == (0 if self.ends[edge][0] == child else capacities[edge]):
                self.fail("a tree edge is not residual downwards", edges=[(parent, child)])
        for edge, flow in enumerate(flows):
            if edge not in in_trees and 0 < flow < capacities[edge]:
                self.fail("an edge outside the trees is neither empty nor full", edges=[edge])
        hub = self.count
        downwards = [(hub if above < 0 else above, v) for v, above in enumerate(parents)]
        depth = distances(hub + 1, downwards, hub)
        if rootless := [vertex for vertex in self.inner if depth[vertex] > hub]:
            self.fail("parents lead round a cycle", vertices=rootless)

    @invariant
    def labels_never_fall(self, labels: list[int]) -> None:
        for vertex, (old, new) in enumerate(zip(self.labels_before, labels, strict=True)):
            if new < old:
                self.fail(f"a label fell from {old} to {new}", vertices=[vertex])
        self.labels_before = labels

    @invariant
    def labels_bound_distance(self, state: State) -> None:
        label = state["label"]
        for vertex in self.inner:
            if state["excess"][vertex] < 0 and label[vertex]:
                self.fail(f"a deficit has label {label[vertex]}", vertices=[vertex])
        for tail, head in self._residual_arcs(state):
            if label[head] + 1 < label[tail] < self.count:
                reason = f"a residual arc falls from label {label[tail]} to {label[head]}"
                self.fail(reason, edges=[(tail, head)])

    @invariant
    def labels_rise_down_trees(self, state: State) -> None:
        label = state["label"]
        for child, parent in enumerate(state["parent"]):
            if parent >= 0 and label[child] - label[parent] not in (0, 1):
                reason = f"a parent of label {label[parent]} has a child of label {label[child]}"
                self.fail(reason, edges=[(parent, child)])

    @invariant
    def merger_falls_one_label(self, label: list[int], root: int, tail: int, head: int) -> None:
        if not label[root] == label[tail] == label[head] + 1:
            self.fail(
                f"a root of label {label[root]} merged by an arc "
                f"from label {label[tail]} to {label[head]}",
                edges=[(tail, head)],
            )

    @invariant
    def highest_label_first(self, state: State, root: int, taken_at: int) -> None:
        """A step makes no root with excess above `taken_at`, so any such root was there before."""
        for vertex in self.inner:
            label = state["label"][vertex]
            if vertex != root and state["excess"][vertex] > 0 and taken_at < label < self.count:
                reason = f"a root of label {taken_at} was taken before one of label {label}"
                self.fail(reason, vertices=[root, vertex])

    @invariant
    def gap_cuts_off(self, state: State, just_lifted: list[int]) -> None:
        label = state["label"]
        in_play = {vertex for vertex in self.inner if label[vertex] < self.count}.union(just_lifted)
        arcs = [arc for arc in self._residual_arcs(state) if in_play.issuperset(arc)]
        if (vertex := self._first_to_reach_a_deficit(state, just_lifted, arcs)) is not None:
            self.fail("a vertex was lifted, though it reaches a deficit", vertices=[vertex])

    @invariant
    def merger_bound(self) -> None:
        if self.number > self.count * len(self.ends):
            self.fail(f"the mergers outnumber nm = {self.count} * {len(self.ends)}")

    @invariant
    def optimal_pseudoflow(self, state: State) -> None:
        strong = [vertex for vertex in self.inner if state["excess"][vertex] > 0]
        vertex = self._first_to_reach_a_deficit(state, strong, self._residual_arcs(state))
        if vertex is not None:
            self.fail("an excess can still reach a deficit", vertices=[vertex])


CHECKER = Pseudoflow
