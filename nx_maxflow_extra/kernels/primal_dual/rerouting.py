"""Reoptimizes a flow that was cheapest until a few of its numbers changed.

This is successive shortest paths, made for little work. One pass fills or empties the edges
whose reduced costs ask for it, and links the edges into lists; nothing is sorted or moved. Each
path is then found by Dijkstra's search from both ends, the one that has cost less going next.
When their radii add up to the path's length, the potentials rise on one side and fall on the
other. That makes the path's reduced costs zero, and none negative.

What the pass took off an edge first looks for another way between that edge's own two ends.
Edge e has the arcs 2e, along it, and 2e + 1, against it.
"""

from typing import Final, final

from ..cost_tasks import MinCostRun, MinCostTask, Outcome, narrowed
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
    Observer,
    Snapshot,
    amount_array,
    amounts,
    amounts_from,
    checkpoint,
    flags,
    index_array,
    indices,
    indices_from,
    python,
    released_gil,
    unset_indices,
    with_gil,
)
from .half_search import UNLABELLED, HalfSearch

# With more vertices out of balance, the engine does not try: others share their searches.
MOST_UNBALANCED: Final = 256
# What it costs to settle a vertex, and to follow a list to its next arc, in arcs of an array.
SETTLE_COST: Final = 16
LINK_COST: Final = 2


