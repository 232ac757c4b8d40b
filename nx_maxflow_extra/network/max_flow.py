"""The result of `FlowNetwork.max_flow`."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from functools import cached_property
from typing import Any

import numpy as np
lazy import networkx as nx

from ..model.exact import Array, Scale, plain, show
from ..model.grid import by_node, names_of
from ..model.hints import Answer
from ..model.instance import Arcs, Instance
from ..model.patches import changes_between
from ..model.public import public
from ..model.results import flow_array
from ..model.solution import History, Solution, Start, State
from ..plugins.answers import proved
from ..solvers.max_flow.all_cuts import closed_sets, picard_queyranne
from ..solvers.max_flow.warm import Saved, history_of
from ..solvers.starts import Sample
from ..solvers.tuning import SAMPLE_SIZE
from .network_data import NetworkData
from .paths import FlowPath, Support
from .starts import digest_of, require_same_edges
from .tables import Tables
lazy from .outages import values_without
lazy from .summaries import flow_summary

_ANSWERS = ("value", "stats", "cut_edges", "bottlenecks", "_near_sink", "_near_source", "_ties")
_STATED = ("_nodes", "_edge_count", "_terminals", "_labels")


@public
class MaxFlow(Tables):
    """A maximum flow and its minimum cuts. All but `value` is worked out when first read.

    Attributes
    ----------
    value : number
        Exact, or for float capacities the exact optimum rounded once.
    stats : dict
        The algorithm's operation counts.
    """

    _network: NetworkData | None = None  # A pickled result has only the labels of its edges.
    _labels: Any = None

    def __init__(self, network: NetworkData, instance: Instance, solution: Solution) -> None:
        arcs, self._network, self._labels = instance.arcs, network, network._rows.labels
        self._instance, self._solution, self._state = instance, solution, solution.state
        self._nodes, self._edge_count = arcs.nodes, len(arcs.tails)
        self._terminals = instance.sources, instance.sinks
        self._ends: Arcs | bytes = arcs  # A pickled result has only their digest.
        self.value: Answer = instance.capacity.scale.nearest(solution.value)
        self.stats: dict[str, int] = solution.stats.copy()

    def __repr__(self) -> str:
        return f"<MaxFlow of value {show(self.value)}>"

    def _repr_html_(self) -> str:
        facts = f"of value {plain(self.value)}, through a cut of {len(self.cut_edges):,} edges"
        return flow_summary("MaxFlow", facts, self._nodes, self.flows, self._carried[:3])

    def __getstate__(self) -> dict[str, Any]:
        """Keep the answers, and of the network only the edges that carry flow or lie in a tie."""
        carried = self._carried
        return {name: getattr(self, name) for name in _ANSWERS + _STATED} | {
            "_ends": digest_of(self._ends),
            "_history": tuple(self._state.history),
            "_sample": tuple(self._sample),
            "_carried": tuple(carried),
            "flows": None if carried.kind is int else self.flows[carried.edges],
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        carried, shown = Support(*state["_carried"]), state["flows"]
        shown = carried.amounts if shown is None else shown
        zero = Scale(carried.kind, carried.denominator).nearest(0)
        flows = np.full(state["_edge_count"], zero, shown.dtype)
        flows[carried.edges] = shown
        for name in state.keys() - {"_history", "_effort"}:
            setattr(self, name, state[name])
        self.flows, self._carried, self._sample = flows, carried, Sample(*state["_sample"])
        if "_history" in state:
            self._state = State(History(*state["_history"]))
        else:  # Release 0.2.0 kept only the counts.
            sizes = len(self._nodes), self._edge_count
            self._state = State(history_of(self.stats, *sizes, state["_effort"]))

    @proved("MaxFlow.paths")
    def paths(self) -> Iterator[FlowPath]:
        """Yield paths from a source to a sink that add up to `flows`, at most one for each edge.

        Lower bounds can also force cycles, and paths between other terminals.
        """
        return self._carried.paths(self._nodes)

    @proved("MaxFlow.cuts")
    def cuts(self) -> Iterator[set[Hashable]]:
        """Yield the source side of every minimum cut, once each, the smallest first.

        There may be exponentially many. Cuts that differ only in their `cut_nodes` have one side.
        """
        count, tails, heads, outputs = self._ties
        undecided = np.flatnonzero(~self._near_source[1] & ~self._near_sink[1])
        names = list(map(self._nodes.__getitem__, undecided.tolist()))
        side = self._names(self._near_source[1])
        for dropped, added in closed_sets(count, tails, heads, outputs):
            side.difference_update(map(names.__getitem__, dropped))
            side.update(map(names.__getitem__, added))
            yield side.copy()

    @proved("MaxFlow.values_without")
    def values_without(
        self,
        edges: Iterable[Any] | None = None,
        *,
        executor: Executor | None = None,
        progress: bool = False,
    ) -> Array:
        """Return the value of a maximum flow with each edge out in turn.

        It is ``-inf`` where lower bounds could not be met without the edge.

        Parameters
        ----------
        edges : positions, pairs of nodes, a boolean mask or a pandas Index, optional
            By default, all the edges.
        executor : concurrent.futures.Executor, optional
            Shares the edges out, in a few batches for each worker.
        progress : bool
            Show a bar.

        Examples
        --------
        >>> from nx_maxflow_extra import FlowNetwork
        >>> flow = FlowNetwork.from_arrays([0, 1, 1], [1, 2, 2], [5, 4, 3]).max_flow(0, 2)
        >>> flow.value, flow.values_without().tolist()
        (5, [0, 3, 4])
        """
        chosen = self._solved("solve again")._edges.chosen(edges)
        return values_without(self._instance, self._solution, chosen, executor, progress)

    @cached_property
    @proved("MaxFlow.bottlenecks")
    def bottlenecks(self) -> Array:
        """The sorted positions of the edges that cross every minimum cut.

        Widening any one of these, and no other edge, would raise the value.
        """
        return self._crossing(self._near_source[1], self._near_sink[0])

    @cached_property
    def flows(self) -> Array:
        """The flow on each edge; negative against an undirected edge.

        It is free of cycles, unless there are lower bounds. The dtype is int64 or float64 where
        that holds the flows, and otherwise object.
        """
        state = self._state
        if isinstance(state, Saved) and (floats := state.float_flows(self._instance)) is not None:
            return floats
        flows = flow_array(self._instance, exact := self._solution.flows())
        return flows.copy() if flows is exact else flows  # The caller may write to it.

    @cached_property
    def cut_edges(self) -> Array:
        """The positions of the edges from `source_side` towards the sink, all of them full."""
        return self._crossing(~self._near_sink[1], self._near_sink[0])

    @cached_property
    def cut_nodes(self) -> set[Hashable]:
        """The nodes whose own capacities are in the cut. They are on neither side."""
        enters, leaves = self._near_sink
        return self._names(~enters & leaves)

    @cached_property
    def source_mask(self) -> Array:
        """For each of the network's `nodes`, whether it is in `source_side`."""
        return by_node(self._nodes, ~self._near_sink[1])

    @cached_property
    def source_side(self) -> set[Hashable]:
        """The largest source side of any minimum cut: the one that networkx gives."""
        return self._names(~self._near_sink[1])

    @cached_property
    def sink_side(self) -> set[Hashable]:
        """The other side from `source_side`: the nodes that could still send to a sink."""
        return self._names(self._near_sink[0])

    @cached_property
    def smallest_source_side(self) -> set[Hashable]:
        """The smallest source side of any minimum cut: the nodes that could still be sent to."""
        return self._names(self._near_source[1])

    @cached_property
    def _near_sink(self) -> tuple[Array, Array]:
        return self._at_both_ends(self._solution.sink_side())

    @cached_property
    def _near_source(self) -> tuple[Array, Array]:
        return self._at_both_ends(self._solution.source_side())

    @cached_property
    def _carried(self) -> Support:
        return Support.of(self._instance.arcs, self._solution.flows(), self._instance.scale)

    @cached_property
    def _sample(self) -> Sample:
        return Sample.of(self._instance.capacity)

    @cached_property
    def _ties(self) -> tuple[int, Array, Array, Array]:
        outputs = self._solution.outputs
        nodes = np.arange(len(self._nodes)) if outputs is None else outputs
        return picard_queyranne(self._solution, nodes)

    def _edge_columns(self) -> dict[str, Array]:
        in_cut, is_bottleneck = np.zeros((2, self._edge_count), np.bool_)
        in_cut[self.cut_edges] = is_bottleneck[self.bottlenecks] = True
        return {"flow": self.flows, "in_cut": in_cut, "bottleneck": is_bottleneck}

    def _node_columns(self) -> dict[str, Array]:
        enters, leaves = self._near_sink
        throughput = self._carried.throughput(len(self._nodes))
        return {"throughput": throughput, "source_side": ~leaves, "in_cut": ~enters & leaves}

    def _indexes(self) -> tuple[Sequence[Hashable], Any]:
        return self._nodes, self._labels

    def _solved(self, purpose: str) -> NetworkData:
        if self._network is None:
            raise nx.NetworkXError(
                f"this result cannot {purpose}, as a pickle or a copy of it holds no network: "
                "give it as start= to max_flow, and ask that result"
            )
        return self._network

    def _as_start(self, instance: Instance) -> Start:
        require_same_edges(instance.arcs, self._ends)

        def changed() -> int:
            if isinstance(self._ends, Arcs):
                changes = changes_between(self._instance.capacity, instance.capacity)
                if changes is not None and SAMPLE_SIZE * len(changes.added) <= self._edge_count:
                    return 0
            return Sample.of(instance.capacity).differences(self._sample)

        return Start(
            self._state,
            lambda: self._carried.on_all(self._edge_count, instance.scale.denominator),
            lambda: ~self._near_sink[0][: len(instance.nodes)],
            lambda: ~self._near_sink[1],
            changed,
            *self._terminals,
        )

    def _crossing(self, leaving: Array, entering: Array) -> Array:
        """Return the edges, loops apart, from a node in `leaving` to a node in `entering`."""
        arcs = self._instance.arcs
        crosses = leaving.take(arcs.tails) & entering.take(arcs.heads)
        if arcs.undirected:
            crosses |= leaving.take(arcs.heads) & entering.take(arcs.tails)
        crossing = np.flatnonzero(crosses)
        return (
            crossing[arcs.tails[crossing] != arcs.heads[crossing]] if arcs.has_loops else crossing
        )

    def _at_both_ends(self, marked: Array) -> tuple[Array, Array]:
        """Return the marks at which flow enters each node, and at which it leaves."""
        enters, outputs = marked[: len(self._nodes)], self._solution.outputs
        return enters, enters if outputs is None else marked[outputs]

    def _names(self, marked: Array) -> set[Hashable]:
        return names_of(self._nodes, marked)
