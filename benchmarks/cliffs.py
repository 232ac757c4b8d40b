"""Hunts for networks on which the maximum flow of `auto` falls behind.

    python -m benchmarks.cliffs [awkward] [growth] [hunt] [undirected] [rings] [--arcs N]

Every solver starts from the same int64 arrays, builds its own network and gives the value.
"""

import argparse
import gc
from collections.abc import Callable
from functools import partial

import numpy as np

from nx_maxflow_extra import FlowNetwork
from nx_maxflow_extra.engines.algorithms import answering

from .arrays import SLOWER_PEERS, ours, with_ortools, with_thinhpf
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
from .shapes import SHAPES, variants
from .workloads import AWKWARD_MAX_FLOW, MAX_FLOW, Array, MaxFlow

FAR = 3
NUMBERINGS = ("given", "backwards", "shuffled")
RIVALS: dict[str, Callable[[MaxFlow], int]] = {
    **{method: partial(ours, method=method) for method in answering("max_flow")},
    **SLOWER_PEERS,
    "thinhpf": partial(with_thinhpf, root_order="lifo"),
}


def _variants(name: str, arcs: int, seed: int) -> dict[str, MaxFlow]:
    rng = np.random.default_rng(seed)
    return variants(SHAPES[name](arcs, rng), rng)


def awkward(options: argparse.Namespace) -> None:
    print_header(f"Speed over OR-Tools' at {options.arcs:,} arcs", ["family", *NUMBERINGS])
    worst = []
    for name in options.shapes or AWKWARD_MAX_FLOW:
        problems, ratios = _variants(name, options.arcs, options.seed), []
        for problem in map(problems.__getitem__, NUMBERINGS):
            mine, rival = in_turns([partial(ours, problem), partial(with_ortools, problem)])
            require_equal(mine.result, rival.result)
            ratios.append(rival.seconds / mine.seconds)
        worst.append(min(ratios))
        print_row([name, *(f"{ratio:.2f}" for ratio in ratios)])
    print("\n" + summarize("in the worst numbering", worst))


def growth(options: argparse.Namespace) -> None:
    title = f"How many times as long {10 * options.arcs:,} arcs take as {options.arcs:,}"
    print_header(title, ["family", *NUMBERINGS])
    for name in options.shapes or AWKWARD_MAX_FLOW:
        few, many = (_variants(name, k * options.arcs, options.seed) for k in (1, 10))
        pairs = [
            in_turns([partial(ours, few[each]), partial(ours, many[each])]) for each in NUMBERINGS
        ]
        print_row([name, *(f"{large.seconds / small.seconds:.1f}" for small, large in pairs)])


def _race(problem: MaxFlow) -> tuple[Timing, dict[str, float]]:
    """Return our timing and each rival's seconds, which count as `FAR` times ours at most."""
    call = partial(ours, problem)
    most = FAR * best_time(call, repeats=2).seconds
    # A trial in a process of its own, which is slower, weeds out those that might never end.
    near = [who for who, run in RIVALS.items() if time_within(partial(run, problem), 0.015 + most)]
    mine, *timings = in_turns([call, *(partial(RIVALS[who], problem) for who in near)], 2)
    require_equal(mine.result, *(timing.result for timing in timings))
    seconds = dict.fromkeys(RIVALS, FAR * mine.seconds)
    for who, timing in zip(near, timings, strict=True):
        seconds[who] = min(seconds[who], timing.seconds)
    return mine, seconds


def hunt(options: argparse.Namespace) -> None:
    for rival in RIVALS.values():
        rival(_variants("dense", 10, 0)["given"])  # Imports are paid for here, before any fork.
    gc.freeze()  # Or each timing would wait for a collection over all the peers' modules.
    results = []
    for name in options.shapes or SHAPES:
        for variant, problem in _variants(name, options.arcs, options.seed).items():
            mine, seconds = _race(problem)
            best = min(seconds, key=seconds.__getitem__)
            peers = [seconds[who] for who in RIVALS if who not in answering("max_flow")]
            ratios = seconds[best] / mine.seconds, min(peers) / mine.seconds
            results.append((*ratios, name, variant, milliseconds(mine), best))
    columns = [
        "network",
        "variant",
        "auto, ms",
        "fastest other",
        "speed over it",
        "over the best peer",
    ]
    print_header(f"The worst of {len(results)} networks of {options.arcs:,} arcs", columns)
    for over_all, over_peers, *cells in sorted(results)[: options.show]:
        print_row([*cells, f"{over_all:.2f}", f"{over_peers:.2f}"])
    print("\n" + summarize("over the fastest other", [result[0] for result in results]))
    print(summarize("over the best peer", [result[1] for result in results]))


def _value(problem: MaxFlow, tails: Array, heads: Array, capacities: Array, directed: bool) -> int:
    network = FlowNetwork.from_arrays(tails, heads, capacities, directed=directed)
    return int(network.max_flow(problem.source, problem.sink).value)


def undirected(options: argparse.Namespace) -> None:
    print_header("directed=False over both directions by hand", ["family", "time", "peak memory"])
    for name in options.shapes or MAX_FLOW:
        problem = SHAPES[name](options.arcs, np.random.default_rng(options.seed))
        u, v, capacities = problem.tails, problem.heads, problem.capacities
        calls = [
            partial(_value, problem, u, v, capacities, False),
            partial(
                _value, problem, np.append(u, v), np.append(v, u), np.tile(capacities, 2), True
            ),
        ]
        mine, by_hand = in_turns(calls)
        require_equal(mine.result, by_hand.result)
        ratios = mine.seconds / by_hand.seconds, traced_peak(calls[0]) / traced_peak(calls[1])
        print_row([name, *(f"{ratio:.2f}" for ratio in ratios)])


def rings(options: argparse.Namespace) -> None:
    sizes, rng = (options.arcs // 3, 4 * options.arcs // 3), np.random.default_rng(options.seed)
    print_header("Milliseconds for a cut tree, by nodes", ["shape", *(f"{n:,}" for n in sizes)])
    for name, start in ("path", 1), ("ring", 0):
        cells = []
        for count in sizes:
            ends = np.arange(start, count)
            weights = rng.integers(1, 1000, len(ends))
            network = FlowNetwork.from_arrays(ends, (ends - 1) % count, weights, directed=False)
            cells.append(milliseconds(best_time(network.cut_tree, repeats=2)))
        print_row([name, *cells])


TABLES = {table.__name__: table for table in (awkward, growth, hunt, undirected, rings)}


def main() -> None:
    parser = argparse.ArgumentParser(description="Races auto against every engine and peer.")
    parser.add_argument("tables", nargs="*", help=f"any of {', '.join(TABLES)}; by default, all")
    parser.add_argument("--shapes", type=lambda text: text.split(","), help=", ".join(SHAPES))
    parser.add_argument("--arcs", type=int, default=60_000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--show", type=int, default=12, help="how many of the worst to list")
    options = parser.parse_args()
    if unknown := (set(options.tables) - TABLES.keys()) | (
        set(options.shapes or ()) - SHAPES.keys()
    ):
        parser.error(f"there is no table or shape {min(unknown)!r}")
    print_versions("thinhpf", "ortools", "igraph", "scipy")
    for name in options.tables or TABLES:
        TABLES[name](options)


if __name__ == "__main__":
    main()
