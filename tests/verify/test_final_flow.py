import re

import networkx as nx
import pytest
from faults import caught, planted
from networks import network, random_graph

import verify
from nx_maxflow_extra import dinic_sbq, goldfarb_hao

GRAPH = "graph:ResidualGraph."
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


# The invariant, part of its message, and the fault.
READING_FAULTS = [
    ("final_flow_feasible", "carries|outflow|sends", GRAPH + "flows",
     "self.mate[self.arc_of_edge[edge]]", "self.arc_of_edge[edge]"),
    ("final_flow_feasible", "flows for", GRAPH + "flows", "(flows)", "(flows[2:])"),
    ("final_cut_minimum", "makes a cut of", GRAPH + "_mark_reach", "> 0", "> 1"),
    ("final_cut_minimum", "does not part", GRAPH + "_mark_reach", "> 0", ">= 0"),
    ("final_cut_minimum", "marks for", GRAPH + "residual_reach", "y(marked", "y(marked[1:]"),
    ("graph_layout", "each direction", GRAPH + "_build_arcs", "edge] = arc", "edge] = mate"),
]  # fmt: skip


@pytest.mark.parametrize("fault", READING_FAULTS, ids=lambda fault: f"{fault[0]}: {fault[1]}")
def test_a_fault_in_reading_the_answer_is_named(fault):
    invariant, message, *where = fault
    with planted(*where):
        violation = caught(invariant, lambda G: dinic_sbq(G, 0, 1, value_only=True), every=10**9)
    assert re.search(message, violation.reason)


def test_a_minimum_cut_that_is_not_the_smallest_is_named():
    G = network([(0, "a", 1), ("a", 1, 1)])
    with planted(GRAPH + "residual_reach", "return f", "marked[1] = True\nreturn f"):
        assert caught("final_cut_smallest", solve, [G]).nodes == ("a",)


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
    with verify.checking(every=10**9) as report:
        flow_func(random_graph(1, 15, 70), 0, 1)
    assert report.counts["final_cut_minimum"] == report.counts["final_cut_smallest"] == 2
