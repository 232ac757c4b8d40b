"""Columns of text, held as bytes: a million cells as objects would cost more than the solve.

A chunk is some cells in UTF-8, each ended by a zero byte.
"""

import os
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ...kernels import widths
from ...kernels.passes.texts import NameTable, gather_cells
from ...model.exact import Array

_PART = 1 << 17


def letters(data: bytes) -> Array:
    """Return `data` as the scanners take it."""
    return np.frombuffer(data, np.uint8).astype(np.int32)


def chunk_of(cells: Sequence[str]) -> bytes:
    text = "\0".join([*cells, ""])
    if text.count("\0") > len(cells):  # An escape in JSON can spell one.
        text = "".join(cell.replace("\0", r"\x00") + "\0" for cell in cells)
    return text.encode(errors="backslashreplace")


def gather(text: Array, starts: Array, ends: Array) -> bytes:
    """Return the chunk of these spans of `letters`, row by row."""
    gathered = widths.for_indices(gather_cells)(text, starts.ravel(), ends.ravel())
    return gathered.astype(np.uint8).tobytes()


def cell_count(chunk: bytes) -> int:
    return len(chunk) - int(np.count_nonzero(np.frombuffer(chunk, np.uint8)))


def cells_of(chunk: bytes) -> list[str]:
    return chunk.decode().split("\0")[:-1]


def joined(arrays: Iterable[Array], dtype: type = np.int32) -> Array:
    return np.concatenate([np.empty(0, dtype), *arrays])


def _new_table() -> NameTable:
    return widths.for_indices(NameTable)((1 << 29) + int.from_bytes(os.urandom(4)) % (1 << 29))


def first_comers(chunk: bytes) -> Array:
    """Number distinct cells as `Names` does, a part at a time, without keeping their text."""
    table, numbers, start = _new_table(), [], 0
    while start < len(chunk):
        part = chunk[start : chunk.index(0, min(start + _PART, len(chunk) - 1)) + 1]
        numbers.append(table.add(letters(part), cell_count(part))[0])
        start += len(part)
    return joined(numbers)


class Names:
    """Numbers distinct cells in the order in which they first come."""

    def __init__(self) -> None:
        self._table = _new_table()
        self.names: list[str] = []

    def add(self, chunk: bytes) -> Array:
        numbers, fresh = self._table.add(letters(chunk), cell_count(chunk))
        self.names += cells_of(fresh.astype(np.uint8).tobytes())
        return numbers


class Texts:
    """A column that grows by chunks."""

    def __init__(self, chunks: Iterable[bytes] = ()) -> None:
        self.chunks = list(chunks)

    def __iter__(self) -> Iterator[str]:
        for chunk in self.chunks:
            yield from cells_of(chunk)

    def __getitem__(self, row: int) -> str:
        for chunk in self.chunks:
            if row < (count := cell_count(chunk)):
                return cells_of(chunk)[row]
            row -= count
        raise IndexError(row)

    def distinct(self) -> tuple[list[str], Array]:
        """Return the distinct cells, and each row's position among them."""
        names = Names()
        numbers = joined(map(names.add, self.chunks))
        return names.names, numbers
