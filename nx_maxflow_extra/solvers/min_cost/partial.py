"""Delivers as much as can be delivered, at the least cost.

No vertex sends more than its supply, or takes more than its demand. Each may give up any of it,
and on the side with the greater total that costs a big M, more than any path. On the other side it
would give the same plan, but the engines would use the free arcs first and have to undo that.
"""

from contextlib import suppress

import numpy as np

from ...model.column import compact
from ...model.instance import Instance, Penalties
from ...model.integers import holding, magnitude, subtract, total
from ...model.solution import Infeasibility, Solution, Start
from ...reductions import terminals
from ...reductions.chain import Solve
from ..max_flow.solve import solve_max_flow
from . import tuning
from .rounding import solve_within_rounding


def solve_partially(solve: Solve, instance: Instance, start: Start | None) -> Solution:
    demands = holding(instance.demands, magnitude(instance.demands))
    supply, demand = total(np.maximum(-demands, 0)), total(np.maximum(demands, 0))
    if instance.scale.kind is float and _nearly_all_arrives(instance, supply, demand):
        with suppress(Infeasibility):
            return solve_within_rounding(solve, instance._replace(penalties=None), start)
    vertices = np.flatnonzero(demands)
    is_dear = demands[vertices] < 0 if supply > demand else demands[vertices] > 0
    largest, costs = magnitude(instance.costs.integers), np.zeros(len(demands), np.int64)
    if (listed := instance.penalties) is not None:
        costs = costs.astype(listed.cost.whole.dtype)
        costs[listed.vertices] = listed.cost.whole
    big_m = 1 << (len(demands) * largest + 2 * magnitude(costs)).bit_length()
    costs = holding(costs[vertices], 2 * big_m)
    costs[is_dear] += big_m
    penalties = Penalties(vertices, instance.costs.like(compact(costs)))
    try:
        solution = solve(instance._replace(penalties=penalties), start)
    except Infeasibility:
        _most_delivered(instance)  # Only lower bounds can be to blame, and its witness says so.
        raise
    assert solution.unmet is not None
    assert solution.potentials is not None
    cost = solution.value - big_m * abs(total(solution.unmet[vertices[is_dear]]))
    # They may all lie big M from the dummy node's, and as floats would then lose their digits.
    potentials = subtract(solution.potentials, solution.potentials[:1])
    return solution._replace(value=cost, potentials=potentials)


def _nearly_all_arrives(instance: Instance, supply: int, demand: int) -> bool:
    """Whether rounding might explain all that cannot be delivered."""
    least = max(supply, demand) - demand // tuning.ROUNDING_PARTS
    return min(supply, demand) >= least and _most_delivered(instance) >= least


def _most_delivered(instance: Instance) -> int:
    return solve_max_flow(terminals.from_demands(instance)[0]).value
