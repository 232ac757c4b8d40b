"""Orlin (2013), sections 3 to 7: abundant arcs, critical nodes and the compact network.

The runs of Goldberg and Rao's algorithm inside a phase are not shown.
"""

from collections.abc import Iterator
from typing import Any

from ..frames import (
    BLUE,
    GREEN,
    PALE_GREEN,
    PALE_GREY,
    PURPLE,
    RED,
    YELLOW,
    Band,
    Extra,
    Fill,
    Frame,
    Line,
)
from ..network import Network, counted, listed
from ..recording import Event
from .max_flow import changed_arcs, forward_arcs, frame, sides, solved, terminals

TITLE = "Orlin's improvement phases"
KEY = ""
EVENTS = frozenset({"improvement_phase", "compact_network", "compact_flow", "improved", "solved"})

CRITICAL, COMPACTIBLE = Fill("critical", "#f6c3a1"), Fill("compactible", PALE_GREY)
ABUNDANT, ORIGINAL = Line("abundant", BLUE), Line("original arc", "#30353a", 2.5)
LEFT_OUT = Line("", PALE_GREY, 1.5, points=False)
PSEUDO_ARCS = {
    "abundant": Line("abundant pseudo-arc", PURPLE, dashed=True),
    "anti_abundant": Line("anti-abundant pseudo-arc", GREEN, dashed=True),
}
CUT = Line("forward arc of the cut", RED)
CONTRACTED, SENT = Band("contracted", PALE_GREEN, 56), Band("flow sent", YELLOW)
_CASES = {
    1: "C ≥ m^(9/16), so the whole network is used",
    2: "C < m^(9/16), so the network is compacted",
    3: "C < m^(1/3), so the network is compacted and solved exactly",
}


def _blank() -> dict[str, Any]:
    state: dict[str, Any] = {"bound": 0, "gamma": None, "push": None}
    return state | {"abundant": [], "contracted": {}, "critical": set(), "pseudo_arcs": {}}


