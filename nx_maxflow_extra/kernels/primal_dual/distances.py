"""Dijkstra's search, for many pairs on one graph, each at the cost of what it touches.

Lengths are reduced costs, so many are zero. What lies at the search's radius skips the heap.
"""

from typing import Final, final

from ..scalars import (
    NONE,
    Amount,
    Amounts,
    Count,
    Index,
    Indices,
    NumPyArray,
    amount_array,
    amounts,
    amounts_from,
    checkpoint,
    index_array,
    indices,
    indices_from,
    python,
    released_gil,
    unset_indices,
)
from .heap import VertexHeap

NO_LABEL: Final = 0
TEMPORARY_LABEL: Final = 1
PERMANENT_LABEL: Final = 2
OVER_BUDGET: Final = -2


@final
class Distances:
    """The arcs that leave v are ``first[v] .. first[v + 1] - 1``, and each belongs to an `edge`.

    Paths of length zero lead both ways between the vertices of a `component`, and no edge's loss
    parts one in more than two.
    """

    first: Indices
    head: Indices
    length: Amounts
    edge: Indices
    component: Indices
    heap: VertexHeap
    label: Amounts
    state: Indices
    labelled: Indices
    labelled_count: Index
    queue: Indices  # The permanent vertices, of which `scanned` have been.
    queued: Index
    scanned: Index
    radius: Amount
    closed_edge: Index
    steps: Count
    work: Count

    def __init__(
        self,
        first: NumPyArray,
        heads: NumPyArray,
        lengths: NumPyArray,
        edges: NumPyArray,
        components: NumPyArray,
    ) -> None:
        count: Index = len(components)
        self.first = indices_from(first)
        self.head = indices_from(heads)
        self.length = amounts_from(lengths)
        self.edge = indices_from(edges)
        self.component = indices_from(components)
        self.heap = VertexHeap(count)
        self.label = amounts(count, 0)
        self.state = indices(count, NO_LABEL)
        self.labelled = unset_indices(count)
        self.queue = unset_indices(count)
        self.labelled_count = self.queued = self.scanned = 0
        self.steps = self.work = 0

    @python
    def from_labels(
        self, vertices: NumPyArray, labels: NumPyArray
    ) -> tuple[NumPyArray, NumPyArray]:
        """Return the distances from `vertices` that start at `labels`, and mark where they hold."""
        count: Index = len(vertices)
        starts: Indices = indices_from(vertices)
        offsets: Amounts = amounts_from(labels)
        with released_gil():
            self._restart(NONE)
            for place in range(count):
                self._lower(starts[place], offsets[place])
            while self._scan_next() != NONE:
                pass
        return amount_array(self.label), index_array(self.state) != NO_LABEL

    @python
    def between(
        self, sources: NumPyArray, targets: NumPyArray, closed: NumPyArray, budget: Count
    ) -> NumPyArray:
        """Return each pair's distance without its `closed` edge; or NONE, or OVER_BUDGET.

        With NONE closed, pairs in a row that share a source share its search, and each vertex must
        be a component by itself.
        """
        count: Index = len(sources)
        starts: Indices = indices_from(sources)
        ends: Indices = indices_from(targets)
        edges: Indices = indices_from(closed)
        found: Amounts = amounts(count, 0)
        with released_gil():
            for pair in range(count):
                if pair == 0 or edges[pair] != NONE or starts[pair] != starts[pair - 1]:
                    self._restart(edges[pair])
                    self._lower(starts[pair], 0)
                distance: Amount = self._search_for(ends[pair], self.steps + budget)
                found[pair] = distance
        return amount_array(found)

    def _search_for(self, target: Index, most_steps: Count) -> Amount:
        while self.state[target] != PERMANENT_LABEL:
            if self.steps > most_steps:
                return OVER_BUDGET
            vertex = self._scan_next()
            if vertex == NONE:
                return NONE
            # The source's part of the target's component lay within the radius zero.
            if self.radius > 0 and self.component[vertex] == self.component[target]:
                return self.radius
        return self.label[target]

    def _restart(self, closed_edge: Index) -> None:
        for place in range(self.labelled_count):
            self.state[self.labelled[place]] = NO_LABEL
            self.heap.place[self.labelled[place]] = 0
        self.heap.size = self.labelled_count = self.queued = self.scanned = 0
        self.closed_edge, self.radius = closed_edge, 0

    def _lower(self, vertex: Index, label: Amount) -> None:
        if self.state[vertex] == NO_LABEL:
            self.state[vertex] = TEMPORARY_LABEL
            self.labelled[self.labelled_count] = vertex
            self.labelled_count += 1
        elif label >= self.label[vertex]:
            return
        self.label[vertex] = label
        if self.queued > 0 and label == self.radius and self.heap.place[vertex] == 0:
            self._make_permanent(vertex)
        else:
            self.heap.offer(vertex, label)

    def _make_permanent(self, vertex: Index) -> None:
        self.state[vertex] = PERMANENT_LABEL
        self.queue[self.queued] = vertex
        self.queued += 1

    def _scan_next(self) -> Index:
        """Scan the nearest vertex that is left and return it, or NONE."""
        if self.scanned == self.queued:
            if self.heap.size == 0:
                return NONE
            self._make_permanent(self.heap.pop())
        vertex = self.queue[self.scanned]
        self.scanned += 1
        self.radius = self.label[vertex]
        start, stop = self.first[vertex], self.first[vertex + 1]
        for arc in range(start, stop):
            if self.state[self.head[arc]] != PERMANENT_LABEL and self.edge[arc] != self.closed_edge:
                self._lower(self.head[arc], self.radius + self.length[arc])
        self.steps += 1 + stop - start
        self.work = checkpoint(self.work + 1 + stop - start)
        return vertex
