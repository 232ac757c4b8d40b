"""Proves the back end's connectivities, cuts of nodes and edges, and disjoint paths.

Each function takes an answer, and then the call's arguments. One that returns an iterator
proves the answer as that is read.
"""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from itertools import combinations, pairwise, permutations
from typing import Any

import networkx as nx

from nx_maxflow_extra.model.exact import show

from .links import Links, edge_connected_subgraphs, node_connected_subgraphs
from .statement import fail


def _require(claimed: Any, truth: Any, what: str, *nodes: Hashable) -> None:
    if claimed != truth:
        fail("connectivity", f"{what} is given as {show(claimed)}, but is {show(truth)}", nodes)


def _count(limit: Any) -> Any:
    """Round a cutoff, or a k, up to a number of paths."""
    if limit is None or limit == math.inf:
        return math.inf
    return int(math.ceil(limit)) if limit > 0 else 0  # noqa: RUF046 - SymPy's is no int.


def _local(answer: Any, G: Any, s: Any, t: Any, cutoff: Any, of_nodes: bool) -> None:
    if s != t:  # networkx says what a node is to itself.
        _require(answer, Links(G).paths(s, t, of_nodes, _count(cutoff)), "the connectivity", s, t)


def local_node_connectivity(
    answer: Any, G: Any, s: Any, t: Any, *how: Any, cutoff: Any = None, **_: Any
) -> None:
    _local(answer, G, s, t, how[3] if how[3:] else cutoff, of_nodes=True)


def local_edge_connectivity(
    answer: Any, G: Any, s: Any, t: Any, *how: Any, cutoff: Any = None, **_: Any
) -> None:
    _local(answer, G, s, t, how[3] if how[3:] else cutoff, of_nodes=False)


def node_connectivity(
    answer: Any, G: Any, s: Any = None, t: Any = None, flow_func: None = None
) -> None:
    if s is None:
        _require(answer, Links(G).node_connectivity(), "the connectivity")
    else:
        _local(answer, G, s, t, None, of_nodes=True)


def edge_connectivity(
    answer: Any, G: Any, s: Any = None, t: Any = None, flow_func: None = None, cutoff: Any = None
) -> None:
    if s is not None:
        _local(answer, G, s, t, cutoff, of_nodes=False)
    elif (least := Links(G).edge_connectivity()) or answer:
        _require(answer, least if cutoff is None else min(cutoff, least), "the connectivity")


def _all_pairs(G: Any, nodes: Iterable[Hashable]) -> dict[Any, dict[Any, int]]:
    links, rows = Links(G), {node: dict[Any, int]() for node in nodes}
    for s, t in combinations(rows, 2):
        rows[s][t] = links.paths(s, t, of_nodes=True)
        rows[t][s] = links.paths(t, s, of_nodes=True) if G.is_directed() else rows[s][t]
    return rows


def all_pairs_node_connectivity(
    answer: Any, G: Any, nbunch: Any = None, flow_func: None = None
) -> None:
    nodes = list(G if nbunch is None else nbunch)
    if all(node in G for node in nodes):
        rows = _all_pairs(G, nodes)
        for s, t in permutations(rows, 2):
            _require(answer.get(s, {}).get(t), rows[s][t], "the connectivity", s, t)
        _require(answer, rows, "the table")


def average_node_connectivity(answer: Any, G: Any, flow_func: None = None) -> None:
    values = [value for row in _all_pairs(G, G).values() for value in row.values()]
    _require(answer, sum(values) / max(len(values), 1), "the average")


def is_k_edge_connected(answer: Any, G: Any, k: Any) -> None:
    _require(answer, Links(G).edge_connectivity(_count(k)) >= k, "the answer")


def _require_parted(H: Any, s: Any, t: Any, cut: Any) -> None:
    if s is None:
        is_whole = nx.is_strongly_connected if H.is_directed() else nx.is_connected
        is_parted = len(H) < 2 or not is_whole(H)
    else:
        is_parted = s in H and t in H and not nx.has_path(H, s, t)
    if not is_parted:
        fail("connectivity", f"the cut {show(cut)} does not part the nodes")


def minimum_node_cut(answer: Any, G: Any, s: Any = None, t: Any = None, *_: Any, **__: Any) -> None:
    if s is not None and (s == t or G.has_edge(s, t)):
        return _require(len(answer) if s != t else 0, 0, "the size of a cut between neighbours")
    links = Links(G)
    least = links.node_connectivity() if s is None else links.paths(s, t, of_nodes=True)
    _require(len(answer), least, "the size of the cut")
    return _require_parted(G.subgraph(set(G) - answer), s, t, answer)


