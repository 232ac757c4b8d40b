"""Minimum costs that `auto` is not tuned on.

Each function takes about `m` arcs and a random generator. A convex cost is a few parallel arcs.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy.spatial import ConvexHull, Delaunay

from ..applications import _grid, _hubs, _photo
from ..cost_applications import _masses
from ..cost_workloads import _network
from ..workloads import Array, Groups, MinCost, _min_cost, _simple
from .max_flow import _faces, _field, _nearest, _popular, _two_way


def _balanced_by_one(*demands: Array) -> Array:
    """Join demands, and add a last node that brings their sum to zero."""
    joined = np.concatenate([each.ravel() for each in demands]).astype(np.int64)
    return np.append(joined, -joined.sum())


def airline_fleet(m: int, rng: Generator) -> MinCost:
    """The flights of a repeating timetable that are worth the aircraft which they tie up."""
    ids, airports = np.arange(m // 240 * 80).reshape(-1, 80), rng.random((80, 2))
    k = 2 * ids.size
    hubs, spokes = _popular(6, k, rng), 6 + _popular(74, k, rng)
    origins, goals = np.where(rng.random(k) < 0.5, [hubs, spokes], [spokes, hubs])
    slots = (5 + 16 * np.linalg.norm(airports[origins] - airports[goals], axis=1)).astype(int)
    leaves, margins = rng.integers(0, len(ids), k), rng.normal(500, 350, k)
    landings = ids[(leaves + slots) % len(ids), goals]
    flights = (ids[leaves, origins], landings, 1, slots * (150 - margins))
    return _network(np.zeros(ids.size), flights, (ids, np.roll(ids, -1, 0), 60, 150))


def cache_eviction(m: int, rng: Generator) -> MinCost:
    """A bound on the misses of a web cache that knows every future request for its objects."""
    n = m * 11 // 20
    wanted, sizes = _popular(n // 4, n, rng), 1 + rng.lognormal(4, 1.5, n // 4).astype(int)
    order, times = np.argsort(wanted, kind="stable"), np.arange(n)
    again = wanted[order[:-1]] == wanted[order[1:]]
    u, v = order[:-1][again], order[1:][again]
    size = sizes[wanted[u]]
    demands = np.bincount(v, size, n) - np.bincount(u, size, n)
    kept = (times[:-1], times[1:], int(sizes.sum()) // 20, 0)
    return _network(demands, kept, (u, v, size, 1 + 10**5 // size))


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


def coil_sequencing(m: int, rng: Generator) -> MinCost:
    """The assignment bound on a rolling mill's order of coils, where widening is dearest."""
    k = math.isqrt(m)
    widths, gauges = 25 * rng.integers(32, 72, k), rng.lognormal(1, 0.4, k)
    grades, changeovers = _popular(12, k, rng), rng.integers(50, 400, (12, 12))
    np.fill_diagonal(changeovers, 0)
    u, v = np.nonzero(~np.eye(k, dtype=bool))
    wider = widths[v] - widths[u]
    costs = np.maximum(5 * wider, -wider) + 200 * abs(gauges[u] - gauges[v])
    return _network(np.repeat([-1, 1], k), (u, k + v, 1, costs + changeovers[grades[u], grades[v]]))


