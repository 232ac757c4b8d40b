"""Runs a maximum-flow kernel: what all the algorithms share between arrays and answer.

A kernel is a module ``kernels/<algorithm>/solver.py`` with a class
``Solver(graph, source, sink, observer, **options)``. Its `solve()` returns the value and
its `stats()` a dict of counts. The flow is then in the graph. The pseudoflow kernel has an
arc layout of its own: it takes the edge arrays in place of the graph, and is itself a `_Run`.

Infinite capacities, cutoffs and cycles are dealt with here.
"""

import threading
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from . import widths
from .deferred import nx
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


@dataclass(frozen=True)
class WithAdded(Sequence[Hashable]):
    """`nodes` and then `added`, made in constant time however many the nodes."""

    nodes: Sequence[Hashable]
    added: Sequence[Hashable]

    def __len__(self) -> int:
        return len(self.nodes) + len(self.added)

    def __getitem__(self, position: Any) -> Any:
        vertex, count = range(len(self))[position], len(self.nodes)
        if isinstance(vertex, range):
            return [self[each] for each in vertex]
        return self.nodes[vertex] if vertex < count else self.added[vertex - count]


class _Run(Protocol):
    """A kernel that has been set up. After `solve`, it may be asked again if interrupted."""

    def solve(self) -> int: ...

    def stats(self) -> dict[str, int]: ...

    def flow_graph(self) -> Any:
        """Return a ResidualGraph that holds the maximum flow, with no cycles."""

    def cut_side(self, of_sink: bool, /) -> Array:
        """Mark the smallest side that the sink, or else the source, has in a minimum cut."""


class _RunOnGraph:
    """Runs a kernel that works on a ResidualGraph."""

    def __init__(self, width: str, graph: Any, solver: Any, source: int, sink: int) -> None:
        self._width, self._graph, self._solver = width, graph, solver
        self._source, self._sink = source, sink

    def solve(self) -> int:
        value: int = self._solver.solve()
        self._stats: dict[str, int] = self._solver.stats()
        self._solver = None
        return value

    def stats(self) -> dict[str, int]:
        return self._stats

    def flow_graph(self) -> Any:
        # Begun again after an interruption, this goes on to cancel the same cycles.
        widths.load(self._width, "cycles").cancel_cycles(self._graph)
        return self._graph

    def cut_side(self, of_sink: bool, /) -> Array:
        marked: Array = self._graph.residual_reach(self._sink if of_sink else self._source, of_sink)
        return marked


class Solution:
    """A maximum flow, in scaled integers. It is read from the kernel when first wanted.

    Threads may share it. What it gives does not depend on the order of reading.
    """

    def __init__(self, edges: Edges, source: int, sink: int, width: str, run: _Run) -> None:
        self.edges, self.source, self.sink, self.width = edges, source, sink, width
        self.value = run.solve()
        self.stats = run.stats()
        self._run = run
        self._lock = threading.RLock()
        self._read: dict[str, Array] = {}

    @property
    def flows(self) -> Array:
        """The flow on each of `edges`, free of cycles: int64 or objects."""
        return self._once("flows", lambda: self._run.flow_graph().flows()[: len(self.edges.tails)])

    @property
    def reaches_sink(self) -> Array:
        """Marks the smallest sink side of a minimum cut. Not for a solve with a cutoff."""
        return self._once("sink side", lambda: self._run.cut_side(True))

    @property
    def reached_from_source(self) -> Array:
        """Marks the smallest source side of a minimum cut. Not for a solve with a cutoff."""
        return self._once("source side", lambda: self._run.cut_side(False))

    def _once(self, name: str, read: Callable[[], Array]) -> Array:
        with self._lock:
            if name not in self._read:
                self._read[name] = read()
            return self._read[name]


def solve_max_flow(
    edges: Edges,
    source: int,
    sink: int,
    algorithm: str,
    options: Mapping[str, Any],
    cutoff: object = None,
) -> Solution:
    """Solve between two different vertices. The option `trees` is a name or a factory."""
    capacities, total = _finite_capacities(edges)
    nodes, tails, heads, start = edges.nodes, edges.tails, edges.heads, source
    limit = _scaled_cutoff(cutoff, edges.capacities.scale)
    if limit is not None and limit < edges.finite_total:
        # A new source with one edge holds any algorithm to the cutoff exactly.
        nodes, start, total = WithAdded(nodes, [Auxiliary("cutoff")]), len(nodes), total + limit
        tails, heads = np.append(tails, np.int32(start)), np.append(heads, np.int32(source))
        capacities = as_integers(capacities)
        capacities = np.append(capacities, np.array(limit, object if limit >> 63 else np.int64))

    module = f"{algorithm}.solver"
    width = widths.choose(total, module)
    _require_bounded(edges, source, sink, width)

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
    network, kernel = (len(nodes), tails, heads, capacities), widths.load(width, module)
    run: _Run
    if algorithm == "pseudoflow":
        run = kernel.Solver(*network, start, sink, observer, **options)
    else:
        graph = widths.load(width, "graph").ResidualGraph(*network)
        solver = kernel.Solver(graph, start, sink, observer, **options)
        run = _RunOnGraph(width, graph, solver, source, sink)
    solution = Solution(edges, source, sink, width, run)
    if observer is not None:
        details = {"value": solution.value, "stats": solution.stats}
        observer("solved", details, run.flow_graph().snapshot)
    return solution


def _require_bounded(edges: Edges, source: int, sink: int, width: str) -> None:
    """Raise NetworkXUnbounded if infinite edges alone join the source to the sink."""
    if edges.capacities.infinite is None:
        return
    chosen = np.flatnonzero(edges.capacities.infinite > 0)
    graph = widths.load(width, "graph").ResidualGraph(
        len(edges.nodes), edges.tails[chosen], edges.heads[chosen], np.ones(len(chosen), np.int64)
    )
    if path := graph.wide_path(source, sink, 1):
        raise _unbounded([edges.nodes[vertex] for vertex in path], edges.hint)


def _finite_capacities(edges: Edges) -> tuple[Array, int]:
    """Return the capacities, with a stand-in for infinity, and their total."""
    integers, infinite = edges.capacities.integers, edges.capacities.infinite
    if infinite is None:
        return integers, edges.finite_total
    # Some cut has only finite edges, so no minimum cut has an edge that exceeds their sum.
    # A power of two is exact as a float too.
    infinity = 1 << edges.finite_total.bit_length()
    too_wide = integers.dtype == np.int64 and infinity >> 63
    integers = integers.astype(object) if too_wide else integers.copy()
    integers[infinite > 0] = float(infinity) if integers.dtype == np.float64 else infinity
    return integers, edges.finite_total + infinity * int(np.count_nonzero(infinite))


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


def _unbounded(path: list[Hashable], hint: str) -> "nx.NetworkXUnbounded":
    names = [show(node) for node in path]
    if len(names) > 12:
        names[6:-5] = [f"({len(names) - 11:,} more nodes)"]
    return nx.NetworkXUnbounded(
        f"Infinite capacity path, flow unbounded above: {' -> '.join(names)}.{hint}"
    )
