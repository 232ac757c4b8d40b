"""Drops the loops of a maximum flow. Each carries its lower bound."""

import numpy as np

from ..model.exact import Array
from ..model.instance import Instance
from ..model.patches import Changes
from .chain import Reduced, Step


def reduce(outer: Instance) -> Reduced | None:
    if not outer.arcs.has_loops:
        return None
    kept = np.flatnonzero(outer.tails != outer.heads)
    inner = outer.select(kept)
    inner.arcs.has_loops = False
    return inner, _Kept(outer, kept)


class _Kept(Step):
    def __init__(self, outer: Instance, kept: Array) -> None:
        super().__init__(outer)
        self._kept, self._lower = kept, outer.lower

    def lift_flows(self, flows: Array) -> Array:
        least = np.zeros(self.arc_count, np.int64) if self._lower is None else self._lower.integers
        outer = least.astype(np.result_type(least, flows))
        outer[self._kept] = flows
        return outer

    def push_flows(self, flows: Array) -> Array:
        pushed: Array = flows[self._kept]
        return pushed

    def update(self, changes: Changes) -> Changes:
        kept, (factor, added) = self._kept, changes
        places = zip(np.searchsorted(kept, list(added)).tolist(), added, strict=True)
        return Changes(factor, {p: added[a] for p, a in places if p < len(kept) and kept[p] == a})
