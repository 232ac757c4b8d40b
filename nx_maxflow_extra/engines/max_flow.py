"""Runs one engine for a maximum flow, from nothing or from given flows.

Its instance is directed, with one source, one sink, finite capacities, and nothing else.
"""

import threading
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple, cast

import numpy as np

from ..kernels import widths
from ..kernels.cycles import flow_from
from ..kernels.excess.graph import ExcessGraph
from ..kernels.excess.ibfs import Ibfs
from ..kernels.excess.push_relabel import PushRelabel
from ..kernels.graph import ResidualGraph
from ..kernels.pseudoflow import forest, solver
from ..kernels.scalars import NONE, work_reported_to
from ..kernels.tasks import (
    UNLIMITED,
    MaxFlowRun,
    MaxFlowTask,
    Network,
    Pseudoflow,
    RunOnPseudoflow,
    Solving,
)
from ..kernels.trees.forest import Forest
from ..model.exact import Array, as_integers
from ..model.instance import Instance
from ..model.integers import total
from ..plugins.forests import forest_maker
from ..plugins.hookspecs import Observer
from ..reductions import residual, reverse, terminals
from ..reductions.chain import Step
from .algorithms import ALGORITHMS
from .watching import observer_of


def network_of(instance: Instance) -> Network:
    arcs = instance.arcs
    return len(arcs.nodes), arcs.tails, arcs.heads, instance.capacity.integers


def task_of(instance: Instance, flows: Array | None = None) -> MaxFlowTask:
    return MaxFlowTask(*network_of(instance), instance.sources[0], instance.sinks[0], flows=flows)


class Run(NamedTuple):
    """`value` is NONE if the budget was spent.

    It `is_direct` if an engine ran on the instance itself. Its `observer` then awaits the answer.
    """

    value: int
    stats: dict[str, int]
    kernel: MaxFlowRun
    is_direct: bool = False
    observer: Observer | None = None

    @property
    def pseudoflow(self) -> Pseudoflow:
        assert isinstance(self.kernel, RunOnPseudoflow)
        return self.kernel.pseudoflow


class Answer:
    """A maximum flow, in integers. It is read from the kernel when first wanted.

    Threads may share it. What it gives does not depend on the order of reading.
    """

    def __init__(self, run: Run, edge_count: int) -> None:
        self.value, self.stats = run.value, run.stats
        self._kernel, self._edge_count = run.kernel, edge_count
        self._lock = threading.RLock()
        self._read: dict[str, Array] = {}

    def flows(self) -> Array:
        """Return the flow on each edge, free of cycles: int64 or objects."""
        return self._once("flows", lambda: self._kernel.flows()[: self._edge_count])

    def sink_side(self) -> Array:
        return self._once("sink side", lambda: self._kernel.cut_side(True))

    def source_side(self) -> Array:
        return self._once("source side", lambda: self._kernel.cut_side(False))

    def _once(self, name: str, read: Callable[[], Array]) -> Array:
        with self._lock:
            if name not in self._read:
                self._read[name] = read()
            return self._read[name]

    def show_to(self, observer: Observer, with_cuts: bool = True) -> None:
        with work_reported_to(observer):
            details = {"value": self.value, "stats": self.stats, "flows": self.flows().tolist()}
            if with_cuts:
                details["source_side"] = self.source_side().tolist()
                details["sink_side"] = self.sink_side().tolist()
            observer("solved", details, self._kernel.flow_graph().snapshot)


def close(run: Run, instance: Instance) -> None:
    """Show the answer to an instance that was only a step towards the user's."""
    if run.observer is not None:
        Answer(run, len(instance.tails)).show_to(run.observer)


def run_engine(
    instance: Instance,
    name: str,
    options: Mapping[str, Any],
    flows: Array | None = None,
    budget: int = UNLIMITED,
) -> Run:
    """Run the algorithm `name`. Any `flows` to start from need only keep to the capacities."""
    algorithm = ALGORITHMS[name]
    if flows is not None and not algorithm.warm:
        return _run_on_residual(instance, name, options, flows, budget)
    engine = algorithm.max_flow_engine()
    width = widths.choose(instance.capacity.total(), engine)
    observer = observer_of(instance, name)
    trees = forest_maker(options["trees"], width, observer) if "trees" in options else Forest
    ends = instance.sources[0], instance.sinks[0]
    task = MaxFlowTask(*network_of(instance), *ends, observer, trees, options, flows, budget)
    return run_watched(partial(widths.load(width, engine), task), observer)


