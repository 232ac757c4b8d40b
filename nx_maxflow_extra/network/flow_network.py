"""`FlowNetwork`: a network in arrays, loaded once and asked often."""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from functools import cached_property, partial
from typing import Any, Self, SupportsIndex, TypedDict, Unpack

import numpy as np
lazy import networkx as nx

from ..model.exact import Array, Number
from ..model.hints import (
    Answer,
    Ids,
    Keyed,
    MaxFlowMethod,
    MinCostMethod,
    Nodes,
    Numbers,
    PivotRule,
    Reachability,
    Real,
    SparseMatrix,
)
from ..model.instance import MAX_NODES, Arcs, Instance
from ..model.public import public
from ..model.validation import max_flow_instance, min_cost_instance, with_node_bounds
from ..plugins.answers import proved
from ..plugins.hookspecs import TreeFactory
from ..solvers.settings import cost_settings, flow_settings
from ..solvers.solve import solve
from .adapters import graph_costs, matrix_entries
from .changes import Edited, read_change
from .columns import aligned, frozen, node_names, number_column, vertex_column
from .max_flow import MaxFlow
from .node_index import NodeIndex
from .queries import Pair, call_for_pair, list_pairs, run_queries
from .starts import require_result
lazy from ..model.convert import Attribute, Graph
lazy from .cuts import Cut, CutTree
lazy from .min_cost import MinCostFlow

_NUMBERS = ("capacities", "costs", "lower")


class _Options(TypedDict, total=False):
    trees: str | TreeFactory
    reachability: Reachability


