"""Maximum flows that `auto` is not tuned on.

Each function takes about `m` arcs and a random generator.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy.spatial import Delaunay

from ..applications import (
    _faces,
    _field,
    _grid,
    _hubs,
    _mesh,
    _nearest,
    _photo,
    _popular,
    _selection,
    _two_way,
)
from ..workloads import MaxFlow, _between_terminals, _lattice, _max_flow


def elimination(m: int, rng: Generator) -> MaxFlow:
    """Can the games left in a league end so that nobody passes a given score?"""
    k = math.isqrt(2 * m // 3)
    home, away = np.triu_indices(k, 1)
    games, left = k + np.arange(len(home)), rng.integers(1, 4, len(home))
    room = np.maximum(1, rng.normal(k, k / 4, k))
    groups = [(games, home, left), (games, away, left)]
    return _selection(groups, np.append(-room, left))


def taxi_fleet(m: int, rng: Generator) -> MaxFlow:
    """The fewest taxis for a day's trips: match each with one that can be reached in time."""
    k = m // 14
    starts = np.sort(rng.normal(rng.choice([500, 1050], k), 150))
    pickups, drops = rng.normal(0, 10, (2, k, 2))
    free = starts + 3 + np.linalg.norm(pickups - drops, axis=1)
    near = _nearest(np.c_[pickups, starts], np.c_[drops, free + 10], 30)[1]
    in_time = free[:, None] + np.linalg.norm(pickups[near] - drops[:, None], axis=2) < starts[near]
    trips, places = np.nonzero(in_time & (np.cumsum(in_time, axis=1) <= 15))
    return _selection([(trips, k + near[trips, places], 1)], np.repeat([1, -1], k))


def structural_rank(m: int, rng: Generator) -> MaxFlow:
    """A process plant's equations matched to their unknowns: local blocks and a few recycles."""
    k = m // 6
    rows = np.repeat(np.arange(k), rng.integers(2, 8, k))
    local = rows // 40 * 40 + rng.integers(-8, 48, len(rows))
    columns = np.where(rng.random(len(rows)) < 0.03, _popular(k, len(rows), rng), local % k)
    return _selection([(rows, k + columns, 1)], np.repeat([1, -1], k))


def porous_rock(m: int, rng: Generator) -> MaxFlow:
    """A cube of pores crossed from face to face, through throats of log-normal width."""
    k = round((m / 4) ** (1 / 3))
    ids = np.arange(k**3).reshape(k, k, k)
    u, v = _faces(ids)
    sizes, kept = _field(ids.shape, 1.5, rng).ravel(), rng.random(len(u)) < 0.65
    widths = 1 + 1000 * rng.lognormal(np.minimum(sizes[u], sizes[v]), 1.5)
    ends = [(k**3, ids[0], 10**8), (ids[-1], k**3 + 1, 10**8)]
    return _between_terminals(k**3, [*_two_way(u[kept], v[kept], widths[kept]), *ends])


