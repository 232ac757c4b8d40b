"""
Goldberg and Rao: wide arcs have no length
==========================================

Other algorithms count every arc of a path as one step. Goldberg and Rao give length 0 to an arc
that is wide compared with Δ, the amount that they mean to send next. A cycle of such arcs cannot
hold that flow up, so it is contracted to one node. Then narrow arcs alone set the distances, and
after few rounds some level of them is a small cut, which halves the bound on the flow left.

Here a, b and c lie on a wide cycle. :doc:`/traces` explains the steps.
"""

import networkx as nx

from nx_maxflow_extra import goldberg_rao, trace

capacities = {"sa": 7, "sb": 5, "ab": 20, "bc": 20, "ca": 20}
capacities |= {"ad": 3, "cd": 4, "ce": 6, "de": 2, "dt": 5, "et": 7}
G = nx.DiGraph([(ends[0], ends[1], {"capacity": limit}) for ends, limit in capacities.items()])
pos = {"s": (0, 0), "a": (1, 0.7), "b": (1, -0.7), "c": (2, -0.2)}
pos |= {"d": (3, 0.7), "e": (3, -0.7), "t": (4, 0)}

steps = trace(G, "s", "t", flow_func=goldberg_rao, pos=pos)
for step in steps:
    if step.kind == "augment":
        print(f"Δ = {step.delta}: sent {step.push}, and at most {step.bound} is left to send")
