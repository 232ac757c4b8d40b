"""Flows and distances by their definitions, for the checkers to share."""

from collections.abc import Iterable, Sequence

from ..checker import State
from ..invariants import Invariants


def distances(count: int, arcs: Iterable[tuple[int, int]], start: int) -> list[int]:
    """Return the fewest `arcs` from `start` to each vertex, or `count` if there is no path."""
    successors: list[list[int]] = [[] for _ in range(count)]
    for tail, head in arcs:
        successors[tail].append(head)
    distance = [count] * count
    distance[start] = 0
    for tail in (queue := [start]):
        for head in successors[tail]:
            if distance[head] == count:
                distance[head] = distance[tail] + 1
                queue.append(head)
    return distance


def edge_residuals(state: State) -> tuple[list[int], list[int]]:
    """Return each edge's residual capacity forwards and backwards; the latter is its flow."""
    residual, mate, arcs = state["residual"], state["mate"], state["arc_of_edge"]
    return [residual[arc] for arc in arcs], [residual[mate[arc]] for arc in arcs]


def require_flow(checker: Invariants, flows: Sequence[int], value: int) -> None:
    """Fail the present invariant unless `flows` is a feasible flow of `value`."""
    problem, amount = checker.problem, checker.amount
    outflow = [0] * len(problem.nodes)
    for edge, (flow, capacity) in enumerate(zip(flows, problem.capacities, strict=True)):
        if not 0 <= flow <= capacity:
            reason = f"an edge of capacity {amount(capacity)} carries {amount(flow)}"
            checker.fail(reason, edges=[edge])
        outflow[problem.tails[edge]] += flow
        outflow[problem.heads[edge]] -= flow
    for vertex, net in enumerate(outflow):
        if net and vertex not in (problem.source, problem.sink):
            checker.fail(f"outflow less inflow is {amount(net)}, not 0", vertices=[vertex])
    assert problem.source is not None
    if (sent := outflow[problem.source]) != value:
        reason = f"the solver's value is {amount(value)}, but the source sends {amount(sent)}"
        checker.fail(reason, vertices=[problem.source])
