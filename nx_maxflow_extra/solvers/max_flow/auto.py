"""Gives engines turns on one pseudoflow, until one of them ends within its budget.

A few counts say which goes first. The clock plays no part, so every run gives the same flow.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from ...engines.max_flow import Held, Run, run_backwards, run_engine
from ...kernels import widths
from ...kernels.passes.outline import outline
from ...kernels.scalars import NONE
from ...kernels.tasks import UNLIMITED
from ...model.instance import Instance
from . import tuning

_ALWAYS = dict.fromkeys(("mergers", "pushes", "splits", "relabels", "arc_scans", "gaps"), 0)


class Outline(NamedTuple):
    """The vertices, those joined to the source and to the sink, and the arcs between others."""

    vertices: int
    excesses: int
    deficits: int
    arcs: int
    is_two_way: bool

    @classmethod
    def of(cls, instance: Instance) -> Outline | None:
        """Return None if counting would cost more than it can tell."""
        arcs, ends = instance.arcs, (instance.sources[0], instance.sinks[0])
        if not tuning.FEW_ARCS <= len(arcs.tails) <= tuning.DENSE_DEGREE * len(arcs.nodes):
            return None
        excesses, deficits, inner, skew = widths.for_indices(outline)(arcs.tails, arcs.heads, *ends)
        return cls(len(arcs.nodes), excesses, deficits, inner, skew == 0)


def first_engine(counts: Outline | None) -> str:
    """Return the engine that might end in its first turn. If none might, it is pseudoflow."""
    if counts is None:
        return "pseudoflow"
    vertices, excesses, deficits, arcs, is_two_way = counts
    is_thin = arcs < tuning.THIN_DEGREE * (1 + is_two_way) * vertices
    if max(excesses, deficits) * tuning.MANY <= vertices:
        return "push_relabel" if is_thin else "pseudoflow"
    if is_two_way and not is_thin and min(excesses, deficits) * tuning.MANY > vertices:
        return "ibfs"
    return "push_relabel" if deficits < tuning.FEW_OUTLETS else "pseudoflow"


def solve_auto(instance: Instance, held: Held | None = None) -> Run:
    """Solve, from a pseudoflow that is `held` if one is given."""
    size = len(instance.arcs.nodes) + len(instance.arcs.tails)
    return take_turns(instance, held, Outline.of(instance), size)


def take_turns(instance: Instance, held: Held | None, counts: Outline | None, size: int) -> Run:
    """The engines' counts are summed, with each one's number of runs."""
    name, stats = first_engine(counts), list[Mapping[str, int]]()
    budget = tuning.LEAST_TURN + tuning.FIRST_PASSES * size
    while True:
        # Push-relabel leaves excess scattered, which is a worse start than none.
        is_dropped = held is None and name == "push_relabel"
        if name == "pseudoflow" and counts and _sink_is_lesser(instance, held, counts):
            run = run_backwards(instance, held, budget)
        elif held is None and not is_dropped:
            run = run_engine(instance, name, {}, None, budget)
        else:
            turns = tuning.PUSH_RELABEL_TURNS if name == "push_relabel" else 1
            run = (held or Held.of(instance)).run(instance, name, min(turns * budget, UNLIMITED))
        stats += run.stats, {name: 1}
        if run.value != NONE:
            return Run(run.value, add_counts(stats), *run[2:])
        if held is None and not is_dropped:
            held = Held.of(instance, run.pseudoflow)
        del run
        name = "push_relabel" if name == "pseudoflow" else "pseudoflow"
        budget = min(tuning.GROWTH * budget, UNLIMITED)


def _sink_is_lesser(instance: Instance, held: Held | None, counts: Outline) -> bool:
    """Pseudoflow visits every excess and not every deficit, so it starts from the lesser end.

    A few seeds may hold far more than they can send, so a great gap in numbers counts first.
    """
    excesses, deficits, drained = held.graph.count_ends() if held else (*counts[1:3], 0)
    if counts.is_two_way and deficits * tuning.LOPSIDED < excesses:
        return True
    if excesses * tuning.LOPSIDED <= deficits:
        return False
    if held is not None:
        return held.graph.surplus() * tuning.LOPSIDED > drained
    if len(instance.tails) < tuning.FEW_TO_TURN:
        return False
    capacity, into_sink = instance.capacity, np.flatnonzero(instance.heads == instance.sinks[0])
    drained = capacity.sum_at(into_sink)
    if drained * len(instance.heads) > tuning.SEED_WIDTH * capacity.total() * deficits:
        return False
    fed = capacity.sum_at(np.flatnonzero(instance.tails == instance.sources[0]))
    return (fed - drained) * tuning.LOPSIDED > drained


def add_counts(counts: Iterable[Mapping[str, int]]) -> dict[str, int]:
    sums = _ALWAYS.copy()
    for each in counts:
        for key, number in each.items():
            sums[key] = sums.get(key, 0) + number
    return sums
