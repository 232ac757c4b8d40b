"""Minimum costs from operations research, economics and physics.

Each function takes about `m` arcs and a random generator. A convex cost is a few parallel arcs.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy import ndimage
from skimage import data

from .applications import _grid, _mesh
from .aside.max_flow import _faces, _field, _nearest, _popular, _two_way
from .cost_applications import _masses
from .cost_workloads import _network
from .workloads import Groups, MinCost, _min_cost


def bus_blocks(m: int, rng: Generator) -> MinCost:
    """Timetabled trips chained into the work of few buses, with little waiting or empty running."""
    k = m // 22
    trips, starts, stops = np.arange(k), np.sort(rng.integers(300, 1400, k)), rng.random((40, 2))
    first, last = rng.integers(0, 40, (2, k))
    ends = starts + rng.integers(20, 90, k)
    later = np.searchsorted(starts, ends + 5)[:, None] + rng.integers(0, k // 20, (k, 26))
    before, after = np.nonzero(later < k)[0], later[later < k]
    empty = 20 * np.linalg.norm(stops[last[before]] - stops[first[after]], axis=1)
    idle = starts[after] - ends[before] - empty
    links = (before[idle >= 0], k + after[idle >= 0], 1, (30 * empty + 10 * idle)[idle >= 0])
    depot = [(trips, 2 * k, 1, 300), (2 * k, k + trips, 1, 20_000)]
    return _min_cost(2 * k + 1, [links, *depot], np.repeat([-1, 1, 0], [k, k, 1]))


def hydropower(m: int, rng: Generator) -> MinCost:
    """Twelve dams down a river, which each hour store water, spill it or sell its power."""
    ids = np.arange(m // 48 * 12).reshape(-1, 12)
    hours, sea = np.arange(len(ids))[:, None], ids.size
    price = 50 + 20 * np.sin(hours * np.pi / 12) + 12 * _field((len(ids), 1), 30, rng)
    below = np.full(ids.shape, sea)
    below[:-1, :-1] = ids[1:, 1:]
    inflow = np.rint(20 * np.exp(0.6 * _field(ids.shape, 40, rng)))
    drop, turbine = rng.integers(20, 100, 12), 20 * np.arange(1, 13)
    groups = [(ids, below, turbine, -price * drop * efficiency) for efficiency in (1, 0.85)]
    store = (ids[:-1], ids[1:], rng.choice([200, 2000, 20_000], 12), 0)
    return _network(np.append(-inflow, inflow.sum()), *groups, store, (ids, below, 10**7, 0))


def power_market(m: int, rng: Generator) -> MinCost:
    """Thirty zones' hourly offers of electricity, coupled by cables and by batteries."""
    ids = np.arange(m // 480 * 30).reshape(-1, 30)
    n, size, (u, v, _) = ids.size, rng.integers(200, 3000, 30), _mesh(rng.random((30, 2)))
    daily = 1 + 0.3 * np.sin(np.arange(len(ids))[:, None] * np.pi / 12)
    load = np.rint(size * daily * rng.normal(1, 0.04, ids.shape))
    offers = (n, ids[..., None], size[:, None] // 6, rng.lognormal(8.5, 0.7, (30, 8)))
    wind = (n, ids, size * 0.2 * np.exp(0.7 * _field(ids.shape, 5, rng)), 0)
    cables = (ids[:, u], ids[:, v], np.minimum(size[u], size[v]) // 8, 10)
    reserves: Groups = [(ids[:-1], ids[1:], size // 2, 300), (n, ids, 10**5, 400_000)]
    return _network(np.append(load, -load.sum()), offers, wind, cables, *reserves)


def matched_controls(m: int, rng: Generator) -> MinCost:
    """Two similar controls for each treated patient, with hospitals balanced where they can be."""
    k = m // 65
    treated, controls = rng.normal(0.4, 1, (k, 6)), rng.normal(size=(5 * k, 6))
    distances, near = _nearest(controls, treated, 60)
    n, ids, hospitals = 6 * k + 20, np.arange(k), 6 * k + np.arange(20)
    quota = 2 * np.bincount(_popular(20, k, rng), minlength=20)
    pairs = (ids[:, None], k + near, 1, 1000 * distances**2)
    pool = (k + np.arange(5 * k), hospitals[_popular(20, 5 * k, rng)], 1, 0)
    balance: Groups = [
        (hospitals, n, quota, 0),
        (hospitals, n, 2 * k, 20_000),
        (ids, n, 2, 100_000),
    ]
    return _network(np.repeat([-2, 0, 2 * k], [k, n - k, 1]), pairs, pool, *balance)


def school_zones(m: int, rng: Generator) -> MinCost:
    """Each block's children sent to its eight nearest schools, which may add dear classrooms."""
    k, few = m // 8, m // 640
    blocks, schools = rng.normal(0, 5000, (k, 2)), rng.normal(0, 4500, (few, 2))
    distances, near = _nearest(schools, blocks, 8)
    children, ids, n = 1 + rng.poisson(rng.gamma(2, 3, k)), k + np.arange(few), k + few
    total = int(children.sum())
    walks = (np.arange(k)[:, None], k + near, children[:, None], distances)
    places = _masses(rng.uniform(1, 3, few), total * 21 // 20)
    seats: Groups = [(ids, n, places, 0), (ids, n, total, 8000)]
    return _network(np.concatenate([-children, np.zeros(few), [total]]), walks, *seats)


def debt_clearing(m: int, rng: Generator) -> MinCost:
    """The most invoices between firms that can be cancelled round cycles, with no cash paid."""
    n = m // 7
    debtors = _popular(n, m, rng)
    creditors = np.where(rng.random(m) < 0.5, _popular(n, m, rng), rng.integers(0, n, m))
    debtors = np.where(rng.random(m) < 0.6, rng.integers(0, n, m), debtors)
    invoices = (debtors, creditors, 1 + rng.lognormal(7, 1.8, m), -1)
    return _min_cost(n, [invoices], np.zeros(n, np.int64))


def snowploughs(m: int, rng: Generator) -> MinCost:
    """The directed postman: the least extra driving that lets a plough tour one-way streets."""
    k = round(math.sqrt(m / 3.2))
    ids = np.arange(k * k).reshape(k, k)
    u, v = _faces(ids)
    # Two-way streets along one axis and two-way avenues across them keep every corner in reach.
    both = (v - u == 1) | (u % k % 8 == 0) | (rng.random(len(u)) < 0.1)
    lengths, turned = rng.integers(40, 250, len(u)), rng.random(len(u)) < 0.5
    u, v = np.where(turned, [v, u], [u, v])
    tails, heads = np.append(u, v[both]), np.append(v, u[both])
    demands = np.bincount(tails, minlength=k * k) - np.bincount(heads, minlength=k * k)
    return _min_cost(k * k, [(tails, heads, m, np.append(lengths, lengths[both]))], demands)


def cell_spreading(m: int, rng: Generator) -> MinCost:
    """A chip's cells moved out of overfull bins and round its macros, rather along rows."""
    k = math.isqrt(m // 5)
    n, (u, v) = k * k, _grid(k)
    room = np.where(np.kron(rng.random((k // 8 + 1,) * 2), np.ones((8, 8))) < 0.1, 0, 100)[:k, :k]
    area = _masses(np.exp(0.5 * _field((k, k), 3, rng)).ravel(), int(0.85 * room.sum()))
    excess = area - room.ravel()
    free = np.flatnonzero(excess < 0)
    moves = (u, v, 100 * n, np.where(abs(u - v) == 1, 10, 27))
    sent = np.maximum(excess, 0)
    return _min_cost(n + 1, [moves, (free, n, -excess[free], 0)], np.append(-sent, sent.sum()))


def earthworks(m: int, rng: Generator) -> MinCost:
    """A long, hilly site levelled by lorries, for which uphill is dearer than downhill."""
    w = math.isqrt(m // 80)
    height = 300 * _field((20 * w, w), 6, rng)
    cut, (u, v) = np.rint(height).ravel(), _faces(np.arange(height.size).reshape(height.shape))
    n, climb, gates = height.size, cut[v] - cut[u], np.arange(0, height.size, 4 * w * w)
    hauls = [(a, b, 10**8, 50 + np.maximum(0, up)) for a, b, up in ((u, v, climb), (v, u, -climb))]
    outside: Groups = [(gates, n, 10**8, 2000), (n, gates, 10**8, 3000)]
    return _network(np.append(-cut, cut.sum()), *hauls, *outside)


def colour_transfer(m: int, rng: Generator) -> MinCost:
    """One photograph's colours moved onto another's, between neighbouring bins of the RGB cube."""
    k = round((m / 5.7) ** (1 / 3))
    counts = []
    for name in "astronaut", "chelsea":
        pixels = getattr(data, name)().reshape(-1, 3)
        found = np.histogramdd(rng.choice(pixels, 10**5), k, [(0, 256)] * 3)[0]
        counts.append(_masses(ndimage.gaussian_filter(found, 0.5).ravel(), 10**6))
    u, v = _faces(np.arange(k**3).reshape(k, k, k))
    steps = np.repeat([30, 59, 11], len(u) // 3)
    return _min_cost(k**3, _two_way(u, v, 10**6, steps), counts[1] - counts[0])


def crystal_surface(m: int, rng: Generator) -> MinCost:
    """The ground state of a crystal's surface on a rough substrate, as a convex circulation."""
    k = math.isqrt(m // 8)
    u, v = _faces(np.arange(k * k).reshape(k, k))
    shift, steps = (rng.random(len(u)) - rng.random(len(u)))[:, None], np.array([1, 3])
    ups = (u[:, None], v[:, None], np.array([1, 4]), 1000 * (steps - 2 * shift))
    downs = (v[:, None], u[:, None], np.array([1, 4]), 1000 * (steps + 2 * shift))
    return _network(np.zeros(k * k), ups, downs)


def flux_lines(m: int, rng: Generator) -> MinCost:
    """Magnetic flux lines that cross a disordered superconductor without sharing a bond."""
    k = round((m / 5) ** (1 / 3))
    ids, n, lines = np.arange(k**3).reshape(k, k, k), k**3, k * k // 8
    rises = (ids[:-1], ids[1:], 1, rng.integers(0, 1000, ids[1:].shape))
    sideways = []
    for axis in 1, 2:
        sideways += _two_way(ids, np.roll(ids, 1, axis), 1, rng.integers(200, 1200, ids.shape))
    ends = [(n, ids[0], 1, 0), (ids[-1], n + 1, 1, 0)]
    return _min_cost(n + 2, [rises, *sideways, *ends], np.repeat([0, -lines, lines], [n, 1, 1]))


def content_delivery(m: int, rng: Generator) -> MinCost:
    """Viewers served at the least latency by caches, whose uplinks are priced in tiers."""
    k, few = m // 11, m // 500
    towns = rng.random((200, 2))
    viewers, caches = (rng.normal(towns[_popular(200, n, rng)], 0.02) for n in (k, few))
    distances, near = _nearest(caches, viewers, 10)
    traffic, n, ids = 1 + np.rint(rng.lognormal(4, 1.8, k)), k + few, np.arange(k)
    total = int(traffic.sum())
    tiers = (n, k + np.arange(few)[:, None], total // few // 2, np.array([0, 40, 150]))
    served = (k + near, ids[:, None], total, rng.gamma(2, 15, near.shape) + 1000 * distances)
    demands = np.concatenate([traffic, np.zeros(few), [-total]])
    return _network(demands, tiers, served, (n, ids, total, 2000))


def apportionment(m: int, rng: Generator) -> MinCost:
    """Seats shared biproportionally between districts and 16 parties, by Sainte-Laguë's rule."""
    k = m // 160
    votes = rng.lognormal(9, 0.4, (k, 1)) * rng.lognormal(-np.arange(16) / 6, 0.6, (k, 16))
    sizes = _masses(votes.sum(axis=1) ** 0.5, 20 * k)
    costs = 10**4 * np.log(np.arange(0.5, 10) / (votes / votes.max())[..., None])
    seats = (np.arange(k)[:, None, None], k + np.arange(16)[:, None], 1, costs)
    return _network(np.append(-sizes, _masses(votes.sum(axis=0), 20 * k)), seats)


def call_centre(m: int, rng: Generator) -> MinCost:
    """The cheapest shifts of four to nine hours that cover each quarter hour's callers."""
    times, lengths = np.arange(m // 13), np.arange(16, 37, 2)
    busy = 1.2 - np.cos(times[:-1] * np.pi / 48)
    staff = rng.poisson(60 * busy * np.where(times[:-1] // 96 % 7 < 5, 1, 0.6))
    wages = np.append(0, np.cumsum(np.where(busy < 0.7, 600, 450)))
    start, kind = np.nonzero(times[:, None] + lengths < len(times))
    end = start + lengths[kind]
    shifts = (start, end, 25, 1500 + wages[end] - wages[start])
    slack = [(times[1:], times[:-1], 10**4, 0), (times[:-1], times[1:], 10**4, 3000)]
    return _min_cost(len(times), [shifts, *slack], -np.diff(staff, prepend=0, append=0))


def labour_market(m: int, rng: Generator) -> MinCost:
    """Types of workers matched to types of jobs for the greatest surplus, or left unmatched."""
    k = math.isqrt(m // 3)
    skills, needs = rng.normal(size=(3 * k, 3)), rng.normal(size=(k, 3))
    surplus = 1000 * (skills * [1, 0.5, 0.2] @ needs.T + rng.gumbel(0, 0.3, (3 * k, k)))
    workers, jobs = _masses(rng.lognormal(0, 1, 3 * k), 10**6), rng.lognormal(0, 1.2, k)
    left, right, n = np.arange(3 * k), 3 * k + np.arange(k), 4 * k
    groups = [(left[:, None], right, 10**6, -surplus), (left, n, 10**6, 0), (n, right, 10**6, 0)]
    demands = np.concatenate([-workers, _masses(jobs, 9 * 10**5), [10**5]])
    return _min_cost(n + 1, groups, demands)


def grain_exports(m: int, rng: Generator) -> MinCost:
    """A harvest taken by lorry to silos, and by rail lines of limited capacity to five ports."""
    k, few = m // 5, m // 30
    farms, silos = rng.random((k, 2)), rng.random((few, 2))
    (distances, near), (u, v, lengths) = _nearest(silos, farms, 3), _mesh(silos)
    crop, n = 1 + np.rint(rng.lognormal(5, 1, k)), k + few
    total, ports = int(crop.sum()), k + np.argsort(silos[:, 0])[:5]
    lorries = (np.arange(k)[:, None], k + near, total, 1 + 30_000 * distances)
    rail = (k + u, k + v, total // rng.choice([20, 100, 400], len(u)), 1 + 8000 * lengths)
    road = (k + u, k + v, total, 1 + 30_000 * lengths)
    ships = (ports, n, total // 4, rng.integers(0, 1000, 5))
    return _network(np.concatenate([-crop, np.zeros(few), [total]]), lorries, rail, road, ships)


_SHAPES = (
    *(bus_blocks, hydropower, power_market, matched_controls, school_zones, debt_clearing),
    *(snowploughs, cell_spreading, earthworks, colour_transfer, crystal_surface, flux_lines),
    *(content_delivery, apportionment, call_centre, labour_market, grain_exports),
)
OPERATIONS: dict[str, Callable[[int, Generator], MinCost]] = {f.__name__: f for f in _SHAPES}
