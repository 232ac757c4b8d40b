"""Users' numbers as whole multiples of one unit, and the rounding that floats are allowed."""

import math
import numbers
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import networkx as nx
import numpy as np

from nx_maxflow_extra.model.exact import Number, show

from ..invariants import show_number
from .claims import INTEGERS, in_widest_kind, is_infinite, ratio_of

TRUSTED_BITS = 44
"""Of a float's 53 bits. The others allow for some hundreds of roundings on each edge."""

KINDS = int, Decimal, Fraction, float
"""A result takes the last of these that the problem has."""

_FINEST_FLOAT = 1074


def rank_of(kind: type) -> int:
    """Return the place in `KINDS` of a type of number."""
    families: tuple[Any, ...] = ((numbers.Integral, np.bool_), Decimal, numbers.Rational, object)
    return next(rank for rank, family in enumerate(families) if issubclass(kind, family))


def listed(column: Any) -> list[Any]:
    """List a column. Floats narrower than Python's keep their type, which tells their precision."""
    if isinstance(getattr(column, "dtype", None), np.dtype):
        array = np.asarray(column)
        return list(array if array.dtype in (np.float16, np.float32) else array.tolist())
    return list(column)


def by_position(nodes: Any, array: Any, outside: Any = 0) -> list[Any]:
    """List an array by node. On a grid it has the grid's shape, and is `outside` at other cells.

    If it is not so, the list is one that no proof accepts.
    """
    if not hasattr(nodes, "shape") or (outside is None and np.shape(array) != nodes.shape):
        return listed(array)
    if np.shape(array) != nodes.shape:
        return []
    is_node = np.zeros(nodes.shape, np.bool_)
    for cell in nodes:
        is_node[cell] = True
    is_filled = outside is None or all(x == outside for x in array[~is_node].tolist())
    return listed(array[is_node]) if is_filled else []


def plain(number: Any) -> Any:
    """Take a number out of an array of no dimensions, or out of a float of SymPy or mpmath."""
    if isinstance(number, np.ndarray) and not number.ndim:
        number = number[()]
    if ratio_of(number) is not None:
        return number
    sign, digits, exponent, _ = getattr(number, "_mpf_", (0, 0, 0, 0))
    if digits:
        exact = (-1) ** sign * int(digits) * Fraction(2) ** int(exponent)
        return float(number) if float(number) == exact else exact
    is_foreign = hasattr(number, "_mpf_") or getattr(number, "is_Number", False) is True
    return float(number) if is_foreign else number


def is_number(value: Any) -> bool:
    is_bare = isinstance(value, np.ndarray) and not value.ndim
    return is_bare or isinstance(value, numbers.Number | np.bool_)


def is_finite(number: Any) -> bool:
    return type(number) is int or ratio_of(plain(number)) is not None


def exactly(number: Any) -> Fraction:
    if (ratio := ratio_of(plain(number))) is None:
        raise nx.NetworkXError(f"{show(number)} is not a finite number")
    return Fraction(*ratio)


def is_rounding_of(claimed: Any, exact: Fraction, floats: bool) -> bool:
    """Say whether a number is `exact`, or if the problem has `floats`, the float nearest to it."""
    if not is_finite(claimed):
        return False
    try:
        return exactly(claimed) == exact or (floats and exactly(claimed) == float(exact))
    except OverflowError:
        return False


class Unit:
    """One over the common denominator of the numbers that were `given`, and of those `claimed`.

    Attributes
    ----------
    step : int
        How many of it make the unit of the given numbers alone.
    floats : set
        The types of the finite floats that were given. If there are none, nothing is rounded.
    share : Fraction
        The part of an amount that rounding may account for.
    """

    def __init__(self, given: Iterable[Iterable[Any]], claimed: Iterable[Iterable[Any]]) -> None:
        self.types: set[type] = set()
        coarse = self._denominator(given, self.types)
        self.denominator = math.lcm(coarse, self._denominator(claimed, set()))
        self.step = self.denominator // coarse
        self.floats = {kind for kind in self.types if issubclass(kind, float | np.floating)}
        self.share = Fraction(bool(self.floats), 2**TRUSTED_BITS)

    @staticmethod
    def _denominator(columns: Iterable[Iterable[Any]], types: set[type]) -> int:
        bottoms = set()
        for column in columns:
            for number in column:
                if type(number) is not int and (ratio := ratio_of(number := plain(number))):
                    bottoms.add(ratio[1])
                    types.add(type(number))
        return math.lcm(*bottoms)

    def forgive(self, terms: int) -> None:
        """Allow also for the roundings of the given floats' own type, and of a sum of `terms`."""
        for kind in self.floats:
            bits = int(np.finfo(kind).nmant) if issubclass(kind, np.floating) else 52
            self.share = max(self.share, Fraction(terms, 2**52), Fraction(4, 2**bits))

    def whole(self, column: Iterable[Any]) -> list[Any]:
        """Return integers, and an infinity as a float."""
        denominator = self.denominator
        return [x * denominator if type(x) is int else self._whole(x) for x in column]

    def _whole(self, number: Any) -> int | float:
        if (ratio := ratio_of(number := plain(number))) is not None:
            return ratio[0] * (self.denominator // ratio[1])
        if not is_infinite(number):
            raise nx.NetworkXError(f"{show(number)} is not a usable number")
        return math.inf if number > 0 else -math.inf

    def allowance(self, size: int, terms: int = 1) -> int:
        """Return how far rounding may move a sum of `terms` whose magnitudes add up to `size`."""
        if not self.floats:
            return 0
        underflow = terms * self.denominator >> _FINEST_FLOAT
        return size * self.share.numerator // self.share.denominator + underflow

    def margin(self, size: int | Fraction, terms: int = 1) -> Fraction:
        """Like `allowance`, for a claim that need not be a whole number of this unit."""
        return self.share * size + Fraction(
            bool(self.floats) * terms * self.denominator, 2**_FINEST_FLOAT
        )

    def allowances(self, sizes: Sequence[int], terms: int) -> list[int]:
        return [self.allowance(size, terms) for size in sizes] if self.floats else [0] * len(sizes)

    def is_shown_by(self, claimed: Any, amount: int) -> bool:
        return is_rounding_of(claimed, Fraction(amount, self.denominator), bool(self.floats))

    def restore(self, amount: int) -> Number:
        kinds = {kind for kind in self.types if not issubclass(kind, INTEGERS)}
        return in_widest_kind(Fraction(amount, self.denominator), kinds)

    def show(self, amount: int | float) -> str:
        if isinstance(amount, float):
            return repr(amount)
        return show_number(Fraction(amount, self.denominator))
