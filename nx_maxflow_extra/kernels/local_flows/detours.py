"""For each of many edges, the flow that can go round it in the residual network of a flow."""

from typing import final

from ..scalars import (
    Amount,
    Amounts,
    Flags,
    Index,
    Indices,
    NumPyArray,
    amount_array,
    amounts,
    amounts_from,
    flags,
    indices,
    indices_from,
    python,
    released_gil,
)
from .arcs import Arcs
from .engine import LocalFlows


@final
class Detours:
    """Each edge's arc has its capacity less its flow, and the mate has that flow."""

    arcs: Arcs
    flows: LocalFlows
    arc_of_edge: Indices
    was_filled: Flags  # If a detour fills a mate, some maximum flow does without its edge.

    def __init__(
        self,
        count: Index,
        tails: NumPyArray,
        heads: NumPyArray,
        capacities: NumPyArray,
        flows: NumPyArray,
    ) -> None:
        self.arcs = Arcs(count, tails, heads, capacities, False)
        self.flows = LocalFlows(self.arcs, None)
        self.arc_of_edge = indices(len(tails), 0)
        self.was_filled = flags(2 * len(tails), False)
        edge_tails: Indices = indices_from(tails)
        edge_heads: Indices = indices_from(heads)
        edge_flows: Amounts = amounts_from(flows)
        filled: Indices = indices(count, 0)  # A vertex has its arcs in the order of the edges.
        for edge in range(self.arcs.edge_count):
            tail, head = edge_tails[edge], edge_heads[edge]
            arc: Index = self.arcs.first[tail] + filled[tail]
            filled[tail] += 1
            filled[head] += 1
            self.arc_of_edge[edge] = arc
            self.arcs.residual[arc] -= edge_flows[edge]
            self.arcs.residual[self.arcs.mate[arc]] = edge_flows[edge]

    @python
    def losses(self, edges: NumPyArray) -> NumPyArray:
        """Return the part of each edge's flow that finds no other way from its tail to its head."""
        count: Index = len(edges)
        asked: Indices = indices_from(edges)
        lost: Amounts = amounts(count, 0)
        with released_gil():
            for place in range(count):
                arc = self.arc_of_edge[asked[place]]
                mate = self.arcs.mate[arc]
                if self.was_filled[mate]:
                    continue
                own: Amount = self.arcs.residual[arc]
                flow: Amount = self.arcs.residual[mate]
                self.arcs.residual[arc] = 0
                sent: Amount = self.flows.push(self.arcs.head[mate], self.arcs.head[arc], flow)
                self._note_filled()
                self.flows.undo()
                self.arcs.residual[arc] = own
                lost[place] = flow - sent
        return amount_array(lost)

    def _note_filled(self) -> None:
        for entry in range(self.arcs.log_length):
            arc = self.arcs.log[entry]
            if self.arcs.residual[arc] == 0:
                self.was_filled[arc] = True
            if self.arcs.residual[self.arcs.mate[arc]] == 0:
                self.was_filled[self.arcs.mate[arc]] = True
