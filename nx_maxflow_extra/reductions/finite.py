"""Leaves a maximum flow with finite capacities alone, and no cutoff. The flows stay the same."""

from functools import cached_property

import numpy as np

from ..model.column import Column
from ..model.exact import Array
from ..model.instance import Instance
from ..model.integers import holding, narrowed
from ..model.nodes import Auxiliary


def bounded(outer: Instance) -> Instance:
    """Give each uncapacitated arc a capacity that is in no minimum cut.

    Some cut must have only finite arcs. Then no minimum cut has an arc that exceeds their sum.
    """
    if outer.capacity.infinite is None:
        return outer
    return Instance(outer.arcs, _Bounded(outer.capacity, outer.capacity.infinite), *outer[2:])


class _Bounded(Column):
    """The bound is a power of two, so that it is exact as a float."""

    def __init__(self, outer: Column, infinite: Array) -> None:
        self._outer, self._marks, self.scale, self.infinite = outer, infinite, outer.scale, None
        self._bound = 1 << outer.total().bit_length()
        self._total = outer.total() + self._bound * int(np.count_nonzero(infinite))

    def total(self) -> int:
        return self._total

    @cached_property
    def integers(self) -> Array:  # type: ignore[override]
        integers, bound = self._outer.integers, self._bound
        is_float = integers.dtype == np.float64
        integers = (integers if is_float else holding(integers, bound)).copy()
        integers[self._marks > 0] = float(bound) if is_float else bound
        return integers


def cut_off(outer: Instance, cutoff: int) -> Instance:
    """Add a new source with one arc, which holds any algorithm to the cutoff exactly."""
    source, capacity = [len(outer.nodes)], outer.capacity.like(narrowed(np.array([cutoff], object)))
    ends = np.array(source), np.array(outer.sources)
    inner = outer.extended(*ends, capacity, nodes=[Auxiliary("cutoff")])
    return inner._replace(sources=source, cutoff=None)
