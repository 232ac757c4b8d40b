import math
from fractions import Fraction

import networkx as nx
import pytest
from cost_networks import cost_graphs, flow_on, is_unbounded, least_cost, priced, rows
from hypothesis import given
from networks import NUMBERS, exact

from nx_maxflow_extra import min_cost_flow
from verify import InvariantViolation, check_min_cost_flow


def solvable(*numbers):
    return cost_graphs(*numbers, feasible=True).filter(lambda G: not is_unbounded(G))


def two_routes():
    return priced([("s", "t", 3, 1), ("s", "a", 5, 2, 1), ("a", "t", 5, 2)], {"s": -4, "t": 4})


@given(solvable(NUMBERS["fraction"], NUMBERS["mixture"]))
def test_an_optimum_gets_its_cost_and_potentials(G):
    flows = min_cost_flow(G, lower="lower")
    cost, potentials = check_min_cost_flow(G, flows, lower="lower")
    assert cost == least_cost(G)
    for edge, lower, capacity, weight in rows(G):
        reduced = weight - potentials[edge[0]] + potentials[edge[1]]
        assert reduced == 0 or flow_on(flows, edge) == (lower if reduced > 0 else capacity)


@given(solvable(NUMBERS["mixture"], NUMBERS["mixture"]))
def test_rounded_flows_are_accepted(G):
    flows = min_cost_flow(G, lower="lower")
    cost = sum(weight * exact(flow_on(flows, edge)) for edge, _, _, weight in rows(G))
    assert check_min_cost_flow(G, flows, lower="lower").cost == cost


@given(solvable())
def test_a_dearer_flow_is_shown_a_cycle_that_improves_it(G):
    flows = min_cost_flow(G, lower="lower", weight=lambda u, v, data: (3 * u + v) % 4)
    cost = sum(weight * flow_on(flows, edge) for edge, _, _, weight in rows(G))
    if cost == least_cost(G):
        assert check_min_cost_flow(G, flows, lower="lower").cost == cost
        return
    with pytest.raises(InvariantViolation, match="no_cheaper_cycle") as caught:
        check_min_cost_flow(G, flows, lower="lower")
    nodes, saving = caught.value.nodes, 0
    table = {row[0]: row[1:] for row in rows(G)}
    for u, v, edge in zip(nodes, nodes[1:] + nodes[:1], caught.value.edges, strict=True):
        lower, capacity, weight = table[edge]
        assert {u, v} == set(edge[:2])
        step = 1 if (weight < 0 if u == v else edge[0] == u) else -1
        assert lower <= flow_on(flows, edge) + step <= capacity
        saving -= step * weight
    assert saving > 0
    assert f"saves {saving} for each unit" in caught.value.reason


@pytest.mark.parametrize(
    ("flows", "invariant", "message"),
    [
        ({"s": {"t": 4, "a": 1}}, "capacity_constraint", "capacity 3 carries 4"),
        ({"s": {"t": 3}}, "capacity_constraint", "lower bound 1 carries 0"),
        ({"s": {"t": math.nan}}, "capacity_constraint", "not a finite number"),
        ({"t": {"s": 1}}, "capacity_constraint", "not in the network"),
        ({"s": {"t": 3, "a": 1}}, "flow_conservation", "demand of 4 gets 3"),
        ({"s": {"t": 3, "a": 1}, "a": {"t": 1 + 1e-9}}, "flow_conservation", "demand of 4"),
        ({"s": {"t": 3, "a": 1}, "a": {"t": 1 + Fraction(1, 10**30)}}, "flow_conservation", "4"),
        ({"s": {"t": 2.5, "a": 1.5}, "a": {"t": 1.5}}, "no_cheaper_cycle", "sending 0.5 round"),
    ],
)
def test_a_wrong_flow_is_refused(flows, invariant, message):
    with pytest.raises(InvariantViolation, match=message) as caught:
        check_min_cost_flow(two_routes(), flows, lower="lower")
    assert caught.value.invariant == invariant


def test_an_unbounded_problem_has_no_optimum():
    with pytest.raises(InvariantViolation, match="sending any amount"):
        check_min_cost_flow(priced([(0, 1, math.inf, 1), (1, 0, math.inf, -2)]), {})


def test_networkx_answers_are_proved():
    G = two_routes()
    for solve in nx.network_simplex, nx.capacity_scaling:
        cost, flows = solve(G)
        assert check_min_cost_flow(G, flows).cost == cost == 7


def test_a_long_path_is_not_quadratic():
    size = 20_000
    G = priced([(v, v + 1, 2, 1) for v in range(size)], {0: -1, size: 1})
    assert check_min_cost_flow(G, {v: {v + 1: 1} for v in range(size)}).cost == size


@pytest.mark.parametrize(
    ("G", "flows", "message"),
    [
        (two_routes(), (7, {}), "dict of dicts"),
        (nx.MultiDiGraph(two_routes()), {"s": {"t": 3}}, "dicts by key"),
        (priced([(0, 1, "wide", 1)]), {}, r"capacity of edge \(0, 1\) is 'wide'"),
        (priced([(0, 1, 1, math.nan)]), {}, r"weight of edge \(0, 1\) is nan"),
        (priced([], {0: math.inf}), {}, "demand of node 0 is inf"),
        (nx.Graph(), {}, "undirected"),
    ],
)
def test_bad_arguments_are_explained(G, flows, message):
    with pytest.raises(nx.NetworkXException, match=message):
        check_min_cost_flow(G, flows)
