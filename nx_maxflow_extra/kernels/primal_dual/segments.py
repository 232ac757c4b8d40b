"""Convex piecewise-linear functions, each a treap of its segments in order of slope.

A function is named by its root, and NONE has no segments. Each operation uses its arguments up.
Priorities are pseudorandom and the same in every run, so a treap's depth is O(log n).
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
    amounts,
    checkpoint,
    unset_amounts,
    unset_indices,
)

# Park and Miller's generator.
MULTIPLIER: Final = 48271
MODULUS: Final = 2147483647


@final
class Segments:
    """Each segment stands for some of an edge's capacity. `taken` adds up what is used of it."""

    left: Indices
    right: Indices
    priority: Indices
    edge: Indices
    slope: Amounts
    pending: Amounts  # What is yet to be added to the slopes below.
    length: Amounts
    total: Amounts  # The length of the whole subtree.
    taken: Amounts
    count: Index
    seed: Count
    work: Count
    # What the last split left: the function after the place, and the end of a segment cut there.
    rest: Index
    cut_off: Index

    def __init__(self, edge_count: Index, most: Count) -> None:
        self.left, self.right = unset_indices(most), unset_indices(most)
        self.priority, self.edge = unset_indices(most), unset_indices(most)
        self.slope, self.pending = unset_amounts(most), unset_amounts(most)
        self.length, self.total = unset_amounts(most), unset_amounts(most)
        self.taken = amounts(edge_count, 0)
        self.count, self.seed, self.work = 0, 1, 0

    def new(self, edge: Index, slope: Amount, length: Amount) -> Index:
        node = self.count
        self.count += 1
        self.seed = self.seed * MULTIPLIER % MODULUS
        self.work = checkpoint(self.work + 16)
        self.left[node] = self.right[node] = NONE
        self.priority[node], self.edge[node] = self.seed, edge
        self.slope[node] = slope
        self.pending[node] = 0
        self.length[node] = length
        self.total[node] = length
        return node

    def size(self, node: Index) -> Amount:
        if node == NONE:
            return 0
        return self.total[node]

    def tilt(self, node: Index, change: Amount) -> None:
        """Add `change` to every slope."""
        if node != NONE:
            self.slope[node] += change
            self.pending[node] += change

    def _open(self, node: Index) -> None:
        if self.pending[node] != 0:
            self.tilt(self.left[node], self.pending[node])
            self.tilt(self.right[node], self.pending[node])
            self.pending[node] = 0

    def _close(self, node: Index, left: Index, right: Index) -> Index:
        self.left[node], self.right[node] = left, right
        self.total[node] = self.size(left) + self.length[node] + self.size(right)
        return node

    def join(self, first: Index, second: Index) -> Index:
        """No slope of `first` may exceed any of `second`."""
        if first == NONE or second == NONE:
            return max(first, second)
        if self.priority[first] > self.priority[second]:
            self._open(first)
            return self._close(first, self.left[first], self.join(self.right[first], second))
        self._open(second)
        return self._close(second, self.join(first, self.left[second]), self.right[second])

    def merge(self, first: Index, second: Index) -> Index:
        """Return the least cost of sharing an amount between the two: it has all their segments."""
        if first == NONE or second == NONE:
            return max(first, second)
        if self.priority[first] < self.priority[second]:
            first, second = second, first
        self._open(first)
        below = self._split_before(second, first)
        above = self.rest
        below = self.merge(self.left[first], below)
        return self._close(first, below, self.merge(self.right[first], above))

    def _split_before(self, node: Index, pivot: Index) -> Index:
        """Ties go by age, since an order that knew of the priorities would spoil the balance."""
        if node == NONE:
            self.rest = NONE
            return NONE
        self._open(node)
        is_tied: Flag = self.slope[node] == self.slope[pivot]
        if self.slope[node] < self.slope[pivot] or (is_tied and node < pivot):
            return self._close(node, self.left[node], self._split_before(self.right[node], pivot))
        below = self._split_before(self.left[node], pivot)
        self.rest = self._close(node, self.rest, self.right[node])
        return below

    def split(self, node: Index, place: Amount) -> Index:
        """Return the function up to `place`, and leave what follows in `rest`."""
        self.cut_off = NONE
        below = self._split_at(node, place)
        self.rest = self.join(self.cut_off, self.rest)
        return below

    def _split_at(self, node: Index, place: Amount) -> Index:
        if place <= 0:
            self.rest = node
            return NONE
        if place >= self.size(node):
            self.rest = NONE
            return node
        self._open(node)
        inside: Amount = place - self.size(self.left[node])
        if inside <= 0:
            below = self._split_at(self.left[node], place)
            self.rest = self._close(node, self.rest, self.right[node])
            return below
        if inside < self.length[node]:
            self.cut_off = self.new(self.edge[node], self.slope[node], self.length[node] - inside)
            self.length[node] = inside
        below = self._split_at(self.right[node], inside - self.length[node])
        return self._close(node, self.left[node], below)

    def add(self, node: Index, other: Index, start: Amount) -> Index:
        """Add the function `other`, which begins at `start` and is left as it is.

        It must reach over all of this one, and have no pending change.
        """
        if node == NONE or other == NONE:
            return node
        start += self.size(self.left[other])
        below = self.split(node, start)
        within = self.split(self.rest, self.length[other] + min(start, 0))
        above = self.add(self.rest, self.right[other], min(start + self.length[other], 0))
        below = self.add(below, self.left[other], start - self.size(self.left[other]))
        self.tilt(within, self.slope[other])
        return self.join(self.join(below, within), above)

    def take(self, node: Index, amount: Amount) -> Amount:
        """Use the cheapest `amount`, and return what is left of it."""
        if node == NONE or amount == 0:
            return amount
        amount = self.take(self.left[node], amount)
        part: Amount = min(amount, self.length[node])
        self.taken[self.edge[node]] += part
        self.work = checkpoint(self.work + 4)
        return self.take(self.right[node], amount - part)
