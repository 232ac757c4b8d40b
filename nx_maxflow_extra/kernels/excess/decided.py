"""The vertices whose side of every minimum cut an optimal pseudoflow decides.

An excess, a deficit or a residual arc is *wide* if no minimum cut can cross it. A vertex is on the
source's side if wide arcs lead to it from a wide excess, and on the sink's if they lead from it to
a wide deficit. Those paths are kept as a forest, so that after a few steps only the subtrees below
them are decided again.
"""

from typing import final

from ..scalars import (
    NONE,
    Amount,
    Amounts,
    Count,
    Flag,
    Index,
    Indices,
    NumPyArray,
    checkpoint,
    index_array,
    python,
    released_gil,
    unset_indices,
)
from .graph import ExcessGraph
from .journal import FEED, MOVE, Journal


@final
class Decided:
    count: Index
    first: Indices
    head: Indices
    mate: Indices
    residual: Amounts
    excess: Amounts
    wide: Amount
    side: Indices  # 1 with the source, -1 with the sink, and 0 if undecided.
    up: Indices  # For a decided vertex: the arc to its parent, or NONE.
    queue: Indices
    dropped: Indices
    dropped_count: Index
    work: Count

    def __init__(self, graph: ExcessGraph, wide: Amount) -> None:
        self.count, self.wide = graph.vertex_count, wide
        self.first = graph.first
        self.head = graph.head
        self.mate = graph.mate
        self.residual = graph.residual
        self.excess = graph.excess
        self.side = unset_indices(self.count)
        self.up = unset_indices(self.count)
        self.queue = unset_indices(self.count)
        self.dropped = unset_indices(self.count)
        self.work = 0
        with released_gil():
            self._decide_all()

    def _decide_all(self) -> None:
        for vertex in range(self.count):
            self.side[vertex] = self._own_side(vertex)
            self.up[vertex] = NONE
        for vertex in range(self.count):
            self._decide(vertex)

    def _own_side(self, vertex: Index) -> Index:
        is_excess: Index = self.excess[vertex] >= self.wide
        is_deficit: Index = self.excess[vertex] <= -self.wide
        return is_excess - is_deficit

    def _carries(self, up: Index, side: Index) -> Flag:
        """Say whether an arc may lead to a parent on `side`."""
        return self.residual[self.mate[up] if side > 0 else up] >= self.wide

    def _decide(self, vertex: Index) -> None:
        """Give an undecided vertex its own side or a neighbour's, and pass that on."""
        if self.side[vertex] != 0:
            return
        side = self._own_side(vertex)
        up: Index = NONE
        arc, end = self.first[vertex], self.first[vertex + 1]
        self.work = checkpoint(self.work + 1 + end - arc)
        while side == 0 and arc < end:
            side, up = self.side[self.head[arc]], arc
            if not self._carries(arc, side):
                side = 0
            arc += 1
        if side != 0:
            self.side[vertex], self.up[vertex] = side, up
            self._spread(vertex, side)

    def _spread(self, start: Index, side: Index) -> None:
        self.queue[0] = start
        done: Index = 0
        found: Index = 1
        while done < found:
            vertex = self.queue[done]
            done += 1
            self.work = checkpoint(self.work + 1 + self.first[vertex + 1] - self.first[vertex])
            for arc in range(self.first[vertex], self.first[vertex + 1]):
                other = self.head[arc]
                if self.side[other] == 0 and self._carries(self.mate[arc], side):
                    self.side[other], self.up[other] = side, self.mate[arc]
                    self.queue[found] = other
                    found += 1

    @python
    def follow(self, journal: Journal) -> None:
        """Catch up with the steps that have led to another optimum."""
        with released_gil():
            if journal.is_whole:
                self.dropped_count = 0
                self._visit_ends(journal, True)
                self._visit_ends(journal, False)
                self._decide_dropped()
            else:
                self._decide_all()

    def _visit_ends(self, journal: Journal, to_drop: Flag) -> None:
        for step in range(journal.length):
            kind, item = journal.kinds[step], journal.items[step]
            if kind == FEED:
                self._visit(item, to_drop)
            elif kind == MOVE:
                self._visit(self.head[item], to_drop)
                self._visit(self.head[self.mate[item]], to_drop)

    def _visit(self, vertex: Index, to_drop: Flag) -> None:
        side = self.side[vertex]
        if not to_drop:
            self._decide(vertex)
        elif side != 0 and self._own_side(vertex) == side:
            self.up[vertex] = NONE
        elif side != 0 and (self.up[vertex] == NONE or not self._carries(self.up[vertex], side)):
            self._drop(vertex)

    def _drop(self, start: Index) -> None:
        """Make a subtree undecided."""
        done = self.dropped_count
        self._list_dropped(start)
        while done < self.dropped_count:
            vertex = self.dropped[done]
            done += 1
            self.work = checkpoint(self.work + 1 + self.first[vertex + 1] - self.first[vertex])
            for arc in range(self.first[vertex], self.first[vertex + 1]):
                other = self.head[arc]
                if self.side[other] != 0 and self.up[other] == self.mate[arc]:
                    self._list_dropped(other)

    def _list_dropped(self, vertex: Index) -> None:
        self.side[vertex] = 0
        self.dropped[self.dropped_count] = vertex
        self.dropped_count += 1

    def _decide_dropped(self) -> None:
        for place in range(self.dropped_count):
            self._decide(self.dropped[place])

    @python
    def sides(self) -> NumPyArray:
        return index_array(self.side)
