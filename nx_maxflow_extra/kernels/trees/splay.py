"""Virtual trees: the splay machinery under the `linkcut` and `phantom` back ends.

After Sleator and Tarjan, "Self-Adjusting Binary Search Trees" (1985). A tree is split
into paths. Each is held in a *solid* binary tree, from its deepest vertex on the left to
its shallowest on the right, whose root is a *middle* child of the path's parent.

A virtual tree has as many links as the real tree has edges, so each vertex holds the two
values of one edge, that of the link to its virtual parent p. For a left child this is the
edge between p and the next deeper vertex of the path, for a right child the next
shallower, and for a middle child the edge from the top of its path to p. A rotation hands
edges round among three vertices, and a splice moves none.

This class keeps values. Subclasses keep labels, by recording middle children.
"""

from ..scalars import (
    NONE,
    Amount,
    Amounts,
    Flag,
    Flags,
    Index,
    Indices,
    amounts,
    flags,
    indices,
)
from .forest import Forest


class SplayForest(Forest):
    parent: Indices
    left: Indices
    right: Indices
    up: Amounts  # The held edge's value towards the root,
    down: Amounts  # and away from it.
    min_up: Amounts  # The least values held by the proper solid descendants, if any.
    min_down: Amounts
    # Still owed to both solid children: first a reversal, then a change of values.
    reverse: Flags
    change: Amounts
    label: Indices
    own_label: Indices  # The least of the label and the middle children's min-labels.
    min_label: Indices  # The least label of any virtual descendant.
    path: Indices  # Scratch space for a splay.
    patience: Index  # About 2 log n: the steps that may be taken without a splay to pay.

    def __init__(self, size: Index) -> None:
        Forest.__init__(self, size)
        self.parent = indices(size, NONE)
        self.left = indices(size, NONE)
        self.right = indices(size, NONE)
        self.up = amounts(size, 0)
        self.down = amounts(size, 0)
        self.min_up = amounts(size, 0)
        self.min_down = amounts(size, 0)
        self.reverse = flags(size, False)
        self.change = amounts(size, 0)
        self.label = indices(size, 0)
        self.own_label = indices(size, 0)
        self.min_label = indices(size, 0)
        self.path = indices(size, 0)
        self.patience = 2 * int(size).bit_length()

    def swap_middle(self, vertex: Index, old: Index, new: Index) -> None:
        """Replace a middle child, either being NONE at will, and set `own_label`."""
        self.own_label[vertex] = self.label[vertex]

    def least_middle(self, vertex: Index) -> Index:
        """Return the middle child with the least min-label."""
        return NONE

    def expose(self, vertex: Index) -> None:
        """Splay `vertex` to the virtual root, with just its ancestors on its solid path."""
        below: Index = NONE
        above = vertex
        while above != NONE:
            old_root = _splay(self, above)
            parent = self.parent[above]
            if parent != NONE:  # It knows this path by the root that the path had.
                self.swap_middle(parent, old_root, NONE)
            if self.left[above] != NONE:
                self.swap_middle(above, NONE, self.left[above])
            self.left[above] = below
            _update(self, above)
            below, above = above, parent
        _splay(self, vertex)

    def push(self, vertex: Index) -> None:
        """Pay what `vertex` owes its children, before a search goes down to them."""
        _push(self, vertex)

    def shallowest(self, vertex: Index) -> Index:
        """Return the last vertex of a solid subtree. The caller pays by exposing it."""
        _push(self, vertex)
        while self.right[vertex] != NONE:
            vertex = self.right[vertex]
            _push(self, vertex)
        return vertex

    def find_root(self, vertex: Index) -> Index:
        self.expose(vertex)
        root = self.shallowest(vertex)
        _splay(self, root)
        return root

    def find_parent(self, vertex: Index) -> Index:
        self.expose(vertex)
        if self.right[vertex] == NONE:
            return NONE
        return _splay_deepest(self, self.right[vertex])

    def find_value(self, vertex: Index) -> Amount:
        self.expose(vertex)
        return self.up[self.right[vertex]]

    def find_min_value(self, vertex: Index) -> Index:
        """Of equal values, choose the nearest to the root: the simplex then pivots less."""
        self.expose(vertex)
        if self.right[vertex] == NONE:
            return vertex
        least: Amount = self.min_up[vertex]
        while True:
            _push(self, vertex)
            left, right = self.left[vertex], self.right[vertex]
            if right != NONE and _has_children(self, right) and self.min_up[right] == least:
                vertex = right
            elif right != NONE and self.up[right] == least:
                break
            elif self.up[left] == least:
                vertex = self.shallowest(left)
                break
            else:
                vertex = left
        _splay(self, vertex)
        return vertex

    def find_min_label(self, vertex: Index) -> Index:
        self.expose(vertex)
        least = self.own_label[vertex]
        while self.label[vertex] != least:
            left = self.left[vertex]
            if self.own_label[vertex] == least:
                vertex = self.least_middle(vertex)
            elif left != NONE and self.min_label[left] == least:
                vertex = left
            else:
                vertex = self.right[vertex]
        self.expose(vertex)
        return vertex

    def change_label(self, vertex: Index, label: Index) -> None:
        """Mend min-labels upwards while they change, which is seldom for long."""
        self.label[vertex] = label
        self.swap_middle(vertex, NONE, NONE)
        for _ in range(self.patience):
            least = _least_label(self, vertex)
            if least == self.min_label[vertex]:
                return
            self.min_label[vertex] = least
            parent = self.parent[vertex]
            if parent == NONE:
                return
            if _is_solid_root(self, vertex):
                self.swap_middle(parent, vertex, vertex)
            vertex = parent
        self.expose(vertex)

    def change_value(self, vertex: Index, change: Amount) -> None:
        self.expose(vertex)
        _add_below(self, vertex, change)

    def link(self, root: Index, parent: Index, up: Amount, down: Amount) -> None:
        self.expose(root)
        self.expose(parent)
        self.parent[root] = parent
        self.left[parent] = root
        self.up[root] = up
        self.down[root] = down
        _update(self, parent)

    def cut(self, vertex: Index) -> None:
        self.expose(vertex)
        self.parent[self.right[vertex]] = NONE
        self.right[vertex] = NONE
        _update(self, vertex)

    def evert(self, vertex: Index) -> None:
        self.expose(vertex)
        _reverse_below(self, vertex)


