"""The checkers of push-relabel and incremental breadth-first search."""

import numpy as np
import oracle
import pytest
from certificates import instance_of
from faults import assert_named, fault_name, invariants_of
from hypothesis import given
from hypothesis import strategies as st
from networks import NUMBERS, graphs, random_graph
from shapes import shape

import verify
from nx_maxflow_extra import ibfs, push_relabel
from nx_maxflow_extra.engines.max_flow import close, run_engine
from verify.algorithms.ibfs import Ibfs
from verify.algorithms.push_relabel import PushRelabel
from verify.shared.excess import OnExcessGraph

GRAPH = "excess.graph:ExcessGraph."
PUSH = "excess.push_relabel:PushRelabel."
IBFS = "excess.ibfs:Ibfs."
FIRST, STEP, PATH = " at global_relabel", " at discharge", " at augmentation"

PUSH_FAULTS = [
    ("graph_layout" + FIRST, "opposite pairs", GRAPH + "_place_arcs", "= head, tail",
     "= head, head"),
    ("graph_layout" + FIRST, "of their own", GRAPH + "_place_arcs", "[opposite] = mate",
     "[opposite] = arc"),
    ("feasible_pseudoflow" + FIRST, "do not allow", GRAPH + "_place_arcs",
     "self.capacities[opposite]", "0"),
    ("feasible_pseudoflow" + STEP, "do not allow", PUSH + "_discharge", "+= amount", "= amount"),
    ("feasible_pseudoflow" + STEP, "inflow less outflow", PUSH + "_discharge",
     "self.excess[vertex] = excess", "pass"),
    ("labels_bound_distance" + STEP, "residual arc falls", PUSH + "_relabel", "lowest + 1",
     "lowest + 2"),
    ("label_populations" + STEP, "is counted", PUSH + "_relabel", "+= 1\n        self.below",
     "+= 2\nself.below"),
    ("current_arcs" + STEP, "has passed", PUSH + "_relabel", "] < lowest", "] <= lowest"),
    ("excesses_queued" + STEP, "just once", PUSH + "_receive", "before + amount > 0",
     "before == 0"),
    ("excesses_queued" + STEP, "above the highest", PUSH + "_relabel", "self.highest = label",
     "pass"),
    ("labels_are_highest" + FIRST, "highest allowed", PUSH + "_relabel_globally",
     " and self.residual[self.mate[arc]] > 0", ""),
    ("global_relabels_paid_for" + FIRST, "global relabellings", PUSH + "_discharge_all",
     "relabelling > due", "True"),
    ("highest_label_first" + STEP, "was taken before", PUSH + "_discharge_all",
     "self.top[self.highest] = self.below[vertex]",
     "low = next(label for label, top in enumerate(self.top) if top != NONE)\n"
     "vertex = self.top[low]\nself.top[low] = self.below[vertex]"),
    ("discharge_rule" + STEP, "last push", PUSH + "_discharge", "self.current[vertex] = arc",
     "pass"),
    ("discharge_rule" + STEP, "label should be", PUSH + "_discharge", "[lower + 1] == 1",
     "[lower + 1] == 0"),
    ("stats_are_counts" + STEP, "pushes", PUSH + "_receive", "+= 1", "+= 2"),
    ("optimal_pseudoflow at optimal", "can still reach", PUSH + "_discharge_all",
     "self.highest -= 1", "self.highest = NONE"),
]  # fmt: skip

