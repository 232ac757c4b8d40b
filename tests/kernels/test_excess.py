"""The graph under push-relabel and IBFS, and the sides that any pseudoflow gives."""

import networkx as nx
import numpy as np
import pytest
from certificates import instance_of
from shapes import workloads

from nx_maxflow_extra.engines.max_flow import run_engine
from nx_maxflow_extra.kernels import widths
from nx_maxflow_extra.kernels.excess.graph import PROBES, ExcessGraph
from nx_maxflow_extra.kernels.excess.ibfs import start_ibfs
from nx_maxflow_extra.kernels.excess.sides import divide_graph
from nx_maxflow_extra.kernels.tasks import MaxFlowTask


@pytest.mark.parametrize(("between", "shared"), [(PROBES - 1, 1), (PROBES + 1, 0)])
def test_an_edge_looks_only_so_far_for_its_opposite(between, shared):
    """Otherwise a hub would make the layout quadratic."""
    edges = [(2, 3), *((2, 4 + leaf) for leaf in range(between)), (3, 2)]
    tails, heads = np.array(edges, np.int32).T.copy()
    task = MaxFlowTask(4 + between, tails, heads, np.ones(len(edges), np.int64), 0, 1)
    graph = widths.load(widths.choose(len(edges), ExcessGraph), ExcessGraph)(task)
    assert len(graph.snapshot()["head"]) == 2 * (len(edges) - shared)


@pytest.mark.parametrize("engine", ["pseudoflow", "push_relabel", "ibfs"])
@pytest.mark.parametrize("least", [1, 2, 4])
def test_a_side_has_what_wide_arcs_join_to_a_large_imbalance(engine, least):
    for seed in range(20):
        # With no opposite edges, each residual arc is one edge's.
        rng, G = np.random.default_rng(seed), nx.gnm_random_graph(14, 40, seed)
        tails, heads = rng.permuted(np.array(G.edges, np.int32), axis=1).T.copy()
        capacities = rng.integers(1, 8, len(tails))
        instance = instance_of(14, tails, heads, capacities)
        pseudoflow = run_engine(instance, engine, {}).pseudoflow
        excess, wide = [0] * 14, nx.empty_graph(14, nx.DiGraph)
        for u, v, capacity, flow in zip(tails, heads, capacities, pseudoflow.flows(), strict=True):
            excess[u], excess[v] = excess[u] - flow, excess[v] + flow
            arcs = (u, v, capacity - flow), (v, u, flow)
            wide.add_edges_from(arc[:2] for arc in arcs if arc[2] >= least and min(u, v) > 1)
        for of_sink, sign, arcs in (False, 1, wide), (True, -1, wide.reverse()):
            seeds = {v for v in range(2, 14) if sign * excess[v] >= least}
            right = seeds.union({int(of_sink)}, *(nx.descendants(arcs, v) for v in seeds))
            assert set(np.flatnonzero(pseudoflow.side(of_sink, least))) == right


@pytest.mark.parametrize("seed", range(4))
def test_mending_measures_distances_in_which_narrow_arcs_are_long(seed):
    problem = workloads.max_flow("levels", 900, seed)
    tails, heads, capacities = problem.tails, problem.heads, problem.capacities
    count = 1 + int(max(tails.max(), heads.max()))
    run = start_ibfs(MaxFlowTask(count, tails, heads, capacities, problem.source, problem.sink))
    run.solve()
    with_source, state = ~run.cut_side(True), run.pseudoflow.snapshot()
    sides = divide_graph(run.pseudoflow, with_source, True)
    ordinary = int(capacities[with_source[tails] & ~with_source[heads]].mean())
    arc_tails = np.repeat(np.arange(count), np.diff(state["first"]))
    residual = nx.empty_graph(count, nx.MultiDiGraph)
    for u, v, room in zip(arc_tails, state["head"], state["residual"], strict=True):
        if room:
            length = 1 if room > 2 * ordinary else 3 if room > 0.4 * ordinary else 12
            residual.add_edge(u, v, weight=length)
    labelled = 0
    for of_source, sign, arcs in (True, 1, residual), (False, -1, residual.reverse()):
        sides.measure(of_source)
        seeds = set(np.flatnonzero(sign * state["excess"] > 0))
        right = nx.multi_source_dijkstra_path_length(arcs, seeds)
        assert {vertex: sides.label[vertex] for vertex in right} == right
        labelled += len(right)
    assert labelled > count / 2
