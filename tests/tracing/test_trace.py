"""The function, its result and its pictures."""

import copy
import math
import pickle
import re
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations
from xml.etree import ElementTree

import networkx as nx
import pytest
from networks import network, random_graph
from traces import AWKWARD_NAMES, PAGES, SVG, gallery, node_boxes, texts

from nx_maxflow_extra import (
    Trace,
    dinic_sbq,
    goldberg_rao,
    network_simplex,
    plugin_manager,
    pseudoflow,
    trace,
)
from nx_maxflow_extra.model.printable import printable
from nx_maxflow_extra.tracing import recording

LINE = network([("s", "a", 3), ("a", "t", 2)])


def test_a_trace_is_a_sequence_that_prints_its_descriptions():
    steps = trace(LINE, "s", "t")
    assert repr(steps) == "<Trace of goldfarb_hao in 3 steps>"
    assert str(steps).splitlines() == [step.description for step in steps]
    assert isinstance(steps[1:], Trace)
    assert list(steps[1:]) == [steps[1], steps[-1]]
    assert "labels" in dir(steps[0])
    with pytest.raises(AttributeError, match=r"no attribute 'levels'.*S, Z, labels"):
        _ = steps[0].levels


@pytest.mark.parametrize("page", PAGES)
def test_a_pickle_names_only_public_classes_and_keeps_the_pictures(page):
    steps = gallery(page)["steps"]
    stored = pickle.dumps(steps, 0)
    assert set(re.findall(rb"c(nx_maxflow_extra\S*|numpy\S*)\n", stored)) == {b"nx_maxflow_extra"}
    for loaded in pickle.loads(stored), copy.deepcopy(steps):
        assert loaded == steps
        assert loaded._repr_html_() == steps._repr_html_()


@pytest.mark.parametrize("page", PAGES)
def test_nodes_stay_in_place_while_the_picture_changes(page):
    steps, G = gallery(page)["steps"], gallery(page)["G"]
    assert node_boxes(steps[0]).keys() - {"<root>"} == set(G)
    assert all(node_boxes(step) == node_boxes(steps[0]) for step in steps)
    assert len({step.to_svg() for step in steps}) == len(steps)
    for step in steps:
        labels = {text.split()[0] for text in texts(step)}
        assert {f"{step.flows[u][v]}/{c}" for u, v, c in G.edges(data="capacity")} <= labels


@pytest.mark.parametrize(
    ("G", "pos"),
    [
        (nx.karate_club_graph(), None),
        (nx.path_graph(30), None),
        (nx.empty_graph(12), None),
        (nx.complete_graph(7), dict.fromkeys(range(7), (5, 5))),
        (nx.cycle_graph(6), {v: (1e308 * (-1) ** v, 1e-300 * v) for v in range(6)}),
    ],
)
def test_nodes_are_apart_and_inside_the_picture(G, pos):
    step = trace(G, 0, len(G) - 1, capacity=lambda *_: 1, pos=pos)[0]
    boxes, picture = node_boxes(step).values(), ElementTree.fromstring(step.to_svg())
    for (x, y, width, height), (other_x, other_y, *_) in combinations(boxes, 2):
        assert abs(x - other_x) > width or abs(y - other_y) > height
    right, down = map(float, re.findall(r"-?\d+", picture.find(f"{SVG}g").get("transform")))
    for x, y, width, height in boxes:
        assert 0 < x + right < int(picture.get("width")) - width
        assert 0 < y + down < int(picture.get("height")) - height


def test_pos_keeps_its_shape_with_y_upward():
    boxes = node_boxes(trace(LINE, "s", "t", pos={"s": (9, 0), "a": (0, 0), "t": (0, 9)})[0])
    (sx, sy, *_), (ax, ay, *_), (tx, ty, *_) = boxes.values()
    assert (sy, tx) == (ay, ax)
    assert sx - ax == pytest.approx(ay - ty, abs=0.2)
    assert sx > ax


def test_names_stay_text():
    G = nx.path_graph(AWKWARD_NAMES, nx.DiGraph)
    steps = trace(G, AWKWARD_NAMES[0], AWKWARD_NAMES[-1], dinic_sbq, capacity=lambda *_: 1)
    for step in steps:
        assert list(node_boxes(step)) == list(map(printable, AWKWARD_NAMES))
        assert step.description.isprintable()


