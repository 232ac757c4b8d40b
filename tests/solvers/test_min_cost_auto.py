"""Which engines `auto` runs, and that the answer does not depend on how it got there."""

from importlib import import_module

import networkx as nx
import numpy as np
import pytest
from cost_networks import ENGINES
from shapes import workloads

import verify
from nx_maxflow_extra import COMPILED, FlowNetwork
from nx_maxflow_extra.engines import min_cost as engines
from nx_maxflow_extra.model.column import Column
from nx_maxflow_extra.model.instance import Arcs, Instance
from nx_maxflow_extra.solvers.min_cost import auto, tuning
from nx_maxflow_extra.solvers.min_cost.forecasts import state_after

CLIFFS = import_module("benchmarks.cost_workloads").CLIFFS
RNG = np.random.default_rng(0)


def bipartite(left, right, offers, capacity, supply):
    tails = np.repeat(np.arange(left), offers)
    heads = left + (tails + np.tile(np.arange(offers) ** (1 + (offers < right)), left)) % right
    costs = RNG.integers(1, 1000, len(tails))
    network = FlowNetwork.from_arrays(tails, heads, np.full(len(tails), capacity), costs=costs)
    return network, np.repeat([-supply, supply * left // right], [left, right])


def ring(amount, least_cost):
    tails = np.repeat(np.arange(300), 4)
    heads = (tails + np.tile([1, 7, 31, 299], 300)) % 300
    costs = RNG.integers(least_cost, 100, len(tails))
    network = FlowNetwork.from_arrays(tails, heads, np.full(len(tails), 400), costs=costs)
    return network, {0: -amount, 150: amount}


SHAPES = {
    "transport": (bipartite(40, 40, 40, 99, 50), "network_simplex"),
    "much to send": (ring(1000, 1), "network_simplex"),
    "little to send": (ring(3, 1), "shortest_paths"),
    "assignment": (bipartite(250, 250, 5, 1, 1), "shortest_paths"),
    "hubs": (bipartite(400, 4, 4, 1, 1), "cost_scaling"),
    "many full edges": (bipartite(40, 40, 40, 1, 9), "cost_scaling"),
    "many edges pay": (ring(0, -50), "cost_scaling"),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_the_outline_chooses_the_engine(shape):
    (network, demands), engine = SHAPES[shape]
    found, simplex = network.min_cost_flow(demands), network.min_cost_flow(demands, "block")
    assert {name: found.stats[name] for name in ENGINES} == dict.fromkeys(ENGINES, 0) | {engine: 1}
    assert simplex.stats["network_simplex"] == 1
    assert found.stats.keys() >= simplex.stats.keys()
    assert found.cost == simplex.cost


@pytest.mark.parametrize("count", [23_200, 100_000, 2654435761 // 26544, 2654435761 // 88481])
def test_a_sample_does_not_take_the_first_edges_for_all(count):
    tails = np.arange(count, dtype=np.int32) // 4
    tails[: count // 4] = 0
    arcs = Arcs(range(count), tails, tails + 1)
    zeros = Column(np.zeros(count, np.int64))
    assert not auto.favours_scaling(engines.Measured(Instance(arcs, zeros, cost=zeros)))


def test_engines_take_turns_and_none_starts_again(monkeypatch):
    network, demands = SHAPES["much to send"][0]
    expected = network.min_cost_flow(demands).cost
    monkeypatch.setattr(engines.Measured, "size", 1)
    with verify.checking(1 if COMPILED else 50) as report:
        found = network.min_cost_flow(demands)
    assert found.cost == expected
    assert [found.stats[name] for name in ENGINES] == [1, 1, 1]
    assert report.counts["answer_is_cheapest"] == 1


def hubs(arcs, rng):
    newcomers = np.repeat(np.arange(1, arcs // 10), 5)
    known = (newcomers * rng.random(len(newcomers)) ** 2).astype(int)
    ends, ones = (np.append(newcomers, known), np.append(known, newcomers)), np.ones(arcs - 10, int)
    masses = rng.integers(0, 999, arcs // 10)
    return workloads.MinCost(arcs // 10, *ends, 10**7 * ones, ones, masses - masses[::-1])


def work(plan):
    return state_after(plan.stats, len(plan.potentials), len(plan.flows), None).history.work


@pytest.mark.skipif(not COMPILED, reason="takes minutes uncompiled")
@pytest.mark.parametrize("shape", [workloads.deliveries, CLIFFS["images"], CLIFFS["crowded"], hubs])
def test_the_race_takes_little_more_work_than_the_better_engine(shape):
    problem = shape(60_000, np.random.default_rng(1))
    ends = problem.tails, problem.heads
    network = FlowNetwork.from_arrays(*ends, problem.capacities, costs=problem.costs)
    methods = "auto", "network_simplex", "cost_scaling"
    raced, *named = (network.min_cost_flow(problem.demands, method=each) for each in methods)
    assert raced.cost == named[0].cost
    assert work(raced) < 2.5 * min(map(work, named))


@pytest.mark.parametrize("need", [1, 7])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_short_supply_is_shared_out_along_a_path_in_linear_work(need, sign):
    count = 20_000 if COMPILED else 1200
    ends = (np.arange(count), np.arange(1, count + 1))[::sign]
    network = FlowNetwork.from_arrays(*ends, [need * count] * count, costs=[1] * count)
    demands = sign * need * np.append(-count // 2, np.ones(count, int))
    plan = network.min_cost_flow(demands, partial=True)
    assert plan.cost == need * sum(range(count // 2 + 1))
    assert work(plan) < tuning.LEAST_WORK + 15_000 * count


def test_a_potential_that_outgrows_its_ceiling_starts_the_engine_again(monkeypatch):
    network, demands = SHAPES["little to send"][0]
    expected, task = network.min_cost_flow(demands).cost, engines.MinCostTask
    ceilings = []

    def low_at_first(self, **changes):
        if "ceiling" in changes:
            ceilings.append(changes["ceiling"])
            changes["ceiling"] = changes["ceiling"] if len(ceilings) % 2 == 0 else 100
        return task(**self._asdict() | changes)

    monkeypatch.setattr(task, "_replace", low_at_first)
    assert network.min_cost_flow(demands, method=engines.PATHS).cost == expected
    assert len(ceilings) == 2


@pytest.mark.parametrize("shape", ["assignment", "hubs"])
def test_every_engine_gives_the_same_proof(shape):
    network, demands = SHAPES[shape][0]
    demands = demands.copy()
    demands[[0, -1]] += -9, 9
    messages = set()
    for method in "auto", *ENGINES:
        with pytest.raises(nx.NetworkXUnfeasible) as caught:
            network.min_cost_flow(demands, method=method)
        messages.add((str(caught.value), caught.value.nodes))
    assert len(messages) == 1


def test_a_shortlist_that_stalls_after_a_good_start_is_given_up():
    """Smooth histograms that overlap send most of their mass at once, and the rest slowly."""
    bins = np.arange(200)
    sent = np.rint(1000 * np.exp(-(((bins - 40) / 80) ** 2) / 2)).astype(int)
    tails, heads = np.divmod(np.arange(200 * 200), 200)
    network = FlowNetwork.from_arrays(
        tails, 200 + heads, np.full(len(tails), 10**6), costs=abs(tails - heads)
    )
    plan = network.min_cost_flow(np.concatenate([-sent, sent[::-1]]))
    assert plan.cost == np.abs(np.cumsum(sent - sent[::-1])).sum()
    assert plan.stats["edges_priced"] < 25 * len(tails)