def escape_routing(m: int, rng: Generator) -> MaxFlow:
    """Tracks from a chip's pins to the edge of the board, no two through the same cell."""
    k = math.isqrt(m // 5)
    ids, n, (u, v) = np.arange(k * k).reshape(k, k), k * k, _grid(k)
    pins = rng.choice(ids[k // 6 : -k // 6 : 3, k // 6 : -k // 6 : 3].ravel(), 2 * k, replace=False)
    clear = np.setdiff1d(np.flatnonzero(rng.random(n) > 0.05), pins)
    rim = np.setdiff1d(ids, ids[1:-1, 1:-1])
    ends = [(2 * n, n + pins, 1), (n + rim, 2 * n + 1, 1)]
    return _between_terminals(2 * n, [(clear, n + clear, 1), (n + u, v, 1), *ends])


def data_centre(m: int, rng: Generator) -> MaxFlow:
    """A fat tree with failed links, in which half of the pods copy their data to the others."""
    h = round((m / 8) ** (1 / 3))
    racks, spines = np.arange(4 * h * h).reshape(2, 2 * h, h)
    cores = 4 * h * h + np.arange(h * h).reshape(h, h)
    speeds = rng.choice([0, 40, 100], (2, 2 * h, h, h), p=[0.03, 0.17, 0.8])
    links = _two_way(racks[:, :, None], spines[:, None], speeds[0])
    links += _two_way(spines[:, :, None], cores, speeds[1])
    n, loads = 5 * h * h, rng.integers(40 * h, 140 * h, racks.shape)
    return _between_terminals(n, [*links, (n, racks[:h], loads[:h]), (racks[h:], n + 1, loads[h:])])


def backbone(m: int, rng: Generator) -> MaxFlow:
    """The bandwidth between two cities, over metropolitan links and a mesh of long fibres."""
    n = m // 8
    cities = rng.random((n // 60, 2)) * [3, 1]
    home = np.append(np.arange(len(cities)), _popular(len(cities), n - len(cities), rng))
    routers = cities[home] + rng.normal(0, 0.002, (n, 2))
    near, (u, v, _) = _nearest(routers, routers, 6)[1], _mesh(cities)
    fibres = _two_way(u[u < v], v[u < v], 400 * rng.integers(1, 17, len(u) // 2))
    metro = _two_way(near[:, :1], near[:, 1:], rng.choice([10, 40, 100], (n, 5)))
    ends = [(n, np.flatnonzero(home == 0), 10**5), (np.flatnonzero(home == 1), n + 1, 10**5)]
    return _between_terminals(n, [*fibres, *_two_way(np.arange(n), home, 100), *metro, *ends])


def panorama(m: int, rng: Generator) -> MaxFlow:
    """The least visible seam down the strip where two photographs overlap."""
    w = math.isqrt(m // 16)
    photo, ids = _photo("astronaut", 4 * w), np.arange(4 * w * w).reshape(4 * w, w)
    left, right = photo[:, w : 2 * w], 1.05 * photo[:, w + 2 : 2 * w + 2]
    gap, (u, v) = abs(left - right + rng.normal(0, 2, ids.shape)).ravel(), _lattice(ids)
    ends = [(ids.size, ids[:, 0], 10**6), (ids[:, -1], ids.size + 1, 10**6)]
    return _between_terminals(ids.size, [(u, v, 1 + 10 * (gap[u] + gap[v])), *ends])


def retina(m: int, rng: Generator) -> MaxFlow:
    """A layer of bounded slope in a speckled scan, as the closed set of voxels below it."""
    k = math.isqrt(m // 180)
    ids = np.arange(32 * k * k).reshape(32, k, k)
    offsets = np.arange(32)[:, None, None] - (16 + 4 * _field((k, k), k / 5, rng))
    echo = np.rint((40 + 100 * np.exp(-(offsets**2) / 4)) * rng.gamma(4, 0.25, ids.shape))
    gains, (u, v) = np.diff(echo, axis=0, prepend=echo[:1] - 10**4), _grid(k)
    layers = ids.reshape(32, -1)
    groups = [(ids[1:], ids[:-1], 10**8), (layers[2:, u], layers[:-2, v], 10**8)]
    return _selection(groups, gains)


def reconstruction(m: int, rng: Generator) -> MaxFlow:
    """The tetrahedra among a laser scan's points, labelled as inside or outside the object."""
    points = rng.normal(size=(m // 28, 3))
    radii = np.where(rng.random(len(points)) < 0.1, rng.uniform(0, 2, len(points)), 1)
    points *= (rng.normal(radii, 0.02) / np.linalg.norm(points, axis=1))[:, None]
    cells = Delaunay(points)
    centres = points[cells.simplices].mean(axis=1)
    u, side = np.nonzero(cells.neighbors >= 0)
    v, depth = cells.neighbors[u, side], 1 - np.linalg.norm(centres, axis=1)
    weights = 1 + 2000 * np.linalg.norm(centres[u] - centres[v], axis=1)
    votes = rng.poisson(0.5, len(depth)) * np.sign(rng.normal(depth, 0.02))
    return _selection([(u, v, weights)], 500 * votes)


def netlist(m: int, rng: Generator) -> MaxFlow:
    """The fewest nets to cut between two fixed parts of a circuit, in Lawler's network."""
    k = m // 8
    nets = np.repeat(np.arange(k), 1 + np.minimum(rng.geometric(0.4, k), 30))
    reach = np.minimum(4 * (1 + rng.pareto(0.7, len(nets))), k)
    cells = np.rint(rng.normal(nets, reach)).astype(int) % k
    ids = np.arange(k)
    groups = [(cells, k + nets, k), (k + ids, 2 * k + ids, 1), (2 * k + nets, cells, k)]
    ends = [(3 * k, ids[: k // 5], k), (ids[k // 2 : 7 * k // 10], 3 * k + 1, k)]
    return _between_terminals(3 * k, [*groups, *ends])


def payment_channels(m: int, rng: Generator) -> MaxFlow:
    """The largest payment between two busy members, over channels with lopsided balances."""
    n = m // 10
    u, v = _hubs(n, rng)
    u, v = u[u < v], v[u < v]
    funds, share = rng.lognormal(13, 2, len(u)), rng.beta(0.4, 0.4, len(u))
    return _max_flow(n, [(u, v, 1 + funds * share), (v, u, 1 + funds * (1 - share))], 3, 7)


def web_of_trust(m: int, rng: Generator) -> MaxFlow:
    """Each account keeps one unit of a founder's trust and passes on a limited amount."""
    n = m // 9
    ids, vouchers = np.arange(n), np.repeat(np.arange(n), 7)
    friends = ((vouchers + 8) * rng.lognormal(0, 1.2, len(vouchers))).astype(int) % n
    allowance = 1 + n // (2 + ids)
    groups = [(ids, n + ids, allowance), (n + vouchers, friends, n), (ids, 2 * n + 1, 1)]
    return _between_terminals(2 * n, [*groups, (2 * n, ids[:4], n)])


def community_repair(m: int, rng: Generator) -> MaxFlow:
    """One step of FlowImprove on a rough guess at a community of a social network."""
    n = m // 13 // 10 * 10
    u, v = _popular(n, 6 * n, rng), rng.integers(0, n, 6 * n)
    v = np.where(rng.random(6 * n) < 0.85, v // 10 * 10 + u % 10, v)
    guess = rng.random(n) < np.where(np.arange(n) % 10 == 0, 0.8, 0.03)
    degrees = np.bincount(np.append(u, v), minlength=n)
    inside, cut = degrees[guess].sum(), np.count_nonzero(guess[u] != guess[v])
    gains = degrees * np.where(guess, 1 / inside, -1 / (degrees.sum() - inside))
    return _selection(_two_way(u, v, 1000), 1000 * cut * gains)


def blood_banks(m: int, rng: Generator) -> MaxFlow:
    """Blood of eight groups sent from nearby banks to the patients who can take it."""
    k = m // 120
    banks, hospitals = rng.random((k // 8, 2)), rng.random((k, 2))
    near = _nearest(banks, hospitals, 4)[1]
    donor, patient = np.nonzero(np.arange(8)[:, None] & ~np.arange(8) == 0)
    shares = np.array([7, 6, 2, 1, 37, 35, 9, 3])
    stocks = rng.poisson(8 * rng.gamma(6, 1 / 6, (len(banks), 1)) * shares)
    needs = rng.poisson(rng.gamma(2, 0.5, (k, 1)) * shares)
    wards = stocks.size + 8 * np.arange(k)[:, None, None] + patient
    return _selection([(8 * near[..., None] + donor, wards, 10**4)], np.append(stocks, -needs))


def firebreak(m: int, rng: Generator) -> MaxFlow:
    """The cheapest land to clear so that no fire from a few campsites reaches a town."""
    k = math.isqrt(m // 5)
    n, (u, v), (y, x) = k * k, _grid(k), np.indices((k, k)) / k
    price = 1 + 100 * np.exp(_field((k, k), 4, rng)).ravel()
    town = np.flatnonzero(np.hypot(x - 0.7, y - 0.6) < 0.15)
    camps = np.flatnonzero((x < 0.4) & (_field((k, k), k / 25, rng) > 0.5) | (x == 0))
    ends = [(2 * n, n + camps, 10**8), (town, 2 * n + 1, 10**8)]
    return _between_terminals(
        2 * n, [(np.arange(n), n + np.arange(n), price), (n + u, v, 10**8), *ends]
    )


def downlink(m: int, rng: Generator) -> MaxFlow:
    """Pictures that 48 satellites store, relay round their orbits and send to the ground."""
    ids = np.arange(m // 170 * 48).reshape(-1, 6, 8)
    minutes, n = np.arange(len(ids))[:, None, None], ids.size
    phase = 2 * np.pi * (minutes / 95 + np.arange(8) / 8 + rng.random((6, 1)))
    contact = (np.cos(phase) > 0.9) & (np.sin(minutes / 229 + np.arange(6)[:, None]) > -0.3)
    imaging = (np.sin(phase) > 0) & (rng.random(ids.shape) < 0.7)
    relays = [(ids[:-1], np.roll(ids[1:], step, axis=2), 15) for step in (1, -1)]
    ends = [(n, ids[imaging], rng.integers(10, 60, imaging.sum())), (ids[contact], n + 1, 150)]
    return _between_terminals(n, [(ids[:-1], ids[1:], 800), *relays, *ends])


def roster(m: int, rng: Generator) -> MaxFlow:
    """Nurses who work at most one shift a day and five a week, on the wards that they know."""
    k = m // 130
    wards, nurses = max(4, k // 20), np.arange(k)
    weeks, days = k + np.arange(4 * k).reshape(k, 4), 5 * k + np.arange(28 * k).reshape(k, 28)
    known = (nurses[:, None] * wards // k + rng.integers(0, 3, (k, 2))) % wards
    slots = 33 * k + np.arange(wards * 84).reshape(wards, 28, 3)
    offered, n = slots[known].transpose(0, 2, 1, 3), 33 * k + slots.size
    nurse, day, *_ = willing = np.nonzero(rng.random(offered.shape) < 0.6)
    groups = [(nurses[:, None], weeks, 5), (np.repeat(weeks, 7, axis=1), days, 1)]
    ends = [(n, nurses, rng.choice([12, 16, 20], k)), (slots, n + 1, np.array([6, 4, 2]))]
    return _between_terminals(n, [*groups, (days[nurse, day], offered[willing], 1), *ends])


def tomography(m: int, rng: Generator) -> MaxFlow:
    """A binary picture rebuilt from the sums of its rows and columns."""
    k = math.isqrt(m)
    solid, lines = _field((k, k), k / 15, rng) > 0.2, np.arange(k)
    return _selection([(lines[:, None], k + lines, 1)], np.append(solid.sum(1), -solid.sum(0)))


def roof_dual(m: int, rng: Generator) -> MaxFlow:
    """QPBO's doubled network for a picture's energy, a fifth of whose pairs repel."""
    k = math.isqrt(m // 10)
    n, (u, v) = k * k, _faces(np.arange(k * k).reshape(k, k))
    flip, weights = n * (rng.random(len(u)) < 0.2), rng.integers(1, 60, len(u))
    gains = (_photo("coins", k) - 100 + rng.normal(0, 30, (k, k))).ravel() / 2
    groups = [*_two_way(u, v + flip, weights), *_two_way(u + n, v + n - flip, weights)]
    return _selection(groups, np.append(gains, -gains))


def dimers(m: int, rng: Generator) -> MaxFlow:
    """The most dominoes that fit on a square lattice with vacancies."""
    k = round(math.sqrt(m / 2.7))
    (u, v), present = _grid(k), rng.random(k * k) > 0.06
    black = np.indices((k, k)).sum(axis=0).ravel() % 2 == 0
    kept = black[u] & present[u] & present[v]
    return _selection([(u[kept], v[kept], 1)], np.where(black, 1, -1) * present)


def video_cutout(m: int, rng: Generator) -> MaxFlow:
    """A mask drawn on every eighth frame, carried through a panning shot."""
    k = math.isqrt(m // 145)
    scene = _photo("camera", k + 12)
    clip = np.stack([scene[6 : 6 + k, t // 2 : t // 2 + k] for t in range(25)])
    grey, (u, v) = rng.normal(clip, 4).ravel(), _faces(np.arange(clip.size).reshape(clip.shape))
    gains = np.zeros(clip.shape)
    gains[::8] = np.where(clip[::8] < 90, 5000, -5000)
    return _selection(_two_way(u, v, 1 + 500 * np.exp(-((grey[u] - grey[v]) ** 2) / 450)), gains)


def advertising(m: int, rng: Generator) -> MaxFlow:
    """Can audiences of very unequal size deliver the views that campaigns have booked?"""
    k, campaigns = m // 16, m // 400
    views = 1 + np.rint(rng.lognormal(6, 2, k))
    audience = np.repeat(np.arange(k), 1 + rng.poisson(16, k))
    buyer = _popular(campaigns, len(audience), rng)
    booked = np.bincount(buyer, views[audience], campaigns) * rng.lognormal(0, 0.8, campaigns)
    booked *= 0.95 * views.sum() / booked.sum()
    return _selection([(audience, k + buyer, views[audience])], np.append(views, -booked))


def monotone_labels(m: int, rng: Generator) -> MaxFlow:
    """The fewest credit ratings to change so that a better applicant never fares worse."""
    scores = rng.normal(size=(math.isqrt(160 * m), 4))
    good = rng.normal(scores.sum(axis=1), 8) > 0
    worse, better = np.nonzero((scores[good, None] <= scores[~good]).all(axis=2))
    u, v = np.flatnonzero(good)[worse], np.flatnonzero(~good)[better]
    # The number of clashes varies widely, so take applicants until there are enough.
    last = np.maximum(u, v)
    k = np.sort(last)[:m][-1]
    return _selection([(u[last < k], v[last < k], k)], np.where(good[:k], 1, -1))


def rebooking(m: int, rng: Generator) -> MaxFlow:
    """Stranded passengers flown home from a hub, on the spare seats of a week's flights."""
    airports, flights = m // 600, 3 * m // 4
    ids = np.arange(168 * airports).reshape(168, airports)
    start, end = _popular(airports, (2, flights), rng)
    places = rng.random((airports, 2))
    hours = 2 + (8 * np.linalg.norm(places[start] - places[end], axis=1)).astype(int)
    leaves = rng.integers(0, 168 - hours)
    seats = (ids[leaves, start], ids[leaves + hours, end], rng.geometric(0.08, flights))
    homes = (
        ids[-1, 1:],
        ids.size + 1,
        rng.poisson(100 * m / airports / np.arange(6, airports + 5)),
    )
    waits = (ids[:-1], ids[1:], 10**7)
    return _between_terminals(ids.size, [seats, waits, (ids.size, ids[:1, 0], 10**7), homes])


def checkpointing(m: int, rng: Generator) -> MaxFlow:
    """The fewest bytes to keep from a neural network's forward pass, recomputing the rest."""
    n = m // 3
    ids, sizes = np.arange(n), 2 ** rng.choice([12, 20, 22, 24], n, p=[0.15, 0.25, 0.45, 0.15])
    users = np.concatenate([ids[1:], ids[rng.random(n) < 0.5]])
    inputs = np.maximum(0, users - rng.geometric(0.3, len(users)))
    costly, needed = ids[rng.random(n) < 0.12], ids[rng.random(n) < 0.3]
    ends = [(2 * n, costly, 2**40), (n + needed, 2 * n + 1, 2**40)]
    return _between_terminals(2 * n, [(ids, n + ids, sizes), (n + inputs, users, 2**40), *ends])


def waterworks(m: int, rng: Generator) -> MaxFlow:
    """A few reservoirs feed a town through looped mains, and branches that narrow to the taps."""
    n, mains = m // 3, m // 60
    u, v, _ = _mesh(rng.random((mains, 2)))
    u, v = u[u < v], v[u < v]
    place, branches = np.arange(n - mains) % 19, np.arange(mains, n)
    feeds = np.where(place == 0, (branches - mains) // 19 % mains, branches - 1)
    feeds = np.where((place > 3) & (rng.random(len(place)) < 0.4), branches - 3, feeds)
    pipes = _two_way(u, v, rng.choice([1000, 4000, 20_000], len(u), p=[0.6, 0.3, 0.1]))
    gains = np.append(np.zeros(mains), -rng.integers(1, 20, n - mains))
    gains[: max(2, mains // 150)] = 30_000
    return _selection([*pipes, *_two_way(feeds, branches, 12 * (20 - place))], gains)


_SHAPES = (
    *(elimination, taxi_fleet, structural_rank, porous_rock, escape_routing, data_centre),
    *(backbone, panorama, retina, reconstruction, netlist, payment_channels, web_of_trust),
    *(community_repair, blood_banks, firebreak, downlink, roster, tomography, roof_dual, dimers),
    *(video_cutout, advertising, monotone_labels, rebooking, checkpointing, waterworks),
)
ASIDE_MAX_FLOW: dict[str, Callable[[int, Generator], MaxFlow]] = {f.__name__: f for f in _SHAPES}
