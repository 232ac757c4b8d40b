"""Makes the new columns of `FlowNetwork.replace`."""

import math
from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from ..model.column import Column
from ..model.decimals import Decimals
from ..model.exact import Array
from ..model.patches import can_patch, changes_to, patched
from .columns import frozen, is_pandas, lent_column, spread
from .edge_index import EdgeIndex

# Each `replace` goes through all edits since the last copy. Beyond so many, a copy is quicker.
MOST_EDITS = 64

type Change = Array | dict[int, Any]


def read_change(new: Any, name: str, edges: EdgeIndex) -> Change:
    """Return a whole column, which is not yet copied, or some values by position."""
    count = len(edges.arcs)
    if isinstance(new, Mapping):
        return dict(zip(edges.distinct(list(new), name), new.values(), strict=True))
    if is_pandas(new, "Series") and (places := edges.of_labels(new.index, name)) is not None:
        if len(places) < count:
            return dict(zip(places.tolist(), lent_column(new, name, len(new)), strict=True))
        new = new.iloc[np.argsort(places)]
    return lent_column(spread(new, name, count), name, count)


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
    # As in a list, infinities alone do not make floats of the new numbers.
    is_unlimited = column.dtype == np.float64 and np.isinf(column[:1]).all()
    if whole and is_unlimited and np.isinf(column).all():
        return np.dtype(object)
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
