"""A statement as one-way arcs between vertices, on which the searches run."""

import math
from collections.abc import Collection, Iterable, Sequence
from typing import NoReturn

from .residual import Arc, Residual
from .statement import Exact, Flow, fail


class Diagram:
    """Flow enters a node at the vertex of its own number, and leaves at its `exit`.

    Those differ for the `split` nodes. An edge that can carry flow backwards has a second arc.
    The last vertices are three `hubs`, which stand for all that is outside the network.
    """

    def __init__(self, exact: Exact, flow: Flow | None, split: Collection[int]) -> None:
        self.exact, self.flow, self.split = exact, flow, list(split)
        self.exit = list(range(exact.count))
        for place, node in enumerate(self.split):
            self.exit[node] = exact.count + place
        self.count = exact.count + len(self.split) + 3
        self.hubs = self.count - 3, self.count - 2, self.count - 1
        self.arcs = self._edge_arcs()
        self.hub_of = dict.fromkeys(exact.stated.sources, self.hubs[0])
        self.hub_of |= dict.fromkeys(exact.stated.sinks, self.hubs[1])
        for node in self.split:
            if node in self.hub_of:
                continue
            passing, cost = flow.throughput(node) if flow else 0, exact.node_cost.get(node, 0)
            self.arcs.append(Arc(node, self.exit[node], *exact.node_bounds(node), passing, cost))

    def _edge_arcs(self) -> list[Arc]:
        exact, exits, arcs = self.exact, self.exit, []
        stated = exact.stated
        amounts = self.flow.amounts if self.flow else [0] * len(stated.tails)
        rows = zip(stated.tails, stated.heads, exact.low, exact.high, amounts, strict=True)
        for edge, (tail, head, low, high, flow) in enumerate(rows):
            cost, start = exact.cost[edge], exits[tail]
            end = start if tail == head else head
            if low >= 0:
                arcs.append(Arc(start, end, low, high, flow, cost, edge))
                continue
            arcs.append(Arc(start, end, 0, max(high, 0), max(flow, 0), cost, edge))
            ends = exits[head], start if tail == head else tail
            cost = -cost if stated.directed else cost
            arcs.append(Arc(*ends, max(-high, 0), -low, max(-flow, 0), cost, edge))
        return arcs

    def node_at(self, vertex: int) -> int | None:
        if vertex >= self.hubs[0]:
            return None
        return vertex if vertex < self.exact.count else self.split[vertex - self.exact.count]

    def with_crumbs(self, arcs: Sequence[Arc]) -> Sequence[Arc]:
        """Mark the room that may be due to rounding: the lesser allowance of an arc's ends."""
        if self.flow is None or not self.exact.amount.floats:
            return arcs
        own = self.flow.allowance
        at = [*own, *(own[node] for node in self.split), *[sum(own)] * 3]
        return [arc._replace(crumb=min(at[arc.tail], at[arc.head])) for arc in arcs]

    def terminal_arcs(self) -> list[Arc]:
        """Join the sources to the first hub and the sinks to the second. Their flow passes it."""
        flow, arcs = self.flow, []
        for node, hub in self.hub_of.items():
            (low, high), is_source = self.exact.node_bounds(node), hub == self.hubs[0]
            inflow, outflow = (flow.inflow[node], flow.outflow[node]) if flow else (0, 0)
            arcs.append(Arc(node, hub, 0 if is_source else low, high, inflow))
            arcs.append(Arc(hub, self.exit[node], low if is_source else 0, high, outflow))
        return arcs

    def sides(self) -> tuple[list[int], list[int]]:
        """Return where each node's side of a cut is decided: for what enters, and what leaves.

        A source's own capacity can only cut off what leaves it, and a sink's what enters it.
        """
        inputs, outputs = list(range(self.exact.count)), self.exit.copy()
        for node, hub in self.hub_of.items():
            (inputs if hub == self.hubs[0] else outputs)[node] = hub
        return inputs, outputs

    def between_hubs(self) -> list[Arc]:
        """Return arcs that let a flow from sources to sinks, of either sign, circulate."""
        source, sink, _ = self.hubs
        value = sum(map(self.flow.received, self.exact.stated.sinks)) if self.flow else 0
        back = Arc(sink, source, 0, math.inf, max(value, 0))
        return [back, Arc(source, sink, 0, math.inf, max(-value, 0))]

    def demand_arc(self, node: int, hub: int, is_fixed: bool) -> Arc:
        """Return the arc by which a node gets its supply from a hub, or gives it its demand."""
        demand, saving = self.exact.demand[node], -self.exact.penalty.get(node, 0)
        ends = (self.exit[node], hub) if demand > 0 else (hub, node)
        received = self.flow.received(node) if self.flow else demand
        amount = received if demand > 0 else -received
        return Arc(*ends, abs(demand) * is_fixed, abs(demand), amount, saving)

    def fail_along(
        self, invariant: str, reason: str, residual: Residual, steps: Iterable[int]
    ) -> NoReturn:
        """Fail, naming the nodes that some steps pass and the edges that they take."""
        stated, nodes, edges = self.exact.stated, list[int](), []
        for step in steps:
            node = self.node_at(residual.target[step ^ 1])
            if node is not None and nodes[-1:] != [node]:
                nodes.append(node)
            if (edge := residual.arcs[step // 2].edge) is not None:
                edges.append(stated.edge(edge))
        fail(invariant, reason, map(stated.nodes.__getitem__, nodes), edges)
