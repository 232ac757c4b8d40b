"""Solves a transport on a dense matrix, which is never copied or turned into integers as a whole.

The costs' unit is guessed. An entry that is finer is rounded down, and one too large for 128 bits
is lowered. Neither raises a cost, so a plan that uses no such entry is optimal, with the same
potentials. Masses that lie far apart are solved by bit scaling, as in `amounts`.
"""

import math
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ...engines.algorithms import ALGORITHMS, SIMPLEX
from ...engines.min_cost import available_bits
from ...kernels import widths
from ...kernels.cost_tasks import MatrixTask, MinCostTask
from ...kernels.network_simplex.matrix import MatrixSimplex
from ...kernels.network_simplex.rules import golden_stride
from ...model.exact import Array
from ...model.integers import net_inflow
from . import amounts, tuning

_NOTHING = np.zeros(0, np.int32)
_NO_AMOUNTS = np.zeros(0, np.int64)
_DOUBLE_BITS = 53
_FINEST_BITS = 900  # With more, potentials in the matrix's unit could be subnormal.


class Matrix(NamedTuple):
    """Integers, or floats of up to 64 bits. The costs are these times `sign`.

    An infinite cost forbids its pair, and none is -inf or NaN. `least` and `greatest` bound the
    finite costs.
    """

    entries: Array
    sign: int
    least: float
    greatest: float

    @property
    def whole(self) -> Array | None:
        """The costs, if a kernel can read them where they are."""
        entries, flags = self.entries, self.entries.flags
        is_plain = self.sign > 0 and entries.dtype == np.float64
        return entries if is_plain and flags.c_contiguous and flags.aligned else None

    def doubles(self, rows: slice) -> Array:
        costs: Array = np.multiply(self.entries[rows], self.sign, dtype=np.float64, order="C")
        return costs

    def at(self, rows: Array, columns: Array) -> tuple[Array, Array, Array]:
        """Return those of some entries that are allowed, with their costs."""
        costs = self.entries[rows, columns].astype(np.float64) * self.sign
        allowed = costs < np.inf
        return rows[allowed], columns[allowed], costs[allowed]


class Masses(NamedTuple):
    """Whole supplies and demands, of which just `unsent` and `unmet` are left over in all."""

    supplies: list[int]
    demands: list[int]
    unsent: int = 0
    unmet: int = 0

    def by_vertex(self) -> list[int]:
        """Return the demands of the rows, the columns, a dummy column and a dummy row."""
        return [*(-supply for supply in self.supplies), *self.demands, self.unsent, -self.unmet]

    def slack_arcs(self) -> tuple[Array, Array]:
        """Return the tails and heads of the arcs of the dummies that have anything to take."""
        if not (self.unsent or self.unmet):
            return _NOTHING, _NOTHING
        first, dummy = len(self.supplies), len(self.supplies) + len(self.demands)
        rows = np.arange(first if self.unsent else 0, dtype=np.int32)
        columns = np.arange(first, dummy if self.unmet else first, dtype=np.int32)
        tails = np.concatenate([rows, np.full_like(columns, dummy + 1)])
        return tails, np.concatenate([np.full_like(rows, dummy), columns])


class Plan(NamedTuple):
    """The entries in use, in any order. Costs and potentials are in units of 1 / `denominator`.

    No cost is below the sum of its row's and its column's potential.
    """

    rows: Array
    columns: Array
    flows: Array
    costs: Array
    row_potentials: Array
    column_potentials: Array
    denominator: int
    stats: dict[str, int]


class _Tree(NamedTuple):
    """The arcs in use. In bit scaling, one may come more than once."""

    tails: Array
    heads: Array
    flows: Array
    costs: Array
    potentials: Array
    stats: dict[str, int]


type _Solve = Callable[[list[int], _Tree | None], _Tree | None]


