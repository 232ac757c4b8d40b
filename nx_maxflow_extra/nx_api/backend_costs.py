"""The back end's minimum-cost functions: the package's own, with networkx's habits added."""

import math
from collections.abc import Callable, Hashable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

from ..model.convert import Attribute, Graph, WholeColumn
from ..model.exact import Number, negated, to_ratio
from ..model.nodes import check_terminals
from ..solvers.solve import solve
from . import min_cost, small
from .cost_graphs import FlowDict
from .dispatch import Refusal, by_priority, served
from .lenient import (
    FLOATS_ARE_WHOLE,
    Capacities,
    is_nan,
    kind_of,
    kinds_of,
    require_plain_reading,
)
from .pricing import price

_FLOATS = (float, np.floating)


class _Call:
    """One call's numbers, which are adjusted as they are read, and then its results."""

    def __init__(self, G: Graph, demand: Hashable, capacity: Attribute, weight: Attribute) -> None:
        require_plain_reading(G, capacity, weight)
        self.G, self.capacity, self.weight, self.ranked = G, capacity, weight, by_priority()
        self.demands = [data.get(demand, 0) for data in G._node.values()]  # type: ignore[attr-defined]
        self.capacities: list[Any] = []
        self.weights: list[Any] = []
        self.terminals: Sequence[Hashable] = ()
        self.all_ints = False  # If known to be, the results need no looking at.
        self.drops_edges = False  # Whether a capacity that is not above 0 is no edge.

    def solve_small(self) -> tuple[Number, FlowDict] | None:
        capacity, weight = self.capacity, self.weight
        if callable(capacity) or callable(weight) or not (arcs := small.list_arcs(self.G)):
            return None
        if not arcs.vertex:
            return None
        if not self.terminals and list(arcs.vertex) != list(self.G):
            by_node = dict(zip(self.G, self.demands, strict=True))
            self.demands = [by_node[node] for node in arcs.vertex]
        capacities = [data.get(capacity, math.inf) for data in arcs.data]
        weights = [data.get(weight, 0) for data in arcs.data]
        numbers = capacities + weights
        self.all_ints = {int}.issuperset(map(type, numbers + self.demands))
        if self.drops_edges or not self.all_ints:
            capacities, weights = self._read_capacities(capacities), self._read_weights(weights)
        elif not self.terminals and not any(self.demands) and min(numbers, default=0) >= 0:
            return 0, small.by_edge(arcs, [0] * len(weights))
        return small.cheapest_flow(arcs, self.demands, capacities, weights, self.terminals)

    def solve(self, function: Callable[..., Any], *before: object, **options: Any) -> Any:
        capacity = WholeColumn(self.capacity, self._read_capacities)
        weight = WholeColumn(self.weight, self._read_weights)
        try:
            return function(self.G, *before, capacity, weight, **options)
        except (nx.NetworkXError, nx.NetworkXNotImplemented, TypeError) as error:
            # networkx has none of our options, and may pivot for ever on a weight of NaN.
            if options or any(map(is_nan, self.weights)):
                raise Refusal from error
            raise

    def _read_capacities(self, values: list[Any]) -> list[Any]:
        if self.drops_edges:
            values = self._dropped(values)
        self.capacities = values
        if kinds_of(values) <= {int}:
            return values
        others = [
            v for v in values if type(v) is not int and (type(v) is not float or v != math.inf)
        ]
        if self.ranked and any(v != v for v in others if isinstance(v, _FLOATS)):
            if self.terminals:
                raise _HasNaN
            # networkx's simplex finds no limit in a capacity of NaN.
            return self._read_capacities([math.inf if is_nan(v) else v for v in values])
        if not others or not self._reads_as_ints(values, others):
            return values
        return [value if type(value) is int else _whole(value) for value in values]

    def _reads_as_ints(self, values: list[Any], others: list[Any]) -> bool:
        """Say whether the `others` are whole numbers among ints, as 1e9 for infinity is."""
        demand_kinds = kinds_of(self.demands)
        if float in demand_kinds or not (self.ranked or demand_kinds <= {int}):
            return False
        try:
            least = min([_whole(value) for value in others if not _is_int(value)], default=math.inf)
        except ValueError:
            return False
        ints = (value for value in values if type(value) is int or _is_int(value))
        if self.ranked:
            return any(self.demands) or any(ints)
        return 0 < sum(map(abs, map(int, ints if self.terminals else self.demands))) < least

    def _dropped(self, values: list[Any]) -> list[Any]:
        if self.ranked and float in kinds_of(values):
            values = [0 if is_nan(value) else value for value in values]
        try:
            return [0 if value is not None and value < 0 else value for value in values]
        except TypeError, ValueError, ArithmeticError:
            return values  # The solver names the one that is not a number.

    def _read_weights(self, values: list[Any]) -> list[Any]:
        """networkx never looks at the weight of an edge of no capacity."""
        if self.ranked and not kinds_of(values) <= {int}:
            limits = [limit for limit in self.capacities if limit is not None]
            if len(limits) == len(values) and not all(
                type(c) in (int, float) and c for c in limits
            ):
                pairs = zip(limits, values, strict=True)
                values = [0 if _is_zero(limit) else weight for limit, weight in pairs]
        self.weights = values
        return values

    def cost(self, cost: Number, flows: Callable[[], FlowDict]) -> Number:
        """Return the cost in the kind that networkx's sum would have."""
        if not self.ranked or type(cost) is int:
            return cost
        kinds = kinds_of(self.weights) - {int}
        if not kinds:
            return self._narrower()(cost)
        loops: Any = nx.selfloop_edges(self.G, data=True)
        odd_loops = any(type(data.get(self.weight, 0)) is not int for *_, data in loops)
        if (float in kinds or type(cost) in kinds) and not (odd_loops or self.drops_edges):
            return cost
        # Its kind may come from capacities that limit nothing, or edges that carry nothing.
        exact = price(self.G, flows(), self.weight)
        return cost if type(exact) is float else exact

    def flows(self, flows: FlowDict) -> FlowDict:
        """Return flows that count where networkx's do, and that the weights can multiply."""
        if self.all_ints or not self.ranked:
            return flows
        rows = list(flows.values())
        if self.G.is_multigraph():
            rows = [by_key for row in rows for by_key in row.values()]
        if type(next((flow for row in rows for flow in row.values()), 0)) is int:
            return flows
        narrow = self._narrower()
        for row in rows:
            for key, flow in row.items():
                row[key] = narrow(flow) if flow else 0
        return flows

    def _narrower(self) -> Callable[[Any], Number]:
        amounts = list(filter(None, self.demands + self.capacities))
        has_ints = self.drops_edges or int in kinds_of(amounts)  # Scaling sends powers of 2.
        shuns_decimals = not kinds_of(self.weights) <= {int, Decimal}

        def narrow(number: Any) -> Number:
            is_exact = type(number) is not float or abs(number) < FLOATS_ARE_WHOLE
            if (has_ints or not number) and is_exact and number == int(number):
                return int(number)
            return Fraction(number) if shuns_decimals and type(number) is Decimal else number

        return narrow


