"""Times the minimum-cost functions against networkx, LEMON and OR-Tools.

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

from .cost_applications import earth_mover, supply_chain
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
from .matrices import bells
from .workloads import AWKWARD_MIN_COST, MIN_COST, MinCost

ENGINES = answering("min_cost")
FLEXIBLE = "transshipment", "transport", "deliveries"
SHORT = *FLEXIBLE, "unwrapping", "assignment"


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


def applications(plan: Plan) -> None:
    against_peers("Applications", plan, {f.__name__: f for f in (supply_chain, earth_mover)}, 3)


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


def amounts(plan: Plan) -> None:
    """Each variant spreads some floats over 60 orders of magnitude."""
    names = ["one capacity", "a fifth of the capacities", "all demands"]
    print_header(f"Amounts far apart at {plan.arcs:,} arcs: time over floats'", ["family", *names])
    rng, ratios = np.random.default_rng(0), []
    for name, problems in plan.problems({name: MIN_COST[name] for name in FLEXIBLE}):
        problem = next(problems)
        count, demands = len(problem.tails), np.zeros(problem.n)
        capacities, costs = problem.capacities * rng.uniform(1, 1.1, count), problem.costs * np.pi
        usual = replace(problem, capacities=capacities, costs=costs, demands=0.3 * problem.demands)
        thinned = (rng.random(count) < 0.2) & (problem.costs < 10_000)
        if count < 16 * problem.n:  # A sender with few edges could be cut off.
            thinned &= (problem.demands[problem.tails] | problem.demands[problem.heads]) == 0
        tiny = 10 ** rng.uniform(-60, 0, count)
        sent = tiny[: np.count_nonzero(problem.demands < 0)]
        demands[problem.demands < 0], demands[problem.demands > 0] = -sent, sent[::-1]
        variants = [
            replace(usual, capacities=np.append(capacities[:-1], 1e-60)),
            replace(usual, capacities=np.where(thinned, tiny, capacities)),
            replace(usual, demands=demands),
        ]
        base, *others = in_turns([partial(solved, each) for each in (usual, *variants)], 2)
        ratios += (row := [timing.seconds / base.seconds for timing in others])
        print_row([name, *(f"{ratio:.1f}" for ratio in row)])
    *masses, matrix = bells(side := math.isqrt(plan.arcs), rng)
    tails, heads = np.divmod(np.arange(side * side), side)
    columns = 2 * side, tails, side + heads, np.full(side * side, np.inf), matrix.ravel()
    pairs = [(mass + floor) / (mass + floor).sum() for floor in (1e-3 / side, 0) for mass in masses]
    both = (MinCost(*columns, np.append(-a, b)) for a, b in (pairs[:2], pairs[2:]))
    base, apart = in_turns([partial(solved, each) for each in both], 2)
    ratios.append(apart.seconds / base.seconds)
    print_row(["bells", "", "", f"{ratios[-1]:.1f}"])
    print(summarize("time over floats'", ratios))


def _partly(problem: MinCost) -> MinCostFlow:
    columns = problem.tails, problem.heads, problem.capacities
    network = FlowNetwork.from_arrays(*columns, costs=problem.costs, nodes=problem.n)
    return network.min_cost_flow(problem.demands, partial=True)


def _with_dummy(problem: MinCost) -> MinCost:
    """Supply goes to one more node for nothing, and demand comes from it at more than any path."""
    n, demands, ends = problem.n, problem.demands, np.flatnonzero(problem.demands)
    takes, big_m = demands[ends] > 0, n * int(np.abs(problem.costs).max())
    added = np.where(takes, n, ends), np.where(takes, ends, n), np.abs(demands[ends]), big_m * takes
    columns = problem.tails, problem.heads, problem.capacities, problem.costs
    joined = (np.concatenate(pair) for pair in zip(columns, added, strict=True))
    return MinCost(n + 1, *joined, np.append(demands, -demands.sum()))  # type: ignore[call-arg]


def shortages(plan: Plan) -> None:
    columns = ["family", "demands doubled", "all amounts tripled"]
    print_header(f"partial=True at {plan.arcs:,} arcs: time over a dummy node's", columns)
    ratios = []
    for name, problems in plan.problems({name: MIN_COST[name] for name in SHORT}):
        problem, row = next(problems), []
        for factors in 1 + (problem.demands > 0), 3:
            short = replace(problem, demands=factors * problem.demands)
            calls = [partial(_partly, short), partial(solved, _with_dummy(short))]
            ours, by_hand = in_turns(calls, 3)
            row.append(ours.seconds / by_hand.seconds)
        ratios += row
        print_row([name, *(f"{ratio:.2f}" for ratio in row)])
    print(summarize("time over a dummy node's", ratios))
    print_header("partial=True on a path: milliseconds", ["demands", "10,000 edges", "40,000"])
    shapes: dict[str, Callable[[int], Any]] = {
        "one short supply": lambda n: np.append(-n // 2, np.ones(n, int)),
        "random": lambda n: np.random.default_rng(0).integers(-9, 10, n + 1),
        "all suppliers at one end": lambda n: np.repeat([-5, 9], [n // 2, n // 2 + 1]),
    }
    for name, demands in shapes.items():
        cells = []
        for n in 10_000, 40_000:
            stops, ones = np.arange(n), np.ones(n, int)
            path = MinCost(n + 1, stops, stops + 1, n * ones, ones, demands(n))
            cells.append(milliseconds(best_time(partial(_partly, path), 2)))
        print_row([name, *cells])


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
        500_000: (arrays, memory),
        300_000: (applications,),
        100_000: (graphs, cliffs, engines, floats, amounts, shortages),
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
    print_versions("pylmcf", "ortools")
    for method in ENGINES:  # Imports are no part of any figure.
        solved(MIN_COST["transport"](4, np.random.default_rng(0)), method)
    for section, arcs in map(SECTIONS.__getitem__, arguments.only):
        section(Plan(arguments.arcs or arcs, arguments.seeds, arguments.families))


if __name__ == "__main__":
    main()
