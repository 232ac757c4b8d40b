"""Turns checking on, by registering an observer and a prover for as long as a block is open."""

import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cache
from importlib import import_module
from importlib.util import find_spec

from nx_maxflow_extra.plugins.answers import Call, Proof, provers
from nx_maxflow_extra.plugins.hookspecs import Observer, Problem, hookimpl
from nx_maxflow_extra.plugins.registry import plugin_manager, registering

from .checker import Checker, Details, Look
from .proofs.prover import Prover
from .report import Ledger, Report
from .shared.final_flow import FinalFlow
from .shared.progress import Progress
from .trees.forests import ForestWatch


def checking(every: int = 1) -> AbstractContextManager[Report]:
    """Check the steps of every solve that this thread starts in a ``with`` block, and its answer.

    Blocks nest, and each has a `Report` of all that happens inside it.

    Parameters
    ----------
    every : int
        Check only each Nth operation of a kind. Answers are always proved.

    Raises
    ------
    InvariantViolation
        From the solver's call, at the first operation that breaks an invariant, or for a
        wrong answer.

    Examples
    --------
    >>> import networkx as nx, verify
    >>> from nx_maxflow_extra import goldfarb_hao
    >>> with verify.checking() as report:
    ...     R = goldfarb_hao(nx.karate_club_graph(), 0, 33, "weight")
    >>> report.counts["basis_validity"] == R.graph["stats"]["pivots"]
    True
    """
    return open_block(Ledger(every), all_threads=False)


class _Block:
    """The plugin of one block."""

    def __init__(self, ledger: Ledger, thread: threading.Thread | None) -> None:
        self._ledger, self._thread = ledger, thread
        self._prover = Prover(ledger)

    def expect(self, name: str, call: Call) -> tuple[Call, Proof]:
        if self._thread not in (None, threading.current_thread()):
            return call, lambda answer: answer
        return self._prover.expect(name, call)

    @hookimpl
    def maxflow_observer(self, problem: Problem) -> Observer | None:
        if self._thread not in (None, threading.current_thread()):
            return None
        return _watch(problem, self._ledger)


@contextmanager
def open_block(ledger: Ledger, *, all_threads: bool) -> Iterator[Report]:
    block = _Block(ledger, None if all_threads else threading.current_thread())
    with registering:
        provers.append(block)
        plugin_manager.register(block, f"verify-{id(block)}")
    try:
        yield ledger.report
    finally:
        with registering:
            plugin_manager.unregister(block)
            provers.remove(block)


@cache
def _checker_class(algorithm: str) -> type[Checker]:
    module = f"{__package__}.algorithms.{algorithm}"
    if not algorithm.isidentifier() or find_spec(module) is None:
        return Checker
    found: type[Checker] = import_module(module).CHECKER
    return found


def _watch(problem: Problem, ledger: Ledger) -> Observer:
    ledger.add_solve(problem.algorithm)
    checker = _checker_class(problem.algorithm)(problem, ledger)
    forests = ForestWatch(checker)
    progress = Progress(checker)

    def observe(event: str, details: Details, snapshot: Look) -> None:
        if event == "working":
            progress.add(details["steps"])
            return
        progress.steps = None
        forests.observe(event, details)
        checker.observe(event, details, snapshot)
        if event == "solved" and problem.source is not None:
            FinalFlow(problem, ledger).observe(event, details, snapshot)

    return observe
