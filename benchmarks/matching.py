"""Times the back end's matchings, covers and `antichain_width` against networkx, under priority.

python -m benchmarks.matching [--only targets|shapes]
"""

import argparse
import random
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from statistics import geometric_mean
from typing import Any

import networkx as nx

from .backend import BACKEND, speed_up
from .harness import (
    Timing,
    best_time,
    milliseconds,
    print_header,
    print_row,
    print_versions,
    require_equal,
    summarize,
)

type Call = Callable[[], Any]
type Weight = Callable[[random.Random], float]

WEIGHTS: dict[str, Weight] = {
    "ints": lambda draw: draw.randint(1, 1000),
    "floats": random.Random.random,
    "floats far apart": lambda draw: 10 ** draw.uniform(-12, 3),
}


def bipartite(pairs: Iterable[tuple[int, int]], weight: Weight = WEIGHTS["ints"]) -> Any:
    """Return a graph whose top nodes are even, and listed in ``G.graph["top"]``."""
    G: Any = nx.Graph()
    draw = random.Random(1)
    G.add_weighted_edges_from((2 * u, 2 * v + 1, weight(draw)) for u, v in pairs)
    G.graph["top"] = [node for node in G if not node % 2]
    return G


def scattered(tops: int, bottoms: int, edges: int) -> list[tuple[int, int]]:
    """Return random pairs, among which is a full matching."""
    draw = random.Random(edges)
    pairs = dict.fromkeys((node, node) for node in range(min(tops, bottoms)))
    while len(pairs) < min(edges, tops * bottoms):
        pairs[draw.randrange(tops), draw.randrange(bottoms)] = None
    return draw.sample(list(pairs), len(pairs))


