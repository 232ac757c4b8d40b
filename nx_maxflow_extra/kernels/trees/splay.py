"""The dynamic-tree operations on virtual trees, where a vertex may be a path of one color.

Goldberg, Grigoriadis and Tarjan (1988), sections 6 and 7. Of their two ways to keep edge
values this takes the second, in the same trees as the labels: an edge within a color has
none. Each operation is a constant number of splays and of searches. A search is paid for
by a splay at its end, unless it took only O(log n) steps.
"""

from ..scalars import NONE, Amount, Count, Flag, Index
from .virtual import (
    AMOUNTS,
    BOUNDED,
    COLOR,
    DOWN,
    LABEL,
    LEFT,
    MIN_LABEL,
    MIN_UP,
    OWN_LABEL,
    PARENT,
    RIGHT,
    STATE,
    UP,
    VALUED,
    WORDS,
    VirtualTrees,
    add_below,
    end_of,
    expose,
    has,
    is_solid_root,
    push,
    reverse_below,
    splay,
    update,
)


class SplayForest(VirtualTrees):
    """Subclasses record the middle children, and link and cut."""

    def find_root(self, vertex: Index) -> Index:
        expose(self, vertex)
        root = end_of(self, vertex, RIGHT)
        splay(self, root)
        return self.node[WORDS * root + COLOR]

    def find_parent(self, vertex: Index) -> Index:
        top = find_top(self, vertex)
        right = self.node[WORDS * top + RIGHT]
        parent = self.node[WORDS * top + PARENT] if right == NONE else deepest(self, right)
        return NONE if parent == NONE else self.node[WORDS * parent + COLOR]

    def find_value(self, vertex: Index) -> Amount:
        holder = _holder_above(self, find_top(self, vertex))
        return self.value[AMOUNTS * holder + UP]

    def find_min_value(self, vertex: Index) -> Index:
        """Of equal values, choose the nearest to the root: the simplex then pivots less."""
        expose(self, vertex)
        if not has(self, vertex, BOUNDED):
            return vertex
        least: Amount = self.value[AMOUNTS * vertex + MIN_UP]
        for _ in range(self.size):
            push(self, vertex)
            left, right = self.node[WORDS * vertex + LEFT], self.node[WORDS * vertex + RIGHT]
            if right != NONE and _is_at(self, right, BOUNDED, MIN_UP, least):
                vertex = right
            elif right != NONE and _is_at(self, right, VALUED, UP, least):
                break
            elif _is_at(self, left, VALUED, UP, least):
                vertex = end_of(self, left, RIGHT)
                break
            else:
                vertex = left
            self.steps += 1
        splay(self, vertex)
        return self.node[WORDS * vertex + COLOR]

    def find_min_label(self, vertex: Index) -> Index:
        vertex = find_top(self, vertex)
        expose(self, vertex)
        least = self.node[WORDS * vertex + OWN_LABEL]
        start: Count = self.steps
        for _ in range(self.size):
            if self.node[WORDS * vertex + LABEL] == least:
                break
            left = self.node[WORDS * vertex + LEFT]
            if self.node[WORDS * vertex + OWN_LABEL] == least:
                vertex = self.least_middle(vertex)
            elif left != NONE and self.node[WORDS * left + MIN_LABEL] == least:
                vertex = left
            else:
                vertex = self.node[WORDS * vertex + RIGHT]
            self.steps += 1
        if self.steps - start > self.patience:
            expose(self, vertex)
        return vertex

    def change_label(self, vertex: Index, label: Index) -> None:
        """Update min-labels upwards while they change, which is seldom for long."""
        self.node[WORDS * vertex + LABEL] = label
        self.swap_middle(vertex, NONE, NONE)
        for _ in range(self.patience):
            least = self.node[WORDS * vertex + OWN_LABEL]
            for side in range(LEFT, RIGHT + 1):
                child = self.node[WORDS * vertex + side]
                if child != NONE:
                    least = min(least, self.node[WORDS * child + MIN_LABEL])
            if least == self.node[WORDS * vertex + MIN_LABEL]:
                return
            self.node[WORDS * vertex + MIN_LABEL] = least
            parent = self.node[WORDS * vertex + PARENT]
            if parent == NONE:
                return
            if is_solid_root(self, vertex):
                self.swap_middle(parent, vertex, vertex)
            vertex = parent
            self.steps += 1
        expose(self, vertex)

    def change_value(self, vertex: Index, change: Amount) -> None:
        expose(self, vertex)
        add_below(self, vertex, change)

    def evert(self, vertex: Index) -> None:
        expose(self, vertex)
        reverse_below(self, vertex)


def _is_at(trees: VirtualTrees, vertex: Index, bit: Index, field: Index, value: Amount) -> Flag:
    return has(trees, vertex, bit) and trees.value[AMOUNTS * vertex + field] == value


def _holder_above(trees: VirtualTrees, root: Index) -> Index:
    """Return the holder of the edge from the root of a solid tree to its real parent."""
    right = trees.node[WORDS * root + RIGHT]
    return root if right == NONE else right


def find_top(trees: VirtualTrees, vertex: Index) -> Index:
    """Splay and return the shallowest ancestor of the same color.

    A color is a path, so those ancestors are the start of the exposed solid path.
    """
    splay(trees, vertex)
    holder = _holder_above(trees, vertex)
    if has(trees, holder, VALUED) or trees.node[WORDS * holder + PARENT] == NONE:
        return vertex
    expose(trees, vertex)
    color = trees.node[WORDS * vertex + COLOR]
    top = last = vertex
    start: Count = trees.steps
    for _ in range(trees.size):
        push(trees, last)
        if trees.node[WORDS * last + COLOR] == color:
            top, vertex = last, trees.node[WORDS * last + RIGHT]
        else:
            vertex = trees.node[WORDS * last + LEFT]
        if vertex == NONE:
            break
        last = vertex
        trees.steps += 1
    if trees.steps - start > trees.patience:
        splay(trees, last)
    splay(trees, top)
    return top


def deepest(trees: VirtualTrees, root: Index) -> Index:
    """Return the first vertex of a solid subtree whose ancestors owe nothing."""
    start: Count = trees.steps
    vertex = end_of(trees, root, LEFT)
    if trees.steps - start > trees.patience:
        splay(trees, vertex)
    return vertex


def hold_values(trees: VirtualTrees, root: Index, up: Amount, down: Amount) -> None:
    """Give a virtual root the edge by which it is about to hang."""
    trees.node[WORDS * root + STATE] |= VALUED
    trees.value[AMOUNTS * root + UP] = up
    trees.value[AMOUNTS * root + DOWN] = down


def hang_left(trees: VirtualTrees, root: Index, parent: Index) -> None:
    """Link two virtual roots, of which `parent` is exposed."""
    trees.node[WORDS * root + PARENT] = parent
    trees.node[WORDS * parent + LEFT] = root
    update(trees, parent)


def part_right(trees: VirtualTrees, vertex: Index) -> Index:
    """Cut an exposed vertex from its parent; return the virtual root of the rest."""
    right = trees.node[WORDS * vertex + RIGHT]
    trees.node[WORDS * right + PARENT] = NONE
    trees.node[WORDS * vertex + RIGHT] = NONE
    update(trees, vertex)
    return right
