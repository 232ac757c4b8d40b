"""
Dinic and Shiloach: paths that are not walked twice
===================================================

Dinic's algorithm finds augmenting paths by depth-first search in a layered network, and forgets
each path once it has pushed flow along it. Shiloach deletes only the path's bottlenecks, and
stores the *sections* between them. When the search encounters a section, it cuts it there and
pastes the upper part to its own path, in logarithmic time however long that part is.

Here the second path encounters what is left of the first at c, and is at the sink at once. The
second phase sends flow back along the edge from c to e. :doc:`/traces` explains the steps.
"""

import networkx as nx

from nx_maxflow_extra import dinic_sbq, trace

capacities = {"sa": 2, "sb": 9, "ac": 5, "bc": 2, "bd": 4}
capacities |= {"ce": 7, "cf": 3, "de": 4, "et": 4, "ft": 6}
G = nx.DiGraph([(ends[0], ends[1], {"capacity": limit}) for ends, limit in capacities.items()])

steps = trace(G, "s", "t", flow_func=dinic_sbq)
print(*(step.description for step in steps if step.kind in ("paste", "augment")), sep="\n")
