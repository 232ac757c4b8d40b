"""Proves the answers of `transport` and `assignment`, by the potentials of a transport.

Amounts and costs of exact kinds are proved exactly, and floats to their rounding.
"""

from collections.abc import Hashable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

import nx_maxflow_extra
from nx_maxflow_extra.model.exact import Array

from .statement import fail
from .units import exactly, is_finite, listed, rank_of

_FLOAT = rank_of(float)
_ROUNDING = Fraction(1, 2**50)
_SUBNORMAL = Fraction(1, 2**1070)


class _Matrix:
    """The allowed entries. `costs` are doubles, or else integers and Fractions."""

    def __init__(self, given: Any, sign: int = 1) -> None:
        is_frame = hasattr(given, "iloc")
        if hasattr(given, "tocoo"):
            (sparse := given.tocoo(copy=True)).sum_duplicates()
            self.shape, rows, columns, values = sparse.shape, sparse.row, sparse.col, sparse.data
        else:
            if is_frame and len(set(given.dtypes)) > 1:
                given = given.astype(object)
            array = np.asarray(given) if hasattr(given, "__array__") else np.array(given, object)
            self.shape = array.shape if array.ndim == 2 else (0, 0)
            (rows, columns), values = np.indices(self.shape).reshape(2, -1), array.ravel()
        self.labels = (given.index, given.columns) if is_frame else tuple(map(range, self.shape))
        if values.dtype.kind == "f" and values.itemsize <= 8:
            allowed, self.is_float = np.isfinite(values), True
            self.costs = sign * values[allowed].astype(np.float64)
        else:
            allowed = np.fromiter(map(is_finite, values.tolist()), bool, len(values))
            kept = values[allowed].tolist()
            self.is_float = _FLOAT in map(rank_of, set(map(type, kept)))
            self.costs = sign * np.array(
                [x if type(x) is int else exactly(x) for x in kept], object
            )
        self.rows, self.columns = rows[allowed].astype(np.intp), columns[allowed].astype(np.intp)

    def find(self, rows: Array, columns: Array) -> Array:
        """Return the places of some entries, which must all be allowed."""
        keys, wanted = self.rows * self.shape[1] + self.columns, rows * self.shape[1] + columns
        order = np.argsort(keys, kind="stable")
        places = np.searchsorted(keys, wanted, sorter=order)
        for row, column, place, key in zip(rows, columns, places, wanted, strict=True):
            if place == len(keys) or keys[order[place]] != key:
                fail(
                    "pairs_are_allowed", "a forbidden pair is used", edges=[self.pair(row, column)]
                )
        found: Array = order[places]
        return found

    def pair(self, row: int, column: int) -> tuple[Hashable, Hashable]:
        return self.labels[0][int(row)], self.labels[1][int(column)]

    def total(self, places: Array, amounts: list[Fraction]) -> tuple[Fraction, Fraction]:
        """Return the cost of some amounts, and that if no term were negative."""
        terms = [Fraction(c) * x for c, x in zip(self.costs[places].tolist(), amounts, strict=True)]
        return sum(terms, Fraction()), sum(map(abs, terms), Fraction())


class _Masses:
    """From `least` to `most` must be moved. Floats may miss any sum by `slack`."""

    def __init__(self, matrix: _Matrix, sides: Any, mass: Any, tolerance: Any) -> None:
        given = [_by_label(side, labels) for side, labels in zip(sides, matrix.labels, strict=True)]
        self.sides = [list(map(exactly, side)) for side in given]
        self.totals = [sum(side, Fraction()) for side in self.sides]
        share = Fraction(str(tolerance)) if isinstance(tolerance, float | np.floating) else None
        share, whole = exactly(tolerance) if share is None else share, max(self.totals)
        self.least, self.most = (
            ((1 - share) * whole, whole) if mass is None else [exactly(mass)] * 2
        )
        numbers = [*given[0], *given[1], *([] if mass is None else [mass])]
        floats = [kind for kind in set(map(type, numbers)) if rank_of(kind) == _FLOAT]
        self.is_float, self.slack = bool(floats), Fraction()
        if floats:
            narrow = [np.finfo(kind).eps for kind in floats if issubclass(kind, np.floating)]
            rounding = max([len(numbers) * _ROUNDING, *(8 * exactly(eps) for eps in narrow)])
            self.slack = rounding * whole + len(numbers) * _SUBNORMAL


def _by_label(side: Any, labels: Any) -> list[Any]:
    if isinstance(side, Mapping):
        return [side[label] for label in labels]
    if hasattr(side, "iloc") and not isinstance(labels, range) and not side.index.equals(labels):
        side = side.loc[labels]
    return listed(side)


def transport(
    answer: Any, supplies: Any, demands: Any, costs: Any, *, mass: Any = None, tolerance: Any = 0
) -> None:
    matrix = _Matrix(costs)
    masses = _Masses(matrix, (supplies, demands), mass, tolerance)
    if isinstance(answer, Exception):
        _require_infeasible(matrix, masses, answer)
    else:
        _require_cheapest(matrix, masses, answer, is_partial=mass is not None)


