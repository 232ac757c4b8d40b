"""Goldberg and Rao's binary blocking flow algorithm.

From Goldberg and Rao, "Beyond the Flow Decomposition Barrier" (1998).

The *flow bound* is the residual capacity of the best cut seen. A *phase* starts with the
bound at F and halves it. With Λ = min(m^(1/2), n^(2/3)) and the *step* Δ = ⌈F/Λ⌉, an arc
has length 0 if it can take 3Δ, and otherwise 1. An iteration contracts the cycles of
length 0, and sends along shortest paths either Δ or a blocking flow, which moves the source
further from the sink. After O(Λ) of either, one of the *canonical cuts* {v : d(v) ≥ k} has
at most F/2. That makes O(Λ m log n log(mU)) time on phantom trees.
"""

from collections.abc import Callable
from math import cbrt, isqrt
from typing import final

from ..cycles import cancel_cycles
from ..graph import ResidualGraph
from ..scalars import (
    MAX_INDEX,
    NONE,
    Amount,
    Count,
    Flags,
    Index,
    Indices,
    NumPyArray,
    Observer,
    Snapshot,
    amount_array,
    checkpoint,
    flag_array,
    flags,
    index_array,
    indices,
    python,
    released_gil,
    with_gil,
)
from ..tasks import MaxFlowRun, MaxFlowTask, RunOnGraph
from ..trees.forest import Forest
from .blocking import BlockingFlow
from .components import Components


