"""Proves the errors which say that a problem has no optimum."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

import networkx as nx
import numpy as np

from nx_maxflow_extra.model.exact import show

from .cheapest import can_miss, cost_diagram, demand_arcs, tolerated, total_of
from .diagram import Diagram
from .residual import Arc, Residual, circulation, most_leaving
from .statement import Exact, Statement, fail
from .units import exactly, is_finite


def prove_error(stated: Statement, error: Exception) -> None:
    """Prove an `Infeasible`, an `Unbounded`, or networkx's error for an infinite path."""
    if isinstance(error, nx.NetworkXUnfeasible):
        prove_infeasible(stated, error)
    elif hasattr(error, "cycle"):
        prove_negative_cycle(stated, error)
    else:
        prove_infinite_path(stated)


def _diagram(stated: Statement) -> Diagram:
    exact = Exact(stated)
    if stated.demands is None:
        return Diagram(exact, None, stated.node_capacities | stated.node_lower)
    return cost_diagram(exact, None)


def _edge_position(stated: Statement, edge: Any, invariant: str) -> int:
    known: Any = range(len(stated.tails)) if stated.names is None else stated.names
    if edge not in known:
        fail(invariant, f"{show(edge)} is not an edge")
    return int(known.index(edge))


def prove_infeasible(stated: Statement, error: Any) -> None:
    """Prove that the edge, the node or the set that an `Infeasible` names is short as it says."""
    diagram = _diagram(stated)
    exact, node = diagram.exact, error.node
    if error.edge is not None:
        edge = _edge_position(stated, error.edge, "infeasible_witness")
        if not _are_crossed(exact, exact.low[edge], exact.high[edge], error.shortfall):
            reason = f"an edge's bounds do not cross by {show(error.shortfall)}"
            fail("infeasible_witness", reason, edges=[stated.edge(edge)])
    elif node is not None:
        low, high = exact.node_bounds(stated.nodes.index(node)) if node in stated.nodes else (0, 0)
        if not _are_crossed(exact, low, high, error.shortfall):
            reason = f"a node's bounds do not cross by {show(error.shortfall)}"
            fail("infeasible_witness", reason, [node])
    else:
        _require_short_set(diagram, error)
        if (miss := tolerated(exact)) and can_miss(diagram, miss, miss):
            fail("within_tolerance", "the problem is refused, but is within the tolerance")
    if exact.amount.floats and not stated.partial and _misses_by_rounding(exact):
        fail("within_tolerance", "the problem is refused, but misses only by rounding")


def _misses_by_rounding(exact: Exact) -> bool:
    """Say whether demands can be met once each float demand and edge bound has its slack."""
    stated, denominator = exact.stated, exact.amount.denominator
    if stated.demands is None:
        return False
    count = sum(isinstance(x, float | np.floating) and x != 0 for x in stated.demands)

    def slack(number: Any) -> Fraction:
        if not isinstance(number, float | np.floating) or not is_finite(number):
            return Fraction(0)
        share = max(4 * exactly(np.finfo(type(number)).epsneg), Fraction(count, 2**53))
        return Fraction(int(abs(exactly(number)) * share * denominator), denominator)

    def moved(column: list[Any], sign: int) -> list[Any]:
        return [exactly(x) + sign * gap if (gap := slack(x)) else x for x in column]

    slacks = list(map(slack, stated.demands))
    lower = stated.lower and moved(stated.lower, -1)
    loose = Exact(replace(stated, capacities=moved(stated.capacities, 1), lower=lower), [slacks])
    diagram = cost_diagram(loose, None)
    arcs = diagram.arcs + demand_arcs(diagram, 0, 0)
    for node, amount in enumerate(loose.amount.whole(slacks)):
        tail, head, *_ = diagram.demand_arc(node, diagram.hubs[0], False)
        arcs += [Arc(tail, head, 0, amount, 0), Arc(head, tail, 0, amount, 0)]
    return all(arc.low <= arc.high for arc in arcs) and circulation(diagram.count, arcs) is not None


