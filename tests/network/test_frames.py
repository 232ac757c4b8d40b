"""Tables in and out, and errors that lead a planner to the cause."""

import datetime
import math
import pickle
from decimal import Decimal
from html.parser import HTMLParser

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

import verify
from nx_maxflow_extra import FlowNetwork, Infeasible


@pytest.fixture(autouse=True)
def _proved():
    with verify.checking():
        yield


def lanes(index=(30, 10, 20)):
    columns = {"source": ["mill", "mill", "depot"], "target": ["depot", "depot", "shop"]}
    return pd.DataFrame(columns | {"size": [3, 9, 8], "rate": [1, 2, 5]}, index=list(index))


def test_a_plan_joins_the_table_that_built_it_even_after_pickling():
    edges = lanes()
    network = FlowNetwork.from_pandas(edges, capacity="size", cost="rate")
    plan = pickle.loads(pickle.dumps(network)).min_cost_flow({"mill": -5, "shop": 5})
    for each in plan, pickle.loads(pickle.dumps(plan)):
        joined = edges.join(each.edge_table())
        assert joined.flow.to_dict() == {30: 3, 10: 2, 20: 5}
        assert joined.reduced_cost.tolist() == [-1, 0, 0]
        assert each.node_table().throughput.to_dict() == {"mill": 5, "depot": 5, "shop": 5}
        assert each.to_networkx().edges["mill", "depot", 1]["flow"] == 2
    assert repr(plan) == "<MinCostFlow of cost 32>"


def test_a_maximum_flows_tables_have_its_cut():
    network = FlowNetwork.from_pandas(lanes(), capacity="size")
    flow = network.max_flow("mill", "shop")
    for each in flow, pickle.loads(pickle.dumps(flow)):
        assert each.edge_table().query("bottleneck").index.tolist() == [20]
        assert each.node_table().source_side.to_dict() == {"mill": 1, "depot": 1, "shop": 0}
    table = flow.edge_table()
    table.iloc[0, 0] = 99
    assert flow.flows[0] != 99
    limited = network.max_flow("mill", "shop", node_capacities={"depot": 1})
    assert limited.node_table().query("in_cut").index.tolist() == ["depot"]


def test_a_graph_is_a_multigraph_only_if_edges_are_parallel():
    for directed, kind in (True, nx.DiGraph), (False, nx.MultiGraph):
        network = FlowNetwork.from_arrays([1, 0], [0, 1], 4, directed=directed)
        assert type(network.max_flow(0, 1).to_networkx()) is kind
    G = FlowNetwork.from_arrays([1], [0], 4, directed=False).max_flow(0, 1).to_networkx()
    assert (G.edges[0, 1]["flow"], G.edges[0, 1]["tail"]) == (-4, 1)


DAYS = [datetime.datetime(2020, 1, day) for day in (3, 1, 2)]


@pytest.mark.parametrize(
    "nodes",
    [[7, -2, 10**12], [0.5, 2.0, 1.0], ["b", 1, (2, 3)], [(1, "a"), (0, "b"), (2, "c")], DAYS],
)
def test_nodes_are_whatever_the_columns_hold(nodes):
    edges = pd.DataFrame({"u": nodes[:2], "v": nodes[1:], "c": [Decimal("1.5"), Decimal(4)]})
    flow = FlowNetwork.from_pandas(edges, "u", "v", capacity="c").max_flow(nodes[0], nodes[2])
    assert flow.value == Decimal("1.5")
    assert flow.node_table().source_side.to_dict() == dict(zip(nodes, [1, 0, 0], strict=True))
    if not isinstance(nodes[0], int):
        assert FlowNetwork.from_arrays(nodes[:2], nodes[1:], 2).max_flow(*nodes[::2]).value == 2


def test_polars_frames_keep_their_long_integers():
    edges = pl.DataFrame(
        {"source": ["a"], "target": ["b"], "c": pl.Series([2**100], dtype=pl.Int128)}
    )
    assert FlowNetwork.from_pandas(edges, capacity="c").max_flow("a", "b").value == 2**100
    with pytest.raises(nx.NetworkXError, match=r"capacity of edge 0 \('a', 'b'\) is None"):
        FlowNetwork.from_pandas(edges.with_columns(c=pl.lit(None, pl.Int64)), capacity="c")


