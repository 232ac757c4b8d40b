"""Solves demands and capacities that lie far apart exactly, in machine integers, by bit scaling.

A phase rounds the amounts away from zero, to a unit in which their sum fits 128 bits. Its flow fits
its potentials, but misses the true demands by a little. The free arcs, which are neither empty nor
full, carry what they can of that at no reduced cost. If some total excess D is left, an optimum
differs from the flow by at most D on each arc. So the next phase confines each arc to a range about
that wide, which fits a much finer unit.

The ends of an arc that has more than D of residual capacity both ways keep their difference of
potential (Orlin, 1993). Other arcs within a component of such arcs are left out from then on.
"""

from collections import Counter

import numpy as np

from ...engines.min_cost import Measured
from ...kernels import widths
from ...kernels.passes.components import connected_components, spanning_forest
from ...kernels.passes.floats import leading_digits
from ...model.column import Column, compact
from ...model.exact import Array, Scale, as_integers, sum_bound
from ...model.floats import BEYOND, times_two_to
from ...model.instance import Instance
from ...model.integers import narrowed, net_inflow, support, total
from ...model.nodes import Auxiliary
from ...model.solution import History, InfeasibleCut, Solution, Start, State
from ...reductions.chain import Solve
from . import tuning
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
    most = Measured(instance).flow_bound
    left = instance._replace(capacity=instance.capacity.but(_at_most(instance.capacity, most)))
    while True:
        solution, used, found = _phase(solve, left, start)
        stats.update(solution.stats, stages=1)
        assert solution.potentials is not None
        potentials, ends = solution.potentials[:count], (left.tails[used], left.heads[used])
        limits = _finite(left.capacity[used], 4 * (sum(found) + most))
        np.minimum(found, limits, out=found)
        unmet = left.demands - net_inflow(count, *ends, found)
        _carry(*ends, found, limits, unmet)
        short = support(unmet)
        if not (excess := total(np.maximum(unmet[short], 0))):
            flows[arcs[used]] += found
            state = state_after(stats, count, len(flows), first)
            return Solution(0, dict(stats), state, lambda: flows, potentials=potentials)
        reach, residual = 1 << excess.bit_length(), limits - found
        kept = _between_components(left, used[(found >= reach) & (residual >= reach)])
        within = np.minimum(found, np.maximum(reach, 2 * reach - residual))
        within[~kept[used]] = 0
        flows[arcs[used]] += found - within
        unmet += net_inflow(count, *ends, within)
        resumed = np.zeros(len(kept), object)
        resumed[used] = within
        arcs, left = arcs[kept], left.select(kept)
        ranges = left.capacity.like(Measured(left).capped(2 * reach))
        left = left._replace(capacity=ranges).with_demands(narrowed(unmet))
        state = State(History(None))
        start = Start(state, resumed[kept].copy, potentials.copy, potentials.copy)


def _carry(tails: Array, heads: Array, flows: Array, limits: Array, unmet: Array) -> None:
    """Pass what is `unmet` up a spanning forest of the free arcs, as far as they allow."""
    free = np.flatnonzero((flows != 0) & (flows != limits))
    children, links = widths.for_indices(spanning_forest)(len(unmet), tails[free], heads[free])
    links = free[links]
    leads_down = heads[links] == children
    parents = np.where(leads_down, tails[links], heads[links])
    columns = children, parents, leads_down, flows[links], limits[links]
    lacks, carried = unmet.tolist(), []
    for child, parent, is_down, flow, limit in zip(*(c.tolist() for c in columns), strict=True):
        wanted = flow + lacks[child] if is_down else flow - lacks[child]
        carried.append(new := 0 if wanted < 0 else limit if wanted > limit else wanted)
        brought = new - flow if is_down else flow - new
        lacks[child] -= brought
        lacks[parent] += brought
    flows[links], unmet[:] = carried, lacks


def _bits(instance: Instance) -> int:
    supply = sum_bound(np.maximum(instance.demands, 0))
    return (sum_bound(instance.capacity.integers) + supply).bit_length()


def _at_most(capacity: Column, limit: int) -> Array:
    integers = capacity.integers
    return compact(np.minimum(integers, limit) if int(integers.max()) > limit else integers)


