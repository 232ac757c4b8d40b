"""Restates what a `FlowNetwork` cannot hold: a mixture of directions, and TNTP's zones."""

from dataclasses import dataclass, replace
from typing import cast

import numpy as np
lazy import networkx as nx

from ..model.decimals import Decimals
from ..model.exact import Array, negated, show
from ..model.nodes import Auxiliary
from .model import NetworkFile


@dataclass(frozen=True)
class Arcs:
    """`network` has a file's edges, and then the reverse of those that `doubled` lists.

    A zone is two vertices: its own, which edges only leave, and one in `arrivals`.
    """

    network: NetworkFile
    doubled: Array
    arrivals: dict[int, int]

    def edges_of(self, arcs: Array) -> Array:
        """Return the file's edge for each of `arcs`."""
        count = len(self.network.tails) - len(self.doubled)
        edges = arcs.copy()
        edges[arcs >= count] = self.doubled[arcs[arcs >= count] - count]
        return edges

    def net_flows(self, flows: Array) -> Array:
        """Return the flow on the file's edges, which is negative against an undirected one."""
        count = len(flows) - len(self.doubled)
        net = flows[:count].copy() if len(self.doubled) else flows
        for arc in flows[count:].nonzero()[0].tolist():
            edge, back = self.doubled[arc], flows[count + arc]
            net[edge] = net[edge] - back if net[edge] else negated(back)
        return net


def as_arcs(network: NetworkFile) -> Arcs:
    count = len(network.tails)
    doubled = np.empty(0, int) if network.two_way is None else network.two_way
    if not network.directed and (network.costs is not None or network.zones is not None):
        doubled = np.arange(count)
    if len(doubled):
        _require_reversible(network, doubled)
        origin = np.concatenate([np.arange(count), doubled])
        network = replace(
            network,
            tails=np.concatenate([network.tails, network.heads[doubled]]),
            heads=np.concatenate([network.heads, network.tails[doubled]]),
            capacities=network.capacities[origin],
            costs=None if network.costs is None else network.costs[origin],
            lower=None if network.lower is None else network.lower[origin],
            directed=True,
            two_way=None,
        )
    arrivals: dict[int, int] = {}
    if network.zones is not None:
        zones = np.flatnonzero(network.zones)
        entered = np.arange(len(network.nodes), dtype=np.int32)
        entered[zones] = len(network.nodes) + np.arange(len(zones))
        arrivals = dict(zip(zones.tolist(), entered[zones].tolist(), strict=True))
        added = [Auxiliary(f"arrival at {name}") for name in network.names(zones)]
        network = replace(network, nodes=[*network.nodes, *added], heads=entered[network.heads])
        network.sinks = entered[network.sinks].tolist()
        if network.demands:
            demands = network.demands.items()
            network.demands = {arrivals.get(v, v) if d > 0 else v: d for v, d in demands}
    return Arcs(network, doubled, arrivals)


def _require_reversible(network: NetworkFile, edges: Array) -> None:
    """Two opposite arcs stand for an edge only if no optimum needs to use both."""
    for column, fault in (network.costs, "a negative cost"), (network.lower, "a lower bound"):
        if column is None:
            continue
        chosen = column[edges]
        whole = cast(Decimals, chosen).column.integers if isinstance(chosen, Decimals) else chosen
        if (wrong := whole < 0 if column is network.costs else whole != 0).any():
            edge = edges[wrong.argmax()]
            tail, head = map(show, network.names([network.tails[edge], network.heads[edge]]))
            message = f"the edge from {tail} to {head} has {fault}, and so cannot be undirected"
            raise nx.NetworkXError(message)
