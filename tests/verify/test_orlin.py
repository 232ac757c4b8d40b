from itertools import pairwise

import pytest
from faults import caught, planted
from hypothesis import given, settings
from hypothesis import strategies as st
from networks import network
from spread import scattered, woven

import verify
from nx_maxflow_extra import orlin

IMPROVE = "orlin.phases:Phases._improve"
CHOOSE = "orlin.phases:Phases._choose_case"
COMPACT = "orlin.compact:CompactNetwork."

# The invariant, part of its message, and the fault.
FAULTS = [
    ("abundant_contraction", "contracted into one", "orlin.contraction:Contraction.__init__",
     "*graph.order()", ""),
    ("choice_of_gamma", "call for case", CHOOSE, "** 16 >= m**9", "** 9 >= m**16"),
    ("choice_of_gamma", "does not allow", CHOOSE, "criticality.least_gamma(most)", "self._bound"),
    ("compact_nodes", "critical nodes", CHOOSE, "return 2, self._bound, critical",
     "return 2, self._bound, critical[1:]"),
    ("transitive_closure", "disagree", "orlin.closure:Tree.graft", "added.append(child)", "pass"),
    ("transitive_closure", "not abundant paths", "orlin.closure:Tree.add", "= arc", "= arc ^ 1"),
    ("abundant_pseudo_arcs", "disagree", "orlin.closure:ClosurePaths.pairs", "j != i", "j > i"),
    ("lost_capacity", "lost", "orlin.transfer:Transfer._record", "self.capacity.get(pair, 0) + "
     "path.amount", "1"),
    ("lost_capacity", "do not use up", "orlin.transfer:Transfer._transfer_capacity",
     "residual[arc], 0", "residual[arc] // 2, 0"),
    ("few_abundant_flows", "carry flow", COMPACT + "simplify", "forest.get(pair, 0)",
     "forest.get(pair, 1)"),
    ("induced_flow", "outflow less inflow", IMPROVE, "contraction.expand_flow(flow)", "pass"),
    ("induced_flow", "outflow less inflow", COMPACT + "induced_flow",
     "self._transfer.transform_flows(anti_abundant, flow)", "pass"),
    ("induced_flow", "induced one of", COMPACT + "induced_flow", "return flow",
     "return defaultdict(int)"),
    ("induced_cut", "induced a cut", COMPACT + "induced_cut", "self._abundance.tree(source_side)",
     "()"),
    ("induced_cut", "different sides", COMPACT + "induced_cut", "source_side.union", "{0}.union"),
    ("improvement_property", "exceeds", IMPROVE, "gamma // (8 * self._m)", "gamma // 2"),
    ("improvement_property", "its cut has", "orlin.phases:Phases._apply",
     "whole.cut_capacity(source_side)", "0"),
    ("routed_flow", "the source sends", "goldberg_rao.solver:Solver._augment",
     "self.value += sent", "pass"),
]  # fmt: skip


def solve(G):
    orlin(G, 0, 1, trees="naive", reachability="closure")


def small_woven(seed, gap=100):
    return woven(seed, gap, strands=2, length=15, routes=2, rough=seed % 2)


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: f"{fault[0]}: {fault[1]}")
def test_planted_fault_is_named(fault):
    invariant, message, *where = fault
    with planted(*where):
        violation = caught(invariant, solve, map(small_woven, range(30)))
    assert message in violation.reason


def test_without_removing_cycles_expansion_drains_an_abundant_arc():
    # The in-tree from "in" to the root, and the out-tree to "out", both pass from x to y.
    cycles = ["root", "x", "y", "root"], ["y", "out", "in", "x"]
    G = network((u, v, 10) for cycle in cycles for u, v in pairwise(cycle))
    G.add_edges_from([(0, "in"), ("out", 1)], capacity=5)
    with planted("orlin.cycles:keep_within", "<= bound", ">= 0"):
        assert caught("abundance_persists", solve, [G]).edges == (("x", "y"),)
    with verify.checking():
        assert orlin(G, 0, 1).graph["stats"]["cancelled_cycles"] == 1


@settings(max_examples=20)
@given(
    st.integers(0, 10**6), st.sampled_from([4, 20, 2000]), st.sampled_from(["closure", "search"])
)
def test_every_invariant_is_kept(seed, gap, reachability):
    for G in small_woven(seed, gap), scattered(seed, 16, 30, gap):
        with verify.checking() as report:
            stats = orlin(G, 0, 1, reachability=reachability).graph["stats"]
        assert report.counts.get("improvement_property", 0) == stats["phases"]
        assert report.counts.get("induced_cut", 0) == stats["compact_phases"]
        assert report.counts.get("flow_bound_halves", 0) == stats["goldberg_rao_phases"]


@pytest.mark.parametrize("every", [2, 3])
def test_sampling_raises_no_false_alarm(every):
    with verify.checking(every) as report:
        stats = orlin(woven(4), 0, 1, reachability="closure").graph["stats"]
    assert report.counts["improvement_property"] == stats["phases"] // every > 0
