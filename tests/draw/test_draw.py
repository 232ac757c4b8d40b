import io
import itertools
import runpy
import sys
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from nx_maxflow_extra import FlowNetwork, draw_flow, pseudoflow
from nx_maxflow_extra.draw.labels import edge_label
from nx_maxflow_extra.draw.paint import EDGE_COLOURS, NODE_COLOURS


def network(kind=nx.DiGraph):
    G = kind()
    G.add_weighted_edges_from([("s", "a", 2), ("a", "b", 9), ("b", "t", 2)], "capacity")
    return G


def drawn(G, *given, **options):
    ax = draw_flow(G, *given, ax=Figure().add_subplot(), **options)
    ax.figure.savefig(io.BytesIO(), format="svg")
    return ax


def labels(ax):
    return sorted(text.get_text() for text in ax.texts if "/" in text.get_text())


def count(ax, kind):
    return sum(to_hex(p.get_facecolor()) == EDGE_COLOURS[kind].lower() for p in ax.patches)


def side(ax, name):
    colour = NODE_COLOURS[name].lower()
    return {t.get_text() for t in ax.texts if to_hex(t.get_bbox_patch().get_facecolor()) == colour}


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph, nx.MultiDiGraph])
@pytest.mark.parametrize("given", ["nothing", "dict", "residual"])
def test_flow_saturation_and_the_cut_are_told_apart(kind, given):
    G = network(kind)
    flow = {
        "nothing": None,
        "dict": nx.maximum_flow(G, "s", "t", flow_func=pseudoflow)[1],
        "residual": pseudoflow(G, "s", "t"),
    }[given]
    ax = drawn(G, "s", "t", flow)
    assert (ax.get_title(), labels(ax)) == ("Maximum flow 2", ["2/2", "2/2", "2/9"])
    assert [count(ax, kind) for kind in ("minimum cut", "saturated", "flow")] == [1, 1, 1]
    assert (side(ax, "source side"), side(ax, "sink side")) == ({"s", "a", "b"}, {"t"})


def test_a_flow_that_is_not_maximum_has_no_cut():
    ax = drawn(network(), "s", "t", {"s": {"a": 1}, "a": {"b": 1}, "b": {"t": 1}})
    assert (ax.get_title(), count(ax, "minimum cut")) == ("Flow 1", 0)


def test_a_minimum_cost_flow_on_parallel_edges():
    G = nx.MultiDiGraph([(1, 2, {"capacity": 3, "weight": 5}), (1, 2, {"capacity": 2})])
    nx.set_node_attributes(G, {1: -3, 2: 3}, "demand")
    ax = drawn(G, flow=nx.min_cost_flow(G))
    assert (labels(ax), side(ax, "source side")) == (["1/3", "2/2"], {"1"})


def test_a_large_graph_is_drawn_around_its_cut():
    G = nx.path_graph(3000, nx.DiGraph)
    nx.set_edge_attributes(G, 5, "capacity")
    G.edges[1700, 1701]["capacity"] = 1
    ax = drawn(G, 0, 2999, max_nodes=6)
    assert side(ax, "source side") == {"1698", "1699", "1700"}
    assert side(ax, "sink side") == {"1701", "1702", "1703"}
    assert "6 of 3,000 nodes" in ax.get_title()


def test_any_numbers_and_names_can_be_drawn():
    G = nx.DiGraph([("$^$", (1, 2)), ((1, 2), (1, 2))])
    G.add_edge((1, 2), "t\n", capacity=Fraction(10**400, 3))
    ax = drawn(G, "$^$", "t\n")
    assert labels(ax) == ["3.33e+399/3.33e+399", "3.33e+399/∞"]
    assert side(ax, "sink side") == {r"t\n"}


def test_a_graph_with_no_edges():
    assert drawn(nx.empty_graph(60), 0, 1).get_title().startswith("Maximum flow 0")


def test_pos_places_the_nodes():
    pos = {"s": (0, 0), "a": (5, 1), "b": (7, 3), "t": (9, 0)}
    ax = drawn(network(), "s", "t", pos=pos)
    assert {t.get_text(): t.get_position() for t in ax.texts if t.get_text() in pos} == pos
    with pytest.raises(nx.NetworkXError, match=r"no point \(x, y\) for node 'a'"):
        drawn(network(), "s", "t", pos={"s": (0, 0)})


def test_without_matplotlib_the_remedy_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match=r"pip install matplotlib"):
        draw_flow(network(), "s", "t")


def test_the_example_draws_the_picture(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["draw_cut.py", str(tmp_path / "cut.png")])
    example = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "draw_cut.py"))
    example["plt"].close()
    assert (tmp_path / "cut.png").read_bytes().startswith(b"\x89PNG")


def chain(length, *capacities):
    G = nx.MultiDiGraph()
    for node, capacity in itertools.product(range(length), capacities):
        G.add_edge(node, node + 1, capacity=capacity)
    return G


@pytest.mark.parametrize(
    "G", [chain(33, 12600), chain(11, 855.633098939, 1711.26619788), chain(2, 0.5, 1.5, 2.5, 3.5)]
)
def test_every_label_is_in_the_picture_and_clear_of_the_others(G):
    import matplotlib.pyplot as plt

    ax = draw_flow(G, 0, len(G) - 1)
    ax.figure.draw_without_rendering()
    plt.close(ax.figure)
    boxes = [text.get_window_extent() for text in ax.texts]
    assert len(labels(ax)) == G.number_of_edges()
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
    assert all(ax.figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
    assert ax.figure.get_figwidth() < 16


@pytest.mark.parametrize(
    ("flow", "capacity", "label"),
    [
        (855.633098939, 1711.26619788, "855.6/1711"),
        (25900.2006, 25900.2006, "25900/25900"),
        (0.99999, 1, "0.99999/1"),
        (1200, 10**9, "1200/1e+9"),
    ],
)
def test_labels_are_rounded(flow, capacity, label):
    assert edge_label(flow, capacity) == label


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph])
@pytest.mark.parametrize("given", ["nothing", "result", "result alone", "column"])
def test_a_flow_network_is_drawn_as_its_graph_is(kind, given):
    G = network(kind)
    arrays = FlowNetwork.from_networkx(G)
    flow = arrays.max_flow("s", "t")
    arguments = {
        "nothing": (["s"], "t"),
        "result": ("s", "t", flow),
        "result alone": (None, None, flow),
        "column": ("s", "t", [2, 2, 2]),
    }[given]
    ax, expected = drawn(arrays, *arguments), drawn(G, "s", "t")
    assert (ax.get_title(), labels(ax)) == ("Maximum flow 2", labels(expected))
    assert [side(ax, name) for name in NODE_COLOURS] == [side(expected, n) for n in NODE_COLOURS]


def test_a_plan_of_a_flow_network_is_drawn_with_no_cut():
    arrays = FlowNetwork.from_networkx(network())
    ax = drawn(arrays, flow=arrays.min_cost_flow({"s": -1, "t": 1}))
    assert (ax.get_title(), len(labels(ax))) == ("Flow", 3)
    with pytest.raises(nx.NetworkXError, match="column for the 3 edges"):
        drawn(arrays, "s", "t", [1])
