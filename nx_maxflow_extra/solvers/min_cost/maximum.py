"""The cheapest of the maximum flows. The value stays an exact integer between the steps."""

import numpy as np

from ...model.exact import Array
from ...model.instance import Instance
from ...model.integers import holding, magnitude
from ...model.solution import Solution
from ...reductions import residual
from ...reductions.chain import Solve
from ..max_flow.solve import solve_max_flow
from .rounding import solve_within_rounding


def solve_cheapest_maximum(solve: Solve, instance: Instance) -> Solution:
    """Solve an instance that has one source, one sink and no demands."""
    ends = np.array([*instance.sources, *instance.sinks])
    rest, instance = instance._replace(cost=None), instance.between((), ())
    demands = instance.demands
    if instance.lower is not None:
        flows = _any_flow(solve, instance, ends)
        rest, demands = residual.reduce(rest, flows)[0], instance.arcs.net_inflow(flows)
    value = solve_max_flow(rest).value
    demands = holding(demands, magnitude(demands) + value).copy()
    demands[ends] += np.array([-value, value], demands.dtype)
    return solve(instance.with_demands(demands), None)


def _any_flow(solve: Solve, instance: Instance, ends: Array) -> Array:
    """Return a flow of any value within the bounds: a circulation, once the `ends` are joined."""
    joined = instance.without_costs().extended(ends, ends[::-1], instance.capacity.zeros(2, True))
    return solve_within_rounding(solve, joined, None).flows()[: len(instance.tails)]
