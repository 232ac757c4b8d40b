import networkx as nx
import oracle
import pytest
from dict_trees import DictTrees
from faults import caught, planted
from hypothesis import given
from hypothesis import strategies as st
from networks import NUMBERS, TREES, exact, graphs, random_graph

import verify
from nx_maxflow_extra import goldfarb_hao

PIVOT = "goldfarb_hao.solver:Solver._pivot"
SELECT = "goldfarb_hao.solver:Solver._select_entering_arc"
BUILD = "goldfarb_hao.solver:Solver._build_basis"
SET_LABEL = "goldfarb_hao.labels:Labels._set_label"
REMOVE = "goldfarb_hao.basis:Basis.remove_saturated"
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
    in_z = [self.trees.find_root(end) == self.sink for end in ends]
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
    ("basis_validity", "edges are not the basis", REMOVE, "self.trees.cut(tail)", "pass"),
    ("basis_validity", "trees' value is", PIVOT, "(self.source, -push)", "(tail, -push)"),
    ("basis_validity", "joins S to Z", PIVOT, "self.pivots += 1",
     "self.trees.evert(self.source)\nself.basis.add(next(a for a in range(self.graph.first[1])"
     " if a != leaving_arc and self.trees.find_root(self.graph.head[a]) == self.sink))"),
    ("feasible_flow", "carries", PIVOT, "self.trees.find_min_value(self.source)", "self.source"),
    ("feasible_flow", "the source sends", PIVOT, "self.value += push", "pass"),
    ("monotone_value", "fell", PIVOT, "leaving_arc, push)", "leaving_arc, -push)"),
    ("monotone_value", "pivots pushed", PIVOT, "leaving_arc, push)", "leaving_arc, push + 1)"),
    ("leaving_arc_saturated", "to spare", PIVOT, "self.trees.find_value(tail)",
     "self.trees.find_value(tail) // 2"),
    ("smallest_label_rule", "another does so", SELECT, "return self.labels.current_arc(nearest)",
     ANY_ARC_FROM_S_TO_Z),
    ("monotone_labels", "label fell", SET_LABEL, "self.label[vertex] = label", LOWER_A_LABEL),
    ("monotone_labels", "settled label", PIVOT, "self.labels.close(leaving_arc)", "pass"),
    ("monotone_labels", "trees were given", SET_LABEL, "change_label(vertex, label)",
     "change_label(vertex, 2 * label)"),
    ("monotone_labels", "the rule met", "goldfarb_hao.labels:Labels._relabel",
     "self._set_label(vertex, least + 1)", "self._set_label(vertex, self.unreached)"),
]  # fmt: skip


def solve(G):
    goldfarb_hao(G, 0, 1)


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: f"{fault[0]}: {fault[1]}")
def test_planted_fault_is_named(fault):
    invariant, message, *where = fault
    with planted(*where):
        violation = caught(invariant, solve)
    assert message in violation.reason
    assert violation.nodes or violation.edges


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
