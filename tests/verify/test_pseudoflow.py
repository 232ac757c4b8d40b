import networkx as nx
import oracle
import pytest
from faults import assert_named, caught, fault_name, invariants_of, planted
from hypothesis import given
from networks import NUMBERS, graphs, random_graph
from shapes import shape

import verify
from nx_maxflow_extra import FlowNetwork, pseudoflow
from nx_maxflow_extra.kernels import widths
from nx_maxflow_extra.kernels.pseudoflow import labels, solver
from nx_maxflow_extra.solvers.max_flow import auto, tuning
from verify.algorithms.pseudoflow import Pseudoflow
from verify.shared.excess import OnPseudoflow

SOLVER = "pseudoflow.solver:Solver."
LABELS = "pseudoflow.labels:Labels."
FOREST = "pseudoflow.forest:Forest."

HANG_BY_AN_EMPTY_EDGE = """\
for edge, (tail, head) in enumerate(zip(self.forest.tails, self.forest.heads)):
    if min(tail, head) > 1 and not self.forest.excess[tail]:
        self._attach(tail, head, edge, self.forest.capacities[edge])
        arc, last = self.first[tail], self.end[tail] - 1
        self.arc_head[arc] = self.arc_head[last]
        self.forest.arc_edge[arc] = self.forest.arc_edge[last]
        self.end[tail] = last
        break"""

RELABEL_A_BYSTANDER = """\
for other, level in enumerate(self.label):
    alone = self.parent[other] == self.first_child[other] == NONE
    if level == 0 and alone and not self.excess[other]:
        self._relabel(other, 0)"""

STEP = " at merger|relabel"

FAULTS = [
    ("arc_lists at start", "no room", FOREST + "_count_edges", "self.first[head] += 1", "pass"),
    ("arc_lists at merger", "just one list", FOREST + "give_back", "= arc + 1", "= arc"),
    ("arc_lists at merger", "does not join", FOREST + "give_back", "] = child", "] = parent"),
    ("feasible_pseudoflow at merger", "carries", SOLVER + "_push_excess", "amount <= residual_up",
     "True"),
    ("feasible_pseudoflow at merger", "inflow less outflow", SOLVER + "_push_excess",
     "= amount - residual_up", "= amount"),
    ("pseudoflow_read_out at optimal", "read out", FOREST + "write_flows",
     " or self.heads[edge] == self.sink", ""),
    ("normalized_forest at start", "not residual downwards", SOLVER + "_start",
     "self._share_arrays()", "self._share_arrays()\n" + HANG_BY_AN_EMPTY_EDGE),
    ("normalized_forest at merger", "out of balance", SOLVER + "_merge", "self._push_excess(root)",
     "pass"),
    ("labels_never_fall" + STEP, "fell", SOLVER + "_relabel", "self.relabels += 1",
     "self.relabels += 1\nif label > 1: self.label[vertex] = 0"),
    ("labels_bound_distance at start", "a deficit has label", LABELS + "start",
     "excess[vertex] > 0 else", "excess[vertex] != 0 else"),
    ("labels_bound_distance at relabel", "residual arc falls", SOLVER + "_merge_or_relabel",
     "label == 0", "label <= 1"),
    ("labels_rise_down_trees at gap", "has a child of label", LABELS + "lift",
     "following = self.forest.first_child[vertex]", "return"),
    ("label_populations" + STEP, "is counted", SOLVER + "_relabel", "[label] -= 1", "[label] -= 0"),
    ("child_rings at merger", "point to each other", SOLVER + "_detach",
     "self.previous[following] = before", "pass"),
    ("child_rings at merger", "first child", SOLVER + "_detach", "[parent] = following",
     "[parent] = child"),
    ("child_rings at merger", "order of label", SOLVER + "_attach", "== self.label[parent]",
     "!= self.label[parent]"),
    ("current_arcs" + STEP, "has passed", SOLVER + "_relabel",
     "self.current[vertex] = self.first[vertex]", "pass"),
    ("excesses_queued at merger", "just once", SOLVER + "_push_excess", "vertex != old_root",
     "False"),
    ("excesses_queued at merger", "deficits add up", SOLVER + "_push_excess",
     "min(amount, -before)", "amount"),
    ("excesses_queued at start", "above the highest", SOLVER + "_add_root",
     "max(self.highest, label)", "0"),
    ("scan_work" + STEP, "arcs scanned", SOLVER + "_find_merger_arc", "self.current[vertex], ",
     "self.first[vertex], "),
    ("scan_work at merger", "pushes", SOLVER + "_push_excess", "if residual_up == 0", "if False"),
    ("merger_falls_one_label at merger", "merged by an arc", SOLVER + "_find_merger_arc",
     "!= label - 1", "> label"),
    ("highest_label_first" + STEP, "was taken before", SOLVER + "_take_highest_root",
     "self.highest = label",
     "label = next(low for low, root in enumerate(self.first_root) if root != NONE)"),
    ("relabels_rise_by_one at relabel", "a label changed", SOLVER + "_merge_or_relabel",
     "self._report_root(root, False)", RELABEL_A_BYSTANDER + "\nself._report_root(root, False)"),
    ("gap_cuts_off at gap", "reaches a deficit", SOLVER + "_is_above_gap", "[label - 1] == 0",
     "[label - 1] < 3"),
    ("merger_bound at gap", "'gap'", SOLVER + "_lift", "self._report_root(",
     "while True:\n    self._report_root("),
    ("optimal_pseudoflow at optimal", "can still reach", SOLVER + "_take_highest_root",
     "if label == 0", "if label <= 1"),
    ("steps_between_events at .*", "no other operation", SOLVER + "_drain",
     "self._merge_or_relabel(root)", "self.arc_scans += 100"),
]  # fmt: skip

