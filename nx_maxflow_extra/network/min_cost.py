"""The result of `FlowNetwork.min_cost_flow`."""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np
lazy import networkx as nx

from ..model.exact import Array, Scale, plain, show
from ..model.grid import Cells, by_node
from ..model.hints import Answer
from ..model.instance import Arcs, Instance
from ..model.integers import narrowed, net_inflow, rescaled, subtract
from ..model.public import public
from ..model.results import bound_array, cost_number, flow_array, number_array, with_infinite
from ..model.solution import History, Solution, Start, State
from ..model.validation import ByNode, NodeOptions, min_cost_instance
from ..plugins.answers import proved
from ..solvers.min_cost.forecasts import state_after
from ..solvers.starts import Sample
from .network_data import NetworkData
from .paths import FlowPath, Support
from .starts import digest_of, require_same_edges
from .tables import Tables
lazy from ..solvers.sensitivity.prices import Prices
lazy from .summaries import flow_summary, summary

_NOT_STORED = (
    "this result cannot {}, as it does not know its network (releases before 0.3.0 did not store "
    "that): solve the network again"
)


class Stated(NamedTuple):
    """A call of `min_cost_flow`, with its numbers as they were given."""

    network: NetworkData
    demands: Array
    options: NodeOptions
    unmet_costs: ByNode | None
    partial: bool

    def instance(self) -> Instance:
        network, given = self.network, self.network._given
        columns = network._numbers["capacities"].column, given("lower"), given("costs")
        return min_cost_instance(network._arcs, *columns, *self[1:4])

    def pickled(self) -> tuple[Any, ...]:
        by_node = [each and tuple(each) for each in (*self.options, self.unmet_costs)]
        return self.network._state(), self.demands, by_node, self.partial

    @classmethod
    def unpickled(cls, state: Any, demands: Array, by_node: list[Any], partial: bool) -> Stated:
        *options, unmet_costs = (each and ByNode(*each) for each in by_node)
        return cls(NetworkData._from(state), demands, NodeOptions(*options), unmet_costs, partial)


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

    def given_up(self) -> Array:
        return np.zeros(len(self.nodes), np.int64) if self.unmet is None else self.unmet


