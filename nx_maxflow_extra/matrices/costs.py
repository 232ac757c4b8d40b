"""Reads a user's matrix of costs: an array, nested lists, a DataFrame or a sparse matrix."""

import math
import sys
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
lazy import networkx as nx

from ..model.column import Column
from ..model.exact import Array, Scale, show
from ..model.instance import Arcs
from ..model.scaling import scale_numbers
from ..network.columns import is_pandas
from ..solvers.min_cost.dense import Matrix

# The entries that are looked at together, which bounds the memory for marks.
_BLOCK = 1 << 16
_DOUBLE_BITS = 53


class Entries(NamedTuple):
    """The allowed entries, row by row. The vertices are the rows, and then the columns."""

    arcs: Arcs
    costs: Column


class Costs:
    """A matrix whose entries times `sign` are costs. It is read where it lies, and never changed.

    `labels` are a DataFrame's index and columns. `dense` is set if doubles can price the matrix.
    """

    def __init__(self, given: Any, sign: int = 1) -> None:
        self.sign = sign
        self.labels = (given.index, given.columns) if is_pandas(given, "DataFrame") else None
        self._is_sparse = hasattr(given, "tocoo")
        given = given if self._is_sparse else _array(given)
        self._given: Any = given
        if len(given.shape) != 2:
            raise nx.NetworkXError(f"costs must have two dimensions, but has shape {given.shape}")
        if given.dtype.kind not in "biufO":
            raise nx.NetworkXError(f"costs must hold real numbers, but has dtype {given.dtype}")
        self.shape: tuple[int, int] = given.shape
        is_native = given.dtype != object and given.dtype.itemsize <= 8 and not self._is_sparse
        self.dense = self._measured() if is_native and given.size else None

    def names(self, axis: int, places: Array) -> list[Hashable]:
        """Name some rows, or for `axis` 1 some columns."""
        names: list[Hashable] = (
            places if self.labels is None else self.labels[axis][places]
        ).tolist()
        return names

    @cached_property
    def entries(self) -> Entries:
        if self._is_sparse:
            matrix = self._given.tocoo(copy=True)
            matrix.sum_duplicates()
            order = np.lexsort((matrix.col, matrix.row))
            rows, columns, values = matrix.row[order], matrix.col[order], matrix.data[order]
        else:
            is_float = self._given.dtype.kind == "f"
            allowed = self._given != self.sign * np.inf if is_float else np.ones(self.shape, bool)
            (rows, columns), values = allowed.nonzero(), self._given[allowed]
        costs = scale_numbers(values, lambda at: self._describe(rows[at], columns[at]))
        if costs.infinite is not None:
            if (wrong := costs.infinite * self.sign < 0).any():
                raise self._refusal(rows[wrong][0], columns[wrong][0], -self.sign * math.inf)
            kept = costs.infinite == 0
            rows, columns, costs = rows[kept], columns[kept], costs.like(costs.integers[kept])
        if values.dtype.kind == "f":
            costs = Column(costs.integers, Scale(float, costs.scale.denominator))
        ends = rows.astype(np.int32), columns.astype(np.int32) + np.int32(self.shape[0])
        return Entries(Arcs(range(sum(self.shape)), *ends, has_loops=False), costs)

    def _measured(self) -> Matrix:
        entries, forbidden = self._given, self.sign * math.inf
        least, greatest = float(entries.min()), float(entries.max())
        if least != least or -forbidden in (least, greatest):
            row, column = np.argwhere(np.isnan(entries) | (entries == -forbidden))[0].tolist()
            raise self._refusal(row, column, float(entries[row, column]))
        if forbidden in (least, greatest):
            least = greatest = 0.0
            step = _BLOCK // entries.shape[1] + 1
            for start in range(0, len(entries), step):
                finite = (block := entries[start : start + step])[block != forbidden]
                least = min(least, float(finite.min(initial=0)))
                greatest = max(greatest, float(finite.max(initial=0)))
        bounds = (least, greatest) if self.sign > 0 else (-greatest, -least)
        return Matrix(entries, self.sign, *bounds)

    def _describe(self, row: int, column: int) -> str:
        names = (self.names(axis, np.array([place]))[0] for axis, place in enumerate((row, column)))
        return "the cost in row {}, column {}".format(*map(show, names))

    def _refusal(self, row: int, column: int, value: float) -> Exception:
        forbidding = "inf" if self.sign > 0 else "with maximize=True, -inf"
        fault = "is not a number" if value != value else "would leave no best total"
        return nx.NetworkXError(
            f"{self._describe(row, column)} is {value}, which {fault}; {forbidding} forbids a pair"
        )


def _array(given: Any) -> Array:
    """Return an array that holds the same numbers. NumPy would round some of Python's."""
    masked = sys.modules.get("numpy.ma")
    if masked and isinstance(given, np.ndarray) and masked.is_masked(given):
        raise nx.NetworkXError("costs has masked entries; fill them with inf to forbid those pairs")
    if is_pandas(given, "DataFrame"):
        return _of_frame(given)
    if hasattr(given, "__array__"):
        return np.asarray(given)
    if not isinstance(given, Sequence) or isinstance(given, str | bytes):
        raise nx.NetworkXError(f"costs must be a matrix, not {show(given)}")
    lengths = [len(row) if isinstance(row, Sequence | np.ndarray) else None for row in given]
    if len(set(lengths)) > 1:
        row = next(row for row, length in enumerate(lengths) if length != lengths[0])
        raise nx.NetworkXError(f"rows 0 and {row} of costs differ in length")
    return _narrowed(np.array(given, object) if len(given) else np.zeros((0, 0), np.int64))


def _of_frame(frame: Any) -> Array:
    array: Array = frame.to_numpy()
    if array.dtype.kind == "f" and any(dtype.kind in "iu" for dtype in set(frame.dtypes)):
        whole = frame.select_dtypes("integer").to_numpy(np.float64)
        if np.abs(whole).max(initial=0) >= 2.0**_DOUBLE_BITS:
            array = frame.astype(object).to_numpy()
    return _narrowed(array) if array.dtype == object else array


def _narrowed(objects: Array) -> Array:
    kinds = set(map(type, objects.flat))
    if kinds <= {int, bool, np.int64} and not np.abs(objects).max(initial=0) >> 63:
        return objects.astype(np.int64)
    return objects.astype(np.float64) if kinds <= {float, np.float64} else objects
