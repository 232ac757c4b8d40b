"""The four functions' inputs, results and errors."""

import copy
import math
import pickle
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from cost_networks import priced

from nx_maxflow_extra import max_flow_min_cost, min_cost_flow, min_cost_flow_cost, network_simplex

INF = math.inf
ROUTES = [("s", "t", 1, 1), ("s", "a", 5, 2), ("a", "t", 5, 2)]


def both_ways(*weights):
    edges = [(v, v + 1, INF, weight) for v, weight in enumerate(weights)]
    return edges + [(v, u, *rest) for u, v, *rest in edges]


def raised(error, message, G, **options):
    with pytest.raises(error, match=message) as caught:
        network_simplex(G, **options)
    revived = pickle.loads(pickle.dumps(caught.value))
    assert (revived.args, vars(revived)) == (caught.value.args, vars(caught.value))
    return revived


def test_float_weights_cannot_make_it_cycle():
    G = priced(both_ways(0.9, 0.9), {0: 1, 1: 1, 2: -2})
    assert min_cost_flow_cost(G) == float(3 * Fraction(0.9))


def test_thirds_of_a_supply():
    G = priced(both_ways(1, 11, 21), {0: -1, 1: 1 / 3, 2: 1 / 3, 3: 1 / 3})
    assert min_cost_flow_cost(G) == pytest.approx(46 / 3, rel=1e-15)


def test_a_finite_negative_cycle_is_filled():
    assert network_simplex(priced([(0, 1, 1, -1), (1, 0, 1, -1)])) == (-2, {0: {1: 1}, 1: {0: 1}})


def test_narrow_numpy_integers_do_not_overflow():
    two, weight = np.int32(2), np.int32(2**29)
    G = priced([(0, 1, two, weight), (1, 2, two, weight)], {0: -two, 2: two})
    assert min_cost_flow_cost(G) == 2**31


def test_the_most_negative_int64_is_a_number_like_any_other():
    least = np.int64(-(2**63))
    G = priced([(0, 1, 0, least, least)], {0: 2**63, 1: least})
    assert network_simplex(G, lower="lower") == (2**126, {0: {1: least}, 1: {}})


@pytest.mark.parametrize(
    ("amount", "weight", "cost"),
    [
        (2, 3, 6),
        (True, np.uint8(3), 3),
        (2, 0.25, 0.5),
        (0.5, 3, 1.5),
        (Decimal("1.5"), Decimal("0.25"), Decimal("0.375")),
        (Fraction(1, 3), Decimal("0.5"), Fraction(1, 6)),
        (10**400, 0.5, Fraction(10**400, 2)),
    ],
)
def test_results_are_of_the_kind_of_the_input(amount, weight, cost):
    found, flows = network_simplex(priced([(0, 1, INF, weight)], {0: -amount, 1: amount}))
    assert (found, type(found)) == (cost, type(cost))
    assert (flows[0][1], type(flows[0][1])) == (amount, type(amount + 0))


def test_a_bound_that_no_float_can_hold_is_met_exactly():
    third = Fraction(1, 3)
    edges = [(0, 1, third, 1), (0, 1, 9, 3, third), (0, 1, 9, 2)]
    flows = min_cost_flow(priced(edges, {0: -1.5, 1: 1.5}, nx.MultiDiGraph), lower="lower")
    assert flows[0][1] == {0: third, 1: third, 2: pytest.approx(5 / 6)}


def test_lower_bounds_count_only_when_named():
    G = priced([("s", "t", 5, 1), ("s", "a", 5, 2, 2), ("a", "t", 5, 2)], {"s": -3, "t": 3})
    assert (min_cost_flow_cost(G), min_cost_flow_cost(G, lower="lower")) == (3, 9)


def test_callables_stand_for_attributes():
    G = nx.DiGraph((u, v, {"both": rest}) for u, v, *rest in ROUTES)
    G.add_nodes_from([("s", {"need": -3}), ("t", {"need": 3})])
    columns = lambda u, v, data: data["both"][0], lambda u, v, data: data["both"][1]
    assert min_cost_flow_cost(G, "need", *columns) == 9
    assert min_cost_flow_cost(G, "need", *columns, lower=lambda u, v, data: 3 * (v == "a")) == 12


def test_a_capacity_of_none_hides_an_edge_and_zero_excuses_its_weight():
    G = priced([*ROUTES, ("s", "t", None, "?", 1), ("t", "s", 0, INF)], {"s": -3, "t": 3})
    assert network_simplex(G, lower="lower") == (
        12,
        {"s": {"t": 0, "a": 3}, "a": {"t": 3}, "t": {"s": 0}},
    )


def test_views_are_solved_and_the_graph_is_not_changed():
    G = priced([*ROUTES, ("s", "x", 9, 0), ("x", "t", 9, 0)], {"s": -3, "t": 3}, nx.MultiDiGraph)
    before = copy.deepcopy(G)
    assert min_cost_flow(G.subgraph("sat"))["s"] == {"t": {0: 1}, "a": {0: 2}}
    assert max_flow_min_cost(G.reverse(copy=False), "t", "s")["x"] == {"s": {0: 9}}
    assert nx.utils.graphs_equal(G, before)


