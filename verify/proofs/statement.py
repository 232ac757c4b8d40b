"""A problem as its user stated it, and the same in integers."""

import math
import sys
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NoReturn

from nx_maxflow_extra.model.exact import show

from ..violation import InvariantViolation
from .units import KINDS, Unit, exactly, is_finite, plain, rank_of


def fail(
    invariant: str,
    reason: str,
    nodes: Iterable[Hashable] = (),
    edges: Iterable[tuple[Hashable, ...]] = (),
) -> NoReturn:
    raise InvariantViolation(invariant, reason, "check_result", None, nodes, edges)


@dataclass
class Statement:
    """The user's numbers, by the positions of edges and nodes.

    It asks for a minimum cost if it has `demands`, and else for a maximum flow. `names` has a
    graph's own tuples for its edges. Only flows that are `foreign`, from another solver, may
    pass a bound by a rounding.
    """

    nodes: Sequence[Hashable]
    tails: list[int]
    heads: list[int]
    capacities: list[Any]
    directed: bool = True
    lower: list[Any] | None = None
    costs: list[Any] | None = None
    names: list[tuple[Hashable, ...]] | None = None
    sources: Sequence[int] = ()
    sinks: Sequence[int] = ()
    demands: list[Any] | None = None
    node_capacities: dict[int, Any] = field(default_factory=dict)
    node_lower: dict[int, Any] = field(default_factory=dict)
    node_costs: dict[int, Any] = field(default_factory=dict)
    unmet_costs: dict[int, Any] = field(default_factory=dict)
    partial: bool = False
    tolerance: Any = 0
    foreign: bool = False

    def edge(self, position: int) -> tuple[Hashable, ...]:
        if self.names is not None:
            return self.names[position]
        return self.nodes[self.tails[position]], self.nodes[self.heads[position]]

    def named(self, vertices: Iterable[int]) -> set[Hashable]:
        return set(map(self.nodes.__getitem__, vertices))


class Exact:
    """A statement in two units, of `amount` and of `price`, which also hold the numbers claimed.

    `low` and `high` bound each edge's signed flow. Only `high` and `node_high` can be infinite.
    """

    def __init__(
        self,
        stated: Statement,
        amounts: Iterable[Iterable[Any]] = (),
        prices: Iterable[Iterable[Any]] = (),
    ) -> None:
        self.stated, self.count = stated, len(stated.nodes)
        zeros = [0] * len(stated.tails)
        by_node = stated.node_capacities, stated.node_lower, stated.node_costs, stated.unmet_costs
        columns = [part.values() for part in by_node]
        given = stated.capacities, stated.lower or (), stated.demands or (), *columns[:2]
        self.amount = amount = Unit(given, amounts)
        self.price = price = Unit((stated.costs or (), *columns[2:]), prices)
        self.node_high, self.node_low, self.node_cost, penalties = (
            dict(zip(part, unit.whole(part.values()), strict=True))
            for part, unit in zip(by_node, (amount, amount, price, price), strict=True)
        )
        self.penalty = {node: cost for node, cost in penalties.items() if cost != math.inf}
        self.demand = amount.whole(stated.demands or [0] * self.count)
        self.high = amount.whole(stated.capacities)
        self.low = amount.whole(stated.lower) if stated.lower else zeros.copy()
        self.cost = price.whole(stated.costs) if stated.costs else zeros
        if stated.demands is None and stated.costs is None:
            self._raise_negative_capacities()
        else:
            amount.forgive(sum(map(bool, self.demand)))
            self._close_what_is_forbidden()
        if not stated.directed:
            self.low = [-high if high > 0 else 0 for high in self.high]

    def _raise_negative_capacities(self) -> None:
        if min(self.high, default=0) < 0:
            bounds = zip(self.low, self.high, strict=True)
            self.high = [high if low < 0 else max(high, 0) for low, high in bounds]
        self.node_high = {node: max(high, 0) for node, high in self.node_high.items()}

    def _close_what_is_forbidden(self) -> None:
        for edge, cost in enumerate(self.cost):
            if isinstance(cost, float):
                self.low[edge], self.high[edge] = max(self.low[edge], 0), min(self.high[edge], 0)
                self.cost[edge] = 0
        for node, cost in self.node_cost.items():
            if cost == math.inf:
                self.node_high[node], self.node_cost[node] = min(self.node_bounds(node)[1], 0), 0

    def node_bounds(self, node: int) -> tuple[int, Any]:
        return max(self.node_low.get(node, 0), 0), self.node_high.get(node, math.inf)

    def may_give_up(self, node: int) -> bool:
        return self.stated.partial or node in self.penalty


