"""Cuts of nodes, by flows in which node v is an arc from vertex 2v to vertex 2v + 1."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, combinations, zip_longest
from typing import Any

import numpy as np

from ...engines.local_flows import (
    Engine,
    arc_ends,
    core_components,
    counted,
    groups,
    spread_order,
)
from ...kernels.connectivity.separators import SeparatorSearch
from ...model.column import Column
from ...model.exact import Array, show
from ...model.instance import Arcs, Instance
from ...model.nodes import Auxiliary
from .pairs import PairFlows


@dataclass(frozen=True)
class _InputsAndOutputs(Sequence[Hashable]):
    """Names the two vertices of each node, for observers."""

    nodes: Sequence[Hashable]

    def __len__(self) -> int:
        return 2 * len(self.nodes)

    def __getitem__(self, position: Any) -> Any:
        node = self.nodes[position // 2]
        return Auxiliary(f"out of {show(node)}") if position % 2 else node


def without_parallels(network: Instance) -> Instance:
    """Keep one edge of each bundle, where undirected ones all run from their lower end."""
    pairs = network.tails.astype(np.int64) * len(network.nodes) + network.heads
    return network.select(np.unique(pairs, return_index=True)[1])


def split(network: Instance, wide: bool) -> Instance:
    """Split the nodes of a simple graph. If edges are `wide`, no minimum cut has one."""
    count = len(network.nodes)
    inner, (tails, heads) = np.arange(0, 2 * count, 2, dtype=np.int32), arc_ends(network)
    tails, heads = np.concatenate([inner, 2 * tails + 1]), np.concatenate([inner + 1, 2 * heads])
    capacities = np.full(len(tails), count if wide else 1, np.int64)
    capacities[:count] = 1
    return Instance(Arcs(_InputsAndOutputs(network.nodes), tails, heads), Column(capacities))


def separator_between(network: Instance, source: int, sink: int) -> list[int]:
    """Return the least cut nearest to the sink, to which the source must have no edge."""
    near_sink = PairFlows(split(network, wide=True)).sink_side(2 * source + 1, 2 * sink)
    separator: list[int] = np.flatnonzero(near_sink[1::2] & ~near_sink[::2]).tolist()
    return separator


def connectivity_to_each(
    network: Instance, chosen: Array
) -> Iterator[tuple[int, Array, list[int]]]:
    """Yield a sink, its sources and their connectivities, for all pairs of `chosen` nodes.

    Sinks and sources are places in `chosen`. Undirected pairs come in one order only. Sources
    with many neighbours come first, and are spread out, to be of most use to the later ones.
    """
    flows = PairFlows(split(network, wide=False))
    degrees = np.bincount(arc_ends(network)[0], minlength=len(network.nodes))
    order = np.lexsort((np.argsort(spread_order(network))[chosen], -degrees[chosen]))
    for turn, sink in enumerate(order.tolist()):
        sources = order[:turn] if network.arcs.undirected else np.delete(order, turn)
        sinks = np.full(len(sources), 2 * chosen[sink])
        yield sink, sources, flows.values(2 * chosen[sources] + 1, sinks)


class _Search:
    def __init__(self, network: Instance) -> None:
        self.engine = Engine(split(network, wide=True), "separators", SeparatorSearch)
        order = spread_order(network)
        self.kernel = self.engine.load(SeparatorSearch)(
            self.engine.flows, order, not network.arcs.undirected
        )

    def next_below(self, limit: int) -> list[int] | None:
        with self.engine.watched():
            nodes = self.kernel.next_separator(limit)
        if nodes is None:
            self.engine.tell("solved", limit=limit)
        else:
            self.engine.tell("separator", nodes=nodes)
        return nodes

    def cuts_beyond(self, first: list[int]) -> Iterator[list[int]]:
        """Yield every minimum cut of the flow in hand, given the one nearest to its source.

        By Picard and Queyranne (1980) they are the closed sets of the residual graph. A cut
        leads on to those past its first node, then to those that keep that node and are past
        its second, and so on. So each comes once.
        """
        yield first
        stack = [(first, 0, self.kernel.sizes())]
        while stack:
            cut, position, sizes = stack.pop()
            if position:
                self.kernel.pin(cut[position - 1], *sizes)
            if position < len(cut):
                stack.append((cut, position + 1, self.kernel.sizes()))
                with self.engine.watched():
                    following = self.kernel.move_past(cut[position], cut)
                if following is not None:
                    self.engine.tell("separator", nodes=following)
                    yield following
                    stack.append((following, 0, self.kernel.sizes()))
        self.engine.tell("exhausted")


def least_separator(network: Instance, enough: int = 0) -> list[int]:
    """Return the fewest nodes whose loss leaves a simple graph unconnected, or with one node.

    Unconnected means not strongly connected. The search may end at any `enough` or fewer.
    """
    tails, heads = arc_ends(network)
    best = _fewest_neighbours(len(network.nodes), tails, heads)
    if not network.arcs.undirected:
        best = min(best, _fewest_neighbours(len(network.nodes), heads, tails), key=len)
    if enough < len(best) < len(network.nodes) - 1:
        search = _Search(network)
        while len(best) > enough and (better := search.next_below(len(best))) is not None:
            best = better
    return best


def _fewest_neighbours(count: int, tails: Array, heads: Array) -> list[int]:
    neighbours: list[int] = heads[tails == np.bincount(tails, minlength=count).argmin()].tolist()
    return neighbours


def all_separators(network: Instance, size: int) -> Iterator[frozenset[int]]:
    """Yield each least separator of a simple, undirected graph, given their `size`."""
    search, seen = _Search(network), set()
    while (first := search.next_below(size + 1)) is not None:
        for cut in map(frozenset, search.cuts_beyond(first)):
            if cut not in seen:
                seen.add(cut)
                yield cut


def node_connected_subgraphs(network: Instance, k: int) -> Iterator[tuple[int, Array]]:
    """Yield (j, vertices) for each maximal j-connected subgraph with j >= k.

    The graph is simple and undirected. A j-connected subgraph lies in one piece of the j-core,
    and on one side of any separator of fewer nodes, together with that separator.
    """
    stack = [(k, network, np.arange(len(network.nodes)))]
    while stack:
        k, network, vertices = stack.pop()
        labels = core_components(network, k)
        if labels.any():
            parts = _parts(network, labels, [])
        elif (size := len(least_separator(network, k - 1))) < k:
            parts = _parts(network, *_sides(network, k))
        else:
            yield from ((level, vertices) for level in range(k, size + 1))
            k, parts = size + 1, iter([(network, np.arange(len(vertices)))])
        stack += [(k, part, vertices[chosen]) for part, chosen in parts if len(chosen) > k]


def _sides(network: Instance, k: int) -> tuple[Array, list[list[int]]]:
    """Cut off all the sides that one search finds, each from what the earlier ones have left.

    Return each node's side, of which the last is the rest, and the separator of each other one.
    """
    search, separators = _Search(network), list[list[int]]()
    labels = np.full(len(network.nodes), -1)
    while (cut := search.next_below(k)) is not None:
        side = [node for node in search.kernel.inside() if labels[node] < 0]
        if side:
            labels[side] = len(separators)
            separators.append([node for node in cut if labels[node] < 0])
    labels[labels < 0] = len(separators)
    return labels, separators


def _parts(
    network: Instance, labels: Array, shared: list[list[int]]
) -> Iterator[tuple[Instance, Array]]:
    """Yield the subgraph on each label but -1, with its `shared` nodes, and its vertices.

    An edge between two labels must lead from the lower one to a node that it shares.
    """
    owners = np.minimum(labels[network.tails], labels[network.heads])
    edges_of = {owners[edges[0]]: edges for edges in groups(owners)}
    between = np.zeros(len(labels), np.bool_)
    between[list(chain.from_iterable(shared))] = True
    among = np.flatnonzero(between[network.tails] & between[network.heads])
    pairs = map(
        frozenset, zip(network.tails[among].tolist(), network.heads[among].tolist(), strict=True)
    )
    edge_between = dict(zip(pairs, among.tolist(), strict=True))
    number = np.empty(len(labels), np.int32)
    for members, extra in zip_longest(groups(labels), shared, fillvalue=list[int]()):
        found = (edge_between.get(frozenset(pair)) for pair in combinations(extra, 2))
        edges = edges_of.get(labels[members[0]], []) + [e for e in found if e is not None]
        part, own = np.array(members + extra), network.select(np.array(edges, np.intp))
        number[part] = np.arange(len(part))
        nodes = [network.nodes[vertex] for vertex in members + extra]
        yield counted(nodes, number[own.tails], number[own.heads], True), part
