"""`tolerance=`, and the costs of infinity that optimal transport and assignment bring."""

import math
import re
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from cost_networks import ENGINES, priced
from hypothesis import given
from hypothesis import strategies as st

from nx_maxflow_extra import FlowNetwork, min_cost_flow, min_cost_flow_cost, network_simplex

INF = math.inf


def transport(costs):
    rows, columns = np.indices(costs.shape).reshape(2, -1)
    unlimited = np.full(costs.size, INF)
    return FlowNetwork.from_arrays(rows, len(costs) + columns, unlimited, costs=costs.ravel())


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_a_refused_histogram_is_accepted_with_the_tolerance_that_it_names(dtype):
    masses = np.random.default_rng(0).random((1000, 2), np.float32)
    masses = (masses / masses.sum(axis=0)).astype(dtype)
    masses[0, 0] += 2e-6
    bins = np.arange(999)
    tails, heads = np.r_[bins, bins + 1, 1000:2000], np.r_[bins + 1, bins, :1000]
    network = FlowNetwork.from_arrays(tails, heads, [INF] * len(tails), costs=tails < 1000)
    demands = np.append(masses[:, 0], -masses[:, 1])
    with pytest.raises(nx.NetworkXUnfeasible, match=r"misses by \S+e-06 of the total") as caught:
        network.min_cost_flow(demands)
    tolerance = float(re.search(r"tolerance=(\S+)", str(caught.value))[1])
    a, b = masses.astype(float).T
    expected = np.abs(np.cumsum(a * b.sum() / a.sum() - b)).sum()
    assert network.min_cost_flow(demands, tolerance=tolerance).cost == pytest.approx(expected)
    with pytest.raises(nx.NetworkXUnfeasible):
        network.min_cost_flow(demands, tolerance=tolerance / 2.1)


@pytest.mark.parametrize("method", ENGINES)
def test_the_greater_side_is_scaled_down_in_proportion(method):
    network = transport(np.array([[1], [2], [3]]))
    found = network.min_cost_flow([-50, -30, -20, 70], method=method, tolerance=0.3)
    assert found.flows.tolist() == [35, 21, 14]
    network = transport(np.array([[1, 2, 3]]))
    found = network.min_cost_flow([-99, 20, 50, 30], method=method, tolerance=Decimal("0.01"))
    assert found.flows.tolist() == [20, 49, 30]


def test_integers_get_no_slack_unless_it_is_asked_for():
    G = priced([("a", "b", INF, 1)], {"a": -(10**20), "b": 10**20 + 1})
    with pytest.raises(nx.NetworkXUnfeasible, match="tolerance=1e-20 would"):
        network_simplex(G)
    assert network_simplex(G, tolerance=1e-20)[0] == min_cost_flow_cost(G, tolerance=1) == 10**20


def test_a_large_miss_suggests_no_tolerance():
    with pytest.raises(nx.NetworkXUnfeasible, match=r"exceeds supply by 1(?!.*tolerance)"):
        min_cost_flow(priced([("a", "b", INF, 1)], {"a": -1, "b": 2}))


@given(
    st.lists(st.tuples(*[st.integers(0, 5)] * 3), max_size=12),
    st.lists(st.integers(-6, 6), min_size=6, max_size=6),
    st.fractions(0, 1, max_denominator=9),
)
def test_a_problem_is_accepted_just_if_enough_can_be_delivered(edges, demands, tolerance):
    G = priced([(u, v, capacity, 1) for u, v, capacity in edges], enumerate(demands))
    H = G.copy()
    H.add_edges_from(("s", v, {"capacity": max(0, -d)}) for v, d in enumerate(demands))
    H.add_edges_from((v, "t", {"capacity": max(0, d)}) for v, d in enumerate(demands))
    most = nx.maximum_flow_value(H, "s", "t")
    whole = max(sum(d for d in demands if d > 0), -sum(d for d in demands if d < 0))
    if whole - most > tolerance * whole:
        with pytest.raises(nx.NetworkXUnfeasible):
            min_cost_flow(G, tolerance=tolerance)
        return
    flows = min_cost_flow(G, tolerance=tolerance)
    met = [sum(flows[u][v] for u in G.pred[v]) - sum(flows[v].values()) for v in range(6)]
    assert all(min(0, d) <= got <= max(0, d) for got, d in zip(met, demands, strict=True))
    assert sum(got for got in met if got > 0) == most


@pytest.mark.parametrize("tolerance", [-1e-9, 2, INF, math.nan, "1e-6", None, True])
def test_a_tolerance_is_a_share(tolerance):
    with pytest.raises(nx.NetworkXError, match="the tolerance is"):
        min_cost_flow(priced([(0, 1, 1, 1)]), tolerance=tolerance)


@pytest.mark.parametrize("method", ENGINES)
def test_an_infinite_cost_forbids_its_edge(method):
    costs = np.array([[INF, 5, 1], [1, INF, INF], [2, 9, 1]])
    found = transport(costs).min_cost_flow([-1, -1, -1, 1, 1, 1], method=method)
    assert (found.cost, found.flows.tolist()) == (7, [0, 1, 0, 1, 0, 0, 0, 0, 1])
    with pytest.raises(nx.NetworkXUnfeasible) as caught:
        transport(costs).min_cost_flow([0, -1, 0, 0, 1, 0], method=method)
    assert caught.value.shortfall == 1


def test_a_forbidden_edge_keeps_the_kind_of_the_other_costs_and_carries_nothing_backwards():
    network = FlowNetwork.from_arrays(
        [1, 0], [0, 1], [3, 3], costs=[INF, Fraction(1, 3)], lower=[-3, 0]
    )
    found = network.min_cost_flow([-2, 2])
    assert (found.cost, found.flows.tolist()) == (Fraction(2, 3), [0, 2])


def test_infinite_costs_that_are_refused():
    with pytest.raises(nx.NetworkXUnfeasible, match=r"edge 0 .* is forbidden") as caught:
        FlowNetwork.from_arrays([0], [1], [3], costs=[INF], lower=[2]).min_cost_flow([-2, 2])
    assert (caught.value.edge, caught.value.shortfall) == (0, 2)
    with pytest.raises(nx.NetworkXError, match="infinite cost"):
        FlowNetwork.from_arrays([0], [1], [3], costs=[-INF]).min_cost_flow([0, 0])
    with pytest.raises(nx.NetworkXError, match="infinite weight"):
        min_cost_flow(priced([(0, 1, 3, INF)]))
