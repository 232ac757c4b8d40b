"""Dinitz's algorithm for many flows on one graph, each at the cost of what it touches.

After Bläsius, Friedrich and Weyand, "Efficiently Computing Maximum Flows in Scale-Free
Networks" (2021). A phase searches from both terminals, a level at a time on the side whose
frontier has fewer arcs, and sends a blocking flow once the two meet. If a side runs out of
vertices instead, it is *closed*: it is a side of a minimum cut.

Flow may also end anywhere in the *sink set*, as in Hao and Orlin (1994): at a vertex whose
`tree_parent` is the sink, and whose `connectivity` to it, a proved lower bound, is at least
`need`. Callers choose vertices that no cut of interest parts from the sink.
Where those are many, a search ends within a few steps, however far off the sink is.

Flow follows shortest paths from the source, so each phase raises its distance to the sink set.
That makes at most 2n phases, and O(n²m) time for a flow.
"""

from typing import Final, final

from ..scalars import (
    NONE,
    Amount,
    Amounts,
    Count,
    Counts,
    Flag,
    Index,
    Indices,
    Observer,
    Snapshot,
    amount_array,
    amounts,
    checkpoint,
    counts,
    index_array,
    indices,
    python,
    unset_indices,
    with_gil,
)
from .arcs import Arcs

SOURCE_SIDE: Final = 0
SINK_SIDE: Final = 1
ONE_SIDED: Final = 0

SEARCHED: Final = 0
BLOCKED: Final = 1
PUSHED: Final = 2
UNDONE: Final = 3
CLOSED: Final = 4
EXTENDED: Final = 5
EVENTS = ("searched", "blocked", "pushed", "undone", "closed", "extended")


