"""A pseudoflow on a residual graph that has no terminals.

The edges out of the source and into the sink are full, and are kept only as the `excess`
of their other ends; a negative excess is a deficit. Every other edge is an arc and its
mate, and two opposite edges share one such pair where that is cheap to find. The arcs that
leave vertex v are ``first[v] .. first[v + 1] - 1``.

When no excess can reach a deficit, the two lie across a minimum cut.
"""

from typing import Final, final

import numpy as np

from ..cycles import lower_to_flow
from ..graph import ResidualGraph
from ..pseudoflow.forest import Forest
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
    prefetch,
    prefetch_amount,
    python,
    released_gil,
    unset_amounts,
    unset_indices,
)
from ..tasks import MaxFlowTask, Network

# How many edges out of its head an edge looks at, to find its opposite.
PROBES: Final = 6


@final
class ExcessGraph:
    vertex_count: Index
    edge_count: Index
    source: Index
    sink: Index
    tails: Indices
    heads: Indices
    capacities: Amounts
    into_sink: Amount  # The capacity of all the edges into the sink.

    first: Indices
    head: Indices
    mate: Indices
    residual: Amounts
    arc_of_edge: Indices  # NONE for an edge at a terminal.
    excess: Amounts

    def __init__(self, task: MaxFlowTask, forest: Forest | None = None) -> None:
        """Take the pseudoflow of a `forest` on the same edges, or else the task's flows, if any."""
        self.vertex_count = task.vertex_count
        self.edge_count = len(task.tails)
        self.source = task.source
        self.sink = task.sink
        self.tails = indices_from(task.tails)
        self.heads = indices_from(task.heads)
        self.capacities = amounts_from(task.capacities)
        flows: Amounts = amounts(0, 0) if task.flows is None else amounts_from(task.flows)
        if forest is not None:  # By way of NumPy, wide amounts would each become an object.
            flows = amounts(self.edge_count, 0)
            held: Forest = forest
            with released_gil():
                held.write_flows(flows)
        has_flows: Flag = forest is not None or task.flows is not None
        with released_gil():
            self._pair_edges()
            self._place_arcs(has_flows, flows)

    def _pair_edges(self) -> None:
        """Fill the outer edges, and put each vertex's number of arcs in `first`.

        An edge whose opposite is the earlier edge e gets ``-2 - e`` in `arc_of_edge`. For
        the other inner edges it links a list of those that have the same tail.
        """
        self.first = indices(self.vertex_count + 1, 0)
        self.excess = amounts(self.vertex_count, 0)
        self.arc_of_edge = unset_indices(self.edge_count)
        unpaired: Indices = indices(self.vertex_count, NONE)
        source, sink = self.source, self.sink
        into_sink: Amount = 0
        work: Count = 0
        for edge in range(self.edge_count):
            work = checkpoint(work + 1)
            tail, head = self.tails[edge], self.heads[edge]
            if head == sink:
                into_sink += self.capacities[edge]
                self.excess[tail] -= self.capacities[edge]
            elif tail == source:
                self.excess[head] += self.capacities[edge]
            elif tail != sink and head != source:
                before: Index = NONE
                other = unpaired[head]
                probes: Index = PROBES
                while other != NONE and self.heads[other] != tail and probes > 0:
                    before = other
                    other = self.arc_of_edge[other]
                    probes -= 1
                if other == NONE or probes == 0:
                    self.arc_of_edge[edge] = unpaired[tail]
                    unpaired[tail] = edge
                    self.first[tail] += 1
                    self.first[head] += 1
                    continue
                if before == NONE:
                    unpaired[head] = self.arc_of_edge[other]
                else:
                    self.arc_of_edge[before] = self.arc_of_edge[other]
                self.arc_of_edge[edge] = -2 - other
        self.into_sink = into_sink
        self.excess[source] = 0

    def _place_arcs(self, has_flows: Flag, flows: Amounts) -> None:
        """Go back through the edges. `first[v]` falls from the end of v's arcs as they fill."""
        for vertex in range(self.vertex_count):
            self.first[vertex + 1] += self.first[vertex]
        total = self.first[self.vertex_count]
        self.head = unset_indices(total)
        self.mate = unset_indices(total)
        self.residual = unset_amounts(total)
        placed: Flags = flags(self.edge_count, False)
        source, sink = self.source, self.sink
        work: Count = 0
        for edge in range(self.edge_count - 1, -1, -1):
            if placed[edge]:
                continue
            work = checkpoint(work + 1)
            tail, head = self.tails[edge], self.heads[edge]
            if tail in (source, sink) or head in (source, sink):
                self.arc_of_edge[edge] = NONE
                continue
            arc, mate = self.first[tail] - 1, self.first[head] - 1
            self.first[tail], self.first[head] = arc, mate
            self.head[arc], self.head[mate] = head, tail
            self.mate[arc], self.mate[mate] = mate, arc
            forward: Amount = self.capacities[edge]
            backward: Amount = 0
            opposite = -2 - self.arc_of_edge[edge]
            self.arc_of_edge[edge] = arc
            if opposite >= 0:
                backward = self.capacities[opposite]
                self.arc_of_edge[opposite] = mate
                placed[opposite] = True
            if has_flows:
                flow: Amount = flows[edge] - flows[opposite] if opposite >= 0 else flows[edge]
                forward -= flow
                backward += flow
                self.excess[tail] -= flow
                self.excess[head] += flow
            self.residual[arc] = forward
            self.residual[mate] = backward

    @python
    def forest(self) -> Forest:
        """Return a forest that works on this pseudoflow, in place."""
        none = np.zeros(0, np.int32)
        forest: Forest = Forest(self.vertex_count, none, none, none, self.source, self.sink, True)
        forest.pair(self.first, self.head, self.mate, self.residual)
        forest.graph, forest.excess, forest.into_sink = self, self.excess, self.into_sink
        return forest

    @python
    def surplus(self) -> Amount:
        """Return the excesses less the deficits, which no flow changes."""
        total: Amount = 0
        vertex: Index
        for vertex in range(self.vertex_count):
            total += self.excess[vertex]
        return total

    @python
    def count_ends(self) -> tuple[int, int, int]:
        """Count the vertices with an excess and with a deficit. Last comes what the sink takes."""
        excesses: Index = 0
        deficits: Index = 0
        vertex: Index
        for vertex in range(self.vertex_count):
            excesses += self.excess[vertex] > 0
            deficits += self.excess[vertex] < 0
        return excesses, deficits, self.into_sink

    @python
    def turn(self) -> None:
        """Become the same pseudoflow on the reverses of the edges, with the terminals swapped."""
        self.into_sink += self.surplus()
        self.source, self.sink = self.sink, self.source
        with released_gil():
            self._turn_arcs()

    def _turn_arcs(self) -> None:
        tails: Indices = self.tails
        self.tails = self.heads
        self.heads = tails
        shared: Indices = self.arc_of_edge
        self.arc_of_edge = indices(self.edge_count, NONE)
        for edge in range(self.edge_count):
            if shared[edge] != NONE:
                self.arc_of_edge[edge] = self.mate[shared[edge]]
        work: Count = 0
        for vertex in range(self.vertex_count):
            self.excess[vertex] = -self.excess[vertex]
            work = checkpoint(work + 1 + self.first[vertex + 1] - self.first[vertex])
            for arc in range(self.first[vertex], self.first[vertex + 1]):
                if arc < self.mate[arc]:
                    residual: Amount = self.residual[arc]
                    self.residual[arc] = self.residual[self.mate[arc]]
                    self.residual[self.mate[arc]] = residual

    def expect(self, vertex: Index) -> None:
        """Hint that a vertex's arcs are scanned soon."""
        prefetch(self.head, self.first[vertex])
        prefetch(self.mate, self.first[vertex])
        prefetch_amount(self.residual, self.first[vertex])

    def total_deficit(self) -> Amount:
        total: Amount = 0
        for vertex in range(self.vertex_count):
            total -= min(self.excess[vertex], 0)
        return total

    @python
    def flows(self) -> NumPyArray:
        """Return the pseudoflow on each edge. Of two edges that share arcs, one is empty."""
        flows: Amounts = amounts(self.edge_count, 0)
        with released_gil():
            self._write_flows(flows)
        return amount_array(flows)

    @python
    def flow_graph(self, network: Network) -> ResidualGraph:
        graph: ResidualGraph = ResidualGraph(*network)
        flows: Amounts = amounts(self.edge_count, 0)
        with released_gil():
            self._write_flows(flows)
            lower_to_flow(graph, flows, self.source, self.sink)
        return graph

    def _write_flows(self, flows: Amounts) -> None:
        work: Count = 0
        for edge in range(self.edge_count):
            work = checkpoint(work + 1)
            arc = self.arc_of_edge[edge]
            if arc != NONE:
                flow: Amount = self.capacities[edge] - self.residual[arc]
                flows[edge] = max(flow, 0)
            elif self.tails[edge] == self.source or self.heads[edge] == self.sink:
                flows[edge] = self.capacities[edge]

    @python
    def side(self, of_sink: Flag, least: Amount) -> NumPyArray:
        marked: Flags = flags(self.vertex_count, False)
        with released_gil():
            self._mark_side(of_sink, least, marked)
        marked[self.sink if of_sink else self.source] = True
        return flag_array(marked)

    def _mark_side(self, of_sink: Flag, least: Amount, marked: Flags) -> None:
        """Search from the rim of the seeds. Vertices on the other side's are not looked at."""
        most: Amount = -least
        for vertex in range(self.vertex_count):
            seed: Flag = self.excess[vertex] <= most if of_sink else self.excess[vertex] >= least
            marked[vertex] = seed
        stack: Indices = unset_indices(self.vertex_count)
        work: Count = 0
        for start in range(self.vertex_count):
            if self.excess[start] >= least or self.excess[start] <= most or marked[start]:
                continue
            work = checkpoint(work + 1 + self.first[start + 1] - self.first[start])
            for arc in range(self.first[start], self.first[start + 1]):
                if (
                    marked[self.head[arc]]
                    and self.residual[arc if of_sink else self.mate[arc]] >= least
                ):
                    break
            else:
                continue
            marked[start] = True
            stack[0] = start
            size: Index = 1
            while size > 0:
                size -= 1
                vertex = stack[size]
                work = checkpoint(work + 1 + self.first[vertex + 1] - self.first[vertex])
                for arc in range(self.first[vertex], self.first[vertex + 1]):
                    other = self.head[arc]
                    if (
                        not marked[other]
                        and self.residual[self.mate[arc] if of_sink else arc] >= least
                    ):
                        marked[other] = True
                        stack[size] = other
                        size += 1

    @python
    def snapshot(self) -> Snapshot:
        """Describe the arcs and the pseudoflow to an observer, in NumPy arrays."""
        return {
            "first": index_array(self.first),
            "head": index_array(self.head),
            "mate": index_array(self.mate),
            "residual": amount_array(self.residual),
            "arc_of_edge": index_array(self.arc_of_edge),
            "excess": amount_array(self.excess),
        }
