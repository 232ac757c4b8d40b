"""Puts a kernel's flows back into the user's kind of number, keeping saturation exact."""

import math
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from . import widths
from .edges import Edges
from .exact import Array, Scaled, as_integers

if TYPE_CHECKING:
    from .convert import Graph


def restore_flows(
    capacities: Scaled, flows: Array, infinity: object
) -> tuple[list[Any], list[Any]]:
    """Return capacities and flows as the user's numbers, equal just where they truly are.

    Floats are rounded toward zero, so a flow that is below its capacity stays below it.
    """
    scale = capacities.scale
    shown_capacities, shown_flows = scale.restore(capacities.integers), scale.restore(flows)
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
    edges: Edges, flows: Array, infinity: object
) -> tuple[Array, Array, list[Any], list[Any]]:
    """Return tails, heads, and `restore_flows` with parallel edges added up."""
    capacities, scale = edges.capacities, edges.capacities.scale
    if not edges.parallel:
        return edges.tails, edges.heads, *restore_flows(capacities, flows, infinity)
    pairs = edges.tails.astype(np.int64) * len(edges.nodes) + edges.heads
    _, first, group = np.unique(pairs, return_index=True, return_inverse=True)

    def add_up(values: Array) -> Array:
        sums = np.zeros(len(first), object)
        np.add.at(sums, group, as_integers(values).astype(object))
        return sums

    infinite = None if capacities.infinite is None else add_up(capacities.infinite) > 0
    merged = Scaled(add_up(capacities.integers), infinite, scale, capacities.mixed)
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


def flow_dict(G: "Graph", edges: Edges, flows: Array) -> dict[Any, dict[Any, Any]]:
    """Return flows as ``nx.maximum_flow`` does: by tail and head, with 0 on an empty edge."""
    if not edges.parallel:
        used = flows.nonzero()[0]
        edges = Edges(
            edges.nodes, edges.tails[used], edges.heads[used], edges.capacities[used], False
        )
        flows = flows[used]
    tails, heads, _, amounts = restore_by_pair(edges, flows, None)
    adjacency = G._adj  # type: ignore[attr-defined]
    rows: dict[Any, Any] = widths.dicts().fill_rows(
        adjacency, edges.nodes, tails, heads, amounts, 0
    )
    return rows
