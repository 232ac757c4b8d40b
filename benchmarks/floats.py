"""Maximum flows in floats: cuts of pictures beside PyMaxflow, and floats beside integers.

python -m benchmarks.floats [pictures] [spreads] [flows]
"""

import argparse
import itertools
import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from . import workloads
from .arrays import load
from .harness import in_turns, print_header, print_row, print_versions, require_equal, summarize
from .workloads import Array, MaxFlow

PHOTOGRAPHS = ("camera", "coins", "moon", "text", "grass", "astronaut")
SETTINGS = ((0.3, 5), (0.3, 100), (2, 20), (5, 50), (20, 5), (20, 100))

SPREADS: dict[str, Callable[[Array, np.random.Generator], Array]] = {
    "ordinary": lambda whole, rng: whole * rng.uniform(0.9, 1.1, len(whole)),
    "one of 1e-200": lambda whole, rng: np.append(1e-200, SPREADS["ordinary"](whole[1:], rng)),
    "1% of 1e300": lambda whole, rng: np.where(np.arange(len(whole)) % 100 == 50, 1e300, whole),
    "1e-100 to 1": lambda whole, rng: whole * 10 ** rng.uniform(-100, 0, len(whole)),
}


def noisy_ball(side: int) -> Array:
    inside = ((np.indices((side,) * 3) - side // 2) ** 2).sum(axis=0) < (side * 11 // 32) ** 2
    noisy: Array = np.random.default_rng(0).normal(np.where(inside, 160, 95), 40).clip(0, 255)
    return noisy


def image_named(name: str) -> Array:
    from skimage import color, data

    if name == "volume":
        return noisy_ball(64)
    image: Array = getattr(data, name)()
    return image if image.ndim == 2 else np.asarray(255 * color.rgb2gray(image))


def _with_pymaxflow(u: Array, v: Array, weights: Array, fed: Array, drained: Array) -> float:
    import maxflow

    graph = maxflow.Graph[float](len(fed), len(u))
    pixels = graph.add_nodes(len(fed))
    graph.add_edges(u, v, weights, weights)
    graph.add_grid_tedges(pixels, fed, drained)
    value = float(graph.maxflow())
    graph.get_grid_segments(pixels)
    return value


def _as_edges(u: Array, v: Array, weights: Array, fed: Array, drained: Array) -> MaxFlow:
    n, pixels = len(fed), np.arange(len(fed))
    tails = np.concatenate([u, v, np.full(n, n), pixels])
    heads = np.concatenate([v, u, pixels, np.full(n, n + 1)])
    return MaxFlow(n + 2, tails, heads, np.concatenate([weights, weights, fed, drained]), n, n + 1)


def _read(problem: MaxFlow, part: str) -> float:
    flow = load(problem).max_flow(problem.source, problem.sink)
    getattr(flow, part)
    return float(flow.value)


def pictures(options: argparse.Namespace) -> None:
    columns = ["picture", *(f"{strength}, {sigma}" for strength, sigma in SETTINGS)]
    print_header("Speed over PyMaxflow's for value and mask, by strength and sigma", columns)
    ratios = []
    for name in options.only or (*PHOTOGRAPHS, "volume"):
        for setting in SETTINGS:
            cut = workloads.picture(image_named(name), *setting)
            calls = [partial(_read, _as_edges(*cut), "source_mask"), partial(_with_pymaxflow, *cut)]
            mine, rival = in_turns(calls, options.rounds)
            require_equal(True, math.isclose(mine.result, rival.result, rel_tol=1e-9))
            ratios.append(rival.seconds / mine.seconds)
        print_row([name, *(f"{ratio:.2f}" for ratio in ratios[-len(SETTINGS) :])])
    print("\n" + summarize("speed-up", ratios))


def spreads(options: argparse.Namespace) -> None:
    title = (
        f"At {options.arcs:,} arcs: the cut's time over that in integers, and the flows' over it"
    )
    print_header(title, ["family", *SPREADS])
    for name in options.only or workloads.MAX_FLOW:
        whole, rng = workloads.max_flow(name, options.arcs), np.random.default_rng(0)
        problems = [
            replace(whole, capacities=make(whole.capacities, rng)) for make in SPREADS.values()
        ]
        cases = itertools.product([whole, *problems], ["source_mask", "flows"])
        timings = in_turns([partial(_read, *case) for case in cases], options.rounds)
        times = np.array([timing.seconds for timing in timings]).reshape(-1, 2)
        cells = (f"{cut / times[0, 0]:.1f}, {both / cut - 1:.1f}" for cut, both in times[1:])
        print_row([name, *cells])


def flows(options: argparse.Namespace) -> None:
    columns = ["picture", *(f"{strength}, {sigma}" for strength, sigma in SETTINGS)]
    print_header("The time to read the flows, over that of the solve", columns)
    ratios = []
    for name in options.only or (*PHOTOGRAPHS, "volume"):
        for setting in SETTINGS:
            problem = _as_edges(*workloads.picture(image_named(name), *setting))
            calls = [partial(_read, problem, part) for part in ("source_mask", "flows")]
            cut, both = in_turns(calls, options.rounds)
            ratios.append(both.seconds / cut.seconds - 1)
        print_row([name, *(f"{ratio:.1f}" for ratio in ratios[-len(SETTINGS) :])])
    print("\n" + summarize("time over the solve's", ratios))


TABLES = {table.__name__: table for table in (pictures, spreads, flows)}


def main() -> None:
    parser = argparse.ArgumentParser(description="Maximum flows in floats.")
    parser.add_argument("tables", nargs="*", help=f"any of {', '.join(TABLES)}; by default, all")
    parser.add_argument("--only", nargs="+", help="pictures or families, for one table")
    parser.add_argument("--arcs", type=int, default=200_000)
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    if unknown := set(options.tables) - TABLES.keys():
        parser.error(f"there is no table {min(unknown)!r}")
    print_versions("PyMaxflow")
    for name in options.tables or TABLES:
        TABLES[name](options)


if __name__ == "__main__":
    main()