@public
class FlowNetwork:
    """A network held in arrays. It never changes, and threads may share it.

    Make one with `from_arrays`, `from_networkx` or `from_scipy`. Edges keep their order,
    and results refer to them by position. Loops and parallel edges are kept.

    Examples
    --------
    >>> from nx_maxflow_extra import FlowNetwork
    >>> network = FlowNetwork.from_arrays([0, 0, 1], [1, 2, 2], [5, 1, 3])
    >>> flow = network.max_flow(0, 2)
    >>> flow.value, flow.flows.tolist(), flow.cut_edges.tolist(), flow.source_side
    (4, [3, 1, 3], [1, 2], {0, 1})
    """

    _arcs: Arcs
    _numbers: dict[str, Edited]  # The capacities, and any costs and lower bounds.
    _scaled: Instance | None = None  # What maximum flows share, once it has been validated.

    def __init__(self) -> None:
        raise TypeError("use FlowNetwork.from_arrays, .from_networkx or .from_scipy")

    @classmethod
    @proved("FlowNetwork.from_arrays")
    def from_arrays(
        cls,
        tails: Ids,
        heads: Ids,
        capacities: Numbers,
        *,
        costs: Numbers | None = None,
        lower: Numbers | None = None,
        nodes: SupportsIndex | Iterable[Hashable] | None = None,
        directed: bool = True,
    ) -> FlowNetwork:
        """Copy a network whose edge e runs from vertex ``tails[e]`` to vertex ``heads[e]``.

        Parameters
        ----------
        tails, heads : 1-D arrays or lists of integers, from 0
        capacities, costs, lower : 1-D arrays or lists of any real numbers
            A capacity may be ``inf``. Costs are for `min_cost_flow`.
            pandas Series are matched to `tails` by their labels.
        nodes : int or sequence, optional
            The number of vertices, or a name for each. By default, the largest id plus one.
        directed : bool
            If false, an edge can carry its capacity in either direction.
        """
        if isinstance(directed, str):
            raise nx.NetworkXError(f"directed must be True or False, not the text {directed!r}")
        tails, heads, capacities, costs, lower = aligned(
            tails=tails, heads=heads, capacities=capacities, costs=costs, lower=lower
        )
        names = None if nodes is None else node_names(nodes)
        limit = MAX_NODES if names is None else len(names)
        starts, tail_count = vertex_column(tails, "tails", None, limit)
        ends, head_count = vertex_column(heads, "heads", len(starts), limit)
        names = range(max(tail_count, head_count)) if names is None else names
        self = cls.__new__(cls)
        self._arcs = Arcs(names, starts, ends, not directed)
        self._numbers = {
            name: Edited(number_column(column, name, len(starts)))
            for name, column in zip(_NUMBERS, (capacities, costs, lower), strict=True)
            if column is not None or name == "capacities"
        }
        self._check_capacities()
        return self

    def _check_capacities(self) -> None:
        """Report a bad capacity now, unless costs or lower bounds may give it another meaning."""
        if "lower" not in self._numbers and (self._arcs.undirected or "costs" not in self._numbers):
            self._instance()

    @classmethod
    @proved("FlowNetwork.from_networkx")
    def from_networkx(
        cls,
        G: Graph,
        capacity: Attribute = "capacity",
        *,
        weight: Attribute | None = "weight",
        lower: Attribute | None = None,
    ) -> FlowNetwork:
        """Copy a graph. Each of the others is an attribute name or a function of (u, v, data).

        A missing capacity is infinite, and None is zero. Weights are the costs of
        `min_cost_flow`, and nothing else needs them to be numbers. Edges are in the order of
        ``G.edges``.
        """
        from ..model.convert import missing_attribute_hint, read_edges

        edges = read_edges(G, as_listed=True)
        self = cls.from_arrays(
            edges.tails,
            edges.heads,
            [0 if value is None else value for value in edges.values(capacity, math.inf)],
            costs=graph_costs(edges, weight) if weight is not None else None,
            lower=None if lower is None else edges.values(lower, 0),
            nodes=edges.nodes,
            directed=G.is_directed(),
        )
        self._arcs.hint = missing_attribute_hint(edges, capacity)
        return self

    @classmethod
    @proved("FlowNetwork.from_scipy")
    def from_scipy(cls, matrix: SparseMatrix) -> FlowNetwork:
        """Copy a square sparse matrix of capacities. Edges are in the order of its `tocoo()`."""
        return cls.from_arrays(*matrix_entries(matrix), nodes=matrix.shape[0])

    @property
    def nodes(self) -> Sequence[Hashable]:
        """The name of each vertex."""
        return self._arcs.nodes

    @property
    def tails(self) -> Array:
        """For each edge, the position in `nodes` of the node that it leaves."""
        return self._arcs.tails

    @property
    def heads(self) -> Array:
        """For each edge, the position in `nodes` of the node that it enters."""
        return self._arcs.heads

    @property
    def capacities(self) -> Array:
        """The capacities, as they were given."""
        return np.asarray(self._numbers["capacities"].column)

    @property
    def costs(self) -> Array | None:
        """The costs as they were given, or None if there are none."""
        return None if (costs := self._given("costs")) is None else np.asarray(costs)

    @property
    def lower(self) -> Array | None:
        """The lower bounds as they were given, or None if there are none."""
        return None if (lower := self._given("lower")) is None else np.asarray(lower)

    @property
    def directed(self) -> bool:
        """If false, an edge can carry its capacity in either direction."""
        return not self._arcs.undirected

    def __repr__(self) -> str:
        return f"<FlowNetwork of {len(self.nodes):,} nodes and {len(self.tails):,} edges>"

    @proved("FlowNetwork.__getstate__")
    def __getstate__(self) -> dict[str, Any]:
        arcs = self._arcs
        state = {"_nodes": arcs.nodes, "_tails": arcs.tails, "_heads": arcs.heads}
        numbers = {f"_{name}": self._given(name) for name in _NUMBERS}
        return state | numbers | {"_directed": self.directed, "_hint": arcs.hint}

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = {k: frozen(v) if isinstance(v, np.ndarray) else v for k, v in state.items()}
        nodes, tails, heads = map(state.pop, ("_nodes", "_tails", "_heads"))
        self._arcs = Arcs(nodes, tails, heads, not state.pop("_directed"))
        self._arcs.hint = state.pop("_hint", "")
        columns = {name: state.pop(f"_{name}", None) for name in _NUMBERS}
        self._numbers = {name: Edited(each) for name, each in columns.items() if each is not None}
        for name, value in state.items():
            setattr(self, name, value)

    @proved("FlowNetwork.replace")
    def replace(
        self,
        *,
        capacities: Keyed | None = None,
        costs: Keyed | None = None,
        lower: Keyed | None = None,
    ) -> Self:
        """Return a network with other numbers on the same edges. It shares all the rest.

        Each argument is a whole column, or a mapping from some edges to their new values. An
        edge is given by its position, or as a pair of nodes if it has no parallel one.

        Examples
        --------
        >>> from nx_maxflow_extra import FlowNetwork
        >>> network = FlowNetwork.from_arrays([0, 1], [1, 2], [5, 3])
        >>> flow = network.max_flow(0, 2)
        >>> network.replace(capacities={1: 4}).max_flow(0, 2, start=flow).value
        4
        """
        arcs, numbers, scaled = self._arcs, self._numbers.copy(), self._scaled
        for name, new in zip(_NUMBERS, (capacities, costs, lower), strict=True):
            if new is not None:
                old = numbers.get(name) or Edited(frozen(np.zeros(len(arcs.tails), np.int64)))
                numbers[name] = old.after(read_change(new, name, arcs, self._index))
        other = type(self).__new__(type(self))
        other.__dict__.update(self.__dict__)
        other._numbers = numbers
        if capacities is None and lower is None:
            return other
        other._scaled = None
        if scaled is not None and scaled.lower is None and lower is None:
            # After a few changes, no column is copied until it is read.
            patch = numbers["capacities"].as_patch(self._numbers["capacities"], scaled.capacity)
            other._scaled = None if patch is None else Instance(arcs, patch)
        other._check_capacities()
        return other

    @proved("FlowNetwork.max_flow")
    def max_flow(
        self,
        s: Nodes,
        t: Nodes,
        method: MaxFlowMethod = "auto",
        *,
        node_capacities: Keyed | None = None,
        node_lower: Keyed | None = None,
        start: MaxFlow | None = None,
        **options: Unpack[_Options],
    ) -> MaxFlow:
        """Find a maximum flow. If the lower bounds cannot be met, raise `Infeasible`.

        Parameters
        ----------
        s, t : a node, a collection of nodes, or a boolean mask over the nodes
            The sources and the sinks.
        method : str
            The name of one of the flow functions, or ``"auto"`` for the fastest.
        node_capacities, node_lower : dict, Series, or 1-D array with an entry for each node
            The most and the least that may pass through a node. This holds for what a source
            sends and a sink takes too.
        start : MaxFlow, optional
            Any earlier result on the same edges. It saves time where little has changed.
        **options
            The flow function's own keywords, such as `trees`.
        """
        settings, terminals = flow_settings(method, options), self._index.terminals(s, t)
        instance = self._instance().between(*terminals)
        if node_capacities is not None or node_lower is not None:
            instance = with_node_bounds(instance, self._index.options(node_capacities, node_lower))
        warm = (
            None
            if start is None
            else require_result(start, MaxFlow, "max_flow")._as_start(instance)
        )
        return MaxFlow(instance, solve(instance, settings, warm))

    @proved("FlowNetwork.max_flow_values")
    def max_flow_values(
        self,
        pairs: Iterable[Iterable[Nodes]],
        executor: Executor | None = None,
        progress: bool = False,
        *,
        method: MaxFlowMethod = "auto",
    ) -> list[Answer]:
        """Return the maximum flow's value for each ``(s, t)`` of `pairs`, in order.

        With an `executor` (threads, processes, or Dask's ``client.get_executor()``), pairs
        go out in a few batches for each worker, with one copy of the network in each.
        `progress` shows a bar. An error names its pair, and has it as ``error.pair``.
        """
        flow_settings(method, {})
        listed = list_pairs(pairs)
        for pair in listed:
            call_for_pair(self._index.terminals, pair)
        return run_queries(partial(_values, self, method), listed, executor, progress)

    @proved("FlowNetwork.global_cut")
    def global_cut(self, *, progress: bool = False) -> Cut:
        """Find the least of all cuts: its `value`, `source_side`, `sink_side` and `cut_edges`.

        The value is 0 if some node cannot send to some other. `progress` shows a bar.
        """
        from .cuts import find_global_cut

        return find_global_cut(self._for_cuts("global_cut"), progress)

    @proved("FlowNetwork.cut_tree")
    def cut_tree(self, *, progress: bool = False) -> CutTree:
        """Find a minimum cut for all pairs of an undirected network at once.

        The result has ``value(s, t)`` and ``cut(s, t)``. `progress` shows a bar.
        """
        from .cuts import find_cut_tree

        if self.directed:
            raise nx.NetworkXNotImplemented("not implemented for directed type")
        return find_cut_tree(self._for_cuts("cut_tree"), progress)

    def _for_cuts(self, method: str) -> Instance:
        if self._has_lower_bounds():
            raise nx.NetworkXError(f"{method} does not take lower bounds")
        return self._instance()

    @proved("FlowNetwork.min_cost_flow")
    def min_cost_flow(
        self,
        demands: Keyed,
        pivot_rule: PivotRule | None = None,
        *,
        method: MinCostMethod = "auto",
        tolerance: Real = 0,
        partial: bool = False,
        node_capacities: Keyed | None = None,
        node_lower: Keyed | None = None,
        node_costs: Keyed | None = None,
        unmet_costs: Keyed | None = None,
        start: MinCostFlow | None = None,
    ) -> MinCostFlow:
        """Find a cheapest flow that meets `demands`: its `cost`, `flows` and `potentials`.

        An edge whose cost is ``inf`` is never used. Flow against an undirected edge is negative,
        and costs the same. What goes by node is a dict, a Series, or has an entry for each node.

        Parameters
        ----------
        demands : by node
            As in networkx, a node with a negative demand sends.
        pivot_rule, method, tolerance
            As for the function `min_cost_flow`.
        partial : bool
            Deliver as much as can be delivered. The result's `unmet` has the rest.
        node_capacities, node_lower, node_costs : by node, optional
            Bounds on a node's throughput, and a cost for each unit of it. The throughput is what
            enters the node, plus what it sends of its own supply.
        unmet_costs : by node, optional
            These nodes may leave demand unmet, or supply unsent, at this cost a unit.
        start : MinCostFlow, optional
            Any earlier result on the same edges. It saves time where little has changed.

        Examples
        --------
        >>> from nx_maxflow_extra import FlowNetwork
        >>> network = FlowNetwork.from_arrays([0, 1], [2, 2], [9, 9], costs=[1, 3])
        >>> spare = {0: 0, 1: 0}
        >>> plan = network.min_cost_flow([-8, -8, 10], node_capacities={0: 6}, unmet_costs=spare)
        >>> plan.cost, plan.flows.tolist(), plan.unmet.tolist()
        (18, [6, 4], [-2, -4, 0])
        """
        from .min_cost import MinCostFlow, plan_of

        index, settings = self._index, cost_settings(method, pivot_rule, tolerance, partial)
        if start is not None:
            require_result(start, MinCostFlow, "min_cost_flow")
        instance = min_cost_instance(
            self._arcs,
            self._numbers["capacities"].column,
            self._given("lower"),
            self._given("costs"),
            index.for_all(demands, "demands"),
            index.options(node_capacities, node_lower, node_costs),
            None if unmet_costs is None else index.at_demands(unmet_costs, "unmet_costs"),
        )
        warm = None if start is None else start._as_start(instance)
        return plan_of(instance, solve(instance, settings, warm))

    def _given(self, name: str) -> Array | None:
        return self._numbers[name].column if name in self._numbers else None

    def _has_lower_bounds(self) -> bool:
        return (lower := self._given("lower")) is not None and bool(lower.any())

    def _instance(self) -> Instance:
        if self._scaled is None:
            capacities = self._numbers["capacities"].column
            self._scaled = max_flow_instance(self._arcs, capacities, self._given("lower"))
        return self._scaled

    @cached_property
    def _index(self) -> NodeIndex:
        return NodeIndex(self.nodes)


def _values(network: FlowNetwork, method: MaxFlowMethod, pairs: Sequence[Pair]) -> Iterator[Number]:
    from .cuts import values_of_pairs

    def value(s: Any, t: Any) -> Number:
        return network.max_flow(s, t, method).value

    if method != "auto" or network._has_lower_bounds():
        return (call_for_pair(value, pair) for pair in pairs)
    return values_of_pairs(network._instance(), network._index, value, pairs)
