"""The spanning tree and its potentials, threaded so that a pivot touches little of it.

The vertices form a ring in preorder. A subtree is then the stretch of the ring from its
top to ``last[top]``, and the rest of the tree is the rest of the ring.
"""

from typing import final

from ..scalars import NONE, Amount, Amounts, Index, Indices, amounts, indices


@final
class SpanningTree:
    """A tree on the vertices and one more, the root. At first it holds the root alone."""

    root: Index
    parent: Indices
    # Of the edge from a vertex to its parent: its arc, or NONE for an artificial edge,
    # and how much more can be sent along it in each direction.
    arc: Indices
    room_up: Amounts
    room_down: Amounts
    potential: Amounts
    size: Indices
    next: Indices
    previous: Indices
    last: Indices
    drift_limit: Amount

    def __init__(self, vertex_count: Index, drift_limit: Amount) -> None:
        self.root = vertex_count
        self.parent = indices(vertex_count + 1, NONE)
        self.arc = indices(vertex_count + 1, NONE)
        self.room_up = amounts(vertex_count + 1, 0)
        self.room_down = amounts(vertex_count + 1, 0)
        self.potential = amounts(vertex_count + 1, 0)
        self.size = indices(vertex_count + 1, 1)
        self.next = indices(vertex_count + 1, self.root)
        self.previous = indices(vertex_count + 1, self.root)
        self.last = indices(vertex_count + 1, self.root)
        self.drift_limit = drift_limit

    def add_leaf(self, leaf: Index, parent: Index, arc: Index, up: Amount, down: Amount) -> None:
        """Grow the first tree. `measure` must follow the last leaf."""
        self._set_edge(leaf, parent, arc, up, down)
        self._join(leaf, self.next[parent])
        self._join(parent, leaf)
        self.last[leaf] = leaf

    def measure(self) -> None:
        """Find the size and the last vertex of each subtree."""
        vertex = self.previous[self.root]
        while vertex != self.root:
            parent = self.parent[vertex]
            if self.size[parent] == 1:
                self.last[parent] = self.last[vertex]
            self.size[parent] += self.size[vertex]
            vertex = self.previous[vertex]

    def send_up(self, vertex: Index, ancestor: Index, amount: Amount) -> None:
        """Send `amount` from `vertex` to `ancestor`, or if it is negative the other way."""
        while vertex != ancestor:
            self.room_up[vertex] -= amount
            self.room_down[vertex] += amount
            vertex = self.parent[vertex]

    def substitute(
        self,
        top: Index,
        new_top: Index,
        parent: Index,
        apex: Index,
        arc: Index,
        up: Amount,
        down: Amount,
    ) -> None:
        """Cut off the subtree of `top`, and hang it from `parent` by its vertex `new_top`.

        `apex` is the common ancestor of `parent` and `top`. The rest describes the new edge.
        """
        count = self.size[top]
        self._resize(self.parent[top], apex, -count)
        self._resize(parent, apex, count)

        before, end = self.previous[top], self.last[top]
        self._join(before, self.next[end])
        self._replace_last(self.parent[top], end, before)

        end = self._rethread(top, new_top)
        self._join(end, self.next[parent])
        self._join(parent, new_top)
        self._replace_last(parent, parent, end)

        # The path from the new top to the old one turns over, each edge moving up a vertex.
        vertex, size = new_top, count
        while parent != top:
            old_parent, old_arc, old_size = self.parent[vertex], self.arc[vertex], self.size[vertex]
            old_up: Amount = self.room_up[vertex]
            old_down: Amount = self.room_down[vertex]
            self._set_edge(vertex, parent, arc, up, down)
            self.size[vertex], self.last[vertex] = size, end
            parent, vertex, arc, size = vertex, old_parent, old_arc, count - old_size
            up, down = old_down, old_up

    def _rethread(self, top: Index, new_top: Index) -> Index:
        """Put a subtree in preorder from `new_top`, and return the vertex that comes last.

        Each vertex on the way up to `top` brings two stretches: that before the subtree of
        the child on this path, and that after it, which may be empty.
        """
        vertex = new_top
        end = child_end = self.last[vertex]
        before_child, after_child = self.previous[vertex], self.next[child_end]
        while vertex != top:
            vertex = self.parent[vertex]
            before_vertex = self.previous[vertex]
            self._join(end, vertex)
            end, before_child = before_child, before_vertex
            if self.last[vertex] != child_end:
                self._join(end, after_child)
                end = child_end = self.last[vertex]
                after_child = self.next[child_end]
        return end

    def shift_potentials(self, top: Index, change: Amount) -> Index:
        """Raise the potentials under `top` against the others; return how many were changed.

        Only differences matter, so the smaller side moves, unless that would take the
        root's potential so far from zero that others could overflow.
        """
        count = self.size[top]
        others = self.root + 1 - count
        drift: Amount = self.potential[self.root] - change
        if others < count and -self.drift_limit <= drift <= self.drift_limit:
            self._shift_stretch(self.next[self.last[top]], self.previous[top], others, -change)
            return others
        self._shift_stretch(top, self.last[top], count, change)
        return count

    def _shift_stretch(self, front: Index, back: Index, count: Index, change: Amount) -> None:
        # From both ends at once, as each step must wait for the memory read before it.
        for _ in range(count >> 1):
            self.potential[front] += change
            self.potential[back] += change
            front, back = self.next[front], self.previous[back]
        if count & 1:
            self.potential[front] += change

    def _set_edge(self, vertex: Index, parent: Index, arc: Index, up: Amount, down: Amount) -> None:
        self.parent[vertex], self.arc[vertex] = parent, arc
        self.room_up[vertex] = up
        self.room_down[vertex] = down

    def _join(self, first: Index, second: Index) -> None:
        self.next[first], self.previous[second] = second, first

    def _resize(self, vertex: Index, ancestor: Index, change: Index) -> None:
        while vertex != ancestor:
            self.size[vertex] += change
            vertex = self.parent[vertex]

    def _replace_last(self, vertex: Index, old: Index, new: Index) -> None:
        while vertex != NONE and self.last[vertex] == old:
            self.last[vertex] = new
            vertex = self.parent[vertex]
