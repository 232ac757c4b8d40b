"""Makes two opposite arcs of one that can carry flow either way.

That is an undirected edge. It is also an arc with a negative lower bound where nodes have bounds
or costs, as flow against it enters its tail. Flow on both arcs gains nothing, and cancels.
"""

import numpy as np

from ..model.column import Column
from ..model.exact import Array
from ..model.instance import Instance
from ..model.integers import holding, magnitude
from ..model.patches import Changes
from .chain import Reduced, Step


def reduce(outer: Instance) -> Reduced | None:
    if outer.arcs.undirected:
        cost = None if outer.cost is None else outer.cost.doubled
        both, capacity = outer.arcs.doubled, outer.capacity.doubled
        inner = Instance(both, capacity, outer.sources, outer.sinks, None, cost, *outer[6:])
        return inner, _Reverses(outer, slice(len(outer.arcs.tails)))
    if outer.node_arcs is None or (lower := outer.lower) is None:
        return None
    signed = (lower.integers < 0) & (outer.tails != outer.heads)
    if not len(arcs := np.flatnonzero(signed)):
        return None
    capacity, back = outer.capacity, outer.select(arcs)
    forward = outer._replace(
        capacity=capacity.zero_at(signed & (capacity.integers < 0)), lower=lower.zero_at(signed)
    )
    forced = _negated(back.capacity).zero_at(back.capacity.integers >= 0)
    cost = None if back.cost is None else _negated(back.cost)
    inner = forward.extended(back.heads, back.tails, _negated(lower[arcs]), forced, cost)
    return inner, _Reverses(outer, arcs)


def _negated(column: Column) -> Column:
    return column.but(-holding(column.whole, magnitude(column.integers)))


class _Reverses(Step):
    """The reverses of the `arcs` follow all the others."""

    def __init__(self, outer: Instance, arcs: Array | slice) -> None:
        super().__init__(outer)
        self._arcs = arcs

    def lift_flows(self, flows: Array) -> Array:
        net = flows[: self.arc_count].copy()
        net[self._arcs] -= flows[self.arc_count :]
        return net

    def push_flows(self, flows: Array) -> Array:
        both = np.concatenate([flows, np.maximum(-flows[self._arcs], 0)])
        both[self._arcs] = np.maximum(flows[self._arcs], 0)
        return both

    def update(self, changes: Changes) -> Changes:
        """Capacities are patched only where there are no lower bounds, so every arc has two."""
        reverses = {arc + self.arc_count: change for arc, change in changes.added.items()}
        return Changes(changes.factor, changes.added | reverses)
