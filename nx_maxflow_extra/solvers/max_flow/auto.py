"""Gives engines turns on one pseudoflow, until one of them ends within its budget.

A few counts say which goes first. The clock plays no part, so every run gives the same flow.
"""

from collections.abc import Iterable, Mapping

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
        if size > tuning.FEW_ARCS and name == "pseudoflow" and _has_surplus(instance, held):
            run = run_backwards(instance, held, budget)
        elif held is None:
            run = run_engine(instance, name, {}, None, budget)
        else:
            run = held.run(instance, name, budget)
        counts += run.stats, {name: 1}
        if run.value != NONE:
            return Run(run.value, add_counts(counts), *run[2:])
        # Push-relabel leaves excess scattered, which is a worse start than none.
        if held is None and name != "push_relabel":
            held = Held.of(instance, run.pseudoflow)
        del run
        name = "push_relabel" if name == "pseudoflow" else "pseudoflow"
        budget = min(tuning.GROWTH * budget, UNLIMITED)


def _has_surplus(instance: Instance, held: Held | None) -> bool:
    """Pseudoflow visits every excess but not every deficit, so it starts from the lesser total."""
    if held is not None:
        return held.graph.surplus() > 0
    if not _is_worth_counting(instance):
        return False
    ends = instance.tails == instance.sources[0], instance.heads == instance.sinks[0]
    excess, deficit = (instance.capacity.sum_at(marks.nonzero()[0]) for marks in ends)
    return excess > deficit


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
    """Return the engine that might end within a pass or two. If none might, it is pseudoflow."""
    many = vertices / tuning.MANY
    if is_two_way:
        if arcs < 2 * tuning.THIN_DEGREE * vertices:
            return "push_relabel"  # Flow follows chains, and one wave may do.
        if excesses > many and deficits**2 > vertices:
            return "ibfs"  # Paths may all be short.
    elif arcs < tuning.THIN_DEGREE * vertices and max(excesses, deficits) < many:
        return "push_relabel"
    return "push_relabel" if excesses > many and deficits < tuning.FEW_OUTLETS else "pseudoflow"


def add_counts(counts: Iterable[Mapping[str, int]]) -> dict[str, int]:
    sums = _ALWAYS.copy()
    for each in counts:
        for key, number in each.items():
            sums[key] = sums.get(key, 0) + number
    return sums
