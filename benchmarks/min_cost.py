"""Times the minimum-cost functions against networkx, LEMON, OR-Tools and POT.

python -m benchmarks.min_cost [--only SECTION ...] [--families NAME ...] [--arcs N] [--seeds N]
"""

import argparse
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from statistics import geometric_mean, median
from typing import Any, NamedTuple, cast

import networkx as nx
import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow
from pylmcf import pylmcf_cpp

import verify
from nx_maxflow_extra import FlowNetwork, MinCostFlow, MinCostMethod, min_cost_flow, network_simplex
from nx_maxflow_extra.engines.algorithms import answering

from .cost_workloads import CLIFFS, Family, by_ends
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
from .workloads import AWKWARD_MIN_COST, MIN_COST, MinCost

ENGINES = answering("min_cost")
DENSE = {"transport": MIN_COST["transport"], **AWKWARD_MIN_COST}


class Plan(NamedTuple):
    arcs: int
    seeds: int
    chosen: Sequence[str] | None

    def problems(self, families: Mapping[str, Family]) -> Iterator[tuple[str, Iterator[MinCost]]]:
        for name, family in families.items():
            if self.chosen is None or name in self.chosen:
                generators = map(np.random.default_rng, range(self.seeds))
                yield name, map(partial(family, self.arcs), generators)


# Each of these builds its network, solves, reads the flows and returns the cost.
def solved(problem: MinCost, method: str = "auto") -> MinCostFlow:
    network = FlowNetwork.from_arrays(
        problem.tails, problem.heads, problem.capacities, costs=problem.costs, nodes=problem.n
    )
    return network.min_cost_flow(problem.demands, method=cast(MinCostMethod, method))


def with_ours(problem: MinCost) -> tuple[object, str]:
    found = solved(problem)
    return found.cost, " + ".join(name for name in ENGINES if found.stats[name])


def with_lemon(solve: Callable[..., Any], problem: MinCost, paid: int) -> object:
    columns = (problem.tails, problem.heads, problem.capacities, problem.costs)
    return int(solve(-problem.demands, *columns) @ problem.costs) + paid


def with_ortools(problem: MinCost) -> object:
    solver = SimpleMinCostFlow()
    arcs = solver.add_arcs_with_capacity_and_unit_cost(
        problem.tails, problem.heads, problem.capacities, problem.costs
    )
    solver.set_nodes_supplies(np.arange(problem.n), -problem.demands)
    status = solver.solve()
    solver.flows(arcs)
    return solver.optimal_cost() if status == solver.OPTIMAL else None


def for_lemon(problem: MinCost) -> tuple[MinCost, int]:
    """Fill and turn the edges of negative cost, and sort all, as pylmcf wants. It is not timed."""
    turned, demands = problem.costs < 0, problem.demands.copy()
    np.add.at(demands, problem.tails[turned], problem.capacities[turned])
    np.subtract.at(demands, problem.heads[turned], problem.capacities[turned])
    tails, heads = np.where(turned, [problem.heads, problem.tails], [problem.tails, problem.heads])
    changed = MinCost(problem.n, tails, heads, problem.capacities, np.abs(problem.costs), demands)
    return by_ends(changed), int(problem.costs[turned] @ problem.capacities[turned])


