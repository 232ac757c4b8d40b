"""The residual network that networkx expects back from a flow function."""

import gc
import operator
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

import networkx as nx

from .convert import GraphEdges
from .exact import Number, Scale
from .results import restore_by_pair, restore_flows
from .solve import Solution

if TYPE_CHECKING:
    DiGraph: TypeAlias = nx.DiGraph[Any]
else:
    DiGraph = nx.DiGraph

_building = threading.RLock()


class _UnreadResidual(DiGraph):
    """Has only `graph` until something else is asked of it; then it turns into a DiGraph."""

    def __getattribute__(self, name: str) -> Any:
        if name != "graph":
            _build(self)
        return object.__getattribute__(self, name)

    def __setattr__(self, name: str, value: object) -> None:
        _build(self)
        setattr(self, name, value)


def _build(R: _UnreadResidual) -> None:
    with _building:
        if type(R) is _UnreadResidual:
            attributes = object.__getattribute__(R, "__dict__")
            with collector_paused():
                built = attributes["_make"]()
            attributes.update(vars(built), graph=attributes["graph"])
            object.__setattr__(R, "__class__", nx.DiGraph)
            del attributes["_make"]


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
    make = partial(_residual_edges, solution, infinity)
    graph = {"inf": infinity, **_summary(solution, algorithm)}
    R = object.__new__(_UnreadResidual)
    object.__getattribute__(R, "__dict__").update(graph=graph, _make=make)
    return R


def _summary(solution: Solution, algorithm: str) -> dict[str, Any]:
    value = solution.edges.capacities.scale.nearest(solution.value)
    return {"flow_value": value, "algorithm": algorithm, "stats": solution.stats}


def _residual_edges(solution: Solution, infinity: Number) -> DiGraph:
    edges = solution.edges
    tails, heads, capacities, flows = restore_by_pair(edges, solution.flows, infinity)
    zero = edges.capacities.scale.nearest(0)
    negate = _negation(edges.capacities.scale)
    nodes = list(edges.nodes)
    successors: list[dict[Any, Any]] = [{} for _ in nodes]
    predecessors: list[dict[Any, Any]] = [{} for _ in nodes]
    rows = zip(tails.tolist(), heads.tolist(), capacities, flows, strict=True)
    for tail, head, capacity, flow in rows:
        if not capacity:
            continue
        u, v = nodes[tail], nodes[head]
        if (forward := successors[tail].get(v)) is None:
            successors[tail][v] = predecessors[head][u] = {"capacity": capacity, "flow": flow}
            backward = {"capacity": zero, "flow": negate(flow) if flow else zero}
            successors[head][u] = predecessors[tail][v] = backward
        else:
            forward["capacity"] = capacity
            if flow:  # With no cycles, the opposite edge has none.
                forward["flow"], successors[head][u]["flow"] = flow, negate(flow)
    R: Any = nx.DiGraph()
    R._node = {node: {} for node in nodes}
    R._succ = dict(zip(nodes, successors, strict=True))
    R._pred = dict(zip(nodes, predecessors, strict=True))
    R.__networkx_cache__ = None
    return R  # type: ignore[no-any-return]


def _negation(scale: Scale) -> Callable[[Any], Any]:
    """Return an exact negation: the minus sign would round a long Decimal."""
    return Decimal.copy_negate if scale.kind is Decimal else operator.neg


def update_residual(R: DiGraph, edges: GraphEdges, solution: Solution, algorithm: str) -> None:
    """Write `solution`, found on the `edges` of the caller's residual network, into it."""
    scale = solution.edges.capacities.scale
    used = solution.flows.nonzero()[0]
    _, flows = restore_flows(solution.edges.capacities[used], solution.flows[used], None)
    zero, negate = scale.nearest(0), _negation(scale)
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
