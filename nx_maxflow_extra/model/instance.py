"""The one record of a flow problem, in validated integers."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
lazy import networkx as nx

from .column import Column
from .exact import Array, Scale, show
from .integers import holding, magnitude, net_inflow, padded
from .nodes import WithAdded

# Kernels number arcs and phantom slots with 32 bits, and keep a few of each to a vertex.
MAX_NODES = 1 << 28
MAX_EDGES = (1 << 30) - 2


def require_size(nodes: int, edges: int) -> None:
    if nodes > MAX_NODES or edges > MAX_EDGES:
        raise nx.NetworkXError(
            f"a network may have at most {MAX_NODES:,} nodes and {MAX_EDGES:,} edges"
        )


class Arcs:
    """Arcs between the vertices ``0 .. len(nodes) - 1``, which `nodes` names.

    `tails` and `heads` are int32 and in range. An `undirected` arc carries flow either way, and
    counts it as negative from head to tail. `hint` is added to the message of an unbounded flow.
    """

    parallel = True  # Whether two arcs may have the same ends.
    hint = ""
    options_of = ""  # Where a message's options are found, if not in the call that failed.

    def __init__(
        self,
        nodes: Sequence[Hashable],
        tails: Array,
        heads: Array,
        undirected: bool = False,
        has_loops: bool | None = None,
    ) -> None:
        require_size(len(nodes), len(tails))
        self.nodes, self.tails, self.heads, self.undirected = nodes, tails, heads, undirected
        if has_loops is not None:
            self.has_loops = has_loops

    def __len__(self) -> int:
        return len(self.tails)

    def name(self, arc: int) -> str:
        """Name an arc for a message."""
        return f"{arc} ({show(self.nodes[self.tails[arc]])}, {show(self.nodes[self.heads[arc]])})"

    def key(self, arc: int) -> Hashable:
        """Name an arc for a program."""
        return arc

    @cached_property
    def has_loops(self) -> bool:
        return bool(np.count_nonzero(self.tails == self.heads))

    @cached_property
    def doubled(self) -> Arcs:
        """These arcs and then their reverses, all directed. All four columns share one array."""
        count, ends = len(self.tails), np.concatenate([self.tails, self.heads, self.tails])
        ends.flags.writeable = False
        self.tails, self.heads = ends[:count], ends[count : 2 * count]
        doubled = Arcs(self.nodes, ends[: 2 * count], ends[count:], False, self.has_loops)
        doubled.parallel, doubled.hint = self.parallel, self.hint
        return doubled

    @cached_property
    def digest(self) -> bytes:
        """Stands for the arcs in a pickled result."""
        import hashlib

        hashed = hashlib.sha256(bytes([not self.undirected]))
        for column in self.tails, self.heads:
            hashed.update(np.ascontiguousarray(column, "<i4").data)
        return hashed.digest()

    def match(self, other: Arcs | bytes) -> bool:
        """Say whether `other` has the same ends in the same order, whatever the nodes' names."""
        if isinstance(other, bytes):
            return other == self.digest
        return other is self or (
            self.undirected == other.undirected
            and np.array_equal(self.tails, other.tails)
            and np.array_equal(self.heads, other.heads)
        )

    def net_inflow(self, flows: Array) -> Array:
        return net_inflow(len(self.nodes), self.tails, self.heads, flows)


class NodeArcs(NamedTuple):
    """Bounds and costs on the throughput of some `vertices`, each of which is listed once."""

    vertices: Array
    capacity: Column
    lower: Column | None = None
    cost: Column | None = None


class Penalties(NamedTuple):
    """Some `vertices` may leave demand unmet, or supply unsent, at a `cost` for each unit."""

    vertices: Array
    cost: Column


class Gains(NamedTuple):
    """What each vertex brings to a subset: its size, which may be infinite, times its sign."""

    sizes: Column
    signs: Array

    @classmethod
    def of(cls, column: Column) -> Gains:
        integers, infinite = column.integers, column.infinite
        signs = (integers > 0).view(np.int8) - (integers < 0).view(np.int8)
        sizes = column.but(np.abs(holding(integers, magnitude(integers) * (integers.dtype == int))))
        if infinite is not None:
            signs, sizes.infinite = signs + infinite, np.abs(infinite)
        return cls(sizes, signs)

    @property
    def integers(self) -> Array:
        """The finite gains, with 0 for each infinite one."""
        signed: Array = self.sizes.whole * self.signs
        return signed


