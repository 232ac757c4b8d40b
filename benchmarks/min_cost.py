"""Times the minimum-cost functions against networkx, LEMON and OR-Tools.

python -m benchmarks.min_cost [--arcs N] [--only SECTION ...]
"""

import argparse
from dataclasses import replace
from functools import partial

import networkx as nx
import numpy as np
import pylmcf
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from nx_maxflow_extra import FlowNetwork, network_simplex

from . import workloads
from .harness import (
    best_time,
    in_turns,
    milliseconds,
    print_header,
    print_row,
    print_versions,
    require_equal,
    summarize,
    traced_peak,
)
from .workloads import MinCost


def sorted_problem(family: str, arcs: int) -> MinCost:
    """pylmcf wants its arcs sorted, so every solver gets them so, and that is not timed."""
    problem = workloads.min_cost(family, arcs)
    order = np.lexsort((problem.heads, problem.tails))
    columns = (problem.tails, problem.heads, problem.capacities, problem.costs)
    tails, heads, capacities, costs = (column[order] for column in columns)
    return MinCost(problem.n, tails, heads, capacities, costs, problem.demands)


# Each of these builds its network, solves, reads the flows and returns the cost.
def with_ours(problem: MinCost, pivot_rule: str = "block") -> object:
    network = FlowNetwork.from_arrays(
        problem.tails, problem.heads, problem.capacities, costs=problem.costs
    )
    return network.min_cost_flow(problem.demands, pivot_rule).cost


def with_lemon(problem: MinCost) -> object:
    graph = pylmcf.Graph(problem.n, problem.tails, problem.heads)
    graph.set_node_supply(-problem.demands)
    graph.set_edge_capacities(problem.capacities)
    graph.set_edge_costs(problem.costs)
    graph.solve()
    graph.result()
    return graph.total_cost()


def with_ortools(problem: MinCost) -> object:
    solver = SimpleMinCostFlow()
    arcs = solver.add_arcs_with_capacity_and_unit_cost(
        problem.tails, problem.heads, problem.capacities, problem.costs
    )
    solver.set_nodes_supplies(np.arange(problem.n), -problem.demands)
    require_equal(solver.solve(), solver.OPTIMAL)
    solver.flows(arcs)
    return solver.optimal_cost()


def graphs(arcs: int) -> None:
    columns = ["family", "nx.network_simplex", "network_simplex", "times faster"]
    print_header(f"From a networkx graph: milliseconds at {arcs:,} arcs", columns)
    ratios = []
    for family in workloads.MIN_COST:
        G = workloads.min_cost(family, arcs).graph()
        theirs, ours = in_turns([partial(f, G) for f in (nx.network_simplex, network_simplex)], 3)
        require_equal(theirs.result[0], ours.result[0])
        ratios.append(theirs.seconds / ours.seconds)
        print_row([family, milliseconds(theirs), milliseconds(ours), f"{ratios[-1]:.0f}"])
    print(summarize("times faster", ratios))


def arrays(arcs: int) -> None:
    columns = ["family", "OR-Tools", "LEMON", "FlowNetwork", "times faster than LEMON"]
    print_header(f"From arrays: milliseconds at {arcs:,} arcs", columns)
    ratios = []
    for family in workloads.MIN_COST:
        problem = sorted_problem(family, arcs)
        times = in_turns([partial(f, problem) for f in (with_ortools, with_lemon, with_ours)])
        require_equal(*(timing.result for timing in times))
        ratios.append(times[1].seconds / times[2].seconds)
        print_row([family, *map(milliseconds, times), f"{ratios[-1]:.2f}"])
    print(summarize("times faster than LEMON", ratios))


def variants(arcs: int) -> None:
    """Scaling by an awkward factor makes every number a full float, in the same problem."""
    columns = ["family", "block", "first", "best", "float costs", "all floats"]
    print_header("Pivot rules and floats, from arrays: milliseconds", columns)
    for family in workloads.MIN_COST:
        problem = sorted_problem(family, arcs)
        times = [best_time(partial(with_ours, problem, rule), budget=1) for rule in columns[1:4]]
        require_equal(*(timing.result for timing in times))
        priced = replace(problem, costs=problem.costs * np.pi)
        scaled = replace(priced, capacities=problem.capacities / 7, demands=problem.demands / 7)
        times += [best_time(partial(with_ours, each)) for each in (priced, scaled)]
        print_row([family, *map(milliseconds, times)])


def memory(arcs: int) -> None:
    sizes = (arcs // 10, arcs, 4 * arcs)
    print_header(
        "Peak extra bytes for each arc, from arrays", ["family", *map("{:,}".format, sizes)]
    )
    for family in workloads.MIN_COST:
        problems = [workloads.min_cost(family, size) for size in sizes]
        peaks = [traced_peak(partial(with_ours, each)) / len(each.tails) for each in problems]
        print_row([family, *(f"{peak:.0f}" for peak in peaks)])


SECTIONS = {f.__name__: f for f in (graphs, arrays, variants, memory)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--arcs", type=int, default=100_000)
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS))
    arguments = parser.parse_args()
    print_versions("pylmcf", "ortools")
    with_ours(workloads.min_cost("transport", 4))  # Imports are no part of any figure.
    for section in arguments.only:
        SECTIONS[section](arguments.arcs)


if __name__ == "__main__":
    main()
