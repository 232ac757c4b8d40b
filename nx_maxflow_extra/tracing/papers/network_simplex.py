"""Sedgewick (2002), section 22.6: the feasible spanning tree, potentials and eligible edges.

The tree's root is an added vertex. Artificial edges take supplies to it for nothing, and bring
demands from it at a cost M that is above any path's, so a potential is a cost or that less M.
"""

from collections.abc import Hashable, Iterator
from fractions import Fraction
from itertools import pairwise
from operator import add, mul
from typing import Any

from ...draw.labels import short_number
from ...kernels.scalars import NONE
from ...model.exact import Scale, widest_kind
from ...model.nodes import Auxiliary
from ..frames import (
    BLUE,
    GREEN,
    GREY,
    PALE_BLUE,
    PALE_ORANGE,
    PURPLE,
    RED,
    YELLOW,
    Band,
    Extra,
    Fill,
    Frame,
    Line,
)
from ..network import Network, listed
from ..recording import Event

TITLE = "The network simplex for minimum cost"
KEY = "potential φ"
EVENTS = frozenset({"costs", "tree", "pivot", "optimal"})

ROOT = Auxiliary("root")
SUPPLY, DEMAND = Fill("supply", PALE_BLUE), Fill("demand", PALE_ORANGE)
TREE, ARTIFICIAL = Line("tree", BLUE, points=False), Line("artificial", GREY, 2.5, dashed=True)
ENTERING, LEAVING = Line("enters", GREEN, 4.5), Line("leaves", RED, dashed=True)
BOTH = Line("enters and leaves", PURPLE, dashed=True)
CYCLE = Band("cycle", YELLOW)
_NO_PIVOT = dict.fromkeys(["entering", "leaving", "cycle", "push"])


class _Prices:
    """The costs and the demands, which the kernel has less what the lower bounds bring."""

    def __init__(self, network: Network, details: dict[str, Any]) -> None:
        self.network, self.root = network, len(network.nodes)
        self.costs, self.demands = details["costs"], details["demands"]
        self.big_m, kinds = details["penalty"], network.stated.kinds
        self.scale = Scale(kinds[1], details["cost_denominator"])
        self.total = Scale(widest_kind(kinds), self.scale.denominator * network.scale.denominator)

    def say(self, cost: int, big_ms: int = 0) -> str:
        """Word a cost that includes some multiple of M."""
        rest = Fraction(cost - big_ms * self.big_m, self.scale.denominator)
        if not big_ms:
            return short_number(rest)
        if not rest:
            return "M" if big_ms > 0 else "-M"
        if big_ms > 0:
            return f"M {'+' if rest > 0 else '-'} {short_number(abs(rest))}"
        return f"{short_number(rest)} - M"

    def edge(self, edge: int) -> tuple[Hashable, ...]:
        keys = self.network.stated.keys or ()
        return *self.network.pair(2 * edge), *keys[edge : edge + 1]

    def artificial(self, vertex: int) -> tuple[int, int]:
        return (self.root, vertex) if self.demands[vertex] > 0 else (vertex, self.root)

    def node(self, vertex: int) -> Hashable:
        return ROOT if vertex == self.root else self.network.nodes[vertex]

    def say_node(self, vertex: int) -> str:
        return str(ROOT) if vertex == self.root else self.network.say_node(vertex)


