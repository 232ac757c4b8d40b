from itertools import pairwise

import pytest
from faults import assert_named, caught, fault_name, invariants_of, planted
from networks import network
from spread import scattered, woven

import verify
from nx_maxflow_extra import orlin
from verify.algorithms.orlin.checker import Orlin
from verify.algorithms.orlin.compaction import Compaction
from verify.algorithms.orlin.preflow import DensePreflow

IMPROVE = "orlin.phases:Phases._improve"
CHOOSE = "orlin.phases:Phases._choose_case"
COMPACT = "orlin.compact:CompactNetwork."

CONTRACT = "orlin.contraction:Contraction.__init__"
TRANSFER = "orlin.transfer:Transfer."
DENSE = "orlin.dense:_push_and_relabel"
START, MADE = " at improvement_phase", " at compact_network"

FAULTS = [
    ("abundant_contraction" + START, "contracted into one", CONTRACT, "*graph.order()", ""),
    ("abundant_contraction" + START, "arcs between", CONTRACT, "!= head[arc ^ 1]", ">= 0"),
    ("choice_of_gamma" + START, "call for case", CHOOSE, "** 16 >= m**9", "** 9 >= m**16"),
    ("choice_of_gamma" + START, "does not allow", CHOOSE, "criticality.least_gamma(most)",
     "self._bound"),
    ("critical_nodes" + START, "not the critical", CHOOSE, "2, self._bound, critical",
     "2, self._bound, critical[1:]"),
    ("transitive_closure at closure", "disagree", "orlin.closure:Tree.graft", "added.append(child)",
     "pass"),
    ("transitive_closure at closure", "not abundant paths", "orlin.closure:Tree.add", "= arc",
     "= arc ^ 1"),
    ("closure_lists at closure", "inserted", "orlin.closure:Closure.update",
     "self._inserted.add(arc)", "pass"),
    ("closure_lists at closure", "no list of children", "orlin.closure:Closure.update",
     "self._insert(arc)", "self._insert(arc)\nif arc == abundant[-1]: self.trees[self._whole.head"
     "[arc ^ 1]].first_child[self._whole.head[arc ^ 1]] = ABSENT"),
    ("closure_work at closure", "steps", "orlin.closure:Closure._insert",
     "tail in tree and head not in tree:", "tail in tree and head not in tree:\n"
     "    for other in self.trees.values(): self._steps += Tree(0, 999).graft(other)"),
    ("compact_nodes" + MADE, "critical nodes", COMPACT + "__init__", "*critical]",
     "*critical, *(v for v in network.nodes[-1:] if v not in critical)]"),
    ("original_arcs" + MADE, "between compact", COMPACT + "__init__",
     "min(network.residual[arc], ample)", "min(network.residual[arc], bound)"),
    ("abundant_pseudo_arcs" + MADE, "disagree", "orlin.closure:ClosurePaths.pairs", "j != i",
     "j > i"),
    ("abundant_pseudo_arcs" + MADE, "2Δ each", COMPACT + "__init__", "[ample] *", "[bound] *"),
    ("lost_capacity" + MADE, "lost", TRANSFER + "_record",
     "self.capacity.get(pair, 0) + path.amount", "1"),
    ("lost_capacity" + MADE, "do not use up", TRANSFER + "_transfer_capacity", "residual[arc], 0",
     "residual[arc] // 2, 0"),
    ("transferred_paths" + MADE, "no path of compactible", TRANSFER + "_transfer_capacity",
     "(last == first or last not in kept)", "True"),
    ("transferred_paths" + MADE, "out of turn|never cut|no path", TRANSFER + "_transfer_capacity",
     "self.log.append(Cut(narrowest))", "pass"),
    ("tree_work at .*", "tree operations", TRANSFER + "_transfer_capacity", "break", "pass"),
    ("subproblem_posed at subproblem", "to stop at", IMPROVE, "(8 * self._m)", "2"),
    ("subproblem_posed at subproblem", "to stop at", IMPROVE, "16 * self._m", "8 * self._m"),
    ("subproblem_posed at subproblem", "disagree", "orlin.phases:Phases._solve_whole",
     "min(residual[arc], ample)", "residual[arc] + 1"),
    ("subproblem_solved at subproblem_solved", "has residual capacity", "orlin.dense:solve_exactly",
     "queue += found", "reached = {problem.source}"),
    ("subproblem_solved at compact_flow", "outflow less inflow", COMPACT + "simplify",
     "forest.get(pair, 0)", "0"),
    ("dense_preflow at discharge", "do not fit", DENSE, "residual[head][tail] += amount", "pass"),
    ("dense_labels at discharge", "more than one", DENSE, "1 + min", "2 + min"),
    ("dense_labels at discharge", "current arc", DENSE, "current[node] = 0", "pass"),
    ("first_in_first_out at discharge", "in the order", DENSE, "popleft", "pop"),
    ("few_abundant_flows at compact_flow", "carry flow", COMPACT + "simplify",
     "forest.get(pair, 0)", "forest.get(pair, 1)"),
    ("induced_flow at phase_flow", "outflow less inflow", IMPROVE, "contraction.expand_flow(flow)",
     "pass"),
    ("induced_flow at phase_flow", "outflow less inflow", COMPACT + "induced_flow",
     "self._transfer.transform_flows(anti_abundant, flow)", "pass"),
    ("induced_flow at phase_flow", "induced one of", COMPACT + "induced_flow", "return flow",
     "return defaultdict(int)"),
    ("flow_applied at improved", "phase's flow leaves", "orlin.phases:Phases._apply",
     "whole.residual[arc] -= amount", "whole.residual[arc] -= amount * (arc & 1)"),
    ("induced_cut at improved", "induced a cut", COMPACT + "induced_cut",
     "self._abundance.tree(source_side)", "()"),
    ("induced_cut at improved", "different sides", COMPACT + "induced_cut", "source_side.union",
     "{0}.union"),
    ("search_stages at improved", "paths were found", "orlin.closure:ClosurePaths.send", "+= 1",
     "+= 2"),
    ("improvement_property at improved", "its cut has", "orlin.phases:Phases._apply",
     "whole.cut_capacity(source_side)", "0"),
    ("routed_flow at binary_flow", "the source sends", "goldberg_rao.solver:Solver._augment",
     "self.value += sent", "pass"),
]  # fmt: skip

