"""Linear programs of any numbers. SciPy's `linprog` solves each as far as floats can hold it.

Floats cannot tell 10**30 from 10**30 + 1, so a simplex in fractions gives the last digits, and
the two must agree.
"""

import math
from fractions import Fraction

import numpy as np
from scipy.optimize import linprog

INFEASIBLE, UNBOUNDED = math.inf, -math.inf  # The least value of such a program.
MOST_UNITS = 10**6  # Up to here, linprog's tolerances hide no whole unit.


class Program:
    """Variables are numbered, and a linear form is a dict from them to their coefficients."""

    def __init__(self):
        self.bounds, self.rows = [], []

    def variable(self, least, most):
        self.bounds.append((least, most))
        return len(self.bounds) - 1

    def require(self, least, form, most):
        self.rows.append((least, {j: a for j, a in form.items() if a}, most))

    def minimum(self, objective):
        limits = self.bounds + [(least, most) for least, _, most in self.rows]
        if any(least > most for least, most in limits):
            return INFEASIBLE
        least = _Simplex(self, limits).minimum(objective)
        self._confirm(least, objective, [x for pair in limits for x in pair if is_finite(x)])
        return least

    def _confirm(self, least, objective, amounts):
        (unit, whole_amounts), (price, whole_costs) = _unit(amounts), _unit(objective.values())
        whole = whole_amounts and whole_costs
        if not self.bounds or not (whole or is_finite(least)):
            return
        found = self._by_scipy(objective, unit, price)
        expected = float(least / unit / price) if is_finite(least) else least
        assert math.isclose(found, expected, abs_tol=1e-4), f"linprog has {found}, not {expected}"

    def _by_scipy(self, objective, unit, price):
        def scaled(x):
            return float(x / unit) if is_finite(x) else x

        costs, sides, rows = np.zeros(len(self.bounds)), [], []
        costs[list(objective)] = [float(cost / price) for cost in objective.values()]
        for least, form, most in self.rows:
            for sign, side in (1, most), (-1, -least):
                if is_finite(side):
                    rows.append([sign * form.get(j, 0) for j in range(len(costs))])
                    sides.append(scaled(side))
        bounds = [(scaled(least), scaled(most)) for least, most in self.bounds]
        result = linprog(
            costs, rows or None, sides or None, bounds=bounds, options={"presolve": False}
        )
        return {0: result.fun, 2: INFEASIBLE, 3: UNBOUNDED}[result.status]


def is_finite(number):
    return number not in (math.inf, -math.inf)


def combined(*terms):
    """Return the sum of some (factor, form) pairs."""
    total = {}
    for factor, form in terms:
        for j, a in form.items():
            total[j] = total.get(j, 0) + factor * a
    return total


def _unit(numbers):
    """Return a unit to give them to linprog in, and whether they are small whole numbers of it."""
    numbers = [abs(Fraction(x)) for x in numbers if x] or [Fraction(1)]
    tops, bottoms = zip(*(x.as_integer_ratio() for x in numbers), strict=True)
    unit = Fraction(math.gcd(*tops), math.lcm(*bottoms))
    return (unit, True) if max(numbers) <= MOST_UNITS * unit else (max(numbers), False)


class _Simplex:
    """The simplex for bounded variables, with Bland's rule. Each row's sum is a variable too."""

    def __init__(self, program, limits):
        self.limits = [*limits, (-math.inf, math.inf)]
        self.values = [min(max(0, least), most) for least, most in program.bounds]
        self.basis = {}
        for _, form, _ in program.rows:
            self._add(form)

    def _add(self, form):
        self.basis[len(self.values)] = {j: a for j, a in form.items() if a}
        self.values.append(sum(a * self.values[j] for j, a in form.items()))
        return len(self.values) - 1

    def minimum(self, objective):
        goal = self._add(objective)
        while outside := [i for i in self.basis if self._miss(i)]:
            i = min(outside)
            if (j := self._mover(i, self._miss(i))) is None:
                return INFEASIBLE
            self._move(j, self._miss(i) / Fraction(self.basis[i][j]))
            self._pivot(i, j)
        while (j := self._mover(goal, -1)) is not None:
            sign = -1 if self.basis[goal][j] > 0 else 1
            rates = {j: sign} | {i: sign * row[j] for i, row in self.basis.items() if j in row}
            ends = {i: self.limits[i][rate > 0] for i, rate in rates.items()}
            steps = [
                ((end - self.values[i]) / Fraction(rates[i]), i)
                for i, end in ends.items()
                if is_finite(end)
            ]
            if not steps:
                return UNBOUNDED
            step, i = min(steps)
            self._move(j, sign * step)
            if i != j:
                self._pivot(i, j)
        return Fraction(self.values[goal])

    def _miss(self, i):
        (least, most), value = self.limits[i], self.values[i]
        return least - value if value < least else most - value if value > most else 0

    def _mover(self, i, direction):
        """Return the first variable that is free to move the basic one `i` that way."""
        row = self.basis[i]
        free = (j for j in row if self.values[j] != self.limits[j][row[j] * direction > 0])
        return min(free, default=None)

    def _move(self, j, step):
        step = step.numerator if step.denominator == 1 else step  # Integers are quicker.
        self.values[j] += step
        for i, row in self.basis.items():
            if j in row:
                self.values[i] += row[j] * step

    def _pivot(self, i, j):
        row = self.basis.pop(i)
        inverse = a if abs(a := row.pop(j)) == 1 else 1 / Fraction(a)
        row = combined((-inverse, row), (inverse, {i: 1}))
        for k, other in self.basis.items():
            if j in other:
                merged = combined((other.pop(j), row), (1, other))
                self.basis[k] = {column: a for column, a in merged.items() if a}
        self.basis[j] = row
