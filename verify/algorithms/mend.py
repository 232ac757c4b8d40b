"""The invariants of reoptimization, which is how `auto` solves from an earlier flow."""

import numpy as np

from ..checker import Details, Look, State, invariant
from ..shared.arcs import Array, reach, where
from ..shared.excess import OnExcessGraph

ROOT, ORPHAN, OTHER_SIDE = -1, -2, -3


class Mend(OnExcessGraph):
    always = OnExcessGraph.always | {"start", "optimal"}

    def check_start(self, details: Details, snapshot: Look) -> None:
        self.read_arcs(snapshot())
        self.cut_is_full(snapshot())

    def check_search(self, details: Details, snapshot: Look) -> None:
        state = snapshot()
        self.read_arcs(state)
        self.cut_is_full(state)
        imbalance = -self.excess if state["backward"] else self.excess
        self.supply_moves_down(state, imbalance)
        if state["unsent"] and not details["cut_short"]:
            residual = self.residual[self.mate] if state["backward"] else self.residual
            self.forest_has_room(state, imbalance, residual)
            self.stuck_forest_is_closed(state, imbalance, residual)

    def check_optimal(self, details: Details, snapshot: Look) -> None:
        self.read_arcs(snapshot())
        self.cut_is_full(snapshot())
        self.optimal_pseudoflow(*self.residual_arcs())

    @invariant
    def cut_is_full(self, state: State) -> None:
        side = state["with_source"]
        if crossing := where((side[self.tail] > side[self.head]) & (self.residual > 0)):
            self.fail("a residual arc leaves the source's side", edges=self.pairs(crossing))

    @invariant
    def supply_moves_down(self, state: State, imbalance: Array) -> None:
        swept = state["with_source"] == state["backward"]
        waits = state["waiting"] & (state["label"] < state["level"])
        if lost := where(swept & (imbalance > 0) & ~waits & (state["up"] != ROOT)):
            self.fail("an imbalance is neither a root nor queued at a lower label", vertices=lost)

    @invariant
    def forest_has_room(self, state: State, imbalance: Array, residual: Array) -> None:
        up = state["up"]
        children, roots = np.flatnonzero(up > ROOT), where(up == ROOT)
        arcs = up[children]
        arcs = arcs[(self.tail[arcs] == children) & (residual[self.mate[arcs]] > 0)]
        fed = reach(self.count, self.head[arcs], self.tail[arcs], roots)
        if cut_off := where((up >= ORPHAN) & ~fed):
            self.fail("a vertex of the forest has no residual path from a root", vertices=cut_off)
        if (held := int(imbalance[roots].sum())) != state["unsent"]:
            self.fail(f"the roots hold {self.amount(held)}, not {self.amount(state['unsent'])}")

    @invariant
    def stuck_forest_is_closed(self, state: State, imbalance: Array, residual: Array) -> None:
        inside, outside = state["up"] >= ROOT, state["up"] < OTHER_SIDE
        if ways_out := where(inside[self.tail] & outside[self.head] & (residual > 0)):
            self.fail("a search gave up with a way out left", edges=self.pairs(ways_out))
        if takers := where(inside & (imbalance < 0)):
            self.fail("a search gave up though it had reached a taker", vertices=takers)


CHECKER = Mend
