"""Makes the new columns of `FlowNetwork.replace`."""

import math
import numbers
from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Any

import numpy as np
lazy import networkx as nx

from ..model.column import Column
from ..model.decimals import Decimals
from ..model.exact import Array, show
from ..model.instance import Arcs
from ..model.patches import can_patch, changes_to, patched
from .columns import frozen, is_pandas, lent_column
from .node_index import NodeIndex

# Each `replace` goes through all edits since the last copy. Beyond so many, a copy is quicker.
MOST_EDITS = 64

type Change = Array | dict[int, Any]


def read_change(new: Any, name: str, arcs: Arcs, index: NodeIndex) -> Change:
    """Return a whole column, which is not yet copied, or some values by position."""
    count = len(arcs.tails)
    if is_pandas(new, "Series") and not np.array_equal(new.index, np.arange(count)):
        raise nx.NetworkXError(
            f"the index of {name} does not number all the edges in order: "
            "give .to_numpy() to go by position, or .to_dict() to go by label"
        )
    if not isinstance(new, Mapping):
        return lent_column(new, name, count)
    return dict(zip(_positions(list(new), name, arcs, index), new.values(), strict=True))


class Edited:
    """A user's column: `base` but for some `values`, as `dtype`. It is made only if read.

    An edit that widens the dtype leaves `base` as it was, so undoing it narrows the dtype again.
    """

    def __init__(
        self, base: Array, values: dict[int, Any] | None = None, dtype: np.dtype[Any] | None = None
    ) -> None:
        self._base, self._values, self._dtype = base, values or {}, dtype or base.dtype

    @cached_property
    def column(self) -> Array:
        base, dtype = self._base, self._dtype
        if not self._values:
            return base
        # Narrow floats keep their precision as objects.
        is_narrow = base.dtype.kind == "f" and base.dtype not in (dtype, np.float64)
        column = np.fromiter(base, object, len(base)) if is_narrow else base.astype(dtype)
        column[list(self._values)] = self._new()
        column.flags.writeable = False
        return column.view()

    def _new(self) -> Array:
        return np.fromiter(self._values.values(), self._dtype, len(self._values))

    def after(self, change: Change) -> Edited:
        base, values = self._base, self._values
        if isinstance(change, dict):
            if len(values | change) > MOST_EDITS and self._dtype in (base.dtype, object):
                base, values = self.column, {}
            base, values = np.asarray(base), values | change
            return Edited(base, values, _dtype_for(base, values.values()))
        if isinstance(change, Decimals):
            return Edited(change)
        if isinstance(base, np.ndarray) and change.dtype == base.dtype and base.itemsize <= 8:
            differ = _bits_of(base) != _bits_of(change)
            differ[list(values)] = True
            if np.count_nonzero(differ) <= MOST_EDITS:
                places = differ.nonzero()[0]
                return Edited(base, dict(zip(places.tolist(), change[places], strict=True)))
        return Edited(frozen(change))

    def as_patch(self, earlier: Edited, scaled: Column) -> Column | None:
        """Return these numbers as a patch of the `scaled` ones of `earlier`, if they can be."""
        base, values, dtype = self._base, self._values, self._dtype
        if base is not earlier._base or len(values) > min(MOST_EDITS, len(base) - 1):
            return None
        is_same = dtype == earlier._dtype or (dtype == np.int64 and earlier._dtype.kind in "biu")
        if not is_same or not can_patch(scaled):
            return None
        other = next(place for place in range(len(base)) if place not in values)
        numbers = dict(zip(values, self._new().tolist(), strict=True))
        changes = changes_to(scaled, numbers, base[other : other + 1].astype(dtype).item())
        return None if changes is None else patched(scaled, changes)


def _bits_of(column: Array) -> Array:
    """Objects read as their addresses, so two are equal if they are the very same."""
    return np.frombuffer(np.ascontiguousarray(column).data, f"u{column.itemsize}")


def _dtype_for(column: Array, values: Collection[Any]) -> np.dtype[Any]:
    """Return a dtype that holds `values` too, and reads as a list of all the numbers would."""
    whole = [int(value) for value in values if isinstance(value, int) or _is_numpy_int(value)]
    floats = [value for value in values if isinstance(value, float)]
    largest = max(map(abs, whole), default=0)
    if len(whole) + len(floats) == len(values):
        if column.dtype == np.float64 and largest <= 1 << 53:
            return column.dtype
        if np.can_cast(column.dtype, np.int64):
            if not floats and largest < 1 << 63:
                return np.dtype(np.int64)
            largest = max(largest, int(column.max(initial=0)), -int(column.min(initial=0)))
            # An infinity alone does not make the other numbers floats.
            if largest <= 1 << 53 and any(map(math.isfinite, floats)):
                return np.dtype(np.float64)
    return np.dtype(object)


def _is_numpy_int(value: object) -> bool:
    return isinstance(value, np.integer) and not isinstance(value, np.timedelta64)


def _positions(keys: list[Any], name: str, arcs: Arcs, index: NodeIndex) -> list[int]:
    """Find edges by their positions, or by their two nodes."""
    count = len(arcs.tails)
    pairs = {key: _pair(key, name, index) for key in keys if isinstance(key, tuple)}
    between = _edges_between(list(pairs.values()), arcs, len(index.nodes)) if pairs else {}
    found: dict[int, Any] = {}
    for key in keys:
        if isinstance(key, tuple):
            edges = between[pairs[key]]
        elif isinstance(key, numbers.Integral) and not isinstance(key, bool | np.timedelta64):
            edges = [int(key)] if 0 <= int(key) < count else []
        else:
            raise _bad_key(key, name, "is neither an edge's position nor a pair of nodes")
        if not edges:
            raise _bad_key(key, name, f"is not one of the {count:,} edges")
        if len(edges) > 1:
            raise _bad_key(
                key, name, f"has parallel edges: give one of the positions {show(edges)}"
            )
        if edges[0] in found:
            raise _bad_key(key, name, f"is the same edge as {show(found[edges[0]])}")
        found[edges[0]] = key
    return list(found)


def _pair(key: tuple[Any, ...], name: str, index: NodeIndex) -> tuple[int, int]:
    if len(key) != 2:
        raise _bad_key(key, name, "is neither an edge's position nor a pair of nodes")
    tail, head = map(index.find, key)
    if tail is None or head is None:
        raise _bad_key(key, name, "has a node that is not in the network")
    return tail, head


def _edges_between(
    pairs: list[tuple[int, int]], arcs: Arcs, node_count: int
) -> dict[tuple[int, int], list[int]]:
    wanted = np.zeros(node_count, np.bool_)
    wanted[np.ravel(pairs)] = True
    near = np.flatnonzero(wanted.take(arcs.tails) & wanted.take(arcs.heads))
    between: dict[tuple[int, int], list[int]] = {pair: [] for pair in pairs}
    columns = near.tolist(), arcs.tails[near].tolist(), arcs.heads[near].tolist()
    for edge, tail, head in zip(*columns, strict=True):
        for pair in between.keys() & {
            (tail, head),
            (head, tail) if arcs.undirected else (tail, head),
        }:
            between[pair].append(edge)
    return between


def _bad_key(key: object, name: str, fault: str) -> nx.NetworkXError:
    return nx.NetworkXError(f"the key {show(key)} of {name} {fault}")
