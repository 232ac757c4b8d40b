"""What follows from an optimum, against linear programs that are solved again."""

import math
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from flow_model import cost_as_stated, cost_of_most_delivered, exact, greatest_value, unit_of
from hypothesis import given, note
from hypothesis import strategies as st
from interrupts import assert_interrupted, needs_a_timer
from linear import INFEASIBLE
from mixtures import random_mixture

import verify
from nx_maxflow_extra import FlowNetwork

pytestmark = pytest.mark.filterwarnings("ignore:.*negative capacit")
EXACT = st.sampled_from([("int", "int"), ("int", "Fraction"), ("Fraction", "int")])
SEEDS, NODES = st.integers(0), st.integers(2, 6)


def answers(call, seed, nodes, **choices):
    mixture = random_mixture(call, seed, nodes, 1, **choices)
    note(mixture)
    return [(s.problem, r) for s, _, _, r in mixture.run() if not isinstance(r, Exception)]


def optimum(problem):
    """Return the demand left unmet, if that comes first, and the cost."""
    if problem.partial:
        return cost_of_most_delivered(problem)[::-1]
    return 0, cost_as_stated(problem)


@given(SEEDS, NODES, EXACT)
def test_marginal_costs_are_those_of_solving_again(seed, nodes, kinds):
    for problem, plan in answers("min_cost_flow", seed, nodes, kinds=kinds, without=["tolerance"]):
        source, step = seed % len(problem.nodes), unit_of(problem)
        for sign, found in zip((-1, 1), plan.marginal_costs(problem.nodes[source]), strict=True):
            for node, price in enumerate(found.tolist()):
                demands = list(problem.demands)
                demands[node] += sign * step
                demands[source] -= sign * step
                cost = optimum(problem.with_numbers(demands=demands))[1]
                assert (
                    sign * price == (cost - plan.cost) / step or cost == INFEASIBLE == sign * price
                )


@given(SEEDS, NODES, EXACT)
def test_flows_stay_optimal_just_within_a_cost_range(seed, nodes, kinds):
    for problem, plan in answers("min_cost_flow", seed, nodes, kinds=kinds, without=["tolerance"]):
        edges = [(seed + step) % len(problem.edges) for step in range(3) if problem.edges]
        unmet = optimum(problem)[0]
        for edge, *ends in zip(edges, *(x.tolist() for x in plan.cost_ranges(edges)), strict=True):
            flow, old = plan.flows.tolist()[edge], problem.costs[edge]
            if old == math.inf and problem.lower[edge]:
                continue

            def is_optimal(cost, edge=edge, flow=flow, old=old, problem=problem, plan=plan):
                costs = [*problem.costs[:edge], cost, *problem.costs[edge + 1 :]]
                rise = flow and (cost - old) * (flow if problem.directed else abs(flow))
                return optimum(problem.with_numbers(costs=costs)), plan.cost + rise

            for sign, end in zip((-1, 1), ends, strict=True):
                trials = {exact(end): True, exact(end) + sign * Fraction(1, 100): False}
                if math.isinf(end):
                    trials = {math.copysign(10**4, end).__int__(): sign * end > 0}
                for cost, stays in trials.items():
                    if (cost >= 0 or problem.directed) and (ends[0] < math.inf or not stays):
                        best, own = is_optimal(cost)
                        assert (best == (unmet, own)) == stays, (edge, cost)


@given(SEEDS, NODES)
def test_each_edge_out_in_turn_is_as_solving_again(seed, nodes):
    for problem, flow in answers("max_flow", seed, nodes):
        for edge, value in enumerate(flow.values_without().tolist()):
            closed = {name: list(getattr(problem, name)) for name in ("capacities", "lower")}
            closed["capacities"][edge] = closed["lower"][edge] = 0
            right = greatest_value(problem.with_numbers(**closed))
            assert value == (float(right) if type(value) is float else right)


@given(SEEDS, st.integers(2, 8))
def test_all_that_follows_from_any_mixture_is_proved(seed, nodes):
    with verify.checking() as report:
        for problem, plan in answers("min_cost_flow", seed, nodes):
            plan.marginal_costs(problem.nodes[seed % len(problem.nodes)])
            plan.edge_table(), plan.node_table(), plan.to_networkx()
            copy = pickle.loads(pickle.dumps(plan))
            assert np.array_equal(copy.cost_ranges(), plan.cost_ranges())
        for _, flow in answers("max_flow", seed, nodes):
            flow.values_without(), flow.edge_table(), flow.node_table(), flow.to_networkx()
    assert not report.violations


