"""
A mine's nested pits
====================

A block can be dug only with the three above it, which are edges of infinite capacity. Digging costs
the same everywhere, and the ore earns its grade times its price. So each block has a price above
which it is in the best pit, and one call finds them all.
"""

import matplotlib.pyplot as plt
import numpy as np

from nx_maxflow_extra import FlowNetwork

depth, across = np.mgrid[:40, :140]
lodes = [(8, 40, 5, 9), (22, 78, 8, 14), (12, 108, 4, 7)]  # Depth, place, radius and grade.
grade = sum(g * np.exp(-((depth - d) ** 2 + (across - x) ** 2) / r**2) for d, x, r, g in lodes)
ore = np.rint(grade).astype(int)

mine = FlowNetwork.from_grid(ore.shape, np.inf, offsets=[(-1, -1), (-1, 0), (-1, 1)], reverse=0)
pits = mine.nested_subsets(gains=-10, slopes=ore)
print(
    f"There are {len(pits.breakpoints)} pits. At a price of 8, the best earns {pits.at(8).value}."
)

figure, (top, bottom) = plt.subplots(2, figsize=(8, 5), layout="constrained")
figure.colorbar(top.imshow(ore, cmap="copper_r"), label="grade")
figure.colorbar(bottom.imshow(pits.thresholds, vmax=30), label="price", extend="max")
top.set(title="The ore", xticks=[], yticks=[])
bottom.set(title="The price at which each block is dug", xticks=[], yticks=[])
plt.show()