def assignment(answer: Any, costs: Any, maximize: bool = False) -> None:
    """It must cost no more than a transport of single units that is itself proved."""
    matrix = _Matrix(costs, -1 if maximize else 1)
    ones, pairs = [[1] * count for count in matrix.shape], min(matrix.shape)
    masses = _Masses(matrix, ones, pairs, 0)
    if isinstance(answer, Exception):
        _require_infeasible(matrix, masses, answer)
        return
    rows, columns = (np.asarray(each, np.intp) for each in answer)
    for places, count in zip((rows, columns), matrix.shape, strict=True):
        if not len(places) == len(set(places.tolist()) & set(range(count))) == pairs:
            fail(
                "assignment_is_complete", f"it does not have {pairs:,} rows and columns, each once"
            )
    if (np.diff(rows) < 0).any():
        fail("assignment_is_complete", "its rows are not sorted")
    units = [Fraction(1)] * pairs
    cost = matrix.total(matrix.find(rows, columns), units)[0]
    if not pairs:
        return
    signed = np.full(matrix.shape, np.inf, matrix.costs.dtype)
    signed[matrix.rows, matrix.columns] = matrix.costs
    best = nx_maxflow_extra.transport(ones[0], ones[1], signed, mass=pairs)
    matrix.labels = tuple(map(range, matrix.shape))
    if cost > matrix.total(_require_cheapest(matrix, masses, best, is_partial=True), units)[0]:
        fail("cheapest_plan", "another assignment has a better total")


def _require_cheapest(matrix: _Matrix, masses: _Masses, answer: Any, is_partial: bool) -> Array:
    """Return the places of the entries in use."""
    plan = np.asarray(answer.plan)
    if plan.shape != matrix.shape:
        fail("stated_entries", f"the plan has the shape {plan.shape}, and not {matrix.shape}")
    rows, columns = plan.nonzero()
    stated = zip(answer.rows.tolist(), answer.columns.tolist(), answer.amounts, strict=True)
    names = [
        np.asarray(each)[at].tolist()
        for each, at in zip(matrix.labels, (rows, columns), strict=True)
    ]
    if list(stated) != list(zip(*names, plan[rows, columns], strict=True)):
        fail("stated_entries", "the rows, columns and amounts are not those of the plan")
    amounts, used = list(map(exactly, plan[rows, columns].tolist())), matrix.find(rows, columns)
    left = _require_feasible(matrix, masses, (rows, columns), amounts)
    cost, size = matrix.total(used, amounts)
    is_rounded = matrix.is_float or masses.is_float
    if abs(exactly(answer.cost) - cost) > is_rounded * (_ROUNDING * size + _SUBNORMAL):
        fail("stated_cost", f"the plan does not cost {answer.cost}")

    sides = np.asarray(answer.row_potentials), np.asarray(answer.column_potentials)
    if tuple(map(len, sides)) != matrix.shape:
        fail("cheapest_plan", "there is not one potential for each row and column")
    costs = matrix.costs
    if costs.dtype == object or object in (sides[0].dtype, sides[1].dtype):
        u, v, costs = (np.array([*map(_exact, each.tolist())], object) for each in (*sides, costs))
    else:
        u, v = sides
    doubt: Any = 0
    if matrix.is_float:
        # No honest potential is far beyond a path's cost, and a greater one would excuse anything.
        reach = np.abs(u[matrix.rows]) + np.abs(v[matrix.columns])
        doubt = np.minimum(reach / 2**48, np.abs(costs).max(initial=0) / 2**42 * sum(matrix.shape))
    reduced = costs - u[matrix.rows] - v[matrix.columns]
    wrong = ~(reduced >= -doubt)
    wrong[used] |= (reduced > doubt)[used]
    if wrong.any():
        pair = matrix.pair(matrix.rows[wrong][0], matrix.columns[wrong][0])
        fail("cheapest_plan", "the potentials do not prove this entry", edges=[pair])
    for labels, potentials, rests in zip(matrix.labels, (u, v), left, strict=True):
        top = max(potentials, default=0)
        for label, potential, rest in zip(labels, potentials, rests, strict=True):
            if is_partial and rest > masses.slack and potential < top:
                fail("cheapest_plan", "it has something left, at a better potential", [label])
    return used


def _exact(number: Any) -> int | Fraction:
    return number if type(number) is int else exactly(number)


def _require_feasible(
    matrix: _Matrix, masses: _Masses, ends: tuple[Array, Array], amounts: list[Fraction]
) -> list[list[Fraction]]:
    """Return what each row and each column has left."""
    if min(amounts, default=0) < 0:
        fail("plan_meets_masses", "an amount is negative")
    left = [list(side) for side in masses.sides]
    for labels, rests, places in zip(matrix.labels, left, ends, strict=True):
        for place, amount in zip(places.tolist(), amounts, strict=True):
            rests[place] -= amount
            if rests[place] < -masses.slack:
                fail("plan_meets_masses", "more is moved than it has or wants", [labels[place]])
    if not masses.least - masses.slack <= sum(amounts) <= masses.most + masses.slack:
        fail("plan_meets_masses", f"{float(sum(amounts))} is moved in all, which was not asked")
    return left


def _require_infeasible(matrix: _Matrix, masses: _Masses, error: Any) -> None:
    """Some side's named members reach only the other's, and so bound what can be moved."""
    named = [
        np.array([(word, label) in error.nodes for label in labels], bool)
        for word, labels in zip(("row", "column"), matrix.labels, strict=True)
    ]
    sums = [
        sum(np.array(side, object)[marks], Fraction())
        for side, marks in zip(masses.sides, named, strict=True)
    ]
    inside = named[0][matrix.rows], named[1][matrix.columns]
    bounds = [
        masses.totals[own] - sums[own] + sums[1 - own]
        for own in (0, 1)
        if not (inside[own] & ~inside[1 - own]).any()
    ]
    if min(bounds, default=masses.least) >= masses.least:
        fail(
            "witness_is_short", "the named rows and columns do not hold the plan back", error.nodes
        )