class Held(NamedTuple):
    """A pseudoflow on a residual graph of `width`. Engines take turns on it, in place."""

    graph: ExcessGraph
    width: str

    @classmethod
    def of(cls, instance: Instance, flows: Array | Pseudoflow | None = None) -> Held:
        """Lay out `flows`, or take over the pseudoflow that a run on `instance` has left."""
        width = widths.choose(instance.capacity.total(), ExcessGraph)
        graph_class = widths.load(width, ExcessGraph)
        if flows is None or isinstance(flows, np.ndarray):
            return cls(graph_class(task_of(instance, flows)), width)
        if isinstance(flows, graph_class):
            return cls(flows, width)
        if isinstance(flows, widths.load(width, forest.Forest)):
            return cls(graph_class(task_of(instance), flows), width)
        return cls.of(instance, flows.flows())

    def run(self, instance: Instance, name: str, budget: int, turn: bool = False) -> Run:
        """Only an observer, or a reader of flows, looks at the arcs of the `instance`.

        If those are the reverses of the graph's, the graph must `turn`.
        """
        observer = observer_of(instance, name)
        if turn:
            self.graph.turn()
        engine: Solving
        if name == "pseudoflow":
            engine = widths.load(self.width, solver.Solver)(self.graph.forest(), observer, budget)
        elif name == "ibfs":
            engine = widths.load(self.width, Ibfs)(self.graph, observer, budget)
        else:
            engine = widths.load(self.width, PushRelabel)(self.graph, observer, budget)
        return run_watched(partial(InPlace, instance, self.graph, engine), observer)


def run_backwards(instance: Instance, held: Held | None, budget: int) -> Run:
    """Run pseudoflow from the sink's end, and leave its result as one on the `instance`."""
    turned = reverse.turned(instance)
    if held is None:
        run = run_engine(turned, "pseudoflow", {}, None, budget)
    else:
        run = held.run(turned, "pseudoflow", budget, turn=True)
    close(run, turned)
    pseudoflow = cast("forest.Forest | ExcessGraph", run.pseudoflow)
    pseudoflow.turn()
    return Run(run.value, run.stats, InPlace(instance, pseudoflow))


class InPlace(RunOnPseudoflow):
    """The run of an `engine` on a pseudoflow that was laid out before. With none, it has ended."""

    def __init__(self, instance: Instance, held: Pseudoflow, engine: Solving | None = None) -> None:
        self._instance, self.pseudoflow = instance, held
        if engine is not None:
            self._solver = engine

    def flow_graph(self) -> ResidualGraph:
        return self.pseudoflow.flow_graph(network_of(self._instance))


def run_watched(start: Callable[[], MaxFlowRun], observer: Observer | None) -> Run:
    if observer is None:
        kernel = start()
        return Run(kernel.solve(), kernel.stats(), kernel, True)
    with work_reported_to(observer):
        kernel = start()
        value = kernel.solve()
    if value == NONE:
        observer("abandoned", {"stats": kernel.stats()}, dict)
    return Run(value, kernel.stats(), kernel, True, None if value == NONE else observer)


def _run_on_residual(
    instance: Instance, name: str, options: Mapping[str, Any], flows: Array, budget: int
) -> Run:
    """Start an engine that cannot take flows on their residual network, which has the same cuts.

    Each vertex's imbalance becomes an arc from the source or to the sink.
    """
    is_terminal = np.zeros(len(instance.nodes), np.bool_)
    is_terminal[[*instance.sources, *instance.sinks]] = True
    flows = np.where(is_terminal.take(instance.tails) | is_terminal.take(instance.heads), 0, flows)
    left, step = residual.reduce(instance, as_integers(flows))
    excess, count = total(np.maximum(left.demands, 0)), len(left.tails)
    left = terminals.from_demands(left)[0]
    run = run_engine(left, name, options, None, budget)
    close(run, left)
    resumed = _Resumed(instance, run, step, count, excess)
    kernel = RunOnPseudoflow(task_of(instance), resumed, resumed)
    return Run(kernel.solve(), kernel.stats(), kernel)


def as_flow(instance: Instance, pseudoflow: Array) -> ResidualGraph:
    """Return a graph that holds a pseudoflow, converted to a flow with no cycles."""
    convert = widths.load(widths.choose(instance.capacity.total(), flow_from), flow_from)
    return convert(network_of(instance), instance.sources[0], instance.sinks[0], pseudoflow)


class _Resumed(NamedTuple):
    """A run on a residual network of `arcs` arcs, seen as a pseudoflow on the instance."""

    instance: Instance
    run: Run
    step: Step
    arcs: int
    excess: int

    def solve(self) -> int:
        return NONE if self.run.value == NONE else self.run.value - self.excess

    def stats(self) -> dict[str, int]:
        return self.run.stats

    def flows(self) -> Array:
        kernel = self.run.kernel
        more = kernel.pseudoflow.flows() if isinstance(kernel, RunOnPseudoflow) else kernel.flows()
        return self.step.lift_flows(more[: self.arcs])

    def flow_graph(self, network: Network, /) -> ResidualGraph:
        return as_flow(self.instance, self.flows())

    def side(self, of_sink: bool, least: int, /) -> Array:
        if least == 1:
            return self.run.kernel.cut_side(of_sink)
        return self.run.pseudoflow.side(of_sink, least)
