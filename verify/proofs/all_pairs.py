"""Proves the answers that speak of all pairs of nodes: a global cut, and a cut tree."""

import math
from collections import Counter
from collections.abc import Container, Hashable, Iterable, Iterator
from typing import Any

import networkx as nx

from nx_maxflow_extra.model.exact import show

from .diagram import Diagram
from .maximum import require_same_edges, require_same_nodes
from .residual import Arc, Residual, most_leaving
from .statement import Exact, Statement, fail


class Pairs:
    """Finds flows between many pairs of vertices, each only as far as a limit."""

    def __init__(self, count: int, arcs: list[Arc]) -> None:
        self.count, self.arcs, self._residual = count, arcs, Residual(count, arcs)
        self._empty = self._residual.room.copy()

    def value(self, s: int, t: int, limit: Any = math.inf) -> Any:
        return self.fan({s}, t, limit)

    def fan(self, sources: Container[int], t: int, limit: Any) -> Any:
        residual = self._residual
        residual.room[:] = self._empty
        sent = residual.send(sources, t, limit)
        return math.inf if sent >= residual.beyond else sent

    def near_sink(self, t: int) -> set[int]:
        """Return the sink's side of a minimum cut, after a `value` that was below its limit."""
        return set(self._residual.reach([t], backward=True))

    def order(self) -> list[int]:
        """List the vertices outwards from the first, so that each is near those before it."""
        self._residual.room[:] = self._empty
        return list(dict.fromkeys([*self._residual.reach([0]), *range(self.count)]))

    def cut_below(self, limit: Any) -> set[int] | None:
        """Return the sending side of a cut whose capacity is less than `limit`, if there is one.

        Each vertex in turn is the sink, and then joins the sources, so its flow can stay.
        """
        turned = [arc._replace(tail=arc.head, head=arc.tail) for arc in self.arcs]
        everything = set(range(self.count))
        is_symmetric = Counter(arc[:4] for arc in turned) == Counter(arc[:4] for arc in self.arcs)
        for arcs in [self.arcs] if is_symmetric else [self.arcs, turned]:
            residual, sources = Residual(self.count, arcs), {0}
            for sink in self.order()[1:]:
                if residual.send(sources, sink, limit) < min(limit, residual.beyond):
                    side = set(residual.reach([sink], backward=True))
                    return side if arcs is turned else everything - side
                sources.add(sink)
        return None


class Cuts:
    """The cuts of a statement that has only capacities."""

    def __init__(self, stated: Statement) -> None:
        self.stated, self.exact = stated, Exact(stated)
        self.pairs = Pairs(self.exact.count, Diagram(self.exact, None, ()).arcs)
        self.position = {node: vertex for vertex, node in enumerate(stated.nodes)}

    def capacity(self, value: Any, sending: Iterable[Hashable], taking: Iterable[Hashable]) -> int:
        """Prove that two sides part the nodes at the capacity `value`, and return that."""
        sending, taking, unit = set(sending), set(taking), self.exact.amount
        require_same_nodes("a side", sending, self.position.keys() - taking)
        if not sending or not taking or not taking <= self.position.keys():
            fail("minimum_cut", "the two sides do not part the nodes")
        capacity = most_leaving(self.pairs.arcs, {self.position[node] for node in sending})
        if capacity == math.inf or not unit.is_shown_by(value, capacity):
            reason = f"a cut of capacity {unit.show(capacity)} has the value {show(value)}"
            fail("stated_value", reason)
        return int(capacity)

    def require_least(self, capacity: Any) -> None:
        if (side := self.pairs.cut_below(capacity)) is not None:
            less = self.exact.amount.show(most_leaving(self.pairs.arcs, side))
            fail("minimum_cut", f"there is a cut of only {less}, round", self.stated.named(side))

    def require_cut(self, cut: Any, ends: tuple[int, int] | None = None) -> None:
        """Prove a `Cut` the least of all, or of those between two `ends`."""
        stated, capacity = self.stated, self.capacity(cut.value, cut.source_side, cut.sink_side)
        sends = [node in cut.source_side for node in stated.nodes]
        crossing = [
            edge
            for edge, (u, v) in enumerate(zip(stated.tails, stated.heads, strict=True))
            if sends[u] != sends[v] and (sends[u] or not stated.directed)
        ]
        require_same_edges(stated, "cut_edges", cut.cut_edges, crossing)
        if ends is None:
            self.require_least(capacity)
        elif not sends[ends[0]] or sends[ends[1]] or self.pairs.value(*ends, capacity) < capacity:
            fail("minimum_cut", "it is not a minimum cut between", stated.named(ends))

    def require_value(self, claimed: Any, s: int, t: int) -> None:
        value, unit = self.pairs.value(s, t), self.exact.amount
        if value == math.inf or not unit.is_shown_by(claimed, value):
            reason = f"the value is given as {show(claimed)}, but is {unit.show(value)}"
            fail("stated_value", reason, [self.stated.nodes[s], self.stated.nodes[t]])

    def require_tree(self, tree: Any) -> None:
        """Prove that each edge of a graph splits it into a minimum cut between its ends."""
        if set(tree) != self.position.keys() or not nx.is_tree(tree):
            fail("tree_spans", "it is not a tree on the network's nodes")
        unit = self.exact.amount
        for child, parent, capacity in self._tree_cuts(tree):
            edge = self.stated.nodes[child], self.stated.nodes[parent]
            weight = tree.edges[edge]["weight"]
            if capacity == math.inf or not unit.is_shown_by(weight, capacity):
                reason = f"a cut of capacity {unit.show(capacity)} has the weight {show(weight)}"
                fail("tree_edge_is_cut", reason, edges=[edge])
            if self.pairs.value(parent, child, capacity) < capacity:
                fail("tree_cut_is_minimum", "a smaller cut parts an edge's ends", edges=[edge])

    def _tree_cuts(self, tree: Any) -> Iterator[tuple[int, int, Any]]:
        """Yield each edge, and the capacity of the arcs that leave the subtree under it."""
        parent, depth = dict[int, int](), {0: 0}
        for ends in nx.bfs_edges(tree, self.stated.nodes[0]):
            above, below = map(self.position.__getitem__, ends)
            parent[below], depth[below] = above, depth[above] + 1
        leaving: dict[int, list[Any]] = {child: [] for child in parent}
        for tail, head, _, high, *_ in self.pairs.arcs:
            while tail != head:
                if depth[tail] < depth[head]:
                    head = parent[head]
                else:
                    leaving[tail].append(high)
                    tail = parent[tail]
        for child, highs in leaving.items():
            yield child, parent[child], math.inf if math.inf in highs else sum(highs)

    def require_unbounded(self, every_cut: bool) -> None:
        """Prove that every cut is infinite, or else that those between some two nodes are."""
        if every_cut:
            is_so = self.pairs.cut_below(math.inf) is None
        else:
            is_so = any(arc.high == math.inf and arc.tail != arc.head for arc in self.pairs.arcs)
        if not is_so:
            fail("unbounded_witness", "there is an answer of finite capacity")
