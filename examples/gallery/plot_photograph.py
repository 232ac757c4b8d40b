"""
Segment a photograph
====================

A few strokes mark the sitter and the background. Each pixel is joined to its eight neighbours, the
more strongly the more alike their colours are, so the cheapest border follows an outline.

The portrait of Grace Hopper ships with matplotlib.
"""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import cbook

from nx_maxflow_extra import FlowNetwork

photo = plt.imread(str(cbook.get_sample_data("grace_hopper.jpg", asfileobj=False)))
photo = photo.reshape(300, 2, 256, 2, 3).mean(axis=(1, 3)) / 255  # Half the size, and less noise.
shape = photo.shape[:2]

sitter, background = np.zeros(shape, bool), np.zeros(shape, bool)
sitter[12:295, 130:134] = sitter[27:31, 91:166] = sitter[100:104, 90:175] = True
sitter[205:209, 65:215] = sitter[280:284, 30:245] = True
background[:3] = background[10:14, 62:104] = background[:170, -8:-4] = background[:230, 2:5] = True
background[20:150, 205:209] = background[20:165, 62:66] = background[:180, 28:32] = True


def likeness(here: tuple[slice, ...], there: tuple[slice, ...], step: tuple[int, ...]) -> object:
    contrast = np.square(photo[here] - photo[there]).sum(axis=-1)
    return np.exp(-contrast / (2 * 0.03**2)) / np.hypot(*step)


grid = FlowNetwork.from_grid(shape, likeness, offsets=8)
mask = grid.best_subset(np.select([sitter, background], [np.inf, -np.inf])).mask
print(f"The sitter covers {mask.mean():.0%} of the picture.")

figure, (left, right) = plt.subplots(1, 2, figsize=(8, 5), layout="constrained")
marked = photo.copy()
marked[sitter], marked[background] = (1, 0.6, 0), (0, 0.9, 1)
left.imshow(marked)
left.set(title="The strokes", xticks=[], yticks=[])
right.imshow(np.where(mask[..., None], photo, 0.85 + 0.15 * photo))
right.set(title="The best subset", xticks=[], yticks=[])
plt.show()
