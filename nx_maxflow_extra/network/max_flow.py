"""The result of `FlowNetwork.max_flow`."""

from collections.abc import Hashable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..model.cached import cached_property
from ..model.exact import Array, Scale, as_integers, show
from ..model.flow_results import flow_array
from ..model.hints import Answer
from ..model.patches import changes_between
from ..model.public import public
from ..plugins.answers import proved
from ..solvers.max_flow.all_cuts import closed_sets
from ..solvers.max_flow.solve import Solution
from ..solvers.max_flow.warm import Start, effort_of
from .ends import Ends, digest_of
from .layout import Layout
from .paths import Carried, FlowPath
from .starts import MOST_CHANGED, SAMPLE_SIZE, SLIGHT, Sample

if TYPE_CHECKING:
    from ..solvers.max_flow.bounded import BoundedSolution
    from .bounds import Bounds

_ANSWERS = ("value", "stats", "cut_edges", "bottlenecks", "_near_sink", "_near_source", "_ties")
_QUESTION = ("_nodes", "_edge_count", "_terminals", "_effort")


@public
class MaxFlow:
    """A maximum flow and its minimum cuts. All but `value` is worked out when first read.

    Attributes
    ----------
    value : number
        Exact, or for float capacities the exact optimum rounded once.
    stats : dict
        The algorithm's operation counts.
    """

    _effort = 0  # After mending, that of the solve from nothing which this goes back to.

    def __init__(
        self,
        solution: "Solution | BoundedSolution",
        layout: Layout,
        nodes: Sequence[Hashable],
        ends: Ends,
        terminals: tuple[list[int], list[int]],
        bounds: "Bounds | None" = None,
        start: Start | None = None,
    ) -> None:
        self._solution, self._layout, self._bounds = solution, layout, bounds
        self._nodes, self._edge_count, self._terminals = nodes, len(ends.tails), terminals
        self._ends: Ends | bytes = ends
        self.value: Answer = solution.edges.capacities.scale.nearest(solution.value)
        self.stats: dict[str, int] = solution.stats
        if start is not None and "mend" in self.stats:
            self._effort = start.effort

    def __repr__(self) -> str:
        return f"<MaxFlow of value {show(self.value)}>"

    def __getstate__(self) -> dict[str, Any]:
        """Keep the answers, and of the network only the edges that carry flow or lie in a tie."""
        carried = self._carried
        return {name: getattr(self, name) for name in _ANSWERS + _QUESTION} | {
            "_ends": digest_of(self._ends),
            "_sample": tuple(self._sample),
            "_carried": tuple(carried),
            "flows": None if carried.kind is int else self.flows[carried.edges],
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        carried, shown = Carried(*state["_carried"]), state["flows"]
        shown = carried.amounts if shown is None else shown
        zero = Scale(carried.kind, carried.denominator).nearest(0)
        flows = np.full(state["_edge_count"], zero, shown.dtype)
        flows[carried.edges] = shown
        vars(self).update(state, flows=flows, _carried=carried, _sample=Sample(*state["_sample"]))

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
        count, tails, heads, exits = self._ties
        undecided = np.flatnonzero(~self._near_source[1] & ~self._near_sink[1])
        names = list(map(self._nodes.__getitem__, undecided.tolist()))
        side = self._names(self._near_source[1])
        for dropped, added in closed_sets(count, tails, heads, exits):
            side.difference_update(map(names.__getitem__, dropped))
            side.update(map(names.__getitem__, added))
            yield side.copy()

    @cached_property
    @proved("MaxFlow.bottlenecks")
    def bottlenecks(self) -> Array:
        """The sorted positions of the edges that cross every minimum cut.

        Widening any one of these, and no other edge, would raise the value.
        """
        solution = self._solution
        return self._crossing(solution.reached_from_source, solution.reaches_sink)

    @cached_property
    def flows(self) -> Array:
        """The flow on each edge; negative against an undirected edge.

        It is free of cycles, unless there are lower bounds. The dtype is int64 or float64 where
        that holds the flows, and otherwise object.
        """
        if self._bounds is not None:
            return self._bounds.shown(self._amounts())
        layout, count = self._layout, self._layout.user_edge_count
        capacities, exact = self._solution.edges.capacities, self._solution.flows[:count]
        scale = capacities.scale
        flows = flow_array(capacities, exact)
        if layout.origin is None:  # The caller may write to it, and later questions read `exact`.
            return flows.copy() if flows is exact else flows
        by_edge = np.full(self._edge_count, scale.nearest(0), flows.dtype)
        forward = count - layout.reversed_count
        by_edge[layout.origin[:forward]] = flows[:forward]
        against = forward + flows[forward:].nonzero()[0]
        by_edge[layout.origin[against]] = list(map(scale.negation, flows[against].tolist()))
        return by_edge

    @cached_property
    def cut_edges(self) -> Array:
        """The positions of the edges from `source_side` towards the sink, all of them full."""
        near_sink = self._solution.reaches_sink
        return self._crossing(~near_sink, near_sink)

    @cached_property
    def cut_nodes(self) -> set[Hashable]:
        """The nodes whose own capacities are in the cut. They are on neither side."""
        enters, leaves = self._near_sink
        return self._names(~enters & leaves)

    @cached_property
    def source_mask(self) -> Array:
        """For each of the network's `nodes`, whether it is in `source_side`."""
        mask: Array = ~self._near_sink[1]
        return mask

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
        return self._at_both_ends(self._solution.reaches_sink)

    @cached_property
    def _near_source(self) -> tuple[Array, Array]:
        return self._at_both_ends(self._solution.reached_from_source)

    @cached_property
    def _carried(self) -> Carried:
        assert isinstance(self._ends, Ends)
        return Carried.of(self._ends, self._amounts(), self._solution.edges.capacities.scale)

    @cached_property
    def _sample(self) -> Sample:
        return Sample.of_capacities(self._layout)

    @cached_property
    def _ties(self) -> tuple[int, Array, Array, Array]:
        """The residual network of the vertices that some minimum cuts have on each side.

        That is their number, the tails and heads of its arcs, and the nodes' exits among them.
        """
        solution, edges = self._solution, self._layout.edges
        undecided = ~solution.reached_from_source & ~solution.reaches_sink
        number = np.cumsum(undecided, dtype=np.int32) - 1
        among = np.flatnonzero(undecided[edges.tails] & undecided[edges.heads])
        tails, heads = number[edges.tails[among]], number[edges.heads[among]]
        flows, capacities = solution.flows[among], edges.capacities[among]
        can_rise, can_fall = flows < as_integers(capacities.integers), flows > 0
        if capacities.infinite is not None:
            can_rise |= capacities.infinite > 0
        exits = self._layout.exits(np.arange(len(self._nodes)))
        return (
            int(np.count_nonzero(undecided)),
            np.concatenate([tails[can_rise], heads[can_fall]]),
            np.concatenate([heads[can_rise], tails[can_fall]]),
            number[exits[undecided[exits]]],
        )

    def _as_start(
        self, layout: Layout, terminals: tuple[list[int], list[int]], node_count: int
    ) -> Start | None:
        """Return None if so much has changed that a solve from nothing is quicker."""
        live = vars(self).get("_solution")
        earlier = live if isinstance(live, Solution) else None
        changes = None if earlier is None else changes_between(self._layout.edges, layout.edges)
        if changes is None or len(layout.edges.tails) < SAMPLE_SIZE * len(changes.added):
            changed = Sample.of_capacities(layout).differences(self._sample)
        else:
            changed = 0
        moved = sum(
            len({*old} ^ {*new}) for old, new in zip(self._terminals, terminals, strict=True)
        )
        if changed > MOST_CHANGED or 4 * moved > sum(map(len, terminals)):
            return None

        def flows() -> Array:
            denominator = layout.edges.capacities.scale.denominator
            return layout.spread(self._carried.on_all(self._edge_count, denominator))

        def with_source() -> Array:
            marks = np.zeros(len(layout.edges.nodes), np.bool_)
            shared = np.arange(min(node_count, len(self._nodes)))
            enters, leaves = self._near_sink
            marks[shared] = ~enters[shared]
            marks[layout.exits(shared)] = ~leaves[shared]
            return marks

        patch = None if earlier is None or changes is None or moved else earlier.patch(changes)
        is_slight = changed <= SLIGHT and not moved
        effort = self._effort or effort_of(self.stats, node_count + self._edge_count)
        return Start(earlier, flows, with_source, is_slight, self.stats, effort, patch)

    def _amounts(self) -> Array:
        """Return the exact flow on each of the user's edges."""
        amounts = self._layout.gathered(self._solution.flows, self._edge_count)
        return amounts if self._bounds is None else self._bounds.raised(amounts)

    def _crossing(self, before: Array, after: Array) -> Array:
        edges, count = self._solution.edges, self._layout.user_edge_count
        crossing = np.flatnonzero(
            before.take(edges.tails[:count]) & after.take(edges.heads[:count])
        )
        origin = self._layout.origin
        return crossing if origin is None else np.sort(origin[crossing])

    def _at_both_ends(self, marked: Array) -> tuple[Array, Array]:
        """Return the marks at which flow enters each node, and at which it leaves."""
        enters, exit_of = marked[: len(self._nodes)], self._layout.exit_of
        return enters, enters if exit_of is None else marked[exit_of]

    def _names(self, marked: Array) -> set[Hashable]:
        return set(map(self._nodes.__getitem__, np.flatnonzero(marked).tolist()))
