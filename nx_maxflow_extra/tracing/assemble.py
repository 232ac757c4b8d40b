"""Runs a solve, and makes its events into a `Trace`."""

from collections.abc import Callable
from typing import Any

from ..model.exact import Array
from .network import Network, Stated
from .papers import PAPERS
from .pictures import Edges, Pictures
from .recording import record
from .results import Trace, TraceStep

# The network; what makes a dict of the flows on its edges, which are negative against an
# undirected one; and any points for its nodes.
type Reading = tuple[Stated, Callable[[list[int]], dict[Any, dict[Any, Any]]], Array | None]


def trace_of(
    solve: Callable[[], object],
    algorithm: str,
    read: Callable[[], Reading],
    closing: Callable[[], str] = str,
) -> Trace:
    """`read` is called once `solve` has accepted the input, so that the errors are its own.

    What `closing` then gives ends the last step's text.
    """
    paper = PAPERS[algorithm]
    problem, events = record(solve, algorithm, paper.events)
    stated, flow_dict, points = read()
    network = Network(stated, problem)
    frames = list(paper.tell(network, events))
    if (bound := network.finite_bound()) is not None:
        frames[0].description += f" Unlimited capacities count as {network.say(bound)}."
    frames[-1].description += closing()
    pictures, edges = Pictures(network, frames, paper.key, points), Edges(network)
    size, steps = (pictures.width, pictures.height), []
    for frame, picture in zip(frames, pictures, strict=True):
        flows = flow_dict(edges.flows(frame)[: len(stated.tails)])
        steps.append(TraceStep(frame.kind, frame.description, flows, frame.state, size, picture))
    return Trace(algorithm, paper.title, tuple(steps))
