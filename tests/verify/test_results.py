"""`check_result` accepts right results, and names what is wrong with forged ones."""

import datetime
import io
import pickle
from decimal import Decimal
from fractions import Fraction
from math import inf, nextafter

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from forgeries import forged, refusal

import verify
from nx_maxflow_extra import FlowNetwork, FlowPath, Infeasible, Unbounded, read_network
from verify import check_result

arrays = FlowNetwork.from_arrays

# Edge 0 is in every minimum cut, and the edges 1 and 2 tie.
DIAMOND = arrays([0, 0, 2, 1, 1, 2], [1, 2, 3, 3, 2, 1], [2, 3, 3, 9, 1, 0])
ROADS = arrays([0, 0, 1, 0], [1, 2, 2, 2], [4, 2, 4, 9], costs=[1, 1, 1, 5])


def error_of(method, *arguments, **options):
    with pytest.raises((Infeasible, nx.NetworkXUnbounded)) as caught:
        method(*arguments, **options)
    return caught.value


def paths(*parts):
    return lambda: (FlowPath(*part) for part in parts)


UPPER, LOWER = ([0, 1, 3], [0, 3], 2), ([0, 2, 3], [1, 2], 3)


@pytest.mark.parametrize(
    ("changes", "invariant"),
    [
        ({"value": 6}, "stated_value"),
        ({"value": 5.0}, "stated_value"),
        ({"value": nextafter(5, 6)}, "stated_value"),
        ({"flows": [3, 3, 3, 3, 0, 0]}, "capacity_constraint"),
        ({"flows": [2, 3, 3, 3, -1, 0]}, "capacity_constraint"),
        ({"flows": [2, 3, 3, 2, 0]}, "capacity_constraint"),
        ({"flows": [2, 3, 3, 2, 0, float("nan")]}, "capacity_constraint"),
        ({"flows": [2, 3, 3, 1, 0, 0]}, "flow_conservation"),
        ({"flows": [2, 2, 2, 2, 0, 0], "value": 4}, "no_augmenting_path"),
        ({"source_side": {0}}, "minimum_cut"),
        ({"sink_side": {3}}, "minimum_cut"),
        ({"smallest_source_side": {0, 2}}, "minimum_cut"),
        ({"source_mask": [True, False, False, False]}, "minimum_cut"),
        ({"cut_nodes": {2}}, "minimum_cut"),
        ({"cut_edges": [0, 1]}, "minimum_cut"),
        ({"bottlenecks": [0, 2]}, "minimum_cut"),
        ({"paths": paths(UPPER)}, "path_decomposition"),
        ({"paths": paths(UPPER, UPPER, LOWER)}, "path_decomposition"),
        ({"paths": paths(([0, 2, 3], [0, 3], 2), LOWER)}, "path_decomposition"),
        ({"paths": paths(([0, 1], [0], 2), ([1, 3], [3], 2), LOWER)}, "path_decomposition"),
        ({"paths": paths(([0, 1, 3], [0, 3], 0), UPPER, LOWER)}, "path_decomposition"),
        ({"cuts": lambda: [{0}]}, "every_minimum_cut"),
        ({"cuts": lambda: [{0, 2}, {0}]}, "every_minimum_cut"),
        ({"cuts": lambda: [{0}, {0, 2}, {0, 2}]}, "every_minimum_cut"),
        ({"cuts": lambda: [{0}, {0, 2}, {0, 1}]}, "every_minimum_cut"),
    ],
)
def test_each_part_of_a_maximum_flow_is_proved(changes, invariant):
    flow = DIAMOND.max_flow(0, 3)
    check_result(DIAMOND, forged(flow, paths=paths(UPPER, LOWER)), 0, 3)
    assert refusal(check_result, DIAMOND, forged(flow, **changes), 0, 3) == invariant


def test_a_side_that_skips_a_tie_is_no_minimum_cut():
    line = arrays([0, 1, 2], [1, 2, 3], [1, 1, 1])
    flow = forged(line.max_flow(0, 3), cuts=lambda: [{0}, {0, 2}, {0, 1}, {0, 1, 2}])
    assert refusal(check_result, line, flow, 0, 3) == "every_minimum_cut"


