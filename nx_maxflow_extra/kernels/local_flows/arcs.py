"""A residual graph that is built once, and put back at the cost of the arcs that moved.

Each edge is an arc and a mate that runs against it. If the graph is `symmetric`, both have
the edge's capacity. The arcs that leave v are ``first[v] .. first[v + 1] - 1``.
"""

from typing import final

from ..scalars import (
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
    amounts_from,
    checkpoint,
    flag_array,
    flags,
    index_array,
    indices,
    indices_from,
    python,
    released_gil,
    unset_indices,
)


@final
class Arcs:
    vertex_count: Index
    edge_count: Index
    symmetric: Flag
    first: Indices
    head: Indices
    mate: Indices
    residual: Amounts
    leaving: Amounts  # The capacity out of each vertex.
    entering: Amounts
    # An arc of each edge that has carried flow, and its residual capacity before.
    log: Indices
    log_residual: Amounts
    log_length: Index
    logged: Flags

    def __init__(
        self,
        vertex_count: Index,
        tails: NumPyArray,
        heads: NumPyArray,
        capacities: NumPyArray,
        symmetric: Flag,
    ) -> None:
        self.vertex_count = vertex_count
        self.edge_count = len(tails)
        self.symmetric = symmetric
        edge_tails: Indices = indices_from(tails)
        edge_heads: Indices = indices_from(heads)
        edge_capacities: Amounts = amounts_from(capacities)
        with released_gil():
            self._allocate()
            self._build_arcs(edge_tails, edge_heads, edge_capacities)

    def _allocate(self) -> None:
        self.first = indices(self.vertex_count + 1, 0)
        self.head = unset_indices(2 * self.edge_count)
        self.mate = unset_indices(2 * self.edge_count)
        self.residual = amounts(2 * self.edge_count, 0)
        self.leaving = amounts(self.vertex_count, 0)
        if self.symmetric:
            self.entering = self.leaving
        else:
            self.entering = amounts(self.vertex_count, 0)
        self.log = unset_indices(self.edge_count)
        self.log_residual = amounts(self.edge_count, 0)
        self.log_length = 0
        self.logged = flags(2 * self.edge_count, False)

    def _build_arcs(self, tails: Indices, heads: Indices, capacities: Amounts) -> None:
        work: Count = 0
        for edge in range(self.edge_count):
            work = checkpoint(work + 1)
            self.first[tails[edge]] += 1
            self.first[heads[edge]] += 1
            self.leaving[tails[edge]] += capacities[edge]
            self.entering[heads[edge]] += capacities[edge]
        for vertex in range(self.vertex_count):
            self.first[vertex + 1] += self.first[vertex]
        # Each first[v] is now the end of v's arcs, and falls to their start as they fill.
        for edge in range(self.edge_count - 1, -1, -1):
            work = checkpoint(work + 1)
            tail, head = tails[edge], heads[edge]
            self.first[tail] -= 1
            self.first[head] -= 1
            arc, mate = self.first[tail], self.first[head]
            self.head[arc], self.head[mate] = head, tail
            self.mate[arc], self.mate[mate] = mate, arc
            self.residual[arc] = capacities[edge]
            if self.symmetric:
                self.residual[mate] = capacities[edge]

    def move(self, arc: Index, amount: Amount) -> None:
        """Send `amount` along `arc`."""
        mate = self.mate[arc]
        lesser = min(arc, mate)
        if not self.logged[lesser]:
            self.logged[lesser] = True
            self.log[self.log_length] = lesser
            self.log_residual[self.log_length] = self.residual[lesser]
            self.log_length += 1
        self.residual[arc] -= amount
        self.residual[mate] += amount

    def undo(self) -> None:
        """Take all flow away."""
        for entry in range(self.log_length):
            arc = self.log[entry]
            self.residual[self.mate[arc]] += self.residual[arc] - self.log_residual[entry]
            self.residual[arc] = self.log_residual[entry]
            self.logged[arc] = False
        self.log_length = 0

    @python
    def capacities_out(self) -> NumPyArray:
        return amount_array(self.leaving)

    @python
    def carried(self) -> list[tuple[int, int, int]]:
        """Return the tail, the head and the flow of each arc that has any."""
        found = []
        for entry in range(self.log_length):
            arc = self.log[entry]
            flow: Amount = self.log_residual[entry] - self.residual[arc]
            if flow < 0:
                arc, flow = self.mate[arc], -flow
            if flow > 0:
                found.append((self.head[self.mate[arc]], self.head[arc], flow))
        return found

    @python
    def snapshot(self) -> Snapshot:
        return {
            "first": index_array(self.first),
            "head": index_array(self.head),
            "mate": index_array(self.mate),
            "residual": amount_array(self.residual),
            "leaving": amount_array(self.leaving),
            "entering": amount_array(self.entering),
            "log": index_array(self.log)[: self.log_length],
            "log_spare": amount_array(self.log_residual)[: self.log_length],
            "logged": flag_array(self.logged),
        }
