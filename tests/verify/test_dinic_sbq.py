import networkx as nx
import oracle
import pytest
from faults import assert_named, caught, fault_name, invariants_of, planted
from hypothesis import given, settings
from hypothesis import strategies as st
from layered import funnel, levels
from networks import NUMBERS, graphs, network

import verify
from nx_maxflow_extra import dinic_sbq
from verify.algorithms.dinic_sbq.checker import DinicSbq

QUEUES = "dinic_sbq.queues:PathSections."
SOLVER = "dinic_sbq.solver:Solver."
PER_OPERATION = [
    "bottlenecks_deleted",
    "frame_rule",
    "node_differences",
    "one_section_per_vertex",
    "queue_links",
    "root_minimum",
    "sections_are_paths",
]
PER_PHASE = ["layers_blocked", "cut_paste_bound", "distance_grows", "flow_read_out"]

FAULTS = [
    ("layered_network at layers", "the distance is", SOLVER + "_build_layers", "distance += 1",
     "distance += 2"),
    ("layered_network at layers", "list of labelled", SOLVER + "_build_layers", "= done + 1",
     "= done"),
    ("feeders at layers", "misled", SOLVER + "_run_phases", "self.graph.residual[arc] > 0",
     "self.graph.residual[arc] > 1"),
    ("feeders at augment", "misled", SOLVER + "_settle", "self.sink if residual == 0 else ", ""),
    ("search_order at insert", "calls for retreat", SOLVER + "_advance", "== nearer", ">= nearer"),
    ("search_order at augment", "calls for augment by", QUEUES + "push", "< least", "> least"),
    ("one_section_per_vertex at retreat", "marked", QUEUES + "retreat",
     "self.parent[peak] = OUTSIDE", "pass"),
    ("queue_links at cut", "neighbors", QUEUES + "cut",
     "self._link(self.previous_peak[first], NONE)", "pass"),
    ("queue_links at insert", "neighbors", QUEUES + "insert", "self._link(before, peak)",
     "self.previous_peak[peak] = before"),
    ("queue_links at paste", "neighbors", QUEUES + "paste", "self._link(peak, after)",
     "self.next_peak[peak] = after"),
    ("queue_links at insert", "parent of its halves", QUEUES + "_join",
     "self.parent[left] = self.parent[right] = node",
     "self.parent[left], self.parent[right] = node, left"),
    ("queue_links at paste", "growing path", QUEUES + "paste",
     "while self.next_peak[peak] != NONE", "while False"),
    ("sections_are_paths at insert", "do not follow", QUEUES + "_join", "[owner] = left, right",
     "[owner] = right, left"),
    ("sections_are_paths at insert", "last vertex", QUEUES + "_join", "self.last_vertex[right]",
     "owner"),
    ("frame_rule at insert", "trees of sizes", QUEUES + "insert", "while layer & 1", "while False"),
    ("frame_rule at paste", "trees of sizes", QUEUES + "paste", "elif after != NONE", "elif False"),
    ("frame_rule at insert", "wrong place", QUEUES + "_join", "self.place[left] >> 1",
     "self.place[left]"),
    # The paper's slip: an arc deleted at a dead end is taken to be saturated.
    ("queued_flow_feasible at retreat", "paths so far", SOLVER + "_retreat", "self._settle(tail)",
     "self.sections.value[2 * tail] = 0\nself._settle(tail)"),
    ("queued_flow_feasible at augment", "source sends", SOLVER + "_augment", "+= push", "= push"),
    ("bottlenecks_deleted at augment", "saturated", QUEUES + "delete_bottlenecks",
     "if self.value[peak] != 0", "if self.value[peak] != 0 or count"),
    ("root_minimum at insert", "root holds", QUEUES + "_join", "on_left < on_right",
     "on_left > on_right"),
    ("root_minimum at augment", "root holds", QUEUES + "_split", "self.value[right] += least",
     "self.value[right] += 1"),
    ("node_differences at insert", "node holds", QUEUES + "_join", "on_right - least", "on_right"),
    ("current_arcs at augment|retreat", "first that", SOLVER + "_settle", "arc + 1", "arc"),
    ("dead_ends at retreat", "dead ends", SOLVER + "_retreat", "= MAX_INDEX", "+= MAX_INDEX - 99"),
    ("search_work at insert|retreat", "arcs scanned", SOLVER + "_advance",
     "range(self.current[vertex],", "range(self.graph.first[vertex],"),
    ("search_work at insert", "nodes visited", QUEUES + "insert", "self.tip = peak",
     "self.tip = peak\nfor _ in self.left: self._step()"),
    ("steps_between_events at .*", "no other operation", QUEUES + "push",
     "least\n        peak = self.previous_peak[peak]", "least"),
    ("flow_read_out at phase", "outlasts", SOLVER + "_read_out", "self.sections.holds(vertex)",
     "False"),
    ("flow_read_out at phase", "outflow less inflow", SOLVER + "_read_out", "in range(count)",
     "in range(count - 1)"),
    ("layers_blocked at phase", "no saturated arc", SOLVER + "_find_blocking_flow",
     "vertex = self._augment()", "self._augment()\nreturn work"),
    ("cut_paste_bound at phase", "cut-pastes", SOLVER + "_annex", "+= 1", "+= 1000"),
    ("stats_are_counts at solved", "augmentations", SOLVER + "_augment", "+= 1", "+= 2"),
    ("graph_layout at start", "of their own", "graph:ResidualGraph._build_arcs", "edge] = arc",
     "edge] = 0"),
]  # fmt: skip