@final
class Solver:
    graph: ResidualGraph
    source: Index
    sink: Index
    observer: Observer | None
    components: Components
    blocking: BlockingFlow
    steps_per_bound: Index  # Λ
    value: Amount
    bound: Amount
    source_side: Flags  # The cut whose residual capacity is `bound`.
    distance: Indices  # To the sink; MAX_INDEX beyond the source's level.
    queue: Indices
    frontier: Indices  # The mates of the arcs of length 1 into the level being searched.
    phases: Count
    iterations: Count
    blocking_flows: Count
    contractions: Count
    work: Count

    def __init__(
        self,
        graph: ResidualGraph,
        source: Index,
        sink: Index,
        observer: Observer | None,
        trees: Callable[[int], Forest],
    ) -> None:
        size = graph.vertex_count
        self.graph = graph
        self.source = source
        self.sink = sink
        self.observer = observer
        self.queue = indices(size, 0)
        self.frontier = indices(graph.edge_count, 0)
        self.components = Components(graph, source, sink)
        self.distance = self.components.distance
        self.blocking = BlockingFlow(graph, self.components, trees(size))
        self.steps_per_bound = max(1, min(isqrt(graph.edge_count), round(cbrt(size) ** 2)))
        self.phases = self.iterations = self.blocking_flows = self.contractions = self.work = 0
        self.value = self.bound = 0
        self.source_side = flags(size, False)
        self.source_side[source] = True
        for arc in range(graph.first[source], graph.first[source + 1]):
            self.bound += graph.residual[arc]

    @python
    def solve(self) -> Amount:
        """Leave a maximum flow in the graph, and return its value."""
        return self.solve_within(0)

    @python
    def solve_within(self, tolerance: Amount) -> Amount:
        """Send flow until `cut()` has residual capacity `tolerance` or less; return the value."""
        with released_gil():
            while self.bound > tolerance:
                self._halve_bound(tolerance)
        return self.value

    @python
    def cut(self) -> NumPyArray:
        """Mark the source side of the cut that proves the flow bound."""
        return flag_array(self.source_side)

    def _halve_bound(self, tolerance: Amount) -> None:
        self.phases += 1
        step: Amount = (self.bound + self.steps_per_bound - 1) // self.steps_per_bound
        goal: Amount = max(self.bound // 2, tolerance)
        if self.observer is not None:
            self._report_phase(step)
        while self.bound > goal:
            self._measure(3 * step)
            if self.observer is not None:
                self._report_distances()
            if self.bound > goal:
                self._augment(step)

    def _measure(self, wide: Amount) -> None:
        """Find distances up to the source's, and adopt a canonical cut if it is better."""
        self.work = checkpoint(self.work + self.graph.vertex_count)
        for vertex in range(self.graph.vertex_count):
            self.distance[vertex] = MAX_INDEX
        self.distance[self.sink] = 0
        self.queue[0] = self.sink
        done: Index = 0
        found: Index = 1
        level: Index = 0
        best_level: Index = NONE
        while done < found:
            self.work = checkpoint(self.work + 1)
            entering: Index = 0
            while done < found:
                vertex = self.queue[done]
                done += 1
                start, end = self.graph.first[vertex], self.graph.first[vertex + 1]
                self.work = checkpoint(self.work + 4 + end - start)
                for arc in range(start, end):
                    tail = self.graph.head[arc]
                    if self.distance[tail] == MAX_INDEX:
                        residual: Amount = self.graph.residual[self.graph.mate[arc]]
                        if residual >= wide:
                            self.distance[tail] = level
                            self.queue[found] = tail
                            found += 1
                        elif residual > 0:
                            self.frontier[entering] = arc
                            entering += 1
            if self.distance[self.source] != MAX_INDEX:
                break
            level += 1
            capacity: Amount = 0
            for position in range(entering):
                arc = self.frontier[position]
                tail = self.graph.head[arc]
                if self.distance[tail] == MAX_INDEX:
                    self.distance[tail] = level
                    self.queue[found] = tail
                    found += 1
                # A sum that has lost is left unfinished, so that it cannot overflow.
                if self.distance[tail] == level and capacity < self.bound:
                    capacity += self.graph.residual[self.graph.mate[arc]]
            if capacity < self.bound:
                self.bound, best_level = capacity, level
        if best_level != NONE:
            for vertex in range(self.graph.vertex_count):
                self.source_side[vertex] = self.distance[vertex] >= best_level

    def _augment(self, step: Amount) -> None:
        self.components.contract(step)
        if self.observer is not None:
            self._report_components()
        # The paper always stops at Δ. Only components need that: more could not cross them.
        limit: Amount = step if self.components.contracted > 0 else self.bound
        self.blocking.send(
            self.components.component[self.source], self.components.component[self.sink], limit
        )
        sent: Amount = self.blocking.sent
        if self.observer is not None:
            self._report_blocking_flow(sent)
        self.components.route()
        self.value += sent
        self.bound -= sent
        self.iterations += 1
        self.contractions += self.components.contracted
        if sent < limit:
            self.blocking_flows += 1
        if self.observer is not None:
            self._report_augmentation(sent)

    @with_gil
    def _report_phase(self, step: Amount) -> None:
        assert self.observer is not None
        self.observer("scaling_phase", {"phase": self.phases, "step": step}, self.snapshot)

    @with_gil
    def _report_distances(self) -> None:
        assert self.observer is not None
        self.observer("distances", {"bound": self.bound}, self.snapshot)

    @with_gil
    def _report_components(self) -> None:
        assert self.observer is not None
        self.observer("components", {}, self.components.snapshot)

    @with_gil
    def _report_blocking_flow(self, sent: Amount) -> None:
        assert self.observer is not None
        self.observer("blocking_flow", {"sent": sent}, self.blocking.snapshot)

    @with_gil
    def _report_augmentation(self, sent: Amount) -> None:
        assert self.observer is not None
        self.observer("binary_flow", {"sent": sent}, self.snapshot)

    @python
    def snapshot(self) -> Snapshot:
        distances = index_array(self.distance).tolist()
        return self.graph.snapshot() | {
            "source": self.source,
            "sink": self.sink,
            "value": self.value,
            "bound": self.bound,
            "source_side": self.cut().tolist(),
            "distance": [None if distance == MAX_INDEX else distance for distance in distances],
            "excess": amount_array(self.components.excess).tolist(),
            "tree_arc": index_array(self.components.tree_arc).tolist(),
        }

    @python
    def stats(self) -> dict[str, int]:
        return {
            "phases": self.phases,
            "iterations": self.iterations,
            "blocking_flows": self.blocking_flows,
            "contractions": self.contractions,
        }


@python
def flow_within(
    tolerance: Amount,
    graph: ResidualGraph,
    source: Index,
    sink: Index,
    observer: Observer | None,
    trees: Callable[[int], Forest],
) -> tuple[list[int], list[bool], int]:
    """Stop at a flow bound. Return the edges' flows, the source side, and the phases taken."""
    solver = Solver(graph, source, sink, observer, trees)
    solver.solve_within(tolerance)
    return graph.flows().tolist(), solver.cut().tolist(), solver.phases


@python
def start(task: MaxFlowTask) -> MaxFlowRun:
    graph = ResidualGraph(*task.network)
    solver = Solver(graph, task.source, task.sink, task.observer, task.trees)
    return RunOnGraph(task, graph, solver, cancel_cycles)
