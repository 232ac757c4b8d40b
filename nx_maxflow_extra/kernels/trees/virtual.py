"""Virtual trees: the records, rotations and splices under `linkcut` and `phantom`.

After Sleator and Tarjan, "Self-Adjusting Binary Search Trees" (1985). A tree is split
into paths. Each is held in a *solid* binary tree, from its deepest vertex on the left to
its shallowest on the right, whose root is a *middle* child of the path's parent.

A virtual tree has as many links as the real tree has edges, so each vertex *holds* one
edge, that of the link to its virtual parent p. For a left child this is the edge between
p and the next deeper vertex of the path, for a right child the next shallower, and for a
middle child the edge from the top of its path to p. A rotation hands edges round among
three vertices, and a splice moves none.

No walk is longer than the forest has vertices, and each loop says so. A fault then ends
in a state that `verify` can name, and not in a loop that never ends.
"""

from functools import partial
from typing import Final, final

from ..scalars import (
    MAX_INDEX,
    NONE,
    Amount,
    Amounts,
    Count,
    Flag,
    Index,
    Indices,
    Snapshot,
    amount_array,
    amounts,
    index_array,
    indices,
    python,
    unset_indices,
)
from .forest import Forest

# A splay jumps from vertex to vertex, so each one's fields lie side by side, in `node`
WORDS: Final = 12
PARENT: Final = 0
LEFT: Final = 1
RIGHT: Final = 2
STATE: Final = 3
LABEL: Final = 4
OWN_LABEL: Final = 5  # The least of the label and the middle children's min-labels.
MIN_LABEL: Final = 6  # The least label of any virtual descendant.
COLOR: Final = 7  # The vertex of the dynamic tree that this one is part of.
MIDDLE: Final = 8  # From here on, a subclass records the middle children.
# and in `value`.
AMOUNTS: Final = 5
UP: Final = 0  # The held edge's value towards the root,
DOWN: Final = 1  # and away from it.
MIN_UP: Final = 2  # The least values held by the proper solid descendants.
MIN_DOWN: Final = 3
CHANGE: Final = 4  # Owed to both solid children's values, after any reversal.
# The bits of STATE.
REVERSED: Final = 1  # A reversal is owed to both solid children.
VALUED: Final = 2  # The held edge joins two colors, and so has values.
BOUNDED: Final = 4  # Some proper solid descendant is VALUED, so the minima exist.
# Records are compared this many at a time, and one by one only where some differ.
BLOCK: Final = 16


class VirtualTrees(Forest):
    size: Index
    node: Indices
    value: Amounts
    path: Indices  # Scratch space for a splay.
    patience: Index  # About 2 log n: the steps that may be taken without a splay to pay.
    rotations: Count
    steps: Count  # Taken by searches.

    def __init__(self, size: Index) -> None:
        Forest.__init__(self, size)
        if size > MAX_INDEX // WORDS:
            raise MemoryError(f"dynamic trees cannot hold {size:,} vertices")
        self.size = size
        self.node = indices(WORDS * size, NONE)
        self.value = amounts(AMOUNTS * size, 0)
        self.path = unset_indices(size + 1)
        self.patience = 2 * int(size).bit_length()
        self.rotations = self.steps = 0
        for vertex in range(size):
            for field in range(STATE, COLOR):
                self.node[WORDS * vertex + field] = 0
            self.node[WORDS * vertex + COLOR] = vertex

    def swap_middle(self, vertex: Index, old: Index, new: Index) -> None:
        """Replace a middle child, either being NONE at will, and set OWN_LABEL."""
        raise TypeError("VirtualTrees is abstract")

    def least_middle(self, vertex: Index) -> Index:
        """Return the middle child with the least min-label."""
        raise TypeError("VirtualTrees is abstract")

    @python
    def counters(self) -> Snapshot:
        return {"rotations": self.rotations, "steps": self.steps}

    @python
    def arrays(self) -> Snapshot:
        copies = {"node": index_array(self.node), "value": amount_array(self.value)}
        return copies | self.counters() | {"follow": partial(ChangeFinder, self)}


