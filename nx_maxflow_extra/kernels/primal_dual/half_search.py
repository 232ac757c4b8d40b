"""One side of a bidirectional Dijkstra search."""

from typing import Final, final

from ..scalars import NONE, Amount, Amounts, Count, Index, Indices, amounts, indices, unset_indices
from .heap import VertexHeap

UNLABELLED: Final = -2


@final
class HalfSearch:
    """`arc` is NONE at a root. A `distance` has a meaning only where it is not UNLABELLED."""

    heap: VertexHeap
    distance: Amounts
    arc: Indices
    labelled: Indices
    count: Index
    steps: Count

    def __init__(self, vertex_count: Index) -> None:
        self.heap = VertexHeap(vertex_count)
        self.distance = amounts(vertex_count, 0)
        self.arc = indices(vertex_count, UNLABELLED)
        self.labelled = unset_indices(vertex_count)
        self.count = self.steps = 0

    def add_root(self, vertex: Index) -> None:
        self.label(vertex, NONE, 0)

    def label(self, vertex: Index, arc: Index, distance: Amount) -> None:
        if self.arc[vertex] == UNLABELLED:
            self.labelled[self.count] = vertex
            self.count += 1
        self.arc[vertex] = arc
        self.distance[vertex] = distance
        self.heap.offer(vertex, distance)

    def empty(self) -> None:
        for place in range(self.count):
            self.arc[self.labelled[place]] = UNLABELLED
            self.heap.place[self.labelled[place]] = 0
        self.heap.size = self.count = self.steps = 0
