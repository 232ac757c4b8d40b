"""Races the engines: the one that forecasts the least work left takes the next turn.

Engines enter one at a time, each with a *patience*: the next enters only when every forecast
exceeds that. A paused engine loses nothing. Those that use a start come first, and share a part of
what that start cost. The simplex has the patience of what cost scaling is expected to take. The
outline can only put an engine before it. If it has met the demands, it hands its flow and
potentials on.

The clock plays no part, so every run gives the same flow.
"""

from collections import Counter
from collections.abc import Iterator
from math import inf
from operator import attrgetter

import numpy as np

from ...engines.algorithms import SIMPLEX
from ...engines.min_cost import PATHS, REROUTING, SCALING, Measured, Pair, Run, solve_on_tree
from ...model.exact import sum_bound
from ...model.integers import extremes, holding, padded
from ...model.nodes import Auxiliary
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
    if settings.method == "auto" and (start or len(measured.capacities) >= tuning.FEW_ARCS):
        return _race(_entrants(measured, start))
    name = SIMPLEX if settings.method == "auto" else settings.method
    pair = None if start is None or name == SIMPLEX else _flows_and_potentials(measured, start)
    run = Run(measured, name, settings.options, pair)
    run.advance()
    return run, _ALWAYS | run.counts()


def _race(entrants: Iterator[Entrant]) -> tuple[Run, dict[str, int]]:
    field: list[Entrant] = []
    while True:
        field.append(next(entrants))
        while (leader := min(field, key=attrgetter("forecast"))).forecast <= field[-1].patience:
            if leader.take_turn():
                stats = Counter(_ALWAYS)
                for entrant in field:
                    stats.update(entrant.run.counts())
                return leader.run, dict(stats)


def _entrants(measured: Measured, start: Start | None) -> Iterator[Entrant]:
    """A run is set up only when it is needed."""
    expected = expected_scaling(measured)
    if start is not None:
        history, pair = start.state.history, _flows_and_potentials(measured, start)
        patience = tuning.WARM_SHARE * (history.work or expected)
        names = [SIMPLEX, REROUTING] if history.has_basis else [REROUTING]
        if len(measured.capacities) <= tuning.LOCAL_DEGREE * len(measured.demands):
            names.reverse()
        for name in *names, PATHS:
            if patience > (tuning.SORTING_PASSES * measured.size if name == PATHS else 0):
                yield (entrant := Entrant(Run(measured, name, start=pair), patience))
                patience -= entrant.work
    if len(measured.capacities) <= tuning.FOREST_DEGREE * len(measured.demands):
        if optimum := solve_on_tree(measured):
            yield Entrant(Run(measured, PATHS, start=optimum), inf)
    long = tuning.HEAD_START * expected
    if paths_first := _has_few_units(measured):
        yield Entrant(Run(measured, PATHS), long)
    last = inf if paths_first else long
    if favours_scaling(measured):
        yield Entrant(Run(measured, SCALING), long)
        yield Entrant(Run(measured, SIMPLEX), last)
    else:
        yield Entrant(simplex := Run(measured, SIMPLEX), expected)
        yield Entrant(Run(measured, SCALING, start=simplex.feasible_pair()), last)
    yield Entrant(Run(measured, PATHS), inf, tuning.PATHS_HANDICAP)


def _flows_and_potentials(measured: Measured, start: Start) -> Pair:
    """Potentials far beyond any path's cost would take a step for each unit to bring back."""
    potentials = padded(start.duals(), len(measured.demands))
    low, high = extremes(potentials)
    if high - low > tuning.MOST_SPREAD * len(potentials) * max(measured.largest_cost, 1):
        potentials = np.zeros(len(potentials), np.int64)
    return padded(start.flows(), len(measured.capacities)), potentials


def _has_few_units(measured: Measured) -> bool:
    """Whether searches will be few, or short as the units start everywhere."""
    if len(measured.capacities) >= tuning.DENSE_DEGREE * len(measured.demands):
        return False
    units = measured.supply + sum_bound(measured.capacities[measured.negative])
    senders = int(np.count_nonzero(measured.demands)) + len(measured.negative)
    is_spread = tuning.VERTICES_TO_A_SENDER * senders >= len(measured.demands)
    most = min(tuning.UNITS_TO_A_SENDER * senders, 2 * len(measured.demands))
    return units <= tuning.FEW_UNITS or (is_spread and units <= most and not _has_hubs(measured))


def favours_scaling(measured: Measured) -> bool:
    """Whether pivots will be many, as each fills one arc, or dear, as each moves a hub."""
    vertices, step = len(measured.demands), len(measured.capacities) // SAMPLE_SIZE + 1
    if tuning.VERTICES_TO_A_NEGATIVE_ARC * len(measured.negative) > vertices:
        return True
    if _has_hubs(measured):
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
    sample = np.arange(SAMPLE_SIZE) * 2654435761 % len(arcs.tails)
    counts = (len(np.unique(ends[sample])) for ends in (arcs.tails, arcs.heads))
    return min(counts) <= min(tuning.FEW_HUBS, few)
