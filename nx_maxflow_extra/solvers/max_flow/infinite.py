"""Finds paths of infinite capacity, and takes for infinite the huge numbers written for it."""

from collections.abc import Mapping

import numpy as np

from ...kernels import widths
from ...kernels.graph import ResidualGraph
from ...model.exact import Array
from ...model.floats import ONE, power_of_two
from ...model.instance import Instance
from ...model.solution import InfinitePath
from .tuning import HUGE_CAPACITY_BITS, MOST_HUGE


def require_bounded(instance: Instance) -> None:
    infinite = instance.capacity.infinite
    if infinite is not None and (path := _path(instance, infinite > 0)):
        raise InfinitePath(path)


def _path(instance: Instance, usable: Array) -> list[int]:
    chosen, (source,), (sink,) = usable.nonzero()[0], instance.sources, instance.sinks
    tails, heads = instance.tails[chosen], instance.heads[chosen]
    if source not in tails or sink not in heads:
        return []
    ones = np.ones(len(chosen), np.int64)
    graph = widths.for_indices(ResidualGraph)(len(instance.nodes), tails, heads, ones)
    return graph.wide_path(source, sink, 1)


def huge_as_infinite(instance: Instance) -> Instance:
    """Make the likes of 1e300 infinite, if no flow could fill them."""
    capacity = instance.capacity
    if capacity.is_floats and (floats := capacity.as_floats()) is not None:
        # A gap below ordinary numbers comes of a few tiny ones, which are left to bit scaling.
        if (length := _above_gap(floats.histogram.sums)) < ONE + 2 * HUGE_CAPACITY_BITS:
            return instance
        huge = floats.floats >= power_of_two(length - 1)
    else:
        if (marks := find_huge(capacity.integers)) is None:
            return instance
        huge = marks
    if capacity.infinite is not None:
        huge |= capacity.infinite > 0
    if huge[instance.tails == instance.sources[0]].any() and (
        np.count_nonzero(huge) > MOST_HUGE * len(huge) or _path(instance, huge)
    ):
        return instance
    return instance._replace(capacity=capacity.infinite_at(huge))


def find_huge(integers: Array) -> Array | None:
    """Mark the whole numbers that lie above the highest gap, if there is one."""
    if integers.dtype == object:
        lengths = np.fromiter(map(int.bit_length, integers), np.int32, len(integers))
    else:
        lengths = np.frexp(integers)[1]
    counts = np.bincount(lengths)
    sums = {bits: int(counts[bits]) << bits for bits in counts.nonzero()[0].tolist() if bits}
    return lengths >= length if (length := _above_gap(sums)) else None


def _above_gap(sums_by_length: Mapping[int, int]) -> int:
    """Return the length of the least number above the highest gap, or 0 if there is none."""
    found = below = 0
    for length, total in sums_by_length.items():
        if below and length > below.bit_length() + HUGE_CAPACITY_BITS:
            found = length
        below += total
    return found
