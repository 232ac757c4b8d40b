"""Minimum cost: partial delivery, paths and warm starts, against trying every flow."""

import copy
import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import product
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from networks import exact
from questions import assert_paths_add_up
from shapes import workloads

import verify
from nx_maxflow_extra import FlowNetwork, Infeasible, Unbounded
from nx_maxflow_extra.engines.algorithms import answering
from nx_maxflow_extra.solvers.min_cost.forecasts import state_after

UNITS = st.sampled_from([1, 1, 0.25, Fraction(1, 3), 2**70, 2**140])
METHODS = st.sampled_from(["auto", "auto", *answering("min_cost")])


def whole_numbers(length, *choices):
    return st.lists(st.sampled_from(choices), min_size=length, max_size=length)


def inflows(count, tails, heads, flows):
    inflow = [0] * count
    for tail, head, flow in zip(tails, heads, flows, strict=True):
        inflow[tail] -= flow
        inflow[head] += flow
    return inflow


def best_plan(tails, heads, lower, capacities, costs, demands):
    """Return the most that whole flows deliver and its least cost, or None if there are none."""
    plans = []
    for flows in product(
        *(range(low, high + 1) for low, high in zip(lower, capacities, strict=True))
    ):
        inflow = inflows(len(demands), tails, heads, flows)
        if all(
            min(0, asked) <= got <= max(0, asked)
            for got, asked in zip(inflow, demands, strict=True)
        ):
            plans.append((-sum(max(0, got) for got in inflow), int(np.dot(flows, costs))))
    return (-min(plans)[0], min(plans)[1]) if plans else None


@settings(max_examples=2 * settings().max_examples)
@given(st.data())
def test_partial_plans_each_started_from_the_last(data):
    count, size, start = data.draw(st.integers(2, 4)), data.draw(st.integers(1, 5)), None
    tails, heads = (data.draw(whole_numbers(size, *range(count))) for _ in "th")
    network = FlowNetwork.from_arrays(tails, heads, [0] * size, nodes=count)
    for _ in range(3):
        lower = data.draw(st.just([0] * size) | whole_numbers(size, 0, 0, 1, -1))
        capacities = np.add(lower, data.draw(whole_numbers(size, 1, 2, 0))).tolist()
        costs = data.draw(whole_numbers(size, 1, 3, 0, -2))
        demands = data.draw(whole_numbers(count, -2, 2, 0, -1, 1))
        unit, price = data.draw(UNITS), data.draw(UNITS)
        network = network.replace(
            capacities=[unit * k for k in capacities],
            lower=[unit * k for k in lower],
            costs=[price * k for k in costs],
        )
        asked, options = [unit * k for k in demands], {"method": data.draw(METHODS), "start": start}
        best = best_plan(tails, heads, lower, capacities, costs, demands)
        if best is None:
            with pytest.raises(Infeasible, match="no flow meets the lower bounds") as caught:
                network.min_cost_flow(asked, partial=True, **options)
            assert caught.value.shortfall > 0
            continue
        with verify.checking():
            plan = network.min_cost_flow(asked, partial=True, **options)
        cost = best[1] * exact(unit) * exact(price)
        assert plan.cost == (float(cost) if isinstance(plan.cost, float) else cost)
        start = data.draw(st.sampled_from([plan, pickle.loads(pickle.dumps(plan))]))
        met = inflows(count, tails, heads, start.flows.tolist())
        assert start.unmet.tolist() == [want - got for want, got in zip(asked, met, strict=True)]
        assert sum(max(0, got) for got in met) == best[0] * unit
        paths = list(start.paths())
        assert_paths_add_up(paths, tails, heads, plan.flows)
        for path in paths:
            assert path.is_cycle or demands[path.nodes[0]] < 0 < demands[path.nodes[-1]]
        potentials = list(map(exact, plan.potentials.tolist()))
        for edge, flow in enumerate(plan.flows.tolist()):
            reduced = costs[edge] * exact(price) - potentials[tails[edge]] + potentials[heads[edge]]
            assert not reduced or flow == unit * (lower if reduced > 0 else capacities)[edge]
        whole = network.min_cost_flow(met, **options)
        assert (whole.cost, whole.unmet.any()) == (plan.cost, False)


def test_partial_delivery_with_infinite_edges_rounding_and_a_tolerance():
    network = FlowNetwork.from_arrays([0, 1], [2, 2], [math.inf] * 2, costs=[2, 1])
    assert network.min_cost_flow([-5, -5, 7], partial=True).unmet.tolist() == [-3, 0, 0]
    assert network.min_cost_flow([-0.1, -0.2, 0.3], partial=True).unmet.tolist() == [0, 0, 0]
    assert network.min_cost_flow([-50, -50, 101], tolerance=0.01).unmet.tolist() == [0, 0, 1]
    closed = network.replace(costs={0: math.inf})
    assert closed.min_cost_flow([-5, -5, 7], partial=True).unmet.tolist() == [-5, 0, 2]
    with pytest.raises(Infeasible, match=r"2 more must leave the set \{0\} than can enter it or"):
        network.replace(lower={0: 7}).min_cost_flow([-5, -5, 9], partial=True)
    with pytest.raises(Unbounded) as caught:
        FlowNetwork.from_arrays([0, 1], [1, 0], [math.inf] * 2, costs=[-1, 0]).min_cost_flow(
            [-1, 2], partial=True
        )
    assert sorted(caught.value.edges) == [0, 1]


def solved(name, edges=1500):
    problem = workloads.min_cost(name, edges)
    ends = problem.tails, problem.heads
    network = FlowNetwork.from_arrays(*ends, problem.capacities, costs=problem.costs)
    return problem, network, network.min_cost_flow(problem.demands)


