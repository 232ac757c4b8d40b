"""A Gomory-Hu tree from n - 1 minimum cuts of one unchanging network.

After Gusfield, "Very Simple Methods for All Pairs Network Flow Analysis" (1990). Each vertex
in turn is cut from its parent, and takes over the parent's neighbours on its own side.

A flow is at most the lesser `bound` of the capacities at its two ends. So a child that is
connected to the sink by that much is in the sink set: no smaller cut parts them. The engine
keeps the parents, and as a child's `connectivity` the most that a bound may be.

networkx takes the `largest` side for the source, and then the same order gives the same tree.
That side may hold a child whose value only equals the bound, so its `connectivity` is 1 less. It
cannot if the child was cut from this very sink, since it took the largest side and left the source.
Where any side will do, vertices must come by falling capacity.
"""

from typing import Final, final

from ..scalars import (
    NONE,
    Amount,
    Amounts,
    Count,
    Flag,
    Flags,
    Index,
    Indices,
    NumPyArray,
    Snapshot,
    amount_array,
    amounts,
    checkpoint,
    flag_array,
    flags,
    index_array,
    indices_from,
    python,
    released_gil,
    with_gil,
)
from .engine import SINK_SIDE, SOURCE_SIDE, LocalFlows

TREE_BIAS: Final = 4


@final
class CutTreeSearch:
    """For a symmetric graph with no edge of capacity 0. The root is first in `order`."""

    flows: LocalFlows
    order: Indices
    largest: Flag
    place: Index
    parent: Indices
    value: Amounts  # Of the cut between a vertex and its parent; NONE before its turn.
    # Whether a vertex may have neighbours in the tree that no path of the graph leads to.
    exposed: Flags

    def __init__(self, flows: LocalFlows, order: NumPyArray, largest: Flag) -> None:
        self.flows, self.largest = flows, largest
        self.order = indices_from(order)
        self.place = 1
        self.parent = flows.tree_parent
        self.value = amounts(flows.vertex_count, NONE)
        self.exposed = flags(flows.vertex_count, False)
        root = self.order[0]
        for vertex in range(flows.vertex_count):
            self._hang(vertex, root)
        self.parent[root] = NONE
        self.exposed[root] = largest
        flows.bias = TREE_BIAS

    @python
    def advance(self, goal: Index) -> None:
        """Go on until the first `goal` vertices have had their turn."""
        with released_gil():
            while self.place < goal:
                self._split(self.order[self.place])
                self.place += 1

    def _split(self, source: Index) -> None:
        sink = self.parent[source]
        bound: Amount = self.flows.arcs.leaving[source]
        if self.flows.arcs.leaving[sink] < bound:
            bound = self.flows.arcs.leaving[sink]
        self.flows.need = bound
        value: Amount = self.flows.push(source, sink, bound)
        if self.flows.closed == NONE:
            # The flow has filled the edges of one end, which is then a side by itself.
            is_sink_full: Flag = self.largest and bound == self.flows.arcs.leaving[sink]
            full: Index = SINK_SIDE if is_sink_full else SOURCE_SIDE
            self.flows.close(full)
        may_grow: Flag = self.largest and self.flows.closed == SOURCE_SIDE
        if may_grow and (self.exposed[sink] or not self._widen()):
            self.flows.close(SINK_SIDE)
        self._adopt(source, sink)
        self.value[source] = value
        self.flows.connectivity[source] = value
        above = self.parent[sink]
        if above != NONE and self._is_with_source(above):
            self.value[source] = self.value[sink]
            self.value[sink] = value
            self._hang(source, above)
            self._hang(sink, source)
        if self.exposed[sink]:
            self.exposed[source] = True
            self.exposed[sink] = value == 0
        if self.flows.observer is not None:
            self._report_split()

    def _widen(self) -> Flag:
        """Make the source's side the largest, unless a search from the sink would cost less.

        That side is connected, so it is enough to try the neighbours of what it has so far.
        """
        enough: Count = self.flows.arc_scans + 2 * self.flows.arcs.edge_count
        place: Index = 0
        while place < self.flows.found[SOURCE_SIDE]:
            vertex = self.flows.queue[place]
            place += 1
            for arc in range(self.flows.first[vertex], self.flows.first[vertex + 1]):
                other = self.flows.head[arc]
                if self.flows.level[other] == 0 and not self.flows.in_sink_set(other):
                    if self.flows.arc_scans > enough:
                        return False
                    self.flows.extend(other)
        return True

    def _is_with_source(self, vertex: Index) -> Flag:
        if self.flows.closed == SOURCE_SIDE:
            return self.flows.level[vertex] > 0
        return self.flows.level[vertex] >= 0

    def _adopt(self, source: Index, sink: Index) -> None:
        """Move to `source` the children of `sink` that are on its side."""
        listed: Flag = self.flows.closed == SOURCE_SIDE
        count: Index = self.flows.found[SOURCE_SIDE] if listed else self.flows.vertex_count
        self.flows.work = checkpoint(self.flows.work + count)
        for place in range(count):
            vertex: Index = self.flows.queue[place] if listed else place
            if self.parent[vertex] == sink and vertex != source and self._is_with_source(vertex):
                self._hang(vertex, source)

    def _hang(self, vertex: Index, parent: Index) -> None:
        self.parent[vertex] = parent
        self.flows.connectivity[vertex] = self.value[vertex] - self.largest

    @with_gil
    def _report_split(self) -> None:
        assert self.flows.observer is not None
        self.flows.observer("split", {}, self.snapshot)

    @python
    def tree(self) -> tuple[NumPyArray, NumPyArray]:
        """Return the parents and the values, which are NONE for the root."""
        return index_array(self.parent), amount_array(self.value)

    @python
    def snapshot(self) -> Snapshot:
        state = self.flows.snapshot()
        state["value"], state["exposed"] = amount_array(self.value), flag_array(self.exposed)
        state["largest"] = self.largest
        return state
