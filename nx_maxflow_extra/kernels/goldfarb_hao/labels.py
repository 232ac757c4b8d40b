"""Distance labels, kept through current arcs (the paper's section 4).

An arc is *pseudoresidual* if it is residual or belongs to the basis, and a vertex's label
is its distance from the source over such arcs. A vertex's *current arc* is a
pseudoresidual arc that enters it from the level below. A vertex that loses its current
arc is *pending* until it finds another or takes a higher label.

The paper relabels every pending vertex after each pivot. Here they are relabelled from the
lowest level upwards, and only as far as the pivot rule looks. So all labels are lower
bounds, and those below the lowest pending level are exact. Labels still only rise, and an
arc list is scanned at most twice for each label: O(nm) in all. Once relabelling has cost as
much as a breadth-first search, one such search makes every label exact.
"""

from typing import Final, final

from ..graph import ResidualGraph
from ..scalars import (
    MAX_INDEX,
    NONE,
    Count,
    Flag,
    Flags,
    Index,
    Indices,
    checkpoint,
    flags,
    indices,
)
from ..trees.forest import Forest

SETTLED: Final = -2


@final
class Labels:
    graph: ResidualGraph
    trees: Forest
    source: Index
    unreached: Index  # The label that stands for infinity.
    # Arcs are filed with their heads: entering[a] says whether a's mate is pseudoresidual,
    # and current[w] is the mate of w's current arc.
    entering: Flags
    leaving: Flags  # Whether the arc itself is, which spares a search a look at the mate.
    current: Indices
    label: Indices
    level_size: Indices
    first_pending: Indices  # By level, a stack linked through next_pending,
    next_pending: Indices  # which is SETTLED for a vertex that is not pending.
    lowest_pending: Index  # No lower level has a pending vertex.
    scanned: Count  # Arcs scanned since the last search.
    passed: Count  # Arcs that current arcs have moved past, one by one.
    work: Count
    relabels: Count
    searches: Count

    def __init__(self, graph: ResidualGraph, trees: Forest, source: Index) -> None:
        self.graph = graph
        self.trees = trees
        self.source = source
        self.unreached = graph.vertex_count
        self.entering = flags(2 * graph.edge_count, False)
        self.leaving = flags(2 * graph.edge_count, False)
        self.current = indices(graph.vertex_count, NONE)
        self.label = indices(graph.vertex_count, 0)
        self.scanned = self.passed = self.work = self.relabels = self.searches = 0

    def search(self) -> None:
        """Make every label exact, by breadth-first search."""
        count = unreached = self.graph.vertex_count
        distance: Indices = indices(count, self.unreached)
        queue: Indices = indices(count + 1, self.source)
        distance[self.source] = 0
        done, found = 0, 1
        while done < found:
            vertex = queue[done]
            done += 1
            self.work = checkpoint(self.work + 8)
            level, start = distance[vertex], self.graph.first[vertex]
            current = start
            # Whether a test holds is too hard to predict, so none of them is a branch.
            for arc in range(self.graph.first[vertex + 1] - 1, start - 1, -1):
                head = self.graph.head[arc]
                known = distance[head]
                is_new: Flag = self.leaving[arc] & (known == unreached)
                reached: Index = level + 1 if is_new else known
                distance[head], queue[found] = reached, head
                found += is_new
                current = arc if self.entering[arc] & (known == level - 1) else current
            self.current[vertex] = current
        self.level_size = indices(count + 1, 0)
        self.first_pending = indices(count + 1, NONE)
        self.next_pending = indices(count, SETTLED)
        self.lowest_pending = self.unreached
        for vertex in range(count):
            self.level_size[distance[vertex]] += 1
            if distance[vertex] == unreached and self.label[vertex] != unreached:
                self._set_label(vertex, unreached)
        # From the highest down, so that a subtree's least label changes only once.
        for position in range(found - 1, 0, -1):
            vertex = queue[position]
            if distance[vertex] != self.label[vertex]:
                self._set_label(vertex, distance[vertex])
        self.scanned = 0
        self.searches += 1

    def open(self, arc: Index) -> None:
        """Record that `arc` is pseudoresidual."""
        self.leaving[arc] = self.entering[self.graph.mate[arc]] = True

    def close(self, arc: Index) -> None:
        """Record that `arc` is no longer pseudoresidual."""
        head, mate = self.graph.head[arc], self.graph.mate[arc]
        self.leaving[arc] = self.entering[mate] = False
        if self.current[head] == mate:
            self._make_pending(head)

    def current_arc(self, vertex: Index) -> Index:
        return self.graph.mate[self.current[vertex]]

    def relabel_through(self, last: Index) -> Flag:
        """Make the labels up to `last` exact; tell whether all those levels have a vertex."""
        while self.lowest_pending <= last:
            self.work = checkpoint(self.work + 1)
            level = self.lowest_pending
            vertex = self.first_pending[level]
            if vertex == NONE:
                self.lowest_pending += 1
                continue
            self.first_pending[level] = self.next_pending[vertex]
            self.next_pending[vertex] = SETTLED
            if not self._advance(vertex):
                self._relabel(vertex)
                if self.level_size[level] == 0:
                    return False
                if self.scanned - self.graph.vertex_count > 2 * self.graph.edge_count:
                    self.search()
        return True

    def _make_pending(self, vertex: Index) -> None:
        if self.next_pending[vertex] == SETTLED:
            level = self.label[vertex]
            self.next_pending[vertex] = self.first_pending[level]
            self.first_pending[level] = vertex
            self.lowest_pending = min(self.lowest_pending, level)

    def _advance(self, vertex: Index) -> Flag:
        """Move on to the next arc that can be current, and tell whether there is one."""
        below = self.label[vertex] - 1
        for arc in range(self.current[vertex], self.graph.first[vertex + 1]):
            if self.entering[arc] and self.label[self.graph.head[arc]] == below:
                self.current[vertex] = arc
                return True
            self.passed += 1
        return False

    def _relabel(self, vertex: Index) -> None:
        """Raise a label, and make pending the vertices whose current arcs leave `vertex`.

        The paper keeps those in a list L. The scan for the new label meets them anyway.
        """
        level = self.label[vertex]
        start, end = self.graph.first[vertex], self.graph.first[vertex + 1]
        best: Count = self.unreached - 1
        best = best << 32 | start
        for arc in range(start, end):
            other = self.graph.head[arc]
            label = self.label[other]
            # The least key has the least label, and then the first arc; it takes no branch.
            barred: Count = not self.entering[arc]
            best = min(best, (label + barred * self.unreached) << 32 | arc)
            if (label == level + 1) & (self.current[other] == self.graph.mate[arc]):
                self._make_pending(other)
        least: Index = best >> 32
        self.current[vertex] = best & MAX_INDEX
        self.level_size[level] -= 1
        self.level_size[least + 1] += 1
        self._set_label(vertex, least + 1)
        self.scanned += 1 + end - start
        self.work = checkpoint(self.work + 8 + end - start)

    def _set_label(self, vertex: Index, label: Index) -> None:
        self.label[vertex] = label
        self.trees.change_label(vertex, label)
        if self.searches:
            self.relabels += 1
