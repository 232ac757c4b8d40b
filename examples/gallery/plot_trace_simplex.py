"""
The network simplex for minimum cost
====================================

A spanning tree gives each node a *potential*, such that every tree edge has a reduced cost of
zero. An empty edge with a negative reduced cost, or a full one with a positive one, is *eligible*:
it closes a cycle with the tree round which flow can be sent at a gain. A pivot sends all that it
can, and swaps the edge for one that is then full or empty.

Two mills supply two shops. At first all goes through an artificial root, at a huge cost M, and
the pivots move it to real edges. :doc:`/traces` explains the steps.
"""

import networkx as nx

from nx_maxflow_extra import network_simplex, trace

G: nx.DiGraph[str] = nx.DiGraph()
for node, demand in {"mill A": -6, "mill B": -4, "depot": 0, "shop X": 5, "shop Y": 5}.items():
    G.add_node(node, demand=demand)
for tail, head, capacity, cost in [
    ("mill A", "shop X", 3, 2),
    ("mill A", "depot", 5, 2),
    ("mill B", "depot", 4, 1),
    ("mill B", "shop Y", 3, 5),
    ("depot", "shop X", 4, 1),
    ("depot", "shop Y", 4, 2),
]:
    G.add_edge(tail, head, capacity=capacity, weight=cost)

steps = trace(G, flow_func=network_simplex)
print("Least cost:", steps[-1].cost)
print(steps[-1].flows)
