# widths: int64
"""Passes over a column of integers, where NumPy would take several times as long."""

from typing import Final

from ..scalars import (
    NONE,
    Amounts,
    Count,
    Counts,
    Index,
    NumPyArray,
    amounts_from,
    count_array,
    counts,
    python,
)

# 2^30 numbers of this many bits add up within 64.
SHORT_BITS: Final = 33


@python
def sum_if_short(integers: NumPyArray) -> int:
    """Return the sum of fewer than 2^30 int64, or NONE if any is negative or long."""
    items: Amounts = amounts_from(integers)
    count: Index = len(integers)
    mask: Count = 1
    mask = (mask << SHORT_BITS) - 1
    union: Count = 0
    total: Count = 0
    position: Index
    for position in range(count):
        union |= items[position]
        total += items[position] & mask
    return NONE if union & ~mask else total


@python
def nonzero_places(integers: list[int]) -> NumPyArray:
    places: Counts = counts(len(integers), 0)
    place: Count = 0
    found: Count = 0
    for integer in integers:
        if integer:
            places[found] = place
            found += 1
        place += 1
    return count_array(places)[:found]