def test_a_flow_round_a_cycle_is_refused():
    network = arrays([0, 1, 2, 1], [1, 2, 1, 3], [1, 5, 5, 1])
    flow = forged(network.max_flow(0, 3), flows=[1, 2, 2, 1])
    assert refusal(check_result, network, flow, 0, 3) == "path_decomposition"


@pytest.mark.parametrize(
    ("solved", "asked", "invariant"),
    [
        ({}, {"node_capacities": {3: 3}}, "node_bounds"),
        ({}, {"node_capacities": {0: 3}}, "node_bounds"),
        ({}, {"node_capacities": [inf, 1, inf, inf]}, "node_bounds"),
        ({}, {"node_lower": {1: 3}}, "node_bounds"),
        ({}, {"node_lower": {0: 6}}, "node_bounds"),
        ({"node_capacities": {3: 3}}, {"node_capacities": {3: 4}}, "no_augmenting_path"),
    ],
)
def test_the_answer_to_another_question_is_refused(solved, asked, invariant):
    flow = DIAMOND.max_flow(0, 3, **solved)
    check_result(DIAMOND, flow, 0, 3, **solved)
    assert refusal(check_result, DIAMOND, flow, 0, 3, **asked) == invariant


def test_floats_give_a_float_and_keep_their_bounds_exactly():
    network = arrays([0, 1], [1, 2], [Fraction(3, 5), 1.0], lower=[Fraction(3, 5), 0])
    flow = network.max_flow(0, 2)
    check_result(network, flow, 0, 2)
    assert (
        refusal(check_result, network, forged(flow, value=Fraction(3, 5)), 0, 2) == "stated_value"
    )
    rounded = forged(flow, flows=[0.6, 0.6])
    assert refusal(check_result, network, rounded, 0, 2) == "capacity_constraint"
    assert verify.check_max_flow(network, 0, 2, rounded).value == 0.6


def test_lower_bounds_and_directions_are_read():
    plain = arrays([0, 1], [1, 0], [8, 5])
    bounded, undirected = (
        plain.replace(lower=[0, 2]),
        arrays([0, 1], [1, 0], [8, 5], directed=False),
    )
    for network in bounded, undirected:
        check_result(network, network.max_flow(0, 1), 0, 1)
    assert refusal(check_result, bounded, plain.max_flow(0, 1), 0, 1) == "capacity_constraint"
    assert refusal(check_result, undirected, plain.max_flow(0, 1), 0, 1) == "no_augmenting_path"


@pytest.mark.parametrize("limits", [None, {1: 0.1 + 1e-17}, {1: 1e-30}])
def test_floats_may_be_rounded_and_no_more(limits):
    network = arrays([0, 0, 1, 0], [1, 1, 2, 2], [0.1, 1e-30, 1.0, 0.2])
    flow = network.max_flow(0, 2, node_capacities=limits)
    check_result(network, flow, 0, 2, node_capacities=limits)
    for changes in {"value": nextafter(flow.value, 1)}, {"flows": flow.flows * (1 - 1e-11)}:
        assert refusal(check_result, network, forged(flow, **changes), 0, 2, node_capacities=limits)


@pytest.mark.parametrize(
    ("changes", "invariant"),
    [
        ({"cost": 16}, "stated_value"),
        ({"cost": Fraction(8)}, "stated_value"),
        ({"flows": [2, 3, 2, 0]}, "capacity_constraint"),
        ({"flows": [3, 2, 2, 0]}, "flow_conservation"),
        ({"flows": [2, 2, 2, 1], "cost": 11}, "no_cheaper_cycle"),
        ({"potentials": [0, 0, 0]}, "complementary_slackness"),
        ({"potentials": [0, -1]}, "complementary_slackness"),
        ({"node_prices": [0, 1, 0]}, "complementary_slackness"),
        ({"unmet": [-1, 0, 1]}, "unmet_demand"),
        ({"paths": paths(([0, 2], [1], 2))}, "path_decomposition"),
    ],
)
def test_each_part_of_a_cheapest_flow_is_proved(changes, invariant):
    plan = ROADS.min_cost_flow([-5, 0, 5])
    check_result(ROADS, plan, [-5, 0, 5])
    assert refusal(check_result, ROADS, forged(plan, **changes), [-5, 0, 5]) == invariant


