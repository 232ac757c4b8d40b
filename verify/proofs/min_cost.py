"""Proves a flow dict feasible and cheapest, whichever solver it came from."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_maxflow_extra import FlowNetwork
from nx_maxflow_extra.model.convert import Attribute, Graph
from nx_maxflow_extra.model.exact import show

from ..invariants import show_number
from ..violation import InvariantViolation
from .claims import Claimed, Flows, flow_dict, is_infinite, ratio_of
from .columns import cheapest_of
from .residual import Arc, Residual

type Exact = int | Fraction
type Edge = tuple[Hashable, ...]


class CostProof(NamedTuple):
    """The exact cost of a cheapest flow, and potentials under which no edge can improve it."""

    cost: Exact
    potentials: dict[Any, Exact]


class _Row(NamedTuple):
    edge: Edge
    lower: Exact
    capacity: Exact | None  # None is infinite.
    weight: Exact
    flow: Exact
    float_size: Exact  # The magnitude of the flow, if it or a bound is a float.


class _Arc(NamedTuple):
    tail: Hashable
    head: Hashable
    cost: int
    room: Exact | None
    edge: Edge


def check_min_cost_flow(
    G: Graph | FlowNetwork,
    flows: Claimed,
    demand: Any = "demand",
    capacity: Attribute = "capacity",
    weight: Attribute = "weight",
    *,
    lower: Attribute | None = None,
) -> CostProof:
    """Prove that `flows` meets the demands at the least cost, or show a cheaper cycle.

    Parameters
    ----------
    G, demand, capacity, weight, lower
        The problem, as for `nx_maxflow_extra.network_simplex`. For a `FlowNetwork`, `demand`
        has the demands, as its `min_cost_flow` takes them.
    flows : dict of dicts
        ``flows[u][v]``, or ``flows[u][v][key]`` in a multigraph. What is missing is zero.
        For a `FlowNetwork` it may be a column by edge, or a result.

    Returns
    -------
    cost : int or Fraction
        The exact cost of `flows`.
    potentials : dict
        By node. Where ``weight - potentials[u] + potentials[v]`` is positive an edge is at
        its lower bound, and where it is negative the edge is full.

    Raises
    ------
    InvariantViolation
        Named ``capacity_constraint``, ``flow_conservation`` or ``no_cheaper_cycle``. For the
        last, `nodes` go round the cycle in the direction to push, and `edges` join each to
        the next; an edge that points the other way is to carry less.
    NetworkXError
        If the problem is not valid, or `flows` is not a dict of dicts.

    Notes
    -----
    The arithmetic is exact, and weights get no allowance. A float amount may be off by
    ``max(2**-44, k * 2**-52)`` of itself, where k counts the nonzero float demands, or by
    eight roundings of the coarsest float type present. A node may be out of balance by the
    sum of that over its demand and its flows, and a cycle that can move no more than that
    is ignored.

    Examples
    --------
    >>> import networkx as nx, verify
    >>> G = nx.DiGraph([(0, 1, {"weight": 1}), (1, 2, {"weight": 1}), (0, 2, {"weight": 5})])
    >>> G.add_nodes_from([(0, {"demand": -4}), (2, {"demand": 4})])
    >>> verify.check_min_cost_flow(G, {0: {1: 4}, 1: {2: 4}}).cost
    8
    >>> verify.check_min_cost_flow(G, {0: {2: 4}})
    Traceback (most recent call last):
    verify.violation.InvariantViolation: ... sending 4 round this cycle saves 3 for each unit
      nodes: 2, 0, 1
      edges: (0, 2), (0, 1), (1, 2)
    """
    if isinstance(G, FlowNetwork):
        cost, potentials = cheapest_of(G, flows, demand)
        return CostProof(_simplest(cost), {v: _simplest(each) for v, each in potentials.items()})
    if not G.is_directed():
        raise nx.NetworkXNotImplemented("not implemented for undirected type")

    claim = _Claim(G, flow_dict(flows), demand, capacity, weight, lower)
    claim.require_bounds()
    allowance = claim.require_conservation()
    denominator = math.lcm(*{row.weight.denominator for row in claim.rows})
    arcs = list(claim.residual_arcs(denominator, allowance))
    distance, cycle = _shortest_paths(G, arcs)
    if cycle:
        room = min((arc.room for arc in cycle if arc.room is not None), default=None)
        saving = Fraction(-sum(arc.cost for arc in cycle), denominator)
        raise _violation(
            "no_cheaper_cycle",
            f"sending {'any amount' if room is None else show_number(room)} round this cycle "
            f"saves {show_number(saving)} for each unit",
            nodes=[arc.tail for arc in cycle],
            edges=[arc.edge for arc in cycle],
        )
    return CostProof(
        _simplest(sum(row.weight * row.flow for row in claim.rows if row.flow)),
        {node: _simplest(Fraction(-length, denominator)) for node, length in distance.items()},
    )


def _violation(invariant: str, reason: str, **where: Any) -> InvariantViolation:
    return InvariantViolation(invariant, reason, "check_min_cost_flow", **where)


def _simplest(number: Exact) -> Exact:
    return number.numerator if number.denominator == 1 else number


def _magnitude(number: Exact) -> Exact:
    return -number if number < 0 else number


def _exact(number: Any) -> Exact | None:
    """Return a finite real number exactly, and anything else as None."""
    if type(number) is int:
        return number
    ratio = ratio_of(number)
    return None if ratio is None else _simplest(Fraction(*ratio))


def _given(number: object, what: str, place: object) -> Exact:
    if (exact := _exact(number)) is None:
        raise nx.NetworkXError(
            f"the {what} {show(place)} is {show(number)}, which is not a usable number"
        )
    return exact


def _is_infinity(number: Any) -> bool:
    return is_infinite(number) and bool(number > 0)


def _read(attribute: Attribute, edge: Edge, data: dict[Any, Any], default: object) -> Any:
    if callable(attribute):
        return attribute(edge[0], edge[1], data)
    return data.get(attribute, default)


def _flatten(flows: Flows, by_key: bool) -> Iterator[tuple[Edge, object]]:
    for u, row in flows.items():
        for v, entry in row.items():
            if not by_key:
                yield (u, v), entry
            elif isinstance(entry, Mapping):
                yield from (((u, v, key), flow) for key, flow in entry.items())
            else:
                raise nx.NetworkXError(
                    f"a multigraph's flows are dicts by key, but {show((u, v))} has {show(entry)}"
                )


class _Claim:
    """A problem and its flows in exact numbers, and the rounding that floats are allowed."""

    def __init__(
        self,
        G: Any,
        flows: Flows,
        demand: Hashable,
        capacity: Attribute,
        weight: Attribute,
        lower: Attribute | None,
    ) -> None:
        self._float_types: set[Any] = set()
        self.demands: dict[Hashable, Exact] = {}
        self.float_demands: dict[Hashable, Exact] = {}
        for node, data in G.nodes(data=True):
            self.demands[node] = _given(given := data.get(demand, 0), "demand of node", node)
            if self._note_floats(given) and given:
                self.float_demands[node] = _magnitude(self.demands[node])

        self.rows: list[_Row] = []
        unread = dict(_flatten(flows, G.is_multigraph()))
        for *ends, data in G.edges(data=True, **({"keys": True} if G.is_multigraph() else {})):
            edge = tuple(ends)
            if (high := _read(capacity, edge, data, math.inf)) is not None:
                low = 0 if lower is None else _read(lower, edge, data, 0)
                price = _read(weight, edge, data, 0)
                self.rows.append(self._row(edge, low, high, price, unread.pop(edge, 0)))
        for edge, flow in unread.items():
            if _exact(flow) != 0:
                reason = f"an edge that is not in the network carries {show(flow)}"
                raise _violation("capacity_constraint", reason, edges=[edge])

        self.tolerance = max(
            Fraction(1, 2**44),
            Fraction(len(self.float_demands), 2**52),
            *(Fraction(4, 2 ** int(np.finfo(kind).nmant)) for kind in self._float_types),
        )

    def _note_floats(self, *amounts: object) -> bool:
        found = False
        for amount in amounts:
            if type(amount) is not int and isinstance(amount, float | np.floating):
                self._float_types.add(float if isinstance(amount, float) else type(amount))
                found = True
        return found

    def _row(self, edge: Edge, low: object, high: object, price: object, moved: object) -> _Row:
        if (flow := _exact(moved)) is None:
            reason = f"a flow is {show(moved)}, which is not a finite number"
            raise _violation("capacity_constraint", reason, edges=[edge])
        lower = _given(low, "lower bound of edge", edge)
        capacity = None if _is_infinity(high) else _given(high, "capacity of edge", edge)
        unusable = capacity == 0 == lower and _is_infinity(price)
        weight = 0 if unusable else _given(price, "weight of edge", edge)
        rounded = self._note_floats(moved, low, 0 if capacity is None else high)
        return _Row(edge, lower, capacity, weight, flow, _magnitude(flow) if rounded else 0)

    def require_bounds(self) -> None:
        for edge, lower, capacity, _, flow, float_size in self.rows:
            if flow < lower and lower - flow > float_size * self.tolerance:
                reason = f"an edge with the lower bound {show_number(lower)}"
            elif capacity is None or flow <= capacity:
                continue
            elif flow - capacity > float_size * self.tolerance:
                reason = f"an edge of capacity {show_number(capacity)}"
            else:
                continue
            reason = f"{reason} carries {show_number(flow)}"
            raise _violation("capacity_constraint", reason, edges=[edge])

    def require_conservation(self) -> dict[Hashable, Exact]:
        """Return the imbalance that each node was allowed."""
        inflow: dict[Hashable, Exact] = dict.fromkeys(self.demands, 0)
        size = inflow | self.float_demands
        for row in self.rows:
            if row.flow and row.edge[0] != row.edge[1]:
                for node, flow in (row.edge[0], -row.flow), (row.edge[1], row.flow):
                    inflow[node] += flow
                    size[node] += row.float_size
        allowance = size | {node: total * self.tolerance for node, total in size.items() if total}
        for node, demand in self.demands.items():
            if _magnitude(inflow[node] - demand) > allowance[node]:
                reason = f"a demand of {show_number(demand)} gets {show_number(inflow[node])}"
                raise _violation("flow_conservation", reason, nodes=[node])
        return allowance

    def residual_arcs(self, denominator: int, allowance: dict[Hashable, Exact]) -> Iterator[_Arc]:
        """Yield the ways to change one edge's flow, with costs in units of 1 / `denominator`."""
        for edge, lower, capacity, weight, flow, float_size in self.rows:
            u, v = edge[:2]
            cost = weight.numerator * (denominator // weight.denominator)
            crumb = min(allowance[u], allowance[v]) if float_size else 0
            if capacity is None or capacity - flow > crumb:
                yield _Arc(u, v, cost, None if capacity is None else capacity - flow, edge)
            if flow - lower > crumb:
                yield _Arc(v, u, -cost, flow - lower, edge)


def _shortest_paths(
    nodes: Iterable[Hashable], arcs: list[_Arc]
) -> tuple[dict[Hashable, int], list[_Arc]]:
    """Return the least cost of a walk to each node, or else a negative cycle."""
    position = {node: vertex for vertex, node in enumerate(nodes)}
    steps = [Arc(position[arc.tail], position[arc.head], 0, 1, 0, arc.cost) for arc in arcs]
    distance = [0] * len(position)
    cycle = Residual(len(position), steps).shortest_paths(distance)
    return dict(zip(position, distance, strict=True)), [arcs[step // 2] for step in cycle]
