"""A best subset of a grid's cells, by one phase of bit scaling on the grid's own arcs.

The numbers are rounded to a unit in which the gains add up to a machine integer. That decides all
the cells but a few, and only the edges of those are listed and solved exactly. The pseudoflow is
kept, and other gains for the same capacities go on from it.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from ...engines.grid import GridPseudoflow
from ...engines.max_flow import close
from ...kernels.scalars import NONE
from ...kernels.widths import INT64_BITS
from ...model.column import Column
from ...model.exact import Array, Scale
from ...model.floats import ONE, Histogram, times_two_to
from ...model.gains import with_gains
from ...model.grid import Grid
from ...model.instance import MAX_EDGES, Arcs, Instance
from ...model.integers import magnitude
from ...model.nodes import Auxiliary, Chosen, WithAdded
from ..max_flow import tuning
from ..max_flow.auto import Outline, add_counts, take_turns
from .best import solve_best_subset

_DOUBLE_BITS = 53
# A capacity of so many units is in no minimum cut, as all gains together stay under half of it.
_MOST = 1 << INT64_BITS


class GridSubset(NamedTuple):
    """The smallest and the largest best subset, by vertex.

    `spare` is shared with its start and with later results. It holds what the last of their solves
    left, which any of them can go on from.
    """

    least: Array
    greatest: Array
    stats: dict[str, int]
    spare: list[_Phase]


def best_on_grid(network: Instance, gains: Array, start: GridSubset | None) -> GridSubset | None:
    """Return None for a problem that needs its edges listed. Nobody may write to `gains` later."""
    grid = network.arcs
    if not isinstance(grid, Grid) or not _suits(grid) or (doubles := _as_doubles(gains)) is None:
        return None
    by_cell = grid.nodes.shaped(doubles).reshape(-1)
    try:
        phase = None if start is None else start.spare.pop()
    except IndexError:  # A solve in another thread has it, or one that was interrupted.
        phase = None
    if (
        phase is None
        or not phase.capacities.are(grid, network.capacity)
        or not phase.change(by_cell)
    ):
        del phase  # Two are never held at once.
        capacities = _Capacities.of(grid, network.capacity)
        if capacities is None or (phase := _Phase.solved(capacities, by_cell)) is None:
            return None
    sides = grid.nodes.flattened(phase.sides().reshape(grid.nodes.shape))
    least, greatest, counts = sides > 0, sides >= 0, [*phase.counts]
    if not phase.is_exact and len(undecided := np.flatnonzero(least != greatest)):
        rest = solve_best_subset(_contracted(network, grid, sides, undecided, doubles))
        least[undecided] = rest.source_side()[: len(undecided)]
        greatest[undecided] = ~rest.sink_side()[: len(undecided)]
        counts += rest.stats, {} if "stages" in rest.stats else {"stages": 1}
    spare = [] if start is None else start.spare
    spare[:] = [phase]
    return GridSubset(least, greatest, add_counts(counts), spare)


def _suits(grid: Grid) -> bool:
    cells = math.prod(grid.nodes.shape)
    is_dense = 0 < cells <= tuning.CELLS_TO_A_NODE * len(grid.nodes)
    return is_dense and 2 * cells * (1 + len(grid.offsets)) <= MAX_EDGES


def _as_doubles(numbers: Array) -> Array | None:
    """Return the numbers as doubles, if they are floats or integers that doubles hold."""
    if numbers.dtype == object:
        if not set(map(type, numbers)) <= {int, float, np.int64, np.float64}:
            return None
        if any(abs(x) >> _DOUBLE_BITS for x in numbers[numbers != 0] if not isinstance(x, float)):
            return None
    elif not (numbers.itemsize <= 8 if numbers.dtype.kind == "f" else _is_short(numbers)):
        return None
    return numbers.astype(np.float64, copy=False)


def _is_short(integers: Array) -> bool:
    return not magnitude(integers) >> _DOUBLE_BITS


class _Capacities(NamedTuple):
    """A `column` as doubles or short integers, each of which counts in the given `exponent`."""

    grid: Grid
    column: Column
    numbers: Array
    exponent: int
    widest: float

    @classmethod
    def of(cls, grid: Grid, column: Column) -> _Capacities | None:
        if column.mixed or (exponent := column.scale.exponent) is None:
            return None
        if column.is_floats and (floats := column.as_floats()) is not None:
            numbers, exponent = floats.floats, ONE
        elif (numbers := column.integers).dtype != np.int64 or not (
            column.scale.kind is float or _is_short(numbers)
        ):
            return None
        widest = math.ldexp(float(numbers.max(initial=0)), exponent - ONE)
        return cls(grid, column, numbers, exponent, widest)

    def are(self, grid: Grid, column: Column) -> bool:
        if grid is self.grid and column is self.column:
            return True
        return (
            (grid.nodes, grid.offsets) == (self.grid.nodes, self.grid.offsets)
            and column.infinite is self.column.infinite
            and (other := self.of(grid, column)) is not None
            and other.exponent == self.exponent
            and np.array_equal(other.numbers, self.numbers)
        )

    def bounded(self, gains: Array) -> Array:
        """A gain beyond all of a cell's edges decides its side, and any greater does the same."""
        around = 2.5 * len(self.grid.offsets) * self.widest
        if self.column.infinite is not None or around >= 2.0**1023:
            return gains
        most = math.ldexp(1, math.frexp(around)[1])
        return np.clip(gains, -most, most)

    def whole(self, unit: int, edges: slice) -> Array:
        numbers, power = self.numbers[edges], self.exponent - unit
        if math.frexp(self.widest)[1] + ONE - unit <= INT64_BITS:
            whole = times_two_to(numbers, power, np.int64)
        else:
            whole = np.minimum(times_two_to(numbers, power), _MOST).astype(np.int64)
        if self.column.infinite is not None:
            whole[self.column.infinite[edges] > 0] = _MOST
        return whole


