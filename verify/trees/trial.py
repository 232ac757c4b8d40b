"""One sequence of calls on the forests of a tree back end, each held to a model."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any, NamedTuple

from nx_maxflow_extra.model.exact import show
from nx_maxflow_extra.plugins.hookspecs import TreeFactory

from ..violation import InvariantViolation
from .model import CHANGES, Model, is_among, vertices_among

FACTORY = "factory"
# A longer program is shown by its two ends.
_MOST_LINES = 60
# The calls that may be replayed to shorten a program: more would shorten long ones, slowly.
_MOST_REPLAYED = 100_000


class Call(NamedTuple):
    """An operation on the forest of some number, or `FACTORY`, which makes that forest."""

    forest: int
    operation: str
    arguments: tuple[int, ...]


class Trial:
    """Makes calls on a back end and on the models, up to the first fault."""

    def __init__(self, factory: TreeFactory) -> None:
        self.models: dict[int, Model] = {}
        self.calls: list[Call] = []
        self.fault: str | None = None
        self.error: Exception | None = None
        self._factory = factory
        self._forests: dict[int, Any] = {}

    def add_forest(self, size: int) -> int:
        """Make a forest beside those that there are, and return its number."""
        self.call(forest := len(self.models), FACTORY, size)
        return forest

    def call(self, forest: int, operation: str, *arguments: int) -> Any:
        """Return the back end's answer. A call that breaks a precondition is left out."""
        if self.fault:
            return None
        if operation == FACTORY:
            self.models[forest] = Model(*arguments)
        elif forest not in self.models or self.models[forest].objection(operation, arguments):
            return None
        self.calls.append(Call(forest, operation, arguments))
        try:
            if operation == FACTORY:
                self._forests[forest] = self._factory(*arguments)
                return None
            answer = getattr(self._forests[forest], operation)(*arguments)
        except Exception as error:
            self.fault, self.error = f"raised {error!r}", error
            return None
        model = self.models[forest]
        if operation in CHANGES:
            getattr(model, operation)(*arguments)
        elif not is_among(answer, right := model.right_answers(operation, *arguments)):
            self.fault = f"gave {show(answer)}, not {' or '.join(map(show, right))}"
        return answer

    def shortened(self) -> Trial:
        """Return a trial that fails as this one did, without the calls that it can do without."""
        failed, replayed = self, 0
        while True:
            for calls in _simpler(failed.calls):
                if (replayed := replayed + len(calls)) > _MOST_REPLAYED:
                    return failed
                trial = Trial(self._factory)
                for call in calls:
                    trial.call(call.forest, call.operation, *call.arguments)
                if trial.fault and type(trial.error) is type(failed.error):
                    failed = trial
                    break
            else:
                return failed

    def violation(self) -> InvariantViolation:
        names = {forest: f"trees{place + 1}" for place, forest in enumerate(self.models)}
        if len(names) == 1:
            names = dict.fromkeys(names, "trees")
        lines = [
            f"{names[forest]}{' = ' if operation == FACTORY else '.'}{operation}"
            f"({', '.join(map(_literal, arguments))})"
            for forest, operation, arguments in self.calls
        ]
        if len(lines) > _MOST_LINES:
            lines[10:-10] = [f"... {len(lines) - 20:,} more calls"]
        reason = "\n    ".join([f"the last of these calls {self.fault}", *lines])
        _, operation, arguments = self.calls[-1]
        if operation == FACTORY:
            return InvariantViolation("tree_answers", reason, operation)
        number, vertices = len(self.calls) - len(names), vertices_among(operation, arguments)
        return InvariantViolation("tree_answers", reason, operation, number, vertices)


def _simpler(calls: list[Call]) -> Iterator[list[Call]]:
    """Yield programs with fewer calls, then with two vertices merged, then with a smaller value."""
    step = len(calls)
    while step > 1:
        step = (step + 1) // 2
        for start in range(0, len(calls), step):
            yield calls[:start] + calls[start + step :]
    made = sorted({call.arguments[0] for call in calls if call.operation == "make_tree"})
    if max([len(calls), *made]) > _MOST_LINES:  # The fault needs a large forest.
        return
    for kept, merged in combinations(made, 2):
        yield [_renamed(call, merged, kept) for call in calls]
    for place, call in enumerate(calls):
        given = call.arguments
        for index in range(len(vertices_among(call.operation, given)), len(given)):
            for value in range(min(abs(given[index]), 2)):
                smaller = call._replace(arguments=(*given[:index], value, *given[index + 1 :]))
                yield [*calls[:place], smaller, *calls[place + 1 :]]


def _renamed(call: Call, old: int, new: int) -> Call:
    if call.operation == FACTORY:
        return call
    vertices = [new if v == old else v for v in vertices_among(call.operation, call.arguments)]
    return call._replace(arguments=(*vertices, *call.arguments[len(vertices) :]))


def _literal(number: int) -> str:
    """Write an integer in Python, briefly if it is near a large power of two."""
    if (bits := (abs(number) * 3 // 2).bit_length() - 1) < 64:
        return str(number)
    power = f"{'-' * (number < 0)}2**{bits}"
    rest = number - (1 << bits if number > 0 else -1 << bits)
    if rest.bit_length() >= 64:
        return hex(number)  # Python refuses to write the largest in decimal.
    return f"{power} {'-' if rest < 0 else '+'} {abs(rest)}" if rest else power
