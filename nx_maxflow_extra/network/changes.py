"""Makes the new columns of `FlowNetwork.replace`."""

import numbers
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np

from ..model.cached import cached_property
from ..model.deferred import nx
from ..model.exact import Array, Prescaled, show
from .columns import frozen, is_pandas, lent_column
from .dtypes import bits_of, dtype_for
from .ends import Ends
from .node_index import NodeIndex

MOST_EDITS = 64

Change: TypeAlias = Array | dict[int, Any]


def read_change(new: Any, name: str, ends: Ends, index: NodeIndex) -> Change:
    """Return a whole column, which is not yet copied, or some values by position."""
    count = len(ends.tails)
    if is_pandas(new, "Series") and not np.array_equal(new.index, np.arange(count)):
        raise nx.NetworkXError(
            f"the index of {name} does not number all the edges in order: "
            "give .to_numpy() to go by position, or .to_dict() to go by label"
        )
    if not isinstance(new, Mapping):
        return lent_column(new, name, count)
    return dict(zip(_positions(list(new), name, ends, index), new.values(), strict=True))


def changed_column(old: Callable[[], Array | None], change: Change, count: int) -> Array:
    """Return a private copy of a whole column, or else of `old` with some values replaced."""
    if not isinstance(change, dict):
        return change if isinstance(change, Prescaled) else frozen(change)
    column = np.zeros(count, np.int64) if (given := old()) is None else np.asarray(given)
    return Edits(column, change, dtype_for(column, change.values())).column


class Edits:
    """A column of `dtype` that is `base` but for some `values`. It is made only if read."""

    def __init__(self, base: Array, values: dict[int, Any], dtype: np.dtype[Any]) -> None:
        self._base, self._values, self._dtype = base, values, dtype

    @cached_property
    def column(self) -> Array:
        base, dtype = self._base, self._dtype
        # Narrow floats keep their precision as objects.
        is_narrow = base.dtype.kind == "f" and base.dtype not in (dtype, np.float64)
        column = np.fromiter(base, object, len(base)) if is_narrow else base.astype(dtype)
        column[list(self._values)] = self._new()
        column.flags.writeable = False
        return column.view()

    def _new(self) -> Array:
        return np.fromiter(self._values.values(), self._dtype, len(self._values))

    def numbers(self) -> tuple[dict[int, Any], Any]:
        """Return the values as the column has them, and one of its other entries."""
        other = next(place for place in range(len(self._base)) if place not in self._values)
        return dict(zip(self._values, self._new().tolist(), strict=True)), self._base.item(other)

    def after(self, change: Change) -> "Edits | None":
        """Return the edits of the same base after a change, if they are few and need no other."""
        base = self._base
        most = min(MOST_EDITS, len(base) - 1)
        if isinstance(change, dict):
            if len(values := self._values | change) > most:
                return None
            dtype = dtype_for(base, values.values())
            return Edits(base, values, dtype) if dtype in (base.dtype, np.int64) else None
        if not isinstance(change, np.ndarray) or change.dtype != base.dtype or base.itemsize > 8:
            return None
        differ = bits_of(base) != bits_of(change)
        if np.count_nonzero(differ) > most:
            return None
        places = differ.nonzero()[0]
        return Edits(base, dict(zip(places.tolist(), change[places], strict=True)), base.dtype)


def _positions(keys: list[Any], name: str, ends: Ends, index: NodeIndex) -> list[int]:
    """Find edges by their positions, or by their two nodes."""
    count = len(ends.tails)
    pairs = {key: _pair(key, name, index) for key in keys if isinstance(key, tuple)}
    between = _edges_between(list(pairs.values()), ends, len(index.nodes)) if pairs else {}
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
    pairs: list[tuple[int, int]], ends: Ends, node_count: int
) -> dict[tuple[int, int], list[int]]:
    wanted = np.zeros(node_count, np.bool_)
    wanted[np.ravel(pairs)] = True
    near = np.flatnonzero(wanted.take(ends.tails) & wanted.take(ends.heads))
    between: dict[tuple[int, int], list[int]] = {pair: [] for pair in pairs}
    columns = near.tolist(), ends.tails[near].tolist(), ends.heads[near].tolist()
    for edge, tail, head in zip(*columns, strict=True):
        for pair in between.keys() & {
            (tail, head),
            (tail, head) if ends.directed else (head, tail),
        }:
            between[pair].append(edge)
    return between


def _bad_key(key: object, name: str, fault: str) -> "nx.NetworkXError":
    return nx.NetworkXError(f"the key {show(key)} of {name} {fault}")