class Instance(NamedTuple):
    """A best subset if it has `gains`, and else a maximum flow if it has no `cost`. Otherwise a
    minimum cost, of a maximum flow if it has terminals.

    All amounts share one scale, and all costs another. Only capacities and gains may be infinite,
    and no capacity is below its lower bound. `demand` is by vertex, and negative at a supplier. A
    maximum flow may stop at `cutoff`.
    """

    arcs: Arcs
    capacity: Column
    sources: Sequence[int] = ()
    sinks: Sequence[int] = ()
    lower: Column | None = None
    cost: Column | None = None
    demand: Column | None = None
    node_arcs: NodeArcs | None = None
    penalties: Penalties | None = None
    cutoff: int | None = None
    gains: Gains | None = None

    @property
    def nodes(self) -> Sequence[Hashable]:
        return self.arcs.nodes

    @property
    def tails(self) -> Array:
        return self.arcs.tails

    @property
    def heads(self) -> Array:
        return self.arcs.heads

    @property
    def scale(self) -> Scale:
        return self.capacity.scale

    @property
    def costs(self) -> Column:
        """`cost`, where the instance is known to have one."""
        assert self.cost is not None
        return self.cost

    @property
    def demands(self) -> Array:
        """The integers of `demand`, which are zeros if there is none."""
        return np.zeros(len(self.nodes), np.int64) if self.demand is None else self.demand.integers

    def between(self, sources: Sequence[int], sinks: Sequence[int]) -> Instance:
        return Instance(self.arcs, self.capacity, sources, sinks, *self[4:])

    def with_demands(self, demands: Array) -> Instance:
        return self._replace(demand=self.capacity.like(demands))

    def without_costs(self) -> Instance:
        """Return the instance with every arc free, for a question of feasibility."""
        return self._replace(cost=self.costs.zeros(len(self.tails)))

    def select(self, chosen: Array) -> Instance:
        """Keep the `chosen` arcs."""
        old, lower, cost = self.arcs, self.lower, self.cost
        arcs = Arcs(old.nodes, old.tails[chosen], old.heads[chosen], old.undirected)
        arcs.parallel, arcs.hint = old.parallel, old.hint
        lower, cost = (None if column is None else column[chosen] for column in (lower, cost))
        return Instance(
            arcs, self.capacity[chosen], self.sources, self.sinks, lower, cost, *self[6:]
        )

    def extended(
        self,
        tails: Array,
        heads: Array,
        capacity: Column,
        lower: Column | None = None,
        cost: Column | None = None,
        nodes: Sequence[Hashable] = (),
    ) -> Instance:
        """Add arcs, and `nodes` with no demand. A column that is not given is zeros."""
        old, demand, counts = self.arcs, self.demand, (len(self.arcs.tails), len(tails))
        arcs = Arcs(
            WithAdded(old.nodes, nodes) if len(nodes) else old.nodes,
            np.concatenate([old.tails, tails], dtype=np.int32),
            np.concatenate([old.heads, heads], dtype=np.int32),
        )
        if demand is not None and len(nodes):
            demand = demand.joined(demand.zeros(len(nodes)))
        lower, cost = _joined(self.lower, lower, *counts), _joined(self.cost, cost, *counts)
        capacity = self.capacity.joined(capacity)
        return Instance(arcs, capacity, self.sources, self.sinks, lower, cost, demand, *self[7:])

    def within_capacities(self, flows: Array) -> Array:
        """Return a new array of `flows`, each moved to between 0 and its capacity."""
        flows, capacity = np.maximum(padded(flows, len(self.tails)), 0), self.capacity
        within: Array = np.minimum(flows, capacity.whole)
        return within if capacity.infinite is None else np.where(capacity.infinite, flows, within)


def _joined(first: Column | None, second: Column | None, before: int, after: int) -> Column | None:
    if first is None:
        return None if second is None else second.zeros(before).joined(second)
    return first.joined(first.zeros(after) if second is None else second)
