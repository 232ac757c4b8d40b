"""One option does not change what another means."""

from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from nx_maxflow_extra import FlowNetwork, Infeasible

METHODS = ["auto", "network_simplex", "cost_scaling", "shortest_paths"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("costs", [(3, 40, 7), (40, 7, 3), (7, 3, 40)])
def test_under_a_tolerance_the_dearest_supplier_goes_short(method, costs):
    """Three plants of 2 units share a road that takes 5."""
    network = FlowNetwork.from_arrays([0, 1, 2, 3], [3, 3, 3, 4], [2, 2, 2, 5], costs=[*costs, 0])
    plan = network.min_cost_flow([-2, -2, -2, 0, 6], tolerance=0.2, method=method)
    assert plan.cost == 2 * 3 + 2 * 7 + 40
    assert plan.unmet.tolist() == [-(cost == 40) for cost in costs] + [0, 1]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("kind", [float, np.float32])
def test_a_miss_by_rounding_is_not_unmet_under_a_tolerance(method, kind):
    network = FlowNetwork.from_arrays([1, 2, 3], [0, 0, 0], [1, 1, 1], costs=[4, 5, 6])
    demands = np.array([1, -1 / 3, -1 / 3, -1 / 3], kind)
    assert not network.min_cost_flow(demands, tolerance=0.25, method=method).unmet.any()


@pytest.mark.parametrize("limited", ["s", "t"])
@pytest.mark.parametrize("ends", [("s", "t"), ("t", "s")])
def test_a_terminals_capacity_holds_for_flow_that_is_forced_either_way(limited, ends):
    network = FlowNetwork.from_arrays([0, 1], [1, 2], [9, 9], lower=[4, 0], nodes="smt")
    assert network.max_flow(*ends, node_capacities={limited: 4}).flows.tolist() == [4, 4]
    with pytest.raises(Infeasible):
        network.max_flow(*ends, node_capacities={limited: 3})


@pytest.mark.parametrize("lower", [None, [0, 0, 0, 0], [0, 0, 2, 0], [0, 0, 0, -1]])
@pytest.mark.parametrize(
    ("capacity", "node_capacities"), [(-4, None), (-0.5, None), (8, {1: -2}), (-1, {1: -1})]
)
def test_a_negative_capacity_is_zero_whatever_the_bounds_elsewhere(
    lower, capacity, node_capacities
):
    with pytest.warns(UserWarning, match="negative"):  # noqa: PT031 - either call may warn.
        network = FlowNetwork.from_arrays(
            [0, 1, 0, 2], [1, 3, 2, 3], [capacity, 6, 3, 7], lower=lower
        )
        flow = network.max_flow(0, 3, node_capacities=node_capacities)
    assert (flow.value, flow.flows.tolist()) == (3, [0, 0, 3, 3])


@pytest.mark.parametrize("bound", [None, "", (), "0"], ids=repr)
@pytest.mark.parametrize("other", [0, 1])
def test_a_lower_bound_that_is_no_number_is_refused_whatever_the_others(bound, other):
    lower = np.array([other, 0, 0], object)
    lower[1] = bound
    with pytest.raises(nx.NetworkXError, match="lower bound"):
        FlowNetwork.from_arrays([0, 1, 2], [1, 2, 3], [4, 4, 4], lower=lower).max_flow(0, 3)


@pytest.mark.parametrize("exact", [3, 2**70 + 1, Fraction(22, 7), Decimal("3.1")], ids=repr)
@pytest.mark.parametrize("column", [list, np.array])
def test_a_float_that_was_replaced_leaves_no_trace(exact, column):
    columns = {"capacities": column([6, 2]), "costs": column([1, 1])}
    network = FlowNetwork.from_arrays([0, 0], [1, 1], **columns)
    for value in 1.5, exact:
        network = network.replace(capacities={0: value}, costs={0: value})
    answers = network.max_flow(0, 1).value, network.min_cost_flow([-3, 3]).cost
    assert answers == (exact + 2, exact + 2)
    assert set(map(type, answers)) == {type(exact)}