def shapes(edges: int) -> Iterator[list[tuple[int, int]]]:
    """Yield graphs of about so many edges, those that networkx does soonest too."""
    side, few = round(edges**0.5), max(2, edges // 50)
    yield scattered(max(3, edges // 5), max(3, edges // 5), edges)
    yield scattered(edges // 2, edges // 2, edges)
    yield scattered(few, edges // 2, edges)
    yield scattered(edges // 2, few, edges)
    yield [(u, v) for u in range(side) for v in range(side)]
    yield [(u, v) for u in range(side) for v in range(side - u)]
    yield [((edge + 1) // 2, edge // 2) for edge in range(edges)]
    yield [(node, node) for node in range(edges)]
    yield [(0, node) for node in range(edges)]


def acyclic(nodes: int, edges: int) -> Any:
    G: Any = nx.empty_graph(nodes, nx.DiGraph)
    G.add_edges_from(nx.gnm_random_graph(nodes, edges, seed=1).edges)
    return G


def cover_call(G: Any) -> Call:
    matching = nx.bipartite.maximum_matching(G, G.graph["top"], backend=BACKEND)
    return partial(nx.bipartite.to_vertex_cover, G, matching, G.graph["top"])


def with_top(function: Any) -> Callable[[Any], Call]:
    return lambda G: partial(function, G, G.graph["top"])


def in_one_piece(function: Any) -> Callable[[Any], Call]:
    return lambda G: partial(function, G.subgraph(max(nx.connected_components(G), key=len)).copy())


def width_call(G: Any) -> Call:
    dag: Any = nx.algorithms.dag
    ordered = G if G.is_directed() else nx.DiGraph([(min(edge), max(edge)) for edge in G.edges])
    return partial(dag.antichain_width, ordered)


CALLS: dict[str, Callable[[Any], Call]] = {
    "hopcroft_karp_matching": with_top(nx.bipartite.hopcroft_karp_matching),
    "hopcroft_karp_matching, no top_nodes": in_one_piece(nx.bipartite.hopcroft_karp_matching),
    "eppstein_matching": with_top(nx.bipartite.eppstein_matching),
    "min_edge_cover": in_one_piece(nx.bipartite.min_edge_cover),
    "to_vertex_cover": cover_call,
    "minimum_weight_full_matching": with_top(nx.bipartite.minimum_weight_full_matching),
    "max_weight_matching": lambda G: partial(nx.max_weight_matching, G),
    "min_weight_matching": lambda G: partial(nx.min_weight_matching, G),
    "antichain_width": width_call,
}
SIZES = 6, 20, 60, 200, 600
SHORT_SECONDS = 0.003
TARGET_EDGES = {
    "hopcroft_karp_matching": 100_000,
    "to_vertex_cover": 3000,
    "minimum_weight_full_matching": 3000,
    "max_weight_matching": 3000,
    "min_weight_matching": 3000,
    "antichain_width": 6000,
}


def optimum(name: str, G: Any, answer: Any) -> object:
    """Return what all right answers share. Weights are compared to 9 digits."""
    if name in ("antichain_width", "to_vertex_cover"):
        return answer
    if "weight" not in name:
        return len(answer)
    pairs = answer.items() if isinstance(answer, dict) else answer
    return f"{sum(G[u][v]['weight'] for u, v in pairs):.9g}"


def compare(name: str, G: Any, repeats: int) -> tuple[Timing, Timing]:
    """Return networkx's time and that under priority. A slow call is timed once."""
    call = CALLS[name](G)
    priority: Any = nx.config.backend_priority
    theirs = best_time(call, repeats, budget=0.7)
    with priority(algos=[BACKEND]):
        ours = best_time(call, repeats)
    require_equal(optimum(name, G, theirs.result), optimum(name, G, ours.result))
    return theirs, ours


def targets() -> None:
    for title, edges_to_a_top in ("node", 10), ("top node", 5):
        columns = ["function", "edges", "networkx", "back end", "times faster"]
        print_header(f"Five edges to a {title}: milliseconds", columns)
        ratios = []
        for name, edges in TARGET_EDGES.items():
            theirs, ours = compare(name, target_graph(name, edges, edges // edges_to_a_top), 9)
            ratios.append(theirs.seconds / ours.seconds)
            times = milliseconds(theirs), milliseconds(ours)
            print_row([f"`{name}`", f"{edges:,}", *times, f"{ratios[-1]:,.1f}"])
        print(f"\n{summarize('Times faster', ratios)}. The targets are 50 and 3.")


def target_graph(name: str, edges: int, side: int) -> Any:
    if name == "antichain_width":
        return acyclic(2 * side, edges)
    spare = (
        10 if name == "to_vertex_cover" else 0
    )  # With no top node unmatched, they are the cover.
    return bipartite(scattered(side + spare, side - spare, edges))


def times_faster(name: str, G: Any) -> float:
    """A short call is timed in a loop, where it would matter."""
    theirs, ours = compare(name, G, repeats=1)
    if theirs.seconds < SHORT_SECONDS:
        return speed_up(CALLS[name](G))
    return theirs.seconds / ours.seconds


def by_shape() -> None:
    title = "Nine shapes, under priority: times faster than networkx, geometric mean (worst)"
    print_header(title, ["function", *(f"{size} edges" for size in SIZES)])
    for name in CALLS:
        cells = []
        weights = list(WEIGHTS.values())[: None if "full" in name else 1]
        for size in SIZES:
            graphs = [bipartite(pairs, weight) for pairs in shapes(size) for weight in weights]
            ratios = [times_faster(name, G) for G in graphs]
            cells.append(f"{geometric_mean(ratios):.1f} ({min(ratios):.2f})")
        print_row([f"`{name}`".replace(", no top_nodes`", "`, no `top_nodes`"), *cells])


SECTIONS = {"targets": targets, "shapes": by_shape}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=SECTIONS)
    only = parser.parse_args().only
    print_versions("scipy")
    for name, section in SECTIONS.items():
        if only in (None, name):
            section()


if __name__ == "__main__":
    main()
