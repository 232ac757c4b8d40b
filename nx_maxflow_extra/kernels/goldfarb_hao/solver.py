"""The primal network simplex for maximum flow, with Goldfarb and Hao's pivot rule.

From Goldberg, Grigoriadis and Tarjan, "Efficiency of the Network Simplex Algorithm for
the Maximum Flow Problem" (1988).

A pivot adds a residual arc from the tree S to the tree Z, pushes all that it can along
the one path from the source to the sink, and removes an arc that this saturates. The
*smallest-label rule* enters Z at a vertex nearest to the source, which bounds the pivots
by nm. A pivot is a constant number of dynamic-tree operations, and so is a change of
label: O(nm log n) time on phantom trees.
"""

from collections.abc import Callable
from typing import final

from ..cycles import cancel_cycles
from ..graph import ResidualGraph
from ..scalars import (
    NONE,
    Amount,
    Count,
    Flags,
    Index,
    Indices,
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
from .basis import Basis
from .labels import SETTLED, Labels


@final
class Solver:
    graph: ResidualGraph
    source: Index
    sink: Index
    observer: Observer | None
    trees: Forest
    basis: Basis
    labels: Labels
    in_play: Flags
    value: Amount
    pivots: Count
    degenerate_pivots: Count

    def __init__(
        self,
        graph: ResidualGraph,
        source: Index,
        sink: Index,
        observer: Observer | None,
        trees: Callable[[int], Forest],
    ) -> None:
        self.graph = graph
        self.source = source
        self.sink = sink
        self.observer = observer
        self.trees = trees(graph.vertex_count)
        self.basis = Basis(graph, self.trees)
        self.labels = Labels(graph, self.trees, source)
        self.in_play = flags(graph.vertex_count, False)
        self.value = 0
        self.pivots = self.degenerate_pivots = 0

    @python
    def solve(self) -> Amount:
        """Leave a maximum flow in the graph, and return its value."""
        with released_gil():
            self._build_basis()
            self._pivot_to_optimum()
            self.basis.write_back()
        return self.value

    def _build_basis(self) -> None:
        """Start with no flow, S the source alone, and Z a tree of shortest paths to the sink.

        Every edge is one-way and empty, so any two trees would do. The paper's graph is
        connected; here only vertices on a walk from the source to the sink are in play.
        """
        count = self.graph.vertex_count
        reached_by: Indices = indices(count, NONE)
        self.graph.search(self.source, 1, reached_by)
        for vertex in range(count):
            self.trees.make_tree(vertex)
        self.in_play[self.source] = self.in_play[self.sink] = True
        queue: Indices = indices(count, self.sink)
        done, found = 0, 1
        work: Count = 0
        while done < found:
            vertex = queue[done]
            done += 1
            work = checkpoint(work + 64)
            for arc in range(self.graph.first[vertex], self.graph.first[vertex + 1]):
                tail, inward = self.graph.head[arc], self.graph.mate[arc]
                if self.graph.residual[inward] > 0 and (
                    reached_by[tail] != NONE or tail == self.source
                ):
                    self.labels.open(inward)
                    if not self.in_play[tail]:
                        self.in_play[tail] = True
                        self.basis.add(inward)
                        self.labels.open(arc)
                        queue[found] = tail
                        found += 1
        self.labels.search()
        if self.observer is not None:
            self._report_basis()

    def _pivot_to_optimum(self) -> None:
        work: Count = 0
        # The paper's stopping rule should read "w in Z" for "t in Z".
        while (entering_arc := self._select_entering_arc()) != NONE:
            work = checkpoint(work + 256)
            self._pivot(entering_arc)

    def _select_entering_arc(self) -> Index:
        """Return the current arc of a vertex of Z with the smallest label, if it has one."""
        while True:
            nearest = self.trees.find_min_label(self.sink)
            label = self.labels.label[nearest]
            if label == self.labels.unreached or not self.labels.relabel_through(label):
                return NONE
            # Other labels in Z were no smaller and cannot have fallen.
            if self.labels.label[nearest] == label:
                return self.labels.current_arc(nearest)

    def _pivot(self, entering_arc: Index) -> None:
        against = self.graph.mate[entering_arc]
        self.trees.evert(self.graph.head[against])
        self.basis.add(entering_arc)
        self.labels.open(against)

        tail = self.trees.find_min_value(self.source)
        head = self.trees.find_parent(tail)
        push: Amount = self.trees.find_value(tail)
        if push == 0:
            self.degenerate_pivots += 1
        else:
            self.trees.change_value(self.source, -push)
            self.value += push
        leaving_arc = self.basis.remove_saturated(tail, head)
        self.labels.close(leaving_arc)

        self.pivots += 1
        if self.observer is not None:
            self._report_pivot(entering_arc, leaving_arc, push)

    @with_gil
    def _report_basis(self) -> None:
        assert self.observer is not None
        self.observer("basis", {"arrays": self.arrays}, self.snapshot)

    @with_gil
    def _report_pivot(self, entering_arc: Index, leaving_arc: Index, push: Amount) -> None:
        assert self.observer is not None
        details = {"entering_arc": entering_arc, "leaving_arc": leaving_arc, "push": push}
        self.observer("pivot", details, self.snapshot)

    @python
    def snapshot(self) -> Snapshot:
        return self.graph.snapshot() | {
            "value": self.value,
            "in_play": flag_array(self.in_play).tolist(),
            "tree_arcs": self.basis.arcs(),
            "label": index_array(self.labels.label).tolist(),
            "pending": (index_array(self.labels.next_pending) != SETTLED).tolist(),
        }

    @python
    def arrays(self) -> Snapshot:
        """Copy the arrays and counters just as they are kept, for `verify`."""
        return {
            "first": index_array(self.graph.first),
            "head": index_array(self.graph.head),
            "mate": index_array(self.graph.mate),
            "arc_of_edge": index_array(self.graph.arc_of_edge),
            "residual": amount_array(self.graph.residual),
            "in_play": flag_array(self.in_play),
            "bucket": index_array(self.basis.bucket),
            "next_in_bucket": index_array(self.basis.next_in_bucket),
            "entering": flag_array(self.labels.entering),
            "leaving": flag_array(self.labels.leaving),
            "current": index_array(self.labels.current),
            "label": index_array(self.labels.label),
            "level_size": index_array(self.labels.level_size),
            "first_pending": index_array(self.labels.first_pending),
            "next_pending": index_array(self.labels.next_pending),
            "lowest_pending": self.labels.lowest_pending,
            "passed": self.labels.passed,
            "value": self.value,
        } | self.stats()

    @python
    def stats(self) -> dict[str, int]:
        return {
            "pivots": self.pivots,
            "degenerate_pivots": self.degenerate_pivots,
            "relabels": self.labels.relabels,
            "searches": self.labels.searches,
        }


@python
def start(task: MaxFlowTask) -> MaxFlowRun:
    graph = ResidualGraph(*task.network)
    solver = Solver(graph, task.source, task.sink, task.observer, task.trees)
    return RunOnGraph(task, graph, solver, cancel_cycles)
