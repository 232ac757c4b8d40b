# widths: int64
"""Exact sums of floats, kept as floats.

An *expansion* is a few floats whose bits do not overlap, least first, and stands for their sum.
The rounding error of a sum of two floats is itself a float, so one can be added with no loss. This
is how Python's `math.fsum` works. No sum may overflow.
"""

from typing import Final, final

from ..scalars import (
    NONE,
    Amounts,
    Count,
    Counts,
    Flags,
    Index,
    Indices,
    NumPyArray,
    Real,
    Reals,
    amounts_from,
    checkpoint,
    counts,
    flag_array,
    flags,
    index_array,
    indices_from,
    python,
    real_array,
    reals,
    reals_from,
    released_gil,
    unset_indices,
)
from .floats import HALF

# There are no more binary exponents than this.
MOST_PARTS: Final = 2100


@final
class TermLists:
    """Each owner has a list of terms, which may overlap."""

    first: Counts
    following: Counts
    term: Reals
    count: Count
    parts: Reals  # The expansion in hand.
    size: Index
    work: Count

    def __init__(self, owner_count: Index, owners: NumPyArray, terms: NumPyArray) -> None:
        owner_of: Indices = indices_from(owners)
        self.first, self.following = counts(owner_count, NONE), counts(len(owners), 0)
        self.term, self.count = reals_from(terms), len(owners)
        self.parts, self.size, self.work = reals(MOST_PARTS, 0), 0, 0
        for place in range(self.count):
            self.following[place] = self.first[owner_of[place]]
            self.first[owner_of[place]] = place

    def _add(self, term: Real) -> None:
        kept: Index = 0
        for place in range(self.size):
            part: Real = self.parts[place]
            total: Real = term + part
            of_part: Real = total - term
            error: Real = (term - (total - of_part)) + (part - of_part)
            self.parts[kept] = error
            kept += error != 0
            term = total
        self.parts[kept] = term
        self.size = kept + (term != 0)
        self.work = checkpoint(self.work + 1 + kept)

    def _gather(self, owner: Index) -> None:
        place: Count = self.first[owner]
        while place != NONE:
            self._add(self.term[place])
            place = self.following[place]

    def _lengthen(self, length: Count) -> None:
        following: Counts = counts(length, 0)
        term: Reals = reals(length, 0)
        for place in range(self.count):
            following[place] = self.following[place]
            term[place] = self.term[place]
        self.following = following
        self.term = term

    @python
    def carry_up(self, children: NumPyArray, parents: NumPyArray) -> tuple[NumPyArray, NumPyArray]:
        """Add each child's sum to its parent's, in order. Return the sums' sizes and terms."""
        child_of: Indices = indices_from(children)
        parent_of: Indices = indices_from(parents)
        link_count: Index = len(children)
        sizes: Indices = unset_indices(link_count)
        given: Count = self.count
        length: Count = given
        with released_gil():
            for link in range(link_count):
                self.size = 0
                self._gather(child_of[link])
                if self.count + self.size > length:
                    length = self.count + self.size + max(self.count, 2 * link_count)
                    self._lengthen(length)
                sizes[link], parent = self.size, parent_of[link]
                for place in range(self.size):
                    self.term[self.count] = self.parts[place]
                    self.following[self.count], self.first[parent] = self.first[parent], self.count
                    self.count += 1
        return index_array(sizes), real_array(self.term)[given : self.count]

    @python
    def rounded(self, wholes: NumPyArray, unit: Real) -> tuple[NumPyArray, NumPyArray]:
        """Add so many of `unit`, a power of two, to each owner's terms.

        Return a float next to each sum, and mark those that exceed it.
        """
        whole_of: Amounts = amounts_from(wholes)
        owner_count: Index = len(wholes)
        near: Reals = reals(owner_count, 0)
        exceeds: Flags = flags(owner_count, False)
        with released_gil():
            for owner in range(owner_count):
                whole: Count = whole_of[owner]
                if whole == 0 and self.first[owner] == NONE:
                    continue
                low: Count = whole & ((1 << HALF) - 1)
                self.parts[0], self.parts[1] = unit * low, unit * (whole - low)
                self.size = 2
                self._gather(owner)
                total: Real = 0
                error: Real = 0
                while self.size > 0 and error == 0:
                    self.size -= 1
                    part: Real = self.parts[self.size]
                    before: Real = total
                    total = before + part
                    error = part - (total - before)
                near[owner] = total
                exceeds[owner] = error < 0
        return real_array(near), flag_array(exceeds)
