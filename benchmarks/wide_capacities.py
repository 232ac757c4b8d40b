"""Widens the capacities of one network, and counts the phases of orlin and goldberg_rao.

python -m benchmarks.wide_capacities [--arcs N] [--most-bits B]

Each arc keeps its share of the width, drawn once, and is filled with random bits. So the
capacities both grow longer and move further apart.
"""

import argparse
import random
from functools import partial

import networkx as nx

from nx_maxflow_extra import goldberg_rao, orlin

from . import workloads
from .harness import best_time, milliseconds, print_header, print_row, print_versions, require_equal

COLUMNS = [
    "bits",
    "orlin: phases",
    "compact phases",
    "Goldberg-Rao phases within",
    "ms",
    "goldberg_rao: phases",
    "ms",
]


def widened(problem: workloads.MaxFlow, bits: int) -> nx.DiGraph[int]:
    G, shares, digits = problem.graph(), random.Random(0), random.Random(1)
    for _, _, data in G.edges(data=True):
        length = max(1, round(bits * shares.random()))
        data["capacity"] = digits.getrandbits(length) | 1 << length - 1
    return G


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--arcs", type=int, default=200)
    parser.add_argument("--most-bits", type=int, default=65_536)
    arguments = parser.parse_args()
    problem = workloads.max_flow("roads", arguments.arcs)
    print_versions()
    print_header(f"One roads network of {problem.n} nodes and {len(problem.tails)} arcs", COLUMNS)
    bits = 64
    while bits <= arguments.most_bits:
        G = widened(problem, bits)
        strong, weak = (
            best_time(partial(function, G, problem.source, problem.sink), budget=1)
            for function in (orlin, goldberg_rao)
        )
        require_equal(strong.result.graph["flow_value"], weak.result.graph["flow_value"])
        stats = strong.result.graph["stats"]
        counts = [stats[key] for key in ("phases", "compact_phases", "goldberg_rao_phases")]
        phases = weak.result.graph["stats"]["phases"]
        print_row([f"{bits:,}", *counts, milliseconds(strong), f"{phases:,}", milliseconds(weak)])
        bits *= 4


if __name__ == "__main__":
    main()
