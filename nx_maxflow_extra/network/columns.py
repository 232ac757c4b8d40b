"""Validates the arrays that users give to `FlowNetwork`, and copies them."""

import numbers
import sys
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, cast

import numpy as np
lazy import networkx as nx

from ..model.decimals import Decimals
from ..model.exact import Array, show
from ..model.instance import MAX_NODES
from ..model.warning import warn

_WHOLE = int, np.integer, np.bool_


def is_pandas(value: object, kind: str) -> bool:
    """Say whether `value` is of one of pandas' classes, without importing pandas."""
    return isinstance(value, getattr(sys.modules.get("pandas"), kind, ()))


def _refuse_masked(values: object, name: str) -> None:
    masked = sys.modules.get("numpy.ma")  # Slow to import, and no array is masked without it.
    if masked and isinstance(values, np.ndarray) and masked.is_masked(values):
        raise nx.NetworkXError(f"{name} has masked entries; fill them or leave them out")


def items_of(values: Any, name: str) -> list[Any]:
    """List a collection of nodes. The rows of a 2-D array are tuples, and dates stay dates."""
    _refuse_masked(values, name)
    if not isinstance(values, np.ndarray):
        if len(getattr(values, "shape", ())) > 1:  # A table would give the names of its columns.
            raise nx.NetworkXError(f"{name} must have one dimension, but has shape {values.shape}")
        return list(values)
    if values.ndim > 1:
        return [tuple(items_of(row, name)) for row in np.asarray(values)]
    items: list[Any] = values.tolist()
    # Python has no class for nanoseconds, so NumPy gives them as bare integers.
    return list(values) if values.dtype.kind in "mM" and int in map(type, items) else items


def aligned(**columns: Any) -> list[Any]:
    """Return the edges' columns, with each Series in the order of the first one's labels."""
    series = [name for name, column in columns.items() if is_pandas(column, "Series")]
    for name in series[1:]:
        labels, own = columns[series[0]].index, columns[name].index
        if own.equals(labels) or len(own) != len(labels):
            continue
        # Only the edges' ends can say which of two orders is that of the edges.
        can_match = series[0] == "tails" and labels.is_unique and own.is_unique
        if not can_match or (order := own.get_indexer(labels)).min() < 0:
            raise nx.NetworkXError(
                f"{name} and {series[0]} are Series with different indexes: "
                "give them one index, or give .to_numpy() to go by position"
            )
        columns[name] = columns[name].iloc[order]
    return list(columns.values())


def flat_column(values: Any, name: str, length: int | None) -> Array:
    """Return `values` as a 1-D array. Python's numbers stay objects: NumPy would round them."""
    is_extension = not isinstance(getattr(values, "dtype", None), np.dtype)
    if is_extension and hasattr(values, "isna") and np.asarray(values.isna()).any():
        values = values.astype(object)  # Or pandas would make floats of the other entries too.
    elif is_extension and hasattr(values, "null_count") and hasattr(values, "to_list"):
        is_plain = not values.null_count() and str(values.dtype) not in ("Int128", "UInt128")
        values = values if is_plain else values.to_list()  # Polars would do likewise.
    _refuse_masked(values, name)
    if hasattr(values, "__array__"):
        array = np.asarray(values)
    elif isinstance(values, Sequence) and not isinstance(values, str | bytes):
        array = np.fromiter(values, object, len(values))
    else:
        raise nx.NetworkXError(f"{name} must be an array or a list, not {show(values)}")
    if array.ndim != 1:
        raise nx.NetworkXError(f"{name} must have one dimension, but has shape {array.shape}")
    if length is not None and len(array) != length:
        raise nx.NetworkXError(f"{name} has {len(array):,} entries, but must have {length:,}")
    return array


def is_number(value: object) -> bool:
    is_bare = isinstance(value, np.ndarray) and not value.ndim
    return is_bare or isinstance(value, numbers.Number | np.bool_)


def real_array(values: Any, name: str) -> Array:
    """Return a number or nested lists as an array. Python's stay objects if NumPy would round."""
    _refuse_masked(values, name)
    try:
        is_typed = hasattr(values, "__array__") or type(values) is float
        is_short = type(values) is int and abs(values) < 1 << 63
        array = np.asarray(values, None if is_typed or is_short else object)
    except ValueError as error:
        raise nx.NetworkXError(f"{name} is not an array: {error}") from None
    if array.dtype.kind not in "biufO":
        raise nx.NetworkXError(f"{name} must hold real numbers, but has dtype {array.dtype}")
    return array


