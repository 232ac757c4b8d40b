"""Dynamic trees as phantom trees (Goldberg, Grigoriadis and Tarjan, 1988, section 6).

Each vertex v becomes a path of phantom vertices colored v: itself, and dummies of valence
3 and infinite label. No valence exceeds 3, so the least label of a subtree can be kept in
O(log n) amortized time for every operation, on stars as on paths. Of the paper's two
ways to keep edge values, this takes the first: a separate link-cut forest.
"""

from typing import final

from ..scalars import (
    MAX_INDEX,
    NONE,
    Amount,
    Flag,
    Index,
    Indices,
    Snapshot,
    indices,
    python,
    with_gil,
)
from .forest import Forest
from .splay import SplayForest
from .virtual import VirtualTrees


@final
class PhantomTrees(Forest):
    size: Index  # Phantom vertices from here on are dummies.
    phantom: VirtualTrees
    values: SplayForest
    spare: Indices  # A stack of the dummies that are in no tree.
    spare_count: Index

    def __init__(self, size: Index) -> None:
        Forest.__init__(self, size)
        self.size = size
        # The paper allows k/2 dummies for k vertices, but a star needs k - 4 of them.
        self.phantom = VirtualTrees(2 * size)
        self.values = SplayForest(size)
        self.spare = indices(size, 0)
        self.spare_count = size
        for vertex in range(size):
            self.phantom.color[vertex] = vertex
            self.spare[vertex] = 2 * size - 1 - vertex
            self.phantom.change_label(size + vertex, MAX_INDEX)

    def find_root(self, vertex: Index) -> Index:
        root = self.phantom.find_root(vertex)
        return self.phantom.color[root]

    def find_parent(self, vertex: Index) -> Index:
        parent = self.phantom.find_parent(self.phantom.find_top(vertex))
        return NONE if parent == NONE else self.phantom.color[parent]

    def find_value(self, vertex: Index) -> Amount:
        return self.values.find_value(vertex)

    def find_min_value(self, vertex: Index) -> Index:
        return self.values.find_min_value(vertex)

    def find_min_label(self, vertex: Index) -> Index:
        return self.phantom.find_min_label(self.phantom.find_top(vertex))

    def change_label(self, vertex: Index, label: Index) -> None:
        self.phantom.change_label(vertex, label)

    def change_value(self, vertex: Index, change: Amount) -> None:
        self.values.change_value(vertex, change)

    def evert(self, vertex: Index) -> None:
        self.values.evert(vertex)
        self.phantom.evert(vertex)

    def link(self, root: Index, parent: Index, up: Amount, down: Amount) -> None:
        self.values.link(root, parent, up, down)
        top = self.phantom.find_top(root)
        if self.phantom.find_children(top) == 3:
            dummy = self._dummy_over_child(top, 3)
            self._link(top, dummy)
            top = dummy
        has_parent: Flag = self.phantom.find_parent(parent) != NONE
        children = self.phantom.find_children(parent)
        if children == (2 if has_parent else 3):
            dummy = self._dummy_over_child(parent, children)
            self._link(dummy, parent)  # The paper has these two the wrong way round.
            parent = dummy
        self._link(top, parent)

    def cut(self, vertex: Index) -> None:
        self.values.cut(vertex)
        top = self.phantom.find_top(vertex)
        above = self.phantom.find_parent(top)
        self._cut(top)
        if top >= self.size:
            self._remove_dummy(top)
        if above >= self.size:
            self._remove_dummy(above)

    def _kin_among_children(self, vertex: Index, count: Index) -> Index:
        """Return a child of the same color if there is one, and otherwise any child."""
        for found in range(1, count):
            child = self.phantom.children[found]
            if self.phantom.color[child] == self.phantom.color[vertex]:
                return child
        return self.phantom.children[0]

    def _dummy_over_child(self, vertex: Index, count: Index) -> Index:
        """Move one of the children just found from `vertex` to a new dummy of its color."""
        child = self._kin_among_children(vertex, count)
        self.spare_count -= 1
        dummy = self.spare[self.spare_count]
        self.phantom.color[dummy] = self.phantom.color[vertex]
        self._cut(child)
        self._link(child, dummy)
        return dummy

    def _remove_dummy(self, dummy: Index) -> None:
        """Destroy a dummy that has two neighbours left, and join them."""
        upper = self.phantom.find_parent(dummy)
        self.phantom.find_children(dummy)
        lower = self.phantom.children[0]
        if upper == NONE:
            # The root must keep its color, which the paper overlooks.
            upper = self._kin_among_children(dummy, 2)
            if upper == lower:
                lower = self.phantom.children[1]
            self._cut(upper)
        else:
            self._cut(dummy)
        self._cut(lower)
        self._link(lower, upper)
        self.phantom.color[dummy] = NONE
        self.spare[self.spare_count] = dummy
        self.spare_count += 1

    def _link(self, root: Index, parent: Index) -> None:
        self.phantom.link(root, parent, 0, 0)
        if self.observer is not None:
            self._report_step(root, parent)

    def _cut(self, vertex: Index) -> None:
        self.phantom.cut(vertex)
        if self.observer is not None:
            self._report_step(vertex, NONE)

    @with_gil
    def _report_step(self, vertex: Index, parent: Index) -> None:
        assert self.observer is not None
        details = {"vertex": vertex, "parent": None if parent == NONE else parent}
        self.observer("phantom_step", details, self.snapshot)

    @python
    def snapshot(self) -> Snapshot:
        return self.phantom.snapshot()
