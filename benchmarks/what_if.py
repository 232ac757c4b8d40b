"""Warm starts beside building and solving afresh, and the time of the questions on a result.

    python -m benchmarks.what_if [max-flow] [kinds] [min-cost] [why] [--seeds N] [--arcs N]

A warm time includes `replace`. Its start has served before; *first* is the time when it has not.
"""

import argparse
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from statistics import geometric_mean
from typing import Any, NamedTuple

import numpy as np

from nx_maxflow_extra import FlowNetwork, MaxFlow

from . import shapes, workloads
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
from .workloads import Array

MAX_FLOW = ("levels", "rmf", "segmentation", "roads")
MIN_COST = ("transshipment", "deliveries", "assignment")
KINDS = (
    "mapping",
    "lists and a mapping",
    "int32",
    "floats",
    "some infinite",
    "undirected",
    "two sources",
    "node capacities",
    "shuffled",
    "warm start",
    "cut read",
)


class Trial(NamedTuple):
    """`cold` and `warm` give the optimum for a column: one with `few` changes, or with `every`."""

    cold: Callable[[Array], Any]
    warm: Callable[[Array], Any]
    few: Array
    every: Array


def max_flow_trial(name: str, arcs: int, seed: int, kind: str = "") -> Trial:
    problem, rng = workloads.max_flow(name, arcs, seed), np.random.default_rng(seed)
    problem = _of_kind(problem, kind, rng)

    def given(column: Array) -> Any:
        return column.tolist() if "lists" in kind else column

    sources = [problem.source, problem.n - 1] if kind == "two sources" else problem.source
    limits = {problem.source: 10**12} if kind == "node capacities" else None
    solve = partial(FlowNetwork.max_flow, s=sources, t=problem.sink, node_capacities=limits)
    build = partial(
        FlowNetwork.from_arrays, problem.tails, problem.heads, directed=kind != "undirected"
    )
    network = build(given(problem.capacities))
    earlier = solve(network)
    if kind == "warm start":
        network = network.replace(capacities=_few_changes(network.capacities, earlier, rng))
        earlier = solve(network, start=earlier)
    old = np.asarray(network.capacities, problem.capacities.dtype)
    few = _few_changes(old, earlier, rng)
    mapping = {edge: few.item(edge) for edge in np.flatnonzero(few != old).tolist()}

    def read(flow: MaxFlow) -> Any:
        return flow.cut_edges.tolist() if kind == "cut read" else flow.value

    def warm(column: Array) -> Any:
        new = mapping if "mapping" in kind and column is few else given(column)
        return read(solve(network.replace(capacities=new), start=earlier))

    return Trial(lambda column: read(solve(build(given(column)))), warm, few, _shaken(old, rng))


def _of_kind(problem: workloads.MaxFlow, kind: str, rng: np.random.Generator) -> workloads.MaxFlow:
    capacities, count = problem.capacities, len(problem.capacities)
    match kind:
        case "int32":
            return replace(problem, capacities=capacities.astype(np.int32))
        case "floats":
            return replace(problem, capacities=capacities * rng.uniform(0.9, 1.1, count))
        case "some infinite":
            inner = (problem.tails != problem.source) & (rng.random(count) < 0.001)
            return replace(problem, capacities=np.where(inner, np.inf, capacities))
        case "two sources":
            tails = problem.tails.copy()
            tails[np.flatnonzero(tails == problem.source)[::2]] = problem.n
            return replace(problem, n=problem.n + 1, tails=tails)
        case "shuffled":
            return shapes.variants(problem, rng)["shuffled"]
    return problem


def _few_changes(capacities: Array, earlier: MaxFlow, rng: np.random.Generator) -> Array:
    few = capacities.copy()
    few[rng.choice(earlier.cut_edges, min(5, len(earlier.cut_edges)), replace=False)] *= 2
    halved = rng.choice(np.flatnonzero((earlier.flows != 0) & (few < np.inf)), 5, replace=False)
    few[halved] = few[halved] / 2
    return few


def min_cost_trial(name: str, arcs: int, seed: int) -> Trial:
    problem, rng = workloads.min_cost(name, arcs, seed), np.random.default_rng(seed)
    build = partial(FlowNetwork.from_arrays, problem.tails, problem.heads, problem.capacities)
    network, demands = build(costs=problem.costs), problem.demands
    earlier, few = network.min_cost_flow(demands), problem.costs.copy()
    few[rng.choice(np.flatnonzero(earlier.flows), 10, replace=False)] *= 3
    return Trial(
        lambda column: build(costs=column).min_cost_flow(demands).cost,
        lambda column: network.replace(costs=column).min_cost_flow(demands, start=earlier).cost,
        few,
        _shaken(problem.costs, rng),
    )


