"""Times ``nx.maximum_flow(G, s, t, flow_func=...)`` against networkx's default.

python -m benchmarks.flow_func goldfarb_hao [more functions] [--arcs N] [--only SECTION ...]
"""

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

import nx_maxflow_extra
from nx_maxflow_extra.engines.algorithms import answering, taking

from . import workloads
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
    time_within,
    traced_peak,
)

Functions = dict[str, dict[str, Any]]  # By name, the keywords that choose each contender.
NETWORKX = ("boykov_kolmogorov", "dinitz", "edmonds_karp", "shortest_augmenting_path")


def whole_call(problem: workloads.MaxFlow) -> Callable[..., Any]:
    """Return a function of ``nx.maximum_flow``'s keywords that solves and gives the value."""
    G = problem.graph()
    return lambda **options: nx.maximum_flow(G, problem.source, problem.sink, **options)[0]


def speed(functions: Functions, run: argparse.Namespace) -> None:
    columns = [title for name in functions for title in (name, "times faster")]
    print_header(f"Milliseconds at {run.arcs:,} arcs", ["family", "networkx's default", *columns])
    ratios: dict[str, list[float]] = {name: [] for name in functions}
    for family in run.families:
        solve = whole_call(workloads.max_flow(family, run.arcs))
        calls = [partial(solve, **choice) for choice in functions.values()]
        default, *timings = in_turns([solve, *calls], run.rounds)
        cells = [family, milliseconds(default)]
        for name, ours in zip(functions, timings, strict=True):
            require_equal(default.result, ours.result)
            ratios[name].append(default.seconds / ours.seconds)
            cells += [milliseconds(ours), f"{ratios[name][-1]:.1f}"]
        print_row(cells)
    for name in functions:
        print(summarize(name, ratios[name]))


def peers(functions: Functions, run: argparse.Namespace) -> None:
    title = "networkx's functions: milliseconds, each limited to a second more than the default"
    print_header(title, ["family", "preflow_push", *NETWORKX, "best"])
    for family in run.families:
        solve = whole_call(workloads.max_flow(family, run.arcs))
        default = best_time(solve)
        times: dict[str, Timing | None] = {"preflow_push": default}
        for name in NETWORKX:
            call = partial(solve, flow_func=getattr(nx.flow, name))
            times[name] = time_within(call, default.seconds + 1)
        finished = {name: timing.seconds for name, timing in times.items() if timing}
        print_row(
            [family, *map(milliseconds, times.values()), min(finished, key=finished.__getitem__)]
        )


def trees(functions: Functions, run: argparse.Namespace) -> None:
    backends = list(nx_maxflow_extra.tree_backends())
    for name, choice in functions.items():
        if name in taking("trees"):
            print_header(
                f"{name}: milliseconds, with a limit of {run.limit:g} s", ["family", *backends]
            )
            for family in run.families:
                solve = partial(whole_call(workloads.max_flow(family, run.arcs)), **choice)
                times = [
                    time_within(partial(solve, trees=backend), run.limit) for backend in backends
                ]
                print_row([family, *map(milliseconds, times)])


def floats(functions: Functions, run: argparse.Namespace) -> None:
    """Scaling by an awkward factor makes every capacity a full float, in the same problem."""
    print_header("Time with float capacities over time with integers", ["family", *functions])
    ratios: dict[str, list[float]] = {name: [] for name in functions}
    for family in run.families:
        problem = workloads.max_flow(family, run.arcs)
        on_integers = whole_call(problem)
        problem.capacities = problem.capacities * np.pi
        on_floats = whole_call(problem)
        for name, choice in functions.items():
            slow, fast = in_turns([partial(f, **choice) for f in (on_floats, on_integers)])
            ratios[name].append(slow.seconds / fast.seconds)
        print_row([family, *(f"{ratios[name][-1]:.2f}" for name in functions)])
    for name in functions:
        print(summarize(name, ratios[name]))


def scaling(functions: Functions, run: argparse.Namespace) -> None:
    print_header(
        "Milliseconds on funnel", ["function", f"{run.arcs:,}", f"{10 * run.arcs:,}", "ratio"]
    )
    solves = [whole_call(workloads.max_flow("funnel", size)) for size in (run.arcs, 10 * run.arcs)]
    for name, choice in functions.items():
        small, large = in_turns([partial(solve, **choice) for solve in solves])
        ratio = large.seconds / small.seconds
        print_row([name, milliseconds(small), milliseconds(large), f"{ratio:.1f}"])


def small(functions: Functions, run: argparse.Namespace) -> None:
    print_header("Microseconds on 10 nodes and 25 arcs", ["function", "time", "times faster"])
    G = nx.gnm_random_graph(10, 25, seed=0, directed=True)
    for number, (_, _, data) in enumerate(G.edges(data=True)):
        data["capacity"] = 1 + number * 7 % 10

    def batch(choice: dict[str, Any]) -> None:
        for _ in range(200):
            nx.maximum_flow(G, 0, 9, **choice)

    contenders = {"networkx's default": {}, **functions}
    timings = in_turns([partial(batch, choice) for choice in contenders.values()], rounds=10)
    for name, (seconds, _) in zip(contenders, timings, strict=True):
        print_row([name, f"{seconds / 200 * 1e6:.0f}", f"{timings[0].seconds / seconds:.2f}"])


def memory(functions: Functions, run: argparse.Namespace) -> None:
    title = "Peak extra megabytes in nx.maximum_flow_value, and share of networkx's"
    print_header(title, ["family", "networkx's default", *functions])
    for family in run.families:
        problem = workloads.max_flow(family, run.arcs)
        solve = partial(nx.maximum_flow_value, problem.graph(), problem.source, problem.sink)
        default = traced_peak(solve)
        peaks = [traced_peak(partial(solve, **choice)) for choice in functions.values()]
        cells = [f"{peak / 1e6:.1f} ({peak / default:.2f})" for peak in peaks]
        print_row([family, f"{default / 1e6:.1f}", *cells])


SECTIONS = {f.__name__: f for f in (speed, peers, trees, floats, scaling, small, memory)}


def keywords(name: str) -> dict[str, Any]:
    if name == "backend":
        return {"backend": "maxflow_extra"}
    return {"flow_func": getattr(nx.flow if name in NETWORKX else nx_maxflow_extra, name)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "functions", nargs="+", choices=[*answering("max_flow"), "backend", *NETWORKX]
    )
    parser.add_argument("--arcs", type=int, default=100_000)
    parser.add_argument("--rounds", type=int, default=2, help="turns of each, for speed")
    parser.add_argument("--limit", type=float, default=15, help="seconds for a tree back end")
    families = list(workloads.MAX_FLOW)
    parser.add_argument("--families", nargs="+", choices=families, default=families)
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS))
    arguments = parser.parse_args()
    functions = {name: keywords(name) for name in arguments.functions}
    print_versions()
    for section in arguments.only:
        SECTIONS[section](functions, arguments)


if __name__ == "__main__":
    main()
