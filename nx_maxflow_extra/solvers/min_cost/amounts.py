"""Solves demands and capacities that lie far apart exactly, in machine integers, by bit scaling.

A phase rounds the amounts to a unit in which their sum fits 128 bits. Its flow fits its
potentials, but misses the true demands by some total excess D. Some optimum then differs from it
by at most D on each arc. So the next phase confines each arc to a range about that wide, which
fits a much finer unit.

The ends of an arc that has more than D of residual capacity both ways keep their difference of
potential (Orlin, 1993). Other arcs within a component of such arcs are left out from then on.
"""

from collections import Counter

import numpy as np

from ...engines.min_cost import Measured, reduced_costs
from ...kernels import widths
from ...kernels.explain.strong import strong_components
from ...model.column import Column
from ...model.exact import Array, Scale, as_integers, sum_bound
from ...model.floats import BEYOND
from ...model.instance import Arcs, Instance
from ...model.integers import narrowed, net_inflow, support, total
from ...model.nodes import Auxiliary
from ...model.solution import History, InfeasibleCut, Solution, Start, State
from ...reductions.chain import Solve
from . import tuning
from .bit_scaling import split_bits
from .forecasts import state_after

# The bits of a phase's total. The simplex needs two more for its infinity.
PHASE_BITS = 120


def are_far_apart(instance: Instance) -> bool:
    """Numbers further apart than floats can be would take too many phases."""
    capacities, demands = instance.capacity.integers, instance.demands
    if len(capacities) < tuning.FEW_ARCS or capacities.dtype == demands.dtype == np.int64:
        return False
    return PHASE_BITS + 1 < _bits(instance) <= 2 * BEYOND


def solve_by_leading_amounts(solve: Solve, instance: Instance, start: Start | None) -> Solution:
    """The instance has no lower bounds. If a phase is infeasible, so is it, by some other cut."""
    stats, first, count = Counter[str](), start, len(instance.nodes)
    flows, arcs = np.zeros(len(instance.tails), object), np.arange(len(instance.tails))
    most = 1 << Measured(instance).most_flow.bit_length()
    left = instance._replace(capacity=instance.capacity.but(_at_most(instance.capacity, most)))
    while True:
        solution, used, found = _phase(solve, left, start)
        stats.update(solution.stats, stages=1)
        assert solution.potentials is not None
        potentials = solution.potentials[:count]
        unmet = left.demands - net_inflow(count, left.tails[used], left.heads[used], found)
        if not (excess := total(np.maximum(unmet, 0))):
            flows[arcs[used]] += found
            state = state_after(stats, count, len(flows), first)
            return Solution(0, dict(stats), state, lambda: flows, potentials=potentials)
        reach = 1 << excess.bit_length()
        residual = _finite(left.capacity[used], sum(found) + 2 * reach) - found
        kept = _between_components(left, used[(found >= reach) & (residual >= reach)])
        within = np.minimum(found, np.maximum(reach, 2 * reach - residual))
        within[~kept[used]] = 0
        flows[arcs[used]] += found - within
        unmet += net_inflow(count, left.tails[used], left.heads[used], within)
        resumed = np.zeros(len(kept), object)
        resumed[used] = within
        arcs, left = arcs[kept], left.select(kept)
        ranges = left.capacity.like(Measured(left).capped(2 * reach))
        left = left._replace(capacity=ranges).with_demands(narrowed(unmet))
        state = State(History(None))
        start = Start(state, resumed[kept].copy, potentials.copy, potentials.copy)


def _bits(instance: Instance) -> int:
    supply = sum_bound(np.maximum(instance.demands, 0))
    return (sum_bound(instance.capacity.integers) + supply).bit_length()


def _at_most(capacity: Column, limit: int) -> Array:
    """Clip the integers. Floats hold them if they can, as objects are slow in every phase."""
    integers = capacity.integers
    if int(integers.max()) > limit:
        integers = np.minimum(integers, limit)
    if integers.dtype == object and not limit >> 900:
        floats = integers.astype(np.float64)
        return floats if (floats == integers).all() else integers
    return integers


def _finite(capacity: Column, bound: int) -> Array:
    integers = as_integers(capacity.integers).astype(object)
    if capacity.infinite is not None:
        integers[capacity.infinite > 0] = bound
    return integers


def _phase(solve: Solve, instance: Instance, start: Start | None) -> tuple[Solution, Array, Array]:
    """Solve in a unit that fits. Also return the arcs in use, and their flows in the true unit."""
    bits, capacity = _bits(instance), instance.capacity
    if bits <= PHASE_BITS + 1:
        used = support(flows := (solution := solve(instance, start)).flows())
        return solution, used, flows[used].astype(object)
    shift, demands = bits - PHASE_BITS, instance.demands.astype(object)
    leading, dropped = split_bits(capacity.integers, shift)
    unit = Scale(denominator=max(1, capacity.scale.denominator >> shift))
    rounded = Instance(instance.arcs, Column(leading, unit, capacity.infinite), cost=instance.cost)
    nearest = demands + (1 << shift - 1) >> shift
    nearest[np.abs(nearest).argmax()] -= total(nearest)
    start = start and _in_unit(start, shift)
    try:
        solution = solve(rounded.with_demands(narrowed(nearest)), start)
    except InfeasibleCut:
        solution = solve(_relaxed(rounded, dropped != 0, demands, shift), start)
    assert solution.potentials is not None
    inexact, flows = support(dropped), solution.flows()[: len(leading)]
    marks, is_full = flows != 0, np.zeros(len(leading), np.bool_)
    is_full[inexact] = reduced_costs(instance, solution.potentials, inexact) < 0
    used = np.flatnonzero(marks | is_full)
    found = flows[used].astype(object) << shift
    most = _finite(capacity[used], sum(found))
    return solution, used, np.where(is_full[used], most, np.minimum(found, most))


def _relaxed(rounded: Instance, is_inexact: Array, demands: Array, shift: int) -> Instance:
    """Round so that a feasible instance stays so.

    Capacities are rounded up. Each demand is rounded down, and may take one unit more, which
    goes on along a free arc to a dummy node.
    """
    capacity, floors = rounded.capacity, demands >> shift
    inexact = support(demands - (floors << shift))
    relaxed = rounded._replace(capacity=capacity.but(capacity.integers + is_inexact)).extended(
        inexact,
        np.full_like(inexact, len(demands)),
        capacity.like(np.ones(len(inexact), np.int64)),
        nodes=[Auxiliary("rounding")],
    )
    return relaxed.with_demands(narrowed(np.append(floors, np.array([-total(floors)], object))))


def _in_unit(start: Start, shift: int) -> Start:
    def flows() -> Array:
        old = start.flows()
        used, new = support(old), np.zeros(len(old), object)
        new[used] = old[used].astype(object) >> shift
        return new

    return start._replace(flows=flows) if shift else start


def _between_components(instance: Instance, joining: Array) -> Array:
    """Mark the `joining` arcs, and those between the components that they make."""
    both = Arcs(instance.nodes, instance.tails[joining], instance.heads[joining]).doubled
    labels = widths.for_indices(strong_components)(len(both.nodes), both.tails, both.heads)
    marks: Array = labels.take(instance.tails) != labels.take(instance.heads)
    marks[joining] = True
    return marks
