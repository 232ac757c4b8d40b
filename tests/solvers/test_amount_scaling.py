"""Demands and capacities far apart are solved in machine integers, to the exact optimum."""

from fractions import Fraction
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from cost_networks import assert_optimal, cost_graphs, greatest_shortfall, is_unbounded
from hypothesis import given
from hypothesis import strategies as st

import verify
from nx_maxflow_extra import COMPILED, FlowNetwork
from nx_maxflow_extra.kernels import widths
from nx_maxflow_extra.nx_api.min_cost import cost_and_flows
from nx_maxflow_extra.solvers.min_cost import amounts, tuning

LONG = st.builds(int.__lshift__, st.integers(0, 999), st.sampled_from([0, 5, 30, 70, 76, 150]))


@given(cost_graphs(amounts=LONG), st.integers(24, 70))
def test_phases_of_any_width_give_an_optimum_or_the_same_refusal(G, bits):
    with (
        mock.patch.object(tuning, "FEW_ARCS", 1),
        mock.patch.object(amounts, "PHASE_BITS", bits),
        verify.checking(every=50),
    ):
        if short := greatest_shortfall(G):
            with pytest.raises(nx.NetworkXUnfeasible) as caught:
                cost_and_flows(G, lower="lower")
            assert caught.value.shortfall == short
        elif is_unbounded(G):
            with pytest.raises(nx.NetworkXUnbounded):
                cost_and_flows(G, lower="lower")
        else:
            assert_optimal(G, cost_and_flows(G, lower="lower")[1])


@pytest.mark.parametrize("seed", range(4))
def test_a_phase_that_its_rounding_makes_infeasible_does_not_refuse_the_problem(seed):
    """Every arc is full, so rounding its capacity down leaves a cut short by a few units."""
    rng = np.random.default_rng(seed)
    capacities = np.ldexp(rng.random(24), rng.integers(-150, 50, 24))
    tails, heads = rng.integers(0, 3, 24), rng.integers(3, 6, 24)
    exact = np.array([*map(Fraction, capacities)])
    demands = [exact[heads == node].sum() - exact[tails == node].sum() for node in range(6)]
    network = FlowNetwork.from_arrays(tails, heads, capacities, costs=rng.random(24), nodes=6)
    with mock.patch.object(tuning, "FEW_ARCS", 1), verify.checking():
        assert network.min_cost_flow(demands).flows.tolist() == capacities.tolist()


@pytest.mark.parametrize("capacity", [np.inf, 1.0, 0.1])
def test_masses_sixty_orders_apart_stay_in_machine_integers(capacity):
    places = np.linspace(0, 1, 40)
    sent, taken = (np.exp(-((places - at) ** 2) / wide) for at, wide in [(0.2, 0.005), (0.6, 0.02)])
    demands = np.append(-sent / sent.sum(), taken / taken.sum())
    tails, heads = np.divmod(np.arange(1600), 40)
    costs = (places[tails] - places[heads]) ** 2
    network = FlowNetwork.from_arrays(tails, 40 + heads, np.full(1600, capacity), costs=costs)
    with mock.patch.object(widths, "load", wraps=widths.load) as load:
        plan = network.min_cost_flow(demands)
    assert plan.stats["stages"] == 1
    assert not COMPILED or all(call.args[0] != "bigint" for call in load.call_args_list)
    assert plan.cost == network.min_cost_flow(demands, "block").cost
    with verify.checking(every=10**6) as report:
        assert network.min_cost_flow(demands, start=plan).cost == plan.cost
    assert report.solves["combined_costs"] == 1


def test_later_phases_stay_in_machine_integers_too():
    rng = np.random.default_rng(0)
    tails, heads = rng.integers(0, 200, (2, 1500))
    capacities = np.append(10 ** rng.uniform(-60, 0, 1499), np.inf)
    tails[-1], heads[-1] = 0, 1
    costs = np.append(rng.integers(-50, 50, 1499), 10**4)
    network = FlowNetwork.from_arrays(tails, heads, capacities, costs=costs)
    with mock.patch.object(widths, "load", wraps=widths.load) as load:
        plan = network.min_cost_flow({0: -1.0, 1: 1.0})
    assert plan.stats["stages"] > 1
    assert not COMPILED or all(call.args[0] != "bigint" for call in load.call_args_list)
    assert plan.cost == network.min_cost_flow({0: -1.0, 1: 1.0}, "block").cost


def test_a_capacity_too_small_for_a_float_in_the_phases_unit_is_still_filled():
    network = FlowNetwork.from_arrays([0, 0, 0], [1, 1, 1], [np.inf, 2.0**70, 1.0], costs=[2, 1, 0])
    with mock.patch.object(tuning, "FEW_ARCS", 1):
        plan = network.min_cost_flow([-(1 << 1500), 1 << 1500])
    assert plan.stats["stages"]
    assert plan.flows[1:].tolist() == [2**70, 1]
