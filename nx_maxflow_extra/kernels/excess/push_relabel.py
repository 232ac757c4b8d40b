"""The push-relabel method, highest label first.

From Goldberg and Tarjan, "A New Approach to the Maximum-Flow Problem" (1988), with the
heuristics of Cherkassky and Goldberg, "On Implementing the Push-Relabel Method for the
Maximum Flow Problem" (1997).

A deficit has label 0, and no residual arc falls by more than one label. A step takes the
vertex with excess whose label is highest, and *discharges* it: it pushes over arcs that fall
by one, and is relabelled when it has none. A vertex that cannot reach a deficit is *lifted*
to the label n. That is so above a *gap*, a label that no vertex has. After each stretch of
work as long as the graph, a *global relabelling* makes the labels the true distances.

It takes O(n²√m) time (Cheriyan and Maheshwari, 1989).
"""

from typing import Final, final

from ..scalars import (
    NONE,
    Amount,
    Amounts,
    Count,
    Index,
    Indices,
    Observer,
    Snapshot,
    checkpoint,
    index_array,
    indices,
    python,
    released_gil,
    with_gil,
)
from ..tasks import MaxFlowTask, RunOnPseudoflow
from .graph import ExcessGraph

# What a relabel costs beyond its scan, and a vertex in a global relabelling, in arcs.
RELABEL_COST: Final = 12
VERTEX_COST: Final = 6


