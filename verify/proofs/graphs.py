"""Reads the problem that a networkx graph states, and the flows that a dict of dicts claims."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

from nx_maxflow_extra.model.exact import show

from .statement import Statement, fail
from .units import exactly, is_finite, plain


def is_nan(number: Any) -> bool:
    return type(number) is not int and not is_finite(number) and plain(number) != plain(number)


def attribute_of(edges: list[Any], attribute: Any, default: Any) -> list[Any]:
    if callable(attribute):
        return [attribute(edge[0], edge[1], edge[-1]) for edge in edges]
    return [edge[-1].get(attribute, default) for edge in edges]


def _statement(G: Any, edges: list[Any], capacities: list[Any]) -> tuple[Statement, list[Any]]:
    """Also return the edges that a capacity of None does not hide."""
    edges = [edge for edge, high in zip(edges, capacities, strict=True) if high is not None]
    position = {node: vertex for vertex, node in enumerate(G)}
    tails, heads = ([position[edge[end]] for edge in edges] for end in (0, 1))
    capacities = [high for high in capacities if high is not None]
    names = [edge[:-1] for edge in edges]
    return Statement(list(G), tails, heads, capacities, G.is_directed(), names=names), edges


def edges_of(G: Any) -> list[Any]:
    return [*iter(G.edges(keys=True, data=True) if G.is_multigraph() else G.edges(data=True))]


def capacities_of(G: Any, capacity: Any, default: Any = math.inf) -> Statement:
    """Read the edges that are not loops. As in networkx, one of capacity NaN carries nothing."""
    edges = [edge for edge in edges_of(G) if edge[0] is not edge[1] and edge[0] != edge[1]]
    capacities = [0 if is_nan(high) else high for high in attribute_of(edges, capacity, default)]
    return _statement(G, edges, capacities)[0]


def costs_of(G: Any, capacity: Any, weight: Any, lower: Any) -> Statement:
    """Read a directed graph. An edge that can carry nothing needs no weight."""
    edges = edges_of(G)
    stated, edges = _statement(G, edges, attribute_of(edges, capacity, math.inf))
    costs = [cost if is_finite(cost) else 0 for cost in attribute_of(edges, weight, 0)]
    return replace(
        stated, costs=costs, lower=None if lower is None else attribute_of(edges, lower, 0)
    )


def demands_of(G: Any, demand: Hashable) -> list[Any]:
    return [data.get(demand, 0) for _, data in G.nodes(data=True)]


def between(stated: Statement, s: Hashable, t: Hashable) -> Statement:
    return replace(stated, sources=[stated.nodes.index(s)], sinks=[stated.nodes.index(t)])


def one_way(stated: Statement) -> Statement:
    """Give an undirected edge an arc each way, as a dict of flows does."""
    if stated.directed:
        return stated
    names = stated.names or []
    return replace(
        stated,
        tails=stated.tails + stated.heads,
        heads=stated.heads + stated.tails,
        capacities=stated.capacities * 2,
        names=names + [(v, u, *key) for u, v, *key in names],
        directed=True,
    )


def flatten(G: Any, flows: Any, by_key: bool) -> dict[tuple[Any, ...], Any]:
    """Return the flows by edge, having proved that the dicts have the graph's edges as keys."""
    if not isinstance(flows, Mapping) or flows.keys() != set(G):
        fail("capacity_constraint", "the flows do not have one row for each node")
    flat = {}
    for u, neighbours in G.adjacency():
        if flows[u].keys() != neighbours.keys():
            fail("capacity_constraint", "a row does not have one flow for each edge", [u])
        for v, entry in flows[u].items():
            if not by_key:
                flat[u, v] = entry
            elif isinstance(entry, Mapping) and entry.keys() == neighbours[v].keys():
                flat.update({(u, v, key): flow for key, flow in entry.items()})
            else:
                fail("capacity_constraint", "there is not one flow for each key", edges=[(u, v)])
    return flat


def flows_on(stated: Statement, flat: dict[tuple[Any, ...], Any], by_key: bool) -> list[Any]:
    """List the flows by position. Unless `by_key`, parallel edges share out a total in order."""
    names, left = stated.names or [], dict(flat)
    if by_key or not names or len(names[0]) == 2:
        flows = [left.pop(name, 0) for name in names]
    else:
        last = {name[:2]: edge for edge, name in enumerate(names)}
        flows = []
        for edge, (name, high) in enumerate(zip(names, stated.capacities, strict=True)):
            flows.append(total := left.pop(name[:2], 0))
            if edge != last[name[:2]] and is_finite(total) and plain(high) != math.inf:
                flows[-1] = min(exactly(total), exactly(high) if plain(high) > 0 else 0)
                left[name[:2]] = exactly(total) - flows[-1]
    for name, flow in left.items():
        if flow != 0:
            reason = f"an edge that is not in the network carries {show(flow)}"
            fail("capacity_constraint", reason, edges=[name])
    return flows
