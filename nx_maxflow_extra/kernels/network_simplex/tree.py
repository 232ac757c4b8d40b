"""The spanning tree and its potentials, threaded so that a pivot touches little of it.

The vertices form a ring in preorder. A subtree is then the stretch of the ring from its
top to ``last[top]``, and the rest of the tree is the rest of the ring.

Neither sizes nor depths are kept. Either would have to be updated all round a pivot's cycle,
or all over its subtree, where most pivots need only move a few vertices.
"""

from typing import Final, final

from ..scalars import (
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
    checkpoint,
    index_array,
    indices,
    python,
)

# The pairs of vertices in a subtree that are listed before anything else is tried.
HEAD_START: Final = 32


@final
class SpanningTree:
    """A tree on the vertices and one more, the root. At first it holds the root alone."""

    root: Index
    parent: Indices
    # Of the edge from a vertex to its parent: its arc, or NONE for an artificial edge,
    # and how much more can be sent along it in each direction.
    arc: Indices
    residual_up: Amounts
    residual_down: Amounts
    potential: Amounts
    next: Indices
    previous: Indices
    last: Indices
    drift_limit: Amount
    # One side of the edge that is leaving: `side[side_start:side_stop]`.
    side: Indices
    side_start: Index
    side_stop: Index
    walked: Count

    def __init__(self, vertex_count: Index, drift_limit: Amount) -> None:
        self.root = vertex_count
        self.parent = indices(vertex_count + 1, NONE)
        self.arc = indices(vertex_count + 1, NONE)
        self.residual_up = amounts(vertex_count + 1, 0)
        self.residual_down = amounts(vertex_count + 1, 0)
        self.potential = amounts(vertex_count + 1, 0)
        self.next = indices(vertex_count + 1, self.root)
        self.previous = indices(vertex_count + 1, self.root)
        self.last = indices(vertex_count + 1, self.root)
        self.drift_limit = drift_limit
        self.side = indices(vertex_count + 2, NONE)
        self.side_start = self.side_stop = self.walked = 0

    def add_leaf(self, leaf: Index, parent: Index, arc: Index, up: Amount, down: Amount) -> None:
        """Grow the first tree. `measure` must follow the last leaf."""
        self._set_edge(leaf, parent, arc, up, down)
        self._join(leaf, self.next[parent])
        self._join(parent, leaf)
        self.last[leaf] = leaf

    def measure(self) -> None:
        """Find the last vertex of each subtree."""
        vertex = self.previous[self.root]
        for _ in range(self.root):
            parent = self.parent[vertex]
            if self.last[parent] == parent:
                self.last[parent] = self.last[vertex]
            vertex = self.previous[vertex]

    def send_up(self, vertex: Index, ancestor: Index, amount: Amount) -> None:
        """Send `amount` from `vertex` to `ancestor`, or if it is negative the other way."""
        work: Count = 0
        while vertex != ancestor:
            work = checkpoint(work + 1)
            self.residual_up[vertex] -= amount
            self.residual_down[vertex] += amount
            vertex = self.parent[vertex]

    def substitute(
        self, top: Index, new_top: Index, parent: Index, arc: Index, up: Amount, down: Amount
    ) -> None:
        """Cut off the subtree of `top`, and hang it from `parent` by its vertex `new_top`.

        The rest describes the new edge.
        """
        before, end = self.previous[top], self.last[top]
        self._join(before, self.next[end])
        self._replace_last(self.parent[top], end, before)

        end = self._rethread(top, new_top)
        self._join(end, self.next[parent])
        self._join(parent, new_top)
        self._replace_last(parent, parent, end)

        # The path from the new top to the old one turns over, each edge moving up a vertex.
        vertex = new_top
        work: Count = 0
        while parent != top:
            work = checkpoint(work + 1)
            old_parent, old_arc = self.parent[vertex], self.arc[vertex]
            old_up: Amount = self.residual_up[vertex]
            old_down: Amount = self.residual_down[vertex]
            self._set_edge(vertex, parent, arc, up, down)
            self.last[vertex] = end
            parent, vertex, arc = vertex, old_parent, old_arc
            up, down = old_down, old_up

    def _rethread(self, top: Index, new_top: Index) -> Index:
        """Put a subtree in preorder from `new_top`, and return the vertex that comes last.

        Each vertex on the way up to `top` brings two stretches: that before the subtree of
        the child on this path, and that after it, which may be empty.
        """
        vertex = new_top
        end = child_end = self.last[vertex]
        before_child, after_child = self.previous[vertex], self.next[child_end]
        work: Count = 0
        while vertex != top:
            work = checkpoint(work + 1)
            vertex = self.parent[vertex]
            before_vertex = self.previous[vertex]
            self._join(end, vertex)
            end, before_child = before_child, before_vertex
            if self.last[vertex] != child_end:
                self._join(end, after_child)
                end = child_end = self.last[vertex]
                after_child = self.next[child_end]
        return end

    def list_side(self, top: Index, stranger: Index, change: Amount) -> Flag:
        """List the subtree of `top` or all the rest, unless `stranger` is in that subtree.

        Three walks race, in turns that grow: through the subtree, up from `stranger`, and
        through the rest. The rest is passed over if lowering it by `change` would take the
        root's potential so far from zero that others could overflow.
        """
        front, back = top, self.last[top]
        outsider = self.next[back]
        drift: Amount = self.potential[self.root] - change
        rest_may_move: Flag = -self.drift_limit <= drift <= self.drift_limit
        inside: Index = 0
        outside: Index = self.root + 2
        turn: Index = HEAD_START
        met: Flag = False
        climber = stranger
        work: Count = 0
        while True:
            work = checkpoint(work + 1)
            # From both ends at once, as each step must wait for the memory read before it.
            for _ in range(turn):
                met |= (front == stranger) | (back == stranger)
                self.side[inside], self.side[inside + 1] = front, back
                inside += 1 + (front != back)
                if front == back or self.next[front] == back:
                    self.side_start, self.side_stop = 0, inside
                    self.walked += inside
                    return not met
                front, back = self.next[front], self.previous[back]
            for _ in range(turn >> 1):
                if climber in (top, self.root):
                    break
                climber = self.parent[climber]
            if met or climber == top:
                self.walked += inside
                return False
            if rest_may_move and climber == self.root:
                for _ in range(turn >> 1):
                    outside -= 1
                    self.side[outside] = outsider
                    outsider = self.next[outsider]
                    if outsider == top:
                        self.side_start, self.side_stop = outside, self.root + 2
                        self.walked += inside
                        return True
            turn += turn >> 1

    def shift_potentials(self, change: Amount) -> Index:
        """Raise the subtree's potentials against the others; return how many were changed."""
        if self.side_start > 0:
            change = -change
        for place in range(self.side_start, self.side_stop):
            self.potential[self.side[place]] += change
        return self.side_stop - self.side_start

    def _set_edge(self, vertex: Index, parent: Index, arc: Index, up: Amount, down: Amount) -> None:
        self.parent[vertex], self.arc[vertex] = parent, arc
        self.residual_up[vertex] = up
        self.residual_down[vertex] = down

    def _join(self, first: Index, second: Index) -> None:
        self.next[first], self.previous[second] = second, first

    def _replace_last(self, vertex: Index, old: Index, new: Index) -> None:
        work: Count = 0
        while vertex != NONE and self.last[vertex] == old:
            work = checkpoint(work + 1)
            self.last[vertex] = new
            vertex = self.parent[vertex]

    @python
    def snapshot(self) -> Snapshot:
        return {
            "parents": index_array(self.parent),
            "tree_arc": index_array(self.arc),
            "room_up": amount_array(self.residual_up),
            "room_down": amount_array(self.residual_down),
            "drifting_potentials": amount_array(self.potential),
            "next": index_array(self.next),
            "previous": index_array(self.previous),
            "last": index_array(self.last),
        }