@final
class Reoptimizer:
    observer: Observer | None
    vertex_count: Index
    edge_count: Index
    tails: Indices
    heads: Indices
    capacities: Amounts
    costs: Amounts
    flow: Amounts
    excess: Amounts
    potential: Amounts
    ceiling: Amount
    # The lists of the arcs out of each vertex, and into it. An arc against an edge joins them
    # when the edge is first used, at the place ``edge_count + edge``.
    first_out: Indices
    first_in: Indices
    next_out: Indices
    next_in: Indices
    was_used: Flags

    moved: Indices  # The arcs that the first pass saturated.
    moved_count: Index
    unbalanced: Indices
    unbalanced_count: Index
    ahead: HalfSearch
    behind: HalfSearch
    length: Amount  # Of the best path yet, which passes `meeting`.
    meeting: Index
    outgrown: Flag
    stuck: Flag
    work: Count
    scanned: Count
    searches: Count

    def __init__(self, task: MinCostTask) -> None:
        assert task.flows is not None
        assert task.potentials is not None
        self.observer = task.observer
        self.vertex_count, self.edge_count = len(task.demands), len(task.tails)
        self.tails = indices_from(task.tails)
        self.heads = indices_from(task.heads)
        self.capacities = amounts_from(task.capacities)
        self.costs = amounts_from(task.costs)
        self.flow = amounts_from(task.flows)
        self.potential = amounts_from(task.potentials.copy())
        self.ceiling = task.ceiling
        self.ahead, self.behind = HalfSearch(self.vertex_count), HalfSearch(self.vertex_count)
        self.outgrown = self.stuck = False
        self.work = self.scanned = self.searches = self.moved_count = self.unbalanced_count = 0
        demands: Amounts = amounts_from(task.demands)
        with released_gil():
            self._link_and_settle()
            self._list_unbalanced(demands)
        if self.observer is not None:
            self.observer("ready", {}, self.snapshot)

    def _link_and_settle(self) -> None:
        self.excess = amounts(self.vertex_count, 0)
        self.first_out = indices(self.vertex_count, NONE)
        self.first_in = indices(self.vertex_count, NONE)
        self.next_out = unset_indices(2 * self.edge_count)
        self.next_in = unset_indices(2 * self.edge_count)
        self.was_used = flags(self.edge_count, False)
        self.moved = unset_indices(MOST_UNBALANCED)
        work: Count = 0
        for edge in range(self.edge_count - 1, -1, -1):
            work = checkpoint(work + 1)
            tail, head = self.tails[edge], self.heads[edge]
            self._link(edge, tail, head)
            reduced: Amount = self.costs[edge] - self.potential[tail] + self.potential[head]
            flow: Amount = self.flow[edge]
            if flow == 0 and reduced >= 0:
                continue
            if reduced < 0:
                flow = self.capacities[edge]
            elif reduced > 0:
                flow = 0
            if flow != self.flow[edge] and self.moved_count < MOST_UNBALANCED:
                self.moved[self.moved_count] = 2 * edge + (reduced > 0)
                self.moved_count += 1
            self.flow[edge] = 0
            self._send(2 * edge, flow)

    def _link(self, place: Index, tail: Index, head: Index) -> None:
        self.next_out[place] = self.first_out[tail]
        self.first_out[tail] = place
        self.next_in[place] = self.first_in[head]
        self.first_in[head] = place

    def _list_unbalanced(self, demands: Amounts) -> None:
        self.unbalanced = unset_indices(self.vertex_count)
        for vertex in range(self.vertex_count):
            self.excess[vertex] -= demands[vertex]
            if self.excess[vertex] != 0:
                self.unbalanced[self.unbalanced_count] = vertex
                self.unbalanced_count += 1

    def _tail(self, arc: Index) -> Index:
        return self.heads[arc >> 1] if arc & 1 else self.tails[arc >> 1]

    def _residual(self, arc: Index) -> Amount:
        edge = arc >> 1
        return self.flow[edge] if arc & 1 else self.capacities[edge] - self.flow[edge]

    def _send(self, arc: Index, amount: Amount) -> None:
        edge = arc >> 1
        if arc & 1:
            self.flow[edge] -= amount
        else:
            self.flow[edge] += amount
        self.excess[self._tail(arc)] -= amount
        self.excess[self._tail(arc ^ 1)] += amount
        if not self.was_used[edge]:
            self.was_used[edge] = True
            self._link(self.edge_count + edge, self.heads[edge], self.tails[edge])

    @python
    def solve(self, budget: Count) -> Outcome:
        if self.unbalanced_count <= MOST_UNBALANCED:
            with released_gil():
                self._reoptimize(budget)
                self._deliver(budget)
        if self.outgrown:
            return Outcome.OUTGROWN
        if self.stuck:
            return Outcome.INFEASIBLE
        return Outcome.PAUSED if self.unsent() else Outcome.OPTIMAL

    def _reoptimize(self, budget: Count) -> None:
        while self.moved_count > 0 and self.scanned < budget and not self.outgrown:
            arc = self.moved[self.moved_count - 1]
            start, end = self._tail(arc ^ 1), self._tail(arc)
            if self.excess[start] > 0 and self.excess[end] < 0:
                self.behind.add_root(end)
                if self._send_from(start):
                    continue
            self.moved_count -= 1

    def _deliver(self, budget: Count) -> None:
        """Send each excess that is left to the nearest deficits."""
        for place in range(self.unbalanced_count):
            while self.excess[self.unbalanced[place]] > 0:
                if self.scanned >= budget or self.outgrown or self.stuck:
                    return
                for other in range(self.unbalanced_count):
                    if self.excess[self.unbalanced[other]] < 0:
                        self.behind.add_root(self.unbalanced[other])
                self.scanned += self.unbalanced_count
                self.stuck = not self._send_from(self.unbalanced[place])

    def _send_from(self, start: Index) -> Flag:
        """Use a cheapest path to the roots of `behind`, and say if there was any."""
        self.ahead.add_root(start)
        self.meeting = NONE
        self.length = 7 * self.ceiling
        while self.ahead.heap.size > 0 and self.behind.heap.size > 0:
            if self.ahead.heap.key[1] + self.behind.heap.key[1] >= self.length:
                break
            if self.ahead.steps <= self.behind.steps:
                self._grow(self.ahead, self.behind, False)
            else:
                self._grow(self.behind, self.ahead, True)
        if self.meeting != NONE:
            radius: Amount = self.length
            if self.ahead.heap.size > 0:
                radius = min(radius, self.ahead.heap.key[1])
            self._shift(self.ahead, radius, False)
            self._shift(self.behind, self.length - radius, True)
            self._augment(start)
        self.scanned += self.ahead.steps + self.behind.steps
        self.searches += 1
        self.ahead.empty()
        self.behind.empty()
        if self.observer is not None and not self.outgrown:
            self._report_search()
        return self.meeting != NONE

    def _grow(self, search: HalfSearch, facing: HalfSearch, backward: Flag) -> None:
        """Settle the nearest vertex of one side."""
        radius: Amount = search.heap.key[1]
        vertex = search.heap.pop()
        own: Amount = self.potential[vertex]
        steps: Count = SETTLE_COST
        place = self.first_in[vertex] if backward else self.first_out[vertex]
        while place != NONE:
            against: Flag = place >= self.edge_count
            edge: Index = place - self.edge_count if against else place
            other = self.heads[edge] if against == backward else self.tails[edge]
            cost: Amount = -self.costs[edge] if against else self.costs[edge]
            rise: Amount = self.potential[other] - own
            reach: Amount = radius + cost - rise if backward else radius + cost + rise
            if (
                reach < self.length
                and (search.arc[other] == UNLABELLED or reach < search.distance[other])
                and self._residual(2 * edge + against) > 0
            ):
                search.label(other, 2 * edge + against, reach)
                if facing.arc[other] != UNLABELLED and reach + facing.distance[other] < self.length:
                    self.length = reach + facing.distance[other]
                    self.meeting = other
            place = self.next_in[place] if backward else self.next_out[place]
            steps += LINK_COST
        search.steps += steps
        self.work = checkpoint(self.work + steps)

    def _shift(self, search: HalfSearch, radius: Amount, backward: Flag) -> None:
        for place in range(search.count):
            vertex = search.labelled[place]
            change: Amount = radius - search.distance[vertex]
            if change > 0:
                self.potential[vertex] += -change if backward else change
                if not -self.ceiling <= self.potential[vertex] <= self.ceiling:
                    self.outgrown = True

    def _augment(self, start: Index) -> None:
        amount: Amount = self.excess[start]
        vertex = self.meeting
        while (arc := self.ahead.arc[vertex]) != NONE:
            amount = min(amount, self._residual(arc))
            vertex = self._tail(arc)
        vertex = self.meeting
        while (arc := self.behind.arc[vertex]) != NONE:
            amount = min(amount, self._residual(arc))
            vertex = self._tail(arc ^ 1)
        amount = min(amount, -self.excess[vertex])
        vertex = self.meeting
        while (arc := self.ahead.arc[vertex]) != NONE:
            self._send(arc, amount)
            vertex = self._tail(arc)
        vertex = self.meeting
        while (arc := self.behind.arc[vertex]) != NONE:
            self._send(arc, amount)
            vertex = self._tail(arc ^ 1)

    @with_gil
    def _report_search(self) -> None:
        assert self.observer is not None
        self.observer("search", {"found": self.meeting != NONE}, self.snapshot)

    @python
    def steps(self) -> int:
        return self.scanned

    @python
    def unsent(self) -> int:
        total: Amount = 0
        for place in range(self.unbalanced_count):
            if self.excess[self.unbalanced[place]] > 0:
                total += self.excess[self.unbalanced[place]]
        return total

    @python
    def flows(self) -> NumPyArray:
        return narrowed(amount_array(self.flow))

    @python
    def potentials(self) -> NumPyArray:
        return amount_array(self.potential)

    @python
    def cycle(self) -> list[int]:
        return []

    @python
    def stats(self) -> dict[str, int]:
        return {"searches": self.searches, "search_steps": self.scanned}

    @python
    def snapshot(self) -> Snapshot:
        return {
            "flows": amount_array(self.flow),
            "excess": amount_array(self.excess),
            "potentials": amount_array(self.potential),
            "labelled": (index_array(self.ahead.arc) != UNLABELLED)
            | (index_array(self.behind.arc) != UNLABELLED),
        }


@python
def start_rerouting(task: MinCostTask) -> MinCostRun:
    return Reoptimizer(task)
