"""Minimum costs from logistics, scheduling and optimal transport.

Each function takes about `m` arcs and a random generator.
"""

import math

import numpy as np
from numpy.random import Generator
from scipy import ndimage
from scipy.spatial import KDTree

from .applications import _grid, _hubs, _mesh, _photo
from .workloads import (
    Array,
    MinCost,
    _min_cost,
    _simple,
)


def _masses(weights: Array, total: int) -> Array:
    sums = np.rint(np.append(0, np.cumsum(weights)) * total / weights.sum())
    return np.asarray(np.diff(sums), np.int64)


def semi_discrete(m: int, rng: Generator) -> MinCost:
    """A photograph's pixels shared among 50 sites of equal mass, at the squared distance."""
    k = math.isqrt(m // 50)
    n, pixels, sites = k * k, np.indices((k, k)).reshape(2, -1).T, k * rng.random((50, 2))
    costs = 10 * ((pixels[:, None] - sites) ** 2).sum(2)
    demands = np.append(-_masses(_photo("camera", k).ravel(), 10**6), np.full(50, 20_000))
    return _min_cost(n + 50, [(np.arange(n)[:, None], n + np.arange(50), 10**6, costs)], demands)


def mesh_transport(m: int, rng: Generator) -> MinCost:
    """Wasserstein-1 between two bumps on a triangle mesh whose vertices are in no order."""
    points = rng.random((m // 6, 2))
    u, v, lengths = _mesh(points)
    a, b = (_masses(np.exp(-((points - c) ** 2).sum(1) / 0.05), 10**7) for c in (0.3, 0.7))
    return _min_cost(len(points), [(u, v, 10**7, 1 + 10**5 * lengths)], b - a)


def graph_transport(m: int, rng: Generator) -> MinCost:
    """Wasserstein-1 on a graph with hubs, at one unit a hop, with mass on every node."""
    n = m // 10
    arcs = (*_hubs(n, rng), 10**7, 1)
    a, b = (_masses(rng.exponential(size=n), 10**7) for _ in range(2))
    return _min_cost(n, [arcs], a - b)


def supply_chain(m: int, rng: Generator) -> MinCost:
    """Ten plants, 40 warehouses and their customers over 52 weeks, with a late peak."""
    weeks, k = 52, max(10, m // 52 // 6)
    ids = np.arange(weeks * (50 + k)).reshape(weeks, -1)
    plants, stores, customers, n = ids[:, :10], ids[:, 10:50], ids[:, 50:], ids.size
    demands = np.zeros(n + 1, np.int64)
    demands[customers] = rng.integers(0, 20, customers.shape)
    demands[customers[41:]] *= 2
    demands[n] = -demands.sum()
    groups = [
        (n, plants, 13 * k // 10 + 5, rng.integers(100, 200, 10)),
        (plants[:, :, None], stores[:, None], 2 * k, rng.integers(10, 100, (10, 40))),
        (stores[:-1], stores[1:], 10 * k, 2),
    ]
    serving = stores[:, rng.integers(0, 40, (k, 6))]
    deliveries = (serving, customers[:, :, None], 1000, rng.integers(10, 100, (k, 6)))
    return _min_cost(n + 1, [*groups, deliveries], demands)


def earth_mover(m: int, rng: Generator) -> MinCost:
    """One smooth picture moved onto another along the pixel grid, at one unit a step."""
    k = max(4, round(math.sqrt(m / 4)))
    demands = (3000 * ndimage.gaussian_filter(rng.normal(size=(k, k)), k / 20)).ravel()
    demands = np.rint(demands - demands.mean() + rng.normal(0, 5, k * k)).astype(np.int64)
    demands[0] -= demands.sum()
    return _min_cost(k * k, [(*_grid(k), 10**8, 1)], demands)


def embeddings(m: int, rng: Generator) -> MinCost:
    """Transport between points in 50 dimensions, of random masses, at their distance."""
    k = math.isqrt(m)
    x, y = rng.normal(size=(2, k, 50))
    costs = 10**4 * np.sqrt((x**2).sum(1)[:, None] + (y**2).sum(1) - 2 * x @ y.T)
    a, b = (_masses(rng.exponential(size=k), 10**6) for _ in range(2))
    arcs = (np.arange(k)[:, None], k + np.arange(k), 10**6, costs)
    return _min_cost(2 * k, [arcs], np.append(-a, b))


def rides(m: int, rng: Generator) -> MinCost:
    """Riders matched to one of the 12 nearest cars, or left at a fixed price."""
    k = m // 14
    riders, cars = rng.random((2, k, 2))
    distances, near = map(np.asarray, KDTree(cars).query(riders, 12))
    ids = np.arange(k)
    groups = [(ids[:, None], k + near, 1, 1000 * math.sqrt(k) * distances)]
    ends = [(ids, 2 * k, 1, 5000), (k + ids, 2 * k, 1, 0)]
    return _min_cost(2 * k + 1, [*groups, *ends], np.repeat([-1, 0, k], [k, k, 1]))


def containers(m: int, rng: Generator) -> MinCost:
    """Empty containers moved between 60 ports, day by day, with leasing as the last resort."""
    ids = np.arange(max(12, m // 420) * 60).reshape(-1, 60)
    n, days, ports = ids.size, rng.integers(1, 8, (60, 4)), rng.integers(0, 60, (60, 4))
    demands = np.rint(rng.normal(rng.normal(0, 10, 60), 10, ids.shape)).astype(np.int64)
    groups = [
        (ids[:-8, :, None], ids[:-8, :1, None] + 60 * days + ports, 40, 10 * days),
        (ids[:-1], ids[1:], 500, 2),
        (n, ids, 10**6, 400),
        (ids, n, 10**6, 100),
    ]
    return _min_cost(n + 1, groups, np.append(demands, -demands.sum()))


def commuting(m: int, rng: Generator) -> MinCost:
    """Everybody on a mesh of congested roads goes to one of 20 centres."""
    n = m // 12
    u, v, lengths = _mesh(rng.random((n, 2)))
    demands = -rng.integers(0, 10, n)
    demands[:20] = _masses(np.ones(20), -int(demands[20:].sum()))
    costs = np.rint(1 + 10**4 * lengths).astype(np.int64)
    capacities = np.append(np.full(len(u), n // 100 + 1), np.full(len(u), 10 * n))
    ends = np.tile(u, 2), np.tile(v, 2)
    return MinCost(n, *ends, capacities, np.append(costs, 4 * costs), demands)


def rounding(m: int, rng: Generator) -> MinCost:
    """A table rounded up or down so that its sums stay, with the least error."""
    k = math.isqrt(m)
    parts = rng.random((k, k))
    ups = rng.random((k, k)) < parts
    arcs = (np.arange(k)[:, None], k + np.arange(k), 1, 1000 * (1 - 2 * parts))
    return _min_cost(2 * k, [arcs], np.append(-ups.sum(1), ups.sum(0)))


def layering(m: int, rng: Generator) -> MinCost:
    """The dual of laying a deep acyclic graph out in layers, with the shortest edges in all."""
    n = m // 4
    heads = np.repeat(np.arange(1, n), 4)
    u, v = _simple(n, [(np.maximum(0, heads - rng.integers(1, 200, len(heads))), heads)])
    demands = np.bincount(v, minlength=n) - np.bincount(u, minlength=n)
    return _min_cost(n, [(u, v, 10**6, -1)], demands)


def courses(m: int, rng: Generator) -> MinCost:
    """Students who each get three of their ten choices, among courses of unequal fame."""
    k = m // 11
    few = max(20, k // 30)
    choices = k + (few * rng.random((k, 10)) ** 2).astype(int)
    ids, n = np.arange(k), k + few
    groups = [(ids[:, None], choices, 1, np.arange(10) ** 2), (ids, n, 3, 500)]
    seats = (k + np.arange(few), n, 4 * k // few, 0)
    return _min_cost(n + 1, [*groups, seats], np.repeat([-3, 0, 3 * k], [k, few, 1]))


_PLANS = (semi_discrete, mesh_transport, graph_transport, supply_chain, earth_mover, embeddings)
APPLIED_MIN_COST = {
    f.__name__: f for f in (*_PLANS, rides, containers, commuting, rounding, layering, courses)
}
