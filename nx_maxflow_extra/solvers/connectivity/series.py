"""Takes the vertices with one or two neighbours out of a network, and puts them into its cut tree.

Let v have edges of a to x and of b to y, with b no more than a. An edge of b from x to y then
serves all the other vertices as well. In their tree, let the first edge from x towards y have the
value c. If c is less than 2b, v subdivides that edge, and is cut from x by c - b + a. Otherwise
it is a leaf on x, of value a + b. So paths, rings, trees and all series-parallel networks take
no flow at all.
"""

from bisect import bisect
from functools import cached_property

import numpy as np

from ...model.exact import Array
from ...model.instance import Arcs, Instance
from ...model.integers import holding, narrowed
from ...model.nodes import Chosen

NONE = -1


class SeriesReduction:
    """`core` is what is left of an undirected `network`, whose capacities are all positive."""

    def __init__(self, network: Instance) -> None:
        count = self._count = len(network.nodes)
        low, high = np.sort([network.tails, network.heads], axis=0).astype(np.int64)
        keys, pair = np.unique(low * count + high, return_inverse=True)
        low, high = np.divmod(keys, count)
        degrees = np.bincount(low, minlength=count) + np.bincount(high, minlength=count)
        self._removed: list[tuple[int, int, int, int, int]] = []
        self.core, self._kept = network, np.arange(count)
        if not len(waiting := np.flatnonzero((degrees == 1) | (degrees == 2))):
            return
        whole = holding(network.capacity.whole, network.capacity.total())
        np.add.at(sums := np.zeros(len(keys), whole.dtype), pair, whole)
        order = np.argsort(np.concatenate([low, high]), kind="stable")
        self._first = np.concatenate([[0], np.cumsum(degrees)]).tolist()
        self._heads = np.concatenate([high, low])[order].tolist()
        self._capacities = np.concatenate([sums, sums])[order].tolist()
        self._touched: dict[int, dict[int, int]] = {}
        self._eliminate(waiting.tolist())
        self.core = self._rest(network, low, high, sums)

    def _edges_of(self, vertex: int) -> dict[int, int]:
        if (edges := self._touched.get(vertex)) is None:
            own = slice(self._first[vertex], self._first[vertex + 1])
            edges = dict(zip(self._heads[own], self._capacities[own], strict=True))
            self._touched[vertex] = edges
        return edges

    def _eliminate(self, waiting: list[int]) -> None:
        while waiting:
            if not 0 < len(edges := self._edges_of(vertex := waiting.pop())) <= 2:
                continue
            x, a = edges.popitem()
            y, b = edges.popitem() if edges else (NONE, 0)
            if a < b:
                x, a, y, b = y, b, x, a
            self._removed.append((vertex, x, a, y, b))
            for near, far in ((x, y), (y, x))[: 1 + (y != NONE)]:
                del (others := self._edges_of(near))[vertex]
                if far != NONE:
                    others[far] = others.get(far, 0) + b
                if len(others) <= 2:
                    waiting.append(near)

    def _rest(self, network: Instance, low: Array, high: Array, sums: Array) -> Instance:
        is_kept, is_touched = np.ones(self._count, np.bool_), np.zeros(self._count, np.bool_)
        is_kept[[vertex for vertex, *_ in self._removed]] = False
        is_touched[list(self._touched)] = True
        self._kept, same = np.flatnonzero(is_kept), ~is_touched[low]
        changed = [
            (u, v, c) for u, edges in self._touched.items() for v, c in edges.items() if u < v
        ]
        tails, heads, capacities = np.array(changed, object).reshape(-1, 3).T
        vertex_of = np.cumsum(is_kept, dtype=np.int32) - 1
        tails, heads = (
            vertex_of[np.concatenate([old[same], new.astype(np.int64)])]
            for old, new in ((low, tails), (high, heads))
        )
        capacity = network.capacity.like(np.concatenate([sums[same], narrowed(capacities)]))
        return Instance(Arcs(Chosen(network.nodes, self._kept), tails, heads, True), capacity)

    def lift(self, parents: list[int], values: list[int]) -> tuple[list[int], list[int]]:
        """Return the parents and values of the network's cut tree, given those of the core's."""
        if not self._removed:
            return parents, values
        tree = _Tree(self._count, self._kept.tolist(), parents, values)
        for removal in reversed(self._removed):
            tree.insert(*removal)
        return tree.parents_and_values()


class _Tree:
    """Each edge has two halves, one at each end. A half stays at its vertex when the edge is split.

    Vertex v brings the halves 2v and 2v + 1.
    """

    def __init__(self, count: int, core: list[int], parents: list[int], values: list[int]) -> None:
        self._vertex, self._value = [NONE] * (2 * count), [NONE] * (2 * count)
        self._twin = [half ^ 1 for half in range(2 * count)]
        self._up = list(range(0, 2 * count, 2))
        self._children: dict[int, list[int]] = {vertex: [] for vertex in (*core, NONE)}
        # For the ends x and y of an edge of the network, the half by which x's path to y begins.
        self._towards: dict[tuple[int, int], int] = {}
        for vertex, parent, value in zip(core, parents, values, strict=True):
            self._hang(vertex, above := NONE if parent == NONE else core[parent], value)
            self._children[above].append(vertex)

    def _hang(self, vertex: int, parent: int, value: int) -> None:
        self._vertex[2 * vertex], self._vertex[2 * vertex + 1] = vertex, parent
        self._value[2 * vertex] = self._value[2 * vertex + 1] = value

    def insert(self, vertex: int, x: int, a: int, y: int, b: int) -> None:
        own, other = 2 * vertex, 2 * vertex + 1
        at_x = NONE if y == NONE else self._half(x, y)
        if y == NONE or (value := self._value[at_x]) >= 2 * b:
            self._hang(vertex, x, a + b)
            at_x, onward = other, own
        else:
            beyond, onward = self._twin[at_x], other
            self._vertex[own] = self._vertex[other] = vertex
            self._twin[at_x], self._twin[own] = own, at_x
            self._twin[beyond], self._twin[other] = other, beyond
            self._value[at_x] = self._value[own] = value - b + a
            self._value[other] = value
            if self._up[x] == at_x:
                self._up[vertex] = other
        self._towards[x, vertex], self._towards[vertex, x] = at_x, own
        if y != NONE:
            self._towards[vertex, y], self._towards[y, vertex] = onward, self._half(y, x)

    def _half(self, x: int, y: int) -> int:
        if (half := self._towards.get((x, y))) is not None:
            return half
        entered, left = self._visits  # Both are of the core.
        if not entered[x] < entered[y] < left[x]:
            return 2 * x
        children = self._children[x]
        return 2 * children[bisect(children, entered[y], key=entered.__getitem__) - 1] + 1

    @cached_property
    def _visits(self) -> tuple[dict[int, int], dict[int, int]]:
        """When a depth-first search enters each vertex of the core's tree, and when it leaves."""
        entered: dict[int, int] = {}
        left, stack = {}, [NONE]
        while stack:
            if (vertex := stack[-1]) in entered:
                left[stack.pop()] = len(entered)
            else:
                entered[vertex] = len(entered)
                stack += reversed(self._children[vertex])
        return entered, left

    def parents_and_values(self) -> tuple[list[int], list[int]]:
        parents = [self._vertex[self._twin[half]] for half in self._up]
        return parents, [self._value[half] for half in self._up]
