"""Reduces a `FlowNetwork`'s question to one source, one sink and directed edges alone."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..model.cached import cached_property
from ..model.edges import Edges, scale_capacities
from ..model.exact import Array, Scaled, show
from ..model.integers import holding, magnitude
from ..model.nodes import Auxiliary, Chosen, WithAdded, edge_namer
from ..model.patches import can_patch, changes_between, changes_to, patched
from .dtypes import bits_of, join_columns


@dataclass(frozen=True)
class Layout:
    """The edges that a kernel gets, and where each came from.

    `edges` starts with the user's edges at positions `origin`, or with all of them in order
    if that is None. The last `reversed_count` of those run against an undirected edge.
    A node with a capacity is two vertices: its own, and `exit_of` it. The layout then has
    those `limits`, and perhaps the `unsplit` edges that there would be without them.
    """

    edges: Edges
    origin: Array | None
    reversed_count: int
    exit_of: Array | None = None
    limits: tuple[Array, Array] | None = None
    unsplit: Edges | None = None

    def with_numbers(self, numbers: Mapping[int, object], other: object) -> "Layout | None":
        """Return the layout in which only some user's edges are patched, if they can be.

        `other` is the capacity of any other edge.
        """
        if not can_patch(self.edges):
            return None
        if self.origin is not None:
            forward = self.origin[: len(self.origin) - self.reversed_count]
            places = np.searchsorted(forward, list(numbers)).tolist()
            if len(forward) in places or forward[places].tolist() != list(numbers):
                return None  # A loop has changed.
            against = [place + self.reversed_count for place in places]
            numbers = dict(zip(places + against, 2 * [*numbers.values()], strict=True))
        changes = changes_to(self.edges, numbers, other)
        edges = None if changes is None else patched(self.edges, changes)
        return None if edges is None else Layout(edges, self.origin, self.reversed_count)

    def split_like(self, other: "Layout", limits: tuple[Array, Array]) -> "Layout | None":
        """Return this layout with `limits`, as a patch of an `other` with the same, if it is."""
        if other.limits is None or other.unsplit is None or not can_patch(other.edges):
            return None
        if not all(map(_are_same, limits, other.limits)):
            return None
        changes = changes_between(other.unsplit, self.edges)
        if changes is None or other.unsplit.capacities.scale != other.edges.capacities.scale:
            return None
        edges = patched(other.edges, changes)
        return None if edges is None else replace(other, edges=edges, unsplit=self.edges)

    @cached_property
    def user_edge_count(self) -> int:
        return len(self.edges.tails if self.origin is None else self.origin)

    def exits(self, vertices: Array) -> Array:
        """Return the vertices at which flow leaves some nodes."""
        return vertices if self.exit_of is None else self.exit_of[vertices]

    def spread(self, amounts: Array) -> Array:
        """Return amounts on the user's edges as amounts on `edges`.

        A negative one runs against its edge. What enters or leaves a node passes through it.
        """
        if self.origin is not None:
            amounts = amounts[self.origin]
        if self.reversed_count:
            amounts[-self.reversed_count :] *= -1
            amounts = np.maximum(amounts, 0)
        if self.exit_of is None:
            return amounts
        edges, count = self.edges, len(amounts)
        amounts = holding(amounts, magnitude(amounts) * count)
        passing = np.zeros(len(edges.nodes), amounts.dtype)
        np.add.at(passing, edges.tails[:count], amounts)
        np.add.at(passing, edges.heads[:count], amounts)
        through = np.maximum(passing[edges.tails[count:]], passing[edges.heads[count:]])
        return np.concatenate([amounts, through])

    def gathered(self, flows: Array, edge_count: int) -> Array:
        """Return flows on `edges` as amounts on the user's: the reverse of `spread`."""
        if self.origin is None:
            return flows[:edge_count]
        amounts, forward = np.zeros(edge_count, flows.dtype), len(self.origin) - self.reversed_count
        amounts[self.origin[:forward]] = flows[:forward]
        amounts[self.origin[forward:]] -= flows[forward : len(self.origin)]
        return amounts

    def between(self, sources: list[int], sinks: list[int]) -> tuple[Edges, int, int]:
        """Return a network with one source and one sink, joined to those given if need be."""
        if self.exit_of is not None:
            sinks = self.exit_of[sinks].tolist()
        edges = self.edges
        if len(sources) == len(sinks) == 1:
            return edges, sources[0], sinks[0]
        source, sink = len(edges.nodes), len(edges.nodes) + 1
        tails = np.array([source] * len(sources) + sinks, np.int32)
        heads = np.array(sources + [sink] * len(sinks), np.int32)
        joined = Edges(
            WithAdded(edges.nodes, [Auxiliary("sources"), Auxiliary("sinks")]),
            np.concatenate([edges.tails, tails]),
            np.concatenate([edges.heads, heads]),
            _with_infinite(edges.capacities, len(edges.tails), len(tails)),
        )
        return joined, source, sink