def test_labels_show_infinite_capacities_lower_bounds_and_costs():
    G = nx.DiGraph([("a", "b", {"least": 1, "weight": -2}), ("b", "a", {"capacity": 2.5})])
    last = trace(G, flow_func=network_simplex, lower="least")[-1]
    assert {"2.5/[1, ∞] @-2", "2.5/2.5 @0", "cost -5"} <= set(texts(last))


def test_the_page_names_no_other_file_and_a_failed_save_leaves_the_old_one(tmp_path):
    steps = trace(LINE, "s", "t")
    steps.save(path := tmp_path / "größe.html")
    page = path.read_text("utf-8")
    assert not re.search(r"https?:|\bsrc=|href|url\(|@import", page)
    with pytest.raises(ValueError, match="no step"):
        steps[:0].save(path)
    assert path.read_text("utf-8") == page
    with pytest.raises(FileNotFoundError, match="absent"):
        steps.save(tmp_path / "absent" / "run.html")


@pytest.mark.parametrize(
    ("arguments", "options", "error", "message"),
    [
        ((nx.path_graph(61), 0, 1), {}, nx.NetworkXError, "61 nodes.* at most 60 nodes and 200"),
        ((nx.complete_graph(21), 0, 1), {}, nx.NetworkXError, "210 edges.* 200 edges"),
        (([("s", "t")], "s", "t"), {}, nx.NetworkXError, "not a list"),
        ((LINE, "s", "t", pseudoflow), {}, nx.NetworkXError, "goldfarb_hao, .* not pseudoflow"),
        ((LINE, "s", "t", "orlin"), {}, nx.NetworkXError, "not 'orlin'"),
        ((LINE, "s"), {}, TypeError, "both s and t"),
        ((LINE, "s", "x"), {}, nx.NetworkXError, "node x not in graph"),
        ((LINE, "s", "t"), {"colour": 1}, TypeError, "colour"),
        ((LINE, "s", "t"), {"residual": LINE}, TypeError, "no residual"),
        ((LINE, "s", "t"), {"pos": {"s": (0, 0)}}, nx.NetworkXError, "no point for the node 'a'"),
        ((LINE, "s", "t"), {"pos": dict.fromkeys(LINE, 1)}, nx.NetworkXError, r"pos\['s'\] must"),
        ((LINE, "s", "t"), {"pos": [1]}, nx.NetworkXError, "pos must be a dict"),
    ],
)
def test_bad_calls_are_refused_and_leave_no_observer(arguments, options, error, message):
    plugins = plugin_manager.get_plugins()
    with pytest.raises(error, match=message):
        trace(*arguments, **options)
    assert plugin_manager.get_plugins() == plugins


def test_the_simplex_takes_terminals_or_demands():
    with pytest.raises(nx.NetworkXError, match="not both"):
        trace(gallery("simplex")["G"], "mill A", "shop X", network_simplex)


def test_a_run_that_is_too_long_is_stopped(monkeypatch):
    count = len(trace(LINE, "s", "t", goldberg_rao))
    monkeypatch.setattr(recording, "MAX_STEPS", count)
    assert len(trace(LINE, "s", "t", goldberg_rao)) == count
    monkeypatch.setattr(recording, "MAX_STEPS", count - 1)
    with pytest.raises(nx.NetworkXError, match=f"at most {count - 1} steps"):
        trace(LINE, "s", "t", goldberg_rao)


def test_a_solve_in_another_thread_is_not_recorded():
    G = random_graph(0, 8, 25)

    def solve():
        dinic_sbq(LINE, "s", "t")
        with ThreadPoolExecutor() as pool:
            pool.submit(dinic_sbq, G, 0, 1).result()

    assert recording.record(solve, "dinic_sbq", {"solved"})[0].nodes == list(LINE)


@pytest.mark.parametrize("capacity", [math.inf, 10**30])
def test_the_first_step_states_the_number_that_stands_for_an_unlimited_capacity(capacity):
    G = network([("s", "a", 5), ("a", "b", capacity), ("b", "t", 2)])
    assert trace(G, "s", "t", goldberg_rao)[0].description.endswith(" capacities count as 8.")
    assert "count as" not in trace(LINE, "s", "t", goldberg_rao)[0].description
