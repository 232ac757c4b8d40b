"""The network that cost scaling and shortest paths work on. Arc 2e runs along edge e."""

import numpy as np

from ..checker import Details, Look, State, invariant
from .cost_checker import Array, CostChecker, first

_GRAPH = ("first", "two_way", "stop", "head", "cost", "arc", "slot")


class PricedChecker(CostChecker):
    """Keeps the state of the last check as `before`, and its event's place among all."""

    always = CostChecker.always | {"ready"}

    def on_ready(self, details: Details, snapshot: Look) -> None:
        self.scale = details["scale"]
        self.arc_tails = np.stack([self.tails, self.heads], axis=1).ravel()
        self.arc_heads = np.stack([self.heads, self.tails], axis=1).ravel()
        self.arc_costs = np.stack([self.costs, -self.costs], axis=1).ravel() * self.scale
        self.has_slot = np.repeat((self.tails != self.heads) & (self.capacities > 0), 2)
        self.before: State = {}
        self._checked_at = 0
        self._sound = b""

    def check_ready(self, details: Details, snapshot: Look) -> None:
        self.look_at(snapshot(), 0)
        self.remember(snapshot())

    def look_at(self, state: State, epsilon: int) -> Array:
        """Check what always holds, and return the reduced cost of each arc."""
        for name in "room", "excess", "potentials":
            state[name] = self.exact(state[name])
        # A relabel moves no flow, and the same bytes need not be checked again.
        parts = [state[name] for name in (*_GRAPH, "room", "excess")]
        flat = b"" if any(part.dtype == object for part in parts) else b"".join(parts)
        if not flat or flat != self._sound:
            self.excesses_match_flows(state)
            self.slots_match_arcs(state)
            self._sound = flat
        potentials = state["potentials"]
        reduced: Array = self.arc_costs - potentials[self.arc_tails] + potentials[self.arc_heads]
        self.epsilon_optimal(reduced, state["room"], epsilon)
        return reduced

    def remember(self, state: State) -> None:
        self.before, self._checked_at = state, self.seen.total()

    @property
    def follows_last_check(self) -> bool:
        return self._checked_at + 1 == self.seen.total()

    @invariant
    def excesses_match_flows(self, state: State) -> None:
        residual, flows = state["room"][::2], state["room"][1::2]
        if (
            edge := first((residual < 0) | (flows < 0) | (residual + flows != self.capacities))
        ) is not None:
            self.fail("an edge's residual capacities do not add up to its own", edges=[edge])
        excess = self.inflow(flows) - self.demands
        if (vertex := first(excess != state["excess"])) is not None:
            kept, true = (self.amount(int(each[vertex])) for each in (state["excess"], excess))
            self.fail(f"an excess is kept as {kept}, but is {true}", vertices=[vertex])

    @invariant
    def slots_match_arcs(self, state: State) -> None:
        arcs, starts, open_arcs = state["arc"], state["first"], state["room"] > 0
        slots, tails = np.arange(len(arcs)), self.arc_tails[arcs]
        if len(arcs) != np.count_nonzero(self.has_slot) or starts[0] or starts[-1] != len(arcs):
            self.fail("there is not one slot for each arc")
        wrong = (state["slot"][arcs] != slots) | ~self.has_slot[arcs]
        wrong |= (state["head"] != self.arc_heads[arcs]) | (state["cost"] != self.arc_costs[arcs])
        wrong |= (slots < starts[tails]) | (slots >= starts[tails + 1])
        if (slot := first(wrong)) is not None:
            self.fail("a slot does not describe its arc", edges=[arcs[slot] // 2])
        wrong = (slots < state["stop"][tails]) != open_arcs[arcs]
        wrong |= (slots >= state["two_way"][tails]) != open_arcs[arcs ^ 1]
        if (slot := first(wrong)) is not None:
            self.fail("an arc is in the wrong group for its flow", edges=[arcs[slot] // 2])
        wrong = (state["two_way"] < starts[:-1]) | (state["stop"] > starts[1:])
        if (vertex := first(wrong | (state["two_way"] > state["stop"]))) is not None:
            self.fail("a group reaches outside its vertex's slots", vertices=[vertex])

    @invariant
    def epsilon_optimal(self, reduced: Array, residual: Array, epsilon: int) -> None:
        if (arc := first((reduced < -epsilon) & (residual > 0))) is not None:
            cost, floor = self.price(reduced[arc], self.scale), self.price(-epsilon, self.scale)
            self.fail(
                f"a residual arc has the reduced cost {cost}, below {floor}", edges=[arc // 2]
            )

    @invariant
    def nothing_left_to_send(self, state: State) -> None:
        if (vertex := first(state["excess"] != 0)) is not None:
            excess = self.amount(int(state["excess"][vertex]))
            self.fail(f"the solver stopped with an excess of {excess}", vertices=[vertex])

    def check_optimal(self, details: Details, snapshot: Look) -> None:
        self.look_at(snapshot(), 0)
        self.nothing_left_to_send(snapshot())
