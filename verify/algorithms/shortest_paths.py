"""Successive shortest paths. After Ahuja, Magnanti and Orlin, "Network Flows" (1993), 9.7."""

import numpy as np

from ..checker import Details, Look, State, invariant
from ..shared.cost_checker import Array, first
from ..shared.priced_network import PricedChecker


class ShortestPaths(PricedChecker):
    def check_search(self, details: Details, snapshot: Look) -> None:
        state, roots, sign = snapshot(), details["roots"], -1 if details["backward"] else 1
        reduced = self.look_at(state, 0)
        self.search_leaves_no_trace(state)
        self.search_tree_is_tight(state, reduced, roots)
        if self.follows_last_check:
            self.flow_moves_on_the_tree(state, roots)
            self.search_stops_when_covered(state, roots, sign, details["stuck"])
        if not details["stuck"]:
            self.each_search_delivers(state)
        self.remember(state)

    @invariant
    def search_leaves_no_trace(self, state: State) -> None:
        left = (state["distance"] != state["far"]) | (state["wanted"] != 0)
        if (vertex := first(left | (state["heap_places"] != 0))) is not None:
            self.fail("a distance, a want or a place in the heap is left over", vertices=[vertex])
        self.require_at_most(state["heap_size"], 0, "vertices left in the heap")

    @invariant
    def search_tree_is_tight(self, state: State, reduced: Array, roots: int) -> None:
        """With no reduced cost negative, this makes its paths shortest."""
        order = state["order"]
        self.require_at_most(int(np.bincount(order).max()), 1, "times that a vertex was settled")
        place = np.full(self.vertex_count, len(order))
        place[order] = np.arange(len(order))
        below = order[roots:]
        parents, arcs = state["parent"][below], state["parent_arc"][below]
        wrong = (self.arc_tails[arcs] != parents) | (self.arc_heads[arcs] != below)
        wrong |= (place[parents] >= place[below]) | (reduced[arcs] != 0)
        if (at := first(wrong)) is not None:
            reason = "a vertex was not reached from a settled one at a reduced cost of zero"
            self.fail(reason, vertices=[below[at]])

    @invariant
    def flow_moves_on_the_tree(self, state: State, roots: int) -> None:
        moved = state["room"][1::2] != self.before["room"][1::2]
        moved[state["parent_arc"][state["order"][roots:]] // 2] = False
        if (edge := first(moved)) is not None:
            self.fail("flow moved on an edge outside the search's tree", edges=[edge])

    @invariant
    def search_stops_when_covered(self, state: State, roots: int, sign: int, stuck: bool) -> None:
        order = state["order"]
        supplies = sign * self.before["excess"][order]
        if (supplies[:roots] <= 0).any():
            self.fail("a search began where there was nothing to send", vertices=order[:roots])
        left = supplies[:roots].sum() + np.minimum(supplies, 0).cumsum()
        if (left[:-1] <= 0).any():
            self.fail("the search went on after it had found deficits enough")
        if (left[-1] > 0) != stuck:
            self.fail("the search is wrong about whether it found deficits enough")
        degrees = int(np.diff(state["first"])[order].sum())
        steps = state["stats"]["search_steps"] - self.before["stats"]["search_steps"]
        # A vertex may leave the heap unsettled once; the rest is for finding the roots.
        self.require_at_most(steps, 16 * len(order) + degrees + 4 * self.vertex_count, "steps")

    @invariant
    def each_search_delivers(self, state: State) -> None:
        """So the searches number no more than the units to send, and an endless run is stopped."""
        before, now = (np.maximum(each["excess"], 0).sum() for each in (self.before, state))
        if now >= before:
            self.fail(f"there is still {self.amount(int(now))} to send, and no less than before")


CHECKER = ShortestPaths
