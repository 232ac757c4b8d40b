"""Wrong matchings, covers and widths are refused, and faults in the Hungarian method are named."""

import math
import random

import networkx as nx
import pytest
from faults import assert_named, fault_name, invariants_of
from forgeries import answered, refusal

import verify
from nx_maxflow_extra.backend_info import FUNCTIONS, NAME
from verify.algorithms.hungarian import Hungarian


def weighted(*edges):
    return nx.Graph([(u, v, {"weight": weight}) for u, v, weight in edges])


def both(*pairs):
    return {node: mate for u, v in pairs for node, mate in ((u, v), (v, u))}


PATH = weighted((0, 1, 1), (1, 2, 3), (2, 3, 1))
SQUARE = weighted((0, 1, 0.1), (1, 2, 0.3), (2, 3, 0.2), (3, 0, 0.0))  # 0.1 + 0.2 is the more.
FORK = weighted((0, 1, 2), (0, 2, 1), (0, 3, math.inf))
DIAMOND = nx.DiGraph([(0, 2), (1, 2), (2, 3), (2, 4)])
WRONG = [
    ("hopcroft_karp_matching", (PATH,), both((1, 2)), "maximum_matching"),
    ("hopcroft_karp_matching", (PATH,), both((0, 3), (1, 2)), "matching"),
    ("hopcroft_karp_matching", (PATH,), {0: 1, 2: 3}, "matching"),
    ("eppstein_matching", (PATH, [1, 3]), {}, "maximum_matching"),
    ("to_vertex_cover", (PATH, both((0, 1), (2, 3))), {1, 2}, "least_cover"),
    ("bipartite_min_edge_cover", (PATH,), set(both((0, 1)).items()), "least_cover"),
    ("bipartite_min_edge_cover", (PATH,), set(both((0, 3), (1, 2)).items()), "least_cover"),
    ("bipartite_min_edge_cover", (PATH,), set(PATH.to_directed().edges), "least_cover"),
    ("minimum_weight_full_matching", (SQUARE,), both((0, 1), (2, 3)), "best_matching"),
    ("minimum_weight_full_matching", (SQUARE,), both((0, 3)), "maximum_matching"),
    ("minimum_weight_full_matching", (SQUARE,), nx.NetworkXUnfeasible(), "maximum_matching"),
    ("minimum_weight_full_matching", (FORK,), both((0, 1)), "best_matching"),
    ("minimum_weight_full_matching", (FORK, [1, 2, 3]), both((0, 1)), "best_matching"),
    ("minimum_weight_full_matching", (FORK,), both((0, 3)), "matching"),
    ("max_weight_matching", (PATH,), {(0, 1), (2, 3)}, "best_matching"),
    ("max_weight_matching", (PATH,), set(), "best_matching"),
    ("max_weight_matching", (PATH,), {(0, 1), (1, 2)}, "matching"),
    ("max_weight_matching", (PATH, True), {(1, 2)}, "maximum_matching"),
    ("max_weight_matching", (nx.cycle_graph(3),), {(0, 1)}, "matching"),
    ("min_weight_matching", (SQUARE,), {(0, 1), (2, 3)}, "best_matching"),
    ("min_weight_matching", (PATH,), {(0, 1)}, "maximum_matching"),
    ("antichain_width", (DIAMOND,), 3, "width"),
    ("antichain_width", (DIAMOND,), 1, "width"),
    ("antichain_width", (DIAMOND,), nx.NetworkXUnfeasible(), "width"),
    ("antichain_width", (nx.cycle_graph(2, nx.DiGraph),), 1, "width"),
]
FAULTS = [
    ("mates_agree", "both ends", "_augment", "self.held[self.column[arc]] = arc", "pass"),
    ("potentials_fall_once_matched", "potential", "_reprice", "+=", "-="),
    ("rows_hold_their_best", "cheaper", "_reprice", "< self.radius", "< -self.far"),
    ("rows_hold_their_best", "cheaper", "_grow", "size > 0", "size > 1"),
]


def test_every_matching_function_and_invariant_is_tried():
    served = {name for name, module in FUNCTIONS.items() if module == "backend_matching"}
    assert {name for name, *_ in WRONG} == served
    assert {name for name, *_ in FAULTS} == invariants_of(Hungarian)


@pytest.mark.parametrize(("name", "arguments", "wrong", "invariant"), WRONG)
def test_wrong_answer_is_refused(name, arguments, wrong, invariant):
    with verify.checking():
        assert refusal(answered, f"backend.{name}", wrong, *arguments) == invariant


def test_the_want_of_a_full_matching_is_proved():
    with verify.checking() as report, pytest.raises(ValueError, match="infeasible"):
        nx.bipartite.minimum_weight_full_matching(nx.empty_graph(2), [0], backend=NAME)
    assert report.counts["answer"] == 1


@pytest.mark.parametrize("fault", FAULTS, ids=fault_name)
def test_planted_fault_is_named(fault):
    def solve(seed):
        draw = random.Random(seed)
        G = weighted(*[(u, v, draw.randrange(30)) for u in range(6) for v in range(6, 12)])
        nx.min_weight_matching(G, backend=NAME)

    invariant, words, method, *change = fault
    target = f"primal_dual.hungarian:Hungarian.{method}"
    assert_named((f"{invariant} at augmented", words, target, *change), solve, range(20))
