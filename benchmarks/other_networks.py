"""Networks from outside `workloads`, to show that the tuning holds beyond its generators."""

import bz2
import importlib.resources
import pickle
from collections.abc import Callable
from functools import partial

import numpy as np

from .workloads import Array, MaxFlow


def _pixel_pairs(image: Array) -> tuple[Array, Array]:
    ids = np.arange(image.size).reshape(image.shape)
    near = np.concatenate([ids[:, :-1].ravel(), ids[:-1].ravel()])
    far = np.concatenate([ids[:, 1:].ravel(), ids[1:].ravel()])
    return np.concatenate([near, far]), np.concatenate([far, near])


def photograph(name: str, seeded: bool) -> MaxFlow:
    """Segment one of the grey photographs that come with scikit-image.

    Every pixel leans to a side by its brightness. If `seeded`, only a central patch and
    the border have a side, as when a user marks them.
    """
    from skimage import data

    image = getattr(data, name)().astype(np.int64)
    grey, count = image.ravel(), image.size
    tails, heads = _pixel_pairs(image)
    smooth = 1 + 400 * np.exp(-((grey[tails] - grey[heads]) ** 2) / 200)
    lean = grey - int(grey.mean())
    if seeded:
        rows, columns = image.shape
        marks = np.full(image.shape, -2000)
        marks[1:-1, 1:-1] = 0
        marks[2 * rows // 5 : 3 * rows // 5, 2 * columns // 5 : 3 * columns // 5] = 2000
        lean = marks.ravel()
    bright, dark = np.flatnonzero(lean > 0), np.flatnonzero(lean < 0)
    return MaxFlow(
        count + 2,
        np.concatenate([tails, np.full(len(bright), count), dark]),
        np.concatenate([heads, bright, np.full(len(dark), count + 1)]),
        np.concatenate([smooth.astype(np.int64), lean[bright], -lean[dark]]),
        count,
        count + 1,
    )


def from_networkx_tests(name: str) -> MaxFlow:
    """Read one of the large graphs that are installed with networkx's flow tests."""
    path = importlib.resources.files("networkx.algorithms.flow.tests") / f"{name}.gpickle.bz2"
    G = pickle.loads(bz2.decompress(path.read_bytes()))
    tails, heads, capacities = np.array(list(G.edges(data="capacity")), np.int64).T.copy()
    return MaxFlow(len(G), tails - 1, heads - 1, capacities, 0, len(G) - 1)


OTHER_NETWORKS: dict[str, Callable[[], MaxFlow]] = {
    "camera": partial(photograph, "camera", seeded=False),
    "camera, seeded": partial(photograph, "camera", seeded=True),
    "coins": partial(photograph, "coins", seeded=False),
    **{name: partial(from_networkx_tests, name) for name in ("gl1", "gw1", "wlm3")},
}
