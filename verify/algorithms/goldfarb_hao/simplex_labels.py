"""The distance labels of `goldfarb_hao`, proved without a search.

Labels that rise by at most 1 along each pseudoresidual arc are lower bounds on the distances
from the source. A label is exact if current arcs lead down from it, a level at a time, to the
source. So all are exact below the lowest vertex that is pending.
"""

import numpy as np

from nx_maxflow_extra.plugins.hookspecs import Problem

from ...checker import State
from ...invariants import Invariants, invariant
from ...report import Ledger
from ...shared.changes import Array
from ...trees.model import NONE

SETTLED = -2


class Arcs:
    """The arcs of the residual graph as arrays, with the ends that the problem gives them."""

    def __init__(self, problem: Problem, state: State) -> None:
        self.first, self.mate = state["first"].astype(np.intp), state["mate"].astype(np.intp)
        self.forwards = state["arc_of_edge"].astype(np.intp)
        self.backwards = self.mate[self.forwards]
        self.number = np.arange(len(self.mate))
        self.tail, self.head, self.edge = np.zeros((3, len(self.mate)), np.intp)
        self.tail[self.forwards] = self.head[self.backwards] = problem.tails
        self.head[self.forwards] = self.tail[self.backwards] = problem.heads
        self.edge[self.forwards] = self.edge[self.backwards] = np.arange(len(self.forwards))
        self.empty = np.zeros_like(state["residual"])  # The residual capacities with no flow.
        self.empty[self.forwards] = problem.capacities
        self.capacity = self.empty + self.empty[self.mate]

    def ends(self, arc: int) -> tuple[int, int]:
        return int(self.tail[arc]), int(self.head[arc])


def first_of(marks: Array) -> int:
    """Return the first position that is true in an array of booleans, or NONE."""
    return marks.tobytes().find(True)


class SimplexLabels(Invariants):
    """Each method takes the solver's arrays as `state`."""

    def __init__(self, problem: Problem, ledger: Ledger, arcs: Arcs, state: State) -> None:
        super().__init__(problem, ledger)
        assert problem.source is not None
        self.arcs, self.source, self.count = arcs, problem.source, len(problem.nodes)
        in_play = state["in_play"]
        self._in_play = in_play[arcs.tail] & in_play[arcs.head]
        self._needed = self._in_play & (arcs.head != self.source)
        self._degree = np.diff(arcs.first).astype(np.int64)
        self._others = np.arange(self.count) != self.source
        self._last, self._first_labels = state, state["label"]

    @invariant
    def pseudoresidual_arcs(self, state: State, pseudoresidual: Array) -> None:
        """An arc into the source shortens no path, and so may go unmarked."""
        marked = state["leaving"]
        wrong = (marked != (pseudoresidual & self._in_play)) & (marked | self._needed)
        if (arc := first_of(wrong | (marked != state["entering"].take(self.arcs.mate)))) != NONE:
            reason = "is" if pseudoresidual[arc] else "is not"
            self.fail(
                f"an arc {reason} pseudoresidual, against its marks", edges=[self.arcs.ends(arc)]
            )

    @invariant
    def monotone_labels(self, state: State, given: Array, rise: Array, usable: Array) -> None:
        """`rise` is by arc, and `usable` marks those pseudoresidual before or after the pivot.

        The one arc that a pivot makes pseudoresidual runs against the entering arc. The rule
        is held to an exact rise of 1 along that, so no distance falls.
        """
        self._require_lower_bounds(state, given, rise, usable)

    @invariant
    def initial_labels(self, state: State, given: Array, rise: Array, usable: Array) -> None:
        self._require_lower_bounds(state, given, rise, usable)

    def _require_lower_bounds(self, state: State, given: Array, rise: Array, usable: Array) -> None:
        label = state["label"]
        if (vertex := first_of(label != given)) != NONE:
            reason = f"a label is {label[vertex]}, but the trees were given {given[vertex]}"
            self.fail(reason, vertices=[vertex])
        if label[self.source]:
            self.fail(f"the source's label is {label[self.source]}", vertices=[self.source])
        if (arc := first_of((rise > 1) & usable & self._in_play)) != NONE:
            tail, head = self.arcs.ends(arc)
            reason = f"a label is {label[head]}, but an arc leads there from {label[tail]}"
            self.fail(reason, edges=[(tail, head)])

    @invariant
    def current_arcs(self, state: State, rise: Array) -> None:
        """A vertex files the arcs that enter it as their mates, among its own."""
        arcs, current = self.arcs, state["current"].astype(np.intp)
        reached = (state["label"] < self.count) & self._others
        outside = (current < arcs.first[:-1]) | (current >= arcs.first[1:])
        if (vertex := first_of(outside & reached)) != NONE:
            self.fail("a vertex's current arc is not one of its own", vertices=[vertex])
        admissible = state["entering"] & (rise == -1)
        settled = (reached & (state["next_pending"] == SETTLED)).nonzero()[0]
        if (place := first_of(~admissible[current[settled]])) != NONE:
            reason = "a settled label has no current arc from the level below"
            self.fail(reason, vertices=[int(settled[place])])
        candidates = admissible.nonzero()[0]
        owners = arcs.tail[candidates]
        if (place := first_of((candidates < current[owners]) & reached[owners])) != NONE:
            pair = arcs.ends(candidates[place])[::-1]
            self.fail("a current arc has passed an arc from the level below", edges=[pair])

    @invariant
    def label_levels(self, state: State) -> None:
        labels, first = state["label"], state["first_pending"]
        sizes = np.bincount(labels, minlength=self.count + 1)
        if (level := first_of(sizes != state["level_size"])) != NONE:
            reason = f"level {level} has {sizes[level]} vertices, not {state['level_size'][level]}"
            self.fail(reason, vertices=(labels == level).nonzero()[0].tolist())
        label, following = labels.tolist(), state["next_pending"].tolist()
        for level in (first != NONE).nonzero()[0].tolist():
            vertex = int(first[level])
            if level < state["lowest_pending"]:
                self.fail(f"level {level} is taken to have no pending vertex", vertices=[vertex])
            while vertex != NONE:
                if following[vertex] == SETTLED or label[vertex] != level:
                    self.fail(f"level {level} lists a vertex wrongly as pending", vertices=[vertex])
                following[vertex], vertex = SETTLED, following[vertex]
        if following.count(SETTLED) < self.count:
            lost = [vertex for vertex, each in enumerate(following) if each != SETTLED]
            self.fail("a pending vertex is not listed at its level", vertices=lost)

    @invariant
    def labelling_work(self, state: State) -> None:
        """A current arc goes through its list once for each label; relabels pay for searches."""
        last, self._last = self._last, state
        if passed := state["passed"] - last["passed"]:
            rise = state["label"] - last["label"]
            most = rise @ self._degree + np.maximum(state["current"] - last["current"], 0).sum()
            self.require_at_most(passed, most + (rise > 0) @ self._degree, "moves of current arcs")
        if state["searches"] != last["searches"]:
            paid = int((state["label"] - self._first_labels) @ (self._degree + 1))
            most = 1 + paid // (self.count + len(self.arcs.mate))
            self.require_at_most(state["searches"], most, "searches")
