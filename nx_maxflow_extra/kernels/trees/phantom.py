"""Dynamic trees as phantom trees (Goldberg, Grigoriadis and Tarjan, 1988, section 6).

Each vertex v becomes a path of phantom vertices colored v: itself, and dummies of valence
3 and infinite label. No valence exceeds 3, so three slots hold a vertex's middle children
and a splice takes constant time. Every operation takes O(log n) amortized time, on stars
as on paths.

The children of an exposed vertex are the tops of its middle children's paths, and each of
those holds the edge to it. So a child is moved, and its color known, with no search.
"""

from typing import Final, final

from ..scalars import (
    MAX_INDEX,
    NONE,
    Amount,
    Flag,
    Index,
    Snapshot,
    index_array,
    python,
    with_gil,
)
from .splay import SplayForest, deepest, find_top, hang_left, hold_values, part_right
from .virtual import (
    COLOR,
    LABEL,
    LEFT,
    MIDDLE,
    MIN_LABEL,
    OWN_LABEL,
    PARENT,
    REVERSED,
    RIGHT,
    STATE,
    VALUED,
    WORDS,
    end_of,
    expose,
    has,
    splay,
    swap_edges,
    update,
)

SPARE: Final = 11  # This field of the first vertices is a stack of the dummies in no tree.


@final
class PhantomTrees(SplayForest):
    first_dummy: Index
    spare_count: Index

    def __init__(self, size: Index) -> None:
        # The paper allows k/2 dummies for k vertices, but a star needs k - 4 of them.
        SplayForest.__init__(self, 2 * int(size))
        self.first_dummy = self.spare_count = size
        for vertex in range(size):
            dummy = 2 * size - 1 - vertex
            self.node[WORDS * vertex + SPARE] = dummy
            self.node[WORDS * dummy + COLOR] = NONE
            for field in range(LABEL, MIN_LABEL + 1):
                self.node[WORDS * dummy + field] = MAX_INDEX

    def swap_middle(self, vertex: Index, old: Index, new: Index) -> None:
        least = self.node[WORDS * vertex + LABEL]
        for slot in range(MIDDLE, MIDDLE + 3):
            child = self.node[WORDS * vertex + slot]
            if child == old:
                self.node[WORDS * vertex + slot] = child = new
                old = new = NONE
            if child != NONE:
                least = min(least, self.node[WORDS * child + MIN_LABEL])
        self.node[WORDS * vertex + OWN_LABEL] = least

    def least_middle(self, vertex: Index) -> Index:
        least = self.node[WORDS * vertex + OWN_LABEL]
        for slot in range(MIDDLE, MIDDLE + 3):
            child = self.node[WORDS * vertex + slot]
            if child != NONE and self.node[WORDS * child + MIN_LABEL] == least:
                return child
        return NONE

    def link(self, root: Index, parent: Index, up: Amount, down: Amount) -> None:
        top = find_top(self, root)
        expose(self, top)
        if _is_full(self, top):
            dummy = _dummy_over_child(self, top)
            _link_kin(self, top, dummy)
            top = dummy
        expose(self, parent)
        hold_values(self, top, up, down)
        if _is_full(self, parent):
            dummy = _dummy_over_child(self, parent)
            _link(self, top, dummy)
            _link_kin(self, dummy, parent)  # The paper has these two the wrong way round.
        else:
            _link(self, top, parent)

    def cut(self, vertex: Index) -> None:
        top = find_top(self, vertex)
        expose(self, top)
        above = deepest(self, _cut(self, top))
        if top >= self.first_dummy:
            _remove_dummy(self, top)
        if above >= self.first_dummy:
            splay(self, above)
            _remove_dummy(self, above)

    @python
    def counters(self) -> Snapshot:
        return {"rotations": self.rotations, "steps": self.steps, "spare_count": self.spare_count}

    @python
    def snapshot(self) -> Snapshot:
        fields = index_array(self.node).reshape(-1, WORDS).T
        return {
            "virtual_parent": fields[PARENT].tolist(),
            "left": fields[LEFT].tolist(),
            "right": fields[RIGHT].tolist(),
            "middle": fields[MIDDLE:SPARE].T.tolist(),
            "reverse": (fields[STATE] & REVERSED != 0).tolist(),
            "color": fields[COLOR].tolist(),
            "label": fields[LABEL].tolist(),
            "min_label": fields[MIN_LABEL].tolist(),
        }