def machine_shop(m: int, rng: Generator) -> MinCost:
    """Jobs given places in the queues of eight unlike machines, for the least mean finish."""
    k = math.isqrt(m // 2)
    places = k + np.arange(k // 4 * 8).reshape(8, -1)
    minutes = rng.lognormal(4, 0.8, (k, 1)) * rng.lognormal(rng.normal(0, 0.2, 8), 0.3, (k, 8))
    delays = np.ceil(minutes)[..., None] * np.arange(1, k // 4 + 1)
    demands = _balanced_by_one(np.full(k, -1), np.zeros(places.size))
    queued = (np.arange(k)[:, None, None], places, 1, delays)
    return _network(demands, queued, (places, k + places.size, 1, 0))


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


def retiming(m: int, rng: Generator) -> MinCost:
    """The dual of moving a circuit's registers so that the fewest remain at its clock period."""
    n = m // 4
    gates = np.arange(n)[:, None]
    spans = np.ceil(rng.lognormal(2.5, 1.5, (n, 3))) * rng.choice([1, -1], (n, 3), p=[0.9, 0.1])
    inputs = (gates - spans.astype(int)) % n
    registers = ((rng.random(n) < 0.15)[inputs] | (inputs >= gates)).astype(int)
    # A path through two gates is too slow to lose the last of its registers.
    starts, held = inputs[inputs, 0], registers + registers[inputs, 0]
    slow = (starts[held > 0], np.nonzero(held)[0], m, held[held > 0] - 1)
    demands = 3 - np.bincount(inputs.ravel(), minlength=n)
    return _min_cost(n, [(inputs, gates, m, registers), slow], demands)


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


def orthogonal_drawing(m: int, rng: Generator) -> MinCost:
    """Tamassia's network for drawing a planar graph of degree three with the fewest bends."""
    k = m // 12
    points = rng.normal(size=(k, 3))
    faces = ConvexHull(points / np.linalg.norm(points, axis=1, keepdims=True)).simplices
    angles = np.bincount(faces.ravel(), minlength=k) - 4
    angles[angles.argmax()] += 8  # The outer face.
    corners = (k + np.arange(len(faces))[:, None], faces, 1, 0)
    bends = _two_way(faces, np.roll(faces, 1, 1), m, 1)
    return _min_cost(k + len(faces), [corners, *bends], np.append(angles, np.full(len(faces), -1)))


def genome_copies(m: int, rng: Generator) -> MinCost:
    """The copies of each contig of a circular genome that best explain its depth of reads."""
    k = m // 4
    repeats = _popular(k // 10, k * 2 // 3, rng)
    genome, contigs = rng.permutation(np.append(np.arange(k), repeats)), np.arange(k)
    depth = 1 + rng.poisson(8 * np.bincount(genome)) // 8
    lengths = 1 + rng.lognormal(np.where(contigs < k // 10, 4, 6), 1)
    chimeras = (k + rng.integers(0, k, k // 4), rng.integers(0, k, k // 4), 2000)
    u, v, doubts = _simple(2 * k, [(k + genome, np.roll(genome, -1), 0), chimeras])
    fit: Groups = [(contigs, k + contigs, depth, -lengths), (contigs, k + contigs, k, lengths)]
    return _network(np.zeros(2 * k), *fit, (u, v, k, doubts))


def mass_spectra(m: int, rng: Generator) -> MinCost:
    """A measured spectrum's peaks moved onto a predicted one's, or written off as noise."""
    k = m // 14
    masses, heights = np.sort(rng.gamma(4, 200, k)), np.ceil(rng.lognormal(6, 2, k))
    seen = np.where(rng.random(k) < 0.7, rng.normal(masses, 0.05), rng.gamma(4, 200, k))
    signal, ids = np.ceil(heights * rng.lognormal(0, 0.5, k)), np.arange(k)
    shifts, near = _nearest(masses[:, None], seen[:, None], 12)
    moves = (ids[:, None], k + near, signal[:, None], 1000 * shifts)
    noise: Groups = [(ids, 2 * k, signal, 2000), (2 * k, k + ids, heights, 2000)]
    return _network(_balanced_by_one(-signal, heights), moves, *noise)


def early_universe(m: int, rng: Generator) -> MinCost:
    """Clustered galaxies traced back to an even lattice, at the least squared displacement."""
    k = round((m / 33) ** (1 / 3))
    n, lattice = k**3, np.indices((k, k, k)).reshape(3, -1).T
    pull = np.reshape(np.gradient(_field((k, k, k), 1.5, rng)), (3, n)).T
    origins = rng.permutation(n)
    galaxies = rng.normal(lattice + pull / pull.std(), 0.3)[origins]
    sites = np.column_stack([_nearest(lattice, galaxies, 32)[1], origins])
    costs = 1000 * ((galaxies[:, None] - lattice[sites]) ** 2).sum(axis=2)
    return _min_cost(2 * n, [(np.arange(n)[:, None], n + sites, 1, costs)], np.repeat([-1, 1], n))


def rush_hour(m: int, rng: Generator) -> MinCost:
    """The least time in all for a morning's cars, on merging motorways cut into cells."""
    k = round(math.sqrt(m / 4.4))
    ids, cells = np.arange(2 * k * k).reshape(-1, k), np.arange(1, k)
    onward = np.where(rng.random(k - 1) < 0.85, cells - 1, rng.integers(0, cells))
    forks, n = rng.choice(cells, k // 5, replace=False), ids.size
    peak = np.exp(-(np.linspace(-1.5, 3.5, 2 * k) ** 2))[:, None]
    cars = rng.poisson(peak * rng.permutation(np.where(np.arange(k) % 5, 0, 1500 / k)))
    lanes = (ids[:-1, 1:], ids[1:, onward], 30 * rng.integers(2, 5, k - 1), 10)
    detours = (ids[:-3, forks], ids[3:, rng.integers(0, forks)], 15, 30)
    ends: Groups = [(ids[:, :3], n, 40, 0), (ids[-1], n, 10**6, 10 * k)]
    return _network(_balanced_by_one(-cars), lanes, detours, (ids[:-1], ids[1:], 10**5, 10), *ends)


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


def career_ladder(m: int, rng: Generator) -> MinCost:
    """Twenty years of hiring, promoting and retraining staff, to fill posts that come and go."""
    k = m // 1100
    ids = np.arange(160 * k).reshape(20, k, 8)
    done, n, pay = ids.size + ids, 2 * ids.size, 30 + 10 * np.arange(8)
    trend = np.exp(rng.normal(0, 0.08, (20, k, 1)).cumsum(axis=0))
    posts = np.ceil(rng.lognormal(5, 1, (k, 1)) * trend * 0.6 ** np.arange(8))
    work: Groups = [(ids, done, posts, -pay), (ids, done, 10**5, pay), (done[:-1], ids[1:], m, 0)]
    promoted = (done[:-1, :, :-1], ids[1:, :, 1:], 1 + posts[:-1, :, :-1] // 10, 5)
    retrained = (done[:-1, :, None], ids[1:, rng.integers(0, k, (k, 2))], 10, pay // 2)
    hired = (n, ids[..., :2], 1 + posts[..., :2] // 5, 20)
    leaving = (done, n, 10**5, 2 * pay * (np.arange(20) < 19)[:, None, None])
    demands = _balanced_by_one(-posts[0], np.zeros(n - 8 * k))
    return _network(demands, *work, promoted, retrained, hired, leaving)


def recommendations(m: int, rng: Generator) -> MinCost:
    """Five titles shown to each reader, with a penalty on those that are shown too often."""
    k, few = m // 36, m // 72
    readers, titles = _simple(k + few, [(np.arange(k)[:, None], k + _popular(few, (k, 40), rng))])
    tastes = rng.normal(size=(k + few, 6))
    scores = 3000 + 300 * (tastes[readers] * tastes[titles]).sum(axis=1)
    liked = (readers, titles, 1, 150 * np.log(1 + titles - k) - scores)
    views, penalties = np.array([3, 10, 40, k]), np.array([0, 200, 500, 1000])
    shown = (k + np.arange(few)[:, None], k + few, views, penalties)
    return _network(np.repeat([-5, 0, 5 * k], [k, few, 1]), liked, shown)


def sensor_batteries(m: int, rng: Generator) -> MinCost:
    """Readings relayed to a few gateways by radios of limited charge, or sent by satellite."""
    k = m // 10
    places, ids, n = math.sqrt(k) * rng.random((k, 2)), np.arange(k), 2 * k
    distances, near = _nearest(places, places, 9)
    hops = (k + ids[:, None], near[:, 1:], 2000, 10 + 20 * distances[:, 1:] ** 3)
    radios = (ids, k + ids, rng.integers(200, 1500, k), 5)
    exits: Groups = [(ids[: k // 500], n, 10**6, 0), (ids, n, 20, 5000)]
    return _network(_balanced_by_one(-rng.integers(1, 20, k), np.zeros(k)), hops, radios, *exits)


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


def domino_portrait(m: int, rng: Generator) -> MinCost:
    """A portrait tiled with dominoes, so that each covers two pixels that are much alike."""
    k = 2 * round(math.sqrt(m / 8))
    grey, (u, v) = rng.normal(_photo("astronaut", k), 2).ravel(), _grid(k)
    black = np.indices((k, k)).sum(axis=0).ravel() % 2 == 0
    u, v = u[black[u]], v[black[u]]
    return _network(np.where(black, -1, 1), (u, v, 1, abs(grey[u] - grey[v])))


def project_crashing(m: int, rng: Generator) -> MinCost:
    """The dual of paying to shorten a project's tasks, against a penalty for each day it lasts."""
    k, penalty = m // 5, 50_000
    tasks, days = np.arange(k), np.ceil(rng.lognormal(2.3, 0.8, k))
    before = tasks[:, None] - rng.integers(1, 3 * math.isqrt(k), (k, 3))
    u, v = _simple(2 * k + 2, [(np.where(before < 0, 2 * k, k + before), tasks[:, None])])
    usual = (tasks, k + tasks, np.ceil(rng.lognormal(6.5, 1, k)), -days)
    rushed = (tasks, k + tasks, penalty, -np.ceil(days * rng.uniform(0.5, 1, k)))
    last = (k + np.setdiff1d(tasks, before), 2 * k + 1, penalty, 0)
    demands = np.repeat([0, -penalty, penalty], [2 * k, 1, 1])
    return _network(demands, usual, rushed, (u, v, penalty, 0), last)


def trip_table(m: int, rng: Generator) -> MinCost:
    """An old survey of trips between zones, changed least to meet new counts of homes and jobs."""
    k = math.isqrt(m // 3)
    zones, (homes, jobs) = rng.normal(0, 8, (k, 2)), rng.lognormal(0, [[0.6], [1.2]], (2, k))
    gravity = homes[:, None] * jobs * np.exp(-np.linalg.norm(zones[:, None] - zones, axis=2) / 8)
    old = 1 + rng.poisson(100 * gravity)
    total = int(old.sum()) * 11 // 10
    sent, taken = (_masses(old.sum(axis) * rng.lognormal(0, 0.25, k), total) for axis in (1, 0))
    widths = np.stack([old, 1 + old // 3, np.full_like(old, total)], axis=2)
    costs = np.array([-1000, 1000, 4000]) / np.sqrt(old)[..., None]
    trips = (np.arange(k)[:, None, None], k + np.arange(k)[:, None], widths, costs)
    return _network(np.append(-sent, taken), trips)


def persistence_diagrams(m: int, rng: Generator) -> MinCost:
    """The Wasserstein distance between two persistence diagrams, whose points may vanish."""
    k = math.isqrt(m)
    births, lives = rng.gamma(3, 100, (2, k)), rng.lognormal(3, 1.1, (2, k))
    first, second = np.stack([births, births + lives], axis=2)
    ids, vanishing = np.arange(k), lives**2 / 2
    pairs = (ids[:, None], k + ids, 1, ((first[:, None] - second) ** 2).sum(axis=2))
    diagonal: Groups = [(ids, 2 * k, 1, vanishing[0]), (2 * k, k + ids, 1, vanishing[1])]
    return _network(np.repeat([-1, 1, 0], [k, k, 1]), pairs, *diagonal)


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


def hospital_linen(m: int, rng: Generator) -> MinCost:
    """The caterer's problem for 30 hospitals: buy linen, or wash it at one of three speeds."""
    days = m // 270
    ids, n = np.arange(66 * days).reshape(days, 66), 66 * days
    dirty, clean, taken, washed = np.split(ids, [30, 60, 63], axis=1)
    weekly = np.where(np.arange(days) % 7 < 5, 1, 0.6)[:, None]
    used = rng.poisson(rng.lognormal(5.5, 0.7, 30) * weekly * (1 + 0.1 * _field((days, 1), 9, rng)))
    demands, fares = np.hstack([-used, used, np.zeros((days, 6))]), rng.integers(2, 20, (30, 3))
    vans: Groups = [(dirty[..., None], taken[:, None], 3000, fares), (dirty[-1], n, 10**7, 0)]
    back = (washed[:, None], clean[..., None], 3000, fares)
    washes = [(taken[:-d, i], washed[d:, i], 4000, 120 // d) for i, d in enumerate((1, 2, 4))]
    stock: Groups = [(ids[:-1, :60], ids[1:, :60], 10**7, 1), (n, clean, 10**4, 900)]
    return _network(_balanced_by_one(demands), *vans, back, *washes, *stock)


_SHAPES = (
    *(airline_fleet, cache_eviction, home_swaps, coil_sequencing, machine_shop, cluster_scheduler),
    *(retiming, radar_scatterers, orthogonal_drawing, genome_copies, mass_spectra, early_universe),
    *(rush_hour, link_loads, career_ladder, recommendations, sensor_batteries, forest_harvest),
    *(domino_portrait, project_crashing, trip_table, persistence_diagrams, car_charging),
    *(water_rights, risk_surface, hospital_linen),
)
ASIDE_MIN_COST: dict[str, Callable[[int, Generator], MinCost]] = {f.__name__: f for f in _SHAPES}
