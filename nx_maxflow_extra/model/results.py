"""Puts flows and costs back into the user's kind of number, keeping saturation exact."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from ..kernels import widths
from ..kernels.passes import dicts
from .column import Column
from .exact import Array, Number, Scale, as_integers, widest_kind
from .instance import Instance
from .integers import add, magnitude
lazy from .convert import Graph


def number_array(scale: Scale, integers: Array) -> Array:
    """Return `integers` as numbers: int64 or float64 if that holds them, and else objects."""
    if scale.kind is int:
        fits = integers.dtype == np.int64 or not magnitude(integers) >> 63
        return integers.astype(np.int64, copy=False) if fits else integers
    if (floats := scale.restore_floats(integers)) is not None:
        return floats
    numbers: list[Any] = scale.restore(integers)
    all_floats = scale.kind is float and all(type(number) is float for number in numbers)
    return np.array(numbers, np.float64 if all_floats else object)


def bound_array(scale: Scale, integers: Array, finite: Array, sign: int) -> Array:
    """Return upper bounds for the `sign` 1, and else lower ones, which floats round inward."""
    numbers = number_array(scale, integers := np.where(finite, integers, 0))
    if numbers.dtype == np.float64:
        outward = np.flatnonzero(integers < 0 if sign > 0 else integers > 0)
        nearer = number_array(scale, add(integers[outward], np.array([sign])))
        rounded = outward[nearer == numbers[outward]]
        numbers[rounded] = np.nextafter(numbers[rounded], -sign * math.inf)
    return with_infinite(numbers, ~finite, sign)


def with_infinite(numbers: Array, marks: Array, sign: int) -> Array:
    """Make the marked numbers infinite. Integers become floats only where that is exact."""
    if not marks.any():
        return numbers
    is_short = numbers.dtype == np.int64 and not magnitude(numbers) >> 53
    numbers = numbers.astype(np.float64 if is_short or numbers.dtype == np.float64 else object)
    numbers[marks] = sign * math.inf
    return numbers


def cost_number(instance: Instance, cost: int) -> Number:
    """Return a total cost: exact, or for floats rounded once."""
    amount, price = instance.scale, instance.costs.scale
    scale = Scale(widest_kind([amount.kind, price.kind]), amount.denominator * price.denominator)
    return scale.nearest(cost)


def flow_array(instance: Instance, flows: Array) -> Array:
    """Return the flows. Floats are rounded toward zero, but never off a bound or past one."""
    shown, capacity, lower = number_array(instance.scale, flows), instance.capacity, instance.lower
    if not capacity.mixed and (lower is None or not lower.mixed):
        return shown
    denominator, exact = instance.scale.denominator, {}
    for edge in flows.nonzero()[0].tolist():
        flow, rounded = Fraction(int(flows[edge])), Fraction(shown[edge]) * denominator
        bounds = [] if lower is None else [int(lower.integers[edge])]
        if capacity.infinite is None or not capacity.infinite[edge]:
            is_against = instance.arcs.undirected and flow < 0
            bounds.append(int(capacity.integers[edge]) * (-1 if is_against else 1))
        least, most = sorted((flow, rounded))
        if least != most and any(least <= bound <= most for bound in bounds):
            exact[edge] = flow / denominator if flow % denominator else flow // denominator
    if exact:
        shown = shown.astype(object)
        shown[list(exact)] = np.array(list(exact.values()), object)
    return shown


def restore_flows(
    capacities: Column, flows: Array, infinity: object
) -> tuple[list[Any], list[Any]]:
    """Return capacities and flows as the user's numbers, equal just where they truly are.

    Floats are rounded toward zero, so a flow that is below its capacity stays below it.
    """
    scale = capacities.scale
    shown_capacities, shown_flows = capacities.numbers(), scale.restore(flows)
    if capacities.mixed:
        # A capacity that no float can hold keeps its exact value, and so does its full flow.
        for edge, capacity in enumerate(capacities.integers.tolist()):
            number = Fraction(capacity, scale.denominator)
            if number != shown_capacities[edge]:
                shown_capacities[edge] = number.numerator if number.denominator == 1 else number
                if flows[edge] == capacity:
                    shown_flows[edge] = shown_capacities[edge]
    if capacities.infinite is not None:
        for edge in np.flatnonzero(capacities.infinite).tolist():
            shown_capacities[edge] = infinity
    return shown_capacities, shown_flows


def restore_by_pair(
    network: Instance, flows: Array, infinity: object
) -> tuple[Array, Array, list[Any], list[Any]]:
    """Return tails, heads, and `restore_flows` with parallel edges added up."""
    edges, capacities, scale = network.arcs, network.capacity, network.scale
    if not edges.parallel:
        return edges.tails, edges.heads, *restore_flows(capacities, flows, infinity)
    pairs = edges.tails.astype(np.int64) * len(edges.nodes) + edges.heads
    _, first, group = np.unique(pairs, return_index=True, return_inverse=True)

    def add_up(values: Array) -> Array:
        sums = np.zeros(len(first), object)
        np.add.at(sums, group, as_integers(values).astype(object))
        return sums

    infinite = None if capacities.infinite is None else add_up(capacities.infinite) > 0
    merged = Column(add_up(capacities.integers), scale, infinite, capacities.mixed)
    if infinite is not None:
        merged.integers[infinite] = 0
    flows = add_up(flows)
    shown_capacities, shown_flows = restore_flows(merged, flows, infinity)
    if scale.kind is float:
        # A sum of floats is itself rounded down, maybe onto a flow that does not fill it.
        for edge in np.flatnonzero(flows < merged.integers).tolist():
            if shown_flows[edge] == shown_capacities[edge]:
                shown_flows[edge] = math.nextafter(shown_flows[edge], 0)
    return edges.tails[first], edges.heads[first], shown_capacities, shown_flows


def flow_dict(G: Graph, network: Instance, flows: Array) -> dict[Any, dict[Any, Any]]:
    """Return flows as ``nx.maximum_flow`` does: by tail and head, with 0 on an empty edge."""
    if not network.arcs.parallel:
        used = flows.nonzero()[0]
        network, flows = network.select(used), flows[used]
    tails, heads, _, amounts = restore_by_pair(network, flows, None)
    adjacency = G._adj  # type: ignore[attr-defined]
    return widths.for_indices(dicts.fill_rows)(adjacency, network.nodes, tails, heads, amounts, 0)
