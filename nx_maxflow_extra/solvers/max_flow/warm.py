"""Solves from an earlier answer.

Between the same vertices, the earlier solve's pseudoflow is kept, changed and mended. Other
starts are laid out from their flows and their cut. Mending that overruns its budget gives way
to a solve from nothing.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from ...kernels import widths
from ...kernels.excess.graph import ExcessGraph
from ...kernels.excess.mend import Mender
from ...kernels.excess.sides import divide_graph
from ...kernels.pseudoflow.forest import Forest
from ...kernels.scalars import NONE
from ...kernels.tasks import MaxFlowTask, RunOnPseudoflow
from ...model.cached import cached_property
from ...model.edges import Edges
from ...model.exact import Array, Floats, Scaled, as_integers
from ...model.patches import Changes
from ...plugins.registry import find_observer
from .auto import add_counts
from .engines import Answer, Attempt, Question, run_watched
from .kept import Draft, Kept, Mended
from .stages import FEW_EDGES

# Mending's budget after a slight change, in steps for each vertex and edge.
BUDGET_IF_SLIGHT = 14
# After others, it is this share of the effort of a solve from nothing.
SHARE = 0.3
LEAST_BUDGET = 4000


class Resumable(Answer):
    """An answer to the question that `ask` states, from which others can start."""

    def __init__(self, attempt: Attempt, edge_count: int, ask: Callable[[], Question]) -> None:
        super().__init__(attempt, edge_count)
        self._ask, self._is_direct = ask, attempt.is_direct
        self._kept = attempt.run.kept if isinstance(attempt.run, Mended) else None
        self._finer: dict[tuple[str, int], Kept] = {}

    @cached_property
    def _question(self) -> Question:
        return self._ask()

    def kept_in(self, width: str, factor: int = 1) -> Kept:
        """Return the pseudoflow in a unit `factor` times finer. One finer unit is remembered."""
        with self._lock:
            if factor > 1:
                if (width, factor) not in self._finer:
                    self._finer = {(width, factor): self.kept_in(width).refined(factor)}
                return self._finer[width, factor]
            if self._kept is None or self._kept.width != width:
                graph = self._excess_graph(self._question, width)
                sides = widths.load(width, divide_graph)(graph, ~self.reaches_sink, True)
                self._kept = Kept(width, sides, [])
            return self._kept

    def draft_for(self, question: Question, width: str) -> tuple[Kept, Draft] | None:
        """Lend a draft with the question's capacities, unless it differs in more than those."""
        old = self._question
        factor, rest = divmod(question.denominator, old.denominator)
        if rest or not _same_arcs(old, question):
            return None
        if _width(max(factor * old.total, factor, question.total)) != width:
            return None
        before, after = old.capacities, question.capacities
        if factor == 1 and before.dtype == after.dtype:
            edges = np.flatnonzero(before != after)
            before, after = before[edges], after[edges]
        else:
            edges = np.arange(len(after), dtype=np.int32)
        draft = (kept := self.kept_in(width, factor)).lend()
        draft.sides.take_capacities(edges, before, after, factor)
        return kept, draft

    def _excess_graph(self, question: Question, width: str) -> ExcessGraph:
        if not isinstance(self._run, RunOnPseudoflow):
            return _lay_out(question, width, self.flows)
        held = self._run.pseudoflow
        if self._is_direct and isinstance(held, widths.load(width, ExcessGraph)):
            return held
        if self._is_direct and isinstance(held, widths.load(width, Forest)):
            return widths.load(width, ExcessGraph)(_task(question), held)
        return _lay_out(question, width, held.flows())


class Patch(NamedTuple):
    """A question that is the earlier one, but for `changes` to a few capacities."""

    edges: Edges
    source: int
    sink: int
    changes: Changes


