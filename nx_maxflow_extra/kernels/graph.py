"""The residual graph that the maximum-flow kernels work on.

Each directed edge becomes two arcs: itself, and a mate that runs against it. The arcs
that leave vertex v are ``first[v] .. first[v + 1] - 1``. Only residual capacities are
stored: an edge's flow is the residual capacity of its arc's mate.
"""

from typing import final

from .scalars import (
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
    python,
    released_gil,
    unset_indices,
)


@final
class ResidualGraph:
    """A network, at first with no flow. Its edges must not be loops."""

    vertex_count: Index
    edge_count: Index
    first: Indices
    head: Indices
    mate: Indices
    residual: Amounts
    arc_of_edge: Indices

    def __init__(
        self, vertex_count: Index, tails: NumPyArray, heads: NumPyArray, capacities: NumPyArray
    ) -> None:
        self.vertex_count = vertex_count
        self.edge_count = len(tails)
        edge_tails: Indices = indices_from(tails)
        edge_heads: Indices = indices_from(heads)
        edge_capacities: Amounts = amounts_from(capacities)
        with released_gil():
            self._build_arcs(edge_tails, edge_heads, edge_capacities)

    def _build_arcs(self, tails: Indices, heads: Indices, capacities: Amounts) -> None:
        self.first = indices(self.vertex_count + 1, 0)
        self.head = unset_indices(2 * self.edge_count)
        self.mate = unset_indices(2 * self.edge_count)
        self.residual = amounts(2 * self.edge_count, 0)
        self.arc_of_edge = unset_indices(self.edge_count)
        work: Count = 0
        for edge in range(self.edge_count):
            work = checkpoint(work + 1)
            self.first[tails[edge]] += 1
            self.first[heads[edge]] += 1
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
            self.arc_of_edge[edge] = arc

    def search(self, start: Index, least: Amount, reached_by: Indices) -> None:
        """Search from `start` over arcs with at least `least` residual capacity.

        `reached_by` comes filled with NONE, and gets the arc into each vertex found.
        """
        queue: Indices = indices(self.vertex_count, start)
        done, found = 0, 1
        work: Count = 0
        while done < found:
            vertex = queue[done]
            done += 1
            work = checkpoint(work + 1 + self.first[vertex + 1] - self.first[vertex])
            for arc in range(self.first[vertex], self.first[vertex + 1]):
                head = self.head[arc]
                if reached_by[head] == NONE and head != start and self.residual[arc] >= least:
                    reached_by[head] = arc
                    queue[found] = head
                    found += 1

    @python
    def wide_path(self, source: Index, sink: Index, least: Amount) -> list[int]:
        """Return a shortest path of residual capacity `least` or more, or an empty list."""
        reached_by: Indices = indices(self.vertex_count, NONE)
        with released_gil():
            self.search(source, least, reached_by)
        if reached_by[sink] == NONE:
            return []
        path = [sink]
        while sink != source:
            sink = self.head[self.mate[reached_by[sink]]]
            path.append(sink)
        return path[::-1]

    @python
    def wide_tree(
        self, root: Index, least: Amount, backwards: Flag
    ) -> tuple[NumPyArray, NumPyArray]:
        """List the other vertices that `root` reaches, or that reach it, over arcs of `least`.

        Also return the edge by which each was found, from a vertex that is earlier or the root.
        """
        edge_of: Indices = unset_indices(2 * self.edge_count)
        queue: Indices = indices(self.vertex_count, root)
        edges: Indices = indices(self.vertex_count, NONE)
        marked: Flags = flags(self.vertex_count, False)
        marked[root] = True
        done: Index = 0
        found: Index = 1
        work: Count = 0
        edge: Index
        arc: Index
        with released_gil():
            for edge in range(self.edge_count):
                edge_of[self.arc_of_edge[edge]] = edge
                edge_of[self.mate[self.arc_of_edge[edge]]] = edge
            while done < found:
                vertex = queue[done]
                done += 1
                work = checkpoint(work + 1 + self.first[vertex + 1] - self.first[vertex])
                for arc in range(self.first[vertex], self.first[vertex + 1]):
                    other = self.head[arc]
                    if (
                        not marked[other]
                        and self.residual[self.mate[arc] if backwards else arc] >= least
                    ):
                        marked[other] = True
                        queue[found], edges[found] = other, edge_of[arc]
                        found += 1
        return index_array(queue)[1:found], index_array(edges)[1:found]

    @python
    def residual_reach(self, start: Index, backwards: Flag) -> NumPyArray:
        """Mark the vertices that `start` reaches over residual arcs, or that reach it."""
        marked: Flags = flags(self.vertex_count, False)
        with released_gil():
            self._mark_reach(start, backwards, marked)
        return flag_array(marked)

    def _mark_reach(self, start: Index, backwards: Flag, marked: Flags) -> None:
        queue: Indices = indices(self.vertex_count, start)
        marked[start] = True
        done, found = 0, 1
        work: Count = 0
        while done < found:
            vertex = queue[done]
            done += 1
            work = checkpoint(work + 1 + self.first[vertex + 1] - self.first[vertex])
            for arc in range(self.first[vertex], self.first[vertex + 1]):
                other = self.head[arc]
                if not marked[other] and self.residual[self.mate[arc] if backwards else arc] > 0:
                    marked[other] = True
                    queue[found] = other
                    found += 1

    @python
    def flows(self) -> NumPyArray:
        """Return the flow on each edge."""
        flows: Amounts = amounts(self.edge_count, 0)
        for edge in range(self.edge_count):
            flows[edge] = self.residual[self.mate[self.arc_of_edge[edge]]]
        return amount_array(flows)

    @python
    def snapshot(self) -> Snapshot:
        """Describe the arcs to an observer."""
        return {
            "first": index_array(self.first).tolist(),
            "head": index_array(self.head).tolist(),
            "mate": index_array(self.mate).tolist(),
            "residual": amount_array(self.residual).tolist(),
            "arc_of_edge": index_array(self.arc_of_edge).tolist(),
        }
