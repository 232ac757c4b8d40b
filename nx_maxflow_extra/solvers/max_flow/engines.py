"""Runs one engine on one network of integers, from nothing or from given flows."""

import threading
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...kernels import widths
from ...kernels.cycles import flow_from
from ...kernels.graph import ResidualGraph
from ...kernels.scalars import NONE, work_reported_to
from ...kernels.tasks import (
    UNLIMITED,
    MaxFlowRun,
    MaxFlowTask,
    Network,
    Pseudoflow,
    RunOnPseudoflow,
)
from ...kernels.trees.forest import Forest
from ...model.exact import Array, as_integers
from ...model.integers import holding
from ...plugins.forests import forest_maker
from ...plugins.hookspecs import Observer, Problem
from ...plugins.registry import find_observer
from ..algorithms import ALGORITHMS


class Question(NamedTuple):
    """Edges that are no loops, with finite, whole capacities that sum to at most `total`."""

    nodes: Sequence[Hashable]
    tails: Array
    heads: Array
    capacities: Array
    total: int
    source: int
    sink: int
    denominator: int

    def problem(self, algorithm: str) -> Problem:
        return Problem(
            algorithm=algorithm,
            nodes=list(self.nodes),
            tails=self.tails.tolist(),
            heads=self.heads.tolist(),
            capacities=as_integers(self.capacities).tolist(),
            denominator=self.denominator,
            source=self.source,
            sink=self.sink,
        )


class Attempt(NamedTuple):
    """`value` is NONE if the budget was spent.

    It `is_direct` if an engine ran on the question itself. Its `observer` then awaits the answer.
    """

    value: int
    stats: dict[str, int]
    run: MaxFlowRun
    is_direct: bool = False
    observer: Observer | None = None

    @property
    def pseudoflow(self) -> Pseudoflow:
        assert isinstance(self.run, RunOnPseudoflow)
        return self.run.pseudoflow


class Answer:
    """A maximum flow, in integers. It is read from the kernel when first wanted.

    Threads may share it. What it gives does not depend on the order of reading.
    """

    def __init__(self, attempt: Attempt, edge_count: int) -> None:
        self.value, self.stats = attempt.value, attempt.stats
        self._run, self._edge_count = attempt.run, edge_count
        self._lock = threading.RLock()
        self._read: dict[str, Array] = {}

    @property
    def flows(self) -> Array:
        """The flow on each edge, free of cycles: int64 or objects."""
        return self._once("flows", lambda: self._run.flows()[: self._edge_count])

    @property
    def reaches_sink(self) -> Array:
        """Marks the smallest sink side of a minimum cut. Not for a solve with a cutoff."""
        return self._once("sink side", lambda: self._run.cut_side(True))

    @property
    def reached_from_source(self) -> Array:
        """Marks the smallest source side of a minimum cut. Not for a solve with a cutoff."""
        return self._once("source side", lambda: self._run.cut_side(False))

    def _once(self, name: str, read: Callable[[], Array]) -> Array:
        with self._lock:
            if name not in self._read:
                self._read[name] = read()
            return self._read[name]

    def show_to(self, observer: Observer, with_cuts: bool = True) -> None:
        with work_reported_to(observer):
            details = {"value": self.value, "stats": self.stats, "flows": self.flows.tolist()}
            if with_cuts:
                details["source_side"] = self.reached_from_source.tolist()
                details["sink_side"] = self.reaches_sink.tolist()
            observer("solved", details, self._run.flow_graph().snapshot)


def close(attempt: Attempt, question: Question) -> None:
    """Show the answer to a question that was only a step towards the user's."""
    if attempt.observer is not None:
        Answer(attempt, len(question.tails)).show_to(attempt.observer)


