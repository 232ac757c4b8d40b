"""`FlowNetwork`'s queries about all pairs of nodes, and their results."""

import heapq
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
lazy import networkx as nx

from ..model.exact import Array, Number, Scale, plain, show
from ..model.hints import Answer
from ..model.instance import Instance
from ..model.progress import progress_bar
from ..model.public import public
from ..plugins.answers import proved
from ..reductions import loops
from ..reductions.chain import Chain
from ..solvers.connectivity.cut_tree import cut_tree
from ..solvers.connectivity.edge_cuts import least_weighted_cut
from ..solvers.connectivity.pairs import values_where_quick
from .columns import frozen
from .node_index import NodeIndex
from .queries import Pair, call_for_pair
from .summaries import ROWS, names, summary
lazy from ..model.convert import Graph


@public
class Cut:
    """A split of a network's nodes in two.

    Attributes
    ----------
    value : number
        The capacity of `cut_edges`: exact, or for floats the exact sum rounded once.
    cut_edges : array
        The positions of the edges that lead from `source_side` to `sink_side`.
    """

    def __init__(
        self, value: Answer, cut_edges: Array, nodes: Sequence[Hashable], sending: Array
    ) -> None:
        self.value, self.cut_edges = value, cut_edges
        self._nodes, self._sending = nodes, sending

    def __repr__(self) -> str:
        return f"<Cut of value {show(self.value)}>"

    def _repr_html_(self) -> str:
        sides = np.count_nonzero(self._sending), np.count_nonzero(~self._sending)
        facts = f"of value {plain(self.value)}, which parts {sides[0]:,} nodes from {sides[1]:,}"
        return summary("Cut", facts, {"edge": self.cut_edges[:ROWS].tolist()}, len(self.cut_edges))

    @cached_property
    def source_side(self) -> set[Hashable]:
        return set(map(self._nodes.__getitem__, np.flatnonzero(self._sending).tolist()))

    @cached_property
    def sink_side(self) -> set[Hashable]:
        return set(map(self._nodes.__getitem__, np.flatnonzero(~self._sending).tolist()))


def _crossing(tails: Array, heads: Array, sending: Array, directed: bool) -> Array:
    compare = np.greater if directed else np.not_equal
    return np.flatnonzero(compare(sending.take(tails), sending.take(heads)))


def _without_loops(instance: Instance) -> Instance:
    return Chain(instance).then(loops.reduce).instance


def find_global_cut(instance: Instance, progress: bool) -> Cut:
    count, directed = len(instance.nodes), not instance.arcs.undirected
    if count < 2:
        raise nx.NetworkXError(f"a cut needs at least two nodes, but the network has {count}")
    with progress_bar(count * (1 + directed), "node", progress) as advance:
        value, sending = least_weighted_cut(_without_loops(instance), advance if progress else None)
    crossing = _crossing(instance.tails, instance.heads, sending, directed)
    return Cut(instance.scale.nearest(value), crossing, instance.nodes, sending)


