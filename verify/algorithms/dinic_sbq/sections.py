"""A phase of Dinic's algorithm on plain lists, to hold the sequential binomial queues to.

By the frame rule, a section's layers fix every node of its queue. A node is known here by
its *span*: its first layer, and the number of layers below it.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...shared.arcs import Array, OnArcs

type Span = tuple[int, int]
FAR = 2**31 - 1  # The distance of a vertex outside the layered network.


@dataclass(slots=True, eq=False)
class Section:
    """The tails of a path's arcs from layer `start` on, and what each arc has to spare."""

    start: int
    vertices: list[int]
    residuals: list[int]

    @property
    def end(self) -> int:
        return self.start + len(self.vertices)

    def node(self, low: int, size: int) -> int:
        """Vertex v owns the leaf 2v, and the node 2v + 1 whose left half ends with it."""
        return 2 * self.vertices[low - self.start + (size - 1) // 2] + (size > 1)

    def least(self, low: int, size: int) -> int:
        return min(self.residuals[low - self.start : low - self.start + size])

    def has(self, low: int, size: int) -> bool:
        return self.start <= low <= self.start + len(self.vertices) - size

    def peaks(self) -> tuple[Span, ...]:
        return _largest_subtrees(self.start, self.end)


@lru_cache(maxsize=4096)
def _largest_subtrees(start: int, end: int) -> tuple[Span, ...]:
    spans = []
    while start < end:
        size = 1 << (end - start).bit_length() - 1
        while start % size:
            size //= 2
        spans.append((start, size))
        start += size
    return tuple(spans)


def span_of(node: int, layer: int) -> Span:
    """Return where a node would lie, given the layer of its owner."""
    half = (layer + 1) & -(layer + 1)
    return (layer + 1 - half, 2 * half) if node & 1 else (layer, 1)


class Search:
    """The depth-first search of one phase.

    Attributes
    ----------
    residual, distance, current, feeder : array
        What the kernel's arrays should hold.
    touched, joint, released
        Of the last operation: the sections that it changed, the layer at which it extended
        the path, if it did, and the vertices that it took out of sections.
    scans, steps : int
        The arcs and the nodes of queues that the operations so far had reason to visit.
    """

    def __init__(self, arcs: OnArcs, residual: Array, distance: Array) -> None:
        self._source, self._sink = arcs.source, arcs.sink
        self._first, self._head = arcs.first.tolist(), arcs.head.tolist()
        self._mate = arcs.mate
        self.residual, self.distance = residual, distance
        self.current = arcs.first[:-1].astype(np.int32)
        self.feeder = np.where(residual[arcs.mate] > 0, arcs.head, arcs.sink).astype(np.int32)
        self.length = int(distance[arcs.source])
        self.layer: list[int] = (self.length - distance).tolist()
        self.path = Section(0, [], [])
        self.section_of: dict[int, Section] = {}
        self.touched: list[Section] = []
        self.joint: int | None = None
        self.released: list[int] = []
        self.sent = self.scans = self.steps = 0
        self._end = self._source
        self._upper_part: Section | None = None

    def step(self) -> tuple[str, int | None]:
        """Take the next operation. Return its name, and its vertex or the amount pushed."""
        vertex, path = self._end, self.path
        self.touched, self.joint, self.released = [path], None, []
        self.steps += 3 * self.length.bit_length() + 1
        if self._upper_part is not None:
            self._extend(self._upper_part)
            self._upper_part = None
            return "paste", vertex
        if vertex == self._sink:
            return "augment", self._augment()
        if vertex in self.section_of:
            lower_part = self.section_of[vertex]
            self._upper_part = self._split(lower_part, self.layer[vertex])
            self.touched = [lower_part, self._upper_part]
            return "cut", vertex
        if (arc := self._usable_arc(vertex)) is not None:
            self.current[vertex] = arc
            self._extend(Section(path.end, [vertex], [int(self.residual[arc])]))
            return "insert", vertex
        if vertex != self._source:
            self.distance[vertex] = FAR
            self._end = self._release_last(path)
            return "retreat", self._end
        self.steps += 4 * len(self.section_of)
        for section in set(self.section_of.values()):
            while section.vertices:
                self._release_last(section)
        self.distance[:] = FAR
        return "phase", None

    def _usable_arc(self, vertex: int) -> int | None:
        if self.distance[vertex] != FAR:
            nearer = self.length - self.layer[vertex] - 1
            for arc in range(self.current[vertex], self._first[vertex + 1]):
                self.scans += 1
                if self.residual[arc] and self.distance[self._head[arc]] == nearer:
                    return arc
        return None

    def _extend(self, part: Section) -> None:
        path = self.path
        self.joint = path.end
        path.vertices += part.vertices
        path.residuals += part.residuals
        self.section_of.update(dict.fromkeys(part.vertices, path))
        self._end = self._head[self.current[path.vertices[-1]]]

    def _split(self, section: Section, layer: int) -> Section:
        """Take away the part from `layer` on, and return it."""
        place = layer - section.start
        part = Section(layer, section.vertices[place:], section.residuals[place:])
        del section.vertices[place:], section.residuals[place:]
        self.section_of.update(dict.fromkeys(part.vertices, part))
        return part

    def _augment(self) -> int:
        path = self.path
        push = min(path.residuals)
        self.sent += push
        path.residuals = [left - push for left in path.residuals]
        for layer in [layer for layer, left in enumerate(path.residuals) if not left][::-1]:
            self.touched.append(self._split(path, layer + 1))
            self._end = self._release_last(path)
            self.steps += 2 * self.length.bit_length()
        return push

    def _release_last(self, section: Section) -> int:
        vertex, left = section.vertices.pop(), section.residuals.pop()
        del self.section_of[vertex]
        self.released.append(vertex)
        arc = self.current[vertex]
        self.current[vertex] += 1
        if flow := self.residual[arc] - left:
            self.residual[arc] = left
            self.residual[self._mate[arc]] += flow
            self.feeder[arc] = self._head[arc]
            self.feeder[self._mate[arc]] = vertex if left else self._sink
        return vertex
