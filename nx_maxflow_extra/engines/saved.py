"""Optimal pseudoflows that later solves start from, and the run that reoptimizes one.

A solve works in a copy from a pool. If it takes few steps, its result is the list of those steps,
which are then undone so that the copy can serve again. Otherwise its result keeps the copy.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ..kernels import widths
from ..kernels.excess.journal import Journal
from ..kernels.excess.mend import Mender
from ..kernels.excess.sides import Sides, copy_sides
from ..kernels.graph import ResidualGraph
from ..kernels.scalars import NONE, Observer
from ..model.exact import Array
from ..model.instance import Instance
from .max_flow import Held, network_of


class WorkingCopy(NamedTuple):
    """A pseudoflow that one thread may change, and the mender that works on it."""

    sides: Sides
    mender: Mender

    @classmethod
    def of(cls, sides: Sides, width: str) -> WorkingCopy:
        return cls(sides, widths.load(width, Mender)(sides))


class SavedPseudoflow(NamedTuple):
    """The pseudoflow that `steps` lead to from `base`, in the kernels of `width`.

    Neither ever changes. The copies in the `pool` equal `base`, and all that share it share them.
    """

    width: str
    base: Sides
    pool: list[WorkingCopy]
    steps: Journal | None = None

    def check_out(self) -> WorkingCopy:
        """Return this pseudoflow in a working copy. One that is not given back is simply lost."""
        try:
            copy = self.pool.pop()
        except IndexError:
            copy = WorkingCopy.of(widths.load(self.width, copy_sides)(self.base), self.width)
        if self.steps is not None:
            copy.sides.replay(self.steps)
        return copy

    def refined(self, factor: int) -> SavedPseudoflow:
        """Return the same pseudoflow in a unit that is `factor` times finer."""
        with self.opened() as sides:
            finer = widths.load(self.width, copy_sides)(sides)
        finer.refine(factor)
        return SavedPseudoflow(self.width, finer, [])

    def check_in(self, copy: WorkingCopy) -> None:
        copy.mender.rewind()
        self.pool.append(copy)

    @contextmanager
    def opened(self) -> Iterator[Sides]:
        """Give this pseudoflow, only to be read."""
        if self.steps is None:
            yield self.base
        else:
            yield (copy := self.check_out()).sides
            self.check_in(copy)


class Reoptimization:
    """The run that reoptimizes a `copy`, for an `instance`.

    `saved` is the copy's origin, or has the copy itself as its base. After a solve it is the
    optimum.
    """

    def __init__(
        self,
        saved: SavedPseudoflow,
        copy: WorkingCopy,
        instance: Instance,
        observer: Observer | None,
        budgets: tuple[int, int],
    ) -> None:
        self.saved, self._instance, self._work = saved, instance, (copy, observer, budgets)

    def solve(self) -> int:
        copy, observer, budgets = self._work
        del self._work
        value, self._stats = copy.mender.solve(observer, *budgets), copy.mender.stats()
        origin = self.saved
        if value == NONE or (steps := copy.sides.steps()) is None:
            self.saved = SavedPseudoflow(origin.width, copy.sides, [])
        else:
            origin.check_in(copy)
            self.saved = SavedPseudoflow(origin.width, origin.base, origin.pool, steps)
        return value

    def stats(self) -> dict[str, int]:
        return self._stats

    def flow_graph(self) -> ResidualGraph:
        with self.saved.opened() as sides:
            network = network_of(self._instance)
            return sides.graph_of(network).flow_graph(network)

    def left_over(self) -> Held:
        """Return the pseudoflow of a solve that gave up, which nothing else uses."""
        return Held(self.saved.base.graph_of(network_of(self._instance)), self.saved.width)

    def flows(self) -> Array:
        return self.flow_graph().flows()

    def cut_side(self, of_sink: bool, /) -> Array:
        with self.saved.opened() as sides:
            return sides.side(of_sink)
