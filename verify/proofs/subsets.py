"""Proves best subsets, nested subsets and fair shares, by flows that are found here."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from nx_maxflow_extra.model.exact import show

from .diagram import Diagram
from .maximum import feasible_flow, require_same_nodes
from .residual import Arc, Residual
from .statement import Statement, fail
from .units import Unit, by_position, exactly, is_finite, listed

type Link = tuple[int, int, Any]


class _Best(NamedTuple):
    residual: Residual
    place: dict[int, int]

    def reach(self, nodes: Iterable[int] = (), backward: bool = False) -> set[int]:
        """Return the smallest best subset that has `nodes`; or all that is outside the largest."""
        starts = [len(self.place) + backward, *map(self.place.__getitem__, nodes)]
        reached = self.residual.reach(starts, backward)
        return {node for node, place in self.place.items() if place in reached}


def _best(gains: Mapping[int, Any], links: Iterable[Link]) -> _Best:
    place = {node: at for at, node in enumerate(gains)}
    source, sink = len(place), len(place) + 1
    arcs = [Arc(place[tail], place[head], 0, capacity) for tail, head, capacity in links]
    for node, gain in gains.items():
        ends = (source, place[node]) if gain > 0 else (place[node], sink)
        arcs.append(Arc(*ends, 0, abs(gain)))
    residual = Residual(sink + 1, arcs)
    if residual.send({source}, sink) >= residual.beyond:
        fail("best_subset", "there is an answer, but the seeds contradict each other")
    return _Best(residual, place)


class Choice:
    """A choice of nodes, in integers. Infinite gains and capacities stay floats."""

    def __init__(self, stated: Statement, gains: list[Any], slopes: Sequence[Any] = ()) -> None:
        self.stated, self._given = stated, (gains, slopes)
        self.unit, self.rate = Unit([stated.capacities, gains], []), Unit([slopes], [])
        self.gains, self.slopes = self.unit.whole(gains), self.rate.whole(slopes)
        capacities = self.unit.whole(stated.capacities)
        self.links = list(zip(stated.tails, stated.heads, capacities, strict=True))
        if not stated.directed:
            self.links += [(head, tail, capacity) for tail, head, capacity in self.links]

    def at(self, parameter: Any) -> Choice:
        """Return the choice for one λ. It is rounded if any of its parts is a float."""
        factor = exactly(parameter)
        rows = zip(*self._given, strict=True)
        gains = [exactly(x) + factor * exactly(slope) if is_finite(x) else x for x, slope in rows]
        choice = Choice(self.stated, gains)
        choice.unit.floats |= self.unit.floats | self.rate.floats | Unit([[parameter]], []).floats
        return choice

    def require_best(self, result: Any) -> None:
        stated, best = self.stated, _best(dict(enumerate(self.gains)), self.links)
        least, outside = best.reach(), best.reach(backward=True)
        nodes = range(len(self.gains))
        for name, truth in ("mask", least), ("largest_mask", set(nodes) - outside):
            marks = by_position(stated.nodes, getattr(result, name), False)
            if len(marks) != len(nodes):
                fail("best_subset", f"{name} has {len(marks):,} entries, not {len(nodes):,}")
            if wrong := [v for v in nodes if marks[v] is not (v in truth)]:
                fail("best_subset", f"{name} is wrong for", stated.named(wrong))
        require_same_nodes("nodes", result.nodes, stated.named(least))
        value = sum(self.gains[node] for node in least if is_finite(self.gains[node]))
        value -= sum(c for tail, head, c in self.links if tail in least and head not in least)
        if not self.unit.is_shown_by(result.value, value):
            reason = f"the value is given as {show(result.value)}, but is {self.unit.show(value)}"
            fail("stated_value", reason)

    def require_contradiction(self, error: Any) -> None:
        position = {node: place for place, node in enumerate(self.stated.nodes)}
        path = [position.get(node, -1) for node in error.path]
        infinite = {(tail, head) for tail, head, capacity in self.links if capacity == math.inf}
        is_path = len(path) > 1 and infinite.issuperset(pairwise(path))
        if not is_path or (self.gains[path[0]], self.gains[path[-1]]) != (math.inf, -math.inf):
            fail("infeasible_witness", "no precedences lead so from a seed to another", error.path)

    def require_nested(self, result: Any) -> None:
        """Each layer must be worth just nothing at its breakpoint, and no part of it more."""
        breakpoints, ranks = list(result.breakpoints), self._ranks(result)
        gains, inner, layers = self.gains.copy(), defaultdict(list), defaultdict(list)
        for tail, head, capacity in self.links:
            if ranks[tail] == ranks[head]:
                inner[ranks[tail]].append((tail, head, capacity))
            elif ranks[tail] < ranks[head] and capacity == math.inf:
                fail("nested_subsets", "a precedence is broken", self.stated.named([tail, head]))
            elif ranks[tail] < ranks[head]:
                gains[tail] -= capacity if is_finite(gains[tail]) else 0
                gains[head] += capacity if is_finite(gains[head]) else 0
        for node, rank in enumerate(ranks):
            layers[rank].append(node)
        for rank in range(-1, len(breakpoints) + 1):
            own = {node: gains[node] for node in layers[rank]}
            if 0 <= rank < len(breakpoints):
                is_right = self._joins_at(breakpoints[rank], own, inner[rank])
            else:
                is_right = self._is_outermost(1 if rank < 0 else -1, own, inner[rank])
            if not is_right:
                fail("nested_subsets", "these do not all join just there", self.stated.named(own))

    def _ranks(self, result: Any) -> list[int]:
        nodes, breakpoints = self.stated.nodes, list(result.breakpoints)
        if any(earlier >= later for earlier, later in pairwise(breakpoints)):
            fail("nested_subsets", "the breakpoints do not rise")
        sharing = defaultdict(list, {-math.inf: [-1]})
        for rank, number in enumerate(breakpoints):
            sharing[_float_below(number)].append(rank)
        sharing[math.inf].append(len(breakpoints))
        thresholds = by_position(nodes, result.thresholds, math.inf)
        if len(thresholds) != len(nodes) or not sharing.keys() >= set(thresholds):
            fail("nested_subsets", "the thresholds are not the breakpoints, rounded down")
        ranks = [sharing[threshold][0] for threshold in thresholds]
        for threshold, shared in sharing.items():
            for rank in shared[1:]:  # Only `at` tells apart those that round alike.
                sooner = by_position(nodes, result.at(breakpoints[rank]).mask, False)
                for node, own in enumerate(thresholds):
                    ranks[node] += own == threshold and not sooner[node]
        return ranks

    def _joins_at(self, number: Fraction, gains: dict[int, Any], links: list[Link]) -> bool:
        top, bottom = (number * self.unit.denominator / self.rate.denominator).as_integer_ratio()
        if not gains or not all(map(is_finite, gains.values())):
            return False
        gains = {node: gain * bottom + top * self.slopes[node] for node, gain in gains.items()}
        best = _best(gains, [(u, v, c if c == math.inf else c * bottom) for u, v, c in links])
        needed = best.reach(node for node in gains if self.slopes[node])
        return not best.reach() and not sum(gains.values()) and needed == gains.keys()

    def _is_outermost(self, sign: int, gains: dict[int, Any], links: list[Link]) -> bool:
        """The first layer is chosen however low λ is, and the last for no λ."""
        if -sign * math.inf in gains.values():
            return False
        seeds = {node: 0 if is_finite(gain) else gain for node, gain in gains.items()}
        precedences = [link for link in links if link[2] == math.inf]
        forced = _best(seeds, precedences).reach(backward=sign < 0)
        if any(self.slopes[node] and node not in forced for node in gains):
            return False
        return _best(gains, links).reach() == (gains.keys() if sign > 0 else set())


def _float_below(number: Fraction) -> float:
    largest = math.nextafter(math.inf, 0)
    near = float(max(-Fraction(largest), min(number, Fraction(largest))))
    return near if near <= number else math.nextafter(near, -math.inf)


def require_fair(stated: Statement, demands: dict[int, Any], result: Any) -> None:
    """No more can be sent to a node in need: from a source, or from one with a greater share."""
    takers = [node for node, demand in demands.items() if demand]
    # A bound that is a float allows for the rounding that float demands bring.
    zero = 0.0 if Unit([demands.values()], []).floats else 0
    stated = replace(stated, sinks=takers, node_lower={stated.sources[0]: zero})
    flow = feasible_flow(stated, listed(result.flows))
    unit, shares = flow.exact.amount, _shares(stated, demands, result.shares)
    for node, demand in demands.items():
        gets = shares[node] * exactly(demand) * unit.denominator
        slack = flow.allowance[node] + unit.margin(gets, int(exactly(demand)) + 2)
        if demand and abs(flow.received(node) - gets) > slack:
            reason = f"a share of {float(shares[node])} gets {unit.show(flow.received(node))}"
            fail("fair_shares", reason, [stated.nodes[node]])
    value = Fraction(sum(map(flow.received, takers)), unit.denominator)
    if abs(exactly(result.value) - value) * unit.denominator > sum(flow.allowance) + unit.margin(
        value * unit.denominator
    ):
        fail("stated_value", f"the value is given as {show(result.value)}, but is {value}")
    diagram = Diagram(flow.exact, flow, stated.node_capacities)
    residual = Residual(diagram.count, diagram.with_crumbs(diagram.arcs + _ends(diagram, flow)))
    _require_no_better_share(diagram, residual, {node: shares[node] for node in takers})


def _shares(stated: Statement, demands: Collection[int], claimed: Any) -> dict[int, Fraction]:
    require_same_nodes("shares", claimed, stated.named(demands))
    shares = {node: claimed[stated.nodes[node]] for node in demands}
    if wrong := [
        node for node, share in shares.items() if not is_finite(share) or not 0 <= share <= 1
    ]:
        fail("fair_shares", "a share is not between 0 and 1", stated.named(wrong))
    return {node: exactly(share) for node, share in shares.items()}


def _ends(diagram: Diagram, flow: Any) -> list[Arc]:
    """Return the arcs through the split terminals, and from the first hub into the sources."""
    stated, exact = diagram.exact.stated, diagram.exact
    arcs = [Arc(diagram.hubs[0], node, 0, math.inf) for node in stated.sources]
    for node in diagram.hub_of.keys() & diagram.split:
        arcs.append(Arc(node, diagram.exit[node], *exact.node_bounds(node), flow.throughput(node)))
    return arcs


def _require_no_better_share(
    diagram: Diagram, residual: Residual, shares: dict[int, Fraction]
) -> None:
    richer, margin = sorted(shares, key=shares.__getitem__), 1 + diagram.exact.amount.share
    reached, givers = set[int](), [diagram.hubs[0]]
    for node in richer[::-1]:
        while richer and shares[richer[-1]] > shares[node] * margin:
            givers.append(diagram.exit[richer.pop()])
        while givers:
            if (vertex := givers.pop()) not in reached:
                reached.add(vertex)
                givers += (residual.target[x] for x in residual.leaving[vertex] if residual.room[x])
        if diagram.exit[node] in reached and shares[node] * margin < 1:
            reason = "a node could get more, at no cost to any that has as little"
            fail("fair_shares", reason, [diagram.exact.stated.nodes[node]])
