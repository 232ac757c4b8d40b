"""Proves the back end's matchings, covers and widths, from the graph alone.

Each function takes an answer, and then the call's arguments. A matching is maximum if it has no
augmenting path (Berge), and cheapest if its residual network has no cycle of negative cost.
"""

import math
from collections import Counter, deque
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import networkx as nx

from nx_maxflow_extra.model.exact import show

from .graphs import attribute_of, edges_of
from .statement import fail
from .units import exactly, is_finite

type Pair = tuple[Hashable, Hashable]
type Successors = Mapping[Hashable, Iterable[Hashable]]

_SOURCE, _SINK, _UNWEIGHTED = object(), object(), object()


class _Graph:
    """The edges that leave the `top` nodes, each with the least of its parallels' `costs`.

    A cost is a weight times `sign`, in a unit that makes all whole. An infinite one is no edge.
    """

    def __init__(
        self, G: Any, top: set[Hashable], weight: Any = _UNWEIGHTED, sign: int = 1
    ) -> None:
        self.top, self.bottom = top, set(G) - top
        edges = [edge for edge in edges_of(G) if (edge[0] in top) != (edge[1] in top)]
        if G.is_directed():
            edges = [edge for edge in edges if edge[0] in top]
        listed = zip(edges, attribute_of(edges, weight, 1), strict=True)
        exact = [(edge, exactly(number)) for edge, number in listed if is_finite(number)]
        unit = math.lcm(*{number.denominator for _, number in exact})
        self.costs: dict[Hashable, dict[Hashable, int]] = {node: {} for node in top}
        for (u, v, *_), number in exact:
            u, v = (u, v) if u in top else (v, u)
            cost = sign * int(number * unit)
            self.costs[u][v] = min(cost, self.costs[u].get(v, cost))

    def matching(self, pairs: Iterable[Pair]) -> dict[Hashable, Hashable]:
        """Return the mate of each matched bottom node, having proved the pairs to be a matching."""
        pairs = [(u, v) if u in self.top else (v, u) for u, v in pairs]
        for u, v in pairs:
            if v not in self.costs.get(u, ()):
                fail("matching", "a pair is not an edge that may be matched", edges=[(u, v)])
        for node, count in Counter(node for pair in pairs for node in pair).items():
            if count > 1:
                fail("matching", f"a node is matched {count} times", [node])
        return {v: u for u, v in pairs}

    def listed_both_ways(self, answer: Any) -> dict[Hashable, Hashable]:
        return self.matching(_one_of_each_two(set(answer.items()), self.top))

    def require_maximum(self, mates: Mapping[Hashable, Hashable]) -> None:
        reached = _alternating(self.costs, mates, self.top - set(mates.values()))
        if free := reached - mates.keys():
            fail("maximum_matching", "an augmenting path ends at an unmatched node", free)

    def require_cheapest(self, mates: Mapping[Hashable, Hashable], any_size: bool) -> None:
        """Find potentials by Bellman and Ford's method, which ends unless a cycle is negative."""
        arcs: dict[Hashable, dict[Hashable, int]] = {u: dict(row) for u, row in self.costs.items()}
        arcs |= {v: {} if v in mates else {_SINK: 0} for v in self.bottom}
        arcs[_SOURCE] = dict.fromkeys(self.top - set(mates.values()), 0)
        arcs[_SINK] = dict.fromkeys(mates, 0)
        for v, u in mates.items():
            arcs[v][u], arcs[u][_SOURCE] = -arcs[u].pop(v), 0
        if any_size:
            arcs[_SOURCE][_SINK] = arcs[_SINK][_SOURCE] = 0
        distance, length = dict.fromkeys(arcs, 0), dict.fromkeys(arcs, 0)
        queue, waiting = deque(arcs), set(arcs)
        while queue:
            waiting.remove(tail := queue.popleft())
            for head, cost in arcs[tail].items():
                if distance[tail] + cost < distance[head]:
                    distance[head], length[head] = distance[tail] + cost, length[tail] + 1
                    if length[head] >= len(arcs):
                        fail("best_matching", "an alternating path or cycle improves its weight")
                    if head not in waiting:
                        waiting.add(head)
                        queue.append(head)


def _one_of_each_two(pairs: set[Pair], top: set[Hashable]) -> list[Pair]:
    for u, v in pairs:
        if (v, u) not in pairs or (u in top) == (v in top):
            fail("matching", "a pair is not listed once from each side", edges=[(u, v)])
    return [(u, v) for u, v in pairs if u in top]


def _alternating(
    successors: Successors, mates: Mapping[Hashable, Hashable], starts: Iterable[Hashable]
) -> set[Hashable]:
    """Return the nodes of the other side that alternating paths reach from `starts`."""
    stack, reached = list(starts), set()
    while stack:
        for node in successors[stack.pop()]:
            if node not in reached:
                reached.add(node)
                if node in mates:
                    stack.append(mates[node])
    return reached


