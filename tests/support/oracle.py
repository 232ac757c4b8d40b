"""A slow maximum flow in Fractions, and certificates, sharing nothing with the package."""

import math
from collections import defaultdict
from fractions import Fraction

import networkx as nx
from networks import exact


def pair_capacities(G):
    """Return {(u, v): total capacity}, in Fractions or infinity."""
    capacities = defaultdict(Fraction)
    for u, v, capacity in G.edges(data="capacity", default=math.inf):
        for pair in [(u, v)] if G.is_directed() else [(u, v), (v, u)]:
            if u != v:
                infinite = math.inf in (capacities[pair], exact(capacity))
                capacities[pair] = math.inf if infinite else capacities[pair] + exact(capacity)
    return dict(capacities)


def max_flow_value(G, s, t):
    """Augment along shortest paths; return a Fraction, or infinity."""
    spare = defaultdict(lambda: defaultdict(Fraction))
    for (u, v), capacity in pair_capacities(G).items():
        spare[u][v] = capacity
    value = Fraction(0)
    while True:
        paths = {s: []}
        for u in (queue := [s]):
            for v, capacity in spare[u].items():
                if capacity > 0 and v not in paths:
                    paths[v] = [*paths[u], (u, v)]
                    queue.append(v)
        if t not in paths:
            return value
        push = min(spare[u][v] for u, v in paths[t])
        if push == math.inf:
            return push
        value += push
        for u, v in paths[t]:
            for a, b, change in (u, v, -push), (v, u, push):
                if spare[a][b] != math.inf:
                    spare[a][b] += change


def cut_capacity(G, source_side):
    crossing = pair_capacities(G).items()
    return sum(c for (u, v), c in crossing if u in source_side and v not in source_side)


def assert_is_flow(G, s, t, R, value):
    """Assert that R holds a feasible, cycle-free flow of `value`, up to float rounding."""
    capacities = pair_capacities(G)
    net = defaultdict(Fraction)
    slack = defaultdict(Fraction)
    for u, v, flow in R.edges(data="flow"):
        assert exact(flow) == -exact(R[v][u]["flow"])
        assert flow <= R[u][v]["capacity"]
        assert exact(flow) <= min(capacities.get((u, v), 0), value)
        net[u] += exact(flow)
        if isinstance(flow, float):
            slack[u] += 2 * Fraction(math.ulp(flow))
    for node in G:
        assert abs(net[node] - {s: value, t: -value}.get(node, 0)) <= slack[node]
    used = nx.DiGraph((u, v) for u, v, flow in R.edges(data="flow") if flow > 0)
    assert nx.is_directed_acyclic_graph(used)