@public
class CutTree:
    """A Gomory-Hu tree of an undirected network: a minimum cut for every pair of nodes.

    The lightest edge on the tree's path between two nodes has their maximum flow as its value,
    and splits the tree into the two sides of a minimum cut.

    Attributes
    ----------
    nodes : sequence
    parents : array
        For each node, the position in `nodes` of its parent, or -1 for the root.
    """

    def __init__(
        self,
        nodes: Sequence[Hashable],
        parents: list[int],
        values: list[int],
        scale: Scale,
        ends: tuple[Array, Array],
    ) -> None:
        self.nodes, self.parents = nodes, frozen(np.array(parents, np.int32))
        self._values, self._scale, self._ends = values, scale, ends

    def __repr__(self) -> str:
        return f"<CutTree of {len(self.nodes):,} nodes>"

    def _repr_html_(self) -> str:
        children = np.flatnonzero(self.parents >= 0)
        weakest = np.array(heapq.nsmallest(ROWS, children.tolist(), self._values.__getitem__), int)
        columns: dict[str, list[Any]] = {
            "node": names(self.nodes, weakest),
            "parent": names(self.nodes, self.parents[weakest]),
            "value": [self._scale.nearest(self._values[child]) for child in weakest.tolist()],
        }
        facts = f"of {len(self.nodes):,} nodes, with the weakest edges first"
        return summary("CutTree", facts, columns, len(children))

    def __reduce__(self) -> tuple[Any, ...]:
        return CutTree, (self.nodes, self.parents.tolist(), self._values, self._scale, self._ends)

    @proved("CutTree.value")
    def value(self, s: Hashable, t: Hashable) -> Answer:
        """Return the value of a minimum cut, and of a maximum flow, between two nodes."""
        return self._scale.nearest(self._values[self._lightest(s, t)])

    @proved("CutTree.cut")
    def cut(self, s: Hashable, t: Hashable) -> Cut:
        """Return a minimum cut that has `s` on its `source_side` and `t` on its `sink_side`."""
        child, (_, starts, ends) = self._lightest(s, t), self._walk
        below = (starts[child] <= self._starts) & (self._starts < ends[child])
        sending = below if below[self._index.vertex(s)] else ~below
        value = self._scale.nearest(self._values[child])
        return Cut(value, _crossing(*self._ends, sending, False), self.nodes, sending)

    def to_networkx(self) -> Graph:
        """Return the tree in the form of `networkx.gomory_hu_tree`, with values as "weight"."""
        tree: Graph = nx.Graph()
        tree.add_nodes_from(self.nodes)
        for node, parent, value in zip(self.nodes, self._walk[0], self._values, strict=True):
            if parent >= 0:
                tree.add_edge(node, self.nodes[parent], weight=self._scale.nearest(value))
        return tree

    def _lightest(self, s: Hashable, t: Hashable) -> int:
        """Return the lower end of the lightest edge between two nodes."""
        here, there = self._index.vertex(s), self._index.vertex(t)
        if here == there:
            raise nx.NetworkXError(f"source and sink are the same node: {show(s)}")
        (parents, starts, _), path = self._walk, []
        while here != there:
            if starts[here] < starts[there]:
                here, there = there, here
            path.append(here)
            here = parents[here]
        return min(path, key=self._values.__getitem__)

    @cached_property
    def _walk(self) -> tuple[list[int], list[int], list[int]]:
        """The parents, and where each vertex's subtree starts and ends in a preorder."""
        parents: list[int] = self.parents.tolist()
        children: list[list[int]] = [[] for _ in range(len(parents) + 1)]
        for child, parent in enumerate(parents):
            children[parent].append(child)
        starts, ends, stack, place = [0] * len(parents), [0] * len(parents), children[-1], 0
        while stack:
            if (vertex := stack.pop()) < 0:
                ends[~vertex] = place
            else:
                starts[vertex], place = place, place + 1
                stack += [~vertex, *children[vertex]]
        return parents, starts, ends

    @cached_property
    def _starts(self) -> Array:
        return np.array(self._walk[1], np.int32)

    @cached_property
    def _index(self) -> NodeIndex:
        return NodeIndex(self.nodes)


def find_cut_tree(instance: Instance, progress: bool) -> CutTree:
    if not len(instance.nodes):
        raise nx.NetworkXError("a cut tree needs at least one node, but the network has none")
    with progress_bar(len(instance.nodes), "node", progress) as advance:
        parents, values = cut_tree(_without_loops(instance), False, advance if progress else None)
    return CutTree(
        instance.nodes, parents, values, instance.scale, (instance.tails, instance.heads)
    )


def values_of_pairs(
    instance: Instance,
    index: NodeIndex,
    solve: Callable[[Any, Any], Number],
    pairs: Sequence[Pair],
) -> Iterator[Number]:
    """Yield each pair's maximum flow: from one graph if that is quick, and else by `solve`."""
    terminals = [index.terminals(*pair) for pair in pairs]
    single = [len(sources) == len(sinks) == 1 for sources, sinks in terminals]
    ends = np.array([s + t for (s, t), one in zip(terminals, single, strict=True) if one], np.int32)
    quick = values_where_quick(_without_loops(instance), *ends.reshape(-1, 2).T)
    for pair, one in zip(pairs, single, strict=True):
        value = next(quick) if one else None
        yield call_for_pair(solve, pair) if value is None else instance.scale.nearest(value)
