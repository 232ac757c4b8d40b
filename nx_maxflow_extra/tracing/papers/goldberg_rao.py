"""Goldberg and Rao (1998): binary lengths, distances, canonical cuts and contracted components."""

from collections.abc import Iterator
from typing import Any

from ..frames import BLUE, GREEN, PALE_GREEN, YELLOW, Band, Frame, Line
from ..network import Network, counted, listed
from ..recording import Event
from .max_flow import arc_numbers, changed_arcs, flows_in, frame, sides, solved, terminals

TITLE = "Goldberg and Rao's binary blocking flows"
KEY = "distance d to the sink"
EVENTS = frozenset({"scaling_phase", "distances", "components", "binary_flow", "solved"})

LENGTH_ZERO, ADMISSIBLE = Line("length 0", BLUE), Line("admissible", GREEN)
SPECIAL = Line("special", GREEN, dashed=True)
CONTRACTED, SENT = Band("contracted", PALE_GREEN, 56), Band("flow sent", YELLOW)


def _blank() -> dict[str, Any]:
    lists: dict[str, Any] = {name: [] for name in ("zero_length", "admissible", "components")}
    return {"bound": 0, "delta": None, "distances": {}, "push": None} | lists


class _Phase:
    """`latest` is the solver's last whole snapshot, and `components` those of this iteration."""

    def __init__(self, network: Network, event: Event) -> None:
        self._network, self.latest = network, event.snapshot
        self.first_bound, self.delta = event.snapshot["bound"], event.details["step"]
        self.distances: dict[int, int] = {}
        self.admissible: list[int] = []
        self.components: list[list[int]] = []

    def measure(self, snapshot: dict[str, Any]) -> None:
        self.latest, self.admissible, self.components = snapshot, [], []
        self.distances = {v: d for v, d in enumerate(snapshot["distance"]) if d is not None}

    def contract(self, snapshot: dict[str, Any]) -> None:
        """Only what leads to the sink matters."""
        numbers, first = arc_numbers(self.latest), self.latest["first"]
        starts, members = snapshot["first_member"].tolist(), snapshot["members"].tolist()
        live = [
            sorted(members[starts[component] : starts[component + 1]])
            for component in range(snapshot["component_count"])
            if snapshot["live"][component]
        ]
        vertices = [vertex for component in live for vertex in component]
        self.components = [component for component in live if len(component) > 1]
        self.admissible = [
            numbers[arc]
            for vertex in vertices
            for arc in snapshot["admissible"][first[vertex] : snapshot["last"][vertex]].tolist()
            if self.latest["head"][arc] in vertices
        ]

    def ending(self) -> str:
        is_halved = 2 * self.latest["bound"] <= self.first_bound
        return ", at most F/2, so the phase ends." if is_halved else "."

    def frame(self, kind: str, description: str) -> Frame:
        network, flows = self._network, flows_in(self.latest)
        side = {vertex for vertex, mark in enumerate(self.latest["source_side"]) if mark}
        wide = [arc for arc in network.arcs if network.residual(flows, arc) >= 3 * self.delta]
        state = _blank() | {
            "bound": network.number(self.latest["bound"]),
            "delta": network.number(self.delta),
            "source_side": network.node_set(side),
            "distances": {network.nodes[v]: distance for v, distance in self.distances.items()},
            "zero_length": network.pairs(wide),
            "admissible": network.pairs(self.admissible),
            "components": list(map(network.node_set, self.components)),
        }
        step = frame(network, kind, description, flows, state)
        step.tally += f",  F = {network.say(self.first_bound)},  Δ = {network.say(self.delta)}"
        step.fills = sides(network, side)
        step.badges = {vertex: str(distance) for vertex, distance in self.distances.items()}
        if kind in ("phase", "distances"):
            step.mark(wide, LENGTH_ZERO)
        for arc in self.admissible:
            tail, head = network.along([arc])
            is_special = self.distances[tail] == self.distances[head] and arc not in wide
            step.mark([arc], SPECIAL if is_special and kind == "contract" else ADMISSIBLE)
            if any(tail in component and head in component for component in self.components):
                step.mark([arc], CONTRACTED)
        return step


def tell(network: Network, events: list[Event]) -> Iterator[Frame]:
    flows = [0] * len(network.tails)
    for event in events[:-1]:
        if event.name == "scaling_phase":
            phase = _Phase(network, event)
            description = (
                f"Phase {event.details['phase']}: a cut bounds the flow still to be sent by "
                f"F = {network.say(phase.first_bound)}, so Δ = ⌈F/Λ⌉ = {network.say(phase.delta)}; "
                f"an arc has length 0 if it can take 3Δ = {network.say(3 * phase.delta)}, else 1."
            )
            yield phase.frame("phase", description)
        elif event.name == "distances":
            yield _distances(network, phase, event)
        elif event.name == "components":
            phase.contract(event.snapshot)
            yield phase.frame("contract", _contraction(network, phase.components))
        else:
            step = _augmentation(network, phase, event)
            flows = step.flows
            yield step
    yield solved(network, events[-1], flows, "The flow bound is 0", _blank())


def _distances(network: Network, phase: _Phase, event: Event) -> Frame:
    (source, sink), bound = terminals(network), event.snapshot["bound"]
    cut = f"no canonical cut improves on the bound of {network.say(bound)}"
    if bound < phase.latest["bound"]:
        cut = f"a canonical cut lowers the bound to {network.say(bound)}"
    phase.measure(event.snapshot)
    found = f"No residual path leads from {network.say_node(source)} to {network.say_node(sink)}"
    if source in phase.distances:
        found = f"By these lengths d({network.say_node(source)}) = {phase.distances[source]}"
    return phase.frame("distances", f"{found}; {cut}{phase.ending()}")


def _contraction(network: Network, components: list[list[int]]) -> str:
    start = "The arcs with d(v) = d(w) + length are admissible"
    if not components:
        return f"{start}; they have no cycle to contract."
    sets = listed(f"{{{listed(map(network.say_node, members))}}}" for members in components)
    return f"{start}; contract {counted(len(components), 'strong component')} of length 0: {sets}."


def _augmentation(network: Network, phase: _Phase, event: Event) -> Frame:
    before, sent = flows_in(phase.latest), event.details["sent"]
    phase.latest = event.snapshot
    what = "a flow of Δ =" if phase.components and sent == phase.delta else "a blocking flow of"
    routed = ", and route it through each component by an in-tree and an out-tree"
    description = f"Send {what} {network.say(sent)}{routed * bool(phase.components)}"
    left = network.say(event.snapshot["bound"])
    step = phase.frame("augment", f"{description}; the bound falls to {left}{phase.ending()}")
    step.state["push"] = network.number(sent)
    step.mark(changed_arcs(before, step.flows), SENT)
    return step
