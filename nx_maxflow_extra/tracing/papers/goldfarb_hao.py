"""Goldberg, Grigoriadis and Tarjan (1988), sections 2 and 3: the basis S, Z and the labels.

The kernel keeps the basis's flows in dynamic trees and repairs labels only when it needs them. So
flows are followed here from push to push, and the labels are the paper's exact ones.
"""

import math
from collections.abc import Hashable, Iterator

from ..frames import (
    BLUE,
    GREEN,
    ORANGE,
    PALE_BLUE,
    PALE_ORANGE,
    PURPLE,
    RED,
    YELLOW,
    Band,
    Fill,
    Frame,
    Line,
)
from ..network import Network, say_distance
from ..recording import Event
from .max_flow import arc_numbers, frame, pushed, solved, terminals

TITLE = "Goldfarb and Hao's network simplex"
KEY = "label d"
EVENTS = frozenset({"basis", "pivot", "solved"})

IN_S, IN_Z = Fill("in S", PALE_BLUE), Fill("in Z", PALE_ORANGE)
TREE_S, TREE_Z = Line("tree S", BLUE, points=False), Line("tree Z", ORANGE, points=False)
ENTERING, LEAVING = Line("enters", GREEN, 4.5), Line("leaves", RED, dashed=True)
BOTH = Line("enters and leaves", PURPLE, dashed=True)
PATH = Band("path of the pivot", YELLOW)
_NO_PIVOT = dict.fromkeys(["entering", "leaving", "path", "push"])


class _Basis:
    """`S` and `Z` have each vertex's path from the tree's root, the source or the sink."""

    def __init__(self, network: Network, event: Event, flows: list[int]) -> None:
        self._network, snapshot = network, event.snapshot
        numbers, in_play = arc_numbers(snapshot), snapshot["in_play"]
        self.arcs = [numbers[arc] ^ way for arc in snapshot["tree_arcs"] for way in (0, 1)]
        source, sink = terminals(network)
        self.S, self.Z = network.search(source, self.arcs), network.search(sink, self.arcs)
        residual = [
            arc
            for arc in network.arcs
            if network.residual(flows, arc) and in_play[network.head(arc)]
        ]
        paths = network.search(source, self.arcs + residual)
        self.labels = {
            vertex: len(paths[vertex]) if vertex in paths else math.inf
            for vertex in sorted(self.S | self.Z)
        }

    def state(self) -> dict[str, object]:
        labels = {self._network.nodes[vertex]: label for vertex, label in self.labels.items()}
        return {"S": self._parents(self.S), "Z": self._parents(self.Z), "labels": labels}

    def _parents(self, tree: dict[int, list[int]]) -> dict[Hashable, Hashable]:
        network = self._network
        return {
            network.nodes[vertex]: network.pair(path[-1])[0] if path else None
            for vertex, path in tree.items()
        }

    def mark(self, step: Frame) -> Frame:
        step.badges = {vertex: say_distance(label) for vertex, label in self.labels.items()}
        for tree, fill, line in (self.S, IN_S, TREE_S), (self.Z, IN_Z, TREE_Z):
            step.fills |= dict.fromkeys(tree, fill)
            step.mark((path[-1] for path in tree.values() if path), line)
        return step


def tell(network: Network, events: list[Event]) -> Iterator[Frame]:
    flows, (source, sink) = [0] * len(network.tails), terminals(network)
    basis = _Basis(network, events[0], flows)
    description = (
        f"The first basis has no flow: S is {network.say_node(source)} alone, "
        f"and Z is a tree of shortest paths to {network.say_node(sink)}."
    )
    yield basis.mark(frame(network, "basis", description, flows, basis.state() | _NO_PIVOT))

    for number, event in enumerate(events[1:-1], 1):
        numbers, push = arc_numbers(event.snapshot), event.details["push"]
        entering, leaving = (numbers[event.details[f"{v}_arc"]] for v in ("entering", "leaving"))
        nearest = network.head(entering)
        to_sink = [arc ^ 1 for arc in reversed(basis.Z[nearest])]
        path = [*basis.S[network.tail(entering)], entering, *to_sink]
        effect = f"δ = {network.say(push)} goes along" if push else "δ = 0, a degenerate pivot, on"
        description = (
            f"Pivot {number}: {network.say_arc(entering)} enters, as "
            f"d({network.say_node(nearest)}) = {basis.labels[nearest]} is smallest in Z; "
            f"{effect} {network.say_path(path)}; "
            f"{network.say_arc(leaving)} is saturated and leaves."
        )
        flows = pushed(flows, ((arc, push) for arc in path))
        basis = _Basis(network, event, flows)
        state = basis.state() | {
            "entering": network.pair(entering),
            "leaving": network.pair(leaving),
            "path": network.node_path(path),
            "push": network.number(push),
        }
        step = basis.mark(frame(network, "pivot", description, flows, state))
        step.mark([entering], ENTERING)
        step.mark([leaving], BOTH if leaving == entering else LEAVING)
        step.mark(path, PATH)
        yield step

    reason = "No residual arc leads from S to Z"
    yield solved(network, events[-1], flows, reason, basis.state() | _NO_PIVOT)