# These never end, and are stopped though no operation is due to be checked.
ENDLESS = [
    ("few_phases" + START, "there were", "orlin.phases:Phases._apply", "whole = self._whole",
     "return"),
    ("discharge_bound at discharge", "discharges", DENSE, "1 + min", "0 * min"),
    ("steps_between_events at .*", "no other operation", "orlin.closure:Tree.graft",
     "child = other.next_sibling[child]", "pass"),
]  # fmt: skip


def solve(G):
    orlin(G, 0, 1, trees="naive", reachability="closure")


def small_woven(seed, gap=100):
    return woven(seed, gap, strands=2, length=15, routes=2, rough=seed % 2)


@pytest.mark.parametrize("fault", FAULTS, ids=fault_name)
def test_planted_fault_is_named_at_its_step(fault):
    assert_named(fault, solve, map(small_woven, range(30)))


@pytest.mark.parametrize("fault", ENDLESS, ids=fault_name)
def test_endless_loop_is_stopped(fault):
    inputs = (woven(seed, 100, strands=1, length=8, levels=2, routes=1) for seed in range(30))
    assert_named(fault, solve, inputs, every=10**9)


def test_every_invariant_has_a_planted_fault():
    named = {fault[0].split()[0] for fault in FAULTS + ENDLESS}
    assert invariants_of(Orlin, Compaction, DensePreflow) - named == {"abundance_persists"}


def test_without_removing_cycles_expansion_drains_an_abundant_arc():
    # The in-tree from "in" to the root, and the out-tree to "out", both pass from x to y.
    cycles = ["root", "x", "y", "root"], ["y", "out", "in", "x"]
    G = network((u, v, 10) for cycle in cycles for u, v in pairwise(cycle))
    G.add_edges_from([(0, "in"), ("out", 1)], capacity=5)
    with planted("orlin.cycles:keep_within", "<= bound", ">= 0"):
        assert caught("abundance_persists", solve, [G]).edges == (("x", "y"),)
    with verify.checking():
        assert orlin(G, 0, 1).graph["stats"]["cancelled_cycles"] == 1


@pytest.mark.parametrize("reachability", ["closure", "search"])
@pytest.mark.parametrize(("seed", "gap"), [(0, 4), (1, 20), (2, 20), (3, 2000), (4, 2000)])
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
