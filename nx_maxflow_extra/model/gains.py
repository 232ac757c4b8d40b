"""Adds a user's gains, slopes or demands to the instance of a network, in a common unit."""

from collections.abc import Hashable, Sequence

import numpy as np
lazy import networkx as nx

from .column import Column
from .exact import Array, Scale, show, widest_kind
from .instance import Gains, Instance
from .integers import narrowed
from .scaling import scale_numbers
from .validation import common_scale


def _scaled(nodes: Sequence[Hashable], values: Array, what: str) -> Column:
    return scale_numbers(values, lambda vertex: f"the {what} of node {show(nodes[vertex])}")


def with_gains(instance: Instance, values: Array) -> Instance:
    if values.dtype.kind == "f":  # Their sizes can stay floats, however far apart.
        sizes = _scaled(instance.nodes, np.abs(values), "gain")
        gains = Gains(sizes, (values > 0).view(np.int8) - (values < 0).view(np.int8))
    else:
        gains = Gains.of(_scaled(instance.nodes, values, "gain"))
    return _in_one_unit(instance, gains)


def _in_one_unit(instance: Instance, gains: Gains) -> Instance:
    columns = instance.capacity, gains.sizes
    scale = common_scale(*columns)
    if scale.kind is float and any(column.is_floats for column in columns):
        columns = columns[0].as_floats() or columns[0], columns[1].as_floats() or columns[1]
    capacity, sizes = (column.in_scale(scale) for column in columns)
    return Instance(instance.arcs, capacity, gains=Gains(sizes, gains.signs))


def _finite_amounts(nodes: Sequence[Hashable], values: Array, what: str, advice: str) -> Column:
    column = _scaled(nodes, values, what)
    wrong = column.integers < 0
    if column.infinite is not None:
        wrong |= column.infinite != 0
    if wrong.any():
        vertex = int(wrong.argmax())
        raise nx.NetworkXError(
            f"the {what} of node {show(nodes[vertex])} is {show(values.item(vertex))}, but must "
            f"be finite and not negative{advice}"
        )
    return column


def read_slopes(nodes: Sequence[Hashable], values: Array) -> Column:
    return _finite_amounts(nodes, values, "slope", "")


def at_parameter(instance: Instance, slopes: Column, parameter: Column) -> Instance:
    """Add the one number of `parameter`, times the slopes, to the gains."""
    assert instance.gains is not None
    rises = slopes.whole.astype(object) * int(parameter.integers[0])
    kind = widest_kind([slopes.scale.kind, parameter.scale.kind])
    rise = Column(rises, Scale(kind, slopes.scale.denominator * parameter.scale.denominator))
    sizes, signs = instance.gains
    scale = common_scale(sizes, rise)
    gains = sizes.in_scale(scale).whole.astype(object) * signs + rise.in_scale(scale).integers
    seeds = None if sizes.infinite is None else sizes.infinite * signs
    gains = narrowed(gains if seeds is None else np.where(seeds, 0, gains))
    return _in_one_unit(instance, Gains.of(Column(gains, scale, seeds)))


def with_demands(instance: Instance, values: Array) -> Instance:
    """Add the demands that a flow from the instance's sources is to share out."""
    advice = ": supply comes from s, and node_capacities can limit it"
    demand = _finite_amounts(instance.nodes, values, "demand", advice)
    for source in instance.sources:
        if demand.integers[source]:
            raise nx.NetworkXError(f"node {show(instance.nodes[source])} is in s, but has a demand")
    scale, nodes = common_scale(instance.capacity, demand), instance.node_arcs
    return instance._replace(
        capacity=instance.capacity.in_scale(scale),
        demand=Column(demand.in_scale(scale).whole, scale),
        node_arcs=nodes and nodes._replace(capacity=nodes.capacity.in_scale(scale)),
    )
