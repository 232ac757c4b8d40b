"""Users' numbers to integers and back, with no rounding on the way in.

Every finite number is a fraction, so a set of them is a set of integers over a common
denominator: its `Scale`. The kernels see the integers alone.
"""

import decimal
import math
import numbers
import operator
import reprlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..kernels import widths
from ..kernels.passes import dicts
from ..kernels.passes.integers import sum_if_short
from .cached import cached_property
from .deferred import nx
from .floats import ONE, Census, from_units, in_units

Number: TypeAlias = int | float | Fraction | Decimal
Array: TypeAlias = NDArray[Any]

MAX_BITS = 1 << 20
"""The widest numerator or denominator, common denominators included, that is accepted."""

# A mixture of numbers takes the kind that comes last here.
_KINDS: tuple[type, ...] = (int, Decimal, Fraction, float)
_INTEGERS = {int, bool, np.int64, np.int32}
_FLOATS = {float, np.float64, np.float32}
_EXACT_DECIMALS = decimal.Context(decimal.MAX_PREC, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
_TOO_WIDE = f"needs more than {MAX_BITS:,} bits to be held exactly"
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
        shift = self.denominator.bit_length() - 1
        if self.kind is not float or self.denominator != 1 << shift or shift > ONE:
            return None
        return from_units(integers, ONE - shift)


@dataclass(frozen=True)
class Scaled:
    """Numbers as whole multiples of one unit.

    `integers` has dtype int64, object, or float64 with whole values below 2**900.
    `infinite` holds the sign of each infinite number, for which `integers` holds 0; it is
    None where all are finite. `mixed` says that the kind is float though some numbers are
    not floats, and might be changed by rounding to one.
    """

    integers: Array
    infinite: Array | None
    scale: Scale
    mixed: bool = False

    def __getitem__(self, chosen: Array) -> "Scaled":
        infinite = None if self.infinite is None else self.infinite[chosen]
        return Scaled(self.integers[chosen], infinite, self.scale, self.mixed)

    def numbers(self) -> list[Any]:
        """Return the finite numbers as the user's kind, with 0 for each infinite one."""
        return self.scale.restore(self.integers)

    def total(self) -> int:
        """Return the sum of `integers`, which must not be negative, or a very little more."""
        return self.short_total if self.short_total >= 0 else sum_bound(self.integers)

    @cached_property
    def short_total(self) -> int:
        """The sum of `integers`, or -1 unless they are all short and none is negative."""
        if self.integers.dtype != np.int64:
            return -1
        return widths.for_indices(sum_if_short)(self.integers)

    def infinite_at(self, marks: Array) -> "Scaled":
        """Make the marked numbers infinite, and no others. Marks past the end add numbers."""
        integers = _zero_at(self.integers, marks)
        if integers.dtype == object and np.abs(integers).max(initial=0) < 1 << 62:
            integers = integers.astype(np.int64)
        return Scaled(integers, marks.astype(np.int8), self.scale, self.mixed)


class Floats(Scaled):
    """Floats, none negative, whose sum overflows 64 bits. `integers` is made only if read."""

    def __new__(cls, *_: Any, **fields: Any) -> Any:
        return Scaled(**fields) if fields else super().__new__(cls)  # For dataclasses.replace.

    def __init__(self, floats: Array, infinite: Array | None, scale: Scale, /) -> None:
        self.floats: Array
        vars(self).update(floats=floats, infinite=infinite, scale=scale)

    @property
    def unit(self) -> int:
        """The place of the scale's unit."""
        return ONE + 1 - self.scale.denominator.bit_length()

    @cached_property
    def census(self) -> Census:
        return Census.of(self.floats)

    @cached_property
    def integers(self) -> Array:
        return in_units(self.floats, self.unit, self.census.length)

    def __getitem__(self, chosen: Array) -> "Floats":
        infinite = None if self.infinite is None else self.infinite[chosen]
        return Floats(self.floats[chosen], infinite, self.scale)

    def numbers(self) -> list[Any]:
        return list(self.floats.tolist()) if self.scale.kind is float else super().numbers()

    def total(self) -> int:
        return self.census.total >> self.unit

    def infinite_at(self, marks: Array) -> "Floats":
        return Floats(_zero_at(self.floats, marks), marks.astype(np.int8), self.scale)


def _zero_at(numbers: Array, marks: Array) -> Array:
    numbers = np.concatenate([numbers, np.zeros(len(marks) - len(numbers), numbers.dtype)])
    numbers[marks] = 0
    return numbers


class Prescaled:
    """A column of numbers that was made from its integers, as a file's decimals are."""

    scaled: Scaled


def as_integers(whole: Array) -> Array:
    """Return whole numbers with a dtype in which they read as ints: int64 or object."""
    if whole.dtype != np.float64:
        return whole
    if not len(whole) or np.abs(whole).max() < 2.0**63:
        return whole.astype(np.int64)
    return np.array([int(number) for number in whole.tolist()], object)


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
            kind, (top, bottom) = float, value.as_integer_ratio()
    elif isinstance(value, numbers.Rational) and not isinstance(value, np.timedelta64):
        kind, top, bottom = Fraction, int(value.numerator), int(value.denominator)
    elif type(value) is np.ndarray and not value.ndim and value[()] is not value:
        return to_ratio(value[()])
    elif getattr(value, "is_Number", False) is True or hasattr(type(value), "_mpf_"):
        return _binary_ratio(value)
    else:
        raise ValueError(f"is a {type(value).__name__}, not a real number")
    if max(top.bit_length(), bottom.bit_length()) > MAX_BITS:
        raise ValueError(_TOO_WIDE)
    return kind, top, bottom


def _binary_ratio(value: Any) -> tuple[type, int, int]:
    """Read a float of SymPy or mpmath: as a float if one holds it, and else as a Fraction."""
    negative, digits, exponent, _ = getattr(value, "_mpf_", (0, 0, 0, 0))
    if not digits:  # Zero, an infinity or NaN.
        return to_ratio(float(value))
    if abs(exponent) > MAX_BITS:
        raise ValueError(_TOO_WIDE)
    exact = Fraction(-int(digits) if negative else int(digits)) * Fraction(2) ** int(exponent)
    return to_ratio(float(value) if float(value) == exact else exact)


def _decimal_ratio(value: Decimal) -> tuple[int, int]:
    """Return `value` over the power of ten that it was written with."""
    if not value:
        return 0, 1
    places = max(0, -int(value.as_tuple().exponent))
    if max(places, value.adjusted() + places) * math.log2(10) > MAX_BITS:
        raise ValueError(_TOO_WIDE)
    return value.scaleb(places, _EXACT_DECIMALS).as_integer_ratio()[0], 10**places


def scale_numbers(values: Sequence[object] | Array, describe: Callable[[int], str]) -> Scaled:
    """Scale `values` exactly. For errors, `describe(i)` names the place of ``values[i]``.

    An array of int64 is shared, not copied.
    """
    if isinstance(values, Prescaled):
        return values.scaled
    if not isinstance(values, np.ndarray):
        scaled = _scale_native(values)
    elif np.can_cast(values.dtype, np.int64):
        scaled = Scaled(values.astype(np.int64, copy=False), None, Scale())
    elif values.dtype.kind == "f" and values.itemsize <= 8:
        scaled = _scale_floats(values.astype(np.float64, copy=False), float)
    else:
        scaled = None
    return scaled or _scale_one_by_one(values, describe)


def _scale_native(values: Sequence[Any]) -> Scaled | None:
    """Scale `values` as one array, if int64 or float64 holds them all exactly."""
    distinct = widths.for_indices(dicts.types_of)(values)
    if not distinct <= _INTEGERS | _FLOATS:
        return None
    try:
        if distinct <= _INTEGERS:
            return Scaled(np.fromiter(values, np.int64, len(values)), None, Scale())
        floats = np.fromiter(values, np.float64, len(values))
    except OverflowError:
        return _scale_long_integers(values) if distinct == {int} else None
    if distinct <= _FLOATS:
        return _scale_floats(floats, float)
    large = (np.abs(floats) >= 2.0**53).nonzero()[0].tolist()
    if not _FLOATS.issuperset(map(type, map(values.__getitem__, large))):
        return None
    # Infinity is spelled as a float, but does not make the other numbers floats.
    integer_count = sum(map(_INTEGERS.__contains__, map(type, values)))
    return _scale_floats(floats, int if integer_count == np.isfinite(floats).sum() else float)


def _scale_long_integers(values: Sequence[int]) -> Scaled | None:
    fits = max(map(int.bit_length, values)) <= MAX_BITS
    return Scaled(np.array(values, object), None, Scale()) if fits else None


def _scale_floats(floats: Array, kind: type) -> Scaled | None:
    """Scale an array of float64, unless it holds NaN."""
    census, infinite = Census.of(floats), None
    if census.has_nan:
        return None
    if census.infinite_count:
        finite = np.isfinite(floats)
        infinite = np.where(finite, 0, np.sign(floats)).astype(np.int8)
        floats = np.where(finite, floats, 0)
        kind = kind if finite.any() else int
    unit = min(census.finest, ONE)
    scale = Scale(kind, 1 << ONE - unit)
    if census.has_negative or not census.total >> unit + widths.INT64_BITS:
        return Scaled(in_units(floats, unit, census.length), infinite, scale)
    scaled = Floats(floats, infinite, scale)
    if infinite is None:
        vars(scaled)["census"] = census
    return scaled


def _scale_one_by_one(values: Sequence[object] | Array, describe: Callable[[int], str]) -> Scaled:
    ratios, denominator, seen = [], 1, {0, 1}
    for position, value in enumerate(values):
        try:
            ratios.append(to_ratio(value))
            if (bottom := ratios[-1][2]) not in seen:
                seen.add(bottom)
                denominator = math.lcm(denominator, bottom)
                if denominator.bit_length() > MAX_BITS:
                    raise ValueError(f"with the other numbers {_TOO_WIDE}")
        except ValueError as error:
            raise nx.NetworkXError(
                f"{describe(position)} is {show(value)}, which {error}"
            ) from None
    factors = {bottom: bottom and denominator // bottom for bottom in seen}
    integers = np.array([top * factors[bottom] for _, top, bottom in ratios], object)
    if not len(integers) or np.abs(integers).max().bit_length() < 63:
        integers = integers.astype(np.int64)
    infinite = np.array([0 if bottom else top for _, top, bottom in ratios], np.int8)
    scale = Scale(widest_kind({kind for kind, _, _ in ratios}), denominator)
    mixed = scale.kind is float and not all(isinstance(value, float) for value in values)
    return Scaled(integers, infinite if infinite.any() else None, scale, mixed)
