import pytest
from dict_trees import DictTrees
from faults import caught, planted
from hypothesis import given
from hypothesis import strategies as st
from networks import random_graph

import verify
from nx_maxflow_extra import goldberg_rao

PHASE = "goldberg_rao.solver:Solver._halve_bound"
MEASURE = "goldberg_rao.solver:Solver._measure"
AUGMENT = "goldberg_rao.solver:Solver._augment"
LOSE_THE_FLOW = """\
self._augment(step)
if self.iterations == 4:
    for arc in self.graph.arc_of_edge:
        mate = self.graph.mate[arc]
        self.components.send(mate, self.graph.residual[mate])
    self.bound, self.value = self.bound + self.value, 0"""

# The invariant, part of its message, and the fault.
FAULTS = [
    ("binary_distances", "the distance is", PHASE, "3 * step", "2 * step"),
    ("binary_distances", "has None", MEASURE, "self.distance[self.source] != MAX_INDEX",
     "level == 0"),
    ("distance_progress", "blocking flow left", "goldberg_rao.blocking:BlockingFlow.send",
     "self.sent < limit", "self.sent == 0"),
    ("distance_progress", "fell", PHASE, "self._augment(step)", LOSE_THE_FLOW),
    ("flow_bound", "its cut has", AUGMENT, "self.bound -= sent", "self.bound -= sent + 1"),
    ("flow_bound", "does not part", MEASURE, ">= best_level", ">= 0"),
    ("canonical_cuts", "has only", MEASURE, "if capacity < self.bound:", "if capacity == 0:"),
    ("flow_bound_halves", "has gone only", PHASE, "self.bound // 2", "self.bound - 1"),
    ("routed_flow", "outflow less inflow", AUGMENT, "self.components.route()", "pass"),
    ("routed_flow", "the source sends", AUGMENT, "self.value += sent", "pass"),
]  # fmt: skip


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: f"{fault[0]}: {fault[1]}")
def test_planted_fault_is_named(fault):
    invariant, message, *where = fault
    inputs = (random_graph(seed, 20, 60) for seed in range(300))
    with planted(*where):
        violation = caught(invariant, lambda G: goldberg_rao(G, 0, 1), inputs)
    assert message in violation.reason


@pytest.mark.parametrize("trees", ["linkcut", DictTrees])
@given(seed=st.integers(0, 10**6), top=st.sampled_from([1, 20, 500]), directed=st.booleans())
def test_every_invariant_is_kept(trees, seed, top, directed):
    with verify.checking() as report:
        G = random_graph(seed, 12, 36, top, directed)
        stats = goldberg_rao(G, 0, 1, trees=trees).graph["stats"]
    assert report.counts.get("routed_flow", 0) == stats["iterations"]
    assert report.counts.get("binary_distances", 0) >= stats["iterations"]
    assert report.counts.get("flow_bound_halves", 0) == stats["phases"]


@pytest.mark.parametrize("every", [2, 7])
def test_sampling_raises_no_false_alarm(every):
    with verify.checking(every) as report:
        stats = goldberg_rao(random_graph(1, 60, 400, 10**6), 0, 1).graph["stats"]
    assert report.counts["routed_flow"] == stats["iterations"] // every > 0
