"""Checks the invariants of nx-maxflow-extra's algorithms while they run, and proves answers.

The checks recompute from the definitions, and share no logic with the code they check.
"""

from importlib import import_module
from typing import Any

from .blocks import checking
from .report import Report
from .violation import InvariantViolation

__all__ = ["InvariantViolation", "Report", "checking"]


def __getattr__(name: str) -> Any:
    if name == "check_min_cost_flow":
        return getattr(import_module(".min_cost", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
