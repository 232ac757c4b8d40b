"""Proves the flows of least cost that are found in networkx's graphs.

Each function takes an answer, or the error raised in its place, and then the call's arguments.
"""

import math
from collections.abc import Hashable
from dataclasses import replace
from fractions import Fraction
from typing import Any

import networkx as nx
import numpy as np

from nx_maxflow_extra import FlowNetwork
from nx_maxflow_extra.model.exact import show

from ..invariants import show_number
from ..violation import InvariantViolation
from .cheapest import Cheapest, require_no_cheaper_cycle
from .graphs import between, capacities_of, costs_of, demands_of, flatten, flows_on, is_nan
from .maximum import Maximum
from .residual import Residual
from .statement import Statement, fail
from .units import exactly, is_rounding_of, listed, plain
from .witnesses import prove_error, prove_negative_cycle


def _stated(
    G: Any,
    demand: Hashable = "demand",
    capacity: Any = "capacity",
    weight: Any = "weight",
    *,
    lower: Any = None,
    tolerance: Any = 0,
    **_: Any,
) -> Statement:
    """As in networkx's simplex, a capacity of NaN is no limit."""
    stated = costs_of(G, capacity, weight, lower)
    capacities = [math.inf if is_nan(high) else high for high in stated.capacities]
    return replace(
        stated, capacities=capacities, demands=demands_of(G, demand), tolerance=tolerance
    )


def _listed(stated: Statement, G: Any, flows: Any) -> list[Any]:
    return flows_on(stated, flatten(G, flows, G.is_multigraph()), by_key=True)


def _prove(answer: Any, stated: Statement, G: Any, with_cost: bool) -> None:
    if isinstance(answer, Exception):
        prove_error(stated, answer)
    elif with_cost:
        Cheapest(stated, _listed(stated, G, answer[1])).require_cost(answer[0])
    else:
        Cheapest(stated, _listed(stated, G, answer))


def network_simplex(answer: Any, G: Any, *arguments: Any, **options: Any) -> None:
    _prove(answer, _stated(G, *arguments, **options), G, with_cost=True)


def min_cost_flow(answer: Any, G: Any, *arguments: Any, **options: Any) -> None:
    _prove(answer, _stated(G, *arguments, **options), G, with_cost=False)


def min_cost_flow_cost(answer: Any, G: Any, *arguments: Any, **options: Any) -> None:
    """A cost comes with no flows. So the package is asked for some, and those are proved."""
    stated = _stated(G, *arguments, **options)
    if isinstance(answer, Exception):
        return prove_error(stated, answer)
    columns = stated.tails, stated.heads, stated.capacities
    network = FlowNetwork.from_arrays(
        *columns, costs=stated.costs, lower=stated.lower, nodes=len(G)
    )
    settings = {name: options[name] for name in options.keys() & {"method", "pivot_rule"}}
    try:
        plan = network.min_cost_flow(stated.demands or [], tolerance=stated.tolerance, **settings)
    except (nx.NetworkXUnfeasible, nx.NetworkXUnbounded) as error:
        fail("stated_value", f"a cost is given, but a second solve finds none: {error}")
    return Cheapest(stated, listed(plan.flows)).require_cost(answer)


def capacity_scaling(
    answer: Any,
    G: Any,
    demand: Hashable = "demand",
    capacity: Any = "capacity",
    weight: Any = "weight",
    heap: Any = None,
) -> None:
    """As in networkx, a capacity that is not above 0 is no edge, and a cycle is reported first."""
    stated = replace(costs_of(G, capacity, weight, None), demands=demands_of(G, demand))
    stated.capacities = [0 if is_nan(x) or plain(x) < 0 else x for x in stated.capacities]
    if isinstance(answer, nx.NetworkXUnbounded):
        prove_negative_cycle(stated, answer, feasible=False)
    else:
        _prove(answer, stated, G, with_cost=True)


def max_flow_min_cost(
    answer: Any,
    G: Any,
    s: Hashable,
    t: Hashable,
    capacity: Any = "capacity",
    weight: Any = "weight",
    *,
    lower: Any = None,
    **_: Any,
) -> None:
    G = G if G.is_directed() else G.to_directed(as_view=True)
    stated = between(costs_of(G, capacity, weight, lower), s, t)
    if isinstance(answer, Exception):
        return prove_error(stated, answer)
    maximum = Maximum(stated, _listed(stated, G, answer))
    diagram = maximum.diagram
    residual = Residual(diagram.count, diagram.with_crumbs(maximum.arcs))
    return require_no_cheaper_cycle(diagram, residual, [0] * diagram.count)


def max_flow_beside_demands(
    answer: Any,
    G: Any,
    s: Hashable,
    t: Hashable,
    capacity: Any = "capacity",
    weight: Any = "weight",
    **options: Any,
) -> None:
    """Under priority the back end does as networkx: it meets other nodes' demands as well."""
    G = G if G.is_directed() else G.to_directed(as_view=True)
    has_nan = any(map(is_nan, costs_of(G, capacity, weight, None).capacities))
    try:
        if not has_nan:
            return max_flow_min_cost(answer, G, s, t, capacity, weight, **options)
    except InvariantViolation:
        others = (d for node, d in G.nodes(data="demand", default=0) if node not in (s, t))
        if options or not any(others):
            raise
    plainly = between(capacities_of(G, capacity), s, t)
    if isinstance(answer, nx.NetworkXUnbounded) and not hasattr(answer, "cycle"):
        return prove_error(plainly, answer)
    maximum = Maximum(plainly)
    value = Fraction(maximum.value, maximum.exact.amount.denominator)
    H = G.copy()
    H.add_nodes_from([(s, {"demand": -value}), (t, {"demand": value})])
    for *_, data in H.edges(data=True):
        if is_nan(data.get(capacity, 0)) and is_nan(data.get(weight, 0)):
            data[capacity] = 0
    return min_cost_flow(answer, H, "demand", capacity, weight)


def cost_of_flow(answer: Any, G: Any, flowDict: Any, weight: Any = "weight") -> None:
    G = G if G.is_directed() else G.to_directed(as_view=True)
    cost, has_floats = Fraction(0), False
    for u, v, *key, data in G.edges(data=True, **({"keys": True} if G.is_multigraph() else {})):
        flow = flowDict[u][v][key[0]] if key else flowDict[u][v]
        price = 0 if not flow else weight(u, v, data) if callable(weight) else data.get(weight, 0)
        cost += exactly(flow) * exactly(price)
        has_floats |= any(isinstance(plain(x), float | np.floating) for x in (flow, price))
    if not is_rounding_of(answer, cost, has_floats):
        fail("stated_value", f"the cost is given as {show(answer)}, but is {show_number(cost)}")
