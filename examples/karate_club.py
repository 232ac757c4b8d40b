"""Predicts how Zachary's karate club split, from a minimum cut between its two leaders.

Edge weights count the settings in which two members met (Zachary, "An Information Flow
Model for Conflict and Fission in Small Groups", 1977). The data ships with networkx.
"""

import networkx as nx

from nx_maxflow_extra import COMPILED, goldfarb_hao

INSTRUCTOR, PRESIDENT = 0, 33

G = nx.karate_club_graph()
value, (with_instructor, with_president) = nx.minimum_cut(
    G, INSTRUCTOR, PRESIDENT, capacity="weight", flow_func=goldfarb_hao
)
joined_instructor = {member for member, club in G.nodes(data="club") if club == "Mr. Hi"}
wrong = joined_instructor ^ with_instructor

print(f"Kernels: {'compiled' if COMPILED else 'uncompiled'}")
print(f"A minimum cut of weight {value} parts the instructor from the president:")
print(f"  {sorted(with_instructor)}\n  {sorted(with_president)}")
print(f"It predicts the side of {len(G) - len(wrong)} of the {len(G)} members.")
print(f"Mispredicted: {sorted(wrong)}")
