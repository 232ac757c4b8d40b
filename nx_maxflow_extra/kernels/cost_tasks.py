# widths: none
"""How every minimum-cost engine is started, and what it can then be asked."""

from collections.abc import Callable, Mapping
from enum import Enum
from typing import Any, NamedTuple, Protocol

import numpy as np

from .scalars import NumPyArray, Observer

NO_BUDGET = 2**62


class MinCostTask(NamedTuple):
    """Demands that sum to zero, and edges with no lower bounds.

    For the simplex, an infinite capacity is given as `infinity`, which is more than twice the
    sum of the finite capacities and the positive demands. `penalty` is big M, the cost of an
    artificial arc, which exceeds that of any path.

    The engines that the table calls warm take every capacity as finite. They start from any
    `flows` within the capacities and any `potentials`, or from zeros, and may leave other such
    flows in that array. They give up if a potential outgrows `ceiling`, which must fit their width.
    """

    tails: NumPyArray
    heads: NumPyArray
    capacities: NumPyArray
    costs: NumPyArray
    demands: NumPyArray
    largest_cost: int
    infinity: int = 0
    ceiling: int = 0
    flows: NumPyArray | None = None
    potentials: NumPyArray | None = None
    observer: Observer | None = None
    options: Mapping[str, Any] = {}

    @property
    def penalty(self) -> int:
        return len(self.demands) * self.largest_cost + 1


class MatrixTask(NamedTuple):
    """`start` has the demands and no edges, and its `largest_cost` is a double.

    `whole` is the matrix if it is contiguous doubles, and otherwise `doubles` gives some rows so.
    `scale` is a power of two. The free arcs lie outside the matrix, and cost nothing. The list
    begins with `first_entries`, which are rows, columns and doubles, and has more places than there
    are vertices. `stride` has no factor in common with `batches`, and `budget` is in steps.
    """

    start: MinCostTask
    shape: tuple[int, int]
    whole: NumPyArray | None
    doubles: Callable[[slice], NumPyArray]
    scale: float
    first_entries: tuple[NumPyArray, NumPyArray, NumPyArray]
    free_tails: NumPyArray
    free_heads: NumPyArray
    list_length: int
    batches: int
    stride: int
    segment: int
    budget: int


class Outcome(Enum):
    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    PAUSED = "paused"
    OUTGROWN = "outgrown"


class MinCostRun(Protocol):
    def solve(self, budget: int, /) -> Outcome:
        """Work to the end, or pause once `steps` has reached `budget`, to be called again."""

    def steps(self) -> int:
        """Return the work so far, a step being about one arc scanned."""

    def unsent(self) -> int:
        """Return the total excess, which has yet to find its way to a demand."""

    def stats(self) -> dict[str, int]: ...

    def flows(self) -> NumPyArray: ...

    def potentials(self) -> NumPyArray: ...

    def cycle(self) -> list[int]:
        """Return the edges of a negative cycle that nothing blocks, if that is the outcome."""

    def snapshot(self) -> dict[str, Any]: ...


def narrowed(integers: NumPyArray, bits: int = 62) -> NumPyArray:
    """Return integers as int64 if their magnitudes fit `bits`: by default, with one to spare."""
    if integers.dtype != object:
        return integers
    try:
        short = integers.astype(np.int64)
    except OverflowError:
        return integers
    largest = max(int(short.max(initial=0)), -int(short.min(initial=0)))
    return integers if largest >> bits else short


def scattered(count: int, edges: NumPyArray, flows: NumPyArray) -> NumPyArray:
    """Return the flow on each of `count` edges, given those that are not zero.

    Most edges are empty, and in the wider builds an integer is slow to hand over.
    """
    flows = narrowed(flows)
    on_each = np.zeros(count, flows.dtype)
    on_each[edges] = flows
    return on_each
