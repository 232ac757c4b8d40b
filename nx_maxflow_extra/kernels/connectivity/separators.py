# widths: int64
"""Finds the sets of fewer than k nodes whose loss disconnects a graph.

After Even, "An Algorithm for Determining Whether the Connectivity of a Graph is at Least k"
(1975). Take the nodes in any order, and the first that such a set parts from an earlier one.
If it is among the first k, a flow between some two of those finds the set. If not, it lacks
a *fan* of k paths that end at different earlier nodes. Fans stay local if those are spread out.

Node v is an arc of capacity 1 from vertex 2v to vertex 2v + 1. Edges are too wide to fill.
"""

from typing import final

from ..local_flows.engine import ONE_SIDED, SINK_SIDE, SOURCE_SIDE, LocalFlows
from ..scalars import (
    Amount,
    Flag,
    Index,
    Indices,
    NumPyArray,
    indices_from,
    python,
    released_gil,
)


@final
class SeparatorSearch:
    flows: LocalFlows
    order: Indices
    node_count: Index
    directed: Flag
    # The next flow is between the nodes at two places of `order`, or is the later one's fan.
    later: Index
    earlier: Index
    inward: Flag
    is_fan: Flag

    def __init__(self, flows: LocalFlows, order: NumPyArray, directed: Flag) -> None:
        self.flows, self.directed = flows, directed
        self.order = indices_from(order)
        self.node_count = len(order)
        self.later, self.earlier, self.inward = 1, 0, False

    @python
    def next_separator(self, limit: Index) -> list[int] | None:
        """Go on to a flow below `limit`, and return the nodes of its cut. Limits must not rise."""
        value: Amount = limit
        with released_gil():
            while value == limit and self.later < self.node_count:
                value = self._try_next(limit)
        if value == limit:
            return None
        if self.flows.closed == SINK_SIDE:
            with released_gil():
                self.flows.close(SOURCE_SIDE)
        return self.boundary(1)

    def _try_next(self, limit: Index) -> Amount:
        if self.earlier == 0 and not self.inward:
            self.is_fan = self.later >= limit
            self._enlist(self.order[self.later - 1])
        half: Index = self.inward
        source = 2 * self.order[self.later] + 1 - half
        sink = 2 * self.order[self.earlier] + half
        self.flows.against = self.inward
        self.flows.need, self.flows.bias = 1, 1
        if self.is_fan:
            # A path ends past the arc of an earlier node, so that each takes only one.
            sink = 2 * self.order[0] + 1 - half
            self.flows.need, self.flows.bias = 0, ONE_SIDED
        value: Amount = self.flows.push(source, sink, limit)
        self.inward = self.directed and not self.inward
        if not self.inward:
            self.earlier += 1
            if self.is_fan or self.earlier == self.later:
                self.later += 1
                self.earlier = 0
        return value

    def _enlist(self, node: Index) -> None:
        for half in range(2):
            self.flows.tree_parent[2 * node + half] = 2 * self.order[0] + half

    @python
    def boundary(self, start: Index) -> list[int]:
        """List the nodes that are half on the source's side, from that place of its queue on."""
        nodes = []
        for place in range(start, self.flows.found[SOURCE_SIDE]):
            vertex = self.flows.queue[place]
            if self.flows.level[vertex ^ 1] <= 0:
                nodes.append(vertex // 2)
        return nodes

    @python
    def inside(self) -> list[int]:
        """List the nodes that the cut in hand leaves with the source."""
        nodes = []
        for place in range(self.flows.found[SOURCE_SIDE]):
            if self.flows.queue[place] % 2:
                nodes.append(self.flows.queue[place] // 2)
        return nodes

    @python
    def move_past(self, node: Index, cut: list[int]) -> list[int] | None:
        """Return the nearest minimum cut beyond a `node` of `cut`, if the sink's side allows one.

        This, `inside` and `pin` are for undirected graphs.
        """
        before, vertex = self.flows.found[SOURCE_SIDE], 2 * node + 1
        if self.flows.level[vertex] < 0 or self.flows.in_sink_set(vertex):
            return None
        if not self.flows.extend(vertex):
            return None
        kept = self.boundary(before)
        for other in cut:
            if self.flows.level[2 * other + 1] <= 0:
                kept.append(other)
        return kept

    @python
    def sizes(self) -> tuple[int, int]:
        return self.flows.found[SOURCE_SIDE], self.flows.found[SINK_SIDE]

    @python
    def pin(self, node: Index, source_size: Index, sink_size: Index) -> None:
        """Shrink the sides back to earlier `sizes`, and keep `node` in every cut from now on."""
        self.flows.forget(SOURCE_SIDE, source_size)
        self.flows.forget(SINK_SIDE, sink_size)
        if self.flows.level[2 * node + 1] == 0:
            self.flows.add(SINK_SIDE, 2 * node + 1)
