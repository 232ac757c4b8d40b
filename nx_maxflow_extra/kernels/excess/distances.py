"""Distances in which narrow arcs are long, so that a short path seldom needs a second.

There are three lengths. With a queue for each, Dijkstra's algorithm takes linear time.
"""

from typing import Final

from ..scalars import Amount, Count, Flag, Index, Indices, checkpoint, indices, unset_indices
from .graph import ExcessGraph

WIDE: Final = 1
ORDINARY: Final = 3
NARROW: Final = 12


def measure_distances(
    graph: ExcessGraph, with_source: Indices, of_source: Flag, ordinary: Amount, label: Indices
) -> Count:
    """Label the source's side from its excesses, or the sink's from its deficits.

    The cut must be full. An arc is `ordinary` within a factor of about two. No label exceeds
    the number of vertices. Return the steps taken.
    """
    count = graph.vertex_count
    unknown: Index = count + 1
    queue: Indices = unset_indices(3 * unknown)  # A vertex enters each third once at most.
    front: Indices = indices(3, 0)
    back: Indices = indices(3, 0)
    beyond: Indices = indices(3, 0)
    front[1] = back[1] = unknown
    front[2] = back[2] = 2 * unknown
    for vertex in range(count):
        if with_source[vertex] == of_source:
            label[vertex] = unknown
            if graph.excess[vertex] > 0 if of_source else graph.excess[vertex] < 0:
                label[vertex] = 0
                queue[back[0]] = vertex
                back[0] += 1
    narrow: Amount = 2 * ordinary // 5
    wide: Amount = 2 * ordinary
    level: Index = 0
    steps: Count = count
    work: Count = 0
    while front[0] < back[0] or front[1] < back[1] or front[2] < back[2]:
        beyond[0] = min(level + WIDE, count)
        beyond[1] = min(level + ORDINARY, count)
        beyond[2] = min(level + NARROW, count)
        for third in range(3):
            while front[third] < back[third] and label[queue[front[third]]] <= level:
                vertex = queue[front[third]]
                front[third] += 1
                if label[vertex] < level:
                    continue
                start, end = graph.first[vertex], graph.first[vertex + 1]
                steps += end - start
                work = checkpoint(work + 1 + end - start)
                for arc in range(start, end):
                    other = graph.head[arc]
                    if label[other] <= beyond[0]:
                        continue
                    residual: Amount = graph.residual[arc if of_source else graph.mate[arc]]
                    kind: Index = residual <= wide
                    kind += residual <= narrow
                    if residual > 0 and beyond[kind] < label[other]:
                        label[other] = beyond[kind]
                        queue[back[kind]] = other
                        back[kind] += 1
                        graph.expect(other)
        level = beyond[0]
    for vertex in range(count):
        if label[vertex] == unknown:
            label[vertex] = level
    return steps
