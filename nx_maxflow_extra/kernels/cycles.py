"""Removes the cycles from a flow, which keeps its value and its minimum cuts.

A depth-first search follows the flow backwards. When it meets its own path, it takes the
cycle's smallest flow off the cycle and retreats to the first edge that this empties.
That is O(nm) at worst, and linear where the flow has no cycle.
"""

from typing import Final

from .graph import ResidualGraph
from .scalars import (
    Amount,
    Amounts,
    Count,
    Flag,
    Flags,
    Index,
    Indices,
    NumPyArray,
    amounts,
    amounts_from,
    checkpoint,
    flags,
    indices,
    python,
    released_gil,
)
from .tasks import Network

UNSEEN: Final = -1
FINISHED: Final = -2


@python
def cancel_cycles(graph: ResidualGraph) -> None:
    with released_gil():
        _cancel_cycles(graph, flags(2 * graph.edge_count, True), indices(graph.vertex_count, 0))


@python
def without_cycles(network: Network) -> NumPyArray:
    """Take the capacities for a flow, which need not be conserved, and cancel its cycles."""
    graph: ResidualGraph = ResidualGraph(*network)
    _load(graph, amounts_from(network[3]), amounts(graph.vertex_count, 0))
    cancel_cycles(graph)
    return graph.flows()


@python
def flow_from(network: Network, source: Index, sink: Index, flows: NumPyArray) -> ResidualGraph:
    """Return a new graph with a flow that has no cycles, made by lowering a pseudoflow."""
    graph: ResidualGraph = ResidualGraph(*network)
    amount_on: Amounts = amounts_from(flows)
    with released_gil():
        lower_to_flow(graph, amount_on, source, sink)
    return graph


def lower_to_flow(graph: ResidualGraph, flows: Amounts, source: Index, sink: Index) -> None:
    """Like `flow_from`, for an empty `graph` and from within a kernel."""
    excess: Amounts = amounts(graph.vertex_count, 0)
    _load(graph, flows, excess)
    _settle(graph, excess, source, sink)


def _load(graph: ResidualGraph, flows: Amounts, excess: Amounts) -> None:
    work: Count = 0
    for edge in range(graph.edge_count):
        work = checkpoint(work + 1)
        flow: Amount = flows[edge]
        if flow != 0:
            arc = graph.arc_of_edge[edge]
            mate = graph.mate[arc]
            graph.residual[arc] -= flow
            graph.residual[mate] = flow
            excess[graph.head[arc]] += flow
            excess[graph.head[mate]] -= flow


def _settle(graph: ResidualGraph, excess: Amounts, source: Index, sink: Index) -> None:
    """Send each excess back as it came, and pass each deficit on as its flow goes."""
    against: Flags = flags(2 * graph.edge_count, True)
    order: Indices = indices(graph.vertex_count, 0)
    _cancel_cycles(graph, against, order)
    work: Count = 0
    for position in range(graph.vertex_count - 1, -1, -1):
        vertex = order[position]
        if excess[vertex] > 0 and vertex != source and vertex != sink:
            work = checkpoint(work + _lower(graph, against, excess, vertex, True))
    for position in range(graph.vertex_count):
        vertex = order[position]
        if excess[vertex] < 0 and vertex != source and vertex != sink:
            work = checkpoint(work + _lower(graph, against, excess, vertex, False))


def _lower(
    graph: ResidualGraph, against: Flags, excess: Amounts, vertex: Index, inflow: Flag
) -> Index:
    """Balance a vertex by taking from the flow into it, or out of it. Return the arcs seen."""
    left: Amount = excess[vertex] if inflow else -excess[vertex]
    arc = graph.first[vertex]
    while left > 0:
        if against[arc] == inflow:
            back = arc if inflow else graph.mate[arc]
            amount: Amount = min(left, graph.residual[back])
            graph.residual[back] -= amount
            graph.residual[graph.mate[back]] += amount
            left -= amount
            if inflow:
                excess[graph.head[arc]] += amount
            else:
                excess[graph.head[arc]] -= amount
        arc += 1
    excess[vertex] = 0
    return arc - graph.first[vertex]


def _cancel_cycles(graph: ResidualGraph, against: Flags, order: Indices) -> None:
    """Cancel all cycles, and list the vertices in an `order` that the flow then follows.

    `against` comes all true, and is left so for the arcs that run against their edges. The
    residual capacity of such an arc is its edge's flow.
    """
    for edge in range(graph.edge_count):
        against[graph.arc_of_edge[edge]] = False
    finished: Index = 0
    current: Indices = indices(graph.vertex_count, 0)
    for vertex in range(graph.vertex_count):
        current[vertex] = graph.first[vertex]
    depth_of: Indices = indices(graph.vertex_count, UNSEEN)
    path: Indices = indices(graph.vertex_count, 0)
    work: Count = 0
    for start in range(graph.vertex_count):
        depth: Index = 0 if depth_of[start] == UNSEEN else -1
        path[0] = start
        while depth >= 0:
            work = checkpoint(work + 1)
            vertex = path[depth]
            depth_of[vertex] = depth
            arc, end = current[vertex], graph.first[vertex + 1]
            while arc < end and not (
                against[arc] and graph.residual[arc] > 0 and depth_of[graph.head[arc]] != FINISHED
            ):
                arc += 1
            work += arc - current[vertex]
            current[vertex] = arc
            if arc == end:
                depth_of[vertex] = FINISHED
                order[finished] = vertex
                finished += 1
                depth -= 1
            elif depth_of[graph.head[arc]] == UNSEEN:
                depth += 1
                path[depth] = graph.head[arc]
            else:
                top = depth_of[graph.head[arc]]
                work += max(depth - top, 0)  # A count that fell would never report.
                emptied = _cancel(graph, path, current, top, depth)
                while depth > emptied:
                    depth_of[path[depth]] = UNSEEN
                    depth -= 1


def _cancel(graph: ResidualGraph, path: Indices, current: Indices, top: Index, end: Index) -> Index:
    """Cancel the cycle of current arcs from path[top] to path[end]; return where it breaks."""
    emptied = top
    for depth in range(top + 1, end + 1):
        if graph.residual[current[path[depth]]] < graph.residual[current[path[emptied]]]:
            emptied = depth
    least: Amount = graph.residual[current[path[emptied]]]
    for depth in range(top, end + 1):
        arc = current[path[depth]]
        graph.residual[arc] -= least
        graph.residual[graph.mate[arc]] += least
    return emptied
