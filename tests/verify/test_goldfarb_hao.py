import re

import networkx as nx
import oracle
import pytest
from dict_trees import DictTrees
from faults import caught, invariants_of, planted
from hypothesis import given
from hypothesis import strategies as st
from networks import NUMBERS, TREES, exact, graphs, random_graph

import verify
from nx_maxflow_extra import FlowNetwork, goldfarb_hao
from nx_maxflow_extra.cli import main
from verify.algorithms.goldfarb_hao.checker import GoldfarbHao
from verify.algorithms.goldfarb_hao.simplex_labels import SimplexLabels

PIVOT = "goldfarb_hao.solver:Solver._pivot"
SELECT = "goldfarb_hao.solver:Solver._select_entering_arc"
BUILD = "goldfarb_hao.solver:Solver._build_basis"
SET_LABEL = "goldfarb_hao.labels:Labels._set_label"
REMOVE = "goldfarb_hao.basis:Basis.remove_saturated"
LABELS = "goldfarb_hao.labels:Labels."
OF_COUNTS = {"labelling_work", "tree_calls_bound", "simplex_stats"}
PER_PIVOT = [
    "basis_validity",
    "feasible_flow",
    "leaving_arc_saturated",
    "monotone_labels",
    "monotone_value",
    "pivot_bound",
    "smallest_label_rule",
]

ANY_ARC_FROM_S_TO_Z = """\
for arc in reversed(range(2 * self.graph.edge_count)):
    ends = self.graph.head[self.graph.mate[arc]], self.graph.head[arc]
    unreported = self.trees.trees._questions
    in_z = [unreported.find_root(end) == self.sink for end in ends]
    if in_z == [False, True] and self.graph.residual[arc] and self.in_play[ends[0]]:
        return arc"""
LOWER_A_LABEL = """\
self.trees.change_label(vertex, 0)
self.label[vertex] = label"""

# The invariant, part of its message, and the fault.
FAULTS = [
    ("initial_basis", "not in play", BUILD, "self.graph.residual[inward] > 0", "tail != 5"),
    ("initial_basis", "do not span", BUILD, "self.basis.add(inward)", "pass"),
    ("basis_validity", "neither empty nor full", REMOVE, "self._set_residual(arc, 0)",
     "self.graph.residual[arc] = 0"),
    ("leaving_arc_saturated", "still in the basis", REMOVE, "self.trees.cut(tail)", "pass"),
    ("basis_validity", "edges are not the basis", "goldfarb_hao.basis:Basis._take_arc",
     "if before == NONE:", "if False:"),
    ("basis_validity", "trees' value is", PIVOT, "(self.source, -push)", "(tail, -push)"),
    ("basis_validity", "joins S to Z", PIVOT, "self.pivots += 1",
     "self.trees.evert(self.source)\nself.basis.add(next(a for a in range(self.graph.first[1])"
     " if a != leaving_arc and self.trees.find_root(self.graph.head[a]) == self.sink))"),
    ("feasible_flow", "carries", PIVOT, "self.trees.find_min_value(self.source)", "self.source"),
    ("feasible_flow", "the source sends", PIVOT, "self.value += push", "pass"),
    ("monotone_value", "fell", PIVOT, "leaving_arc, push)", "leaving_arc, -push)"),
    ("monotone_value", "pivots pushed", PIVOT, "leaving_arc, push)", "leaving_arc, push + 1)"),
    ("leaving_arc_saturated", "has residual capacity", PIVOT, "self.trees.find_value(tail)",
     "self.trees.find_value(tail) // 2"),
    ("smallest_label_rule", "another vertex there|leads from label", SELECT,
     "return self.labels.current_arc(nearest)", ANY_ARC_FROM_S_TO_Z),
    ("monotone_labels", "label fell", SET_LABEL, "self.label[vertex] = label", LOWER_A_LABEL),
    ("pseudoresidual_arcs", "is not pseudoresidual", PIVOT,
     "self.labels.close(leaving_arc)", "pass"),
    ("initial_labels", "trees were given", SET_LABEL, "change_label(vertex, label)",
     "change_label(vertex, min(label + 1, self.unreached))"),
    ("monotone_labels", "an arc leads there", "goldfarb_hao.labels:Labels._relabel",
     "self._set_label(vertex, least + 1)", "self._set_label(vertex, self.unreached)"),
    ("basis_validity", "'in_play' has changed", PIVOT, "self.pivots += 1",
     "self.in_play[tail] = False"),
    ("basis_validity", "filed wrongly", PIVOT, "self.pivots += 1", "self.basis.bucket.reverse()"),
    ("basis_validity", "lost its capacity", PIVOT, "self.pivots += 1",
     "self.graph.residual[self.basis.arcs()[0]] += 1"),
    ("pseudoresidual_arcs", "is pseudoresidual", PIVOT, "self.labels.open(against)", "pass"),
    ("monotone_labels", "trees were given", PIVOT, "self.pivots += 1",
     "self.labels.label[head] += 1"),
    ("pseudoresidual_arcs", "marks", LABELS + "close", "self.leaving[arc] = ", ""),
    ("current_arcs", "no current arc", LABELS + "close", "self._make_pending(head)", "pass"),
    ("current_arcs", "no current arc", LABELS + "_relabel", "self._make_pending(other)", "pass"),
    ("current_arcs", "has passed", LABELS + "search", "[vertex] = current",
     "[vertex] = max(arc for arc in range(start, self.graph.first[vertex + 1])"
     " if arc == current or (self.entering[arc] and distance[self.graph.head[arc]] < level))"),
    ("current_arcs", "not one of its own", LABELS + "search", "[vertex] = current", "[vertex] = 0"),
    ("label_levels", "vertices, not", LABELS + "_relabel", "[least + 1] += 1", "[least + 1] += 0"),
    ("label_levels", "no pending vertex", LABELS + "_make_pending",
     "min(self.lowest_pending, level)", "self.lowest_pending"),
    ("label_levels", "not listed", LABELS + "_make_pending", "[level] = vertex", "[level] += 0"),
    ("labelling_work", "current arcs", LABELS + "_advance", "range(self.current[vertex],",
     "range(self.graph.first[vertex],"),
    ("labelling_work", "searches", PIVOT, "self.pivots += 1", "self.labels.searches += 1"),
    ("smallest_label_rule", "was pending|leads from|S to Z", SELECT, "relabel_through(label)",
     "relabel_through(label - 2)"),
    ("smallest_label_rule", "was pending", SELECT, "return self.labels.current_arc(nearest)",
     "self.labels._make_pending(nearest)\nreturn self.labels.current_arc(nearest)"),
    ("tree_calls_bound", "tree operations", SELECT, "self.labels.label[nearest] == label", "False"),
    ("simplex_stats", "degenerate_pivots", PIVOT, "self.degenerate_pivots += 1", "pass"),
]  # fmt: skip


