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

An arc is used for one merger in two labels, so there are O(nm) mergers. Each walks one
path: O(n²m) time.
"""

from typing import final

from ..graph import ResidualGraph
from ..scalars import (
    NONE,
    Amount,
    Count,
    Flag,
    Index,
    Indices,
    NumPyArray,
    Observer,
    Snapshot,
    checkpoint,
    index_array,
    indices,
    prefetch,
    python,
    released_gil,
    unset_indices,
    with_gil,
)
from .forest import Forest
from .labels import Labels


@final
class Solver:
    network: tuple[int, NumPyArray, NumPyArray, NumPyArray]
    observer: Observer | None
    forest: Forest
    labels: Labels
    # For each label, a queue of the roots with excess. A root has no siblings, so the
    # queues are linked by `forest.next`.
    first_root: Indices
    last_root: Indices
    highest: Index  # No queue above this one has a root.
    deficit: Amount  # Of all the vertices together.
    mergers: Count
    pushes: Count
    splits: Count
    relabels: Count
    arc_scans: Count
    gaps: Count

    def __init__(
        self,
        vertex_count: Index,
        tails: NumPyArray,
        heads: NumPyArray,
        capacities: NumPyArray,
        source: Index,
        sink: Index,
        observer: Observer | None,
    ) -> None:
        self.network = (vertex_count, tails, heads, capacities)
        self.observer = observer
        self.forest = Forest(vertex_count, tails, heads, capacities, source, sink)
        self.labels = Labels(self.forest)
        self.deficit = 0
        self.mergers = self.pushes = self.splits = self.relabels = 0
        self.arc_scans = self.gaps = 0

    @python
    def solve(self) -> Amount:
        """Find an optimal pseudoflow, and return the value of a maximum flow."""
        with released_gil():
            self._start()
            self._drain()
        if self.observer is not None:
            self.observer("optimal", {}, self.snapshot)
        return self.forest.into_sink - self.deficit

    def _start(self) -> None:
        self.forest.lay_out()
        self.labels.start()
        self.first_root = indices(self.labels.lifted, NONE)
        self.last_root = unset_indices(self.labels.lifted)
        self.highest = 0
        for vertex in range(self.forest.vertex_count):
            if self.forest.excess[vertex] < 0:
                self.deficit -= self.forest.excess[vertex]
            elif self.forest.excess[vertex] > 0 and self.labels.label[vertex] < self.labels.lifted:
                self._add_root(vertex)
        if self.observer is not None:
            self._report_start()

    def _drain(self) -> None:
        answered: Count = 0
        while self.deficit > 0 and (root := self._take_highest_root()) != NONE:
            label = self.labels.label[root]
            # Once relabelled, the root is alone at the highest label, and so goes on.
            while True:
                work: Count = self.arc_scans + 4 * (self.relabels + self.pushes)
                answered = work - checkpoint(work - answered)
                if self._is_above_gap(label):
                    self._lift(root)
                    break
                if self._merge_or_relabel(root, label):
                    break
                label += 1

    def _is_above_gap(self, label: Index) -> Flag:
        if label == self.labels.lifted - 1:  # More labels lie below than there are vertices.
            return True
        return label > 0 and self.labels.population[label - 1] == 0

    def _take_highest_root(self) -> Index:
        label = self.highest
        while self.first_root[label] == NONE:
            if label == 0:
                return NONE
            label -= 1
        self.highest = label
        root = self.first_root[label]
        following = self.forest.next[root]
        self.first_root[label] = following
        if following != NONE:
            prefetch(self.forest.arc_head, self.forest.current[following])
            prefetch(self.forest.arc_edge, self.forest.current[following])
            prefetch(self.forest.end, following)
            prefetch(self.forest.first_child, following)
            prefetch(self.forest.next, following)
        return root

    def _add_root(self, root: Index) -> None:
        label = self.labels.label[root]
        self.forest.next[root] = NONE
        if self.first_root[label] == NONE:
            self.first_root[label] = root
        else:
            self.forest.next[self.last_root[label]] = root
        self.last_root[label] = root
        self.highest = max(self.highest, label)

    def _merge_or_relabel(self, root: Index, label: Index) -> Flag:
        """Merge the tree of `root` and return True, or relabel all of it that has `label`."""
        vertex = root
        while True:
            arc = self._find_merger_arc(vertex, label)
            if arc != NONE:
                self._merge(root, vertex, arc)
                return True
            child = self.forest.first_child[vertex]
            while child == NONE or self.labels.label[child] != label:
                self._relabel(vertex, label)
                if vertex == root:
                    if self.observer is not None:
                        self._report_relabel(root)
                    return False
                # Turning the ring puts this child last, so no search passes it again.
                child = self.forest.next[vertex]
                vertex = self.forest.parent[vertex]
                self.forest.first_child[vertex] = child
            vertex = child

    def _find_merger_arc(self, vertex: Index, label: Index) -> Index:
        if label == 0:
            return NONE
        start, end = self.forest.current[vertex], self.forest.end[vertex]
        arc = start
        while arc < end and self.labels.label[self.forest.arc_head[arc]] != label - 1:
            arc += 1
        self.arc_scans += arc - start
        self.forest.current[vertex] = arc
        return arc if arc < end else NONE

    def _relabel(self, vertex: Index, label: Index) -> None:
        self.labels.label[vertex] = label + 1
        self.labels.population[label] -= 1
        self.labels.population[label + 1] += 1
        self.forest.current[vertex] = self.forest.first[vertex]
        self.relabels += 1

    def _merge(self, root: Index, tail: Index, arc: Index) -> None:
        """Hang the tree of `root` from an `arc` out of `tail`, and push the root's excess."""
        head, merger_edge = self.forest.arc_head[arc], self.forest.arc_edge[arc]
        last = self.forest.end[tail] - 1
        self.forest.end[tail] = last
        self.forest.arc_head[arc] = self.forest.arc_head[last]
        self.forest.arc_edge[arc] = self.forest.arc_edge[last]

        vertex, parent, edge = tail, head, merger_edge
        spare: Amount = self.forest.capacities[edge]
        while vertex != root:
            old_parent, old_edge = self.forest.parent[vertex], self.forest.parent_edge[vertex]
            old_spare: Amount = self.forest.spare[vertex]
            self._detach(vertex, old_parent)
            self._attach(vertex, parent, edge, spare)
            vertex, parent, edge = old_parent, vertex, old_edge
            spare = self.forest.capacities[edge] - old_spare
        self._attach(root, parent, edge, spare)
        self._push_excess(root)
        self.mergers += 1
        if self.observer is not None:
            self._report_merger(root, tail, head, merger_edge)

    def _push_excess(self, vertex: Index) -> None:
        """Move the excess of a former root to its new root, splitting where it does not fit."""
        amount: Amount = self.forest.excess[vertex]
        self.forest.excess[vertex] = 0
        parent = self.forest.parent[vertex]
        while parent != NONE:
            self.pushes += 1
            spare: Amount = self.forest.spare[vertex]
            if amount <= spare:
                self.forest.spare[vertex] = spare - amount
            else:
                self._split(vertex, parent)
                self.forest.excess[vertex] = amount - spare
                self._add_root(vertex)
                if spare == 0:
                    return
                amount = spare
            vertex = parent
            parent = self.forest.parent[vertex]
        before: Amount = self.forest.excess[vertex]
        self.forest.excess[vertex] = before + amount
        if before <= 0:
            self.deficit -= min(amount, -before)
            if before + amount > 0:
                self._add_root(vertex)

    def _split(self, child: Index, parent: Index) -> None:
        """Take a tree edge out, now that it is residual only from `parent` to `child`."""
        self._detach(child, parent)
        self.forest.parent[child] = NONE
        arc = self.forest.end[parent]
        self.forest.end[parent] = arc + 1
        self.forest.arc_head[arc] = child
        self.forest.arc_edge[arc] = self.forest.parent_edge[child]
        self.splits += 1

    def _attach(self, child: Index, parent: Index, edge: Index, spare: Amount) -> None:
        self.forest.parent[child] = parent
        self.forest.parent_edge[child] = edge
        self.forest.spare[child] = spare
        first = self.forest.first_child[parent]
        if first == NONE:
            self.forest.first_child[parent] = child
            self.forest.next[child] = self.forest.previous[child] = child
            return
        last = self.forest.previous[first]
        self.forest.next[last] = self.forest.previous[first] = child
        self.forest.previous[child] = last
        self.forest.next[child] = first
        if self.labels.label[child] == self.labels.label[parent]:
            self.forest.first_child[parent] = child

    def _detach(self, child: Index, parent: Index) -> None:
        following, before = self.forest.next[child], self.forest.previous[child]
        if following == child:
            self.forest.first_child[parent] = NONE
            return
        self.forest.next[before] = following
        self.forest.previous[following] = before
        if self.forest.first_child[parent] == child:
            self.forest.first_child[parent] = following

    def _lift(self, root: Index) -> None:
        """Set a tree aside: every way from it to a deficit would pass through an empty label."""
        self.labels.lift(root)
        self.gaps += 1
        if self.observer is not None:
            self._report_gap(root)

    @with_gil
    def _report_start(self) -> None:
        assert self.observer is not None
        self.observer("start", {}, self.snapshot)

    @with_gil
    def _report_merger(self, root: Index, tail: Index, head: Index, edge: Index) -> None:
        assert self.observer is not None
        details = {"root": root, "tail": tail, "head": head, "edge": edge}
        self.observer("merger", details, self.snapshot)

    @with_gil
    def _report_relabel(self, root: Index) -> None:
        assert self.observer is not None
        self.observer("relabel", {"root": root}, self.snapshot)

    @with_gil
    def _report_gap(self, root: Index) -> None:
        assert self.observer is not None
        self.observer("gap", {"root": root}, self.snapshot)

    @python
    def snapshot(self) -> Snapshot:
        return self.forest.snapshot() | {"label": index_array(self.labels.label).tolist()}

    @python
    def flow_graph(self) -> ResidualGraph:
        """Return a new residual graph that holds a maximum flow with no cycles."""
        graph: ResidualGraph = ResidualGraph(*self.network)
        with released_gil():
            self.forest.recover_flow(graph)
        return graph

    @python
    def cut_side(self, of_sink: Flag) -> NumPyArray:
        return self.forest.cut_side(of_sink)

    @python
    def stats(self) -> dict[str, int]:
        return {
            "mergers": self.mergers,
            "pushes": self.pushes,
            "splits": self.splits,
            "relabels": self.relabels,
            "arc_scans": self.arc_scans,
            "gaps": self.gaps,
        }
