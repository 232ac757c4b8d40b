"""Numbers far apart are solved in machine integers, to the optimum that Python's would give."""

import math
from fractions import Fraction
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from cost_networks import ENGINES, assert_optimal, cost_graphs, greatest_shortfall, is_unbounded
from hypothesis import given
from hypothesis import strategies as st
from networks import NUMBERS
from shapes import workloads

import verify
from nx_maxflow_extra import FlowNetwork
from nx_maxflow_extra.kernels import widths
from nx_maxflow_extra.nx_api.min_cost import cost_and_flows
from nx_maxflow_extra.solvers.min_cost import bit_scaling, tuning

FAR_APART = st.builds(math.ldexp, st.integers(0, 999), st.sampled_from([-300, -70, -9, 0, 40, 700]))
LONG = st.builds(int.__lshift__, st.integers(0, 999), st.sampled_from([0, 5, 30, 70, 76]))


@given(cost_graphs(costs=FAR_APART) | cost_graphs(costs=LONG), st.integers(8, 70))
def test_phases_of_any_width_give_an_optimum_and_its_proof(G, bits):
    with (
        mock.patch.object(tuning, "FEW_ARCS", 1),
        mock.patch.object(bit_scaling, "available_bits", return_value=bits),
        verify.checking(),
    ):
        if greatest_shortfall(G) or is_unbounded(G):
            error = nx.NetworkXUnfeasible if greatest_shortfall(G) else nx.NetworkXUnbounded
            with pytest.raises(error):
                cost_and_flows(G, lower="lower")
        else:
            assert_optimal(G, cost_and_flows(G, lower="lower")[1])


def spoiled(kind, costs, rng):
    some = rng.random(len(costs)) < 0.03
    return {
        "tiny": np.where(some, 1e-40 * rng.random(len(costs)), costs / 10),
        "huge": np.where(some, 1e300, costs * np.pi),
        "mostly huge": np.where(rng.random(len(costs)) < 0.8, 1e40, costs * np.pi),
        "spread": np.exp(-150 * rng.random(len(costs))),
    }[kind]


@pytest.mark.parametrize("kind", ["tiny", "huge", "mostly huge", "spread"])
@pytest.mark.parametrize("name", ["transshipment", "assignment", "clustering"])
def test_floats_far_apart_are_solved_in_phases(name, kind):
    problem = workloads.min_cost(name, 1300)
    costs = spoiled(kind, problem.costs, np.random.default_rng(0))
    network = FlowNetwork.from_arrays(problem.tails, problem.heads, problem.capacities, costs=costs)
    with verify.checking(every=10**6) as report:
        plan = network.min_cost_flow(problem.demands)
    assert report.solves["combined_costs"] == 1
    assert 1 <= plan.stats["stages"] <= 6
    again = network.min_cost_flow(problem.demands, start=plan)
    at_once = network.min_cost_flow(problem.demands, "block")
    assert "stages" not in at_once.stats
    totals = {
        sum(map(Fraction.__mul__, map(Fraction, costs), each.flows.tolist()))
        for each in (plan, again, at_once)
    }
    assert len(totals) == 1
    assert plan.cost == float(totals.pop())


def test_a_wrong_sum_of_phases_is_named(monkeypatch):
    monkeypatch.setattr(bit_scaling, "_left_by", lambda *arguments: None)
    problem = workloads.min_cost("transshipment", 1300)
    costs = spoiled("spread", problem.costs, np.random.default_rng(0))
    network = FlowNetwork.from_arrays(problem.tails, problem.heads, problem.capacities, costs=costs)
    with (
        pytest.raises(verify.InvariantViolation, match="answer_is_cheapest"),
        verify.checking(every=10**6),
    ):
        network.min_cost_flow(problem.demands)


@pytest.mark.parametrize("way", [{}, *({"method": name} for name in ENGINES)])
@given(cost_graphs(amounts=NUMBERS["small"]), st.data())
def test_huge_capacities_are_infinite_only_where_that_changes_nothing(way, G, data):
    for *_, attributes in G.edges(data=True):
        if "capacity" not in attributes or data.draw(st.booleans()):
            attributes["capacity"] = data.draw(st.sampled_from([10**40, 10**300]))
    if short := greatest_shortfall(G):
        with pytest.raises(nx.NetworkXUnfeasible) as caught:
            cost_and_flows(G, lower="lower", **way)
        assert caught.value.shortfall == short
    else:
        with verify.checking():
            assert_optimal(G, cost_and_flows(G, lower="lower", **way)[1])


def test_a_capacity_written_for_infinity_stays_out_of_the_kernel():
    network = FlowNetwork.from_arrays([0, 0], [1, 1], [3, 1e300], costs=[1, 2])
    with mock.patch.object(widths, "choose", wraps=widths.choose) as choose:
        assert network.min_cost_flow([-5, 5]).flows.tolist() == [3, 2]
    assert max(call.args[0] for call in choose.call_args_list) < 100
