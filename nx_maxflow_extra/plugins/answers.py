"""Lets `verify` stand between a caller and each function whose answer leaves the package.

This is not a hook, and not public: a hook's call costs more than a small solve can spare.
"""

import threading
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, Protocol, TypeVar

_P = ParamSpec("_P")
_Result = TypeVar("_Result")


class Prover(Protocol):
    def proving(self, name: str, function: Callable[..., Any]) -> Callable[..., Any]:
        """Return a function that calls `function`, and proves what that returns or raises."""


class _Thread(threading.local):
    is_proving = False  # What a proof reads or solves is neither proved again nor observed.


provers: list[Prover] = []
this_thread = _Thread()


def proved(name: str) -> Callable[[Callable[_P, _Result]], Callable[_P, _Result]]:
    """Mark a function that users call. `verify` finds its proof by `name`, and its arguments
    by theirs.
    """

    def mark(function: Callable[_P, _Result]) -> Callable[_P, _Result]:
        @wraps(function)
        def call(*arguments: _P.args, **options: _P.kwargs) -> _Result:
            if not provers or this_thread.is_proving:
                return function(*arguments, **options)
            wrapped: Callable[_P, _Result] = function
            for prover in tuple(provers):
                wrapped = prover.proving(name, wrapped)
            return wrapped(*arguments, **options)

        return call

    return mark