def minimum_edge_cut(answer: Any, G: Any, s: Any = None, t: Any = None, *_: Any, **__: Any) -> None:
    """An edge of a multigraph that is given with no key stands for all between its ends."""
    links = Links(G)
    H: Any = nx.MultiDiGraph(G) if G.is_directed() else nx.MultiGraph(G)
    before = H.number_of_edges()
    for u, v, *key in answer:
        if not H.has_edge(u, v, *key):
            fail("connectivity", "the cut has an edge that the graph has not", edges=[(u, v)])
        H.remove_edges_from([(u, v, each) for each in key or H[u][v]])
    least = links.edge_connectivity() if s is None else links.paths(s, t, of_nodes=False)
    _require(before - H.number_of_edges(), least, "the size of the cut")
    _require_parted(H, s, t, answer)


def all_node_cuts(answer: Any, G: Any, k: Any = None, flow_func: None = None) -> Iterator[Any]:
    least, seen = None, set()
    for cut in answer:
        least = Links(G).node_connectivity() if least is None else least
        if k is None or k <= least:  # Any others are networkx's.
            _require(len(cut), least, "the size of a cut", *cut)
            _require_parted(G.subgraph(set(G) - cut), None, None, cut)
            if frozenset(cut) in seen:
                fail("connectivity", "a cut comes twice", cut)
            seen.add(frozenset(cut))
        yield cut
    links = Links(G)
    least = links.node_connectivity() if least is None else least
    for cut in links.least_separators(least) if k in (None, least) else ():
        if cut not in seen:
            fail("connectivity", "a cut is left out", cut)


def _disjoint_paths(
    answer: Any, G: Any, s: Any, t: Any, cutoff: Any, of_nodes: bool
) -> Iterator[Any]:
    try:
        paths, refusal = list(answer), None
    except nx.NetworkXNoPath as error:
        paths, refusal = [], error
    if s != t:
        links = Links(G)
        _require(len(paths), links.paths(s, t, of_nodes, _count(cutoff)), "the number of paths")
        _require_disjoint(links, paths, s, t, of_nodes)
    if refusal is not None:
        raise refusal
    yield from paths


def _require_disjoint(links: Links, paths: list[Any], s: Any, t: Any, of_nodes: bool) -> None:
    passed = Counter(node for path in paths for node in path[1:-1])
    if of_nodes and (shared := [node for node, count in passed.items() if count > 1]):
        fail("connectivity", "paths share a node", shared)
    for path in paths:
        if path[:1] != [s] or path[-1:] != [t] or len(set(path)) < len(path):
            fail("connectivity", "a path does not lead simply from s to t", path)
    used = Counter(step for path in paths for step in pairwise(path))
    for (u, v), count in used.items():
        width = links.widths.get((links.position.get(u, -1), links.position.get(v, -1)), 0)
        count += 0 if links.G.is_directed() else used[v, u]
        if count > (min(width, 1) if of_nodes else width):
            fail("connectivity", "paths share an edge, or take one not there", edges=[(u, v)])


def edge_disjoint_paths(
    answer: Any,
    G: Any,
    s: Any,
    t: Any,
    flow_func: Any = None,
    cutoff: Any = None,
    *_: Any,
    **__: Any,
) -> Iterator[Any]:
    return _disjoint_paths(answer, G, s, t, cutoff, of_nodes=False)


def node_disjoint_paths(
    answer: Any,
    G: Any,
    s: Any,
    t: Any,
    flow_func: Any = None,
    cutoff: Any = None,
    *_: Any,
    **__: Any,
) -> Iterator[Any]:
    return _disjoint_paths(answer, G, s, t, cutoff, of_nodes=True)


def _require_parts(claimed: Iterable[Any], truth: Iterable[Any], k: Any) -> None:
    ours, theirs = Counter(map(frozenset, truth)), Counter(map(frozenset, claimed))
    for part in theirs - ours:
        fail("connectivity", f"a set is not a largest one of connectivity {show(k)}", part)
    for part in ours - theirs:
        fail("connectivity", f"a set of connectivity {show(k)} is missing", part)


def k_edge_components(answer: Any, G: Any, k: Any) -> Iterator[Any]:
    _require_parts(parts := list(answer), Links(G).edge_classes(_count(k)), k)
    yield from parts


def k_edge_subgraphs(answer: Any, G: Any, k: Any) -> Iterator[Any]:
    _require_parts(parts := list(answer), edge_connected_subgraphs(G, _count(k)), k)
    yield from parts


def k_components(answer: Any, G: Any, flow_func: None = None) -> None:
    parts = [set(G)]
    for k in range(1, max(answer, default=0) + 2):
        parts = [piece for part in parts for piece in node_connected_subgraphs(G, part, k)]
        _require_parts(answer.get(k, ()), parts, k)
