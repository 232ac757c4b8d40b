"""Minimum-cost flow from arrays, and the work that the kernel does on large ones."""

from fractions import Fraction
from typing import NamedTuple

import networkx as nx
import numpy as np
import pytest
from cost_networks import ENGINES, PIVOT_RULES
from interrupts import assert_interrupted, needs_a_timer

from nx_maxflow_extra import COMPILED, FlowNetwork
from nx_maxflow_extra.engines.algorithms import ALGORITHMS
from nx_maxflow_extra.kernels import widths
from nx_maxflow_extra.kernels.cost_tasks import NO_BUDGET, MinCostTask
from nx_maxflow_extra.kernels.graph import ResidualGraph


class Way(NamedTuple):
    method: str
    pivot_rule: str | None = None


WAYS = [Way(ENGINES[0], rule) for rule in PIVOT_RULES] + [*map(Way, [*ENGINES[1:], "auto"])]


def solve_arrays(nodes, tails, heads, capacities, costs, lower, demands, way):
    network = FlowNetwork.from_arrays(
        tails, heads, capacities, costs=costs, lower=lower, nodes=nodes
    )
    return network.min_cost_flow(demands, way.pivot_rule, method=way.method)


def random_arrays(seed, nodes, top=1000):
    """Return tails, heads, capacities, costs, lower bounds and demands that can be met."""
    rng = np.random.default_rng(seed)
    tails, heads = rng.integers(0, nodes, (2, 6 * nodes), np.int32)
    lower, capacities = np.sort(rng.integers(-2, 9, (2, len(tails))), axis=0)
    flows = np.where(rng.random(len(tails)) < 0.02, capacities, np.clip(0, lower, capacities))
    if seed % 2:
        lower, capacities, flows = (
            0 * lower,
            capacities - lower,
            (flows - lower) * (tails % 16 == 0),
        )
    demands = np.bincount(heads, flows, nodes) - np.bincount(tails, flows, nodes)
    return tails, heads, capacities, rng.integers(-1, top, len(tails)), lower, demands.astype(int)


@pytest.mark.parametrize("way", WAYS, ids=lambda way: f"{way.method} {way.pivot_rule}")
@pytest.mark.parametrize(("seed", "top"), [(0, 2), (1, 2), (2, 1000), (3, 1000), (5, 10**17)])
def test_potentials_prove_the_flows_optimal(seed, top, way):
    nodes = 1500 if COMPILED else 100
    arrays = tails, heads, capacities, costs, lower, demands = random_arrays(seed, nodes, top)
    for array in arrays:
        array.flags.writeable = False
    found = solve_arrays(range(nodes), *arrays, way)
    flows, potentials = found.flows, found.potentials.astype(object)
    assert flows.dtype == np.int64
    assert ((lower <= flows) & (flows <= capacities)).all()
    assert (np.bincount(heads, flows, nodes) - np.bincount(tails, flows, nodes) == demands).all()
    reduced = costs - potentials[tails] + potentials[heads]
    assert (flows == lower)[reduced > 0].all()
    assert (flows == capacities)[reduced < 0].all()
    assert found.cost == costs.astype(object) @ flows


def test_the_rules_trade_pivots_against_pricing():
    arrays = random_arrays(0, 100)
    block, best, first = (solve_arrays(range(100), *arrays, way).stats for way in WAYS[:3])
    assert best["pivots"] < block["pivots"] < first["pivots"]
    assert best["edges_priced"] == np.count_nonzero(arrays[2] - arrays[4]) * (best["pivots"] + 1)
    assert first["edges_priced"] < block["edges_priced"] < best["edges_priced"]


@pytest.mark.parametrize("method", ENGINES)
def test_every_width_takes_the_same_steps(method):
    arrays, answers = random_arrays(1, 60), []
    for width in {widths.choose(2**bits, ResidualGraph) for bits in (1, 99, 999)}:
        with widths.forced(width):
            answers.append(solve_arrays(range(60), *arrays, Way(method)))
    with widths.forced("python"):
        expected = solve_arrays(range(60), *arrays, Way(method))
    for found in answers:
        assert (found.stats, found.flows.tolist()) == (expected.stats, expected.flows.tolist())


def test_a_long_path_takes_one_pivot():
    size = 20_000
    network = FlowNetwork.from_arrays(range(size), range(1, size + 1), [5] * size, costs=[1] * size)
    found = network.min_cost_flow({0: -3, size: 3}, "block")
    assert (found.cost, found.stats["pivots"]) == (3 * size, 1)


@pytest.mark.parametrize(
    ("number", "dtype"), [(int, np.int64), (float, np.float64), (Fraction, object)]
)
def test_arrays_come_back_in_the_kind_given(number, dtype):
    capacities, costs, lower = ([number(k) for k in row] for row in ([5, 5], [1, 4], [0, 1]))
    network = FlowNetwork.from_arrays([0, 0], [1, 1], capacities, costs=costs, lower=lower)
    found = network.min_cost_flow([-3, 3])
    assert (found.cost, found.flows.tolist()) == (6, [2, 1])
    assert found.potentials[0] - found.potentials[1] == 1
    assert found.flows.dtype == found.potentials.dtype == dtype


@pytest.mark.parametrize("nodes", [0, 2])
@pytest.mark.parametrize("method", ENGINES)
def test_a_network_with_no_edges(nodes, method):
    none = np.zeros(0, np.int32)
    found = solve_arrays(range(nodes), none, none, none, None, None, np.zeros(nodes), Way(method))
    assert (found.cost, len(found.flows), len(found.potentials)) == (0, 0, nodes)


def test_errors_give_edges_by_position():
    network = FlowNetwork.from_arrays([0, 0, 1], [1, 1, 0], [1, np.inf, np.inf], costs=[-5, -2, 1])
    with pytest.raises(nx.NetworkXUnbounded) as caught:
        network.min_cost_flow([0, 0])
    assert sorted(caught.value.edges) == [1, 2]
    with pytest.raises(nx.NetworkXError, match=r"cost of edge 1 \(1, 0\) is .*nan"):
        FlowNetwork.from_arrays([0, 1], [1, 0], [1, 1], costs=[1, np.nan]).min_cost_flow([0, 0])


@needs_a_timer
@pytest.mark.parametrize("width", ["int64", "bigint"])
@pytest.mark.parametrize("method", ENGINES)
def test_ctrl_c_stops_a_solve_midway(width, method):
    tails, heads, capacities, costs, _, demands = random_arrays(1, 60_000)
    limits = {"infinity": 2**40, "ceiling": 2**59, "options": {"pivot_rule": "best"}}
    task = MinCostTask(tails, heads, capacities, costs, demands, 1000, **limits)
    run = widths.load(width, ALGORITHMS[method].min_cost_engine())(task)
    assert_interrupted(lambda: run.solve(NO_BUDGET), after=0.01)
    assert run.unsent() > 0