@final
class PushRelabel:
    graph: ExcessGraph
    observer: Observer | None
    budget: Count
    first: Indices
    head: Indices
    mate: Indices
    residual: Amounts
    excess: Amounts

    lifted: Index
    label: Indices
    population: Indices  # How many vertices have each label below `lifted`.
    current: Indices  # No residual arc before this one falls.
    top: Indices  # For each label, a stack of the vertices with excess, linked by `below`.
    below: Indices
    highest: Index  # No stack above this one has a vertex.
    deficit: Amount  # Of all the vertices together.

    pushes: Count
    relabels: Count
    arc_scans: Count
    gaps: Count
    global_relabels: Count

    def __init__(self, graph: ExcessGraph, observer: Observer | None, budget: Count) -> None:
        self.graph = graph
        self.observer = observer
        self.budget = budget
        self.first = graph.first
        self.head = graph.head
        self.mate = graph.mate
        self.residual = graph.residual
        self.excess = graph.excess
        self.lifted = graph.vertex_count
        self.label = indices(self.lifted, 0)
        self.population = indices(self.lifted, 0)
        self.current = indices(self.lifted, 0)
        self.top = indices(self.lifted, NONE)
        self.below = indices(self.lifted, 0)
        self.deficit = graph.total_deficit()
        self.pushes = self.relabels = self.arc_scans = self.gaps = self.global_relabels = 0

    @python
    def solve(self) -> Amount:
        with released_gil():
            self._discharge_all()
        if self.deficit > 0 and self.highest != NONE:
            return NONE
        if self.observer is not None:
            self.observer("optimal", {}, self.snapshot)
        return self.graph.into_sink - self.deficit

    def _discharge_all(self) -> None:
        stretch: Count = self.first[self.lifted]
        stretch += VERTEX_COST * self.lifted
        self._relabel_globally()
        due: Count = stretch
        answered: Count = 0
        while self.deficit > 0 and self.highest != NONE:
            vertex = self.top[self.highest]
            if vertex == NONE:
                self.highest -= 1
                continue
            self.top[self.highest] = self.below[vertex]
            self._discharge(vertex)
            if self.observer is not None:
                self._report_discharge(vertex)
            relabelling: Count = self.arc_scans + RELABEL_COST * self.relabels
            work: Count = relabelling + self.pushes
            answered = work - checkpoint(work - answered)
            if work > self.budget:
                return
            if relabelling > due:
                self._relabel_globally()
                due = relabelling + stretch

    def _discharge(self, vertex: Index) -> None:
        """Push until the excess is gone, or else relabel once."""
        lower = self.label[vertex] - 1
        excess: Amount = self.excess[vertex]
        for arc in range(self.current[vertex], self.first[vertex + 1]):
            residual: Amount = self.residual[arc]
            if residual > 0 and self.label[self.head[arc]] == lower:
                amount: Amount = min(excess, residual)
                self.residual[arc] = residual - amount
                self.residual[self.mate[arc]] += amount
                self._receive(self.head[arc], amount, lower)
                excess -= amount
                if excess == 0:
                    self.excess[vertex] = 0
                    self.current[vertex] = arc
                    return
        self.excess[vertex] = excess
        if self.population[lower + 1] == 1:
            self._lift_from(vertex)
        else:
            self._relabel(vertex)

    def _receive(self, vertex: Index, amount: Amount, label: Index) -> None:
        self.pushes += 1
        before: Amount = self.excess[vertex]
        self.excess[vertex] = before + amount
        if before <= 0:
            self.deficit -= min(amount, -before)
            if before + amount > 0:
                self.below[vertex] = self.top[label]
                self.top[label] = vertex

    def _relabel(self, vertex: Index) -> None:
        lowest, best = self.lifted, self.first[vertex]
        for arc in range(self.first[vertex], self.first[vertex + 1]):
            if self.residual[arc] > 0 and self.label[self.head[arc]] < lowest:
                lowest, best = self.label[self.head[arc]], arc
        self.arc_scans += self.first[vertex + 1] - self.first[vertex]
        self.relabels += 1
        self.population[self.label[vertex]] -= 1
        label = min(lowest + 1, self.lifted)
        self.label[vertex] = label
        self.current[vertex] = best
        if label < self.lifted:
            self.population[label] += 1
            self.below[vertex] = self.top[label]
            self.top[label] = vertex
            self.highest = label

    def _lift_from(self, start: Index) -> None:
        """Lift the last vertex of a label, and all that it reaches. None of those has excess."""
        self.gaps += 1
        self.population[self.label[start]] -= 1
        self.label[start] = self.lifted
        self.below[start] = NONE
        waiting = start
        work: Count = 0
        while waiting != NONE:
            vertex = waiting
            waiting = self.below[vertex]
            work = checkpoint(work + 1 + self.first[vertex + 1] - self.first[vertex])
            for arc in range(self.first[vertex], self.first[vertex + 1]):
                other = self.head[arc]
                if self.residual[arc] > 0 and self.label[other] < self.lifted:
                    self.population[self.label[other]] -= 1
                    self.label[other] = self.lifted
                    self.below[other] = waiting
                    waiting = other

    def _relabel_globally(self) -> None:
        """Search back from the deficits. Meanwhile `current` is the search's queue."""
        lifted = self.lifted
        found: Index = 0
        for vertex in range(lifted):
            self.label[vertex] = lifted
            self.population[vertex] = 0
            self.top[vertex] = NONE
            if self.excess[vertex] < 0:
                self.label[vertex] = 0
                self.current[found] = vertex
                found += 1
        self.highest = NONE
        done: Index = 0
        work: Count = 0
        while done < found:
            vertex = self.current[done]
            done += 1
            label = self.label[vertex]
            self.population[label] += 1
            if self.excess[vertex] > 0:
                self.below[vertex] = self.top[label]
                self.top[label] = vertex
                self.highest = label
            work = checkpoint(work + 1 + self.first[vertex + 1] - self.first[vertex])
            for arc in range(self.first[vertex], self.first[vertex + 1]):
                other = self.head[arc]
                if self.label[other] == lifted and self.residual[self.mate[arc]] > 0:
                    self.label[other] = label + 1
                    self.current[found] = other
                    found += 1
        for vertex in range(lifted):
            self.current[vertex] = self.first[vertex]
        self.global_relabels += 1
        if self.observer is not None:
            self._report_global_relabel()

    @with_gil
    def _report_discharge(self, vertex: Index) -> None:
        assert self.observer is not None
        self.observer("discharge", {"vertex": vertex}, self.snapshot)

    @with_gil
    def _report_global_relabel(self) -> None:
        assert self.observer is not None
        self.observer("global_relabel", {}, self.snapshot)

    @python
    def snapshot(self) -> Snapshot:
        return self.graph.snapshot() | {
            "label": index_array(self.label),
            "population": index_array(self.population),
            "current": index_array(self.current),
            "top": index_array(self.top),
            "below": index_array(self.below),
            "highest": self.highest,
            "deficit": self.deficit,
            "stats": self.stats(),
        }

    @python
    def stats(self) -> dict[str, int]:
        return {
            "pushes": self.pushes,
            "relabels": self.relabels,
            "arc_scans": self.arc_scans,
            "gaps": self.gaps,
            "global_relabels": self.global_relabels,
        }


@python
def start_push_relabel(task: MaxFlowTask) -> RunOnPseudoflow:
    graph = ExcessGraph(task)
    return RunOnPseudoflow(task, graph, PushRelabel(graph, task.observer, task.budget))
