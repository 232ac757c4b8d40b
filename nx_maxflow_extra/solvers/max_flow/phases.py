"""One phase of bit scaling: a network of floats rounded down to a unit, and what that leaves."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from ...engines.max_flow import Run, close
from ...kernels import widths
from ...kernels.passes.floats import add_across
from ...model.column import Column
from ...model.exact import Array, Scale
from ...model.floats import BEYOND, ONE, Histogram, in_units, power_of_two, times_two_to
from ...model.instance import Arcs, Instance
from ...model.integers import narrowed, net_inflow, support
from ...model.nodes import Auxiliary, Chosen, WithAdded
from . import tuning
from .auto import solve_auto

# The bits of a phase's total: in machine integers, with two to spare, or all that there may be.
NARROW, EXACT = 58, 2 * BEYOND
SOURCE_SIDE, UNDECIDED, SINK_SIDE = 1, 0, -1


class FloatNetwork(NamedTuple):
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

    def only(self, edges: Array) -> FloatNetwork:
        tails, heads, floats = self.tails[edges], self.heads[edges], self.floats[edges]
        return self._replace(tails=tails, heads=heads, floats=floats)

    def contracted(self, sides: Array) -> FloatNetwork:
        """Merge each side into its terminal. Every edge must touch an undecided vertex."""
        kept = np.flatnonzero(sides == UNDECIDED)
        source, sink = len(kept), len(kept) + 1
        vertex_of = np.where(sides == SOURCE_SIDE, np.int32(source), np.int32(sink))
        vertex_of[kept] = np.arange(len(kept))
        nodes = WithAdded(Chosen(self.nodes, kept), [Auxiliary("sources"), Auxiliary("sinks")])
        ends = vertex_of.take(self.tails), vertex_of.take(self.heads)
        return FloatNetwork(nodes, *ends, self.floats, source, sink)


class Phase:
    """A network in whole units of the exponent `unit`, whose total has at most `bits` bits.

    `bound` is at least the flow's value, in subnormals, so capacities are clipped just above it.
    """

    def __init__(self, network: FloatNetwork, histogram: Histogram, bound: int, bits: int) -> None:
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

    def solve(self) -> tuple[Instance, Run]:
        nodes, tails, heads, floats, source, sink = self.network
        capacity = Column(self.whole(floats), Scale(float, 1 << max(0, ONE - self.unit)))
        instance = Instance(Arcs(nodes, tails, heads), capacity, [source], [sink])
        run = solve_auto(instance)
        close(run, instance)
        return instance, run

    @property
    def wide(self) -> int:
        """So many units exceed all that rounding dropped."""
        return 1 if self.is_exact else len(self.network.tails) + 1

    @property
    def can_go_on(self) -> bool:
        """Whether floats hold all that is left and not wide, and any sum of that."""
        return self.unit + 2 * len(self.network.tails).bit_length() < BEYOND - 4

    def dropped(self, whole: Array, edges: Array) -> Array:
        """Return what rounding took from some `edges`, none of it from those that were clipped."""
        floats, kept = self.network.floats[edges], times_two_to(whole[edges], self.unit - ONE)
        unclipped = floats < power_of_two(self._clip)
        dropped: Array = np.subtract(floats, kept, out=np.zeros(len(edges)), where=unclipped)
        return dropped

    def residual(
        self, whole: Array, flows: Array, sides: Array, edges: Array
    ) -> tuple[FloatNetwork, Array, Array]:
        """Return, exactly, what a pseudoflow leaves of `edges` and at the undecided vertices.

        Its first edges run along the first of the two lists returned, and the next against the
        second.
        """
        nodes, tails, heads, _, source, sink = self.network.only(edges)
        left, flows, whole = self.dropped(whole, edges), flows[edges], whole[edges]
        used = support(flows)
        excess = narrowed(net_inflow(len(nodes), tails[used], heads[used], flows[used]))
        excess[sides != UNDECIDED] = 0
        over, short = (np.flatnonzero(marks).astype(np.int32) for marks in (excess > 0, excess < 0))
        spare = support(whole != flows)
        left[spare] += self._narrow_floats(whole[spare] - flows[spare])
        # No cut that matters crosses an edge into the source's side, or out of the sink's.
        with_source, with_sink = sides == SOURCE_SIDE, sides == SINK_SIDE
        forward = np.flatnonzero((left > 0) & ~(with_source.take(heads) | with_sink.take(tails)))
        back = used[~(with_source[tails[used]] | with_sink[heads[used]])]
        units = np.concatenate([flows[back], excess[over], -excess[short]])
        left = np.append(left[forward], self._narrow_floats(units))
        tails, heads = (
            np.concatenate([tails[forward], heads[back], np.full_like(over, source), short]),
            np.concatenate([heads[forward], tails[back], over, np.full_like(short, sink)]),
        )
        return FloatNetwork(nodes, tails, heads, left, source, sink), edges[forward], edges[back]

    def _narrow_floats(self, units: Array) -> Array:
        return np.where(units >= self.wide, np.inf, times_two_to(units, self.unit - ONE))

    def following(self, run: Run, left: FloatNetwork, sides: Array) -> Phase:
        """Return the phase of a `residual` network: a narrow one, if that is finer than this."""
        cut = np.where(run.pseudoflow.side(True, 1), np.int32(SINK_SIDE), np.int32(SOURCE_SIDE))
        network, bound = left.contracted(sides), left.across(cut)[0].total
        histogram = Histogram.of(network.floats)
        phase = Phase(network, histogram, bound, NARROW)
        if len(left.tails) > tuning.FEW_PHASE_ARCS and (phase.is_exact or phase.unit < self.unit):
            return phase
        return Phase(network, histogram, bound, EXACT)
