"""Finds what a step changed by comparing the state itself, so that only that is checked."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

type Array = NDArray[Any]
type Changes = dict[str, dict[int, Any]]


class Mirror:
    """Keeps lists equal to a kernel's arrays, which have fixed lengths and types.

    Attributes
    ----------
    lists : dict
        By name, the items of each array when it was last seen. They change in place.
    """

    def __init__(self, arrays: Mapping[str, Array]) -> None:
        self.lists: dict[str, list[Any]] = {name: array.tolist() for name, array in arrays.items()}
        names: dict[np.dtype[Any], list[str]] = {}
        for name, array in arrays.items():
            names.setdefault(array.dtype, []).append(name)
        self._blocks = [_Block(group, self.lists, arrays) for group in names.values()]

    def update(self, arrays: Mapping[str, Array]) -> Changes:
        """Return, for each array that has changed, its old items by position."""
        changes: Changes = {}
        for block in self._blocks:
            block.update(arrays, changes)
        return changes


class _Block:
    """Arrays of one type, laid end to end: a call of NumPy costs more than a short array."""

    def __init__(
        self, names: list[str], lists: Mapping[str, list[Any]], arrays: Mapping[str, Array]
    ) -> None:
        self._names, self._type = names, arrays[names[0]].dtype
        self._spans = list(_spans(names, lists))
        self._bytes: bytes | None = None
        self._items = np.concatenate([arrays[name] for name in names])

    def update(self, arrays: Mapping[str, Array], changes: Changes) -> None:
        parts: list[Any] = [arrays[name] for name in self._names]
        if self._type.hasobject:
            items = np.concatenate(parts)
        elif (joined := b"".join(parts)) == self._bytes:
            return
        else:
            self._bytes, items = joined, np.frombuffer(joined, self._type)
        places = (items != self._items).nonzero()[0]
        self._items = items
        spans, end = iter(self._spans), 0
        for place, item in zip(places.tolist(), items[places].tolist(), strict=True):
            if place >= end:
                while place >= end:
                    name, column, start, end = next(spans)
                old = changes[name] = {}
            position = place - start
            old[position], column[position] = column[position], item


def _spans(
    names: list[str], lists: Mapping[str, list[Any]]
) -> Iterator[tuple[str, list[Any], int, int]]:
    start = 0
    for name in names:
        yield name, lists[name], start, start + len(lists[name])
        start += len(lists[name])
