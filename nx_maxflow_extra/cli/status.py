"""Exit statuses, and the one message that goes with each failure."""

import sys
from enum import IntEnum


class Status(IntEnum):
    SOLVED = 0
    FAILED = 1
    USAGE = 2
    BAD_INPUT = 3
    INFEASIBLE = 4
    UNBOUNDED = 5
    WRONG_ANSWER = 6
    CANNOT_WRITE = 7
    INTERRUPTED = 130
    BROKEN_PIPE = 141


class Failure(Exception):
    """Ends the command with a status and a message."""

    def __init__(self, status: Status, message: str) -> None:
        super().__init__(message)
        self.status = status


def explain(error: BaseException) -> tuple[Status, str]:
    if isinstance(error, Failure):
        return error.status, f"error: {error}"
    if isinstance(error, KeyboardInterrupt):
        return Status.INTERRUPTED, "interrupted"
    if isinstance(error, BrokenPipeError):
        return Status.BROKEN_PIPE, ""
    if isinstance(error, MemoryError):
        return Status.FAILED, "error: out of memory"
    if nx := sys.modules.get("networkx"):
        if isinstance(error, nx.NetworkXUnfeasible):
            return Status.INFEASIBLE, f"error: infeasible: {error}"
        if isinstance(error, nx.NetworkXUnbounded):
            return Status.UNBOUNDED, f"error: {error}"
        if isinstance(error, nx.NetworkXException):
            return Status.BAD_INPUT, f"error: {error}"
    return Status.FAILED, f"internal error: {type(error).__name__}: {error}"
