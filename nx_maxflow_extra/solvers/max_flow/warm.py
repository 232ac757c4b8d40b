"""Solves from an earlier answer.

Between the same vertices, the earlier solve's pseudoflow is saved, changed and reoptimized. Other
starts are laid out from their flows and their cut. If reoptimizing overruns its budget, the engines
take their turns: from where it stopped on the likes of a picture, and otherwise from nothing.
"""

from collections.abc import Callable, Mapping
from functools import cached_property

import numpy as np

from ...engines.max_flow import Answer, Run, run_watched, task_of
from ...engines.saved import Reoptimization, SavedPseudoflow, WorkingCopy
from ...engines.watching import observer_of
from ...kernels import widths
from ...kernels.excess.graph import ExcessGraph
from ...kernels.excess.mend import Mender
from ...kernels.excess.sides import divide_graph
from ...kernels.pseudoflow.forest import Forest
from ...kernels.scalars import NONE
from ...kernels.tasks import RunOnPseudoflow
from ...model.exact import Array
from ...model.instance import Instance, NodeArcs
from ...model.integers import padded
from ...model.patches import Changes, can_patch, changes_between, patched
from ...model.solution import History, Start, State
from ...reductions.chain import Chain
from . import tuning
from .auto import Outline, add_counts, first_engine, solve_auto
from .bit_scaling import BitScaling


def history_of(counts: Mapping[str, int], vertices: int, arcs: int, work: int | None) -> History:
    """Judge a solve by its `counts`. One that reoptimized knows the `work` from nothing."""
    size = vertices + arcs
    weights = {"arc_scans": 1, "relabels": 2, "mergers": 4, "adoptions": 7, "global_relabels": size}
    work = work or size + sum(weight * counts.get(name, 0) for name, weight in weights.items())
    moves = counts["pushes"] + counts["relabels"] if "pseudoflow" in counts else arcs
    return History(work, was_easy=moves * tuning.ARCS_TO_AN_EASY_STEP < arcs)


class Saved(Answer, State):
    """The answer to the last instance of a `chain`, from which others can start.

    The kernel had that as `solved`. The chain began with `stated`, which `is_patchable` or not.
    """

    def __init__(
        self,
        run: Run,
        stated: Instance,
        is_patchable: bool,
        chain: Chain,
        solved: Instance,
        work: int | None,
    ) -> None:
        super().__init__(run, len(chain.instance.arcs.tails))
        self.chain, self._stated, self._solved, self._work = chain, stated, solved, work
        self._is_patchable = is_patchable
        self._saved = run.kernel.saved if isinstance(run.kernel, Reoptimization) else None
        self._finer: dict[tuple[str, int], SavedPseudoflow] = {}

    @cached_property
    def history(self) -> History:  # type: ignore[override]
        return history_of(self.stats, len(self._solved.nodes), self._edge_count, self._work)

    def float_flows(self, instance: Instance) -> Array | None:
        """Return the flows of the stated `instance`, if bit scaling can round them at once.

        With no cycles, only one arc of an undirected edge has flow, so the steps lift them exactly.
        """
        kernel, is_plain = self._kernel, instance.node_arcs is None and instance.scale.kind is float
        if not (isinstance(kernel, BitScaling) and instance is self._stated and is_plain):
            return None
        with self._lock:
            floats = kernel.exact.floats()
        if floats is None:
            return None
        for step in reversed(self.chain.steps):
            floats = step.lift_flows(floats)
        return floats

    def updated(self, instance: Instance) -> tuple[Chain, Changes] | tuple[None, None]:
        """Return the chain of an instance between the same terminals, if it is a patch of this."""
        old, (reduced, steps) = self._stated, self.chain
        if not self._is_patchable or old.arcs is not instance.arcs or instance.lower is not None:
            return None, None
        changes = changes_between(old.capacity, instance.capacity)
        if changes is None or not _same_bounds(old.node_arcs, instance.node_arcs):
            return None, None
        if not steps:
            return Chain(instance), changes
        changes = self.chain.update(changes)
        if not can_patch(reduced.capacity) or (new := patched(reduced.capacity, changes)) is None:
            return None, None
        return Chain(Instance(reduced.arcs, new, *reduced[2:]), steps), changes

    def saved_in(self, width: str, factor: int = 1) -> SavedPseudoflow:
        """Return the pseudoflow in a unit `factor` times finer. One finer unit is remembered."""
        with self._lock:
            if factor > 1:
                if (width, factor) not in self._finer:
                    self._finer = {(width, factor): self.saved_in(width).refined(factor)}
                return self._finer[width, factor]
            if self._saved is None or self._saved.width != width:
                divide = widths.load(width, divide_graph)
                sides = divide(self._excess_graph(width), ~self.sink_side(), True)
                self._saved = SavedPseudoflow(width, sides, [])
            return self._saved

    def copy_for(self, new: Instance, width: str) -> tuple[SavedPseudoflow, WorkingCopy] | None:
        """Check out a copy with the `new` capacities, unless more than those differ."""
        old = self._solved
        factor, rest = divmod(new.scale.denominator, old.scale.denominator)
        if rest or _outline(old) != _outline(new) or not old.arcs.match(new.arcs):
            return None
        if _width(max(factor * old.capacity.total(), factor, new.capacity.total())) != width:
            return None
        before, after = old.capacity.integers, new.capacity.integers
        if factor == 1 and before.dtype == after.dtype:
            arcs = np.flatnonzero(before != after)
            before, after = before[arcs], after[arcs]
        else:
            arcs = np.arange(len(after), dtype=np.int32)
        copy = (saved := self.saved_in(width, factor)).check_out()
        copy.sides.take_capacities(arcs, before, after, factor)
        return saved, copy

    def _excess_graph(self, width: str) -> ExcessGraph:
        if not isinstance(self._kernel, RunOnPseudoflow):
            return _lay_out(self._solved, width, self.flows())
        held = self._kernel.pseudoflow
        if isinstance(held, widths.load(width, ExcessGraph)):
            return held
        if isinstance(held, widths.load(width, Forest)):
            return widths.load(width, ExcessGraph)(task_of(self._solved), held)
        return _lay_out(self._solved, width, held.flows())


