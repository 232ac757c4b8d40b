"""Marginal costs and cost ranges: shortest paths in a cheapest flow's residual network.

See Ahuja, Magnanti and Orlin, "Network Flows" (1993), section 9.11. The network is that of the
reductions, with one dummy vertex for what goes unmet. Where the most is to be delivered first,
unmet demand costs a big M more, and only what is left of a length is a cost.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...kernels import widths
from ...kernels.passes.components import connected_components
from ...kernels.primal_dual.distances import OVER_BUDGET, Distances
from ...kernels.scalars import NONE
from ...kernels.tasks import UNLIMITED
from ...model.exact import Array
from ...model.instance import Instance
from ...model.integers import add, holding, magnitude, narrowed, padded, subtract
from ...model.solution import Start
from ...reductions import split, two_way
from ...reductions.chain import Chain

# The steps of a first search from each end of an edge, and the factor by which they grow. The end
# with the smaller subtree ends soonest; greater numbers repeat less work, and overshoot further.
FIRST_STEPS, GROWTH = 100, 6


class Bounds(NamedTuple):
    """Integers, which hold only where they are `finite`."""

    integers: Array
    finite: Array


class _Graph(NamedTuple):
    """Residual arcs with lengths that are not negative, and the user's edge of each."""

    tails: Array
    heads: Array
    lengths: Array
    edges: Array
    components: Array

    def searches(self, backward: bool = False, largest_label: int = 0) -> Distances:
        tails, heads = (self.heads, self.tails) if backward else (self.tails, self.heads)
        order, count = np.argsort(tails, kind="stable"), len(self.components)
        first = np.searchsorted(tails[order], np.arange(count + 1)).astype(np.int32)
        width = widths.choose(magnitude(self.lengths) * count + largest_label, Distances)
        columns = heads[order], self.lengths[order], self.edges[order], self.components
        return widths.load(width, Distances)(first, *columns)

    def from_labels(self, vertices: list[int], labels: Array, backward: bool = False) -> Bounds:
        searches = self.searches(backward, magnitude(labels))
        return Bounds(*searches.from_labels(np.array(vertices, np.int32), narrowed(labels)))

    def between_components(self, starts: Array, ends: Array) -> Array:
        """Return distances, or NONE, with one search for each component that has a start."""
        labels, count = self.components, int(self.components.max()) + 1
        across = np.flatnonzero(labels[self.tails] != labels[self.heads])
        columns = labels[self.tails[across]], labels[self.heads[across]], self.lengths[across]
        contracted = _Graph(*columns, self.edges[across], np.arange(count, dtype=np.int32))
        order, nothing = np.argsort(labels[starts]), np.full(len(starts), NONE, np.int32)
        pairs = labels[starts[order]], labels[ends[order]]
        return contracted.searches().between(*pairs, nothing, UNLIMITED)[np.argsort(order)]

    def without(self, starts: Array, ends: Array, closed: Array) -> Array:
        """Return distances, or NONE, each without its `closed` edge."""
        found, budget = np.full(len(starts), OVER_BUDGET, object), FIRST_STEPS
        sides = (self.searches(), starts, ends), (self.searches(backward=True), ends, starts)
        while (found == OVER_BUDGET).any():
            for searches, sources, targets in sides:
                left = np.flatnonzero(found == OVER_BUDGET)
                found[left] = searches.between(sources[left], targets[left], closed[left], budget)
            budget *= GROWTH
        return narrowed(found)