def _finite(capacity: Column, bound: int) -> Array:
    integers = as_integers(capacity.integers).astype(object)
    if capacity.infinite is not None:
        integers[capacity.infinite > 0] = bound
    return integers


def _rounded_up(whole: Array, shift: int) -> Array:
    if whole.dtype == np.float64:
        # These are below 2^900, and a greater shift could take the least to zero.
        return np.ceil(times_two_to(whole, -min(shift, 900)))
    rounded: Array = -(-whole >> (shift if whole.dtype == object else min(shift, 63)))
    return rounded


def _in_order(whole: Array, shift: int) -> Array:
    """Round up, but spread the least amounts over some bits, by their logarithms.

    They then compete for arcs much as they truly do, and the phase's free arcs seldom need change.
    """
    rounded, bits = _rounded_up(whole, shift), PHASE_BITS // tuning.BITS_TO_A_SPREAD_BIT
    few = np.flatnonzero((rounded > 0) & (rounded < 1 << bits))
    digits, dropped = widths.for_indices(leading_digits)(as_integers(whole[few]).tolist())
    fractions, lengths = np.frexp(digits)  # Unlike np.log2, this is the same on every machine.
    parts, powers = np.modf((lengths + dropped + 2 * fractions - 2) * bits / (bits + shift))
    spread = np.ceil(np.ldexp(1 + parts, powers.astype(np.int32))).astype(np.int64)
    rounded[few] = np.maximum(rounded[few], spread)
    return rounded


def _phase(solve: Solve, instance: Instance, start: Start | None) -> tuple[Solution, Array, Array]:
    """Solve in a unit that fits. Also return the arcs in use, and their flows in the true unit."""
    shift, capacity = max(0, _bits(instance) - PHASE_BITS), instance.capacity
    demands, ends = instance.demands, support(instance.demands)
    sizes, nearest = abs(demands[ends].astype(object)), np.zeros(len(demands), object)
    in_unit = _in_order if not start and (sizes < 1 << shift).any() else _rounded_up
    unit = Scale(denominator=max(1, capacity.scale.denominator >> shift))
    leading = Column(in_unit(capacity.integers, shift), unit, capacity.infinite)
    rounded, sizes = Instance(instance.arcs, leading, cost=instance.cost), in_unit(sizes, shift)
    nearest[ends] = np.where(demands[ends] < 0, -sizes, sizes)
    if len(ends):
        nearest[ends[sizes.argmax()]] -= sum(nearest[ends])
    start = start and _in_unit(start, shift)
    try:
        solution = solve(rounded.with_demands(narrowed(nearest)), start)
    except InfeasibleCut:
        solution = solve(_relaxed(rounded, demands.astype(object), shift), start)
    used = support(flows := solution.flows()[: len(leading)])
    return solution, used, flows[used].astype(object) << shift


def _relaxed(rounded: Instance, demands: Array, shift: int) -> Instance:
    """Round the demands so that a feasible instance stays so.

    Each is rounded down, and may take one unit more, which goes on to a dummy node at no cost.
    """
    floors = demands >> shift
    inexact = support(demands - (floors << shift))
    relaxed = rounded.extended(
        inexact,
        np.full_like(inexact, len(demands)),
        rounded.capacity.like(np.ones(len(inexact), np.int64)),
        nodes=[Auxiliary("rounding")],
    )
    return relaxed.with_demands(narrowed(np.append(floors, np.array([-total(floors)], object))))


def _in_unit(start: Start, shift: int) -> Start:
    def flows() -> Array:
        old = start.flows()
        used, new = support(old), np.zeros(len(old), object)
        new[used] = _rounded_up(old[used].astype(object), shift)
        return new

    return start._replace(flows=flows) if shift else start


def _between_components(instance: Instance, joining: Array) -> Array:
    """Mark the `joining` arcs, and those between the components that they make."""
    ends = instance.tails[joining], instance.heads[joining]
    labels = widths.for_indices(connected_components)(len(instance.nodes), *ends)
    marks: Array = labels.take(instance.tails) != labels.take(instance.heads)
    marks[joining] = True
    return marks
