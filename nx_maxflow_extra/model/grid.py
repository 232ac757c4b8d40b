"""The cells of a grid, and the arcs between neighbours, which are listed only if asked for."""

import math
import operator
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from .exact import Array
from .instance import Arcs, require_size
from .public import public

type Offset = tuple[int, ...]
type Window = tuple[slice, ...]


@public
class Cells(Sequence[Hashable]):
    """The coordinates of a grid's cells in row-major order: of those in `mask`, if there is one."""

    def __init__(self, shape: tuple[int, ...], mask: Array | None = None) -> None:
        self.shape, self.mask = shape, mask
        self._count = math.prod(shape) if mask is None else int(np.count_nonzero(mask))

    def __reduce__(self) -> tuple[Any, ...]:
        return Cells, (self.shape, self.mask)

    def __repr__(self) -> str:
        return f"<{len(self):,} cells of a grid of shape {self.shape}>"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Cells) or self.shape != other.shape or len(self) != len(other):
            return False
        return self.mask is None or other.mask is None or np.array_equal(self.mask, other.mask)

    def __hash__(self) -> int:
        return hash(self.shape)

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, position: Any) -> Any:
        vertex = range(len(self))[position]
        if isinstance(vertex, range):
            return self.at(np.array(vertex, np.intp))
        place, cell = vertex if self.mask is None else int(self._places[vertex]), []
        for side in reversed(self.shape):
            place, coordinate = divmod(place, side)
            cell.append(coordinate)
        return tuple(reversed(cell))

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self.at(np.arange(len(self))))

    def __contains__(self, cell: object) -> bool:
        return self.find(cell) is not None

    def at(self, vertices: Array) -> list[Hashable]:
        places = self.places_of(vertices)
        return list(zip(*(x.tolist() for x in np.unravel_index(places, self.shape)), strict=True))

    def places_of(self, vertices: Array) -> Array:
        """Return where some vertices lie among all the cells of the shape."""
        return vertices if self.mask is None else self._places[vertices]

    def vertices_at(self, places: Array) -> Array:
        return places if self.mask is None else np.searchsorted(self._places, places)

    def find(self, cell: object) -> int | None:
        """Return the vertex of a cell, if it is one."""
        if not isinstance(cell, tuple) or len(cell) != len(self.shape):
            return None
        place = 0
        for coordinate, side in zip(cell, self.shape, strict=True):
            if not isinstance(coordinate, int | np.integer) or not 0 <= coordinate < side:
                return None
            place = place * side + operator.index(coordinate)
        if self.mask is None:
            return place
        return int(np.searchsorted(self._places, place)) if self.mask.flat[place] else None

    @cached_property
    def _places(self) -> Array:
        assert self.mask is not None
        return np.flatnonzero(self.mask)

    def flattened(self, values: Array) -> Array:
        """Return a column by vertex, from an array of the grid's shape."""
        return values.reshape(-1) if self.mask is None else np.asarray(values[self.mask])

    def shaped(self, column: Array, outside: object = 0) -> Array:
        """Return an array of the grid's shape, from a column by vertex."""
        if self.mask is None:
            return column.reshape(self.shape)
        values = np.full(self.shape, outside, column.dtype)
        values[self.mask] = column
        return values

    def windows(self, offset: Offset) -> tuple[Window, Window]:
        """Index the cells that have a neighbour at `offset`, and those neighbours."""
        here, there = (
            tuple(
                slice(max(0, -sign * step), max(0, side - max(0, sign * step)))
                for step, side in zip(offset, self.shape, strict=True)
            )
            for sign in (1, -1)
        )
        return here, there

    def pairs(self, offset: Offset) -> Array | None:
        """Mark which of those pairs lie in the mask, if there is one."""
        here, there = self.windows(offset)
        return None if self.mask is None else self.mask[here] & self.mask[there]

    def pair_shape(self, offset: Offset) -> tuple[int, ...]:
        steps = zip(offset, self.shape, strict=True)
        return tuple(max(0, side - abs(step)) for step, side in steps)


