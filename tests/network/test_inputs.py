"""What NumPy, pandas, SciPy and networkx hand over is read as it was meant, or refused by name."""

import datetime
import pickle
from collections import OrderedDict
from decimal import Decimal
from unittest import mock

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

from nx_maxflow_extra import FlowNetwork, pseudoflow
from nx_maxflow_extra.model.convert import read_edges


def fan(nodes=None):
    """Three nodes feed the last, so a flow's value tells which were its sources."""
    return FlowNetwork.from_arrays([0, 1, 2], [3, 3, 3], [1, 10, 100], nodes=nodes)


def refused(message):
    return pytest.raises(nx.NetworkXError, match=message)


@pytest.mark.parametrize("dtype", [None, "Int64", "Float64", "category", object, "Sparse[int]"])
def test_series_by_node_is_read_by_its_labels(dtype):
    network = FlowNetwork.from_arrays([0, 1], [1, 0], [9, 9], costs=[1, 5], nodes=["a", "b", "c"])
    assert network.min_cost_flow(pd.Series({"b": 2, "a": -2}, dtype=dtype)).cost == 2
    limits = pd.Series({2: 7, 1: 3}, dtype=dtype)
    assert fan().max_flow([0, 1, 2], 3, node_capacities=limits).value == 11


def test_series_whose_labels_cannot_be_trusted_is_refused():
    with refused("label 1 more than once"):
        fan().min_cost_flow(pd.Series([-1, -1, 2], [1, 1, 3]))
    with refused("'x' not in graph, but is a label of node_capacities"):
        fan().max_flow(0, 3, node_capacities=pd.Series({"x": 1}))
    for nodes in [3, 2, 1, 0], [1, 2, 3, 4]:
        with refused("index of demands may number its rows or name nodes"):
            fan(nodes).min_cost_flow(pd.Series([-1, 0, 0, 1]))


@pytest.mark.parametrize("nodes", [None, list("abcd"), [0, 1, 2, 3]])
def test_series_with_no_labels_of_its_own_goes_by_position(nodes):
    assert fan(nodes).min_cost_flow(pd.Series([0, -4, 0, 4])).flows.tolist() == [0, 4, 0]


def test_columns_of_edges_are_matched_by_their_labels():
    table = pd.DataFrame({"u": [0, 1, 2], "v": [3, 3, 4], "c": [5, 1, 3]}, index=list("xyz"))
    network = FlowNetwork.from_arrays(table.u, table.v[::-1], table.c.sort_values())
    assert (network.heads.tolist(), network.capacities.tolist()) == ([3, 3, 4], [5, 1, 3])
    with refused("capacities and tails are Series with different indexes"):
        FlowNetwork.from_arrays(table.u, table.v, table.c.reset_index(drop=True))
    with refused("costs and capacities are Series with different indexes"):
        FlowNetwork.from_arrays([0, 1, 2], [3, 3, 4], table.c, costs=table.c[::-1])


@pytest.mark.parametrize("dtype", ["Int64", "UInt64", "category"])
def test_pandas_dtypes_are_exact_and_a_gap_is_named(dtype):
    ends = pd.Series([0], dtype=dtype), pd.Index([1], dtype=dtype)
    wide = pd.Series([2**60 + 1], dtype=dtype)
    assert FlowNetwork.from_arrays(*ends, wide).max_flow(0, 1).value == 2**60 + 1
    gap = pd.Series([1, None], dtype=dtype)
    with refused(r"tails\[1\] is (<NA>|nan)"):
        FlowNetwork.from_arrays(gap, [0, 0], [1, 1])
    with refused(r"capacity of edge 1 \(0, 1\) is (<NA>|nan)"):
        FlowNetwork.from_arrays([0, 0], [1, 1], gap)


MASK = [False, True, True, False]


@pytest.mark.parametrize(
    "sources",
    [
        MASK,
        np.array(MASK),
        list(np.array(MASK)),
        np.ma.array(MASK),
        pd.Series(MASK),
        pd.Series(MASK)[::-1],
        pd.Series(MASK, dtype="boolean"),
        pd.array(MASK),
        pd.Index(MASK),
        {2: True, 0: False, 1: True},
        pd.Series([2, 1], index=[0, 3]),
        pd.Index([1, 2]),
        pd.Categorical([2, 1]),
        [np.array(1), np.int8(2)],
    ],
    ids=lambda sources: type(sources).__name__,
)
def test_masks_and_collections_choose_nodes(sources):
    assert fan().max_flow(sources, np.array(3)).value == 110
    assert fan([0, 1, 2, 3]).max_flow_values([(sources, 3)]) == [110]


