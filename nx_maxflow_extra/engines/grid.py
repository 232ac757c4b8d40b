"""Keeps a best subset's pseudoflow on a grid, in machine integers, and lets engines work on it.

Gains are the first excesses, so the terminals have no arcs. Edges are listed only for an observer.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from ..kernels import widths
from ..kernels.excess.decided import Decided
from ..kernels.excess.lattice import grid_graph, name_edges
from ..kernels.excess.mend import Mender
from ..kernels.excess.sides import divide_graph
from ..kernels.scalars import Observer
from ..model.column import Column
from ..model.exact import Array, Scale
from ..model.grid import Cells, Grid
from ..model.instance import Arcs, Instance
from ..model.nodes import Auxiliary, WithAdded
from .max_flow import Held, InPlace, Run, run_watched
from .saved import WorkingCopy
from .watching import observer_of


class GridPseudoflow:
    """`capacities` gives those of a range of the grid's edges, and `gains` has one for every cell
    of its shape. No capacity exceeds 2**60, and the sizes of the gains add up to less.
    """

    def __init__(self, grid: Grid, capacities: Callable[[slice], Array], gains: Array) -> None:
        self._grid, self._capacities, shape = grid, capacities, grid.nodes.shape
        self._offsets = [each for each, n in zip(grid.offsets, grid.counts, strict=True) if n]
        strides = [math.prod(shape[axis + 1 :]) for axis in range(len(shape))]
        steps = np.outer(np.reshape(self._offsets, (-1, len(shape))) @ strides, [1, -1])
        self._steps = steps.reshape(-1) % len(gains)
        self.size = len(gains) * (1 + len(self._steps))
        width = widths.choose(1 << widths.INT64_BITS - 1, grid_graph)
        excess = np.concatenate([gains, np.zeros(2, np.int64)])
        graph = widths.load(width, grid_graph)(self._steps, self._by_arc(), excess)
        self.held = Held(graph, width)
        self._mending: WorkingCopy | None = None
        self._decided: tuple[int, Decided] | None = None

    def _by_arc(self) -> Array:
        grid, cells, start, place = self._grid, self._grid.nodes, 0, 0
        arcs = np.zeros((*cells.shape, len(self._steps)), np.int64)
        for offset, count in zip(grid.offsets, grid.counts, strict=True):
            if count:
                pairs, shape = cells.pairs(offset), cells.pair_shape(offset)
                for back, window in enumerate(cells.windows(offset)):
                    if not (back and grid.undirected):
                        first = start + back * len(grid) // 2
                        whole = self._capacities(slice(first, first + count))
                    own = arcs[..., place + back][window]
                    if pairs is None:
                        own[...] = whole.reshape(shape)
                    else:
                        own[pairs] = whole
                start, place = start + count, place + 2
        return arcs.reshape(-1)

    def instance(self, gains: Callable[[], Array], scale: Scale) -> Instance:
        """Return the maximum flow that this stands for, whose arrays are made only if read."""
        arcs = _ListedArcs(self._grid.nodes.shape, self._steps)

        def integers() -> Array:
            by_arc, by_cell = self._by_arc(), gains()
            whole = np.concatenate([by_arc, np.maximum(by_cell, 0), np.maximum(-by_cell, 0)])
            arc_of_edge = np.concatenate([np.arange(len(by_arc)), np.full(2 * len(by_cell), -1)])
            network = len(arcs.nodes), arcs.tails, arcs.heads, whole
            widths.load(self.held.width, name_edges)(self.held.graph, network, arc_of_edge)
            return whole

        return Instance(arcs, _Deferred(integers, scale), [arcs.cells], [arcs.cells + 1])

    def mend(self, instance: Instance, cells: Array, old: Array, new: Array, budget: int) -> Run:
        """Give some `cells` of an optimal pseudoflow `new` gains, and reoptimize it in place."""
        graph, width = self.held
        if self._mending is None:
            with_source = ~graph.side(True, 1)
            sides = widths.load(width, divide_graph)(graph, with_source, True)
            self._mending = WorkingCopy.of(sides, width)
        self._mending.sides.change_gains(cells, old, new)
        observer = observer_of(instance, "mend")
        mending = _Mending(self._mending.mender, observer, budget)
        return run_watched(lambda: InPlace(instance, graph, mending), observer)

    def forget(self) -> None:
        """Drop all that an engine's turn would put out of date."""
        self._mending = self._decided = None

    def sides(self, wide: int) -> Array:
        """Return 1 or -1 for the cells whose side `wide` amounts decide, and 0 for the others."""
        if self._mending is not None and self._decided is not None and self._decided[0] == wide:
            self._decided[1].follow(self._mending.sides.journal_of_changes())
        else:
            self._decided = wide, widths.load(self.held.width, Decided)(self.held.graph, wide)
        return self._decided[1].sides()[:-2]


class _Mending:
    def __init__(self, mender: Mender, observer: Observer | None, budget: int) -> None:
        self._mender, self._observer, self._budget = mender, observer, budget

    def solve(self) -> int:
        return self._mender.solve(self._observer, self._budget, self._budget)

    def stats(self) -> dict[str, int]:
        return self._mender.stats()


class _ListedArcs(Arcs):
    """Each arc of a grid's graph, and then each cell's from the source and to the sink."""

    def __init__(self, shape: tuple[int, ...], steps: Array) -> None:
        self.nodes = WithAdded(Cells(shape), [Auxiliary("gains"), Auxiliary("losses")])
        self.cells, self._steps, self.undirected = math.prod(shape), steps, False

    @cached_property
    def tails(self) -> Array:  # type: ignore[override]
        cells = np.arange(self.cells)
        parts = cells.repeat(len(self._steps)), np.full(self.cells, self.cells), cells
        return np.concatenate(parts).astype(np.int32)

    @cached_property
    def heads(self) -> Array:  # type: ignore[override]
        cells = np.arange(self.cells)
        others = np.add.outer(cells, self._steps).reshape(-1) % self.cells
        return np.concatenate([others, cells, np.full(self.cells, self.cells + 1)]).astype(np.int32)


class _Deferred(Column):
    def __init__(self, integers: Callable[[], Array], scale: Scale) -> None:
        self._integers, self.scale, self.infinite = integers, scale, None

    @cached_property
    def integers(self) -> Array:  # type: ignore[override]
        return self._integers()