def test_infeasibility_names_the_nodes_and_the_shortfall():
    G = priced([(1, 2, 7, 1), (2, 3, 5, 1), (2, 4, 4, 1)], {1: -7, 3: 2, 4: 5})
    message = r"set \{4\} has a net demand of 5 and a net inflow of at most 4, so it is short by 1"
    error = raised(nx.NetworkXUnfeasible, message, G)
    assert (error.nodes, error.shortfall, error.edge) == ({4}, 1, None)


def test_a_long_set_is_abridged_in_the_message_only():
    G = priced([(v, v + 1, INF, 1) for v in range(99)], {"x": -(10**5000), 99: 10**5000})
    G.add_nodes_from(range(100, 300))
    assert raised(nx.NetworkXUnfeasible, "89 more nodes", G).nodes == set(range(100))


@pytest.mark.parametrize("extra", [1, -1])
def test_unbalanced_demands_blame_the_whole_network(extra):
    G = priced([(0, 1, 9, 0)], {0: -2, 1: 2 + extra})
    error = raised(nx.NetworkXUnfeasible, "total node demand is not zero.* by 1$", G)
    assert (error.nodes, error.shortfall) == ({0, 1}, extra)


@pytest.mark.parametrize(
    ("capacity", "lower", "message"),
    [(-2, 0, "negative capacity -2"), (-INF, 0, "negative capacity -inf"), (1, 3, "lower bound 3")],
)
def test_crossed_bounds_name_the_edge(capacity, lower, message):
    G = priced([("a", "b", capacity, 1, lower)], (), nx.MultiDiGraph)
    error = raised(nx.NetworkXUnfeasible, rf"edge \('a', 'b', 0\).*{message}", G, lower="lower")
    assert (error.edge, error.shortfall) == (("a", "b", 0), lower - capacity)


def test_unboundedness_shows_the_cycle():
    G = priced([("a", "b", 1, -9), ("a", "b", INF, -2), ("b", "a", INF, 0.5)], (), nx.MultiDiGraph)
    error = raised(nx.NetworkXUnbounded, "'.' -> '.' -> '.' costs -1.5 for each unit", G)
    assert set(error.edges) == {("a", "b", 1), ("b", "a", 0)}


@pytest.mark.parametrize("bad", [math.nan, Decimal("NaN"), "3", 1j, [1]])
@pytest.mark.parametrize("what", ["capacity", "weight", "lower", "demand"])
def test_a_bad_number_names_its_place(what, bad):
    G = priced(ROUTES)
    (G.nodes["a"] if what == "demand" else G["s"]["a"])[what] = bad
    place = "node 'a'" if what == "demand" else r"edge \('s', 'a'\)"
    raised(nx.NetworkXError, f"the {what}.* of {place} is ", G, lower="lower")


def test_other_bad_arguments():
    raised(nx.NetworkXError, "pivot_rule must be one of", priced(ROUTES), pivot_rule=["best"])
    raised(nx.NetworkXError, "infinite lower bound", priced([(0, 1, 1, 1, -INF)]), lower="lower")
    raised(nx.NetworkXError, "infinite weight", priced([(0, 1, INF, INF)]))
    raised(nx.NetworkXError, "no nodes", nx.DiGraph())
    raised(nx.NetworkXNotImplemented, "undirected", nx.path_graph(2))


def test_max_flow_min_cost_ignores_demands():
    G = priced([("s", "a", 2, 1), ("a", "t", 2, 1)], {"a": 1, "t": "stale"})
    assert max_flow_min_cost(G, "s", "t") == {"s": {"a": 2}, "a": {"t": 2}, "t": {}}


def test_max_flow_min_cost_keeps_a_value_that_no_float_holds():
    G = priced([(0, 2, 0.1), (0, 3, 1.1), (1, 3, 0.9), (2, 1, 0.3)])
    assert max_flow_min_cost(G, 0, 3) == {0: {2: 0.1, 3: 1.1}, 1: {3: 0.1}, 2: {1: 0.1}, 3: {}}


def test_max_flow_min_cost_on_multigraphs_and_undirected_graphs():
    edges = [("s", "a", 2, 1), ("s", "a", 3, 5), ("a", "t", 4, 1)]
    flows = max_flow_min_cost(priced(edges, (), nx.MultiDiGraph), "s", "t")
    assert flows == {"s": {"a": {0: 2, 1: 2}}, "a": {"t": {0: 4}}, "t": {}}
    G = priced(ROUTES, (), nx.Graph)
    assert max_flow_min_cost(G, "t", "s") == nx.max_flow_min_cost(G, "t", "s")
    with pytest.raises(nx.NetworkXNotImplemented, match="lower bounds"):
        max_flow_min_cost(G, "t", "s", lower="lower")


def test_max_flow_min_cost_errors():
    with pytest.raises(nx.NetworkXUnbounded, match="No edge has the attribute 'width'"):
        max_flow_min_cost(priced(ROUTES), "s", "t", "width")
    with pytest.raises(nx.NetworkXError, match="node x not in graph"):
        max_flow_min_cost(priced(ROUTES), "s", "x")
    with pytest.raises(nx.NetworkXUnfeasible, match="negative capacity"):
        max_flow_min_cost(priced([("s", "t", -1, 1)]), "s", "t")


def test_a_function_is_not_taken_for_the_name_of_the_demands():
    with pytest.raises(nx.NetworkXError, match="demand must name an attribute"):
        network_simplex(nx.DiGraph([(0, 1)]), demand=lambda node: 1)
