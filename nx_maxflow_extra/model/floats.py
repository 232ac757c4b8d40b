"""Arrays of floats as whole numbers, and back, exactly and with no loop in Python.

Every finite float is a whole number of least subnormals, of 2**-1074 each. Exponents here
count from that: the exponent p stands for 2**p of them.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..kernels import widths
from ..kernels.passes import floats as passes

type _Array = NDArray[Any]

ONE = 1074
"""The exponent of the number 1."""
BEYOND = ONE + 1024
"""The first exponent that no float reaches."""


class Histogram:
    """A histogram of the exponents of some floats, signs apart.

    Attributes
    ----------
    sums : dict
        For each length in bits, the sum of the finite floats of at most that length
        that are in no earlier entry. The lengths rise.
    lowest : dict
        For the same floats, the lowest exponent in use.
    """

    def __init__(self, entries: Mapping[int, tuple[int, int, int]]) -> None:
        self.sums: dict[int, int] = {}
        self.lowest: dict[int, int] = {}
        self.infinite_count, self.has_nan, self.has_negative = 0, False, False
        for key in sorted(entries, key=(2047).__and__):
            (high, low, used), exponent = entries[key], key & 2047
            digits = (high << passes.HALF) + low
            self.has_negative |= key != exponent
            if exponent == 2047:
                self.has_nan |= used != 1 << 52
                self.infinite_count += digits >> 52
                continue
            unit = max(exponent - 1, 0)
            length, lowest = exponent + 52, unit + (used & -used).bit_length() - 1
            self.sums[length] = self.sums.get(length, 0) + (digits << unit)
            self.lowest[length] = min(lowest, self.lowest.get(length, lowest))
        self.total = sum(self.sums.values())

    @classmethod
    def of(cls, floats: _Array) -> Histogram:
        return cls(widths.for_indices(passes.add_floats)(floats.view(np.int64)))

    @property
    def length(self) -> int:
        """No finite float has more bits than this."""
        return max(self.sums, default=0)

    @property
    def finest(self) -> int:
        """The lowest exponent that any of the floats uses."""
        return min(self.lowest.values(), default=BEYOND)


def power_of_two(exponent: int) -> float:
    return math.ldexp(1, exponent - ONE) if exponent < BEYOND else math.inf


def times_two_to(numbers: _Array, power: int, dtype: type = np.float64) -> _Array:
    """Return the products, which may overflow. With int64 as `dtype`, they are truncated."""
    products: _Array = np.empty(len(numbers), dtype)
    with np.errstate(under="ignore", over="ignore"):
        if abs(power) < 1000:  # Multiplying is quicker than ldexp.
            return np.multiply(numbers, 2.0**power, out=products, casting="unsafe")
        return np.ldexp(numbers.astype(np.float64), power, out=products, casting="unsafe")


def in_units(floats: _Array, unit: int, length: int) -> _Array:
    """Return finite floats of at most `length` bits, as multiples of 2 to the `unit`, truncated.

    The dtype is int64 where that holds them, float64 up to 900 bits, and otherwise object.
    """
    if length - unit < 63:
        return times_two_to(floats, ONE - unit, np.int64)
    if length - unit <= 900:
        whole = times_two_to(floats, ONE - unit)
        return np.trunc(whole, out=whole)
    return as_multiples(floats, unit)


def as_multiples(floats: _Array, unit: int) -> _Array:
    """Like `in_units`, but always as objects."""
    used = floats.nonzero()[0]
    fractions, exponents = np.frexp(floats[used])
    shifts = exponents + (ONE - 53 - unit)
    with np.errstate(under="ignore"):
        digits = np.ldexp(fractions, 53 + np.minimum(shifts, 0)).astype(np.int64)
    whole = np.zeros(len(floats), object)
    whole[used] = digits.astype(object) << np.maximum(shifts, 0).astype(object)
    return whole


def from_units(whole: _Array, unit: int) -> _Array | None:
    """Return multiples of 2 to the `unit` as floats rounded toward zero, if none is too large."""
    if whole.dtype == np.float64:
        return times_two_to(whole, unit - ONE)
    if whole.dtype == object:
        digits, dropped = widths.for_indices(passes.leading_digits)(whole.tolist())
        if dropped.max(initial=0) + unit + 53 > BEYOND:
            return None
        with np.errstate(under="ignore"):
            restored: _Array = np.ldexp(digits, dropped + np.int32(unit - ONE))
        return restored
    floats = whole.astype(np.float64)
    rounded = (np.abs(floats) >= 2.0**53).nonzero()[0]
    if len(rounded):
        sizes = np.abs(whole[rounded]).view(np.uint64)
        over = rounded[np.abs(floats[rounded]).astype(np.uint64) > sizes]
        floats[over] = np.nextafter(floats[over], 0)
    return times_two_to(floats, unit - ONE)
