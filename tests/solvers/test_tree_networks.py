"""A forest with one hub is solved by dynamic programming, which leaves no search to be made."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import verify
from nx_maxflow_extra import COMPILED, FlowNetwork
from nx_maxflow_extra.engines.min_cost import SCALING, Measured, Run, run_on_tree
from nx_maxflow_extra.kernels.cost_tasks import Outcome
from nx_maxflow_extra.model.column import Column
from nx_maxflow_extra.model.instance import Arcs, Instance
from nx_maxflow_extra.solvers.min_cost import tuning
from nx_maxflow_extra.solvers.min_cost.forecasts import state_after


def measured(count, tails, heads, capacities, costs, demands, dtype=np.int64):
    arcs = Arcs(range(count), np.array(tails, np.int32), np.array(heads, np.int32))
    columns = [Column(np.array(each, dtype)) for each in (capacities, costs, demands)]
    return Measured(Instance(arcs, columns[0], cost=columns[1], demand=columns[2]))


@st.composite
def forests(draw):
    """The hub is last. The demands are those of some flow, but for one that may be too great."""
    hub = draw(st.integers(1, 12))
    pairs = [(v, draw(st.integers(max(0, v - 3), v))) for v in range(hub)]  # Loops make roots.
    pairs += [(v, hub) for v in range(hub + 1)]
    arcs = draw(st.lists(st.tuples(st.sampled_from(pairs), st.booleans()), max_size=60))
    ends = [pair[::-1] if is_turned else pair for pair, is_turned in arcs]
    unit, price = (draw(st.sampled_from([1, 1, 1 << 70, 1 << 200])) for _ in range(2))
    capacities = [draw(st.integers(0, 9)) for _ in ends]
    costs = [price * draw(st.integers(-3, 6)) for _ in ends]
    demands = [extra := draw(st.sampled_from([0, 0, 5])), *[0] * (hub - 1), -extra]
    for (tail, head), capacity in zip(ends, capacities, strict=True):
        demands[head] += (flow := draw(st.integers(0, capacity)))
        demands[tail] -= flow
    capacities, demands = ([unit * k for k in each] for each in (capacities, demands))
    tails, heads = ([pair[k] for pair in ends] for k in (0, 1))
    dtype = np.int64 if unit == price == 1 else object
    return measured(hub + 1, tails, heads, capacities, costs, demands, dtype)


@given(forests())
def test_the_flows_and_potentials_prove_each_other(problem):
    other = Run(problem, SCALING)
    other.advance()
    run = run_on_tree(problem)
    assert (run is None) == (other.outcome is Outcome.INFEASIBLE)
    if run is not None:
        assert run.kernel.unsent() == 0
        flows, costs = run.kernel.flows().astype(object), problem.costs.astype(object)
        assert flows.dot(costs) == other.kernel.flows().astype(object).dot(costs)


def test_a_cycle_that_misses_the_hub_is_left_to_the_engines():
    tails, heads = [0, 1, 2, 3, 4, 5], [1, 2, 0, 4, 5, 3]
    assert run_on_tree(measured(6, tails, heads, [1] * 6, [1] * 6, [0] * 6)) is None


DEMANDS = {
    "one supply": lambda n, rng: np.append(-n // 2, np.ones(n - 1, int)),
    "one market": lambda n, rng: np.append(-7 * np.ones(n - 1, int), n),
    "supplies at one end": lambda n, rng: np.repeat([-5, 9], n // 2),
    "scattered": lambda n, rng: rng.integers(-9, 10, n),
}


@pytest.mark.parametrize("shape", DEMANDS)
@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("count", [600, 20_000][: 1 + COMPILED])
def test_partial_delivery_along_a_path_takes_linear_work(shape, directed, count):
    rng = np.random.default_rng(0)
    stops, demands = np.arange(count - 1), DEMANDS[shape](count, rng)
    capacities, costs = rng.integers(count, 9 * count, count - 1), rng.integers(1, 9, count - 1)
    network = FlowNetwork.from_arrays(stops, stops + 1, capacities, costs=costs, directed=directed)
    plan = network.min_cost_flow(demands, partial=True)
    if count < 1000:  # The proof takes quadratic time on a path.
        verify.check_result(network, plan, demands, partial=True)
    work = state_after(plan.stats, count, 3 * count, None).history.work
    assert work < tuning.LEAST_WORK + 4000 * count


def test_a_simplex_that_only_prices_gives_way():
    count, rng = 9000 if COMPILED else 600, np.random.default_rng(0)
    stops = np.arange(count - 1).repeat(3)
    capacities, costs = rng.integers(40, 80, len(stops)), rng.integers(1, 100, len(stops))
    network = FlowNetwork.from_arrays(stops, stops + 1, capacities, costs=costs)
    plan = network.min_cost_flow({0: -300, count - 1: 300}, partial=True)
    assert plan.unmet[-1] == 300 - capacities.reshape(-1, 3).sum(axis=1).min()
    assert plan.stats["edges_priced"] < 400 * len(stops)


def test_stats_say_that_it_ran_and_verify_accepts_it(monkeypatch):
    monkeypatch.setattr(tuning, "FEW_ARCS", 1)
    monkeypatch.setattr(tuning, "FOREST_PASSES", 0)
    stops, demands = np.arange(59), np.repeat([-50.5, 50.5], 30)
    network = FlowNetwork.from_arrays(stops, stops + 1, costs=np.full(59, 0.25))
    with verify.checking():
        plan = network.min_cost_flow(demands)
    assert plan.stats["dynamic_programming"] == 1
    assert plan.cost == 50.5 * 30 * 30 * 0.25
