"""
Total-variation denoising, exactly
==================================

The picture u that minimizes ``sum((u - noisy)**2) / 2 + weight * sum(abs(u[p] - u[q]))``, over
neighbours p and q, is flat in patches and keeps its edges. Its pixels above a level z are the best
subset for the gains ``noisy - z``. So with λ for -z, u is minus the thresholds: see Chambolle and
Darbon, "On Total Variation Minimization and Surface Evolution using Parametric Maximum Flows"
(2009).
"""

import matplotlib.pyplot as plt
import numpy as np

from nx_maxflow_extra import FlowNetwork

y, x = np.mgrid[:128, :128]
clean = 60 + 120 * (np.hypot(x - 48, y - 52) < 32) + 50 * ((x > 60) & (y > 70))
noisy = np.rint(clean + np.random.default_rng(0).normal(0, 35, clean.shape)).astype(int)

levels = FlowNetwork.from_grid(noisy.shape, 45).nested_subsets(noisy, slopes=1)
denoised = -levels.thresholds
print(f"The error falls from {(noisy - clean).std():.0f} to {(denoised - clean).std():.0f}.")

figure, axes = plt.subplots(1, 2, figsize=(8, 4.3), layout="constrained")
for each, image, title in zip(axes, (noisy, denoised), ("Noisy", "Denoised"), strict=True):
    each.imshow(image, cmap="gray", vmin=0, vmax=255)
    each.set(title=title, xticks=[], yticks=[])
plt.show()
