"""States a problem for networkx's own solvers, which take no parallel edges or lower bounds."""

import math
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import networkx as nx

from ..files.model import NetworkFile
from ..model.exact import Array, Number, Scale
from ..model.scaling import scale_numbers

MAX_FLOW = (
    "preflow_push",
    "shortest_augmenting_path",
    "boykov_kolmogorov",
    "dinitz",
    "edmonds_karp",
)
MIN_COST = ("network_simplex", "capacity_scaling")


def prepare(network: NetworkFile, name: str) -> Callable[[], Number]:
    """Build the graph, and return the call to time. Decimals become integers, to stay exact."""
    if network.demands is None:
        return _max_flow(network, getattr(nx.flow, name))
    return _min_cost(network, getattr(nx, name))


def _whole(values: list[Any]) -> tuple[list[Any], Scale]:
    scaled = scale_numbers(values, str)
    pairs = zip(values, scaled.integers.tolist(), strict=True)
    return [value if value == math.inf else int(whole) for value, whole in pairs], scaled.scale


def _max_flow(network: NetworkFile, flow_func: Any) -> Callable[[], Number]:
    capacities, scale = _whole(network.capacities.tolist())
    G: nx.Graph[int] = nx.DiGraph() if network.directed else nx.Graph()
    G.add_nodes_from(range(len(network.nodes)))
    for u, v, capacity in zip(
        network.tails.tolist(), network.heads.tolist(), capacities, strict=True
    ):
        earlier = G[u][v]["capacity"] if G.has_edge(u, v) else 0
        G.add_edge(
            u, v, capacity=math.inf if math.inf in (capacity, earlier) else capacity + earlier
        )
    s, t = network.sources[0], network.sinks[0]
    if len(network.sources) > 1 or len(network.sinks) > 1:
        s, t = -1, -2
        G.add_edges_from((s, source) for source in network.sources)
        G.add_edges_from((sink, t) for sink in network.sinks)
    return lambda: scale.nearest(flow_func(G, s, t, value_only=True).graph["flow_value"])


def _listed(column: Array | None, count: int) -> list[Any]:
    return [0] * count if column is None else column.tolist()


def _min_cost(network: NetworkFile, solver: Any) -> Callable[[], Number]:
    count, given = len(network.tails), network.demands or {}
    amounts, unit = _whole(
        [*network.capacities.tolist(), *_listed(network.lower, count), *given.values()]
    )
    costs, price = _whole(_listed(network.costs, count))
    demands = dict.fromkeys(range(len(network.nodes)), 0)
    demands.update(zip(given, amounts[2 * count :], strict=True))
    G: nx.MultiDiGraph[int] = nx.MultiDiGraph()
    fixed_cost = 0
    for edge, (u, v) in enumerate(zip(network.tails.tolist(), network.heads.tolist(), strict=True)):
        capacity, lower = amounts[edge], amounts[count + edge]
        if costs[edge] == math.inf:
            capacity, costs[edge] = 0, 0
        room = capacity if capacity == math.inf else capacity - lower
        G.add_edge(u, v, capacity=room, weight=costs[edge])
        demands[u] += lower
        demands[v] -= lower
        fixed_cost += lower * costs[edge]
    G.add_nodes_from((vertex, {"demand": demand}) for vertex, demand in demands.items())
    kind = int if unit.kind is price.kind is int else Decimal
    scale = Scale(kind, unit.denominator * price.denominator)
    return lambda: scale.nearest(solver(G)[0] + fixed_cost)
