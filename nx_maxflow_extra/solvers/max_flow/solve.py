"""A maximum flow: the reductions in their order, and then a warm start or a solve from nothing."""

from functools import partial

from ...engines.max_flow import Run, run_engine
from ...engines.watching import observer_of
from ...kernels.widths import INT64_BITS
from ...model.instance import Instance
from ...model.patches import Changes
from ...model.solution import Solution, Start
from ...reductions import finite, loops, split, terminals, two_way
from ...reductions.chain import Chain
from ..settings import AUTO, Settings
from ..tuning import MOST_CHANGED
from . import tuning
from .auto import solve_auto
from .bit_scaling import solve_by_bit_scaling, wants_bit_scaling
from .infinite import huge_as_infinite, require_bounded
from .warm import Saved, reoptimize, suits_reoptimizing


def solve_max_flow(
    instance: Instance, start: Start | None = None, settings: Settings = AUTO
) -> Solution:
    """A `start` does not go with a cutoff."""
    chain, changes, is_slight = None, None, False
    if start is not None:
        old, new = (start.sources, start.sinks), (instance.sources, instance.sinks)
        moved = 0 if old == new else sum(len({*a} ^ {*b}) for a, b in zip(old, new, strict=True))
        changed = start.changed()
        is_slight = changed <= tuning.SLIGHT and not moved
        most_moved = (len(new[0]) + len(new[1])) // tuning.TERMINALS_TO_A_MOVE
        if changed > MOST_CHANGED or moved > most_moved:
            start = None
        elif not moved and isinstance(start.state, Saved):
            chain, changes = start.state.updated(instance)
    if chain is None:
        chain = Chain(instance).then(loops.reduce, two_way.reduce, split.reduce)
        if chain.instance.lower is not None:
            from .lower_bounds import solve_within_bounds

            solve = partial(solve_max_flow, settings=settings)
            return chain.solve(partial(solve_within_bounds, solve), start)
        chain = chain.then(terminals.join)
    return chain.solve(partial(_solve, instance, chain, settings, changes, is_slight), start)


def _solve(
    stated: Instance,
    chain: Chain,
    settings: Settings,
    changes: Changes | None,
    is_slight: bool,
    instance: Instance,
    start: Start | None,
) -> Solution:
    """Solve the last instance of a `chain`. Any `changes` lead to it from that of the `start`."""
    if changes is None:
        require_bounded(instance)
        if instance.capacity.total() >> INT64_BITS:
            instance = huge_as_infinite(instance)
    solved = finite.bounded(instance)
    is_cut_off = instance.cutoff is not None and instance.cutoff < instance.capacity.total()
    if is_cut_off:
        solved = finite.cut_off(solved, instance.cutoff or 0)

    def solve_afresh() -> Run:
        if not is_cut_off and wants_bit_scaling(instance, solved):
            return solve_by_bit_scaling(instance, solved)
        return solve_auto(solved)

    work = None
    if settings.method != "auto":
        flows = None if start is None else solved.within_capacities(start.flows())
        run = run_engine(solved, settings.method, settings.options, flows)
    elif start is not None and suits_reoptimizing(start, instance, solved):
        run = reoptimize(solved, start, changes, is_slight, solve_afresh)
        work = start.state.history.work
    else:
        run = solve_afresh()
    saved = Saved(run, stated, instance is chain.instance, chain, solved, work)
    observer = run.observer if run.is_direct else observer_of(solved, "combined")
    if observer is not None:
        saved.show_to(observer, with_cuts=not is_cut_off)
    lazy = saved.flows, saved.source_side, saved.sink_side
    return Solution(run.value, run.stats, saved, *lazy)