@final
class LocalFlows:
    arcs: Arcs
    observer: Observer | None
    vertex_count: Index
    first: Indices
    head: Indices
    mate: Indices
    residual: Amounts
    # The instance, which callers set.
    tree_parent: Indices
    connectivity: Amounts
    need: Amount
    against: Flag  # Whether every arc is taken as reversed.
    bias: Count  # The sink's frontier grows if this many times smaller; never if ONE_SIDED.
    allowance: Count  # A flow is given up when `arc_scans` passes this, unless it is NONE.
    source: Index
    sink: Index
    wanted: Amount
    # The searches. A level is 1 + the distance from the source, or minus that to the sink, or
    # 0. Each side has half of `queue`, in which its frontier is from `done` up to `found`.
    level: Indices
    queue: Indices
    done: Indices
    found: Indices
    depth: Indices
    volume: Counts
    closed: Index
    current: Indices
    path: Indices
    trail: Indices  # The vertex at which each arc of `path` was taken.
    flows: Count
    phases: Count
    augmentations: Count
    arc_scans: Count
    work: Count

    def __init__(self, arcs: Arcs, observer: Observer | None) -> None:
        count = arcs.vertex_count
        self.arcs, self.observer, self.vertex_count = arcs, observer, count
        self.first = arcs.first
        self.head = arcs.head
        self.mate = arcs.mate
        self.residual = arcs.residual
        self.tree_parent = indices(count, NONE)
        self.connectivity = amounts(count, 0)
        self.need = self.wanted = 0
        self.against = False
        self.bias = 1
        self.allowance = self.source = self.sink = self.closed = NONE
        self.level = indices(count, 0)
        self.queue = unset_indices(2 * count)
        self.done = indices(2, 0)
        self.found = indices(2, 0)
        self.found[SINK_SIDE] = count
        self.depth = indices(2, 0)
        self.volume = counts(2, 0)
        self.current = unset_indices(count)
        self.path = unset_indices(count)
        self.trail = unset_indices(count)
        self.flows = self.phases = self.augmentations = self.arc_scans = self.work = 0
        if observer is not None:
            observer("laid_out", {}, self.snapshot)

    def push(self, source: Index, sink: Index, limit: Amount) -> Amount:
        """Replace the flow by one of up to `limit`, and return its value.

        If that is less, a side is `closed`, or else the allowance ran out.
        """
        self.undo()
        self.source, self.sink, self.closed = source, sink, NONE
        self.wanted = limit
        self.flows += 1
        while self.wanted > 0 and not self._is_spent():
            side = self._search()
            if self.closed != NONE:
                break
            self._block(side)
        self._tell(PUSHED, limit)
        return limit - self.wanted

    def undo(self) -> None:
        self.arcs.undo()
        self._forget_both()
        self._tell(UNDONE, 0)

    def _is_spent(self) -> Flag:
        return self.allowance != NONE and self.arc_scans > self.allowance

    def in_sink_set(self, vertex: Index) -> Flag:
        return self.tree_parent[vertex] == self.sink and self.connectivity[vertex] >= self.need

    def _count(self, steps: Count) -> None:
        self.arc_scans += steps
        self.work = checkpoint(self.work + steps)

    def add(self, side: Index, vertex: Index) -> None:
        """Put a vertex that is on neither side on `side`."""
        self.level[vertex] = 1 - 2 * side
        self.queue[self.found[side]] = vertex
        self.found[side] += 1

    def forget(self, side: Index, start: Index) -> None:
        """Take off `side` the vertices from the place `start` in the queue onwards."""
        for place in range(start, self.found[side]):
            self.level[self.queue[place]] = 0
        self.found[side] = start

    def _forget_both(self) -> None:
        self.forget(SOURCE_SIDE, 0)
        self.forget(SINK_SIDE, self.vertex_count)

    def _start_both(self) -> None:
        self._forget_both()
        for side in range(2):
            vertex: Index = self.sink if side == SINK_SIDE else self.source
            self.done[side] = self.found[side]
            self.add(side, vertex)
            self.depth[side] = 1
            self.volume[side] = 1 + self.first[vertex + 1] - self.first[vertex]

    def _search(self) -> Index:
        """Grow both sides until one of them meets the other or is closed, and return that one."""
        self._start_both()
        self.phases += 1
        side: Index = SOURCE_SIDE
        while not self._is_spent():
            side = SOURCE_SIDE
            if 0 < self.bias * self.volume[SINK_SIDE] < self.volume[SOURCE_SIDE]:
                side = SINK_SIDE
            if self._grow(side):
                break
            if self.done[side] == self.found[side]:
                self.closed = side
                break
        self._tell(SEARCHED, side)
        return side

    def _grow(self, side: Index) -> Flag:
        """Add a level to `side`, unless its frontier meets the other side: then return true."""
        sign: Index = 1 - 2 * side
        backwards: Flag = (side == SINK_SIDE) != self.against
        level: Index = sign * (self.depth[side] + 1)
        end = found = self.found[side]
        volume: Count = 0
        for place in range(self.done[side], end):
            vertex = self.queue[place]
            start, stop = self.first[vertex], self.first[vertex + 1]
            for arc in range(start, stop):
                other = self.head[arc]
                if self.level[other] * sign > 0:
                    continue
                if self.residual[self.mate[arc] if backwards else arc] == 0:
                    continue
                if self.level[other] != 0 or (side == SOURCE_SIDE and self.in_sink_set(other)):
                    self.found[side] = found
                    self.forget(side, end)
                    self._count(1 + arc - start)
                    return True
                self.level[other] = level
                self.queue[found] = other
                found += 1
                volume += 1 + self.first[other + 1] - self.first[other]
            self._count(1 + stop - start)
        self.done[side], self.found[side] = end, found
        self.depth[side] += 1
        self.volume[side] = volume
        return False

    def _block(self, side: Index) -> None:
        """Send a blocking flow, walking from the terminal of `side`, whose frontier is smaller."""
        for half in range(2):
            for place in range(half * self.vertex_count, self.found[half]):
                self.current[self.queue[place]] = self.first[self.queue[place]]
        sign: Index = 1 - 2 * side
        backwards: Flag = (side == SINK_SIDE) != self.against
        frontier: Index = sign * self.depth[side]
        vertex = self.queue[side * self.vertex_count]
        length: Index = 0
        while self.wanted > 0 and not self._is_spent():
            following: Index = self.level[vertex] + sign
            to_sink_set: Flag = False
            if self.level[vertex] == frontier:
                following = -sign * self.depth[1 - side]
                to_sink_set = side == SOURCE_SIDE
            arc = self._next_arc(vertex, following, to_sink_set, backwards)
            if arc == NONE:
                self.level[vertex] = 0
                if length == 0:
                    break
                length -= 1
                vertex = self.trail[length]
                continue
            self.trail[length] = vertex
            vertex = self.head[arc]
            if backwards:
                arc = self.mate[arc]
            self.path[length] = arc
            length += 1
            if following == -sign or (to_sink_set and self.in_sink_set(vertex)):
                length = self._augment(length)
                vertex = self.trail[length]
        self._tell(BLOCKED, side)

    def _next_arc(self, vertex: Index, level: Index, to_sink_set: Flag, backwards: Flag) -> Index:
        """Move the current arc of `vertex` to a residual one into `level`, and return it."""
        start, stop = self.current[vertex], self.first[vertex + 1]
        for arc in range(start, stop):
            other = self.head[arc]
            leads_on: Flag = self.level[other] == level or (to_sink_set and self.in_sink_set(other))
            if leads_on and self.residual[self.mate[arc] if backwards else arc] > 0:
                self.current[vertex] = arc
                self._count(1 + arc - start)
                return arc
        self._count(1 + stop - start)
        return NONE

    def _augment(self, length: Index) -> Index:
        """Fill the path, and return how many of its first arcs are still residual."""
        amount: Amount = self.wanted
        narrowest: Index = 0
        for step in range(length):
            if self.residual[self.path[step]] < amount:
                amount = self.residual[self.path[step]]
                narrowest = step
        for step in range(length):
            self.arcs.move(self.path[step], amount)
        self.wanted -= amount
        self.augmentations += 1
        self._count(length)
        return narrowest

    def close(self, side: Index) -> None:
        """Find the smallest `side` that a minimum cut has, once the flow is a maximum."""
        self._start_both()
        for _ in range(self.vertex_count):
            if self.done[side] == self.found[side] or self._grow(side):
                break
        self.closed = side
        self._tell(CLOSED, 0)

    def extend(self, start: Index) -> Flag:
        """Add `start` and all that it reaches to the source's closed side, and return true.

        If it reaches the sink's side or the sink set, add its path to the sink's side instead.
        `start` is on neither side, nor in the sink set.
        """
        before = done = self.found[SOURCE_SIDE]
        self.add(SOURCE_SIDE, start)
        self.current[start] = NONE
        last: Index = NONE
        while last == NONE and done < self.found[SOURCE_SIDE]:
            vertex = self.queue[done]
            done += 1
            self._count(1 + self.first[vertex + 1] - self.first[vertex])
            for arc in range(self.first[vertex], self.first[vertex + 1]):
                other = self.head[arc]
                if self.level[other] <= 0 and self.residual[arc] > 0:
                    if self.level[other] < 0 or self.in_sink_set(other):
                        last = vertex
                        break
                    self.add(SOURCE_SIDE, other)
                    self.current[other] = vertex
        grew: Flag = last == NONE
        if not grew:
            self.forget(SOURCE_SIDE, before)
            for _ in range(done - before):
                if last == NONE:
                    break
                self.add(SINK_SIDE, last)
                last = self.current[last]
        self._tell(EXTENDED, start)
        return grew

    def _tell(self, event: Index, about: Amount) -> None:
        if self.observer is not None:
            self._report(event, about)

    @with_gil
    def _report(self, event: Index, about: Amount) -> None:
        assert self.observer is not None
        self.observer(EVENTS[event], {"about": about}, self.snapshot)

    @python
    def stats(self) -> dict[str, int]:
        return {
            "flows": self.flows,
            "phases": self.phases,
            "augmentations": self.augmentations,
            "arc_scans": self.arc_scans,
        }

    @python
    def snapshot(self) -> Snapshot:
        queue = index_array(self.queue)
        state = self.arcs.snapshot()
        state.update(self.stats())
        state["anchor"], state["bond"] = (
            index_array(self.tree_parent),
            amount_array(self.connectivity),
        )
        state["need"], state["against"], state["bias"] = self.need, self.against, self.bias
        state["source"], state["sink"], state["wanted"] = self.source, self.sink, self.wanted
        state["level"], state["closed"] = index_array(self.level), self.closed
        state["sides"] = queue[: self.found[0]], queue[self.vertex_count : self.found[1]]
        state["depth"], state["spent"] = index_array(self.depth), self._is_spent()
        return state
