"""The least cut of a whole network, by flows into a set of sinks that grows.

As in Hao and Orlin, "A Faster Algorithm for Finding the Minimum Cut in a Directed Graph"
(1994), vertices *join* a root one at a time, each after sending it as much as the best cut so
far. The first vertex across a better cut fails to, and finds that cut. A digraph takes a
second round, against its arcs. Those that have joined are the sink set, and there are
three ways to join, of which the cheapest open one is taken:

* With no flow, if the vertex's own edges to the sink set are enough, as in the scan of Nagamochi
  and Ibaraki (1992).
* As a *near* vertex, next to the sink set. Its flow is often tiny, but on a ring it goes all the
  way round. So these flows live on a credit, and are given up when that runs out.
* As a *far* vertex, the next of an order that is spread over the graph. The i-th of those
  usually finds the sink set among its n / i nearest vertices.
"""

from typing import Final, final

from ..scalars import (
    NONE,
    Amount,
    Amounts,
    Count,
    Flag,
    Index,
    Indices,
    NumPyArray,
    Snapshot,
    amount_array,
    amounts,
    checkpoint,
    index_array,
    indices_from,
    python,
    released_gil,
    unset_indices,
    with_gil,
)
from .engine import SINK_SIDE, LocalFlows

# Near flows earn this many scans for each arc of a vertex that joins, and a share of far ones'.
CREDIT_FOR_ARC: Final = 16
FAR_SHARE: Final = 2


@final
class GlobalCutSearch:
    flows: LocalFlows
    order: Indices
    place: Index  # In `order`, of the next vertex to try.
    attached: Amounts  # The capacity from each vertex straight to those that have joined.
    waiting: Indices  # Vertices that have joined, but are not yet counted in `attached`.
    joined: Index
    near: Indices  # A queue of the vertices in the order in which they became attached.
    near_done: Index
    near_found: Index
    credit: Count
    best: Amount
    side: Indices
    side_length: Index
    side_sends: Flag  # Whether the best cut's arcs leave `side`, and do not enter it.

    def __init__(self, flows: LocalFlows, order: NumPyArray, ceiling: Amount) -> None:
        """Look for cuts of less than `ceiling` only."""
        self.flows = flows
        self.order = indices_from(order)
        self.waiting = unset_indices(flows.vertex_count)
        self.near = unset_indices(flows.vertex_count)
        self.side = unset_indices(flows.vertex_count)
        self.best = ceiling
        self.side_length, self.side_sends = 0, True
        for vertex in range(flows.vertex_count):
            self._try_alone(vertex, flows.arcs.leaving[vertex], True)
            self._try_alone(vertex, flows.arcs.entering[vertex], False)

    def _try_alone(self, vertex: Index, capacity: Amount, sends: Flag) -> None:
        if capacity < self.best:
            self.best = capacity
            self.side[0], self.side_length, self.side_sends = vertex, 1, sends

    @python
    def begin(self, against: Flag) -> None:
        """Start a round, with the root alone."""
        self.flows.against = against
        self.attached = amounts(self.flows.vertex_count, 0)
        for vertex in range(self.flows.vertex_count):
            self.flows.tree_parent[vertex] = NONE
        self.place = self.joined = self.near_done = self.near_found = 0
        self.credit = self.flows.arcs.edge_count

    @python
    def advance(self, goal: Index) -> None:
        """Go on until `goal` vertices have joined, or a cut of 0 is found."""
        with released_gil():
            while self.joined < goal and self.best > 0:
                if self.credit > 0 and self.near_done < self.near_found:
                    self.near_done += 1
                    self.credit -= self._try(self.near[self.near_done - 1], self.credit)
                else:
                    self.place += 1
                    self.credit += self._try(self.order[self.place - 1], NONE) // FAR_SHARE

    def _try(self, vertex: Index, allowance: Count) -> Count:
        """Have `vertex` join, unless it needs over `allowance` scans. Return those that it took."""
        if self.flows.tree_parent[vertex] != NONE:
            return 0
        before: Count = self.flows.arc_scans
        self.flows.allowance = NONE
        if allowance != NONE:
            self.flows.allowance = before + allowance
        if self.joined == 0 or self._sends_enough(vertex):
            self._join(vertex)
        return self.flows.arc_scans - before

    def _sends_enough(self, vertex: Index) -> Flag:
        self.flows.bias = self.joined
        value: Amount = self.flows.push(vertex, self.order[0], self.best)
        if self.flows.closed != NONE:
            self.best = value
            closed = self.flows.closed
            start = closed * self.flows.vertex_count
            self.side_length = self.flows.found[closed] - start
            self.side_sends = (closed == SINK_SIDE) == self.flows.against
            for place in range(self.side_length):
                self.side[place] = self.flows.queue[start + place]
        self.flows.undo()
        return value == self.best

    def _join(self, vertex: Index) -> None:
        """Have `vertex` join, and then all whose edges to those that have joined are enough."""
        inward: Flag = not (self.flows.arcs.symmetric or self.flows.against)
        root, before = self.order[0], self.joined
        done = before
        self.flows.tree_parent[vertex] = root
        self.waiting[self.joined] = vertex
        self.joined += 1
        while done < self.joined < self.flows.vertex_count:
            vertex = self.waiting[done]
            done += 1
            start, stop = self.flows.first[vertex], self.flows.first[vertex + 1]
            self.flows.work = checkpoint(self.flows.work + 1 + stop - start)
            self.credit += CREDIT_FOR_ARC * (stop - start)
            for arc in range(start, stop):
                other = self.flows.head[arc]
                towards: Index = self.flows.mate[arc] if inward else arc
                if self.flows.tree_parent[other] == NONE and self.flows.residual[towards] > 0:
                    if self.attached[other] == 0:
                        self.near[self.near_found] = other
                        self.near_found += 1
                    self.attached[other] += self.flows.residual[towards]
                    if self.attached[other] >= self.best:
                        self.flows.tree_parent[other] = root
                        self.waiting[self.joined] = other
                        self.joined += 1
        if self.flows.observer is not None:
            self._report_join(before)

    @with_gil
    def _report_join(self, before: Index) -> None:
        assert self.flows.observer is not None
        vertices = [self.waiting[place] for place in range(before, self.joined)]
        self.flows.observer("joined", {"vertices": vertices}, self.snapshot)

    @python
    def best_cut(self) -> tuple[int, NumPyArray, bool]:
        """Return its value, a side or none if no cut is known, and whether that side sends."""
        return self.best, index_array(self.side)[: self.side_length], self.side_sends

    @python
    def snapshot(self) -> Snapshot:
        state = self.flows.snapshot()
        state["attached"], state["best_cut"] = amount_array(self.attached), self.best_cut()
        state["near"] = index_array(self.near)[self.near_done : self.near_found]
        return state