@pytest.mark.slow
@pytest.mark.parametrize("most_cost", [3, 1000])
def test_ranges_whose_searches_outgrow_their_first_budget_are_proved(most_cost):
    rng = np.random.default_rng(most_cost)
    G = nx.convert_node_labels_to_integers(nx.grid_2d_graph(14, 14).to_directed())
    tails, heads = np.array(G.edges).T
    costs = rng.integers(1, most_cost, len(tails))
    demands = rng.integers(0, most_cost, len(G))
    demands[0] -= demands.sum()
    with verify.checking() as report:
        plan = FlowNetwork.from_arrays(tails, heads, costs=costs).min_cost_flow(demands)
        low, high = plan.cost_ranges()
    assert (low <= costs).all()
    assert (costs <= high).all()
    assert not report.violations


def test_potentials_are_not_marginal_costs_where_a_plan_is_degenerate():
    tiers = FlowNetwork.from_arrays(["plant"] * 2, ["shop"] * 2, [10, 50], costs=[2, 7])
    down, up = tiers.min_cost_flow({"plant": -10, "shop": 10}).marginal_costs("plant")
    assert (down.tolist(), up.tolist()) == ([0, 2], [0, 7])
    down, up = tiers.min_cost_flow({"plant": -60, "shop": 60}).marginal_costs("plant")
    assert (down.tolist(), up.tolist()) == ([0, 7], [0, math.inf])


def test_long_integers_stay_exact_beside_an_infinity():
    dear = 2**60 + 1
    plan = FlowNetwork.from_arrays([0, 0], [1, 1], costs=[1, dear]).min_cost_flow([-1, 1])
    assert plan.cost_ranges()[1].tolist() == [dear, math.inf]


def test_a_range_of_floats_is_rounded_inward():
    network = FlowNetwork.from_arrays([0, 1, 0], [1, 2, 2], costs=[0.1, 0.7, 5.0])
    low = network.min_cost_flow([-1, 0, 1]).cost_ranges([2])[0][0]
    assert math.nextafter(low, 0) < Fraction(0.1) + Fraction(0.7) < low


@pytest.mark.parametrize("executor", [ThreadPoolExecutor, ProcessPoolExecutor])
@pytest.mark.parametrize("lower", [0, [1, 0, 0, 0]])
def test_an_executor_gives_the_same_values(executor, lower, capsys):
    network = FlowNetwork.from_arrays([0, 1, 1, 1], [1, 2, 2, 2], [8, 4, 3, 3], lower=lower)
    with executor(2) as pool:
        values = network.max_flow(0, 2).values_without(executor=pool, progress=True)
    assert values.tolist() == [0, 6, 7, 7]
    assert "edge" in capsys.readouterr().err


def test_edges_are_chosen_by_position_pair_or_mask():
    flow = FlowNetwork.from_arrays(["a", "b", "a"], ["b", "c", "c"], [5, 4, 3]).max_flow("a", "c")
    for chosen in [1, 2], [("b", "c"), ("a", "c")], np.array([False, True, True]), iter([1, 2]):
        assert flow.values_without(chosen).tolist() == [3, 4]
    assert flow.values_without([]).tolist() == []
    with pytest.raises(nx.NetworkXError, match="key 3 of edges is not one of the 3 edges"):
        flow.values_without([3])
    with pytest.raises(nx.NetworkXError, match="holds no network"):
        pickle.loads(pickle.dumps(flow)).values_without()


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("widest", [1, 9])
def test_edges_that_wide_detours_settle_at_once_lose_what_they_do_alone(directed, widest):
    rng = np.random.default_rng(widest)
    ends, capacities = rng.integers(0, 40, (2, 240)), rng.integers(1, widest + 1, 240)
    network = FlowNetwork.from_arrays(*ends, capacities, directed=directed)
    terminals = range(8), range(32, 40)
    alone = [network.replace(capacities={e: 0}).max_flow(*terminals).value for e in range(240)]
    assert network.max_flow(*terminals).values_without().tolist() == alone


@needs_a_timer
@pytest.mark.slow
def test_ctrl_c_stops_long_questions_and_leaves_the_result_whole():
    """On two long roads side by side, every way round an edge takes both of them."""
    count = 40_000
    tails, heads = np.arange(count), np.roll(np.arange(count), -1)
    far = tails >= count // 2
    tails, heads = np.where(far, heads, tails), np.where(far, tails, heads)
    roads = FlowNetwork.from_arrays(tails, heads, 4, costs=1)
    plan = roads.min_cost_flow({0: -6, count // 2: 6})
    assert_interrupted(plan.cost_ranges, after=0.2)
    assert plan.cost_ranges([0])[0].shape == (1,)
    flow = roads.max_flow(0, count // 2, node_capacities={0: 7})
    assert_interrupted(flow.values_without, after=0.2)
    assert flow.values_without([0]).tolist() == [4]
