"""Replacements for networkx's four minimum-cost flow functions."""

from collections.abc import Hashable
from typing import cast

import networkx as nx

from ..engines.algorithms import SIMPLEX
from ..model.convert import Attribute, Graph, missing_attribute_hint
from ..model.hints import Answer, MinCostMethod, PivotRule, Real
from ..model.nodes import check_terminals
from ..model.public import public
from ..model.results import cost_number
from ..model.solution import Solution
from ..plugins.answers import proved
from ..solvers.settings import Settings, cost_settings
from ..solvers.solve import solve
from .cost_graphs import FlowDict, GraphProblem, read_problem


@public
@proved("network_simplex")
def network_simplex(
    G: Graph,
    demand: Hashable = "demand",
    capacity: Attribute = "capacity",
    weight: Attribute = "weight",
    *,
    lower: Attribute | None = None,
    pivot_rule: PivotRule = "block",
    tolerance: Real = 0,
) -> tuple[Answer, FlowDict]:
    """Find a flow of least cost that meets every demand, by the network simplex.

    Parameters
    ----------
    G : DiGraph or MultiDiGraph
        It is not changed.
    demand : hashable
        The node attribute for inflow less outflow: negative at a supplier. Missing is 0.
    capacity : hashable or callable
        An edge attribute, or a function of ``(u, v, data)``. Missing or ``inf`` is
        infinite, and None hides the edge.
    weight : hashable or callable
        Likewise for the cost of a unit of flow, which may be negative. Missing is 0.
    lower : hashable or callable, optional
        Likewise for the least flow on an edge, which may be negative. Missing is 0.
    pivot_rule : {"block", "best", "first"}
        Which eligible edge enters the tree: the best of the next block that has one, the
        best of all, or the next one found. All give the same cost.
    tolerance : number
        The share of the total by which supply and demand may miss each other. The greater
        of the two is then scaled down, each node's in proportion.

    Returns
    -------
    cost : number
        The least cost: exact, or for floats rounded once.
    flows : dict
        ``flows[u][v]``, or ``flows[u][v][key]`` in a multigraph, for every edge.

    Raises
    ------
    NetworkXUnfeasible
        If no flow meets the demands. Its `nodes` are a set whose demand cannot be met, and
        its `shortfall` says by how much.
    NetworkXUnbounded
        If a cycle of infinite capacity has negative cost. Its `cycle` and `edges` give it.
    NetworkXError
        If the graph is empty, a value is NaN or not a number, or one other than a capacity
        is infinite.
    NetworkXNotImplemented
        If the graph is undirected.

    Notes
    -----
    Numbers may be int, float, Fraction, Decimal or NumPy scalars, and are solved exactly.
    A problem that is infeasible as given is still accepted if it becomes feasible when each
    float demand and bound moves by ``max(4, k) * 2**-53`` of itself, where k counts the
    nonzero float demands. Other kinds of number move only by `tolerance`.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_maxflow_extra import network_simplex
    >>> G = nx.DiGraph()
    >>> G.add_nodes_from([("mill", {"demand": -5}), ("shop", {"demand": 5})])
    >>> G.add_edge("mill", "shop", capacity=3, weight=1)
    >>> nx.add_path(G, ["mill", "depot", "shop"], weight=2)
    >>> network_simplex(G)
    (11, {'mill': {'shop': 3, 'depot': 2}, 'shop': {}, 'depot': {'shop': 2}})
    """
    settings = cost_settings(SIMPLEX, pivot_rule, tolerance)
    stated, solution = _solve(G, demand, capacity, weight, lower, settings)
    return cost_number(stated.instance, solution.value), stated.flow_dict(solution.flows())


@public
@proved("min_cost_flow")
def min_cost_flow(
    G: Graph,
    demand: Hashable = "demand",
    capacity: Attribute = "capacity",
    weight: Attribute = "weight",
    *,
    lower: Attribute | None = None,
    method: MinCostMethod = "auto",
    pivot_rule: PivotRule | None = None,
    tolerance: Real = 0,
) -> FlowDict:
    """Return a flow of least cost, found by whichever engine suits the network.

    The flows, the errors and the other parameters are as for `network_simplex`.

    Parameters
    ----------
    method : {"auto", "network_simplex", "cost_scaling", "shortest_paths"}
        The engine. All give the same cost. A `pivot_rule` asks for the simplex.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_maxflow_extra import min_cost_flow
    >>> G = nx.MultiDiGraph()
    >>> G.add_nodes_from([("a", {"demand": -5}), ("b", {"demand": 5})])
    >>> G.add_edges_from([("a", "b", "rail", {"weight": 1}), ("a", "b", "road", {"weight": 3})])
    ['rail', 'road']
    >>> G.edges["a", "b", "road"]["promised"] = 2
    >>> min_cost_flow(G, lower="promised")["a"]["b"]
    {'rail': 3, 'road': 2}
    """
    settings = cost_settings(method, pivot_rule, tolerance)
    stated, solution = _solve(G, demand, capacity, weight, lower, settings)
    return stated.flow_dict(solution.flows())


