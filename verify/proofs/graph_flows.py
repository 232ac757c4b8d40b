"""Proves the maximum flows and the cuts that are found in networkx's graphs.

Each function takes an answer, or the error raised in its place, and then the call's arguments.
"""

import math
from collections.abc import Hashable
from typing import Any

from nx_maxflow_extra.model.exact import show

from .all_pairs import Cuts
from .graphs import between, capacities_of, flatten, flows_on, one_way
from .maximum import Maximum, feasible_flow, require_same_nodes, value_of
from .statement import Exact, Flow, Statement, fail, require_kind
from .units import exactly, is_finite, plain
from .witnesses import prove_error


def flow_func(
    R: Any,
    G: Any,
    s: Hashable,
    t: Hashable,
    capacity: Any = "capacity",
    residual: Any = None,
    value_only: bool = False,
    cutoff: Any = None,
    **_: Any,
) -> None:
    stated = capacities_of(G, capacity) if residual is None else _capacities_left(residual)
    stated = between(one_way(stated), s, t)
    if isinstance(R, Exception):
        return prove_error(stated, R)
    arcs = {(u, v): data for u in stated.nodes for v, data in R[u].items()}
    flows = flows_on(stated, _forward_flows(arcs), by_key=False)
    value, flow = R.graph["flow_value"], None
    if cutoff is not None and plain(cutoff) != math.inf:
        flow = _cut_off(stated, flows, value, exactly(cutoff) if plain(cutoff) > 0 else 0)
    if flow is None:
        maximum = Maximum(stated, flows)
        maximum.require_value(value)
        flow = maximum.flow
    assert flow is not None
    require_kind(value, stated, flow.exact.amount)
    if residual is None:
        _require_capacities(flow.exact, arcs, R.graph["inf"])
    return None


def _capacities_left(residual: Any) -> Statement:
    stated, infinity = capacities_of(residual, "capacity"), residual.graph.get("inf")
    stated.capacities = [math.inf if high == infinity else high for high in stated.capacities]
    return stated


def _forward_flows(arcs: dict[Any, Any]) -> dict[Any, Any]:
    """Return the positive flows, having proved that each arc has the negative of its opposite's."""
    forward = {}
    for (u, v), data in arcs.items():
        flow, opposite = data["flow"], arcs.get((v, u))
        if opposite is None or not is_finite(flow) or flow + opposite["flow"] != 0:
            reason = "an arc's flow is not the negative of its opposite's"
            fail("residual_network", reason, edges=[(u, v)])
        if flow > 0:
            forward[u, v] = flow
    return forward


def _cut_off(stated: Statement, flows: list[Any], value: Any, cutoff: Any) -> Flow | None:
    """Prove a flow that has reached the cutoff. Return None for one that has not."""
    flow = feasible_flow(stated, flows)
    unit, (sent, slack) = flow.exact.amount, value_of(flow)
    limit = cutoff * unit.denominator
    if sent + slack < limit:
        return None
    if sent - slack >= limit + unit.step:
        fail("stated_value", f"{unit.show(sent)} is sent, which is past the cutoff")
    if not is_finite(value) or abs(exactly(value) * unit.denominator - sent) > slack:
        fail("stated_value", f"the value is given as {show(value)}, but is {unit.show(sent)}")
    return flow


def _require_capacities(exact: Exact, arcs: dict[Any, Any], infinity: Any) -> None:
    totals: dict[Any, Any] = dict.fromkeys(arcs, 0)
    for name, high in zip(exact.stated.names or (), exact.high, strict=True):
        total = totals.get(pair := name[:2], 0)
        totals[pair] = math.inf if math.inf in (total, high) else total + high
    unit = exact.amount
    for pair, total in totals.items():
        claimed = arcs[pair]["capacity"] if pair in arcs else 0
        if total == math.inf:
            is_right = claimed == infinity
        elif claimed >= infinity:  # A reused network would read it as infinite.
            is_right = False
        elif type(claimed) is int and not unit.floats:
            is_right = claimed * unit.denominator == total
        else:
            is_right = abs(exactly(claimed) * unit.denominator - total) <= unit.allowance(total)
        if not is_right:
            reason = f"an arc of capacity {unit.show(total)} is said to have {show(claimed)}"
            fail("residual_network", reason, edges=[pair])


def _maximum(
    answer: Any, G: Any, s: Hashable, t: Hashable, capacity: Any, flows: Any = None
) -> Any:
    """Return a `Maximum`, or None if the answer is an error."""
    stated = between(one_way(capacities_of(G, capacity)), s, t)
    if isinstance(answer, Exception):
        return prove_error(stated, answer)
    if flows is None:
        return Maximum(stated)
    return Maximum(stated, flows_on(stated, flatten(G, flows, by_key=False), by_key=False))


def maximum_flow(
    answer: Any, flowG: Any, _s: Any, _t: Any, capacity: Any = "capacity", *_: Any, **__: Any
) -> None:
    flows = None if isinstance(answer, Exception) else answer[1]
    if maximum := _maximum(answer, flowG, _s, _t, capacity, flows):
        maximum.require_value(answer[0])


def maximum_flow_value(
    answer: Any, flowG: Any, _s: Any, _t: Any, capacity: Any = "capacity", *_: Any, **__: Any
) -> None:
    if maximum := _maximum(answer, flowG, _s, _t, capacity):
        maximum.require_value(answer)


def minimum_cut(
    answer: Any, flowG: Any, _s: Any, _t: Any, capacity: Any = "capacity", *_: Any, **__: Any
) -> None:
    if maximum := _maximum(answer, flowG, _s, _t, capacity):
        value, (sending, taking) = answer
        maximum.require_value(value)
        near_sink = maximum.stated.named(v for v in maximum.near_sink() if v < len(flowG))
        require_same_nodes("the sink's side", taking, near_sink)
        require_same_nodes("the source's side", sending, set(flowG) - near_sink)


def gomory_hu_tree(answer: Any, G: Any, capacity: Any = "capacity", *_: Any, **__: Any) -> None:
    cuts = Cuts(capacities_of(G, capacity))
    if isinstance(answer, Exception):
        cuts.require_unbounded(every_cut=False)
    else:
        cuts.require_tree(answer)


def stoer_wagner(answer: Any, G: Any, weight: Any = "weight", heap: Any = None) -> None:
    cuts = Cuts(capacities_of(G, weight, default=1))
    if isinstance(answer, Exception):
        cuts.require_unbounded(every_cut=True)
    else:
        cuts.require_least(cuts.capacity(answer[0], *answer[1]))
