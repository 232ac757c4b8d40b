"""The checkers of the engine for many small flows, and the proof of a cut tree."""

# ruff: noqa: E501
import random
from fractions import Fraction
from importlib import import_module
from itertools import permutations

import networkx as nx
import pytest
from brute_cuts import small_graphs
from faults import caught, planted
from hypothesis import given, settings
from networks import NUMBERS, random_graph

import verify
from nx_maxflow_extra import FlowNetwork
from nx_maxflow_extra.nx_api import backend

ARCS, ENGINE = "local_flows.arcs:Arcs.", "local_flows.engine:LocalFlows."
GLOBAL, TREE = "local_flows.global_cut:GlobalCutSearch.", "local_flows.cut_tree:CutTreeSearch."
CLASSES, NODES = "connectivity.classes:ClassSearch.", "connectivity.separators:SeparatorSearch."


def ask_everything(G, capacity="capacity"):
    network = FlowNetwork.from_networkx(G, capacity)
    network.max_flow_values(list(permutations(G, 2))[:6])
    network.global_cut()
    backend.minimum_st_edge_cut(G, 0, 1)
    backend.node_connectivity(G)
    backend.all_pairs_node_connectivity(G, list(G)[:4])
    if nx.has_path(G, 0, 1):
        list(backend.edge_disjoint_paths(G, 0, 1))
    list(backend.k_edge_subgraphs(G, 3))
    if not G.is_directed():
        network.cut_tree()
        backend.gomory_hu_tree(G, capacity)
        backend.k_components(G)
        if nx.is_connected(G):
            list(backend.all_node_cuts(G))


@settings(max_examples=25)
@given(small_graphs(weights=NUMBERS["small"] | NUMBERS["wide"], most=9))
def test_the_kernels_keep_their_invariants(G):
    with verify.checking() as report:
        ask_everything(G, "weight")
    assert report.counts["global_cut_minimum"] == 1


def samples(directed):
    """Rings of small dense groups, and random graphs of which some have stray pieces."""
    for seed in range(40):
        rng = random.Random(seed)
        if seed % 2:
            yield random_graph(seed, 12, rng.choice([14, 22, 40]) << directed, 3, directed)
            continue
        G = nx.random_partition_graph([5, 4, 6], 0.9, 0.06 * (1 + directed), seed, directed)
        nx.add_cycle(G, list(G))
        nx.set_edge_attributes(G, {edge: rng.randint(1, 3) for edge in G.edges}, "capacity")
        yield G


def pairs(G):
    FlowNetwork.from_networkx(G).max_flow_values((s, t) for t in (0, 7) for s in range(1, 7))


def one_cut(G):
    backend.minimum_st_edge_cut(G, 0, 11)


def wide(G):
    backend.edge_connectivity(nx.complete_bipartite_graph(2, 5 * len(G)), 0, 1)


def paths(G):
    list(backend.edge_disjoint_paths(G, 0, 11))


def least(G):
    FlowNetwork.from_networkx(G).global_cut()


def classes(G):
    list(backend.k_edge_components(G, 3))


def subgraphs(G):
    list(backend.k_edge_subgraphs(G, 3))


def cuts(G):
    list(backend.all_node_cuts(nx.cycle_graph(len(G))))


tree, nodes = backend.gomory_hu_tree, backend.node_connectivity