@final
class ChangeFinder:
    """Compares every record with a copy, so that `verify` need not read them all each time.

    It knows nothing of the operations, so a faulty one cannot hide a write from it.
    """

    trees: VirtualTrees
    node: Indices
    value: Amounts

    def __init__(self, trees: VirtualTrees) -> None:
        self.trees = trees
        self.node = indices(WORDS * trees.size, 0)
        self.value = amounts(AMOUNTS * trees.size, 0)
        self.changes()

    @python
    def changes(self) -> Snapshot:
        """Return the counters, and by vertex the records that differ from the last call's."""
        found = self.trees.counters()
        nodes: dict[int, list[int]] = {}
        values: dict[int, list[int]] = {}
        for block in range((self.trees.size + BLOCK - 1) // BLOCK):
            start: Index = BLOCK * block
            stop: Index = min(start + BLOCK, self.trees.size)
            vertex: Index
            if self._nodes_differ(start, stop):
                for vertex in range(start, stop):
                    if self._nodes_differ(vertex, vertex + 1):
                        nodes[vertex] = record = []
                        for place in range(WORDS * vertex, WORDS * (vertex + 1)):
                            self.node[place] = self.trees.node[place]
                            record.append(self.node[place])
            if self._values_differ(start, stop):
                for vertex in range(start, stop):
                    if self._values_differ(vertex, vertex + 1):
                        values[vertex] = record = []
                        for place in range(AMOUNTS * vertex, AMOUNTS * (vertex + 1)):
                            self.value[place] = self.trees.value[place]
                            record.append(self.value[place])
        found["node"], found["value"] = nodes, values
        return found

    def _nodes_differ(self, start: Count, stop: Count) -> Flag:
        differences: Index = 0  # With no branch, the compiler compares several fields at once.
        for place in range(WORDS * start, WORDS * stop):
            differences |= self.node[place] ^ self.trees.node[place]
        return differences != 0

    def _values_differ(self, start: Count, stop: Count) -> Flag:
        for place in range(AMOUNTS * start, AMOUNTS * stop):
            if self.value[place] != self.trees.value[place]:
                return True
        return False


def expose(trees: VirtualTrees, vertex: Index) -> None:
    """Splay `vertex` to the virtual root, with just its ancestors on its solid path."""
    below: Index = NONE
    above = vertex
    for _ in range(trees.size):
        old_root = _rotate_to_root(trees, above)
        parent, left = trees.node[WORDS * above + PARENT], trees.node[WORDS * above + LEFT]
        if parent != NONE:  # It knows this path by the root that the path had.
            trees.swap_middle(parent, old_root, NONE)
        if left != NONE:
            trees.swap_middle(above, NONE, left)
        trees.node[WORDS * above + LEFT] = below
        below, above = above, parent
        if above == NONE:
            break
    _rotate_to_root(trees, vertex)  # This updates each vertex at which a splice was made.
    update(trees, vertex)


def splay(trees: VirtualTrees, vertex: Index) -> None:
    """Make `vertex` the root of its solid tree, owing nothing."""
    old_root = _rotate_to_root(trees, vertex)
    if old_root != vertex:
        update(trees, vertex)
        parent = trees.node[WORDS * vertex + PARENT]
        if parent != NONE:
            trees.swap_middle(parent, old_root, vertex)


def end_of(trees: VirtualTrees, vertex: Index, side: Index) -> Index:
    """Return the last vertex on one side of a solid subtree. A long search needs a splay."""
    for _ in range(trees.size):
        push(trees, vertex)
        if trees.node[WORDS * vertex + side] == NONE:
            break
        vertex = trees.node[WORDS * vertex + side]
        trees.steps += 1
    return vertex


def is_solid_root(trees: VirtualTrees, vertex: Index) -> Flag:
    above = WORDS * trees.node[WORDS * vertex + PARENT]
    return above < 0 or (trees.node[above + LEFT] != vertex and trees.node[above + RIGHT] != vertex)


def has(trees: VirtualTrees, vertex: Index, bit: Index) -> Flag:
    return trees.node[WORDS * vertex + STATE] & bit != 0


def reverse_below(trees: VirtualTrees, vertex: Index) -> None:
    here, at = WORDS * vertex, AMOUNTS * vertex
    left, right = trees.node[here + LEFT], trees.node[here + RIGHT]
    trees.node[here + LEFT], trees.node[here + RIGHT] = right, left
    trees.node[here + STATE] ^= REVERSED
    _swap_values(trees, at + MIN_UP, at + MIN_DOWN)
    trees.value[at + CHANGE] = -trees.value[at + CHANGE]


def add_below(trees: VirtualTrees, vertex: Index, change: Amount) -> None:
    # What is owed is always the change of some real value, and so cannot overflow.
    if has(trees, vertex, BOUNDED):
        at = AMOUNTS * vertex
        trees.value[at + MIN_UP] += change
        trees.value[at + MIN_DOWN] -= change
        trees.value[at + CHANGE] += change


def push(trees: VirtualTrees, vertex: Index) -> None:
    """Pay what `vertex` owes its children."""
    change: Amount = trees.value[AMOUNTS * vertex + CHANGE]
    reverse: Flag = has(trees, vertex, REVERSED)
    if reverse or change != 0:
        _pay(trees, trees.node[WORDS * vertex + LEFT], reverse, change)
        _pay(trees, trees.node[WORDS * vertex + RIGHT], reverse, change)
        trees.node[WORDS * vertex + STATE] &= ~REVERSED
        trees.value[AMOUNTS * vertex + CHANGE] = 0


def _pay(trees: VirtualTrees, child: Index, reverse: Flag, change: Amount) -> None:
    if child == NONE:
        return
    at = AMOUNTS * child
    if reverse:
        _swap_values(trees, at + UP, at + DOWN)
        reverse_below(trees, child)
    if change != 0:
        if has(trees, child, VALUED):
            trees.value[at + UP] += change
            trees.value[at + DOWN] -= change
        add_below(trees, child, change)


def update(trees: VirtualTrees, vertex: Index) -> None:
    """Recompute the minima of `vertex`, which owes its children nothing."""
    here = WORDS * vertex
    least = trees.node[here + OWN_LABEL]
    bounded: Index = 0
    up: Amount = 0
    down: Amount = 0
    for side in range(LEFT, RIGHT + 1):
        child = trees.node[here + side]
        if child == NONE:
            continue
        least = min(least, trees.node[WORDS * child + MIN_LABEL])
        state = trees.node[WORDS * child + STATE] & (VALUED | BOUNDED)
        if state == 0:
            continue
        # Of the held edge and the minima below, a missing one is stood in for by the other.
        one: Index = AMOUNTS * child + (MIN_UP if state == BOUNDED else UP)
        other: Index = AMOUNTS * child + (UP if state == VALUED else MIN_UP)
        child_up: Amount = min(trees.value[one], trees.value[other])
        child_down: Amount = min(trees.value[one + DOWN], trees.value[other + DOWN])
        up = min(up, child_up) if bounded else child_up
        down = min(down, child_down) if bounded else child_down
        bounded = BOUNDED
    trees.node[here + MIN_LABEL] = least
    trees.node[here + STATE] = trees.node[here + STATE] & ~BOUNDED | bounded
    trees.value[AMOUNTS * vertex + MIN_UP] = up
    trees.value[AMOUNTS * vertex + MIN_DOWN] = down


def _swap_values(trees: VirtualTrees, one: Index, other: Index) -> None:
    trees.value[one], trees.value[other] = trees.value[other], trees.value[one]


def swap_edges(trees: VirtualTrees, one: Index, other: Index) -> None:
    _swap_values(trees, AMOUNTS * one + UP, AMOUNTS * other + UP)
    _swap_values(trees, AMOUNTS * one + DOWN, AMOUNTS * other + DOWN)
    unlike = (trees.node[WORDS * one + STATE] ^ trees.node[WORDS * other + STATE]) & VALUED
    trees.node[WORDS * one + STATE] ^= unlike
    trees.node[WORDS * other + STATE] ^= unlike


def _rotate(trees: VirtualTrees, vertex: Index, parent: Index, side: Index) -> None:
    """Lift `vertex` from one side of `parent`. Its minima and its link up are left undone."""
    inward = WORDS * vertex + LEFT + RIGHT - side
    inner = trees.node[inward]
    trees.node[WORDS * parent + side], trees.node[inward] = inner, parent
    trees.node[WORDS * parent + PARENT] = vertex
    swap_edges(trees, vertex, parent)
    if inner != NONE:
        trees.node[WORDS * inner + PARENT] = parent
        swap_edges(trees, inner, parent)
    update(trees, parent)


def _side_of(trees: VirtualTrees, child: Index, parent: Index) -> Index:
    return RIGHT if trees.node[WORDS * parent + RIGHT] == child else LEFT


def _rotate_to_root(trees: VirtualTrees, vertex: Index) -> Index:
    """Splay within a solid tree, short of updating `vertex`; return the root that it had."""
    root = vertex
    depth: Index = 0
    while depth < trees.size and not is_solid_root(trees, root):
        trees.path[depth] = root
        depth += 1
        root = trees.node[WORDS * root + PARENT]
    push(trees, root)
    if depth == 0:
        return root
    trees.path[depth] = root
    trees.rotations += depth
    for step in range(depth - 1, -1, -1):
        push(trees, trees.path[step])
    holder = trees.node[WORDS * root + PARENT]
    # Vertices further up the path go on pointing at the one whose place `vertex` has taken.
    for step in range(1, depth, 2):
        parent, grandparent = trees.path[step], trees.path[step + 1]
        side = _side_of(trees, trees.path[step - 1], parent)
        upper_side = _side_of(trees, parent, grandparent)
        if side == upper_side:
            _rotate(trees, parent, grandparent, side)
            _rotate(trees, vertex, parent, side)
        else:
            _rotate(trees, vertex, parent, side)
            _rotate(trees, vertex, grandparent, upper_side)
    if depth & 1:
        _rotate(trees, vertex, root, _side_of(trees, trees.path[depth - 1], root))
    trees.node[WORDS * vertex + PARENT] = holder
    return root