@pytest.mark.parametrize(
    ("sources", "message"),
    [
        ([True, False], "the mask s has 2 entries, but must have 4"),
        ([0, 1, 1, 0], "s has a 0 or 1 for each node"),
        ([True, 2], "node True not in graph"),
        (True, "node True not in graph"),
        (pd.array([True, None, False, False]), "not in graph"),
        (np.ma.array([0, 1], mask=[False, True]), "s has masked entries"),
        (pd.DataFrame([[2, 2]]), "s must have one dimension"),
        (np.array([[0], [1]]), r"node \(0,\) not in graph"),
        (np.timedelta64(1, "ns"), "not in graph"),
    ],
)
def test_terminals_that_could_be_misread_are_refused(sources, message):
    with refused(message):
        fan().max_flow(sources, 3)


def test_booleans_and_rows_can_name_nodes():
    assert fan([True, False, "x", "t"]).max_flow([False], "t").value == 10
    cells = np.argwhere(np.ones((2, 2)))
    assert fan(cells).max_flow(cells[1:3], (1, 1)).value == 110


@pytest.mark.parametrize("unit", ["D", "s", "us", "ns"])
def test_dates_and_durations_name_nodes_in_any_library(unit):
    days = np.arange("2024-01-01", "2024-01-05", dtype="M8[D]").astype(f"M8[{unit}]")
    second = datetime.datetime(2024, 1, 2)
    for nodes in days, list(days), pd.DatetimeIndex(days), pd.Series(days):
        network = fan(nodes)
        for source in days[1], days[1:2], second, second.date(), pd.Timestamp(second):
            assert network.max_flow(source, days[3]).value == 10
        assert network.max_flow_values(days[[[2, 3]]]) == [100]
        assert network.min_cost_flow(pd.Series([4, -4], days[[3, 1]])).flows.tolist() == [0, 4, 0]
        with refused("not in graph"):
            network.max_flow(days[1] + np.timedelta64(1, "ns"), days[3])
    spans = days - days[0]
    assert fan(spans).max_flow(datetime.timedelta(2), pd.Timedelta(days=3)).value == 100


def test_a_set_of_names_is_numbered_as_it_is_listed_with_a_warning():
    names = set("abcd")
    ids = {name: position for position, name in enumerate(names)}
    with pytest.warns(UserWarning, match="nodes is a set"):
        network = FlowNetwork.from_arrays([ids["a"]], [ids["c"]], [7], nodes=names)
    assert network.max_flow("a", "c").value == 7


@pytest.mark.parametrize(
    ("nodes", "message"),
    [
        ({"a": 1, "b": 0, "c": 2, "d": 3}, "its values number them otherwise"),
        (pd.Series(list("abcd"))[::-1], "its labels number them otherwise"),
        (pd.DataFrame(np.eye(4)), "nodes must have one dimension"),
        (np.ma.array([4, 5, 6, 7], mask=[0, 0, 1, 0]), "nodes has masked entries"),
        (True, "nodes must be a count or hashable names"),
    ],
)
def test_names_with_no_clear_order_are_refused(nodes, message):
    with refused(message):
        fan(nodes)


def test_text_is_no_truth_value_and_a_column_is_no_attribute():
    with refused("directed must be True or False"):
        FlowNetwork.from_arrays([0], [1], [1], directed="False")
    with pytest.raises(TypeError, match="attribute's name or a function, not a Series"):
        FlowNetwork.from_networkx(nx.path_graph(2), pd.Series([1]))
    with refused("expected a networkx graph, not a DataFrame"):
        FlowNetwork.from_networkx(pd.DataFrame())


def test_pairs_are_rows_and_never_letters():
    network = fan(list("abcd"))
    assert network.max_flow_values(pd.DataFrame({"ad": ["b", "c"], "bd": "d"})) == [10, 100]
    assert network.max_flow_values([(iter("ab"), "d")]) == [11]
    with pytest.warns(UserWarning, match="a set has no order"):
        assert network.max_flow_values([frozenset("ad")]) in ([0], [1])
    for pair in "ad", {"a": 0, "d": 1}:
        with refused(r"pairs\[0\] is .* not a pair"):
            network.max_flow_values([pair])