def solve_dense(matrix: Matrix, masses: Masses) -> Plan | None:
    """Return None if the demands cannot be met, or the plan's costs are too far apart."""
    entries = matrix.entries
    if abs(entries.strides[0]) >= abs(entries.strides[1]):
        return _solve_by_rows(matrix, masses)
    turned = Masses(masses.demands, masses.supplies, masses.unmet, masses.unsent)
    if (plan := _solve_by_rows(matrix._replace(entries=entries.T), turned)) is None:
        return None
    potentials = plan.column_potentials, plan.row_potentials
    return Plan(plan.columns, plan.rows, plan.flows, plan.costs, *potentials, *plan[6:])


def _solve_by_rows(matrix: Matrix, masses: Masses) -> Plan | None:
    entries, demands, slack = matrix.entries, masses.by_vertex(), masses.slack_arcs()
    largest, is_float = max(-matrix.least, matrix.greatest), entries.dtype.kind == "f"
    bits = available_bits(len(demands), scaling=False) if is_float else _DOUBLE_BITS
    fitting = bits - math.frexp(largest)[1]
    shifts = [0] if not is_float else [0, fitting] if _seems_whole(matrix) else [fitting]
    for shift in shifts:
        scale = 2.0 ** (shift := min(max(shift, 0), _FINEST_BITS))
        if matrix.least * scale <= -(2.0**bits):
            return None
        ceiling = math.ceil(min(largest * scale, 2.0**bits))
        solve = partial(_solve_once, matrix, slack, scale, ceiling)
        if (tree := _by_leading_masses(solve, demands)) is None:
            return None
        plan = _plan_of(tree, entries.shape, len(slack[0]) > 0, 1 << shift)
        true = entries[plan.rows, plan.columns].tolist()
        factor = matrix.sign * (scale if is_float else 1)
        if [factor * cost for cost in true] == plan.costs.tolist():
            return plan
        if is_float and shift >= fitting and shifts[-1] == fitting:
            finest = min(math.frexp(cost)[1] for cost in true if cost) - _DOUBLE_BITS
            shifts.append(max(tuning.SPARE_BITS - finest, fitting + 1))
    return None


