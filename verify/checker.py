"""The base class of an algorithm's checker.

To check a new algorithm, write ``verify/algorithms/<problem.algorithm>.py``::

    class Mine(Checker):
        def start(self) -> None:
            self.total = 0

        def on_push(self, details: Details, snapshot: Look) -> None:  # Every "push" event.
            self.total += details["amount"]

        def check_push(self, details: Details, snapshot: Look) -> None:  # Every Nth.
            self.no_debt(snapshot())

        @invariant
        def no_debt(self, state: State) -> None:
            for vertex, excess in enumerate(state["excess"]):
                if excess < 0:
                    self.fail(f"the excess is {self.amount(excess)}", vertices=[vertex])

    CHECKER = Mine

Dynamic trees and the final flow of a maximum-flow solve are checked for it.
"""

from collections import Counter
from collections.abc import Callable
from typing import Any

from nx_maxflow_extra.plugins.hookspecs import Problem

from .invariants import Invariants, invariant
from .report import Ledger

__all__ = ["Checker", "Details", "Look", "State", "invariant"]

type Details = dict[str, Any]
type State = dict[str, Any]
type Look = Callable[[], State]


class Checker(Invariants):
    """Watches one solve.

    For each event, ``on_<event>(details, snapshot)`` is called if it exists: keep it cheap,
    and use it to follow the solve. Then ``check_<event>`` is called for every Nth event of
    that name, so it must not assume that it saw the one before. `snapshot` is memoized.

    Attributes
    ----------
    problem : Problem
    seen : Counter
        The events so far by name, the present one included.
    due : bool
        Whether the present event is one to check.
    forests : dict
        By number, a `ForestInvariants` for each live forest, with its `model` and `trees`.
    always : frozenset
        Events that are checked whatever N is.
    forests_hold_vertices : bool
        Whether vertex i of a forest is vertex i of the problem, and may be named so.
    """

    always = frozenset({"solved"})
    forests_hold_vertices = True

    def __init__(self, problem: Problem, ledger: Ledger) -> None:
        super().__init__(problem, ledger)
        self.seen: Counter[str] = Counter()
        self.due = True
        self.forests: dict[int, Any] = {}
        self._handlers: dict[str, list[Any]] = {}
        self.start()

    def start(self) -> None:
        """Set up what the checker remembers between events."""

    def observe(self, event: str, details: Details, snapshot: Look) -> None:
        """Take one event. For a solve inside a solve, make a second checker and feed it.

        That is ``Inner(problem, self.ledger)``, whose checks go into the same report.
        """
        self.seen[event] += 1
        if (handlers := self._handlers.get(event)) is None:
            handlers = [getattr(type(self), f"{kind}_{event}", None) for kind in ("on", "check")]
            self._handlers[event] = handlers
        follow, check = handlers
        if follow is None and check is None:
            return
        self.operation, self.number = event, self.seen[event]
        self.due = event in self.always or self.ledger.is_due(self.problem.algorithm, event)
        taken: list[State] = []

        def look() -> State:
            if not taken:
                taken.append(snapshot())
            return taken[0]

        if follow is not None:
            follow(self, details, look)
        if check is not None and self.due:
            check(self, details, look)
