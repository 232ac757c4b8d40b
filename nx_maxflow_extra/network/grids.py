"""Reads the arguments of `FlowNetwork.from_grid`, and what users give by cell."""

import math
import operator
from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any

import numpy as np
lazy import networkx as nx

from ..model.exact import Array, show
from ..model.grid import Cells, Grid, Offset
from ..model.instance import require_size
from ..model.validation import ByNode
from .columns import frozen, is_number, is_pandas, real_array
from .node_index import NodeIndex


def read_grid(
    shape: Any, capacities: Any, offsets: Any, reverse: Any, mask: Any
) -> tuple[Grid, Array]:
    """Return the arcs, and a private column of their capacities."""
    cells = _cells(shape, mask)
    grid = Grid(cells, _offsets(offsets, len(cells.shape)), reverse is None)
    parts = _by_offset(grid, capacities, "capacities", offsets is not None)
    if reverse is not None:
        parts += _by_offset(grid, reverse, "reverse", offsets is not None)
    column, start = np.empty(len(grid), _common_dtype(parts)), 0
    for part in parts:
        column[start : start + part.size].reshape(part.shape)[...] = part
        start += part.size
    column.flags.writeable = False
    return grid, column.view()


def _integers(values: Any, name: str) -> tuple[int, ...]:
    try:
        return tuple(map(operator.index, values if isinstance(values, Iterable) else [values]))
    except TypeError:
        raise nx.NetworkXError(f"{name} must be a tuple of integers, not {show(values)}") from None


def _cells(shape: Any, mask: Any) -> Cells:
    sides = _integers(shape, "shape")
    if not sides or min(sides) < 0:
        raise nx.NetworkXError(f"shape needs one or more sides, none negative, but is {sides}")
    require_size(math.prod(sides), 0)
    if mask is None:
        return Cells(sides)
    mask = real_array(mask, "mask")
    if mask.shape != sides:
        raise nx.NetworkXError(f"mask has shape {mask.shape}, but the grid has {sides}")
    if mask.dtype != np.bool_ and not np.isin(mask, (0, 1)).all():
        raise nx.NetworkXError(f"mask must hold booleans, but has other values of {mask.dtype}")
    return Cells(sides, frozen(mask, np.bool_))


def _offsets(given: Any, dimensions: int) -> list[Offset]:
    if given is None or isinstance(given, int | np.integer):
        return _neighbourhood(2 * dimensions if given is None else int(given), dimensions)
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise nx.NetworkXError(f"offsets must be a list or a count, not {show(given)}")
    offsets = [_integers(each, f"offsets[{place}]") for place, each in enumerate(given)]
    for place, offset in enumerate(offsets):
        if len(offset) != dimensions or not any(offset):
            raise nx.NetworkXError(
                f"offsets[{place}] is {offset}, but needs {dimensions} steps, not all of them 0"
            )
    return offsets


def _neighbourhood(count: int, dimensions: int) -> list[Offset]:
    """List one of each two opposite neighbours: those along an axis, and then the diagonals."""
    offsets: list[Offset] = []
    counts, origin = [], (0,) * dimensions
    for axes in range(1, dimensions + 1):
        if 2 * len(offsets) >= count > 0:
            break
        steps = product((1, 0, -1), repeat=dimensions)
        offsets += [each for each in steps if each > origin and dimensions - each.count(0) == axes]
        counts.append(2 * len(offsets))
    if count != counts[-1]:
        raise nx.NetworkXError(
            f"offsets={count} is no count of neighbours in {dimensions} dimensions, "
            f"such as {2 * dimensions} or {3**dimensions - 1}"
        )
    return offsets


def _by_offset(grid: Grid, given: Any, name: str, may_be_whole: bool) -> list[Array]:
    """Return the numbers of each offset's pairs, which may still be the user's memory."""
    cells, count = grid.nodes, len(grid.offsets)
    if callable(given):
        given = [given(*cells.windows(offset), offset) for offset in grid.offsets]
    elif is_number(given):
        given = [given] * count
    elif count == 1 and getattr(given, "shape", None) == cells.pair_shape(grid.offsets[0]):
        given = [given]
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        raise nx.NetworkXError(f"{name} must be a list by offset, not {show(given)}")
    if len(given := list(given)) != count:
        raise nx.NetworkXError(
            f"{name} has {len(given):,} entries, but needs an array or a number for each of the "
            f"{count} offsets {show(list(grid.offsets))}"
        )
    parts = []
    for place, (offset, each) in enumerate(zip(grid.offsets, given, strict=True)):
        part, shape = real_array(each, f"{name}[{place}]"), cells.pair_shape(offset)
        if may_be_whole and part.shape == cells.shape:
            part = part[cells.windows(offset)[0]]
        if part.ndim and part.shape != shape:
            raise nx.NetworkXError(
                f"{name}[{place}] has shape {part.shape}, but the offset {offset} on a grid of "
                f"{cells.shape} needs {shape}"
            )
        part, pairs = np.broadcast_to(part, shape), cells.pairs(offset)
        _require_capacities(part, pairs, f"{name}[{place}]")
        parts.append(part if pairs is None else part[pairs])
    return parts


def _require_capacities(part: Array, pairs: Array | None, name: str) -> None:
    if part.dtype != object:
        if part.min(initial=0) >= 0:  # A NaN is the least.
            return
        wrong = ~(part >= 0)
    else:
        wrong = np.frompyfunc(lambda x: not is_number(x) or x != x or x < 0, 1, 1)(part)
    wrong = wrong.astype(np.bool_) if pairs is None else wrong.astype(np.bool_) & pairs
    if wrong.any():
        place = tuple(np.argwhere(wrong)[0].tolist())
        value = part.item(place)
        fault = "negative" if is_number(value) and value == value else "not a number"
        raise nx.NetworkXError(f"{name}{list(place)} is {show(value)}, a capacity that is {fault}")


def _common_dtype(parts: list[Array]) -> np.dtype[Any]:
    """Choose objects where floats would round an integer, or have only infinities to hold."""
    parts = [part for part in parts if part.size]
    dtype = np.result_type(np.bool_, *parts)
    whole = [part for part in parts if part.dtype.kind in "iu"]
    if dtype.kind != "f" or not whole:
        return dtype
    has_floats = any(part.dtype.kind == "f" and np.isfinite(part).any() for part in parts)
    is_short = max(int(part.max()) for part in whole) <= 1 << 53
    return dtype if has_floats and is_short else np.dtype(object)


class GridIndex(NodeIndex):
    """Finds a cell by its coordinates, and takes arrays of the grid's shape."""

    nodes: Cells

    def find(self, node: Any) -> int | None:
        is_step = len(self.nodes.shape) == 1 and type(node) is not bool and is_number(node)
        return self.nodes.find((node,) if is_step else node)

    def vertices(self, chosen: Any, name: str) -> list[int]:
        if getattr(chosen, "dtype", None) == np.bool_ and chosen.ndim:
            return list(np.flatnonzero(self._column(chosen, f"the mask {name}")).tolist())
        return super().vertices(chosen, name)

    def by_node(self, values: Any, name: str) -> ByNode:
        is_keyed = isinstance(values, Mapping) or is_pandas(values, "Series")
        return super().by_node(values if is_keyed else self._column(values, name), name)

    def _column(self, values: Any, name: str) -> Array:
        array, cells = real_array(values, name), self.nodes
        if array.shape == cells.shape:
            return cells.flattened(array)
        if array.shape != (len(cells),):
            raise nx.NetworkXError(
                f"{name} has shape {array.shape}, but the grid has {cells.shape}"
            )
        return array
