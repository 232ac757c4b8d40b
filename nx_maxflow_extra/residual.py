"""The residual network that networkx expects back from a flow function."""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeAlias

import networkx as nx
import numpy as np
from networkx.classes.coreviews import AtlasView

from .convert import GraphEdges
from .exact import Number
from .results import restore_by_pair, restore_flows
from .solve import Solution

if TYPE_CHECKING:
    DiGraph: TypeAlias = nx.DiGraph[Any]
else:
    DiGraph = nx.DiGraph

_building = threading.RLock()


class _Rows:
    """The dicts of a residual network, each kind made when it is first wanted."""

    def __init__(self, solution: Solution, infinity: Number) -> None:
        self._solution, self._infinity = solution, infinity
        self._successors: dict[Any, Any] | None = None

    def successors(self) -> dict[Any, Any]:
        if self._successors is None:
            with _building, collector_paused():
                self._successors = self._successors or self._make_successors()
        return self._successors

    def _make_successors(self) -> dict[Any, Any]:
        edges, scale = self._solution.edges, self._solution.edges.capacities.scale
        tails, heads, *columns = restore_by_pair(edges, self._solution.flows, self._infinity)
        capacities, flows = (np.fromiter(column, object, len(column)) for column in columns)
        kept = capacities.nonzero()[0]
        tails, heads, count = tails[kept], heads[kept], np.int64(len(edges.nodes))
        # Each edge has an arc both ways, which it shares with an opposite edge.
        pairs = np.concatenate([tails * count + heads, heads * count + tails])
        pairs, arc_of = np.unique(pairs, return_inverse=True)
        forward, backward = arc_of[: len(kept)], arc_of[len(kept) :]
        arc_capacities, arc_flows = np.full((2, len(pairs)), scale.nearest(0), object)
        arc_capacities[forward] = capacities[kept]
        used = flows[kept].nonzero()[0]  # With no cycles, their opposites carry nothing.
        arc_flows[forward[used]] = moved = flows[kept[used]]
        arc_flows[backward[used]] = np.fromiter(map(scale.negation, moved), object, len(used))

        data = [
            {"capacity": capacity, "flow": flow}
            for capacity, flow in zip(arc_capacities.tolist(), arc_flows.tolist(), strict=True)
        ]
        arc_tails, arc_heads = np.divmod(pairs, count)
        names = np.fromiter(edges.nodes, object, count)[arc_heads].tolist()
        arcs = zip(names, data, strict=True)
        degrees = np.bincount(arc_tails, minlength=count).tolist()
        return {
            node: dict(islice(arcs, degree))
            for node, degree in zip(edges.nodes, degrees, strict=True)
        }

    def graph(self) -> DiGraph:
        successors = self.successors()
        R: Any = nx.DiGraph()
        with collector_paused():
            R._succ = successors
            R._pred = {v: {u: successors[u][v] for u in row} for v, row in successors.items()}
            R._node = {node: {} for node in successors}
        R.__networkx_cache__ = None
        return R  # type: ignore[no-any-return]


class _Row(AtlasView):  # type: ignore[type-arg]
    """``R[u]``, with an `items` that makes no Python call for each edge."""

    __slots__ = ()

    def items(self) -> Any:
        return self._atlas.items()  # type: ignore[attr-defined]


class _UnreadResidual(DiGraph):
    """Offers `graph` and ``R[u]``, and turns into a DiGraph when asked for anything else."""

    def __getattribute__(self, name: str) -> Any:
        if name != "graph":
            _build(self)
        return object.__getattribute__(self, name)

    def __setattr__(self, name: str, value: object) -> None:
        _build(self)
        setattr(self, name, value)

    def __getitem__(self, node: Any) -> Any:
        rows = _attributes(self).get("_rows")
        return _Row((rows.successors() if rows else _attributes(self)["_succ"])[node])


def _attributes(R: DiGraph) -> dict[str, Any]:
    return object.__getattribute__(R, "__dict__")  # type: ignore[no-any-return]


def _build(R: _UnreadResidual) -> None:
    with _building:
        if type(R) is _UnreadResidual:
            attributes = _attributes(R)
            attributes.update(vars(attributes["_rows"].graph()), graph=attributes["graph"])
            object.__setattr__(R, "__class__", nx.DiGraph)
            del attributes["_rows"]


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause the cycle collector, whose passes would double the cost of making many dicts."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def new_residual(solution: Solution, algorithm: str) -> DiGraph:
    """Return the residual network of `solution`, whose edges are built when first read."""
    edges = solution.edges
    infinity = edges.capacities.scale.nearest(3 * edges.finite_total) or 1
    graph = {"inf": infinity, **_summary(solution, algorithm)}
    R = object.__new__(_UnreadResidual)
    _attributes(R).update(graph=graph, _rows=_Rows(solution, infinity))
    return R


def _summary(solution: Solution, algorithm: str) -> dict[str, Any]:
    value = solution.edges.capacities.scale.nearest(solution.value)
    return {"flow_value": value, "algorithm": algorithm, "stats": solution.stats}


def update_residual(R: DiGraph, edges: GraphEdges, solution: Solution, algorithm: str) -> None:
    """Write `solution`, found on the `edges` of the caller's residual network, into it."""
    scale = solution.edges.capacities.scale
    used = solution.flows.nonzero()[0]
    _, flows = restore_flows(solution.edges.capacities[used], solution.flows[used], None)
    zero, negate = scale.nearest(0), scale.negation
    successors = R._succ  # type: ignore[attr-defined]
    for row in successors.values():
        for data in row.values():
            data["flow"] = zero
    rows = zip(edges.tails[used].tolist(), edges.heads[used].tolist(), flows, strict=True)
    for tail, head, flow in rows:
        u, v = edges.nodes[tail], edges.nodes[head]
        if u not in successors[v]:
            R.add_edge(v, u, capacity=zero)
        successors[u][v]["flow"], successors[v][u]["flow"] = flow, negate(flow)
    R.graph.update(_summary(solution, algorithm))
    if cache := getattr(R, "__networkx_cache__", None):
        cache.clear()
