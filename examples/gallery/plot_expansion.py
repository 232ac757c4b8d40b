"""
Several labels, by alpha-expansion
==================================

Each pixel pays for the distance of its value from its label's, and each pair of neighbours pays if
their labels differ. With more than two labels the best labelling is hard to find. But the best set
of pixels to switch to one label is a best subset, and repeating that comes within a factor of two:
see Boykov, Veksler and Zabih, "Fast Approximate Energy Minimization via Graph Cuts" (2001).
"""

import matplotlib.pyplot as plt
import numpy as np

from nx_maxflow_extra import FlowNetwork

PENALTY, GREYS = 30, np.array([30, 90, 150, 210])
y, x = np.mgrid[:100, :140]
truth = (x > 70) + 2 * (np.hypot(x - 70, y - 50) < 34)
noisy = np.rint(GREYS[truth] + np.random.default_rng(0).normal(0, 30, truth.shape)).astype(int)
labels = nearest = abs(noisy[..., None] - GREYS).argmin(axis=-1)

pairs = [(np.s_[:-1, :], np.s_[1:, :]), (np.s_[:, :-1], np.s_[:, 1:])]
saved: float = 1
while saved:
    saved = 0
    for alpha, grey in enumerate(GREYS):
        gains, capacities = abs(noisy - GREYS[labels]) - abs(noisy - grey), []
        for p, q in pairs:
            # The pair's penalty if neither switches, if only p does, and if only q does.
            differ = labels[p] != labels[q], labels[q] != alpha, labels[p] != alpha
            now, only_p, only_q = (PENALTY * each for each in differ)
            gains[p] += only_q
            gains[q] += now - only_q
            capacities.append(only_p + only_q - now)
        move = FlowNetwork.from_grid(labels.shape, capacities, reverse=0).best_subset(gains)
        labels, saved = np.where(move.mask, alpha, labels), saved + move.value
print(f"{np.mean(labels == truth):.1%} are right, and {np.mean(nearest == truth):.1%} were before.")

figure, axes = plt.subplots(1, 2, figsize=(8, 3.3), layout="constrained")
for each, image, title in zip(axes, (nearest, labels), ("Nearest", "Expanded"), strict=True):
    each.imshow(image)
    each.set(title=title, xticks=[], yticks=[])
plt.show()
