"""`FlowNetwork`: a network in arrays, loaded once and asked often."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any, Self, SupportsIndex, TypedDict, Unpack

import numpy as np

from ..model.cached import cached_property
from ..model.deferred import nx
from ..model.edges import MAX_NODES, Edges
from ..model.exact import Array, Number
from ..model.hints import (
    Answer,
    Column,
    Ids,
    Keyed,
    MaxFlowMethod,
    MinCostMethod,
    Nodes,
    PivotRule,
    Reachability,
    Real,
    SparseMatrix,
)
from ..model.public import public
from ..plugins.answers import proved
from ..plugins.hookspecs import TreeFactory
from ..solvers.algorithms import with_defaults
from ..solvers.max_flow.solve import solve_max_flow
from .adapters import graph_costs, matrix_entries
from .changes import Change, Edits, changed_column, read_change
from .columns import aligned, frozen, node_names, number_column, vertex_column
from .ends import Ends, require_result, require_same_edges
from .layout import Layout, lay_out
from .max_flow import MaxFlow
from .node_index import NodeIndex
from .queries import Pair, call_for_pair, list_pairs, run_queries

if TYPE_CHECKING:
    from ..model.convert import Attribute, Graph
    from .cuts import Cut, CutTree
    from .min_cost import MinCostFlow

_COLUMNS = ("_nodes", "_tails", "_heads", "_capacities", "_costs", "_lower", "_directed", "_hint")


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

    _nodes: Sequence[Hashable]
    _tails: Array
    _heads: Array
    _costs: Array | None
    _lower: Array | None
    _directed: bool
    _hint = ""

    def __init__(self) -> None:
        raise TypeError("use FlowNetwork.from_arrays, .from_networkx or .from_scipy")

    @classmethod
    def from_arrays(
        cls,
        tails: Ids,
        heads: Ids,
        capacities: Column,
        *,
        costs: Column | None = None,
        lower: Column | None = None,
        nodes: SupportsIndex | Iterable[Hashable] | None = None,
        directed: bool = True,
    ) -> "FlowNetwork":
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
        self = cls.__new__(cls)
        names = None if nodes is None else node_names(nodes)
        limit = MAX_NODES if names is None else len(names)
        self._tails, tail_count = vertex_column(tails, "tails", None, limit)
        count = len(self._tails)
        self._heads, head_count = vertex_column(heads, "heads", count, limit)
        self._nodes = range(max(tail_count, head_count)) if names is None else names
        self._capacities = number_column(capacities, "capacities", count)
        self._costs = None if costs is None else number_column(costs, "costs", count)
        self._lower = None if lower is None else number_column(lower, "lower", count)
        self._directed = bool(directed)
        if costs is None and lower is None:
            self._layout  # noqa: B018 - a bad capacity is reported now.
        return self

    @classmethod
    def from_networkx(
        cls,
        G: "Graph",
        capacity: "Attribute" = "capacity",
        *,
        weight: "Attribute | None" = "weight",
        lower: "Attribute | None" = None,
    ) -> "FlowNetwork":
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
            costs=graph_costs(edges, weight) if weight is not None and G.is_directed() else None,
            lower=None if lower is None else edges.values(lower, 0),
            nodes=edges.nodes,
            directed=G.is_directed(),
        )
        self._hint = missing_attribute_hint(edges, capacity)
        return self

    @classmethod
    def from_scipy(cls, matrix: SparseMatrix) -> "FlowNetwork":
        """Copy a square sparse matrix of capacities. Edges are in the order of its `tocoo()`."""
        return cls.from_arrays(*matrix_entries(matrix), nodes=matrix.shape[0])

    @property
    def nodes(self) -> Sequence[Hashable]:
        """The name of each vertex."""
        return self._nodes

    @property
    def tails(self) -> Array:
        """For each edge, the position in `nodes` of the node that it leaves."""
        return self._tails

    @property
    def heads(self) -> Array:
        """For each edge, the position in `nodes` of the node that it enters."""
        return self._heads

    @property
    def capacities(self) -> Array:
        """The capacities, as they were given."""
        return np.asarray(self._capacities)

    @property
    def costs(self) -> Array | None:
        """The costs as they were given, or None if there are none."""
        return None if self._costs is None else np.asarray(self._costs)

    @property
    def lower(self) -> Array | None:
        """The lower bounds as they were given, or None if there are none."""
        return None if self._lower is None else np.asarray(self._lower)

    @property
    def directed(self) -> bool:
        """If false, an edge can carry its capacity in either direction."""
        return self._directed

    def __repr__(self) -> str:
        return f"<FlowNetwork of {len(self._nodes):,} nodes and {len(self._tails):,} edges>"

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _COLUMNS}

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            setattr(self, name, frozen(value) if isinstance(value, np.ndarray) else value)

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
        other = type(self).__new__(type(self))
        vars(other).update(vars(self), _ends=self._ends, _index=self._index)
        given = {"capacities": capacities, "costs": costs, "lower": lower}
        changes = {
            name: read_change(new, name, self._ends, self._index)
            for name, new in given.items()
            if new is not None
        }
        if "costs" in changes:
            other._costs = changed_column(lambda: self._costs, changes["costs"], len(self._tails))
        if "lower" in changes:
            other._lower = changed_column(lambda: self._lower, changes["lower"], len(self._tails))
        if "capacities" in changes:
            other._take_capacities(changes["capacities"])
        return other

    def _take_capacities(self, change: Change) -> None:
        """Finish a new network. After a few changes, it copies no column until one is read."""
        own = vars(self)
        like: Layout | None = own.pop("_layout", None)
        edits = like and self._edits and self._edits.after(change)
        if like and edits and (layout := like.with_numbers(*edits.numbers())):
            own.pop("_capacities", None)
            own.update(_edits=edits, _layout=layout)
            return
        own["_capacities"] = changed_column(lambda: self._capacities, change, len(self._tails))
        own.pop("_edits", None)
        if self._lower is None and (like is not None or self._costs is None):
            own["_layout"] = self._lay_out(None, like)

    @proved("FlowNetwork.max_flow")
    def max_flow(
        self,
        s: Nodes,
        t: Nodes,
        method: MaxFlowMethod = "auto",
        *,
        node_capacities: Keyed | None = None,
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
        node_capacities : dict, Series, or 1-D array with an entry for each node, optional
            The most that may pass through a node. This holds for sources and sinks too.
        start : MaxFlow, optional
            Any earlier result on the same edges. It saves time where little has changed.
        **options
            The flow function's own keywords, such as `trees`.
        """
        with_defaults("max_flow", method, options)
        terminals, limits = self._index.terminals(s, t), None
        if node_capacities is not None:
            limits = self._index.by_node(node_capacities, "node_capacities")
        if start is not None:
            require_same_edges(self._ends, require_result(start, MaxFlow, "max_flow")._ends)
        try:
            if self._lower is not None and self._lower.any():
                return self._max_flow_within_bounds(terminals, limits, method, options, start)
            layout = self._layout if limits is None else self._split(limits, start)
            warm = None if start is None else start._as_start(layout, terminals, len(self._nodes))
            asked = warm.patch[:3] if warm and warm.patch else layout.between(*terminals)
            solution = solve_max_flow(*asked, method, options, None, warm)
        except nx.NetworkXUnbounded as error:
            raise nx.NetworkXUnbounded(f"{error}{self._hint}") from None
        return MaxFlow(solution, layout, self._nodes, self._ends, terminals, None, warm)

    def _max_flow_within_bounds(
        self,
        terminals: tuple[list[int], list[int]],
        limits: tuple[Array, Array] | None,
        method: str,
        options: Mapping[str, Any],
        start: MaxFlow | None,
    ) -> MaxFlow:
        from .bounds import Bounds

        assert self._lower is not None
        bounds = Bounds(self._nodes, self._ends, self._capacities, self._lower, limits)
        layout = bounds.layout
        warm = None if start is None else start._as_start(layout, terminals, len(self._nodes))
        solution = bounds.solve(terminals, method, options, None if warm is None else warm.flows())
        return MaxFlow(solution, layout, self._nodes, self._ends, terminals, bounds)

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
        with_defaults("max_flow", method, {})
        listed = list_pairs(pairs)
        for pair in listed:
            call_for_pair(self._index.terminals, pair)
        return run_queries(partial(_values, self, method), listed, executor, progress)

    @proved("FlowNetwork.global_cut")
    def global_cut(self, *, progress: bool = False) -> "Cut":
        """Find the least of all cuts: its `value`, `source_side`, `sink_side` and `cut_edges`.

        The value is 0 if some node cannot send to some other. `progress` shows a bar.
        """
        from .cuts import find_global_cut

        with self._for_cuts("global_cut") as edges:
            return find_global_cut(edges, self._tails, self._heads, self._directed, progress)

    @proved("FlowNetwork.cut_tree")
    def cut_tree(self, *, progress: bool = False) -> "CutTree":
        """Find a minimum cut for all pairs of an undirected network at once.

        The result has ``value(s, t)`` and ``cut(s, t)``. `progress` shows a bar.
        """
        from .cuts import find_cut_tree

        if self._directed:
            raise nx.NetworkXNotImplemented("not implemented for directed type")
        with self._for_cuts("cut_tree") as edges:
            return find_cut_tree(edges, self._tails, self._heads, progress)

    @contextmanager
    def _for_cuts(self, question: str) -> Iterator[Edges]:
        if self._lower is not None and self._lower.any():
            raise nx.NetworkXError(f"{question} does not take lower bounds")
        try:
            yield self._layout.edges
        except nx.NetworkXUnbounded as error:
            raise nx.NetworkXUnbounded(f"{error}{self._hint}") from None

    @proved("FlowNetwork.min_cost_flow")
    def min_cost_flow(
        self,
        demands: Keyed,
        pivot_rule: PivotRule | None = None,
        *,
        method: MinCostMethod = "auto",
        tolerance: Real = 0,
        partial: bool = False,
        start: "MinCostFlow | None" = None,
    ) -> "MinCostFlow":
        """Find a cheapest flow that meets `demands`: its `cost`, `flows` and `potentials`.

        `demands` is a dict or Series, or has an entry for each node. As in networkx, a node
        with a negative demand sends. An edge whose cost is ``inf`` is never used.

        If `partial`, as much is delivered as can be, and the result's `unmet` has the rest.
        `start` is any earlier result on the same edges, which saves time where little has
        changed. The other parameters are those of the function `min_cost_flow`.
        """
        from ..model.costs import Given
        from ..solvers.min_cost.settings import read_settings
        from .min_cost import solve_arrays

        if not self._directed:
            raise nx.NetworkXNotImplemented("not implemented for undirected type")
        amounts = self._index.for_all(demands, "demands")
        given = Given(self._capacities, self._lower, amounts)
        settings = read_settings(method, pivot_rule, tolerance)
        return solve_arrays(self._nodes, self._ends, self._costs, given, settings, start, partial)

    @cached_property
    def _capacities(self) -> Array:
        """A network is made with either this or `_edits`."""
        assert self._edits is not None
        return self._edits.column

    @cached_property
    def _edits(self) -> Edits | None:
        column = self._capacities
        return Edits(column, {}, column.dtype) if isinstance(column, np.ndarray) else None

    @cached_property
    def _layout(self) -> Layout:
        return self._lay_out(None)

    def _lay_out(self, limits: tuple[Array, Array] | None, like: Layout | None = None) -> Layout:
        columns = (self._tails, self._heads, self._capacities)
        return lay_out(self._nodes, *columns, self._directed, limits, like)

    def _split(self, limits: tuple[Array, Array], start: MaxFlow | None) -> Layout:
        plain: Layout | None = vars(self).get("_layout")
        earlier: Layout | None = None if start is None else vars(start).get("_layout")
        patch = plain and earlier and plain.split_like(earlier, limits)
        return patch or self._lay_out(limits, plain)

    @cached_property
    def _ends(self) -> Ends:
        return Ends(self._tails, self._heads, self._directed)

    @cached_property
    def _index(self) -> NodeIndex:
        return NodeIndex(self._nodes)


def _values(network: FlowNetwork, method: MaxFlowMethod, pairs: Sequence[Pair]) -> Iterator[Number]:
    from .cuts import values_of_pairs

    def solve(s: Any, t: Any) -> Number:
        return network.max_flow(s, t, method).value

    if method != "auto" or (network._lower is not None and network._lower.any()):
        return (call_for_pair(solve, pair) for pair in pairs)
    return values_of_pairs(network._layout.edges, network._directed, network._index, solve, pairs)
