"""The push-relabel method, highest label first.

After Goldberg and Tarjan, "A New Approach to the Maximum-Flow Problem" (1988). A vertex whose
label is n has been lifted, as it reaches no deficit.
"""

import math

import numpy as np

from ..checker import Details, Look, State, invariant
from ..shared.arcs import where
from ..shared.excess import OnExcessGraph


class PushRelabel(OnExcessGraph):
    always = OnExcessGraph.always | {"global_relabel", "optimal"}

    def check_global_relabel(self, details: Details, snapshot: Look) -> None:
        state = snapshot()
        self.read_arcs(state)
        self._check_state(state)
        self.labels_are_highest(state)
        self.global_relabels_paid_for(state["stats"])
        self.before = state

    def on_discharge(self, details: Details, snapshot: Look) -> None:
        self.discharge_bound()
        if not self.due:
            self.before = None

    def check_discharge(self, details: Details, snapshot: Look) -> None:
        state, vertex = snapshot(), details["vertex"]
        used = self.read_arcs(state)
        if (before := self.before) is not None:
            self.highest_label_first(before, vertex)
        self._check_state(state)
        if before is not None:
            self.discharge_rule(before, state, vertex, used)
        self.before = state

    def check_optimal(self, details: Details, snapshot: Look) -> None:
        self.read_arcs(snapshot())
        self.optimal_pseudoflow(*self.residual_arcs())
        self._check_state(snapshot())
        self.stats_are_counts(snapshot()["stats"], {"global_relabels": self.seen["global_relabel"]})

    def _check_state(self, state: State) -> None:
        label = state["label"]
        self.labels_never_fall(label)
        self.labels_bound_distance(label, *self.residual_arcs())
        self.label_populations(label, state["population"])
        self.current_arcs(state)
        self.excesses_queued(state)

    @invariant
    def current_arcs(self, state: State) -> None:
        label, current = state["label"], state["current"]
        if wrong := where((current < self.first[:-1]) | (current > self.first[1:])):
            self.fail("the current arc is not one of the vertex's own", vertices=wrong)
        passed = ((self.arcs < current[self.tail]) & (self.residual > 0)).nonzero()[0]
        if wrong := passed[label[self.tail[passed]] > label[self.head[passed]]].tolist():
            self.fail("the current arc has passed an arc that falls", edges=self.pairs(wrong))

    @invariant
    def excesses_queued(self, state: State) -> None:
        waiting = (self.excess > 0) & (state["label"] < self.count)
        self.require_queued(self.linked_lists(state["top"], state["below"]), waiting, state)

    @invariant
    def labels_are_highest(self, state: State) -> None:
        allowed, (tails, heads) = np.full(self.count, self.count), self.residual_arcs()
        np.minimum.at(allowed, tails, state["label"][heads] + 1)
        self.require_highest(state["label"], allowed)

    @invariant
    def global_relabels_paid_for(self, stats: dict[str, int]) -> None:
        """Each but the first follows relabels whose cost is of the same order as its own."""
        work = stats["arc_scans"] + 64 * stats["relabels"]
        most = 1 + 4 * work / (len(self.arcs) + self.count)
        self.require_at_most(self.number, most, "global relabellings")

    @invariant
    def highest_label_first(self, before: State, vertex: int) -> None:
        label, waiting = before["label"], (before["excess"] > 0) & (before["label"] < self.count)
        if not waiting[vertex]:
            self.fail("a vertex was discharged that is lifted or has no excess", vertices=[vertex])
        for other in where(waiting & (label > label[vertex])):
            reason = f"label {label[vertex]} was taken before label {label[other]}"
            self.fail(reason, vertices=[vertex, other])

    @invariant
    def discharge_rule(self, before: State, state: State, vertex: int, used: list[int]) -> None:
        old, new = before["label"], state["label"]
        for arc in used:
            if self.tail[arc] != vertex or old[self.head[arc]] != old[vertex] - 1:
                self.fail("a push is not down one label from the vertex", edges=self.pairs([arc]))
            if self.residual[arc] and (arc != used[-1] or self.excess[vertex]):
                self.fail(
                    "a push leaves both excess and residual capacity", edges=self.pairs([arc])
                )
        counts = {"pushes": len(used), "relabels": 0, "gaps": 0, "arc_scans": 0}
        right, current = old.copy(), state["current"][vertex]
        if not self.excess[vertex]:
            if current != used[-1]:
                self.fail("the current arc is not that of the last push", vertices=[vertex])
        elif (old == old[vertex]).sum() == 1:
            counts["gaps"] = 1
            right[(new == self.count) & (old > old[vertex])] = right[vertex] = self.count
        else:
            counts |= {"relabels": 1, "arc_scans": int(self.degree[vertex])}
            arcs = slice(self.first[vertex], self.first[vertex + 1])
            right[vertex] = (
                old[self.head[arcs][self.residual[arcs] > 0]].min(initial=self.count - 1) + 1
            )
        for other in where(new != right):
            self.fail(f"the label should be {right[other]}, not {new[other]}", vertices=[other])
        self.stats_are_counts(state["stats"], {k: before["stats"][k] + counts[k] for k in counts})

    @invariant
    def discharge_bound(self) -> None:
        """Cheriyan and Maheshwari (1989): O(n²√m) end in a push, and under n² in a relabel."""
        most = self.count**2 * (1 + 8 * math.sqrt(len(self.arcs)))
        self.require_at_most(self.number, most, "discharges")


CHECKER = PushRelabel
