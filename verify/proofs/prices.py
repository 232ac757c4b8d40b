"""Proves what is said to follow from an optimum: prices, ranges, and values without an edge."""

import heapq
import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from nx_maxflow_extra.model.exact import show

from .cheapest import Cheapest, require_no_cheaper_cycle
from .diagram import Diagram
from .maximum import Maximum
from .residual import Arc, Residual, circulation
from .statement import Exact, Statement, fail
from .units import exactly, is_finite

type Ways = dict[int, int]  # The cost of starting or ending a path at each of some vertices.


class Prices:
    """Shortest paths in a cheapest flow's residual network, in which a hub takes up what may be
    given up. Under `partial`, each unit that is delivered also earns a `reward`.

    Rounded flows may hide which bounds are met. So each number is found twice: with the doubtful
    steps closed, and with them open. A claim must lie between the two. If opening them makes a
    negative cycle, only the first bounds it.
    """

    def __init__(self, cheapest: Cheapest) -> None:
        self._cheapest, self._exact = cheapest, cheapest.exact
        self._diagram, self._hub = cheapest.diagram, cheapest.diagram.hubs[0]
        costs = [*(arc.cost for arc in self._diagram.arcs), *self._exact.penalty.values()]
        self._reward = (8 * sum(map(abs, costs)) + 8) * cheapest.stated.partial

    @cached_property
    def _networks(self) -> tuple[Residual, Residual | None, list[int]]:
        exact, diagram = self._exact, self._diagram
        arcs = diagram.arcs.copy()
        for node, demand in enumerate(exact.demand):
            if demand and exact.may_give_up(node):
                arc = diagram.demand_arc(node, self._hub, False)
                arcs.append(arc._replace(cost=arc.cost - self._reward * (demand > 0)))
        crumbed = diagram.with_crumbs(arcs)
        sure, doubtful = Residual(diagram.count, crumbed), Residual(diagram.count, arcs)
        for place, arc in enumerate(crumbed if exact.amount.floats else ()):
            if arc.low < arc.high:  # An edge's flow is rounded toward zero, so onto no capacity.
                doubtful.room[2 * place] |= arc.edge is None
                doubtful.room[2 * place + 1] |= arc.edge is None or arc.low > 0
        distance = self._cheapest.distance.copy()
        require_no_cheaper_cycle(diagram, sure, distance)
        if doubtful.shortest_paths(for_both := distance.copy()):
            return sure, None, distance
        return sure, doubtful, for_both

    def _lengths(
        self, is_sure: bool, starts: Ways, backward: bool = False, closed: int = -1
    ) -> dict[int, Any]:
        """Dijkstra's search."""
        sure, doubtful, distance = self._networks
        network, sign = sure if is_sure else doubtful, -1 if backward else 1
        if network is None:
            return dict.fromkeys(range(len(distance)), -math.inf)
        heap = sorted((cost - sign * distance[vertex], vertex) for vertex, cost in starts.items())
        found: dict[int, int] = {}
        while heap:
            length, vertex = heapq.heappop(heap)
            if vertex in found:
                continue
            found[vertex] = length + sign * distance[vertex]
            for step in network.leaving[vertex]:
                arc, other, taken = network.arcs[step // 2], network.target[step], step ^ backward
                if network.room[taken] and arc.edge != closed and other not in found:
                    cost = -arc.cost if taken % 2 else arc.cost
                    reduced = cost + sign * (distance[vertex] - distance[other])
                    heapq.heappush(heap, (length + reduced, other))
        return found

    def _cost_in(self, length: Any) -> Any:
        if not self._reward or not is_finite(length):
            return length
        return length - self._reward * round(Fraction(length, self._reward))

    def _lies_between(self, claimed: Any, bounds: Sequence[Any]) -> bool:
        unit = self._exact.price
        least, most = min(bounds), max(bounds)
        if not is_finite(claimed):
            return bool(claimed in (least, most))
        number = exactly(claimed) * unit.denominator
        slack = unit.margin(abs(number))
        return bool(least <= number + slack and number - slack <= most)

    def _ways(self, node: int, change: int, is_sure: bool) -> Ways:
        """Where a change of a node's demand can be made good, and at what cost."""
        exact, flow = self._exact, self._cheapest.flow
        demand = exact.demand[node]
        is_demand = demand > 0 or (demand == 0 and change > 0)
        own = {self._diagram.exit[node] if is_demand else node: 0}
        if not exact.may_give_up(node):
            return own
        penalty = exact.penalty.get(node, 0) + self._reward * is_demand
        if is_demand == (change > 0):
            return own | {self._hub: penalty}
        served = abs(flow.received(node))
        if served > flow.allowance[node]:
            return own
        # To serve less is then no dearer than to give up less, but may not be possible.
        return {self._hub: -penalty} | (own if exact.amount.floats and not is_sure else {})

    def require_marginal_costs(self, source: int, down: list[Any], up: list[Any]) -> None:
        for change, claims, name in (-1, down, "down"), (1, up, "up"):
            found = []
            for is_sure in True, False:
                lengths = self._lengths(is_sure, self._ways(source, -change, is_sure), change < 0)
                found.append(
                    [
                        min((_plus(lengths.get(v, math.inf), c) for v, c in ways))
                        for node in range(self._exact.count)
                        for ways in [self._ways(node, change, is_sure).items()]
                    ]
                )
            for node, (claimed, *bounds) in enumerate(zip(claims, *found, strict=True)):
                if self._reward and bounds[0] != bounds[1]:
                    continue  # Rounding hides whether more could be delivered.
                bounds = [change * self._cost_in(x) if node != source else 0 for x in bounds]
                if not self._lies_between(claimed, bounds):
                    truth = self._exact.price.show(bounds[0])
                    reason = f"{name} is given as {show(claimed)}, but is {truth}"
                    fail("marginal_cost", reason, [self._exact.stated.nodes[node]])

    def require_cost_ranges(self, edges: list[int], lows: list[Any], highs: list[Any]) -> None:
        if not len(edges) == len(lows) == len(highs):
            fail("cost_range", f"there are {len(lows):,} ranges for {len(edges):,} edges")
        for edge, low, high in zip(edges, lows, highs, strict=True):
            ranges = self._range(edge, True), self._range(edge, False)
            for claimed, bounds in zip((low, high), zip(*ranges, strict=True), strict=True):
                if not self._lies_between(claimed, bounds):
                    truth = " to ".join(map(self._exact.price.show, ranges[0]))
                    reason = f"a range is given as {show(low)} to {show(high)}, but is {truth}"
                    fail("cost_range", reason, edges=[self._exact.stated.edge(edge)])

    def _range(self, edge: int, is_sure: bool) -> tuple[Any, Any]:
        """Each way in which the edge's flow can change must close no cycle that pays."""
        exact, exits, stated = self._exact, self._diagram.exit, self._exact.stated
        tail, head, flow = stated.tails[edge], stated.heads[edge], self._cheapest.flow.amounts[edge]
        least, most = exact.low[edge], exact.high[edge]
        if stated.costs and stated.costs[edge] == math.inf and stated.capacities[edge] > 0:
            least, most = 0 if stated.directed else -math.inf, math.inf
        low: Any = -math.inf if stated.directed else 0
        high: Any = math.inf
        crumb = min(self._cheapest.flow.allowance[v] for v in (tail, head)) if is_sure else 0
        for change, room in (1, _plus(most, -flow)), (-1, _plus(-least, flow)):
            may_be_hidden = exact.amount.floats and least < most and (least > 0 or most < 0)
            if room <= crumb and (is_sure or not may_be_hidden):
                continue
            is_along = flow > 0 or (flow == 0 and change > 0)
            ends = (exits[tail], head) if is_along else (exits[head], tail)
            is_more = is_along == (change > 0)
            start, end = ends[::-1] if is_more else ends
            length = self._lengths(is_sure, {start: 0}, closed=edge).get(end, math.inf)
            length = 0 if tail == head else length
            if length != self._cost_in(length):
                length = math.inf if length > 0 else -math.inf
            if (change > 0) if stated.directed else is_more:
                low = max(low, -length)
            else:
                high = min(high, length)
        return low, high

    def require_reduced_costs(self, claims: list[Any]) -> None:
        exact, diagram, stated = self._exact, self._diagram, self._exact.stated
        potentials, flows = self._cheapest.potentials, self._cheapest.flow.amounts
        by_edge: list[list[Arc]] = [[] for _ in flows]
        for arc in diagram.arcs:
            if arc.edge is not None:
                by_edge[arc.edge].append(arc)
        if len(claims) != len(flows):
            fail("reduced_cost", f"there are {len(claims):,} for {len(flows):,} edges")
        for edge, (claimed, flow, arcs) in enumerate(zip(claims, flows, by_edge, strict=True)):
            tail, head, cost = stated.tails[edge], stated.heads[edge], exact.cost[edge]
            ends = diagram.exit[tail], head, diagram.exit[head], tail
            at = [potentials[vertex] * (tail != head) for vertex in ends]
            along = cost - at[0] + at[1]
            against = cost + at[2] - at[3] if stated.directed else cost - at[2] + at[3]
            if flow or (stated.directed and len(arcs) == 1):
                truth = against if flow < 0 else along
            elif not stated.directed:
                truth = min(along, against)
            else:
                truth = against if exact.high[edge] == 0 else 0
            if stated.costs and stated.costs[edge] == math.inf:
                is_right = claimed == math.inf
            else:
                size = abs(cost) + sum(map(abs, at)) + sum(map(abs, exact.node_cost.values()))
                slack, unit = exact.price.margin(size, 4), exact.price.denominator
                is_right = is_finite(claimed) and abs(exactly(claimed) * unit - truth) <= slack
            if not is_right:
                reason = f"{show(claimed)} is given, but it is {exact.price.show(truth)}"
                fail("reduced_cost", reason, edges=[stated.edge(edge)])


def _plus(length: Any, cost: int) -> Any:
    return length + cost if is_finite(length) else length


def require_values_without(maximum: Maximum, edges: Iterable[int], claims: list[Any]) -> None:
    """Solve again without each edge that has any flow."""
    stated, edges = maximum.stated, list(edges)
    assert maximum.flow is not None
    if len(edges) != len(claims):
        fail("stated_value", f"there are {len(claims):,} values for {len(edges):,} edges")
    for edge, claimed in zip(edges, claims, strict=True):
        if not maximum.flow.amounts[edge] and not maximum.exact.amount.floats:
            maximum.require_value(claimed)
            continue
        capacities, lower = stated.capacities.copy(), stated.lower and stated.lower.copy()
        for column in filter(None, (capacities, lower)):
            column[edge] = 0.0 if maximum.exact.amount.floats else 0
        without = replace(stated, capacities=capacities, lower=lower)
        if claimed != -math.inf:
            Maximum(without).require_value(claimed)
        elif _is_feasible(without):
            reason = "the lower bounds are said to need an edge, but do not"
            fail("infeasible_witness", reason, edges=[stated.edge(edge)])


def _is_feasible(stated: Statement) -> bool:
    diagram = Diagram(Exact(stated), None, stated.node_capacities | stated.node_lower)
    arcs = diagram.arcs + diagram.terminal_arcs() + diagram.between_hubs()
    return circulation(diagram.count, arcs) is not None
