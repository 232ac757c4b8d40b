"""Judges by a sample how much has changed since an earlier result."""

import math
from typing import NamedTuple

import numpy as np

from ..model.column import Column
from ..model.exact import Array
from ..model.integers import narrowed, rescaled
from .tuning import MOST_CHANGED, SAMPLE_SIZE


class Sample(NamedTuple):
    """The numbers of a few arcs, evenly spread."""

    integers: Array
    infinite: Array
    denominator: int

    @classmethod
    def of(cls, column: Column) -> Sample:
        chosen = column[:: len(column) // SAMPLE_SIZE + 1]
        marks = np.zeros(len(chosen), np.bool_) if chosen.infinite is None else chosen.infinite
        return cls(narrowed(chosen.whole).copy(), marks.copy(), chosen.scale.denominator)

    def differences(self, other: Sample) -> int:
        if len(self.integers) != len(other.integers):  # Earlier releases left loops out.
            return MOST_CHANGED
        common = math.lcm(self.denominator, other.denominator)
        own, others = (rescaled(each.integers, each.denominator, common) for each in (self, other))
        return int(np.count_nonzero((own != others) | (self.infinite != other.infinite)))
