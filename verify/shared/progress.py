"""Stops a kernel that goes round a loop for ever, and so never comes to its next event."""

from ..checker import Checker
from ..invariants import Invariants, invariant


class Progress(Invariants):
    """Counts the steps of a solve since its last event. Set `steps` to None at each.

    The longest silence of a sound solve is the cancelling of cycles, which takes O(nm) steps.
    A checker whose events lie further apart says so in an attribute `most_silent_steps`.
    """

    def __init__(self, checker: Checker) -> None:
        super().__init__(checker.problem, checker.ledger)
        self._checker = checker
        self.steps: int | None = None

    def add(self, steps: int) -> None:
        # Most of the first batch may have been gathered before the last event.
        if self.steps is None:
            self.steps = 0
        else:
            self.steps += steps
            self.steps_between_events(self.steps)

    @invariant
    def steps_between_events(self, steps: int) -> None:
        checker, n, m = self._checker, len(self.problem.nodes), len(self.problem.tails)
        if steps > (most := getattr(checker, "most_silent_steps", 8 * (n + 64) * (n + m))):
            self.operation, self.number = checker.operation, checker.number
            self.fail(
                f"the solver has since taken {steps:,} steps and finished no other operation, "
                f"where {most:,} are enough for {n:,} nodes and {m:,} edges"
            )
