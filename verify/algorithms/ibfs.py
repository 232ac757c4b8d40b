"""Incremental breadth-first search.

After Goldberg, Hed, Kaplan, Tarjan and Werneck, "Maximum Flows by Incremental Breadth-First
Search" (2011). A label is a depth with its forest's sign: 1 from the excesses, -1 to the deficits.
"""

import numpy as np

from ..checker import Details, Look, State, invariant
from ..shared.arcs import Array, where
from ..shared.excess import NONE, OnExcessGraph

SIGNS = 1, -1


class Ibfs(OnExcessGraph):
    always = OnExcessGraph.always | {"pass", "optimal"}

    def start(self) -> None:
        super().start()
        self.growing = 0
        self.deepest = dict.fromkeys(SIGNS, 1)
        self.depth = {sign: np.zeros(self.count, np.int32) for sign in SIGNS}  # The most so far.

    def check_pass(self, details: Details, snapshot: Look) -> None:
        state, self.growing = snapshot(), details["sign"]
        self.deepest[self.growing] += 1
        self.read_arcs(state)
        self._check_state(state, NONE)
        self.smaller_frontier_grows(state)

    def on_augmentation(self, details: Details, snapshot: Look) -> None:
        self.augmentation_bound()
        if not self.due:
            self.before = None

    def check_augmentation(self, details: Details, snapshot: Look) -> None:
        state, bridge = snapshot(), details["arc"]
        used = self.read_arcs(state)
        if self.before is not None:
            self.augmenting_path(self.before, state, used, details)
        self._check_state(state, int((self.tail if self.growing > 0 else self.head)[bridge]))

    def check_optimal(self, details: Details, snapshot: Look) -> None:
        state, self.growing = snapshot(), 0
        self.read_arcs(state)
        self.optimal_pseudoflow(*self.residual_arcs())
        self._check_state(state, NONE)
        counted = {"passes": self.seen["pass"], "augmentations": self.seen["augmentation"]}
        self.stats_are_counts(state["stats"], counted)

    def _check_state(self, state: State, in_hand: int) -> None:
        label = state["label"]
        self.roots_are_imbalances(label, state["up"])
        self.depths_never_fall(label, state["deepest"])
        self.parent_arcs(label, state["up"])
        self.frontiers(state)
        self.depths_are_distances(state, in_hand)
        self.growth_work(state["stats"])
        self.before = state

    @invariant
    def roots_are_imbalances(self, label: Array, up: Array) -> None:
        wrong = ((label == 1) != (self.excess > 0)) | ((label == -1) != (self.excess < 0))
        if vertices := where(wrong | ((abs(label) <= 1) != (up == NONE))):
            self.fail("the roots are not just the excesses and deficits", vertices=vertices)

    @invariant
    def depths_never_fall(self, label: Array, deepest: dict[int, int]) -> None:
        if deepest != self.deepest:
            self.fail("the forests have not each grown by one level in each of their passes")
        for sign, most in self.depth.items():
            depth = sign * label
            for vertex in where((depth > 0) & ((depth < most) | (depth > deepest[sign]))):
                self.fail(
                    f"the depth is {depth[vertex]}, outside {most[vertex]} to {deepest[sign]}",
                    vertices=[vertex],
                )
            np.maximum(most, depth, out=most)

    @invariant
    def parent_arcs(self, label: Array, up: Array) -> None:
        """A vertex hangs by its first arc to a possible parent."""
        at_tail, at_head, is_residual = label[self.tail], label[self.head], self.residual > 0
        possible = (at_tail > 1) & (at_head == at_tail - 1) & is_residual[self.mate]
        possible |= (at_tail < -1) & (at_head == at_tail + 1) & is_residual
        arcs, first = possible.nonzero()[0][::-1], np.full(self.count, NONE)
        np.put(first, self.tail[arcs], arcs)
        for vertex in where(up != first):
            lost = not (0 <= up[vertex] < len(possible) and possible[up[vertex]])
            reason = "leads to no possible parent" if lost else "is not the first that could be"
            self.fail(f"the arc to the parent {reason}", vertices=[vertex])

    @invariant
    def frontiers(self, state: State) -> None:
        waiting, marks = state["orphans"]
        if len(waiting) or marks.any():
            self.fail("an orphan is left over", vertices=where(marks))
        for sign, (waiting, marks) in state["frontier"].items():
            if wrong := where(np.bincount(waiting, minlength=self.count) != marks):
                self.fail("a frontier does not have each marked vertex just once", vertices=wrong)
            if wrong := where((state["label"] == sign * self.deepest[sign]) & ~marks):
                self.fail("a deepest vertex is not in its frontier", vertices=wrong)

    @invariant
    def depths_are_distances(self, state: State, in_hand: int) -> None:
        """The arcs of a vertex that has been scanned lead into its forest, one level on at most."""
        ends = self.residual_arcs()
        for sign in SIGNS:
            depth, (near, far) = sign * state["label"], ends[::sign]
            scanned = (depth > 0) & (depth < self.deepest[sign])
            if sign == self.growing:
                to_come = state["frontier"][sign][1].copy()
                to_come[in_hand] |= in_hand != NONE
                scanned &= ~to_come | (depth < self.deepest[sign] - 1)
            beyond = depth[far]
            for arc in where(scanned[near] & ((beyond <= 0) | (beyond > depth[near] + 1))):
                self.fail(
                    f"a residual arc joins a scanned vertex at depth {depth[near[arc]]} "
                    "to one that is outside its forest, or over a level deeper",
                    edges=[(int(ends[0][arc]), int(ends[1][arc]))],
                )

    @invariant
    def smaller_frontier_grows(self, state: State) -> None:
        own, other = (len(state["frontier"][sign * self.growing][0]) for sign in SIGNS)
        if not 0 < own <= other:
            self.fail(f"a frontier of {own:,} grows, beside one of {other:,}")

    @invariant
    def augmenting_path(self, before: State, state: State, used: list[int], step: Details) -> None:
        amount, ends = step["amount"], where(before["excess"] != state["excess"])
        sent = (before["residual"][used] - self.residual[used]).tolist()
        if step["arc"] not in used or set(sent) != {amount} or len(ends) != 2:
            reason = f"{self.amount(amount)} has not gone along one path through the bridge"
            self.fail(reason, edges=self.pairs(used))
        old, new = before["excess"][ends], state["excess"][ends]
        if (abs(old) - abs(new) != amount).any():
            self.fail("the path is not from an excess to a deficit that fit it", vertices=ends)
        if self.residual[used].all() and new.all():
            self.fail("the path could have taken more", edges=self.pairs(used))
        self.stats_are_counts(state["stats"], {"pushes": before["stats"]["pushes"] + len(used) - 1})

    @invariant
    def growth_work(self, stats: dict[str, int]) -> None:
        """At each depth a vertex is scanned to grow, to be adopted, and to sink deeper."""
        depths = sum(self.deepest.values())
        self.require_at_most(stats["passes"], 2 * self.count, "passes")
        self.require_at_most(stats["relabels"], depths * self.count, "relabels")
        self.require_at_most(stats["arc_scans"], 3 * depths * len(self.arcs), "arcs scanned")

    @invariant
    def augmentation_bound(self) -> None:
        """Each empties a root, or fills an arc, which is not filled again at the same depths."""
        most = self.count + sum(self.deepest.values()) * len(self.arcs)
        self.require_at_most(self.number, most, "augmentations")


CHECKER = Ibfs
