"""Proves that paths and cycles add up to a flow."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

from nx_maxflow_extra.model.exact import show

from .statement import Flow, fail
from .units import exactly, is_finite


def each_path(flow: Flow, paths: Iterable[Any]) -> Iterator[Any]:
    """Yield each `FlowPath` once it is proved a part of the flow; at the end, that none is left."""
    stated, unit = flow.exact.stated, flow.exact.amount
    left: list[int | Fraction] = list(map(abs, flow.amounts))
    underflow = unit.allowance(0, len(left))
    slack = [amount * unit.share + underflow if unit.floats else 0 for amount in left]
    has_cycles = stated.demands is not None or bool(any(stated.lower or ()) or stated.node_lower)
    for count, path in enumerate(paths, 1):
        first, last = _ends(flow, path)
        if not is_finite(path.amount) or path.amount < 0 or not (path.amount or unit.floats):
            fail("path_decomposition", f"a path has the amount {show(path.amount)}", path.nodes)
        if path.is_cycle != (first == last):
            fail("path_decomposition", f"is_cycle is {show(path.is_cycle)}", path.nodes)
        if count > len(left):
            fail("path_decomposition", "there are more paths than edges")
        if first == last and not has_cycles:
            fail("path_decomposition", "the flow has a cycle", path.nodes)
        if first != last and not _are_ends(flow, first, last):
            reason = "a path does not lead from a node that sends to one that takes"
            fail("path_decomposition", reason, path.nodes)
        amount = exactly(path.amount) * unit.denominator
        for edge in path.edges:
            left[edge] -= amount.numerator if amount.denominator == 1 else amount
            if left[edge] < -slack[edge]:
                reason = "the paths carry more than an edge's flow"
                fail("path_decomposition", reason, path.nodes, [stated.edge(edge)])
        yield path
    if short := [edge for edge, amount in enumerate(left) if amount > slack[edge]]:
        reason = "the paths carry less than an edge's flow"
        fail("path_decomposition", reason, edges=map(stated.edge, short))


def _ends(flow: Flow, path: Any) -> tuple[int, int]:
    """Prove that a path follows its edges the way they flow, and return its two ends."""
    stated, vertices = flow.exact.stated, list[int]()
    for edge in path.edges:
        if not 0 <= edge < len(stated.tails):
            fail("path_decomposition", f"{show(edge)} is not an edge", path.nodes)
        ends = [stated.tails[edge], stated.heads[edge]]
        if flow.amounts[edge] < 0:
            ends.reverse()
        if vertices[-1:] not in ([], ends[:1]):
            fail("path_decomposition", "a path's edges do not join", path.nodes)
        vertices[-1:] = ends
    if not vertices or list(map(stated.nodes.__getitem__, vertices)) != list(path.nodes):
        fail("path_decomposition", "a path's nodes are not those of its edges", path.nodes)
    return vertices[0], vertices[-1]


def _are_ends(flow: Flow, first: int, last: int) -> bool:
    """Rounding may hide what a node sends or takes."""
    allowance = flow.allowance
    return flow.received(first) < allowance[first] and flow.received(last) > -allowance[last]
