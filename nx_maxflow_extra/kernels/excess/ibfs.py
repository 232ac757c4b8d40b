"""Incremental breadth-first search.

From Goldberg, Hed, Kaplan, Tarjan and Werneck, "Maximum Flows by Incremental Breadth-First
Search" (2011).

Two forests of shortest residual paths are kept: one from the excesses, and one to the
deficits. A label is a depth, counted from 1 in the first and from -1 in the second, and 0
outside both. A *pass* grows one forest by a level. Where it meets the other, flow goes from
root to root. A vertex that loses the arc to its parent is an *orphan*. It is adopted at the
same depth if it can be, and else sinks deeper, orphaning its children, or leaves the forest.
The flow is maximum when a forest can grow no more.

Depths never fall, so this takes O(n²m) time.
"""

from typing import Final, final

import numpy as np

from ..scalars import (
    MAX_INDEX,
    NONE,
    Amount,
    Amounts,
    Count,
    Flag,
    Flags,
    Index,
    Indices,
    NumPyArray,
    Observer,
    Snapshot,
    checkpoint,
    flag_array,
    flags,
    index_array,
    indices,
    python,
    released_gil,
    unset_indices,
    with_gil,
)
from ..tasks import UNLIMITED, MaxFlowTask, RunOnPseudoflow
from .graph import ExcessGraph

# A frontier is narrow if it has at most one vertex in this many. The end is then often near, so
# a pass that grows it may go on until so many budgets are spent.
NARROW_FRONTIER: Final = 32
PATIENCE: Final = 2


@final
class Waiting:
    """A queue that holds a vertex once at most."""

    ring: Indices
    holds: Flags
    room: Index
    front: Index
    size: Index

    def __init__(self, vertex_count: Index) -> None:
        self.ring = unset_indices(vertex_count)
        self.holds = flags(vertex_count, False)
        self.room = vertex_count
        self.front = self.size = 0

    def append(self, vertex: Index) -> None:
        if not self.holds[vertex]:
            self.holds[vertex] = True
            place = self.front + self.size
            self.ring[place - self.room if place >= self.room else place] = vertex
            self.size += 1

    def prepend(self, vertex: Index) -> None:
        if not self.holds[vertex]:
            self.holds[vertex] = True
            self.front = (self.front if self.front > 0 else self.room) - 1
            self.ring[self.front] = vertex
            self.size += 1

    def take(self) -> Index:
        vertex = self.ring[self.front]
        self.holds[vertex] = False
        self.front = self.front + 1 if self.front + 1 < self.room else 0
        self.size -= 1
        return vertex

    @python
    def snapshot(self) -> tuple[NumPyArray, NumPyArray]:
        places = np.arange(self.front, self.front + self.size)
        return index_array(self.ring).take(places, mode="wrap"), flag_array(self.holds)


@final
class Half:
    """One of the two forests. All of its deepest vertices wait in `frontier`, among others."""

    sign: Index
    deepest: Index
    frontier: Waiting

    def __init__(self, sign: Index, vertex_count: Index) -> None:
        self.sign = sign
        self.deepest = 1
        self.frontier = Waiting(vertex_count)


