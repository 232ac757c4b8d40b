"""`global_cut`, `cut_tree`, and `max_flow_values` on the engine for many small flows."""

import math
import pickle
from itertools import combinations, permutations, starmap

import networkx as nx
import numpy as np
import pytest
from brute_cuts import UNDIRECTED, Brute, small_graphs
from hypothesis import given
from hypothesis import strategies as st
from interrupts import assert_interrupted, needs_a_timer
from networks import NUMBERS, exact, random_graph

from nx_maxflow_extra import FlowNetwork
from nx_maxflow_extra.engines import local_flows
from nx_maxflow_extra.solvers import tuning
from nx_maxflow_extra.solvers.connectivity import pairs

WEIGHTS = st.sampled_from([NUMBERS[kind] for kind in ("small", "bool", "wide", "fraction")])


def weighted_graphs(*classes):
    return WEIGHTS.flatmap(lambda weights: small_graphs(*classes, weights=weights, most=6))


def assert_cut(cut, value, G, network):
    assert cut.source_side
    assert cut.sink_side == set(G) - cut.source_side != set()
    assert cut.value == value == Brute(G, "weight").leaving(frozenset(cut.source_side))
    assert sum(map(exact, network.capacities[cut.cut_edges])) == value
    for edge in cut.cut_edges:
        tail, head = (network.nodes[ends[edge]] for ends in (network.tails, network.heads))
        assert (tail in cut.source_side) != (head in cut.source_side)


@given(weighted_graphs())
def test_global_cut_is_the_least_of_all(G):
    network = FlowNetwork.from_networkx(G, "weight")
    assert_cut(network.global_cut(), Brute(G, "weight").least_cut(), G, network)


@given(weighted_graphs(UNDIRECTED))
def test_cut_tree_holds_a_minimum_cut_for_every_pair(G):
    network, brute = FlowNetwork.from_networkx(G, "weight"), Brute(G, "weight")
    tree = pickle.loads(pickle.dumps(network.cut_tree()))
    graph = tree.to_networkx()
    assert nx.is_tree(graph)
    for s, t in permutations(G, 2):
        cut, path = tree.cut(s, t), nx.shortest_path(graph, s, t)
        assert_cut(cut, brute.cut_between(s, t), G, network)
        assert (s in cut.source_side, t in cut.sink_side) == (True, True)
        lightest = min(graph.edges[edge]["weight"] for edge in nx.utils.pairwise(path))
        assert tree.value(s, t) == cut.value == lightest


@given(weighted_graphs())
def test_values_of_many_pairs(G):
    chosen, brute = [(s, t) for t, s in permutations(G, 2)] * 2, Brute(G, "weight")
    values = FlowNetwork.from_networkx(G, "weight").max_flow_values(chosen)
    assert values == [brute.cut_between(*pair) for pair in chosen]


@pytest.mark.parametrize("directed", [False, True])
def test_larger_networks_agree_with_single_flows(directed):
    G = nx.random_partition_graph([12, 20, 8, 15], 0.7, 0.015 * (1 + directed), 1, directed)
    tails, heads = np.array(G.edges).T
    capacities = np.random.default_rng(0).random(len(tails))
    network = FlowNetwork.from_arrays(tails, heads, capacities, directed=directed)
    ring = [(v, (v + 1) % len(G)) for v in G]
    values = network.max_flow_values(ring, method="pseudoflow")
    assert network.max_flow_values(ring) == values
    assert network.global_cut().value == min(values) > 0
    if not directed:
        assert list(starmap(network.cut_tree().value, ring)) == values


def test_pairs_that_outrun_their_allowance_get_solves_of_their_own(monkeypatch):
    monkeypatch.setattr(tuning, "STEPS_OF_A_CALL", 0)
    monkeypatch.setattr(tuning, "STEPS_OF_A_SOLVE", 3)
    network = FlowNetwork.from_networkx(random_graph(0, 40, 200))
    chosen = list(combinations(range(8), 2))
    quick = list(pairs.values_where_quick(network._instance(), *np.array(chosen).T))
    assert 0 < quick.count(None) < len(chosen)
    chosen.insert(3, ([0, 1], [2, 3]))
    assert network.max_flow_values(chosen) == network.max_flow_values(chosen, method="pseudoflow")


