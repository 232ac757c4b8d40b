"""The checkers of cost scaling and of shortest paths, and the proof of every engine's answer."""

from functools import partial

import numpy as np
import pytest
from cost_networks import ENGINES, cost_graphs, priced, random_problem, solve_if_possible
from faults import caught, planted
from hypothesis import given, settings
from networks import NUMBERS

import verify
from nx_maxflow_extra.engines import min_cost as engines
from nx_maxflow_extra.solvers.min_cost import exact

NETWORK = "primal_dual.network:PricedNetwork."
PATHS = "primal_dual.shortest_paths:ShortestPaths."
SCALING = "primal_dual.cost_scaling:CostScaling."
UPDATE = "primal_dual.prices:GlobalUpdate.run"

# The invariant, and the fault.
PATH_FAULTS = [
    ("excesses_match_flows", NETWORK + "push", "self.residual[mate] += amount",
     "self.residual[mate] += 1"),
    ("excesses_match_flows", NETWORK + "push", "self.excess[head] += amount", "pass"),
    ("slots_match_arcs", NETWORK + "push", "self._move(mate, self.two_way[head])", "pass"),
    ("slots_match_arcs", NETWORK + "_build_arcs", "tail, -cost)", "tail, cost)"),
    ("epsilon_optimal", NETWORK + "_settle_edges", "reduced < 0", "reduced < -1"),
    ("epsilon_optimal", "primal_dual.heap:VertexHeap.pop", "] < self.key", "] > self.key"),
    ("search_leaves_no_trace", PATHS + "_send", "self.wanted[vertex] = 0", "pass"),
    ("search_leaves_no_trace", PATHS + "_search", "self.heap.place[vertex] = 0", "pass"),
    ("search_tree_is_tight", PATHS + "_search", "self.searches += 1",
     "self.parent[self.order[self.settled - 1]] = self.order[0]"),
    ("flow_moves_on_the_tree", PATHS + "_send", "for place in range(self.settled):",
     "loop = self.net.edge_count - 1\n"
     "for e in range(loop + 1):\n"
     "    if self.net.slot[2 * e] == NONE and self.net.residual[2 * e] == 7:\n"
     "        self.net.residual[2 * e : 2 * e + 2] = 6, 1\n"
     "for place in range(self.settled):"),
    ("search_stops_when_covered", PATHS + "_search", "_grow(supply)", "_grow(supply + 1)"),
    ("each_search_delivers", PATHS + "_send", "if place >= roots and amount > 0:", "if False:"),
    ("nothing_left_to_send", NETWORK + "outcome", "if ended else Outcome.PAUSED", ""),
    ("steps_between_events", PATHS + "_grow", "done += 1", "pass"),
]  # fmt: skip
SCALING_FAULTS = [
    ("epsilon_shrinks", SCALING + "_begin_phase", "- PHASE_BITS", "- 1"),
    ("epsilon_optimal", SCALING + "_relabel", "least + self.epsilon", "least + 2 * self.epsilon"),
    ("epsilon_optimal", "primal_dual.prices:PriceRefinement.run", "self.queue.add(tail)", "pass"),
    ("current_arcs_skip_nothing", SCALING + "_relabel", "self.current[vertex] = first", "pass"),
    ("queue_holds_the_excesses", SCALING + "_augment", "self.queue.add(tail)", "pass"),
    ("relabels_are_due", SCALING + "_relabel", "least + self.epsilon", "least + 1"),
    ("pushes_follow_admissible_arcs", SCALING + "_augment", "min(self.net.excess[tail],", "min(1,"),
    ("admissible_arcs_lead_to_deficits", UPDATE, "self.rank[vertex] < level", "False"),
    ("phase_work_bounded", SCALING + "_rewind", "3 * self.size", "9"),
    ("steps_between_events", SCALING + "_move_excesses", "self.queue.take()", "pass"),
]  # fmt: skip


def problems():
    for seed in range(30):
        G = random_problem(seed, nodes=12 + 6 * seed, top=99 if seed else 9, degree=3)
        G.add_edge(2, 2, capacity=7, weight=0)
        yield G


@pytest.mark.parametrize(
    ("method", "invariant", "target", "old", "new"),
    [("shortest_paths", *fault) for fault in PATH_FAULTS]
    + [("cost_scaling", *fault) for fault in SCALING_FAULTS],
)
def test_a_planted_fault_is_named(method, invariant, target, old, new, monkeypatch):
    if invariant == "nothing_left_to_send":
        monkeypatch.setattr("nx_maxflow_extra.engines.min_cost.NO_BUDGET", 0)
    with planted(target, old, new):
        caught(invariant, partial(solve_if_possible, method=method), problems())


@pytest.mark.parametrize("method", ENGINES)
@pytest.mark.parametrize(
    ("invariant", "spoil"),
    [
        ("answer_is_feasible", lambda flows, potentials: (flows - 1, potentials)),
        ("answer_is_feasible", lambda flows, potentials: (flows * 0, potentials)),
        ("answer_is_cheapest", lambda flows, potentials: (flows, -potentials)),
    ],
)
def test_a_wrong_answer_does_not_leave(method, invariant, spoil, monkeypatch):
    optimum = engines.Run.optimum
    monkeypatch.setattr(engines.Run, "optimum", lambda self: spoil(*optimum(self)))
    caught(invariant, partial(solve_if_possible, method=method), problems(), every=10**6)


@pytest.mark.parametrize("method", ENGINES)
def test_a_wrong_proof_does_not_leave(method, monkeypatch):
    attempt = partial(solve_if_possible, method=method)
    monkeypatch.setattr(exact, "_negative_cycle", lambda problem: [0, 1])
    caught("unblocked_negative_cycle", attempt, [random_problem(3)])
    monkeypatch.setattr(exact, "most_infeasible_set", lambda instance: np.array([True, False]))
    caught("answer_is_short", attempt, [priced([(0, 1, 1, 1)], {0: -2, 1: 2})])


FEW_BITS = NUMBERS["small"] | NUMBERS["uint64"] | NUMBERS["fraction"]


@pytest.mark.parametrize("method", ENGINES[1:])
@settings(max_examples=settings().max_examples // 2)
@given(G=cost_graphs() | cost_graphs(FEW_BITS, NUMBERS["fraction"]))
def test_the_kernels_keep_their_invariants(method, G):
    with verify.checking() as report:
        solve_if_possible(G, method=method)
    assert report.counts["epsilon_optimal"] > 0


@pytest.mark.parametrize("every", [1, 7])
@pytest.mark.parametrize("top", [1, 1000, 10**12])
@pytest.mark.parametrize("method", ENGINES[1:])
def test_a_larger_network_is_checked(method, top, every):
    with verify.checking(every) as report:
        solve_if_possible(random_problem(0, nodes=60, suppliers=8, top=top), method=method)
    assert report.counts["epsilon_optimal"] > 10 // every
    assert report.counts["answer_is_cheapest"] == 1


@pytest.mark.parametrize("method", ENGINES[1:])
def test_an_engine_finishes_a_feasible_problem_by_itself(method):
    for seed in range(3):
        with verify.checking(10**6) as report:
            solve_if_possible(random_problem(seed), method=method)
        assert report.solves.keys() & {*ENGINES} == {method}
        assert report.counts["answer_is_cheapest"] == 1
