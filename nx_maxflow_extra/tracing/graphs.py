"""Reads a graph for its pictures, as the function that solved it did."""

import math
from collections.abc import Hashable, Mapping
from fractions import Fraction
from typing import Any

import networkx as nx
import numpy as np

from ..model.column import Column
from ..model.convert import Graph, read_capacities, read_edges
from ..model.exact import Array, show
from ..model.integers import narrowed
from ..model.results import flow_dict
from ..nx_api.cost_graphs import read_problem
from ..reductions import two_way
from .assemble import Reading
from .network import Stated


def for_max_flow(G: Graph, options: dict[str, Any], pos: Any) -> Reading:
    capacity = options.get("capacity", "capacity")
    network = read_capacities(read_edges(G), capacity, directed=G.is_directed())[0]
    directed = network if (reduced := two_way.reduce(network)) is None else reduced[0]

    def as_dict(flows: list[int]) -> dict[Any, dict[Any, Any]]:
        both_ways = flows + [-flow for flow in flows] * network.arcs.undirected
        return flow_dict(G, directed, _integers([max(flow, 0) for flow in both_ways]))

    ends, kinds = (network.tails.tolist(), network.heads.tolist()), (network.scale.kind, int)
    stated = Stated(*ends, G.is_directed(), _numbers(network.capacity), kinds=kinds)
    return stated, as_dict, _points(pos, list(network.nodes))


def for_min_cost(G: Graph, options: dict[str, Any], pos: Any, with_demands: bool) -> Reading:
    demand, capacity, weight = (
        options.get(name, name) for name in ("demand", "capacity", "weight")
    )
    G = G if G.is_directed() else G.to_directed(as_view=True)
    problem = read_problem(
        G, demand, capacity, weight, options.get("lower"), with_demands=with_demands
    )
    instance = problem.instance
    stated = Stated(
        *(instance.tails.tolist(), instance.heads.tolist(), True, _numbers(instance.capacity)),
        lower=None if instance.lower is None else _numbers(instance.lower),
        costs=_numbers(instance.costs),
        keys=problem.edges.keys,
        kinds=(instance.scale.kind, instance.costs.scale.kind),
    )
    return (
        stated,
        lambda flows: problem.flow_dict(_integers(flows)),
        _points(pos, problem.edges.nodes),
    )


def _integers(flows: list[int]) -> Array:
    return narrowed(np.array(flows, object))


def _numbers(column: Column) -> list[Any]:
    """List a column's numbers exactly."""
    numbers = [Fraction(k, column.scale.denominator) for k in column.whole.tolist()]
    infinite = [0] * len(numbers) if column.infinite is None else column.infinite.tolist()
    return [math.inf if sign else number for number, sign in zip(numbers, infinite, strict=True)]


def _points(pos: Any, nodes: list[Hashable]) -> Array | None:
    if pos is None:
        return None
    if not isinstance(pos, Mapping):
        raise nx.NetworkXError(f"pos must be a dict from nodes to points, not {show(pos)}")
    points = []
    for node in nodes:
        if node not in pos:
            raise nx.NetworkXError(f"pos has no point for the node {show(node)}")
        try:
            x, y = map(float, pos[node])
        except TypeError, ValueError, OverflowError:
            x = y = math.nan
        if not (math.isfinite(x) and math.isfinite(y)):
            message = f"pos[{show(node)}] must be two finite numbers, not {show(pos[node])}"
            raise nx.NetworkXError(message)
        points.append((x, y))
    return np.array(points)
