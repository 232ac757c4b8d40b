"""Times `transport` against POT and `assignment` against SciPy, and measures their memory.

python -m benchmarks.matrices [speed] [others] [small] [memory] [--entries N] [--seed N]
"""

import argparse
import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import ot
from numpy.random import Generator
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from nx_maxflow_extra import assignment, transport

from .harness import (
    in_turns,
    milliseconds,
    print_header,
    print_row,
    print_versions,
    summarize,
    traced_peak,
)
from .workloads import Array

# Supplies, demands and costs; or for an assignment, the costs alone.
type Problem = tuple[Array, ...]


def clouds(k: int, rng: Generator) -> Problem:
    """Two clouds of points in the plane, of equal masses, at the squared distance."""
    x, y = rng.normal(size=(2, k, 2))
    return *np.full((2, k), 1 / k), cdist(x, y + 1, "sqeuclidean")


def embeddings(k: int, rng: Generator) -> Problem:
    """Points in 50 dimensions, of random masses, at their distance."""
    return *rng.dirichlet(np.ones(k), 2), cdist(*rng.normal(size=(2, k, 50)))


def bells(k: int, rng: Generator) -> Problem:
    """Two bell curves on a line. Their tails put the masses some 60 orders of magnitude apart."""
    t, shapes = np.linspace(0, 1, k), ((0.2, 0.005), (0.6, 0.02))
    a, b = (np.exp(-((t - middle - rng.random() / 50) ** 2) / width) for middle, width in shapes)
    return a / a.sum(), b / b.sum(), (t[:, None] - t) ** 2


def noise(k: int, rng: Generator) -> Problem:
    """Equal masses, and costs with no structure."""
    return *np.full((2, k), 1 / k), rng.random((k, k))


MATRICES = clouds, embeddings, bells, noise


def _usual(k: int, rng: Generator) -> Iterator[tuple[str, Problem]]:
    for family in MATRICES:
        yield family.__name__, family(k, rng)
    side = round(k * 1500 / 1414)
    yield "assignment, random", (rng.random((side, side)),)
    yield "assignment, distances", (cdist(*rng.random((2, side, 2))),)
    yield "assignment, oblong", (rng.random((side // 3, 8 * side // 3)),)


def _others(k: int, rng: Generator) -> Iterator[tuple[str, Problem]]:
    a, b, costs = bells(k, rng)
    down, across = rng.permutation(k), rng.permutation(k)
    yield "bells, shuffled", (a[down], b[across], costs[np.ix_(down, across)])
    yield "on a line, at the distance", (*rng.dirichlet(np.ones(k), 2), np.sqrt(costs))
    pixels = np.indices([math.isqrt(k)] * 2).reshape(2, -1).T
    masses = rng.dirichlet(np.ones(len(pixels)), 2)
    yield "pictures", (*masses, cdist(pixels, pixels, "sqeuclidean"))
    many, few = rng.random((k * k // 100, 2)), rng.random((100, 2))
    equal = (np.full(len(points), 1 / len(points)) for points in (many, few))
    yield "100 columns", (*equal, cdist(many, few, "sqeuclidean"))
    yield "assignment, integers below 100", (rng.integers(0, 100, (k, k)),)
    yield "assignment, float32", (rng.random((k, k), np.float32),)
    yield (
        "assignment, half forbidden",
        (np.where(rng.random((k, k)) < 0.5, np.inf, rng.random((k, k))),),
    )
    yield "assignment, tall distances", (cdist(rng.random((2 * k, 2)), rng.random((k // 2, 2))),)


def _calls(problem: Problem) -> list[Callable[[], Any]]:
    """Return the peer's call and ours. Each gives the least cost."""
    if len(problem) == 1:
        solvers = linear_sum_assignment, assignment
        return [partial(lambda solve: problem[0][solve(*problem)].sum(), each) for each in solvers]
    return [partial(ot.emd2, *problem, numItermax=10**9), lambda: transport(*problem).cost]


def _race(title: str, problems: Iterator[tuple[str, Problem]], repeats: int = 1) -> None:
    print_header(title, ["matrix", "shape", "peer's ms", "our ms", "times faster"])
    ratios = []
    for name, problem in problems:
        calls = [partial(lambda f: [f() for _ in range(repeats)][0], f) for f in _calls(problem)]  # noqa: RUF015
        theirs, ours = in_turns(calls, 3)
        if not math.isclose(theirs.result, ours.result, rel_tol=1e-6):
            raise SystemExit(f"the solvers disagree: {theirs.result}, {ours.result}")
        ratios.append(theirs.seconds / ours.seconds)
        shape = "{:,} × {:,}".format(*problem[-1].shape)
        print_row([name, shape, *map(milliseconds, (theirs, ours)), f"{ratios[-1]:.2f}"])
    print(summarize("times faster", ratios))


def memory(rng: Generator) -> None:
    print_header("Peak bytes for each entry, beyond the matrix", ["matrix", "bytes"])
    for family in MATRICES:
        problem = family(5000, rng)
        print_row([family.__name__, f"{traced_peak(_calls(problem)[1]) / problem[-1].size:.2f}"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", default=["speed", "others", "small", "memory"])
    parser.add_argument("--entries", type=int, default=2_000_000)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    print_versions("POT", "scipy")
    side, rng = math.isqrt(options.entries), partial(np.random.default_rng, options.seed)
    if "speed" in options.tables:
        _race("Against POT's emd2 and SciPy's linear_sum_assignment", _usual(side, rng()))
    if "others" in options.tables:
        _race("Other kinds of matrix", _others(side, rng()))
    if "small" in options.tables:
        _race("200 calls", ((each.__name__, each(20, rng())) for each in MATRICES), 200)
    if "memory" in options.tables:
        memory(rng())


if __name__ == "__main__":
    main()
