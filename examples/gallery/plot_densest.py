"""
The densest subgraph
====================

A set's degrees, less the edges that leave it, count twice the edges inside it. So with the gains
``degree + 2λ``, a set is worth more than nothing once its density, in edges for each node, exceeds
-λ. The first breakpoint gives the densest subgraph, and the later ones rank all the other nodes.

The graph is Knuth's, of the characters who meet in "Les Misérables". It ships with networkx.
"""

import matplotlib.pyplot as plt
import networkx as nx

from nx_maxflow_extra import FlowNetwork

G = nx.les_miserables_graph()
network = FlowNetwork.from_networkx(G, capacity=lambda u, v, data: 1)
layers = network.nested_subsets(gains=dict(G.degree), slopes=2)
densest = layers.at(layers.breakpoints[1]).nodes
print(f"The densest {len(densest)} characters have {-layers.breakpoints[0]} edges for each.")

figure, axes = plt.subplots(figsize=(8, 5), layout="constrained")
places = nx.spring_layout(G, weight=None, seed=3)
nx.draw_networkx_edges(G, places, alpha=0.2, ax=axes)
dots = nx.draw_networkx_nodes(G, places, node_size=70, node_color=list(-layers.thresholds), ax=axes)
figure.colorbar(dots, label="density of the node's layer")
axes.set_axis_off()
plt.show()
