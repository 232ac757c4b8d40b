"""Wrong answers for `verify` to refuse, made with no knowledge of the solvers."""

import numpy as np
import pytest

import verify
from nx_maxflow_extra.plugins.answers import proved


def forged(result, **changes):
    """Return a result of the same class that says something else. A list stands for an array."""
    changes = {k: np.array(v, object) if isinstance(v, list) else v for k, v in changes.items()}

    class Forged(type(result)):
        def __getattribute__(self, name):
            return changes[name] if name in changes else getattr(result, name)

    return Forged.__new__(Forged)


def refusal(check, *arguments, **options):
    """Return the name of the invariant that a check finds broken."""
    with pytest.raises(verify.InvariantViolation) as caught:
        check(*arguments, **options)
    return caught.value.invariant


def answered(name, answer, *arguments, **options):
    """Have the function marked `name` give `answer`, or raise it, and read all of that."""

    @proved(name)
    def function(*_, **__):
        if isinstance(answer, Exception):
            raise answer
        return answer

    given = function(*arguments, **options)
    return list(given) if hasattr(given, "__next__") else given