def _is_solid_root(trees: SplayForest, vertex: Index) -> Flag:
    parent = trees.parent[vertex]
    return parent == NONE or (trees.left[parent] != vertex and trees.right[parent] != vertex)


def _has_children(trees: SplayForest, vertex: Index) -> Flag:
    return trees.left[vertex] != NONE or trees.right[vertex] != NONE


def _reverse_below(trees: SplayForest, vertex: Index) -> None:
    trees.left[vertex], trees.right[vertex] = trees.right[vertex], trees.left[vertex]
    trees.min_up[vertex], trees.min_down[vertex] = trees.min_down[vertex], trees.min_up[vertex]
    trees.change[vertex] = -trees.change[vertex]
    trees.reverse[vertex] = not trees.reverse[vertex]


def _add_below(trees: SplayForest, vertex: Index, change: Amount) -> None:
    # Leaves are left out, so that what is owed is always the change of some real value
    # and cannot overflow.
    if _has_children(trees, vertex):
        trees.min_up[vertex] += change
        trees.min_down[vertex] -= change
        trees.change[vertex] += change


def _pay(trees: SplayForest, child: Index, reverse: Flag, change: Amount) -> None:
    if child == NONE:
        return
    if reverse:
        trees.up[child], trees.down[child] = trees.down[child], trees.up[child]
        _reverse_below(trees, child)
    trees.up[child] += change
    trees.down[child] -= change
    _add_below(trees, child, change)


