"""Odd but legal graphs, numbers and arguments, with and without priority."""

import math
import operator
import sys
from collections import OrderedDict
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from itertools import combinations, count
from unittest import mock

import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st
from ranked import Money, balances, by_edge, exact, priority

from nx_maxflow_extra.nx_api import small

OURS = {"backend": "maxflow_extra"}
NAN = math.nan


@pytest.fixture(params=["small", "kernels"], scope="module", autouse=True)
def road(request):
    """These graphs are small, so each test runs again with the short road closed."""
    with mock.patch.object(small, "MAX_NODES", small.MAX_NODES if request.param == "small" else -1):
        yield


@contextmanager
def patience():
    """Stop networkx's simplex, which can pivot for ever, by a count of its calls."""
    calls = count()

    def spend(*_):
        if next(calls) > 50_000:
            raise TimeoutError

    sys.setprofile(spend)
    try:
        yield
    finally:
        sys.setprofile(None)


def both(function, G, *arguments, **options):
    """Return what networkx answers, and what we do. Input that it refuses is no example."""
    try:
        with patience():
            theirs = function(G, *arguments, **options)
    except nx.NetworkXException, TypeError, TimeoutError:
        assume(False)
    before = repr([list(G.nodes(data=True)), list(G.edges(data=True))])
    with priority():
        ours = function(G, *arguments, **options)
    assert repr([list(G.nodes(data=True)), list(G.edges(data=True))]) == before
    return theirs, ours


class Ordered(nx.DiGraph):
    node_dict_factory = adjlist_outer_dict_factory = adjlist_inner_dict_factory = OrderedDict


class NoneFromB(nx.DiGraph):
    """Shows fewer edges than it holds."""

    def edges(self, data=False):
        return [edge for edge in nx.DiGraph.edges.func(self)(data=data) if edge[0] != "b"]


# networkx's arithmetic is exact on all of these, so its answers can be compared with ==.
MAKERS = [
    float,
    lambda k: k / 4,
    lambda k: Fraction(k, 4),
    lambda k: Decimal(k) / 4,
    lambda k: 1e9,
    lambda k: math.inf,
    np.int64,
    np.float64,
    np.array,
    bool,
    sympy.Integer,
    lambda k: sympy.Rational(k, 4),
    sympy.Float,
    Money,
]
NODES = ["s", "t", "b", 0, (0, 1), frozenset({1}), 2.5]
VIEWS = [
    lambda G: G,
    lambda G: G,
    nx.freeze,
    lambda G: G.subgraph(NODES[:5]),
    lambda G: G.to_directed(as_view=True),
    lambda G: nx.reverse_view(G) if G.is_directed() else G,
]


def numbers(draw, least, *extras):
    """Return a strategy for ints among one other kind of number."""
    ints = st.integers(least, 9)
    other = ints.map(draw(st.sampled_from(MAKERS)))
    return draw(
        st.sampled_from([ints, other, ints | other, ints | other | st.sampled_from(extras)])
    )


@st.composite
def odd_graphs(draw, classes, capacity, costs=False):
    G = draw(st.sampled_from(classes))()
    nodes = draw(st.permutations(NODES[: draw(st.integers(3, len(NODES)))]))
    G.add_nodes_from(nodes)
    capacities = numbers(draw, 0, *([0, 1e9] if costs else [NAN, -2, -0.5, -math.inf, 1e9]))
    weights = numbers(draw, -2, 0) if costs else st.sampled_from([1, "heavy", None])
    ends = st.tuples(st.sampled_from(nodes), st.sampled_from(nodes))
    for u, v in [("s", "b"), ("b", "t"), *draw(st.lists(ends, max_size=12))]:
        data = {capacity: draw(capacities), "weight": draw(weights)}
        if costs and data[capacity] == 0 and u != v:
            data["weight"] = draw(st.sampled_from([NAN, None, "closed", math.inf, 0.5]))
        G.add_edges_from([(u, v, data)])
    if costs:
        amount = draw(st.sampled_from([int, int, float, Fraction, np.int64]))(
            draw(st.integers(0, 2))
        )
        G.nodes[draw(st.sampled_from(["s", "b"]))]["demand"] = -amount
        G.nodes[draw(st.sampled_from(["t", NODES[len(G) - 1]]))]["demand"] = amount
    return G if type(G) is NoneFromB else draw(st.sampled_from(VIEWS))(G)