def _shaken(column: Array, rng: np.random.Generator) -> Array:
    shaken: Array = 1 + (column * rng.uniform(0.5, 2, len(column))).astype(column.dtype)
    return shaken


def measure(trial: Trial) -> tuple[float, float, float, float]:
    """Return the seconds of a cold solve, of a warm one, of the first, and a ratio for `every`."""
    first = best_time(partial(trial.warm, trial.few), repeats=1)
    cold, warm = (best_time(partial(call, trial.few), 3) for call in (trial.cold, trial.warm))
    require_equal(cold.result, warm.result, first.result)
    afresh, resumed = in_turns([partial(call, trial.every) for call in (trial.cold, trial.warm)], 5)
    require_equal(afresh.result, resumed.result)
    return cold.seconds, warm.seconds, first.seconds, resumed.seconds / afresh.seconds


def warm_table(title: str, trials: dict[str, Iterator[Trial]]) -> None:
    columns = ["afresh", "warm", "speed-up", "least", "greatest", "first", "all changed, worst"]
    print_header(title, ["network", *columns])
    means = []
    for name, family in trials.items():
        cold, warm, first, every = np.array([measure(trial) for trial in family]).T
        means.append(geometric_mean(cold / warm))
        ratios = means[-1], min(cold / warm), max(cold / warm), geometric_mean(cold / first)
        times = (f"{geometric_mean(seconds) * 1e3:.1f}" for seconds in (cold, warm))
        print_row([name, *times, *(f"{ratio:.1f}" for ratio in ratios), f"{max(every):.2f}"])
    print(summarize("speed-up by family", means))


def kinds_table(arcs: int, seeds: range) -> None:
    columns = ["kind", *MAX_FLOW, "mean", "least", "first", "all changed, worst"]
    print_header("The same changes on other kinds of input", columns)
    for kind in KINDS:
        trials = (max_flow_trial(name, arcs, seed, kind) for name in MAX_FLOW for seed in seeds)
        cold, warm, first, every = np.array([measure(trial) for trial in trials]).T
        means = [geometric_mean(family) for family in np.split(cold / warm, len(MAX_FLOW))]
        ratios = *means, geometric_mean(means), min(cold / warm), geometric_mean(cold / first)
        print_row([kind, *(f"{ratio:.1f}" for ratio in ratios), f"{max(every):.2f}"])


def why_table(arcs: int) -> None:
    columns = [
        "network",
        "solve",
        "bottlenecks",
        "ten cuts",
        "first 10,000 paths",
        "their number",
        "their edges",
    ]
    print_header("Questions on a result whose flows have been read", columns)
    for name in MAX_FLOW:
        problem = workloads.max_flow(name, arcs)
        network = FlowNetwork.from_arrays(problem.tails, problem.heads, problem.capacities)
        solve = best_time(partial(network.max_flow, problem.source, problem.sink), 1)
        flow = solve.result
        flow.flows  # noqa: B018
        calls: list[Callable[[], Any]] = [
            partial(getattr, flow, "bottlenecks"),
            partial(list, islice(flow.cuts(), 10)),
            partial(list, (len(path.edges) for path in islice(flow.paths(), 10_000))),
        ]
        timings = [best_time(call, 1) for call in calls]
        lengths = timings[-1].result
        sizes = f"{len(lengths):,}", f"{sum(lengths):,}"
        print_row([name, *map(milliseconds, [solve, *timings]), *sizes])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", default=["max-flow", "kinds", "min-cost", "why"])
    parser.add_argument("--seeds", type=int, default=24)
    parser.add_argument("--arcs", type=int, default=300_000)
    arguments = parser.parse_args()
    print_versions()
    seeds, arcs = range(arguments.seeds), arguments.arcs
    if "max-flow" in arguments.tables:
        trials = {name: map(partial(max_flow_trial, name, arcs), seeds) for name in MAX_FLOW}
        warm_table("Five edges of the cut doubled, and five that carry flow halved", {**trials})
    if "kinds" in arguments.tables:
        kinds_table(arcs, seeds)
    if "min-cost" in arguments.tables:
        trials = {name: map(partial(min_cost_trial, name, arcs), seeds) for name in MIN_COST}
        warm_table("The costs of ten edges in use tripled", {**trials})
    if "why" in arguments.tables:
        why_table(arcs)


if __name__ == "__main__":
    main()
