"""For each part of the kernels: the solves to check, and the tests to run if they pass."""

import random
from functools import partial
from itertools import permutations
from unittest import mock

import networkx as nx
import numpy as np
from certificates import instance_of
from cost_networks import priced, random_problem, solve_if_possible
from layered import funnel, levels
from networks import random_graph
from shapes import shape
from spread import scattered, woven

import nx_maxflow_extra
from nx_maxflow_extra import FlowNetwork
from nx_maxflow_extra.engines.algorithms import ALGORITHMS
from nx_maxflow_extra.engines.max_flow import close, run_engine
from nx_maxflow_extra.kernels.pseudoflow import solver as pseudoflow_solver
from nx_maxflow_extra.nx_api import backend

SIMPLEX = "network_simplex"


def graphs(count):
    for seed in range(count):
        yield random_graph(seed, 14, 50, [1, 4, 20, 500][seed % 4], seed % 3 > 0)
        if seed % 3 == 0:
            yield levels(seed, 3, 7)
    yield funnel(4, 9)


def shuffled(G):
    """Keep the terminals from being the kernels' vertices 0 and 1."""
    H = type(G)()
    H.add_nodes_from(random.Random(G.size()).sample(list(G), len(G)))
    H.add_edges_from(G.edges(data=True))
    return H


def solves(name, inputs, **options):
    solve = getattr(nx_maxflow_extra, name)
    return [partial(solve, shuffled(G), 0, 1, **options) for G in inputs]


def on_shape(engine, name, edges, warm=False):
    p = shape(name, edges)
    instance = instance_of(p.n, p.tails, p.heads, p.capacities, p.source, p.sink)
    flows = np.random.default_rng(0).integers(0, p.capacities + 1) if warm else None
    close(run_engine(instance, engine, ALGORITHMS[engine].options, flows), instance)


def with_excesses(engine):
    shapes = [partial(on_shape, engine, name, 120) for name in ("roads", "matching", "river")]
    return [*solves(engine, graphs(12)), *shapes, partial(on_shape, engine, "rmf", 120, True)]


def with_idle_relabels():
    """Bring on pseudoflow's global relabellings in a small network."""
    with mock.patch.object(pseudoflow_solver, "FAIR_RELABELS", 0):
        on_shape("pseudoflow", "river", 120)
        on_shape("pseudoflow", "corridor", 200)


def small_world(seed):
    """So few excesses and deficits that pseudoflow's labels start as distances."""
    G = random_graph(seed, 48, 130)
    G.remove_edges_from([*list(G.out_edges(0))[3:], *list(G.in_edges(1))[3:]])
    return G


def cheapest(seed, **options):
    rng, top = random.Random(seed), 9 if seed % 4 < 2 else 10**9
    edges = [(v, (v + 1) % 12, np.inf, 9 if seed % 4 < 3 else -1) for v in range(seed % 5 == 4, 12)]
    for _ in range(40):
        edges.append((*rng.sample(range(12), 2), rng.randint(0, 4), rng.randint(-1, top)))
    G = priced(edges, {v: 3 if v % 2 else -3 for v in range(6)}, nx.MultiDiGraph)
    solve_if_possible(G, **options)


def clusters(seed):
    G = nx.random_partition_graph([5, 4, 4], 0.85, 0.12, seed, directed=seed % 3 == 0)
    nx.add_cycle(G, list(G))
    rng = random.Random(seed)
    nx.set_edge_attributes(G, {edge: rng.randint(1, 4) for edge in G.edges}, "capacity")
    return G


def small_flows(G):
    network = FlowNetwork.from_networkx(G)
    network.max_flow_values(permutations(range(0, 12, 5), 2))
    network.global_cut()
    backend.minimum_st_edge_cut(G, 0, 11)
    list(backend.edge_disjoint_paths(G, 0, 11))
    if not G.is_directed():
        backend.gomory_hu_tree(G)


def pieces(G):
    backend.node_connectivity(G)
    for k in 2, 3, 4:
        list(backend.k_edge_components(G, k))
        list(backend.k_edge_subgraphs(G, k))
    if not G.is_directed():
        list(backend.all_node_cuts(G))


def parts():
    wide = [woven(seed, 100, 2, 15, routes=3, rough=seed % 2) for seed in range(6)]
    wide += [scattered(seed, 16, 30, 20) for seed in range(2)]
    cuts = ["network/test_cuts.py", "nx_api/test_connectivity.py"]
    trees = [
        *solves("goldfarb_hao", graphs(3), trees="phantom"),
        *solves("goldfarb_hao", graphs(3), trees="linkcut"),
        *solves("goldfarb_hao", graphs(1), trees="naive"),
        *solves("orlin", wide[:2], trees="linkcut"),
    ]
    orlin = [
        *solves("orlin", wide[:4], trees="naive", reachability="closure"),
        *solves("orlin", wide[4:], trees="naive", reachability="search"),
    ]
    pseudoflow = [*solves("pseudoflow", map(small_world, range(3))), with_idle_relabels]
    pseudoflow += with_excesses("pseudoflow")
    rules, methods = ["block", "best", "first"] * 5, ["cost_scaling", "shortest_paths"] * 8
    simplex = [
        partial(cheapest, seed, method=SIMPLEX, pivot_rule=rule) for seed, rule in enumerate(rules)
    ]
    simplex += [
        partial(solve_if_possible, random_problem(s, degree=20), method=SIMPLEX) for s in (0, 1)
    ]
    primal_dual = [partial(cheapest, seed, method=method) for seed, method in enumerate(methods)]
    by_name = {
        "graph": (solves("dinic_sbq", graphs(6)), ["solvers/test_max_flow.py"]),
        "cycles": (with_excesses("push_relabel"), ["kernels/test_cycles.py"]),
        "trees": (trees, ["kernels/test_trees.py"]),
        "goldfarb_hao": (solves("goldfarb_hao", graphs(12), trees="naive"), []),
        "dinic_sbq": (solves("dinic_sbq", graphs(12)), ["kernels/test_sb_queues.py"]),
        "goldberg_rao": (solves("goldberg_rao", graphs(8), trees="naive"), []),
        "orlin": (orlin, []),
        "pseudoflow": (pseudoflow, ["kernels/test_excess.py"]),
        "excess": (
            with_excesses("push_relabel") + with_excesses("ibfs"),
            ["network/test_what_if.py"],
        ),
        "network_simplex": (
            simplex,
            ["solvers/test_min_cost.py"],
        ),
        "primal_dual": (primal_dual, ["network/test_plans.py", "verify/test_primal_dual.py"]),
        "local_flows": ([partial(small_flows, clusters(seed)) for seed in range(8)], cuts),
        "connectivity": ([partial(pieces, clusters(seed)) for seed in range(5)], cuts),
    }
    return {
        name: (trials, [f"kernels/test_{name}.py", *tests])
        for name, (trials, tests) in by_name.items()
    }
