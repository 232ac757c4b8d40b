import pytest
from cost_networks import PIVOT_RULES, cost_graphs, random_problem, solve_if_possible
from faults import caught, planted
from hypothesis import given
from hypothesis import strategies as st
from networks import NUMBERS

import verify
from nx_maxflow_extra import network_simplex

SOLVER = "network_simplex.solver:Solver."
TREE = "network_simplex.tree:SpanningTree."
ARCS = "network_simplex.arcs:Arcs."
PRICE = ARCS + "find_eligible"
PER_PIVOT = [
    "tree_spans",
    "nontree_edges_empty_or_full",
    "flow_meets_demands",
    "tree_strongly_feasible",
    "tree_reduced_costs_zero",
    "tree_rooms_match_flows",
    "thread_is_preorder",
    "scratch_is_clean",
    "cost_never_rises",
    "pivots_make_progress",
]

# The invariant, part of its message, and the fault.
FAULTS = [
    ("tree_spans", "lead to its parent", TREE + "substitute", "= vertex, old_parent, old_arc",
     "= vertex, old_parent, arc"),
    ("tree_spans", "every vertex", SOLVER + "_build_tree", "self.tree.measure()",
     "v = next(v for v in range(self.tree.root) if self.tree.arc[v] != NONE)\n"
     "self.tree._set_edge(self.tree.parent[v], v, self.tree.arc[v], 1, 1)"),
    ("nontree_edges_empty_or_full", "partly used", "network_simplex.flows:read_flows",
     "= arcs.capacity(arc)", "= arcs.capacity(arc) - 1"),
    ("flow_meets_demands", "gets", SOLVER + "_augment",
     "self.tree.send_up(self.arcs.head[entering_arc], self.apex, self.push)", "pass"),
    ("flow_meets_demands", "out of its bounds", SOLVER + "_find_blocking_edge",
     "self.push = least", "self.push = least + 1"),
    ("tree_strongly_feasible", "nothing to its parent", SOLVER + "_find_blocking_edge",
     "self.tree.residual_up[head] <= least", "self.tree.residual_up[head] < least"),
    ("tree_strongly_feasible", "nothing to its parent", SOLVER + "_find_blocking_edge",
     "self.tree.residual_down[tail] < least", "self.tree.residual_down[tail] <= least"),
    ("tree_reduced_costs_zero", "reduced cost", TREE + "list_side", "(front != back)", "1"),
    ("tree_rooms_match_flows", "residual capacities", SOLVER + "_hang_from_root",
     "self.infinity - demand", "self.infinity"),
    ("thread_is_preorder", "both directions", TREE + "substitute",
     "self._join(parent, new_top)", "self.next[parent] = new_top"),
    ("thread_is_preorder", "up to its last", TREE + "substitute",
     "self._replace_last(parent, parent, end)", "pass"),
    ("arcs_match_edges", "ends or cost", ARCS + "turn", "-self.cost[arc]", "self.cost[arc]"),
    ("arcs_match_edges", "listed wrongly", ARCS + "_list", " and self.edge_capacity[edge] > 0", ""),
    ("scratch_is_clean", "left over", SOLVER + "_climb", "self.stamp += 1",
     "self.stamp += 1\nself.mark[self.tree.root] = 10**6"),
    ("entering_edge_follows_rule", "not eligible", PRICE, "least: Amount = 0", "least = 1"),
    ("entering_edge_follows_rule", "'block' takes", PRICE, "< least:", "< 0:"),
    ("entering_edge_follows_rule", "end of the block", PRICE,
     "stop if stop < self.count else 0", "stop if stop < self.count and best == NONE else 0"),
    ("pivot_work_bounded", "steps of a climb", SOLVER + "_climb", "steps += 2", "steps += 4"),
    ("no_eligible_edge", "is eligible", PRICE, "unseen = self.count", "unseen = 1"),
    ("unblocked_negative_cycle", "not a directed cycle", SOLVER + "cycle", ", *up]", "]"),
    ("unblocked_negative_cycle", "finite capacity", SOLVER + "_pivot_to_optimum",
     "2 * self.push > self.infinity", "self.arcs.tail[entering_arc] == self.apex "
     "== self.arcs.head[entering_arc]"),
    ("steps_between_events", "no other operation", TREE + "send_up",
     "vertex = self.parent[vertex]", "pass"),
]  # fmt: skip


def solve(G, pivot_rule="block"):
    solve_if_possible(G, pivot_rule=pivot_rule)


@pytest.mark.parametrize(("invariant", "message", "target", "old", "new"), FAULTS)
def test_a_planted_fault_is_named(invariant, message, target, old, new):
    with planted(target, old, new):
        violation = caught(invariant, solve, map(random_problem, range(30)))
    assert message in violation.reason


@pytest.mark.parametrize(
    ("old", "new"),
    [("self._offer(edge, 2 * head + 1, reduced)", "pass"), ("[2 * tail] or", "[2 * tail] and")],
)
def test_a_major_iteration_that_misses_edges_is_named(old, new):
    with planted(ARCS + "_choose_best", old, new):
        caught("sweep_lists_the_best", solve, [random_problem(0, degree=20)])


@pytest.mark.parametrize(
    ("invariant", "least"), [("pivots_make_progress", "== 0"), ("cost_never_rises", "> 0")]
)
def test_pivots_that_never_end_are_stopped_however_few_are_checked(invariant, least):
    """A loop that is not eligible enters at the end. Only choices that are sampled could tell."""
    fault = (
        "loops = [a for a in range(self.arcs.count) if self.arcs.tail[a] == self.arcs.head[a]]\n"
        f"loops = [a for a in loops if self.arcs.cost[a] {least} and self.arcs.capacity(a) < 9]\n"
        "return loops[0] if entering_arc == NONE else entering_arc"
    )
    G = random_problem(0)
    G.add_edge(2, 2, capacity=1, weight=0)
    with planted(SOLVER + "_choose", "return entering_arc", fault):
        caught(invariant, solve, [G])


def test_moving_the_larger_side_is_named():
    G = random_problem(0, nodes=400, suppliers=1, degree=2)
    with planted(TREE + "list_side", "if rest_may_move and", "if False and"):
        assert "larger side" in caught("pivot_work_bounded", solve, [G]).reason


@given(cost_graphs() | cost_graphs(NUMBERS["mixture"], NUMBERS["mixture"]), st.data())
def test_the_kernel_keeps_its_invariants(G, data):
    with verify.checking() as report:
        solve(G, data.draw(st.sampled_from(PIVOT_RULES)))
    assert all(report.counts[name] > 0 for name in PER_PIVOT)


@pytest.mark.parametrize(("top", "degree"), [(0, 4), (1, 4), (1000, 4), (1000, 20)])
def test_every_pivot_of_a_larger_network_is_checked(top, degree):
    G = random_problem(top, nodes=80, suppliers=8, top=top, degree=degree)
    with verify.checking() as report:
        network_simplex(G)
    counts = report.counts
    assert {counts[name] for name in PER_PIVOT} == {counts["entering_edge_follows_rule"] + 2}
    assert counts["tree_spans"] > 50
    assert counts["no_eligible_edge"] == counts["answer_is_cheapest"] == 1
    assert (counts.get("sweep_lists_the_best", 0) > 0) == (degree == 20)
