"""Maximum flows from imaging, physics, mining and planning.

Each function takes about `m` arcs and a random generator.
"""

import math
from collections.abc import Callable
from typing import Any

import networkx as nx
import numpy as np
from numpy.random import Generator
from scipy import ndimage
from scipy.spatial import Delaunay, KDTree
from skimage import color, data, transform

from .workloads import (
    Array,
    Groups,
    MaxFlow,
    _between_terminals,
    _lattice,
    _simple,
)


def _photo(name: str, side: int) -> Array:
    tools: Any = color, transform
    image = getattr(data, name)()
    image = 255 * tools[0].rgb2gray(image) if image.ndim == 3 else image
    return np.asarray(tools[1].resize(image.astype(float), (side, side)))


def _selection(groups: Groups, gains: Array) -> MaxFlow:
    """Tie each node to the source or the sink by its gain."""
    gains = np.rint(gains).ravel()
    n, good, bad = len(gains), np.flatnonzero(gains > 0), np.flatnonzero(gains < 0)
    return _between_terminals(n, [*groups, (n, good, gains[good]), (bad, n + 1, -gains[bad])])


def _stencil(ids: Array) -> tuple[Array, Array]:
    """Return both directions of each pair of cells that touch, if only at a corner."""
    tails: list[Array] = []
    heads: list[Array] = []
    for step in np.array(list(np.ndindex((3,) * ids.ndim))) - 1:
        for ends, shift in (tails, step), (heads, -step):
            window = (
                slice(max(0, -d), k - max(0, d)) for d, k in zip(shift, ids.shape, strict=True)
            )
            ends.append(ids[tuple(window)].ravel())
    return np.concatenate(tails), np.concatenate(heads)


def _grid(side: int) -> tuple[Array, Array]:
    return _lattice(np.arange(side * side).reshape(side, side))


def _mesh(points: Array) -> tuple[Array, Array, Array]:
    """Return both directions of a triangulation's edges, and their lengths."""
    corners = Delaunay(points).simplices
    turned = np.roll(corners, 1, 1)
    u, v = _simple(len(points), [(corners, turned), (turned, corners)])
    return u, v, np.linalg.norm(points[u] - points[v], axis=1)


def _hubs(n: int, rng: Generator) -> tuple[Array, Array]:
    """Link each node to five earlier ones, the earliest most often."""
    later = np.repeat(np.arange(1, n), 5)
    u, v = later, (later * rng.random(len(later)) ** 2).astype(int)
    tails, heads = _simple(n, [(u, v), (v, u)])
    return tails, heads


def _field(shape: tuple[int, ...], blur: float, rng: Generator) -> Array:
    """Return smooth noise of mean zero and deviation one."""
    noise = ndimage.gaussian_filter(rng.normal(size=shape), blur)
    return np.asarray((noise - noise.mean()) / noise.std())


def _nearest(sites: Array, points: Array, count: int) -> tuple[Array, Array]:
    """Return the distances from each point to its nearest sites, and those sites."""
    distances, near = KDTree(sites).query(points, count)
    return np.asarray(distances), np.asarray(near)


def _popular(count: int, shape: int | tuple[int, ...], rng: Generator) -> Array:
    """Draw numbers below `count` by a Zipf law."""
    weights = (5 + np.arange(count)) ** -0.9
    return np.asarray(rng.choice(count, shape, p=weights / weights.sum()))


def _faces(ids: Array) -> tuple[Array, Array]:
    """Return each pair of cells that share a face, once."""
    turned = [np.moveaxis(ids, axis, 0) for axis in range(ids.ndim)]
    return (
        np.concatenate([each[:-1].ravel() for each in turned]),
        np.concatenate([each[1:].ravel() for each in turned]),
    )


def _two_way(u: Array, v: Array, *values: Array | int) -> list[tuple[Array | int, ...]]:
    return [(u, v, *values), (v, u, *values)]


