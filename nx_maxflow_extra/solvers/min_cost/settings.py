"""What a caller may ask of a minimum-cost solve, checked."""

from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np

from ...kernels.network_simplex.rules import BLOCK_SIZES
from ...model.deferred import nx
from ...model.exact import Array, show, to_ratio
from ..algorithms import with_defaults

SIMPLEX = "network_simplex"
Start: TypeAlias = tuple[Array, Array]


class Settings(NamedTuple):
    """`start` is any flows and potentials in the problem's units. A named simplex ignores it."""

    method: str = "auto"
    pivot_rule: str = "block"
    tolerance: Fraction = Fraction(0)
    start: Start | None = None
    start_has_tree: bool = False  # Whether the simplex found it.
    effort: int | None = None  # What a solve from nothing cost, if that is known.


def read_settings(method: str, pivot_rule: str | None, tolerance: object) -> Settings:
    """Check a user's arguments. A pivot rule asks for the simplex."""
    with_defaults("min_cost", method, {})
    if pivot_rule is None:
        return Settings(method, tolerance=_share(tolerance))
    check_pivot_rule(pivot_rule)
    if method not in ("auto", SIMPLEX):
        raise TypeError(f"the method {method!r} takes no option 'pivot_rule'")
    return Settings(SIMPLEX, pivot_rule, _share(tolerance))


def check_pivot_rule(pivot_rule: object) -> None:
    if not isinstance(pivot_rule, str) or pivot_rule not in BLOCK_SIZES:
        rules = ", ".join(map(repr, BLOCK_SIZES))
        raise nx.NetworkXError(f"pivot_rule must be one of {rules}, not {show(pivot_rule)}")


def _share(tolerance: object) -> Fraction:
    """Read a float as it is written, so that 0.3 allows three units in ten."""
    try:
        _, top, bottom = to_ratio(tolerance)
    except ValueError as error:
        raise nx.NetworkXError(f"the tolerance is {show(tolerance)}, which {error}") from None
    if not 0 <= top <= bottom or isinstance(tolerance, bool | np.bool_):
        raise nx.NetworkXError(
            f"the tolerance is {show(tolerance)}, but must be a share of the total, from 0 to 1"
        )
    if isinstance(tolerance, float | np.floating):
        return Fraction(str(tolerance))
    return Fraction(top, bottom)
