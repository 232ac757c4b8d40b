# widths: int64
"""The classes of vertices that can send k to each other, both ways.

Vertices start in groups that no class straddles, each with one of them as its representative.
Each other vertex in turn tries to exchange k with that one, whose sink set has those that did so
before. If it cannot, it comes to represent the part of the group on its side of the cut.
"""

from typing import Final, final

from ..local_flows.engine import SOURCE_SIDE, LocalFlows
from ..scalars import (
    NONE,
    Amount,
    Flag,
    Index,
    Indices,
    NumPyArray,
    checkpoint,
    index_array,
    indices,
    indices_from,
    python,
    released_gil,
    with_gil,
)

CLASS_BIAS: Final = 4


@final
class ClassSearch:
    flows: LocalFlows
    order: Indices
    least: Amount

    def __init__(
        self, flows: LocalFlows, order: NumPyArray, groups: NumPyArray, least: Amount
    ) -> None:
        """`groups` labels the vertices from 0, with NONE for one that is a class by itself."""
        self.flows, self.least = flows, least
        self.order = indices_from(order)
        group: Indices = indices_from(groups)
        leader: Indices = indices(flows.vertex_count, NONE)
        for place in range(flows.vertex_count):
            vertex = representative = self.order[place]
            if group[vertex] != NONE:
                if leader[group[vertex]] == NONE:
                    leader[group[vertex]] = vertex
                representative = leader[group[vertex]]
            flows.tree_parent[vertex] = representative
            flows.connectivity[vertex] = NONE
        flows.bias = CLASS_BIAS

    @python
    def solve(self) -> NumPyArray:
        """Return for each vertex the representative of its class."""
        with released_gil():
            for place in range(self.flows.vertex_count):
                vertex = self.order[place]
                if self.flows.tree_parent[vertex] != vertex:
                    self._settle(vertex)
        return index_array(self.flows.tree_parent)

    def _settle(self, vertex: Index) -> None:
        if self._sends(vertex, False) and (self.flows.arcs.symmetric or self._sends(vertex, True)):
            self.flows.connectivity[vertex] = 0
        else:
            self._secede(vertex)
        if self.flows.observer is not None:
            self._report_settled()

    def _sends(self, vertex: Index, against: Flag) -> Flag:
        self.flows.against = against
        return self.flows.push(vertex, self.flows.tree_parent[vertex], self.least) == self.least

    def _secede(self, source: Index) -> None:
        sink = self.flows.tree_parent[source]
        listed: Flag = self.flows.closed == SOURCE_SIDE
        count: Index = self.flows.found[SOURCE_SIDE] if listed else self.flows.vertex_count
        self.flows.work = checkpoint(self.flows.work + count)
        for place in range(count):
            vertex: Index = self.flows.queue[place] if listed else place
            if self.flows.tree_parent[vertex] == sink and self.flows.level[vertex] >= 0:
                self.flows.tree_parent[vertex] = source

    @with_gil
    def _report_settled(self) -> None:
        assert self.flows.observer is not None
        self.flows.observer("settled", {"least": self.least}, self.flows.snapshot)