def _push(trees: SplayForest, vertex: Index) -> None:
    if trees.reverse[vertex] or trees.change[vertex] != 0:
        _pay(trees, trees.left[vertex], trees.reverse[vertex], trees.change[vertex])
        _pay(trees, trees.right[vertex], trees.reverse[vertex], trees.change[vertex])
        trees.reverse[vertex] = False
        trees.change[vertex] = 0


def _least_label(trees: SplayForest, vertex: Index) -> Index:
    least, left, right = trees.own_label[vertex], trees.left[vertex], trees.right[vertex]
    if left != NONE:
        least = min(least, trees.min_label[left])
    if right != NONE:
        least = min(least, trees.min_label[right])
    return least


def _update(trees: SplayForest, vertex: Index) -> None:
    """Recompute the minima of `vertex`, which owes its children nothing."""
    trees.min_label[vertex] = _least_label(trees, vertex)
    one, other = trees.left[vertex], trees.right[vertex]
    if one == NONE:
        one, other = other, NONE
    if one == NONE:
        return
    up: Amount = trees.up[one]
    down: Amount = trees.down[one]
    if _has_children(trees, one):
        up, down = min(up, trees.min_up[one]), min(down, trees.min_down[one])
    if other != NONE:
        up, down = min(up, trees.up[other]), min(down, trees.down[other])
        if _has_children(trees, other):
            up, down = min(up, trees.min_up[other]), min(down, trees.min_down[other])
    trees.min_up[vertex], trees.min_down[vertex] = up, down


def _swap_edges(trees: SplayForest, one: Index, other: Index) -> None:
    trees.up[one], trees.up[other] = trees.up[other], trees.up[one]
    trees.down[one], trees.down[other] = trees.down[other], trees.down[one]


def _rotate(trees: SplayForest, vertex: Index) -> None:
    """Lift `vertex` above its solid parent. Its own minima are left to the caller."""
    parent = trees.parent[vertex]
    grandparent = trees.parent[parent]
    if trees.left[parent] == vertex:
        inner = trees.right[vertex]
        trees.left[parent], trees.right[vertex] = inner, parent
    else:
        inner = trees.left[vertex]
        trees.right[parent], trees.left[vertex] = inner, parent
    if grandparent != NONE:
        if trees.left[grandparent] == parent:
            trees.left[grandparent] = vertex
        elif trees.right[grandparent] == parent:
            trees.right[grandparent] = vertex
    trees.parent[vertex], trees.parent[parent] = grandparent, vertex
    _swap_edges(trees, vertex, parent)
    if inner != NONE:
        trees.parent[inner] = parent
        _swap_edges(trees, inner, parent)
    _update(trees, parent)


def _splay(trees: SplayForest, vertex: Index) -> Index:
    """Make `vertex` the root of its solid tree, and return the root that it replaces."""
    depth: Index = 0
    root = vertex
    while not _is_solid_root(trees, root):
        trees.path[depth] = root
        depth += 1
        root = trees.parent[root]
    _push(trees, root)
    if depth == 0:
        return root
    for step in range(depth - 1, -1, -1):
        _push(trees, trees.path[step])
    while depth >= 2:
        parent = trees.parent[vertex]
        grandparent = trees.parent[parent]
        in_line: Flag = (trees.left[parent] == vertex) == (trees.left[grandparent] == parent)
        _rotate(trees, parent if in_line else vertex)
        _rotate(trees, vertex)
        depth -= 2
    if depth == 1:
        _rotate(trees, vertex)
    _update(trees, vertex)
    return root


def _splay_deepest(trees: SplayForest, vertex: Index) -> Index:
    """Splay and return the first vertex of a solid subtree of the virtual root."""
    _push(trees, vertex)
    while trees.left[vertex] != NONE:
        vertex = trees.left[vertex]
        _push(trees, vertex)
    _splay(trees, vertex)
    return vertex