def plan_of(network, flows, demands, cost, potentials, prices=None):
    """Make up a result whose parts agree with each other."""
    unmet = list(demands)
    for tail, head, flow in zip(network.tails, network.heads, flows, strict=True):
        unmet[tail] += flow
        unmet[head] -= flow
    ends = zip(network.tails.tolist(), network.heads.tolist(), flows, strict=True)
    return forged(
        ROADS.min_cost_flow([0, 0, 0]),
        flows=flows,
        cost=cost,
        unmet=unmet,
        potentials=potentials,
        node_prices=prices or [0, 0, 0],
        paths=paths(
            *[([u, v][:: 1 if f > 0 else -1], [e], abs(f)) for e, (u, v, f) in enumerate(ends) if f]
        ),
    )


# Two suppliers, of which the first is the cheaper.
FORK = arrays([0, 1], [2, 2], [6, 6], costs=[1, 3])


@pytest.mark.parametrize(
    ("demands", "options", "flows", "cost", "invariant"),
    [
        ([-6, -6, 8], {"partial": True}, [6, 2], 12, None),
        ([-6, -6, 8], {"partial": True}, [6, 1], 9, "most_delivered"),
        ([-6, -6, 8], {"partial": True}, [5, 3], 14, "no_cheaper_cycle"),
        ([-6, -6, 8], {"partial": True}, [6, 3], 15, "flow_conservation"),
        ([-6, -6, 8], {"tolerance": 0.4}, [4, 4], 16, None),
        ([-6, -6, 8], {"tolerance": 0.3}, [4, 4], 16, "within_tolerance"),
        ([-6, -6, 8], {"tolerance": 0.5}, [6, 1], 9, "within_tolerance"),
        ([-6, -6, 8], {"tolerance": 0.5}, [6, 2], 12, "within_tolerance"),
        ([-9, -3, 8], {"tolerance": 0.5}, [6, 2], 12, None),
        ([-18, -2, 8], {"tolerance": 0.6}, [6, 2], 12, None),
        ([-6, -2, 8], {"tolerance": 0.5}, [6, 1], 9, "within_tolerance"),
        ([-6, -6, 8], {"unmet_costs": {0: 0, 1: 1}}, [6, 2], 16, None),
        ([-6, -6, 8], {"unmet_costs": {0: 0, 1: 1}}, [6, 2], 12, "stated_value"),
        ([-6, -6, 8], {"unmet_costs": {0: 0, 1: 3}}, [6, 2], 24, "no_cheaper_cycle"),
        ([-6, -6, 8], {"unmet_costs": {0: 0, 1: inf}}, [6, 2], 12, "flow_conservation"),
        ([-6, -6, 8], {"partial": True, "node_capacities": {0: 5}}, [6, 2], 12, "node_bounds"),
        ([-6, -6, 8], {"partial": True, "node_lower": {1: 3}}, [6, 2], 12, "node_bounds"),
        ([-6, -6, 8], {"partial": True, "node_costs": {0: inf}}, [6, 2], 12, "node_bounds"),
        ([-6, -6, 8], {"partial": True, "node_costs": {0: 1}}, [6, 2], 18, None),
        ([-6, -6, 8], {"partial": True, "node_costs": {0: 1}}, [6, 2], 12, "stated_value"),
        ([-6, -6, 8], {"partial": True, "node_costs": {0: 3}}, [6, 2], 30, "no_cheaper_cycle"),
    ],
)
def test_what_is_given_up_is_least_and_the_rest_cheapest(demands, options, flows, cost, invariant):
    plan = plan_of(FORK, flows, demands, cost, [1, 3, 0])
    if invariant is None:
        check_result(FORK, plan, demands, **options)
    else:
        assert refusal(check_result, FORK, plan, demands, **options) == invariant


