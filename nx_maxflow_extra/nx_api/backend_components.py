"""The back end's functions on how a whole graph hangs together.

networkx refuses a multigraph for four of them before it asks any back end. So those are public.
"""

import numbers
from collections.abc import Hashable, Iterator
from itertools import compress
from typing import Any

import networkx as nx
import numpy as np

from ..engines.local_flows import groups
from ..model.convert import Attribute, Graph, network_of, read_edges
from ..model.exact import Number
from ..model.public import public
from ..model.scaling import scale_numbers
from ..solvers.connectivity.edge_cuts import (
    edge_classes,
    edge_connected_subgraphs,
    least_cut,
    least_weighted_cut,
)
from ..solvers.connectivity.node_cuts import (
    all_separators,
    least_separator,
    node_connected_subgraphs,
)
from .dispatch import HandBack, by_priority, served
from .unit_graphs import named, networkx_call, read_simple_network, read_unit_network, whole_count


def _require_undirected(G: Graph) -> None:
    if G.is_directed():
        raise nx.NetworkXNotImplemented("not implemented for directed type")


@served("flow_func")
def all_node_cuts(G: Graph, k: Any = None, flow_func: None = None) -> Iterator[set[Any]]:
    if not nx.is_connected(G):
        raise nx.NetworkXError("Input graph is disconnected.")
    if all(len(row) - (node in row) == len(G) - 1 for node, row in G.adjacency()):
        return
    network = read_simple_network(G)[0]
    size = len(least_separator(network))
    if k is None or k == size:
        yield from (named(network, cut) for cut in all_separators(network, size))
    elif k > size:
        yield from networkx_call("all_node_cuts", G, k)


@served("flow_func")
def k_components(G: Graph, flow_func: None = None) -> dict[int, list[set[Any]]]:
    _require_undirected(G)
    levels: dict[int, list[Any]] = {
        1: [nodes for nodes in nx.connected_components(G) if len(nodes) > 1],
        2: [nodes for nodes in nx.biconnected_components(G) if len(nodes) > 2],
    }
    if any(len(nodes) > 3 for nodes in levels[2]):
        network = read_simple_network(G)[0]
        for k, vertices in node_connected_subgraphs(network, 3):
            levels.setdefault(k, []).append(named(network, vertices.tolist()))
    return {k: levels[k] for k in sorted(levels, reverse=True) if levels[k]}


def _parts(G: Graph, k: Any, on_their_own: bool) -> Iterator[set[Any]]:
    if k < 1:
        raise ValueError("k cannot be less than 1")
    if k == 1:
        find: Any = nx.strongly_connected_components if G.is_directed() else nx.connected_components
        parts: Iterator[set[Any]] = find(G)
        return parts
    return _find_parts(G, whole_count(k), on_their_own)


def _find_parts(G: Graph, k: int, on_their_own: bool) -> Iterator[set[Any]]:
    network = read_unit_network(G)[0]
    # A class of an undirected graph that no bridge parts needs no path outside itself.
    if on_their_own and (k > 2 or not network.arcs.undirected):
        yield from (named(network, part) for part in edge_connected_subgraphs(network, k))
    else:
        yield from (named(network, part) for part in groups(edge_classes(network, k)))


@public
@served()
def k_edge_components(G: Graph, k: int) -> Iterator[set[Any]]:
    """Generate the largest sets of nodes in which any two have `k` edge-disjoint paths.

    As `networkx.k_edge_components`, and for multigraphs too. The paths may leave the set.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_maxflow_extra import k_edge_components
    >>> sorted(map(sorted, k_edge_components(nx.MultiGraph(["ab", "ab", "bc"]), 2)))
    [['a', 'b'], ['c']]
    """
    return _parts(G, k, on_their_own=False)


@public
@served()
def k_edge_subgraphs(G: Graph, k: int) -> Iterator[set[Any]]:
    """Generate the nodes of the largest subgraphs that fewer than `k` edges cannot disconnect.

    As `networkx.k_edge_subgraphs`, and for multigraphs too.
    """
    return _parts(G, k, on_their_own=True)


@public
@served()
def is_k_edge_connected(G: Graph, k: int) -> bool:
    """Say whether an undirected graph of two or more nodes survives the loss of any k - 1 edges.

    As `networkx.is_k_edge_connected`, and for multigraphs too.
    """
    _require_undirected(G)
    if k < 1:
        raise ValueError(f"k must be positive, not {k}")
    fewest = 2 if G.is_multigraph() else k + 1
    if len(G) < fewest or any(degree < k for _, degree in G.degree) or not nx.is_connected(G):
        return False
    return bool(k == 1 or least_cut(read_unit_network(G)[0], whole_count(k)).value >= k)


@public
@served()
def stoer_wagner(
    G: Graph, weight: Attribute = "weight", heap: object = None
) -> tuple[Number, tuple[list[Hashable], list[Hashable]]]:
    """Return the exact weight of a minimum cut of a connected graph, and its two sides.

    As `networkx.stoer_wagner`, and for multigraphs too. It has that function's name and answer,
    but not its method, so `heap` is not used. An edge with no `weight` weighs 1.
    """
    _require_undirected(G)
    if len(G) < 2:
        raise nx.NetworkXError("graph has less than two nodes.")
    if not nx.is_connected(G):
        raise nx.NetworkXError("graph is not connected.")
    if callable(weight) and by_priority():
        raise HandBack("networkx takes a function for the name of an attribute")
    edges = read_edges(G).without_loops()
    weights = edges.values(weight, 1)
    scaled = scale_numbers(weights, lambda edge: f"the weight of edge {edges.name(edge)}")
    if any(part is not None and (part < 0).any() for part in (scaled.integers, scaled.infinite)):
        raise nx.NetworkXError("graph has a negative-weighted edge.")
    scaled_value, side = least_weighted_cut(network_of(edges, scaled, weight, directed=False))
    value = scaled.scale.nearest(scaled_value)
    crossing = np.flatnonzero(side[edges.tails] != side[edges.heads]).tolist()
    if all(isinstance(weights[edge], numbers.Integral) for edge in crossing):
        value = scaled_value // scaled.scale.denominator
    first, second = (list(compress(edges.nodes, marks.tolist())) for marks in (side, ~side))
    return value, (first, second)