def _sample(matrix: Matrix) -> Array:
    rows, columns = matrix.entries.shape
    return matrix._replace(entries=matrix.entries[:, :: columns // 32 + 1]).doubles(
        slice(0, rows, rows // 32 + 1)
    )


def _seems_whole(matrix: Matrix) -> bool:
    """Whole costs may fit 64 bits, which are quicker than 128."""
    if not (matrix.least.is_integer() and matrix.greatest.is_integer()):
        return False
    return bool(((sample := _sample(matrix)) == np.floor(sample)).all())


def _seems_monge(matrix: Matrix) -> bool:
    """Whether no two pairs gain by crossing, as between histograms on a line.

    The northwest corner rule is then optimal. Elsewhere it is a worse start than none.
    """
    if matrix.entries.size < tuning.FEW_ENTRIES or not np.isfinite(sample := _sample(matrix)).all():
        return False
    gains = np.diff(np.diff(sample / max(np.abs(sample).max(), 1), axis=0), axis=1)
    return bool(gains.max(initial=0) <= 2.0**-20 * np.abs(gains).max(initial=0))


def _northwest_corner(demands: list[int], rows: int) -> tuple[Array, Array]:
    masses = np.abs(np.array(demands[:-2], float))
    down, across = masses[:rows].cumsum()[:-1], masses[rows:].cumsum()[:-1]
    is_down = np.argsort(np.concatenate([down, across]), kind="stable") < len(down)
    is_down = np.concatenate([[False], is_down])
    return is_down.cumsum(), (~is_down).cumsum() - 1


def _solve_once(
    matrix: Matrix,
    slack: tuple[Array, Array],
    scale: float,
    ceiling: int,
    demands: list[int],
    earlier: _Tree | None,
) -> _Tree | None:
    rows, columns = matrix.entries.shape
    first = _NOTHING, _NOTHING, _NO_AMOUNTS
    if earlier is not None:
        real = np.maximum(earlier.tails, earlier.heads) < rows + columns
        first = matrix.at(earlier.tails[real], earlier.heads[real] - rows)
    elif not len(slack[0]) and _seems_monge(matrix):
        first = matrix.at(*_northwest_corner(demands, rows))
    batches = max(min(rows // tuning.BATCH_ROWS, rows * columns // tuning.LEAST_BATCH), 1)
    segment = min(rows, columns) // tuning.SEGMENTS
    if len(slack[0]):
        segment = max(columns // tuning.SLACK_SEGMENTS, segment)
    infinity = 2 << sum(map(abs, demands)).bit_length()
    listed = np.array(demands, object if infinity >> 63 else np.int64)
    no_edges = _NOTHING, _NOTHING, _NO_AMOUNTS, _NO_AMOUNTS
    start = MinCostTask(*no_edges, listed, ceiling, infinity, options=ALGORITHMS[SIMPLEX].options)
    task = MatrixTask(
        *(start, (rows, columns), matrix.whole, matrix.doubles, scale, first, *slack),
        list_length=tuning.LISTED_TO_A_VERTEX * len(demands),
        batches=batches,
        stride=golden_stride(batches),
        segment=segment + 1,
        budget=max(rows * columns // batches, tuning.LEAST_BATCH),
    )
    width = widths.choose(max(infinity, start.penalty), MatrixSimplex)
    kernel = widths.load(width, MatrixSimplex)(task)
    return _Tree(*kernel.support(), kernel.potentials(), kernel.stats()) if kernel.solve() else None


def _by_leading_masses(solve: _Solve, demands: list[int]) -> _Tree | None:
    """Rounded masses miss the true ones by some total. An optimum then differs from their plan by
    no more than that on any arc. So the rest of each flow is final, and what remains is smaller.
    """
    parts: list[_Tree] = []
    tree = None
    while (shift := sum(map(abs, demands)).bit_length() - amounts.PHASE_BITS) > 0:
        rounded = [demand >> shift if demand > 0 else -(-demand >> shift) for demand in demands]
        excess = sum(rounded)
        rounded[rounded.index(max(rounded) if excess > 0 else min(rounded))] -= excess
        if (tree := solve(rounded, tree)) is None:
            return None
        final = np.maximum(tree.flows.astype(object) - 2 * len(demands), 0) << shift
        parts.append(tree._replace(flows=final))
        inflow = net_inflow(len(demands), tree.tails, tree.heads, final)
        demands = (np.array(demands, object) - inflow).tolist()
    if (tree := solve(demands, tree)) is None or not parts:
        return tree
    stats = Counter(stages=len(parts) + 1)
    for part in (parts := [*parts, tree]):
        stats.update(part.stats)
    tails, heads, flows, costs = map(np.concatenate, zip(*(p[:4] for p in parts), strict=True))
    pairs = tails.astype(np.int64) * len(demands) + heads
    _, first, arc = np.unique(pairs, return_index=True, return_inverse=True)
    sums = np.zeros(len(first), object)
    np.add.at(sums, arc, flows)
    first = first[used := sums != 0]
    return _Tree(tails[first], heads[first], sums[used], costs[first], tree.potentials, dict(stats))


def _plan_of(tree: _Tree, shape: tuple[int, ...], has_slack: bool, denominator: int) -> Plan:
    rows, dummy = shape[0], shape[0] + shape[1]
    tails, heads, flows, costs, potentials, stats = tree
    if has_slack:
        real = np.flatnonzero(np.maximum(tails, heads) < dummy)
        tails, heads, flows, costs = tails[real], heads[real], flows[real], costs[real]
    sides = potentials[:rows], -potentials[rows:dummy]
    return Plan(tails, heads - rows, flows, costs, *sides, denominator, stats)
