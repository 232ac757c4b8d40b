"""On a grid's own arcs, best subsets are those of its listed edges, cold and warm."""

import math
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from interrupts import assert_interrupted, needs_a_timer

import verify
from nx_maxflow_extra import COMPILED, FlowNetwork
from nx_maxflow_extra.solvers.max_flow import tuning

SIZES = {
    "int": lambda rng, shape: rng.integers(0, 4, shape),
    "quarters": lambda rng, shape: rng.integers(0, 9, shape) / 4,
    "tenths": lambda rng, shape: rng.integers(0, 4, shape) / 10,
    "single": lambda rng, shape: rng.random(shape, np.float32),
    "far apart": lambda rng, shape: np.exp(-700 * rng.random(shape) ** 5),
    "extreme": lambda rng, shape: rng.choice([0, 5e-324, 1e-310, 1, 1e300, 1.7e308], shape),
    "some infinite": lambda rng, shape: rng.choice([0, 0.3, 1, math.inf], shape),
}


def drawn(rng, kind, most=9):
    shape = tuple(rng.integers(1, most, rng.integers(1, 4)).tolist())
    offsets = [x for x in rng.integers(-2, 3, (3, len(shape))).tolist() if any(x)]
    along, back = ([SIZES[kind](rng, shape) for _ in offsets] for _ in range(2))
    mask = rng.random(shape) < 0.8 if rng.random() < 0.4 else None
    reverse = back if rng.random() < 0.5 else None
    return FlowNetwork.from_grid(shape, along, offsets=offsets, reverse=reverse, mask=mask)


def changing_gains(rng, kind, count):
    """Yield gains, and then others with a few changes, with seeds, and with all changed."""

    def some(size):
        sizes = SIZES["far apart" if kind == "some infinite" else kind](rng, size)
        return sizes * rng.choice(np.array([-1, 0, 1], sizes.dtype), size)

    gains = some(count)
    for share, seeds in (0, False), (0.1, False), (0.05, True), (0.02, False), (1, False):
        chosen = rng.random(count) < share
        new = some(count)
        if seeds and kind != "some infinite":
            new = rng.choice([-math.inf, math.inf, 1e9], count)
        yield (gains := np.where(chosen, new, gains))


def assert_as_listed(grid, gains, found):
    columns = grid.tails, grid.heads, grid.capacities
    listed = FlowNetwork.from_arrays(*columns, nodes=len(gains), directed=grid.directed)
    right = listed.best_subset(gains)
    for name in "mask", "largest_mask":
        assert grid.nodes.flattened(getattr(found, name)).tolist() == getattr(right, name).tolist()
    assert found.value == right.value


@pytest.mark.parametrize("impatient", [False, True])
@pytest.mark.parametrize("kind", SIZES)
def test_a_chain_of_gains_gives_the_subsets_of_the_listed_edges(kind, impatient, monkeypatch):
    if impatient:
        monkeypatch.setattr(tuning, "FEW_ARCS", 0)
        monkeypatch.setattr(tuning, "LEAST_TURN", 10)
        monkeypatch.setattr(tuning, "FIRST_PASSES", 0)
        monkeypatch.setattr(tuning, "GRID_MEND_PASSES", 0)
    mended = 0
    for seed in range(12):
        rng, found = np.random.default_rng(seed), None
        grid = drawn(rng, kind)
        for gains in changing_gains(rng, kind, len(grid.nodes)):
            assert_as_listed(grid, gains, found := grid.best_subset(gains, start=found))
            mended += found.stats.get("mend", 0)
    assert mended > 12


def test_every_step_on_a_grid_is_verified(monkeypatch):
    monkeypatch.setattr(tuning, "FEW_ARCS", 0)
    with verify.checking() as report:
        for seed in range(10):
            rng, found = np.random.default_rng(seed), None
            grid = drawn(rng, "tenths", most=6)
            for gains in changing_gains(rng, "tenths", len(grid.nodes)):
                found = grid.best_subset(gains, start=found)
        grid = FlowNetwork.from_grid((6, 6), picture((6, 6))[0])
        for seeds in {(0, 0): 9, (5, 5): -math.inf}, {(0, 0): math.inf, (5, 5): -0.5}:
            grid.best_subset(seeds)
    assert report.solves.keys() >= {"ibfs", "pseudoflow", "push_relabel", "mend"}
    assert report.counts["paired_lists"] > 0


def picture(shape, strength=2, seed=0):
    grey = np.random.default_rng(seed).normal(np.sin(np.indices(shape).sum(axis=0) / 9), 0.7)
    steps = (np.diff(grey, axis=axis) for axis in range(len(shape)))
    return [strength * np.exp(-(step**2)) for step in steps], grey


def test_a_scribble_is_mended_nearby_and_no_edge_is_listed():
    weights, gains = picture((60, 60))
    network = FlowNetwork.from_grid(gains.shape, weights)
    first = network.best_subset(gains)
    before = first.mask.copy(), first.value
    gains[20, 20:24] = np.where(first.mask[20, 20:24], -math.inf, math.inf)
    second = FlowNetwork.from_grid(gains.shape, weights).best_subset(gains, start=first)
    assert second.stats["mend"] == 1
    assert 0 < second.stats["arc_scans"] < first.stats["arc_scans"] / 10
    assert np.array_equal(second.mask, network.best_subset(gains).mask)
    assert (first.mask.tolist(), first.value) == (before[0].tolist(), before[1])
    assert "tails" not in vars(network._arcs)


def test_a_start_with_other_capacities_is_not_built_on():
    weights, gains = picture((12, 12))
    first = FlowNetwork.from_grid(gains.shape, weights).best_subset(gains)
    other = FlowNetwork.from_grid(gains.shape, picture((12, 12), 0.2)[0])
    assert_as_listed(other, gains.ravel(), other.best_subset(gains, start=first))


def test_threads_may_share_a_start():
    weights, gains = picture((20, 20))
    network = FlowNetwork.from_grid(gains.shape, weights)
    start, shifts = network.best_subset(gains), np.linspace(-0.3, 0.3, 12)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda x: network.best_subset(gains + x, start=start), shifts))
    for shift, subset in zip(shifts, found, strict=True):
        assert np.array_equal(subset.mask, network.best_subset(gains + shift).mask)


@pytest.mark.skipif(not COMPILED, reason="uncompiled kernels keep lists")
@pytest.mark.parametrize("strength", [0.3, 20])
def test_a_volume_takes_under_200_bytes_a_cell(strength):
    weights, gains = picture((30, 30, 30), strength)
    FlowNetwork.from_grid((9, 9), 1).best_subset(gains[0, :9, :9])  # Imports are not counted.
    tracemalloc.start()
    try:
        FlowNetwork.from_grid(gains.shape, weights).best_subset(gains)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 200 * gains.size


@needs_a_timer
def test_ctrl_c_stops_a_warm_solve_and_leaves_its_start_fit_for_use():
    weights, gains = picture((400, 400), 30)
    network = FlowNetwork.from_grid(gains.shape, weights)
    start = network.best_subset(leaning := np.abs(gains))
    assert_interrupted(lambda: network.best_subset(gains, start=start), after=0.01)
    assert network.best_subset(leaning, start=start).mask.all()
