import math
import random
from contextlib import suppress

import networkx as nx
import pytest
from cost_networks import PIVOT_RULES, cost_graphs, priced
from faults import caught, planted
from hypothesis import given
from hypothesis import strategies as st
from networks import NUMBERS

import verify
from nx_maxflow_extra import network_simplex

SOLVER = "network_simplex.solver:Solver."
TREE = "network_simplex.tree:SpanningTree."
PRICE = "network_simplex.arcs:Arcs.find_eligible"
PER_PIVOT = [
    "tree_spans",
    "nontree_edges_empty_or_full",
    "flow_meets_demands",
    "tree_strongly_feasible",
    "tree_reduced_costs_zero",
    "cost_never_rises",
]
SOME_COSTLY_ARC = "if reduced_cost > 0 and self.priced > 100 and self.capacity[arc] < 9:"

# The invariant, part of its message, and the fault.
FAULTS = [
    ("tree_spans", "lead to its parent", TREE + "substitute", "vertex, old_parent, old_arc,",
     "vertex, old_parent, arc,"),
    ("tree_spans", "every vertex", SOLVER + "_build_tree", "self.tree.measure()",
     "v = next(v for v in range(self.tree.root) if self.tree.arc[v] != NONE)\n"
     "self.tree._set_edge(self.tree.parent[v], v, self.tree.arc[v], 1, 1)"),
    ("nontree_edges_empty_or_full", "partly used", SOLVER + "flows",
     "= self.arcs.capacity[arc]", "= self.arcs.capacity[arc] - 1"),
    ("flow_meets_demands", "gets", SOLVER + "_augment",
     "self.tree.send_up(self.arcs.head[entering_arc], self.apex, self.push)", "pass"),
    ("flow_meets_demands", "out of its bounds", SOLVER + "_find_cycle",
     "self.cycle_steps += steps", "self.push += 1"),
    ("tree_strongly_feasible", "nothing to its parent", SOLVER + "_find_cycle",
     "self.tree.room_up[head] <= least_up", "self.tree.room_up[head] < least_up"),
    ("tree_strongly_feasible", "nothing to its parent", SOLVER + "_find_cycle",
     "self.tree.room_down[tail] < least_down", "self.tree.room_down[tail] <= least_down"),
    ("tree_reduced_costs_zero", "reduced cost", TREE + "_shift_stretch", "count & 1", "count == 1"),
    ("cost_never_rises", "rose by", PRICE, "if reduced_cost < least:",
     SOME_COSTLY_ARC + "\n    return arc\nif reduced_cost < least:"),
    ("no_eligible_edge", "is eligible", PRICE, "unseen = self.count", "unseen = 1"),
    ("unblocked_negative_cycle", "not a directed cycle", SOLVER + "_cycle_edges",
     ", *up]", "]"),
    ("unblocked_negative_cycle", "finite capacity", SOLVER + "_pivot_to_optimum",
     "2 * self.push > self.infinity", "self.push and self.arcs.tail[entering_arc] == self.apex "
     "== self.arcs.head[entering_arc]"),
    ("unblocked_negative_cycle", "the cycle costs", PRICE, "if reduced_cost < least:",
     "if self.tail[arc] == self.head[arc] and reduced_cost > 0 and self.capacity[arc] > 9:\n"
     "    return arc\nif reduced_cost < least:"),
]  # fmt: skip


def random_problem(seed, nodes=12, suppliers=3, top=9):
    rng = random.Random(seed)
    ring = [(v, (v + 1) % nodes, math.inf, top if seed % 4 < 3 else -1) for v in range(nodes)]
    chords = [
        (*rng.sample(range(nodes), 2), rng.randint(0, 4), rng.randint(-1, top))
        for _ in range(4 * nodes)
    ]
    loops = [(0, 0, 3, -1), (1, 1, math.inf, 1)]
    demands = {v: 3 if v % 2 else -3 for v in range(2 * suppliers)}
    return priced(ring + chords + loops, demands, nx.MultiDiGraph)


def solve(G, **options):
    with suppress(nx.NetworkXUnfeasible, nx.NetworkXUnbounded):
        network_simplex(G, lower="lower", **options)


@pytest.mark.parametrize(("invariant", "message", "target", "old", "new"), FAULTS)
def test_a_planted_fault_is_named(invariant, message, target, old, new):
    with planted(target, old, new):
        violation = caught(invariant, solve, map(random_problem, range(30)))
    assert message in violation.reason


@given(cost_graphs() | cost_graphs(NUMBERS["mixture"], NUMBERS["mixture"]), st.data())
def test_the_kernel_keeps_its_invariants(G, data):
    with verify.checking() as report:
        solve(G, pivot_rule=data.draw(st.sampled_from(PIVOT_RULES)))
    assert all(report.counts[name] > 0 for name in PER_PIVOT)


@pytest.mark.parametrize("top", [0, 1, 1000])
def test_every_pivot_of_a_larger_network_is_checked(top):
    G = random_problem(top, nodes=80, suppliers=8, top=top)
    with verify.checking() as report:
        network_simplex(G)
    assert len({report.counts[name] for name in PER_PIVOT}) == 1
    assert report.counts["tree_spans"] > 50
    assert report.counts["no_eligible_edge"] == 1
