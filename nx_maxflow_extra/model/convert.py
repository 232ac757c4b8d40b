"""Reads a networkx graph into arrays, in as few Python steps as it can."""

import math
from collections.abc import Callable, Collection, Hashable
from dataclasses import dataclass
from itertools import chain, compress
from typing import Any

import networkx as nx
import numpy as np

from ..kernels import widths
from ..kernels.passes import dicts
from .column import Column
from .exact import Array, show
from .instance import Arcs, Instance
from .scaling import scale_capacities
from .subclasses import redefines_reading

type Graph = nx.Graph[Any]
type Attribute = Hashable | Callable[[Any, Any, dict[str, Any]], Any]
_LONG_WALK = 100


@dataclass(frozen=True)
class WholeColumn:
    """Stands for an attribute whose values pass through `adjust`, all at once."""

    attribute: Attribute
    adjust: Callable[[list[Any]], list[Any]]


@dataclass(frozen=True)
class GraphEdges:
    """A graph's edges, each once, with their attribute dicts and, in a multigraph, keys."""

    nodes: list[Hashable]
    index: dict[Hashable, int]
    tails: Array
    heads: Array
    data: list[Any]
    keys: list[Hashable] | None

    def select(self, keep: Array) -> GraphEdges:
        """Return the edges for which the boolean array `keep` is true."""
        if keep.all():
            return self
        chosen = keep.tolist()
        data = list(compress(self.data, chosen))
        keys = None if self.keys is None else list(compress(self.keys, chosen))
        return GraphEdges(self.nodes, self.index, self.tails[keep], self.heads[keep], data, keys)

    def without_loops(self) -> GraphEdges:
        return self.select(self.tails != self.heads)

    def values(self, attribute: Attribute, default: object) -> list[Any]:
        """Return an attribute of each edge, or what a callable makes of the edge."""
        if isinstance(attribute, WholeColumn):
            return attribute.adjust(self.values(attribute.attribute, default))
        if not callable(attribute):
            if type(attribute).__hash__ is None:
                kind = type(attribute).__name__
                raise TypeError(f"expected an attribute's name or a function, not a {kind}")
            return widths.for_indices(dicts.look_up)(self.data, attribute, default)
        name = self.nodes.__getitem__
        tails, heads = map(name, self.tails.tolist()), map(name, self.heads.tolist())
        return list(map(attribute, tails, heads, self.data))

    def visible(self, capacity: Attribute) -> tuple[GraphEdges, list[Any]]:
        """Return the edges that a capacity of None does not hide, and their capacities."""
        values = self.values(capacity, math.inf)
        if type(None) not in widths.for_indices(dicts.types_of)(values):
            return self, values
        shown = [value is not None for value in values]
        return self.select(np.array(shown)), list(compress(values, shown))

    def name(self, edge: int) -> str:
        """Name an edge for a message."""
        ends = [self.nodes[self.tails[edge]], self.nodes[self.heads[edge]]]
        key = [] if self.keys is None else [self.keys[edge]]
        return f"({', '.join(map(show, ends + key))})"


def read_edges(G: Graph, *, as_listed: bool = False) -> GraphEdges:
    """List the edges of any graph or view, loops included.

    The order is that of ``G.edges``. A view's may follow a set, and so the hash seed: it is
    replaced by one that does not, unless `as_listed`.
    """
    if not isinstance(G, nx.Graph):
        raise nx.NetworkXError(f"expected a networkx graph, not a {type(G).__name__}")
    adjacency = G._adj  # type: ignore[attr-defined]
    is_view = type(adjacency) is not dict and hasattr(G, "_graph")
    if (is_view and as_listed) or redefines_reading(type(G)):
        return _read_public_edges(G)
    if is_view:
        adjacency = {node: dict(row.items()) for node, row in adjacency.items()}
        adjacency = {node: adjacency[node] for node in stable_order(G, adjacency)}
    nodes, rows = list(adjacency), list(adjacency.values())
    index = dict(zip(nodes, range(len(nodes)), strict=True))
    tails, heads, data = widths.for_indices(dicts.list_edges)(rows, index)
    if is_view:
        order = np.lexsort((heads, tails))
        tails, heads, data = tails[order], heads[order], [data[edge] for edge in order.tolist()]
    edges = GraphEdges(nodes, index, tails, heads, data, None)
    if not G.is_directed():
        edges = edges.select(tails <= heads)
    return split_parallel_edges(edges) if G.is_multigraph() else edges


