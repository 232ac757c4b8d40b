"""What the steps of all the maximum-flow algorithms share."""

from collections.abc import Container, Iterable
from typing import Any

from ..frames import PALE_BLUE, PALE_ORANGE, RED, Fill, Frame, Line
from ..network import Network
from ..recording import Event

SOURCE_SIDE = Fill("source side", PALE_BLUE)
SINK_SIDE = Fill("sink side", PALE_ORANGE)
MINIMUM_CUT = Line("minimum cut", RED)


def terminals(network: Network) -> tuple[int, int]:
    assert network.source is not None
    assert network.sink is not None
    return network.source, network.sink


def arc_numbers(snapshot: dict[str, Any]) -> dict[int, int]:
    """Map the arcs of a kernel's residual graph to those of a `Network`."""
    arcs = {arc: 2 * edge for edge, arc in enumerate(snapshot["arc_of_edge"])}
    return arcs | {snapshot["mate"][arc]: number + 1 for arc, number in arcs.items()}


def flows_in(snapshot: dict[str, Any]) -> list[int]:
    return [snapshot["residual"][snapshot["mate"][arc]] for arc in snapshot["arc_of_edge"]]


def pushed(flows: list[int], amounts: Iterable[tuple[int, int]]) -> list[int]:
    """Return `flows` with an amount more on each of some arcs."""
    flows = flows.copy()
    for arc, amount in amounts:
        flows[arc >> 1] += -amount if arc & 1 else amount
    return flows


def frame(
    network: Network, kind: str, description: str, flows: list[int], state: dict[str, Any]
) -> Frame:
    value = network.inflows(flows)[terminals(network)[1]]
    state = {"value": network.number(value), "source_side": None} | state
    return Frame(kind, description, flows, f"flow value {network.say(value)}", state)


def sides(network: Network, source_side: Container[int]) -> dict[int, Fill]:
    return {v: SOURCE_SIDE if v in source_side else SINK_SIDE for v in range(len(network.nodes))}


def forward_arcs(network: Network, side: Container[int]) -> list[int]:
    return [a for a in network.arcs[::2] if network.tail(a) in side and network.head(a) not in side]


def changed_arcs(before: list[int], after: list[int]) -> list[int]:
    return [2 * edge for edge, flow in enumerate(after) if flow != before[edge]]


def solved(
    network: Network, event: Event, before: list[int], reason: str, state: dict[str, Any]
) -> Frame:
    """The last step has the flow that the function returns, which is `before` less its cycles."""
    flows, value = event.details["flows"], network.say(event.details["value"])
    description = f"{reason}: the flow is maximum, with value {value}."
    if "source_side" not in event.details:
        description = f"{reason}: the flow is as great as the cutoff allows, with value {value}."
    if flows[: len(before)] != before[: len(flows)]:
        description += " Flow around cycles is removed."
    last = frame(network, "solved", description, [*flows, *before[len(flows) :]], state)
    if marks := event.details.get("source_side"):
        side = {vertex for vertex, mark in enumerate(marks) if mark}
        last.state["source_side"], last.fills = network.node_set(side), sides(network, side)
        last.mark(forward_arcs(network, side), MINIMUM_CUT)
    return last
