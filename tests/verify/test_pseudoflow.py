import networkx as nx
import oracle
import pytest
from faults import caught, planted
from hypothesis import given
from networks import NUMBERS, graphs, random_graph

import verify
from nx_maxflow_extra import pseudoflow
from verify.algorithms.pseudoflow import Pseudoflow

SOLVER = "pseudoflow.solver:Solver."
LABELS = "pseudoflow.labels:Labels."
FOREST = "pseudoflow.forest:Forest."

HANG_BY_AN_EMPTY_EDGE = """\
for edge, (tail, head) in enumerate(zip(self.forest.tails, self.forest.heads)):
    if min(tail, head) > 1 and not self.forest.excess[tail]:
        self._attach(tail, head, edge, self.forest.capacities[edge])
        break"""

# The invariant, part of its message, and the fault.
FAULTS = [
    ("feasible_pseudoflow", "carries", SOLVER + "_push_excess", "amount <= spare", "True"),
    ("feasible_pseudoflow", "is not full", FOREST + "_write_flows",
     " or self.heads[edge] == self.sink", ""),
    ("feasible_pseudoflow", "inflow less outflow", SOLVER + "_push_excess", "= amount - spare",
     "= amount"),
    ("normalized_forest", "does not join", SOLVER + "_merge", "self.mergers += 1",
     "if self.parent[tail] == head:\n    self.parent[tail] = self.forest.sink"),
    ("normalized_forest", "not residual downwards", SOLVER + "_start", "self._share_arrays()",
     "self._share_arrays()\n" + HANG_BY_AN_EMPTY_EDGE),
    ("normalized_forest", "out of balance", SOLVER + "_merge", "self._push_excess(root)", "pass"),
    ("labels_never_fall", "fell", SOLVER + "_relabel", "[vertex] = label + 1",
     "[vertex] = label + 1 if label < 1 else 0"),
    ("labels_bound_distance", "a deficit has label", LABELS + "start", "excess[vertex] > 0 else",
     "excess[vertex] != 0 else"),
    ("labels_bound_distance", "residual arc falls", SOLVER + "_find_merger_arc", "label == 0",
     "label <= 1"),
    ("labels_rise_down_trees", "has a child of label", LABELS + "lift",
     "following = self.forest.first_child[vertex]", "return"),
    ("merger_falls_one_label", "merged by an arc", SOLVER + "_find_merger_arc", "!= label - 1",
     "> label"),
    ("highest_label_first", "was taken before", SOLVER + "_take_highest_root",
     "label = self.highest",
     "label = 0 if self.first_root[0] != NONE else len(self.first_root) - 1"),
    ("gap_cuts_off", "reaches a deficit", SOLVER + "_is_above_gap", "[label - 1] == 0",
     "[label - 1] < 3"),
    ("merger_bound", "outnumber", SOLVER + "_merge", "self._report_merger(",
     "while True:\n    self._report_merger("),
    ("optimal_pseudoflow", "can still reach", SOLVER + "_take_highest_root", "if label == 0",
     "if label <= 1"),
]  # fmt: skip


def solve(G):
    pseudoflow(G, 0, 1)


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: f"{fault[0]}: {fault[1]}")
def test_a_planted_fault_is_named(fault):
    invariant, words, *change = fault
    with planted(*change):
        assert words in str(caught(invariant, solve))


def test_every_invariant_has_a_planted_fault():
    invariants = {name for name, each in vars(Pseudoflow).items() if hasattr(each, "is_invariant")}
    assert invariants == {fault[0] for fault in FAULTS}


def test_a_search_that_lifts_too_much_is_named():
    G = nx.path_graph([0, *range(2, 30), 1])
    nx.set_edge_attributes(G, 1, "capacity")
    with planted(LABELS + "_label_by_distance", "if done == found", "if True"):
        caught("gap_cuts_off", solve, [G])


@given(graphs(NUMBERS["small"] | NUMBERS["wide"] | NUMBERS["fraction"], infinite=False))
def test_the_kernel_keeps_its_invariants(G):
    with verify.checking():
        assert pseudoflow(G, 0, 1).graph["flow_value"] == oracle.max_flow_value(G, 0, 1)


@pytest.mark.parametrize("edges", [70, 120, 250])
@pytest.mark.parametrize("top", [1, 50])
def test_larger_networks_keep_the_invariants(edges, top):
    stats = []
    with verify.checking():
        for seed in range(8):
            G = random_graph(seed, 50, edges, top, directed=seed % 2 == 0)
            R = pseudoflow(G, 0, 1)
            assert R.graph["flow_value"] == nx.maximum_flow_value(G, 0, 1)
            stats.append(R.graph["stats"])
    assert sum(each["mergers"] for each in stats) > 0