def _read_public_edges(G: Any) -> GraphEdges:
    nodes, keyed = list(G), G.is_multigraph()
    index = {node: vertex for vertex, node in enumerate(nodes)}
    listed = list(G.edges(keys=True, data=True) if keyed else G.edges(data=True))
    tails, heads = (np.array([index[edge[end]] for edge in listed], np.int32) for end in (0, 1))
    keys = [edge[2] for edge in listed] if keyed else None
    return GraphEdges(nodes, index, tails, heads, [edge[-1] for edge in listed], keys)


def stable_order(view: Graph, shown: Collection[Any]) -> list[Hashable]:
    """List the nodes `shown` by a view in an order that, unlike its own, no hash seed changes."""
    graph = view
    while hasattr(graph, "_graph"):
        graph = graph._graph
    if len(graph) > _LONG_WALK and len(shown) * 16 < len(graph):
        nodes = list(shown)  # Sorting a few names is quicker than a walk through all the others.
        if all(map(_has_steady_repr, nodes)):
            return sorted(nodes, key=repr)
    return [node for node in graph if node in shown]


def _has_steady_repr(node: object) -> bool:
    """Say whether a node's repr is the same on every run, and differs from any other's."""
    if type(node) is tuple:
        return all(map(_has_steady_repr, node))
    return (
        type(node) in (str, float)
        or isinstance(node, np.generic)
        or (type(node) is int and node.bit_length() < 999)
    )


def split_parallel_edges(edges: GraphEdges) -> GraphEdges:
    """List each key's edge, where the data of `edges` are a multigraph's dicts by key."""
    counts = list(map(len, edges.data))
    data = [item for by_key in edges.data for item in by_key.values()]
    keys = list(chain.from_iterable(edges.data))
    tails, heads = edges.tails.repeat(counts), edges.heads.repeat(counts)
    return GraphEdges(edges.nodes, edges.index, tails, heads, data, keys)


def read_capacities(
    edges: GraphEdges, capacity: Attribute, *, directed: bool, infinity: object = None
) -> tuple[Instance, GraphEdges]:
    """Return the network that `edges` make, and those of them that are in it.

    Loops and edges whose capacity is None are left out. A capacity equal to `infinity` is infinite.
    """
    edges, values = edges.without_loops().visible(capacity)
    if infinity is not None:
        values = [math.inf if value == infinity else value for value in values]
    capacities = scale_capacities(values, edges.name)
    return network_of(edges, capacities, capacity, directed=directed), edges


def network_of(
    edges: GraphEdges, capacities: Column, capacity: Attribute, *, directed: bool
) -> Instance:
    """Return the network of edges that are not loops. `capacity` is for messages."""
    arcs = Arcs(edges.nodes, edges.tails, edges.heads, not directed, has_loops=False)
    arcs.parallel, arcs.hint = edges.keys is not None, missing_attribute_hint(edges, capacity)
    return Instance(arcs, capacities)


def missing_attribute_hint(edges: GraphEdges, capacity: Attribute) -> str:
    """Return a sentence for the message of an unbounded flow, if no edge has a capacity."""
    if isinstance(capacity, WholeColumn):
        capacity = capacity.attribute
    if callable(capacity) or any(capacity in data for data in edges.data):
        return ""
    present = dict.fromkeys(chain.from_iterable(edges.data))
    others = ", ".join(map(show, list(present)[:20]))
    found = f"edges have {others}" if present else "edges have no attributes at all"
    return f" No edge has the attribute {show(capacity)}, so all are infinite; {found}."
