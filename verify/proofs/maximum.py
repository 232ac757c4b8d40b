"""Proves a maximum flow and its minimum cuts."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

import networkx as nx

from nx_maxflow_extra.model.exact import show

from .diagram import Diagram
from .residual import Residual, circulation, most_leaving
from .statement import Exact, Flow, Statement, fail
from .units import by_position


def feasible_flow(stated: Statement, flows: Sequence[Any]) -> Flow:
    """Prove that `flows` keep every bound, and are conserved but at the terminals."""
    flow = Flow(Exact(stated, [flows]), flows)
    terminals = {*stated.sources, *stated.sinks}
    for node, allowance in enumerate(flow.allowance):
        if abs(surplus := flow.received(node)) > allowance and node not in terminals:
            more, less = ("enters", "leaves") if surplus > 0 else ("leaves", "enters")
            reason = f"{flow.exact.amount.show(abs(surplus))} more {more} a node than {less} it"
            fail("flow_conservation", reason, [stated.nodes[node]])
    flow.require_node_bounds()
    return flow


def value_of(flow: Flow) -> tuple[int, int]:
    """Return what the sinks receive, and how far rounding may have moved that."""
    sinks = flow.exact.stated.sinks
    return sum(map(flow.received, sinks)), sum(map(flow.allowance.__getitem__, sinks))


class Maximum:
    """The residual network of a maximum flow: of the one that is claimed, or with none, of one
    that is found here. Rounded flows that may hide which bounds are met are first made exact.
    """

    def __init__(self, stated: Statement, flows: Sequence[Any] | None = None) -> None:
        self.flow = flow = None if flows is None else feasible_flow(stated, flows)
        self.stated, self.exact = stated, flow.exact if flow else Exact(stated)
        self.diagram = diagram = Diagram(
            self.exact, flow, stated.node_capacities | stated.node_lower
        )
        self.source, self.sink, _ = diagram.hubs
        self.arcs = diagram.arcs + diagram.terminal_arcs()
        self.inputs, self.outputs = diagram.sides()
        self.residual = Residual(diagram.count, self.arcs)
        self.near_source = self.residual.reach([self.source])
        if flow is None or self._may_be_blurred():
            self._augment()
        if self.sink in self.near_source:
            self._fail_to_be_maximum()
        self.value: int = most_leaving(self.arcs, self.near_source)
        if flow is not None:
            sent, allowance = value_of(flow)
            if abs(sent - self.value) > allowance:
                shown = self.exact.amount.show
                reason = f"the flow is not maximum: {shown(sent)} is sent, of {shown(self.value)}"
                fail("no_augmenting_path", reason)

    def _may_be_blurred(self) -> bool:
        """A float's flow shows exactly whether it is 0 or a float capacity, and no more."""
        unit = self.exact.amount
        has_bounds = self.diagram.split or (self.stated.directed and any(self.exact.low))
        is_mixed = unit.floats != unit.types or self.sink in self.near_source
        return bool(unit.floats and (has_bounds or is_mixed))

    def _augment(self) -> None:
        arcs = circulation(self.diagram.count, self.arcs + self.diagram.between_hubs())
        if arcs is None and self.flow is None:
            fail("stated_value", "there is an answer, but no flow meets the bounds")
        if arcs is None:
            arcs = list(self.diagram.with_crumbs(self.arcs))
        self.residual = residual = Residual(self.diagram.count, arcs[: len(self.arcs)])
        if residual.send({self.source}, self.sink) >= residual.beyond:
            fail("no_augmenting_path", "the flow is not maximum: any amount can be sent")
        self.near_source = residual.reach([self.source])

    def _fail_to_be_maximum(self) -> None:
        steps = self.residual.path(self.near_source, self.sink)
        room = min(map(self.residual.room.__getitem__, steps))
        more = f"{self.exact.amount.show(room)} more"
        more = more if room < self.residual.beyond else "any amount"
        reason = f"the flow is not maximum: {more} can be sent along a path"
        self.diagram.fail_along("no_augmenting_path", reason, self.residual, steps)

    def require_value(self, claimed: Any) -> None:
        if not self.exact.amount.is_shown_by(claimed, self.value):
            truth = self.exact.amount.show(self.value)
            fail("stated_value", f"the value is given as {show(claimed)}, but is {truth}")

    def require_no_cycle(self) -> None:
        """Only lower bounds may force a flow round a cycle."""
        stated, waiting = self.stated, [0] * self.exact.count
        if self.flow is None or any(stated.lower or ()) or any(stated.node_lower.values()):
            return
        onward: list[list[int]] = [[] for _ in waiting]
        for u, v, amount in zip(stated.tails, stated.heads, self.flow.amounts, strict=True):
            if amount:
                onward[u if amount > 0 else v].append(head := v if amount > 0 else u)
                waiting[head] += 1
        for node in (ready := [node for node, count in enumerate(waiting) if not count]):
            for head in onward[node]:
                waiting[head] -= 1
                if not waiting[head]:
                    ready.append(head)
        if left := [node for node, count in enumerate(waiting) if count]:
            fail("path_decomposition", "the flow goes round a cycle among", stated.named(left))

    def near_sink(self) -> dict[int, int]:
        return self.residual.reach([self.sink], backward=True)

    def crossing(self, before: Iterable[int], after: Iterable[int]) -> list[int]:
        """Return the edges that lead from one set of vertices to another."""
        stated, before, after = self.stated, set(before), set(after)
        leaves = [vertex in before for vertex in self.outputs]
        enters = [vertex in after for vertex in self.inputs]
        return [
            edge
            for edge, (u, v) in enumerate(zip(stated.tails, stated.heads, strict=True))
            if u != v
            and ((leaves[u] and enters[v]) or (not stated.directed and leaves[v] and enters[u]))
        ]

    def require_cuts(self, result: Any) -> None:
        """Prove the two outermost minimum cuts of a `MaxFlow`."""
        near_sink, exits, named = self.near_sink(), self.outputs, self.stated.named
        nodes = range(self.exact.count)
        mask = [exits[node] not in near_sink for node in nodes]
        takes = [vertex in near_sink for vertex in self.inputs]
        sides = {
            "source_side": (node for node in nodes if mask[node]),
            "sink_side": (node for node in nodes if takes[node]),
            "cut_nodes": (node for node in nodes if not takes[node] and not mask[node]),
            "smallest_source_side": (node for node in nodes if exits[node] in self.near_source),
        }
        for name, side in sides.items():
            require_same_nodes(name, getattr(result, name), named(side))
        if by_position(self.stated.nodes, result.source_mask) != mask:
            fail("minimum_cut", "source_mask does not mark the largest source side")
        far = set(range(self.diagram.count)).difference(near_sink)
        require_same_edges(
            self.stated, "cut_edges", result.cut_edges, self.crossing(far, near_sink)
        )

    def require_bottlenecks(self, claimed: Any) -> None:
        crossing = self.crossing(self.near_source, self.near_sink())
        require_same_edges(self.stated, "bottlenecks", claimed, crossing)

    def each_cut(self, sides: Iterable[set[Hashable]]) -> Iterator[set[Hashable]]:
        """Yield each side once it is proved a new minimum cut. At the end, prove none missing."""
        exits = dict(zip(self.stated.nodes, self.outputs, strict=True))
        least = {node for node, vertex in exits.items() if vertex in self.near_source}
        bit, closure = self._closures(exits)
        seen: set[int] = set()
        for side in sides:
            more = side - least
            if not least <= side or not more <= bit.keys():
                fail("every_minimum_cut", "a side is not that of a minimum cut", more ^ least)
            marks = sum(map(bit.__getitem__, more))
            if leaking := [node for node in more if closure[node] & ~marks]:
                fail("every_minimum_cut", "more flow could leave a side, from", leaking)
            if marks in seen or (marks and not seen):
                fail("every_minimum_cut", "a side comes twice, or before the smallest", side)
            seen.add(marks)
            yield side
        steps = set(closure.values())
        if not seen or any(marks | step not in seen for marks in seen for step in steps):
            fail("every_minimum_cut", f"there are more minimum cuts than these {len(seen):,}")

    def _closures(self, exits: dict[Hashable, int]) -> tuple[dict[Any, int], dict[Any, int]]:
        """Give a bit to each node that may be on either side, and the bits of all it reaches."""
        residual = self.residual
        ties: Any = nx.DiGraph()
        free = set(range(self.source)).difference(self.near_source, self.near_sink())
        ties.add_nodes_from(free)
        ties.add_edges_from(
            (vertex, residual.target[step])
            for vertex in free
            for step in residual.leaving[vertex]
            if residual.room[step] and residual.target[step] in free
        )
        components = nx.condensation(ties)
        undecided = [node for node, vertex in exits.items() if vertex in free]
        component = {node: components.graph["mapping"][exits[node]] for node in undecided}
        bit = {node: 1 << place for place, node in enumerate(undecided)}
        reached = dict.fromkeys(components, 0)
        for node in undecided:
            reached[component[node]] |= bit[node]
        for each in reversed(list(nx.topological_sort(components))):
            for successor in components[each]:
                reached[each] |= reached[successor]
        return bit, {node: reached[component[node]] for node in undecided}


def require_same_nodes(what: str, claimed: Iterable[Hashable], truth: set[Hashable]) -> None:
    if wrong := truth.symmetric_difference(claimed):
        fail("minimum_cut", f"{what} has nodes that it should not, or lacks some", wrong)


def require_same_edges(stated: Statement, what: str, claimed: Any, truth: list[int]) -> None:
    if (positions := claimed.tolist()) != truth:
        wrong = sorted(e for e in {*positions} ^ {*truth} if 0 <= e < len(stated.tails))
        reason = f"{what} is {show(positions)}, but should be {show(truth)}"
        fail("minimum_cut", reason, edges=map(stated.edge, wrong))