def spread(values: Any, name: str, length: int) -> Any:
    """Let one number stand for a whole column."""
    return np.broadcast_to(real_array(values, name), length) if is_number(values) else values


def frozen(array: Array, dtype: Any = None) -> Array:
    """Return a view of a read-only copy: unlike the copy, it cannot be made writable again."""
    copy: Array = np.array(array, dtype)
    copy.flags.writeable = False
    return copy.view()


def number_column(values: Any, name: str, length: int) -> Array:
    """Return a private copy of a column of numbers, whose values are checked when scaled."""
    array = lent_column(values, name, length)
    return array if isinstance(array, Decimals) else frozen(array)


def lent_column(values: Any, name: str, length: int) -> Array:
    """Like `number_column`, but it may still be the user's memory."""
    if isinstance(values, Decimals):  # A file's decimals, which never change.
        return cast(Array, values)
    array = flat_column(values, name, length)
    if array.dtype.kind not in "biufO":
        raise nx.NetworkXError(f"{name} must hold real numbers, but has dtype {array.dtype}")
    return array


def vertex_column(values: Any, name: str, length: int | None, count: int) -> tuple[Array, int]:
    """Return a private int32 copy of ids below `count`, and one more than the largest."""
    array = flat_column(values, name, length)
    if not len(array):
        return frozen(np.empty(0, np.int32)), 0
    if array.dtype.kind == "b":
        raise nx.NetworkXError(f"{name} must hold integer ids or labels, but has dtype bool")
    if array.dtype == object and (truths := {bool, np.bool_} & set(map(type, array))):
        position = next(place for place, value in enumerate(array) if type(value) in truths)
        raise nx.NetworkXError(f"{name}[{position}] is {array[position]}, not an integer id")
    if array.dtype == np.int64:  # One pass does, as negative ids read as huge unsigned ones.
        largest = int(array.view(np.uint64).max())
    else:
        largest = count if array.min() < 0 else int(array.max())
    if largest >= count:
        position = int(((array < 0) | (array >= count)).argmax())
        raise nx.NetworkXError(
            f"{name}[{position}] is {show(int(array[position]))}, but ids must be at least 0 "
            f"and below {count:,}"
        )
    return frozen(array, np.int32), largest + 1


def are_ids(column: Array) -> bool:
    """Say whether a column holds integers. Booleans count, and are then refused as ids."""
    if column.dtype != object:
        return column.dtype.kind in "biu" or not len(column)
    kinds = set(map(type, column.tolist()))
    return np.timedelta64 not in kinds and all(issubclass(k, _WHOLE) for k in kinds)


def node_names(nodes: Any) -> Sequence[Hashable]:
    """Return distinct names from a count of nodes, or from the names themselves."""
    if isinstance(nodes, np.ndarray) and not nodes.ndim:
        nodes = nodes[()]
    if isinstance(nodes, numbers.Integral) and not isinstance(nodes, bool | np.timedelta64):
        if not 0 <= int(nodes) <= MAX_NODES:
            raise nx.NetworkXError(f"nodes must be from 0 to {MAX_NODES:,}, not {show(nodes)}")
        return range(int(nodes))
    if isinstance(nodes, range):
        node_names(len(nodes))
        return nodes
    if isinstance(nodes, set | frozenset):
        warn("nodes is a set, so ids follow the order in which it happens to be listed")
    try:
        names = tuple(items_of(nodes, "nodes"))
        last = {name: position for position, name in enumerate(names)}
    except TypeError as error:
        raise nx.NetworkXError(f"nodes must be a count or hashable names: {error}") from None
    if len(last) < len(names):
        twice = next(name for position, name in enumerate(names) if last[name] != position)
        raise nx.NetworkXError(f"nodes has {show(twice)} more than once")
    if isinstance(nodes, Mapping):
        _require_in_order(list(nodes.values()), "values")
    elif is_pandas(nodes, "Series"):
        _require_in_order(nodes.index.tolist(), "labels")
    return names


def _require_in_order(ids: list[Any], what: str) -> None:
    """Refuse names that come with ids of their own, other than their positions."""
    positions = list(range(len(ids)))
    numbered = all(isinstance(each, numbers.Integral) for each in ids)
    if numbered and ids != positions and sorted(ids) == positions:
        raise nx.NetworkXError(
            f"nodes are numbered by position, but its {what} number them otherwise: "
            "sort it by those, or give a list"
        )