class Grid(Arcs):
    """Joins each cell to its neighbours: offset by offset, each in row-major order.

    Unless the grid is undirected, the reverses of all those arcs follow in the same order.
    """

    has_loops = False
    nodes: Cells

    def __init__(self, cells: Cells, offsets: Sequence[Offset], undirected: bool) -> None:
        self.nodes, self.offsets, self.undirected = cells, tuple(offsets), undirected
        self.counts = [
            math.prod(cells.pair_shape(offset))
            if (pairs := cells.pairs(offset)) is None
            else int(np.count_nonzero(pairs))
            for offset in offsets
        ]
        require_size(len(cells), len(self))

    def __len__(self) -> int:
        return sum(self.counts) * (2 - self.undirected)

    @cached_property
    def tails(self) -> Array:  # type: ignore[override]
        return self._ends(0)

    @cached_property
    def heads(self) -> Array:  # type: ignore[override]
        return self._ends(1)

    def match(self, other: Arcs | bytes) -> bool:
        if isinstance(other, Grid) and self.undirected == other.undirected:
            is_same = (self.nodes, self.offsets) == (other.nodes, other.offsets)
            return is_same or super().match(other)
        return super().match(other)

    def leaving(self, inside: Array) -> Array:
        cells, along = self.nodes, [np.zeros(0, np.bool_)]
        back: list[Array] = []
        marks, compare = cells.shaped(inside), np.not_equal if self.undirected else np.greater
        for offset in self.offsets:
            (here, there), pairs = cells.windows(offset), cells.pairs(offset)
            ways = (along, here, there), (back, there, here)
            for parts, tail, head in ways[: 2 - self.undirected]:
                part = compare(marks[tail], marks[head])
                parts.append(part.reshape(-1) if pairs is None else part[pairs])
        return np.concatenate(along + back)

    def touching(self, vertices: Array) -> tuple[Array, Array, Array]:
        """Return the edges that touch a few `vertices`, with their tails and heads."""
        cells, start, parts = self.nodes, 0, [np.zeros((3, 0), np.intp)]
        own = np.array(np.unravel_index(cells.places_of(vertices), cells.shape))
        for offset, count in zip(self.offsets, self.counts, strict=True):
            shape, step = cells.pair_shape(offset), np.array(offset)[:, None]
            corner = np.maximum(-step, 0)
            within = np.concatenate([own, own - step], axis=1) - corner
            within = within[:, ((within >= 0) & (within < np.array(shape)[:, None])).all(axis=0)]
            if count and within.size:
                edges = places = np.unique(np.ravel_multi_index(tuple(within), shape))
                if (pairs := cells.pairs(offset)) is not None:
                    places = places[pairs.reshape(-1)[places]]
                    edges = np.searchsorted(np.flatnonzero(pairs), places)
                tails = np.unravel_index(places, shape) + corner
                ends = (np.ravel_multi_index(tuple(x), cells.shape) for x in (tails, tails + step))
                parts.append(np.array([start + edges, *map(cells.vertices_at, ends)]))
            start += count
        edges, tails, heads = np.concatenate(parts, axis=1)
        if self.undirected:
            return edges, tails, heads
        return np.r_[edges, start + edges], np.r_[tails, heads], np.r_[heads, tails]

    def _ends(self, end: int) -> Array:
        cells, parts = self.nodes, [np.zeros(0, np.int32)]
        vertices = cells.shaped(np.arange(len(cells), dtype=np.int32))
        for side in (end,) if self.undirected else (end, 1 - end):
            for offset in self.offsets:
                part, pairs = vertices[cells.windows(offset)[side]], cells.pairs(offset)
                parts.append(part.reshape(-1) if pairs is None else part[pairs])
        ends = np.concatenate(parts)
        ends.flags.writeable = False
        return ends.view()


def by_node(nodes: Sequence[Hashable], column: Array, outside: object = 0) -> Array:
    """Return a column by vertex as users get it: on a grid, in its shape."""
    return nodes.shaped(column, outside) if isinstance(nodes, Cells) else column


def names_of(nodes: Sequence[Hashable], marked: Array) -> set[Hashable]:
    vertices = np.flatnonzero(marked)
    if isinstance(nodes, Cells):
        return set(nodes.at(vertices))
    return set(map(nodes.__getitem__, vertices.tolist()))
