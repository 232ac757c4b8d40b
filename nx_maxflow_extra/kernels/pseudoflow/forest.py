"""A pseudoflow and its normalized forest, on compact lists of arcs or on a residual graph.

The edges out of the source and into the sink are full, and are kept only as the `excess`
of their other ends; a negative excess is a deficit. Only roots have either.

Every other edge is in a tree, or is empty or full and so is residual one way alone. A tree
edge is kept at its child, and is always residual downwards. Any other is one arc, in the
list of the vertex that can use it: ``first[v] .. end[v] - 1``. Such an arc has all of its
edge's capacity left, so it needs no amount and no mate. A list has room, up to
``first[v + 1]``, for all of its vertex's edges.

A *paired* forest works in place on the arcs and mates that another engine has left. Its lists
never change, an edge is either arc of a pair, and `capacities` are the residual ones. Those of a
tree edge are right only in their sum, until it is written back.
"""

from typing import Any, final

import numpy as np

from ..cycles import lower_to_flow
from ..graph import ResidualGraph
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
    indices_from,
    python,
    released_gil,
    unset_indices,
)
from ..tasks import Network


@final
class Forest:
    vertex_count: Index
    edge_count: Index
    source: Index
    sink: Index
    tails: Indices
    heads: Indices
    capacities: Amounts
    into_sink: Amount  # The capacity of all the edges into the sink.

    first: Indices
    end: Indices
    current: Indices  # No arc before this one leads to a lower label.
    arc_head: Indices
    arc_edge: Indices
    is_paired: Flag
    is_turned: Flag  # Whether readers have every edge the other way round.
    mate: Indices
    graph: Any  # Whose arcs they are, if it is paired. Only observers need it.

    excess: Amounts
    parent: Indices
    parent_edge: Indices
    residual_up: Amounts  # The residual capacity towards the parent.
    first_child: Indices  # Children form a ring, in order of label.
    next: Indices
    previous: Indices

    def __init__(
        self,
        vertex_count: Index,
        tails: NumPyArray,
        heads: NumPyArray,
        capacities: NumPyArray,
        source: Index,
        sink: Index,
        is_paired: Flag = False,
    ) -> None:
        self.vertex_count = vertex_count
        self.edge_count = len(tails)
        self.source = source
        self.sink = sink
        self.tails = indices_from(tails)
        self.heads = indices_from(heads)
        self.capacities = amounts_from(capacities)
        # An allocator keeps one large block for the next solve. It would give many small
        # ones back to the system, and threads would then queue for page faults.
        per_vertex: Count = vertex_count + 1
        per_edge: Count = 2 * self.edge_count
        row_count: Count = 6 if is_paired else 8
        block = np.empty(row_count * per_vertex + 2 * per_edge, np.int32)
        rows = block[: row_count * per_vertex].reshape(row_count, per_vertex)
        self.current = indices_from(rows[0])
        self.parent = indices_from(rows[1])
        self.parent_edge = indices_from(rows[2])
        self.first_child = indices_from(rows[3])
        self.next = indices_from(rows[4])
        self.previous = indices_from(rows[5])
        if not is_paired:
            self.first = indices_from(rows[6])
            self.end = indices_from(rows[7])
        rows = block[row_count * per_vertex :].reshape(2, per_edge)
        self.arc_head = indices_from(rows[0])
        self.arc_edge = indices_from(rows[1])
        self.is_paired, self.is_turned = is_paired, False

    def pair(self, first: Indices, head: Indices, mate: Indices, residual: Amounts) -> None:
        """Give a paired forest the arcs of a residual graph. A list ends where the next begins."""
        self.first = first
        self.end = first
        self.arc_head = head
        self.mate = mate
        self.capacities = residual
        self.edge_count = first[self.vertex_count]
        for vertex in range(self.vertex_count):
            self.current[vertex] = first[vertex]

    def lay_out(self) -> None:
        """Start with every vertex a tree of its own."""
        self.residual_up = amounts(self.vertex_count, 0)
        for vertex in range(self.vertex_count):
            self.parent[vertex] = self.first_child[vertex] = NONE
        if not self.is_paired:
            self._list_arcs()

    def _list_arcs(self) -> None:
        """Every inner edge is empty."""
        count = self.vertex_count
        self.excess = amounts(count, 0)
        for vertex in range(count):
            self.first[vertex] = 0
        self._count_edges()
        room: Index = 0
        for vertex in range(count):
            degree = self.first[vertex]
            self.first[vertex] = self.end[vertex] = self.current[vertex] = room
            room += degree
        self.first[count] = room
        source, sink = self.source, self.sink
        work: Count = 0
        for edge in range(self.edge_count):
            work = checkpoint(work + 1)
            tail, head = self.tails[edge], self.heads[edge]
            if tail in (source, sink) or head in (source, sink):
                continue
            if self.capacities[edge] > 0:
                arc = self.end[tail]
                self.end[tail] = arc + 1
                self.arc_head[arc] = head
                self.arc_edge[arc] = edge

    def _count_edges(self) -> None:
        """Put each vertex's number of inner edges in `first`, and fill the outer edges."""
        source, sink = self.source, self.sink
        self.into_sink = 0
        work: Count = 0
        for edge in range(self.edge_count):
            work = checkpoint(work + 1)
            tail, head = self.tails[edge], self.heads[edge]
            if head == sink:
                self.into_sink += self.capacities[edge]
                self.excess[tail] -= self.capacities[edge]
            elif tail == source:
                self.excess[head] += self.capacities[edge]
            else:
                self.first[tail] += 1
                self.first[head] += 1
        self.excess[source] = 0

    def capacity(self, edge: Index) -> Amount:
        """Return the sum of an edge's residual capacities, one way and the other."""
        if self.is_paired:
            return self.capacities[edge] + self.capacities[self.mate[edge]]
        return self.capacities[edge]

    def take_arc(self, tail: Index, arc: Index) -> Index:
        """Take an arc for a tree, and return its edge, whose entry in `capacities` is the arc's."""
        if self.is_paired:
            return arc
        edge, last = self.arc_edge[arc], self.end[tail] - 1
        self.end[tail] = last
        self.arc_head[arc] = self.arc_head[last]
        self.arc_edge[arc] = self.arc_edge[last]
        return edge

    def give_back(self, child: Index, parent: Index) -> None:
        """Make an arc of a tree edge that is now residual only from `parent` to `child`."""
        if self.is_paired:
            self._write_back(child, 0)
            return
        arc = self.end[parent]
        self.end[parent] = arc + 1
        self.arc_head[arc] = child
        self.arc_edge[arc] = self.parent_edge[child]

    def write_back(self) -> None:
        """Leave the pseudoflow in the residual graph, if there is one."""
        if self.is_paired:
            for vertex in range(self.vertex_count):
                if self.parent[vertex] != NONE:
                    self._write_back(vertex, self.residual_up[vertex])

    def _write_back(self, child: Index, residual_up: Amount) -> None:
        edge = self.parent_edge[child]
        up: Index = self.mate[edge] if self.arc_head[edge] == child else edge
        self.capacities[self.mate[up]] += self.capacities[up] - residual_up
        self.capacities[up] = residual_up

    def first_in(self, vertex: Index) -> Index:
        """After `list_arcs_in`, the arcs into a vertex are among those from this to `end_in`."""
        return self.first[vertex] if self.is_paired else self.end[vertex]

    def end_in(self, vertex: Index) -> Index:
        return self.first[vertex + 1] if self.is_paired else self.current[vertex]

    def leads_in(self, arc: Index) -> Flag:
        return not self.is_paired or self.capacities[self.mate[arc]] > 0

    def list_arcs_in(self, least: Amount, passed_over: Flags) -> None:
        """Write the tails of the arcs into each v at ``end[v] .. current[v] - 1``.

        Arcs narrower than `least`, and those from vertices that are `passed_over`, are left
        out. The room is there, because an edge is in the list of one of its ends at most.
        """
        if self.is_paired:
            return
        for vertex in range(self.vertex_count):
            self.current[vertex] = self.end[vertex]
        every: Flag = least == 1
        work: Count = 0
        for vertex in range(self.vertex_count):
            if passed_over[vertex]:
                continue
            start, end = self.first[vertex], self.end[vertex]
            work = checkpoint(work + 1 + end - start)
            for arc in range(start, end):
                if every or self.capacities[self.arc_edge[arc]] >= least:
                    head = self.arc_head[arc]
                    place = self.current[head]
                    self.current[head] = place + 1
                    self.arc_head[place] = vertex

    @python
    def turn(self) -> None:
        """Be read from now on as a pseudoflow on the reverses of these edges."""
        self.is_turned = not self.is_turned

    @python
    def side(self, of_sink: Flag, least: Amount) -> NumPyArray:
        of_sink = of_sink != self.is_turned
        marked: Flags = flags(self.vertex_count, False)
        with released_gil():
            self._mark_side(of_sink, least, marked)
        marked[self.sink if of_sink else self.source] = True
        return flag_array(marked)

    def _mark_side(self, of_sink: Flag, least: Amount, marked: Flags) -> None:
        queue: Indices = unset_indices(self.vertex_count + 1)
        done: Index = 0
        found: Index = 0
        most: Amount = -least
        for vertex in range(self.vertex_count):
            if self.excess[vertex] <= most if of_sink else self.excess[vertex] >= least:
                marked[vertex] = True
                queue[found] = vertex
                found += 1
        if of_sink and found > 0:
            self.list_arcs_in(least, marked)
        every: Flag = of_sink or least == 1
        work: Count = 0
        while done < found:
            vertex = queue[done]
            done += 1
            start = self.end[vertex] if of_sink else self.first[vertex]
            end = self.current[vertex] if of_sink else self.end[vertex]
            work = checkpoint(work + 4 + end - start)
            for arc in range(start, end):
                other = self.arc_head[arc]
                if every or (not marked[other] and self.capacities[self.arc_edge[arc]] >= least):
                    # A branch here would often be mispredicted.
                    queue[found] = other
                    found += not marked[other]
                    marked[other] = True
            other = self.parent[vertex]
            if other != NONE and not marked[other] and self._is_open(vertex, not of_sink, least):
                marked[other] = True
                queue[found] = other
                found += 1
            other = self.first_child[vertex]
            while other != NONE:
                if not marked[other] and self._is_open(other, of_sink, least):
                    marked[other] = True
                    queue[found] = other
                    found += 1
                other = NONE if self.next[other] == self.first_child[vertex] else self.next[other]

    def _is_open(self, child: Index, upwards: Flag, least: Amount) -> Flag:
        """Say whether a child's tree edge has a residual capacity of `least` one way."""
        if upwards:
            return self.residual_up[child] >= least
        return (
            least == 1
            or self.capacities[self.parent_edge[child]] - self.residual_up[child] >= least
        )

    @python
    def flows(self) -> NumPyArray:
        flows: Amounts = amounts(self.edge_count, 0)
        with released_gil():
            self.write_flows(flows)
        return amount_array(flows)

    @python
    def flow_graph(self, network: Network) -> ResidualGraph:
        graph: ResidualGraph = ResidualGraph(*network)
        flows: Amounts = amounts(self.edge_count, 0)
        with released_gil():
            self.write_flows(flows)
            lower_to_flow(graph, flows, self.source, self.sink)  # Either may come first.
        return graph

    def write_flows(self, flows: Amounts) -> None:
        """Write the pseudoflow on each edge to `flows`, which comes filled with zeros."""
        for edge in range(self.edge_count):
            if self.tails[edge] == self.source or self.heads[edge] == self.sink:
                flows[edge] = self.capacities[edge]
        work: Count = 0
        for vertex in range(self.vertex_count):
            work = checkpoint(work + 1 + self.end[vertex] - self.first[vertex])
            for arc in range(self.first[vertex], self.end[vertex]):
                edge = self.arc_edge[arc]
                is_full: Index = self.tails[edge] != vertex  # A branch would be mispredicted.
                flows[edge] = self.capacities[edge] * is_full
            if self.parent[vertex] != NONE:
                edge = self.parent_edge[vertex]
                flows[edge] = self.residual_up[vertex]
                if self.tails[edge] == vertex:
                    flows[edge] = self.capacities[edge] - self.residual_up[vertex]

    @python
    def snapshot(self) -> Snapshot:
        """Describe the pseudoflow and the trees to an observer."""
        parents = index_array(self.parent)[: self.vertex_count]
        edges = index_array(self.parent_edge)[: self.vertex_count]
        if self.is_paired:
            self.write_back()
            arc_of_edge = self.graph.snapshot()["arc_of_edge"]
            inner, edge_of = np.flatnonzero(arc_of_edge != NONE), np.zeros(self.edge_count, int)
            edge_of[index_array(self.mate)[arc_of_edge[inner]]] = inner
            edge_of[arc_of_edge[inner]] = inner
            edges[parents != NONE] = edge_of[edges[parents != NONE]]
        edges[parents == NONE] = NONE
        return {
            "flow": (self.graph.flows() if self.is_paired else self.flows()).tolist(),
            "excess": amount_array(self.excess).tolist(),
            "parent": parents.tolist(),
            "parent_edge": edges.tolist(),
        }

    @python
    def arrays(self) -> Snapshot:
        count = self.vertex_count
        self.write_back()
        return (self.graph.snapshot() if self.is_paired else {}) | {
            "first": index_array(self.first),
            "end": index_array(self.end)[1:] if self.is_paired else index_array(self.end)[:count],
            "current": index_array(self.current)[:count],
            "arc_head": index_array(self.arc_head),
            "arc_edge": index_array(self.arc_edge),
            "excess": amount_array(self.excess),
            "parent": index_array(self.parent)[:count],
            "parent_edge": index_array(self.parent_edge)[:count],
            "spare": amount_array(self.residual_up),
            "first_child": index_array(self.first_child)[:count],
            "next": index_array(self.next)[:count],
            "previous": index_array(self.previous)[:count],
        }
