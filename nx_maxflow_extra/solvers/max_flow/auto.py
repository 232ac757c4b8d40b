"""Gives engines turns on one pseudoflow, until one of them ends within its budget.

A few counts say which goes first. The clock plays no part, so every run gives the same flow.
"""

from collections.abc import Iterable, Mapping

import numpy as np

from ...engines.max_flow import Held, Run, run_backwards, run_engine
from ...kernels import widths
from ...kernels.passes.outline import outline
from ...kernels.scalars import NONE
from ...kernels.tasks import UNLIMITED
from ...model.instance import Instance
from . import tuning

_ALWAYS = dict.fromkeys(("mergers", "pushes", "splits", "relabels", "arc_scans", "gaps"), 0)


def solve_auto(instance: Instance, held: Held | None = None) -> Run:
    """Solve, from a pseudoflow that is `held` if one is given."""
    size = len(instance.arcs.nodes) + len(instance.arcs.tails)
    return take_turns(instance, held, first_engine(instance), size)


def take_turns(instance: Instance, held: Held | None, name: str, size: int) -> Run:
    """Begin with the engine `name`. The counts are summed, with each engine's number of runs."""
    counts: list[Mapping[str, int]] = []
    budget = tuning.LEAST_TURN + tuning.FIRST_PASSES * size
    while True:
        # Push-relabel leaves excess scattered, which is a worse start than none.
        is_dropped = held is None and name == "push_relabel"
        run = _run(instance, Held.of(instance) if is_dropped else held, name, size, budget)
        counts += run.stats, {name: 1}
        if run.value != NONE:
            return Run(run.value, add_counts(counts), *run[2:])
        if held is None and not is_dropped:
            held = Held.of(instance, run.pseudoflow)
        del run
        name = "push_relabel" if name == "pseudoflow" else "pseudoflow"
        budget = min(tuning.GROWTH * budget, UNLIMITED)


def _run(instance: Instance, held: Held | None, name: str, size: int, budget: int) -> Run:
    """All but ibfs visit every excess and not every deficit, so they start from the lesser end."""
    if name == "push_relabel":
        budget = min(tuning.PUSH_RELABEL_TURNS * budget, UNLIMITED)
    if size > tuning.FEW_ARCS and name != "ibfs" and _sink_is_lesser(instance, held):
        return run_backwards(instance, held, name, budget)
    if held is None:
        return run_engine(instance, name, {}, None, budget)
    return held.run(instance, name, budget)


def _sink_is_lesser(instance: Instance, held: Held | None) -> bool:
    """A few seeds may hold far more than they can send, so a great gap in numbers counts first."""
    if held is not None:
        excesses, deficits, drained = held.graph.count_ends()
        if tuning.FEW_OUTLETS <= deficits < excesses / tuning.LOPSIDED:
            return True
        is_greater = held.graph.surplus() * tuning.LOPSIDED > drained
        return is_greater and excesses * tuning.LOPSIDED > deficits
    if len(instance.tails) < tuning.FEW_TO_TURN or not _is_worth_counting(instance):
        return False
    capacity, into_sink = instance.capacity, np.flatnonzero(instance.heads == instance.sinks[0])
    drained = capacity.sum_at(into_sink)
    if drained * len(instance.heads) > tuning.SEED_WIDTH * capacity.total() * len(into_sink):
        return False
    from_source = np.flatnonzero(instance.tails == instance.sources[0])
    is_greater = (capacity.sum_at(from_source) - drained) * tuning.LOPSIDED > drained
    return is_greater and len(from_source) * tuning.LOPSIDED > len(into_sink)


def _is_worth_counting(instance: Instance) -> bool:
    arcs = instance.arcs
    return tuning.FEW_ARCS <= len(arcs.tails) <= tuning.DENSE_DEGREE * len(arcs.nodes)


def first_engine(instance: Instance) -> str:
    if not _is_worth_counting(instance):
        return "pseudoflow"
    ends = instance.sources[0], instance.sinks[0]
    *counts, skew = widths.for_indices(outline)(instance.tails, instance.heads, *ends)
    return engine_for(len(instance.nodes), *counts, is_two_way=skew == 0)


def engine_for(vertices: int, excesses: int, deficits: int, arcs: int, *, is_two_way: bool) -> str:
    """Return the engine that might end in its first turn. If none might, it is pseudoflow."""
    many_ends = (excesses > vertices / tuning.MANY) + (deficits > vertices / tuning.MANY)
    is_thin = arcs < tuning.THIN_DEGREE * (1 + is_two_way) * vertices
    if not is_two_way:
        gathers = deficits < tuning.FEW_OUTLETS
        return "push_relabel" if (gathers if many_ends else is_thin) else "pseudoflow"
    if is_thin or many_ends == 1:
        return "push_relabel"
    return "ibfs" if many_ends else "pseudoflow"


def add_counts(counts: Iterable[Mapping[str, int]]) -> dict[str, int]:
    sums = _ALWAYS.copy()
    for each in counts:
        for key, number in each.items():
            sums[key] = sums.get(key, 0) + number
    return sums
