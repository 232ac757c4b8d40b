"""Races the engines: the one that forecasts the least work left takes the next turn.

Engines enter one at a time, each with a *patience*: the next enters only when every forecast
exceeds that. A paused engine loses nothing. Those that use a start come first, with a part of
what that start cost. The outline only orders the others. The simplex hands any feasible flow on to
cost scaling. The clock plays no part, so every run gives the same flow.
"""

from collections import Counter
from collections.abc import Iterator
from math import inf
from operator import attrgetter

import numpy as np

from ...engines.algorithms import SIMPLEX
from ...engines.min_cost import PATHS, REROUTING, SCALING, Measured, Run, run_on_tree
from ...kernels.network_simplex.rules import golden_stride
from ...model.exact import sum_bound
from ...model.solution import Start
from ..settings import Settings
from ..tuning import SAMPLE_SIZE
from . import tuning
from .forecasts import Entrant, expected_scaling

_COUNTS = ("pivots", "degenerate_pivots", "edges_priced", "cycle_steps", "potential_changes")
_ALWAYS = dict.fromkeys((*_COUNTS, SIMPLEX, SCALING, PATHS), 0)


def solve_by(
    measured: Measured, settings: Settings, start: Start | None
) -> tuple[Run, dict[str, int]]:
    """Return the run that ended, and the sums of all counts with each engine's runs."""
    if settings.method != "auto" or not (start or len(measured.capacities) >= tuning.FEW_ARCS):
        name = SIMPLEX if settings.method == "auto" else settings.method
        pair = None if start is None or name == SIMPLEX else measured.pair_of(start)
        (run := Run(measured, name, settings.options, pair)).advance()
        return run, _ALWAYS | run.counts()
    field: dict[Entrant, None] = {}
    for entrant, patience, most_work in _entrants(measured, start):
        field[entrant] = None
        while (leader := min(field, key=attrgetter("forecast"))).forecast <= patience:
            if leader.take_turn(min(patience, most_work)):
                stats = Counter(_ALWAYS)
                for each in field:
                    stats.update(each.run.counts())
                return leader.run, dict(stats)
            if leader.work >= most_work:
                break
    raise AssertionError("the last patience has no end")


def _entrants(measured: Measured, start: Start | None) -> Iterator[tuple[Entrant, float, float]]:
    """Yield each, set up only when it is needed, with its patience and any limit on its work."""
    expected, degree = expected_scaling(measured), measured.degree
    if start is not None:
        history, pair = start.state.history, measured.pair_of(start)
        patience = tuning.WARM_SHARE * (history.work or expected)
        names = [SIMPLEX, REROUTING] if history.has_basis else [REROUTING]
        for name in *(names[::-1] if degree <= tuning.LOCAL_DEGREE else names), PATHS:
            if patience > (tuning.SORTING_PASSES * measured.size if name == PATHS else 0):
                yield (entrant := Entrant(Run(measured, name, start=pair))), patience, inf
                patience -= entrant.work if name == SIMPLEX else 0
    order = [SCALING, SIMPLEX] if favours_scaling(measured) else [SIMPLEX, SCALING]
    passes = {order[0]: tuning.PATIENCE[order[0]], order[1]: tuning.LATE_PATIENCE, PATHS: inf}
    if _has_few_units(measured):
        passes = {PATHS: tuning.PATIENCE[PATHS], order[0]: passes[order[0]], order[1]: inf}
    handed = None
    for place, name in enumerate(passes):
        run = Run(measured, name, start=handed if name == SCALING else None)
        entrant = Entrant(run, tuning.HANDICAPS[name] if place else 1)
        if not place and degree <= tuning.FOREST_DEGREE:
            yield entrant, inf, tuning.FOREST_PASSES * measured.size
            if solved := run_on_tree(measured):
                yield Entrant(solved), inf, inf
        patience = passes[name] * entrant.weight * measured.size
        if name == SIMPLEX:
            yield entrant, min(patience, expected) if name == order[0] else patience, inf
        else:
            yield entrant, patience, patience
        handed = run.feasible_pair() if name == SIMPLEX else None


def _has_few_units(measured: Measured) -> bool:
    """Whether searches will be few, or short as the units start everywhere."""
    if measured.degree >= tuning.DENSE_DEGREE:
        return False
    units = measured.supply + sum_bound(measured.capacities[measured.negative])
    senders = int(np.count_nonzero(measured.demands)) + len(measured.negative)
    is_spread = tuning.VERTICES_TO_A_SENDER * senders >= len(measured.demands)
    most = min(tuning.UNITS_TO_A_SENDER * senders, 2 * len(measured.demands))
    return units <= tuning.FEW_UNITS or (is_spread and units <= most and not _has_hubs(measured))


def favours_scaling(measured: Measured) -> bool:
    """Whether pivots will be many, as each fills one arc, or dear, as each moves a hub."""
    vertices, step = len(measured.demands), len(measured.capacities) // SAMPLE_SIZE + 1
    are_many = tuning.VERTICES_TO_A_NEGATIVE_ARC * len(measured.negative) > vertices
    if (are_many and not measured.supply) or _has_hubs(measured):
        return True
    if measured.uncapacitated is not None and measured.uncapacitated[::step].any():
        return False
    usual = int(measured.capacities[::step].max(initial=0))
    return measured.supply > tuning.ARCS_TO_FILL * vertices * usual


def _has_hubs(measured: Measured) -> bool:
    """Whether nearly all edges end, or all begin, at a few vertices. A sample tells."""
    arcs, few = measured.instance.arcs, len(measured.demands) // tuning.FEW_HUBS
    if not (few and len(arcs.tails)):
        return False
    sample = np.arange(SAMPLE_SIZE) * golden_stride(len(arcs.tails)) % len(arcs.tails)
    counts = (len(np.unique(ends[sample])) for ends in (arcs.tails, arcs.heads))
    return min(counts) <= min(tuning.FEW_HUBS, few)
