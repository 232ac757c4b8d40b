"""
Transport one histogram to another
==================================

Each bin of one histogram supplies its mass, and each bin of the other demands its own. Moving mass
costs the square of the distance, so the least cost is the square of the Wasserstein distance. The
masses are floats whose sums differ by rounding, and need no mending first.
"""

import matplotlib.pyplot as plt
import numpy as np

from nx_maxflow_extra import transport

bins = 60
x = np.linspace(0, 1, bins)
supply = np.exp(-(((x - 0.3) / 0.13) ** 2))
demand = np.exp(-(((x - 0.35) / 0.06) ** 2)) + 0.8 * np.exp(-(((x - 0.78) / 0.1) ** 2))
supply, demand = supply / supply.sum(), demand / demand.sum()

cheapest = transport(supply, demand, (x[:, None] - x) ** 2)
print(f"The plan uses {len(cheapest.amounts)} of {bins * bins:,} routes.")

# Each bin of the demand is a stack of the masses that it receives, in their first colours.
moved = cheapest.plan
colours = plt.colormaps["turbo"](supply.cumsum())
figure, (top, bottom) = plt.subplots(2, figsize=(8, 5), sharex=True, layout="constrained")
top.bar(x, supply, 0.9 / bins, color=colours)
top.set(title=f"Wasserstein distance {cheapest.cost**0.5:.3f}", ylabel="supply")
i, j = cheapest.rows, cheapest.columns
bottom.bar(x[j], moved[i, j], 0.9 / bins, (moved.cumsum(axis=0) - moved)[i, j], color=colours[i])
bottom.set(ylabel="demand, coloured by origin")
plt.show()
