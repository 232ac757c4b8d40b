"""
Goldfarb and Hao: the smallest label rule
=========================================

The network simplex keeps two trees, S at the source and Z at the sink. A pivot joins them by a
residual arc, pushes flow along the one path from source to sink, and drops an arc that this
saturates. Goldfarb and Hao always enter Z at a node with the smallest *label*, its distance from
the source. Labels never fall, which bounds the pivots by nm.

Move the slider, and watch S grow and the labels rise. :doc:`/traces` explains the steps.
"""

import networkx as nx

from nx_maxflow_extra import goldfarb_hao, trace

capacities = {"sa": 4, "sb": 9, "ac": 6, "ad": 3, "bd": 5, "ba": 3, "dc": 2, "ct": 8, "dt": 4}
G = nx.DiGraph([(ends[0], ends[1], {"capacity": limit}) for ends, limit in capacities.items()])

steps = trace(G, "s", "t", flow_func=goldfarb_hao)
for step in steps:
    print(f"{step.kind:6}  value {step.value:2}  labels {step.labels}")