def against_peers(title: str, plan: Plan, families: Mapping[str, Family], patience: int) -> None:
    """A peer is stopped once another has beaten it, or at `patience` times our own time."""
    columns = ["family", "best peer", "its ms", "auto ran", "our ms", "times faster", "range"]
    print_header(f"{title}: from arrays at {plan.arcs:,} arcs, {plan.seeds} seeds", columns)
    rows = []
    for name, problems in plan.problems(families):
        peers = ["LEMON simplex", "OR-Tools", "LEMON scaling"]
        ours, theirs, all_stopped = [], [], False
        for problem in problems:
            turned = for_lemon(problem)
            calls = {
                "LEMON simplex": partial(with_lemon, pylmcf_cpp.lmcf, *turned),
                "LEMON scaling": partial(with_lemon, pylmcf_cpp.lmcf_cost_scaling, *turned),
                "OR-Tools": partial(with_ortools, problem),
            }
            own = best_time(partial(with_ours, problem), 5, 0.3)
            best = Timing(max(0.3, patience * own.seconds), None)
            for peer in list(peers):
                timing = time_within(calls[peer], best.seconds + 0.3)
                if timing is None or timing.result is None:
                    continue
                require_equal(timing.result, own.result[0])
                if timing.seconds < 0.4:  # A new process's page faults would weigh on it.
                    timing = best_time(calls[peer], 5, 0.3)
                if timing.seconds < best.seconds:
                    best, peers = timing, sorted(peers, key=peer.__ne__)
            ours.append(own)
            all_stopped |= best.result is None
            theirs.append(best)
        rows.append([peer.seconds / own.seconds for peer, own in zip(theirs, ours, strict=True)])
        peer, ran = "all stopped" if all_stopped else peers[0], ours[0].result[1]
        print_row([name, peer, _median(theirs), ran, _median(ours), *_mean_and_range(rows[-1])])
    _print_means("times faster", rows)


def _median(timings: Sequence[Timing]) -> str:
    return milliseconds(Timing(median(timing.seconds for timing in timings), None))


def _mean_and_range(ratios: Sequence[float]) -> list[str]:
    def shown(ratio: float) -> str:
        return f"{ratio:.{0 if ratio >= 10 else 1 if ratio >= 2 else 2}f}"

    return [shown(geometric_mean(ratios)), f"{shown(min(ratios))} to {shown(max(ratios))}"]


def _print_means(name: str, rows: Sequence[Sequence[float]]) -> None:
    if rows:
        by_seed = [geometric_mean(column) for column in zip(*rows, strict=True)]
        print(summarize(name, [ratio for row in rows for ratio in row]))
        print("the mean by seed:", _mean_and_range(by_seed)[1])


def arrays(plan: Plan) -> None:
    against_peers("Usual shapes", plan, MIN_COST, 10)
    against_peers("Awkward shapes", plan, AWKWARD_MIN_COST, 10)


def cliffs(plan: Plan) -> None:
    against_peers("The hunt for cliffs", plan, CLIFFS, 3)


def graphs(plan: Plan) -> None:
    """networkx's min_cost_flow is its network_simplex, so one timing serves for both of ours."""
    columns = ["family", "networkx ms", "min_cost_flow", "range", "network_simplex", "range"]
    print_header(f"Times faster from a graph at {plan.arcs:,} arcs, {plan.seeds} seeds", columns)
    rows: dict[Callable[..., Any], list[list[float]]] = {min_cost_flow: [], network_simplex: []}
    for name, problems in plan.problems(MIN_COST):
        theirs = []
        for each in rows.values():
            each.append([])
        for G in map(MinCost.graph, problems):
            theirs.append(best_time(partial(nx.network_simplex, G), 3, 1))
            ours = in_turns([partial(function, G) for function in rows], 3)
            costs = nx.cost_of_flow(G, ours[0].result), ours[1].result[0]
            require_equal(theirs[-1].result[0], *costs)
            for each, timing in zip(rows.values(), ours, strict=True):
                each[-1].append(theirs[-1].seconds / timing.seconds)
        cells = [cell for each in rows.values() for cell in _mean_and_range(each[-1])]
        print_row([name, _median(theirs), *cells])
    for function, each in rows.items():
        _print_means(function.__name__, each)


def engines(plan: Plan) -> None:
    print_header(f"Each engine: milliseconds at {plan.arcs:,} arcs", ["family", *ENGINES])
    for name, problems in plan.problems(MIN_COST | AWKWARD_MIN_COST):
        problem = next(problems)
        times = [time_within(partial(solved, problem, method), 1) for method in ENGINES]
        require_equal(*(timing.result.cost for timing in times if timing))
        print_row([name, *map(milliseconds, times)])