def require_kind(claimed: Any, stated: Statement, *units: Unit) -> None:
    """Require a kind of number no narrower than the edges' own, and no wider than all given."""
    if not stated.tails:  # An empty array has a type, but no number to show it.
        return
    own = [x for x in stated.capacities + (stated.costs or []) if type(x) is not int]
    least = max(map(rank_of, {type(plain(x)) for x in own if is_finite(x)}), default=0)
    most = max((rank_of(kind) for unit in units for kind in unit.types), default=0)
    overflows = KINDS[most] is float and abs(exactly(claimed)) > sys.float_info.max
    if not overflows and type(claimed) not in KINDS[least : most + 1]:
        fail("stated_value", f"{show(claimed)} should be of the kind {KINDS[most].__name__}")


def require_column(column: Sequence[Any], length: int, what: str, invariant: str) -> None:
    """Require as many finite numbers as there are edges or nodes."""
    if len(column) != length:
        fail(invariant, f"there are {len(column):,} {what}, but should be {length:,}")
    if not all(map(is_finite, column)):
        odd = next(number for number in column if not is_finite(number))
        fail(invariant, f"one of the {what} is {show(odd)}, which is not a finite number")


class Flow:
    """Claimed flows that are within the edges' bounds, and what they bring to each node.

    `inflow` and `outflow` leave out loops. `allowance` is how far rounding may have moved them.
    """

    def __init__(self, exact: Exact, flows: Sequence[Any]) -> None:
        stated, unit = exact.stated, exact.amount
        require_column(flows, len(stated.tails), "flows", "capacity_constraint")
        self.exact, self.amounts = exact, unit.whole(flows)
        self.inflow, self.outflow = inflow, outflow = [0] * exact.count, [0] * exact.count
        rows = zip(stated.tails, stated.heads, exact.low, exact.high, self.amounts, strict=True)
        for edge, (tail, head, low, high, flow) in enumerate(rows):
            if not low <= flow <= high:
                self._require_close(edge, low, high, flow)
            if flow and tail != head:
                inflow[head if flow > 0 else tail] += abs(flow)
                outflow[tail if flow > 0 else head] += abs(flow)
        sizes = [a + b + abs(c) for a, b, c in zip(inflow, outflow, exact.demand, strict=True)]
        self.allowance = unit.allowances(sizes, len(flows))

    def _require_close(self, edge: int, low: int, high: int, flow: int) -> None:
        unit = self.exact.amount
        # Bounds that cross by a rounding may be taken to meet.
        slack = unit.allowance(abs(flow)) if self.exact.stated.foreign or low > high else 0
        if flow + slack < low or flow - slack > high:
            bounds = f"from {unit.show(low)} to {unit.show(high)}"
            reason = f"an edge that may carry {bounds} carries {unit.show(flow)}"
            fail("capacity_constraint", reason, edges=[self.exact.stated.edge(edge)])

    def received(self, node: int) -> int:
        return self.inflow[node] - self.outflow[node]

    def throughput(self, node: int) -> int:
        """What enters a node and what it supplies, which is what leaves and what it takes."""
        return max(self.inflow[node], self.outflow[node])

    def require_node_bounds(self) -> None:
        """A lower bound counts only what leaves a source, and what enters a sink."""
        exact, unit = self.exact, self.exact.amount
        counted = {node: self.outflow[node] for node in exact.stated.sources}
        counted |= {node: self.inflow[node] for node in exact.stated.sinks}
        for node in exact.node_high | exact.node_low:
            (low, high), passing = exact.node_bounds(node), self.throughput(node)
            if counted.get(node, low) + self.allowance[node] < low:
                passing = counted[node]
            if passing + self.allowance[node] < low or passing - self.allowance[node] > high:
                bounds = f"from {unit.show(low)} to {unit.show(high)}"
                reason = f"a node that may pass {bounds} passes {unit.show(passing)}"
                fail("node_bounds", reason, [exact.stated.nodes[node]])
