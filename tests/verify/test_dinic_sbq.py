import networkx as nx
import oracle
import pytest
from faults import caught, planted
from hypothesis import given, settings
from hypothesis import strategies as st
from layered import funnel, levels
from networks import NUMBERS, graphs, network

import verify
from nx_maxflow_extra import dinic_sbq

QUEUES = "dinic_sbq.queues:PathSections."
SOLVER = "dinic_sbq.solver:Solver."
PER_OPERATION = [
    "bottlenecks_deleted",
    "queued_flow_feasible",
    "frame_rule",
    "node_differences",
    "one_section_per_vertex",
    "queue_links",
    "root_minimum",
    "sections_are_paths",
]
PER_PHASE = ["layers_blocked", "cut_paste_bound", "distance_grows", "flow_read_out"]

# The invariant, part of its message, and the fault.
FAULTS = [
    ("one_section_per_vertex", "twice", QUEUES + "cut",
     "self._link(self.previous_peak[first], NONE)", "pass"),
    ("one_section_per_vertex", "marked", QUEUES + "insert",
     "self._link(before, peak)", "self.previous_peak[peak] = before"),
    ("queue_links", "point back", QUEUES + "paste", "self._link(peak, after)",
     "self.next_peak[peak] = after"),
    ("queue_links", "parent of its halves", QUEUES + "_join",
     "self.parent[left] = self.parent[right] = node",
     "self.parent[left], self.parent[right] = node, left"),
    ("queue_links", "growing path", QUEUES + "paste",
     "while self.next_peak[peak] != NONE", "while False"),
    ("sections_are_paths", "jumps", QUEUES + "_join",
     "self.right[owner] = left, right",
     "self.right[owner] = (right, left) if self.place[left] > FIRST_LEAF else (left, right)"),
    ("sections_are_paths", "no arc of its own", SOLVER + "_advance",
     "self.current[vertex] = arc", "self.current[vertex] = self.graph.mate[arc]"),
    ("sections_are_paths", "layered network", SOLVER + "_advance", "== nearer", ">= nearer"),
    ("frame_rule", "trees of sizes", QUEUES + "insert", "while layer & 1", "while False"),
    ("frame_rule", "trees of sizes", QUEUES + "paste", "elif after != NONE", "elif False"),
    ("frame_rule", "halves of", QUEUES + "insert", "while layer & 1", "while before != NONE"),
    # The paper's slip: an arc deleted at a dead end is taken to be saturated.
    ("queued_flow_feasible", "the source sends|outflow less inflow", SOLVER + "_retreat",
     "self._settle(tail)", "self.sections.value[2 * tail] = 0\nself._settle(tail)"),
    ("queued_flow_feasible", "the source sends|outflow less inflow|carries", SOLVER + "_retreat",
     "self._settle(tail)", "self.current[tail] += 1"),
    ("bottlenecks_deleted", "saturated", QUEUES + "delete_bottlenecks",
     "if self.value[peak] != 0", "if self.value[peak] != 0 or count"),
    ("root_minimum", "root holds", QUEUES + "_join", "on_left < on_right", "on_left > on_right"),
    ("root_minimum", "root holds", QUEUES + "_split", "self.value[right] += least",
     "self.value[right] += 2 * least"),
    ("node_differences", "node holds", QUEUES + "_join", "on_right - least", "on_right"),
    ("flow_read_out", "outlasts", SOLVER + "_read_out", "self.sections.holds(vertex)", "False"),
    ("flow_read_out", "outflow less inflow", SOLVER + "_read_out", "in range(count)",
     "in range(count - 1)"),
    ("layers_blocked", "no saturated arc", SOLVER + "_find_blocking_flow",
     "vertex = self._augment()", "self._augment()\nreturn work"),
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


@pytest.mark.parametrize(("invariant", "words", "target", "old", "new"), FAULTS)
def test_a_planted_fault_is_named(invariant, words, target, old, new):
    with planted(target, old, new):
        violation = caught(invariant, solve, (levels(seed, 3, 8) for seed in range(10)))
    assert any(choice in violation.reason for choice in words.split("|")), violation.reason
    assert violation.nodes or violation.edges


def test_annexing_one_arc_at_a_time_breaks_the_cut_paste_bound():
    with planted(SOLVER + "_annex", "self.cut_pastes += 1", WALK_SECTIONS):
        caught("cut_paste_bound", solve, [funnel(100, 150)], every=10**6)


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