WALK_SECTIONS = """self.cut_pastes += 1
if self.sections.holds(head := self.graph.head[self.current[vertex]]):
    self.sections.cut(head)"""
FILL_EMPTY_EDGES = """for arc in self.graph.arc_of_edge:
    if self.graph.residual[self.graph.mate[arc]] == 0:
        self.graph.residual[arc], self.graph.residual[self.graph.mate[arc]] = 0, 1
return work"""


def solve(G):
    return dinic_sbq(G, 0, 1)


@pytest.mark.parametrize("fault", FAULTS, ids=fault_name)
def test_a_planted_fault_is_named_at_its_step(fault):
    assert_named(fault, solve, (levels(seed, 3, 8) for seed in range(10)))


def test_every_invariant_has_a_planted_fault():
    assert invariants_of(DinicSbq) - {fault[0].split()[0] for fault in FAULTS} == {"distance_grows"}


def test_annexing_one_arc_at_a_time_is_stopped_even_between_checks():
    with planted(SOLVER + "_annex", "self.cut_pastes += 1", WALK_SECTIONS):
        caught("search_order", solve, [funnel(100, 150)], every=10**6)


def test_a_flow_that_strays_from_the_layers_may_shorten_the_distance():
    """The circulation through 1 -> 0 is feasible, and leaves the one shortest path blocked."""
    shortest, cycle = [0, "a", 1], [0, "b", "c", 1, 0]
    G = network((u, v, 1) for path in (shortest, cycle) for u, v in nx.utils.pairwise(path))
    with planted(SOLVER + "_read_out", "return work", FILL_EMPTY_EDGES):
        assert "from 2 to 1" in caught("distance_grows", solve, [G]).reason


def test_each_invariant_is_checked_after_each_operation_or_phase():
    with verify.checking() as report:
        stats = solve(funnel(5, 9)).graph["stats"]
    assert stats == {"phases": 1, "augmentations": 5, "cut_pastes": 4}
    # Each of the 19 arcs is inserted once, and a cut-paste is two operations.
    assert {report.counts[name] for name in PER_OPERATION} == {19 + 5 + 2 * 4}
    assert {report.counts[name] for name in PER_PHASE} == {1}


@given(G=graphs(NUMBERS["small"] | NUMBERS["wide"] | NUMBERS["fraction"], infinite=False))
def test_any_graph_keeps_the_invariants(G):
    with verify.checking() as report:
        R = solve(G)
    assert R.graph["flow_value"] == oracle.max_flow_value(G, 0, 1)
    assert report.counts.get("layers_blocked", 0) == R.graph["stats"]["phases"]


@settings(max_examples=max(1, settings().max_examples // 3))
@given(
    seed=st.integers(0, 10**6),
    width=st.integers(2, 4),
    depth=st.integers(1, 20),
    top=st.sampled_from([2, 30, 2**70, 2**130]),
    every=st.sampled_from([1, 7]),
)
def test_deep_networks_keep_the_invariants(seed, width, depth, top, every):
    G = levels(seed, width, depth, top)
    with verify.checking(every) as report:
        R = solve(G)
    assert R.graph["flow_value"] == nx.maximum_flow_value(G, 0, 1)
    assert report.counts["cut_paste_bound"] == R.graph["stats"]["phases"]