class _Phase:
    """The problem in whole units of the exponent `_unit`, with its optimal pseudoflow."""

    @classmethod
    def solved(cls, capacities: _Capacities, gains: Array) -> _Phase | None:
        """Return None unless the gains can be made finite."""
        histogram = Histogram.of(capacities.bounded(gains))
        if histogram.has_nan or histogram.infinite_count:
            return None
        self = cls(capacities, gains, histogram)
        self._take_turns(self._instance())
        return self

    def __init__(self, capacities: _Capacities, gains: Array, histogram: Histogram) -> None:
        grid, finest = capacities.grid, capacities.column.scale.exponent or 0
        self.capacities, self._gains, self._rounded = capacities, gains, len(grid) + len(grid.nodes)
        bits = min(max(2 * self._rounded.bit_length() + 8, tuning.GRID_BITS), INT64_BITS - 2)
        self._unit = max(0, histogram.total.bit_length() - bits)
        # No sum of excesses can exceed the load.
        self._load, self._finest = histogram.total, min(finest, histogram.finest)
        whole = self._whole(capacities.bounded(gains))
        self._flow = GridPseudoflow(grid, partial(capacities.whole, self._unit), whole)
        excesses, deficits = (int(np.count_nonzero(marks)) for marks in (whole > 0, whole < 0))
        arcs = 2 * sum(grid.counts)
        self._outline = Outline(len(grid.nodes), excesses, deficits, arcs, is_two_way=True)
        self.counts: list[dict[str, int]] = []

    def _whole(self, bounded: Array) -> Array:
        return times_two_to(bounded, ONE - self._unit, np.int64)

    def _instance(self) -> Instance:
        scale = Scale(float, 1 << max(0, ONE - self._unit))
        return self._flow.instance(lambda: self._whole(self.capacities.bounded(self._gains)), scale)

    def _take_turns(self, instance: Instance) -> None:
        self._flow.forget()
        size = tuning.GRID_TURNS * self._flow.size
        run = take_turns(instance, self._flow.held, self._outline, size)
        close(run, instance)
        self.counts += run.stats, {"stages": 1}

    def change(self, gains: Array) -> bool:
        """Solve for other gains, unless they would outgrow the unit."""
        cells = np.flatnonzero(gains != self._gains)
        old, new = (self.capacities.bounded(each[cells]) for each in (self._gains, gains))
        taken, given = Histogram.of(old), Histogram.of(new)
        load = self._load + taken.total + given.total
        if given.has_nan or given.infinite_count or load >> self._unit >= _MOST >> 1:
            return False
        self._gains, self._load, self._finest = gains, load, min(self._finest, given.finest)
        instance, budget = (
            self._instance(),
            tuning.LEAST_TURN + tuning.GRID_MEND_PASSES * self._flow.size,
        )
        run = self._flow.mend(instance, cells, self._whole(old), self._whole(new), budget)
        self.counts = [run.stats, {"mend": 1}]
        if run.value == NONE:
            self._take_turns(instance)
        else:
            close(run, instance)
        return True

    @property
    def is_exact(self) -> bool:
        return self._unit <= self._finest

    def sides(self) -> Array:
        """Rounding took less than a unit from each edge and each gain."""
        return self._flow.sides(1 if self.is_exact else self._rounded + 1)


def _contracted(
    network: Instance, grid: Grid, sides: Array, undecided: Array, gains: Array
) -> Instance:
    """Keep the `undecided` vertices, and merge each side into one seed."""
    edges, tails, heads = grid.touching(undecided)
    count = len(undecided)
    tails, heads = (
        np.where(sides[ends] == 0, np.searchsorted(undecided, ends), count + (sides[ends] < 0))
        for ends in (tails, heads)
    )
    nodes = WithAdded(Chosen(grid.nodes, undecided), [Auxiliary("chosen"), Auxiliary("others")])
    arcs = Arcs(nodes, tails.astype(np.int32), heads.astype(np.int32), grid.undirected, False)
    seeded = np.concatenate([gains[undecided], np.array([np.inf, -np.inf])])
    return with_gains(Instance(arcs, network.capacity[edges]), seeded)
