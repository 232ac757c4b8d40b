"""The invariants of reoptimization by shortest paths: how `auto` solves from an earlier plan."""

import numpy as np

from ..checker import Details, Look, State, invariant
from ..shared.cost_checker import Array, CostChecker, first


class Rerouting(CostChecker):
    always = CostChecker.always | {"ready"}

    def check_ready(self, details: Details, snapshot: Look) -> None:
        self.total_excess = self.look_at(snapshot())

    def check_search(self, details: Details, snapshot: Look) -> None:
        total_excess = self.look_at(snapshot())
        self.each_path_delivers(snapshot(), self.total_excess - total_excess >= details["found"])
        self.total_excess = total_excess

    def check_optimal(self, details: Details, snapshot: Look) -> None:
        self.all_rerouted(self.look_at(snapshot()))

    def look_at(self, state: State) -> int:
        """Check what always holds, and return the total excess."""
        flows, excess = self.exact(state["flows"]), self.exact(state["excess"])
        self.rerouted_flows_add_up(flows, excess)
        self.rerouted_flows_are_cheapest(flows, state["potentials"].astype(object))
        return int(np.maximum(excess, 0).sum())

    @invariant
    def rerouted_flows_add_up(self, flows: Array, excess: Array) -> None:
        if (edge := first((flows < 0) | (flows > self.capacities))) is not None:
            self.fail("a flow is out of bounds", edges=[edge])
        if (vertex := first(self.inflow(flows) - self.demands != excess)) is not None:
            self.fail("an excess is not the inflow less the demand", vertices=[vertex])

    @invariant
    def rerouted_flows_are_cheapest(self, flows: Array, potentials: Array) -> None:
        reduced = self.costs - potentials[self.tails] + potentials[self.heads]
        wrong = (reduced < 0) & (flows < self.capacities) | (reduced > 0) & (flows > 0)
        if (edge := first(wrong)) is not None:
            reason = f"an edge of reduced cost {self.price(reduced[edge])} is not at its bound"
            self.fail(reason, edges=[edge])

    @invariant
    def each_path_delivers(self, state: State, delivered: bool) -> None:
        if not delivered:
            self.fail("a path was found, but the total excess did not fall")
        if (vertex := first(state["labelled"])) is not None:
            self.fail("a search has left a label behind", vertices=[vertex])

    @invariant
    def all_rerouted(self, total_excess: int) -> None:
        if total_excess:
            self.fail(f"the solver stopped with a total excess of {self.amount(total_excess)}")


CHECKER = Rerouting