def grabcut(m: int, rng: Generator) -> MaxFlow:
    """One GrabCut step: a hard background outside a box, and a weak data term inside."""
    k = round(math.sqrt(m / 9))
    grey, (u, v) = _photo("chelsea", k), _stencil(np.arange(k * k).reshape(k, k))
    gains, box = np.full((k, k), -50_000.0), slice(k // 8, -k // 8)
    gains[box, box] = 4 * (grey - 95)[box, box]
    d = ((grey.ravel()[u] - grey.ravel()[v]) ** 2)[u != v]
    return _selection([(u[u != v], v[u != v], 1 + 5000 * np.exp(-d / (2 * d.mean())))], gains)


def expansion(m: int, rng: Generator) -> MaxFlow:
    """A late alpha-expansion move under Potts: one-way arcs, and few pixels that want to change."""
    k = round(math.sqrt(m / 3))
    clean, levels, n = _photo("camera", k), np.arange(16, 256, 32), k * k
    costs = np.minimum(abs((clean + rng.normal(0, 25, (k, k))).reshape(-1, 1) - levels), 60)
    labels = (ndimage.median_filter(clean, 7).ravel() // 32).astype(int)
    u, v = (ends[: 2 * k * (k - 1)] for ends in _grid(k))
    a, b, c = 30 * (labels[u] != labels[v]), 30 * (labels[u] != 4), 30 * (labels[v] != 4)
    gains = costs[:, 4] - costs[np.arange(n), labels]
    gains += np.bincount(u, c - a, n) - np.bincount(v, c, n)
    used = b + c > a
    return _selection([(u[used], v[used], (b + c - a)[used])], gains)


def ising(m: int, rng: Generator) -> MaxFlow:
    """The ground state of a 3-D random-field Ising magnet, near its critical disorder."""
    k = round((m / 7) ** (1 / 3))
    ids = np.arange(k**3).reshape(k, k, k)
    bonds = [(ids, np.roll(ids, step, axis), 1000) for axis in range(3) for step in (1, -1)]
    return _selection(bonds, rng.normal(0, 2270, k**3))


def city_evacuation(m: int, rng: Generator) -> MaxFlow:
    """A street grid copied for each of 100 minutes, with exits along one side."""
    k = max(3, round(math.sqrt(m / 480)))
    ids, (a, b) = np.arange(100 * k * k).reshape(100, -1), _grid(k)
    moves = [(ids[:-1, a], ids[1:, b], rng.integers(1, 8, len(a))), (ids[:-1], ids[1:], 1000)]
    ends = [(ids.size, ids[0], rng.integers(0, 6, k * k)), (ids[:, :k:5], ids.size + 1, 6)]
    return _between_terminals(ids.size, [*moves, *ends])


def ore_body(m: int, rng: Generator) -> MaxFlow:
    """An open-pit mine in which a block can be dug only with the five above it."""
    k = max(3, round((m * 0.6) ** (1 / 3)))
    ids = np.arange(max(2, k // 3) * k * k).reshape(-1, k, k)
    low, high = ids[1:], ids[:-1]
    pairs = [(low, high), (low[:, 1:], high[:, :-1]), (low[:, :-1], high[:, 1:])]
    pairs += [(low[..., 1:], high[..., :-1]), (low[..., :-1], high[..., 1:])]
    grade = ndimage.gaussian_filter(rng.normal(size=ids.shape), 3)
    ore = 1 + (10 * np.exp(25 * grade)).astype(np.int64)
    return _selection([(*pair, 10**9) for pair in pairs], 8 * ore - 100)


def denoising(m: int, rng: Generator) -> MaxFlow:
    """One level set of a noisy picture's total-variation denoising."""
    k = max(3, round(math.sqrt(m / 4)))
    y, x = np.mgrid[:k, :k]
    image = 60 * np.sin(x / 23) * np.cos(y / 31) + 50 * np.sign(np.sin((x + y) / 40))
    return _selection([(*_grid(k), 15)], np.trunc(image + rng.normal(0, 20, (k, k))))


def dense_core(m: int, rng: Generator) -> MaxFlow:
    """Is some part of a graph with hubs denser than the whole?"""
    u, v = np.array(nx.barabasi_albert_graph(max(7, m // 10), 5, seed=rng).edges).T
    degrees = np.bincount(np.concatenate([u, v]))
    return _selection([(u, v, 1000), (v, u, 1000)], 1000 * degrees - 9990)


def _picture(name: str, strength: float, sigma: float) -> Callable[[int, Generator], MaxFlow]:
    def make(m: int, rng: Generator) -> MaxFlow:
        k = round(math.sqrt(m / 5))
        grey, (u, v) = _photo(name, k).ravel(), _grid(k)
        weights = strength * np.exp(-((grey[u] - grey[v]) ** 2) / (2 * sigma**2))
        return _selection([(u, v, 10**4 * weights)], 10**4 * (2 * grey / 255 - 1))

    return make


def scribbles(m: int, rng: Generator) -> MaxFlow:
    """A photograph cut between a stroke in its middle and its frame, with no data term."""
    k = round(math.sqrt(m / 4))
    grey, (u, v) = _photo("astronaut", k).ravel(), _grid(k)
    gains = np.pad(np.zeros((k - 2, k - 2)), 1, constant_values=-(10**5))
    gains[k // 3 : 2 * k // 3, k // 2] = 10**5
    return _selection([(u, v, 1 + 1000 * np.exp(-((grey[u] - grey[v]) ** 2) / 200))], gains)


def scan(m: int, rng: Generator) -> MaxFlow:
    """A noisy volume of blobs, with 26 neighbours to a cell."""
    k = round((m / 24) ** (1 / 3))
    blobs = np.sign(ndimage.gaussian_filter(rng.normal(size=(k, k, k)), 3))
    u, v = _stencil(np.arange(k**3).reshape(k, k, k))
    return _selection([(u, v, 12)], 30 * blobs + rng.normal(0, 80, blobs.shape))


def stereo(m: int, rng: Generator) -> MaxFlow:
    """Ishikawa's graph: a column of 16 depths for each pixel, cut once."""
    k = round(math.sqrt(m / 96))
    ids = np.arange(16 * k * k).reshape(16, k, k)
    misfit = np.minimum(abs(np.arange(15)[:, None, None] - _photo("coins", k) / 17), 4)
    data_term = (ids[:-1], ids[1:], 10 * misfit + rng.integers(1, 40, misfit.shape))
    ends = [(ids.size, ids[0], 10**4), (ids[-1], ids.size + 1, 10**4)]
    groups = [data_term, (ids[1:], ids[:-1], 10**4), (*_lattice(ids), 4), *ends]
    return _between_terminals(ids.size, groups)


def labelling(m: int, rng: Generator) -> MaxFlow:
    """Two overlapping clouds of points, a twentieth labelled, each linked to its nearest."""
    n = m // 11
    classes = rng.choice([-1, 1], n)
    points = rng.normal(size=(n, 3)) + classes[:, None]
    near = np.asarray(KDTree(points).query(points, 9)[1])
    groups = [(near[:, :1], near[:, 1:], 10), (near[:, 1:], near[:, :1], 10)]
    return _selection(groups, 200 * classes * (rng.random(n) < 0.05))


def surface(m: int, rng: Generator) -> MaxFlow:
    """A smooth field on a triangle mesh in no order, split by its sign."""
    points = rng.random((m // 7, 2))
    u, v, lengths = _mesh(points)
    field = np.sin(9 * points[:, 0]) * np.cos(7 * points[:, 1]) + rng.normal(0, 1, len(points))
    return _selection([(u, v, 1 + 150 * lengths / lengths.mean())], 100 * field)


def projects(m: int, rng: Generator) -> MaxFlow:
    """Projects that pay, each of which needs four tools that cost."""
    k = m // 6
    needs = k + (k * rng.random((k, 4)) ** 2).astype(int)
    gains = np.append(rng.integers(1, 100, k), -rng.integers(1, 120, k))
    return _selection([(np.arange(k)[:, None], needs, 10**6)], gains)


def power_grid(m: int, rng: Generator) -> MaxFlow:
    """A thinned mesh of lines, with a few plants and a load at every other node."""
    n = m // 4
    u, v, _ = _mesh(rng.random((n, 2)))
    kept = (u < v) & (rng.random(len(u)) < 0.5)
    lines = rng.choice([100, 300, 1000], np.count_nonzero(kept))
    gains = np.where(rng.random(n) < 0.01, 1000, -rng.integers(1, 20, n))
    return _selection([(u[kept], v[kept], lines), (v[kept], u[kept], lines)], gains)


_CUTS = (grabcut, expansion, ising, city_evacuation, ore_body, denoising, dense_core)
APPLIED_MAX_FLOW: dict[str, Callable[[int, Generator], MaxFlow]] = {
    **{f.__name__: f for f in (*_CUTS, scribbles, scan, stereo, labelling, surface)},
    **{f.__name__: f for f in (projects, power_grid)},
    "camera": _picture("camera", 2, 20),
    "coins": _picture("coins", 20, 100),
    "grass": _picture("grass", 0.3, 100),
    "text": _picture("text", 5, 50),
    "moon": _picture("moon", 20, 5),
    "astronaut": _picture("astronaut", 5, 50),
}