@pytest.mark.filterwarnings("ignore:negative capacities")
@given(
    st.lists(st.tuples(st.integers(0, 2), st.integers(0, 2), st.integers(-4, 4)), min_size=1),
    st.sampled_from([int, float, bool]),
)
def test_sparse_matrix_means_what_its_dense_form_does(entries, dtype):
    rows, columns, data = np.array(entries).T
    matrix = scipy.sparse.coo_array((data.astype(dtype), (rows, columns)), shape=(3, 3))
    network = FlowNetwork.from_scipy(matrix)
    assert matrix.data.tolist() == data.astype(dtype).tolist()
    assert (network.tails.tolist(), network.heads.tolist()) == (rows.tolist(), columns.tolist())
    dense = matrix.toarray().astype(int).clip(0)
    assert network.max_flow(0, 2).value == dense[0, 2] + min(dense[0, 1], dense[1, 2])


def test_repeated_small_integers_do_not_wrap():
    matrix = scipy.sparse.coo_array((np.int8([100, 100, -1]), ([0] * 3, [1] * 3)), shape=(2, 2))
    assert FlowNetwork.from_scipy(matrix).max_flow(0, 1).value == 199


def test_copied_graph_keeps_its_weights():
    G = nx.DiGraph([("a", "b", {"capacity": 5, "weight": Decimal(3)})])
    assert FlowNetwork.from_networkx(G).min_cost_flow({"a": -2, "b": 2}).cost == 6
    assert FlowNetwork.from_networkx(G, weight=None).min_cost_flow({"a": -2, "b": 2}).cost == 0


@pytest.mark.parametrize("weight", ["heavy", None, [1, 2], np.ones(2), float("nan"), lambda: 0])
def test_weights_that_are_not_numbers_stop_only_minimum_cost(weight):
    G = nx.DiGraph([("a", "b", {"capacity": 5, "weight": weight})])
    network = pickle.loads(pickle.dumps(FlowNetwork.from_networkx(G)))
    assert network.max_flow("a", "b").value == 5
    with refused(r"cost of edge 0 \('a', 'b'\)"):
        network.min_cost_flow({"a": -2, "b": 2})


@pytest.mark.parametrize("base", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("factory", [dict, OrderedDict])
def test_edges_are_in_the_order_that_the_graph_lists_them(base, factory):
    names = "node_dict_factory", "adjlist_outer_dict_factory", "adjlist_inner_dict_factory"
    G = type("Ordered", (base,), dict.fromkeys(names, factory))()
    G.add_nodes_from(range(30, 0, -1))
    for capacity, (u, v) in enumerate(np.random.default_rng(0).integers(1, 31, (200, 2)).tolist()):
        G.add_edge(u, v, capacity=capacity)
    views = [G.subgraph(range(1, 9)), G.to_directed(as_view=True), G.to_undirected(as_view=True)]
    for graph in G, *views:
        network = FlowNetwork.from_networkx(graph)
        columns = zip(network.tails, network.heads, network.capacities, strict=True)
        read = [(network.nodes[u], network.nodes[v], capacity) for u, v, capacity in columns]
        assert read == list(graph.edges(data="capacity"))


def test_small_view_of_a_large_graph_is_read_in_one_order_with_no_walk_through_the_rest():
    G = nx.Graph()
    nx.add_path(G, [(str(k), k) for k in range(1000)], capacity=2)
    part = list(G)[95:105]
    view = G.subgraph(part)
    with mock.patch.object(nx.Graph, "__iter__", side_effect=AssertionError("walked")):
        assert read_edges(view).nodes == part[5:] + part[:5]


def test_subclass_is_read_through_the_edges_that_it_shows():
    class OpenRoads(nx.DiGraph):
        def edges(self, data=False):
            return [edge for edge in nx.DiGraph.edges.func(self)(data=True) if edge[2]["open"]]

    G = OpenRoads()
    G.add_edge(0, 2, capacity=1, open=True)
    nx.add_path(G, [0, 1, 2], capacity=10, open=False)
    assert nx.maximum_flow_value(G, 0, 2) == 1
    assert nx.maximum_flow_value(G, 0, 2, flow_func=pseudoflow) == 1
    assert FlowNetwork.from_networkx(G).max_flow(0, 2).value == 1
