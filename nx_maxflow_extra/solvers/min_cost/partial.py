"""Delivers as much as can be delivered, at the least cost.

No vertex sends more than its supply, or takes more than its demand. A maximum flow finds how
much that allows, and the rest is given up wherever that is cheapest. Where the totals differ, the
whole of the lesser one is tried first, which spares that flow.
"""

from contextlib import suppress

import numpy as np

from ...model.instance import Instance, Penalties
from ...model.integers import holding, magnitude, total
from ...model.solution import Infeasibility, Solution, Start
from ...reductions import slack, terminals
from ...reductions.chain import Chain, Solve
from ..max_flow.solve import solve_max_flow
from . import tuning
from .rounding import solve_within_rounding


def solve_partially(solve: Solve, instance: Instance, start: Start | None) -> Solution:
    demands = holding(instance.demands, magnitude(instance.demands))
    supply, demand = total(np.maximum(-demands, 0)), total(np.maximum(demands, 0))
    whole = instance._replace(penalties=None)

    def is_all(delivered: int) -> bool:
        missed = max(supply, demand) - delivered
        is_float = instance.scale.kind is float
        return not missed or (is_float and missed * tuning.ROUNDING_PARTS <= demand)

    def deliver(delivered: int) -> Solution:
        if is_all(delivered):
            with suppress(Infeasibility):
                return solve_within_rounding(solve, whole, start)
        totals = supply - delivered, demand - delivered
        return Chain.of(slack.give_up(whole, _for_all(instance), *totals)).solve(solve, start)

    lesser, is_thin = min(supply, demand), len(whole.tails) < tuning.THIN_DEGREE * len(whole.nodes)
    if not (is_all(lesser) or is_thin) and _has_capacity(instance, supply < demand):
        with suppress(Infeasibility):
            return deliver(lesser)
    return deliver(solve_max_flow(terminals.from_demands(instance)[0]).value)


def _has_capacity(instance: Instance, of_suppliers: bool) -> bool:
    """Whether the arcs at each supplier, or else at each consumer, could carry its amount."""
    capacity, demands = instance.capacity, instance.demands
    if capacity.integers.dtype == object or magnitude(demands) >> 1000:
        return False
    limits = capacity.integers.astype(np.float64)
    if capacity.infinite is not None:
        limits[capacity.infinite > 0] = np.inf
    ends = instance.tails if of_suppliers else instance.heads
    amounts = demands.astype(np.float64) * (-1 if of_suppliers else 1)
    return bool((np.bincount(ends, limits, len(demands)) >= amounts).all())


def _for_all(instance: Instance) -> Penalties:
    """Return a penalty for each vertex, which is 0 where the instance has none."""
    vertices, listed = np.arange(len(instance.nodes)), instance.penalties
    if listed is None:
        return Penalties(vertices, instance.costs.zeros(len(vertices)))
    places = np.full(len(vertices), len(listed.vertices))
    places[listed.vertices] = np.arange(len(listed.vertices))
    return Penalties(vertices, listed.cost.joined(listed.cost.zeros(1))[places])
