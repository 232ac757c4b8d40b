"""Capacities that differ from earlier ones on a few edges, and are copied only if all are read.

A patch keeps the kind of number, the infinite edges, and the highest bit of the total. So it keeps
the stand-in for infinity too. It keeps the unit, except that new floats may need a finer one.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..kernels.widths import INT64_BITS, INT128_BITS
from .cached import cached_property
from .edges import Edges
from .exact import Array, Floats, Scale, Scaled, to_ratio, widest_kind


class Changes(NamedTuple):
    """Every integer is multiplied by `factor`, a power of two, and then some are `added` to."""

    factor: int
    added: dict[int, int]

    def then(self, later: "Changes") -> "Changes":
        return Changes(self.factor * later.factor, _sum(later.added, self.added, later.factor))

    def since(self, earlier: "Changes") -> "Changes | None":
        factor, rest = divmod(self.factor, earlier.factor)
        return None if rest else Changes(factor, _sum(self.added, earlier.added, -factor))


def _sum(first: Mapping[int, int], second: Mapping[int, int], times: int) -> dict[int, int]:
    edges = sorted(first.keys() | second.keys())
    return {e: change for e in edges if (change := first.get(e, 0) + times * second.get(e, 0))}


class _Patch:
    """`changes` lead here from the integers of `base`, which is no patch itself."""

    base: Scaled
    changes: Changes
    _total: int

    def __init__(self, base: Scaled, changes: Changes, total: int) -> None:
        scale = Scale(base.scale.kind, base.scale.denominator * changes.factor)
        vars(self).update(
            infinite=base.infinite, scale=scale, base=base, changes=changes, _total=total
        )

    def total(self) -> int:
        return self._total


class _PatchedIntegers(_Patch, Scaled):
    @cached_property
    def integers(self) -> Array:
        factor, added = self.changes
        integers = self.base.integers * factor
        integers[list(added)] += np.array(list(added.values()), np.int64)
        return integers


class _PatchedFloats(_Patch, Floats):
    base: Floats

    @cached_property
    def floats(self) -> Array:  # type: ignore[override]
        floats = self.base.floats.copy()
        factor, added = self.changes
        for edge, change in added.items():
            floats[edge] = self.scale.nearest(factor * _integer_at(self.base, edge) + change)
        return floats


def _integer_at(numbers: Scaled, edge: int) -> int:
    if not isinstance(numbers, Floats):
        return int(numbers.integers.item(edge))
    top, bottom = numbers.floats.item(edge).as_integer_ratio()
    return int(top * numbers.scale.denominator // bottom)


def _parts(numbers: Scaled) -> tuple[Scaled, Changes]:
    if isinstance(numbers, _Patch):
        return numbers.base, numbers.changes
    return numbers, Changes(1, {})


def changes_between(old: Edges, new: Edges) -> Changes | None:
    """Return what leads from the capacities of `old` to `new`, if both are patches of the same."""
    (old_base, before), (new_base, after) = _parts(old.capacities), _parts(new.capacities)
    return after.since(before) if old_base is new_base and old.nodes is new.nodes else None


def changes_to(edges: Edges, numbers: Mapping[int, object], other: object) -> Changes | None:
    """Return the changes that leave `edges` unpatched but for some `numbers`, if a patch can.

    `other` is a number that stays, and so can keep the kind where those given are of a lesser.
    """
    base, before = _parts(edges.capacities)
    scale, ratios = edges.capacities.scale, {}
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


def can_patch(edges: Edges) -> bool:
    base = _parts(edges.capacities)[0]
    if isinstance(base, Floats):
        return base.scale.kind is float
    return (
        base.integers.dtype == np.int64 and not base.mixed and not edges.finite_total >> INT64_BITS
    )


def patched(edges: Edges, changes: Changes) -> Edges | None:
    """Make `changes`, unless the total would change its highest bit or outgrow machine integers."""
    refined = changes.factor * edges.finite_total
    total = refined + sum(changes.added.values())
    base, before = _parts(edges.capacities)
    patch, bits = (
        (_PatchedFloats, INT128_BITS)
        if isinstance(base, Floats)
        else (_PatchedIntegers, INT64_BITS)
    )
    if total.bit_length() != refined.bit_length() or (changes.factor > 1 and total >> bits):
        return None
    capacities = patch(base, before.then(changes), total)
    return Edges(edges.nodes, edges.tails, edges.heads, capacities)
