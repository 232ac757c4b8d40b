"""Labels, which bound the distance to a deficit from below.

A deficit has label 0. No residual arc falls by more than one label, and a child has its
parent's label or one more. A tree that can be of no more use is *lifted*: its vertices get
the label `lifted`, which the source and sink have too, and take no further part.
"""

from typing import Final, final

from ..scalars import (
    NONE,
    Amount,
    Count,
    Flag,
    Flags,
    Index,
    Indices,
    checkpoint,
    flags,
    indices,
    unset_indices,
)
from .forest import Forest

# Deficits are few if at most one vertex in this many has one.
FEW: Final = 8
# A few paths will do if 2^10 edges could carry all, unless they are among the narrowest few.
FEW_PATH_BITS: Final = 10
SAMPLED: Final = 256
# The golden section in 16 bits. Its multiples spread evenly, and follow no pattern of the edges.
GOLDEN: Final = 40503


@final
class Labels:
    forest: Forest
    lifted: Index
    label: Indices
    population: Indices  # How many vertices have each label below `lifted`.
    has_few_deficits: Flag

    def __init__(self, forest: Forest) -> None:
        self.forest = forest
        self.lifted = forest.vertex_count

    def start(self) -> None:
        """Label the vertices of a forest that has no edges yet.

        The labels 1 for an excess and 0 for the rest let excesses gather into large trees
        that move as one, which beats exact distances wherever paths are long or many. But
        they would wander through most of the network before they met one of a few deficits,
        though it were only some steps away, or a few paths could carry all. There, distances
        lead them straight to it.
        """
        count = self.forest.vertex_count
        self.population = indices(count + 1, 0)
        excesses: Index = 0
        deficits: Index = 0
        for vertex in range(count):
            excesses += self.forest.excess[vertex] > 0
            deficits += self.forest.excess[vertex] < 0
        self.has_few_deficits = deficits <= count // FEW
        if self.has_few_deficits and self._label_by_distance(excesses):
            return
        self.label = unset_indices(count)
        for vertex in range(count):
            label: Index = 1 if self.forest.excess[vertex] > 0 else 0
            self.label[vertex] = label
        self.label[self.forest.source] = self.label[self.forest.sink] = self.lifted
        self.population[0], self.population[1] = count - 2 - excesses, excesses

    def _label_by_distance(self, excesses: Index) -> Flag:
        """Search back from the deficits to all `excesses`.

        Unless little is to be sent, give up when log n levels bring none.
        """
        count = self.forest.vertex_count
        is_little: Flag = self._has_little_to_send()
        self.forest.list_arcs_in(1, flags(count, False))
        self.label = indices(count, NONE)
        self.label[self.forest.source] = self.label[self.forest.sink] = self.lifted
        queue: Indices = unset_indices(count)
        done: Index = 0
        found: Index = 0
        for vertex in range(count):
            if self.forest.excess[vertex] < 0:
                self.label[vertex] = 0
                queue[found] = vertex
                found += 1
        beyond: Index = 1
        last_found: Index = 0
        work: Count = 0
        while done < found and excesses > 0 and (is_little or count >> (beyond - last_found) > 0):
            vertex = queue[done]
            done += 1
            beyond = self.label[vertex] + 1
            start, end = self.forest.first_in(vertex), self.forest.end_in(vertex)
            work = checkpoint(work + 4 + end - start)
            for arc in range(start, end):
                tail = self.forest.arc_head[arc]
                if self.label[tail] == NONE and self.forest.leads_in(arc):
                    self.label[tail] = beyond
                    queue[found] = tail
                    found += 1
                    if self.forest.excess[tail] > 0:
                        excesses -= 1
                        last_found = beyond
        for vertex in range(count):
            self.forest.current[vertex] = self.forest.first[vertex]
        if done == found:
            beyond = self.lifted
        elif excesses > 0:
            return False
        for vertex in range(count):
            if self.label[vertex] == NONE:
                self.label[vertex] = beyond
            self.population[self.label[vertex]] += 1
        return True

    def _has_little_to_send(self) -> Flag:
        """Whether a few paths would do, by a sample of the capacities."""
        sent: Amount = 0
        taken: Amount = 0
        for vertex in range(self.forest.vertex_count):
            sent += max(self.forest.excess[vertex], 0)
            taken -= min(self.forest.excess[vertex], 0)
        share: Amount = min(sent, taken) >> FEW_PATH_BITS
        narrow: Index = 0
        for place in range(SAMPLED if self.forest.edge_count > 0 else 0):
            edge: Count = place * GOLDEN & 0xFFFF
            edge = edge * self.forest.edge_count >> 16
            narrow += 0 < self.forest.capacities[edge] <= share
        return narrow * FEW < SAMPLED

    def raise_all(self, most: Index) -> Flag:
        """Give every vertex the highest label that the rules allow: a global relabelling.

        That is a search back from the deficits, in which a parent is no further than its child.
        If it finds more than `most` vertices, the labels stay, and the answer is False.
        """
        count = self.forest.vertex_count
        known: Flags = flags(count, False)
        current: Indices = unset_indices(count)  # Listing the arcs in overwrites the forest's.
        for vertex in range(count):
            known[vertex] = self.label[vertex] == self.lifted
            current[vertex] = self.forest.current[vertex]
        self.forest.list_arcs_in(1, known)
        queue: Indices = unset_indices(count)
        raised: Indices = unset_indices(count)  # By place in the queue.
        done: Index = 0
        found: Index = 0
        for vertex in range(count):
            if self.forest.excess[vertex] < 0:
                found = self._reach(vertex, known, queue, found)
        label: Index = 0
        level_end = found
        work: Count = 0
        while done < found <= most:
            if done == level_end:
                label, level_end = label + 1, found
            vertex, raised[done] = queue[done], label
            done += 1
            start, end = self.forest.first_in(vertex), self.forest.end_in(vertex)
            work = checkpoint(work + 4 + end - start)
            for arc in range(start, end):
                if not known[self.forest.arc_head[arc]] and self.forest.leads_in(arc):
                    found = self._reach(self.forest.arc_head[arc], known, queue, found)
            child = eldest = self.forest.first_child[vertex]
            while child != NONE:
                found = self._reach(child, known, queue, found)
                child = NONE if self.forest.next[child] == eldest else self.forest.next[child]
        if found > most:
            for vertex in range(count):
                self.forest.current[vertex] = current[vertex]
            return False
        for vertex in range(count):
            self.forest.current[vertex] = self.forest.first[vertex]
            self.label[vertex] = self.lifted
            self.population[vertex] = 0
        for place in range(found):
            self.label[queue[place]] = raised[place]
            self.population[raised[place]] += 1
        return True

    def _reach(self, vertex: Index, known: Flags, queue: Indices, found: Index) -> Index:
        """Queue a vertex and its ancestors, unless they are known; return the queue's end."""
        while vertex != NONE and not known[vertex]:
            known[vertex] = True
            queue[found] = vertex
            found += 1
            vertex = self.forest.parent[vertex]
        return found

    def lift(self, root: Index) -> None:
        """Lift the tree of `root`, walking it with no stack."""
        vertex = root
        while True:
            self.population[self.label[vertex]] -= 1
            self.label[vertex] = self.lifted
            following = self.forest.first_child[vertex]
            while following == NONE or self.label[following] == self.lifted:
                if vertex == root:
                    return
                following = self.forest.next[vertex]
                vertex = self.forest.parent[vertex]
            vertex = following
