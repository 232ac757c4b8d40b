"""What follows from an optimum, against solving again.

    python -m benchmarks.planning [outages] [nested] [--arcs N]

The loop of warm starts is timed on a sample of the edges, and scaled to all of them.
"""

import argparse
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import ndimage

from nx_maxflow_extra import FlowNetwork, MaxFlow

from . import workloads
from .harness import (
    best_time,
    in_turns,
    milliseconds,
    print_header,
    print_row,
    print_versions,
    require_equal,
    summarize,
)
from .workloads import Array, _lattice, _simple

SAMPLE = 300


class Selection(NamedTuple):
    tails: Array
    heads: Array
    capacities: Array
    gains: Array
    slopes: Array


def pit(m: int, rng: Generator) -> Selection:
    """A block can be dug only with the five above it. The parameter is the price of the ore."""
    k = max(3, round((m * 0.6) ** (1 / 3)))
    ids = np.arange(max(2, k // 3) * k * k).reshape(-1, k, k)
    low, high = ids[1:], ids[:-1]
    pairs = [(low, high), (low[:, 1:], high[:, :-1]), (low[:, :-1], high[:, 1:])]
    pairs += [(low[..., 1:], high[..., :-1]), (low[..., :-1], high[..., 1:])]
    grade = ndimage.gaussian_filter(rng.normal(size=ids.shape), 3)
    ore = 1 + (10 * np.exp(25 * grade)).astype(np.int64).ravel()
    tails, heads, capacities = _simple(ids.size, [(*pair, 10**9) for pair in pairs])
    return Selection(tails, heads, capacities, 8 * ore - 100, ore)


def denoising(m: int, rng: Generator) -> Selection:
    """The subsets are the level sets of a picture's total-variation denoising."""
    k = max(3, round((m / 4) ** 0.5))
    y, x = np.mgrid[:k, :k]
    image = 60 * np.sin(x / 23) * np.cos(y / 31) + 50 * np.sign(np.sin((x + y) / 40))
    gains = (image + rng.normal(0, 20, (k, k))).astype(np.int64).ravel()
    tails, heads, capacities = _simple(k * k, [(*_lattice(np.arange(k * k).reshape(k, k)), 15)])
    return Selection(tails, heads, capacities, gains, np.ones_like(gains))


def dense_core(m: int, rng: Generator) -> Selection:
    """The subsets rank the nodes of a social graph by density."""
    u, v = np.array(workloads.social(m // 2, rng).edges).T
    degrees = np.bincount(np.concatenate([u, v]))
    tails, heads, capacities = _simple(len(degrees), [(u, v, 1000), (v, u, 1000)])
    return Selection(tails, heads, capacities, 1000 * degrees - 9990, np.ones_like(degrees))


def communities(m: int, rng: Generator) -> Selection:
    """Likewise, in a graph of many groups."""
    u, v = np.array(workloads.communities(m // 2, rng).edges).T
    weights = rng.integers(1, 100, len(u))
    degrees = np.bincount(np.concatenate([u, v]), np.tile(weights, 2)).astype(np.int64)
    tails, heads, capacities = _simple(len(degrees), [(u, v, weights), (v, u, weights)])
    return Selection(tails, heads, capacities, degrees - int(degrees.mean()), np.ones_like(degrees))


def projects(m: int, rng: Generator) -> Selection:
    """Each project needs four tools, which have no slope. The parameter is what projects pay."""
    k = m // 4
    needs = k + (k * rng.random((k, 4)) ** 2).astype(int)
    tails, heads, capacities = _simple(2 * k, [(np.arange(k)[:, None], needs, 10**9)])
    slopes = np.concatenate([rng.integers(1, 100, k), np.zeros(k, np.int64)])
    return Selection(
        tails, heads, capacities, slopes - (slopes == 0) * rng.integers(1, 120, 2 * k), slopes
    )


def float_denoising(m: int, rng: Generator) -> Selection:
    whole = denoising(m, rng)
    return whole._replace(gains=whole.gains + rng.random(len(whole.gains)))


SELECTIONS: tuple[Callable[[int, Generator], Selection], ...] = (
    *(pit, denoising, dense_core),
    *(communities, projects, float_denoising),
)


def nested(arcs: int | None, only: list[str] | None) -> None:
    columns = ["family", "breakpoints", "`best_subset`", "`nested_subsets`", "in solves"]
    print_header(f"Nested subsets at {(arcs := arcs or 500_000):,} arcs", columns)
    ratios = []
    for family in (each for each in SELECTIONS if not only or each.__name__ in only):
        *edges, gains, slopes = family(arcs, np.random.default_rng(0))
        network = FlowNetwork.from_arrays(*edges, nodes=len(gains))

        def one(network: FlowNetwork = network, gains: Array = gains) -> Array:
            return network.best_subset(gains).mask

        single, every = in_turns([one, partial(network.nested_subsets, gains, slopes)], 2)
        require_equal(single.result.tolist(), (every.result.thresholds < 0).tolist())
        ratios.append(every.seconds / single.seconds)
        cells = f"{len(every.result.breakpoints):,}", milliseconds(single), milliseconds(every)
        print_row([family.__name__, *cells, f"{ratios[-1]:.1f}"])
    print("\n" + summarize("in solves", ratios))


def _loop(network: FlowNetwork, ends: tuple[int, int], flow: MaxFlow, edges: Array) -> list[int]:
    closed = (network.replace(capacities={edge: 0}) for edge in edges.tolist())
    return [int(each.max_flow(*ends, start=flow).value) for each in closed]


def outages(arcs: int | None, only: list[str] | None) -> None:
    columns = ["family", "a loop of warm starts", "`values_without`", "times faster"]
    print_header(f"Each edge out in turn, at {(arcs := arcs or 100_000):,} arcs", columns)
    ratios = []
    for name in only or workloads.MAX_FLOW:
        problem = workloads.max_flow(name, arcs)
        network = FlowNetwork.from_arrays(problem.tails, problem.heads, problem.capacities)
        flow = network.max_flow(*(ends := (problem.source, problem.sink)))
        sample = np.random.default_rng(0).permutation(len(problem.tails))[:SAMPLE]
        _loop(network, ends, flow, sample[:2])  # The first start lays its arrays out.
        loop = best_time(partial(_loop, network, ends, flow, sample), 1)
        ours = best_time(flow.values_without, 2, 1)
        require_equal(loop.result, ours.result[sample].tolist())
        loop = loop._replace(seconds=loop.seconds * len(problem.tails) / len(sample))
        ratios.append(loop.seconds / ours.seconds)
        print_row([name, milliseconds(loop), milliseconds(ours), f"{ratios[-1]:,.1f}"])
    print("\n" + summarize("times faster", ratios))


def main() -> None:
    tables = {"outages": outages, "nested": nested}
    parser = argparse.ArgumentParser(description="Times outages and nested subsets.")
    parser.add_argument("tables", nargs="*", choices=tables)
    parser.add_argument("--arcs", type=int)
    parser.add_argument("--only", nargs="+", help="some of the families")
    options = parser.parse_args()
    print_versions()
    for name in options.tables or tables:
        tables[name](options.arcs, options.only)


if __name__ == "__main__":
    main()
