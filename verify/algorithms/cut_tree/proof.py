"""Proves a cut tree, whichever solver it came from."""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NoReturn

import networkx as nx

from nx_maxflow_extra.model.convert import Attribute, Graph
from nx_maxflow_extra.model.exact import show

from ...blocks import checking
from ...invariants import show_number
from ...proofs.claims import ratio_of
from ...proofs.units import TRUSTED_BITS
from ...violation import InvariantViolation


class RootedTree:
    """Vertices and their parents, of which the root's is -1. `order` omits any on a cycle."""

    def __init__(self, parents: Sequence[int]) -> None:
        children: dict[int, list[int]] = {}
        for child, parent in enumerate(parents):
            children.setdefault(parent, []).append(child)
        self.parents, self.order = parents, children.get(-1, [])[:1]
        for vertex in self.order:
            self.order += children.get(vertex, [])
        self.rank = {vertex: place for place, vertex in enumerate(self.order)}

    def path(self, u: int, v: int) -> Iterator[int]:
        """Yield the lower end of each edge between two vertices."""
        while u != v:
            if self.rank[u] < self.rank[v]:
                u, v = v, u
            yield u
            u = self.parents[u]

    def cuts(self, edges: Iterable[tuple[int, int, int]]) -> list[int]:
        """Return for each vertex the capacity of the `edges` that have one end under it."""
        totals = [0] * len(self.parents)
        for u, v, capacity in edges:
            for child in self.path(u, v):
                totals[child] += capacity
        return totals


def check_cut_tree(G: Graph, tree: Any, capacity: Attribute = "capacity") -> None:
    """Prove that `tree` holds a minimum cut for every pair of nodes of the undirected `G`.

    Parameters
    ----------
    G, capacity
        The problem, as for ``nx.gomory_hu_tree``.
    tree : Graph or CutTree
        With a "weight" on each edge. One that is a float may be off by ``2**-44`` of itself.

    Raises
    ------
    InvariantViolation
        Named ``tree_spans``, ``tree_edge_is_cut`` or ``tree_cut_is_minimum``.
    NetworkXError
        If the graph is directed, or a capacity is not a finite number.

    Notes
    -----
    Each edge's cut is added up from `G`. That none is smaller takes n - 1 flows. The package
    finds those, and each is proved feasible before it is believed.

    Examples
    --------
    >>> import networkx as nx, verify
    >>> G = nx.karate_club_graph()
    >>> verify.check_cut_tree(G, nx.gomory_hu_tree(G, "weight"), "weight")
    """
    from nx_maxflow_extra import CutTree, FlowNetwork

    tree = tree.to_networkx() if isinstance(tree, CutTree) else tree
    if G.is_directed() or not isinstance(tree, nx.Graph) or tree.is_directed():
        raise nx.NetworkXError("the graph and its tree must both be undirected graphs")
    nodes, (edges, denominator) = list(G), _read(G, capacity)
    if not nodes or set(tree) != set(nodes) or tree.is_multigraph() or not nx.is_tree(tree):
        _fail("tree_spans", "it is not a tree on the graph's nodes")
    claimed, weights = _rooted(tree, nodes)
    columns = [[edge[part] for edge in edges] for part in range(3)]
    network = FlowNetwork.from_arrays(*columns, nodes=len(nodes), directed=False)
    with checking(every=1 << 62):
        proved, values = _rooted(network.cut_tree().to_networkx(), range(len(nodes)))
    cuts = claimed.cuts(edges)
    for child in claimed.order[1:]:
        edge = (nodes[child], nodes[claimed.parents[child]])
        cut = Fraction(cuts[child], denominator)
        if not _is_near(weights[child], cut):
            amounts = f"{show(weights[child])}, but its cut has the capacity {show_number(cut)}"
            _fail("tree_edge_is_cut", f"an edge's weight is {amounts}", edge)
        path = proved.path(child, claimed.parents[child])
        least = Fraction(min(values[vertex] for vertex in path), denominator)
        slack = cut / 2**TRUSTED_BITS if isinstance(weights[child], float) else 0
        if cut - least > slack:
            amounts = f"{show_number(cut)}, but a cut of {show_number(least)} parts its ends"
            _fail("tree_cut_is_minimum", f"an edge's cut has the capacity {amounts}", edge)


def _fail(invariant: str, reason: str, *edges: tuple[Any, Any]) -> NoReturn:
    raise InvariantViolation(invariant, reason, "check_cut_tree", edges=edges)


def _is_near(weight: object, exact: Fraction) -> bool:
    if (ratio := ratio_of(weight)) is None:
        return False
    slack = exact / 2**TRUSTED_BITS if isinstance(weight, float) else 0
    return abs(Fraction(*ratio) - exact) <= slack


def _read(G: Any, capacity: Attribute) -> tuple[list[tuple[int, int, int]], int]:
    """Return the edges, with capacities as integers over the denominator that follows."""
    index, ratios = {node: vertex for vertex, node in enumerate(G)}, []
    for u, v, data in G.edges(data=True):
        given = capacity(u, v, data) if callable(capacity) else data.get(capacity, math.inf)
        if given is None or index[u] == index[v]:
            continue
        if (ratio := ratio_of(given)) is None:
            raise nx.NetworkXError(
                f"the capacity of edge {show((u, v))} is {show(given)}, not a finite number"
            )
        ratios.append((index[u], index[v], max(ratio[0], 0), ratio[1]))
    denominator = math.lcm(*{bottom for *_, bottom in ratios})
    return [(u, v, top * denominator // bottom) for u, v, top, bottom in ratios], denominator


def _rooted(tree: Graph, nodes: Sequence[Any]) -> tuple[RootedTree, list[Any]]:
    index = {node: vertex for vertex, node in enumerate(nodes)}
    parents, weights = [-1] * len(nodes), [None] * len(nodes)
    for parent, child in nx.bfs_edges(tree, nodes[0]):
        parents[index[child]] = index[parent]
        weights[index[child]] = tree[parent][child].get("weight")
    return RootedTree(parents), weights