def assert_same_number(theirs, ours):
    assert exact(theirs) == exact(ours)
    if type(theirs) is int:
        assert operator.index(ours) == theirs


def assert_as_good(G, capacity, theirs, ours):
    """The flows have one shape and one balance, and ours keep within the capacities."""
    assert [(u, set(row)) for u, row in ours.items()] == [(u, set(r)) for u, r in theirs.items()]
    assert balances(ours) == balances(theirs)
    for (u, v, key), flow in by_edge(ours).items():
        data = G[u][v] if key is None else G[u][v][key]
        assert flow == 0 or 0 < exact(flow) <= float(data.get(capacity, math.inf))
    amounts = [*by_edge(theirs).values(), *by_edge(ours).values()]
    if all(type(flow) is int for flow in by_edge(theirs).values()):
        assert all(type(flow) is int for flow in amounts if exact(flow).denominator == 1)


NAMES = st.sampled_from(["capacity", "capacity", 0, None, ("a", 1)])


@given(st.data(), NAMES)
def test_maximum_flows_and_cuts(data, capacity):
    G = data.draw(odd_graphs([nx.Graph, nx.DiGraph, Ordered, NoneFromB], capacity))
    theirs, ours = both(nx.maximum_flow, G, "s", "t", capacity)
    assert_same_number(theirs[0], ours[0])
    assert_as_good(G, capacity, theirs[1], ours[1])
    theirs, ours = both(nx.minimum_cut, G, _s="s", _t="t", capacity=capacity)
    assert_same_number(theirs[0], ours[0])
    assert theirs[1] == ours[1]
    for function in nx.maximum_flow_value, nx.minimum_cut_value:
        assert_same_number(*both(function, G, "s", "t", capacity, None))


@given(st.data(), NAMES)
def test_gomory_hu_tree(data, capacity):
    G = data.draw(odd_graphs([nx.Graph], capacity))
    trees = both(nx.gomory_hu_tree, G, capacity)
    assert list(trees[0]) == list(trees[1])
    for s, t in combinations(G, 2):
        paths = [(tree, nx.utils.pairwise(nx.shortest_path(tree, s, t))) for tree in trees]
        theirs, ours = (min(exact(tree[u][v]["weight"]) for u, v in path) for tree, path in paths)
        assert theirs == ours


def priced(G, flows):
    used = [(u, v, key, flow) for (u, v, key), flow in by_edge(flows).items() if flow]
    return sum(
        exact(x) * exact((G[u][v] if k is None else G[u][v][k])["weight"]) for u, v, k, x in used
    )


@given(st.data(), NAMES)
def test_minimum_cost_flows(data, capacity):
    G = data.draw(odd_graphs([nx.DiGraph, nx.MultiDiGraph, Ordered], capacity, costs=True))
    theirs, ours = both(nx.network_simplex, G, capacity=capacity)
    assert_same_number(theirs[0], ours[0])
    assert_as_good(G, capacity, theirs[1], ours[1])
    assert_same_number(*both(nx.min_cost_flow_cost, G, "demand", capacity))
    flows = both(nx.min_cost_flow, G, "demand", capacity, "weight")[1]
    assert_as_good(G, capacity, theirs[1], flows)
    assert priced(G, flows) == priced(G, ours[1]) == exact(theirs[0])
    both(nx.cost_of_flow, G, theirs[1])
    with priority():
        cost = float(nx.cost_of_flow(G, flows))
    assert math.isnan(cost) or cost == float(theirs[0])


@given(st.data(), NAMES)
def test_max_flow_min_cost(data, capacity):
    G = data.draw(odd_graphs([nx.Graph, nx.DiGraph, Ordered], capacity, costs=True))
    theirs, ours = both(nx.max_flow_min_cost, G, "s", "t", capacity)
    assert_as_good(G, capacity, theirs, ours)
    assert priced(G, theirs) == priced(G, ours)