class Prices:
    """The questions that follow an `optimum` of an `instance`. `unmet` is by vertex."""

    def __init__(self, instance: Instance, optimum: Start, unmet: Array, partial: bool) -> None:
        self._stated, self._unmet, self._partial = instance, unmet, partial
        count, self._net, self.scale = len(instance.arcs), optimum.flows(), instance.costs.scale
        chain = Chain(instance).then(two_way.reduce)
        # A reverse arc carries what goes against its edge, so this tells which edge that is.
        edges = -1 - np.arange(count)
        for step in chain.steps:
            edges = step.push_flows(edges)
        self._edges = np.concatenate([np.arange(count), edges[count:] - 1]).astype(np.int32)
        chain = chain.then(split.reduce)
        for step in chain.steps:
            optimum = step.push(optimum)
        self._inner = inner = chain.instance
        self._flows, self._potentials = optimum.flows(), optimum.duals()[: len(inner.nodes)]
        self._outputs = np.arange(len(instance.nodes))
        if (nodes := instance.node_arcs) is not None:
            self._outputs[nodes.vertices] = inner.heads[len(self._edges) :]
        capacity, lower = inner.capacity, 0 if inner.lower is None else inner.lower.whole
        self._can_rise, self._can_fall = self._flows < capacity.whole, self._flows > lower
        if capacity.infinite is not None:
            self._can_rise |= capacity.infinite > 0
        self._reduced = _reduced(inner.costs.whole, inner.tails, inner.heads, self._potentials)

    def reduced_costs(self) -> Array:
        """Return those of the edges, each in the direction in which it is or would be used."""
        count, stated = len(self._net), self._stated
        reduced, edges, back = self._reduced[:count].copy(), self._edges[count:], self._reduced
        back = back[count : len(self._edges)]
        if stated.arcs.undirected:
            flows = self._net
            least = np.minimum(reduced, back)
            return np.where(flows > 0, reduced, np.where(flows < 0, back, least))
        is_stuck = (self._net[edges] == 0) & ~self._can_rise[edges]
        reduced[edges] = np.where(self._net[edges] > 0, reduced[edges], 0)
        against = (self._net[edges] < 0) | is_stuck
        reduced[edges[against]] = -back[against]
        return reduced

    def marginal_costs(self, source: int) -> tuple[Bounds, Bounds]:
        """Return what less demand at each vertex saves, and what more demand there costs."""
        graph, potentials = self._graph
        answers = []
        for sign in -1, 1:
            # Flow goes from where demand falls to where it rises. Backward, potentials turn too.
            vertices, costs, usable = self._ways_to_change(-sign)
            starts = vertices[:, source][usable[:, source]]
            labels = add(costs[:, source][usable[:, source]], sign * potentials[starts])
            reach = graph.from_labels(starts.tolist(), labels, backward=sign < 0)
            lengths = subtract(reach.integers, sign * potentials)
            vertices, costs, usable = self._ways_to_change(sign)
            usable &= reach.finite[vertices]
            own, by_dummy = (add(lengths[vertices[way]], costs[way]) for way in (0, 1))
            is_own = usable[0] & (~usable[1] | (own <= by_dummy))
            least, finite = self._cost_of(np.where(is_own, own, by_dummy)), usable.any(axis=0)
            least[source], finite[source] = 0, True
            answers.append(Bounds(sign * least, finite))
        return answers[0], answers[1]

    def _ways_to_change(self, sign: int) -> tuple[Array, Array, Array]:
        """Return the vertex where a change of each demand is felt, its cost, and if it can be.

        Row 0 has the vertex's own, and row 1 the dummy. What is added may be given up at once, and
        what is taken away must come off what was given up, if all was.
        """
        demands, (is_listed, for_supply, for_demand) = self._stated.demands, self._penalties
        is_demand = (demands > 0) | ((demands == 0) & (sign > 0))
        grows = is_demand == (sign > 0)
        is_given_up = is_listed & ~grows & (abs(self._unmet) >= abs(demands))
        own = np.where(is_demand, self._outputs, np.arange(len(demands)))
        penalties = np.where(is_demand, for_demand, for_supply)
        return (
            np.stack([own, np.full_like(own, len(self._inner.nodes))]),
            np.stack([np.zeros_like(penalties), np.where(grows, penalties, -penalties)]),
            np.stack([~is_given_up, is_given_up | (is_listed & grows)]),
        )

    def cost_ranges(self, edges: Array, could_open: Array) -> tuple[Bounds, Bounds, Array]:
        """`could_open` marks the edges that only an infinite cost has closed.

        Also mark those of them that would let more be delivered, and so pay at any cost.
        """
        count, inner, undirected = len(self._net), self._inner, self._stated.arcs.undirected
        is_asked, owners = np.zeros(count, np.bool_), self._edges
        is_asked[edges] = True
        # Of an edge's two arcs, only that which has the flow matters, if either does.
        arcs = np.arange(len(owners))
        arcs = arcs[is_asked[owners] & ((self._flows[arcs] != 0) | (self._net[owners] == 0))]
        rising = arcs[self._can_rise[arcs] | could_open[owners[arcs]]]
        arcs = np.concatenate([rising, arcs[self._can_fall[arcs]]])
        rises = np.arange(len(arcs)) < len(rising)
        starts = np.where(rises, inner.heads[arcs], inner.tails[arcs])
        ends = np.where(rises, inner.tails[arcs], inner.heads[arcs])
        # A way back could take the edge itself only if that is open both ways.
        is_two_way = self._can_rise[arcs] & self._can_fall[arcs]
        if not undirected:
            is_two_way |= np.isin(owners[arcs], owners[count:])
        lengths, is_reached = self._distances(
            starts, ends, np.where(is_two_way, owners[arcs], NONE)
        )
        costs = self._cost_of(lengths)
        back, always_pays = Bounds(costs, is_reached & (costs == lengths)), np.zeros_like(is_asked)
        always_pays[owners[arcs[is_reached & (lengths < costs)]]] = True
        is_floor = rises == (undirected | (arcs < count))
        answers = []
        for sign, chosen in (-1, is_floor & back.finite), (1, ~is_floor & back.finite):
            at, lengths = owners[arcs[chosen]], back.integers[chosen]
            finite = np.full(count, undirected and sign < 0)
            least = np.where(finite, 0, np.full(count, lengths.max(initial=0), lengths.dtype))
            np.minimum.at(least, at, lengths)
            finite[at] = True
            answers.append(Bounds(sign * least[edges], finite[edges]))
        return answers[0], answers[1], always_pays[edges]

    def _distances(self, starts: Array, ends: Array, closed: Array) -> Bounds:
        (graph, potentials), alone = self._graph, closed != NONE
        parts = graph.between_components(starts[~alone], ends[~alone])
        parts = np.concatenate([parts, graph.without(starts[alone], ends[alone], closed[alone])])
        reduced = parts[np.argsort(np.argsort(alone, kind="stable"))]
        lengths = add(reduced, subtract(potentials[starts], potentials[ends]))
        return Bounds(lengths, reduced != NONE)

    def _cost_of(self, lengths: Array) -> Array:
        if not (big := self._big_m):
            return lengths
        return narrowed((holding(lengths, magnitude(lengths) + big) + big // 2) % big - big // 2)

    @cached_property
    def _big_m(self) -> int:
        penalties = self._stated.penalties
        dearest = magnitude(self._inner.costs.whole)
        dearest += 0 if penalties is None else magnitude(penalties.cost.whole)
        return self._partial * 4 * (len(self._inner.nodes) + 4) * (dearest + 1)

    @cached_property
    def _penalties(self) -> tuple[Array, Array, Array]:
        """Which vertices may give anything up, and at what cost for supply and for demand."""
        count, listed = len(self._outputs), self._stated.penalties
        is_listed, costs = np.full(count, self._partial), np.zeros(count, object)
        if listed is not None:
            is_listed[listed.vertices], costs[listed.vertices] = True, listed.cost.whole
        return is_listed, _signed(costs), _signed(costs + self._big_m)

    @cached_property
    def _graph(self) -> tuple[_Graph, Array]:
        """The residual network with its dummy vertex, and the potentials of its lengths."""
        inner, demands, dummy = self._inner, self._stated.demands, len(self._inner.nodes)
        is_listed, for_supply, for_demand = self._penalties
        slack = np.flatnonzero(is_listed & (demands != 0))
        takes, given_up = demands[slack] > 0, abs(self._unmet[slack])
        tails = np.concatenate([inner.tails, np.where(takes, dummy, slack)], dtype=np.int32)
        heads = np.concatenate([inner.heads, np.where(takes, self._outputs[slack], dummy)])
        heads = heads.astype(np.int32)
        penalties = np.where(takes, for_demand[slack], for_supply[slack])
        costs = _signed(np.concatenate([inner.costs.whole, penalties]))
        can_rise = np.concatenate([self._can_rise, given_up < abs(demands[slack])])
        can_fall = np.concatenate([self._can_fall, given_up > 0])
        free = can_rise & can_fall
        components = widths.for_indices(connected_components)(dummy + 1, tails[free], heads[free])
        edges = np.concatenate([self._edges, np.full(len(tails), len(self._net), np.int32)])

        def residual(forward: Array, backward: Array) -> Array:
            return np.concatenate([forward[can_rise], backward[can_fall]])

        edges, potentials = edges[: len(tails)], padded(self._potentials, dummy + 1)
        tails, heads, costs = (
            residual(tails, heads),
            residual(heads, tails),
            residual(costs, -costs),
        )
        lengths = _reduced(costs, tails, heads, potentials)
        graph = _Graph(tails, heads, lengths, residual(edges, edges), components)
        if len(slack):
            potentials = _signed(subtract(potentials, _repairs(graph, dummy)))
            graph = graph._replace(lengths=_reduced(costs, tails, heads, potentials))
        return graph, _signed(potentials)


def _repairs(graph: _Graph, dummy: int) -> Array:
    """Return each vertex's distance from anywhere. Only arcs at the dummy may be negative."""
    lowest = int(graph.lengths[graph.heads == dummy].min(initial=0))
    leaving, inner = graph.tails == dummy, (graph.tails != dummy) & (graph.heads != dummy)
    rest = _Graph._make([*(column[inner] for column in graph[:4]), graph.components])
    labels = np.concatenate([graph.lengths[leaving].astype(object), [0]]) + lowest
    reach = rest.from_labels([*graph.heads[leaving].tolist(), dummy], labels)
    return np.where(reach.finite, np.minimum(reach.integers, 0), 0)


def _reduced(costs: Array, tails: Array, heads: Array, potentials: Array) -> Array:
    return _signed(add(costs, subtract(potentials[heads], potentials[tails])))


def _signed(integers: Array) -> Array:
    """Return the narrowest dtype in which the integers can also be negated."""
    return holding(narrowed(integers), magnitude(integers))
