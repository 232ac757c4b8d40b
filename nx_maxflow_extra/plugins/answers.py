"""Lets `verify` stand between a caller and each function whose answer leaves the package.

This is not a hook, and not public: a hook's call costs more than a small solve can spare.
"""

import threading
from collections.abc import Callable
from functools import wraps
from typing import Any, Protocol

type Call = tuple[Any, Any]  # The arguments by position, and those by name.
type Proof = Callable[[Any], Any]


class Prover(Protocol):
    def expect(self, name: str, call: Call) -> tuple[Call, Proof]:
        """Return the call to make, and what takes its answer or its error and passes that on."""


class _Thread(threading.local):
    is_answering = False  # What one function of the package tells another does not leave it.
    is_proving = False  # What a proof reads or solves is neither proved again nor observed.


provers: list[Prover] = []
this_thread = _Thread()


def proved[**P, Result](name: str) -> Callable[[Callable[P, Result]], Callable[P, Result]]:
    """Mark a function that users call. `verify` finds its proof by `name`, and its arguments
    by theirs.
    """

    def mark(function: Callable[P, Result]) -> Callable[P, Result]:
        @wraps(function)
        def call(*arguments: P.args, **options: P.kwargs) -> Result:
            if not provers or this_thread.is_answering or this_thread.is_proving:
                return function(*arguments, **options)
            answer: Result = _answer_with_proofs(name, function, (arguments, options))
            return answer

        return call

    return mark


def _answer_with_proofs(name: str, function: Callable[..., Any], call: Call) -> Any:
    """The call is made here, and not by a prover, so that its warnings name the user's line."""
    proofs = []
    for prover in provers[::-1]:
        call, proof = prover.expect(name, call)
        proofs.append(proof)
    try:
        this_thread.is_answering = True
        answer = function(*call[0], **call[1])
    except Exception as error:
        for proof in proofs:
            proof(error)
        raise
    finally:
        this_thread.is_answering = False
    for proof in proofs:
        answer = proof(answer)
    return answer
