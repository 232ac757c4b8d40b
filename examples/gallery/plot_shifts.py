"""
Assign people to shifts
=======================

A unit of flow is one shift worked. It passes from the pool to a person, to one of that person's
days, and to a shift of that day. Lower bounds give everyone at least four shifts, capacities allow
one a day, and costs are people's dislikes. The cheapest flow is in whole numbers, so it is a rota.
"""

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np

from nx_maxflow_extra import min_cost_flow

people = ["Ada", "Bo", "Chen", "Dev", "Eli", "Fay", "Gus"]
days = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
needed = {"early": 2, "late": 2, "night": 1}
shifts = [(day, time) for day in days for time in needed]
dislike = np.random.default_rng(1).integers(0, 10, (len(people), len(shifts)))

G: nx.DiGraph[object] = nx.DiGraph()
G.add_node("pool", demand=-len(days) * sum(needed.values()))
G.add_nodes_from(((day, time), {"demand": needed[time]}) for day, time in shifts)
for person, dislikes in zip(people, dislike, strict=True):
    G.add_edge("pool", person, least=4, capacity=6)
    for (day, time), cost in zip(shifts, dislikes, strict=True):
        G.add_edge(person, (person, day), capacity=1)
        G.add_edge((person, day), (day, time), capacity=1, weight=cost)

flows = min_cost_flow(G, lower="least")
works = np.array([[flows[person, shift[0]][shift] for shift in shifts] for person in people])
print("Shifts worked:", flows["pool"])

figure, ax = plt.subplots(figsize=(8, 3.8), layout="constrained")
figure.colorbar(ax.imshow(dislike, cmap="Oranges", vmin=0), label="dislike", shrink=0.7)
rows, columns = works.nonzero()
ax.scatter(columns, rows, s=90, color="#14507a")
ax.vlines(np.arange(2.5, len(shifts) - 1, 3), -0.5, len(people) - 0.5, color="white", linewidth=3)
ax.set_xticks(range(len(shifts)), [f"{day} {time}" for day, time in shifts], rotation=90)
ax.set_yticks(range(len(people)), people)
ax.set_title(f"The rota of least dislike, {dislike[rows, columns].sum()} in all")
plt.show()
