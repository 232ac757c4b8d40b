"""Reoptimizes a pseudoflow that was optimal until a few capacities changed.

One *pass* moves the excesses on the sink's side to its deficits. A second, *backward*, moves
the deficits on the source's side to its excesses. The *imbalance* of a vertex is what it has
to move. A pass takes the labels from the highest down, and sends the imbalance of each to vertices
of lower labels: directly if it can, and otherwise through a *search*.

A search grows a forest from the imbalanced vertices, lowest label first, so that it seldom
strays from the way down. What lies beyond a narrow arc waits longer. The forest is kept and
repaired after each augmentation, as in Boykov and Kolmogorov, "An Experimental Comparison of
Min-Cut/Max-Flow Algorithms for Energy Minimization in Vision" (2004). A forest that can grow no
more changes sides, and that is how the cut moves. Labels are measured again when searches have
cost more than that does.

The work is not polynomial in the network's size, so it has a budget.
"""

from typing import Final, final

from ..scalars import (
    MAX_INDEX,
    NONE,
    Amount,
    Amounts,
    Count,
    Flag,
    Index,
    Indices,
    Observer,
    Snapshot,
    checkpoint,
    index_array,
    python,
    released_gil,
    unset_indices,
    with_gil,
)
from .distances import NARROW
from .ibfs import Waiting
from .journal import FEED, GAIN, MOVE, TURN, Journal
from .levels import Levels
from .sides import Sides

# In place of an arc to a parent. The first two are in the forest, and the last two may join it.
ROOT: Final = -1
ORPHAN: Final = -2
OTHER_SIDE: Final = -3
DROPPED: Final = -4
UNREACHED: Final = -5
# What a visit to a vertex costs beyond its arcs.
VISIT_COST: Final = 4
# At this size, and each time that it doubles, a forest aims so many labels further down.
LARGE_FOREST: Final = 4000
FURTHER: Final = 8
# More imbalanced vertices are balanced soon, or else no sooner than a solve from nothing.
MANY: Final = 64


