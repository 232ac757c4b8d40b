"""Solves floats that lie far apart exactly, in machine integers, the leading bits first.

A phase rounds the capacities down to a unit in which their sum fits 64 bits, and solves
that. What it drops comes to less than a unit an edge. So no minimum cut crosses a residual
arc, excess or deficit of more units than there are edges, and that decides the side of most
vertices. The next phase takes the residual network of the others, in a finer unit. The
value is the exact sum over the cut.
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from ...engines.max_flow import Run, as_flow, close
from ...kernels import widths
from ...kernels.cycles import flow_from
from ...kernels.graph import ResidualGraph
from ...kernels.passes.floats import add_across
from ...model.column import Column
from ...model.exact import Array, Scale
from ...model.floats import BEYOND, ONE, Histogram, in_units, power_of_two, times_two_to
from ...model.instance import Arcs, Instance
from ...model.integers import narrowed, net_inflow
from ...model.nodes import Auxiliary, Chosen, WithAdded
from .. import tuning
from .auto import add_counts, shape_of, solve_auto

# With more edges, a phase could gain no bits on the one before.
MOST_EDGES = 1 << 26
# The bits of a phase's total. Two more are kept for a change of engine.
NARROW, WIDE, EXACT = 58, 122, 2 * BEYOND
SOURCE_SIDE, UNDECIDED, SINK_SIDE = 1, 0, -1


class _Network(NamedTuple):
    """`floats` may be infinite, but no path of such edges joins the terminals."""

    nodes: Sequence[Hashable]
    tails: Array
    heads: Array
    floats: Array
    source: int
    sink: int

    def across(self, sides: Array) -> tuple[Histogram, Array]:
        """Add up the edges from the source's side to the sink's, and list the undecided ones."""
        bits = self.floats.view(np.int64)
        entries, touching = widths.for_indices(add_across)(self.tails, self.heads, bits, sides)
        return Histogram(entries), touching

    def only(self, edges: Array) -> _Network:
        tails, heads, floats = self.tails[edges], self.heads[edges], self.floats[edges]
        return self._replace(tails=tails, heads=heads, floats=floats)

    def contracted(self, sides: Array) -> _Network:
        """Merge each side into its terminal. Every edge must touch an undecided vertex."""
        kept = np.flatnonzero(sides == UNDECIDED)
        source, sink = len(kept), len(kept) + 1
        vertex_of = np.where(sides == SOURCE_SIDE, np.int32(source), np.int32(sink))
        vertex_of[kept] = np.arange(len(kept))
        nodes = WithAdded(Chosen(self.nodes, kept), [Auxiliary("sources"), Auxiliary("sinks")])
        ends = vertex_of.take(self.tails), vertex_of.take(self.heads)
        return _Network(nodes, *ends, self.floats, source, sink)


class _Phase:
    """A network in whole units of the exponent `unit`, whose total has at most `bits` bits.

    `bound` is at least the flow's value, in subnormals, so capacities are clipped just above it.
    """

    def __init__(self, network: _Network, histogram: Histogram, bound: int, bits: int) -> None:
        # From 52 bits on, each entry of a histogram lies wholly on one side of the clip.
        self.network, self._clip = network, max(bound.bit_length(), 52)
        below = [length for length in histogram.sums if length <= self._clip]
        clipped = histogram.infinite_count + sum(
            total >> length - 1 for length, total in histogram.sums.items() if length > self._clip
        )
        self._length = self._clip + 1 if clipped else histogram.length
        subnormals = sum(histogram.sums[length] for length in below) + (clipped << self._clip)
        finest = min([self._clip, *(histogram.lowest[length] for length in below)])
        self.unit = max(finest, subnormals.bit_length() - bits)
        self.total, self.is_exact = subnormals >> self.unit, self.unit == finest

    def whole(self, floats: Array) -> Array:
        if self._length <= self._clip:
            return in_units(floats, self.unit, self._length)
        above = floats >= power_of_two(self._clip)
        whole = in_units(np.where(above, 0, floats), self.unit, self._length)
        most = 1 << self._clip - self.unit
        whole[above] = float(most) if whole.dtype == np.float64 else most
        return whole

    def solve(self, flows: Array | None = None) -> tuple[Instance, Run]:
        """Solve, from `flows` in floats if they are given."""
        nodes, tails, heads, floats, source, sink = self.network
        capacity = Column(self.whole(floats), Scale(float, 1 << max(0, ONE - self.unit)))
        instance = Instance(Arcs(nodes, tails, heads), capacity, [source], [sink])
        start = None if flows is None else self.whole(np.minimum(flows, floats))
        run = solve_auto(instance, start, in_phase=True)
        close(run, instance)
        return instance, run

    def residual(self, whole: Array, flows: Array, sides: Array, edges: Array) -> _Network:
        """Return, exactly, what a pseudoflow leaves of `edges` and at the undecided vertices."""
        nodes, tails, heads, floats, source, sink = self.network.only(edges)
        whole, flows, power = whole[edges], flows[edges], self.unit - ONE
        excess = narrowed(net_inflow(len(nodes), tails, heads, flows))
        excess[sides != UNDECIDED] = 0
        over, short = (np.flatnonzero(marks).astype(np.int32) for marks in (excess > 0, excess < 0))
        # No cut that matters crosses an edge into the source's side, or out of the sink's.
        forward = np.flatnonzero((sides[heads] != SOURCE_SIDE) & (sides[tails] != SINK_SIDE))
        back = np.flatnonzero(
            (sides[tails] != SOURCE_SIDE) & (sides[heads] != SINK_SIDE) & (flows > 0)
        )
        units = np.concatenate(
            [(whole - flows)[forward], flows[back], excess[over], -excess[short]]
        )
        left = np.where(units > len(self.network.tails), np.inf, times_two_to(units, power))
        unclipped = floats < power_of_two(self._clip)
        kept = times_two_to(whole, power)
        dropped = np.subtract(floats, kept, out=np.zeros(len(edges)), where=unclipped)
        left[: len(forward)] += dropped[forward]
        tails, heads = (
            np.concatenate([tails[forward], heads[back], np.full_like(over, source), short]),
            np.concatenate([heads[forward], tails[back], over, np.full_like(short, sink)]),
        )
        return _Network(nodes, tails, heads, left, source, sink).only(left.nonzero()[0])


def wants_bit_scaling(instance: Instance, bounded: Instance) -> bool:
    """128 bits at once are quicker, except on images, which cost little more than reading.

    `bounded` is the instance with finite capacities.
    """
    if not instance.capacity.is_floats:
        return False
    width, count = widths.choose(bounded.capacity.total(), flow_from), len(instance.tails)
    if width in ("int64", widths.UNCOMPILED) or not tuning.FEW_PHASE_ARCS < count <= MOST_EDGES:
        return False
    return width == "bigint" or shape_of(instance) == "image"


def solve_by_bit_scaling(instance: Instance, bounded: Instance) -> Run:
    capacity = instance.capacity.as_floats()
    assert capacity is not None
    floats, histogram = capacity.floats, capacity.histogram
    if capacity.infinite is not None:
        floats = np.where(capacity.infinite > 0, np.inf, floats)
        histogram = Histogram.of(floats)
    (source,), (sink,) = instance.sources, instance.sinks
    network = _Network(instance.nodes, instance.tails, instance.heads, floats, source, sink)
    kernel = _BitScaling(network, histogram, capacity.unit, bounded)
    return Run(kernel.solve(), kernel.stats(), kernel)


class _BitScaling:
    """Its amounts are in the exponent `base`."""

    def __init__(
        self, network: _Network, histogram: Histogram, base: int, bounded: Instance
    ) -> None:
        self._network, self._histogram, self._base, self._bounded = (
            network,
            histogram,
            base,
            bounded,
        )
        self._counts: list[dict[str, int]] = []

    def solve(self) -> int:
        phase = _Phase(self._network, self._histogram, self._histogram.total, NARROW)
        instance, self._first = phase.solve()
        self._first_unit = phase.unit
        self._sides = self._decided(phase, self._first)
        self._cut, touching = self._network.across(self._sides)
        if not phase.is_exact:
            self._refine(phase, instance.capacity.integers, touching)
        largest = np.where(self._sides == SINK_SIDE, np.int32(SINK_SIDE), np.int32(SOURCE_SIDE))
        rest, _ = self._network.only(touching).across(largest)
        self._value, self._finest = self._cut.total + rest.total, min(self._cut.finest, rest.finest)
        return self._value >> self._base

    def _decided(self, phase: _Phase, run: Run) -> Array:
        self._counts += run.stats, {"stages": 1}
        least = 1 if phase.is_exact else len(phase.network.tails) + 1
        sides: Array = run.pseudoflow.side(False, least).astype(np.int32)
        sides -= run.pseudoflow.side(True, least)
        return sides

    def _refine(self, phase: _Phase, whole: Array, touching: Array) -> None:
        """Decide, phase by phase, the sides of the vertices that the first one left."""
        run, sides, vertices = self._first, self._sides, np.arange(len(self._sides))
        while len(touching):
            vertices = vertices[np.flatnonzero(sides == UNDECIDED)]
            phase = _next_phase(phase, whole, run, sides, touching)
            instance, run = phase.solve()
            whole, sides = instance.capacity.integers, self._decided(phase, run)
            self._sides[vertices] = sides[: len(vertices)]
            if phase.is_exact:
                return
            touching = phase.network.across(sides)[1]

    def stats(self) -> dict[str, int]:
        return add_counts(self._counts)

    def cut_side(self, of_sink: bool, /) -> Array:
        marks: Array = self._sides == (SINK_SIDE if of_sink else SOURCE_SIDE)
        return marks

    def flows(self) -> Array:
        """Find a flow, in the narrowest width whose unit is fine enough to carry the value."""
        run, unit = self._first, self._first_unit
        for bits in NARROW, WIDE, EXACT:
            if run.value << unit == self._value:
                break
            phase = _Phase(self._network, self._histogram, self._value, bits)
            if phase.unit <= self._finest and phase.unit < unit:
                run, unit = phase.solve(self._start_for(phase))[1], phase.unit
        flows = run.kernel.flows()
        if unit == self._base:
            return flows
        used, exact = flows.nonzero()[0], np.zeros(len(flows), object)
        exact[used] = flows[used].astype(object) << unit - self._base
        return exact

    def _start_for(self, phase: _Phase) -> Array | None:
        """Return the first phase's pseudoflow in floats, if that beats a start from nothing."""
        missing = self._value - (self._first.value << self._first_unit)
        is_slow = widths.choose(phase.total, flow_from) == "bigint"
        if missing << tuning.NEARLY_SENT_BITS < self._value and (
            is_slow or shape_of(self._bounded) == "image"
        ):
            return times_two_to(self._first.pseudoflow.flows(), self._first_unit - ONE)
        return None

    def flow_graph(self) -> ResidualGraph:
        return as_flow(self._bounded, self.flows())


def _next_phase(phase: _Phase, whole: Array, run: Run, sides: Array, edges: Array) -> _Phase:
    if len(edges) > tuning.FEW_PHASE_ARCS and phase.unit + len(whole).bit_length() < BEYOND - 1:
        left = phase.residual(whole, run.pseudoflow.flows(), sides, edges)
        cut = np.where(run.pseudoflow.side(True, 1), np.int32(SINK_SIDE), np.int32(SOURCE_SIDE))
        network = left.contracted(sides)
        following = _Phase(network, Histogram.of(network.floats), left.across(cut)[0].total, NARROW)
        if following.is_exact or following.unit < phase.unit:
            return following
    network = phase.network.only(edges).contracted(sides)
    histogram = Histogram.of(network.floats)
    return _Phase(network, histogram, histogram.total, EXACT)
