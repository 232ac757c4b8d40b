"""Minimum costs from operations research, economics and physics.

Each function takes about `m` arcs and a random generator. A convex cost is a few parallel arcs.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy import ndimage
from scipy.spatial import Delaunay
from skimage import data

from .applications import _faces, _field, _grid, _hubs, _mesh, _nearest, _popular, _two_way
from .cost_applications import _masses
from .cost_workloads import _network
from .workloads import Array, Groups, MinCost, _min_cost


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


def _balanced_by_one(*demands: Array) -> Array:
    """Join demands, and add a last node that brings their sum to zero."""
    joined = np.concatenate([each.ravel() for each in demands]).astype(np.int64)
    return np.append(joined, -joined.sum())


def home_swaps(m: int, rng: Generator) -> MinCost:
    """Tenants who exchange homes round cycles, each bidding for the best of those nearby."""
    k = m // 9
    homes, appeal, ids = rng.random((k, 2)), rng.normal(size=k), np.arange(k)
    reach = rng.choice([0.02, 0.3], (k, 1), p=[0.8, 0.2])
    near = _nearest(homes, rng.normal(homes, reach) % 1, 24)[1]
    gains = appeal[near] - appeal[:, None] / 2 + rng.gumbel(size=near.shape)
    best = ids[:, None], np.argsort(-gains)[:, :8]
    bids = (ids[:, None], k + near[best], 1, -100 * gains[best] * (near[best] != ids[:, None]))
    return _network(np.zeros(2 * k), bids, (k + ids, ids, 1, 50))


def cluster_scheduler(m: int, rng: Generator) -> MinCost:
    """Tasks run beside their data, in the same rack or anywhere, or else left to wait."""
    k, few = m // 8, m // 1600
    tasks, hosts = np.arange(k)[:, None], k + np.arange(20 * few)
    racks, anywhere, n = k + 20 * few + np.arange(few), k + 21 * few, k + 21 * few + 1
    copies, jobs = rng.integers(0, 20 * few, (k, 3)), _popular(k // 50, (k, 1), rng)
    size = rng.lognormal(4, 1, k // 50)[jobs] * rng.uniform(1, 1.5, (k, 1))
    local: Groups = [(tasks, hosts[copies], 1, size), (tasks, racks[copies // 20], 1, 3 * size)]
    far: Groups = [(tasks, anywhere, 1, 8 * size), (tasks, n, 1, 500 + 10 * size)]
    tree: Groups = [(anywhere, racks, 200, 0), (np.repeat(racks, 20), hosts, 12, 0)]
    slots = (hosts[:, None], n, rng.integers(1, 6, (20 * few, 1)), np.array([0, 30, 120]))
    return _network(np.repeat([-1, 0, k], [k, n - k, 1]), *local, *far, *tree, slots)


def radar_scatterers(m: int, rng: Generator) -> MinCost:
    """The residues of a subsiding town's radar phase, joined across triangles of reflectors."""
    points = rng.beta(2, 2, (m // 6, 2))
    mesh, bowl = Delaunay(points), np.exp(-((points - 0.4) ** 2).sum(axis=1) / 0.03)
    phase = math.sqrt(m) / 2 * bowl + rng.normal(0, rng.uniform(0.2, 1.4, len(points)))
    a, b, n = np.roll(mesh.simplices, 1, 1), np.roll(mesh.simplices, -1, 1), len(mesh.simplices)
    residues = np.rint((phase[a] - phase[b]) / (2 * np.pi)).sum(axis=1)
    trust = 1 + 100 * np.exp(-np.linalg.norm(points[a] - points[b], axis=2) * math.sqrt(m) / 3)
    crossings = _two_way(np.arange(n)[:, None], mesh.neighbors % (n + 1), n, trust)
    return _min_cost(n + 1, crossings, _balanced_by_one(residues))


def link_loads(m: int, rng: Generator) -> MinCost:
    """Traffic from four data centres to every router, at costs that rise steeply with load."""
    n = m // 40
    u, v = _hubs(n, rng)
    degrees, traffic = np.bincount(u), np.ceil(rng.lognormal(4, 1.3, n))
    traffic[:4] = -_masses(rng.uniform(1, 2, 4), int(traffic[4:].sum()))
    speeds = 30 * 4 ** np.rint(np.log(degrees[u] * degrees[v] / 25) / 2)
    widths = np.column_stack([speeds // 3, speeds // 3, speeds // 4, np.full(len(u), 10**7)])
    delays = rng.integers(1, 20, n)
    slopes = (delays[u] + delays[v])[:, None] * np.array([1, 3, 10, 70])
    return _network(traffic, (u[:, None], v[:, None], widths, slopes))


def forest_harvest(m: int, rng: Generator) -> MinCost:
    """Each district's hectares felled and replanted over 28 periods, with a limit on each cut."""
    k = m // 320
    planted = np.arange(40 * k).reshape(k, 40)
    felled, n = 40 * k + np.arange(28 * k).reshape(k, 28), 68 * k
    ages, now = np.arange(4, 13), np.arange(28)[:, None]
    hectares = np.ceil(rng.lognormal(4, 1, (k, 40))) * (np.arange(40) < 12)
    timber = rng.lognormal(9, 0.4, (k, 1, 1)) * (1 - np.exp(-ages / 4)) ** 3
    prices = rng.lognormal(0, 0.1, (28, 1)) * 0.88**now
    stands = (planted[:, 12 + now - ages], felled[..., None], 10**4, -timber * prices)
    cuts = (felled, planted[:, 12:], hectares.sum(axis=1)[:, None] // 9, 1500 * 0.88**now.T)
    demands = _balanced_by_one(-hectares, np.zeros(28 * k))
    return _network(demands, stands, cuts, (planted, n, 10**4, -50))


def car_charging(m: int, rng: Generator) -> MinCost:
    """Parked cars charged by the quarter hour through shared feeders, as power gets dearer."""
    k, few = m // 32, m // 1600
    feeders = k + np.arange(96 * few).reshape(few, 96)
    times, n = k + feeders.size + np.arange(96), k + feeders.size + 96
    arrive, stay = rng.normal(74, 12, k).astype(int), rng.integers(8, 50, k)
    cars, waited = np.nonzero(np.arange(50) < stay[:, None])
    street, rate = rng.integers(0, few, k), rng.choice([9, 18, 27], k)
    plugs = (feeders[street[cars], (arrive[cars] + waited) % 96], cars, rate[cars], 0)
    needs, load = np.ceil(rate * stay * rng.beta(2, 4, k)), np.cos((np.arange(96) - 74) / 15.3)
    power = (n, times[:, None], k, 100 + 40 * load[:, None] + 15 * np.arange(6) ** 2)
    wires: Groups = [(times, feeders, 250 - 100 * load, 1), (n, np.arange(k), needs, 2000)]
    return _network(_balanced_by_one(needs, np.zeros(n - k)), plugs, power, *wires)


def water_rights(m: int, rng: Generator) -> MinCost:
    """Ten years of a river basin's water, stored or shared out monthly to the oldest rights."""
    k = m // 370
    ids, reaches, n = np.arange(120 * k).reshape(120, k), np.arange(1, k), 120 * k
    below = np.where(rng.random(k - 1) < 0.7, reaches - 1, rng.integers(0, reaches))
    season, dams = np.sin(np.arange(120) * np.pi / 6)[:, None], np.arange(0, k, 10)
    runoff = np.rint(rng.lognormal(4, 1, k) * np.exp(season + 0.5 * _field((120, 1), 6, rng)))
    claims = np.ceil(rng.lognormal(3.7, 1, (k, 2)) * (1 - 0.8 * season[..., None]))
    rights = (ids[..., None], n, claims, -100 - 10 * rng.permutation(2 * k).reshape(k, 2))
    stored = (ids[:-1, dams], ids[1:, dams], rng.lognormal(8, 1, len(dams)), -1)
    river: Groups = [(ids[:, 1:], ids[:, below], 10**7, 0), (ids[:, 0], n, 10**7, 0)]
    return _network(_balanced_by_one(-runoff), rights, stored, *river)


def risk_surface(m: int, rng: Generator) -> MinCost:
    """The dual of fitting claims by a table that rises with two factors, at the least error."""
    k = math.isqrt(m // 4)
    ids, (y, x) = np.arange(k * k).reshape(k, k), np.indices((k, k)) / k
    policies = 1 + rng.poisson(40 * np.exp(-8 * ((x - 0.4) ** 2 + (y - 0.4) ** 2)))
    claims = np.rint(rng.gamma(policies, 500 * np.exp(x + y * y) / policies))
    errors: Groups = [(k * k, ids, policies, -claims), (ids, k * k, policies, claims)]
    return _network(np.zeros(k * k + 1), (*_faces(ids), int(policies.sum()), 0), *errors)


_SHAPES = (
    *(bus_blocks, hydropower, power_market, matched_controls, school_zones, debt_clearing),
    *(snowploughs, cell_spreading, earthworks, colour_transfer, crystal_surface, flux_lines),
    *(content_delivery, apportionment, call_centre, labour_market, grain_exports),
    *(forest_harvest, water_rights, risk_surface, cluster_scheduler, car_charging),
    *(radar_scatterers, link_loads, home_swaps),
)
OPERATIONS: dict[str, Callable[[int, Generator], MinCost]] = {f.__name__: f for f in _SHAPES}