class _Tree:
    def __init__(self, prices: _Prices, snapshot: dict[str, Any]) -> None:
        self._prices, network = prices, prices.network
        self.parent, self.edge = snapshot["parent"], snapshot["parent_edge"]
        self.potentials, inflows = snapshot["potentials"], network.inflows(snapshot["flows"])
        self.flows = list(map(add, snapshot["flows"], network.lower))
        self.unmet = {
            vertex: prices.demands[vertex] - inflows[vertex]
            for vertex, edge in enumerate(self.edge)
            if edge == NONE
        }
        self.cost = sum(map(mul, self.flows, prices.costs))

    def climb(self, vertex: int) -> list[int]:
        """List the vertices from `vertex` up to the root."""
        return [vertex, *self.climb(self.parent[vertex])] if vertex < len(self.edge) else [vertex]

    def big_ms(self, vertex: int) -> int:
        return -1 if self._prices.demands[self.climb(vertex)[-2]] > 0 else 0

    def frame(self, kind: str, description: str) -> Frame:
        prices, network, nodes = self._prices, self._prices.network, self._prices.network.nodes
        edges = sorted(edge for edge in self.edge if edge != NONE)
        state = {
            "cost": prices.total.nearest(self.cost),
            "tree": list(map(prices.edge, edges)),
            "artificial": {nodes[v]: network.number(unmet) for v, unmet in self.unmet.items()},
            "potentials": dict(zip(nodes, map(prices.scale.nearest, self.potentials), strict=True)),
        }
        tally = f"cost {short_number(Fraction(self.cost, prices.total.denominator))}"
        if unmet := sum(max(amount, 0) for amount in self.unmet.values()):
            tally += f" + {network.say(unmet)} M"
        step = Frame(kind, description, self.flows, tally, state | _NO_PIVOT)
        for vertex, demand in enumerate(map(add, prices.demands, network.inflows(network.lower))):
            step.badges[vertex] = f"φ = {prices.say(self.potentials[vertex], self.big_ms(vertex))}"
            if demand:
                step.fills[vertex] = fill = DEMAND if demand > 0 else SUPPLY
                step.badges[vertex] += f"\n{fill.meaning} {network.say(abs(demand))}"
        step.mark((2 * edge for edge in edges), TREE)
        step.extras = [
            Extra(*prices.artificial(vertex), ARTIFICIAL, network.say(abs(unmet)))
            for vertex, unmet in self.unmet.items()
        ]
        return step


def tell(network: Network, events: list[Event]) -> Iterator[Frame]:
    prices = _Prices(network, events[0].details)
    tree = _Tree(prices, events[1].snapshot)
    description = (
        "The first feasible spanning tree has artificial edges, which take each supply to a root "
        "and bring each demand from it at a huge cost M."
    )
    yield tree.frame("tree", description)
    for number, event in enumerate(events[2:-1], 1):
        old, tree = tree, _Tree(prices, event.snapshot)
        yield _pivot(prices, old, tree, number, event.details)
    cost = short_number(Fraction(tree.cost, prices.total.denominator))
    yield tree.frame("solved", f"No edge is eligible, so this is a mincost flow, of cost {cost}.")


def _pivot(prices: _Prices, old: _Tree, new: _Tree, number: int, details: dict[str, Any]) -> Frame:
    network, push = prices.network, details["push"]
    entering, leaving = details["entering_edge"], details["leaving_edge"]
    tail, head = network.tails[entering], network.heads[entering]
    reduced = prices.costs[entering] - old.potentials[tail] + old.potentials[head]
    arc = 2 * entering + (reduced > 0)
    down, up = old.climb(network.tail(arc)), old.climb(network.head(arc))
    below = [vertex for vertex in down + up if (vertex in down) != (vertex in up)]
    apex = next(vertex for vertex in up if vertex in down)
    cycle = [down[0], *up[: up.index(apex)], *down[down.index(apex) :: -1]]

    if leaving == NONE:
        ends = prices.artificial(next(v for v in old.unmet if v not in new.unmet))
        left = tuple(map(prices.node, ends))
        fate = f"the artificial edge ({', '.join(map(prices.say_node, ends))}) is empty and leaves"
    else:
        left = prices.edge(leaving)
        fill = "empty" if new.flows[leaving] == network.lower[leaving] else "full"
        fate = f"{network.say_arc(2 * leaving)} is {fill} and leaves"
    effect = f"augment by {network.say(push)}" if push else "nothing can be pushed"
    step = new.frame(
        "pivot",
        f"Pivot {number}: {network.say_arc(2 * entering)} is eligible, being "
        f"{'full' if reduced > 0 else 'empty'} with reduced cost "
        f"{prices.say(reduced, old.big_ms(head) - old.big_ms(tail))}; "
        f"{effect} along {listed(map(prices.say_node, cycle), ' → ')}; {fate}.",
    )
    step.state |= {
        "entering": prices.edge(entering),
        "leaving": left,
        "cycle": list(map(prices.node, cycle)),
        "push": network.number(push),
    }
    step.mark([arc], BOTH if leaving == entering else ENTERING)
    if leaving == NONE:
        step.extras.append(Extra(*ends, LEAVING, "0"))
    elif leaving != entering:
        step.mark([2 * leaving], LEAVING)
    step.mark([arc, *(2 * old.edge[v] for v in below if old.edge[v] != NONE)], CYCLE)
    on_cycle = set(map(frozenset, pairwise(cycle)))
    step.extras = [
        extra._replace(band=CYCLE) if frozenset(extra[:2]) in on_cycle else extra
        for extra in step.extras
    ]
    return step