# The invariant, the question, whether it is of digraphs, and the fault.
FAULTS = [
    ("arc_layout", pairs, 0, ARCS + "_build_arcs", "if self.symmetric", "if False"),
    ("arc_layout", pairs, 1, ARCS + "_build_arcs", "self.entering[heads", "self.entering[tails"),
    ("small_flow_feasible", pairs, 1, ENGINE + "push", "self.wanted = limit", "self.wanted = limit + 1"),
    ("small_flow_feasible", pairs, 1, ENGINE + "_augment", "self.wanted -= amount", "self.wanted -= 1"),
    ("small_flow_maximum", pairs, 1, ENGINE + "_search", "self.closed = side", "self.closed = 1 - side"),
    ("small_flow_finished", pairs, 1, ENGINE + "push", "self._block(side)", "self._block(side)\nbreak"),
    ("undo_log", pairs, 1, ARCS + "move", "= self.residual[lesser]", "= self.residual[arc]"),
    ("flow_undone", pairs, 1, ARCS + "undo", "self.logged[arc] = False", "pass"),
    ("phase_bound", pairs, 1, ENGINE + "push", "self._block(side)", "pass"),
    ("sides_listed", pairs, 1, ENGINE + "_grow", "self.forget(side, end)", "self.found[side] = end"),
    ("search_levels", pairs, 1, ENGINE + "_grow", "self.level[other] = level", "self.level[other] = sign"),
    ("search_levels", least, 0, ENGINE + "_grow", "self.in_sink_set(other)", "False"),
    ("smaller_frontier_meets", pairs, 0, ENGINE + "_grow", "self.volume[side] = volume", "pass"),
    ("level_graph_blocked", pairs, 0, ENGINE + "_block", "length = self._augment(length)", "self._augment(length)\nbreak"),
    ("blocking_work", wide, 0, ENGINE + "_next_arc", "self.current[vertex] = arc", "pass"),
    ("smallest_side", one_cut, 0, ENGINE + "close", "range(self.vertex_count)", "range(1)"),
    ("side_extended", tree, 0, ENGINE + "extend", "self.level[other] < 0 or", "self.level[other] <= 0 or"),
    ("pair_values_proved", pairs, 1, "local_flows.pairs:pair_values", "values[pair] = value", "values[pair] = limit"),
    ("pair_values_proved", pairs, 1, "local_flows.pairs:pair_values", "= NONE, limit", "= NONE, 0"),
    ("pair_cut_proved", one_cut, 0, "local_flows.pairs:smallest_sink_side", "flows.found[SINK_SIDE]", "flows.vertex_count + 1"),
    ("paths_disjoint", paths, 0, ARCS + "carried", "return found", "return [(0, 11, 1)] * 9"),
    ("flows_for_each_vertex", least, 0, GLOBAL + "_try", "self._join(vertex)", "self.place -= self.joined > 0\nself.joined or self._join(vertex)\nself.credit = -9**9"),
    ("joins_with_enough", least, 0, GLOBAL + "_join", ">= self.best", ">= self.best - 1"),
    ("attachments", least, 0, GLOBAL + "_join", "+= self.flows.residual[towards]", "= self.flows.residual[towards]"),
    ("best_cut_is_cut", least, 1, GLOBAL + "_sends_enough", ") == self.flows.against", ") != self.flows.against"),
    ("global_cut_minimum", least, 0, GLOBAL + "advance", "self.joined < goal", "self.joined < 1"),
    ("allies_hold", tree, 0, TREE + "_split", "self.flows.need = bound", "self.flows.need = 0"),
    ("largest_source_side", tree, 0, TREE + "_widen", "self.flows.extend(other)", "pass"),
    ("largest_source_side", tree, 0, TREE + "_split", "self.exposed[sink] = value == 0", "self.exposed[sink] = False"),
    ("neighbours_follow_cut", tree, 0, TREE + "_split", "above != NONE", "False"),
    ("bonds", tree, 0, TREE + "_hang", " - self.largest", ""),
    ("cut_tree_proved", tree, 0, TREE + "tree", "amount_array(self.value)", "amount_array(self.flows.connectivity)"),
    ("exchanges_enough", classes, 1, CLASSES + "_settle", "self.flows.arcs.symmetric", "True"),
    ("groups_follow_cut", classes, 1, CLASSES + "_settle", "self.flows.connectivity[vertex] = 0", "pass"),
    ("classes_proved", classes, 0, CLASSES + "solve", "range(self.flows.vertex_count)", "range(5)"),
    ("fan_or_pair", nodes, 0, NODES + "_try_next", "self.later >= limit", "True"),
    ("separator_separates", nodes, 0, NODES + "next_separator", "self.boundary(1)", "self.boundary(1)[1:]"),
    ("every_cut_given", cuts, 0, NODES + "move_past", "self.flows.level[vertex] < 0", "node % 3 == 0 or self.flows.level[vertex] < 0"),
    ("every_node_tried", nodes, 1, NODES + "_try_next", "self.directed and not self.inward", "False"),
    ("pieces_of_core", subgraphs, 1, "connectivity.pieces:_peel", "in_slack[other] -= arcs.residual[arc]", "pass"),
    ("pieces_between_bridges", classes, 0, "connectivity.pieces:_search_for_bridges", "arc != arc_up[vertex] and ", ""),
]  # fmt: skip


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: f"{fault[0]}: {fault[4]}")
def test_a_planted_fault_is_named(fault):
    invariant, solve, directed, *change = fault
    with planted(*change):
        caught(invariant, solve, samples(bool(directed)))


