"""Users' numbers to integers and back, with no rounding on the way in.

Every finite number is a fraction, so a set of them is a set of integers over a common
denominator: its `Scale`. The kernels see the integers alone.
"""

import decimal
import math
import numbers
import operator
import reprlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..kernels import widths
from ..kernels.passes.integers import sum_if_short
from .floats import ONE, from_units

type Number = int | float | Fraction | Decimal
type Array = NDArray[Any]

MAX_BITS = 1 << 20
"""The widest numerator or denominator, common denominators included, that is accepted."""

# A mixture of numbers takes the kind that comes last here.
_KINDS: tuple[type, ...] = (int, Decimal, Fraction, float)
_EXACT_DECIMALS = decimal.Context(decimal.MAX_PREC, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
TOO_WIDE = f"needs more than {MAX_BITS:,} bits to be held exactly"
_SHORT = reprlib.Repr()
_SHORT.maxstring = _SHORT.maxother = 80


def widest_kind(kinds: Iterable[type]) -> type:
    """Return the kind of number that results take when inputs of `kinds` are mixed."""
    return max(kinds, key=_KINDS.index, default=int)


def show(value: object) -> str:
    """Return a short repr for a message, even of an integer too long to print."""
    try:
        return _SHORT.repr(value)
    except ValueError:
        return f"<a very long {type(value).__name__}>"


def plain(number: object) -> str:
    """Show a number without the name of its type, unless it is too long to show whole."""
    shown = show(number)
    return shown if "..." in shown or shown.startswith("<") else str(number)


def negated(number: Any) -> Number:
    """Change a sign exactly: the minus operator rounds a long Decimal."""
    result: Number = number.copy_negate() if number and hasattr(number, "copy_negate") else -number
    return result


@dataclass(frozen=True)
class Scale:
    """Says that the integer k stands for ``k / denominator``, shown as a `kind`."""

    kind: type = int
    denominator: int = 1

    def nearest(self, integer: int) -> Number:
        """Return the number for `integer`: exact, or for floats rounded once."""
        if self.kind is int:
            return integer
        if self.kind is Decimal:
            places = round(math.log10(self.denominator))
            return Decimal(integer).scaleb(-places, _EXACT_DECIMALS)
        if self.kind is float:
            try:
                return integer / self.denominator
            except OverflowError:  # An exact number serves better than a false infinity.
                pass
        return Fraction(integer, self.denominator)

    def toward_zero(self, integer: int) -> Number:
        """Like `nearest`, but a float never exceeds the exact number in magnitude."""
        number = self.nearest(integer)
        if isinstance(number, float):
            top, bottom = number.as_integer_ratio()
            if abs(top) * self.denominator > abs(integer) * bottom:
                return math.nextafter(number, 0)
        return number

    @property
    def negation(self) -> Callable[[Any], Any]:
        """An exact negation for this kind of number: the minus sign rounds a long Decimal."""
        return Decimal.copy_negate if self.kind is Decimal else operator.neg

    def restore(self, integers: Array) -> list[Any]:
        """Return `toward_zero` of each of `integers`."""
        if self.kind is int:
            restored: list[Any] = as_integers(integers).tolist()
        elif (floats := self.restore_floats(integers)) is not None:
            restored = floats.tolist()
        else:
            zero = self.nearest(0)
            restored = [self.toward_zero(k) if k else zero for k in as_integers(integers).tolist()]
        return restored

    def restore_floats(self, integers: Array) -> Array | None:
        """Return `restore` as an array of floats, if whole-array steps can give it."""
        if self.kind is not float or (exponent := self.exponent) is None:
            return None
        return from_units(integers, exponent)

    @property
    def exponent(self) -> int | None:
        """The binary exponent of the unit, as `floats` counts them, if a float holds the unit."""
        shift = self.denominator.bit_length() - 1
        return ONE - shift if self.denominator == 1 << shift and shift <= ONE else None


def as_integers(whole: Array) -> Array:
    """Return whole numbers with a dtype in which they read as ints: int64 or object."""
    if whole.dtype != np.float64:
        return whole
    if not len(whole) or np.abs(whole).max() < 2.0**63:
        return whole.astype(np.int64)
    return np.fromiter(map(int, whole.tolist()), object, len(whole))


def sum_bound(whole: Array) -> int:
    """Return the sum of whole numbers that are not negative, or a very little more."""
    if whole.dtype == object:
        return int(whole.sum())
    if whole.dtype == np.int64 and (total := widths.for_indices(sum_if_short)(whole)) >= 0:
        return total
    total = int(whole.sum(dtype=np.float64))
    return total if total < 1 << 53 else total + (total >> 20)


def to_ratio(value: object) -> tuple[type, int, int]:
    """Return the kind, numerator and denominator of a number; an infinity is ±1 over 0.

    A ValueError completes the sentence "The value ...".
    """
    kind: type
    if isinstance(value, numbers.Integral | np.bool_) and not isinstance(value, np.timedelta64):
        kind, top, bottom = int, int(value), 1
    elif isinstance(value, float | np.floating | Decimal):
        if value.is_nan() if isinstance(value, Decimal) else value != value:
            raise ValueError("is not a number")
        # Comparing a Decimal with a float would set a flag in the user's context.
        if value.is_infinite() if isinstance(value, Decimal) else value in (math.inf, -math.inf):
            return int, 1 if value > 0 else -1, 0
        if isinstance(value, Decimal):
            kind, (top, bottom) = Decimal, _decimal_ratio(value)
        else:
            kind, (top, bottom) = float, value.as_integer_ratio()  # type: ignore[union-attr]
    elif isinstance(value, numbers.Rational) and not isinstance(value, np.timedelta64):
        kind, top, bottom = Fraction, int(value.numerator), int(value.denominator)
    elif type(value) is np.ndarray and not value.ndim and value[()] is not value:
        return to_ratio(value[()])
    elif getattr(value, "is_Number", False) is True or hasattr(type(value), "_mpf_"):
        return _binary_ratio(value)
    else:
        raise ValueError(f"is a {type(value).__name__}, not a real number")
    if max(top.bit_length(), bottom.bit_length()) > MAX_BITS:
        raise ValueError(TOO_WIDE)
    return kind, top, bottom


def _binary_ratio(value: Any) -> tuple[type, int, int]:
    """Read a float of SymPy or mpmath: as a float if one holds it, and else as a Fraction."""
    negative, digits, exponent, _ = getattr(value, "_mpf_", (0, 0, 0, 0))
    if not digits:  # Zero, an infinity or NaN.
        return to_ratio(float(value))
    if abs(exponent) > MAX_BITS:
        raise ValueError(TOO_WIDE)
    exact = Fraction(-int(digits) if negative else int(digits)) * Fraction(2) ** int(exponent)
    return to_ratio(float(value) if float(value) == exact else exact)


def _decimal_ratio(value: Decimal) -> tuple[int, int]:
    """Return `value` over the power of ten that it was written with."""
    if not value:
        return 0, 1
    places = max(0, -int(value.as_tuple().exponent))
    if max(places, value.adjusted() + places) * math.log2(10) > MAX_BITS:
        raise ValueError(TOO_WIDE)
    return value.scaleb(places, _EXACT_DECIMALS).as_integer_ratio()[0], 10**places
