"""Minimum costs that `auto` is not tuned on.

Each function takes about `m` arcs and a random generator. A convex cost is a few parallel arcs.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy import ndimage

from ..applications import _field, _grid, _hubs, _mesh, _nearest, _photo, _popular, _two_way
from ..cost_applications import _masses
from ..cost_operations import _balanced_by_one
from ..cost_workloads import _network
from ..workloads import Groups, MinCost, _min_cost


def bike_sharing(m: int, rng: Generator) -> MinCost:
    """Bicycles taken by van from full docks in the valleys to empty ones on the hills."""
    k = m // 14
    docks, ids = rng.normal(0, 3000, (k, 2)), np.arange(k)
    distances, near = _nearest(docks, docks, 13)
    short = np.rint(6 * np.sin(docks[:, 0] / 1500) * np.cos(docks[:, 1] / 2000))
    vans = (ids[:, None], near[:, 1:], 20, 50 + distances[:, 1:])
    depot: Groups = [(ids, k, 100, 3000), (k, ids, 100, 5000)]
    return _network(_balanced_by_one(short + rng.integers(-5, 6, k)), vans, *depot)


def collateral(m: int, rng: Generator) -> MinCost:
    """A bank's securities pledged against margin calls, the least liquid first, or else cash."""
    k, few = m // 16, m // 100
    holdings, grade = np.ceil(rng.lognormal(12, 2, k)), rng.integers(0, 6, (k, 1))
    calls = _masses(rng.lognormal(0, 1.5, few), int(0.7 * holdings.sum()))
    ids, n, takers = np.arange(k), k + few, _popular(few, (k, 24), rng)
    asset, place = np.nonzero(grade <= rng.integers(1, 6, few)[takers])
    taker, funding = takers[asset, place], 60 - 10 * grade[asset, 0]
    pledges = (asset, k + taker, calls[taker] // 4 + 1, funding + rng.integers(0, 8, len(asset)))
    rest: Groups = [(ids, n, holdings, 0), (n, k + np.arange(few), calls, 150)]
    return _min_cost(n + 1, [pledges, *rest], _balanced_by_one(-holdings, calls))


def treasury(m: int, rng: Generator) -> MinCost:
    """Forty subsidiaries' daily cash, swept to a head office that makes deposits or borrows."""
    ids = np.arange(m // 166 * 41).reshape(-1, 41)
    head, firms, n = ids[:, :1], ids[:, 1:], ids.size
    bills = np.rint(rng.standard_t(3, ids.shape) * rng.lognormal(9, 1, 41))
    rate = 100 + 20 * _field((len(ids), 1), 40, rng)
    terms = [(head[:-d], head[d:], 10**6, -d * (rate[:-d] + d // 3)) for d in (1, 7, 30, 90)]
    sweeps = _two_way(head, firms, 10**8, rng.integers(20, 300, 40))
    accounts: Groups = [(ids[:-1], ids[1:], 10**9, 0), (ids[1:], ids[:-1], 10**9, 400)]
    closing = _two_way(head[-1], np.array([n]), 10**10, 0)
    return _network(_balanced_by_one(bills), *terms, *sweeps, *accounts, *closing)


def gas_seasons(m: int, rng: Generator) -> MinCost:
    """A year of a gas grid's weeks, in which caverns are filled in summer for the winter."""
    k = m // 260
    ids, n, (u, v, lengths) = np.arange(52 * k).reshape(52, k), 52 * k, _mesh(rng.random((k, 2)))
    cold, laid = 1 - 0.6 * np.cos((np.arange(52)[:, None] - 14) * np.pi / 26), (u + v) % 3 > 0
    burnt, fields = np.ceil(rng.lognormal(4, 1, k) * cold), ids[:, ::15]
    bores = rng.choice([300, 1000, 3000], k)
    pipes = (ids[:, u[laid]], ids[:, v[laid]], bores[u[laid]], 1 + 500 * lengths[laid])
    wells = (n, fields, 1700, rng.integers(1500, 2500, fields.shape[1]) + 300 * cold)
    caverns = (ids[:-1, 3::12], ids[1:, 3::12], 9000, 8)
    return _network(_balanced_by_one(burnt), pipes, wells, caverns, (n, ids, burnt, 20_000))


def refuse(m: int, rng: Generator) -> MinCost:
    """Each round's rubbish taken through transfer stations to incinerators or a landfill."""
    k, few = m // 5, m // 200
    rounds, stations, plants = (rng.beta(3, 3, (count, 2)) for count in (k, few, 25))
    (short, near), (far, burners) = _nearest(stations, rounds, 4), _nearest(plants, stations, 8)
    tonnes, inlets, n = rng.integers(4, 26, k), k + np.arange(few), k + 2 * few + 25
    total, outlets = int(tonnes.sum()), inlets + few
    lorries = (np.arange(k)[:, None], k + near, 26, 100 + 20_000 * short)
    halls = (inlets, outlets, _masses(rng.uniform(1, 3, few), total * 6 // 5), 800)
    trains = (outlets[:, None], n - 25 + burners, total, 5000 * far)
    gates = (n - 25 + np.arange(25), n, total // 28, rng.integers(4000, 9000, 25))
    demands = _balanced_by_one(-tonnes, np.zeros(n - k))
    return _network(demands, lorries, halls, trains, gates, (np.arange(k), n, 26, 15_000))


def lecture_rooms(m: int, rng: Generator) -> MinCost:
    """Each hour's classes put in rooms that are large enough and near their departments."""
    rooms = math.isqrt(m // 25)
    k, seats, places = 4 * rooms // 5, rng.lognormal(4, 0.7, rooms), rng.random((rooms, 2))
    sizes, homes = rng.lognormal(3.5, 0.7, (40, k, 1)), rng.random((12, 2))
    hour, group, room = np.nonzero(sizes <= seats)
    walk = np.linalg.norm(homes[_popular(12, (40, k), rng)[hour, group]] - places[room], axis=1)
    waste, n = seats[room] - sizes[hour, group, 0], 40 * (k + rooms)
    fits = (hour * k + group, 40 * k + hour * rooms + room, 1, 100 * walk + waste)
    ends: Groups = [(np.arange(40 * k, n), n, 1, 0), (np.arange(40 * k), n, 1, 5000)]
    return _network(_balanced_by_one(np.full(40 * k, -1), np.zeros(40 * rooms)), fits, *ends)


def impulse_noise(m: int, rng: Generator) -> MinCost:
    """The dual of cleaning a photograph of salt and pepper, by total variation and an L1 fit."""
    k = math.isqrt(m // 6)
    n, clean = k * k, np.rint(_photo("camera", k)).ravel()
    grey = np.where(rng.random(n) < 0.15, rng.choice([0, 255], n), clean)
    fit: Groups = [(n, np.arange(n), 10, -grey), (np.arange(n), n, 10, grey)]
    return _network(np.zeros(n + 1), (*_grid(k), 6, 0), *fit)


def seismic_horizons(m: int, rng: Generator) -> MinCost:
    """Twelve reflectors followed across a noisy seismic section, no two through one sample."""
    k = math.isqrt(m // 12)
    ids, n = np.arange(2 * k * k).reshape(2 * k, k), 4 * k * k
    depth = np.arange(k) + 3 * _field((2 * k, 1), 12, rng)
    echo = (np.sin(depth * 0.9) + 0.6 * np.sin(depth * 0.37) + rng.normal(0, 0.5, ids.shape)) ** 2
    out, dips = ids + ids.size, np.arange(-2, 3)
    beside = ids[1:, np.clip(np.arange(k)[:, None] + dips, 0, k - 1)]
    groups = [(ids, out, 1, -300 * echo), (out[:-1, :, None], beside, 1, 120 * abs(dips))]
    ends = [(n, ids[0], 1, 0), (out[-1], n + 1, 1, 0)]
    return _min_cost(n + 2, [*groups, *ends], np.repeat([0, -12, 12], [n, 1, 1]))


def radiation_damage(m: int, rng: Generator) -> MinCost:
    """A crystal's atoms matched to lattice sites, after a collision has melted its middle."""
    k = round((m / 15) ** (1 / 3))
    sites, ids = np.indices((k, k, k)).reshape(3, -1).T, np.arange(k**3)
    heat = 0.08 + 1.5 * np.exp(-((sites - k / 2) ** 2).sum(axis=1) / (k / 4) ** 2)
    atoms = rng.normal(sites, heat[:, None])
    distances, near = _nearest(sites, atoms, 14)
    moves = (ids[:, None], k**3 + near, 1, 1000 * distances**2)
    home = (ids, k**3 + ids, 1, 1000 * ((atoms - sites) ** 2).sum(axis=1))
    return _min_cost(2 * k**3, [moves, home], np.repeat([-1, 1], k**3))


def telescope_fibres(m: int, rng: Generator) -> MinCost:
    """Galaxies of five priorities given to a spectrograph's fibres, over four exposures."""
    k = m // 10
    few, ids = k // 7, np.arange(k)
    galaxies = rng.normal(rng.random((k // 20, 2))[rng.integers(0, k // 20, k)], 0.03) % 1
    fibres, n, kind = rng.random((few, 2)), k + 4 * few, _popular(5, k, rng)
    groups: list[tuple[object, ...]] = []
    for visit in range(4):
        distances, near = _nearest(fibres, galaxies + rng.normal(0, 0.01, 2), 2)
        groups.append((ids[:, None], k + visit * few + near, 1, 50 * math.sqrt(few) * distances))
    wanted: Groups = [(n + kind, ids, 1, 0), (np.arange(k, n), n + 5, 1, 0)]
    missed = (n + np.arange(5), n + 5, k, 1000 * 3 ** np.arange(5))
    demands = _balanced_by_one(np.zeros(n), -np.bincount(kind, minlength=5))
    return _min_cost(n + 6, [*groups, *wanted, missed], demands)


def electoral_districts(m: int, rng: Generator) -> MinCost:
    """Census blocks' people moved across shared borders, until 18 districts are equally large."""
    n = m // 6
    towns = rng.random((30, 2))[_popular(30, n, rng)]
    u, v, lengths = _mesh(rng.normal(towns, rng.choice([0.02, 0.15], (n, 1))))
    demands = -np.rint(rng.lognormal(3.5, 1.2, n) * (rng.random(n) < 0.7)).astype(np.int64)
    total = -int(demands.sum())
    demands[:18] += _masses(np.ones(18), total)
    return _network(demands, (u, v, total, 1 + 10**5 * lengths))


def tower_drill(m: int, rng: Generator) -> MinCost:
    """An office tower emptied down two staircases, with the least total time indoors."""
    floors = round(math.sqrt(m / 170))
    ids = np.arange(10 * floors * floors * 6).reshape(10 * floors, floors, 6)
    rooms, stairs, n = ids[..., 2:], ids[..., :2], ids.size
    people = np.zeros(ids.shape, np.int64)
    people[0, :, 2:] = rng.integers(5, 30, (floors, 4))
    doors = (rooms[:-1, :, :, None], stairs[1:, :, None], rng.integers(1, 4, (floors, 4, 2)), 1)
    down = (stairs[:-2, 1:], stairs[2:, :-1], np.array([4, 6]), 2)
    ends: Groups = [(stairs[:, 0], n, 6, 0), (ids[-1], n, 200, 1000)]
    return _network(_balanced_by_one(-people), doors, down, (ids[:-1], ids[1:], 40, 1), *ends)


def hotel_bookings(m: int, rng: Generator) -> MinCost:
    """The stays of up to a fortnight that a hotel of 400 rooms accepts, at six rates."""
    nights = np.arange(m // 84)
    start, length, rate = np.indices((len(nights), 14, 6)).reshape(3, -1)
    season = 1 + 0.4 * np.sin(start * np.pi / 182) + 0.3 * (start % 7 > 4)
    asked = 1 + rng.poisson(25 * season * 0.65**length * 0.8**rate)
    price = (length + 1) * (8000 + 2500 * rate) * season * 0.98**length
    stays = (start, np.minimum(start + length + 1, len(nights)), asked, -price)
    demands = _balanced_by_one(-400 * (nights == 0))
    return _network(demands, stays, (nights, nights + 1, 400, 0))


def marking(m: int, rng: Generator) -> MinCost:
    """Essays shared among the examiners who may mark them, as evenly as can be."""
    k = m // 7
    few, ids = k // 16, np.arange(k)
    able = (_popular(few, (k, 1), rng) + np.arange(5) * rng.integers(1, few // 5, (k, 1))) % few
    piles = np.append(np.full(31, 2), k)
    loads = (k + np.arange(few)[:, None], k + few, piles, 1 + 2 * np.arange(32))
    demands = _balanced_by_one(np.full(k, -1), np.zeros(few))
    return _network(demands, (ids[:, None], k + able, 1, 0), loads)


def profile_counts(m: int, rng: Generator) -> MinCost:
    """Sampled counts of basic blocks, changed the least to be a flow in each function."""
    k = m * 2 // 7
    ids, kinds, entries = np.arange(k), rng.random(k), np.append(0, rng.integers(1, k, k // 80))
    bounds = np.unique(np.append(entries, k))
    first, end = np.repeat([bounds[:-1], bounds[1:]], np.diff(bounds), axis=1)
    counts = np.rint(np.exp(5 + 2.5 * _field((k,), 6, rng)) * rng.gamma(8, 1 / 8, k))
    counts[rng.random(k) < 0.2] = 0
    forks, loops, wide = ids[kinds < 0.45], ids[kinds > 0.9], int(counts.sum())
    ahead = (k + forks, np.minimum(forks + rng.geometric(0.2, len(forks)), end[forks] - 1), wide, 1)
    back = (k + loops, np.maximum(first[loops], loops - rng.geometric(0.1, len(loops))), wide, 1)
    changes = [(ids, k + ids, wide, np.where(counts > 0, 10, 11)), (k + ids, ids, counts, 20)]
    onward = (k + ids, np.where(ids + 1 < end, ids + 1, first), wide, 1)
    return _network(np.append(counts, -counts), onward, ahead, back, *changes)


def pecking_order(m: int, rng: Generator) -> MinCost:
    """The dual of ranking a social network's members so that few follow somebody below them."""
    n = m // 6
    u, v = _hubs(n, rng)
    follows = rng.random(len(u)) < np.where(u > v, 0.95, 0.25)
    return _network(np.zeros(n), (u[follows], v[follows], 1, -1))


def cell_fates(m: int, rng: Generator) -> MinCost:
    """Sequenced cells coupled to similar ones a day later, allowing for growth and death."""
    k = m // 32
    types = rng.normal(0, 2, (8, 8))
    early, late = (rng.normal(types[_popular(8, k, rng)] * spread, 1) for spread in (0.8, 1))
    (distances, near), ids = _nearest(late, early, 30), np.arange(k)
    sent, taken = _masses(rng.lognormal(0, 0.5, k), 10**7), _masses(np.ones(k), 10**7)
    couplings = (ids[:, None], k + near, 10**7, 1000 * distances**2)
    slack: Groups = [(ids, 2 * k, sent, 12_000), (2 * k, k + ids, taken, 12_000)]
    return _network(_balanced_by_one(-sent, taken), couplings, *slack)


def fresh_produce(m: int, rng: Generator) -> MinCost:
    """Fruit bought daily and kept for up to ten days, which sells for less as it ages."""
    days = m // 230
    stock = np.arange(days * 100).reshape(days, 10, 10)
    shops, n = stock.size + np.arange(days * 10).reshape(days, 10), stock.size + days * 10
    wanted = rng.poisson(rng.uniform(20, 200, 10) * (1 + 0.5 * (np.arange(days)[:, None] % 7 > 4)))
    price = 100 + 25 * _field((days, 1), 2, rng)
    bought = (n, stock[..., 0], rng.integers(0, 400, shops.shape), price)
    kept = (stock[:-1, :, :-1], stock[1:, :, 1:], 500, 2)
    sold = (stock, shops[..., None], wanted[..., None], np.arange(10) ** 2 - 250)
    lent = _two_way(stock[..., 1], np.roll(stock[..., 1], 1, 1), 60, 12)
    demands = _balanced_by_one(np.zeros(stock.size), wanted)
    return _network(demands, bought, kept, sold, *lent, (n, shops, wanted, 0))


def ground_holding(m: int, rng: Generator) -> MinCost:
    """Flights held back for landing slots, of which storms leave fewer, or else cancelled."""
    k = m // 25
    few, ids, waits = k // 8 + 24, np.arange(k), np.arange(24)
    due = np.repeat(np.arange(few - 24), _masses(1.3 - np.cos(np.arange(few - 24) / 15.3), k))
    seats = rng.choice([50, 150, 180, 300], (k, 1))
    delays = (ids[:, None], k + due[:, None] + waits, 1, seats * (15 * waits) ** 1.3)
    slots = (k + np.arange(few), k + few, np.where(_field((few,), 8, rng) > 0.6, 5, 12), 0)
    demands = _balanced_by_one(np.full(k, -1), np.zeros(few))
    return _network(demands, delays, slots, (ids, k + few, 1, 1500 * seats[:, 0]))


def resettlement(m: int, rng: Generator) -> MinCost:
    """Refugees placed in the 60 towns' quotas where they are likeliest to find work."""
    k = m // 43
    skills, trades = rng.normal(size=(k, 4)), rng.normal(0, 0.3, (60, 4))
    chance = 1 / (1 + np.exp(rng.normal(0.8, 1, (k, 1)) - skills @ trades.T - trades[:, 0]))
    person, town = np.nonzero(rng.random((k, 60)) < rng.choice([0.03, 1], (k, 1), p=[0.3, 0.7]))
    places = (person, k + town, 1, -(10**4) * chance[person, town])
    quotas = (k + np.arange(60), k + 60, _masses(rng.lognormal(0, 0.8, 60), k * 11 // 10), 0)
    demands = _balanced_by_one(np.full(k, -1), np.zeros(60))
    return _network(demands, places, quotas, (np.arange(k), k + 60, 1, 10**4))


def diverse_fibres(m: int, rng: Generator) -> MinCost:
    """Three routes of the least total length between two exchanges, which share no building."""
    n = m // 7
    points, ids = rng.random((n, 2)) * [3, 1], np.arange(n)
    u, v, lengths = _mesh(points)
    ducts = (n + u, v, 1, 1 + 10**5 * lengths * np.where((u + v) % 5 == 0, 4, 1))
    a, b = _nearest(points, np.array([[0.3, 0.5], [2.7, 0.5]]), 1)[1]
    demands = np.zeros(2 * n)
    demands[n + a], demands[b] = -3, 3
    return _network(demands, ducts, (ids, n + ids, 1, 200))


def microbiomes(m: int, rng: Generator) -> MinCost:
    """The weighted UniFrac distance: one sample's reads moved onto another's along a phylogeny."""
    k = m // 4
    # Each split picks a lineage that is still alive, which gives Yule's tree.
    alive, parents = [0], np.zeros(2 * k, np.int64)
    for split, chosen in enumerate(rng.integers(0, np.arange(1, k + 1)).tolist()):
        parents[2 * split : 2 * split + 2] = alive[chosen]
        alive[chosen] = 2 * split + 1
        alive.append(2 * split + 2)
    demands, common = np.zeros(2 * k + 1), rng.lognormal(0, 2, k + 1)
    a, b = (_masses(common * rng.gamma(0.3, 1, k + 1), 10**6) for _ in range(2))
    demands[alive], lengths = a - b, 1 + rng.exponential(3000, 2 * k)
    return _network(demands, *_two_way(parents, np.arange(1, 2 * k + 1), 10**6, lengths))


def parallel_texts(m: int, rng: Generator) -> MinCost:
    """A book's sentences paired with those of its translation, within a band, or left alone."""
    k = m // 22
    ids, band = np.arange(k), np.arange(-10, 10)
    drift = np.rint(3 * _field((k, 1), 40, rng))
    likeness = rng.beta(2, 6, (k, 20)) + 0.5 * (band == drift) * (rng.random((k, 1)) < 0.85)
    row, place = np.nonzero((ids[:, None] + band >= 0) & (ids[:, None] + band < k))
    pairs = (row, k + row + band[place], 1, -1000 * likeness[row, place])
    alone: Groups = [(ids, 2 * k, 1, -150), (2 * k, k + ids, 1, -150)]
    return _network(np.repeat([-1, 1, 0], [k, k, 1]), pairs, *alone)


def drone_show(m: int, rng: Generator) -> MinCost:
    """Drones flown from a launch grid to a sphere in the sky, at the squared distance."""
    k = math.isqrt(m)
    ids, side = np.arange(k), math.isqrt(k) + 1
    pads = 200 * np.column_stack([ids % side - side / 2, ids // side - side / 2, np.zeros(k)])
    rays = rng.normal(size=(k, 3))
    sky = 150 * side * rays / np.linalg.norm(rays, axis=1)[:, None] + [0, 0, 10**4]
    flights = (ids[:, None], k + ids, 1, ((pads[:, None] - sky) ** 2).sum(axis=2) / 100)
    return _network(np.repeat([-1, 1], k), flights)


def atom_tweezers(m: int, rng: Generator) -> MinCost:
    """Atoms in half-loaded optical traps, moved the fewest steps to fill a central square."""
    k = round(math.sqrt(m / 4.3))
    n, loaded, side = k * k, rng.random(k * k) < 0.55, round(0.68 * k)
    target = np.zeros((k, k), np.int64)
    target[(k - side) // 2 : (k + side) // 2, (k - side) // 2 : (k + side) // 2] = 1
    demands = target.ravel() - loaded
    spare = (np.flatnonzero(demands < 0), n, 1, 0)
    return _network(_balanced_by_one(demands), (*_grid(k), n, 1), spare)


def climate_corridors(m: int, rng: Generator) -> MinCost:
    """The cheapest chains of land by which a plant can follow its climate through eight decades."""
    k = math.isqrt(m // 42)
    ids, n = np.arange(8 * k * k).reshape(8, k, k), 16 * k * k
    warmth = np.arange(k)[:, None] + 2 * _field((k, k), 2, rng) + np.arange(8)[:, None, None]
    misfit = (6 * (warmth - 0.6 * k) / k) ** 2
    land = np.exp(5 + _field((k, k), 3, rng)) * (rng.random((k, k)) > 0.15)
    (u, v), chains, flat = _grid(k), k * k // 8, ids.reshape(8, -1)
    stay = [(ids, ids.size + ids, 1, land + 100 * misfit), (ids.size + ids[:-1], ids[1:], 1, 0)]
    spread = (ids.size + flat[:-1, u], flat[1:, v], 1, 20)
    ends = [(n, ids[0], 1, 0), (ids.size + ids[-1], n + 1, 1, 0)]
    return _min_cost(n + 2, [*stay, spread, *ends], np.repeat([0, -chains, chains], [n, 1, 1]))


def pick_faces(m: int, rng: Generator) -> MinCost:
    """A warehouse's pallets put in 30 zones, the most often picked nearest to the packers."""
    k = m // 30
    picks, weight = rng.pareto(1.3, (k, 1)).clip(0, 2000) + 0.1, rng.lognormal(2, 0.8, (k, 1))
    pallets, zones = rng.geometric(0.25, k), np.arange(30)
    effort = 10 * picks * (20 + 12 * (zones // 3) + weight * np.array([0.4, 0, 1.5])[zones % 3])
    room = _masses(rng.uniform(1, 2, 30), int(pallets.sum()) * 11 // 10)
    slots = (np.arange(k)[:, None], k + zones, pallets[:, None], effort)
    return _network(_balanced_by_one(-pallets, np.zeros(30)), slots, (k + zones, k + 30, room, 0))


def storm_sewers(m: int, rng: Generator) -> MinCost:
    """A storm's runoff held in tanks on its way to the treatment works, so that little spills."""
    k = m // 135
    ids, n, pipes = np.arange(60 * k).reshape(60, k), 60 * k, np.arange(1, k)
    below, area = (pipes * rng.uniform(0.5, 1, k - 1)).astype(int), rng.lognormal(3, 0.7, k)
    drained = area.copy()
    for pipe in pipes[::-1]:
        drained[below[pipe - 1]] += drained[pipe]
    rain = np.rint(area * np.exp(-(((np.arange(60)[:, None] - rng.normal(15, 3, k)) / 7) ** 2)))
    flows = (ids[:-1, 1:], ids[1:, below], 1 + drained[1:] * rng.uniform(0.3, 0.9, k - 1), 0)
    tanks = (ids[:-1, ::4], ids[1:, ::4], 2 * drained[::4], 1)
    spills, works = (ids, n, 10**7, rng.choice([100, 300, 2000], k)), int(drained[0]) // 4
    return _network(_balanced_by_one(-rain), flows, tanks, spills, (ids[:, 0], n, works, 0))


def boundary_score(m: int, rng: Generator) -> MinCost:
    """A detector's edge pixels matched to nearby true ones, to score it on a photograph."""
    k = m // 12
    side, ids = math.isqrt(10 * k), np.arange(k)
    clean = _photo("astronaut", side)
    views = (clean, 1), (clean + rng.normal(0, 25, clean.shape), 1.5)
    slopes = (ndimage.gaussian_gradient_magnitude(*view).ravel() for view in views)
    true, found = (np.column_stack(np.divmod(np.sort(s.argsort()[-k:]), side)) for s in slopes)
    distances, near = _nearest(true, found, 10)
    pairs = (ids[:, None], k + near, 1, 100 * distances)
    outliers: Groups = [(ids, 2 * k, 1, 600), (2 * k, k + ids, 1, 600)]
    return _network(np.repeat([-1, 1, 0], [k, k, 1]), pairs, *outliers)


def world_trade(m: int, rng: Generator) -> MinCost:
    """A commodity's price equilibrium between regions, with freight, tariffs and stepped curves."""
    k = math.isqrt(m + 100) - 10
    places, blocs, steps = rng.normal(size=(k, 3)), _popular(12, k, rng), np.arange(10)
    places /= np.linalg.norm(places, axis=1)[:, None]
    u, v = np.nonzero(~np.eye(k, dtype=bool))
    freight = 200 + 1500 * np.linalg.norm(places[u] - places[v], axis=1)
    tariffs = rng.integers(0, 3000, (12, 12))[blocs[u], blocs[v]] * (blocs[u] != blocs[v])
    ids, (output, appetite) = np.arange(k)[:, None], np.ceil(rng.lognormal(6, 1.6, (2, k, 1)))
    supply = (k, ids, output, rng.uniform(8000, 20_000, (k, 1)) * 1.1**steps)
    demand = (ids, k, appetite, -rng.uniform(30_000, 60_000, (k, 1)) * 0.87**steps)
    return _network(np.zeros(k + 1), (u, v, 10**7, freight + tariffs), supply, demand)


_SHAPES = (
    *(bike_sharing, collateral, treasury, gas_seasons, refuse, lecture_rooms, impulse_noise),
    *(seismic_horizons, radiation_damage, telescope_fibres, electoral_districts, tower_drill),
    *(hotel_bookings, marking, profile_counts, pecking_order, cell_fates, fresh_produce),
    *(ground_holding, resettlement, diverse_fibres, microbiomes, parallel_texts, drone_show),
    *(atom_tweezers, climate_corridors, pick_faces, storm_sewers, boundary_score, world_trade),
)
ASIDE_MIN_COST: dict[str, Callable[[int, Generator], MinCost]] = {f.__name__: f for f in _SHAPES}
