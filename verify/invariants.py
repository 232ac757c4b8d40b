"""How an invariant is declared, counted and reported as broken."""

import functools
import inspect
import traceback
from collections.abc import Callable, Hashable, Iterable
from fractions import Fraction
from types import CodeType
from typing import Concatenate, NoReturn

from nx_maxflow_extra.model.exact import show
from nx_maxflow_extra.model.nodes import Auxiliary
from nx_maxflow_extra.plugins.hookspecs import Problem

from .report import Ledger
from .violation import InvariantViolation


class Invariants:
    """A set of `@invariant` methods about one problem."""

    def __init__(self, problem: Problem, ledger: Ledger) -> None:
        self.problem, self.ledger = problem, ledger
        self.operation, self.number = "start", 0

    def node(self, vertex: int) -> Hashable:
        """Return the user's node for a vertex; one that the solver added gets a stand-in."""
        nodes = self.problem.nodes
        return nodes[vertex] if 0 <= vertex < len(nodes) else Auxiliary(f"vertex {vertex}")

    def name(self, vertex: int) -> str:
        """Show a vertex in a message."""
        return show(self.node(vertex))

    def amount(self, scaled: int) -> str:
        """Show a scaled integer in a message, in the user's units."""
        return show_number(Fraction(scaled, self.problem.denominator))

    def fail(
        self,
        reason: str,
        *,
        vertices: Iterable[int] = (),
        edges: Iterable[int | tuple[int, int]] = (),
    ) -> NoReturn:
        """Report the invariant being checked as broken.

        Each of `edges` is an edge's index in the problem, or a pair of vertices.
        """
        tails, heads = self.problem.tails, self.problem.heads
        pairs = [edge if isinstance(edge, tuple) else (tails[edge], heads[edge]) for edge in edges]
        violation = InvariantViolation(
            _running_invariant(),
            reason,
            self.operation,
            self.number,
            map(self.node, vertices),
            [tuple(map(self.node, pair)) for pair in pairs],
        )
        self.ledger.report.violations.append(violation)
        raise violation

    def require_at_most(self, count: int, bound: float, what: str) -> None:
        """Fail the present invariant if a count of work, such as "pivots", passes its bound."""
        if count > bound:
            self.fail(f"there were {count:,} {what}, where at most {int(bound):,} are allowed")


_INVARIANTS: set[CodeType] = set()


def invariant[Checks: Invariants, **Arguments, Result](
    method: Callable[Concatenate[Checks, Arguments], Result],
) -> Callable[Concatenate[Checks, Arguments], Result]:
    """Make a method an invariant of its own name: each call counts, and `fail` names it."""
    name = method.__name__

    @functools.wraps(uncounted_invariant(method))
    def check(self: Checks, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        self.ledger.add_check(name)
        return method(self, *args, **kwargs)

    return check


def uncounted_invariant[Method: Callable[..., object]](method: Method) -> Method:
    """Like `invariant`, for checks so frequent that the caller counts several at once."""
    _INVARIANTS.add(inspect.unwrap(method).__code__)
    vars(method)["is_invariant"] = True  # Lets tests find every invariant.
    return method


def _running_invariant() -> str:
    """Name the innermost invariant on the stack. Only a failure pays for this."""
    codes = (frame.f_code for frame, _ in traceback.walk_stack(inspect.currentframe()))
    return next((code.co_name for code in codes if code in _INVARIANTS), "")


def show_number(number: Fraction | int) -> str:
    """Show an exact number briefly: as a float where it is one, and otherwise as a ratio."""
    top, bottom = number.numerator, number.denominator
    if bottom == 1:
        return show(top)
    if abs(top) < bottom << 53 and number in (float(number), Fraction(repr(float(number)))):
        return repr(float(number))
    return f"{show(top)}/{show(bottom)}"