def _whole(value: object) -> float:
    """Return a whole number as an int, or infinity. Any other raises ValueError."""
    if type(value) is float and (value == math.inf or value.is_integer()):
        return value if value == math.inf else int(value)
    _, top, bottom = to_ratio(value)
    if (top, bottom) == (1, 0):
        return math.inf
    if not bottom or top % bottom:
        raise ValueError
    return top // bottom


def _is_int(value: object) -> bool:
    return kind_of(type(value)) is int


def _is_zero(value: Any) -> bool:
    return (value == 0) is True or (isinstance(value, np.generic | np.ndarray) and not value.any())


def _least_cost(
    function: Callable[..., Any],
    G: Graph,
    demand: Hashable,
    capacity: Attribute,
    weight: Attribute,
    options: dict[str, Any],
    drops_edges: bool = False,
) -> tuple[_Call, Any, Any]:
    """Return the call, and the cost and flows. `function` may give only one of those."""
    call = _Call(G, demand, capacity, weight)
    call.ranked &= not options
    call.drops_edges = drops_edges
    if not options and G.is_directed() and (answer := call.solve_small()):
        return call, *answer
    answer = call.solve(function, demand, **options)
    if function is min_cost.min_cost_flow:
        return call, None, answer
    cost, flows = (answer, None) if function is min_cost.min_cost_flow_cost else answer
    return call, cost, flows