def test_a_node_has_a_price_only_at_a_bound():
    demands = [-6, -2, 8]
    plan = plan_of(FORK, [6, 2], demands, 12, [5, 7, 0], [0, 0, 4])
    check_result(FORK, plan, demands, node_capacities={2: 8})
    for options in {"node_capacities": {2: 9}}, {"node_lower": {2: 8}}:
        assert refusal(check_result, FORK, plan, demands, **options) == "complementary_slackness"


def test_flow_against_an_undirected_edge_costs_as_much():
    network = arrays([2, 1], [0, 2], [6, 6], costs=[1, 3], directed=False)
    demands = [-5, -2, 7]
    check_result(network, plan_of(network, [-5, 2], demands, 11, [1, 3, 0]), demands)
    signed = plan_of(network, [-5, 2], demands, 1, [1, 3, 0])
    assert refusal(check_result, network, signed, demands) == "stated_value"


@pytest.mark.parametrize(
    ("demands", "changes"),
    [
        ([-20, 0, 20], {"shortfall": 4}),
        ([-20, 0, 20], {"shortfall": -5}),
        ([-20, 0, 20], {"nodes": frozenset({0})}),
        ([-20, 0, 20], {"nodes": frozenset({2, "elsewhere"})}),
        ([-20, 0, 20], {"edge": 1}),
        ([-20, 0, 20], {"edge": 9}),
        ([-20, 0, 20], {"node": 1}),
        ([-3, 0, 2], {"shortfall": 1}),
    ],
)
def test_the_witness_of_an_infeasible_problem_is_proved(demands, changes):
    error = error_of(ROADS.min_cost_flow, demands)
    check_result(ROADS, error, demands)
    assert refusal(check_result, ROADS, forged(error, **changes), demands) == "infeasible_witness"


def test_a_refusal_is_wrong_where_demand_may_be_given_up():
    demands = [-20, 0, 20]
    error = error_of(ROADS.min_cost_flow, demands)
    check_result(ROADS, error, demands, tolerance=0.2)
    assert refusal(check_result, ROADS, error, demands, tolerance=0.25) == "within_tolerance"
    assert refusal(check_result, ROADS, error, demands, partial=True) == "infeasible_witness"


def test_a_witness_may_cut_a_node_or_name_one():
    cut = Infeasible("", {1, 2}, 1, cut_nodes={1})
    line = arrays([0, 1], [1, 2], [9, 9])
    check_result(line, cut, [-4, 0, 4], node_capacities={1: 3})
    assert refusal(check_result, line, cut, [-4, 0, 4], node_capacities={1: 4})
    crossed = Infeasible("", (), 2, node=1)
    check_result(line, crossed, 0, 2, node_capacities={1: 3}, node_lower={1: 5})
    assert refusal(check_result, line, crossed, 0, 2, node_capacities={1: 3}, node_lower={1: 4})


@pytest.mark.parametrize("lower", [[0, 5], [0, 10]])
def test_lower_bounds_that_cannot_be_met_are_proved_so(lower):
    network = arrays([0, 1], [1, 2], [3, 9], lower=lower)
    error = error_of(network.max_flow, 0, 2)
    check_result(network, error, 0, 2)
    assert refusal(check_result, network.replace(lower=[0, 3]), error, 0, 2) == "infeasible_witness"


def test_the_witness_of_an_unbounded_problem_is_proved():
    ring = arrays([0, 1, 1], [1, 0, 2], [inf, inf, 1], costs=[1, -2, 0])
    cycle, path = error_of(ring.min_cost_flow, {}), error_of(ring.max_flow, 0, 1)
    check_result(ring, cycle, {})
    check_result(ring, path, 0, 1)
    refusals = [
        refusal(check_result, ring.replace(costs={0: 2}), cycle, {}),
        refusal(check_result, ring.replace(capacities={0: 2}), cycle, {}),
        refusal(check_result, ring, cycle, {}, node_capacities={0: 2}),
        refusal(check_result, ring, cycle, {}, node_costs={0: 1}),
        refusal(check_result, ring, cycle, {0: -2, 2: 2}),
        refusal(check_result, ring, Unbounded("", [1, 0], [1]), {}),
        refusal(check_result, ring, path, 0, 2),
        refusal(check_result, ring, path, 0, 1, node_capacities={1: 7}),
        refusal(check_result, ring, path),
    ]
    assert set(refusals) == {"unbounded_witness"}


