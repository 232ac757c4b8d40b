"""Regret: the time of `auto` over that of our best named engine, on many shapes.

    python -m benchmarks.regret max_flow|min_cost [--arcs N ...] [--shapes A,B] [--part PART]

The third of the shapes that lie in `aside` are reported apart: `auto` is not tuned on those. Each
time runs from int64 arrays to the optimum. An engine that is far behind `auto` is stopped.
"""

import argparse
import gc
import signal
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from nx_maxflow_extra import FlowNetwork

from .applications import APPLIED_MAX_FLOW
from .aside.max_flow import ASIDE_MAX_FLOW
from .aside.min_cost import ASIDE_MIN_COST
from .cost_applications import APPLIED_MIN_COST
from .cost_operations import OPERATIONS
from .cost_workloads import CLIFFS
from .harness import (
    Timing,
    best_time,
    in_turns,
    milliseconds,
    print_header,
    print_row,
    print_versions,
    require_equal,
    summarize,
)
from .shapes import SHAPES
from .workloads import AWKWARD_MIN_COST, MIN_COST, MaxFlow, MinCost

type Problem = MaxFlow | MinCost

SCIENCE = "grabcut", "expansion", "ising", "semi_discrete", "mesh_transport", "graph_transport"
NUMBERINGS = "given", "backwards", "shuffled"
PARTS = "science", "tuned", "aside"


class Goal(NamedTuple):
    """The engines for study are left out: they are never the quickest."""

    shapes: dict[str, Callable[[int, np.random.Generator], Problem]]
    engines: tuple[str, ...]
    sizes: tuple[int, ...]


_UNVARIED = {name: shape for name, shape in CLIFFS.items() if "," not in name}
GOALS = {
    "max_flow": Goal(
        {**SHAPES, **APPLIED_MAX_FLOW, **ASIDE_MAX_FLOW},
        ("pseudoflow", "push_relabel", "ibfs"),
        (25_000, 100_000, 400_000),
    ),
    "min_cost": Goal(
        {
            **MIN_COST,
            **AWKWARD_MIN_COST,
            **APPLIED_MIN_COST,
            **OPERATIONS,
            **_UNVARIED,
            **ASIDE_MIN_COST,
        },
        ("network_simplex", "cost_scaling", "shortest_paths"),
        (20_000, 75_000, 200_000),
    ),
}


def part_of(name: str) -> str:
    if name in SCIENCE:
        return "science"
    return "aside" if name in ASIDE_MAX_FLOW or name in ASIDE_MIN_COST else "tuned"


def renumbered(problem: Problem, numbering: str, rng: np.random.Generator) -> Problem:
    if numbering == "given":
        return problem
    name_of, order = (
        rng.permutation(count) if numbering == "shuffled" else np.arange(count)[::-1]
        for count in (problem.n, len(problem.tails))
    )
    tails, heads = name_of[problem.tails[order]], name_of[problem.heads[order]]
    moved = replace(problem, tails=tails, heads=heads, capacities=problem.capacities[order])
    if isinstance(moved, MaxFlow):
        return replace(moved, source=int(name_of[moved.source]), sink=int(name_of[moved.sink]))
    return replace(moved, costs=moved.costs[order], demands=moved.demands[np.argsort(name_of)])


def solved(problem: Problem, method: Any) -> tuple[int, dict[str, int]]:
    costs = problem.costs if isinstance(problem, MinCost) else None
    columns = problem.tails, problem.heads, problem.capacities
    network = FlowNetwork.from_arrays(*columns, costs=costs, nodes=problem.n)
    if isinstance(problem, MaxFlow):
        flow = network.max_flow(problem.source, problem.sink, method)
        return int(flow.value), flow.stats
    plan = network.min_cost_flow(problem.demands, method=method)
    return int(plan.cost), plan.stats


def _within(call: Callable[[], Any], seconds: float) -> Timing | None:
    """The kernels answer signals, so an alarm stops them."""

    def stop(*_: object) -> None:
        raise TimeoutError

    signal.signal(signal.SIGALRM, stop)
    with suppress(TimeoutError):
        signal.setitimer(signal.ITIMER_REAL, seconds)
        try:
            return best_time(call, repeats=1)
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    return None


def race(problem: Problem, engines: tuple[str, ...]) -> tuple[Timing, str, Timing | None]:
    """Return `auto`'s timing, and the best engine with its own, unless all were far behind."""
    auto = partial(solved, problem, "auto")
    mine, name, best = best_time(auto, repeats=1), "", None
    for engine in sorted(engines, key=lambda engine: not mine.result[1].get(engine)):
        limit = 0.005 + 1.3 * (2 * mine.seconds if best is None else best.seconds)
        timing = _within(partial(solved, problem, engine), limit)
        if timing is not None and (best is None or timing.seconds < best.seconds):
            name, best = engine, timing
    if best is not None:
        require_equal(mine.result[0], best.result[0])
        if rounds := min(3, int(0.3 / (mine.seconds + best.seconds))):
            mine, best = in_turns([auto, partial(solved, problem, name)], rounds)
    return mine, name, best


def _problems(goal: Goal, options: argparse.Namespace) -> Iterator[tuple[str, str, Problem]]:
    """Unless numberings are named, each size of a shape has another one."""
    for place, name in enumerate(options.shapes or goal.shapes):
        if part_of(name) in options.part:
            for turn, arcs in enumerate(options.arcs or goal.sizes):
                rng = np.random.default_rng(options.seed)
                problem = goal.shapes[name](arcs, rng)
                for numbering in options.numberings or [NUMBERINGS[(place + turn) % 3]]:
                    yield name, f"{arcs:,}, {numbering}", renumbered(problem, numbering, rng)


def main() -> None:
    parser = argparse.ArgumentParser(description="Races auto against our own engines.")
    parser.add_argument("goal", choices=GOALS)
    parser.add_argument("--shapes", type=lambda text: text.split(","))
    parser.add_argument("--arcs", type=int, nargs="+")
    parser.add_argument("--numberings", nargs="+", choices=NUMBERINGS)
    parser.add_argument("--part", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    goal, regrets = GOALS[options.goal], defaultdict(list)
    print_versions()
    gc.freeze()  # Or each timing would wait for a collection over all the modules.
    for method in "auto", *goal.engines:  # Imports are no part of any figure.
        solved(next(iter(goal.shapes.values()))(2000, np.random.default_rng(0)), method)
    print_header("Regret", ["shape", "arcs", "auto ran", "ms", "best engine", "ms", "regret"])
    for name, variant, problem in _problems(goal, options):
        mine, engine, best = race(problem, goal.engines)
        # Where every engine was stopped, this overstates the regret.
        regret = mine.seconds / best.seconds if best else 0.5
        regrets[part_of(name)].append(regret)
        ran = " + ".join(each for each in goal.engines if mine.result[1].get(each))
        cells = ran, milliseconds(mine), engine, milliseconds(best), f"{regret:.2f}"
        print_row([name, variant, *cells])
    print()
    for part, found in regrets.items():
        print(summarize(f"{part}, {len(found)} networks", found))


if __name__ == "__main__":
    main()