def test_every_invariant_has_a_planted_fault():
    names = ("pair_flows", "global_cut", "cut_tree", "edge_classes", "separators")
    names += ("core_pieces", "bridgeless_pieces")
    checkers = [import_module(f"verify.algorithms.{name}").CHECKER for name in names]
    own = {base for checker in checkers for base in checker.__mro__} - {*checkers[-1].__mro__[1:]}
    found = {name for base in own for name, f in vars(base).items() if hasattr(f, "is_invariant")}
    assert found == {fault[0] for fault in FAULTS}


@pytest.mark.parametrize("directed", [False, True])
def test_sound_solves_pass_whether_or_not_steps_are_sampled(directed):
    for every, G in zip([1, 1, 3, 10**9], samples(directed), strict=False):
        with verify.checking(every) as report:
            ask_everything(G)
        assert report.counts["small_flow_feasible"] == report.counts["small_flow_finished"] > 0
        assert ("undo_log" in report.counts) == (every < 10)


def test_a_wrong_answer_is_caught_where_no_step_is_checked():
    with planted(TREE + "_split", "above != NONE", "False"):
        caught("cut_tree_proved", tree, samples(False), every=10**9)


@pytest.mark.parametrize("unit", [1, 0.1, Fraction(1, 3)])
def test_check_cut_tree_accepts_any_solver_s_tree(unit):
    G = random_graph(1, 14, 30, directed=False)
    G.add_edges_from([("apart", "too"), (3, 3)], capacity=2)
    for _, _, data in G.edges(data=True):
        data["capacity"] *= unit
    assert verify.check_cut_tree(G, tree(G)) is None
    assert verify.check_cut_tree(G, FlowNetwork.from_networkx(G).cut_tree()) is None


@pytest.mark.parametrize(
    ("invariant", "edges"),
    [
        ("tree_spans", [("a", "b", 5)]),
        ("tree_spans", [("a", "b", 5), ("b", "c", 1), ("a", "c", 1)]),
        ("tree_edge_is_cut", [("a", "b", 5), ("b", "c", 2)]),
        ("tree_edge_is_cut", [("a", "b", 5), ("b", "c", None)]),
        ("tree_edge_is_cut", [("a", "b", 5), ("a", "c", 1)]),  # Right values, but no cut tree.
        ("tree_cut_is_minimum", [("a", "b", 6), ("a", "c", 1)]),
    ],
)
def test_check_cut_tree_names_what_is_wrong(invariant, edges):
    G, claimed = nx.Graph(), nx.Graph()
    G.add_weighted_edges_from([("a", "b", 5), ("b", "c", 1)], "capacity")
    claimed.add_weighted_edges_from(edges)
    with pytest.raises(verify.InvariantViolation) as raised:
        verify.check_cut_tree(G, claimed)
    assert raised.value.invariant == invariant


def test_check_cut_tree_refuses_what_has_no_cut_tree():
    path = nx.path_graph(2)
    with pytest.raises(nx.NetworkXError, match="not a finite number"):
        verify.check_cut_tree(path, path)
    with pytest.raises(nx.NetworkXError, match="undirected"):
        verify.check_cut_tree(path.to_directed(), path)
