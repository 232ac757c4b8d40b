"""Exact columns: numbers as whole multiples of one unit."""

from functools import cached_property
from typing import Any

import numpy as np

from ..kernels import widths
from ..kernels.passes.integers import sum_if_short
from .exact import Array, Scale, as_integers, sum_bound
from .floats import ONE, Histogram, from_units, in_units
from .integers import holding, magnitude, narrowed, total

_WHOLE = Scale()
_DOUBLE_BITS, _FLOAT_BITS = 53, 900


class Column:
    """Numbers in units of `scale`. A column never changes. Some kinds make `integers` only if read.

    Attributes
    ----------
    integers : array
        Of int64, of objects, or of float64 with whole values below 2**900.
    infinite : array or None
        The sign of each infinite number, for which `integers` holds 0.
    mixed : bool
        The kind is float, though some numbers might be changed by rounding to one.
    roundoff : int or array
        How far rounding may have moved each number, in parts of 2**-53 of itself.
    """

    mixed = False
    roundoff: int | Array = 0

    def __init__(
        self,
        integers: Array,
        scale: Scale = _WHOLE,
        infinite: Array | None = None,
        mixed: bool = False,
        roundoff: int | Array = 0,
    ) -> None:
        self.integers, self.scale, self.infinite = integers, scale, infinite
        self.mixed, self.roundoff = mixed, roundoff

    def __len__(self) -> int:
        return len(self.integers)

    def __getitem__(self, chosen: Array | slice) -> Column:
        infinite = None if self.infinite is None else self.infinite[chosen]
        roundoff = self.roundoff if isinstance(self.roundoff, int) else self.roundoff[chosen]
        return Column(self.integers[chosen], self.scale, infinite, self.mixed, roundoff)

    @property
    def whole(self) -> Array:
        """`integers` as int64 or objects."""
        return as_integers(self.integers)

    @property
    def is_floats(self) -> bool:
        """Whether it is held as floats, which are too far apart for 64 bits."""
        return False

    def numbers(self) -> list[Any]:
        """Return the finite numbers as the user's kind, with 0 for each infinite one."""
        return self.scale.restore(self.integers)

    def total(self) -> int:
        """Return the sum of `integers`, which must not be negative, or a very little more."""
        return self.short_total if self.short_total >= 0 else self._long_total

    def sum_at(self, chosen: Array) -> int:
        """Return the exact sum of some of `integers`."""
        part = self[chosen]
        return part.total() if part.is_floats else total(part.whole)

    @cached_property
    def _long_total(self) -> int:
        return sum_bound(self.integers)

    @cached_property
    def short_total(self) -> int:
        """The sum of `integers`, or -1 unless they are all short and none is negative."""
        if self.integers.dtype != np.int64:
            return -1
        return widths.for_indices(sum_if_short)(self.integers)

    def errors(self) -> Array:
        """Return how far rounding may have moved each number, in whole units."""
        errors: Array = np.abs(self.whole.astype(object)) * self.roundoff >> _DOUBLE_BITS
        return errors

    def as_floats(self) -> Floats | None:
        """Return the same numbers held as floats, if none is negative and floats hold them all."""
        integers, exponent = self.integers, self.scale.exponent
        if self.mixed or exponent is None or not _fits_floats(integers):
            return None
        floats = None if integers.min(initial=0) < 0 else from_units(integers, exponent)
        return None if floats is None else Floats(floats, self.scale, self.infinite)

    def like(self, integers: Array, infinite: Array | None = None) -> Column:
        """Return other numbers in the same unit, which are exact."""
        return Column(integers, self.scale, infinite)

    def zeros(self, count: int, infinite: bool = False) -> Column:
        return self.like(np.zeros(count, np.int64), np.ones(count, np.int8) if infinite else None)

    def but(self, integers: Array) -> Column:
        """Return other integers in the place of these, with all else the same."""
        return Column(integers, self.scale, self.infinite, self.mixed, self.roundoff)

    def zero_at(self, marks: Array) -> Column:
        """Make the marked numbers 0, infinite ones too."""
        zeroed = self.but(np.where(marks, 0, self.integers))
        if self.infinite is not None:
            infinite = np.where(marks, 0, self.infinite)
            zeroed.infinite = infinite if infinite.any() else None
        return zeroed

    def infinite_at(self, marks: Array) -> Column:
        """Make the marked numbers infinite, and no others."""
        raised = self.but(narrowed(np.where(marks, 0, self.integers)))
        raised.infinite = marks.astype(np.int8)
        return raised

    def in_scale(self, scale: Scale) -> Column:
        """Return the same numbers in a unit that divides this one."""
        if scale is self.scale or scale == self.scale:
            return self
        integers, factor = self.whole, scale.denominator // self.scale.denominator
        largest, mixed = magnitude(integers), self.mixed
        if scale.kind is float and self.scale.kind is not float:
            mixed = self.scale.denominator != 1 or largest > 1 << _DOUBLE_BITS
        if factor > 1 and largest:
            integers = holding(integers, largest * factor) * factor
        return Column(integers, scale, self.infinite, mixed, self.roundoff)

    def joined(self, other: Column) -> Column:
        """Return these numbers and then `other`, which has the same scale."""
        infinite = None
        if self.infinite is not None or other.infinite is not None:
            infinite = np.concatenate([self._signs(), other._signs()])
        if self.is_floats or other.is_floats:
            first, second = self.as_floats(), other.as_floats()
            if first is not None and second is not None:
                return Floats(np.concatenate([first.floats, second.floats]), self.scale, infinite)
        parts = [self.integers, other.integers]
        if parts[0].dtype != parts[1].dtype and not all(map(_fits_floats, parts)):
            parts = [self.whole, other.whole]
        roundoff: int | Array = 0
        if self._is_rounded or other._is_rounded:
            roundoff = np.concatenate([np.broadcast_to(c.roundoff, len(c)) for c in (self, other)])
        mixed = self.mixed or other.mixed
        return Column(np.concatenate(parts), self.scale, infinite, mixed, roundoff)

    @cached_property
    def doubled(self) -> Column:
        """These numbers twice, which an undirected network needs in each of its solves.

        This column then keeps only a view of the first half.
        """
        both = self.joined(self)
        held = "floats" if isinstance(both, Floats) else "integers"
        if type(self) in (Column, Floats):
            setattr(self, held, getattr(both, held)[: len(self)])
        return both

    def equals(self, other: Column) -> bool:
        return self.scale == other.scale and all(
            map(np.array_equal, (self.integers, self._signs()), (other.integers, other._signs()))
        )

    @property
    def _is_rounded(self) -> bool:
        return not isinstance(self.roundoff, int) or self.roundoff > 0

    def _signs(self) -> Array:
        return np.zeros(len(self), np.int8) if self.infinite is None else self.infinite