def _most_pairs(successors: Successors, transitive: bool = False) -> int:
    """Return the size of a maximum matching of nodes to their successors, or their descendants.

    Each round augments along paths that share no node. The last finds none, which is the proof.
    """
    owner: dict[Hashable, Hashable] = {}
    held: dict[Hashable, Hashable] = {}
    size = -1
    while size < len(owner):
        size, taker = len(owner), {}
        for root in [node for node in successors if node not in held]:
            stack = [(root, head) for head in successors[root]]
            while stack:
                tail, head = stack.pop()
                if head in taker:
                    continue
                taker[head] = tail
                if head not in owner:
                    while head is not None:
                        tail = owner[head] = taker[head]
                        held[tail], head = head, held.get(tail)
                    break
                stack += [(owner[head], other) for other in successors[owner[head]]]
                if transitive:
                    stack += [(tail, other) for other in successors[head]]
    return size


def _top(G: Any, top_nodes: Any = None) -> set[Hashable]:
    """Return the nodes given, or in each component the side of the first that an edge leaves."""
    if top_nodes is not None:
        return set(top_nodes)
    adjacent: dict[Hashable, list[Hashable]] = {node: [] for node in G}
    for u, v, *_ in edges_of(G):
        adjacent[u].append(v)
        adjacent[v].append(u)
    is_even: dict[Hashable, bool] = {}
    for root in [node for node in G if G.adj[node]]:
        queue = [] if root in is_even else [root]
        is_even.setdefault(root, True)
        for u in queue:
            for v in adjacent[u]:
                if v not in is_even:
                    is_even[v] = not is_even[u]
                    queue.append(v)
                elif is_even[v] == is_even[u] and v not in {u}:
                    fail("matching", "the graph was taken for bipartite", edges=[(u, v)])
    return {node for node, even in is_even.items() if even}


def hopcroft_karp_matching(answer: Any, G: Any, top_nodes: Any = None) -> None:
    graph = _Graph(G, _top(G, top_nodes))
    graph.require_maximum(graph.listed_both_ways(answer))


eppstein_matching = hopcroft_karp_matching


def bipartite_min_edge_cover(answer: Any, G: Any, matching_algorithm: None = None) -> None:
    """By Gallai's theorem, a least cover and a maximum matching have as many edges as G nodes."""
    graph = _Graph(G, _top(G))
    edges = _one_of_each_two(answer, graph.top)
    if strangers := [(u, v) for u, v in edges if v not in graph.costs[u]]:
        fail("least_cover", "a pair is not an edge", edges=strangers)
    if bare := set(G) - {u for u, _ in answer}:
        fail("least_cover", "a node is not covered", bare)
    if len(edges) != (least := len(G) - _most_pairs(graph.costs)):
        fail("least_cover", f"the cover has {len(edges):,} edges, where {least:,} are enough")


def to_vertex_cover(answer: Any, G: Any, matching: Any, top_nodes: Any = None) -> None:
    """Kőnig's cover is fixed by the matching, and is least if that is maximum."""
    top = _top(G, top_nodes)
    mates = {v: u for u, v in matching.items()} | dict(matching)
    starts = top - matching.keys()
    found = set(starts)
    for first in starts, {mates[node] for node in starts if node in mates}:
        reached = _alternating(G.adj, mates, first)
        found |= first | reached | {mates[node] for node in reached if node in mates}
    if wrong := answer ^ {node for node in G if (node in top) != (node in found)}:
        fail("least_cover", "it is not the cover that the alternating paths give", wrong)


def minimum_weight_full_matching(
    answer: Any, G: Any, top_nodes: Any = None, weight: Any = "weight"
) -> None:
    graph = _Graph(G, _top(G, top_nodes), weight)
    full = min(len(graph.top), len(graph.bottom))
    if isinstance(answer, Exception):
        if _most_pairs(graph.costs) == full:
            fail("maximum_matching", "a full matching is said not to exist, but does")
        return
    if len(mates := graph.listed_both_ways(answer)) != full:
        fail("maximum_matching", f"it has {len(mates):,} pairs, and a full one has {full:,}")
    graph.require_cheapest(mates, any_size=False)


def _require_best(graph: _Graph, pairs: Iterable[Pair], most_edges: bool) -> None:
    mates = graph.matching(pairs)
    if most_edges:
        graph.require_maximum(mates)
    graph.require_cheapest(mates, any_size=not most_edges)


def max_weight_matching(
    answer: Any, G: Any, maxcardinality: Any = False, weight: Any = "weight"
) -> None:
    _require_best(_Graph(G, _top(G), weight, sign=-1), answer, bool(maxcardinality))


def min_weight_matching(answer: Any, G: Any, weight: Any = "weight") -> None:
    _require_best(_Graph(G, _top(G), weight), answer, most_edges=True)


def antichain_width(answer: Any, G: Any) -> None:
    """By Dilworth's theorem, the width is the least number of chains that hold all the nodes."""
    if isinstance(answer, Exception) == nx.is_directed_acyclic_graph(G):
        fail("width", "an error is due if the graph has a cycle, and only then")
    if not isinstance(answer, Exception):
        width = len(G) - _most_pairs({node: list(G.adj[node]) for node in G}, transitive=True)
        if answer != width:
            fail("width", f"the width is given as {show(answer)}, but is {width:,}")