def solve(G):
    goldfarb_hao(G, 0, 1)


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: f"{fault[0]}: {fault[1]}")
def test_planted_fault_is_named(fault):
    invariant, message, *where = fault
    with planted(*where):
        violation = caught(invariant, solve)
    assert re.search(message, violation.reason)
    assert violation.nodes or violation.edges or invariant in OF_COUNTS


def test_every_invariant_has_a_planted_fault():
    planted_for = {fault[0] for fault in FAULTS} | {"pivot_bound"}
    assert invariants_of(GoldfarbHao, SimplexLabels) == planted_for


def test_searches_that_no_relabels_paid_for_are_named():
    with planted(
        LABELS + "relabel_through", "if self.scanned - self.graph.vertex_count >", "if 1 <"
    ):
        assert "searches" in caught("labelling_work", solve).reason


def test_mending_that_spins_is_stopped():
    with planted(LABELS + "relabel_through", "self.lowest_pending += 1", "pass"):
        caught("steps_between_events", solve)


def test_phantom_trees_are_the_default_everywhere(tmp_path):
    with verify.checking() as report:
        FlowNetwork.from_arrays([0, 1], [1, 2], [3, 2]).max_flow(0, 2, "goldfarb_hao")
    assert report.counts["phantom_valence"] > 0
    (path := tmp_path / "two.max").write_text("p max 3 2\nn 1 s\nn 3 t\na 1 2 3\na 2 3 2\n")
    with verify.checking() as report:
        main(["solve", str(path), "--algorithm", "goldfarb_hao"])
    assert report.counts["phantom_valence"] > 0


def test_endless_pivots_are_stopped_even_if_no_pivot_is_sampled():
    report = "self._report_pivot(entering_arc, leaving_arc, push)"
    with planted(PIVOT, report, f"while True: {report}"):
        violation = caught("pivot_bound", solve, every=10**9)
    assert (violation.operation, violation.number) == ("pivot", 12 * 60 + 1)


@pytest.mark.parametrize("trees", [*TREES, DictTrees])
@given(G=graphs(NUMBERS["small"] | NUMBERS["mixture"]), cutoff=st.none() | st.integers(0, 9))
def test_every_back_end_keeps_every_invariant(trees, G, cutoff):
    if oracle.max_flow_value(G, 0, 1) == exact(float("inf")):
        return
    with verify.checking() as report:
        stats = goldfarb_hao(G, 0, 1, cutoff=cutoff, trees=trees).graph["stats"]
    assert {report.counts.get(name, 0) for name in PER_PIVOT} == {stats["pivots"]}
    assert report.counts["final_flow_maximum"] == 1
    assert ("phantom_valence" in report.counts) == (trees == "phantom")


@pytest.mark.parametrize("trees", TREES)
@pytest.mark.parametrize("every", [1, 7])
def test_checking_changes_no_step_of_a_solve(trees, every):
    G = random_graph(3, 40, 500, top=4)
    plain = goldfarb_hao(G, 0, 1, trees=trees)
    with verify.checking(every) as report:
        checked = goldfarb_hao(G, 0, 1, trees=trees)
    assert nx.utils.graphs_equal(plain, checked)
    assert report.counts["basis_validity"] == plain.graph["stats"]["pivots"] // every > 0
