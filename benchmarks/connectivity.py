"""Times connectivity, global cuts and cut trees beside networkx, igraph and VieCut.

python -m benchmarks.connectivity [PART ...] [--only NAME ...]

PART is any of: whole, tree, global, structure, shapes, pairs, memory. NAME is a graph's.
"""

import argparse
import math
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import networkx as nx
import numpy as np

from nx_maxflow_extra import FlowNetwork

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

OURS = {"backend": "maxflow_extra"}
only: list[str] = []


def _weighted(G: Any) -> Any:
    G = nx.convert_node_labels_to_integers(G)
    amounts = np.random.default_rng(0).integers(1, 101, G.number_of_edges()).tolist()
    for (*_, data), amount in zip(G.edges(data=True), amounts, strict=True):
        data.update(capacity=amount, weight=amount)
    return G


SHAPES: dict[str, Callable[[int], Any]] = {
    "grid": lambda m: nx.grid_2d_graph(math.isqrt(m // 2), math.isqrt(m // 2)),
    "cycle": nx.cycle_graph,
    "dense": lambda m: nx.gnp_random_graph(math.isqrt(4 * m), 0.5, seed=0),
}


def graphs(edges: int, *, families: bool = True, shapes: bool = False) -> Iterator[tuple[str, Any]]:
    for name in [*workloads.UNDIRECTED] * families + [*SHAPES] * shapes:
        if not only or name in only:
            shape = SHAPES.get(name)
            yield name, _weighted(shape(edges)) if shape else workloads.undirected(name, edges)


def _columns(G: Any) -> Any:
    return np.array(list(G.edges(data="weight"))).T.copy()


def _igraph(G: Any) -> Any:
    import igraph

    return igraph.Graph(len(G), list(G.edges), edge_attrs={"weight": _columns(G)[2].tolist()})


def _ratio(theirs: Timing | None, ours: Timing, limit: float = 0) -> str:
    ratio = (limit if theirs is None else theirs.seconds) / ours.seconds
    return f"{'over ' * (theirs is None)}{ratio:,.{0 if ratio >= 10 else 1}f}"


def _total(rows: Any) -> int:
    return sum(sum(row.values()) for row in rows.values())


def _tree_weights(G: Any, **options: Any) -> list[int]:
    return sorted(nx.get_edge_attributes(nx.gomory_hu_tree(G, **options), "weight").values())


def _far(name: str, read: Callable[[Any], Any]) -> Callable[..., Any]:
    """Ask about the first node and the last that is not its neighbour."""

    def call(G: Any, **options: Any) -> Any:
        t = max(node for node in G if node not in G[0])
        return read(getattr(nx, name)(G, 0, t, **options))

    return call


def _count(items: Any) -> int:
    return len(list(items))


CALLS: dict[str, Callable[..., Any]] = {
    "node_connectivity": nx.node_connectivity,
    "edge_connectivity": nx.edge_connectivity,
    "stoer_wagner": lambda G, **options: nx.stoer_wagner(G, **options)[0],
    "minimum_node_cut": lambda G, **options: len(nx.minimum_node_cut(G, **options)),
    "minimum_edge_cut": lambda G, **options: len(nx.minimum_edge_cut(G, **options)),
    "node_connectivity(s, t)": _far("node_connectivity", int),
    "edge_connectivity(s, t)": _far("edge_connectivity", int),
    "minimum_node_cut(s, t)": _far("minimum_node_cut", set),
    "minimum_edge_cut(s, t)": _far("minimum_edge_cut", set),
    "node_disjoint_paths": _far("node_disjoint_paths", _count),
    "edge_disjoint_paths": _far("edge_disjoint_paths", _count),
    "is_k_edge_connected, 2": partial(nx.is_k_edge_connected, k=2),
    "k_edge_components, 2": lambda G, **options: _count(nx.k_edge_components(G, 2, **options)),
    "k_edge_components, 3": lambda G, **options: _count(nx.k_edge_components(G, 3, **options)),
    "k_edge_subgraphs, 3": lambda G, **options: _count(nx.k_edge_subgraphs(G, 3, **options)),
    "gomory_hu_tree": _tree_weights,
    "k_components": lambda G, **options: max(nx.k_components(G, **options)),
    "all_node_cuts": lambda G, **options: _count(nx.all_node_cuts(G, **options)),
    "all_pairs_node_connectivity": lambda G, **o: _total(nx.all_pairs_node_connectivity(G, **o)),
}


def whole() -> None:
    columns = ["graph", "function", "networkx", "back end", "times faster"]
    print_header("4,000 edges, whole call: milliseconds", columns)
    ratios = []
    for name, G in graphs(4000):
        for function in list(CALLS)[:3]:
            theirs = best_time(partial(CALLS[function], G), budget=1)
            ours = best_time(partial(CALLS[function], G, **OURS))
            require_equal(theirs.result, ours.result)
            ratios.append(theirs.seconds / ours.seconds)
            print_row([name, function, *map(milliseconds, (theirs, ours)), _ratio(theirs, ours)])
    print(summarize("\nover networkx", ratios))


def tree() -> None:
    columns = ["graph", "igraph", "back end", "times faster", "cut_tree()"]
    print_header("gomory_hu_tree, 20,000 edges: milliseconds", columns)
    ratios = []
    for name, G in graphs(20_000):
        theirs = best_time(partial(_igraph(G).gomory_hu_tree, "weight"), budget=1)
        ours = best_time(partial(nx.gomory_hu_tree, G, **OURS))
        require_equal(sorted(theirs.result.es["flow"]), _tree_weights(G, **OURS))
        arrays = best_time(FlowNetwork.from_networkx(G).cut_tree)
        ratios.append(theirs.seconds / ours.seconds)
        times = map(milliseconds, (theirs, ours))
        print_row([name, *times, _ratio(theirs, ours), milliseconds(arrays)])
    print(summarize("\nover igraph", ratios))


def _global_cut(columns: Any) -> Any:
    return FlowNetwork.from_arrays(*columns, directed=False).global_cut().value


def _viecut(edges: Any) -> Timing:
    """VIECUT_PYTHON names an interpreter that has chszlablib, if this one has not."""
    python = os.environ.get("VIECUT_PYTHON", sys.executable)
    with TemporaryDirectory() as folder:
        np.save(path := Path(folder, "edges.npy"), edges)
        command = [python, "-I", str(Path(__file__).with_name("viecut.py")), str(path)]
        seconds, value = subprocess.check_output(command, text=True).split()[-2:]
    return Timing(float(seconds), int(value))


def global_() -> None:
    """VieCut gets its own graph ready made. Our time includes building the network."""
    columns = ["graph", "weights", "VieCut", "global_cut", "times faster"]
    print_header("global_cut, 300,000 edges: milliseconds", columns)
    ratios: dict[str, list[float]] = {"1 to 100": [], "1": []}
    for name, G in graphs(300_000, shapes=True):
        edges = _columns(G)
        for weights, found in ratios.items():
            if weights == "1":
                if name == "cycle":
                    continue  # VieCut takes minutes.
                edges[2] = 1
            theirs, ours = _viecut(edges), best_time(partial(_global_cut, edges), 2)
            require_equal(theirs.result, ours.result)
            found.append(theirs.seconds / ours.seconds)
            print_row([name, weights, *map(milliseconds, (theirs, ours)), _ratio(theirs, ours)])
    for weights, found in ratios.items():
        if found:
            print(summarize(f"\nwith weights {weights}, over VieCut", found))


def structure(limit: float = 3.0) -> None:
    def all_pairs(g: Any) -> int:
        pairs = ((s, t) for s in range(g.vcount()) for t in range(s))
        return sum(g.vertex_connectivity(s, t, neighbors="ignore") for s, t in pairs)

    peers = {
        "k_components": lambda g: g.cohesive_blocks().cohesions(),
        "all_node_cuts": lambda g: len(g.minimum_size_separators()),
        "all_pairs_node_connectivity": all_pairs,
    }
    columns = ["graph", "function", "back end, ms", "over networkx", "over igraph"]
    print_header(f"700 edges; a peer is stopped after {limit:.0f} seconds", columns)
    for name, G in graphs(700):
        for function in filter(peers.__contains__, CALLS):
            ours = best_time(partial(CALLS[function], G, **OURS))
            calls = partial(CALLS[function], G), partial(peers[function], _igraph(G))
            ratios = [_ratio(time_within(call, limit), ours, limit) for call in calls]
            print_row([name, function, milliseconds(ours), *ratios])


def shapes(limit: float = 1.0) -> None:
    chosen = dict(graphs(300, families=False, shapes=True))
    print_header("300 edges: times faster than networkx", ["function", *chosen])
    for function, call in CALLS.items():
        row = [function]
        for G in chosen.values():
            ours = best_time(partial(call, G, **OURS), budget=limit)
            theirs = time_within(partial(call, G), limit)
            require_equal(ours.result, (theirs or ours).result)
            row.append(_ratio(theirs, ours, limit))
        print_row(row)


def pairs() -> None:
    columns = ["network", "a solve for each", "max_flow_values", "times faster"]
    print_header("100 random pairs, 50,000 edges: milliseconds", columns)
    networks = {name: FlowNetwork.from_networkx(G) for name, G in graphs(50_000, shapes=True)}
    for name in workloads.MAX_FLOW:
        if not only or name in only:
            made = workloads.max_flow(name, 50_000)
            network = FlowNetwork.from_arrays(made.tails, made.heads, made.capacities)
            networks[f"{name}, directed"] = network
    for name, network in networks.items():
        rng = np.random.default_rng(0)
        chosen = [rng.choice(len(network.nodes), 2, replace=False).tolist() for _ in range(100)]

        def one_by_one(network: FlowNetwork = network, chosen: Any = chosen) -> list[Any]:
            return [network.max_flow(s, t).value for s, t in chosen]

        each, ours = in_turns([one_by_one, partial(network.max_flow_values, chosen)], rounds=2)
        require_equal(each.result, ours.result)
        print_row([name, *map(milliseconds, (each, ours)), _ratio(each, ours)])


def memory() -> None:
    sizes = (10_000, 40_000)
    chosen = [workloads.undirected("sensors", edges) for edges in sizes]
    print_header(
        "sensors: peak bytes for each edge", ["function", *(f"{m:,} edges" for m in sizes)]
    )
    for function in [*list(CALLS)[:3], "k_edge_subgraphs, 3", "gomory_hu_tree", "all_node_cuts"]:
        peaks = (traced_peak(partial(CALLS[function], G, **OURS)) / G.size() for G in chosen)
        print_row([function, *map(round, peaks)])


def main() -> None:
    functions = (whole, tree, global_, structure, shapes, pairs, memory)
    parts: dict[str, Callable[[], None]] = {part.__name__.rstrip("_"): part for part in functions}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--only", nargs="+", default=[], metavar="NAME")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"no such part: {min(unknown)}")
    only.extend(arguments.only)
    print_versions("igraph")
    for name in arguments.parts or parts:
        parts[name]()


if __name__ == "__main__":
    main()
