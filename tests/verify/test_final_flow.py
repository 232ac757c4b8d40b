import networkx as nx
import pytest
from faults import caught, planted
from networks import random_graph

import verify
from nx_maxflow_extra import goldfarb_hao

SOLVER = "goldfarb_hao.solver:Solver."


def solve(G):
    goldfarb_hao(G, 0, 1)


@pytest.mark.parametrize(
    ("target", "old", "new", "message"),
    [
        (SOLVER + "solve", "self.basis.write_back()", "pass", "outflow less inflow"),
        (SOLVER + "solve", "return self.value", "return self.value + 1", "the source sends"),
        (SOLVER + "solve", "return s", "self.graph.residual[0] += 1\nreturn s", "add up to"),
    ],
)
def test_infeasible_answer_is_named(target, old, new, message):
    with planted(target, old, new):
        assert message in caught("final_flow_feasible", solve, every=10**9).reason


def test_stopping_early_shows_the_path_that_is_left():
    G = nx.path_graph([0, "a", "b", 1], nx.DiGraph)
    nx.set_edge_attributes(G, 1, "capacity")
    with planted(SOLVER + "solve", "self._pivot_to_optimum()", "pass"):
        assert caught("final_flow_maximum", solve, [G]).edges == tuple(G.edges)


def test_cycle_left_in_the_flow_is_shown():
    G = nx.DiGraph([(0, 1), ("a", "b"), ("b", "c"), ("c", "a")])
    nx.set_edge_attributes(G, 1, "capacity")
    fill = "for a in graph.arc_of_edge: graph.residual[a], graph.residual[graph.mate[a]] = 0, 1"
    with planted("cycles:cancel_cycles", "with released", f"{fill}\nreturn\nwith released"):
        assert {*caught("final_flow_acyclic", solve, [G]).edges} == G.edges - {(0, 1)}


def test_every_algorithm_has_its_answer_proved(flow_func):
    with verify.checking(every=10**9) as report:
        flow_func(random_graph(1, 15, 70), 0, 1, cutoff=7)
    assert report.solves[flow_func.__name__] == 1
    assert report.counts["final_flow_maximum"] == report.counts["final_flow_feasible"] >= 1
