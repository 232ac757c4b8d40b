"""The back end's bipartite matchings and covers, and the width of a partial order.

Each promises networkx's answer, and not its method. The results list their nodes in networkx's
order, since programs take the first half of a matching for one side.
"""

from collections.abc import Hashable, Iterable, Mapping
from itertools import chain

import networkx as nx

from ..model.convert import Attribute, Graph, read_edges
from ..model.exact import show
from ..model.nodes import list_nodes
from ..plugins.registry import is_observed
from ..solvers.matching import Bipartite, hall_violator, maximum_matching, width
from . import small_matching
from . import wanted_matchings as wanted
from .bipartite import Sides
from .dispatch import Refusal, by_priority, served
from .weighted_matching import Mates, Weighted

type Nodes = Iterable[Hashable] | None
type Edges = set[tuple[Hashable, Hashable]]


class _NoFullMatching(Refusal, nx.NetworkXUnfeasible):
    """`verify` proves this as it does any infeasibility. The caller gets networkx's ValueError."""


def _maximum(sides: Sides) -> Mates:
    """Return the mates of the bottom nodes in a maximum matching."""
    if not is_observed():
        owners = small_matching.maximum_matching(sides.rows, len(sides.bottom))
        if owners is not None:
            sides.require_across()
            return {bottom: sides.tops[top] for bottom, top in owners.items()}
    graph = sides.graph()
    tops, bottoms = graph.ends(maximum_matching(graph))
    return dict(zip(bottoms, tops, strict=True))


def _both_ways(mates: Mates) -> Mates:
    both = mates.copy()
    both.update(zip(mates.values(), mates, strict=True))
    return both


@served(only_if=wanted.hopcroft_karp)
def hopcroft_karp_matching(G: Graph, top_nodes: Nodes = None) -> Mates:
    sides = Sides.read(G, top_nodes)
    mates = _both_ways(_maximum(sides))
    return {node: mates[node] for node in chain(sides.top, sides.bottom) if node in mates}


@served(only_if=wanted.eppstein)
def eppstein_matching(G: Graph, top_nodes: Nodes = None) -> Mates:
    return _both_ways(_maximum(Sides.read(G, top_nodes)))


@served("matching_algorithm")
def bipartite_min_edge_cover(G: Graph, matching_algorithm: None = None) -> Edges:
    if not len(G):
        return set()
    if not all(row for _, row in G.adjacency()):
        message = "Graph has a node with no edge incident on it, so no edge cover exists."
        isolated = "" if by_priority() else f" That node is {show(next(nx.isolates(G)))}."
        raise nx.NetworkXException(message + isolated)
    sides = Sides.read(G, None)
    mates = _both_ways(_maximum(sides))
    cover = set(mates.items())
    for node in sides.nodes:
        if node not in mates:
            neighbour = next(iter(sides.adjacency[node]))
            cover.add((node, neighbour))
            cover.add((neighbour, node))
    return cover


@served(only_if=wanted.vertex_cover)
def to_vertex_cover(G: Graph, matching: Mates, top_nodes: Nodes = None) -> set[Hashable]:
    """Kőnig's cover: one search along alternating paths, from the top nodes that are not keys."""
    if G.is_directed():
        raise nx.NetworkXNotImplemented("not implemented for directed type")
    sides = Sides.read(G, top_nodes)
    adjacency, top, bottom = sides.adjacency, sides.top, sides.bottom
    sides.require_across()
    for node in bottom:
        if not top.issuperset(adjacency[node]):
            edge = node, next(other for other in adjacency[node] if other in bottom)
            raise nx.NetworkXError(f"neither end of edge {show(edge)} is in top_nodes")
    mates = _read_matching(sides, matching)
    level = top.difference(matching)
    level.update([mates[node] for node in level if node in mates])  # Listed from the bottom only.
    outer: set[Hashable] = set(level)
    inner: set[Hashable] = set()
    while level:
        reached = set().union(*[adjacency[node] for node in level]) - inner
        level = {mates[node] for node in reached if node in mates}
        inner |= reached
        outer |= level
    outer |= inner
    return (top - outer) | (bottom & outer)


def _read_matching(sides: Sides, matching: Mates) -> Mates:
    """Return each pair both ways, however it was listed."""
    if not isinstance(matching, Mapping):
        kind = type(matching).__name__
        raise nx.NetworkXError(f"matching must be a dict of each node's mate, not a {kind}")
    mates: Mates = {}
    for u, v in matching.items():
        if (u not in sides.top and u not in sides.bottom) or v not in sides.adjacency[u]:
            raise nx.NetworkXError(f"matching has the pair {show((u, v))}, which is not an edge")
        for node, mate in (u, v), (v, u):
            if (first := mates.setdefault(node, mate)) is not mate and first not in {mate}:
                both = f"{show(first)} and {show(mate)}"
                raise nx.NetworkXError(f"matching gives node {show(node)} two mates, {both}")
    return mates


@served(only_if=wanted.full)
def minimum_weight_full_matching(
    G: Graph, top_nodes: Nodes = None, weight: Attribute = "weight"
) -> Mates:
    sides = Sides.read(G, top_nodes)
    if not sides.top:
        raise nx.NetworkXError("there are no top nodes to match")
    weighted = Weighted.read(G, sides, weight, forbidding=1)
    if (mates := weighted.lightest("full")) is None:
        reason = "" if by_priority() else f": {_too_few_neighbours(weighted.graph)}"
        raise _NoFullMatching from ValueError(f"cost matrix is infeasible{reason}")
    return _both_ways({node: mates[node] for node in sides.top if node in mates})


def _too_few_neighbours(graph: Bipartite) -> str:
    crowd, reached = (
        list_nodes([graph.nodes[vertex] for vertex in vertices.tolist()], ", ")
        for vertices in hall_violator(graph)
    )
    have = f"only the neighbours {{{reached}}}" if reached else "no neighbours"
    return f"the nodes {{{crowd}}} must all be matched, but have {have}"


@served(only_if=wanted.heaviest)
def max_weight_matching(
    G: Graph, maxcardinality: bool = False, weight: Attribute = "weight"
) -> Edges:
    return _as_edges(G, _read_weighted(G, weight, forbidding=-1).heaviest(bool(maxcardinality)))


@served(only_if=wanted.lightest)
def min_weight_matching(G: Graph, weight: Attribute = "weight") -> Edges:
    return _as_edges(G, _read_weighted(G, weight, forbidding=1).lightest("maximum") or {})


def _read_weighted(G: Graph, weight: Attribute, forbidding: int) -> Weighted:
    """To networkx an infinite weight is a number like others, so by priority it forbids nothing."""
    return Weighted.read(G, Sides.of_any(G), weight, 0 if by_priority() else forbidding)


def _as_edges(G: Graph, mates: Mates) -> Edges:
    """Put the later node of each pair first, as networkx does unless it has moved a mate."""
    place = {node: position for position, node in enumerate(G)}
    return {(u, v) if place[u] > place[v] else (v, u) for u, v in mates.items()}


@served()
def antichain_width(G: Graph) -> int:
    edges = read_edges(G)
    if (found := width(edges.nodes, edges.tails, edges.heads)) is None:
        raise nx.NetworkXUnfeasible("Graph contains a cycle or graph changed during iteration")
    return found
