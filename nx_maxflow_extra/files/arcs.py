"""Restates what a `FlowNetwork` cannot hold: a mixture of directions, and TNTP's zones."""

from dataclasses import dataclass, replace

import numpy as np
lazy import networkx as nx

from ..model.exact import Array, negated, show
from ..model.nodes import Auxiliary
from ..model.options import option
from .model import NO_COLUMN, NetworkFile, integers_of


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

    def by_edge(self, column: Array, net_flows: Array) -> Array:
        """Mark the edges with a marked arc, or give the number of the arc in use, or the less."""
        count = len(net_flows)
        merged, back = column[:count].copy(), column[count : count + len(self.doubled)]
        there, flows = merged[self.doubled], net_flows[self.doubled]
        if column.dtype == bool:
            merged[self.doubled] |= back
            return merged.astype(np.int8)
        merged[self.doubled] = np.where((flows < 0) | ((flows == 0) & (back < there)), back, there)
        return merged


def as_arcs(network: NetworkFile) -> Arcs:
    count = len(network.tails)
    doubled = np.empty(0, int) if network.two_way is None else network.two_way
    if not network.directed and (network.costs is not None or network.zones is not None):
        doubled = np.arange(count)
    if len(doubled) or not network.directed:
        _require_reversible(network, doubled if len(doubled) else np.arange(count))
    if len(doubled):
        network = replace(network, directed=True, two_way=None)
        network.add_reverses(doubled)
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
        if zoned := sorted(arrivals.keys() & network.at_nodes.get("node_lower", {}).keys()):
            raise nx.NetworkXError(f"the zone {network.nodes[zoned[0]]} cannot have a lower bound")
        network.at_nodes = {
            name: numbers | {arrivals[v]: numbers[v] for v in numbers if v in arrivals}
            for name, numbers in network.at_nodes.items()
        }
    return Arcs(network, doubled, arrivals)


def _require_reversible(network: NetworkFile, edges: Array) -> None:
    """Two opposite arcs stand for an edge only if no optimum needs to use both."""
    hint = f"; {option('lower_column', NO_COLUMN)} reads no bounds" * ("lower" in network.columns)
    for column, fault in (network.costs, "a negative cost"), (network.lower, "a lower bound"):
        if column is None:
            continue
        whole = integers_of(column[edges])
        if (wrong := whole < 0 if column is network.costs else whole != 0).any():
            edge = edges[wrong.argmax()]
            tail, head = map(show, network.names([network.tails[edge], network.heads[edge]]))
            message = f"the edge from {tail} to {head} has {fault}, and so cannot be undirected"
            raise nx.NetworkXError(message + hint * (column is network.lower))
    for name, sign, fault in ("node_costs", -1, "negative cost"), ("node_lower", 1, "lower bound"):
        gaining = [v for v, number in network.at_nodes.get(name, {}).items() if sign * number > 0]
        if (
            gaining
            and (met := np.isin(gaining, [network.tails[edges], network.heads[edges]])).any()
        ):
            node = show(network.nodes[gaining[met.argmax()]])
            raise nx.NetworkXError(f"{node} has a {fault}, so its edges cannot be undirected")
