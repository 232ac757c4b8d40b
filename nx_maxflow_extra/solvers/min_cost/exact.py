"""Meets the demands of a directed instance exactly, or proves that it has no optimum."""

from contextlib import suppress
from functools import partial

import numpy as np

from ...engines.algorithms import SIMPLEX
from ...engines.min_cost import Measured, Run, show_answer, show_combined
from ...kernels.cost_tasks import Outcome
from ...model.exact import Array, as_integers
from ...model.instance import Instance
from ...model.integers import holding, magnitude, support, total
from ...model.solution import Imbalance, InfeasibleCut, NegativeCycle, Solution, Start
from ...reductions import residual, slack
from ...reductions.chain import Chain
from ..max_flow.infinite import find_huge
from ..settings import Settings
from .amounts import are_far_apart, solve_by_leading_amounts
from .auto import solve_by
from .bit_scaling import solve_by_bit_scaling, wants_bit_scaling
from .forecasts import state_after
from .witnesses import infeasibility, most_infeasible_set


def solve_exactly(instance: Instance, start: Start | None, settings: Settings) -> Solution:
    """An instance that is infeasible is called so, whatever its cycles."""
    try:
        chain = Chain(instance).then(slack.reduce)
        return chain.solve(partial(_solve_priced, settings), start)
    except InfeasibleCut as witness:
        raise infeasibility(instance, witness.marked) from None


def _solve_priced(settings: Settings, instance: Instance, start: Start | None) -> Solution:
    solution = _solve_with_huge(settings, instance, start)
    used = support(flows := solution.flows())
    flows, costs = flows[used], as_integers(instance.costs.integers[used])
    cost = holding(flows, magnitude(flows) * magnitude(costs) * len(used)).dot(costs)
    return solution._replace(value=int(cost))


def _solve_with_huge(settings: Settings, instance: Instance, start: Start | None) -> Solution:
    capacity = instance.capacity
    if (huge := _huge_capacities(instance)) is not None:
        infinite = huge if capacity.infinite is None else huge | (capacity.infinite > 0)
        with suppress(NegativeCycle):
            opened = instance._replace(capacity=capacity.infinite_at(infinite))
            solution = _solve(settings, opened, start)
            used = support(flows := solution.flows())
            if (flows[used] <= capacity[used].whole)[huge[used]].all():
                return solution
    return _solve(settings, instance, start)


def _huge_capacities(instance: Instance) -> Array | None:
    """Mark the likes of 1e300, which are as good as infinite but for a negative cycle."""
    capacities, bounds = instance.capacity.integers, instance.demands
    if capacities.dtype == np.int64 or capacities.min(initial=0) < 0:
        return None
    if instance.lower is not None:
        bounds = np.append(bounds, instance.lower.integers)
    asked = magnitude(bounds) * len(bounds) + 1
    if capacities.dtype == np.float64:
        asked = min(asked, 1 << 1000)
    huge = find_huge(np.append(capacities, np.array([asked], capacities.dtype)))
    return None if huge is None or huge[-1] else huge[:-1]


def _solve(settings: Settings, instance: Instance, start: Start | None) -> Solution:
    by_costs = partial(_solve_by_costs, settings)
    if settings.method == "auto" and are_far_apart(instance) and not total(instance.demands):
        chain = Chain(instance).then(residual.above_lower_bounds)
        try:
            with suppress(NegativeCycle):
                solution = chain.solve(partial(solve_by_leading_amounts, by_costs), start)
                show_combined(instance, solution)
                return solution
        except InfeasibleCut:
            raise infeasibility(instance, most_infeasible_set(chain.instance)) from None
    return by_costs(instance, start)


def _solve_by_costs(settings: Settings, instance: Instance, start: Start | None) -> Solution:
    at_once = partial(_solve_at_once, settings)
    if settings.method == "auto" and wants_bit_scaling(instance):
        with suppress(NegativeCycle):
            solution = solve_by_bit_scaling(at_once, instance, start)
            show_combined(instance, solution)
            return solution
    return at_once(instance, start)


def _solve_at_once(settings: Settings, instance: Instance, start: Start | None) -> Solution:
    if imbalance := total(instance.demands):
        raise Imbalance(amount=imbalance)
    above, step = residual.above_lower_bounds(instance) or (instance, None)
    if start is not None and step is not None:
        start = step.push(start)
    run, stats = solve_by(Measured(above), settings, start)
    is_infeasible = run.outcome is Outcome.INFEASIBLE
    if not is_infeasible and (optimum := run.optimum()) is not None:
        flows, potentials = optimum[0] if step is None else step.lift_flows(optimum[0]), optimum[1]
        show_answer(run.observer, instance, flows=flows, potentials=potentials)
        state = state_after(stats, len(instance.nodes), len(instance.tails), start)
        return Solution(0, stats, state, lambda: flows, potentials=potentials)
    if (marked := most_infeasible_set(above)).any() or is_infeasible:
        show_answer(run.observer, instance, short=marked)
        raise infeasibility(instance, marked)
    cycle = _negative_cycle(above)
    show_answer(run.observer, instance, cycle=np.array(cycle, np.int64))
    raise NegativeCycle(cycle, total(as_integers(instance.costs.integers[cycle])))


def _negative_cycle(instance: Instance) -> list[int]:
    """The simplex finds one among the uncapacitated arcs alone."""
    capacity = instance.capacity.but(np.zeros(len(instance.tails), np.int64))
    run = Run(Measured(instance._replace(capacity=capacity, demand=None)), SIMPLEX)
    run.advance()
    return run.kernel.cycle()
