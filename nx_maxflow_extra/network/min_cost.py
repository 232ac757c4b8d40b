"""The result of `FlowNetwork.min_cost_flow`."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np
lazy import networkx as nx

from ..model.exact import Array, Scale
from ..model.hints import Answer
from ..model.instance import Arcs, Instance
from ..model.integers import narrowed, net_inflow, rescaled, subtract
from ..model.public import public
from ..model.results import cost_number, flow_array, number_array
from ..model.solution import History, Solution, Start, State
from ..plugins.answers import proved
from ..solvers.min_cost.forecasts import state_after
from ..solvers.starts import Sample
from .paths import FlowPath, Support
from .starts import digest_of, require_same_edges


class _Exact(NamedTuple):
    """What a result keeps in integers. `unmet` is None if nothing was given up.

    The potentials are those where flow enters each node, and where it leaves.
    """

    nodes: Sequence[Hashable]
    arcs: Arcs | bytes
    support: Support
    unmet: Array | None
    input_potentials: Array
    costs: Sample
    capacities: Sample
    output_potentials: Array
    history: History


@public
@dataclass(frozen=True, eq=False)
class MinCostFlow:
    """A flow of least cost, with the potentials that prove it so.

    Attributes
    ----------
    cost : number
        The total cost: exact, or for floats rounded once.
    flows : numpy.ndarray
        The flow on each edge, in the order given, as int64, float64 or objects.
    potentials : numpy.ndarray
        One for each node. An edge's reduced cost is ``cost - potentials[tail] + potentials[head]``,
        plus any node cost and `node_prices` at its head, unless it is a loop. Where that is
        positive the flow is at its lower bound, and where it is negative at its capacity.
    stats : dict
        Counts of operations, and under each engine's name its number of runs.
    """

    cost: Answer
    flows: Array
    potentials: Array
    stats: dict[str, int]
    _exact: ClassVar[_Exact | None] = None

    @cached_property
    def unmet(self) -> Array:
        """For each node, the demand left unmet; negative for supply left unsent.

        It is all zeros unless `unmet_costs`, `partial` or a `tolerance` was given.
        """
        if (exact := self._exact) is None:
            return np.zeros(len(self.potentials), self.flows.dtype)
        unmet = np.zeros(len(exact.nodes), np.int64) if exact.unmet is None else exact.unmet.copy()
        return number_array(Scale(exact.support.kind, exact.support.denominator), unmet)

    @cached_property
    def node_prices(self) -> Array:
        """For each node, what its bounds add to the price of a unit that passes through it.

        That is positive only at the node's capacity, and negative only at its lower bound.
        """
        return np.zeros_like(self.potentials)

    @proved("MinCostFlow.paths")
    def paths(self) -> Iterator[FlowPath]:
        """Yield the cycles, and then paths from supplies to demands, that add up to `flows`.

        They number at most the edges.
        """
        exact = self._require_exact("give its paths")
        return exact.support.paths(exact.nodes)

    def _require_exact(self, purpose: str) -> _Exact:
        if self._exact is None:
            raise nx.NetworkXError(
                f"this result cannot {purpose}, as it does not know its edges (release 0.1.0 "
                "did not store them): solve the network again"
            )
        return self._exact

    def _as_start(self, instance: Instance) -> Start:
        exact = self._require_exact("be a start")
        require_same_edges(instance.arcs, exact.arcs)
        count, units = (
            len(instance.nodes),
            (exact.costs.denominator, instance.costs.scale.denominator),
        )
        changed = Sample.of(instance.costs).differences(exact.costs)
        changed += Sample.of(instance.capacity).differences(exact.capacities)
        return Start(
            State(exact.history),
            lambda: exact.support.on_all(len(instance.tails), instance.scale.denominator),
            lambda: rescaled(exact.input_potentials[:count], *units),
            lambda: rescaled(exact.output_potentials[:count], *units),
            lambda: changed,
        )

    def __getstate__(self) -> dict[str, Any]:
        if (exact := self._exact) is None:
            return self.__dict__
        parts = exact._replace(arcs=digest_of(exact.arcs))[1:]
        plain = (tuple(part) if isinstance(part, tuple) else part for part in parts)
        return self.__dict__ | {"_exact": (exact.nodes, *plain)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_exact" in state:
            state = state | {"_exact": _unpickled(state)}
        for name in state.keys() - {"_effort"}:
            object.__setattr__(self, name, state[name])


def _unpickled(state: dict[str, Any]) -> _Exact:
    nodes, arcs, parts, unmet, potentials, costs, capacities, *rest = state["_exact"]
    support = Support(*parts)
    if not rest:  # Release 0.2.0 kept the demands, and the counts, in place of what they tell.
        if unmet is not None:
            unmet = subtract(unmet, net_inflow(len(nodes), *support[1:4]))
        history = state_after(state["stats"], len(nodes), len(state["flows"]), None).history
        rest = [potentials, history._replace(work=state.get("_effort") or history.work)]
    samples = Sample(*costs), Sample(*capacities)
    return _Exact(nodes, arcs, support, unmet, potentials, *samples, rest[0], History(*rest[1]))


def plan_of(instance: Instance, solution: Solution) -> MinCostFlow:
    assert solution.potentials is not None
    flows, count, price = solution.flows(), len(instance.nodes), instance.costs.scale
    inputs = outputs = narrowed(solution.potentials[:count]).copy()
    if solution.outputs is not None:
        outputs = narrowed(solution.potentials[solution.outputs])
    plan = MinCostFlow(
        cost_number(instance, solution.value),
        flow_array(instance, flows),
        number_array(price, outputs.copy()),
        solution.stats,
    )
    exact = _Exact(
        instance.nodes,
        instance.arcs,
        Support.of(instance.arcs, flows, instance.scale),
        None if solution.unmet is None else narrowed(solution.unmet[:count]),
        inputs,
        Sample.of(instance.costs),
        Sample.of(instance.capacity),
        outputs,
        solution.state.history,
    )
    object.__setattr__(plan, "_exact", exact)
    if (nodes := instance.node_arcs) is not None:
        prices = subtract(inputs, outputs).astype(object)
        if nodes.cost is not None:
            prices[nodes.vertices] -= nodes.cost.whole
        object.__setattr__(plan, "node_prices", number_array(price, narrowed(prices)))
    return plan
