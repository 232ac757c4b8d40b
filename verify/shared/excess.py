"""What the checkers share of the engines that move excesses to deficits.

Each check works on whole arrays at once, and goes one by one only through what has changed.
"""

from collections.abc import Mapping

import numpy as np

from ..checker import State, invariant
from .arcs import Array, BetweenTerminals, reach, where

NONE = -1


class OnPseudoflow(BetweenTerminals):
    """The terminals' edges are full, and are kept only as the excesses of their other ends.

    Attributes
    ----------
    tails, heads, capacities, inner : array
        By edge. An inner edge meets neither terminal.
    excess : array
        Inflow less outflow, as last checked; 0 at the terminals.
    before : dict or None
        The state at the last event, if that was checked.
    """

    def start(self) -> None:
        super().start()
        problem = self.problem
        self.amounts = object if sum(problem.capacities) >> 61 else np.int64
        self.tails, self.heads = np.array(problem.tails, np.intp), np.array(problem.heads, np.intp)
        self.capacities: Array = np.array(problem.capacities, self.amounts)
        terminals = [self.source, self.sink]
        self.inner = ~np.isin(self.tails, terminals) & ~np.isin(self.heads, terminals)
        self.full = (self.tails == self.source) | (self.heads == self.sink)
        self.excess: Array = np.zeros(self.count, self.amounts)
        np.add.at(self.excess, self.heads[self.full], self.capacities[self.full])
        np.subtract.at(self.excess, self.tails[self.full], self.capacities[self.full])
        self.excess[terminals] = 0
        self.before: State | None = None
        self.label = np.zeros(self.count, np.int32)

    def require_excess(self, held: Array) -> None:
        for vertex in where(held != self.excess):
            self.fail(
                f"the excess is given as {self.amount(int(held[vertex]))}, "
                f"but inflow less outflow is {self.amount(int(self.excess[vertex]))}",
                vertices=[vertex],
            )

    def require_highest(self, label: Array, allowed: Array) -> None:
        """`allowed` is what each vertex's arcs allow it, given the labels at their heads."""
        allowed[self.excess < 0] = 0
        for vertex in where(label != allowed):
            reason = f"the label is {label[vertex]}, where {allowed[vertex]} is the highest allowed"
            self.fail(reason, vertices=[vertex])

    def require_queued(self, lists: Mapping[int, list[int]], waiting: Array, state: State) -> None:
        """Each of the `waiting` vertices is in the list of its label, and no other is in any."""
        right = dict(zip(where(waiting), state["label"][waiting].tolist(), strict=True))
        held = {vertex: label for label, vertices in lists.items() for vertex in vertices}
        if held != right or sum(map(len, lists.values())) != len(right):
            wrong = {vertex for vertex, _ in held.items() ^ right.items()}
            reason = "the lists by label do not have each vertex with excess just once"
            self.fail(reason, vertices=sorted(wrong))
        if lists and state["highest"] < max(lists):
            self.fail(f"a list of label {max(lists)} lies above the highest, {state['highest']}")
        if state["deficit"] != (deficit := -int(self.excess[self.excess < 0].sum())):
            given = self.amount(state["deficit"])
            self.fail(f"the deficits add up to {self.amount(deficit)}, not {given}")

    def linked_lists(self, firsts: Array, links: Array) -> dict[int, list[int]]:
        """Read the lists that start at `firsts`. One that runs wild is cut short."""
        following, lists = links.tolist(), {}
        for label in where(firsts != NONE):
            vertices = lists[label] = [int(firsts[label])]
            while 0 <= vertices[-1] < self.count >= len(vertices):
                vertices.append(following[vertices[-1]])
            if vertices[-1] == NONE:
                vertices.pop()
        return lists

    def reaching_a_deficit(self, tails: Array, heads: Array) -> Array:
        return reach(self.count, heads, tails, where(self.excess < 0))

    @invariant
    def labels_never_fall(self, label: Array) -> None:
        for vertex in where(label < self.label):
            reason = f"a label fell from {self.label[vertex]} to {label[vertex]}"
            self.fail(reason, vertices=[vertex])
        self.label = label

    @invariant
    def labels_bound_distance(self, label: Array, tails: Array, heads: Array) -> None:
        for vertex in where((self.excess < 0) & (label != 0)):
            self.fail(f"a deficit has label {label[vertex]}", vertices=[vertex])
        for arc in where(label[tails] > label[heads] + 1):
            tail, head = int(tails[arc]), int(heads[arc])
            reason = f"a residual arc falls from label {label[tail]} to {label[head]}"
            self.fail(reason, edges=[(tail, head)])

    @invariant
    def label_populations(self, label: Array, population: Array) -> None:
        right = np.bincount(label, minlength=self.count)[: self.count]
        for level in where(population[: self.count] != right):
            reason = f"label {level} is counted {population[level]} times, not {right[level]}"
            self.fail(reason, vertices=where(label == level))

    @invariant
    def optimal_pseudoflow(self, tails: Array, heads: Array) -> None:
        if wrong := where(self.reaching_a_deficit(tails, heads) & (self.excess > 0)):
            self.fail("an excess can still reach a deficit", vertices=wrong)