def test_infinite_capacities():
    columns = [0, 1, 2], [1, 2, 0], [math.inf, 1.5, math.inf]
    ring = FlowNetwork.from_arrays(*columns)
    cut = pickle.loads(pickle.dumps(ring.global_cut()))
    assert (repr(cut), cut.cut_edges.tolist()) == ("<Cut of value 1.5>", [1])
    with pytest.raises(nx.NetworkXUnbounded, match=r"for the pair \(0, 1\)"):
        ring.max_flow_values([(1, 2)] * 5 + [(0, 1)])
    both_ways = FlowNetwork.from_arrays(*columns, directed=False)
    with pytest.raises(nx.NetworkXUnbounded, match="0 -> 1"):
        both_ways.cut_tree()
    with pytest.raises(nx.NetworkXUnbounded, match=r"Every cut.*No edge has the attribute"):
        FlowNetwork.from_networkx(nx.path_graph(3)).global_cut()


def test_questions_that_have_no_answer():
    one = FlowNetwork.from_arrays([0], [0], [1], directed=False)
    assert repr(one.cut_tree()) == "<CutTree of 1 nodes>"
    none = FlowNetwork.from_arrays([], [], [], directed=False)
    bounded = FlowNetwork.from_arrays([0], [1], [2], lower=[1])
    for call, words in [
        (one.global_cut, "at least two nodes"),
        (none.cut_tree, "at least one node"),
        (bounded.global_cut, "global_cut does not take lower bounds"),
        (bounded.cut_tree, "directed"),
        (lambda: one.cut_tree().value(0, 0), "same node"),
        (lambda: one.cut_tree().cut(0, 7), "node 7 not in graph"),
    ]:
        with pytest.raises(nx.NetworkXException, match=words):
            call()


def test_progress_counts_every_node(capsys):
    network = FlowNetwork.from_networkx(random_graph(0, 250, 1500, directed=False))
    assert network.global_cut(progress=True).value == network.global_cut().value
    assert "250/250" in capsys.readouterr().err
    assert (network.cut_tree(progress=True).parents == network.cut_tree().parents).all()
    assert "250/250" in capsys.readouterr().err


@needs_a_timer
def test_ctrl_c_stops_a_cut_tree_and_leaves_the_network_whole():
    ends = np.arange(20_000)  # A ring with chords and one weak link, which flows go round to use.
    tails, heads = np.tile(ends, 2), np.append(np.roll(ends, 1), np.roll(ends, 2))
    network = FlowNetwork.from_arrays(tails, heads, tails + 1, directed=False)
    assert_interrupted(network.cut_tree, after=0.1)
    assert network.max_flow(0, 100).value == 7


def test_cuts_and_cut_trees_sum_themselves_up_for_notebooks():
    network = FlowNetwork.from_arrays(
        [0, 1], [1, 2], [5, 2], nodes=["<a>", "b", "c"], directed=False
    )
    assert "of value 2" in network.global_cut()._repr_html_()
    shown = network.cut_tree()._repr_html_()
    assert "&lt;a&gt;" in shown
    assert shown.index("<td>2</td>") < shown.index("<td>5</td>")


@pytest.mark.parametrize("question", ["global_cut", "cut_tree"])
def test_flows_stay_local_on_a_grid(question, monkeypatch):
    engines, start = [], local_flows.Engine.__init__
    monkeypatch.setattr(
        local_flows.Engine, "__init__", lambda *a: engines.append(a[0]) or start(*a)
    )
    G = nx.grid_2d_graph(30, 30, periodic=True)
    getattr(FlowNetwork.from_networkx(G, lambda u, v, data: 1), question)()
    # Flows that each crossed the graph would scan its arcs thousands of times.
    assert engines[0].flows.stats()["arc_scans"] < 400 * 2 * G.size()