@final
class Mender:
    sides: Sides
    journal: Journal
    given: Count  # How many of the journal's steps came before this solve, if all did.
    observer: Observer | None
    budget: Count
    budget_if_many: Count
    first: Indices
    head: Indices
    mate: Indices
    residual: Amounts
    excess: Amounts
    label: Indices

    backward: Flag
    level: Index
    # Below `level`, the imbalanced vertices. From it on, those that the search has to scan.
    queue: Levels
    up: Indices  # That of this pass.
    forward_up: Indices
    backward_up: Indices
    reached: Indices  # Each vertex that has been in this search's forest.
    reached_count: Index
    total_excess: Amount  # The imbalance of the roots.
    orphans: Waiting
    rooted_at: Indices  # In the forest: the last augmentation after which it had a root.

    steps: Count
    answered: Count
    due: Count  # The steps at which the labels are next measured.
    cut_short: Flag  # Only after an augmentation: until the next, a search takes linear time.
    moved: Count
    searches: Count
    augmentations: Count
    pushes: Count
    global_relabels: Count

    def __init__(self, sides: Sides) -> None:
        count = sides.graph.vertex_count
        self.sides = sides
        self.journal = sides.journal
        self.observer = None
        self.first = sides.graph.first
        self.head = sides.graph.head
        self.mate = sides.graph.mate
        self.residual = sides.graph.residual
        self.excess = sides.graph.excess
        self.label = sides.label
        self.queue = Levels(count)
        self.forward_up = unset_indices(count)
        self.backward_up = unset_indices(count)
        self.reached = unset_indices(count)
        self.orphans = Waiting(count)
        self.rooted_at = unset_indices(count)
        vertex: Index
        with released_gil():
            for vertex in range(count):
                self._open(vertex)

    def _open(self, vertex: Index) -> None:
        """Let the searches of its own side reach a vertex."""
        shift: Index = (OTHER_SIDE - UNREACHED) * self.sides.with_source[vertex]
        self.forward_up[vertex] = UNREACHED + shift
        self.backward_up[vertex] = OTHER_SIDE - shift

    def _open_turned(self) -> None:
        for place in range(self.journal.length):
            if self.journal.kinds[place] >= TURN:
                self._open(self.journal.items[place])

    @python
    def solve(self, observer: Observer | None, budget: Count, if_many: Count) -> Amount:
        """Return the value, or NONE once the budget is spent.

        Where over `MANY` vertices have supply, the budget is at most `if_many`.
        Only the journal's steps may have changed the pseudoflow since this object was made.
        """
        self.observer = observer
        self.budget = min(budget, MAX_INDEX)  # So that `rooted_at` can hold any augmentation.
        self.budget_if_many = if_many
        self.given = self.journal.length if self.journal.is_whole else NONE
        self.up = self.forward_up
        self.backward = self.cut_short = False
        self.level = self.reached_count = 0
        self.total_excess = 0
        self.steps = self.answered = self.moved = self.searches = 0
        self.augmentations = self.pushes = self.global_relabels = 0
        self._open_turned()
        if observer is not None:
            observer("start", {}, self.snapshot)
        with released_gil():
            finished: Flag = self._pass(False) and self._pass(True)
        if finished and observer is not None:
            observer("optimal", {}, self.snapshot)
        self.observer = None
        return self.sides.value if finished else NONE

    @python
    def rewind(self) -> None:
        """Undo all the steps of the journal, which must be whole."""
        with released_gil():
            self.sides.undo()
            self._open_turned()
        self.journal.length = self.journal.replayed = 0

    def _pass(self, backward: Flag) -> Flag:
        """Leave no supply on one side, or return False once the budget is spent."""
        count = self.sides.graph.vertex_count
        self.backward = backward
        if backward:
            self.up = self.backward_up
        stretch: Count = self.first[count]
        stretch += VISIT_COST * count
        # Vertices that have changed sides have poor labels, which get only a short trial.
        allowed: Count = stretch >> 2 if 8 * self.moved > count else stretch
        stale: Flag = False
        while self._queue_supplies(stale):
            self.due = min(self.steps + allowed, self.budget)
            while self.level >= 0 and self.steps <= self.due:
                self._pass_down()
                if self.total_excess > 0:
                    self._search()
                self.level -= 1
            if self.steps <= self.due:
                break
            if self.steps > self.budget:
                return False
            self.queue.clear(0)
            allowed = stretch
            stale = True
        return True

    def _queue_supplies(self, stale: Flag) -> Flag:
        """Begin at the highest label that has an imbalance, if any does."""
        self.reached_count = 0
        if stale or self.given == NONE:
            for vertex in range(self.sides.graph.vertex_count):
                self._list_if_supplied(vertex)
        else:
            for step in range(self.journal.replayed, self.given):
                kind, item = self.journal.kinds[step], self.journal.items[step]
                if kind == FEED:
                    self._list_if_supplied(item)
                elif kind == MOVE:
                    self._list_if_supplied(self.head[item])
                    self._list_if_supplied(self.head[self.mate[item]])
        if self.reached_count > MANY and not stale:
            self.budget = min(self.budget, self.budget_if_many)
        if self.reached_count > 0 and stale:
            self.steps += self.sides.measure(self.backward)
            self.global_relabels += 1
        self.level = NONE
        for place in range(self.reached_count):
            vertex = self.reached[place]
            self.up[vertex] = UNREACHED
            self.queue.put(vertex, self.label[vertex])
            self.level = max(self.level, self.label[vertex])
        return self.reached_count > 0

    def _list_if_supplied(self, vertex: Index) -> None:
        is_ours: Index = self.up[vertex] == UNREACHED
        if is_ours & (self._imbalance(vertex) > 0):
            self._join(vertex, ROOT)

    def _imbalance(self, vertex: Index) -> Amount:
        return -self.excess[vertex] if self.backward else self.excess[vertex]

    def _residual(self, arc: Index) -> Amount:
        return self.residual[self.mate[arc] if self.backward else arc]

    def _residual_against(self, arc: Index) -> Amount:
        return self.residual[arc if self.backward else self.mate[arc]]

    def _move(self, arc: Index, tail: Index, amount: Amount) -> None:
        """Move an imbalance along an arc."""
        flow: Amount = -amount if self.backward else amount
        self.residual[arc] -= flow
        self.residual[self.mate[arc]] += flow
        self.excess[tail] -= flow
        self.excess[self.head[arc]] += flow
        self.journal.note(MOVE, arc, flow)
        self.pushes += 1

    def _count(self, steps: Count) -> None:
        self.steps += steps
        self.answered = self.steps - checkpoint(self.steps - self.answered)

    def _pass_down(self) -> None:
        """Push from the vertices of this level to lower neighbours. The rest become roots."""
        self.reached_count = 0
        self.total_excess = 0
        while (vertex := self.queue.take(self.level)) != NONE:
            self._count(VISIT_COST + self.first[vertex + 1] - self.first[vertex])
            for arc in range(self.first[vertex], self.first[vertex + 1]):
                other = self.head[arc]
                if self.label[other] < self.level and self.up[other] == UNREACHED:
                    amount: Amount = min(self._imbalance(vertex), self._residual(arc))
                    if amount > 0:
                        self._move(arc, vertex, amount)
                        self._queue_if_supplied(other)
                        if self.excess[vertex] == 0:
                            break
            if self._imbalance(vertex) > 0:
                self.total_excess += self._imbalance(vertex)
                self._join(vertex, ROOT)

    def _queue_if_supplied(self, vertex: Index) -> None:
        if self._imbalance(vertex) > 0:
            self.queue.put(vertex, self.label[vertex])
            self.sides.graph.expect(vertex)

    def _join(self, vertex: Index, up: Index) -> None:
        if self.up[vertex] == UNREACHED:
            self.reached[self.reached_count] = vertex
            self.reached_count += 1
            self.rooted_at[vertex] = NONE
            self.sides.graph.expect(vertex)
        self.up[vertex] = up

    def _search(self) -> None:
        self.searches += 1
        self.queue.lowest = self.queue.highest = self.level
        for place in range(self.reached_count):
            self.queue.put(self.reached[place], self.level)
        stuck: Flag = False
        self.cut_short = False
        large: Count = LARGE_FOREST
        while self.total_excess > 0 and not self.cut_short and not stuck:
            if self.reached_count > large:
                large *= 2
                self._aim_below(max(0, self.level - FURTHER))
            self.queue.lowest = max(self.queue.lowest, self.level)
            vertex = self.queue.take(self.queue.lowest)
            if vertex != NONE:
                self._scan(vertex)
            else:
                self.queue.lowest += 1
                self.steps += 1
                stuck = self.queue.lowest > self.queue.highest
        self.queue.clear(self.level)
        if self.observer is not None:
            self._report_search(stuck)
        if stuck:
            self.sides.take_step(GAIN, NONE, -self.total_excess)
        for place in range(self.reached_count):
            vertex = self.reached[place]
            if stuck and self.up[vertex] != DROPPED:
                self._change_side(vertex)
            else:
                self.up[vertex] = UNREACHED

    def _aim_below(self, level: Index) -> None:
        """Ask more of a large forest, which would else be grown again for the next level."""
        for label in range(level, self.level):
            start = self.reached_count
            while (vertex := self.queue.take(label)) != NONE:
                self.total_excess += self._imbalance(vertex)
                self._join(vertex, ROOT)
            for place in range(start, self.reached_count):
                self.queue.put(self.reached[place], label)
        self.level = level

    def _change_side(self, vertex: Index) -> None:
        """Its depth in the forest is about its distance from what the other pass looks for."""
        label: Index = 0
        if self.up[vertex] != ROOT:
            label = self.label[self.head[self.up[vertex]]] + 1
        label = min(label, self.sides.graph.vertex_count)
        self.sides.take_step(TURN + (label ^ self.label[vertex]), vertex, 0)
        self._open(vertex)
        self.moved += 1

    def _scan(self, vertex: Index) -> None:
        if self.up[vertex] == DROPPED:
            return
        arc, end = self.first[vertex], self.first[vertex + 1]
        self._count(VISIT_COST + end - arc)
        while arc < end:
            other = self.head[arc]
            residual: Amount = self._residual(arc)
            is_shut: Index = self.up[other] > DROPPED
            is_shut |= residual == 0
            if is_shut:  # Two branches would be mispredicted more often than one.
                arc += 1
            elif self.label[other] >= self.level and self._imbalance(other) >= 0:
                self._join(other, self.mate[arc])
                turn = self.label[other]
                if 3 * residual < min(self.total_excess, 2 * self.sides.ordinary):
                    turn = min(turn + NARROW, self.sides.graph.vertex_count)
                self.queue.put(other, turn)
                arc += 1
            else:
                self._augment(vertex, arc)
                if self.total_excess == 0 or self.cut_short or self.up[vertex] == DROPPED:
                    return

    def _augment(self, leaf: Index, bridge: Index) -> None:
        """Send what fits from a root, over an arc that leaves the forest."""
        target = self.head[bridge]
        amount: Amount = self._residual(bridge)
        if self.label[target] >= self.level:
            amount = min(amount, -self._imbalance(target))
        vertex = leaf
        while (arc := self.up[vertex]) != ROOT:
            amount = min(amount, self._residual_against(arc))
            vertex = self.head[arc]
        amount = min(amount, self._imbalance(vertex))
        before: Count = self.pushes
        self._move(bridge, leaf, amount)
        self._queue_if_supplied(target)
        vertex = leaf
        while (arc := self.up[vertex]) != ROOT:
            self._move(self.mate[arc], self.head[arc], amount)
            if self._residual_against(arc) == 0:
                self._orphan(vertex)
            vertex = self.head[arc]
        if self.excess[vertex] == 0:
            self._orphan(vertex)
        self.total_excess -= amount
        self.augmentations += 1
        self._count(2 * (self.pushes - before))
        while self.orphans.size > 0:
            vertex = self.orphans.take()
            if self.total_excess > 0 and self.steps <= self.due:
                self._adopt(vertex)
        self.cut_short = self.steps > self.due

    def _orphan(self, vertex: Index) -> None:
        self.up[vertex] = ORPHAN
        self.orphans.append(vertex)

    def _adopt(self, orphan: Index) -> None:
        """Find a new parent, or leave the forest and orphan the children."""
        start, end = self.first[orphan], self.first[orphan + 1]
        self._count(VISIT_COST + end - start)
        for arc in range(start, end):
            other = self.head[arc]
            feeds: Index = self._residual_against(arc) > 0
            if feeds & (self.up[other] >= ROOT) and self._is_rooted(other):
                self.up[orphan] = arc
                return
        self.up[orphan] = DROPPED
        for arc in range(start, end):
            other = self.head[arc]
            feeds = self._residual_against(arc) > 0
            if feeds & (self.up[other] >= ORPHAN):
                self.queue.put(other, self.label[other])
            if self.up[other] == self.mate[arc]:
                self._orphan(other)

    def _is_rooted(self, start: Index) -> Flag:
        vertex = start
        while self.up[vertex] > ROOT and self.rooted_at[vertex] != self.augmentations:
            vertex = self.head[self.up[vertex]]
            self.steps += 1
        if self.up[vertex] < ROOT:
            return False
        while start != vertex:
            self.rooted_at[start] = self.augmentations
            start = self.head[self.up[start]]
        return True

    @with_gil
    def _report_search(self, stuck: Flag) -> None:
        assert self.observer is not None
        details = {"stuck": stuck, "cut_short": self.cut_short}
        self.observer("search", details, self.snapshot)

    @python
    def snapshot(self) -> Snapshot:
        return self.sides.graph.snapshot() | {
            "with_source": index_array(self.sides.with_source),
            "label": index_array(self.label),
            "up": index_array(self.up),
            "backward": self.backward,
            "level": self.level,
            "unsent": self.total_excess,
            "waiting": self.queue.snapshot(),
        }

    @python
    def stats(self) -> dict[str, int]:
        return {
            "searches": self.searches,
            "augmentations": self.augmentations,
            "pushes": self.pushes,
            "arc_scans": self.steps,
            "global_relabels": self.global_relabels,
        }