def floats(plan: Plan) -> None:
    """Noise fills every bit of the costs. A factor does so too, and leaves ties all but tied."""
    names = ["with noise", "times pi", "one of 1e-30", "one of 1e18"]
    columns = ["family", *(cell for name in names for cell in (name, "range"))]
    print_header(f"Float costs at {plan.arcs:,} arcs: time over that of integers", columns)
    for name, problems in plan.problems(MIN_COST | AWKWARD_MIN_COST):
        rows = []
        for problem in problems:
            noise = np.random.default_rng(0).random(len(problem.costs))
            variants = [problem.costs, problem.costs + noise, problem.costs * np.pi]
            variants += [np.append(variants[1][:-1], last) for last in (1e-30, 1e18)]
            calls = [partial(solved, replace(problem, costs=costs)) for costs in variants]
            whole, *others = (best_time(call, 3, 0.2) for call in calls)
            rows.append([timing.seconds / whole.seconds for timing in others])
        cells = [cell for column in zip(*rows, strict=True) for cell in _mean_and_range(column)]
        print_row([name, *cells])


def transport(plan: Plan) -> None:
    """POT takes a matrix of costs, and no capacities. None of these is ever reached."""
    import ot

    columns = ["family", "POT ms", "our ms", "times faster", "range"]
    print_header(f"Beside POT's emd at {plan.arcs:,} arcs, {plan.seeds} seeds", columns)
    for name, problems in plan.problems(DENSE):
        timings = []
        for problem in problems:
            side = math.isqrt(len(problem.costs))
            supplies, needs = np.abs(problem.demands).reshape(2, side).astype(float)
            matrix = problem.costs.reshape(side, side).astype(float)
            emd = partial(ot.emd, supplies, needs, matrix, numItermax=10**9, log=True)
            timings.append(in_turns([emd, partial(solved, problem)], 3))
            require_equal(round(timings[-1][0].result[1]["cost"]), timings[-1][1].result.cost)
        ratios = [theirs.seconds / ours.seconds for theirs, ours in timings]
        print_row([name, *map(_median, zip(*timings, strict=True)), *_mean_and_range(ratios)])


def memory(plan: Plan) -> None:
    columns = ["family", "integer costs", "float costs"]
    print_header(f"Peak bytes for each arc beyond the input, at {plan.arcs:,} arcs", columns)
    for name, problems in plan.problems(MIN_COST | AWKWARD_MIN_COST):
        problem = next(problems)
        variants = (problem, replace(problem, costs=problem.costs * np.pi))
        peaks = [traced_peak(partial(solved, each)) / len(each.tails) for each in variants]
        print_row([name, *(f"{peak:.0f}" for peak in peaks)])


def checking(plan: Plan) -> None:
    def checked(G: nx.DiGraph[int], method: str) -> None:
        with verify.checking():
            min_cost_flow(G, method=cast(MinCostMethod, method))

    print_header(f"A checked solve at {plan.arcs:,} arcs, in networkx's", ["family", *ENGINES])
    rows = []
    for name, problems in plan.problems(MIN_COST):
        G = next(problems).graph()
        unit = best_time(partial(nx.min_cost_flow, G), 3).seconds
        rows.append([best_time(partial(checked, G, each), 1).seconds / unit for each in ENGINES])
        print_row([name, *(f"{ratio:.0f}" for ratio in rows[-1])])
    print_row(["mean", *(f"{geometric_mean(column):.0f}" for column in zip(*rows, strict=True))])


# Each section, and the size that it takes unless told.
SECTIONS = {
    section.__name__: (section, arcs)
    for arcs, sections in {
        500_000: (arrays, transport, floats, memory),
        100_000: (graphs, cliffs, engines),
        1000: (checking,),
    }.items()
    for section in sections
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS))
    parser.add_argument("--families", nargs="+", choices=[*MIN_COST, *AWKWARD_MIN_COST, *CLIFFS])
    parser.add_argument("--arcs", type=int)
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    print_versions("pylmcf", "ortools", "POT")
    for method in ENGINES:  # Imports are no part of any figure.
        solved(MIN_COST["transport"](4, np.random.default_rng(0)), method)
    for section, arcs in map(SECTIONS.__getitem__, arguments.only):
        section(Plan(arguments.arcs or arcs, arguments.seeds, arguments.families))


if __name__ == "__main__":
    main()
