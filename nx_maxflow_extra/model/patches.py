"""Capacities that differ from earlier ones on a few edges, and are copied only if all are read.

A patch keeps the unit, the kind of number, the infinite edges, and the length of the total in
bits. So it keeps the kernels' width too, and the stand-in for infinity.
"""

from collections.abc import Mapping

import numpy as np

from .cached import cached_property
from .edges import Edges
from .exact import Array, Floats, Scaled, to_ratio, widest_kind


class _Patch:
    """`changes` says what is added to some integers of `base`, which is no patch itself."""

    base: Scaled
    changes: dict[int, int]
    _total: int

    def __init__(self, base: Scaled, changes: dict[int, int], total: int) -> None:
        shared = {"infinite": base.infinite, "scale": base.scale}
        vars(self).update(shared, base=base, changes=changes, _total=total)

    def total(self) -> int:
        return self._total


class _PatchedIntegers(_Patch, Scaled):
    @cached_property
    def integers(self) -> Array:
        integers = self.base.integers.copy()
        integers[list(self.changes)] += np.array(list(self.changes.values()), np.int64)
        return integers


class _PatchedFloats(_Patch, Floats):
    base: Floats

    @property
    def unit(self) -> int:  # type: ignore[override]
        return self.base.unit

    @cached_property
    def floats(self) -> Array:  # type: ignore[override]
        floats = self.base.floats.copy()
        for edge, change in self.changes.items():
            floats[edge] = self.scale.nearest(_integer_at(self.base, edge) + change)
        return floats


def _integer_at(numbers: Scaled, edge: int) -> int:
    if not isinstance(numbers, Floats):
        return int(numbers.integers.item(edge))
    top, bottom = numbers.floats.item(edge).as_integer_ratio()
    return int(top * numbers.scale.denominator // bottom)


def _parts(numbers: Scaled) -> tuple[Scaled, dict[int, int]]:
    return (numbers.base, numbers.changes) if isinstance(numbers, _Patch) else (numbers, {})


def _combined(first: Mapping[int, int], second: Mapping[int, int], sign: int) -> dict[int, int]:
    edges = sorted(first.keys() | second.keys())
    return {e: change for e in edges if (change := first.get(e, 0) + sign * second.get(e, 0))}


def changes_between(old: Edges, new: Edges) -> dict[int, int] | None:
    """Return what `new` adds to the capacities of `old`, if both are patches of the same."""
    (old_base, before), (new_base, after) = _parts(old.capacities), _parts(new.capacities)
    return _combined(after, before, -1) if old_base is new_base and old.nodes is new.nodes else None


def changes_to(edges: Edges, numbers: Mapping[int, object], other: object) -> dict[int, int] | None:
    """Return the changes that leave `edges` unpatched but for some `numbers`, if a patch can.

    `other` is a number that stays, and so can keep the kind where those given are of a lesser.
    """
    base, before = _parts(edges.capacities)
    scale, after = base.scale, {}
    for edge, number in numbers.items():
        try:
            kind, top, bottom = to_ratio(number)
        except ValueError:
            return None
        if kind is not scale.kind and widest_kind([kind, to_ratio(other)[0]]) is not scale.kind:
            return None
        if scale.kind is float and not (isinstance(number, float) or (bottom == 1 and top < 2**53)):
            return None
        if top < 0 or not bottom or scale.denominator % bottom:
            return None
        if base.infinite is not None and base.infinite[edge]:
            return None
        after[edge] = top * scale.denominator // bottom - _integer_at(base, edge)
    return _combined(after, before, -1)


def can_patch(edges: Edges) -> bool:
    base = _parts(edges.capacities)[0]
    if isinstance(base, Floats):
        return base.scale.kind is float
    return base.integers.dtype == np.int64 and not base.mixed and not edges.finite_total >> 60


def patched(edges: Edges, changes: Mapping[int, int]) -> Edges | None:
    """Add `changes` to the capacities, unless the total would change its length."""
    total = edges.finite_total + sum(changes.values())
    if total.bit_length() != edges.finite_total.bit_length():
        return None
    base, before = _parts(edges.capacities)
    patch = _PatchedFloats if isinstance(base, Floats) else _PatchedIntegers
    capacities = patch(base, _combined(before, changes, 1), total)
    return Edges(edges.nodes, edges.tails, edges.heads, capacities)
