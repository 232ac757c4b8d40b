"""Solves floats that lie far apart exactly, in machine integers, the leading bits first.

A phase rounds the capacities down to a unit in which their sum fits 64 bits, and solves
that. What it drops comes to less than a unit an edge. So no minimum cut crosses a residual
arc, excess or deficit of more units than there are edges, and that decides the side of most
vertices. The next phase takes the residual network of the others, in a finer unit. The
value is the exact sum over the cut.
"""

from functools import cached_property

import numpy as np

from ...engines.max_flow import Run, as_flow
from ...kernels import widths
from ...kernels.cycles import flow_from
from ...kernels.graph import ResidualGraph
from ...model.exact import Array
from ...model.floats import Histogram
from ...model.instance import Instance
from . import tuning
from .auto import Outline, add_counts, first_engine
from .exact_flows import ExactFlows
from .phases import EXACT, NARROW, SINK_SIDE, SOURCE_SIDE, UNDECIDED, FloatNetwork, Phase

# With more edges, a phase could gain no bits on the one before.
MOST_EDGES = 1 << 26


def wants_bit_scaling(instance: Instance, bounded: Instance) -> bool:
    """128 bits at once are quicker, except on images, which cost little more than reading.

    `bounded` is the instance with finite capacities.
    """
    if not instance.capacity.is_floats:
        return False
    width, count = widths.choose(bounded.capacity.total(), flow_from), len(instance.tails)
    if width in ("int64", widths.UNCOMPILED) or not tuning.FEW_PHASE_ARCS < count <= MOST_EDGES:
        return False
    return width == "bigint" or first_engine(Outline.of(instance)) == "ibfs"


def solve_by_bit_scaling(instance: Instance, bounded: Instance) -> Run:
    capacity = instance.capacity.as_floats()
    assert capacity is not None
    floats, histogram = capacity.floats, capacity.histogram
    if capacity.infinite is not None:
        floats = np.where(capacity.infinite > 0, np.inf, floats)
        histogram = Histogram.of(floats)
    (source,), (sink,) = instance.sources, instance.sinks
    network = FloatNetwork(instance.nodes, instance.tails, instance.heads, floats, source, sink)
    kernel = BitScaling(network, histogram, capacity.unit, bounded)
    return Run(kernel.solve(), kernel.stats(), kernel)


class BitScaling:
    """Its amounts are in the exponent `base`."""

    def __init__(
        self, network: FloatNetwork, histogram: Histogram, base: int, bounded: Instance
    ) -> None:
        self._network, self._histogram = network, histogram
        self._base, self._bounded = base, bounded
        self._counts: list[dict[str, int]] = []

    def solve(self) -> int:
        self._phase = Phase(self._network, self._histogram, self._histogram.total, NARROW)
        instance, self._first = self._phase.solve()
        self._whole = instance.capacity.integers
        self._sides = self._decided(self._phase, self._first)
        cut, touching = self._network.across(self._sides)
        if not self._phase.is_exact:
            self._refine(self._phase, self._whole, touching)
        largest = np.where(self._sides == SINK_SIDE, np.int32(SINK_SIDE), np.int32(SOURCE_SIDE))
        rest, _ = self._network.only(touching).across(largest)
        return cut.total + rest.total >> self._base

    def _decided(self, phase: Phase, run: Run) -> Array:
        self._counts += run.stats, {"stages": 1}
        sides: Array = run.pseudoflow.side(False, phase.wide).astype(np.int32)
        sides -= run.pseudoflow.side(True, phase.wide)
        return sides

    def _refine(self, phase: Phase, whole: Array, touching: Array) -> None:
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

    @cached_property
    def exact(self) -> ExactFlows:
        return ExactFlows(self._phase, self._whole, self._first, self._base)

    def flows(self) -> Array:
        return self.exact.integers()

    def flow_graph(self) -> ResidualGraph:
        return as_flow(self._bounded, self.flows())


def _next_phase(phase: Phase, whole: Array, run: Run, sides: Array, edges: Array) -> Phase:
    if len(edges) > tuning.FEW_PHASE_ARCS and phase.can_go_on:
        left = phase.residual(whole, run.pseudoflow.flows(), sides, edges)[0]
        return phase.following(run, left, sides)
    network = phase.network.only(edges).contracted(sides)
    histogram = Histogram.of(network.floats)
    return Phase(network, histogram, histogram.total, EXACT)
