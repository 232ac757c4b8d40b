"""Joins and compares columns, whatever their dtypes, without changing a number."""

import math
from collections.abc import Collection
from typing import Any

import numpy as np

from ..model.exact import Array


def join_columns(column: Array, more: Array) -> Array:
    """Concatenate two columns of numbers without rounding any, or changing their kind."""
    dtypes = {each.dtype for each in (column, more) if len(each)}
    dtype = dtypes.pop() if len(dtypes) == 1 else np.dtype(object)
    is_native = isinstance(column, np.ndarray) and column.dtype != object
    if len(dtypes) == 2 and is_native and np.isfinite(column).any():
        deciding = more if more.dtype == object else more[[more.argmin(), more.argmax()]]
        dtype = dtype_for(column, deciding.tolist())
    return np.concatenate([each.astype(dtype, copy=False) for each in (column, more)])


def bits_of(column: Array) -> Array:
    """Objects read as their addresses, so two are equal if they are the very same."""
    return np.frombuffer(np.ascontiguousarray(column).data, f"u{column.itemsize}")


def dtype_for(column: Array, values: Collection[Any]) -> np.dtype[Any]:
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
