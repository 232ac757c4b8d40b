"""Reads users' numbers into exact columns."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
lazy import networkx as nx

from ..kernels import widths
from ..kernels.passes import dicts
from .column import Column, Floats
from .decimals import Decimals
from .exact import MAX_BITS, TOO_WIDE, Array, Scale, show, to_ratio, widest_kind
from .floats import ONE, Histogram, in_units
from .warning import warn

type Values = Sequence[Any] | Array

_INTEGERS = {int, bool, np.bool_, np.int64, np.int32, np.int16, np.int8}
_INTEGERS |= {np.uint32, np.uint16, np.uint8}
_FLOATS = {float, np.float64, np.float32, np.float16}


def scale_capacities(
    values: Values,
    name: Callable[[int], str],
    *,
    of: str = "edge",
    quiet: bool = False,
    signed: Array | None = None,
) -> Column:
    """Scale the capacities of a maximum flow. `name` names an edge, or what else they are `of`.

    Negative ones count as zero, with a warning unless `quiet`, except where `signed` marks them.
    """
    scaled = scale_numbers(values, lambda place: f"the capacity of {of} {name(place)}")
    if isinstance(scaled, Floats) or (scaled.infinite is None and scaled.short_total >= 0):
        return scaled
    integers, infinite = scaled.integers, scaled.infinite
    negative = integers < 0 if infinite is None else (integers < 0) | (infinite < 0)
    if signed is not None:
        negative &= ~signed
    if not negative.any():
        return scaled
    if not quiet:
        first = int(negative.argmax())
        warn(
            "negative capacities count as zero: ",
            f"{np.count_nonzero(negative)} found, "
            f"the first being {show(values[first])} on {of} {name(first)}",
        )
    return scaled.zero_at(negative)


def scale_numbers(values: Values, describe: Callable[[int], str]) -> Column:
    """Scale `values` exactly. For errors, `describe(i)` names the place of ``values[i]``.

    An array of int64 is shared, not copied.
    """
    if isinstance(values, Decimals):
        return values.column
    if not isinstance(values, np.ndarray):
        scaled = _scale_native(values)
    elif values.dtype == object:
        scaled = _scale_native(values.tolist())
    elif np.can_cast(values.dtype, np.int64):
        scaled = Column(values.astype(np.int64, copy=False))
    elif values.dtype.kind == "f" and values.itemsize <= 8:
        scaled = _scale_floats(values.astype(np.float64, copy=False), float)
    else:
        scaled = None
    return _scale_one_by_one(values, describe) if scaled is None else scaled


def _scale_native(values: Sequence[Any]) -> Column | None:
    """Scale `values` as one array, if int64 or float64 holds them all exactly."""
    distinct = widths.for_indices(dicts.types_of)(values)
    if not distinct <= _INTEGERS | _FLOATS:
        return None
    try:
        if distinct <= _INTEGERS:
            return Column(np.fromiter(values, np.int64, len(values)))
        floats = np.fromiter(values, np.float64, len(values))
    except OverflowError:
        return _scale_long_integers(values) if distinct == {int} else None
    if distinct <= _FLOATS:
        return _scale_floats(floats, float)
    large = (np.abs(floats) >= 2.0**53).nonzero()[0].tolist()
    if not _FLOATS.issuperset(map(type, map(values.__getitem__, large))):
        return None
    # Infinity is spelled as a float, but does not make the other numbers floats.
    integer_count = sum(map(_INTEGERS.__contains__, map(type, values)))
    return _scale_floats(floats, int if integer_count == np.isfinite(floats).sum() else float)


def _scale_long_integers(values: Sequence[int]) -> Column | None:
    fits = max(map(int.bit_length, values)) <= MAX_BITS
    return Column(np.array(values, object)) if fits else None


def _scale_floats(floats: Array, kind: type) -> Column | None:
    """Scale an array of float64, unless it holds NaN."""
    histogram, infinite = Histogram.of(floats), None
    if histogram.has_nan:
        return None
    if histogram.infinite_count:
        finite = np.isfinite(floats)
        infinite = np.where(finite, 0, np.sign(floats)).astype(np.int8)
        floats = np.where(finite, floats, 0)
        kind = kind if finite.any() else int
    unit = min(histogram.finest, ONE)
    scale = Scale(kind, 1 << ONE - unit)
    if histogram.has_negative or not histogram.total >> unit + widths.INT64_BITS:
        return Column(in_units(floats, unit, histogram.length), scale, infinite)
    return Floats(floats, scale, infinite, histogram if infinite is None else None)


def _scale_one_by_one(values: Values, describe: Callable[[int], str]) -> Column:
    ratios, denominator, seen = [], 1, {0, 1}
    for position, value in enumerate(values):
        try:
            ratios.append(to_ratio(value))
            if (bottom := ratios[-1][2]) not in seen:
                seen.add(bottom)
                denominator = math.lcm(denominator, bottom)
                if denominator.bit_length() > MAX_BITS:
                    raise ValueError(f"with the other numbers {TOO_WIDE}")
        except ValueError as error:
            raise nx.NetworkXError(
                f"{describe(position)} is {show(value)}, which {error}"
            ) from None
    factors = {bottom: bottom and denominator // bottom for bottom in seen}
    integers = np.array([top * factors[bottom] for _, top, bottom in ratios], object)
    if not len(integers) or np.abs(integers).max().bit_length() < 63:
        integers = integers.astype(np.int64)
    infinite = np.array([0 if bottom else top for _, top, bottom in ratios], np.int8)
    scale = Scale(widest_kind({kind for kind, _, _ in ratios}), denominator)
    mixed = scale.kind is float and not all(isinstance(value, float) for value in values)
    return Column(integers, scale, infinite if infinite.any() else None, mixed)
