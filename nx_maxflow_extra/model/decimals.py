"""A column of exact decimals that holds no Decimal until one is asked for."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from .column import Column
from .exact import Array


class Decimals:
    """Stands in for a read-only array of objects, at a tenth of the memory.

    The solvers take `column` as it is. Whatever else is asked of it, the array answers.
    """

    dtype = np.dtype(object)
    ndim = 1

    def __init__(self, column: Column) -> None:
        self.column = column

    def __len__(self) -> int:
        return len(self.column.integers)

    def __getitem__(self, chosen: Any) -> Any:
        if isinstance(chosen, int | np.integer):
            return self[np.array([chosen])].tolist()[0]
        return Decimals(self.column[chosen])

    def __iter__(self) -> Iterator[Any]:
        return iter(self._array)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return self._array.astype(dtype or object, copy=bool(copy))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._array, name)

    def __eq__(self, other: object) -> Any:
        return self._array == other

    def __ne__(self, other: object) -> Any:
        return self._array != other

    def __lt__(self, other: Any) -> Any:
        return self._array < other

    def __gt__(self, other: Any) -> Any:
        return self._array > other

    def __reduce__(self) -> tuple[Any, ...]:
        return np.array, (self.tolist(), object)

    def any(self) -> bool:
        return len(self.nonzero()[0]) > 0

    def nonzero(self) -> tuple[Array, ...]:
        infinite, counted = self.column.infinite, self.column.integers != 0
        found: tuple[Array, ...] = (counted if infinite is None else counted | infinite).nonzero()
        return found

    @cached_property
    def _array(self) -> Array:
        array = np.empty(len(self), object)
        array[:] = self.column.scale.restore(self.column.integers)
        if (infinite := self.column.infinite) is not None:
            array[infinite > 0], array[infinite < 0] = np.inf, -np.inf
        array.flags.writeable = False
        return array.view()
