"""Reads the two sides of a networkx graph, and the edges between them."""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from itertools import compress
from typing import Any, NamedTuple, NoReturn

import networkx as nx

from ..kernels import widths
from ..kernels.passes import dicts
from ..model.convert import Graph, GraphEdges, stable_order
from ..model.exact import show
from ..model.subclasses import redefines_reading
from ..solvers.matching import Bipartite
from .dispatch import by_priority
lazy from .unit_graphs import is_in_one_piece

type Rows = Mapping[Any, Mapping[Any, Any]]

# networkx's words, which a program may look for.
_AMBIGUOUS = "Disconnected graph: Ambiguous solution for bipartite sets."
_NOT_BIPARTITE = "Graph is not bipartite."
_PLAIN: Any = (nx.Graph, nx.DiGraph), (nx.MultiGraph, nx.MultiDiGraph)


class _ViewRows(dict[Any, Any]):
    """Copies a view's row when it is first read, since each pass over it would filter it again."""

    def __init__(self, adjacency: Rows) -> None:
        self._adjacency = adjacency

    def __missing__(self, node: Hashable) -> dict[Any, Any]:
        row = self[node] = dict(self._adjacency[node].items())
        return row


class Sides(NamedTuple):
    """`tops` lists the set `top` in the graph's order, and `rows` has the neighbours of each.

    Only the edges in those rows can be matched. They are not yet known to end in `bottom`.
    """

    nodes: Collection[Hashable]
    adjacency: Rows
    top: set[Hashable]
    bottom: set[Hashable]
    tops: list[Hashable]
    rows: list[Mapping[Any, Any]]

    @classmethod
    def read(cls, G: Graph, top_nodes: Iterable[Hashable] | None) -> Sides:
        """Take the sides that ``nx.bipartite.sets`` gives, with its errors."""
        nodes, adjacency = _nodes_and_rows(G)
        top = _only_top(G, nodes, adjacency) if top_nodes is None else set(top_nodes)
        tops = [node for node in nodes if node in top]
        if len(tops) < len(top):
            stranger = next(node for node in top if node not in G)
            raise nx.NetworkXError(f"top_nodes has {show(stranger)}, which is not in the graph")
        return cls(nodes, adjacency, top, set(nodes) - top, tops, [adjacency[u] for u in tops])

    @classmethod
    def of_any(cls, G: Graph) -> Sides:
        """Take any two sides of an undirected graph, less its loops."""
        nodes, adjacency = _nodes_and_rows(G)
        colours, odd = widths.for_indices(dicts.two_colour)(adjacency, nodes, True)
        if odd is not None:
            raise nx.NetworkXNotImplemented(
                f"the back end matches only bipartite graphs, but {_on_odd_cycle(odd)}"
            )
        tops = [node for node in nodes if colours[node] and adjacency[node]]
        top, bottom = set(tops), {node for node, colour in colours.items() if not colour}
        rows = [_without(row, u) if u in (row := adjacency[u]) else row for u in tops]
        return cls(nodes, adjacency, top, bottom, tops, rows)

    def require_across(self) -> None:
        if not all(map(self.bottom.issuperset, self.rows)):
            self._refuse_edge_within()

    def graph(self) -> Bipartite:
        nodes, _, (tails, heads) = self._listed(dicts.list_neighbours)
        return Bipartite(nodes, len(self.tops), tails, heads)

    def edges(self) -> GraphEdges:
        """List the arcs of `graph` with their data, which in a multigraph is a dict by key."""
        nodes, index, (tails, heads, data) = self._listed(dicts.list_edges)
        return GraphEdges(nodes, index, tails, heads, data, None)

    def _listed[Lists](
        self, list_rows: Callable[[list[Any], dict[Hashable, int]], Lists]
    ) -> tuple[list[Hashable], dict[Hashable, int], Lists]:
        """Number the `tops` and then the others, and have `list_rows` list the edges."""
        bottoms = list(filter(self.bottom.__contains__, self.nodes))
        nodes = self.tops + bottoms
        index = dict(zip(bottoms, range(len(self.tops), len(nodes)), strict=True))
        try:
            return nodes, index, widths.for_indices(list_rows)(self.rows, index)
        except KeyError:
            self._refuse_edge_within()

    def _refuse_edge_within(self) -> NoReturn:
        edge = next((u, v) for u in self.tops for v in self.adjacency[u] if v in self.top)
        raise nx.NetworkXError(f"both ends of edge {show(edge)} are in top_nodes") from None


def is_bipartite_but_for_loops(G: Graph) -> bool:
    nodes, adjacency = _nodes_and_rows(G)
    return widths.for_indices(dicts.two_colour)(adjacency, nodes, True)[1] is None


def _nodes_and_rows(G: Any) -> tuple[Collection[Hashable], Rows]:
    if redefines_reading(type(G)):
        shown, G = G, _PLAIN[G.is_multigraph()][G.is_directed()]()
        G.add_nodes_from(shown)
        G.add_edges_from(shown.edges(data=True))
    if type(G._adj) is dict or not hasattr(G, "_graph"):
        return G._node, G._adj
    return stable_order(G, set(G)), _ViewRows(G._adj)


def _only_top(G: Any, nodes: Collection[Hashable], adjacency: Rows) -> set[Hashable]:
    """Return the side of the first node that an edge leaves, if the graph is connected."""
    if not nodes:
        raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")
    root = next((node for node in G if adjacency[node]), next(iter(G)))
    if G.is_directed():
        adjacency = {node: {**adjacency[node], **G._pred[node]} for node in nodes}
    colours, odd = widths.for_indices(dicts.two_colour)(adjacency, [root], False)
    if odd is not None and (by_priority() or is_in_one_piece(G)):  # Else the next comes first.
        raise nx.NetworkXError(f"{_NOT_BIPARTITE} Its {_on_odd_cycle(odd)}.")
    if len(colours) < len(nodes):
        advice = "" if by_priority() else " Give the nodes of one side as top_nodes."
        raise nx.AmbiguousSolution(_AMBIGUOUS + advice)
    return set(compress(colours, colours.values())) if len(nodes) > 1 else set()


def _on_odd_cycle(edge: tuple[Hashable, Hashable]) -> str:
    return f"edge {show(edge)} lies on a cycle of odd length"


def _without(row: Mapping[Any, Any], node: Hashable) -> dict[Any, Any]:
    rest = dict(row)
    del rest[node]
    return rest
