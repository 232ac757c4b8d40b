"""Proves a column of flows on a `FlowNetwork`, whichever solver it came from."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from typing import Any

import networkx as nx

from nx_maxflow_extra.model.exact import Number, show

from ..violation import InvariantViolation
from .arguments import Reader
from .cheapest import Cheapest
from .maximum import Maximum
from .statement import Statement, fail
from .units import exactly, is_finite, listed


@contextmanager
def during(operation: str) -> Iterator[None]:
    """Say of a proof's violation that it was found in `operation`."""
    try:
        yield
    except InvariantViolation as found:
        if found.operation != "check_result":
            raise
        where = None, found.nodes, found.edges
        raise InvariantViolation(found.invariant, found.reason, operation, *where) from None


def maximum_of(
    network: Any, s: Any, t: Any, flows: Any
) -> tuple[Number, tuple[set[Any], set[Any]]]:
    """Return the value, the nodes that the sources reach in the residual network, and the rest."""
    stated = replace(Reader(network).max_flow(s, t), foreign=True)
    if not stated.sources or not stated.sinks or set(stated.sources) & set(stated.sinks):
        raise nx.NetworkXError("there must be a source and a sink, and no node may be both")
    with during("check_max_flow"):
        maximum = Maximum(stated, _column(stated, flows))
    reached = stated.named(node for node in maximum.near_source if node < len(stated.nodes))
    return maximum.exact.amount.restore(maximum.value), (reached, set(stated.nodes) - reached)


def cheapest_of(network: Any, flows: Any, demands: Any) -> tuple[Fraction, dict[Any, Fraction]]:
    """Return the cost and the potentials. A text for `demands` stands for those of the file."""
    if isinstance(demands, str) and (demands := getattr(network, "demands", None)) is None:
        raise nx.NetworkXError("a FlowNetwork has no demands of its own: give them as `demand`")
    stated = replace(Reader(network).min_cost_flow(demands), foreign=True)
    with during("check_min_cost_flow"):
        cheapest = Cheapest(stated, _column(stated, flows))
    unit = cheapest.exact.price.denominator
    lengths = zip(stated.nodes, cheapest.distance, strict=False)
    return cheapest.cost(), {node: Fraction(-length, unit) for node, length in lengths}


def _column(stated: Statement, flows: Any) -> list[Any]:
    """Read a result, a column by edge, or a dict of dicts."""
    flows = getattr(flows, "flows", flows)
    if not isinstance(flows, Mapping):
        if isinstance(flows, str) or not hasattr(flows, "__len__"):
            raise nx.NetworkXError(f"flows must be a result or a column, not {show(flows)}")
        return listed(flows)
    pairs = list(map(stated.edge, range(len(stated.tails))))
    is_nested = all(isinstance(row, Mapping) for row in flows.values())
    if not is_nested or len(set(pairs if stated.directed else map(frozenset, pairs))) < len(pairs):
        raise nx.NetworkXError("flows must be a column, or with no parallel edges a dict of dicts")
    left: dict[Any, Any] = {(u, v): flow for u, row in flows.items() for v, flow in row.items()}
    column = [left.pop(pair, 0) for pair in pairs]
    for edge, (u, v) in enumerate(() if stated.directed else pairs):
        if is_finite(column[edge]) and is_finite(left.get((v, u))):
            column[edge] = exactly(column[edge]) - exactly(left.pop((v, u)))
    for pair, flow in left.items():
        if flow != 0:
            reason = f"an edge that is not in the network carries {show(flow)}"
            fail("capacity_constraint", reason, edges=[pair])
    return column
