"""The back end's reading of capacities, and the kind of number that its results take.

networkx computes with the user's own numbers, so a result is an int wherever ints limit the
flow, whatever else the graph holds. Programs index and count with those.
"""

import math
import numbers
from collections.abc import Callable, Collection
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

import networkx as nx
import numpy as np

from ..kernels import widths
from ..kernels.passes import dicts
from ..model.column import Column
from ..model.convert import Attribute, Graph, GraphEdges, network_of, read_edges
from ..model.exact import Array, Number, Scale
from ..model.instance import Instance
from ..model.scaling import scale_capacities
from .dispatch import HandBack, by_priority

# From here on every float is whole, so being whole says nothing of where it came from.
FLOATS_ARE_WHOLE = 1 << 53


def _kind_of(cls: type) -> type:
    """Return the kind of number that a class is read as. Whatever is not exact is a float."""
    if issubclass(cls, numbers.Integral | np.bool_):
        return int
    if issubclass(cls, numbers.Rational):
        return Fraction
    return Decimal if issubclass(cls, Decimal) else float


kind_of: Callable[[type], type] = lru_cache(64)(_kind_of)


def kinds_of(values: Collection[Any]) -> set[type]:
    classes = widths.for_indices(dicts.types_of)(values)
    if np.ndarray in classes:
        classes = {
            value.dtype.type if type(value) is np.ndarray else type(value) for value in values
        }
    return set(map(kind_of, classes))


def is_nan(value: object) -> bool:
    return isinstance(value, float | np.floating) and value != value


def require_plain_reading(G: Graph, *attributes: object) -> None:
    """Under priority, hand back a call in which a function is also the name of an attribute."""
    if not by_priority():
        return
    for attribute in attributes:
        is_key = callable(attribute) and type(attribute).__hash__ is not None
        if is_key and any(attribute in data for _, _, data in G.edges(data=True)):
            raise HandBack("an attribute's name can be called")


@dataclass(frozen=True)
class _WholeAsInt(Scale):
    """Shows a whole number below `limit` as an int, and any other as a `kind`."""

    limit: float = math.inf

    def nearest(self, integer: int) -> Number:
        whole, rest = divmod(integer, self.denominator)
        return whole if not rest and abs(whole) < self.limit else super().nearest(integer)

    def restore(self, integers: Array) -> list[Any]:
        if self.kind is not float or self.limit == math.inf:
            return super().restore(integers)
        floats = Scale(float, self.denominator).restore(integers)
        return [int(x) if not x % 1 and x < self.limit else x for x in floats]

    def restore_floats(self, integers: Array) -> None:
        return None


def result_scale(scale: Scale, kinds: Collection[type], limiting: Collection[type]) -> Scale:
    """Return how to show a maximum flow whose capacities are of `kinds`.

    A capacity above the flow's value limits nothing. `limiting` has the kinds of the others.
    """
    ints_limit = int in kinds and all(kind is int for kind in limiting)
    if ints_limit and scale.denominator == 1:
        return Scale()
    if not by_priority():
        return scale
    kind = Fraction if Fraction in limiting and float not in limiting else scale.kind
    if limiting and int not in limiting:
        return Scale(kind, scale.denominator)
    return _WholeAsInt(kind, scale.denominator, FLOATS_ARE_WHOLE if float in limiting else math.inf)


@dataclass(frozen=True)
class Capacities:
    """A graph's network, the edges that are in it, and their capacities as they were given."""

    network: Instance
    edges: GraphEdges
    values: list[Any]

    @classmethod
    def read(cls, G: Graph, capacity: Attribute) -> Capacities:
        """Under priority, a capacity that is NaN or negative is no edge, as in networkx."""
        edges, values = read_edges(G).without_loops().visible(capacity)
        quiet = by_priority()
        try:
            scaled = scale_capacities(values, edges.name, quiet=quiet)
        except nx.NetworkXError:
            if not quiet or not any(map(is_nan, values)):
                raise
            values = [0 if is_nan(value) else value for value in values]
            scaled = scale_capacities(values, edges.name, quiet=True)
        return cls(network_of(edges, scaled, capacity, directed=G.is_directed()), edges, values)

    def scale_for(self, value: int) -> Scale:
        """Return how to show a flow of this scaled value."""
        capacities = self.network.capacity
        if capacities.scale.kind is int or not (capacities.scale.denominator == 1 or by_priority()):
            return capacities.scale
        limiting = [kind for kind, least in self._least.items() if 0 < least <= value]
        return result_scale(capacities.scale, self._least, limiting)

    @cached_property
    def _least(self) -> dict[type, int]:
        """The least scaled capacity above 0 of each kind, or 0. One kind alone has 1."""
        kinds = kinds_of(self.values)
        if len(kinds) == 1:
            return dict.fromkeys(kinds, 1)
        classes = np.fromiter(map(id, map(type, self.values)), np.uintp, len(self.values))
        integers, least = self.network.capacity.integers, dict.fromkeys(kinds, 0)
        for cls in widths.for_indices(dicts.types_of)(self.values):
            chosen = np.flatnonzero((classes == id(cls)) & (integers > 0))
            if len(chosen):
                edge = chosen[integers[chosen].argmin()]
                (kind,), amount = kinds_of([self.values[edge]]), int(integers[edge])
                least[kind] = min(least[kind] or amount, amount)
        return least


def shown_in(network: Instance, scale: Scale) -> Instance:
    """Return the network, with results to be shown in `scale`."""
    capacities = network.capacity
    if scale == capacities.scale:
        return network
    mixed = capacities.mixed and scale.kind is float
    return network._replace(capacity=Column(capacities.integers, scale, capacities.infinite, mixed))
