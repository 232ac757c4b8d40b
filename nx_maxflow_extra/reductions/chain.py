"""The way back from a restated instance, and several such ways in a row."""

from collections.abc import Callable
from typing import NamedTuple

from ..model.exact import Array
from ..model.instance import Instance
from ..model.patches import Changes
from ..model.solution import InfeasibleCut, Solution, Start


class Step:
    """Joins an outer instance to the inner one that restates it. It never changes.

    Added vertices and arcs go last. So as it stands, this serves a reduction that only adds.
    """

    def __init__(self, outer: Instance) -> None:
        self.arc_count = len(outer.arcs.tails)

    def lift(self, inner: Solution) -> Solution:
        """Return the outer solution. No array is made until it is read."""
        value, stats, state, flows = inner[:4]
        return Solution(value, stats, state, lambda: self.lift_flows(flows()), *inner[4:])

    def lift_flows(self, flows: Array) -> Array:
        return flows[: self.arc_count]

    def lift_witness(self, inner: InfeasibleCut) -> None:
        """Restate a cut in place. A path or a cycle needs only what was added taken out."""

    def push(self, outer: Start) -> Start:
        """Return a start for the inner instance."""
        return outer._replace(flows=lambda: self.push_flows(outer.flows()))

    def push_flows(self, flows: Array) -> Array:
        return flows

    def update(self, changes: Changes) -> Changes:
        """Return what changes of the outer capacities do to the inner ones."""
        return changes


type Reduced = tuple[Instance, Step]
type Reduction = Callable[[Instance], Reduced | None]
type Solve = Callable[[Instance, Start | None], Solution]


class Chain(NamedTuple):
    """An `instance`, and the `steps` that led to it, outermost first."""

    instance: Instance
    steps: tuple[Step, ...] = ()

    @classmethod
    def of(cls, reduced: Reduced) -> Chain:
        return cls(reduced[0], (reduced[1],))

    def then(self, *reductions: Reduction) -> Chain:
        """Go on with those of `reductions` that have anything to do."""
        chain = self
        for reduce in reductions:
            if (reduced := reduce(chain.instance)) is not None:
                chain = Chain(reduced[0], (*chain.steps, reduced[1]))
        return chain

    def solve(self, solve: Solve, start: Start | None = None) -> Solution:
        """Solve the first instance, by calling `solve` on the last."""
        if start is not None:
            for step in self.steps:
                start = step.push(start)
        try:
            solution = solve(self.instance, start)
        except InfeasibleCut as witness:
            for step in reversed(self.steps):
                step.lift_witness(witness)
            raise
        for step in reversed(self.steps):
            solution = step.lift(solution)
        return solution

    def update(self, changes: Changes) -> Changes:
        for step in self.steps:
            changes = step.update(changes)
        return changes
