"""Runs an engine in turns, and forecasts from its counts how much work it has left.

All work is in the simplex's steps.
"""

from collections.abc import Mapping
from math import inf

from ...engines.algorithms import SIMPLEX
from ...engines.min_cost import PATHS, SCALING, Measured, Run, available_bits, pass_size
from ...kernels.primal_dual.cost_scaling import PHASE_BITS
from ...model.solution import History, Start, State
from . import tuning


class Entrant:
    """A run in the race. Its `forecast` is infinite if it cannot use its start."""

    def __init__(self, run: Run, handicap: float = 1) -> None:
        self.run, self.handicap, self.forecast = run, handicap, 0.0
        self.weight = _step(run.name, len(run.measured.demands), len(run.measured.capacities))
        self._excess, self._unsent, self._pivoting = max(run.kernel.unsent(), 1), 1.0, (0, 0)

    @property
    def work(self) -> float:
        return self.weight * self.run.kernel.steps()

    def take_turn(self, patience: float) -> bool:
        """Return whether the run has ended."""
        run, before = self.run, self.run.kernel.steps()
        trial = min(tuning.TRIAL_PASSES * run.measured.size, patience / self.weight)
        if run.advance(before + 1 + int(max(trial, tuning.TURN_SHARE * before))):
            return True
        left = self._steps_left(before, steps) if (steps := run.kernel.steps()) > before else inf
        self.forecast = self.handicap * self.weight * left
        return False

    def _steps_left(self, before: int, steps: int) -> float:
        """An engine is taken to be halfway, unless its phases, pivots or excess say otherwise."""
        counts, measured, left = self.run.kernel.stats(), self.run.measured, float(steps)
        old, self._unsent = self._unsent, min(self.run.kernel.unsent(), self._excess) / self._excess
        at_pace = (steps - before) * self._unsent / max(old - self._unsent, tuning.LEAST_SENT)
        at_pace *= tuning.PIVOTING_PACE if self.run.name == SIMPLEX else tuning.SLOWING_PACE
        if self.run.name == SCALING:
            phase = steps / (begun := counts["phases"])
            left = phase / 2 if begun > 1 else min(phase / 2, at_pace)
            return (left + max(_phases(measured) - begun, 0) * phase) * _slowness(measured)
        if self.run.name == SIMPLEX and not self.run.is_warm:
            # Pricing is left out: it grows dearer just as the end comes near.
            old_pivots, old_work = self._pivoting
            self._pivoting = pivots, work = counts["pivots"], steps - counts["edges_priced"]
            each = (work - old_work) / max(pivots - old_pivots, 1)
            left = min(left, max(tuning.PIVOTS_TO_COME * pivots * each, tuning.LEAST_LEFT * steps))
        # From a start, a few large excesses may hide that all the others are being sent.
        return left if self.run.name == PATHS and self.run.is_warm else max(left, at_pace)


def expected_scaling(measured: Measured) -> float:
    """Forecast cost scaling before it has run. Of the engines, its work varies the least."""
    step = _step(SCALING, len(measured.demands), len(measured.capacities)) * _slowness(measured)
    return _phases(measured) * tuning.PHASE_PASSES * measured.size * step


def state_after(counts: Mapping[str, int], vertices: int, edges: int, start: Start | None) -> State:
    """Judge a solve by its `counts`."""
    work = tuning.LEAST_WORK + counts.get("edges_priced", 0)
    work += 4 * (counts.get("cycle_steps", 0) + counts.get("potential_changes", 0))
    for engine, name in (PATHS, "search_steps"), (SCALING, "scaling_steps"):
        if name in counts:
            work += int(_step(engine, vertices, edges) * counts[name])
    return State(History((start and start.state.history.work) or work, bool(counts.get(SIMPLEX))))


def _step(engine: str, vertices: int, edges: int) -> float:
    if engine == SIMPLEX:
        return 1
    step = 1 + tuning.SPARSE_STEP * (1 - edges / pass_size(vertices, edges))
    return step if engine == SCALING else 2 * step


def _phases(measured: Measured) -> float:
    bits = max(measured.largest_cost, 1).bit_length() - 1 / 2
    return min(bits / PHASE_BITS, tuning.MOST_PHASES)


def _slowness(measured: Measured) -> int:
    fits = measured.largest_cost.bit_length() <= available_bits(len(measured.demands))
    return 1 if fits else tuning.BIGINT_STEP
