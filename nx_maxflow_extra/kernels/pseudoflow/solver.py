"""The pseudoflow algorithm, highest label first.

From Hochbaum, "The Pseudoflow Algorithm: A New Algorithm for the Maximum-Flow Problem"
(2008), and Chandran and Hochbaum, "A Computational Study of the Pseudoflow and
Push-Relabel Algorithms for the Maximum Flow Problem" (2009).

A pseudoflow keeps to the capacities, but may leave a vertex with an excess or a deficit.
A step takes the root with excess whose label is highest, and searches the part of its tree
that shares this label for a residual arc to the label below. Vertices with no such arc are
relabelled, children before parents. If there is one, the tree is hung from it: a *merger*.
The excess then moves towards the new root, and the tree *splits* at each edge that is too
narrow for it. When no excess can reach a deficit, the two lie across a minimum cut.

Far from the deficits, a large tree can rise a label at a time and seldom merge. Once such
idle relabels have cost a pass over the graph, a *global relabelling* raises all labels at once.
So it does when a few deficits have had nothing for a pass, if only a few vertices still reach them.

An arc is used for one merger in two labels, so there are O(nm) mergers. Each walks one
path: O(n²m) time.
"""

from typing import Final, final

from ..scalars import (
    NONE,
    Amount,
    Amounts,
    Count,
    Flag,
    Index,
    Indices,
    Observer,
    Snapshot,
    checkpoint,
    index_array,
    prefetch,
    python,
    released_gil,
    unset_indices,
    with_gil,
)
from ..tasks import MaxFlowTask, RunOnPseudoflow
from .forest import Forest
from .labels import FEW, Labels

# What a merger is worth. More relabels than this are idle, and more pushes are wasted.
FAIR_RELABELS: Final = 64
FAIR_PUSHES: Final = 128