def _are_crossed(exact: Exact, low: int, high: Any, shortfall: Any) -> bool:
    if high == -math.inf:
        return bool(shortfall == math.inf)
    # An edge that is forbidden has no capacity, not even a negative one.
    gaps = (low - high, low - max(high, 0)) if low > high else ()
    return any(gap > 0 and exact.amount.is_shown_by(shortfall, gap) for gap in gaps)


def _require_short_set(diagram: Diagram, error: Any) -> None:
    stated, shortfall = diagram.exact.stated, error.shortfall
    if strangers := (error.nodes | error.cut_nodes).difference(stated.nodes):
        fail("infeasible_witness", "the set has nodes that the network has not", strangers)
    if is_finite(shortfall):
        sign = -1 if exactly(shortfall) < 0 else 1
        for amount in _shortfalls(diagram, error, sign):
            if amount > 0 and diagram.exact.amount.is_shown_by(shortfall, sign * amount):
                return
    fail("infeasible_witness", f"the set is not short by {show(shortfall)}", error.nodes)


def _shortfalls(diagram: Diagram, error: Any, sign: int) -> Iterator[Any]:
    """Yield how much more must leave the set than can enter it; for the `sign` -1, the reverse.

    Where nodes may send or take as they please, the set may be counted with the outside too.
    """
    exact, stated, hubs = diagram.exact, diagram.exact.stated, set(diagram.hubs)
    if stated.demands is None:
        arcs, is_open = diagram.arcs + diagram.terminal_arcs(), True
    else:
        ends = [node for node, demand in enumerate(exact.demand) if demand]
        arcs = [diagram.demand_arc(v, diagram.hubs[0], not exact.may_give_up(v)) for v in ends]
        arcs, is_open = diagram.arcs + arcs, any(map(exact.may_give_up, ends))
    inside = set()
    for node, name in enumerate(stated.nodes):
        if name in error.nodes:
            inside.add(diagram.exit[node])
        if (name in error.nodes) != (name in error.cut_nodes):
            inside.add(node)
    for side in [inside, inside | hubs][: 1 + is_open]:
        sending = side if sign < 0 else set(range(diagram.count)) - side
        yield -most_leaving(arcs, sending)


def prove_negative_cycle(stated: Statement, error: Any, feasible: bool = True) -> None:
    """Prove an `Unbounded`: any amount can go round its cycle, and that pays."""
    diagram = _diagram(stated)
    exact, cost = diagram.exact, 0
    edges = [_edge_position(stated, edge, "unbounded_witness") for edge in error.edges]
    names = list(map(stated.edge, edges))
    walked = [name[:2] for name in names] == list(zip(error.cycle, error.cycle[1:], strict=False))
    if not edges or not walked or stated.tails[edges[0]] != stated.heads[edges[-1]]:
        fail("unbounded_witness", "the edges do not go round the cycle", error.cycle, names)
    for edge in edges:
        limits, head = [exact.high[edge]], stated.heads[edge]
        cost += exact.cost[edge]
        if stated.tails[edge] != head:
            limits.append(exact.node_bounds(head)[1])
            cost += exact.node_cost.get(head, 0)
        if min(limits) != math.inf:
            fail("unbounded_witness", "the cycle has a finite capacity", error.cycle, names)
    if cost >= 0:
        reason = f"the cycle costs {exact.price.show(cost)} a unit"
        fail("unbounded_witness", reason, error.cycle, names)
    if feasible and stated.demands is not None and not exact.amount.floats:
        miss = total_of(exact) if stated.partial else tolerated(exact)
        if not can_miss(diagram, miss, miss):
            fail("unbounded_witness", "the cycle pays, but no flow meets the demands")


def prove_infinite_path(stated: Statement) -> None:
    """Prove that any amount can be sent from the sources to the sinks."""
    diagram = _diagram(stated)
    arcs = [arc for arc in diagram.arcs + diagram.terminal_arcs() if arc.high == math.inf]
    source, sink, _ = diagram.hubs
    if sink not in Residual(diagram.count, arcs).reach([source]):
        fail("unbounded_witness", "no path of infinite capacity leads from a source to a sink")