def engines(plan):
    return {name for name in ("rerouting", *answering("min_cost")) if plan.stats.get(name)}


def rounds(plan):
    return plan.stats["pivots"] + plan.stats.get("searches", 0)


@pytest.mark.parametrize("name", ["transshipment", "deliveries", "assignment"])
def test_threads_mend_a_few_costs_from_one_start(name):
    problem, network, start = solved(name)
    before, used = copy.deepcopy(start), np.flatnonzero(start.flows).tolist()
    others = [network.replace(costs={edge: 3 * problem.costs[edge]}) for edge in used[:4]]
    with ThreadPoolExecutor(4) as pool:
        plans = list(pool.map(lambda net: net.min_cost_flow(problem.demands, start=start), others))
    for other, plan in zip(others, plans, strict=True):
        assert plan.cost == other.min_cost_flow(problem.demands).cost
        assert engines(plan) in ({"rerouting"}, {"network_simplex"})
        assert rounds(plan) < 60
        assert 4 * rounds(plan) < rounds(start)
        assert np.array_equal(plan.flows, other.min_cost_flow(problem.demands, start=before).flows)
    assert np.array_equal(start.flows, before.flows)
    other = network.replace(costs=problem.costs[::-1])
    cold = other.min_cost_flow(problem.demands)
    assert other.min_cost_flow(problem.demands, start=start).stats == cold.stats


@pytest.mark.parametrize("name", ["transshipment", "deliveries", "assignment"])
def test_many_changes_cost_a_start_at_most_twice_the_work_of_a_fresh_solve(name):
    problem, network, start = solved(name, 30_000)
    costs, size = problem.costs.copy(), (len(problem.demands), len(problem.costs))
    costs[np.flatnonzero(start.flows)[:500]] *= 30
    other = network.replace(costs=costs)
    plan, fresh = (other.min_cost_flow(problem.demands, start=earlier) for earlier in (start, None))
    assert (plan.cost, plan.stats != fresh.stats) == (fresh.cost, True)
    warm, cold = (state_after(each.stats, *size, None).history.work for each in (plan, fresh))
    assert warm < 2 * cold


@pytest.mark.parametrize("name", ["transshipment", "deliveries", "assignment"])
def test_a_plan_that_cost_nothing_has_the_budget_of_its_own_start(name):
    problem, network, start = solved(name, 30_000)
    again = network.min_cost_flow(problem.demands, start=start)
    used = np.flatnonzero(start.flows)[:10].tolist()
    other = network.replace(costs={edge: 3 * problem.costs[edge] for edge in used})
    for earlier in again, pickle.loads(pickle.dumps(again)):
        plan = other.min_cost_flow(problem.demands, start=earlier)
        assert sum(plan.stats.get(name, 0) for name in ("rerouting", *answering("min_cost"))) == 1


@pytest.mark.parametrize("seed", range(6))
def test_the_simplex_goes_on_from_a_tree_for_as_long_as_that_is_feasible(seed):
    rng = np.random.default_rng(seed)
    tails, heads = rng.integers(0, 12, (2, 70))
    capacities, costs = rng.integers([[0], [-1]], [[6], [9]], (2, 70))
    demands = inflows(12, tails, heads, rng.integers(0, 1 + capacities) // 2)
    network = FlowNetwork.from_arrays(tails, heads, capacities, costs=costs, nodes=12)
    plan = network.min_cost_flow(demands)
    for _ in range(3):
        used = rng.choice(np.flatnonzero(plan.flows), 3).tolist()
        network = network.replace(costs=dict.fromkeys(used, int(rng.integers(-9, 30))))
        with verify.checking():
            plan = network.min_cost_flow(demands, start=plan)
        assert (plan.stats["network_simplex"], engines(plan)) == (1, {"network_simplex"})
        assert plan.cost == network.min_cost_flow(demands).cost
    network = network.replace(capacities=dict.fromkeys(np.flatnonzero(plan.flows)[:9].tolist(), 9))
    with verify.checking():
        assert (
            network.min_cost_flow(demands, start=plan).cost == network.min_cost_flow(demands).cost
        )


def test_a_partial_plan_is_still_optimal_as_its_own_start():
    problem, network, _ = solved("deliveries")
    demands = np.where(problem.demands < 0, 9, 7) * problem.demands
    plan = network.min_cost_flow(demands, partial=True)
    again = network.min_cost_flow(demands, partial=True, start=plan)
    assert plan.unmet.min() < 0 < plan.unmet.max()
    assert (again.cost, again.stats.get("searches", 0)) == (plan.cost, 0)
    assert np.array_equal(again.flows, plan.flows)


def test_a_start_must_be_a_plan_that_knows_its_edges():
    network = FlowNetwork.from_arrays([0, 1], [1, 2], [5, 3])
    other = FlowNetwork.from_arrays([0, 0], [1, 2], [5, 3]).min_cost_flow({})
    stored = Path(__file__).parents[1] / "released" / "f9d4692.pickle"
    released = pickle.loads(stored.read_bytes())["cheapest"]
    for start, message in (
        (other, "other edges"),
        (pickle.loads(pickle.dumps(other)), "other edges"),
        (network.max_flow(0, 2), "must be a result of min_cost_flow"),
        (released, "cannot be a start.*solve the network again"),
    ):
        with pytest.raises(nx.NetworkXError, match=message):
            network.min_cost_flow({}, start=start)
    with pytest.raises(nx.NetworkXError, match="cannot give its paths"):
        released.paths()
    assert released.unmet.tolist() == [0] * len(released.potentials)
