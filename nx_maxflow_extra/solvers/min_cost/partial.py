"""Delivers as much as can be delivered, at the least cost.

No vertex sends more than its supply, or takes more than its demand. A maximum flow finds how
much that allows, and the rest is given up wherever that is cheapest.
"""

from contextlib import suppress

import numpy as np

from ...model.instance import Instance, Penalties
from ...model.integers import holding, magnitude, total
from ...model.solution import Infeasibility, Solution, Start, UnmetLowerBounds
from ...reductions import slack, terminals
from ...reductions.chain import Chain, Solve
from ..max_flow.solve import solve_max_flow
from . import tuning
from .rounding import solve_within_rounding


def solve_partially(solve: Solve, instance: Instance, start: Start | None) -> Solution:
    demands = holding(instance.demands, magnitude(instance.demands))
    supply, demand = total(np.maximum(-demands, 0)), total(np.maximum(demands, 0))
    certificate, whole = None, instance._replace(penalties=None)
    try:
        delivered = solve_max_flow(terminals.from_demands(instance)[0]).value
    except UnmetLowerBounds as witness:
        delivered, certificate = -1, witness
    missed = max(supply, demand) - delivered
    if not missed or (instance.scale.kind is float and missed * tuning.ROUNDING_PARTS <= demand):
        with suppress(Infeasibility):
            return solve_within_rounding(solve, whole, start)
    if certificate is not None:
        raise certificate
    totals = supply - delivered, demand - delivered
    return Chain.of(slack.give_up(whole, _for_all(instance), *totals)).solve(solve, start)


def _for_all(instance: Instance) -> Penalties:
    """Return a penalty for each vertex, which is 0 where the instance has none."""
    vertices, listed = np.arange(len(instance.nodes)), instance.penalties
    if listed is None:
        return Penalties(vertices, instance.costs.zeros(len(vertices)))
    places = np.full(len(vertices), len(listed.vertices))
    places[listed.vertices] = np.arange(len(listed.vertices))
    return Penalties(vertices, listed.cost.joined(listed.cost.zeros(1))[places])