class Start(NamedTuple):
    """An earlier answer, as it bears on a new question.

    `flows` are in the new unit, and may exceed the capacities. `with_source` marks a cut's side.
    Both may leave out what joins several terminals. The change `is_slight` if it is to few edges.
    `stats` are the earlier solve's, and `effort` is that of the last one from nothing.
    """

    earlier: Resumable | None
    flows: Callable[[], Array]
    with_source: Callable[[], Array]
    is_slight: bool
    stats: Mapping[str, int]
    effort: int
    patch: Patch | None

    def flows_within(self, question: Question) -> Array:
        flows = np.maximum(_padded(self.flows(), len(question.tails)), 0)
        within: Array = np.minimum(flows, as_integers(question.capacities))
        return within


def effort_of(stats: Mapping[str, int], size: int) -> int:
    """Return about what a solve has cost, in mending's steps, on `size` vertices and edges."""
    weights = {"arc_scans": 1, "relabels": 2, "mergers": 4, "adoptions": 7, "global_relabels": size}
    return size + sum(weight * stats.get(name, 0) for name, weight in weights.items())


def suits_mending(start: Start, capacities: Scaled, count: int, total: int) -> bool:
    """Floats far apart are quicker afresh in machine integers than warm in Python's.

    And where pseudoflow had next to nothing to do, a start takes longer to lay out than that.
    """
    if count <= FEW_EDGES:
        return True
    if "pseudoflow" in start.stats and start.stats["pushes"] + start.stats["relabels"] < count / 8:
        return False
    return not isinstance(capacities, Floats) or _width(total) != "bigint"


def solve_from(
    start: Start,
    ask: Callable[[], Question],
    total: int,
    size: int,
    solve_afresh: Callable[[], Attempt],
) -> Attempt:
    """Mend. The question has `size` vertices and edges, and is asked for only if need be."""
    short = LEAST_BUDGET + int(SHARE * start.effort)
    budgets = LEAST_BUDGET + size * BUDGET_IF_SLIGHT if start.is_slight else short, short
    observer = find_observer(lambda: ask().problem("mend"))
    attempt = run_watched(
        lambda: Mended(*_draft(start, ask, _width(total)), ask, observer, budgets), observer
    )
    counts = [attempt.stats, {"mend": 1}]
    if attempt.value == NONE:
        del attempt
        attempt = solve_afresh()
        counts.append(attempt.stats)
    return attempt._replace(stats=add_counts(counts))


def _draft(start: Start, ask: Callable[[], Question], width: str) -> tuple[Kept, Draft]:
    if start.earlier is not None and start.patch is not None:
        factor, added = start.patch.changes
        draft = (kept := start.earlier.kept_in(width, factor)).lend()
        draft.sides.widen(added)
        return kept, draft
    question = ask()
    if start.earlier is not None and (lent := start.earlier.draft_for(question, width)):
        return lent
    with_source = _padded(start.with_source(), len(question.nodes))
    graph = _lay_out(question, width, start.flows_within(question))
    sides = widths.load(width, divide_graph)(graph, with_source, False)
    return Kept(width, sides, []), Draft.of(sides, width)


def _padded(items: Array, length: int) -> Array:
    return np.concatenate([items, np.zeros(length - len(items), items.dtype)])


def _width(total: int) -> str:
    return widths.choose(total, Mender)


def _task(question: Question) -> MaxFlowTask:
    nodes, tails, heads, capacities, _, source, sink, _ = question
    return MaxFlowTask(len(nodes), tails, heads, capacities, source, sink)


def _lay_out(question: Question, width: str, flows: Array) -> ExcessGraph:
    return widths.load(width, ExcessGraph)(_task(question)._replace(flows=flows))


def _same_arcs(old: Question, new: Question) -> bool:
    return (len(old.nodes), old.source, old.sink) == (len(new.nodes), new.source, new.sink) and all(
        was is now or np.array_equal(was, now)
        for was, now in ((old.tails, new.tails), (old.heads, new.heads))
    )
