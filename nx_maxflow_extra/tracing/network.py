"""The network that a kernel solved, in the user's names and numbers.

Its first edges are the user's. If they are undirected, their reverses follow. Then come any that
a reduction added. Edge e gives the arc 2e along it and the arc 2e + 1 against it.
"""

import math
from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ..draw.labels import short_number
from ..model.exact import Number, Scale, to_ratio
from ..model.printable import printable
from ..plugins.hookspecs import Problem

# Longer names and paths would not leave a description on one line.
NAME_LENGTH = 24
LISTED_NODES = 12


class Stated(NamedTuple):
    """The user's edges and their numbers. A maximum flow's has no loops.

    `keys` are a multigraph's, and `kinds` the kinds of number of the amounts and of the costs.
    """

    tails: list[int]
    heads: list[int]
    directed: bool
    capacities: list[Any]
    lower: list[Any] | None = None
    costs: list[Any] | None = None
    keys: list[Hashable] | None = None
    kinds: tuple[type, type] = Fraction, Fraction


class Network:
    def __init__(self, stated: Stated, problem: Problem) -> None:
        self.stated, self.nodes = stated, problem.nodes
        self.tails, self.heads, self.capacities = problem.tails, problem.heads, problem.capacities
        self.source, self.sink = problem.source, problem.sink
        self.scale = Scale(stated.kinds[0], problem.denominator)
        self.arcs = range(2 * len(self.tails))
        own = len(stated.tails)
        assert (self.tails[:own], self.heads[:own]) == (stated.tails, stated.heads)
        self.lower = [0] * len(self.tails)
        for edge, least in enumerate(stated.lower or ()):
            _, top, bottom = to_ratio(least)
            self.lower[edge] = top * problem.denominator // bottom

    def finite_bound(self) -> int | None:
        """Return what a maximum flow's kernel has for infinite and huge capacities, if any."""
        if self.source is None:
            return None
        pairs = zip(self.capacities, self.stated.capacities, strict=False)
        lowered = (k for k, stated in pairs if stated > Fraction(k, self.scale.denominator))
        return next(lowered, None)

    def tail(self, arc: int) -> int:
        return self.head(arc ^ 1)

    def head(self, arc: int) -> int:
        return (self.tails if arc & 1 else self.heads)[arc >> 1]

    def residual(self, flows: Sequence[int], arc: int) -> int:
        return flows[arc >> 1] if arc & 1 else self.capacities[arc >> 1] - flows[arc >> 1]

    def inflows(self, flows: Sequence[int]) -> list[int]:
        """Return what enters each vertex, less what leaves it."""
        inflows = [0] * len(self.nodes)
        for tail, head, flow in zip(self.tails, self.heads, flows, strict=True):
            inflows[tail] -= flow
            inflows[head] += flow
        return inflows

    def search(self, start: int, arcs: Iterable[int]) -> dict[int, list[int]]:
        """Return a shortest path over `arcs` to each vertex that `start` reaches."""
        leaving: dict[int, list[int]] = {}
        for arc in arcs:
            leaving.setdefault(self.tail(arc), []).append(arc)
        paths: dict[int, list[int]] = {start: []}
        for vertex in (queue := [start]):
            for arc in leaving.get(vertex, ()):
                if (head := self.head(arc)) not in paths:
                    paths[head] = [*paths[vertex], arc]
                    queue.append(head)
        return paths

    def along(self, path: Sequence[int]) -> list[int]:
        """List the vertices of a path of arcs."""
        return [self.tail(path[0]), *map(self.head, path)] if path else []

    # What a step holds.

    def number(self, amount: int) -> Number:
        return self.scale.nearest(amount)

    def pair(self, arc: int) -> tuple[Hashable, Hashable]:
        return self.nodes[self.tail(arc)], self.nodes[self.head(arc)]

    def pairs(self, arcs: Iterable[int]) -> list[tuple[Hashable, Hashable]]:
        """Name each pair once, though parallel edges give it several arcs."""
        return list(dict.fromkeys(map(self.pair, arcs)))

    def node_set(self, vertices: Iterable[int]) -> set[Hashable]:
        return {self.nodes[vertex] for vertex in vertices}

    def node_path(self, path: Sequence[int]) -> list[Hashable]:
        return [self.nodes[vertex] for vertex in self.along(path)]

    # What a description says.

    def say(self, amount: int) -> str:
        return short_number(Fraction(amount, self.scale.denominator))

    def say_node(self, vertex: int) -> str:
        return printable(self.nodes[vertex], NAME_LENGTH)

    def say_arc(self, arc: int) -> str:
        return f"({self.say_node(self.tail(arc))}, {self.say_node(self.head(arc))})"

    def say_path(self, path: Sequence[int]) -> str:
        return listed(map(self.say_node, self.along(path)), " → ")


def listed(words: Iterable[str], separator: str = ", ") -> str:
    """Join `words`, leaving out the middle of a long list."""
    kept = list(words)
    if len(kept) > LISTED_NODES:
        kept[LISTED_NODES // 2 : -LISTED_NODES // 3] = ["…"]
    return separator.join(kept)


def counted(count: int, noun: str) -> str:
    return f"{count or 'no'} {noun}{'s' * (count != 1)}"


def say_distance(distance: float) -> str:
    return "∞" if distance == math.inf else str(distance)
