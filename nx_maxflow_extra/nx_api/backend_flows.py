"""The back end's maximum flows and cuts, with results straight from arrays."""

from collections.abc import Callable, Hashable
from itertools import compress
from typing import Any

import networkx as nx

from ..model.collector import collector_paused
from ..model.convert import Attribute, Graph
from ..model.exact import Number
from ..model.nodes import check_terminals
from ..model.results import flow_dict
from ..solvers.connectivity.cut_tree import cut_tree
from ..solvers.solve import solve
from . import small
from .dispatch import by_priority, served
from .lenient import Capacities, require_plain_reading, shown_in
from .residual import as_directed


class _Solved:
    """A maximum flow by the kernels, with the answers of a `small.SmallFlow`."""

    def __init__(self, G: Graph, s: Hashable, t: Hashable, capacity: Attribute) -> None:
        with collector_paused():
            self._G, self._read = G, Capacities.read(G, capacity)
        index = self._read.edges.index
        self._network = as_directed(self._read.network).between([index[s]], [index[t]])
        self._solution = solve(self._network)
        self._scale = self._read.scale_for(self._solution.value)
        self.value = self._scale.nearest(self._solution.value)

    def sides(self) -> tuple[set[Any], set[Any]]:
        nodes, near_sink = self._read.edges.nodes, self._solution.sink_side()
        return set(compress(nodes, (~near_sink).tolist())), set(compress(nodes, near_sink.tolist()))

    def flow_dict(self) -> dict[Any, dict[Any, Number]]:
        flows = self._solution.flows()
        with collector_paused():
            return flow_dict(self._G, shown_in(self._network, self._scale), flows)


def _between_terminals(answer: Callable[[_Solved | small.SmallFlow], Any]) -> Callable[..., Any]:
    """Give networkx's signature to a function that reads its answer off a flow, if it can."""

    def call(
        flowG: Graph,
        _s: Hashable,
        _t: Hashable,
        capacity: Attribute = "capacity",
        flow_func: Callable[..., Any] | None = None,
        **options: Any,
    ) -> Any:
        G, s, t = flowG, _s, _t
        if options:
            theirs = getattr(nx, answer.__name__)
            return theirs(G, s, t, capacity, flow_func, backend="networkx", **options)
        check_terminals(G, s, t)
        require_plain_reading(G, capacity)
        flow = small.max_flow(G, s, t, capacity, by_priority())
        result = None if flow is None else answer(flow)
        return answer(_Solved(G, s, t, capacity)) if result is None else result

    call.__name__ = answer.__name__
    return served("flow_func")(call)


@_between_terminals
def maximum_flow(flow: _Solved | small.SmallFlow) -> tuple[Number, dict[Any, Any]] | None:
    return None if (flows := flow.flow_dict()) is None else (flow.value, flows)


@_between_terminals
def maximum_flow_value(flow: _Solved | small.SmallFlow) -> Number:
    return flow.value


@_between_terminals
def minimum_cut(flow: _Solved | small.SmallFlow) -> tuple[Number, tuple[set[Any], set[Any]]]:
    return flow.value, flow.sides()


@_between_terminals
def minimum_cut_value(flow: _Solved | small.SmallFlow) -> Number:
    return flow.value


@served("flow_func")
def gomory_hu_tree(
    G: Graph, capacity: Attribute = "capacity", flow_func: Callable[..., Any] | None = None
) -> Graph:
    if G.is_directed() or not len(G):
        theirs: Callable[..., Graph] = nx.gomory_hu_tree
        return theirs(G, capacity, flow_func, backend="networkx")
    require_plain_reading(G, capacity)
    read = Capacities.read(G, capacity)
    nodes, (parent, value) = read.edges.nodes, cut_tree(read.network)
    tree: Graph = nx.Graph()
    tree.add_nodes_from(nodes)
    for child in range(1, len(nodes)):
        weight = read.scale_for(value[child]).nearest(value[child])
        tree.add_edge(nodes[child], nodes[parent[child]], weight=weight)
    return tree
