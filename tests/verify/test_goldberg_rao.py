import pytest
from dict_trees import DictTrees
from faults import assert_named, caught, fault_name, invariants_of, planted
from hypothesis import given
from hypothesis import strategies as st
from networks import random_graph

import verify
from nx_maxflow_extra import goldberg_rao
from verify.algorithms.goldberg_rao.checker import GoldbergRao
from verify.algorithms.goldberg_rao.components import OnComponents

PHASE = "goldberg_rao.solver:Solver._halve_bound"
MEASURE = "goldberg_rao.solver:Solver._measure"
AUGMENT = "goldberg_rao.solver:Solver._augment"
PARTS = "goldberg_rao.components:Components."
FLOW = "goldberg_rao.blocking:BlockingFlow."
LOSE_THE_FLOW = """\
self.bound -= sent
if self.iterations == 4:
    for arc in self.graph.arc_of_edge:
        mate = self.graph.mate[arc]
        self.components.send(mate, self.graph.residual[mate])
    self.bound, self.value = self.bound + self.value, 0"""

FAULTS = [
    ("choice_of_step at scaling_phase", "call for", PHASE, " + self.steps_per_bound - 1", " * 2"),
    ("flow_bound_halves at scaling_phase", "has gone only", PHASE, "self.bound // 2",
     "self.bound - 1"),
    ("phase_ends_in_time at components", "goes on", PHASE, "self.bound // 2", "0"),
    ("iterations_per_phase at distances", "iterations", PHASE, "self._augment(step)", "pass"),
    ("binary_distances at distances", "the distance is", PHASE, "3 * step", "2 * step"),
    ("binary_distances at distances", "has None", MEASURE,
     "self.distance[self.source] != MAX_INDEX", "level == 0"),
    ("flow_bound at binary_flow", "its cut has", AUGMENT, "-= sent", "-= sent + 1"),
    ("flow_bound at distances", "does not part", MEASURE, ">= best_level", ">= 0"),
    ("canonical_cuts at distances", "has only", MEASURE, "if capacity < self.bound:",
     "if capacity == 0:"),
    ("admissible_arcs at components", "special arcs", PARTS + "_has_length_zero",
     "residual >= self.two_steps", "False"),
    ("admissible_arcs at components", "special arcs", PARTS + "contract", "2 * step", "step"),
    ("strong_components at components", "later component|disagree", PARTS + "_next_child",
     "self.component[head] == NONE", "False"),
    ("strong_components at components", "not strongly connected", PARTS + "contract",
     "self.low[vertex] == self.number[vertex]", "vertex == self.source"),
    ("component_exits at components", "reaches the sink", PARTS + "_close", "exit_end > self",
     "exit_end >= self"),
    ("component_exits at components", "exits are not", PARTS + "_close", " and self.live[other]",
     " and self.live[other] and exit_end == self.first_exit[new]"),
    ("component_exits at components", "contractions", PARTS + "_close", "> 1", "> 0"),
    ("blocking_flow at blocking_flow", "does not block", FLOW + "send", "self.sent < limit",
     "self.sent == 0"),
    ("blocking_flow at blocking_flow", "the limit is", AUGMENT, "contracted > 0", "contracted < 0"),
    ("blocking_flow at blocking_flow", "not conserved", FLOW + "_cut", "flow > 0", "flow > 1"),
    ("blocking_flow at blocking_flow", "an excess", PARTS + "send", "[mate]] -=", "[mate]] +="),
    ("current_exits at blocking_flow", "no list of entries", FLOW + "_advance",
     "= self.first_entry[parent]", "= NONE"),
    ("iteration_work at blocking_flow", "search for components", PARTS + "_next_child",
     "range(self.current[vertex],", "range(self.graph.first[vertex],"),
    ("iteration_work at tree_call", "tree operations", FLOW + "_augment", "self._cut(narrowest)",
     "pass"),
    ("routes_stay_inside at binary_flow", "inside", AUGMENT, "self.bound -= sent", LOSE_THE_FLOW),
    ("routed_flow at binary_flow", "outflow less inflow", AUGMENT, "self.components.route()",
     "pass"),
    ("routed_flow at binary_flow", "the source sends", AUGMENT, "self.value += sent", "pass"),
    ("routes_stay_inside at binary_flow", "left for the next", PARTS + "_spread",
     "self.tree_arc[vertex] = NONE", "pass"),
    ("stats_are_counts at solved", "blocking_flows", AUGMENT, "sent < limit", "sent <= limit"),
]  # fmt: skip


def solve(G):
    goldberg_rao(G, 0, 1, trees="naive")


@pytest.mark.parametrize("fault", FAULTS, ids=fault_name)
def test_planted_fault_is_named_at_its_step(fault):
    assert_named(fault, solve, (random_graph(seed, 20, 60) for seed in range(300)))


def test_every_invariant_has_a_planted_fault():
    named = {fault[0].split()[0] for fault in FAULTS}
    assert invariants_of(GoldbergRao, OnComponents) - named == {"distance_progress"}


def test_distances_must_progress_whatever_else_is_checked(monkeypatch):
    for other in "blocking_flow", "current_exits", "routes_stay_inside":
        monkeypatch.setattr(GoldbergRao, other, lambda *_: None)
    with planted(FLOW + "send", "self.sent < limit", "self.sent == 0"):
        assert "blocking flow left" in caught("distance_progress", solve).reason
    with planted(AUGMENT, "self.bound -= sent", LOSE_THE_FLOW):
        inputs = (random_graph(seed, 20, 60) for seed in range(300))
        assert "fell" in caught("distance_progress", solve, inputs).reason


@pytest.mark.parametrize("trees", ["linkcut", DictTrees])
@given(seed=st.integers(0, 10**6), top=st.sampled_from([1, 20, 500]), directed=st.booleans())
def test_every_invariant_is_kept(trees, seed, top, directed):
    with verify.checking() as report:
        G = random_graph(seed, 12, 36, top, directed)
        stats = goldberg_rao(G, 0, 1, trees=trees).graph["stats"]
    assert report.counts.get("routed_flow", 0) == stats["iterations"]
    assert report.counts.get("distance_progress", 0) == stats["iterations"]
    assert report.counts.get("binary_distances", 0) >= stats["iterations"]
    assert report.counts.get("flow_bound_halves", 0) == stats["phases"]


@pytest.mark.parametrize("every", [2, 7])
def test_sampling_raises_no_false_alarm(every):
    with verify.checking(every) as report:
        stats = goldberg_rao(random_graph(1, 60, 400, 10**6), 0, 1).graph["stats"]
    assert report.counts["routed_flow"] == stats["iterations"] // every > 0
