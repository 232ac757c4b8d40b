"""Reads supplies, demands and the mass to move, as whole multiples of one unit."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np
lazy import networkx as nx

from ..model.column import Column
from ..model.errors import Infeasible
from ..model.exact import Array, Scale, plain, show
from ..model.integers import narrowed
from ..model.scaling import scale_numbers
from ..model.validation import LEAST_ROUNDINGS, common_scale, error_parts, roundoffs
from ..network.columns import is_pandas, lent_column
from ..solvers.min_cost.dense import Masses
from ..solvers.min_cost.rounding import balance
from ..solvers.min_cost.tolerance import in_proportion
from .costs import Costs

_ARGUMENTS, _WORDS = ("supplies", "demands"), ("supply of row", "demand of column")
_ORDINARY = 2.0**400  # Floats from its inverse up to it can be made whole without overflow.


class Amounts:
    """`whole` has the supplies and then the demands. They and `mass` are in units of `scale`."""

    def __init__(self, supplies: Any, demands: Any, mass: Any, costs: Costs) -> None:
        self._costs, self._rows = costs, costs.shape[0]
        parts = [_in_order(given, axis, costs) for axis, given in enumerate((supplies, demands))]
        if mass is not None:
            parts.append(np.fromiter([mass], object, 1))
        if len({part.dtype for part in parts}) == 1:
            parts = [np.concatenate(parts)]
        self._parts = parts
        self.scale, self.whole = _of_floats(parts) or self._of_any(parts)
        self.mass = None if mass is None else self.whole.pop()
        self.supply, self.demand = sum(self.whole[: self._rows]), sum(self.whole[self._rows :])

    def _of_any(self, parts: list[Array]) -> tuple[Scale, list[int]]:
        columns: list[Column] = []
        for part in parts:
            first = sum(map(len, columns))
            columns.append(scale_numbers(part, lambda at: self._describe(first + at)))  # noqa: B023
        scale, whole = common_scale(*columns), list[int]()
        for part, column in zip(parts, columns, strict=True):
            integers = list(map(int, column.in_scale(scale).integers.tolist()))
            if column.infinite is not None or min(integers, default=0) < 0:
                at = next(at for at, given in enumerate(part) if not 0 <= given < np.inf)
                raise nx.NetworkXError(
                    f"{self._describe(len(whole) + at)} is {plain(part[at])}, "
                    "but must be finite and not negative"
                )
            whole += integers
        return scale, whole

    def column(self) -> Column:
        """Return the demands of the vertices, with what rounding may have moved them by."""
        signed = np.array(self.whole, object)
        signed[: self._rows] *= -1
        return Column(narrowed(signed), self.scale, roundoff=self._roundoff())

    def balanced(self, tolerance: Fraction) -> Masses:
        """Return masses whose totals agree, or raise if they are too far apart for that."""
        rows, whole, imbalance = self._rows, self.whole, self.demand - self.supply
        if self.mass is not None:
            mass = self._movable(self.mass)
            return Masses(whole[:rows], whole[rows:], self.supply - mass, self.demand - mass)
        if not imbalance:
            return Masses(whole[:rows], whole[rows:])
        signed = [-supply for supply in whole[:rows]] + whole[rows:]
        if not balance(signed, self._errors(), imbalance):
            if abs(imbalance) > tolerance * max(self.supply, self.demand):
                raise self._imbalance()
            objects = np.array(signed, object)
            signed = (objects - in_proportion(objects, imbalance)).tolist()
        return Masses([-supply for supply in signed[:rows]], signed[rows:])

    def _roundoff(self) -> int | Array:
        """As for any demands, adding them up may have rounded once for each."""
        if self.scale.kind is not float:
            return 0
        if len(self._parts) == 1 and self._parts[0].dtype != object:
            count = len(self.whole) - self.whole.count(0)
            return max(LEAST_ROUNDINGS * int(roundoffs(self._parts[0])), count)
        each = [np.broadcast_to(roundoffs(part), len(part)) for part in self._parts]
        once = np.concatenate(each)[: len(self.whole)]
        sums = np.count_nonzero(once * (np.array(self.whole, object) != 0))
        return error_parts(once, sums)

    def _errors(self) -> list[int]:
        roundoff = self._roundoff()
        parts = [roundoff] * len(self.whole) if isinstance(roundoff, int) else roundoff.tolist()
        return [amount * part >> 53 for amount, part in zip(self.whole, parts, strict=True)]

    def _movable(self, mass: int) -> int:
        """A mass that exceeds a total only by rounding stands for that total."""
        most, word = min((self.supply, "supplies"), (self.demand, "demands"))
        if mass > most and mass - most > sum(self._errors()):
            number = self.scale.nearest
            raise Infeasible(
                f"mass is {plain(number(mass))}, but the {word} add up to only "
                f"{plain(number(most))}",
                shortfall=number(mass - most),
            )
        return min(mass, most)

    def _imbalance(self) -> Infeasible:
        number, imbalance = self.scale.nearest, self.demand - self.supply
        share = abs(imbalance) / max(self.supply, self.demand)
        return Infeasible(
            f"the supplies add up to {plain(number(self.supply))} and the demands to "
            f"{plain(number(self.demand))}, which differ by {share:.2g} of the greater. "
            "Give mass= to move only so much, or tolerance= to scale the greater side down",
            shortfall=number(imbalance),
        )

    def _describe(self, place: int) -> str:
        if place == sum(self._costs.shape):
            return "mass"
        axis = int(place >= self._rows)
        (name,) = self._costs.names(axis, np.array([place - axis * self._rows]))
        return f"the {_WORDS[axis]} {show(name)}"


def _of_floats(parts: list[Array]) -> tuple[Scale, list[int]] | None:
    """Scale ordinary floats as a list. For a small matrix, an array's fixed cost would tell."""
    if len(parts) > 1 or parts[0].dtype != np.float64:
        return None
    floats = parts[0].tolist()
    if not (
        sum(floats) < _ORDINARY and (least := min(filter(None, floats), default=0)) > 1 / _ORDINARY
    ):
        return None
    scale = 2.0 ** max(53 - math.frexp(least)[1], 0)
    whole = [int(scale * amount) for amount in floats]
    if (common := math.gcd(int(scale), *whole)) > 1:
        whole = [amount // common for amount in whole]
    return Scale(float, int(scale) // common), whole


def _in_order(given: Any, axis: int, costs: Costs) -> Array:
    """Match a dict, or a Series beside a DataFrame, to the matrix by its labels."""
    name, count = _ARGUMENTS[axis], costs.shape[axis]
    if type(given) is np.ndarray and given.shape == (count,) and given.dtype.kind in "iuf":
        return given
    labels = range(count) if costs.labels is None else costs.labels[axis]
    if costs.labels is not None and is_pandas(given, "Series") and not given.index.equals(labels):
        if not given.index.is_unique:
            twice = given.index[given.index.duplicated()][0]
            raise nx.NetworkXError(f"{name} has the label {show(twice)} more than once")
        given = dict(zip(given.index, lent_column(given, name, len(given)), strict=True))
    if isinstance(given, Mapping):
        known, side = set(labels), _WORDS[axis].split()[-1]
        if len(known) < count:
            raise nx.NetworkXError(f"{name} goes by label, but two {side}s of costs share one")
        for label in given:
            if label not in known:
                raise nx.NetworkXError(f"{name} has {show(label)}, which is no {side} of costs")
        for label in labels:
            if label not in given:
                raise nx.NetworkXError(f"{name} has nothing for the {side} {show(label)}")
        given = [given[label] for label in labels]
    return lent_column(given, name, count)
