"""What a caller may ask of a solve, checked."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
lazy import networkx as nx

from ..engines.algorithms import SIMPLEX, with_defaults
from ..model.exact import show, to_ratio


class Settings(NamedTuple):
    """`options` are those of the `method`. The option `trees` is a name or a factory."""

    method: str = "auto"
    options: Mapping[str, Any] = {}
    tolerance: Fraction = Fraction(0)
    partial: bool = False


AUTO = Settings()


def flow_settings(method: str, options: Mapping[str, Any]) -> Settings:
    if method == "auto" and not options:
        return AUTO
    return Settings(method, with_defaults("max_flow", method, options))


def cost_settings(
    method: str, pivot_rule: str | None, tolerance: object, partial: bool = False
) -> Settings:
    """A pivot rule asks for the simplex."""
    with_defaults("min_cost", method, {})
    if pivot_rule is None:
        return Settings(method, {}, _share(tolerance), partial)
    check_pivot_rule(pivot_rule)
    if method not in ("auto", SIMPLEX):
        raise TypeError(f"the method {method!r} takes no option 'pivot_rule'")
    return Settings(SIMPLEX, {"pivot_rule": pivot_rule}, _share(tolerance), partial)


def check_pivot_rule(pivot_rule: object) -> None:
    from ..kernels.network_simplex.rules import BLOCK_SIZES

    if not isinstance(pivot_rule, str) or pivot_rule not in BLOCK_SIZES:
        rules = ", ".join(map(repr, BLOCK_SIZES))
        raise nx.NetworkXError(f"pivot_rule must be one of {rules}, not {show(pivot_rule)}")


def _share(tolerance: object) -> Fraction:
    """Read a float as it is written, so that 0.3 allows three units in ten."""
    if type(tolerance) is int and not tolerance:
        return AUTO.tolerance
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
