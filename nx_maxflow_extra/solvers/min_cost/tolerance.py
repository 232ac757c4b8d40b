"""Accepts an instance that leaves no more than a share of its supply or demand unmet.

The total is the greater of the supply and the demand. That side is scaled down to the other,
each vertex in proportion. If no flow meets those demands, both sides give up as little as they
can, wherever that is cheapest. So they do at once if some vertices have penalties, which say
who should go short first. No demand ever grows or changes its sign.
"""

from fractions import Fraction

import numpy as np

from ...model.exact import Array
from ...model.instance import Instance, Penalties
from ...model.integers import narrowed, total
from ...model.solution import Infeasibility, InfeasibleCut, Solution, Start
from ...reductions import slack
from ...reductions.chain import Chain, Solve
from . import tuning
from .witnesses import infeasibility


def solve_within_tolerance(
    solve: Solve,
    instance: Instance,
    start: Start | None,
    share: Fraction,
    certificate: Infeasibility,
) -> Solution:
    """Solve an instance that `certificate` shows infeasible, or raise that or a better one."""
    demands = instance.demands.astype(object)
    demand, supply = total(np.maximum(demands, 0)), total(np.maximum(-demands, 0))
    whole, imbalance = max(demand, supply), demand - supply if instance.penalties is None else 0
    allowed, small = share * whole, Fraction(whole, tuning.SMALL_MISS_PARTS)
    if 0 < abs(imbalance) <= allowed:
        unmet = in_proportion(demands, imbalance)
        try:
            scaled = instance.with_demands(narrowed(demands - unmet))
            return solve(scaled, start)._replace(unmet=narrowed(unmet))
        except InfeasibleCut as witness:
            certificate = infeasibility(instance, witness.marked)
    shortfall = (
        certificate.needed - certificate.possible if isinstance(certificate, InfeasibleCut) else 0
    )
    if max(abs(imbalance), shortfall) > max(allowed, small):
        raise certificate
    firm = np.ones(len(demands), np.bool_)
    if instance.penalties is not None:
        firm[instance.penalties.vertices] = False
    if (totals := _least_given_up(solve, instance, firm)) is None:
        raise certificate
    if max(totals) > allowed:
        certificate.share = Fraction(max(totals), whole) if max(totals) <= small else None
        raise certificate
    free = Penalties(vertices := np.flatnonzero(firm), instance.costs.zeros(len(vertices)))
    return Chain.of(slack.give_up(instance, free, *totals)).solve(solve, start)


def in_proportion(demands: Array, imbalance: int) -> Array:
    """Share `imbalance` out over the side that has it. The largest remainders get the odd units."""
    sign = 1 if imbalance > 0 else -1
    sizes = np.maximum(sign * demands, 0)
    parts, whole = sizes * abs(imbalance), total(sizes)
    shares = parts // whole
    shares[np.argsort(-(parts % whole), kind="stable")[: abs(imbalance) - total(shares)]] += 1
    signed: Array = sign * shares
    return signed


def _least_given_up(solve: Solve, instance: Instance, firm: Array) -> tuple[int, int] | None:
    """Return the least supply and demand that the `firm` vertices can give up, if any will do.

    No cycle through the dummy node trades one for the other, so both are least at once.
    """
    penalties = Penalties(np.arange(len(firm)), instance.costs.like(firm.astype(np.int64)))
    try:
        unmet = solve(instance.without_costs()._replace(penalties=penalties), None).unmet
    except Infeasibility:
        return None
    assert unmet is not None
    return -total(unmet[firm & (unmet < 0)]), total(unmet[firm & (unmet > 0)])
