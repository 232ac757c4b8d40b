"""Best subsets of grids in floats, beside PyMaxflow's calls for grids.

    python -m benchmarks.grids [pictures] [scribbles] [memory] [--only NAME ...]

Each time runs from the weights and the gains to the mask, with the building of the graph.
"""

import argparse
import gc
from collections.abc import Iterator
from functools import partial
from statistics import geometric_mean

import numpy as np

from nx_maxflow_extra import FlowNetwork, Subset

from .floats import PHOTOGRAPHS, SETTINGS, image_named, noisy_ball
from .harness import (
    best_time,
    in_turns,
    print_header,
    print_row,
    print_versions,
    require_equal,
    summarize,
    traced_peak,
)
from .workloads import Array

COLUMNS = ["picture", *(f"{strength}, {sigma}" for strength, sigma in SETTINGS)]
STROKES = 6


def terms(image: Array, strength: float, sigma: float) -> tuple[list[Array], Array]:
    """Return the weights along each axis, and the gains of a cut between bright and dark."""
    grey = image.astype(float)
    steps = (np.diff(grey, axis=axis) for axis in range(grey.ndim))
    return [strength * np.exp(-(step**2) / (2 * sigma**2)) for step in steps], 2 * grey / 255 - 1


def ours(weights: list[Array], gains: Array) -> Array:
    return FlowNetwork.from_grid(gains.shape, weights).best_subset(gains).mask


def with_pymaxflow(padded: list[Array], fed: Array, drained: Array) -> Array:
    import maxflow

    graph = maxflow.Graph[float](fed.size, fed.size * fed.ndim)
    cells = graph.add_grid_nodes(fed.shape)
    for axis, weights in enumerate(padded):
        structure = np.zeros((3,) * fed.ndim)
        structure[tuple(1 + (other == axis) for other in range(fed.ndim))] = 1
        graph.add_grid_edges(cells, weights, structure, symmetric=True)
    graph.add_grid_tedges(cells, fed, drained)
    graph.maxflow()
    return ~np.asarray(graph.get_grid_segments(cells))


def _worth(weights: list[Array], gains: Array, mask: Array) -> float:
    cuts = (each[np.diff(mask, axis=axis)].sum() for axis, each in enumerate(weights))
    return float(gains[mask].sum() - sum(cuts))


def pictures(options: argparse.Namespace) -> None:
    print_header("Speed over PyMaxflow's, by strength and sigma", COLUMNS)
    ratios = []
    for name in options.only or (*PHOTOGRAPHS, "volume"):
        for setting in SETTINGS:
            weights, gains = terms(image_named(name), *setting)
            axes = np.eye(gains.ndim, dtype=int)
            padded = [np.pad(w, np.outer(a, [0, 1])) for w, a in zip(weights, axes, strict=True)]
            theirs = partial(with_pymaxflow, padded, np.maximum(gains, 0), np.maximum(-gains, 0))
            mine, rival = in_turns([partial(ours, weights, gains), theirs], options.rounds)
            best, other = (_worth(weights, gains, timing.result) for timing in (mine, rival))
            require_equal(True, abs(best - other) < 1e-9 * gains.size)
            ratios.append(rival.seconds / mine.seconds)
        print_row([name, *(f"{ratio:.2f}" for ratio in ratios[-len(SETTINGS) :])])
    print("\n" + summarize("speed-up", ratios))


def _scribbled(gains: Array, rng: np.random.Generator) -> Iterator[Array]:
    """Add strokes of 3 by 60 cells, each a hard seed against what most of its cells prefer."""
    for turn in range(STROKES):
        sides = (3, 60) if turn % 2 else (60, 3)
        row, column = rng.integers(0, np.subtract(gains.shape, sides))
        stroke, gains = np.s_[row : row + sides[0], column : column + sides[1]], gains.copy()
        gains[stroke] = -np.inf if np.median(np.sign(gains[stroke])) > 0 else np.inf
        yield gains


def _read(network: FlowNetwork, gains: Array, start: Subset | None) -> tuple[Subset, Array]:
    subset = network.best_subset(gains, start=start)
    return subset, subset.mask


def scribbles(options: argparse.Namespace) -> None:
    title = "Speed-up by a start, on a network that is built: for the first stroke, and later ones"
    print_header(title, COLUMNS)
    first, later = [], []
    for name in options.only or PHOTOGRAPHS:
        cells = []
        for setting in SETTINGS:
            weights, plain = terms(image_named(name), *setting)
            network, ratios = FlowNetwork.from_grid(plain.shape, weights), []
            start = network.best_subset(plain)
            for gains in _scribbled(plain, np.random.default_rng(0)):
                warm, cold = (
                    best_time(partial(_read, network, gains, x), 1) for x in (start, None)
                )
                require_equal(True, np.array_equal(warm.result[1], cold.result[1]))
                start = warm.result[0]
                ratios.append(cold.seconds / warm.seconds)
            first += ratios[:1]
            later += ratios[1:]
            cells.append(f"{ratios[0]:.1f}, {geometric_mean(ratios[1:]):.1f}")
        print_row([name, *cells])
    print("\n" + summarize("first stroke", first))
    print(summarize("later strokes", later))


def memory(options: argparse.Namespace) -> None:
    print_header("Peak bytes a cell beyond the input", COLUMNS)
    image = noisy_ball(options.side)
    peaks = (traced_peak(partial(ours, *terms(image, *setting))) for setting in SETTINGS)
    print_row([f"{options.side}³", *(f"{peak / image.size:.0f}" for peak in peaks)])


TABLES = {table.__name__: table for table in (pictures, scribbles, memory)}


def main() -> None:
    parser = argparse.ArgumentParser(description="Best subsets of grids in floats.")
    parser.add_argument("tables", nargs="*", help=f"any of {', '.join(TABLES)}; by default, all")
    parser.add_argument("--only", nargs="+", help="pictures, for one table")
    parser.add_argument("--side", type=int, default=160, help="of the volume, for memory")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    if unknown := set(options.tables) - TABLES.keys():
        parser.error(f"there is no table {min(unknown)!r}")
    print_versions("PyMaxflow")
    gc.freeze()  # Or each timing would wait for a collection over all the modules.
    for name in options.tables or TABLES:
        TABLES[name](options)


if __name__ == "__main__":
    main()
