"""The types and markers that kernels are written with, as Python runs them.

The build swaps this module for C declarations (build_support/scalars.pxd.in) and reads
a kernel's annotations to declare its classes and functions. In compiled code:

* `Index` has 32 bits, `Count` 64, and `Amount` 64, 128 or any number. Annotate every
  local that holds an `Amount` or a `Flag`. `//` and `%` want operands that are not negative.
  A local with no annotation may become a C `long`, which has 32 bits on Windows.
* Arrays have a fixed length and offer indexing alone, unchecked and never negative.
  As with lists, assignment shares them.
* Never write ``items[i] = 1 if test else 0``: with a literal in a branch, Cython stores
  through a dangling reference. Assign the choice to a local first.
* Do no arithmetic on a `Flag` within an index: the unbounded build gets it wrong.
* A class lists its attributes as annotations in its body. `@final` makes calls direct.
* A function is a C function that runs without the GIL, unless it is `__init__` or is
  marked `@python` or `@with_gil`. It takes positional arguments with no defaults, and
  cannot hold a Python object in a local, not even an instance of a kernel class.
* `NAME: Final = <integer>` is a C constant. Kernels import each other relatively.
* A line `# widths: bigint` compiles a module for the named widths only, or for `none`.
  The compiled modules of a folder have the same widths, and share one namespace.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import Any, Final, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Index: TypeAlias = int
Count: TypeAlias = int
Amount: TypeAlias = int
Flag: TypeAlias = bool
Real: TypeAlias = float
Indices: TypeAlias = list[int]
Counts: TypeAlias = list[int]
Amounts: TypeAlias = list[int]
Flags: TypeAlias = list[bool]
Reals: TypeAlias = list[float]

NumPyArray: TypeAlias = NDArray[Any]
Snapshot: TypeAlias = dict[str, Any]
Observer: TypeAlias = Callable[[str, dict[str, Any], Callable[[], Snapshot]], None]

NONE: Final = -1
MAX_INDEX: Final = 2**31 - 1

_Function = TypeVar("_Function", bound=Callable[..., Any])
_BATCH = 1024
_listener: ContextVar[Observer | None] = ContextVar("work_listener", default=None)


def python(function: _Function) -> _Function:
    """Mark a function that is called from Python, and so holds the GIL."""
    return function


def with_gil(function: _Function) -> _Function:
    """Mark a C function that takes the GIL, in order to use Python objects."""
    return function


def released_gil() -> AbstractContextManager[None]:
    """Let other threads run during a block, where amounts are machine integers."""
    return nullcontext()


def checkpoint(work: Count) -> Count:
    """Answer Ctrl-C once enough steps have gathered, and return those left unanswered.

    Use as ``work = checkpoint(work + steps)``, a step being about one arc scanned.
    An observer hears of each batch too, and so can stop a loop that would never end.
    """
    if work < _BATCH:
        return work
    report_work(_BATCH)
    return 0


def report_work(steps: int) -> None:
    """Tell the observer of the solve in hand, if any, of a batch. Not for kernels to call."""
    if (observer := _listener.get()) is not None:
        observer("working", {"steps": steps}, dict)


@contextmanager
def work_reported_to(observer: Observer) -> Iterator[None]:
    """Wrap a watched solve in this, and its checkpoints become "working" events."""
    token = _listener.set(observer)
    try:
        yield
    finally:
        _listener.reset(token)


def indices(length: Count, fill: Index) -> Indices:
    return [fill] * length


def unset_indices(length: Count) -> Indices:
    """Return an array whose items must each be written before they are read."""
    return [-MAX_INDEX] * length


def unset_amounts(length: Count) -> Amounts:
    """Like `unset_indices`, for amounts."""
    return unset_indices(length)


def prefetch(items: Indices, position: Count) -> None:
    """Hint that ``items[position]`` is wanted soon. The position may be just past the end."""


def prefetch_amount(items: Amounts, position: Count) -> None:
    """Like `prefetch`, for amounts."""


def counts(length: Count, fill: Count) -> Counts:
    return [fill] * length


def amounts(length: Count, fill: Amount) -> Amounts:
    return [fill] * length


def flags(length: Count, fill: Flag) -> Flags:
    return [fill] * length


def indices_from(array: NumPyArray) -> Indices:
    """Return the items of `array`. Its memory may be shared, so write only to your own."""
    return [int(item) for item in array.tolist()]


def amounts_from(array: NumPyArray) -> Amounts:
    """Like `indices_from`, for whole numbers held as int64, float64 or objects."""
    return indices_from(array)


def reals(length: Count, fill: Real) -> Reals:
    return [fill] * length


def reals_from(array: NumPyArray) -> Reals:
    """Like `indices_from`, for doubles."""
    return [float(item) for item in array.tolist()]


def to_amount(real: Real) -> Amount:
    """Round toward zero a double that fits the width."""
    return int(real)


def to_real(amount: Amount) -> Real:
    """Return a double that is off by three roundings at most, and exact if any is."""
    return float(amount)


def index_array(items: Indices) -> NumPyArray:
    return np.array(items, np.int32)


def count_array(items: Counts) -> NumPyArray:
    return np.array(items, np.int64)


def real_array(items: Reals) -> NumPyArray:
    return np.array(items, np.float64)


def flag_array(items: Flags) -> NumPyArray:
    return np.array(items, np.bool_)


def amount_array(items: Amounts) -> NumPyArray:
    """Return a copy of `items`, as int64 from the 64-bit kernels and otherwise as objects."""
    return np.array(items, object)
