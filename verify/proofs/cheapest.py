"""Proves a flow of least cost: what it gives up, its cost, and its potentials."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from nx_maxflow_extra.model.exact import show

from ..invariants import show_number
from .diagram import Diagram
from .residual import Arc, Residual, circulation
from .statement import Exact, Flow, Statement, fail, require_column
from .units import TRUSTED_BITS, exactly, is_finite, is_rounding_of


def cost_diagram(exact: Exact, flow: Flow | None) -> Diagram:
    has_options = exact.node_high or exact.node_low or exact.node_cost
    return Diagram(exact, flow, range(exact.count) if has_options else ())


def demand_arcs(diagram: Diagram, unsent: int, unmet: int) -> list[Arc]:
    """Let the nodes that have no unmet cost give up so much of their supply and their demand.

    Their supply passes one hub, and their demand another. If `partial`, that of all nodes does.
    """
    exact, (outside, supplies, demands) = diagram.exact, diagram.hubs
    arcs = []
    for node, demand in enumerate(exact.demand):
        if demand:
            is_free = node in exact.penalty and not exact.stated.partial
            hub = outside if is_free else demands if demand > 0 else supplies
            is_fixed = not is_free and not (unmet if demand > 0 else unsent)
            arcs.append(diagram.demand_arc(node, hub, is_fixed))
    pools = (supplies, (outside, supplies), unsent), (demands, (demands, outside), unmet)
    for hub, ends, miss in pools:
        pooled = [arc for arc in arcs if hub in (arc.tail, arc.head)]
        total, moved = sum(arc.high for arc in pooled), sum(arc.flow for arc in pooled)
        arcs.append(Arc(*ends, max(total - miss, 0), total, moved))
    return arcs


def can_miss(diagram: Diagram, unsent: int, unmet: int) -> bool:
    arcs = diagram.arcs + demand_arcs(diagram, unsent, unmet)
    return circulation(diagram.count, arcs) is not None


def total_of(exact: Exact) -> int:
    """Return the greater of the supply and the demand."""
    return int(sum(map(abs, exact.demand)) + abs(sum(exact.demand))) // 2


def tolerated(exact: Exact) -> int:
    """Return the miss that is allowed. A float stands for the decimal that it is written as."""
    tolerance = exact.stated.tolerance
    is_float = isinstance(tolerance, float | np.floating)
    return int((Fraction(str(tolerance)) if is_float else exactly(tolerance)) * total_of(exact))


class Cheapest:
    """Proves claimed flows the cheapest that do what is asked. `duals` are claimed too."""

    def __init__(
        self,
        stated: Statement,
        flows: Sequence[Any],
        unmet: Sequence[Any] = (),
        duals: tuple[Sequence[Any], Sequence[Any]] | None = None,
    ) -> None:
        self.stated, self.exact = stated, Exact(stated, [flows, unmet], duals or ())
        self.flow = flow = Flow(self.exact, flows)
        self.unmet = [demand - flow.received(v) for v, demand in enumerate(self.exact.demand)]
        self._require_demands()
        flow.require_node_bounds()
        self.diagram = diagram = cost_diagram(self.exact, flow)
        arcs = diagram.with_crumbs(diagram.arcs + self._ways_to_give_up())
        self.residual = Residual(diagram.count, arcs)
        potentials = [0] * diagram.count if duals is None else self._potentials(*duals)
        self.potentials = potentials
        self.distance = [-each for each in potentials]
        require_no_cheaper_cycle(diagram, self.residual, self.distance)
        if duals is not None:
            self._require_slackness(potentials)

    def _require_demands(self) -> None:
        exact, unit = self.exact, self.exact.amount
        for node, (demand, unmet) in enumerate(zip(exact.demand, self.unmet, strict=True)):
            spare = demand if self.stated.tolerance or exact.may_give_up(node) else 0
            slack = self.flow.allowance[node]
            if not min(spare, 0) - slack <= unmet <= max(spare, 0) + slack:
                reason = f"a demand of {unit.show(demand)} gets {unit.show(demand - unmet)}"
                fail("flow_conservation", reason, [self.stated.nodes[node]])

    def _ways_to_give_up(self) -> list[Arc]:
        """Prove that no more is given up than need be. Return the arcs that could shift it."""
        exact, diagram, shown = self.exact, self.diagram, self.exact.amount.show
        total = total_of(exact)
        if self.stated.partial:
            *arcs, sent, taken = demand_arcs(diagram, total, total)
            residual = Residual(diagram.count, diagram.with_crumbs(diagram.arcs + arcs))
            if taken.tail in (reached := residual.reach([sent.head])):
                steps = residual.path(reached, taken.tail)
                diagram.fail_along("most_delivered", "more can be delivered", residual, steps)
            return arcs
        lost = [unmet for node, unmet in enumerate(self.unmet) if node not in exact.penalty]
        unsent, unmet = sum(max(-x, 0) for x in lost), sum(max(x, 0) for x in lost)
        miss, slack = max(unsent, unmet), sum(self.flow.allowance)
        if miss <= slack:
            return demand_arcs(diagram, 0, 0)
        if miss - slack > (allowed := tolerated(exact)):
            fail("within_tolerance", f"{shown(miss)} is given up, but only {shown(allowed)} may be")
        if not exact.penalty and self._is_in_proportion():
            return []
        trials = (unsent, (unsent - slack - 1, total)), (unmet, (total, unmet - slack - 1))
        for given_up, less in trials:
            if given_up > slack and can_miss(diagram, *less):
                fail("within_tolerance", f"{shown(given_up)} is given up, but less would do")
        if not exact.penalty and self._could_be_in_proportion():
            fail("within_tolerance", "the greater side could be scaled down in proportion")
        return demand_arcs(diagram, unsent, unmet)

    def _shares(self) -> list[Fraction]:
        """Return what each node gives up if the greater side is scaled down to the other."""
        demands, total = self.exact.demand, total_of(self.exact)
        excess = sum(demands)
        return [Fraction(d * abs(excess), total) * (d * excess > 0) for d in demands]

    def _is_in_proportion(self) -> bool:
        step = self.exact.amount.step
        rows = zip(self.unmet, self._shares(), self.flow.allowance, strict=True)
        return all(
            abs(unmet - share) <= slack or (share and abs(unmet - share) < step + slack)
            for unmet, share, slack in rows
        )

    def _could_be_in_proportion(self) -> bool:
        """Say so only where the shares are whole, as otherwise it may turn on their rounding."""
        diagram, shares = self.diagram, self._shares()
        if not any(shares) or any(share % self.exact.amount.step for share in shares):
            return False
        arcs = diagram.arcs.copy()
        for node, (demand, share) in enumerate(zip(self.exact.demand, shares, strict=True)):
            amount = abs(demand - int(share))
            arc = diagram.demand_arc(node, diagram.hubs[0], True)
            arcs.append(arc._replace(low=amount, high=amount))
        return circulation(diagram.count, arcs) is not None

    def _potentials(self, at_exits: Sequence[Any], prices: Sequence[Any]) -> list[int]:
        """Return a potential for each vertex."""
        exact, diagram = self.exact, self.diagram
        require_column(at_exits, exact.count, "potentials", "complementary_slackness")
        require_column(prices, exact.count, "node prices", "complementary_slackness")
        if any(prices) and not diagram.split:
            fail("complementary_slackness", "a node has a price, though none has a bound")
        potentials = [0] * diagram.count
        rows = zip(exact.price.whole(at_exits), exact.price.whole(prices), strict=True)
        for node, (potential, price) in enumerate(rows):
            potentials[node] = potential + exact.node_cost.get(node, 0) + price
            potentials[diagram.exit[node]] = potential
        return potentials

    def _require_slackness(self, potentials: list[int]) -> None:
        diagram, unit, room = self.diagram, self.exact.price, self.residual.room
        sizes = list(map(abs, potentials))
        for node in diagram.split:
            sizes[node] += sizes[diagram.exit[node]] + abs(self.exact.node_cost.get(node, 0))
        for place, arc in enumerate(diagram.arcs):
            reduced = arc.cost - potentials[arc.tail] + potentials[arc.head]
            step = 2 * place + (reduced > 0)
            # A float flow shows exactly whether its edge is at a bound; a throughput does not.
            is_free = arc.flow > arc.low if reduced > 0 else arc.flow < arc.high
            if not reduced or not (
                room[step] if arc.edge is None else is_free and arc.low < arc.high
            ):
                continue
            if abs(reduced) > unit.allowance(sizes[arc.tail] + sizes[arc.head], 4):
                what = f"an edge of reduced cost {unit.show(reduced)}"
                if arc.edge is None:
                    what = f"a node of price {unit.show(-reduced)}"
                reason = f"{what} is not at its {'lower bound' if reduced > 0 else 'capacity'}"
                diagram.fail_along("complementary_slackness", reason, self.residual, [step])

    def require_unmet(self, claimed: Sequence[Any]) -> None:
        unit = self.exact.amount
        require_column(claimed, self.exact.count, "unmet demands", "unmet_demand")
        for node, amount in enumerate(unit.whole(claimed)):
            miss, allowance = abs(amount - self.unmet[node]), self.flow.allowance[node]
            if miss > allowance or (miss and self._takes_slack_unduly(node, amount, miss)):
                truth = unit.show(self.unmet[node])
                reason = f"{unit.show(amount)} is said to be unmet, but the flows leave {truth}"
                fail("unmet_demand", reason, [self.stated.nodes[node]])

    def _takes_slack_unduly(self, node: int, claimed: int, miss: int) -> bool:
        """Flows have a double's precision. More may be missed only by an infeasible problem."""
        flow, unit = self.flow, self.exact.amount
        size = flow.inflow[node] + flow.outflow[node] + abs(self.exact.demand[node])
        if miss <= (size >> TRUSTED_BITS) + unit.allowance(0, len(flow.amounts) + 1):
            return False
        return (bool(claimed) and node not in self.exact.penalty) or self._is_feasible

    @cached_property
    def _is_feasible(self) -> bool:
        is_uncrossed = all(arc.low <= arc.high for arc in self.diagram.arcs)
        return is_uncrossed and can_miss(cost_diagram(self.exact, None), 0, 0)

    def _terms(self) -> list[int]:
        penalties = [cost * abs(self.unmet[node]) for node, cost in self.exact.penalty.items()]
        return [arc.cost * arc.flow for arc in self.diagram.arcs] + penalties

    def cost(self) -> Fraction:
        exact = self.exact
        return Fraction(sum(self._terms()), exact.amount.denominator * exact.price.denominator)

    def require_cost(self, claimed: Any) -> None:
        exact, flow, cost = self.exact, self.flow, self.cost()
        scale = exact.amount.denominator * exact.price.denominator
        slack = exact.amount.share * sum(map(abs, self._terms()))
        slack += exact.amount.allowance(0) * sum(map(abs, exact.cost))
        for costs in exact.penalty, exact.node_cost:
            slack += sum(abs(each) * flow.allowance[node] for node, each in costs.items())
        if is_rounding_of(claimed, cost, bool(exact.amount.floats or exact.price.floats)):
            return
        if not is_finite(claimed) or abs(exactly(claimed) - cost) > slack / scale:
            reason = f"the cost is given as {show(claimed)}, but is {show_number(cost)}"
            fail("stated_value", reason)


def require_no_cheaper_cycle(diagram: Diagram, residual: Residual, distance: list[int]) -> None:
    if cycle := residual.shortest_paths(distance):
        saving = sum(residual.arcs[step // 2].cost * (1 if step % 2 else -1) for step in cycle)
        reason = f"sending flow round this cycle saves {diagram.exact.price.show(saving)} a unit"
        diagram.fail_along("no_cheaper_cycle", reason, residual, cycle)