@public
@proved("min_cost_flow_cost")
def min_cost_flow_cost(
    G: Graph,
    demand: Hashable = "demand",
    capacity: Attribute = "capacity",
    weight: Attribute = "weight",
    *,
    lower: Attribute | None = None,
    method: MinCostMethod = "auto",
    pivot_rule: PivotRule | None = None,
    tolerance: Real = 0,
) -> Answer:
    """Return the cost of `min_cost_flow`, which has the same parameters and errors.

    Examples
    --------
    >>> import networkx as nx
    >>> from fractions import Fraction
    >>> from nx_maxflow_extra import min_cost_flow_cost
    >>> G = nx.DiGraph([("a", "b", {"weight": Fraction(1, 3)})])
    >>> G.add_nodes_from([("a", {"demand": -2}), ("b", {"demand": 2})])
    >>> min_cost_flow_cost(G)
    Fraction(2, 3)
    """
    settings = cost_settings(method, pivot_rule, tolerance)
    stated, solution = _solve(G, demand, capacity, weight, lower, settings)
    return cost_number(stated.instance, solution.value)


def cost_and_flows(
    G: Graph,
    demand: Hashable = "demand",
    capacity: Attribute = "capacity",
    weight: Attribute = "weight",
    *,
    lower: Attribute | None = None,
    method: MinCostMethod = "auto",
    pivot_rule: PivotRule | None = None,
    tolerance: Real = 0,
) -> tuple[Answer, FlowDict]:
    """Return the cost and the flows of `min_cost_flow`, for the back end to give networkx."""
    settings = cost_settings(method, pivot_rule, tolerance)
    stated, solution = _solve(G, demand, capacity, weight, lower, settings)
    return cost_number(stated.instance, solution.value), stated.flow_dict(solution.flows())


@public
@proved("max_flow_min_cost")
def max_flow_min_cost(
    G: Graph,
    s: Hashable,
    t: Hashable,
    capacity: Attribute = "capacity",
    weight: Attribute = "weight",
    *,
    lower: Attribute | None = None,
    method: MinCostMethod = "auto",
    pivot_rule: PivotRule | None = None,
) -> FlowDict:
    """Return the cheapest of the maximum flows from `s` to `t`.

    The other parameters, the flows and the errors are as for `min_cost_flow`. Demand
    attributes are ignored. An undirected edge stands for one edge each way, and cannot
    have a lower bound. A path of infinite capacity raises `NetworkXUnbounded`.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_maxflow_extra import max_flow_min_cost
    >>> G = nx.DiGraph()
    >>> G.add_edge("s", "a", capacity=4)
    >>> G.add_edge("a", "t", capacity=9, weight=5)
    >>> nx.add_path(G, ["a", "b", "t"], capacity=3, weight=1)
    >>> max_flow_min_cost(G, "s", "t")["a"]
    {'t': 1, 'b': 3}
    """
    settings = cost_settings(method, pivot_rule, 0)
    check_terminals(G, s, t)
    if not G.is_directed():
        if lower is not None:
            raise nx.NetworkXNotImplemented("lower bounds are not implemented for undirected type")
        G = G.to_directed(as_view=True)
    stated = read_problem(G, None, capacity, weight, lower, with_demands=False)
    index, instance = stated.edges.index, stated.instance
    instance.arcs.hint = missing_attribute_hint(stated.edges, capacity)
    return stated.flow_dict(solve(instance.between([index[s]], [index[t]]), settings).flows())


def _solve(
    G: Graph,
    demand: Hashable,
    capacity: Attribute,
    weight: Attribute,
    lower: Attribute | None,
    settings: Settings,
) -> tuple[GraphProblem, Solution]:
    if callable(demand) and not nx.get_node_attributes(G, cast(str, demand)):
        raise nx.NetworkXError("demand must name an attribute of the nodes, and not be a function")
    if not G.is_directed():
        raise nx.NetworkXNotImplemented("not implemented for undirected type")
    if len(G) == 0:
        raise nx.NetworkXError("graph has no nodes")
    stated = read_problem(G, demand, capacity, weight, lower)
    return stated, solve(stated.instance, settings)
