"""The edges, and the searches over them: for a first tree, and for an eligible edge.

An edge outside the tree is empty or full, so it has one residual arc, and is stored as
that arc: a full edge is turned round, and its cost negated. It is then eligible just when
its reduced cost is negative. A tree edge, whichever way it is stored, never is.
"""

from typing import final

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
    amounts,
    amounts_from,
    checkpoint,
    flags,
    indices,
    indices_from,
    released_gil,
)
from .tree import SpanningTree


@final
class Arcs:
    count: Index
    edge: Indices
    tail: Indices
    head: Indices
    cost: Amounts
    turned: Flags
    capacity: Amounts
    block_size: Index
    cursor: Index
    priced: Count

    def __init__(
        self,
        tails: NumPyArray,
        heads: NumPyArray,
        capacities: NumPyArray,
        costs: NumPyArray,
        block_size: Index,
        stride: Index,
    ) -> None:
        self.count = len(tails)
        self.block_size = block_size
        self.cursor = self.priced = 0
        edge_tails: Indices = indices_from(tails)
        edge_heads: Indices = indices_from(heads)
        edge_capacities: Amounts = amounts_from(capacities)
        edge_costs: Amounts = amounts_from(costs)
        with released_gil():
            self._lay_out(edge_tails, edge_heads, edge_capacities, edge_costs, stride)

    def _lay_out(
        self, tails: Indices, heads: Indices, capacities: Amounts, costs: Amounts, stride: Index
    ) -> None:
        """Take edges `stride` apart, so that a block samples the whole network."""
        self.edge = indices(self.count, 0)
        self.tail = indices(self.count, 0)
        self.head = indices(self.count, 0)
        self.cost = amounts(self.count, 0)
        self.capacity = amounts(self.count, 0)
        self.turned = flags(self.count, False)
        edge: Count = 0
        start: Index = 0
        work: Count = 0
        for arc in range(self.count):
            self.edge[arc], self.tail[arc], self.head[arc] = edge, tails[edge], heads[edge]
            self.cost[arc] = costs[edge]
            self.capacity[arc] = capacities[edge]
            edge += stride
            if edge >= self.count:
                work = checkpoint(work + self.count // stride)
                start += 1
                edge = start

    def turn(self, arc: Index) -> None:
        tail, head = self.tail[arc], self.head[arc]
        self.tail[arc], self.head[arc] = head, tail
        self.cost[arc] = -self.cost[arc]
        self.turned[arc] = not self.turned[arc]

    def find_eligible(self, tree: SpanningTree) -> Index:
        """Return the arc of least reduced cost in the next block that has an eligible one."""
        least: Amount = 0
        best: Index = NONE
        unseen = self.count
        while unseen > 0 and best == NONE:
            start = self.cursor
            stop = start + min(self.block_size, self.count - start)
            for arc in range(start, stop):
                reduced_cost: Amount = (
                    self.cost[arc] - tree.potential[self.tail[arc]] + tree.potential[self.head[arc]]
                )
                if reduced_cost < least:
                    least = reduced_cost
                    best = arc
            self.cursor = stop if stop < self.count else 0
            self.priced += stop - start
            unseen -= stop - start
        return best


@final
class PathSearch:
    """Dijkstra's search, backwards, which hangs vertices from the tree by cheap paths.

    Negative costs only make the paths less than cheapest: any tree will do for a start.
    """

    arcs: Arcs
    tree: SpanningTree
    first_into: Indices
    next_into: Indices
    best_arc: Indices
    # A binary heap of vertices by potential, counted from 1, and the place of each in it.
    heap: Indices
    place: Indices
    heap_size: Index

    def __init__(self, arcs: Arcs, tree: SpanningTree) -> None:
        self.arcs = arcs
        self.tree = tree
        self.first_into = indices(tree.root, NONE)
        self.next_into = indices(arcs.count, NONE)
        self.best_arc = indices(tree.root, NONE)
        self.heap = indices(tree.root + 1, NONE)
        self.place = indices(tree.root, NONE)
        self.heap_size = 0

    def grow_towards(self, demands: Amounts) -> None:
        """Add each vertex outside the tree that has a path to one with a positive demand."""
        for arc in range(self.arcs.count):
            if self.tree.parent[self.arcs.tail[arc]] == NONE and self.arcs.capacity[arc] > 0:
                self.next_into[arc] = self.first_into[self.arcs.head[arc]]
                self.first_into[self.arcs.head[arc]] = arc
        work: Count = 0
        for vertex in range(self.tree.root):
            if demands[vertex] > 0:
                work = checkpoint(work + self._scan(vertex))
        while self.heap_size > 0:
            vertex = self._pop()
            arc = self.best_arc[vertex]
            self.tree.add_leaf(vertex, self.arcs.head[arc], arc, self.arcs.capacity[arc], 0)
            work = checkpoint(work + 64 + self._scan(vertex))

    def _scan(self, head: Index) -> Count:
        steps: Count = 0
        arc = self.first_into[head]
        while arc != NONE:
            tail = self.arcs.tail[arc]
            potential: Amount = self.tree.potential[head] + self.arcs.cost[arc]
            if self.tree.parent[tail] == NONE:
                if self.place[tail] == NONE:
                    self.heap_size += 1
                    self.place[tail] = self.heap_size
                if self.best_arc[tail] == NONE or potential < self.tree.potential[tail]:
                    self.best_arc[tail] = arc
                    self.tree.potential[tail] = potential
                    self._sift_up(tail, self.place[tail])
            arc = self.next_into[arc]
            steps += 4
        return steps

    def _pop(self) -> Index:
        nearest, moved = self.heap[1], self.heap[self.heap_size]
        self.heap_size -= 1
        hole: Index = 1
        while 2 * hole <= self.heap_size:
            child: Index = 2 * hole
            if child < self.heap_size:
                child += self._is_nearer(self.heap[child + 1], self.heap[child])
            self._put(self.heap[child], hole)
            hole = child
        self._sift_up(moved, hole)
        return nearest

    def _sift_up(self, vertex: Index, hole: Index) -> None:
        while hole > 1 and self._is_nearer(vertex, self.heap[hole >> 1]):
            self._put(self.heap[hole >> 1], hole)
            hole >>= 1
        self._put(vertex, hole)

    def _is_nearer(self, vertex: Index, other: Index) -> Flag:
        return self.tree.potential[vertex] < self.tree.potential[other]

    def _put(self, vertex: Index, place: Index) -> None:
        self.heap[place], self.place[vertex] = vertex, place
