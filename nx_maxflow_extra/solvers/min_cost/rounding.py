"""Accepts an instance that misses feasibility only by the rounding of its floats.

A float demand, capacity or lower bound has an error bound: its magnitude times the larger of
four roundings in its own precision and k roundings in double precision, where k counts the
nonzero float demands. The latter bounds the error of adding those up. Other numbers have
none. An instance is accepted if moving each number within its bound makes it feasible.
"""

import numpy as np

from ...model.exact import Array
from ...model.instance import Instance, Penalties
from ...model.integers import narrowed, support, total
from ...model.solution import InfeasibleCut, Solution, Start
from ...reductions import slack
from ...reductions.chain import Chain, Solve
from .witnesses import infeasibility


def solve_within_rounding(solve: Solve, instance: Instance, start: Start | None) -> Solution:
    if instance.scale.kind is not float:
        return solve(instance, start)
    try:
        return solve(_balanced(instance), start)
    except InfeasibleCut:
        pass

    def solve_nearest(inner: Instance, start: Start | None) -> Solution:
        return solve(inner.with_demands(_nearest_feasible_demands(solve, inner)), start)

    nobody = Penalties(np.zeros(0, np.intp), instance.costs.zeros(0))
    with_dummy = Chain(instance._replace(penalties=instance.penalties or nobody)).then(slack.reduce)
    try:
        return with_dummy.solve(solve_nearest, start)
    except InfeasibleCut as witness:
        # These vertices are short even within the error bounds. The witness leaves those out.
        raise infeasibility(instance, witness.marked) from None


def _balanced(instance: Instance) -> Instance:
    """Make the demands sum to zero, if their errors allow, by moving the largest ones.

    This is a shortcut for the usual case, in which it does not matter which of them move.
    """
    if instance.demand is None or instance.penalties is not None:
        return instance
    if not (imbalance := total(instance.demands)):
        return instance
    demands = instance.demands.tolist()
    if not balance(demands, instance.demand.errors().tolist(), imbalance):
        return instance
    return instance.with_demands(narrowed(np.array(demands, object)))


def balance(demands: list[int], errors: list[int], imbalance: int) -> bool:
    """Take `imbalance` off the demands with the largest errors. Say whether those allow it."""
    if sum(errors) < abs(imbalance):
        return False
    for vertex in sorted(range(len(errors)), key=errors.__getitem__, reverse=True):
        move = max(-errors[vertex], min(imbalance, errors[vertex]))
        demands[vertex] -= move
        if not (imbalance := imbalance - move):
            break
    return True


def _nearest_feasible_demands(solve: Solve, instance: Instance) -> Array:
    """Return demands that can be met within the true bounds, or raise if the errors are too small.

    Each error bound becomes an arc that costs 1, and the real arcs are free. A bound's arc lies
    beside its own. A demand has two, to and from the last vertex, which takes up the imbalance.
    """
    assert instance.demand is not None
    capacity, count = instance.capacity, len(instance.tails)
    vertices = np.arange(len(instance.nodes))
    dummy = np.full_like(vertices, vertices[-1])
    lower = capacity.zeros(count) if instance.lower is None else instance.lower
    errors = np.concatenate([capacity.errors(), lower.errors(), *[instance.demand.errors()] * 2])
    kept = support(errors)
    relaxed = instance.without_costs().extended(
        np.concatenate([instance.tails, instance.heads, vertices, dummy])[kept],
        np.concatenate([instance.heads, instance.tails, dummy, vertices])[kept],
        capacity.like(narrowed(errors[kept])),
        cost=instance.costs.like(np.ones(len(kept), np.int64)),
    )
    return instance.arcs.net_inflow(solve(relaxed, None).flows()[:count])
