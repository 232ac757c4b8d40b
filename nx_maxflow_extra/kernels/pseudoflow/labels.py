"""Labels, which bound the distance to a deficit, and the roots with excess by label.

A deficit has label 0. No residual arc falls by more than one label, and a child has its
parent's label or one more. A tree that can be of no more use is *lifted*: its vertices get
the label `lifted`, and take no further part.
"""

from typing import final

from ..scalars import NONE, Count, Index, Indices, checkpoint, indices, unset_indices
from .forest import Forest


@final
class Labels:
    forest: Forest
    lifted: Index
    label: Indices
    population: Indices  # How many vertices have each label.
    first_root: Indices  # A queue for each label, linked by `forest.next`: roots have no siblings.
    last_root: Indices
    highest: Index  # No root with excess has a higher label.
    queue: Indices
    found: Index

    def __init__(self, forest: Forest) -> None:
        self.forest = forest
        self.lifted = forest.vertex_count

    def start(self) -> None:
        """Give label 1 to the vertices with excess, and 0 to the rest."""
        count = self.forest.vertex_count
        self.label = indices(count, 0)
        self.population = indices(count + 1, 0)
        self.first_root = indices(count + 1, NONE)
        self.last_root = unset_indices(count + 1)
        self.queue = unset_indices(count)
        self.highest = 0
        strong: Index = 0
        for vertex in range(count):
            if self.forest.excess[vertex] > 0:
                self.label[vertex] = 1
                self.add_root(vertex)
                strong += 1
        self.label[self.forest.source] = self.label[self.forest.sink] = self.lifted
        self.population[0], self.population[1] = count - 2 - strong, strong

    def add_root(self, root: Index) -> None:
        label = self.label[root]
        self.forest.next[root] = NONE
        if self.first_root[label] == NONE:
            self.first_root[label] = root
        else:
            self.forest.next[self.last_root[label]] = root
        self.last_root[label] = root
        self.highest = max(self.highest, label)

    def lift(self, root: Index) -> None:
        self.queue[0] = root
        done, found = 0, 1
        while done < found:
            vertex = self.queue[done]
            done += 1
            self.population[self.label[vertex]] -= 1
            self.label[vertex] = self.lifted
            child = first = self.forest.first_child[vertex]
            while child != NONE:
                self.queue[found] = child
                found += 1
                child = NONE if self.forest.next[child] == first else self.forest.next[child]

    def search(self) -> None:
        """Raise all labels as far as the rules allow, and lift the trees that reach no deficit.

        This is a breadth-first search from the deficits, in which a parent is no further
        away than its child.
        """
        count = self.forest.vertex_count
        self.forest.list_arcs_in()
        self.found = 0
        for vertex in range(count):
            label = self.label[vertex]
            if label != self.lifted:
                self.population[label] = 0
                self.first_root[label] = NONE
                self.label[vertex] = NONE
                if self.forest.excess[vertex] < 0:
                    self._reach(vertex, 0)
        done: Index = 0
        work: Count = 0
        while done < self.found:
            vertex = self.queue[done]
            done += 1
            label = self.label[vertex]
            self.population[label] += 1
            start, end = self.forest.end[vertex], self.forest.current[vertex]
            work = checkpoint(work + 4 + end - start)
            for arc in range(start, end):
                tail = self.forest.arc_head[arc]
                if self.label[tail] == NONE:
                    self._reach(tail, label + 1)
            if self.forest.first_child[vertex] != NONE:
                self._reach_children(vertex, label)
        self.highest = 0
        for vertex in range(count):
            self.forest.current[vertex] = self.forest.first[vertex]
            if self.label[vertex] == NONE:
                self.label[vertex] = self.lifted
            elif self.forest.excess[vertex] > 0 and self.label[vertex] != self.lifted:
                self.add_root(vertex)

    def _reach(self, vertex: Index, label: Index) -> None:
        """Give `label` to a vertex, and to those of its ancestors that have none."""
        while vertex != NONE and self.label[vertex] == NONE:
            self.label[vertex] = label
            self.queue[self.found] = vertex
            self.found += 1
            vertex = self.forest.parent[vertex]

    def _reach_children(self, parent: Index, label: Index) -> None:
        """Label the children of `parent`, and put their ring back in order of label."""
        child = first = self.forest.first_child[parent]
        last = self.forest.previous[first]
        while True:
            following = self.forest.next[child]
            if self.label[child] == NONE:
                self._reach(child, label + 1)
            elif self.label[child] == label and child != first:
                before = self.forest.previous[child]
                self.forest.next[before] = following
                self.forest.previous[following] = before
                before = self.forest.previous[first]
                self.forest.next[before] = self.forest.previous[first] = child
                self.forest.previous[child] = before
                self.forest.next[child] = first
                first = child
            if child == last:
                break
            child = following
        self.forest.first_child[parent] = first
