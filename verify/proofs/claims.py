"""Reads users' numbers and flow dicts for the provers, apart from the solvers' own reading."""

import decimal
import numbers
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike

from nx_maxflow_extra import MaxFlow, MinCostFlow
from nx_maxflow_extra.model.exact import MAX_BITS, Number, show

type Flows = Mapping[Any, Mapping[Any, Any]]
type Claimed = Flows | Sequence[Any] | ArrayLike | MaxFlow | MinCostFlow
INTEGERS = (int, np.integer, np.bool_)


def flow_dict(flows: object) -> Flows:
    if not isinstance(flows, Mapping) or not all(isinstance(r, Mapping) for r in flows.values()):
        raise nx.NetworkXError(f"flows must be a dict of dicts, not {show(flows)}")
    return flows


def ratio_of(number: object) -> tuple[int, int] | None:
    """Return a finite real number as a ratio, and anything else as None."""
    if isinstance(number, np.timedelta64):
        return None
    if isinstance(number, INTEGERS):
        return int(number), 1
    if isinstance(number, numbers.Rational):
        return int(number.numerator), int(number.denominator)
    if not isinstance(number, float | np.floating | Decimal):
        return None
    if isinstance(number, Decimal) and number and abs(number.adjusted()) > MAX_BITS:
        return None  # Writing it out could take all the memory there is.
    try:
        return number.as_integer_ratio()  # type: ignore[union-attr]
    except ValueError, OverflowError:
        return None


def is_infinite(number: object) -> bool:
    """Tell whether `number` is an infinity of either sign."""
    if isinstance(number, Decimal):
        return number.is_infinite()
    return isinstance(number, float | np.floating) and bool(np.isinf(number))


def in_widest_kind(exact: Fraction, kinds: Collection[type]) -> Number:
    """Return a number in the widest of some `kinds`, or with none as an integer if it is one."""
    top, bottom = exact.numerator, exact.denominator
    if any(issubclass(kind, float | np.floating) for kind in kinds):
        try:
            return float(exact)
        except OverflowError:
            return exact
    if not kinds:
        return top if bottom == 1 else exact
    if all(issubclass(kind, Decimal) for kind in kinds):
        digits = top.bit_length() + bottom.bit_length()
        context = decimal.Context(digits, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
        return context.divide(top, bottom)
    return exact
