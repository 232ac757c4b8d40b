"""`FlowNetwork`: a network in arrays, loaded once and asked often."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import Any, TypedDict, Unpack

lazy import networkx as nx

from ..model.exact import Array, Number
from ..model.hints import (
    Answer,
    Keyed,
    MaxFlowMethod,
    MinCostMethod,
    Nodes,
    PivotRule,
    Reachability,
    Real,
)
from ..model.public import public
from ..model.validation import with_node_bounds
from ..plugins.answers import proved
from ..plugins.hookspecs import TreeFactory
from ..solvers.settings import cost_settings, flow_settings
from ..solvers.solve import solve
from .max_flow import MaxFlow
from .network_data import NetworkData
from .queries import Pair, call_for_pair, list_pairs, run_queries
from .starts import require_result
lazy from ..model.gains import with_demands
lazy from .cuts import Cut, CutTree, find_cut_tree, find_global_cut, values_of_pairs
lazy from .fair_flow import FairFlow
lazy from .min_cost import MinCostFlow, Stated, plan_of
lazy from .subsets import NestedSubsets, Subset


class _Options(TypedDict, total=False):
    trees: str | TreeFactory
    reachability: Reachability


@public
class FlowNetwork(NetworkData):
    """A network held in arrays. It never changes, and threads may share it.

    Make one with `from_arrays`, `from_pandas`, `from_networkx`, `from_scipy` or `from_grid`.
    Results refer to edges by position. Loops and parallel edges are kept.

    Examples
    --------
    >>> from nx_maxflow_extra import FlowNetwork
    >>> network = FlowNetwork.from_arrays([0, 0, 1], [1, 2, 2], [5, 1, 3])
    >>> flow = network.max_flow(0, 2)
    >>> flow.value, flow.flows.tolist(), flow.cut_edges.tolist(), flow.source_side
    (4, [3, 1, 3], [1, 2], {0, 1})
    """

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
        node_capacities, node_lower : dict, Series, array by node, or one number for all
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
        return MaxFlow(self, instance, solve(instance, settings, warm))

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
        listed = list_pairs(pairs, self.directed)
        for pair in listed:
            call_for_pair(self._index.terminals, pair)
        return run_queries(partial(_values, self, method), listed, executor, progress, "pair")

    @proved("FlowNetwork.global_cut")
    def global_cut(self, *, progress: bool = False) -> Cut:
        """Find the least of all cuts: its `value`, `source_side`, `sink_side` and `cut_edges`.

        The value is 0 if some node cannot send to some other. `progress` shows a bar.
        """
        return find_global_cut(self._for_cuts("global_cut"), progress)

    @proved("FlowNetwork.cut_tree")
    def cut_tree(self, *, progress: bool = False) -> CutTree:
        """Find a minimum cut for all pairs of an undirected network at once.

        The result has ``value(s, t)`` and ``cut(s, t)``. `progress` shows a bar.
        """
        if self.directed:
            raise nx.NetworkXNotImplemented("not implemented for directed type")
        return find_cut_tree(self._for_cuts("cut_tree"), progress)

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
        index, settings = self._index, cost_settings(method, pivot_rule, tolerance, partial)
        if start is not None:
            require_result(start, MinCostFlow, "min_cost_flow")
        penalties = None if unmet_costs is None else index.spread(unmet_costs, "unmet_costs")
        stated = Stated(
            self,
            index.for_all(demands, "demands"),
            index.options(node_capacities, node_lower, node_costs),
            None if penalties is None else index.at_demands(penalties, "unmet_costs"),
            bool(partial),
        )
        instance = stated.instance()
        warm = None if start is None else start._as_start(instance)
        return plan_of(stated, instance, solve(instance, settings, warm))

    @proved("FlowNetwork.fair_flow")
    def fair_flow(
        self, s: Nodes, demands: Keyed, *, node_capacities: Keyed | None = None
    ) -> FairFlow:
        """Share scarce supply out: the least share of a demand is greatest, then the next least.

        Parameters
        ----------
        s : a node, a collection of nodes, or a boolean mask over the nodes
            The sources.
        demands : dict, Series, or array by node
            What each node wants. None is negative, and none gets more.
        node_capacities : by node, optional
            The most that may pass through a node, or that a source may send.

        Examples
        --------
        >>> from nx_maxflow_extra import FlowNetwork
        >>> pipes = FlowNetwork.from_arrays(["well", "pump", "pump"], ["pump", "a", "b"], [6, 1, 9])
        >>> pipes.fair_flow("well", {"a": 4, "b": 8}).shares
        {'a': Fraction(1, 4), 'b': Fraction(5, 8)}
        """
        index = self._index
        if not (sources := index.vertices(s, "s")):
            raise nx.NetworkXError("there must be at least one source")
        instance = self._for_cuts("fair_flow").between(sources, ())
        instance = with_node_bounds(instance, index.options(node_capacities, None))
        instance = with_demands(instance, index.for_all(demands, "demands"))
        return FairFlow(self, instance, index.by_node(demands, "demands").vertices)

    @proved("FlowNetwork.best_subset")
    def best_subset(self, gains: Keyed, *, start: Subset | None = None) -> Subset:
        """Choose the nodes whose gains, less the capacities of the edges that leave them, are most.

        An infinite edge is a precedence: its tail can be chosen only with its head.

        Parameters
        ----------
        gains : dict, Series, or array by node
            A gain of ``inf`` is a seed that must be chosen, and ``-inf`` one that must not. If
            seeds contradict each other, `Infeasible` names a path between two.
        start : Subset, optional
            Any earlier result on the same edges. It saves time where little has changed.

        Examples
        --------
        >>> from nx_maxflow_extra import FlowNetwork
        >>> needs = FlowNetwork.from_arrays(["bread", "cake", "cake"], ["oven", "oven", "mixer"])
        >>> best = needs.best_subset({"bread": 8, "cake": 3, "oven": -5, "mixer": -4})
        >>> best.value, sorted(best.nodes)
        (3, ['bread', 'oven'])
        """
        network, values = self._for_subsets("best_subset"), self._by_vertex(gains, "gains")
        earlier = None if start is None else require_result(start, Subset, "best_subset")
        return Subset._best(network, values, earlier)

    @proved("FlowNetwork.nested_subsets")
    def nested_subsets(self, gains: Keyed, slopes: Keyed) -> NestedSubsets:
        """Find the best subset for ``gains + λ·slopes``, at every λ at once.

        Parameters
        ----------
        gains : by node
            As for `best_subset`.
        slopes : by node, or one number for all
            None is negative, so that the subset grows with λ.

        Examples
        --------
        >>> from nx_maxflow_extra import FlowNetwork
        >>> needs = FlowNetwork.from_arrays(["bread", "cake", "cake"], ["oven", "oven", "mixer"])
        >>> nested = needs.nested_subsets({"oven": -5, "mixer": -4}, {"bread": 2, "cake": 1})
        >>> nested.breakpoints, sorted(nested.at(3).nodes)
        ([Fraction(5, 2), Fraction(4, 1)], ['bread', 'oven'])
        """
        return NestedSubsets(
            self, self._by_vertex(gains, "gains"), self._by_vertex(slopes, "slopes")
        )

    def _by_vertex(self, values: Keyed, name: str) -> Array:
        return self._index.for_all(self._index.spread(values, name), name)


def _values(network: FlowNetwork, method: MaxFlowMethod, pairs: Sequence[Pair]) -> Iterator[Number]:
    def value(s: Any, t: Any) -> Number:
        return network.max_flow(s, t, method).value

    if method != "auto" or network._has_lower_bounds():
        return (call_for_pair(value, pair) for pair in pairs)
    return values_of_pairs(network._instance(), network._index, value, pairs)
