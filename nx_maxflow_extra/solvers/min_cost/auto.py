"""Chooses an engine from a network's outline, and changes it when its counts go badly.

The simplex suits most networks. Shortest paths have the first try where little is sent, or
single units from most vertices, and go on while the total excess shrinks fast. Cost scaling has
it where a few hubs hold most of the edges, since a pivot there moves a hub's whole subtree, and
where many costs are negative. Then the simplex and cost scaling take turns with growing budgets.

A start whose spanning tree is still feasible, as after a change of costs, goes on with the simplex.
Others are rerouted, or where many vertices are out of balance go to shortest paths. A start gets
only a share of what it cost itself, and then gives way to a solve from nothing.

Budgets are in passes over the network. The clock plays no part, so every run gives the same flow.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import count
from typing import NamedTuple

import numpy as np

from ...engines.algorithms import SIMPLEX
from ...engines.min_cost import REROUTING, Measured, Pair, Run
from ...kernels.cost_tasks import NO_BUDGET
from ...model.exact import sum_bound
from ...model.integers import extremes, padded
from ...model.solution import History, Start, State
from .. import tuning
from ..settings import Settings

SCALING, PATHS = "cost_scaling", "shortest_paths"
_ALWAYS = ("pivots", "degenerate_pivots", "edges_priced", "cycle_steps", "potential_changes")


class _Turn(NamedTuple):
    """After its `passes`, an engine has as many again each time that it halves the total excess.

    If it `is_last` and spends them, no later turn takes the start.
    """

    engine: str
    passes: int = NO_BUDGET
    extended: bool = False
    is_warm: bool = False
    is_last: bool = False


def solve_by(
    measured: Measured, settings: Settings, start: Start | None
) -> tuple[Run, dict[str, int]]:
    """Return the run that ended, and the sums of all counts with each engine's runs."""
    stats = dict.fromkeys((*_ALWAYS, SIMPLEX, SCALING, PATHS), 0)
    pair = None if start is None else _flows_and_potentials(measured, start)
    turns = _turns(measured, settings.method, None if start is None else start.state.history)
    while True:
        turn = next(turns)
        run = Run(measured, turn.engine, settings.options, pair if turn.is_warm else None)
        ended = _take(turn, run)
        for name, number in (turn.engine, 1), *run.kernel.stats().items():
            stats[name] = stats.get(name, 0) + number
        if ended:
            return run, stats
        if turn.is_last and run.kernel.steps() >= turn.passes * measured.size:
            turns = _turns(measured, settings.method, None)
        del run  # Two engines' arrays are never held at once.


def _flows_and_potentials(measured: Measured, start: Start) -> Pair:
    """Potentials far beyond any path's cost would take a step for each unit to bring back."""
    potentials, (least, greatest) = (
        padded(start.duals(), len(measured.demands)),
        measured.cost_range,
    )
    low, high = extremes(potentials)
    if high - low > tuning.MOST_SPREAD * len(potentials) * max(-least, greatest, 1):
        potentials = np.zeros(len(potentials), np.int64)
    return padded(start.flows(), len(measured.capacities)), potentials


def _take(turn: _Turn, run: Run) -> bool:
    budget = turn.passes * run.measured.size
    if not turn.extended:
        return run.advance(budget)
    unsent = run.kernel.unsent()
    while not run.advance(run.kernel.steps() + budget):
        before, unsent = unsent, run.kernel.unsent()
        if 2 * unsent > before:
            return False
    return True


def _turns(measured: Measured, method: str, history: History | None) -> Iterator[_Turn]:
    if method != "auto":
        yield _Turn(method, is_warm=method != SIMPLEX)
    if history is not None:
        yield from _warm_turns(measured, history)
    if len(measured.capacities) < tuning.FEW_COST_ARCS:
        yield _Turn(SIMPLEX)
    yield from _first_turns(measured)
    # Where the simplex does well, its passes grow as the square root of the edges.
    passes = max(tuning.SIMPLEX_PASSES, 2 * math.isqrt(len(measured.capacities)))
    for turn in count():
        yield _Turn(SIMPLEX, passes * tuning.GROWTH**turn)
        yield _Turn(SCALING, tuning.SCALING_PASSES * tuning.GROWTH**turn)