@pytest.mark.parametrize("road", ["small"], indirect=True)
@given(st.data())
def test_capacity_scaling(data):
    G = data.draw(odd_graphs([nx.DiGraph, nx.MultiDiGraph], "capacity", costs=True))
    edges = list(G.edges(data=True))
    for *_, each in edges:  # networkx's scaling is for whole numbers.
        if 0 < float(each["capacity"]) % 1 < 1:
            each["capacity"] *= 4
    edges[-1][2]["capacity"] = data.draw(st.sampled_from([edges[-1][2]["capacity"], -1, NAN]))
    assume(edges[-1][0] != edges[-1][1] and any(u != v and d["capacity"] > 0 for u, v, d in edges))
    theirs, ours = both(nx.capacity_scaling, G, heap=nx.utils.PairingHeap)
    assert_same_number(theirs[0], ours[0])
    assert_as_good(G, "capacity", theirs[1], ours[1])


def as_sets(parts):
    return set(map(frozenset, parts))


connectivity = nx.algorithms.connectivity
# For each function, its arguments after the graph, and the part of its answer that is unique.
CONNECTIVITY = {
    "node_connectivity": ((), repr),
    "local_node_connectivity": (("s", "t"), repr),
    "all_pairs_node_connectivity": ((), dict),
    "average_node_connectivity": ((), repr),
    "edge_connectivity": ((), repr),
    "local_edge_connectivity": (("s", "t"), repr),
    "minimum_node_cut": ((), len),
    "minimum_st_node_cut": (("s", "t"), len),
    "minimum_edge_cut": ((), len),
    "minimum_st_edge_cut": (("s", "t"), set),
    "edge_disjoint_paths": (("s", "t"), lambda paths: len(list(paths))),
    "node_disjoint_paths": (("s", "t"), lambda paths: len(list(paths))),
    "all_node_cuts": ((), lambda cuts: set(map(len, cuts))),
    "k_components": ((), lambda levels: {k: as_sets(levels.get(k, ())) for k in (1, 2)}),
    "k_edge_components": ((2,), as_sets),
    "k_edge_subgraphs": ((3,), as_sets),
    "is_k_edge_connected": ((2,), repr),
    "stoer_wagner": (("capacity",), lambda cut: exact(cut[0])),
}


@pytest.mark.parametrize("road", ["kernels"], indirect=True)
@given(st.data())
def test_connectivity(data):
    G = nx.Graph(data.draw(odd_graphs([nx.Graph], "capacity")))
    # networkx is wrong on loops and on digraphs, so test_connectivity.py has an oracle for those.
    G.remove_edges_from(list(nx.selfloop_edges(G)))
    G = G.subgraph(nx.node_connected_component(G, "s"))
    for name in data.draw(st.sets(st.sampled_from(list(CONNECTIVITY)), min_size=4, max_size=4)):
        (arguments, unique), function = CONNECTIVITY[name], getattr(connectivity, name)
        capacities = [float(capacity) for *_, capacity in G.edges(data="capacity")]
        if name == "stoer_wagner" and not all(0 <= each < math.inf for each in capacities):
            continue
        theirs, ours = both(lambda G: unique(function(G, *arguments)), G)  # noqa: B023
        assert theirs == ours, name


def outcome(function, *arguments):
    try:
        return function(*arguments, **OURS)
    except nx.NetworkXException as error:
        return error


@pytest.mark.parametrize("road", ["small"], indirect=True)
@pytest.mark.filterwarnings("ignore:negative capacities")
@given(st.data())
def test_short_road_gives_what_the_kernels_do(data):
    classes = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]
    G = data.draw(odd_graphs(classes, "capacity", costs=data.draw(st.booleans())))
    calls = [
        (nx.minimum_cut, G, "s", "t"),
        (nx.min_cost_flow_cost, G),
        (nx.maximum_flow, G, "s", "t"),
    ]
    short = [outcome(*call) for call in calls]
    with mock.patch.object(small, "MAX_NODES", -1):
        usual = [outcome(*call) for call in calls]
    assert repr(short[1]) == repr(usual[1])
    if isinstance(usual[0], Exception):
        assert repr(short[0]) == repr(usual[0])
    else:
        assert (repr(short[0][0]), short[0][1]) == (repr(usual[0][0]), usual[0][1])
        assert balances(short[2][1]) == balances(usual[2][1])
        used = [(u, v) for (u, v, _), flow in by_edge(short[2][1]).items() if flow]
        assert nx.is_directed_acyclic_graph(nx.DiGraph(used))
