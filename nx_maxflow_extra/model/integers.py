"""Arithmetic that cannot overflow, on arrays of int64 or of Python's integers."""

import math

import numpy as np

from ..kernels import widths
from ..kernels.passes.integers import nonzero_places
from .exact import Array, as_integers
lazy from ..kernels import cost_tasks

# Up to this length, finding the place of an extreme is quicker than finding its value.
_SHORT = 2000


def extremes(integers: Array) -> tuple[int, int]:
    """Return the least and the greatest, or zeros if there are none."""
    if len(integers) > _SHORT:
        return int(integers.min()), int(integers.max())
    if not len(integers):
        return 0, 0
    return int(integers.item(integers.argmin())), int(integers.item(integers.argmax()))


def magnitude(integers: Array) -> int:
    """Return the largest absolute value, or 0 if there is none."""
    least, greatest = extremes(integers)
    return max(greatest, -least)


def holding(integers: Array, bound: int) -> Array:
    """Return `integers` in a dtype that also holds any number up to `bound`."""
    return integers.astype(object, copy=False) if bound >> 63 else integers


def _for_sums(integers: Array, terms: int) -> Array:
    """Return `integers` in a dtype that holds any sum of so many of them."""
    return integers if integers.dtype == object else holding(integers, magnitude(integers) * terms)


def add(first: Array, second: Array) -> Array:
    if object not in (first.dtype, second.dtype):
        first = holding(first, magnitude(first) + magnitude(second))
    total: Array = first + second
    return total


def subtract(first: Array, second: Array) -> Array:
    return add(first, -_for_sums(second, 1))


def rescaled(integers: Array, old_denominator: int, new_denominator: int) -> Array:
    """Return the same numbers over a new denominator, rounded down."""
    if old_denominator == new_denominator:
        return integers
    common = math.gcd(old_denominator, new_denominator)
    top, bottom = new_denominator // common, old_denominator // common
    return narrowed(holding(integers, max(magnitude(integers) * top, top, bottom)) * top // bottom)


def narrowed(integers: Array) -> Array:
    """Return `integers` as int64 if that holds them."""
    return cost_tasks.narrowed(integers, 63) if integers.dtype == object else integers


def total(integers: Array) -> int:
    return int(_for_sums(as_integers(integers), len(integers)).sum())


def net_inflow(count: int, tails: Array, heads: Array, flows: Array) -> Array:
    """Return what `flows` bring to each of `count` vertices, less what they take away."""
    flows = _for_sums(flows, 2 * len(flows))
    inflow = np.zeros(count, flows.dtype)
    np.add.at(inflow, heads, flows)
    np.subtract.at(inflow, tails, flows)
    return inflow


def sums_by(keys: Array, integers: Array, count: int) -> Array:
    """Add up the integers that have each key below `count`."""
    integers = _for_sums(integers, len(integers))
    sums = np.zeros(count, integers.dtype)
    np.add.at(sums, keys, integers)
    return sums


def padded(items: Array, length: int) -> Array:
    """Return `items` cut to `length`, or followed by zeros up to it."""
    if len(items) >= length:
        return items[:length]
    return np.concatenate([items, np.zeros(length - len(items), items.dtype)])


def support(amounts: Array) -> Array:
    """Return the positions of the amounts that are not zero."""
    if amounts.dtype == object:
        return widths.for_indices(nonzero_places)(amounts.tolist())
    marks: Array = amounts != 0  # Several times quicker to search than the integers themselves.
    return marks.nonzero()[0]
