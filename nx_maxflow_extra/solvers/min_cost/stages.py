"""Solves costs that lie far apart exactly, in machine integers, the leading bits first.

A stage drops the low bits of the costs, and solves what is left. Let ε be the most that it
dropped from an edge whose reduced cost is then zero. No residual arc has a true reduced cost
below -ε, so a cycle through one of nε or more costs more than nothing, and no optimum uses it.
The next stage therefore takes the true reduced costs, clipped to nε. They have the same optimal
flows, and the potentials of all the stages add up to a proof.

First, huge costs that were written for infinity are lowered. That is right if none is then paid.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from ...kernels import widths
from ...kernels.cost_tasks import narrowed
from ...kernels.primal_dual.reduced import clipped_reduced_costs
from ...model.costs import CostProblem
from ...model.exact import Array, Scale, as_integers
from ...model.floats import BEYOND, times_two_to
from ...model.integers import magnitude
from .auto import FEW_EDGES, may_scale_costs
from .engines import Optimum, Question
from .settings import SIMPLEX, Settings

# A cost is huge if it lies this many bits above the usual ones. It is lowered to half as many.
GAP = 24
Solve: TypeAlias = Callable[[CostProblem, Settings], Optimum]


def _room(problem: CostProblem, scaling: bool = True) -> int:
    """Return the bits that a cost may have within 128, with or without cost scaling."""
    return 120 - (1 + scaling) * (len(problem.demands).bit_length() + 1)


def wants_stages(problem: CostProblem, settings: Settings) -> bool:
    """Numbers further apart than floats can be would take too many stages."""
    costs = problem.costs
    if settings.method != "auto" or len(costs) < FEW_EDGES or costs.dtype == np.int64:
        return False
    if not _room(problem) < (bits := magnitude(costs).bit_length()) <= BEYOND:
        return False
    question = Question(problem, problem.capacities, problem.demands)
    return bits > _room(problem, scaling=False) or may_scale_costs(question)


def solve_in_stages(problem: CostProblem, settings: Settings, solve: Solve) -> Optimum:
    """`solve` takes one stage. If one is unbounded, that may be due to the change of costs."""
    stats = Counter[str]()
    if (ceiling := _below_huge(problem.costs)) is not None:
        huge, costs = problem.costs > ceiling, problem.costs.copy()
        costs[huge] = ceiling
        optimum = _by_leading_bits(replace(problem, costs=costs), settings, solve, stats)
        least = 0 if problem.lower is None else problem.lower[huge]
        if (optimum.flows[huge] == least).all():
            return optimum
    return _by_leading_bits(problem, settings, solve, stats)


def _below_huge(costs: Array) -> int | None:
    """Return what to lower the huge costs to, if there are any. A poor sample costs only time."""
    sample = as_integers(costs[:: len(costs) // 1000 + 1]).tolist()
    lengths = sorted(abs(cost).bit_length() for cost in sample if cost)
    if not lengths:
        return None
    lengths = [*lengths[len(lengths) // 8 :], max(int(costs.max()), 0).bit_length()]
    return next((1 << low + GAP // 2 for low, high in pairwise(lengths) if high > low + GAP), None)


def _by_leading_bits(
    problem: CostProblem, settings: Settings, solve: Solve, stats: Counter[str]
) -> Optimum:
    costs, room = problem.costs, _room(problem)
    potentials = np.zeros(len(problem.demands), object)
    while True:
        shift = max(0, magnitude(costs).bit_length() - room)
        leading, rest = _split(costs, shift) if shift else (costs, None)
        if settings.start is not None:
            flows, earlier = settings.start
            settings = settings._replace(start=(flows, narrowed(earlier.astype(object) >> shift)))
        unit = Scale(denominator=max(1, problem.cost_scale.denominator >> shift))
        stage = replace(problem, costs=leading, cost_scale=unit)
        optimum = solve(stage, settings)
        stats.update(optimum.stats, stages=1)
        potentials += optimum.potentials.astype(object) << shift
        if rest is None or (left := _left_by(stage, optimum.potentials, rest, shift)) is None:
            return Optimum(optimum.flows, potentials, dict(stats))
        # A stage to which most edges were free has found little more than some flow.
        is_near = 2 * np.count_nonzero(leading) >= np.count_nonzero(costs)
        start = optimum.flows, np.zeros(len(potentials), np.int64)
        costs, has_tree = left, bool(optimum.stats[SIMPLEX])
        settings = settings._replace(
            start=start if is_near else None, start_has_tree=has_tree, effort=None
        )


def _split(costs: Array, shift: int) -> tuple[Array, Array]:
    """Return the costs in units of 2^shift, rounded toward zero, and what that drops."""
    if costs.dtype == np.float64:
        leading = np.trunc(times_two_to(costs, -shift))
        return leading, costs - times_two_to(leading, shift)
    leading = np.abs(costs) >> shift
    np.negative(leading, out=leading, where=costs < 0)
    return leading, costs - (leading << shift)


def _left_by(stage: CostProblem, potentials: Array, rest: Array, shift: int) -> Array | None:
    """Return the next stage's costs, or None if this one's potentials prove its flow as it is."""
    tails, heads, count = stage.layout.tails, stage.layout.heads, len(potentials)
    width = widths.choose(max(magnitude(stage.costs), magnitude(potentials)), clipped_reduced_costs)
    clipped = widths.load(width, clipped_reduced_costs)
    reduced = clipped(tails, heads, stage.costs, potentials, 2 * count + 2)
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