def compact(integers: Array) -> Array:
    """Return objects as int64, or else as float64, if that holds them. Objects are slow."""
    if integers.dtype != object or (bits := magnitude(integers).bit_length()) > _FLOAT_BITS:
        return integers
    if bits < 64:
        return integers.astype(np.int64)
    floats = integers.astype(np.float64)
    return floats if (floats == integers).all() else integers


def _fits_floats(integers: Array) -> bool:
    if integers.dtype == np.int64:
        bits = magnitude(integers).bit_length()
        return bits <= _DOUBLE_BITS or (
            bits < 63 and np.array_equal(integers.astype(np.float64).astype(np.int64), integers)
        )
    return bool(integers.dtype == np.float64)


class Floats(Column):
    """Floats, none negative, whose sum may overflow 64 bits in their unit."""

    def __init__(
        self,
        floats: Array,
        scale: Scale,
        infinite: Array | None,
        histogram: Histogram | None = None,
    ) -> None:
        self.floats, self.scale, self.infinite = floats, scale, infinite
        if histogram is not None:
            self.histogram = histogram

    def __len__(self) -> int:
        return len(self.floats)

    def __getitem__(self, chosen: Array | slice) -> Floats:
        infinite = None if self.infinite is None else self.infinite[chosen]
        return Floats(self.floats[chosen], self.scale, infinite)

    @property
    def is_floats(self) -> bool:
        return True

    @property
    def unit(self) -> int:
        """The binary exponent of the scale's unit."""
        return ONE + 1 - self.scale.denominator.bit_length()

    @cached_property
    def histogram(self) -> Histogram:
        return Histogram.of(self.floats)

    @cached_property
    def integers(self) -> Array:  # type: ignore[override]
        return in_units(self.floats, self.unit, self.histogram.length)

    def numbers(self) -> list[Any]:
        return list(self.floats.tolist()) if self.scale.kind is float else super().numbers()

    def total(self) -> int:
        return self.histogram.total >> self.unit

    def as_floats(self) -> Floats:
        return self

    def infinite_at(self, marks: Array) -> Floats:
        return Floats(np.where(marks, 0.0, self.floats), self.scale, marks.astype(np.int8))

    def in_scale(self, scale: Scale) -> Column:
        if scale == self.scale or scale.kind is not float or scale.exponent is None:
            return super().in_scale(scale)
        return Floats(self.floats, scale, self.infinite, self.histogram)
