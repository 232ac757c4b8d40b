"""Capacities that differ from earlier ones on a few arcs, and are copied only if all are read.

A patch keeps the kind of number, the infinite arcs, and the highest bit of the total. So it keeps
the finite bound for those arcs too. It keeps the unit, except that new floats may need a finer one.
"""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..kernels.widths import INT64_BITS, INT128_BITS
from .column import Column, Floats
from .exact import Array, Scale, to_ratio, widest_kind


class Changes(NamedTuple):
    """Every integer is multiplied by `factor`, a power of two, and then some are `added` to."""

    factor: int
    added: dict[int, int]

    def then(self, later: Changes) -> Changes:
        return Changes(self.factor * later.factor, _sum(later.added, self.added, later.factor))

    def since(self, earlier: Changes) -> Changes | None:
        factor, rest = divmod(self.factor, earlier.factor)
        return None if rest else Changes(factor, _sum(self.added, earlier.added, -factor))


def _sum(first: Mapping[int, int], second: Mapping[int, int], times: int) -> dict[int, int]:
    edges = sorted(first.keys() | second.keys())
    return {e: change for e in edges if (change := first.get(e, 0) + times * second.get(e, 0))}


class _Patched(Column):
    """`changes` lead here from the integers of `base`, which is no patch itself."""

    def __init__(self, base: Column, changes: Changes, total: int) -> None:
        self.base, self.changes, self._total = base, changes, total
        self.infinite = base.infinite
        self.scale = Scale(base.scale.kind, base.scale.denominator * changes.factor)

    def __len__(self) -> int:
        return len(self.base)

    def __getitem__(self, chosen: Array | slice) -> Column:
        return self._copy[chosen]

    @property
    def integers(self) -> Array:  # type: ignore[override]
        return self._copy.integers

    @property
    def is_floats(self) -> bool:
        return self.base.is_floats

    def total(self) -> int:
        return self._total

    def as_floats(self) -> Floats | None:
        return self._copy.as_floats()

    def infinite_at(self, marks: Array) -> Column:
        return self._copy.infinite_at(marks)

    @cached_property
    def _copy(self) -> Column:
        base, (factor, added) = self.base, self.changes
        if isinstance(base, Floats):
            floats = base.floats.copy()
            for edge, change in added.items():
                floats[edge] = self.scale.nearest(factor * _integer_at(base, edge) + change)
            return Floats(floats, self.scale, self.infinite)
        integers = base.integers * factor
        integers[list(added)] += np.array(list(added.values()), np.int64)
        return Column(integers, self.scale, self.infinite)


def _integer_at(numbers: Column, edge: int) -> int:
    if not isinstance(numbers, Floats):
        return int(numbers.integers.item(edge))
    top, bottom = numbers.floats.item(edge).as_integer_ratio()
    return int(top * numbers.scale.denominator // bottom)


def _parts(numbers: Column) -> tuple[Column, Changes]:
    if isinstance(numbers, _Patched):
        return numbers.base, numbers.changes
    return numbers, Changes(1, {})


def changes_between(old: Column, new: Column) -> Changes | None:
    """Return what leads from `old` to `new`, if both are patches of the same."""
    (old_base, before), (new_base, after) = _parts(old), _parts(new)
    return after.since(before) if old_base is new_base else None


def changes_to(column: Column, numbers: Mapping[int, object], other: object) -> Changes | None:
    """Return the changes that leave `column` unpatched but for some `numbers`, if a patch can.

    `other` is a number that stays, and so can keep the kind where those given are of a lesser.
    """
    base, before = _parts(column)
    scale, ratios = column.scale, {}
    denominator = scale.denominator
    for edge, number in numbers.items():
        try:
            kind, top, bottom = to_ratio(number)
        except ValueError:
            return None
        if kind is not scale.kind and widest_kind([kind, to_ratio(other)[0]]) is not scale.kind:
            return None
        if scale.kind is float:
            if not (isinstance(number, float) or (bottom == 1 and top < 2**53)):
                return None
            denominator = max(denominator, bottom)
        if top < 0 or not bottom or denominator % bottom:
            return None
        if base.infinite is not None and base.infinite[edge]:
            return None
        ratios[edge] = top, bottom
    factor = denominator // base.scale.denominator
    added = {
        edge: top * denominator // bottom - factor * _integer_at(base, edge)
        for edge, (top, bottom) in ratios.items()
    }
    return Changes(factor, added).since(before)


def can_patch(column: Column) -> bool:
    base = _parts(column)[0]
    if base.is_floats:
        return base.scale.kind is float
    return base.integers.dtype == np.int64 and not base.mixed and not column.total() >> INT64_BITS


def patched(column: Column, changes: Changes) -> Column | None:
    """Make `changes`, unless the total would change its highest bit or outgrow machine integers."""
    refined = changes.factor * column.total()
    total = refined + sum(changes.added.values())
    base, before = _parts(column)
    bits = INT128_BITS if base.is_floats else INT64_BITS
    if total.bit_length() != refined.bit_length() or (changes.factor > 1 and total >> bits):
        return None
    return _Patched(base, before.then(changes), total)
