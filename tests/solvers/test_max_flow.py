"""A Solution gives the same answers however, and by whom, it is read."""

import itertools
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from networks import random_graph

from nx_maxflow_extra.kernels import cycles, graph, widths
from nx_maxflow_extra.kernels.excess import graph as excess_graph
from nx_maxflow_extra.kernels.pseudoflow import forest
from nx_maxflow_extra.model.convert import read_capacities, read_edges
from nx_maxflow_extra.model.nodes import WithAdded
from nx_maxflow_extra.reductions import two_way
from nx_maxflow_extra.solvers.max_flow.solve import solve_max_flow
from nx_maxflow_extra.solvers.settings import Settings

PARTS = ["flows", "sink_side", "source_side"]
ALGORITHMS = {"pseudoflow": {}, "ibfs": {}, "goldfarb_hao": {"trees": "linkcut"}}


def solver_for(algorithm, nodes):
    G = random_graph(1, nodes, 3 * nodes, directed=False)
    for vertex in range(2, nodes // 2):
        G.add_edge(vertex % 2, vertex, capacity=25)
    G.add_edge(0, 2, capacity=1000)  # Each side of the cut is then more than its terminal.
    G.add_edge(1, 3, capacity=1000)
    edges, _ = read_capacities(read_edges(G), "capacity", directed=False)
    instance = two_way.reduce(edges)[0].between([0], [1])
    return lambda: solve_max_flow(instance, None, Settings(algorithm, ALGORITHMS[algorithm]))


def read(solution, parts=PARTS):
    return {part: getattr(solution, part)().tolist() for part in parts}


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_order_of_reading_does_not_matter(algorithm):
    solve = solver_for(algorithm, 60)
    right = read(solve())
    for order in itertools.permutations(PARTS):
        assert read(solve(), order) == right


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_threads_share_a_solution(algorithm):
    solve, start = solver_for(algorithm, 300), threading.Barrier(6)
    solution = solve()

    def read_together(order):
        start.wait()
        return read(solution, order), id(solution.flows())

    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(read_together, itertools.permutations(PARTS)))
    assert answers == [(read(solve()), id(solution.flows()))] * 6


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("part", PARTS)
def test_reading_can_be_interrupted_and_tried_again(algorithm, part, monkeypatch):
    with widths.forced("python"):
        solve = solver_for(algorithm, 40)
        right, solution = read(solve()), solve()
    steps_left = interruptions = 0

    def checkpoint(work):
        nonlocal steps_left
        steps_left -= 1
        if steps_left == 0:
            raise KeyboardInterrupt
        return 0

    for module in cycles, graph, forest, excess_graph:
        monkeypatch.setattr(module, "checkpoint", checkpoint)
    for steps_left in itertools.count(1, 23):  # noqa: B007 - `checkpoint` counts it down.
        try:
            getattr(solution, part)()
            break
        except KeyboardInterrupt:
            interruptions += 1
    monkeypatch.undo()
    assert interruptions
    assert read(solution) == right


def test_added_nodes_follow_the_others():
    nodes = WithAdded(range(2**28), ["a", "b"])
    assert (len(nodes), nodes[7], nodes[2**28], nodes[-1]) == (2**28 + 2, 7, "a", "b")
    assert nodes[-3:] == [2**28 - 1, "a", "b"]
    assert list(WithAdded("xy", [1])) == ["x", "y", 1]
