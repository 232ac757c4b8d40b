"""
Orlin: the compact network
==========================

If a cut shows that at most Δ more can be sent, an arc that can take 2Δ is *abundant*: it will
never be full. Orlin contracts the cycles of abundant arcs, and leaves out each node that only
passes flow on along them. The nodes that stay are *critical*. An abundant path between two of them
becomes one *pseudo-arc*, so the flow is found on a much smaller network, and is then expanded.

Here the wide roads in the middle are replaced by pseudo-arcs, which carry the flow.
:doc:`/traces` explains the steps.
"""

import networkx as nx

from nx_maxflow_extra import orlin, trace

narrow = {"sa": 5, "sb": 4, "ct": 6, "dt": 2}
wide = dict.fromkeys(["au", "uv", "vc", "bx", "xy", "yz", "zx", "yd", "yv"], 50)
G = nx.DiGraph([(e[0], e[1], {"capacity": limit}) for e, limit in (narrow | wide).items()])
pos = {"s": (0, 0), "a": (2, 1), "u": (4, 1), "v": (6, 1), "c": (8, 1), "t": (10, 0)}
pos |= {"b": (2, -1), "x": (4, -1), "y": (6, -1), "z": (5, -3), "d": (8, -1)}

steps = trace(G, "s", "t", flow_func=orlin, pos=pos)
compact = next(step for step in steps if step.kind == "compact_flow")
print("Critical nodes:", sorted(compact.critical))
for ends, arc in compact.pseudo_arcs.items():
    print(ends, arc)

# %%
# An arc whose reverse is abundant is *anti-abundant*: it is nearly full of a large flow. Below,
# the first phase sends 1000, and may leave the last 2. In the second, what is left of the long
# path is transferred to one anti-abundant pseudo-arc, from p to v.

H: nx.DiGraph[str] = nx.DiGraph()
for path, limit in {"sp": 1000, "pqruv": 1002, "vt": 1000, "sap": 2, "vbt": 2}.items():
    nx.add_path(H, list(path), capacity=limit)
pos = {node: (2 * place, 0) for place, node in enumerate("spqruvt")} | {"a": (1, 1), "b": (11, 1)}

later = trace(H, "s", "t", flow_func=orlin, pos=pos)
print(later)
