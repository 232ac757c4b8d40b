"""A flow that need not meet the demands, with a potential for each vertex.

Edge e has the arcs 2e, along it, and 2e + 1, against it. An arc is *residual* if its residual
capacity is positive. Its *reduced cost* is cost - potential(tail) + potential(head). A vertex's
`excess` is what it has yet to send, and is negative at a deficit.

The arcs out of a vertex fill a stretch of *slots*, in three groups::

    first[v] .. only residual .. two_way[v] .. both .. stop[v] .. only its mate .. first[v + 1]

So a search in either direction reads just the arcs that it can use, and tests no arc's capacity.
"""

from typing import final

from ..cost_tasks import MinCostTask, Outcome, scattered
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
    amounts_from,
    checkpoint,
    index_array,
    indices,
    indices_from,
    python,
    released_gil,
    unset_indices,
)


@final
class PricedNetwork:
    """Costs and potentials are the task's times `scale`.

    At first, no residual arc has a negative reduced cost. Loops and edges with no
    capacity get no slots.
    """

    vertex_count: Index
    edge_count: Index
    first: Indices
    two_way: Indices
    stop: Indices
    # By slot.
    head: Indices
    cost: Amounts
    arc: Indices
    # By arc.
    slot: Indices
    residual: Amounts
    excess: Amounts
    potential: Amounts
    ceiling: Amount
    # The reasons to give up: a potential past the ceiling, or an excess with nowhere to go.
    outgrown: Flag
    stuck: Flag

    def __init__(self, task: MinCostTask, scale: Amount) -> None:
        self.vertex_count, self.edge_count = len(task.demands), len(task.tails)
        self.ceiling = task.ceiling
        self.outgrown = self.stuck = False
        self.residual = amounts(2 * self.edge_count, 0)
        self.excess = amounts(self.vertex_count, 0)
        self.potential = amounts(self.vertex_count, 0)
        given: Amounts = amounts_from(task.demands)
        for vertex in range(self.vertex_count):
            self.excess[vertex] = -given[vertex]
        if task.potentials is not None:
            given = amounts_from(task.potentials)
            for vertex in range(self.vertex_count):
                self.potential[vertex] = scale * given[vertex]
        if task.flows is not None:
            given = amounts_from(task.flows)
            for edge in range(self.edge_count):
                self.residual[2 * edge + 1] = given[edge]
        given = amounts_from(task.capacities)
        for edge in range(self.edge_count):
            self.residual[2 * edge] = given[edge] - self.residual[2 * edge + 1]
        tails: Indices = indices_from(task.tails)
        heads: Indices = indices_from(task.heads)
        given = amounts_from(task.costs)
        with released_gil():
            self._settle_edges(tails, heads, given, scale)
            self._build_arcs(tails, heads, given, scale)

    def _settle_edges(self, tails: Indices, heads: Indices, costs: Amounts, scale: Amount) -> None:
        """Fill or empty each edge as its reduced cost asks, and count the slots of each group."""
        self.first = indices(self.vertex_count + 1, 0)
        self.two_way = indices(self.vertex_count, 0)
        self.stop = indices(self.vertex_count, 0)
        work: Count = 0
        for edge in range(self.edge_count):
            work = checkpoint(work + 1)
            tail, head = tails[edge], heads[edge]
            flow: Amount = self.residual[2 * edge + 1]
            capacity: Amount = self.residual[2 * edge] + flow
            reduced: Amount = scale * costs[edge] - self.potential[tail] + self.potential[head]
            if reduced < 0:
                flow = capacity
            elif reduced > 0 or tail == head:
                flow = 0
            self.residual[2 * edge] = capacity - flow
            self.residual[2 * edge + 1] = flow
            if tail == head or capacity == 0:
                continue
            if flow == 0:
                self.two_way[tail] += 1
                self.first[head] += 1
                continue
            self.excess[tail] -= flow
            self.excess[head] += flow
            if flow == capacity:
                self.first[tail] += 1
                self.two_way[head] += 1
            else:
                self.stop[tail] += 1
                self.stop[head] += 1

    def _build_arcs(self, tails: Indices, heads: Indices, costs: Amounts, scale: Amount) -> None:
        free: Indices = unset_indices(3 * self.vertex_count)  # The next slot of each group.
        slots: Index = 0
        for vertex in range(self.vertex_count):
            two_way: Index = slots + self.two_way[vertex]
            stop: Index = two_way + self.stop[vertex]
            free[3 * vertex], free[3 * vertex + 1], free[3 * vertex + 2] = slots, two_way, stop
            end: Index = stop + self.first[vertex]
            self.first[vertex], self.two_way[vertex], self.stop[vertex] = slots, two_way, stop
            slots = end
        self.first[self.vertex_count] = slots
        self.head = unset_indices(slots)
        self.arc = unset_indices(slots)
        self.cost = amounts(slots, 0)
        self.slot = unset_indices(2 * self.edge_count)
        work: Count = 0
        for edge in range(self.edge_count):
            work = checkpoint(work + 2)
            tail, head = tails[edge], heads[edge]
            group: Index = self.residual[2 * edge + 1] > 0
            group += self.residual[2 * edge] == 0
            if tail == head or self.residual[2 * edge] + self.residual[2 * edge + 1] == 0:
                self.slot[2 * edge] = self.slot[2 * edge + 1] = NONE
                continue
            cost: Amount = scale * costs[edge]
            self._place(free[3 * tail + group], 2 * edge, head, cost)
            self._place(free[3 * head + 2 - group], 2 * edge + 1, tail, -cost)
            free[3 * tail + group] += 1
            free[3 * head + 2 - group] += 1

    def _place(self, slot: Index, arc: Index, head: Index, cost: Amount) -> None:
        self.slot[arc], self.arc[slot], self.head[slot] = slot, arc, head
        self.cost[slot] = cost

    def _move(self, arc: Index, slot: Index) -> None:
        """Swap an arc with the one in `slot`."""
        old = self.slot[arc]
        if old != slot:
            head = self.head[old]
            cost: Amount = self.cost[old]
            self._place(old, self.arc[slot], self.head[slot], self.cost[slot])
            self._place(slot, arc, head, cost)

    def push(self, arc: Index, tail: Index, head: Index, amount: Amount) -> None:
        """Send a positive amount. This may reorder the slots of both ends."""
        mate: Index = arc ^ 1
        if self.residual[mate] == 0:
            self.two_way[tail] -= 1
            self._move(arc, self.two_way[tail])
            self._move(mate, self.stop[head])
            self.stop[head] += 1
        self.residual[arc] -= amount
        self.residual[mate] += amount
        self.excess[tail] -= amount
        self.excess[head] += amount
        if self.residual[arc] == 0:
            self.stop[tail] -= 1
            self._move(arc, self.stop[tail])
            self._move(mate, self.two_way[head])
            self.two_way[head] += 1

    def can_go_on(self) -> Flag:
        return not (self.outgrown or self.stuck)

    def shift(self, vertex: Index, change: Amount) -> None:
        """Raise a potential, and note if that takes it past the ceiling."""
        potential: Amount = self.potential[vertex] + change
        self.potential[vertex] = potential
        if not -self.ceiling <= potential <= self.ceiling:
            self.outgrown = True

    @python
    def flows(self) -> NumPyArray:
        used: Index = 0
        for edge in range(self.edge_count):
            used += self.residual[2 * edge + 1] > 0
        edges: Indices = unset_indices(used)
        flows: Amounts = amounts(used, 0)
        used = 0
        for edge in range(self.edge_count):
            if self.residual[2 * edge + 1] > 0:
                edges[used] = edge
                flows[used] = self.residual[2 * edge + 1]
                used += 1
        return scattered(self.edge_count, index_array(edges), amount_array(flows))

    @python
    def unsent(self) -> int:
        total: Amount = 0
        for vertex in range(self.vertex_count):
            if self.excess[vertex] > 0:
                total += self.excess[vertex]
        return total

    @python
    def outcome(self, ended: Flag) -> Outcome:
        if self.outgrown:
            return Outcome.OUTGROWN
        if self.stuck:
            return Outcome.INFEASIBLE
        return Outcome.OPTIMAL if ended else Outcome.PAUSED

    @python
    def snapshot(self) -> Snapshot:
        return {
            "first": index_array(self.first),
            "two_way": index_array(self.two_way),
            "stop": index_array(self.stop),
            "head": index_array(self.head),
            "cost": amount_array(self.cost),
            "arc": index_array(self.arc),
            "slot": index_array(self.slot),
            "room": amount_array(self.residual),
            "excess": amount_array(self.excess),
            "potentials": amount_array(self.potential),
        }