class _Phase:
    """What is settled at a phase's start. A contracted node is named after one of its `group`."""

    def __init__(self, network: Network, event: Event) -> None:
        self._network, self.start = network, event.snapshot
        self.case, self.gamma = event.details["case"], event.details["gamma"]
        self.flows, self.bound = self.start["flows"], self.start["bound"]
        self.group, self.critical = self.start["group"], self.start["critical"]
        self.abundant = [
            arc for arc in network.arcs if network.residual(self.flows, arc) >= 2 * self.bound
        ]
        self.contracted: dict[int, list[int]] = {}
        for vertex, name in enumerate(self.group):
            if vertex != name:
                self.contracted.setdefault(name, [name]).append(vertex)
        self.pseudo_arcs: list[tuple[int, int, int, str, int]] = []

    def frame(self, kind: str, description: str, snapshot: dict[str, Any]) -> Frame:
        network, nodes = self._network, self._network.nodes
        state: dict[str, Any] = _blank() | {
            "bound": network.number(snapshot["bound"]),
            "gamma": network.number(self.gamma),
            "source_side": network.node_set(snapshot["source_side"]),
            "abundant": network.pairs(self.abundant),
            "contracted": {nodes[v]: network.node_set(of) for v, of in self.contracted.items()},
            "critical": network.node_set(self.critical),
        }
        for tail, head, capacity, sort, flow in self.pseudo_arcs:
            numbers = {"capacity": network.number(capacity), "flow": network.number(flow)}
            state["pseudo_arcs"][nodes[tail], nodes[head]] = {"kind": sort} | numbers
        step = frame(network, kind, description, snapshot["flows"], state)
        step.tally += f",  Δ = {network.say(snapshot['bound'])}"
        for vertex, name in enumerate(self.group):
            if name not in terminals(network):
                step.fills[vertex] = CRITICAL if name in self.critical else COMPACTIBLE
        for arc in self.abundant:
            if self.group[network.tail(arc)] == self.group[network.head(arc)]:
                step.mark([arc], CONTRACTED)
        return step

    def opening(self) -> Frame:
        network, members = self._network, sum(map(len, self.contracted.values()))
        contraction = f"; {members} nodes are contracted into {len(self.contracted)}"
        critical = f" ({listed(map(network.say_node, self.critical))})" * bool(self.critical)
        gamma = f" for Γ = {network.say(self.gamma)}" * (self.case == 3)
        description = (
            f"Phase {self.start['stats']['phases']}: "
            f"the flow bound is Δ = {network.say(self.bound)}, "
            f"and an arc that can take 2Δ is abundant{contraction * bool(members)}; "
            f"the critical nodes{gamma} number C = {len(self.critical)}{critical}, "
            f"and {_CASES[self.case]}."
        )
        step = self.frame("phase", description, self.start)
        step.mark(self.abundant, ABUNDANT)
        return step

    def compact(self, event: Event) -> Frame:
        """The compact network lists its original arcs first, and then its pseudo-arcs."""
        network, snapshot = self._network, event.snapshot
        arcs, original = snapshot["compact_arcs"], snapshot["original_arcs"]
        flows = snapshot.get("compact_flows", [0] * len(arcs))
        carrying = [(*arc, flow) for arc, flow in zip(arcs, flows, strict=True)]
        self.pseudo_arcs = carrying[len(original) :]
        if event.name == "compact_network":
            sorts = [sort for *_, sort in arcs]
            description = (
                f"The compact network has the terminals, the critical nodes, "
                f"{counted(len(original), 'original arc')}, "
                f"{counted(sorts.count('abundant'), 'abundant pseudo-arc')} and "
                f"{counted(sorts.count('anti_abundant'), 'anti-abundant pseudo-arc')}."
            )
        else:
            value = sum(flow for tail, *_, flow in carrying if tail == network.source)
            used = [
                f"({network.say_node(tail)}, {network.say_node(head)}) carries {network.say(flow)}"
                for tail, head, *_, flow in self.pseudo_arcs
                if flow
            ]
            description = (
                f"{'A Δ/(16m)-optimal' if self.case == 2 else 'An optimal'} flow on the compact "
                f"network sends {network.say(value)}"
                + (f"; of the pseudo-arcs, {listed(used)}." if used else ", on no pseudo-arc.")
            )
        step = self.frame(event.name, description, snapshot)
        step.mark(network.arcs[::2], LEFT_OUT)
        step.mark(original, ORIGINAL)
        for arc, flow in zip(original, flows, strict=False):
            if flow:
                step.mark([arc], SENT)
                step.notes[arc] = network.say(flow)
        for tail, head, capacity, sort, flow in self.pseudo_arcs:
            label = f"{network.say(flow)}/{network.say(capacity)}"
            step.extras.append(Extra(tail, head, PSEUDO_ARCS[sort], label, SENT if flow else None))
        return step

    def closing(self, snapshot: dict[str, Any]) -> Frame:
        network, side = self._network, set(snapshot["source_side"])
        sent = snapshot["value"] - self.start["value"]
        found = "The flow induced in the network"
        if self.case == 1:
            found = "Goldberg and Rao's algorithm finds a Δ/(8m)-optimal flow, which"
        description = (
            f"{found} sends {network.say(sent)}, and leaves a cut of residual capacity "
            f"{network.say(snapshot['bound'])}."
        )
        step = self.frame("improved", description, snapshot)
        step.state["push"], step.fills = network.number(sent), sides(network, side)
        step.mark(changed_arcs(self.flows, step.flows), SENT)
        step.mark(forward_arcs(network, side), CUT)
        return step


def tell(network: Network, events: list[Event]) -> Iterator[Frame]:
    flows = [0] * len(network.tails)
    for event in events[:-1]:
        if event.name == "improvement_phase":
            phase = _Phase(network, event)
            yield phase.opening()
        elif event.name == "improved":
            flows = event.snapshot["flows"]
            yield phase.closing(event.snapshot)
        else:
            yield phase.compact(event)
    yield solved(network, events[-1], flows, "The flow bound is 0", _blank())