def _are_same(one: Array, other: Array) -> bool:
    if one.dtype != other.dtype or one.itemsize > 8:
        return False
    return np.array_equal(bits_of(one), bits_of(other))


@dataclass(frozen=True)
class _Exits(Sequence[Hashable]):
    """Names the vertices at which flow leaves some `nodes`, only when a message needs one."""

    nodes: Sequence[Hashable]

    def __len__(self) -> int:
        return len(self.nodes)

    def __getitem__(self, position: Any) -> Any:
        return Auxiliary(f"out of {show(self.nodes[position])}")


def _with_infinite(capacities: Scaled, edge_count: int, count: int) -> Scaled:
    infinite = np.ones(edge_count + count, np.bool_)
    infinite[:edge_count] = False if capacities.infinite is None else capacities.infinite > 0
    return capacities.infinite_at(infinite)


def lay_out(
    nodes: Sequence[Hashable],
    tails: Array,
    heads: Array,
    capacities: Array,
    directed: bool,
    limits: tuple[Array, Array] | None = None,
    like: Layout | None = None,
) -> Layout:
    """Drop loops, double undirected edges, and split the nodes that `limits` gives capacities.

    `like` is a layout of the same edges with no limits. If there are none here, all of it but the
    capacities is shared. Otherwise it must have the same capacities.
    """
    values = capacities if limits is None else join_columns(capacities, limits[1])
    name = namer(nodes, tails, heads, limits)
    objects = isinstance(values, np.ndarray) and values.dtype == object
    scaled = scale_capacities(values.tolist() if objects else values, name)
    if limits is not None:
        split = arrange(nodes, tails, heads, scaled, directed, limits[0])
        return replace(split, limits=limits, unsplit=None if like is None else like.edges)
    if like is not None:
        scaled = scaled if like.origin is None else scaled[like.origin]
        return replace(like, edges=replace(like.edges, capacities=scaled))
    return arrange(nodes, tails, heads, scaled, directed, None)


def arrange(
    nodes: Sequence[Hashable],
    tails: Array,
    heads: Array,
    scaled: Scaled,
    directed: bool,
    limited: Array | None,
) -> Layout:
    """`scaled` has the capacities of the edges, and then those of the `limited` nodes."""
    count, loops = len(tails), tails == heads
    if directed and limited is None and not loops.any():
        return Layout(Edges(nodes, tails, heads, scaled), None, 0)

    origin = np.flatnonzero(~loops)
    reversed_count = 0 if directed else len(origin)
    if len(origin) < count:
        tails, heads = tails[origin], heads[origin]
    if not directed:
        origin = np.tile(origin, 2)
        tails, heads = np.concatenate([tails, heads]), np.concatenate([heads, tails])
    if limited is None:
        return Layout(Edges(nodes, tails, heads, scaled[origin]), origin, reversed_count)

    exit_of = np.arange(len(nodes), dtype=np.int32)
    exit_of[limited] = len(nodes) + np.arange(len(limited))
    edges = Edges(
        WithAdded(nodes, _Exits(Chosen(nodes, limited))),
        np.concatenate([exit_of[tails], limited]),
        np.concatenate([heads, exit_of[limited]]),
        scaled[np.concatenate([origin, count + np.arange(len(limited))])],
    )
    return Layout(edges, origin, reversed_count, exit_of)


def namer(
    nodes: Sequence[Hashable], tails: Array, heads: Array, limits: tuple[Array, Array] | None
) -> Callable[[int], str]:
    def name(edge: int) -> str:
        if limits is not None and edge >= len(tails):
            return f"through node {show(nodes[limits[0][edge - len(tails)]])}"
        return edge_namer(nodes, tails, heads)(edge)

    return name