def run_engine(
    question: Question,
    name: str,
    options: Mapping[str, Any],
    flows: Array | None = None,
    budget: int = UNLIMITED,
) -> Attempt:
    """Run the algorithm `name`. Any `flows` to start from need only keep to the capacities."""
    algorithm = ALGORITHMS[name]
    if flows is not None and not algorithm.warm:
        return _run_on_residual(question, name, options, flows, budget)
    nodes, tails, heads, capacities, total, source, sink, _ = question
    engine = algorithm.max_flow_engine()
    width = widths.choose(total, engine)
    observer = find_observer(lambda: question.problem(name))
    trees = forest_maker(options["trees"], width, observer) if "trees" in options else Forest
    task = MaxFlowTask(
        len(nodes), tails, heads, capacities, source, sink, observer, trees, options, flows, budget
    )
    return run_watched(partial(widths.load(width, engine), task), observer)


def run_watched(start: Callable[[], MaxFlowRun], observer: Observer | None) -> Attempt:
    if observer is None:
        run = start()
        return Attempt(run.solve(), run.stats(), run, True)
    with work_reported_to(observer):
        run = start()
        value = run.solve()
    if value == NONE:
        observer("abandoned", {"stats": run.stats()}, dict)
    return Attempt(value, run.stats(), run, True, None if value == NONE else observer)


def _run_on_residual(
    question: Question, name: str, options: Mapping[str, Any], flows: Array, budget: int
) -> Attempt:
    """Start an engine that cannot take flows on what they leave.

    That has the same minimum cuts. Each flow becomes an edge against its own, and each
    vertex's imbalance an edge from the source or to the sink.
    """
    nodes, tails, heads, capacities, total, source, sink, _ = question
    inner = (tails != source) & (tails != sink) & (heads != source) & (heads != sink)
    used = np.flatnonzero(inner & (flows != 0))
    carried = holding(as_integers(flows[used]), total)
    excess = np.zeros(len(nodes), carried.dtype)
    np.add.at(excess, heads[used], carried)
    np.subtract.at(excess, tails[used], carried)
    over, short = (np.flatnonzero(marks).astype(np.int32) for marks in (excess > 0, excess < 0))
    surplus = int(excess[over].sum())
    left = np.concatenate([as_integers(capacities), carried, excess[over], -excess[short]])
    left[used] -= carried
    residual = question._replace(
        tails=np.concatenate([tails, heads[used], np.full_like(over, source), short]),
        heads=np.concatenate([heads, tails[used], over, np.full_like(short, sink)]),
        capacities=left,
        total=total + 2 * surplus,
    )
    del inner, excess, over, short
    attempt = run_engine(residual, name, options, None, budget)
    close(attempt, residual)
    resumed = _Resumed(question, attempt, used, carried, surplus)
    task = MaxFlowTask(len(nodes), tails, heads, capacities, source, sink)
    run = RunOnPseudoflow(task, resumed, resumed)
    return Attempt(run.solve(), run.stats(), run)


def lowered(question: Question, pseudoflow: Array) -> ResidualGraph:
    """Return a graph that holds a pseudoflow, lowered to a flow with no cycles."""
    nodes, tails, heads, capacities, total, source, sink, _ = question
    lower = widths.load(widths.choose(total, flow_from), flow_from)
    return lower((len(nodes), tails, heads, capacities), source, sink, pseudoflow)


class _Resumed(NamedTuple):
    """An attempt on a residual network, seen as a pseudoflow on the network's own edges."""

    question: Question
    attempt: Attempt
    used: Array
    carried: Array
    surplus: int

    def solve(self) -> int:
        return NONE if self.attempt.value == NONE else self.attempt.value - self.surplus

    def stats(self) -> dict[str, int]:
        return self.attempt.stats

    def flows(self) -> Array:
        run, count = self.attempt.run, len(self.question.tails)
        more = run.pseudoflow.flows() if isinstance(run, RunOnPseudoflow) else run.flows()
        flows = more[:count].astype(np.result_type(more, self.carried))
        flows[self.used] += self.carried - more[count : count + len(self.used)]
        return flows

    def flow_graph(self, network: Network, /) -> ResidualGraph:
        return lowered(self.question, self.flows())

    def side(self, of_sink: bool, least: int, /) -> Array:
        if least == 1:
            return self.attempt.run.cut_side(of_sink)
        return self.attempt.pseudoflow.side(of_sink, least)