def test_answers_about_all_pairs_are_proved():
    ring = arrays([0, 1, 2, 3], [1, 2, 3, 0], [5, 1, 4, 2], directed=False)
    cut, tree, pairs = ring.global_cut(), ring.cut_tree(), [(0, 1), ([0, 1], 2)]
    check_result(ring, cut)
    check_result(ring, tree)
    check_result(ring, tree.cut(0, 1), 0, 1)
    check_result(ring, ring.max_flow_values(pairs), pairs)
    check_result(ring, [6, 3], pd.DataFrame([(0, 1), (0, 2)]))
    star = nx.Graph([(0, v, {"weight": weight}) for v, weight in enumerate([6, 5, 6], 1)])
    assert refusal(check_result, ring, tree.cut(0, 1)) == "minimum_cut"
    assert refusal(check_result, ring, tree.cut(0, 1), 0, 2) == "minimum_cut"
    assert refusal(check_result, ring, forged(cut, value=2)) == "stated_value"
    assert refusal(check_result, ring, forged(cut, cut_edges=[1])) == "minimum_cut"
    assert refusal(check_result, ring, forged(tree, parents=[-1, 0, 0, 0])) == "tree_spans"
    assert refusal(check_result, ring.replace(capacities={1: 2}), tree) == "tree_edge_is_cut"
    wrong = forged(tree, to_networkx=lambda: star)
    assert refusal(check_result, ring, wrong) == "tree_cut_is_minimum"
    for values in [7, 3], [6, 4], [6]:
        assert refusal(check_result, ring, values, pairs) == "stated_value"


def test_a_directed_global_cut_is_least_in_both_directions():
    network = arrays([0, 1], [1, 0], [5, 1])
    greater = forged(network.global_cut(), value=5, source_side={0}, sink_side={1}, cut_edges=[0])
    assert refusal(check_result, network, greater) == "minimum_cut"


DAYS = np.array(["2020-01-01", "2020-01-02", "2020-01-03"], "M8[ns]")


@pytest.mark.parametrize(
    ("nodes", "s", "t", "limits"),
    [
        (3, np.array([True, False, False]), np.int32(2), pd.Series([9, 2, 9])),
        ("abc", {"a": True, "b": False}, {"c"}, pd.Series({"b": np.float32(2)})),
        ([(0, 0), (0, 1), (1, 1)], (0, 0), np.array([[1, 1]]), {(0, 1): Fraction(2)}),
        (DAYS, datetime.date(2020, 1, 1), DAYS[2:], {pd.Timestamp("2020-01-02"): Decimal(2)}),
    ],
)
def test_nodes_are_found_however_they_are_given(nodes, s, t, limits):
    network = arrays([0, 1], [1, 2], [5, 3], nodes=nodes)
    flow = network.max_flow(s, t, "pseudoflow", node_capacities=limits)
    assert flow.value == 2
    check_result(
        network, pickle.loads(pickle.dumps(flow)), s, t, "pseudoflow", node_capacities=limits
    )


def test_a_series_of_floats_makes_the_cost_a_float_even_if_it_is_empty():
    demands = pd.Series([], dtype=float)
    check_result(ROADS, plan := ROADS.min_cost_flow(demands), demands)
    assert refusal(check_result, ROADS, plan, {}) == "stated_value"


def test_a_file_gives_its_names_and_its_demands():
    network = read_network(io.StringIO("p min 2 1\nn 1 3\nn 2 -3\na 1 2 0 5 7\n"))
    check_result(network, network.max_flow("1", 2), "1", 2)
    check_result(network, plan := network.min_cost_flow())
    assert verify.check_min_cost_flow(network, plan).cost == 21


def test_what_is_no_result_is_a_type_error():
    with pytest.raises(TypeError, match="not a result"):
        check_result(DIAMOND, 5, 0, 3)
    with pytest.raises(TypeError, match="must be a FlowNetwork"):
        check_result(nx.DiGraph(), DIAMOND.max_flow(0, 3), 0, 3)


