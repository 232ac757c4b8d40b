"""Matches an earlier result to a network, even after pickling."""

lazy import networkx as nx

from ..model.exact import show
from ..model.instance import Arcs


def digest_of(arcs: Arcs | bytes) -> bytes:
    return arcs if isinstance(arcs, bytes) else arcs.digest


def require_result[Result](start: object, kind: type[Result], method: str) -> Result:
    if not isinstance(start, kind):
        raise nx.NetworkXError(f"start must be a result of {method}, not {show(start)}")
    return start


def require_same_edges(arcs: Arcs, earlier: Arcs | bytes) -> None:
    if not arcs.match(earlier):
        raise nx.NetworkXError(
            "start is a result on other edges: it needs the same tails and heads, in the same "
            "order, directed or undirected alike"
        )
