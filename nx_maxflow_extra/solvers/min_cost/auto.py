"""Chooses an engine from a network's outline, and changes it when its counts go badly.

The simplex suits most networks. Shortest paths have the first try where little is sent, or
single units from most vertices, and go on while what is unsent shrinks fast. Cost scaling has
it where a few hubs hold most of the edges, since a pivot there moves a hub's whole subtree, and
where many edges pay. After that the simplex and cost scaling take turns with growing budgets.

A start whose spanning tree is still feasible, as after a change of costs, goes on with the simplex.
Others are rerouted, or where many vertices are out of balance go to shortest paths. A start gets
only a share of what it cost itself, and then gives way to a solve from nothing.

Budgets are in passes over the network. The clock plays no part, so every run gives the same flow.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import count
from typing import NamedTuple

import numpy as np

from ...kernels.cost_tasks import NO_BUDGET
from ...model.exact import sum_bound
from .engines import REROUTING, Attempt, Question
from .settings import SIMPLEX, Settings, Start

SCALING, PATHS = "cost_scaling", "shortest_paths"
# Below this many edges, no choice of engine repays the look at the network.
FEW_EDGES = 1000
FEW_UNITS = 200
DENSE = 16
LEAST_EFFORT = 1_000_000
_ALWAYS = ("pivots", "degenerate_pivots", "edges_priced", "cycle_steps", "potential_changes")


class _Turn(NamedTuple):
    """After its `passes`, an engine has as many again each time that it halves what is unsent.

    If it `is_last` and spends them, no later turn takes the start.
    """

    engine: str
    passes: int = NO_BUDGET
    extended: bool = False
    start: Start | None = None
    is_last: bool = False


def solve_by(question: Question, settings: Settings) -> tuple[Attempt, dict[str, int]]:
    """Return the attempt that ended, and the sums of all counts with each engine's runs."""
    stats = Counter(dict.fromkeys((*_ALWAYS, SIMPLEX, SCALING, PATHS), 0))
    turns = _turns(question, settings)
    while True:
        turn = next(turns)
        attempt = Attempt(question, turn.engine, settings.pivot_rule, turn.start)
        ended = _take(turn, attempt)
        stats.update({turn.engine: 1, **attempt.run.stats()})
        if ended:
            return attempt, dict(stats)
        if turn.is_last and attempt.run.steps() >= turn.passes * question.size:
            turns = _turns(question, settings._replace(start=None))
        del attempt  # Two engines' arrays are never held at once.


def _take(turn: _Turn, attempt: Attempt) -> bool:
    budget = turn.passes * attempt.question.size
    if not turn.extended:
        return attempt.advance(budget)
    unsent = attempt.run.unsent()
    while not attempt.advance(attempt.run.steps() + budget):
        before, unsent = unsent, attempt.run.unsent()
        if 2 * unsent > before:
            return False
    return True


def _turns(question: Question, settings: Settings) -> Iterator[_Turn]:
    if settings.method != "auto":
        yield _Turn(settings.method, start=None if settings.method == SIMPLEX else settings.start)
    if settings.start is not None:
        yield from _warm_turns(question, settings.start, settings.start_has_tree, settings.effort)
    if len(question.capacities) < FEW_EDGES:
        yield _Turn(SIMPLEX)
    yield from _first_turns(question)
    # Where the simplex does well, its passes grow as the square root of the edges.
    passes = max(1000, 2 * math.isqrt(len(question.capacities)))
    for turn in count():
        yield _Turn(SIMPLEX, passes * 4**turn)
        yield _Turn(SCALING, 400 * 4**turn)


def effort_of(stats: Mapping[str, int], vertices: int, edges: int) -> int:
    """Return about what a solve has cost, in the simplex's steps."""
    counts = Counter(stats)
    pivoting = counts["edges_priced"] + 4 * (counts["cycle_steps"] + counts["potential_changes"])
    searching = _search_cost(vertices, edges) * counts["search_steps"]
    return LEAST_EFFORT + pivoting + searching + 2 * counts["scaling_steps"]


def _search_cost(vertices: int, edges: int) -> int:
    return 2 if edges >= DENSE * vertices else 8


def _warm_turns(
    question: Question, start: Start, has_tree: bool, effort: int | None
) -> Iterator[_Turn]:
    vertices, edges = len(question.demands), len(question.capacities)
    # In a network as sparse as a map, a change is felt only nearby.
    is_local = edges <= 5 * vertices
    rerouting, pivoting = _Turn(REROUTING, 8, True, start), _Turn(SIMPLEX, 300, start=start)
    if effort is not None:
        passes = effort // question.size
        rerouting = _Turn(REROUTING, 1 + passes // (4 * _search_cost(vertices, edges)), start=start)
        pivoting = pivoting._replace(
            passes=4 + (passes if is_local else 2 * passes // 3), is_last=True
        )
    if not has_tree:
        yield rerouting
    else:
        yield from (rerouting, pivoting) if is_local else (pivoting, rerouting)
    # On a dense network that suits the simplex, paths from a start are slower than it is afresh.
    if effort is None or not has_tree or edges < DENSE * vertices:
        yield _Turn(PATHS, 6, True, start)


def _first_turns(question: Question) -> Iterator[_Turn]:
    vertices, edges = len(question.demands), len(question.capacities)
    dense = edges >= DENSE * vertices
    many_pay = 8 * len(question.paying) > vertices
    units = question.supply + sum_bound(question.capacities[question.paying])
    if dense:
        # Where each vertex must fill several edges, a shortlist would have to hold too many.
        if 2 * question.supply > 3 * vertices * _usual_capacity(question) or many_pay:
            yield _Turn(SCALING, 400)
    elif _has_hubs(question) and not many_pay:
        yield _Turn(SCALING, 400)
    elif units <= FEW_UNITS:
        yield _Turn(PATHS, 200)
    else:
        senders = int(np.count_nonzero(question.demands)) + len(question.paying)
        if 4 * senders >= vertices and units <= min(3 * senders, 2 * vertices):
            yield _Turn(PATHS, 16, True)
        if many_pay:
            yield _Turn(SCALING, 1000)


def may_scale_costs(question: Question) -> bool:
    """Whether cost scaling, which needs the most bits, is among the first engines."""
    return any(turn.engine == SCALING for turn in _first_turns(question))


def _usual_capacity(question: Question) -> int:
    """Return the largest capacity in a sample."""
    step = len(question.capacities) // 256 + 1
    unlimited = question.problem.unlimited
    if unlimited is not None and unlimited[::step].any():
        return question.supply
    return int(question.capacities[::step].max())


def _has_hubs(question: Question) -> bool:
    """Whether nearly all edges end, or all begin, at a few vertices. A sample tells."""
    layout = question.problem.layout
    sample = np.arange(512) * 2654435761 % len(layout.tails)
    few = min(64, len(question.demands) // 64)
    return any(len(np.unique(ends[sample])) <= few for ends in (layout.tails, layout.heads))
