"""Bipartite matchings and the width of a partial order.

A matching is given as the positions of its arcs.
"""

from collections.abc import Hashable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from ..engines.matching import run_hungarian
from ..kernels import widths
from ..kernels.explain.strong import strong_components
from ..model.column import Column
from ..model.exact import Array
from ..model.instance import Arcs, Instance, Penalties
from ..model.integers import holding, magnitude, support
from ..model.nodes import Auxiliary, Labelled, WithAdded
from ..model.solution import Infeasibility, Solution
from .max_flow.solve import solve_max_flow
from .settings import Settings
lazy from .min_cost.solve import solve_min_cost

# Which matchings compete: all, those with the most arcs, or those that cover the smaller side.
type Size = Literal["any", "maximum", "full"]

_TERMINALS = Auxiliary("source"), Auxiliary("sink")
# The Hungarian method's budget is about what a minimum-cost flow costs: so many steps, and so many
# passes over the graph. With more it finishes more graphs, and wastes more on the others.
_FREE_STEPS, _HUNGARIAN_PASSES = 200_000, 24


class Bipartite(NamedTuple):
    """Arcs from the first `tops` of the `nodes` to the others."""

    nodes: Sequence[Hashable]
    tops: int
    tails: Array
    heads: Array

    @property
    def bottoms(self) -> int:
        return len(self.nodes) - self.tops

    def ends(self, arcs: Sequence[int] | Array) -> tuple[list[Hashable], list[Hashable]]:
        """Name the tails of some arcs, and their heads."""
        nodes, tails, heads = self.nodes, self.tails.take(arcs), self.heads.take(arcs)
        return [nodes[u] for u in tails.tolist()], [nodes[v] for v in heads.tolist()]

    def select(self, chosen: Array) -> Bipartite:
        return Bipartite(self.nodes, self.tops, self.tails[chosen], self.heads[chosen])


def maximum_matching(graph: Bipartite) -> Array:
    if not len(graph.tails):
        return graph.tails
    return support(_unit_flow(graph).flows()[: len(graph.tails)])


def hall_violator(graph: Bipartite) -> tuple[Array, Array]:
    """Return vertices of the smaller side, and all their neighbours, which are fewer.

    The graph must have no full matching.
    """
    solution, from_top = _unit_flow(graph), graph.tops <= graph.bottoms
    side = solution.source_side() if from_top else solution.sink_side()
    vertices = support(side[: len(graph.nodes)])
    is_smaller_side = (vertices < graph.tops) == from_top
    return vertices[is_smaller_side], vertices[~is_smaller_side]


def best_matching(graph: Bipartite, weights: Column, sign: int, size: Size) -> Array | None:
    """Return a matching whose weight times `sign` is least, or None if none has that `size`.

    Weights are finite. Of the best matchings of any size, it is one with the fewest arcs.

    The Hungarian method has next to no fixed cost, and is quick while free vertices are near.
    If it spends its budget, the problem is solved as a minimum-cost flow.
    """
    pairs = min(graph.tops, graph.bottoms)
    if not len(graph.tails):
        return None if size == "full" and pairs else graph.tails
    arcs = Arcs(graph.nodes, graph.tails, graph.heads, has_loops=False)
    instance = Instance(arcs, Column(np.ones(len(graph.tails), np.int64)), cost=weights)
    # Each arc is to cost 1 more, and all of a matching together less than a unit of weight.
    factor = sign * (pairs + 1) if size == "any" else sign
    longest = 2 * pairs * abs(factor) * magnitude(weights.integers) + abs(factor)
    penalty = {"any": -1, "maximum": longest, "full": None}[size]
    rows = range(graph.tops) if graph.tops == pairs else range(graph.tops, len(graph.nodes))
    budget = _FREE_STEPS + _HUNGARIAN_PASSES * (len(graph.tails) + len(graph.nodes))
    has_ended, matching = run_hungarian(instance, rows, factor, penalty, 2 * longest, budget)
    return matching if has_ended else _by_cheapest_flow(instance, graph.tops, factor, size)


def _by_cheapest_flow(instance: Instance, tops: int, factor: int, size: Size) -> Array | None:
    """Each top vertex supplies a unit and each other one demands it, or may do without."""
    costs, demands = instance.costs, np.ones(len(instance.nodes), np.int64)
    demands[:tops] = -1
    optional = support(demands == np.sign(demands.sum()) if size == "full" else demands)
    if size == "any":
        integers = costs.whole
        costs = Column(holding(integers, abs(factor) * magnitude(integers) + 1) * factor + 1)
    elif factor < 0:
        costs = costs.like(-holding(costs.whole, magnitude(costs.integers)))
    penalties = None
    if size != "maximum" and len(optional):
        penalties = Penalties(optional, costs.zeros(len(optional)))
    instance = instance._replace(cost=costs, demand=Column(demands), penalties=penalties)
    try:
        solution = solve_min_cost(instance, None, Settings(partial=size == "maximum"))
    except Infeasibility:
        return None
    return support(solution.flows()[: len(instance.tails)])


def width(nodes: Sequence[Hashable], tails: Array, heads: Array) -> int | None:
    """Return the size of a largest antichain, or None if the arcs have a cycle.

    By Dilworth's theorem that is the number of nodes, less a maximum matching of nodes to their
    descendants. Each node is split, and a unit of flow goes from its output to the input of a
    descendant. It may pass through the nodes between, so the descendants are never listed.
    """
    count = len(nodes)
    if not len(tails):
        return count
    components = widths.for_indices(strong_components)(count, tails, heads)
    if components.max() < count - 1 or (tails == heads).any():
        return None
    outputs = np.arange(count, dtype=np.int32)
    split = WithAdded(nodes, Labelled("input of", nodes))
    ends = np.concatenate([tails, outputs + count]), np.concatenate([heads + count, outputs])
    return count - _unit_flow(Bipartite(split, count, *ends), capacity=count).value


def _unit_flow(graph: Bipartite, capacity: int = 1) -> Solution:
    """Send at most a unit from each top vertex, and to each other one, along arcs of `capacity`."""
    source, tops, listed = len(graph.nodes), graph.tops, len(graph.tails)
    vertices = np.arange(source, dtype=np.int32)
    tails, heads = np.concatenate([graph.tails, vertices]), np.concatenate([graph.heads, vertices])
    tails[listed : listed + tops], heads[listed + tops :] = source, source + 1
    capacities = np.ones(len(tails), np.int64)
    capacities[:listed] = capacity
    arcs = Arcs(WithAdded(graph.nodes, _TERMINALS), tails, heads, has_loops=False)
    return solve_max_flow(Instance(arcs, Column(capacities), [source], [source + 1]))