GLOBAL_FAULTS = [
    ("labels_are_highest at global_relabel", "highest allowed", SOLVER + "_relabel_globally",
     "self.labels.raise_all(most)", "(self.current.__setitem__(slice(None), self.first) or 1)"),
    ("label_populations at global_relabel", "is counted", LABELS + "raise_all",
     "self.population[vertex] = 0", "pass"),
]  # fmt: skip

PAIRED_FAULTS = [
    ("paired_lists at merger", "not the arc to the parent", FOREST + "arrays",
     "amount_array(self.residual_up)", "amount_array(self.residual_up) + 1"),
    ("feasible_pseudoflow at merger", "is given as", FOREST + "give_back",
     "self._write_back(child, 0)", "pass"),
]  # fmt: skip


def solve(G):
    pseudoflow(G, 0, 1)


def solve_river(edges):
    p = shape("river", edges)
    network = FlowNetwork.from_arrays(p.tails, p.heads, p.capacities, nodes=p.n)
    return network.max_flow(p.source, p.sink, "pseudoflow")


@pytest.mark.parametrize("fault", FAULTS, ids=fault_name)
def test_a_planted_fault_is_named_at_its_step(fault):
    sizes = [(12, 60)] * 30 + [(40, 200)] * 10
    assert_named(fault, solve, (random_graph(seed, *size) for seed, size in enumerate(sizes)))


@pytest.mark.parametrize("fault", GLOBAL_FAULTS, ids=fault_name)
def test_a_fault_in_a_global_relabelling_is_named(fault, monkeypatch):
    monkeypatch.setattr(solver, "FAIR_RELABELS", 0)
    monkeypatch.setattr(labels, "FEW", 1000)
    assert_named(fault, solve_river, [60, 120])


@pytest.mark.parametrize("fault", PAIRED_FAULTS, ids=fault_name)
def test_a_fault_on_another_engines_graph_is_named(fault, monkeypatch):
    monkeypatch.setattr(auto, "first_engine", lambda _: "ibfs")
    monkeypatch.setattr(tuning, "FIRST_PASSES", 0)
    monkeypatch.setattr(tuning, "LEAST_TURN", 1)
    inputs = (random_graph(seed, 30, 150) for seed in range(10))
    assert_named(fault, lambda G: FlowNetwork.from_networkx(G).max_flow(0, 1), inputs)


@pytest.mark.parametrize("every", [1, 5])
def test_global_relabellings_keep_the_invariants(every, monkeypatch):
    monkeypatch.setattr(solver, "FAIR_RELABELS", 0)
    monkeypatch.setattr(labels, "FEW", 1000)
    with widths.forced("python"), verify.checking(every) as report:
        stats = solve_river(120).stats
    assert report.counts["labels_are_highest"] == stats["global_relabels"] > 0


def test_every_invariant_has_a_planted_fault():
    named = {fault[0].split()[0] for fault in FAULTS + GLOBAL_FAULTS + PAIRED_FAULTS}
    assert invariants_of(Pseudoflow, OnPseudoflow) <= named


def test_a_search_that_lifts_too_much_is_named():
    G = nx.path_graph([0, *range(2, 30), 1])
    nx.set_edge_attributes(G, 1, "capacity")
    G[0][2]["capacity"] = G[29][1]["capacity"] = 10**6  # With much to send, the search stops early.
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