@public
@dataclass(frozen=True, eq=False, repr=False)
class MinCostFlow(Tables):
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
    _stated: ClassVar[Stated | None] = None

    def __repr__(self) -> str:
        return f"<MinCostFlow of cost {show(self.cost)}>"

    def _repr_html_(self) -> str:
        facts = f"of cost {plain(self.cost)}"
        if (exact := self._exact) is None:
            return summary("MinCostFlow", facts, {})
        if short := np.count_nonzero(self.unmet):
            facts += f", with demand unmet or supply unsent at {short:,} nodes"
        return flow_summary("MinCostFlow", facts, exact.nodes, self.flows, exact.support[:3])

    @cached_property
    def unmet(self) -> Array:
        """For each node, the demand left unmet; negative for supply left unsent.

        It is all zeros unless `unmet_costs`, `partial` or a `tolerance` was given.
        """
        if (exact := self._exact) is None:
            return np.zeros(len(self.potentials), self.flows.dtype)
        scale = Scale(exact.support.kind, exact.support.denominator)
        return by_node(exact.nodes, number_array(scale, exact.given_up().copy()))

    @cached_property
    def node_prices(self) -> Array:
        """For each node, what its bounds add to the price of a unit that passes through it.

        That is positive only at the node's capacity, and negative only at its lower bound.
        """
        return np.zeros_like(self.potentials)

    @cached_property
    @proved("MinCostFlow.reduced_costs")
    def reduced_costs(self) -> Array:
        """For each edge, what a unit more on it would cost, at these `potentials`.

        That is positive only at its lower bound, and negative only at its capacity. For an
        undirected edge it is that of the direction in use, or else of the cheaper one.
        """
        if self._stated is None:  # This error lets tools list the attributes of an old pickle.
            raise AttributeError(_NOT_STORED.format("give reduced_costs"))
        price, reduced = self._prices.scale, self._prices.reduced_costs()
        return with_infinite(number_array(price, narrowed(reduced)), self._forbidden(), 1)

    @proved("MinCostFlow.marginal_costs")
    def marginal_costs(self, source: Hashable) -> tuple[Array, Array]:
        """Return ``(down, up)`` by node, when `source` supplies a slight change of demand there.

        `down` is what each unit less saves, and `up` what each unit more costs. They are ``-inf``
        and ``inf`` where that cannot be done. Unlike `potentials`, they are the same for every
        optimal plan. They differ from each other only where the plan is degenerate.

        Examples
        --------
        >>> from nx_maxflow_extra import FlowNetwork
        >>> rates = FlowNetwork.from_arrays([0, 0], [1, 1], [10, 50], costs=[2, 3])
        >>> down, up = rates.min_cost_flow([-10, 10]).marginal_costs(0)
        >>> down.tolist(), up.tolist()
        ([0, 2], [0, 3])
        """
        network, prices = self._solved("give prices"), self._prices
        found = prices.marginal_costs(network._index.vertex(source))
        down, up = (
            with_infinite(number_array(prices.scale, integers * finite), ~finite, sign)
            for sign, (integers, finite) in zip((-1, 1), found, strict=True)
        )
        return by_node(network.nodes, down), by_node(network.nodes, up)

    @proved("MinCostFlow.cost_ranges")
    def cost_ranges(self, edges: Iterable[Any] | None = None) -> tuple[Array, Array]:
        """Return ``(low, high)``: the costs of each edge between which these flows stay optimal.

        Each range is for a change of that edge alone, includes its ends, and may be infinite.

        Parameters
        ----------
        edges : positions, pairs of nodes, a boolean mask or a pandas Index, optional
            By default, all the edges.

        Examples
        --------
        >>> from nx_maxflow_extra import FlowNetwork
        >>> routes = FlowNetwork.from_arrays([0, 0], [1, 1], costs=[2, 3])
        >>> low, high = routes.min_cost_flow([-10, 10]).cost_ranges()
        >>> low.tolist(), high.tolist()
        ([-inf, 2.0], [3.0, inf])
        """
        network, prices = self._solved("give prices"), self._prices
        could_open = self._forbidden() & np.asarray(network.capacities > 0, np.bool_)
        low, high, always_pays = prices.cost_ranges(network._edges.chosen(edges), could_open)
        lows = with_infinite(bound_array(prices.scale, *low, -1), always_pays, 1)
        return lows, bound_array(prices.scale, *high, 1)

    @cached_property
    def _prices(self) -> Prices:
        stated, exact = self._require_stated("give prices"), self._require_exact("give prices")
        instance = stated.instance()
        return Prices(instance, self._as_start(instance), exact.given_up(), stated.partial)

    def _forbidden(self) -> Array:
        costs = self._solved("give prices").costs
        return np.zeros(len(self.flows), np.bool_) if costs is None else costs == math.inf

    def _edge_columns(self) -> dict[str, Array]:
        known = {} if self._stated is None else {"reduced_cost": self.reduced_costs}
        return {"flow": self.flows} | known

    def _node_columns(self) -> dict[str, Array]:
        nodes = self._indexes()[0]
        known = {"potential": self.potentials, "node_price": self.node_prices, "unmet": self.unmet}
        if isinstance(nodes, Cells):
            known = {name: nodes.flattened(values) for name, values in known.items()}
        if self._exact is None:
            return known
        return {"throughput": self._exact.support.throughput(len(nodes))} | known

    def _indexes(self) -> tuple[Sequence[Hashable], Any]:
        nodes = range(len(self.potentials)) if self._exact is None else self._exact.nodes
        return nodes, self._stated and self._stated.network._rows.labels

    def _solved(self, purpose: str) -> NetworkData:
        return self._require_stated(purpose).network

    def _require_stated(self, purpose: str) -> Stated:
        if self._stated is None:
            raise nx.NetworkXError(_NOT_STORED.format(purpose))
        return self._stated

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
        tuples = (tuple(part) if isinstance(part, tuple) else part for part in parts)
        state = {name: value for name, value in self.__dict__.items() if name != "_prices"}
        stated = self._stated and self._stated.pickled()
        return state | {"_exact": (exact.nodes, *tuples), "_stated": stated}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_exact" in state:
            state = state | {"_exact": _unpickled(state)}
        if state.get("_stated"):
            state = state | {"_stated": Stated.unpickled(*state["_stated"])}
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


def plan_of(stated: Stated, instance: Instance, solution: Solution) -> MinCostFlow:
    assert solution.potentials is not None
    flows, count, price = solution.flows(), len(instance.nodes), instance.costs.scale
    inputs = outputs = narrowed(solution.potentials[:count]).copy()
    if solution.outputs is not None:
        outputs = narrowed(solution.potentials[solution.outputs])
    plan = MinCostFlow(
        cost_number(instance, solution.value),
        flow_array(instance, flows),
        by_node(instance.nodes, number_array(price, outputs.copy())),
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
    object.__setattr__(plan, "_stated", stated)
    if (nodes := instance.node_arcs) is not None:
        prices = subtract(inputs, outputs).astype(object)
        if nodes.cost is not None:
            prices[nodes.vertices] -= nodes.cost.whole
        shown = by_node(instance.nodes, number_array(price, narrowed(prices)))
        object.__setattr__(plan, "node_prices", shown)
    return plan
