"""Matches an earlier result to a network, even after pickling."""

from typing import TypeVar

from ..model.deferred import nx
from ..model.exact import show
from ..model.instance import Arcs

_Result = TypeVar("_Result")


def digest_of(arcs: Arcs | bytes) -> bytes:
    return arcs if isinstance(arcs, bytes) else arcs.digest


def require_result(start: object, kind: type[_Result], method: str) -> _Result:
    if not isinstance(start, kind):
        raise nx.NetworkXError(f"start must be a result of {method}, not {show(start)}")
    return start


def require_same_edges(arcs: Arcs, earlier: Arcs | bytes) -> None:
    if not arcs.match(earlier):
        raise nx.NetworkXError(
            "start is a result on other edges: it needs the same tails and heads, in the same "
            "order, directed or undirected alike"
        )
