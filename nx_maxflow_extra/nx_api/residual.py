"""The residual network that networkx expects back from a flow function.

It is a true DiGraph, whose dicts are made when first read: most callers want only the value,
or the flows, which ``nx.maximum_flow`` reads through ``R[u]`` alone.
"""

import operator
import threading
import weakref
from collections.abc import Iterator, MutableMapping
from itertools import compress
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np
from networkx.classes.coreviews import AdjacencyView, AtlasView

from ..kernels import widths
from ..kernels.graph import ResidualGraph
from ..kernels.passes import dicts
from ..kernels.passes.pairs import pair_arcs
from ..model.collector import collector_paused
from ..model.convert import GraphEdges
from ..model.exact import Number
from ..model.instance import Instance
from ..model.results import restore_by_pair, restore_flows
from ..model.solution import Solution
from ..reductions import two_way

if TYPE_CHECKING:
    type DiGraph = nx.DiGraph[Any]
else:
    DiGraph = nx.DiGraph

type Rows = dict[Any, dict[Any, Any]]


class _EmptyArc:
    """Copies of an instance's dict share its keys, and so take half the memory and time."""

    def __init__(self, zero: Number) -> None:
        self.capacity = self.flow = zero


for _ in range(32):  # CPython leaves room for more keys in the first instances of a class.
    _EmptyArc(0)


def as_directed(network: Instance) -> Instance:
    """networkx gives the flow on each direction of an undirected edge, so none is lifted."""
    return network if (reduced := two_way.reduce(network)) is None else reduced[0]


def _successors(network: Instance, solution: Solution, infinity: Number) -> Rows:
    nodes, scale = network.nodes, network.scale
    tails, heads, capacities, flows = restore_by_pair(network, solution.flows(), infinity)
    if not all(capacities):
        kept = np.fromiter(map(bool, capacities), bool, len(capacities))
        tails, heads = tails[kept], heads[kept]
        flows, capacities = list(compress(flows, capacities)), list(filter(None, capacities))
    graph = widths.for_indices(ResidualGraph)(
        len(nodes), tails, heads, np.zeros(len(tails), np.int64)
    )
    arcs = widths.for_indices(pair_arcs)(graph)
    return widths.for_indices(dicts.residual_rows)(
        list(nodes), arcs, capacities, flows, vars(_EmptyArc(scale.nearest(0))), scale.negation
    )


class _Contents:
    """Makes the dicts of one residual network, and puts them in place of their stand-ins."""

    def __init__(self, R: DiGraph, network: Instance, solution: Solution, infinity: Number) -> None:
        self.successors: Rows | None = None
        self._network, self._lock = weakref.ref(R), threading.RLock()
        self._unread = network, solution, infinity
        self._dicts: dict[str, Rows] = {}

    def make_successors(self) -> Rows:
        with self._lock:
            if self.successors is None:
                with collector_paused():
                    self.successors = _successors(*self._unread)
                del self._unread
            return self.successors

    def make_all(self) -> dict[str, Rows]:
        if self._dicts:
            return self._dicts
        with self._lock:
            if not self._dicts:
                rows = self.make_successors()
                with collector_paused():
                    # Each arc has an opposite, so a node's predecessors are its successors.
                    before = {v: {u: rows[u][v] for u in row} for v, row in rows.items()}
                    self._dicts = {"_succ": rows, "_pred": before, "_node": {v: {} for v in rows}}
                self._install()
            return self._dicts

    def _install(self) -> None:
        attributes = {} if (R := self._network()) is None else vars(R)
        for name, value in list(attributes.items()):
            if type(value) is _StandIn and value.contents is self:
                attributes[name] = self._dicts[value.name]
            elif type(value) is _Adjacency:
                # It is replaced and not deleted, as pickle may be going through these.
                attributes[name] = AdjacencyView(self._dicts["_succ"])


class _StandIn(MutableMapping[Any, Any]):
    """One of a graph's dicts, not yet made. Views that were taken early keep it."""

    def __init__(self, contents: _Contents, name: str) -> None:
        self.contents, self.name = contents, name

    def _dict(self) -> Rows:
        return self.contents.make_all()[self.name]

    def __getitem__(self, node: Any) -> Any:
        return self._dict()[node]

    def __setitem__(self, node: Any, value: Any) -> None:
        self._dict()[node] = value

    def __delitem__(self, node: Any) -> None:
        del self._dict()[node]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._dict())

    def __len__(self) -> int:
        return len(self._dict())

    def __repr__(self) -> str:
        return repr(self._dict())

    def __reduce__(self) -> tuple[Any, ...]:
        # It comes back as the very dict that others in the same pickle hold.
        return operator.getitem, ([self._dict()], 0)

    def keys(self) -> Any:
        return self._dict().keys()

    def values(self) -> Any:
        return self._dict().values()

    def items(self) -> Any:
        return self._dict().items()

    def copy(self) -> Rows:
        return self._dict().copy()


class _Row(AtlasView):  # type: ignore[type-arg]
    """``R[u]``, with items that are as quick to go through as a dict's."""

    __slots__ = ()
    _atlas: Any

    def items(self) -> Any:
        return self._atlas.items()

    def __repr__(self) -> str:
        return repr(AtlasView(self._atlas))

    def __reduce__(self) -> tuple[Any, ...]:
        return AtlasView, (self._atlas,)


class _Adjacency(AdjacencyView):  # type: ignore[type-arg]
    """``R.adj`` while only the successors have been wanted."""

    __slots__ = ()
    _atlas: Any

    def __getitem__(self, node: Any) -> Any:
        contents = self._atlas.contents
        return _Row((contents.successors or contents.make_successors())[node])

    def __repr__(self) -> str:
        return repr(AdjacencyView(self._atlas))

    def __reduce__(self) -> tuple[Any, ...]:
        return AdjacencyView, (self._atlas,)


def new_residual(network: Instance, solution: Solution, algorithm: str) -> DiGraph:
    """Return the residual network of `solution`, whose edges are built when first read."""
    infinity = network.scale.nearest(3 * network.capacity.total()) or 1
    R: DiGraph = object.__new__(nx.DiGraph)
    contents = _Contents(R, network, solution, infinity)
    successors = _StandIn(contents, "_succ")
    vars(R).update(
        graph={"inf": infinity, **_summary(network, solution, algorithm)},
        _node=_StandIn(contents, "_node"),
        _adj=successors,
        _succ=successors,
        _pred=_StandIn(contents, "_pred"),
        __networkx_cache__=None,
        adj=_Adjacency(successors),
    )
    return R


def _summary(network: Instance, solution: Solution, algorithm: str) -> dict[str, Any]:
    value = network.scale.nearest(solution.value)
    return {"flow_value": value, "algorithm": algorithm, "stats": solution.stats}


def update_residual(
    R: DiGraph, edges: GraphEdges, network: Instance, solution: Solution, algorithm: str
) -> None:
    """Write `solution`, found on the `edges` of the caller's residual network, into it."""
    scale = network.scale
    used = solution.flows().nonzero()[0]
    _, flows = restore_flows(network.capacity[used], solution.flows()[used], None)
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
    R.graph.update(_summary(network, solution, algorithm))
    if cache := getattr(R, "__networkx_cache__", None):
        cache.clear()
