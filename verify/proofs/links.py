"""Finds a graph's connectivities by their definitions: parallel edges count, and loops do not."""

import math
from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property
from itertools import product
from typing import Any

import networkx as nx

from .all_pairs import Pairs
from .residual import Arc, Residual, most_leaving


class Links:
    """The subgraph on some `nodes`, with an arc for each way in which an edge can be passed."""

    def __init__(self, G: Any, nodes: Iterable[Hashable] | None = None) -> None:
        self.G, self.nodes = G, list(G if nodes is None else nodes)
        self.position = position = {node: vertex for vertex, node in enumerate(self.nodes)}
        self.count, is_multigraph = len(position), G.is_multigraph()
        self.widths = {
            (tail, position[v]): len(entry) if is_multigraph else 1
            for tail, u in enumerate(self.nodes)
            for v, entry in G.adj[u].items()
            if position.get(v, tail) != tail
        }

    @cached_property
    def _by_edges(self) -> Pairs:
        return Pairs(self.count, [Arc(u, v, 0, width) for (u, v), width in self.widths.items()])

    @cached_property
    def _by_nodes(self) -> Pairs:
        return self._split(self.widths, 1)

    def _split(self, pairs: Iterable[tuple[int, int]], width: int) -> Pairs:
        """Flow enters node v at the vertex v, and leaves it at ``count + v``."""
        count = self.count
        arcs = [Arc(count + u, v, 0, width) for u, v in pairs]
        return Pairs(2 * count, arcs + [Arc(v, count + v, 0, 1) for v in range(count)])

    def paths(self, s: Hashable, t: Hashable, of_nodes: bool, limit: Any = math.inf) -> int:
        """Count the paths that share no node, or no edge, as far as `limit`."""
        source, sink = self.position[s], self.position[t]
        if of_nodes:
            return int(self._by_nodes.value(self.count + source, sink, limit))
        return int(self._by_edges.value(source, sink, limit))

    def edge_connectivity(self, limit: Any = math.inf) -> int:
        pairs = self._by_edges
        least = min(limit, most_leaving(pairs.arcs, {0})) if self.count > 1 else 0
        while least and (side := pairs.cut_below(least)) is not None:
            least = most_leaving(pairs.arcs, side)
        return int(least)

    def separator_below(self, k: int) -> set[Hashable] | None:
        """Return fewer than `k` nodes that part two others, by Even's test.

        There are none if k paths join any two of k nodes, and lead to each other node from
        different ones before it.
        """
        count = self.count
        ways = [set(self.widths), {(v, u) for u, v in self.widths}]
        for arcs in ways[: 1 + self.G.is_directed()]:
            pairs, before = self._split(arcs, count), set[int]()
            for t in self._by_edges.order():
                apart = ({count + s} for s in before if (s, t) not in arcs)
                for sources in apart if len(before) < k else [before]:
                    if pairs.fan(sources, t, k) < k:
                        side = pairs.near_sink(t)
                        halved = (v for v in range(count) if v not in side and count + v in side)
                        return set(map(self.nodes.__getitem__, halved))
                before.add(t)
        return None

    def node_connectivity(self) -> int:
        degrees = [0] * self.count
        for tail, _ in self.widths:
            degrees[tail] += 1
        least = min(degrees, default=0)
        while least and (separator := self.separator_below(least)) is not None:
            least = len(separator)
        return least

    def least_separators(self, k: int) -> Iterator[frozenset[Hashable]]:
        """Yield each set of `k` nodes that parts an undirected graph of connectivity `k`.

        Any such set parts one of the first k + 1 nodes from another. Between those two, the sets
        follow from the nearest by moving the source side past one of their nodes at a time.
        """
        count = self.count
        arcs = [Arc(count + u, v, 0, count) for u, v in self.widths]
        arcs += [Arc(v, count + v, 0, 1) for v in range(count)]
        for s, t in product(range(min(k + 1, count)), range(count)):
            if t <= s or (s, t) in self.widths:
                continue
            residual = Residual(2 * count, arcs)
            if residual.send({count + s}, t, k + 1) > k:
                continue
            waiting, seen = [[count + s]], set()
            while waiting:
                side = residual.reach(waiting.pop())
                cut = frozenset(v for v in side if v < count and count + v not in side)
                if t not in side and cut not in seen:
                    seen.add(cut)
                    waiting += [[*side, count + v] for v in cut]
                    yield frozenset(map(self.nodes.__getitem__, cut))

    def edge_classes(self, k: int) -> Iterator[set[Hashable]]:
        """Yield the largest sets in which any two nodes have `k` edge-disjoint paths each way."""
        pairs, waiting = self._by_edges, [set(range(self.count))] * bool(self.count)
        while waiting:
            untried = waiting.pop()
            tied = [untried.pop()]
            while untried:
                other = untried.pop()
                for s, t in [(tied[0], other), (other, tied[0])][: 1 + self.G.is_directed()]:
                    if pairs.value(s, t, k) < k:
                        side = pairs.near_sink(t)
                        away = untried & side if t == other else untried - side
                        untried -= away
                        waiting.append(away | {other})
                        break
                else:
                    tied.append(other)
            yield set(map(self.nodes.__getitem__, tied))


def edge_connected_subgraphs(G: Any, k: int) -> Iterator[set[Hashable]]:
    waiting = [set(G)]
    while waiting:
        classes = list(Links(G, waiting.pop()).edge_classes(k))
        if len(classes) == 1:
            yield classes[0]
        else:
            waiting += classes


def node_connected_subgraphs(G: Any, nodes: Iterable[Hashable], k: int) -> Iterator[set[Hashable]]:
    """Yield the largest sets of more than `k` of `nodes` that fewer than `k` cannot part."""
    waiting = [set(nodes)]
    while waiting:
        if len(piece := _core(G, waiting.pop(), k)) <= k:
            continue
        if (separator := Links(G, piece).separator_below(k)) is None:
            yield piece
        else:
            parts = nx.connected_components(G.subgraph(piece - separator))
            waiting += [part | separator for part in parts]


def _core(G: Any, nodes: set[Hashable], k: int) -> set[Hashable]:
    """Drop the nodes that have fewer than `k` neighbours, until none has."""
    degree = {u: sum(v in nodes and v != u for v in G.adj[u]) for u in nodes}
    for node in (dropped := [u for u in nodes if degree[u] < k]):
        for neighbour in nodes.intersection(G.adj[node]) - {node}:
            degree[neighbour] -= 1
            if degree[neighbour] == k - 1:
                dropped.append(neighbour)
    return nodes.difference(dropped)
