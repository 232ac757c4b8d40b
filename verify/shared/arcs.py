"""What the checkers of maximum flow share: arcs, searches and counts."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..checker import Checker, State, invariant

type Array = NDArray[Any]


def reach(count: int, tails: Array, heads: Array, starts: Iterable[int]) -> Array:
    """Mark the vertices that the given arcs lead to from `starts`, themselves included."""
    successors: list[list[int]] = [[] for _ in range(count)]
    for tail, head in zip(tails.tolist(), heads.tolist(), strict=True):
        successors[tail].append(head)
    seen = bytearray(count)
    queue = list(starts)
    for start in queue:
        seen[start] = True
    for tail in queue:
        for head in successors[tail]:
            if not seen[head]:
                seen[head] = True
                queue.append(head)
    return np.frombuffer(seen, np.bool_)


def where(marks: Array) -> list[int]:
    found: list[int] = marks.nonzero()[0].tolist()
    return found


class BetweenTerminals(Checker):
    """The checker of a maximum-flow algorithm."""

    def start(self) -> None:
        problem = self.problem
        assert problem.source is not None
        assert problem.sink is not None
        self.source, self.sink, self.count = problem.source, problem.sink, len(problem.nodes)

    @invariant
    def stats_are_counts(self, stats: Mapping[str, int], counted: Mapping[str, int]) -> None:
        for key, count in counted.items():
            if stats[key] != count:
                self.fail(f"the solver counts {stats[key]:,} {key}, but there were {count:,}")


class OnArcs(BetweenTerminals):
    """The checker of an algorithm that works on the kernels' residual graph.

    Attributes
    ----------
    tail, head, mate, joint : array
        By arc, once `read_arcs` has run. `joint` is the capacity of the arc's edge.
    forward : array
        By edge, its arc.
    """

    def start(self) -> None:
        super().start()
        self.amounts = object if sum(self.problem.capacities) >> 61 else np.int64
        self._graph: list[list[int]] = []

    def read_arcs(self, state: State) -> Array:
        """Return the residual capacities, having checked that the arcs are the problem's."""
        graph = [state[key] for key in ("first", "head", "mate", "arc_of_edge")]
        if graph != self._graph:
            self.graph_layout(graph)
        return np.array(state["residual"], self.amounts)

    def pairs(self, arcs: Iterable[int]) -> list[tuple[int, int]]:
        """Name arcs for `fail`."""
        return [(int(self.tail[arc]), int(self.head[arc])) for arc in arcs]

    def outflow(self, arcs: Array, flows: Array) -> Array:
        """Return what leaves each vertex over `arcs`, less what enters it."""
        net: Array = np.zeros(self.count, self.amounts)
        np.add.at(net, self.tail[arcs], flows)
        np.subtract.at(net, self.head[arcs], flows)
        return net

    def require_flow(self, residual: Array, value: int) -> None:
        """Fail the present invariant unless `residual` is that of a feasible flow of `value`."""
        amount = self.amount
        for arc in where((residual < 0) | (residual + residual[self.mate] != self.joint))[:1]:
            self.fail(
                f"an edge of capacity {amount(int(self.joint[arc]))} has the residual capacities "
                f"{amount(int(residual[arc]))} and {amount(int(residual[self.mate[arc]]))}",
                edges=self.pairs([arc]),
            )
        net = self.outflow(self.forward, residual[self.mate[self.forward]])
        for vertex in where(net):
            if vertex not in (self.source, self.sink):
                reason = f"outflow less inflow is {amount(int(net[vertex]))}, not 0"
                self.fail(reason, vertices=[vertex])
        if (sent := int(net[self.source])) != value:
            reason = f"the solver's value is {amount(value)}, but the source sends {amount(sent)}"
            self.fail(reason, vertices=[self.source])

    @invariant
    def graph_layout(self, graph: list[list[int]]) -> None:
        if self._graph:
            self.fail("the arcs have changed during the solve")
        problem, arcs = self.problem, np.arange(2 * len(self.problem.tails))
        self.first, self.head, self.mate, self.forward = (np.array(a, np.intp) for a in graph)
        degrees = np.diff(self.first)
        if self.first[0] or self.first[-1] != len(arcs) or (degrees < 0).any():
            self.fail("the vertices do not share out two arcs for each edge")
        self.tail = np.repeat(np.arange(self.count), degrees)
        back = self.mate.take(self.forward, mode="clip")
        if not np.array_equal(np.sort(np.concatenate([self.forward, back])), arcs):
            self.fail("the edges do not each have two arcs of their own")
        wrong = self.mate[back] != self.forward
        wrong |= (self.tail[self.forward] != problem.tails) | (self.head[back] != problem.tails)
        wrong |= (self.head[self.forward] != problem.heads) | (self.tail[back] != problem.heads)
        if wrong.any():
            self.fail("an edge lacks an arc of its own in each direction", edges=where(wrong))
        self.joint: Array = np.zeros(len(arcs), self.amounts)
        self.joint[self.forward] = self.joint[back] = np.array(problem.capacities, self.amounts)
        self._graph = graph
