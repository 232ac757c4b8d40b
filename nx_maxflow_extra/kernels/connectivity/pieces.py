# widths: int64
"""Linear passes over lists of edges: an order of the vertices, cores, and bridges."""

from typing import Final

from ..local_flows.arcs import Arcs
from ..scalars import (
    NONE,
    Amounts,
    Count,
    Flags,
    Index,
    Indices,
    NumPyArray,
    amounts,
    checkpoint,
    flags,
    index_array,
    indices,
    indices_from,
    python,
    released_gil,
    unset_indices,
)

# Park and Miller's generator.
MULTIPLIER: Final = 48271
MODULUS: Final = 2147483647


@python
def spread_order(vertex_count: Index, tails: NumPyArray, heads: NumPyArray) -> NumPyArray:
    """Order the vertices so that the first few of them lie all over the graph.

    They are ends of edges drawn at random, but alike in every run, so hubs come early.
    """
    starts: Indices = indices_from(tails)
    ends: Indices = indices_from(heads)
    end_count: Count = 2 * len(tails)
    draws: Index = vertex_count if end_count else 0
    order: Indices = unset_indices(vertex_count)
    taken: Flags = flags(vertex_count, False)
    length: Index = 0
    state: Count = MODULUS // 3
    with released_gil():
        for step in range(draws + vertex_count):
            vertex: Index = step - draws
            if step < draws:
                state = state * MULTIPLIER % MODULUS
                end: Count = state * end_count // MODULUS
                vertex = starts[end // 2] if end % 2 else ends[end // 2]
            if not taken[vertex]:
                taken[vertex] = True
                order[length] = vertex
                length += 1
    return index_array(order)


@python
def core_pieces(arcs: Arcs, least: Count) -> NumPyArray:
    """Label the components that are left without what hangs on loosely.

    Vertices go while less than `least` capacity leaves or enters them, and get NONE. Each of
    the rest gets the lowest vertex that it is joined to, by edges of either direction.
    """
    label: Indices = indices(arcs.vertex_count, arcs.vertex_count)
    queue: Indices = unset_indices(arcs.vertex_count)
    with released_gil():
        _peel(arcs, least, label, queue)
        _label_components(arcs, label, queue)
    return index_array(label)


def _peel(arcs: Arcs, least: Count, label: Indices, queue: Indices) -> None:
    found: Index = 0
    out_slack: Amounts = amounts(arcs.vertex_count, 0)
    in_slack: Amounts = amounts(arcs.vertex_count, 0)
    for vertex in range(arcs.vertex_count):
        out_slack[vertex] = arcs.leaving[vertex] - least
        in_slack[vertex] = arcs.entering[vertex] - least
        if out_slack[vertex] < 0 or in_slack[vertex] < 0:
            label[vertex] = NONE
            queue[found] = vertex
            found += 1
    done: Index = 0
    work: Count = 0
    while done < found:
        vertex = queue[done]
        done += 1
        work = checkpoint(work + 1 + arcs.first[vertex + 1] - arcs.first[vertex])
        for arc in range(arcs.first[vertex], arcs.first[vertex + 1]):
            other = arcs.head[arc]
            out_slack[other] -= arcs.residual[arcs.mate[arc]]
            in_slack[other] -= arcs.residual[arc]
            if label[other] != NONE and (out_slack[other] < 0 or in_slack[other] < 0):
                label[other] = NONE
                queue[found] = other
                found += 1


def _label_components(arcs: Arcs, label: Indices, queue: Indices) -> None:
    """Give labels to the vertices that have the vertex count for one."""
    work: Count = 0
    for lowest in range(arcs.vertex_count):
        if label[lowest] != arcs.vertex_count:
            continue
        label[lowest] = queue[0] = lowest
        done, found = 0, 1
        while done < found:
            vertex = queue[done]
            done += 1
            work = checkpoint(work + 1 + arcs.first[vertex + 1] - arcs.first[vertex])
            for arc in range(arcs.first[vertex], arcs.first[vertex + 1]):
                if label[arcs.head[arc]] == arcs.vertex_count:
                    label[arcs.head[arc]] = lowest
                    queue[found] = arcs.head[arc]
                    found += 1


@python
def bridgeless_pieces(arcs: Arcs) -> NumPyArray:
    """Label alike the vertices that no one edge parts, whichever way the edges point.

    A depth-first search finds the lowest rank that an edge from each subtree leads to. If that
    is its top's own, what is left of the subtree is a component, labelled by the top.
    """
    label: Indices = indices(arcs.vertex_count, NONE)
    with released_gil():
        _search_for_bridges(arcs, label)
    return index_array(label)


def _search_for_bridges(arcs: Arcs, label: Indices) -> None:
    rank: Indices = indices(arcs.vertex_count, NONE)  # A place in `stack`.
    stack: Indices = unset_indices(arcs.vertex_count)
    lowest: Indices = unset_indices(arcs.vertex_count)
    arc_up: Indices = indices(arcs.vertex_count, NONE)
    current: Indices = unset_indices(arcs.vertex_count)
    height: Index = 0
    work: Count = 0
    for root in range(arcs.vertex_count):
        vertex: Index = root if rank[root] == NONE else NONE
        while vertex != NONE:
            work = checkpoint(work + 1)
            if rank[vertex] == NONE:
                rank[vertex] = lowest[vertex] = height
                stack[height], current[vertex] = vertex, arcs.first[vertex]
                height += 1
            arc = current[vertex]
            if arc < arcs.first[vertex + 1]:
                current[vertex] += 1
                other = arcs.head[arc]
                if rank[other] == NONE:
                    arc_up[other], vertex = arcs.mate[arc], other
                elif arc != arc_up[vertex] and label[other] == NONE:
                    lowest[vertex] = min(lowest[vertex], rank[other])
                continue
            if lowest[vertex] == rank[vertex]:
                for place in range(rank[vertex], height):
                    label[stack[place]] = vertex
                height = rank[vertex]
            child, vertex = vertex, NONE
            if child != root:
                vertex = arcs.head[arc_up[child]]
                lowest[vertex] = min(lowest[vertex], lowest[child])
