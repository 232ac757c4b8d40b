"""A maximum flow on arrays: what all the algorithms share between question and answer.

Infinite capacities and cutoffs are dealt with here, so no engine knows of either.
"""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ...kernels.widths import INT64_BITS
from ...model.deferred import nx
from ...model.edges import Edges
from ...model.exact import Floats, Scale, as_integers, show, to_ratio
from ...model.nodes import Auxiliary, WithAdded
from ...model.patches import Changes, patched
from ...plugins.registry import find_observer
from ..algorithms import with_defaults
from .auto import solve_auto
from .engines import Attempt, Question, run_engine
from .infinite import huge_as_infinite, require_bounded, total_with_stand_ins, with_stand_ins
from .stages import solve_in_stages, wants_stages
from .warm import Patch, Resumable, Start, solve_from, suits_mending


class Solution(Resumable):
    """A maximum flow on `edges`, in their scaled integers."""

    def __init__(
        self,
        edges: Edges,
        source: int,
        sink: int,
        attempt: Attempt,
        ask: Callable[[], Question],
        has_huge: bool = False,
    ) -> None:
        super().__init__(attempt, len(edges.tails), ask)
        self.edges, self.source, self.sink, self._has_huge = edges, source, sink, has_huge

    def patch(self, changes: Changes) -> Patch | None:
        """Return this question with `changes`, unless it was solved with huge edges as infinite."""
        edges = None if self._has_huge else patched(self.edges, changes)
        return None if edges is None else Patch(edges, self.source, self.sink, changes)


def solve_max_flow(
    edges: Edges,
    source: int,
    sink: int,
    method: str = "auto",
    options: Mapping[str, Any] | None = None,
    cutoff: object = None,
    start: Start | None = None,
) -> Solution:
    """Solve between two different vertices. The option `trees` is a name or a factory.

    A `start` does not go with a `cutoff`. If it has a patch, that must be the question.
    """
    capacities, finite_total = edges.capacities, edges.finite_total
    limit = _scaled_cutoff(cutoff, capacities.scale)
    options = with_defaults("max_flow", method, options or {})
    if start is None or start.patch is None:
        require_bounded(edges, source, sink)
        if finite_total >> INT64_BITS:
            capacities = huge_as_infinite(edges, source, sink)
            finite_total = finite_total if capacities is edges.capacities else capacities.total()
    if limit is not None and limit >= finite_total:
        limit = None
    total = total_with_stand_ins(capacities, finite_total)

    def ask() -> Question:
        integers, unit = with_stand_ins(capacities, finite_total), capacities.scale.denominator
        whole = Question(edges.nodes, edges.tails, edges.heads, integers, total, source, sink, unit)
        return whole if limit is None else _cut_off(whole, limit)

    def solve_afresh() -> Attempt:
        if method != "auto":
            return run_engine(ask(), method, options)
        if (
            isinstance(capacities, Floats)
            and limit is None
            and wants_stages(edges, source, sink, total)
        ):
            return solve_in_stages(edges, capacities, source, sink, ask)
        return solve_auto(ask())

    if start is not None and method != "auto":
        attempt = run_engine(question := ask(), method, options, start.flows_within(question))
    elif start is not None and suits_mending(start, capacities, len(edges.tails), total):
        attempt = solve_from(start, ask, total, len(edges.nodes) + len(edges.tails), solve_afresh)
    else:
        attempt = solve_afresh()
    solution = Solution(edges, source, sink, attempt, ask, capacities is not edges.capacities)
    if attempt.is_direct:
        observer = attempt.observer
    else:
        observer = find_observer(lambda: ask().problem("combined"))
    if observer is not None:
        solution.show_to(observer, with_cuts=limit is None)
    return solution


def _cut_off(question: Question, limit: int) -> Question:
    """Add a new source with one edge, which holds any algorithm to the cutoff exactly."""
    nodes, tails, heads, capacities, total, source, _, _ = question
    narrow = np.array(limit, object if limit >> 63 else np.int64)
    return question._replace(
        nodes=WithAdded(nodes, [Auxiliary("cutoff")]),
        tails=np.append(tails, np.int32(len(nodes))),
        heads=np.append(heads, np.int32(source)),
        capacities=np.append(as_integers(capacities), narrow),
        total=total + limit,
        source=len(nodes),
    )


def _scaled_cutoff(cutoff: object, scale: Scale) -> int | None:
    """Return the cutoff rounded up to the capacities' unit, or None if there is none."""
    if cutoff is None:
        return None
    try:
        _, top, bottom = to_ratio(cutoff)
    except ValueError as error:
        raise nx.NetworkXError(f"the cutoff is {show(cutoff)}, which {error}") from None
    if top <= 0:
        return 0
    return -(-top * scale.denominator // bottom) if bottom else None
