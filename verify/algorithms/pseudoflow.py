"""The pseudoflow algorithm, highest label first.

After Hochbaum, "The Pseudoflow Algorithm: A New Algorithm for the Maximum-Flow Problem"
(2008). The flow on each edge is worked out from the lists of arcs and the trees. A vertex
whose label is n has been lifted above a gap, and is out of the network that labels describe.
After another engine, the run is *paired*: its lists are the arcs and mates that it took over.
"""

from typing import NamedTuple

import numpy as np

from ..checker import Details, Look, State, invariant
from ..shared.arcs import Array, where
from ..shared.excess import NONE, OnExcessGraph


class Arcs(NamedTuple):
    """The arcs in the vertices' lists, or those from children to parents."""

    tails: Array
    heads: Array
    edges: Array
    places: Array


def _rootless(following: Array) -> list[int]:
    """List the vertices from which `following` never leads to NONE."""
    jump = np.concatenate([following, [NONE]])
    for _ in range(len(following).bit_length()):
        jump = jump[jump]
    return where(jump != NONE)


class Pseudoflow(OnExcessGraph):
    always = OnExcessGraph.always | {"start", "global_relabel", "optimal"}

    def check_start(self, details: Details, snapshot: Look) -> None:
        self.arrays = details["arrays"]
        self.is_paired = "mate" in self.arrays()
        self.flow = np.where(self.full, self.capacities, 0)
        self.in_lists = self.inner & (self.capacities > 0)
        self.first = first = self.arrays()["first"]
        self.room = np.diff(first)
        self.owner = np.repeat(np.arange(self.count), self.room.clip(0))
        self.places = np.arange(len(self.owner))
        state = self._check_state(NONE)
        self.gap_cuts_off(state["label"] == self.count)

    def _follow(self, details: Details, snapshot: Look) -> None:
        self.merger_bound()
        if not self.due:
            self.before = None

    on_merger = on_relabel = on_gap = on_global_relabel = _follow

    def check_merger(self, details: Details, snapshot: Look) -> None:
        root, before, label = details["root"], self.before, self.arrays()["label"]
        self.merger_falls_one_label(label, root, details["tail"], details["head"])
        state = self._check_state(root)
        self.highest_label_first(label, root, label[root])
        self.relabels_rise_by_one(before, state, label[root])

    def check_relabel(self, details: Details, snapshot: Look) -> None:
        root, before = details["root"], self.before
        state = self._check_state(root)
        self.highest_label_first(state["label"], root, state["label"][root] - 1)
        self.relabels_rise_by_one(before, state, state["label"][root] - 1)

    def check_gap(self, details: Details, snapshot: Look) -> None:
        self.gap_cuts_off(self._check_state(NONE)["label"] == self.count)

    def check_global_relabel(self, details: Details, snapshot: Look) -> None:
        self.labels_are_highest(self._check_state(NONE)["label"])

    def check_optimal(self, details: Details, snapshot: Look) -> None:
        state = self.arrays()
        self._read_flow(state)
        self.optimal_pseudoflow(*self._residual_arcs())
        self._check_state(NONE)
        self.pseudoflow_read_out(snapshot()["flow"])
        events = {"mergers": "merger", "gaps": "gap", "global_relabels": "global_relabel"}
        self.stats_are_counts(state["stats"], {key: self.seen[events[key]] for key in events})
        del self.arrays

    def _read_flow(self, state: State) -> None:
        if self.is_paired:
            self.changed_edges = self.read_arcs(state)
            self.paired_lists(state)
        else:
            self.arc_lists(state)
            self.feasible_pseudoflow(state)

    def _check_state(self, in_hand: int) -> State:
        """`in_hand` is the root that has been taken from its queue, if any."""
        state: State = self.arrays()
        label = state["label"]
        self._read_flow(state)
        self.normalized_forest(state)
        self.labels_never_fall(label)
        tails, heads = self._residual_arcs()
        in_play = label[tails] < self.count
        self.labels_bound_distance(label, tails[in_play], heads[in_play])
        self.labels_rise_down_trees(label)
        self.label_populations(label, state["population"])
        self.child_rings(state)
        self.current_arcs(state)
        self.excesses_queued(state, in_hand)
        self.scan_work(state)
        self.before = state
        return state

    def _residual_arcs(self) -> tuple[Array, Array]:
        listed, (children, parents, _, _), upwards = self.listed, self.tree, self.residual_up > 0
        return (
            np.concatenate([listed.tails, parents, children[upwards]]),
            np.concatenate([listed.heads, children, parents[upwards]]),
        )

    @invariant
    def arc_lists(self, state: State) -> None:
        end, parent = state["end"], state["parent"]
        if self.before is None:
            ends = np.concatenate([self.tails[self.inner], self.heads[self.inner]])
            if self.first[0] or (self.room < np.bincount(ends, minlength=self.count)).any():
                self.fail("a vertex's list has no room for all of its edges")
        strays = (state["first"][1:] != self.first[1:]) | (end < self.first[:-1])
        if wrong := where(strays | (end > self.first[1:])):
            self.fail("a vertex's list has left its place", vertices=wrong)
        places, children = (self.places < end[self.owner]).nonzero()[0], (parent >= 0).nonzero()[0]
        self.listed = listed = Arcs(
            self.owner[places], state["arc_head"][places], state["arc_edge"][places], places
        )
        self.tree = Arcs(children, parent[children], state["parent_edge"][children], children)
        self.residual_up = state["spare"][children]
        tails, heads, edges, _ = map(np.concatenate, zip(listed, self.tree, strict=True))
        if len(edges) and not 0 <= edges.min() <= edges.max() < len(self.tails):
            self.fail("an arc stands for no edge")
        if wrong := where(np.bincount(edges, minlength=len(self.tails)) != self.in_lists):
            self.fail("an inner edge is not in just one list or tree", edges=wrong)
        own_tails, own_heads = self.tails[edges], self.heads[edges]
        self.forwards = (tails == own_tails) & (heads == own_heads)
        if wrong := where(~self.forwards & ((tails != own_heads) | (heads != own_tails))):
            self.fail("an arc does not join the ends of its edge", edges=edges[wrong].tolist())

    @invariant
    def paired_lists(self, state: State) -> None:
        children = (state["parent"] >= 0).nonzero()[0]
        parents, arcs = state["parent"][children], state["parent_edge"][children]
        up = np.where(self.tail[arcs] == children, arcs, self.mate[arcs])
        self.residual_up = state["spare"][children]
        strays = (self.tail[up] != children) | (self.head[up] != parents)
        if wrong := children[strays | (self.residual[up] != self.residual_up)].tolist():
            self.fail("a tree edge is not the arc to the parent", vertices=wrong)
        inner, edge_of = self.inner.nonzero()[0], np.zeros(len(self.arcs), np.intp)
        own = state["arc_of_edge"][inner]
        edge_of[self.mate[own]] = edge_of[own] = inner
        self.flow[inner] = np.maximum(self.capacities[inner] - self.residual[own], 0)
        is_listed = self.residual > 0
        is_listed[up] = is_listed[self.mate[up]] = False
        places = is_listed.nonzero()[0]
        self.listed = Arcs(self.tail[places], self.head[places], edge_of[places], places)
        self.tree = Arcs(children, parents, edge_of[up], children)
        self.residual_down = self.residual[self.mate[up]]

    @invariant
    def feasible_pseudoflow(self, state: State) -> list[int]:
        if self.is_paired:
            return super().feasible_pseudoflow(state)
        listed, edges, flow = self.listed.edges, self.tree.edges, self.flow.copy()
        flow[listed] = np.where(self.forwards[: len(listed)], 0, self.capacities[listed])
        upwards = self.forwards[len(listed) :]
        flow[edges] = np.where(upwards, self.capacities[edges] - self.residual_up, self.residual_up)
        self.residual_down = self.capacities[edges] - self.residual_up
        self.changed_edges = where(flow != self.flow)
        for edge in self.changed_edges:
            if not 0 <= flow[edge] <= (capacity := int(self.capacities[edge])):
                carried = self.amount(int(flow[edge]))
                reason = f"an edge of capacity {self.amount(capacity)} carries {carried}"
                self.fail(reason, edges=[edge])
            self.excess[self.heads[edge]] += flow[edge] - self.flow[edge]
            self.excess[self.tails[edge]] -= flow[edge] - self.flow[edge]
        self.flow = flow
        self.require_excess(state["excess"])
        return self.changed_edges

    @invariant
    def pseudoflow_read_out(self, flows: list[int]) -> None:
        if wrong := where(np.array(flows, self.amounts) != self.flow):
            self.fail("the flow read out is not that of the lists and trees", edges=wrong)

    @invariant
    def normalized_forest(self, state: State) -> None:
        children, parents, _, _ = self.tree
        if wrong := children[self.excess[children] != 0].tolist():
            self.fail("a vertex that is not a root is out of balance", vertices=wrong)
        for place in where(self.residual_down == 0):
            pair = int(parents[place]), int(children[place])
            self.fail("a tree edge is not residual downwards", edges=[pair])
        if wrong := _rootless(state["parent"]):
            self.fail("parents lead round a cycle", vertices=wrong)

    @invariant
    def labels_rise_down_trees(self, label: Array) -> None:
        children, parents, _, _ = self.tree
        for place in where((label[children] - label[parents]) >> 1 != 0):
            parent, child = int(parents[place]), int(children[place])
            reason = f"a parent of label {label[parent]} has a child of label {label[child]}"
            self.fail(reason, edges=[(parent, child)])

    @invariant
    def child_rings(self, state: State) -> None:
        children, parents, _, _ = self.tree
        parent, eldest, label = state["parent"], state["first_child"], state["label"]
        right = np.full(self.count, NONE)
        right[parents] = parents
        if wrong := where(np.where(eldest == NONE, NONE, parent[eldest]) != right):
            self.fail("the first child is no child, or is missing", vertices=wrong)
        after = state["next"][children]
        broken = parent.take(after, mode="clip") != parents
        broken |= (after < 0) | (state["previous"].take(after, mode="clip") != children)
        if wrong := children[broken].tolist():
            self.fail("a child and its next sibling do not point to each other", vertices=wrong)
        last = after == eldest[parents]
        right[:] = NONE
        right[children] = np.where(last, NONE, after)
        if wrong := _rootless(right):
            self.fail("a child is outside its parent's ring", vertices=wrong)
        if wrong := children[~last & (label[after] < label[children])].tolist():
            self.fail("the children are not in order of label", vertices=wrong)

    @invariant
    def current_arcs(self, state: State) -> None:
        label, current = state["label"], state["current"]
        if wrong := where((current < self.first[:-1]) | (current > state["end"])):
            self.fail("the current arc is not in the vertex's list", vertices=wrong)
        tails, heads, edges, places = self.listed
        level = label[tails]
        passed = (places < current[tails]) & (label[heads] < level) & (level < self.count)
        if wrong := edges[passed].tolist():
            self.fail("the current arc has passed an arc that falls", edges=wrong)

    @invariant
    def excesses_queued(self, state: State, in_hand: int) -> None:
        waiting = (self.excess > 0) & (state["label"] < self.count)
        waiting[in_hand] &= in_hand == NONE
        lists = self.linked_lists(state["front"], state["next"])
        self.require_queued(lists, waiting, state)
        if wrong := [v[-1] for label, v in lists.items() if state["back"][label] != v[-1]]:
            self.fail("a queue does not know its last root", vertices=wrong)

    @invariant
    def scan_work(self, state: State) -> None:
        """A list is scanned once at each label, and once more after a global relabelling.

        Each push of a merger moves some flow, except perhaps the last.
        """
        allowed = int(state["label"] @ self.room.astype(np.int64) + state["current"].sum())
        scans = state["stats"]["arc_scans"]
        if self.operation not in ("start", "global_relabel"):
            self.require_at_most(scans - self.scans, allowed - self.allowed, "arcs scanned")
        if self.before is not None:
            pushes = state["stats"]["pushes"] - self.before["stats"]["pushes"]
            self.require_at_most(pushes, len(self.changed_edges) + 1, "pushes")
        self.scans: int = scans
        self.allowed: int = allowed

    @invariant
    def merger_falls_one_label(self, label: Array, root: int, tail: int, head: int) -> None:
        if not label[root] == label[tail] == label[head] + 1:
            self.fail(
                f"a root of label {label[root]} merged by an arc "
                f"from label {label[tail]} to {label[head]}",
                edges=[(tail, head)],
            )

    @invariant
    def highest_label_first(self, label: Array, root: int, taken_at: int) -> None:
        """A step makes no root with excess above `taken_at`, so any such root was there before."""
        for vertex in where((self.excess > 0) & (label > taken_at) & (label < self.count)):
            if vertex != root:
                reason = f"a root of label {taken_at} was taken before one of label {label[vertex]}"
                self.fail(reason, vertices=[root, vertex])

    @invariant
    def relabels_rise_by_one(self, before: State | None, state: State, taken_at: int) -> None:
        if before is not None:
            old, new = before["label"], state["label"]
            if wrong := where((new != old) & ((old != taken_at) | (new != old + 1))):
                self.fail(f"a label changed, but not from {taken_at} to the next", vertices=wrong)
            relabels = before["stats"]["relabels"] + int((new != old).sum())
            self.stats_are_counts(state["stats"], {"relabels": relabels})

    @invariant
    def gap_cuts_off(self, lifted: Array) -> None:
        if wrong := where(lifted & self.reaching_a_deficit(*self._residual_arcs())):
            self.fail("a vertex was lifted, though it reaches a deficit", vertices=wrong)

    @invariant
    def labels_are_highest(self, label: Array) -> None:
        allowed, (children, parents, _, _) = np.full(self.count, self.count), self.tree
        np.minimum.at(allowed, self.listed.tails, label[self.listed.heads] + 1)
        np.minimum.at(allowed, children, label[parents] + 1)
        np.minimum.at(allowed, parents, label[children])
        self.require_highest(label, allowed)

    @invariant
    def merger_bound(self) -> None:
        n = self.count
        most = {"merger": n * len(self.tails), "relabel": n * n}.get(self.operation, n)
        self.require_at_most(self.number, most, f"steps of the kind {self.operation!r}")


CHECKER = Pseudoflow