@final
class Solver:
    observer: Observer | None
    budget: Count
    forest: Forest
    labels: Labels
    # For each label, a queue of the roots with excess. A root has no siblings, so the
    # queues are linked by `next`.
    first_root: Indices
    last_root: Indices
    highest: Index  # No queue above this one has a root.
    deficit: Amount  # Of all the vertices together.
    paid_for: Count  # The relabels that are not idle, or came before a global relabelling.
    wasted: Count  # Only these steps count against the budget.
    mergers: Count
    pushes: Count
    splits: Count
    relabels: Count
    arc_scans: Count
    gaps: Count
    global_relabels: Count
    # The arrays of `forest` and `labels` again: one step nearer, they are 5% faster.
    is_paired: Flag
    arc_head: Indices
    capacities: Amounts
    current: Indices
    end: Indices
    excess: Amounts
    first: Indices
    first_child: Indices
    next: Indices
    parent: Indices
    parent_edge: Indices
    previous: Indices
    residual_up: Amounts
    label: Indices
    population: Indices

    def __init__(self, forest: Forest, observer: Observer | None, budget: Count) -> None:
        self.forest = forest
        self.observer = observer
        self.budget = budget
        self.labels = Labels(forest)
        self.paid_for = self.wasted = 0
        self.mergers = self.pushes = self.splits = self.relabels = 0
        self.arc_scans = self.gaps = self.global_relabels = 0

    @python
    def solve(self) -> Amount:
        """Find an optimal pseudoflow, and return the value of a maximum flow."""
        with released_gil():
            self._start()
            finished: Flag = self._drain()
            self.forest.write_back()
        if not finished:
            return NONE
        if self.observer is not None:
            self.observer("optimal", {}, self.snapshot)
        return self.forest.into_sink - self.deficit

    def _start(self) -> None:
        self.forest.lay_out()
        self.labels.start()
        self._share_arrays()
        self.first_root = unset_indices(self.labels.lifted)
        self.last_root = unset_indices(self.labels.lifted)
        self._queue_roots()
        if self.observer is not None:
            self._report_labels(True)

    def _queue_roots(self) -> None:
        self.highest = 0
        self.deficit = 0
        for label in range(self.labels.lifted):
            self.first_root[label] = NONE
        for vertex in range(self.forest.vertex_count):
            if self.excess[vertex] < 0:
                self.deficit -= self.excess[vertex]
            elif self.excess[vertex] > 0 and self.label[vertex] < self.labels.lifted:
                self._add_root(vertex)

    def _relabel_globally(self, most: Index) -> Flag:
        if not self.labels.raise_all(most):
            return False
        for vertex in range(self.forest.vertex_count):
            parent = self.parent[vertex]
            if parent != NONE and self.label[vertex] == self.label[parent]:
                self._detach(vertex, parent)
                self._attach(vertex, parent, self.parent_edge[vertex], self.residual_up[vertex])
        self._queue_roots()
        self.global_relabels += 1
        self.wasted += self.relabels - self.paid_for
        self.paid_for = self.relabels
        if self.observer is not None:
            self._report_labels(False)
        return True

    def _share_arrays(self) -> None:
        self.is_paired = self.forest.is_paired
        self.arc_head = self.forest.arc_head
        self.capacities = self.forest.capacities
        self.current = self.forest.current
        self.end = self.forest.end
        self.excess = self.forest.excess
        self.first = self.forest.first
        self.first_child = self.forest.first_child
        self.next = self.forest.next
        self.parent = self.forest.parent
        self.parent_edge = self.forest.parent_edge
        self.previous = self.forest.previous
        self.residual_up = self.forest.residual_up
        self.label = self.labels.label
        self.population = self.labels.population

    def _drain(self) -> Flag:
        """Return False if the budget is spent first."""
        answered: Count = 0
        most_owed: Count = self.forest.edge_count
        most_owed += 2 * self.forest.vertex_count
        deficit: Amount = self.deficit
        patience: Count = most_owed
        due: Count = NONE
        while self.deficit > 0 and (root := self._take_highest_root()) != NONE:
            # For as long as it is a root, it has excess and its label is still the highest.
            while self.parent[root] == NONE:
                work: Count = self.arc_scans + 4 * (self.relabels + self.pushes)
                answered = work - checkpoint(work - answered)
                if self.wasted > self.budget:
                    return False
                if self.relabels - self.paid_for > most_owed:
                    self._relabel_globally(self.forest.vertex_count)
                    break
                if self.labels.has_few_deficits and self.deficit < deficit:
                    deficit, due = self.deficit, work + patience
                elif due != NONE and work > due:
                    patience *= 2
                    due = work + patience
                    if self._relabel_globally(self.forest.vertex_count // FEW):
                        break
                if self._is_above_gap(self.label[root]):
                    self._lift(root)
                    break
                self._merge_or_relabel(root)
        return True

    def _is_above_gap(self, label: Index) -> Flag:
        if label == self.labels.lifted - 1:  # More labels lie below than there are vertices.
            return True
        return label > 0 and self.population[label - 1] == 0

    def _take_highest_root(self) -> Index:
        label = self.highest
        while self.first_root[label] == NONE:
            if label == 0:
                return NONE
            label -= 1
        self.highest = label
        root = self.first_root[label]
        following = self.next[root]
        self.first_root[label] = following
        if following != NONE:
            prefetch(self.forest.arc_head, self.current[following])
            if not self.is_paired:
                prefetch(self.forest.arc_edge, self.current[following])
            prefetch(self.forest.end, following)
            prefetch(self.forest.first_child, following)
            prefetch(self.forest.next, following)
        return root

    def _add_root(self, root: Index) -> None:
        label = self.label[root]
        self.next[root] = NONE
        if self.first_root[label] == NONE:
            self.first_root[label] = root
        else:
            self.next[self.last_root[label]] = root
        self.last_root[label] = root
        self.highest = max(self.highest, label)

    def _merge_or_relabel(self, root: Index) -> None:
        """Merge the tree of `root` into another, or relabel all of it that has its label."""
        label = self.label[root]
        vertex = root
        while True:
            if label == 0:
                arc: Index = NONE
            elif self.is_paired:
                arc = self._find_paired_arc(vertex, label)
            else:
                arc = self._find_merger_arc(vertex, label)
            if arc != NONE:
                self._merge(root, vertex, arc)
                return
            child = self.first_child[vertex]
            while child == NONE or self.label[child] != label:
                self._relabel(vertex, label)
                if vertex == root:
                    if self.observer is not None:
                        self._report_root(root, False)
                    return
                # Turning the ring puts this child last, so no search passes it again.
                child = self.next[vertex]
                vertex = self.parent[vertex]
                self.first_child[vertex] = child
            vertex = child

    def _find_merger_arc(self, vertex: Index, label: Index) -> Index:
        start, end = self.current[vertex], self.end[vertex]
        arc = start
        while arc < end and self.label[self.arc_head[arc]] != label - 1:
            arc += 1
        self.arc_scans += arc - start
        self.current[vertex] = arc
        return arc if arc < end else NONE

    def _find_paired_arc(self, vertex: Index, label: Index) -> Index:
        """Not all the arcs of a paired forest are residual. Apart, both searches are inlined."""
        start, end = self.current[vertex], self.first[vertex + 1]
        arc = start
        while arc < end:
            falls: Index = self.label[self.arc_head[arc]] == label - 1
            if falls & (self.capacities[arc] > 0):  # One branch is mispredicted less than two.
                break
            arc += 1
        self.arc_scans += arc - start
        self.current[vertex] = arc
        return arc if arc < end else NONE

    def _relabel(self, vertex: Index, label: Index) -> None:
        self.label[vertex] = label + 1
        self.population[label] -= 1
        self.population[label + 1] += 1
        self.current[vertex] = self.first[vertex]
        self.relabels += 1

    def _merge(self, root: Index, tail: Index, arc: Index) -> None:
        """Hang the tree of `root` from an `arc` out of `tail`, and push the root's excess."""
        head = self.arc_head[arc]
        merger_edge = self.forest.take_arc(tail, arc)
        vertex, parent, edge = tail, head, merger_edge
        residual_up: Amount = self.capacities[edge]
        while vertex != root:
            old_parent, old_edge = self.parent[vertex], self.parent_edge[vertex]
            old_residual: Amount = self.residual_up[vertex]
            self._detach(vertex, old_parent)
            self._attach(vertex, parent, edge, residual_up)
            vertex, parent, edge = old_parent, vertex, old_edge
            residual_up = self.forest.capacity(edge) - old_residual
        self._attach(root, parent, edge, residual_up)
        before: Count = self.pushes
        self._push_excess(root)
        self.mergers += 1
        self.wasted += max(0, self.pushes - before - FAIR_PUSHES)
        self.paid_for = min(self.paid_for + FAIR_RELABELS, self.relabels)
        if self.observer is not None:
            self._report_merger(root, tail, head, merger_edge)

    def _push_excess(self, old_root: Index) -> None:
        """Move an excess towards the new root, splitting the tree where it does not all fit."""
        amount: Amount = self.excess[old_root]
        self.excess[old_root] = 0
        vertex, parent = old_root, self.parent[old_root]
        while parent != NONE:
            self.pushes += 1
            residual_up: Amount = self.residual_up[vertex]
            if amount <= residual_up:
                self.residual_up[vertex] = residual_up - amount
            else:
                self._split(vertex, parent)
                self.excess[vertex] = amount - residual_up
                if vertex != old_root:
                    self._add_root(vertex)
                if residual_up == 0:
                    return
                amount = residual_up
            vertex = parent
            parent = self.parent[vertex]
        before: Amount = self.excess[vertex]
        self.excess[vertex] = before + amount
        if before <= 0:
            self.deficit -= min(amount, -before)
            if before + amount > 0:
                self._add_root(vertex)

    def _split(self, child: Index, parent: Index) -> None:
        """Take a tree edge out, now that it is residual only from `parent` to `child`."""
        self._detach(child, parent)
        self.parent[child] = NONE
        self.forest.give_back(child, parent)
        self.splits += 1

    def _attach(self, child: Index, parent: Index, edge: Index, residual_up: Amount) -> None:
        self.parent[child] = parent
        self.parent_edge[child] = edge
        self.residual_up[child] = residual_up
        first = self.first_child[parent]
        if first == NONE:
            self.first_child[parent] = child
            self.next[child] = self.previous[child] = child
            return
        last = self.previous[first]
        self.next[last] = self.previous[first] = child
        self.previous[child] = last
        self.next[child] = first
        if self.label[child] == self.label[parent]:
            self.first_child[parent] = child

    def _detach(self, child: Index, parent: Index) -> None:
        following, before = self.next[child], self.previous[child]
        if following == child:
            self.first_child[parent] = NONE
            return
        self.next[before] = following
        self.previous[following] = before
        if self.first_child[parent] == child:
            self.first_child[parent] = following

    def _lift(self, root: Index) -> None:
        """Set a tree aside: every way from it to a deficit would pass through an empty label."""
        self.labels.lift(root)
        self.gaps += 1
        if self.observer is not None:
            self._report_root(root, True)

    @with_gil
    def _report_labels(self, at_start: Flag) -> None:
        assert self.observer is not None
        event = "start" if at_start else "global_relabel"
        self.observer(event, {"arrays": self.arrays}, self.snapshot)

    @with_gil
    def _report_merger(self, root: Index, tail: Index, head: Index, edge: Index) -> None:
        assert self.observer is not None
        details = {"root": root, "tail": tail, "head": head, "edge": edge}
        self.observer("merger", details, self.snapshot)

    @with_gil
    def _report_root(self, root: Index, lifted: Flag) -> None:
        assert self.observer is not None
        self.observer("gap" if lifted else "relabel", {"root": root}, self.snapshot)

    @python
    def snapshot(self) -> Snapshot:
        return self.forest.snapshot() | {"label": index_array(self.labels.label).tolist()}

    @python
    def arrays(self) -> Snapshot:
        """Copy all that changes, in NumPy arrays: far quicker than the lists of `snapshot`."""
        labels = {"label": index_array(self.label), "population": index_array(self.population)}
        ends = {"front": index_array(self.first_root), "back": index_array(self.last_root)}
        own = {"highest": self.highest, "deficit": self.deficit, "stats": self.stats()}
        return self.forest.arrays() | labels | ends | own

    @python
    def stats(self) -> dict[str, int]:
        return {
            "mergers": self.mergers,
            "pushes": self.pushes,
            "splits": self.splits,
            "relabels": self.relabels,
            "arc_scans": self.arc_scans,
            "gaps": self.gaps,
            "global_relabels": self.global_relabels,
        }


@python
def start(task: MaxFlowTask) -> RunOnPseudoflow:
    forest = Forest(*task.network, task.source, task.sink)
    return RunOnPseudoflow(task, forest, Solver(forest, task.observer, task.budget))
