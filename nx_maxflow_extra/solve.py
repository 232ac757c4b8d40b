"""Runs a maximum-flow kernel: what all the algorithms share between arrays and answer.

A kernel is a module ``kernels/<algorithm>/solver.py`` with a class
``Solver(graph, source, sink, observer, **options)``. Its `solve()` returns the value and
its `stats()` a dict of counts. The flow is then in the graph, or is put there by a method
`recover_flow()`. Infinite capacities, cutoffs and cycles are dealt with here.
"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np

from . import widths
from .edges import Edges
from .exact import Array, Scale, as_integers, show, to_ratio
from .forests import forest_maker
from .hookspecs import Problem
from .plugins import find_observer


@dataclass(frozen=True)
class Auxiliary:
    """Names a vertex that the package added to the user's network."""

    name: str

    def __repr__(self) -> str:
        return f"<{self.name}>"


@dataclass
class Solution:
    """A maximum flow, in scaled integers. It is read from the kernel when first wanted."""

    edges: Edges
    source: int
    sink: int
    value: int
    stats: dict[str, int]
    width: str
    graph: Any
    solver: Any

    @cached_property
    def flows(self) -> Array:
        """The flow on each of `edges`, free of cycles: int64 or objects."""
        if hasattr(self.solver, "recover_flow"):
            self.solver.recover_flow()
        self.solver = None
        widths.load(self.width, "cycles").cancel_cycles(self.graph)
        flows: Array = self.graph.flows()[: len(self.edges.tails)]
        return flows

    @cached_property
    def reaches_sink(self) -> Array:
        """Marks the smallest sink side of a minimum cut. Not for a solve with a cutoff."""
        self.flows  # noqa: B018 - the graph must hold a flow.
        marked: Array = self.graph.residual_reach(self.sink, True)
        return marked

    @cached_property
    def reached_from_source(self) -> Array:
        """Marks the smallest source side of a minimum cut. Not for a solve with a cutoff."""
        self.flows  # noqa: B018 - the graph must hold a flow.
        marked: Array = self.graph.residual_reach(self.source, False)
        return marked


def solve_max_flow(
    edges: Edges,
    source: int,
    sink: int,
    algorithm: str,
    options: Mapping[str, Any],
    cutoff: object = None,
) -> Solution:
    """Solve between two different vertices. The option `trees` is a name or a factory."""
    capacities, infinity, total = _finite_capacities(edges)
    nodes, tails, heads, start = edges.nodes, edges.tails, edges.heads, source
    limit = _scaled_cutoff(cutoff, edges.capacities.scale)
    if limit is not None and limit < edges.finite_total:
        # A new source with one edge holds any algorithm to the cutoff exactly.
        nodes, start, total = [*nodes, Auxiliary("cutoff")], len(nodes), total + limit
        tails, heads = np.append(tails, np.int32(start)), np.append(heads, np.int32(source))
        capacities = as_integers(capacities)
        capacities = np.append(capacities, np.array(limit, object if limit >> 63 else np.int64))

    module = f"{algorithm}.solver"
    width = widths.choose(total, module)
    graph = widths.load(width, "graph").ResidualGraph(len(nodes), tails, heads, capacities)
    if infinity and (path := graph.wide_path(source, sink, infinity)):
        raise _unbounded([nodes[vertex] for vertex in path], edges.hint)

    observer = find_observer(
        lambda: Problem(
            algorithm=algorithm,
            nodes=list(nodes),
            tails=tails.tolist(),
            heads=heads.tolist(),
            capacities=as_integers(capacities).tolist(),
            denominator=edges.capacities.scale.denominator,
            source=start,
            sink=sink,
        )
    )
    if "trees" in options:
        options = {**options, "trees": forest_maker(options["trees"], width, observer)}
    solver = widths.load(width, module).Solver(graph, start, sink, observer, **options)
    value = solver.solve()
    solution = Solution(edges, source, sink, value, solver.stats(), width, graph, solver)
    if observer is not None:
        solution.flows  # noqa: B018 - recovered now, while the observer is still watching.
        observer("solved", {"value": value, "stats": solution.stats}, graph.snapshot)
    return solution


def _finite_capacities(edges: Edges) -> tuple[Array, int, int]:
    """Return the capacities, the stand-in for infinity among them or 0, and their total."""
    integers, infinite = edges.capacities.integers, edges.capacities.infinite
    if infinite is None:
        return integers, 0, edges.finite_total
    # Some cut has only finite edges, so no minimum cut has an edge that exceeds their sum.
    # A power of two is exact as a float too.
    infinity = 1 << edges.finite_total.bit_length()
    too_wide = integers.dtype == np.int64 and infinity >> 63
    integers = integers.astype(object) if too_wide else integers.copy()
    integers[infinite > 0] = float(infinity) if integers.dtype == np.float64 else infinity
    return integers, infinity, edges.finite_total + infinity * int(np.count_nonzero(infinite))


def _scaled_cutoff(cutoff: object, scale: Scale) -> int | None:
    """Return the cutoff rounded up to the capacities' unit, or None if there is none."""
    if cutoff is None:
        return None
    try:
        _, top, bottom = to_ratio(cutoff)
    except ValueError as error:
        raise nx.NetworkXError(f"the cutoff is {show(cutoff)}, which {error}") from None
    if top <= 0:
        return 0
    return -(-top * scale.denominator // bottom) if bottom else None


def _unbounded(path: list[Hashable], hint: str) -> nx.NetworkXUnbounded:
    names = [show(node) for node in path]
    if len(names) > 12:
        names[6:-5] = [f"({len(names) - 11:,} more nodes)"]
    return nx.NetworkXUnbounded(
        f"Infinite capacity path, flow unbounded above: {' -> '.join(names)}.{hint}"
    )