class OnExcessGraph(OnPseudoflow):
    """For the engines whose inner edges are arcs and mates, which opposite edges may share.

    Attributes
    ----------
    tail, head, mate, residual : array
        By arc, once `read_arcs` has run.
    """

    def start(self) -> None:
        super().start()
        self._graph = b""

    def read_arcs(self, state: State) -> list[int]:
        """Check the pseudoflow, and list the arcs that have taken flow since the last check."""
        graph = b"".join([state[key] for key in ("first", "head", "mate", "arc_of_edge")])
        if graph != self._graph:
            self.graph_layout(state)
            self._graph = graph
        return self.feasible_pseudoflow(state)

    def pairs(self, arcs: list[int]) -> list[tuple[int, int]]:
        return [(int(self.tail[arc]), int(self.head[arc])) for arc in arcs]

    def residual_arcs(self) -> tuple[Array, Array]:
        arcs = (self.residual > 0).nonzero()[0]
        return self.tail[arcs], self.head[arcs]

    @invariant
    def graph_layout(self, state: State) -> None:
        if self._graph:
            self.fail("the arcs have changed during the solve")
        self.first, self.head, self.mate = (
            state[key].astype(np.intp) for key in ("first", "head", "mate")
        )
        self.degree, self.arcs = np.diff(self.first), np.arange(len(self.head))
        if (self.first[0], self.first[-1]) != (0, len(self.arcs)) or (self.degree < 0).any():
            self.fail("the vertices do not share out the arcs")
        self.tail = np.repeat(np.arange(self.count), self.degree)
        mate, own = self.mate, state["arc_of_edge"][self.inner]
        paired = np.array_equal(np.sort(mate), self.arcs) and (mate[mate] == self.arcs).all()
        if not (paired and (self.tail[mate] == self.head).all()):
            self.fail("the arcs do not come in opposite pairs")
        if not np.isin(own, self.arcs).all() or (state["arc_of_edge"][~self.inner] != NONE).any():
            self.fail("the edges that have arcs are not the inner edges")
        wrong = (self.tail[own] != self.tails[self.inner]) | (
            self.head[own] != self.heads[self.inner]
        )
        owners = np.bincount(own, minlength=len(self.arcs))
        if wrong.any() or (owners > 1).any() or not (owners + owners[mate]).all():
            self.fail("the inner edges do not each have an arc of their own")
        self.residual: Array = np.zeros(len(self.arcs), self.amounts)
        self.residual[own] = self.capacities[self.inner]

    @invariant
    def feasible_pseudoflow(self, state: State) -> list[int]:
        old, new, used = self.residual, state["residual"], []
        for arc in where(new != old):
            flow, mate = old[arc] - new[arc], self.mate[arc]
            if new[arc] < 0 or new[mate] - old[mate] != flow:
                self.fail(
                    f"an arc and its mate have {self.amount(int(new[arc]))} and "
                    f"{self.amount(int(new[mate]))} to spare, which their edges do not allow",
                    edges=self.pairs([arc]),
                )
            self.excess[self.head[arc]] += flow
            if flow > 0:
                used.append(arc)
        self.residual = new
        self.require_excess(state["excess"])
        return used
