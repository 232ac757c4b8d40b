"""What the checkers of minimum-cost engines share: the problem in arrays, and the last proof."""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..checker import Checker, Details, Look, invariant
from ..invariants import show_number

type Array = NDArray[Any]


def first(wrong: Array) -> int | None:
    """Return the first position at which `wrong` is true, if there is any."""
    if not len(wrong):
        return None
    position = int(wrong.argmax())
    return position if wrong[position] else None


class CostChecker(Checker):
    """Amounts are counted from the lower bounds, as the engine counts them, until the answer."""

    always = Checker.always | {"optimal", "unbounded", "answer"}

    def on_costs(self, details: Details, snapshot: Look) -> None:
        problem = self.problem
        self.vertex_count, self.edge_count = len(problem.nodes), len(problem.tails)
        self.cost_unit = Fraction(1, details["cost_denominator"])
        self.tails, self.heads = np.array(problem.tails, np.intp), np.array(problem.heads, np.intp)
        amounts = sum(problem.capacities) + sum(map(abs, details["demands"])) + details["infinity"]
        # Machine integers are used only where no sum of sound values comes near their limit.
        prices = (details["penalty"] + details["largest_start"]) * (self.vertex_count + 1)
        self.dtype = object if max(amounts, prices) >> 56 else np.int64
        self.capacities = self.exact(problem.capacities)
        self.costs, self.demands = self.exact(details["costs"]), self.exact(details["demands"])

    def exact(self, numbers: Any) -> Array:
        return np.asarray(numbers, self.dtype)

    def price(self, scaled: Any, scale: int = 1) -> str:
        return show_number(int(scaled) * self.cost_unit / scale)

    def inflow(self, flows: Array) -> Array:
        """Return what `flows` on the real edges bring to each vertex, less what they take."""
        used = flows.nonzero()[0]
        inflow = np.zeros(self.vertex_count, flows.dtype)
        np.add.at(inflow, self.heads[used], flows[used])
        np.subtract.at(inflow, self.tails[used], flows[used])
        return inflow

    def check_answer(self, details: Details, snapshot: Look) -> None:
        """Prove what leaves the solve, from the problem as it was before any reduction."""
        zeros = [0] * self.edge_count
        lower = np.array(details["lower"] or zeros, object)
        uncapacitated = np.array(details["unlimited"] or zeros, bool)
        capacities = np.array(details["capacities"], object)
        demands = np.array(details["demands"], object)
        if "flows" in details:
            flows = np.array(details["flows"], object)
            residual = np.where(uncapacitated, 1, capacities - flows)
            self.answer_is_feasible(flows, flows - lower, residual, demands)
            self.answer_is_cheapest(
                flows - lower, residual, np.array(details["potentials"], object)
            )
        elif "short" in details:
            inside = np.array(details["short"], bool)
            entering = inside[self.heads] & ~inside[self.tails]
            leaving = inside[self.tails] & ~inside[self.heads]
            most = capacities[entering].sum() - lower[leaving].sum()
            self.answer_is_short(demands[inside].sum() - most, entering & uncapacitated)
        else:
            self.unblocked_negative_cycle(details["cycle"], uncapacitated)

    @invariant
    def answer_is_feasible(
        self, flows: Array, above_lower: Array, residual: Array, demands: Array
    ) -> None:
        if (edge := first((above_lower < 0) | (residual < 0))) is not None:
            self.fail(f"an edge carries {self.amount(flows[edge])}, out of bounds", edges=[edge])
        inflow = self.inflow(flows)
        if (vertex := first(inflow != demands)) is not None:
            wanted, got = self.amount(demands[vertex]), self.amount(inflow[vertex])
            self.fail(f"a demand of {wanted} gets {got}", vertices=[vertex])

    @invariant
    def answer_is_cheapest(self, above_lower: Array, residual: Array, potentials: Array) -> None:
        reduced = self.costs.astype(object) - potentials[self.tails] + potentials[self.heads]
        if (
            edge := first((reduced < 0) & (residual > 0) | (reduced > 0) & (above_lower > 0))
        ) is not None:
            reason = f"an edge of reduced cost {self.price(reduced[edge])} is not at its bound"
            self.fail(reason, edges=[edge])

    @invariant
    def answer_is_short(self, shortfall: int, wide_open: Array) -> None:
        if shortfall <= 0 or wide_open.any():
            self.fail("the problem is called infeasible, but its cut does not prove that")

    @invariant
    def unblocked_negative_cycle(self, cycle: list[int], uncapacitated: Array) -> None:
        for edge, following in zip(cycle, cycle[1:] + cycle[:1], strict=True):
            if min(edge, following) < 0 or self.heads[edge] != self.tails[following]:
                self.fail("the edges are not a directed cycle", edges=[e for e in cycle if e >= 0])
            if not uncapacitated[edge]:
                self.fail("an edge of the cycle has a finite capacity", edges=[edge])
        if (cost := sum(self.costs[cycle].tolist())) >= 0:
            self.fail(f"the cycle costs {self.price(cost)}", edges=cycle)
