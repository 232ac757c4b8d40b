"""Completes a phase's flow to an exact one, by small changes that are kept as floats.

Wide residual arcs make a tree from the source and one to the sink. The edges from the one to the
other are filled. What lies between the trees is left to the next phase, and each tree then
carries to or from its root what those two changes ask of its vertices.
"""

from typing import NamedTuple

import numpy as np

from ...engines.max_flow import Run
from ...kernels import widths
from ...kernels.cycles import without_cycles
from ...kernels.explain.strong import strong_components
from ...kernels.passes.expansions import TermLists
from ...kernels.scalars import NONE
from ...model.exact import Array
from ...model.floats import (
    BEYOND,
    ONE,
    Histogram,
    as_multiples,
    from_units,
    power_of_two,
    times_two_to,
)
from ...model.integers import magnitude, support
from .phases import EXACT, SINK_SIDE, SOURCE_SIDE, FloatNetwork, Phase

_DIGIT_BITS = 52


class _Sums(NamedTuple):
    """Flows that are each a `whole` number in the exponent `unit`, plus some float `terms`."""

    whole: Array
    unit: int
    edges: Array = np.zeros(0, np.intp)
    terms: Array = np.zeros(0)

    def only(self, chosen: Array) -> _Sums:
        places = np.full(len(self.whole), NONE, np.int32)
        places[chosen] = np.arange(len(chosen))
        kept = np.flatnonzero((places := places[self.edges]) != NONE)
        return _Sums(self.whole[chosen], self.unit, places[kept], self.terms[kept])

    def integers(self, base: int) -> Array:
        flows, used = np.zeros(len(self.whole), object), support(self.whole)
        flows[used] = self.whole[used].astype(object) << self.unit - base
        np.add.at(flows, self.edges, as_multiples(self.terms, base))
        return flows

    def all_terms(self) -> tuple[Array, Array]:
        """Make terms of the whole numbers too."""
        edges, terms, used = [self.edges], [self.terms], support(self.whole)
        for shift in range(0, magnitude(whole := self.whole[used]).bit_length(), _DIGIT_BITS):
            digits = (whole >> shift & (1 << _DIGIT_BITS) - 1).astype(np.int64)
            edges.append(used[kept := support(digits)])
            terms.append(times_two_to(digits[kept], self.unit + shift - ONE))
        return np.concatenate(edges), np.concatenate(terms)


class ExactFlows:
    """A maximum flow with no cycles, in the exponent `base`. `whole` is what `run` had."""

    def __init__(self, phase: Phase, whole: Array, run: Run, base: int) -> None:
        self._sums, self._base = _completed(phase, whole, run), base
        self._cancelled = _without_cycles(phase.network, self._sums, base)

    def integers(self) -> Array:
        flows, (edges, amounts) = self._sums.integers(self._base), self._cancelled
        flows[edges] = amounts
        return flows

    def floats(self) -> Array | None:
        """Round toward zero, unless that needs the integers."""
        whole, unit, edges, terms = self._sums
        if whole.dtype == object or unit + 64 > BEYOND:
            return None
        lists = widths.for_indices(TermLists)(len(whole), edges, terms)
        floats, exceeds = lists.rounded(whole, power_of_two(unit))
        floats.view(np.int64)[:] -= exceeds
        floats[self._cancelled[0]] = from_units(self._cancelled[1], self._base)
        return floats


def _without_cycles(network: FloatNetwork, sums: _Sums, base: int) -> tuple[Array, Array]:
    """Return the edges that the terms may have put on a cycle, and their flows with none."""
    is_used = sums.whole != 0
    if is_used[sums.edges].all():
        return np.zeros(0, np.intp), np.zeros(0, object)
    is_used[sums.edges] = True
    nodes, tails, heads, *_ = network.only(used := np.flatnonzero(is_used))
    component = widths.for_indices(strong_components)(len(nodes), tails, heads)
    inner = np.flatnonzero(component.take(tails) == component.take(heads))
    vertices, ends = np.unique([tails[inner], heads[inner]], return_inverse=True)
    amounts = sums.only(used[inner]).integers(base)
    cancel = widths.load(widths.choose(amounts.sum(), without_cycles), without_cycles)
    return used[inner], cancel((len(vertices), ends[0], ends[1], amounts))


def _completed(phase: Phase, whole: Array, run: Run) -> _Sums:
    network = phase.network
    if not (phase.is_exact or phase.can_go_on):
        histogram = Histogram.of(network.floats)
        phase = Phase(network, histogram, histogram.total, EXACT)
        run = phase.solve()[1]
    graph = run.kernel.flow_graph()
    coarse = graph.flows()
    if phase.is_exact:
        return _Sums(coarse, phase.unit)
    sides = np.zeros(len(network.nodes), np.int8)
    trees = []
    for root, side in (network.source, SOURCE_SIDE), (network.sink, SINK_SIDE):
        trees.append(graph.wide_tree(root, phase.wide, side == SINK_SIDE))
        sides[root] = sides[trees[-1][0]] = side
    del graph
    at_tail, at_head = sides.take(network.tails), sides.take(network.heads)
    crossing = np.flatnonzero(at_tail - at_head == SOURCE_SIDE - SINK_SIDE)
    dropped = phase.dropped(whole, crossing)
    edges, terms = crossing[dropped > 0], dropped[dropped > 0]
    if len(touching := np.flatnonzero(at_tail * at_head == 0)):
        left, along, against = phase.residual(whole, coarse, sides, touching)
        following = phase.following(run, left, sides)
        instance, run = following.solve()
        places, more = _completed(following, instance.capacity.integers, run).all_terms()
        np.negative(more, out=more, where=places >= len(along))
        edges = np.append(edges, np.append(along, against)[places])
        terms = np.append(terms, more)
    links, carried = _balancing(network, sides, trees, edges, terms)
    return _Sums(coarse, phase.unit, np.append(edges, links), np.append(terms, carried))


def _balancing(
    network: FloatNetwork,
    sides: Array,
    trees: list[tuple[Array, Array]],
    edges: Array,
    terms: Array,
) -> tuple[Array, Array]:
    """Return the edges of the `trees` whose flows must change with those of `edges`, and how."""
    children, links = (np.concatenate(each)[::-1] for each in zip(*trees, strict=True))
    tails, heads = network.tails.take(links), network.heads.take(links)
    leads_up = tails == children
    owners = np.append(network.heads.take(edges), network.tails.take(edges))
    excesses = widths.for_indices(TermLists)(len(sides), owners, np.append(terms, -terms))
    sizes, carried = excesses.carry_up(children, np.where(leads_up, heads, tails))
    return links.repeat(sizes), np.where(leads_up.repeat(sizes), carried, -carried)