IBFS_FAULTS = [
    ("roots_are_imbalances" + PATH, "roots", IBFS + "_send", "self.excess[vertex] == 0", "False"),
    ("depths_never_fall" + PATH, "outside", IBFS + "_sink_deeper", "nearest >= half.deepest",
     "nearest == MAX_INDEX"),
    ("parent_arcs" + PATH, "no possible parent", IBFS + "_sink_deeper",
     "self.orphans.append(other)", "pass"),
    ("parent_arcs" + PATH, "not the first", IBFS + "_sink_deeper", "depth < nearest",
     "depth <= nearest"),
    ("frontiers" + PATH, "not in its frontier", IBFS + "_sink_deeper",
     "half.frontier.append(vertex)", "pass"),
    ("frontiers at pass|augmentation", "orphan", "excess.ibfs:Waiting.take", "= False",
     "= True"),
    ("depths_are_distances at pass|augmentation", "scanned vertex", IBFS + "_grow",
     "self.residual[bridge] == 0", "self.residual[bridge] <= 3"),
    ("smaller_frontier_grows at pass", "beside", IBFS + "_grow_both", "size <= ", "size > "),
    ("augmenting_path" + PATH, "could have taken more", IBFS + "_augment",
     "self.residual[bridge] -= amount", "amount = 1\nself.residual[bridge] -= amount"),
    ("growth_work at pass|augmentation", "arcs scanned", IBFS + "_grow", "+= end - arc",
     "+= len(self.head) * (end - arc)"),
]  # fmt: skip

# These never end, and are stopped though no step is due to be checked.
ENDLESS = [
    (push_relabel, ("discharge_bound" + STEP, "discharges", PUSH + "_discharge_all",
     "self.top[self.highest] = self.below[vertex]\n        self._discharge(vertex)", "pass")),
    (ibfs, ("augmentation_bound" + PATH, "augmentations", IBFS + "_bottleneck",
     "min(amount, at_root)", "0")),
]  # fmt: skip


def inputs():
    return (random_graph(seed, 16, 60) for seed in range(60))


@pytest.mark.parametrize("fault", PUSH_FAULTS, ids=fault_name)
def test_a_fault_in_push_relabel_is_named_at_its_step(fault):
    assert_named(fault, lambda G: push_relabel(G, 0, 1), inputs())


@pytest.mark.parametrize("fault", IBFS_FAULTS, ids=fault_name)
def test_a_fault_in_ibfs_is_named_at_its_step(fault):
    assert_named(fault, lambda G: ibfs(G, 0, 1), inputs())


@pytest.mark.parametrize(("solve", "fault"), ENDLESS, ids=["push_relabel", "ibfs"])
def test_an_endless_loop_is_stopped(solve, fault):
    assert_named(fault, lambda G: solve(G, 0, 1), every=10**9)


def test_every_invariant_has_a_planted_fault():
    faults = [*PUSH_FAULTS, *IBFS_FAULTS, *(fault for _, fault in ENDLESS)]
    assert invariants_of(PushRelabel, Ibfs, OnExcessGraph) <= {f[0].split()[0] for f in faults}


@pytest.mark.parametrize("solve", [push_relabel, ibfs])
@given(G=graphs(NUMBERS["small"] | NUMBERS["wide"], infinite=False), every=st.sampled_from([1, 3]))
def test_any_graph_keeps_the_invariants(solve, G, every):
    with verify.checking(every) as report:
        assert solve(G, 0, 1).graph["flow_value"] == oracle.max_flow_value(G, 0, 1)
    assert report.counts["optimal_pseudoflow"] == 1


@pytest.mark.parametrize("engine", ["push_relabel", "ibfs", "pseudoflow"])
@pytest.mark.parametrize("name", ["levels", "segmentation", "roads"])
def test_a_warm_start_and_a_spent_budget_raise_no_false_alarm(engine, name):
    p = shape(name, 120)
    instance = instance_of(p.n, p.tails, p.heads, p.capacities, p.source, p.sink)
    flows = np.random.default_rng(0).integers(0, p.capacities + 1)
    with verify.checking() as report:
        for budget in (0, 37, 150) if engine != "pseudoflow" else ():
            run_engine(instance, engine, {}, flows, budget)
        close(attempt := run_engine(instance, engine, {}, flows), instance)
    assert attempt.value == run_engine(instance, engine, {}).value
    assert report.counts["optimal_pseudoflow"] >= 1
