"""Lets demand go unmet, and supply unsent, along slack arcs to dummy nodes.

Each vertex with a penalty gets one arc, whose capacity is its demand or supply and whose cost is
the penalty.
"""

import numpy as np

from ..model.exact import Array
from ..model.instance import Instance, Penalties
from ..model.integers import holding, magnitude, narrowed, padded, subtract, total
from ..model.nodes import Auxiliary
from ..model.solution import Solution, Start
from .chain import Reduced, Step


def reduce(outer: Instance) -> Reduced | None:
    """Let any amount go. One dummy node makes the totals agree."""
    if outer.penalties is None:
        return None
    return _with_dummies(outer, outer.penalties, {"unmet": -total(outer.demands)})


def give_up(outer: Instance, penalties: Penalties, unsent: int, unmet: int) -> Reduced:
    """Let just so much supply and demand go in all, at the vertices of `penalties`."""
    inner, step = _with_dummies(outer, penalties, {"unsent": unsent, "unmet": -unmet})
    return inner._replace(penalties=outer.penalties), step


def _with_dummies(outer: Instance, penalties: Penalties, dummies: dict[str, int]) -> Reduced:
    """Supply goes to the first of the `dummies`, and demand comes from the last."""
    assert outer.demand is not None
    used = np.flatnonzero(outer.demands[penalties.vertices] != 0)
    vertices, first = penalties.vertices[used], len(outer.nodes)
    amounts = outer.demand[vertices]
    takes = amounts.integers > 0
    inner = outer.extended(
        np.where(takes, first + len(dummies) - 1, vertices),
        np.where(takes, vertices, first),
        amounts.but(np.abs(holding(amounts.integers, magnitude(amounts.integers)))),
        cost=penalties.cost[used],
        nodes=list(map(Auxiliary, dummies)),
    )
    demand = outer.demand.joined(amounts.like(narrowed(np.array([*dummies.values()], object))))
    step = _Slack(outer, vertices, takes, inner.costs[len(outer.tails) :].whole, len(dummies))
    return inner._replace(demand=demand, penalties=None), step


class _Slack(Step):
    def __init__(
        self, outer: Instance, vertices: Array, takes: Array, costs: Array, dummies: int
    ) -> None:
        super().__init__(outer)
        self._outer, self._vertices, self._costs, self._dummies = outer, vertices, costs, dummies
        self._signs = np.where(takes, 1, -1)

    def lift(self, inner: Solution) -> Solution:
        slack, count = inner.flows()[self.arc_count :], len(self._outer.nodes)
        unmet = np.zeros(count, slack.dtype) if inner.unmet is None else inner.unmet[:count]
        unmet = unmet.astype(np.result_type(unmet, slack))
        unmet[self._vertices] += self._signs * slack
        return super().lift(inner)._replace(unmet=unmet)

    def push(self, outer: Start) -> Start:
        """Let the dummies make up what a start leaves, at potentials that keep it optimal."""
        instance, vertices, signs = self._outer, self._vertices, self._signs
        flows = padded(outer.flows(), self.arc_count)
        potentials = padded(outer.duals(), len(instance.nodes))
        demands = instance.demands[vertices]
        missed = subtract(demands, instance.arcs.net_inflow(flows)[vertices])
        # An arc that is not full has no negative reduced cost, which bounds its dummy's potential.
        bounds = subtract(potentials[vertices], -signs * self._costs)
        is_open = missed != demands
        least, most = bounds.min(initial=0), bounds.max(initial=0)
        ends = [bounds[is_open & (signs < 0)].max(initial=least)]
        ends.append(bounds[is_open & (signs > 0)].min(initial=most))
        if self._dummies == 1:
            del ends[0 if (missed > 0).any() else 1]
        flows = np.concatenate([flows, signs * missed])
        potentials = np.concatenate([potentials, np.array(ends, bounds.dtype)])
        return outer._replace(flows=lambda: flows, duals=lambda: potentials)