@served()
def network_simplex(
    G: Graph,
    demand: Hashable = "demand",
    capacity: Attribute = "capacity",
    weight: Attribute = "weight",
    **options: Any,
) -> tuple[Number, FlowDict]:
    call, cost, flows = _least_cost(min_cost.network_simplex, G, demand, capacity, weight, options)
    flows = call.flows(flows)
    return call.cost(cost, lambda: flows), flows


@served()
def capacity_scaling(
    G: Graph,
    demand: Hashable = "demand",
    capacity: Attribute = "capacity",
    weight: Attribute = "weight",
    heap: object = None,
) -> tuple[Number, FlowDict]:
    """Give networkx's result, but not by its method, so `heap` is not used."""
    if G.is_directed() and not len(G):
        return 0, {}
    cheapest = partial(_least_cost, min_cost.cost_and_flows, G, options={}, drops_edges=True)
    try:
        call, cost, flows = cheapest(demand, capacity, weight)
    except nx.NetworkXUnfeasible:
        # Unless the demands do not even add up, networkx reports a negative cycle first.
        demands = _Call(G, demand, capacity, weight).demands
        if sum(Fraction(*to_ratio(each)[1:]) for each in demands) == 0:
            cheapest(object(), capacity, weight)
        raise
    flows = call.flows(flows)
    return call.cost(cost, lambda: flows), flows


@served()
def min_cost_flow(
    G: Graph,
    demand: Hashable = "demand",
    capacity: Attribute = "capacity",
    weight: Attribute = "weight",
    **options: Any,
) -> FlowDict:
    call, _, flows = _least_cost(min_cost.min_cost_flow, G, demand, capacity, weight, options)
    return call.flows(flows)


@served()
def min_cost_flow_cost(
    G: Graph,
    demand: Hashable = "demand",
    capacity: Attribute = "capacity",
    weight: Attribute = "weight",
    **options: Any,
) -> Number:
    function = min_cost.min_cost_flow_cost
    call, cost, flows = _least_cost(function, G, demand, capacity, weight, options)
    return call.cost(cost, lambda: call.flows(flows or call.solve(min_cost.min_cost_flow, demand)))


@served()
def max_flow_min_cost(
    G: Graph,
    s: Hashable,
    t: Hashable,
    capacity: Attribute = "capacity",
    weight: Attribute = "weight",
    **options: Any,
) -> FlowDict:
    check_terminals(G, s, t)
    call = _Call(G, "demand", capacity, weight)
    call.ranked &= not options
    if call.ranked:
        others = (each for node, each in zip(G, call.demands, strict=True) if node not in {s, t})
        if not all(map(_is_zero, others)):
            return _beside_demands(G, s, t, capacity, weight)
    call.demands, call.terminals = [0] * len(G), (s, t)
    try:
        answer = None if options else call.solve_small()
        flows = answer[1] if answer else call.solve(min_cost.max_flow_min_cost, s, t, **options)
    except _HasNaN:
        return _beside_demands(G, s, t, capacity, weight)
    return call.flows(flows)


class _HasNaN(Exception):
    """Stops `max_flow_min_cost`: networkx's two steps differ on what a capacity of NaN means."""


def _beside_demands(
    G: Graph, s: Hashable, t: Hashable, capacity: Attribute, weight: Attribute
) -> FlowDict:
    """Do as networkx: find the maximum, then send it while other nodes get their demands."""
    read = Capacities.read(G, capacity)
    amount = solve(read.network.between([read.edges.index[s]], [read.edges.index[t]])).value
    scale = read.scale_for(amount)
    value = scale.nearest(amount)
    if isinstance(value, float) and value != (exact := Fraction(amount, scale.denominator)):
        value = exact  # Rounded, it might not fit through.
    H: Any = nx.MultiDiGraph(G) if G.is_multigraph() else nx.DiGraph(G)
    for *_, data in H.edges(data=True):
        if is_nan(data.get(capacity)) and is_nan(data.get(weight)):  # A table's missing edge.
            data[capacity] = 0
    H.add_node(s, demand=negated(value))
    H.add_node(t, demand=value)
    call, _, flows = _least_cost(min_cost.min_cost_flow, H, "demand", capacity, weight, {})
    return call.flows(flows)
