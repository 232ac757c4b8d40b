"""The back end's connectivities, least cuts of nodes and edges, and disjoint paths."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any

import networkx as nx
import numpy as np

from ..model.convert import Graph, GraphEdges
from ..model.exact import Array
from ..solvers.connectivity.edge_cuts import least_cut
from ..solvers.connectivity.node_cuts import (
    connectivity_to_each,
    least_separator,
    separator_between,
    split,
)
from ..solvers.connectivity.pairs import PairFlows
from .dispatch import by_priority, served
from .unit_graphs import (
    is_in_one_piece,
    named,
    networkx_call,
    read_simple_network,
    read_unit_network,
    whole_count,
)

_HOW = ("flow_func", "auxiliary", "residual")


def _are_terminals(G: Graph, s: Hashable, t: Hashable) -> bool:
    """If not, networkx is left to raise its error, or to say what one node is to itself."""
    return s in G and t in G and s != t and s is not t


def _require_one_piece(G: Graph) -> None:
    if not is_in_one_piece(G):
        raise nx.NetworkXError("Input graph is not connected")


@served(*_HOW)
def local_node_connectivity(
    G: Graph,
    s: Hashable,
    t: Hashable,
    flow_func: None = None,
    auxiliary: None = None,
    residual: None = None,
    cutoff: Any = None,
) -> Any:
    if not _are_terminals(G, s, t):
        return networkx_call("local_node_connectivity", G, s, t, cutoff=cutoff)
    network, index = read_simple_network(G)
    flows = PairFlows(split(network, wide=False))
    return flows.value(2 * index[s] + 1, 2 * index[t], whole_count(cutoff))


@served("flow_func")
def node_connectivity(
    G: Graph, s: Hashable = None, t: Hashable = None, flow_func: None = None
) -> Any:
    if _are_terminals(G, s, t):
        return local_node_connectivity(G, s, t)
    if s is not None or t is not None:
        return networkx_call("node_connectivity", G, s, t)
    return len(least_separator(read_simple_network(G)[0])) if is_in_one_piece(G) else 0


@served("flow_func")
def all_pairs_node_connectivity(
    G: Graph, nbunch: Iterable[Hashable] | None = None, flow_func: None = None
) -> Any:
    nodes = list(G if nbunch is None else set(nbunch))
    if not all(node in G for node in nodes):
        return networkx_call("all_pairs_node_connectivity", G, nodes)
    network, index = read_simple_network(G)
    chosen = np.array([index[node] for node in nodes], np.int32)
    table = np.zeros((len(nodes), len(nodes)), np.int32)
    for sink, sources, values in connectivity_to_each(network, chosen):
        table[sources, sink] = values
        if network.arcs.undirected:
            table[sink, sources] = values
    rows = {}
    for node, row in zip(nodes, table, strict=True):
        rows[node] = dict(zip(nodes, row.tolist(), strict=True))
        del rows[node][node]
    return rows


@served("flow_func")
def average_node_connectivity(G: Graph, flow_func: None = None) -> float:
    pairs = len(G) * (len(G) - 1) // (1 if G.is_directed() else 2)
    found = connectivity_to_each(read_simple_network(G)[0], np.arange(len(G)))
    return sum(sum(values) for _, _, values in found) / pairs if pairs else 0


@served(*_HOW)
def local_edge_connectivity(
    G: Graph,
    s: Hashable,
    t: Hashable,
    flow_func: None = None,
    auxiliary: None = None,
    residual: None = None,
    cutoff: Any = None,
) -> Any:
    if not _are_terminals(G, s, t):
        return networkx_call("local_edge_connectivity", G, s, t, cutoff=cutoff)
    network, edges = read_unit_network(G)
    return PairFlows(network).value(edges.index[s], edges.index[t], whole_count(cutoff))


@served("flow_func")
def edge_connectivity(
    G: Graph, s: Hashable = None, t: Hashable = None, flow_func: None = None, cutoff: Any = None
) -> Any:
    if _are_terminals(G, s, t):
        return local_edge_connectivity(G, s, t, cutoff=cutoff)
    if s is not None or t is not None:
        return networkx_call("edge_connectivity", G, s, t, cutoff=cutoff)
    if not is_in_one_piece(G) or len(G) == 1:
        return 0
    value = least_cut(read_unit_network(G)[0], whole_count(cutoff)).value
    return value if cutoff is None else min(cutoff, value)


@served(*_HOW)
def minimum_st_node_cut(
    G: Graph,
    s: Hashable,
    t: Hashable,
    flow_func: None = None,
    auxiliary: None = None,
    residual: None = None,
) -> Any:
    if not _are_terminals(G, s, t):
        return networkx_call("minimum_st_node_cut", G, s, t)
    if G.has_edge(s, t):  # There is no cut, which older versions of networkx say with a dict.
        return networkx_call("minimum_st_node_cut", nx.Graph([(0, 1)]), 0, 1)
    network, index = read_simple_network(G)
    return named(network, separator_between(network, index[s], index[t]))


@served("flow_func")
def minimum_node_cut(
    G: Graph, s: Hashable = None, t: Hashable = None, flow_func: None = None
) -> Any:
    if _are_terminals(G, s, t):
        return minimum_st_node_cut(G, s, t)
    if s is not None or t is not None:
        return networkx_call("minimum_node_cut", G, s, t)
    _require_one_piece(G)
    network = read_simple_network(G)[0]
    return named(network, least_separator(network))


def _edges_leaving(edges: GraphEdges, side: Array, directed: bool) -> set[tuple[Any, ...]]:
    """Name the edges out of `side`. Code that was written for networkx expects no keys."""
    from_tail, from_head = side[edges.tails], side[edges.heads]
    chosen = np.flatnonzero(from_tail > from_head if directed else from_tail != from_head)
    ends = np.stack([edges.tails[chosen], edges.heads[chosen]])
    ends = np.where(from_tail[chosen], ends, ends[::-1])
    columns = [map(edges.nodes.__getitem__, column) for column in ends.tolist()]
    if edges.keys is not None and not by_priority():
        columns.append(map(edges.keys.__getitem__, chosen.tolist()))
    return set(zip(*columns, strict=True))


def _edge_cut_between(G: Graph, s: Hashable, t: Hashable) -> set[tuple[Any, ...]]:
    network, edges = read_unit_network(G)
    near_sink = PairFlows(network).sink_side(edges.index[s], edges.index[t])
    return _edges_leaving(edges, ~near_sink, not network.arcs.undirected)


@served(*_HOW)
def minimum_st_edge_cut(
    G: Graph,
    s: Hashable,
    t: Hashable,
    flow_func: None = None,
    auxiliary: None = None,
    residual: None = None,
) -> Any:
    if not _are_terminals(G, s, t):
        return networkx_call("minimum_st_edge_cut", G, s, t)
    return _edge_cut_between(G, s, t)


@served("flow_func")
def minimum_edge_cut(
    G: Graph, s: Hashable = None, t: Hashable = None, flow_func: None = None
) -> Any:
    if _are_terminals(G, s, t):
        return _edge_cut_between(G, s, t)
    if s is not None or t is not None:
        return networkx_call("minimum_edge_cut", G, s, t)
    _require_one_piece(G)
    if len(G) == 1:
        return set()
    network, edges = read_unit_network(G)
    return _edges_leaving(edges, least_cut(network).sending, not network.arcs.undirected)


def _disjoint_paths(
    G: Graph, s: Hashable, t: Hashable, most: int, of_nodes: bool
) -> Iterator[list[Hashable]]:
    if of_nodes:
        network, index = read_simple_network(G)
        paths = PairFlows(split(network, wide=False)).paths(2 * index[s] + 1, 2 * index[t], most)
        paths = ([vertex // 2 for vertex in path[:1] + path[1::2]] for path in paths)
    else:
        network, edges = read_unit_network(G)
        paths = PairFlows(network).paths(edges.index[s], edges.index[t], most)
    path = None
    for path in paths:
        yield [network.nodes[vertex] for vertex in path]
    if path is None:
        raise nx.NetworkXNoPath


@served(*_HOW)
def edge_disjoint_paths(
    G: Graph,
    s: Hashable,
    t: Hashable,
    flow_func: None = None,
    cutoff: Any = None,
    auxiliary: None = None,
    residual: None = None,
) -> Any:
    if not _are_terminals(G, s, t):
        return networkx_call("edge_disjoint_paths", G, s, t, cutoff=cutoff)
    return _disjoint_paths(G, s, t, whole_count(cutoff), of_nodes=False)


@served(*_HOW)
def node_disjoint_paths(
    G: Graph,
    s: Hashable,
    t: Hashable,
    flow_func: None = None,
    cutoff: Any = None,
    auxiliary: None = None,
    residual: None = None,
) -> Any:
    if not _are_terminals(G, s, t):
        return networkx_call("node_disjoint_paths", G, s, t, cutoff=cutoff)
    return _disjoint_paths(G, s, t, whole_count(cutoff), of_nodes=True)
