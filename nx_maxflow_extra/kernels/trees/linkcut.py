"""Link-cut trees with no dummy vertices: middle children wait in pairing heaps.

A vertex may have any number of middle children. They form a pairing heap (Fredman,
Sedgewick, Sleator and Tarjan, 1986) keyed by min-label, so a splice costs O(log d)
amortized at a vertex of degree d. An operation makes O(log n) splices, amortized, and so
takes O(log² n) amortized time; O(log n) where degrees are bounded.
"""

from typing import final

from ..scalars import NONE, Index, Indices, indices
from .splay import SplayForest


@final
class LinkCutTrees(SplayForest):
    heap: Indices  # The top of a vertex's heap of middle children.
    heap_child: Indices
    heap_next: Indices
    heap_previous: Indices  # The sibling before, or for a first child its parent.

    def __init__(self, size: Index) -> None:
        SplayForest.__init__(self, size)
        self.heap = indices(size, NONE)
        self.heap_child = indices(size, NONE)
        self.heap_next = indices(size, NONE)
        self.heap_previous = indices(size, NONE)

    def swap_middle(self, vertex: Index, old: Index, new: Index) -> None:
        top = self.heap[vertex]
        if old != NONE:
            top = self._remove(top, old)
        top = self._meld(top, new)
        self.heap[vertex] = top
        label = self.label[vertex]
        self.own_label[vertex] = label if top == NONE else min(label, self.min_label[top])

    def least_middle(self, vertex: Index) -> Index:
        return self.heap[vertex]

    def _meld(self, one: Index, other: Index) -> Index:
        if one == NONE or other == NONE:
            return other if one == NONE else one
        if self.min_label[other] < self.min_label[one]:
            one, other = other, one
        sibling = self.heap_child[one]
        self.heap_child[one] = other
        self.heap_previous[other] = one
        self.heap_next[other] = sibling
        if sibling != NONE:
            self.heap_previous[sibling] = other
        return one

    def _remove(self, top: Index, item: Index) -> Index:
        """Take `item`, whose key may be out of date, from a heap; return the new top."""
        orphans = self._pair_up(self.heap_child[item])
        self.heap_child[item] = NONE
        if item == top:
            return orphans
        before, after = self.heap_previous[item], self.heap_next[item]
        if self.heap_child[before] == item:
            self.heap_child[before] = after
        else:
            self.heap_next[before] = after
        if after != NONE:
            self.heap_previous[after] = before
        return self._meld(top, orphans)

    def _pair_up(self, item: Index) -> Index:
        """Meld a list of siblings: in pairs going forwards, then the pairs going back."""
        pairs: Index = NONE
        while item != NONE:
            partner = self.heap_next[item]
            rest = NONE if partner == NONE else self.heap_next[partner]
            pair = self._meld(item, partner)
            self.heap_next[pair] = pairs
            pairs, item = pair, rest
        top: Index = NONE
        while pairs != NONE:
            rest = self.heap_next[pairs]
            top, pairs = self._meld(top, pairs), rest
        return top
