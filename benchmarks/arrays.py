"""Maximum flows from arrays: `FlowNetwork` beside thinhpf, OR-Tools, igraph and SciPy.

    python -m benchmarks.arrays [speed] [applications] [others] [threads] [memory] [reading]

Every solver starts from the same int64 arrays, builds its own network and gives the value.
"""

import argparse
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import cast

import numpy as np

from nx_maxflow_extra import FlowNetwork, MaxFlowMethod

from . import workloads
from .applications import APPLIED_MAX_FLOW
from .harness import (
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
from .other_networks import OTHER_NETWORKS
from .workloads import MaxFlow


def load(problem: MaxFlow) -> FlowNetwork:
    return FlowNetwork.from_arrays(
        problem.tails, problem.heads, problem.capacities, nodes=problem.n
    )


def ours(problem: MaxFlow, method: str = "auto") -> int:
    flow = load(problem).max_flow(problem.source, problem.sink, cast(MaxFlowMethod, method))
    return int(flow.value)


def with_thinhpf(problem: MaxFlow, root_order: str) -> int:
    import thinhpf

    solver = thinhpf.hpf(problem.n, len(problem.tails), root_order=root_order)
    solver.add_node(problem.n)
    solver.set_source(problem.source)
    solver.set_sink(problem.sink)
    ends = problem.tails.astype(np.uint32), problem.heads.astype(np.uint32)
    solver.add_edges(*ends, problem.capacities.astype(np.int32))
    solver.mincut()
    return int(solver.compute_maxflow())


def with_ortools(problem: MaxFlow) -> int:
    from ortools.graph.python import max_flow

    solver = max_flow.SimpleMaxFlow()
    ends = problem.tails.astype(np.int32), problem.heads.astype(np.int32)
    solver.add_arcs_with_capacity(*ends, problem.capacities)
    solver.solve(problem.source, problem.sink)
    return int(solver.optimal_flow())


def with_igraph(problem: MaxFlow) -> int:
    import igraph

    graph = igraph.Graph(problem.n, np.column_stack([problem.tails, problem.heads]), directed=True)
    return int(graph.maxflow_value(problem.source, problem.sink, problem.capacities.tolist()))


def with_scipy(problem: MaxFlow) -> int:
    from scipy.sparse import csgraph, csr_array

    ends = problem.tails.astype(np.int32), problem.heads.astype(np.int32)
    matrix = csr_array((problem.capacities.astype(np.int32), ends), (problem.n, problem.n))
    return int(csgraph.maximum_flow(matrix, problem.source, problem.sink).flow_value)


SLOWER_PEERS = {"OR-Tools": with_ortools, "igraph": with_igraph, "SciPy": with_scipy}


def compare(title: str, problems: Iterable[tuple[str, MaxFlow]], rounds: int, limit: float) -> None:
    peers = SLOWER_PEERS if limit else {}
    for peer in peers.values():
        peer(workloads.max_flow("dense", 10))  # Imports are paid for here, before any fork.
    columns = ["network", "arcs", "FlowNetwork", "thinhpf", "thinhpf, FIFO", *peers, "speed-up"]
    print_header(f"{title}: milliseconds, and speed-up over the faster thinhpf", columns)
    ratios = []
    for name, problem in problems:
        solvers = [partial(with_thinhpf, problem, order) for order in ("lifo", "fifo")]
        mine, *rivals = in_turns([partial(ours, problem), *solvers], rounds)
        others = [time_within(partial(peer, problem), limit) for peer in peers.values()]
        timings = [mine, *rivals, *others]
        require_equal(*(timing.result for timing in timings if timing))
        ratios.append(min(rival.seconds for rival in rivals) / mine.seconds)
        times = map(milliseconds, timings)
        print_row([name, f"{len(problem.tails):,}", *times, f"{ratios[-1]:.2f}"])
    print("\n" + summarize("speed-up", ratios))


def speed(options: argparse.Namespace) -> None:
    problems = ((name, workloads.max_flow(name, options.arcs)) for name in workloads.MAX_FLOW)
    compare("Building and value", problems, options.rounds, options.limit)


def applications(options: argparse.Namespace) -> None:
    title = f"Milliseconds at {options.arcs // 2:,} arcs, and speed-up over the fastest peer"
    columns = ["network", "FlowNetwork", "thinhpf", "thinhpf, FIFO", "OR-Tools", "speed-up"]
    print_header(title, columns)
    peers: list[Callable[[MaxFlow], int]] = [
        *(partial(with_thinhpf, root_order=order) for order in ("lifo", "fifo")),
        with_ortools,
    ]
    ratios = []
    for name in "city_evacuation", "ore_body", "denoising", "dense_core":
        problem = APPLIED_MAX_FLOW[name](options.arcs // 2, np.random.default_rng(0))
        timings = in_turns([partial(solve, problem) for solve in (ours, *peers)], options.rounds)
        require_equal(*(timing.result for timing in timings))
        ratios.append(min(rival.seconds for rival in timings[1:]) / timings[0].seconds)
        print_row([name, *map(milliseconds, timings), f"{ratios[-1]:.2f}"])
    print("\n" + summarize("speed-up", ratios))


def others(options: argparse.Namespace) -> None:
    problems = ((name, make()) for name, make in OTHER_NETWORKS.items())
    compare("Photographs and networkx's test graphs", problems, options.rounds, options.limit)


def threads(options: argparse.Namespace) -> None:
    arcs = options.arcs // 10
    title = f"Milliseconds for 100 random pairs on {arcs:,} arcs"
    print_header(title, ["family", "one thread", "two threads", "speed-up"])
    ratios = []
    for name in workloads.MAX_FLOW:
        problem, rng = workloads.max_flow(name, arcs), np.random.default_rng(0)
        pairs = [rng.choice(problem.n, 2, replace=False) for _ in range(100)]
        query = partial(load(problem).max_flow_values, pairs)
        with ThreadPoolExecutor(2) as pool:
            one, two = in_turns([query, partial(query, pool)], options.rounds)
        require_equal(one.result, two.result)
        ratios.append(one.seconds / two.seconds)
        print_row([name, milliseconds(one), milliseconds(two), f"{ratios[-1]:.2f}"])
    print("\n" + summarize("speed-up", ratios))


def _measure_memory(name: str, arcs: int) -> list[str]:
    problem = workloads.max_flow(name, arcs)
    timings = []
    peak = traced_peak(lambda: timings.append(best_time(partial(ours, problem), repeats=1)))
    count = len(problem.tails)
    return [name, f"{problem.n:,}", f"{count:,}", f"{peak / count:.1f}", milliseconds(timings[0])]


def memory(options: argparse.Namespace) -> None:
    title = "Peak allocation beyond the input, for building and value"
    print_header(title, ["family", "nodes", "arcs", "bytes an arc", "milliseconds"])
    for name in workloads.MAX_FLOW | workloads.AWKWARD_MAX_FLOW:
        print_row(_measure_memory(name, 10 * options.arcs))


def reading(options: argparse.Namespace) -> None:
    parts = ["value", "cut_edges", "flows"]
    title = f"Milliseconds to solve {options.arcs:,} arcs, and then to read more"
    print_header(title, ["family", *parts])
    for name in workloads.MAX_FLOW:
        problem = workloads.max_flow(name, options.arcs)
        solved = best_time(partial(load(problem).max_flow, problem.source, problem.sink), 1)
        reads = [best_time(partial(getattr, solved.result, part), 1) for part in parts[1:]]
        print_row([name, *map(milliseconds, [solved, *reads])])


TABLES = {
    table.__name__: table for table in (speed, applications, others, threads, memory, reading)
}


def main() -> None:
    parser = argparse.ArgumentParser(description="Maximum flows from arrays, beside peers.")
    parser.add_argument("tables", nargs="*", help=f"any of {', '.join(TABLES)}; by default, all")
    parser.add_argument(
        "--arcs", type=int, default=10**6, help="threads get a tenth of it, and memory ten times"
    )
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument(
        "--limit", type=float, default=5, help="seconds for each slower peer; 0 leaves them out"
    )
    options = parser.parse_args()
    if unknown := set(options.tables) - TABLES.keys():
        parser.error(f"there is no table {min(unknown)!r}")
    print_versions("thinhpf", "ortools", "igraph", "scipy")
    for name in options.tables or TABLES:
        TABLES[name](options)


if __name__ == "__main__":
    main()
