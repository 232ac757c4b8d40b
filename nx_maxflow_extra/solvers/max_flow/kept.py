"""Optimal pseudoflows that later solves start from, and the run that mends one.

A solve works in a spare copy. If it takes few steps, its result is the list of those steps,
which are then undone so that the copy can serve again. Otherwise its result keeps the copy.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ...kernels import widths
from ...kernels.excess.journal import Journal
from ...kernels.excess.mend import Mender
from ...kernels.excess.sides import Sides, copy_sides
from ...kernels.graph import ResidualGraph
from ...kernels.scalars import NONE, Observer
from ...model.exact import Array
from .engines import Question


class Draft(NamedTuple):
    """A pseudoflow that one thread may change, and the mender that works on it."""

    sides: Sides
    mender: Mender

    @classmethod
    def of(cls, sides: Sides, width: str) -> "Draft":
        return cls(sides, widths.load(width, Mender)(sides))


class Kept(NamedTuple):
    """The pseudoflow that `steps` lead to from `base`, in the kernels of `width`.

    Neither ever changes. The `spares` equal `base`, and all that share it share them.
    """

    width: str
    base: Sides
    spares: list[Draft]
    steps: Journal | None = None

    def lend(self) -> Draft:
        """Return this pseudoflow in a draft. One that is not given back is simply lost."""
        try:
            draft = self.spares.pop()
        except IndexError:
            draft = Draft.of(widths.load(self.width, copy_sides)(self.base), self.width)
        if self.steps is not None:
            draft.sides.replay(self.steps)
        return draft

    def refined(self, factor: int) -> "Kept":
        """Return the same pseudoflow in a unit that is `factor` times finer."""
        with self.opened() as sides:
            finer = widths.load(self.width, copy_sides)(sides)
        finer.refine(factor)
        return Kept(self.width, finer, [])

    def take_back(self, draft: Draft) -> None:
        draft.mender.rewind()
        self.spares.append(draft)

    @contextmanager
    def opened(self) -> Iterator[Sides]:
        """Lend this pseudoflow, only to be read."""
        if self.steps is None:
            yield self.base
        else:
            yield (draft := self.lend()).sides
            self.take_back(draft)


class Mended:
    """The run that mends a `draft`, for the question that `ask` states.

    `kept` is the draft's lender, or has the draft itself as its base. After a solve it is the
    optimum.
    """

    def __init__(
        self,
        kept: Kept,
        draft: Draft,
        ask: Callable[[], Question],
        observer: Observer | None,
        budgets: tuple[int, int],
    ) -> None:
        self.kept, self._ask, self._work = kept, ask, (draft, observer, budgets)

    def solve(self) -> int:
        draft, observer, budgets = self._work
        del self._work
        value, self._stats = draft.mender.solve(observer, *budgets), draft.mender.stats()
        lender = self.kept
        if value == NONE or (steps := draft.sides.steps()) is None:
            self.kept = Kept(lender.width, draft.sides, [])
        else:
            lender.take_back(draft)
            self.kept = Kept(lender.width, lender.base, lender.spares, steps)
        return value

    def stats(self) -> dict[str, int]:
        return self._stats

    def flow_graph(self) -> ResidualGraph:
        nodes, tails, heads, capacities, *_ = self._ask()
        with self.kept.opened() as sides:
            return sides.flow_graph((len(nodes), tails, heads, capacities))

    def flows(self) -> Array:
        return self.flow_graph().flows()

    def cut_side(self, of_sink: bool, /) -> Array:
        with self.kept.opened() as sides:
            return sides.side(of_sink)