def _same_bounds(old: NodeArcs | None, new: NodeArcs | None) -> bool:
    if old is None or new is None or new.lower is not None:
        return old is new
    capacity = old.capacity.in_scale(new.capacity.scale)
    return np.array_equal(old.vertices, new.vertices) and capacity.equals(new.capacity)


def _outline(instance: Instance) -> tuple[int, int, int]:
    return len(instance.nodes), instance.sources[0], instance.sinks[0]


def suits_reoptimizing(start: Start, instance: Instance, bounded: Instance) -> bool:
    """Floats far apart are quicker afresh in machine integers than warm in Python's."""
    if len(instance.tails) <= tuning.FEW_PHASE_ARCS:
        return True
    is_slow = instance.capacity.is_floats and _width(bounded.capacity.total()) == "bigint"
    return not (is_slow or start.state.history.was_easy)


def reoptimize(
    instance: Instance,
    start: Start,
    changes: Changes | None,
    is_slight: bool,
    solve_afresh: Callable[[], Run],
) -> Run:
    """Any `changes` lead to `instance` from the saved one. They are slight if to few arcs."""
    size, observer = len(instance.nodes) + len(instance.tails), observer_of(instance, "mend")
    short = tuning.LEAST_STEPS + int(tuning.SHARE_OF_WORK * (start.state.history.work or 0))
    budgets = tuning.LEAST_STEPS + size * tuning.SLIGHT_PASSES if is_slight else short, short
    run = run_watched(
        lambda: Reoptimization(*_check_out(instance, start, changes), instance, observer, budgets),
        observer,
    )
    counts = [run.stats, {"mend": 1}]
    if run.value == NONE:
        assert isinstance(run.kernel, Reoptimization)
        # Excess that was scattered on the way does no harm where it lay scattered anyway.
        held = run.kernel.left_over() if first_engine(Outline.of(instance)) == "ibfs" else None
        del run
        run = solve_afresh() if held is None else solve_auto(instance, held)
        counts.append(run.stats)
    return run._replace(stats=add_counts(counts))


def _check_out(
    instance: Instance, start: Start, changes: Changes | None
) -> tuple[SavedPseudoflow, WorkingCopy]:
    earlier, width = start.state, _width(instance.capacity.total())
    if isinstance(earlier, Saved):
        if changes is not None:
            copy = (saved := earlier.saved_in(width, changes.factor)).check_out()
            copy.sides.widen(changes.added)
            return saved, copy
        if (found := earlier.copy_for(instance, width)) is not None:
            return found
    graph = _lay_out(instance, width, instance.within_capacities(start.flows()))
    with_source = padded(start.duals(), len(instance.nodes))
    sides = widths.load(width, divide_graph)(graph, with_source, False)
    return SavedPseudoflow(width, sides, []), WorkingCopy.of(sides, width)


def _width(total: int) -> str:
    return widths.choose(total, Mender)


def _lay_out(instance: Instance, width: str, flows: Array) -> ExcessGraph:
    return widths.load(width, ExcessGraph)(task_of(instance, flows))