def _is_full(trees: PhantomTrees, vertex: Index) -> Flag:
    """Tell whether an exposed vertex has valence 3."""
    valence: Index = trees.node[WORDS * vertex + RIGHT] != NONE
    for slot in range(MIDDLE, MIDDLE + 3):
        valence += trees.node[WORDS * vertex + slot] != NONE
    return valence == 3


def _cut_child(trees: PhantomTrees, vertex: Index) -> Index:
    """Cut from an exposed vertex a child of its color, or else any; return its virtual root."""
    chosen: Index = NONE
    for slot in range(MIDDLE, MIDDLE + 3):
        child = trees.node[WORDS * vertex + slot]
        if child != NONE and (chosen == NONE or not has(trees, child, VALUED)):
            chosen = child
    trees.node[WORDS * chosen + PARENT] = NONE
    trees.swap_middle(vertex, chosen, NONE)
    update(trees, vertex)
    if trees.observer is not None:
        _report_step(trees, chosen, NONE)
    return chosen


def _dummy_over_child(trees: PhantomTrees, vertex: Index) -> Index:
    """Move a child of an exposed vertex to a new dummy of its color."""
    trees.spare_count -= 1
    dummy = trees.node[WORDS * trees.spare_count + SPARE]
    trees.node[WORDS * dummy + COLOR] = trees.node[WORDS * vertex + COLOR]
    _link_middle(trees, _cut_child(trees, vertex), dummy)
    return dummy


def _remove_dummy(trees: PhantomTrees, dummy: Index) -> None:
    """Destroy an exposed dummy that has two neighbours left, and join them."""
    child = _cut_child(trees, dummy)
    if trees.node[WORDS * dummy + RIGHT] == NONE:
        # The root must keep its color, which the paper overlooks.
        other = _cut_child(trees, dummy)
        root = end_of(trees, child, RIGHT)
        splay(trees, root)
        _link_middle(trees, other, root)
    else:
        rest = _cut(trees, dummy)
        if has(trees, rest, VALUED):
            swap_edges(trees, rest, child)
        parent = end_of(trees, rest, LEFT)
        splay(trees, parent)
        _link(trees, child, parent)
    trees.node[WORDS * dummy + COLOR] = NONE
    trees.node[WORDS * trees.spare_count + SPARE] = dummy
    trees.spare_count += 1


def _cut(trees: PhantomTrees, vertex: Index) -> Index:
    rest = part_right(trees, vertex)
    if trees.observer is not None:
        _report_step(trees, vertex, NONE)
    return rest


def _link(trees: PhantomTrees, root: Index, parent: Index) -> None:
    hang_left(trees, root, parent)
    if trees.observer is not None:
        _report_step(trees, root, parent)


def _link_kin(trees: PhantomTrees, root: Index, parent: Index) -> None:
    trees.node[WORDS * root + STATE] &= ~VALUED
    _link(trees, root, parent)


def _link_middle(trees: PhantomTrees, root: Index, parent: Index) -> None:
    trees.node[WORDS * root + PARENT] = parent
    trees.swap_middle(parent, NONE, root)
    update(trees, parent)
    if trees.observer is not None:
        _report_step(trees, root, parent)


@with_gil
def _report_step(trees: PhantomTrees, root: Index, parent: Index) -> None:
    """Report the top of the path of `root`. Finding it must leave the trees as they are."""
    side: Index = RIGHT
    for _ in range(trees.size):
        child = trees.node[WORDS * root + side]
        if child == NONE:
            break
        if has(trees, root, REVERSED):
            side = LEFT + RIGHT - side
        root = child
    assert trees.observer is not None
    details = {"vertex": root, "parent": None if parent == NONE else parent}
    trees.observer("phantom_step", details, trees.snapshot)
