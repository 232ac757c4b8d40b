"""Reads graphs for the connectivity functions, where parallel edges count and loops do not."""

import math
from collections.abc import Hashable, Iterable
from typing import Any

import networkx as nx

from ..engines.local_flows import counted
from ..model.convert import Graph, GraphEdges, read_edges
from ..model.instance import Instance
from ..solvers.connectivity.node_cuts import without_parallels

_BEYOND_ANY_COUNT = 1 << 40


def read_unit_network(G: Graph) -> tuple[Instance, GraphEdges]:
    """Return the edges that are no loops, with a capacity of 1 and as the graph has them."""
    edges = read_edges(G).without_loops()
    return counted(edges.nodes, edges.tails, edges.heads, not G.is_directed()), edges


def read_simple_network(G: Graph) -> tuple[Instance, dict[Hashable, int]]:
    """Return one edge for each pair of neighbours, and each node's vertex."""
    network, edges = read_unit_network(G)
    return without_parallels(network) if G.is_multigraph() else network, edges.index


def named(network: Instance, vertices: Iterable[int]) -> set[Any]:
    return set(map(network.nodes.__getitem__, vertices))


def is_in_one_piece(G: Any) -> bool:
    """networkx's own test, which is quick to fail and has its error for a graph with no node."""
    return nx.is_weakly_connected(G) if G.is_directed() else nx.is_connected(G)


def whole_count(number: Any) -> int:
    """Round a cutoff, or a k, up to a count of paths. None is no limit."""
    if number is None or number >= _BEYOND_ANY_COUNT:
        return _BEYOND_ANY_COUNT
    return int(math.ceil(number)) if number > 0 else 0  # noqa: RUF046 - SymPy's is no int.


def networkx_call(name: str, *arguments: Any, **options: Any) -> Any:
    """Have networkx answer: for its own errors, and for what it does as quickly."""
    return getattr(nx.algorithms.connectivity, name)(*arguments, backend="networkx", **options)
