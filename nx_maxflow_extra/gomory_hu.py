"""A Gomory-Hu tree from n - 1 minimum cuts of one unchanging network.

After Gusfield, "Very Simple Methods for All Pairs Network Flow Analysis" (1990).
"""

from dataclasses import replace

import networkx as nx
import numpy as np

from .convert import Graph
from .edges import Edges
from .solve import solve_max_flow


def cut_tree(edges: Edges) -> Graph:
    """Return the tree of a symmetric network, with each cut's value as an edge's weight."""
    nodes, scale = edges.nodes, edges.capacities.scale
    # Every solve lays the edges out by tail, which is quickest if they come in that order.
    order = np.argsort(edges.tails, kind="stable")
    edges = replace(
        edges,
        tails=edges.tails[order],
        heads=edges.heads[order],
        capacities=edges.capacities[order],
    )
    parent = np.zeros(len(nodes), np.intp)
    value = [0] * len(nodes)
    for source in range(1, len(nodes)):
        sink = int(parent[source])
        solution = solve_max_flow(edges, source, sink, "pseudoflow", {})
        with_source = ~solution.reaches_sink
        value[source] = solution.value
        # The sink's children on the source's side move to the source. Vertex 0 is the root.
        moving = with_source & (parent == sink)
        moving[[0, source]] = False
        parent[moving] = source
        if sink and with_source[parent[sink]]:
            parent[source], parent[sink] = parent[sink], source
            value[source], value[sink] = value[sink], value[source]
    tree: Graph = nx.Graph()
    tree.add_nodes_from(nodes)
    for child, above in enumerate(parent[1:].tolist(), 1):
        tree.add_edge(nodes[child], nodes[above], weight=scale.nearest(value[child]))
    return tree