def state_after(counts: Mapping[str, int], vertices: int, edges: int, start: Start | None) -> State:
    """Judge a solve by its `counts`. Its work is in the simplex's steps."""
    of = defaultdict(int, counts)
    pivoting = of["edges_priced"] + 4 * (of["cycle_steps"] + of["potential_changes"])
    searching = _search_step(vertices, edges) * of["search_steps"]
    work = tuning.LEAST_COST_WORK + pivoting + searching + 2 * of["scaling_steps"]
    return State(History((start and start.state.history.work) or work, bool(of[SIMPLEX])))


def _is_dense(vertices: int, edges: int) -> bool:
    return edges >= tuning.DENSE_COST_DEGREE * vertices


def _search_step(vertices: int, edges: int) -> int:
    return tuning.DENSE_SEARCH_STEP if _is_dense(vertices, edges) else tuning.SPARSE_SEARCH_STEP


def _warm_turns(measured: Measured, history: History) -> Iterator[_Turn]:
    vertices, edges = len(measured.demands), len(measured.capacities)
    is_local = edges <= tuning.LOCAL_DEGREE * vertices
    searching = _Turn(REROUTING, tuning.SEARCH_PASSES, extended=True, is_warm=True)
    pivoting = _Turn(SIMPLEX, tuning.PIVOT_PASSES, is_warm=True)
    if history.work is not None:
        passes = history.work // measured.size
        searches = int(tuning.SEARCH_SHARE * passes) // _search_step(vertices, edges)
        pivots = passes if is_local else int(tuning.PIVOT_SHARE * passes)
        searching = _Turn(REROUTING, 1 + searches, is_warm=True)
        pivoting = pivoting._replace(passes=tuning.FIRST_PASSES + pivots, is_last=True)
    if not history.has_basis:
        yield searching
    else:
        yield from (searching, pivoting) if is_local else (pivoting, searching)
    # On a dense network that suits the simplex, paths from a start are slower than it is afresh.
    if history.work is None or not history.has_basis or not _is_dense(vertices, edges):
        yield _Turn(PATHS, tuning.WARM_HALVING_PASSES, extended=True, is_warm=True)


def _first_turns(measured: Measured) -> Iterator[_Turn]:
    vertices, edges, negative = len(measured.demands), len(measured.capacities), measured.negative
    many_negative = tuning.VERTICES_TO_A_NEGATIVE_ARC * len(negative) > vertices
    units = measured.supply + sum_bound(measured.capacities[negative])
    if _is_dense(vertices, edges):
        if many_negative or measured.supply > tuning.ARCS_TO_FILL * vertices * _usual(measured):
            yield _Turn(SCALING, tuning.SCALING_PASSES)
    elif _has_hubs(measured) and not many_negative:
        yield _Turn(SCALING, tuning.SCALING_PASSES)
    elif units <= tuning.FEW_UNITS:
        yield _Turn(PATHS, tuning.PATHS_PASSES)
    else:
        senders = int(np.count_nonzero(measured.demands)) + len(negative)
        most = min(tuning.UNITS_TO_A_SENDER * senders, tuning.UNITS_TO_A_VERTEX * vertices)
        if tuning.VERTICES_TO_A_SENDER * senders >= vertices and units <= most:
            yield _Turn(PATHS, tuning.HALVING_PASSES, extended=True)
        if many_negative:
            yield _Turn(SCALING, tuning.NEGATIVE_SCALING_PASSES)


def may_scale_costs(measured: Measured) -> bool:
    """Whether cost scaling, which needs the most bits, is among the first engines."""
    return any(turn.engine == SCALING for turn in _first_turns(measured))


def _usual(measured: Measured) -> int:
    """Return the largest capacity in a sample."""
    step = len(measured.capacities) // tuning.SAMPLE_SIZE + 1
    if measured.uncapacitated is not None and measured.uncapacitated[::step].any():
        return measured.supply
    return int(measured.capacities[::step].max())


def _has_hubs(measured: Measured) -> bool:
    """Whether nearly all edges end, or all begin, at a few vertices. A sample tells."""
    arcs = measured.instance.arcs
    sample = np.arange(tuning.SAMPLE_SIZE) * 2654435761 % len(arcs.tails)
    few = min(tuning.FEW_HUBS, len(measured.demands) // tuning.FEW_HUBS)
    return any(len(np.unique(ends[sample])) <= few for ends in (arcs.tails, arcs.heads))
