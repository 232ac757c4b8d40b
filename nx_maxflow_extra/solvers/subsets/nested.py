"""The smallest best subset for ``gain + λ·slope`` at every λ, by divide and conquer.

The subsets grow with λ. A *group* is a connected set of vertices that join between two known
subsets. It is solved at the λ where its total gain is zero. If no part of it is then worth more
than nothing, all of it joins there. Otherwise the best part joins earlier and the rest later: the
arcs between the two are moved into the gains, and each falls into connected groups again. See
Babenko and Goldberg, "Experimental Evaluation of a Parametric Flow Algorithm" (2006).

All the groups of a round are solved at once, each in a unit that makes its numbers whole.
"""

from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...kernels import widths
from ...kernels.passes.components import connected_components
from ...model.column import Column
from ...model.exact import Array
from ...model.instance import Arcs, Gains, Instance
from ...model.integers import holding, magnitude, narrowed, sums_by
from ...model.nodes import Chosen
from ...model.solution import Solution

type SolveSubset = Callable[[Instance], Solution]


class Nesting(NamedTuple):
    """A vertex is in the subset above ``breakpoints[rank]``: always for -1, and never past the end.

    The breakpoints rise, and are ratios of a gain's integer to a slope's.
    """

    ranks: Array
    breakpoints: list[Fraction]
    stats: dict[str, int]


def solve_nested(solve: SolveSubset, instance: Instance, slopes: Array) -> Nesting:
    assert instance.gains is not None
    always, sometimes = np.zeros(len(slopes), np.bool_), np.ones(len(slopes), np.bool_)
    if instance.gains.sizes.infinite is not None or not slopes.all():
        always, sometimes = _outermost_subsets(solve, instance, instance.gains, slopes > 0)
    return solve_between(solve, instance, slopes, always, sometimes)


def _outermost_subsets(
    solve: SolveSubset, instance: Instance, gains: Gains, is_sloped: Array
) -> tuple[Array, Array]:
    """Far out, each vertex with a slope is as good as a seed, unless the true seeds force it."""
    count, infinite = len(is_sloped), gains.sizes.infinite
    is_seed = np.zeros(count, np.bool_) if infinite is None else infinite > 0
    forced_in, free = np.zeros(count, np.bool_), np.ones(count, np.bool_)
    if infinite is not None:
        seeds = Gains(gains.sizes.like(np.zeros(count, np.int64), infinite), gains.signs * is_seed)
        precedences = instance.capacity.but(np.zeros(len(instance.arcs), np.int64))
        forced = solve(Instance(instance.arcs, precedences, gains=seeds))
        forced_in, free = forced.source_side()[:count], ~forced.sink_side()[:count]

    def subset_with(seeds: Array, sign: int) -> Array:
        seeded = Gains(gains.sizes.infinite_at(is_seed | seeds), np.where(seeds, sign, gains.signs))
        return solve(instance._replace(gains=seeded)).source_side()[:count]

    return subset_with(is_sloped & ~forced_in, -1), subset_with(is_sloped & free, 1)


