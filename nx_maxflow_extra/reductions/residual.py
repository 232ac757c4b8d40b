"""Counts flow from a given one: the residual network. What that flow brings is off the demands.

Counted from the lower bounds, the network has no reverse arcs, and no lower bounds are left.
"""

import numpy as np

from ..model.exact import Array
from ..model.instance import Instance
from ..model.integers import add, narrowed, padded, subtract, support
from .chain import Reduced, Step


def above_lower_bounds(outer: Instance) -> Reduced | None:
    return None if outer.lower is None else reduce(outer, outer.lower.integers)


def reduce(outer: Instance, flows: Array) -> Reduced:
    """`flows` keep to the bounds. Costs are kept only if they are all at the lower ones."""
    capacity = outer.capacity
    left = subtract(capacity.whole, flows)
    if capacity.infinite is not None:
        left[capacity.infinite > 0] = 0
    above = flows if outer.lower is None else subtract(flows, outer.lower.integers)
    used, carrying = support(above), outer.select(carried := support(flows))
    inner = outer._replace(capacity=capacity.like(narrowed(left), capacity.infinite), lower=None)
    inner = inner.with_demands(subtract(outer.demands, carrying.arcs.net_inflow(flows[carried])))
    if len(used):
        reverses = outer.heads[used], outer.tails[used], capacity.like(narrowed(above[used]))
        inner = inner._replace(cost=None).extended(*reverses)
    return inner, _Residual(outer, flows, used)


class _Residual(Step):
    """The reverses of the `used` arcs follow all the others."""

    def __init__(self, outer: Instance, flows: Array, used: Array) -> None:
        super().__init__(outer)
        self._flows, self._used = flows, used

    def lift_flows(self, flows: Array) -> Array:
        change = flows[: self.arc_count].copy()
        change[self._used] -= flows[self.arc_count :]
        return narrowed(add(self._flows, change))

    def push_flows(self, flows: Array) -> Array:
        change = subtract(padded(flows, self.arc_count), self._flows)
        return np.concatenate([change, -change[self._used]])
