import math
import random
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st
from networks import GRAPH_CLASSES, NUMBERS, network, random_graph

import verify
from nx_maxflow_extra import goldfarb_hao
from verify import check_max_flow
from verify.strategies import capacities, flow_networks, min_cost_networks

PATH = network([("s", "a", 3), ("a", "t", 2)])


def along_path(first, second):
    return {"s": {"a": first}, "a": {"t": second}}


def refusal(G, flows):
    with pytest.raises(verify.InvariantViolation) as raised:
        check_max_flow(G, "s", "t", flows)
    return raised.value


@pytest.mark.parametrize("numbers", [*NUMBERS.values(), capacities()], ids=[*NUMBERS, "public"])
@given(data=st.data())
def test_our_flows_are_proved_with_an_exactly_minimum_cut(numbers, data):
    problems = flow_networks(capacities=numbers, graph_classes=GRAPH_CLASSES, max_edges=12)
    G, s, t = data.draw(problems)
    R = goldfarb_hao(G, s, t)
    value, (near, far) = check_max_flow(G, s, t, nx.flow.build_flow_dict(G, R))
    assert (s in near, t in far, near | far, near & far) == (True, True, set(G), set())
    best = oracle.max_flow_value(G, s, t)
    assert value == (float(best) if isinstance(value, float) else best)
    assert oracle.cut_capacity(G, near) == best or isinstance(value, float)


@given(flow_networks(), st.data())
def test_flow_that_is_short_of_the_maximum_is_refused(problem, data):
    G, s, t = problem
    if best := nx.maximum_flow_value(G, s, t):
        R = goldfarb_hao(G, s, t, cutoff=data.draw(st.integers(0, best - 1)))
        with pytest.raises(verify.InvariantViolation, match="no_augmenting_path"):
            check_max_flow(G, s, t, nx.flow.build_flow_dict(G, R))


@pytest.mark.parametrize("solver", ["preflow_push", "edmonds_karp", "boykov_kolmogorov"])
@pytest.mark.parametrize("unit", [1e-200, 1, 1e200])
def test_rounding_of_networkx_is_allowed_at_any_scale(solver, unit):
    for seed in range(6):
        G, rng = random_graph(seed, 20, 90, directed=seed % 2), random.Random(seed)
        nx.set_edge_attributes(G, {edge: unit * rng.random() for edge in G.edges}, "capacity")
        value, flows = nx.maximum_flow(G, 0, 1, flow_func=getattr(nx.flow, solver))
        assert math.isclose(check_max_flow(G, 0, 1, flows).value, value, rel_tol=1e-13)


@pytest.mark.parametrize(
    ("flows", "invariant", "message", "edges"),
    [
        (along_path(3, 3), "capacity_constraint", "capacity 2 carries 3", [("a", "t")]),
        (along_path(-1, -1), "capacity_constraint", "negative", [("s", "a")]),
        ({"s": {"t": 1}}, "capacity_constraint", "not in the network", [("s", "t")]),
        ({"a": {"s": 1}}, "capacity_constraint", "not in the network", [("a", "s")]),
        (along_path(math.nan, 2), "capacity_constraint", "nan", [("s", "a")]),
        (along_path(2, math.inf), "capacity_constraint", "inf", [("a", "t")]),
        (along_path(2, "2"), "capacity_constraint", "'2'", [("a", "t")]),
        (along_path(3, 2), "flow_conservation", "1 more enters", []),
        (along_path(1, 1), "no_augmenting_path", "1 more can", [("s", "a"), ("a", "t")]),
        ({}, "no_augmenting_path", "2 more can", [("s", "a"), ("a", "t")]),
        (along_path(2 - Fraction(1, 10**30), 2), "flow_conservation", "more leaves", []),
        (along_path(2 + 1e-12, 2.0), "flow_conservation", "rounding accounts", []),
        (along_path(2 + 1e-12, 2 + 1e-12), "capacity_constraint", "carries", [("a", "t")]),
        (along_path(2 - 1e-12, 2 - 1e-12), "no_augmenting_path", "e-12", list(PATH.edges)),
    ],
)
def test_says_what_is_wrong(flows, invariant, message, edges):
    violation = refusal(PATH, flows)
    assert (violation.invariant, list(violation.edges)) == (invariant, edges)
    assert message in violation.reason
    assert edges or violation.nodes == ("a",)


def test_path_may_go_against_a_flow():
    G = network([(*edge, 1) for edge in ["sa", "ab", "bt", "sb", "at"]])
    violation = refusal(G, {"s": {"a": 1}, "a": {"b": 1}, "b": {"t": 1}})
    assert violation.nodes == tuple("sbat")


def test_large_numbers_do_not_excuse_errors_in_small_ones():
    G = network([("s", "t", 1e18), ("s", "a", 1e-9), ("a", "t", 1e-9)])
    assert refusal(G, {"s": {"t": 1e18}}).invariant == "no_augmenting_path"
    G = network([("s", "a", 1e18), ("a", "t", 1.0)])
    assert refusal(G, along_path(1.000001, 1.0)).invariant == "flow_conservation"


def test_narrow_floats_are_allowed_their_own_rounding():
    G = network([("s", "a", 0.1), ("a", "t", 0.3)])
    assert check_max_flow(G, "s", "t", along_path(np.float32(0.1), np.float32(0.1))).value == 0.1
    assert refusal(G, along_path(np.float32(0.1001), np.float32(0.1001)))


@pytest.mark.parametrize("number", [7, 2**200, 0.1, Fraction(1, 3), Decimal("1." + "1" * 60)])
def test_value_is_of_the_problems_kind(number):
    G = network([("s", "a", number), ("a", "t")])
    value = check_max_flow(G, "s", "t", along_path(number, number)).value
    assert (value, type(value)) == (number, type(number))


def test_parallel_edges_take_a_total_or_a_flow_for_each_key():
    G = network([("s", "t", 1), ("s", "t", 2)], nx.MultiDiGraph)
    for flow in 3, {0: 1, 1: 2}:
        assert check_max_flow(G, "s", "t", {"s": {"t": flow}}) == (3, ({"s"}, {"t"}))
    assert refusal(G, {"s": {"t": {0: 2, 1: 1}}}).edges == (("s", "t", 0),)


def test_capacity_follows_the_contract_of_a_flow_function():
    G = network([("s", "t", 5), ("s", "a", None), ("a", "t"), ("s", "b", -1), ("b", "t")])
    assert check_max_flow(G, "s", "t", {"s": {"t": 5}}).value == 5
    assert check_max_flow(G, "s", "t", {"s": {"t": 1}}, lambda u, v, _: u + v == "st").value == 1
    assert "any amount" in refusal(network(["st"]), {"s": {"t": 9}}).reason


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((PATH, "s", "x", {}), "'x' not in graph"),
        ((PATH, "s", "s", {}), "same node"),
        ((PATH, "s", "t", (2, {})), "dict of dicts"),
        ((PATH, "s", "t", {("s", "a"): 2}), "dict of dicts"),
        ((network([("s", "t", math.nan)]), "s", "t", {}), r"edge \('s', 't'\) is nan"),
        ((network([("s", "t", Decimal("1e999999999"))]), "s", "t", {}), "not a usable number"),
    ],
)
def test_bad_problem_is_not_blamed_on_the_flow(arguments, message):
    with pytest.raises(nx.NetworkXError, match=message):
        check_max_flow(*arguments)


@given(st.booleans().flatmap(lambda multigraph: min_cost_networks(multigraph=multigraph)))
def test_min_cost_networks_have_an_optimum(G):
    cost, _ = nx.network_simplex(G)
    assert isinstance(cost, int)