class _Groups(NamedTuple):
    """The `vertices` whose thresholds are still open, numbered afresh, and the arcs among them."""

    instance: Instance
    vertices: Array
    gains: Array
    slopes: Array
    widest: int  # No finite capacity is greater.

    def divided(self, order: Array, kept: Array) -> _Groups:
        """Keep some vertices. Those of greater `order` join sooner, so arcs from them are cut."""
        instance, gains = self.instance, self.gains.copy()
        tails, heads, undirected = instance.tails, instance.heads, instance.arcs.undirected
        leads = order.take(tails) - order.take(heads)
        cut = np.flatnonzero(leads != 0 if undirected else leads > 0)
        amounts = instance.capacity.integers[cut] * np.sign(leads[cut])
        np.subtract.at(gains, tails[cut], amounts)
        np.add.at(gains, heads[cut], amounts)
        inner = np.flatnonzero((leads == 0) & kept.take(tails))
        number, vertices = np.cumsum(kept, dtype=np.int32) - 1, self.vertices[kept]
        ends = number.take(tails.take(inner)), number.take(heads.take(inner))
        nodes = Chosen(instance.nodes, np.flatnonzero(kept))
        arcs = Arcs(nodes, *ends, undirected, instance.arcs.has_loops)
        left = Instance(arcs, instance.capacity[inner])
        return _Groups(left, vertices, gains[kept], self.slopes[kept], self.widest)

    def at(self, group: Array, tops: Array, bottoms: Array) -> Instance:
        """Return the instance in which each group has its own λ of top over bottom."""
        arcs, capacity = self.instance.arcs, self.instance.capacity
        most = magnitude(self.gains) * magnitude(bottoms) + magnitude(self.slopes) * magnitude(tops)
        tops, bottoms = (holding(narrowed(each), most) for each in (tops, bottoms))
        gains = narrowed(self.gains * bottoms.take(group) + self.slopes * tops.take(group))
        # No best subset cuts an arc that is wider than all its group can gain.
        widest = sums_by(group, np.maximum(gains, 0), len(tops)) // bottoms + 1
        of_arc = group.take(arcs.tails)
        if capacity.infinite is None:
            widest = np.minimum(holding(widest, self.widest), self.widest)
        clipped = np.minimum(capacity.integers, limits := narrowed(widest).take(of_arc))
        if capacity.infinite is not None:
            clipped = np.where(capacity.infinite, limits, clipped)
        is_long = magnitude(holding(widest, magnitude(widest) * magnitude(bottoms)) * bottoms) >> 63
        dtype = object if is_long else np.int64
        scaled = Column(clipped.astype(dtype, copy=False) * bottoms.astype(dtype).take(of_arc))
        return Instance(arcs, scaled, gains=Gains.of(Column(gains)))


def solve_between(
    solve: SolveSubset, instance: Instance, slopes: Array, least: Array, greatest: Array
) -> Nesting:
    """Find the thresholds between two smallest best subsets, `least` and `greatest`."""
    assert instance.gains is not None
    count, gains, capacity = len(slopes), instance.gains.integers, instance.capacity
    gains = holding(gains, magnitude(gains) + 2 * capacity.total())
    plain = Instance(instance.arcs, capacity.like(capacity.whole, capacity.infinite))
    groups = _Groups(plain, np.arange(count), gains, slopes, magnitude(plain.capacity.integers))
    order, kept = least.astype(np.int8) + greatest, greatest & ~least
    found: dict[tuple[int, int], int] = {}
    places, stats = np.where(least, -1, -2), Counter[str]()
    while kept.any():
        groups = groups.divided(order, kept)
        size, arcs = len(groups.vertices), groups.instance.arcs
        group = widths.for_indices(connected_components)(size, arcs.tails, arcs.heads)
        number = int(group.max()) + 1
        tops, bottoms = -sums_by(group, groups.gains, number), sums_by(group, groups.slopes, number)
        common = np.gcd(tops, bottoms)
        tops, bottoms = tops // common, bottoms // common
        solution = solve(groups.at(group, tops, bottoms))
        stats.update(solution.stats, rounds=1)
        sooner, is_divided = solution.source_side()[:size], np.zeros(number, np.bool_)
        is_divided[group[sooner]] = True
        order, kept, place_of = sooner.view(np.int8), is_divided.take(group), np.zeros(number, int)
        ratios = zip(tops[~is_divided].tolist(), bottoms[~is_divided].tolist(), strict=True)
        place_of[~is_divided] = [found.setdefault(ratio, len(found)) for ratio in ratios]
        places[groups.vertices[~kept]] = place_of.take(group[~kept])
    # Two ratios differ by at least one over the product of their bottoms.
    shift = 2 * max((bottom for _, bottom in found), default=0).bit_length()
    rising = sorted(found, key=lambda ratio: (ratio[0] << shift) // ratio[1])
    rank_of = np.array([0] * len(found) + [len(found), -1])
    rank_of[[found[ratio] for ratio in rising]] = np.arange(len(found))
    return Nesting(rank_of[places], [Fraction(*ratio) for ratio in rising], dict(stats))