@final
class Ibfs:
    graph: ExcessGraph
    observer: Observer | None
    budget: Count
    patience: Count
    first: Indices
    head: Indices
    mate: Indices
    residual: Amounts
    excess: Amounts

    label: Indices
    # The arc from a vertex to its parent, or NONE. No arc before it leads to a possible parent.
    up: Indices
    forward: Half
    backward: Half
    orphans: Waiting

    passes: Count
    augmentations: Count
    pushes: Count
    adoptions: Count
    relabels: Count
    arc_scans: Count
    answered: Count

    def __init__(self, graph: ExcessGraph, observer: Observer | None, budget: Count) -> None:
        self.graph = graph
        self.observer = observer
        self.budget = min(budget, UNLIMITED // PATIENCE)
        self.first = graph.first
        self.head = graph.head
        self.mate = graph.mate
        self.residual = graph.residual
        self.excess = graph.excess
        self.label = indices(graph.vertex_count, 0)
        self.up = indices(graph.vertex_count, NONE)
        self.forward = Half(1, graph.vertex_count)
        self.backward = Half(-1, graph.vertex_count)
        self.orphans = Waiting(graph.vertex_count)
        self.passes = self.augmentations = self.pushes = self.adoptions = 0
        self.relabels = self.arc_scans = self.answered = 0

    @python
    def solve(self) -> Amount:
        with released_gil():
            finished: Flag = self._grow_both()
        if not finished:
            return NONE
        if self.observer is not None:
            self.observer("optimal", {}, self.snapshot)
        return self.graph.into_sink - self.graph.total_deficit()

    def _grow_both(self) -> Flag:
        for vertex in range(self.graph.vertex_count):
            if self.excess[vertex] > 0:
                self.label[vertex] = 1
                self.forward.frontier.append(vertex)
            elif self.excess[vertex] < 0:
                self.label[vertex] = -1
                self.backward.frontier.append(vertex)
        while self.forward.frontier.size > 0 and self.backward.frontier.size > 0:
            if self.forward.frontier.size <= self.backward.frontier.size:
                finished: Flag = self._grow(self.forward)
            else:
                finished = self._grow(self.backward)
            if not finished:
                return False
        return True

    def _grow(self, half: Half) -> Flag:
        """Make one pass, or return False as soon as the budget is spent."""
        sign = half.sign
        scanned = sign * half.deepest
        half.deepest += 1
        self.passes += 1
        self.patience = 1
        if half.frontier.size <= self.graph.vertex_count // NARROW_FRONTIER:
            self.patience = PATIENCE
        if self.observer is not None:
            self._report_pass(sign)
        for _ in range(half.frontier.size):
            vertex = half.frontier.take()
            if self.label[vertex] == scanned + sign:
                half.frontier.append(vertex)
            if self.label[vertex] != scanned:
                continue
            arc, end = self.first[vertex], self.first[vertex + 1]
            self.arc_scans += end - arc
            while arc < end:
                other = self.head[arc]
                if sign * self.label[other] > 0:
                    arc += 1
                    continue
                bridge = arc if sign > 0 else self.mate[arc]
                if self.residual[bridge] == 0:
                    arc += 1
                elif self.label[other] == 0:
                    self.label[other] = scanned + sign
                    self.up[other] = self._first_parent(other, scanned, self.first[other])
                    half.frontier.append(other)
                    arc += 1
                else:
                    self._augment(bridge)
                    if self._is_spent():
                        return False
                    if self.label[vertex] != scanned:
                        break
        return not self._is_spent()

    def _is_spent(self) -> Flag:
        work: Count = self.arc_scans + 2 * self.pushes + 4 * self.adoptions
        self.answered = work - checkpoint(work - self.answered)
        return work > self.patience * self.budget

    def _first_parent(self, vertex: Index, label: Index, start: Index) -> Index:
        """Return the first arc from `start` on that leads to a possible parent with `label`."""
        for arc in range(start, self.first[vertex + 1]):
            if (
                self.label[self.head[arc]] == label
                and self.residual[self.mate[arc] if label > 0 else arc] > 0
            ):
                return arc
        return NONE

    def _augment(self, bridge: Index) -> None:
        """Send what fits through an arc from the first forest to the second, and repair both."""
        tail, head = self.head[self.mate[bridge]], self.head[bridge]
        amount: Amount = self._bottleneck(
            head, -1, self._bottleneck(tail, 1, self.residual[bridge])
        )
        self.residual[bridge] -= amount
        self.residual[self.mate[bridge]] += amount
        self._send(tail, 1, amount)
        self._adopt_orphans(self.forward)
        self._send(head, -1, amount)
        self._adopt_orphans(self.backward)
        self.augmentations += 1
        if self.observer is not None and not self._is_spent():
            self._report_augmentation(bridge, amount)

    def _bottleneck(self, vertex: Index, sign: Index, amount: Amount) -> Amount:
        """Return how much of `amount` fits between a vertex and its root, and at that root."""
        while (arc := self.up[vertex]) != NONE:
            amount = min(amount, self.residual[self.mate[arc] if sign > 0 else arc])
            vertex = self.head[arc]
        at_root: Amount = self.excess[vertex] if sign > 0 else -self.excess[vertex]
        return min(amount, at_root)

    def _send(self, vertex: Index, sign: Index, amount: Amount) -> None:
        """Push along the path to the root. Of its orphans, the shallowest comes first."""
        while (arc := self.up[vertex]) != NONE:
            along = self.mate[arc] if sign > 0 else arc
            self.residual[along] -= amount
            self.residual[self.mate[along]] += amount
            self.pushes += 1
            if self.residual[along] == 0:
                self.orphans.prepend(vertex)
            vertex = self.head[arc]
        if sign > 0:
            self.excess[vertex] -= amount
        else:
            self.excess[vertex] += amount
        if self.excess[vertex] == 0:
            self.orphans.prepend(vertex)

    def _adopt_orphans(self, half: Half) -> None:
        while self.orphans.size > 0 and not self._is_spent():
            vertex = self.orphans.take()
            self.adoptions += 1
            arc = start = self.up[vertex]
            if start != NONE:
                arc = self._first_parent(vertex, self.label[vertex] - half.sign, start)
            if arc == NONE:
                self._sink_deeper(vertex, half)
            else:
                self.up[vertex] = arc
                self.arc_scans += arc - start

    def _sink_deeper(self, vertex: Index, half: Half) -> None:
        sign = half.sign
        own = sign * self.label[vertex]
        nearest: Index = MAX_INDEX
        best: Index = NONE
        for arc in range(self.first[vertex], self.first[vertex + 1]):
            other = self.head[arc]
            depth = sign * self.label[other]
            if depth <= 0:
                continue
            if depth == own + 1 and self.up[other] == self.mate[arc]:
                self.orphans.append(other)
            if depth < nearest and self.residual[self.mate[arc] if sign > 0 else arc] > 0:
                nearest, best = depth, arc
        self.arc_scans += self.first[vertex + 1] - self.first[vertex]
        self.relabels += 1
        if nearest >= half.deepest:
            self.label[vertex] = 0
            self.up[vertex] = NONE
            return
        self.label[vertex] = sign * (nearest + 1)
        self.up[vertex] = best
        if nearest + 1 == half.deepest:
            half.frontier.append(vertex)

    @with_gil
    def _report_pass(self, sign: Index) -> None:
        assert self.observer is not None
        self.observer("pass", {"sign": sign}, self.snapshot)

    @with_gil
    def _report_augmentation(self, bridge: Index, amount: Amount) -> None:
        assert self.observer is not None
        self.observer("augmentation", {"arc": bridge, "amount": amount}, self.snapshot)

    @python
    def snapshot(self) -> Snapshot:
        return self.graph.snapshot() | {
            "label": index_array(self.label),
            "up": index_array(self.up),
            "deepest": {1: self.forward.deepest, -1: self.backward.deepest},
            "frontier": {
                1: self.forward.frontier.snapshot(),
                -1: self.backward.frontier.snapshot(),
            },
            "orphans": self.orphans.snapshot(),
            "stats": self.stats(),
        }

    @python
    def stats(self) -> dict[str, int]:
        return {
            "passes": self.passes,
            "augmentations": self.augmentations,
            "pushes": self.pushes,
            "adoptions": self.adoptions,
            "relabels": self.relabels,
            "arc_scans": self.arc_scans,
        }


@python
def start_ibfs(task: MaxFlowTask) -> RunOnPseudoflow:
    graph = ExcessGraph(task)
    return RunOnPseudoflow(task, graph, Ibfs(graph, task.observer, task.budget))
