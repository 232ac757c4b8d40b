"""The cheapest maximum flow: the least cost of sending the value that a maximum flow has."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ..files.arcs import Arcs
from ..files.model import NetworkFile
from ..model.exact import Array, Number, negated
from ..model.nodes import Auxiliary
from ..network.min_cost import MinCostFlow
from ..network.reading import from_arcs


def close_forbidden(network: NetworkFile) -> None:
    """What costs inf carries nothing, and the maximum must know that."""
    assert network.costs is not None
    if (forbidden := np.asarray(network.costs == math.inf)).any():
        network.capacities = np.where(forbidden, 0, np.asarray(network.capacities))
        network.notes.append("an edge that costs inf has a capacity of 0")
    costs = network.at_nodes.get("node_costs", {})
    if closed := {vertex: 0 for vertex, cost in costs.items() if cost == math.inf}:
        network.at_nodes["node_capacities"] = network.at_nodes.get("node_capacities", {}) | closed


def cheapest_plan(arcs: Arcs, value: Number, method: Any, options: dict[str, Any]) -> MinCostFlow:
    """The plan's edges start with those of `arcs`."""
    network = arcs.network
    if len(network.sources) > 1 or len(network.sinks) > 1:
        network = _with_one_pair(network)
    demands = {network.sources[0]: negated(value), network.sinks[0]: value}
    built = from_arcs(replace(arcs, network=replace(network, demands=demands, aliases=None)))
    return built.min_cost_flow(method=method, **options)


def _with_one_pair(network: NetworkFile) -> NetworkFile:
    source, sink = len(network.nodes), len(network.nodes) + 1
    ends = [(source, v) for v in network.sources] + [(v, sink) for v in network.sinks]
    if network.lower is not None and network.lower.any():
        ends += [(v, u) for u, v in ends]  # Bounds may force flow into a source.

    def extended(column: Any, filler: Any) -> Array:
        return np.concatenate([np.asarray(column), np.array([filler] * len(ends), type(filler))])

    tails, heads = np.array(ends, np.int32).T
    return replace(
        network,
        nodes=[*network.nodes, Auxiliary("sources"), Auxiliary("sinks")],
        tails=np.concatenate([network.tails, tails]),
        heads=np.concatenate([network.heads, heads]),
        capacities=extended(np.asarray(network.capacities, object), math.inf),
        costs=extended(network.costs, 0),
        lower=None if network.lower is None else extended(network.lower, 0),
        sources=[source],
        sinks=[sink],
    )