def test_labels_are_found_among_given_nodes():
    network = FlowNetwork.from_arrays(np.array(["b"]), np.array(["a"]), nodes=["a", "z", "b"])
    assert (network.tails.tolist(), network.capacities.tolist()) == ([2], [math.inf])
    assert repr(network.replace(capacities={0: 5}).max_flow("b", "a").value) == "5"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda e: FlowNetwork.from_pandas(e, capacity="cap"), "capacity='cap'.*'size'"),
        (lambda e: FlowNetwork.from_pandas(e.to_dict()), "must be a DataFrame"),
        (lambda e: FlowNetwork.from_pandas(e.assign(target=["a", None, "b"])), r"target\[1\]"),
        (lambda e: FlowNetwork.from_arrays([1.0, math.nan], [2.0, 1.0]), r"tails\[1\] is nan"),
        (lambda e: FlowNetwork.from_arrays(["a"], ["b"], nodes=["a"]), r"heads\[0\] is 'b'"),
        (lambda e: FlowNetwork.from_pandas(e).replace(costs=pd.Series({5: 1})), "the label 5"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(nx.NetworkXError, match=message):
        call(lanes())


@pytest.mark.parametrize("index", [(30, 10, 20), (2, 0, 1), "xyz"])
def test_replace_matches_a_series_to_the_edges_by_label(index):
    edges = lanes(index)
    by_frame = FlowNetwork.from_pandas(edges)
    for network in by_frame, FlowNetwork.from_arrays(edges.source, edges.target):
        for sizes in edges["size"], edges["size"].sort_values(ascending=False):
            assert network.replace(capacities=sizes).capacities.tolist() == [3, 9, 8]
        assert network.replace(costs=edges.rate[edges.rate > 1]).costs.tolist() == [0, 2, 5]
    flow = by_frame.replace(capacities=edges["size"].sort_index()).max_flow("mill", "shop")
    for chosen in edges.index[edges.rate == 2], (edges.rate == 2).sort_index():
        assert flow.values_without(chosen).tolist() == [3]


def test_a_series_with_the_default_index_still_goes_by_position_on_arrays():
    edges = lanes((2, 0, 1))
    network = FlowNetwork.from_arrays(edges.source, edges.target, edges["size"])
    with pytest.warns(UserWarning, match="goes by position"):
        assert network.replace(capacities=pd.Series([4, 5, 6])).capacities.tolist() == [4, 5, 6]


def test_amounts_on_terminals_are_not_dropped_in_silence():
    with pytest.warns(UserWarning, match="amounts in s .*node_capacities"):
        FlowNetwork.from_arrays(["plant"], ["city"], 50).max_flow({"plant": 10}, "city")


def test_surplus_supply_is_pointed_to_what_keeps_it_back_cheaply():
    network = FlowNetwork.from_arrays([0, 1], [2, 2], costs=[3, 500])
    with pytest.raises(Infeasible, match="partial=True or unmet_costs") as caught:
        network.min_cost_flow([-1000, -10, 1000])
    assert "tolerance" not in str(caught.value)


@pytest.mark.parametrize("options", [{}, {"unmet_costs": {"pool": 0}}, {"partial": True}])
def test_an_infeasible_roster_names_the_one_at_fault_and_the_bounds(options):
    staff = [f"nurse {k}" for k in range(40)]
    network = FlowNetwork.from_arrays(["pool"] * 40 + staff, staff + ["shift"] * 40, 5)
    network = network.replace(lower={17: 3}, capacities={57: 1})
    with pytest.raises(Infeasible) as caught:
        network.min_cost_flow({"pool": -60, "shift": 60}, **options)
    assert "{'nurse 17'}" in str(caught.value)
    assert "edge 17 ('pool', 'nurse 17') carries at least 3; edge 57" in str(caught.value)


def test_users_text_stays_text_in_a_notebook():
    name = "<script>alert(1)</script>"
    network = FlowNetwork.from_arrays([name], ["&b"], 10**5000, costs=1)
    results = [network.max_flow(name, "&b"), network.min_cost_flow([-1, 1])]
    results += [network.fair_flow(name, [0, 2]), network.best_subset([1, 1])]
    for each in network, *results:
        texts, parser = [], HTMLParser()
        parser.handle_data = texts.append
        parser.feed(each._repr_html_())
        assert name in texts
    assert "2 breakpoints" in network.nested_subsets([0, 1], 1)._repr_html_()
    assert "on (2, 3)" in FlowNetwork.from_grid((2, 3), 1)._repr_html_()


def test_a_series_of_vertex_numbers_serves_named_nodes():
    network = FlowNetwork.from_arrays([0, 1], [1, 2], costs=[1, 10], nodes=["a", "b", "c"])
    with pytest.warns(UserWarning, match="taken for positions"):
        assert network.min_cost_flow(pd.Series([2, -2, 0], [2, 1, 0])).cost == 20