def test_check_max_flow_takes_a_network_and_flows_in_any_form():
    flow = DIAMOND.max_flow(0, 3)
    for flows in flow, flow.flows, [2, 3, 3, 2, 0, 0], {0: {1: 2, 2: 3}, 1: {3: 2}, 2: {3: 3}}:
        assert verify.check_max_flow(DIAMOND, 0, 3, flows) == (5, ({0}, {1, 2, 3}))
    with pytest.raises(verify.InvariantViolation, match="in check_max_flow: the flow is not max"):
        verify.check_max_flow(DIAMOND, 0, 3, [0] * 6)
    assert refusal(verify.check_max_flow, DIAMOND, 0, 3, {3: {0: 1}}) == "capacity_constraint"
    edge = arrays([1], [0], [Decimal("2.5")], directed=False)
    assert repr(verify.check_max_flow(edge, 0, 1, {0: {1: 2.5}}).value) == "Decimal('2.5')"
    with pytest.raises(nx.NetworkXError, match="parallel"):
        verify.check_max_flow(ROADS, 0, 2, {})


def test_check_min_cost_flow_takes_a_network_and_its_demands():
    cost, potentials = verify.check_min_cost_flow(ROADS, [3, 2, 3, 0], {0: -5, 2: 5})
    assert (cost, potentials[0] - potentials[2]) == (8, 2)
    assert (
        refusal(verify.check_min_cost_flow, ROADS, [0, 0, 0, 5], [-5, 0, 5]) == "no_cheaper_cycle"
    )
    with pytest.raises(nx.NetworkXError, match="no demands"):
        verify.check_min_cost_flow(ROADS, [0] * 4)


def test_proofs_are_still_found_where_a_release_had_them():
    assert pickle.loads(b"cverify.max_flow\nProof\n.")._fields == ("value", "cut")
    assert pickle.loads(b"cverify.min_cost\nCostProof\n.")._fields == ("cost", "potentials")


def test_potentials_must_fit_an_edge_that_is_slight_beside_the_flows_at_its_ends():
    network, demands = arrays([0, 0], [1, 1], [1e20, 1.0], costs=[1, 2]), [-1e20, 1e20]
    plan = network.min_cost_flow(demands)
    check_result(network, forged(plan, potentials=[2, 0]), demands)
    wrong = forged(plan, potentials=[3, 0])
    assert refusal(check_result, network, wrong, demands) == "complementary_slackness"


def test_a_full_edge_among_floats_must_show_its_exact_capacity():
    network = arrays([0, 0], [1, 1], [2**60 + 1, 2.0**61], costs=[1, 2])
    demands = [-(2.0**61), 2.0**61]
    plan = network.min_cost_flow(demands)
    assert plan.flows[0] == 2**60 + 1
    wrong = forged(plan, flows=[2.0**60, plan.flows[1]])
    assert refusal(check_result, network, wrong, demands) == "complementary_slackness"


@pytest.mark.parametrize("kind", [float, np.float32])
def test_a_problem_that_misses_only_by_rounding_may_not_be_refused(kind):
    capacity = kind(0.3)
    network = arrays([0], [1], [capacity], costs=[1])
    for roundings, verdict in (2, "within_tolerance"), (40, None):
        demand = capacity + roundings * np.spacing(capacity)
        error, demands = Infeasible("", {1}, float(demand - capacity)), [-demand, demand]
        if verdict:
            assert refusal(check_result, network, error, demands) == verdict
        else:
            check_result(network, error, demands)


def test_a_path_may_not_call_itself_a_cycle(monkeypatch):
    monkeypatch.setattr(FlowPath, "is_cycle", True)
    assert refusal(check_result, DIAMOND, DIAMOND.max_flow(0, 3), 0, 3) == "path_decomposition"


def test_unmet_has_a_doubles_precision_whatever_the_floats_given():
    network, demands = arrays([0], [1], np.float32([1]), costs=[1]), np.float32([-2, 2])
    plan = network.min_cost_flow(demands, partial=True)
    wrong = forged(plan, unmet=[-1.0, 1 + 2.0**-30])
    assert refusal(check_result, network, wrong, demands, partial=True) == "unmet_demand"
