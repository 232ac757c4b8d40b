"""Names an option in a message as its caller would write it: an argument, or a flag.

The name is worded as the message is made, so no finished text is ever rewritten.
"""

import reprlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

type Wording = Callable[[str, object], str]


def _as_argument(name: str, value: object) -> str:
    return f"{name}={'' if value is None else reprlib.repr(value)}"


_wording: ContextVar[Wording] = ContextVar("wording", default=_as_argument)


def option(name: str, value: object = None) -> str:
    """Word the option that Python calls `name`, with its value if one is meant."""
    return _wording.get()(name, value)


@contextmanager
def worded_by(wording: Wording) -> Iterator[None]:
    token = _wording.set(wording)
    try:
        yield
    finally:
        _wording.reset(token)
