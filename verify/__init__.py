"""Checks the invariants of nx-maxflow-extra's algorithms while they run, and proves answers.

The checks recompute from the definitions, and share no logic with the code they check.
`check_tree_backend` and the module `strategies` need hypothesis; nothing else does.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .algorithms.cut_tree.proof import check_cut_tree
from .blocks import checking
from .proofs.max_flow import check_max_flow
from .proofs.min_cost import check_min_cost_flow
from .proofs.results import check_result
from .report import Report
from .trees.conformance import check_tree_backend
from .violation import InvariantViolation

__all__ = [
    "InvariantViolation",
    "Report",
    "check_cut_tree",
    "check_max_flow",
    "check_min_cost_flow",
    "check_result",
    "check_tree_backend",
    "checking",
]

if TYPE_CHECKING:
    from . import strategies as strategies
else:  # A type checker would take this to mean that any name may be imported.

    def __getattr__(name: str) -> object:
        if name == "strategies":
            return import_module(".strategies", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
