"""The result of `transport`."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..model.exact import Array, Scale, plain, widest_kind
from ..model.hints import Answer
from ..model.integers import holding, magnitude, narrowed
from ..model.public import public
from ..model.results import number_array
from ..solvers.min_cost.dense import Plan
lazy from ..network import summaries


@public
@dataclass(frozen=True, eq=False)
class Transport:
    """A plan of least cost, with the potentials that prove it so.

    Where the costs were a DataFrame, its labels name the rows and columns here: `plan` is a
    DataFrame, and the potentials are Series.

    Attributes
    ----------
    cost : number
        The total cost: exact, or for floats rounded once.
    shape : tuple
        That of the matrix.
    stats : dict
        Counts of operations.
    """

    cost: Answer
    shape: tuple[int, int]
    stats: dict[str, int] = field(repr=False)
    # Only arrays and Python's own types, as pickles hold them. Numbers are whole, in their units.
    _entries: tuple[Array, Array, Array] = field(repr=False)
    _potentials: tuple[Array, Array] = field(repr=False)
    _units: tuple[tuple[type, int], tuple[type, int]] = field(repr=False)
    _labels: tuple[Any, Any] | None = field(repr=False)

    @cached_property
    def rows(self) -> Array:
        """The row of each entry of the plan that is not zero, in the matrix's order."""
        return self._named(0)

    @cached_property
    def columns(self) -> Array:
        """The column of each of those entries."""
        return self._named(1)

    @cached_property
    def amounts(self) -> Array:
        """What each of those entries moves, as int64, float64 or objects."""
        return number_array(Scale(*self._units[0]), narrowed(self._entries[2][self._order]))

    @cached_property
    def plan(self) -> Any:
        """The whole matrix of amounts. It is made when first read."""
        unit = Scale(*self._units[0])
        amounts = number_array(unit, narrowed(self._entries[2]))
        plan = np.zeros(self.shape, amounts.dtype)
        if plan.dtype == object:
            plan.fill(unit.nearest(0))
        plan[self._entries[:2]] = amounts
        if self._labels is None:
            return plan
        import pandas as pd

        return pd.DataFrame(plan, *self._labels, copy=False)

    @cached_property
    def row_potentials(self) -> Any:
        """One for each row, the greatest being 0.

        No cost is below the sum of its row's and its column's potential, and the plan uses only
        entries whose cost equals that. With ``mass=``, a row or a column that has anything left
        has the greatest potential of its side.
        """
        return self._priced(0)

    @cached_property
    def column_potentials(self) -> Any:
        """One for each column."""
        return self._priced(1)

    @cached_property
    def _order(self) -> Array:
        order: Array = np.lexsort(self._entries[1::-1])
        return order

    def _repr_html_(self) -> str:
        top = np.argsort(-self.amounts, kind="stable")[: summaries.ROWS]
        listed = {"row": self.rows, "column": self.columns, "amount": self.amounts}
        facts = f"of cost {plain(self.cost)}, in {len(self.amounts):,} entries"
        shown = {name: column[top].tolist() for name, column in listed.items()}
        return summaries.summary("Transport", facts, shown, len(self.amounts))

    def _named(self, axis: int) -> Array:
        places = self._entries[axis][self._order].astype(np.intp)
        return places if self._labels is None else self._labels[axis][places].to_numpy()

    def _priced(self, axis: int) -> Any:
        rows, own = self._potentials[0], self._potentials[axis]
        top = int(rows.max()) if len(rows) else 0
        shifted = holding(own, magnitude(own) + abs(top)) + (top if axis else -top)
        potentials = number_array(Scale(*self._units[1]), narrowed(shifted))
        if self._labels is None:
            return potentials
        import pandas as pd

        return pd.Series(potentials, self._labels[axis])


def transport_of(plan: Plan, amount: Scale, cost_kind: type, labels: Any) -> Transport:
    cost = sum(map(int.__mul__, plan.flows.tolist(), plan.costs.tolist()))
    unit = Scale(widest_kind([amount.kind, cost_kind]), amount.denominator * plan.denominator)
    return Transport(
        unit.nearest(cost),
        (len(plan.row_potentials), len(plan.column_potentials)),
        plan.stats,
        (plan.rows, plan.columns, plan.flows),
        (plan.row_potentials, plan.column_potentials),
        ((amount.kind, amount.denominator), (cost_kind, plan.denominator)),
        labels,
    )
