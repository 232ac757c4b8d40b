# widths: none
"""How every maximum-flow engine is started, and what it can then be asked.

An engine is a function of a task, which returns a run.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, Protocol, TypeAlias

from .graph import ResidualGraph
from .scalars import NumPyArray, Observer
from .trees.forest import Forest

UNLIMITED = 1 << 62
Network: TypeAlias = tuple[int, NumPyArray, NumPyArray, NumPyArray]


class MaxFlowTask(NamedTuple):
    """Edges that are no loops, with finite capacities whose sum fits the engine's width.

    `trees` makes a forest of that width, for the engines that have the option. The engines
    that keep a pseudoflow give up once they have taken more than `budget` steps, each about
    one arc scanned. Those that the table calls warm start from `flows`, which need only
    keep to the capacities.
    """

    vertex_count: int
    tails: NumPyArray
    heads: NumPyArray
    capacities: NumPyArray
    source: int
    sink: int
    observer: Observer | None = None
    trees: Callable[[int], Forest] = Forest
    options: Mapping[str, Any] = {}
    flows: NumPyArray | None = None
    budget: int = UNLIMITED

    @property
    def network(self) -> Network:
        return self.vertex_count, self.tails, self.heads, self.capacities


class Solving(Protocol):
    def solve(self) -> int:
        """Return the value of a maximum flow, or NONE if the budget is spent."""

    def stats(self) -> dict[str, int]: ...


class MaxFlowRun(Solving, Protocol):
    """After `solve`, its methods may be called in any order, and again if interrupted."""

    def flow_graph(self) -> ResidualGraph:
        """Return a graph that holds a maximum flow with no cycles."""

    def flows(self) -> NumPyArray:
        """Return that flow on each edge."""

    def cut_side(self, of_sink: bool, /) -> NumPyArray:
        """Mark the smallest side that the sink, or else the source, has in a minimum cut."""


class RunOnGraph:
    """The run of a solver that leaves its flow in a `ResidualGraph`."""

    def __init__(
        self,
        task: MaxFlowTask,
        graph: ResidualGraph,
        solver: Solving,
        cancel_cycles: Callable[[ResidualGraph], None],
    ) -> None:
        self._source, self._sink, self._graph = task.source, task.sink, graph
        self._solver, self._cancel_cycles = solver, cancel_cycles

    def solve(self) -> int:
        value = self._solver.solve()
        self._stats = self._solver.stats()
        del self._solver  # A result should not keep the solver's arrays alive.
        return value

    def stats(self) -> dict[str, int]:
        return self._stats

    def flow_graph(self) -> ResidualGraph:
        # Begun again after an interruption, this goes on to cancel the same cycles.
        self._cancel_cycles(self._graph)
        return self._graph

    def flows(self) -> NumPyArray:
        return self.flow_graph().flows()

    def cut_side(self, of_sink: bool, /) -> NumPyArray:
        return self._graph.residual_reach(self._sink if of_sink else self._source, of_sink)


class Pseudoflow(Protocol):
    """Amounts on the edges that fill those at the terminals, and need not be conserved."""

    def flows(self) -> NumPyArray: ...

    def flow_graph(self, network: Network, /) -> ResidualGraph:
        """Return a new graph that holds these amounts, converted to an acyclic flow."""

    def side(self, of_sink: bool, least: int, /) -> NumPyArray:
        """Mark the sink and all that reach a deficit, or the source and all that excess reaches.

        Excesses, deficits and residual capacities below `least` do not count. With 1, and
        after a solve, each is the smallest such side of a minimum cut.
        """


class RunOnPseudoflow:
    """The run of a solver that leaves a pseudoflow."""

    def __init__(self, task: MaxFlowTask, pseudoflow: Pseudoflow, solver: Solving) -> None:
        self.pseudoflow, self._solver, self._network = pseudoflow, solver, task.network

    def solve(self) -> int:
        value = self._solver.solve()
        self._stats = self._solver.stats()
        del self._solver
        return value

    def stats(self) -> dict[str, int]:
        return self._stats

    def flow_graph(self) -> ResidualGraph:
        return self.pseudoflow.flow_graph(self._network)

    def flows(self) -> NumPyArray:
        return self.flow_graph().flows()

    def cut_side(self, of_sink: bool, /) -> NumPyArray:
        return self.pseudoflow.side(of_sink, 1)
