"""Cuts of edges that concern a whole graph: the least one, and the parts that k edges hold."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
lazy import networkx as nx

from ...engines.local_flows import (
    Engine,
    arc_ends,
    bridgeless_components,
    core_components,
    counted,
    groups,
    in_steps,
    spread_order,
    total_of,
)
from ...kernels.connectivity.classes import ClassSearch
from ...kernels.local_flows.global_cut import GlobalCutSearch
from ...model.exact import Array
from ...model.instance import Instance
from ...reductions import finite


class LeastCut(NamedTuple):
    """`sending` marks the side that the cut's edges leave: if undirected, that of vertex 0."""

    value: int
    sending: Array


def least_cut(
    network: Instance, ceiling: int | None = None, advance: Callable[[int], object] | None = None
) -> LeastCut:
    """Find the least cut of two or more vertices. At `ceiling` or above, give that and no side.

    `advance` is told of each vertex once, or twice if the graph is directed.
    """
    count = len(network.nodes)
    ceiling = total_of(network) + 1 if ceiling is None else min(ceiling, total_of(network) + 1)
    engine = Engine(network, "global_cut", GlobalCutSearch)
    search = engine.load(GlobalCutSearch)(engine.flows, spread_order(network), ceiling)
    with engine.watched():
        for against in (False,) if network.arcs.undirected else (False, True):
            search.begin(against)
            in_steps(search.advance, count, advance)
    value, side, sends = search.best_cut()
    sending = np.zeros(count, np.bool_)
    sending[side] = True
    if len(side) and not (sending[0] if network.arcs.undirected else sends):
        sending = ~sending
    engine.tell("solved", value=value, sending=sending, ceiling=ceiling)
    return LeastCut(value, sending)


def least_weighted_cut(
    network: Instance, advance: Callable[[int], object] | None = None
) -> LeastCut:
    """Like `least_cut`, where capacities may be infinite."""
    cut = least_cut(finite.bounded(network), None, advance)
    if cut.value > network.capacity.total():
        hint = network.arcs.hint
        raise nx.NetworkXUnbounded(f"Every cut has an edge of infinite capacity.{hint}")
    return cut


def edge_classes(network: Instance, k: int) -> Array:
    """Label alike the vertices that have k paths with no edge in common, each way; k >= 2."""
    start = bridgeless_components(network)
    if k == 2 and network.arcs.undirected:
        return start
    network = network.select(start[network.tails] == start[network.heads])
    for ends in arc_ends(network):
        start[np.bincount(ends, minlength=len(start)) < k] = -1
    engine = Engine(network, "edge_classes", ClassSearch)
    with engine.watched():
        labels = engine.load(ClassSearch)(engine.flows, spread_order(network), start, k).solve()
    engine.tell("solved", labels=labels, least=k)
    return labels


def edge_connected_subgraphs(network: Instance, k: int) -> Iterator[list[int]]:
    """Yield the vertices of each maximal subgraph that no k - 1 edges disconnect.

    Each lies within one class. Dropping the edges between classes may split those further.
    """
    vertices = np.arange(len(network.nodes))
    while len(vertices):
        kept = core_components(network, k) >= 0
        yield from vertices[~kept, None].tolist()
        network, vertices = induced(network, kept), vertices[kept]
        labels = edge_classes(network, k)
        within = labels[network.tails] == labels[network.heads]
        unsettled = np.zeros(len(vertices), np.bool_)
        unsettled[labels[network.tails[~within]]] = unsettled[labels[network.heads[~within]]] = True
        kept = unsettled[labels]
        for members in groups(np.where(kept, -1, labels)):
            yield vertices[members].tolist()
        network, vertices = induced(network.select(within), kept), vertices[kept]


def induced(network: Instance, kept: Array) -> Instance:
    """Return the edges among the vertices that `kept` marks, which are numbered anew."""
    if kept.all():
        return network
    number, inside = np.cumsum(kept, dtype=np.int32) - 1, kept[network.tails] & kept[network.heads]
    nodes = [network.nodes[vertex] for vertex in np.flatnonzero(kept).tolist()]
    return counted(
        nodes, number[network.tails[inside]], number[network.heads[inside]], network.arcs.undirected
    )
