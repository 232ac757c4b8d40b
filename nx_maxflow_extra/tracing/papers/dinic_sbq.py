"""Shiloach (1978), section 3: the layered network, the growing path and the stored sections."""

from collections.abc import Iterator
from typing import Any

from ...kernels.dinic_sbq.queues import OUTSIDE
from ...kernels.scalars import NONE
from ..frames import GREEN, PALE_GREEN, PALE_GREY, PURPLE, RED, YELLOW, Band, Fill, Frame, Line
from ..network import Network, counted, listed
from ..recording import Event
from .max_flow import arc_numbers, flows_in, frame, pushed, solved, terminals

TITLE = "Dinic's algorithm, with Shiloach's path sections"
KEY = "layer"
EVENTS = frozenset({"layers", "insert", "paste", "retreat", "augment", "phase", "solved"})

LAYERED = Line("layered network", "#30353a", 2.2)
GROWING, STORED = Line("growing path", GREEN, 4.5), Line("stored section", PURPLE, 4.5)
BOTTLENECK = Line("bottleneck", RED, dashed=True)
AUGMENTING, PASTED = Band("augmenting path", YELLOW), Band("pasted", PALE_GREEN)
TIP, DEAD_END = Fill("the search is here", PALE_GREEN), Fill("dead end", PALE_GREY)
_NO_AUGMENTATION = dict.fromkeys(["path", "push", "bottlenecks"])


class _Phase:
    """The layered network, less what has been deleted, and the sections in the queues."""

    def __init__(self, network: Network, flows: list[int]) -> None:
        self._network, self.flows = network, flows
        source, sink = terminals(network)
        residual = [arc for arc in network.arcs if network.residual(flows, arc)]
        ahead = network.search(source, residual)
        behind = network.search(sink, (arc ^ 1 for arc in residual))
        self.levels = levels = {
            vertex: len(path)
            for vertex, path in ahead.items()
            if vertex in behind and len(path) + len(behind[vertex]) == len(ahead[sink])
        }
        self.arcs = [
            arc
            for arc in residual
            if levels.get(network.head(arc)) == levels.get(network.tail(arc), -2) + 1
        ]
        self.dead_ends: set[int] = set()
        self.growing: list[int] = []
        self.sections: list[list[int]] = []

    def read(self, snapshot: dict[str, Any]) -> None:
        """An arc's residual capacity is the sum of the values from its leaf up to a peak."""
        parent, before = snapshot["parent"], snapshot["previous_peak"]
        numbers = arc_numbers(snapshot)

        def first_peak(peak: int) -> int:
            return peak if before[peak] == NONE else first_peak(before[peak])

        sections: dict[int, list[int]] = {}
        unsettled = []
        for vertex in self.levels:
            if parent[node := 2 * vertex] != OUTSIDE:
                residual = snapshot["stored"][node]
                while parent[node] != NONE:
                    residual += snapshot["stored"][node := parent[node]]
                arc = snapshot["current"][vertex]
                unsettled.append((numbers[arc], snapshot["residual"][arc] - residual))
                sections.setdefault(first_peak(node), []).append(numbers[arc])
        self.flows = pushed(flows_in(snapshot), unsettled)
        self.growing = [] if snapshot["tip"] == NONE else sections.pop(first_peak(snapshot["tip"]))
        self.sections = list(sections.values())

    @property
    def tip(self) -> int:
        return self._network.head(self.growing[-1]) if self.growing else terminals(self._network)[0]

    def frame(self, kind: str, description: str) -> Frame:
        network = self._network
        state = {
            "levels": {network.nodes[vertex]: level for vertex, level in self.levels.items()},
            "growing_path": network.node_path(self.growing) or [network.nodes[self.tip]],
            "sections": list(map(network.node_path, self.sections)),
            "dead_ends": network.node_set(self.dead_ends),
        }
        step = frame(network, kind, description, self.flows, state | _NO_AUGMENTATION)
        step.badges = {vertex: str(level) for vertex, level in self.levels.items()}
        step.fills = {self.tip: TIP} | dict.fromkeys(self.dead_ends, DEAD_END)
        live = [arc for arc in self.arcs if self.dead_ends.isdisjoint(network.along([arc]))]
        step.mark((arc for arc in live if network.residual(self.flows, arc)), LAYERED)
        step.mark((arc for section in self.sections for arc in section), STORED)
        step.mark(self.growing, GROWING)
        return step


def tell(network: Network, events: list[Event]) -> Iterator[Frame]:
    source, sink = terminals(network)
    flows = [0] * len(network.tails)
    for event in events[:-1]:
        if event.name == "layers":
            phase = _Phase(network, flows)
            description = (
                f"Phase {event.details['phases']}: the layered network holds the shortest "
                f"residual paths to {network.say_node(sink)}, "
                f"of {counted(phase.levels[sink], 'edge')}."
            )
            yield phase.frame("layers", description)
        else:
            yield _operation(network, phase, event)
            flows = phase.flows
    reason = f"No residual path leads from {network.say_node(source)} to {network.say_node(sink)}"
    state: dict[str, Any] = {"levels": {}, "growing_path": [], "sections": [], "dead_ends": set()}
    yield solved(network, events[-1], flows, reason, state | _NO_AUGMENTATION)


def _operation(network: Network, phase: _Phase, event: Event) -> Frame:
    path, tip, sections = phase.growing, phase.tip, phase.sections
    phase.read(event.snapshot)
    here = network.say_node(tip)
    if event.name == "insert":
        description = f"The search inserts {network.say_arc(phase.growing[-1])} in the growing path"
        ending = ", which is now flow-augmenting." if phase.tip == network.sink else "."
        return phase.frame("advance", description + ending)
    if event.name == "paste":
        upper = phase.growing[len(path) :]
        met = next(section for section in sections if upper[0] in section)
        action = "pastes all of it" if met == upper else "cuts it there and pastes its upper part"
        step = phase.frame(
            "paste",
            f"At {here} the search encounters the section {network.say_path(met)}, "
            f"{action}, and so is at {network.say_node(phase.tip)}.",
        )
        step.mark(upper, PASTED)
        return step
    if event.name == "augment":
        return _augmentation(network, phase, path, event.details["push"])
    phase.dead_ends.add(tip)
    if event.name == "retreat":
        back = network.say_node(phase.tip)
        return phase.frame("retreat", f"{here} is a dead end, and is deleted; back to {back}.")
    description = f"{here} is a dead end, so the flow is maximal in the layered network."
    return phase.frame("maximal", description)


def _augmentation(network: Network, phase: _Phase, path: list[int], push: int) -> Frame:
    bottlenecks = [arc for arc in path if not network.residual(phase.flows, arc)]
    deleted = "is a bottleneck, and is" if len(bottlenecks) == 1 else "are bottlenecks, and are"
    step = phase.frame(
        "augment",
        f"Push {network.say(push)} along {network.say_path(path)}; "
        f"{listed(map(network.say_arc, bottlenecks))} {deleted} deleted; "
        f"the search resumes from {network.say_node(phase.tip)}.",
    )
    step.state["path"], step.state["push"] = network.node_path(path), network.number(push)
    step.state["bottlenecks"] = network.pairs(bottlenecks)
    step.mark(bottlenecks, BOTTLENECK)
    step.mark(path, AUGMENTING)
    return step
