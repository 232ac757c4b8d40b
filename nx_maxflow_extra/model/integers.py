"""Arithmetic that cannot overflow, on arrays of int64 or of Python's integers."""

import math

import numpy as np

from .exact import Array, as_integers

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


def add(first: Array, second: Array) -> Array:
    total: Array = holding(first, magnitude(first) + magnitude(second)) + second
    return total


def subtract(first: Array, second: Array) -> Array:
    return add(first, -holding(second, magnitude(second)))


def rescaled(integers: Array, old_denominator: int, new_denominator: int) -> Array:
    """Return the same numbers over a new denominator, rounded down."""
    if old_denominator == new_denominator:
        return integers
    common = math.gcd(old_denominator, new_denominator)
    top, bottom = new_denominator // common, old_denominator // common
    return narrowed(holding(integers, max(magnitude(integers) * top, top, bottom)) * top // bottom)


def narrowed(integers: Array) -> Array:
    """Return `integers` as int64 if that holds them."""
    fits = integers.dtype == object and not magnitude(integers) >> 63
    return integers.astype(np.int64) if fits else integers


def total(integers: Array) -> int:
    integers = as_integers(integers)
    return int(holding(integers, magnitude(integers) * len(integers)).sum())


def net_inflow(count: int, tails: Array, heads: Array, flows: Array) -> Array:
    """Return what `flows` bring to each of `count` vertices, less what they take away."""
    flows = holding(flows, 2 * magnitude(flows) * len(flows))
    inflow = np.zeros(count, flows.dtype)
    np.add.at(inflow, heads, flows)
    np.subtract.at(inflow, tails, flows)
    return inflow


def sums_by(keys: Array, integers: Array, count: int) -> Array:
    """Add up the integers that have each key below `count`."""
    integers = holding(integers, magnitude(integers) * len(integers))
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
    marks: Array = amounts != 0  # Several times quicker to search than the integers themselves.
    return marks.nonzero()[0]
