"""Vertices with one or two neighbours join a cut tree with no flow of their own."""

import networkx as nx
import numpy as np
import pytest

import verify
from nx_maxflow_extra import FlowNetwork
from nx_maxflow_extra.solvers.connectivity import cut_tree


def grown(core, added, rng):
    """Hang leaves on a complete graph, subdivide its edges, and put detours beside them."""
    edges = list(nx.complete_graph(core).edges)
    for new in range(core, core + added):
        u, v = edges[place := rng.integers(len(edges))]
        kind = rng.integers(4)
        edges += [(u, new)] if kind == 0 else [(u, new), (new, v)]
        if kind > 1:
            del edges[place]
    return np.array(edges + edges[:2]).T


@pytest.mark.parametrize("unit", [1, 0.1, 10**30], ids=str)
@pytest.mark.parametrize("core", [2, 4, 6])
def test_each_tree_edge_is_a_minimum_cut_between_its_ends(core, unit):
    for seed in range(12):
        rng = np.random.default_rng(seed)
        tails, heads = rng.permutation(core + 15)[grown(core, 14, rng)]
        weights = [unit * int(w) for w in rng.integers(0, 3 + 10 * (seed % 3), len(tails))]
        network = FlowNetwork.from_arrays(tails, heads, weights, directed=False, nodes=core + 15)
        tree = network.cut_tree()
        graph = tree.to_networkx()
        assert nx.is_tree(graph)
        for u, v, value in graph.edges(data="weight"):
            assert value == network.max_flow(u, v).value
        verify.check_result(network, tree)


@pytest.mark.parametrize("make", [nx.path_graph, nx.cycle_graph, nx.ladder_graph, nx.star_graph])
def test_series_parallel_networks_leave_no_edge_for_flows(make, monkeypatch):
    sizes, by_flows = [], cut_tree._by_flows
    monkeypatch.setattr(
        cut_tree,
        "_by_flows",
        lambda core, *more: sizes.append(len(core.tails)) or by_flows(core, *more),
    )
    tails, heads = np.array(make(2000).edges).T
    weights = np.random.default_rng(0).integers(1, 1000, len(tails))
    network = FlowNetwork.from_arrays(tails, heads, weights, directed=False)
    assert network.cut_tree().value(3, 1500) == network.max_flow(3, 1500).value
    assert sizes == [0]
