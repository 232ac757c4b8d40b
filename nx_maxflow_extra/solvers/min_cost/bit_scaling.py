"""Solves costs that lie far apart exactly, in machine integers, the leading bits first.

A phase drops the low bits of the costs, and solves what is left. Let ε be the most that it
dropped from an edge whose reduced cost is then zero. No residual arc has a true reduced cost
below -ε, so a cycle through one of nε or more costs more than nothing, and no optimum uses it.
The next phase therefore takes the true reduced costs, clipped to nε. They have the same optimal
flows, and the potentials of all the phases add up to a proof.

First, huge costs that were written for infinity are lowered. That is right if none is then paid.
"""

from collections import Counter
from itertools import pairwise

import numpy as np

from ...engines.min_cost import Measured, available_bits
from ...kernels import widths
from ...kernels.cost_tasks import narrowed
from ...kernels.primal_dual.reduced import clipped_reduced_costs
from ...model.column import Column
from ...model.exact import Array, Scale, as_integers
from ...model.floats import BEYOND, times_two_to
from ...model.instance import Instance
from ...model.integers import magnitude
from ...model.solution import Solution, Start, State
from ...reductions.chain import Solve
from . import tuning
from .auto import favours_scaling
from .forecasts import state_after


def wants_bit_scaling(instance: Instance) -> bool:
    """Numbers further apart than floats can be would take too many phases."""
    costs = instance.costs.integers
    if len(costs) < tuning.FEW_ARCS or costs.dtype == np.int64:
        return False
    if not available_bits(len(instance.nodes)) < (bits := magnitude(costs).bit_length()) <= BEYOND:
        return False
    return bits > available_bits(len(instance.nodes), scaling=False) or favours_scaling(
        Measured(instance)
    )


def solve_by_bit_scaling(solve: Solve, instance: Instance, start: Start | None) -> Solution:
    """`solve` takes one phase. If one is unbounded, that may be due to the change of costs."""
    stats, costs = Counter[str](), instance.costs.integers
    if (ceiling := _below_huge(costs)) is not None:
        huge, lowered = costs > ceiling, costs.copy()
        lowered[huge] = ceiling
        solution = _by_leading_bits(solve, instance, lowered, start, stats)
        least = 0 if instance.lower is None else instance.lower.integers[huge]
        if (solution.flows()[huge] == least).all():
            return solution
    return _by_leading_bits(solve, instance, costs, start, stats)


def _below_huge(costs: Array) -> int | None:
    """Return what to lower the huge costs to, if there are any. A poor sample costs only time."""
    sample = as_integers(costs[:: len(costs) // 1000 + 1]).tolist()
    lengths = sorted(abs(cost).bit_length() for cost in sample if cost)
    if not lengths:
        return None
    lengths = [*lengths[len(lengths) // 8 :], max(int(costs.max()), 0).bit_length()]
    gap = tuning.HUGE_COST_BITS
    return next((1 << low + gap // 2 for low, high in pairwise(lengths) if high > low + gap), None)


def _by_leading_bits(
    solve: Solve, instance: Instance, costs: Array, start: Start | None, stats: Counter[str]
) -> Solution:
    potentials, first = np.zeros(len(instance.nodes), object), start
    while True:
        shift = max(0, magnitude(costs).bit_length() - available_bits(len(instance.nodes)))
        leading, rest = _split_bits(costs, shift) if shift else (costs, None)
        if start is not None:
            start = start._replace(duals=narrowed(start.duals().astype(object) >> shift).copy)
        unit = Scale(denominator=max(1, instance.costs.scale.denominator >> shift))
        phase = instance._replace(cost=Column(leading, unit))
        solution = solve(phase, start)
        assert solution.potentials is not None
        stats.update(solution.stats, stages=1)
        potentials += solution.potentials.astype(object) << shift
        if rest is None or (left := _left_by(phase, solution.potentials, rest, shift)) is None:
            state = state_after(stats, len(potentials), len(costs), first)
            return solution._replace(stats=dict(stats), state=state, potentials=potentials)
        # A phase to which most edges were free has found little more than some flow.
        is_near = 2 * np.count_nonzero(leading) >= np.count_nonzero(costs)
        state = State(solution.state.history._replace(work=None))
        zeros = np.zeros(len(potentials), np.int64).copy
        costs, start = left, Start(state, solution.flows, zeros, zeros) if is_near else None


def _split_bits(whole: Array, shift: int) -> tuple[Array, Array]:
    """Return numbers in units of 2^shift, rounded toward zero, and what that drops."""
    if whole.dtype == np.float64:
        leading = np.trunc(times_two_to(whole, -shift))
        return leading, whole - times_two_to(leading, shift)
    if whole.dtype == np.int64 and shift > 62:
        return np.zeros_like(whole), whole
    leading = np.abs(whole) >> shift
    np.negative(leading, out=leading, where=whole < 0)
    return leading, whole - (leading << shift)


def _left_by(phase: Instance, potentials: Array, rest: Array, shift: int) -> Array | None:
    """Return the next phase's costs, or None if this one's potentials prove its flow as it is."""
    tails, heads, count = phase.tails, phase.heads, len(potentials)
    costs = phase.costs.integers
    width = widths.choose(max(magnitude(costs), magnitude(potentials)), clipped_reduced_costs)
    clipped = widths.load(width, clipped_reduced_costs)
    reduced = clipped(tails, heads, costs, potentials, 2 * count + 2)
    tight = reduced == 0
    if not (error := magnitude(rest[tight])):
        return None
    limit = 1 << (count * error).bit_length()
    near = np.flatnonzero(~tight & (np.abs(reduced) <= (limit >> shift) + 1))
    exact = (reduced[near].astype(object) << shift) + as_integers(rest[near])
    exact = np.minimum(np.maximum(exact, -limit), limit)
    if rest.dtype == np.float64 and (exact.astype(np.float64).astype(object) == exact).all():
        left = np.where(tight, rest, np.copysign(float(limit), reduced))
    else:
        left = np.array([-limit, 0, limit], object).take(np.sign(reduced) + 1)
        left[tight] = as_integers(rest[tight])
    left[near] = exact
    return as_integers(left).astype(np.int64) if limit < 1 << 62 else left
