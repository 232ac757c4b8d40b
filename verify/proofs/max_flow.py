"""Proves a flow dict feasible and maximum, whichever solver it came from."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_maxflow_extra import FlowNetwork
from nx_maxflow_extra.model.convert import Attribute, Graph
from nx_maxflow_extra.model.exact import Number, show
from nx_maxflow_extra.model.nodes import check_terminals

from ..invariants import show_number
from ..violation import InvariantViolation
from .claims import INTEGERS, Claimed, Flows, flow_dict, in_widest_kind, is_infinite, ratio_of
from .columns import maximum_of
from .units import TRUSTED_BITS

type Edge = tuple[Hashable, ...]  # (u, v), or (u, v, key) where flows are given by key.


class Proof(NamedTuple):
    """The value of a maximum flow, and the two sides of a cut with that capacity."""

    value: Number
    cut: tuple[set[Any], set[Any]]


def check_max_flow(
    G: Graph | FlowNetwork, s: Any, t: Any, flows: Claimed, capacity: Attribute = "capacity"
) -> Proof:
    """Prove that `flows` is a maximum flow from `s` to `t`, in linear time.

    Parameters
    ----------
    G, s, t, capacity
        The problem, as for `nx_maxflow_extra.goldfarb_hao`, or a `FlowNetwork` and its terminals.
    flows : dict of dicts
        ``flows[u][v]``, as from ``nx.maximum_flow``; what is missing is zero. In a
        multigraph it is the total of the parallel edges, or a dict by key. For a
        `FlowNetwork` it may be a column by edge, or a result.

    Returns
    -------
    value : number
        The capacity of the cut, which the flow fills.
    cut : pair of sets
        The nodes that `s` reaches in the residual network, and the others.

    Raises
    ------
    InvariantViolation
        Named ``capacity_constraint``, ``flow_conservation`` or ``no_augmenting_path``.
    NetworkXError
        If the problem is not valid, or `flows` is not a dict of dicts.

    Notes
    -----
    The arithmetic is exact. If any number is a float, an edge's flow f may be off by
    ``2**-44 * max(f, min(c, value))``, where c is the larger capacity of the edge and its
    opposite, and a node's balance by the sum of that over its edges.

    Examples
    --------
    >>> import networkx as nx, verify
    >>> G = nx.DiGraph([(0, 1, {"capacity": 3}), (1, 2, {"capacity": 2})])
    >>> verify.check_max_flow(G, 0, 2, {0: {1: 2}, 1: {2: 2}})
    Proof(value=2, cut=({0, 1}, {2}))
    """
    if isinstance(G, FlowNetwork):
        return Proof(*maximum_of(G, s, t, flows))
    check_terminals(G, s, t, show)
    flows = flow_dict(flows)

    claim = _Claim(G, flows, capacity)
    allowance = claim.allowances(t)
    claim.require_capacities(allowance)
    claim.require_conservation(allowance, {s, t})
    # A cut that needs no allowance is exactly minimum, so that is looked for first.
    reached = claim.search(s, {})
    if t in reached and allowance:
        reached = claim.search(s, allowance)
    if t in reached:
        raise claim.augmenting_path(reached, t)
    crossing = [c for (u, v, *_), c in claim.capacity.items() if u in reached and v not in reached]
    return Proof(claim.restore(sum(crossing)), (set(reached), set(G) - reached.keys()))


def _violation(invariant: str, reason: str, **where: Any) -> InvariantViolation:
    return InvariantViolation(invariant, reason, "check_max_flow", **where)


class _Claim:
    """Capacities and flows by directed edge, as integers over one denominator."""

    def __init__(self, G: Graph, flows: Flows, capacity: Attribute) -> None:
        self.types: set[type] = set()
        self.infinite: set[Edge] = set()
        capacities = list(self._read_capacities(G, flows, capacity))
        moved = list(self._read_flows(G, flows))
        floats = [kind for kind in self.types if issubclass(kind, float | np.floating)]
        self.trusted_bits = min(map(_trusted_bits, floats), default=0)
        bottoms = {bottom for _, _, bottom in capacities + moved}
        self.denominator = math.lcm(*bottoms) << self.trusted_bits
        factor = {bottom: self.denominator // bottom for bottom in bottoms}
        self.capacity: dict[Edge, int] = {}
        for edge, top, bottom in capacities:
            self.capacity[edge] = self.capacity.get(edge, 0) + max(top, 0) * factor[bottom]
        self.flow = {edge: top * factor[bottom] for edge, top, bottom in moved if top}

    def _ratio(self, number: Any) -> tuple[int, int] | None:
        """Return `ratio_of` a number, and note its type unless it is an integer's."""
        if (ratio := ratio_of(number)) and not isinstance(number, INTEGERS):
            self.types.add(type(number))
        return ratio

    def _read_capacities(
        self, G: Any, flows: Flows, capacity: Attribute
    ) -> Iterator[tuple[Edge, int, int]]:
        directed = G.is_directed()
        edges = G.edges(keys=True, data=True) if G.is_multigraph() else G.edges(data=True)
        for u, v, *key, data in edges:
            given = capacity(u, v, data) if callable(capacity) else data.get(capacity, math.inf)
            if given is None:
                continue
            ratio = self._ratio(given)
            if ratio is None and not is_infinite(given):
                raise nx.NetworkXError(
                    f"the capacity of edge {show((u, v, *key))} is {show(given)}, "
                    "which is not a usable number"
                )
            for tail, head in [(u, v)] if directed or u == v else [(u, v), (v, u)]:
                by_key = key and isinstance(flows.get(tail, {}).get(head), Mapping)
                edge = (tail, head, *key) if by_key else (tail, head)
                if ratio is None and given > 0:
                    self.infinite.add(edge)
                yield edge, *(ratio or (0, 1))

    def _read_flows(self, G: Graph, flows: Flows) -> Iterator[tuple[Edge, int, int]]:
        multigraph = G.is_multigraph()
        for u, row in flows.items():
            for v, entry in row.items():
                parts: list[tuple[Edge, Any]] = [((u, v), entry)]
                if multigraph and isinstance(entry, Mapping):
                    parts = [((u, v, key), flow) for key, flow in entry.items()]
                for edge, flow in parts:
                    if (ratio := self._ratio(flow)) is None:
                        reason = f"a flow is {show(flow)}, which is not a finite number"
                        raise _violation("capacity_constraint", reason, edges=[edge])
                    yield edge, *ratio

    def _limit(self, edge: Edge) -> int | float:
        return math.inf if edge in self.infinite else self.capacity.get(edge, 0)

    def _shown(self, amount: int) -> str:
        if self.trusted_bits:
            return show(self.restore(amount))
        return show_number(Fraction(amount, self.denominator))

    def restore(self, amount: int) -> Number:
        """Return an amount in the widest kind of number that the problem and the flows use."""
        return in_widest_kind(Fraction(amount, self.denominator), self.types)

    def allowances(self, sink: Hashable) -> dict[Edge, int]:
        """Return how far rounding may have moved each edge's flow; with no floats, nothing."""
        if not self.trusted_bits:
            return {}
        value = abs(sum(f * ((e[1] == sink) - (e[0] == sink)) for e, f in self.flow.items()))
        allowance = {}
        for edge in self.capacity | self.flow:
            # Solvers keep one number for an edge and its opposite, so either sets its scale.
            width = max(self._limit(edge), self._limit((edge[1], edge[0], *edge[2:])))
            scale = max(self.flow.get(edge, 0), int(min(width, value)))
            allowance[edge] = scale >> self.trusted_bits
        return allowance

    def require_capacities(self, allowance: Mapping[Edge, int]) -> None:
        for edge, flow in self.flow.items():
            slack = allowance.get(edge, 0)
            if flow < -slack:
                reason = f"a flow is negative: {self._shown(flow)}"
            elif flow - slack <= self._limit(edge):
                continue
            elif edge in self.capacity:
                limit = self._shown(self.capacity[edge])
                reason = f"an edge of capacity {limit} carries {self._shown(flow)}"
            else:
                reason = f"an edge that is not in the network carries {self._shown(flow)}"
            raise _violation("capacity_constraint", reason, edges=[edge])

    def require_conservation(self, allowance: Mapping[Edge, int], ends: set[Hashable]) -> None:
        surplus: defaultdict[Hashable, int] = defaultdict(int)
        slack: defaultdict[Hashable, int] = defaultdict(int)
        for edge, flow in self.flow.items():
            surplus[edge[0]] -= flow
            surplus[edge[1]] += flow
        for edge, amount in allowance.items():
            if edge[0] != edge[1]:
                slack[edge[0]] += amount
                slack[edge[1]] += amount
        for node, amount in surplus.items():
            if abs(amount) > slack[node] and node not in ends:
                more, less = ("enters", "leaves") if amount > 0 else ("leaves", "enters")
                reason = f"{self._shown(abs(amount))} more {more} a node than {less} it"
                if allowance:
                    reason += f", and rounding accounts for at most {self._shown(slack[node])}"
                raise _violation("flow_conservation", reason, nodes=[node])

    def search(
        self, source: Hashable, allowance: Mapping[Edge, int]
    ) -> dict[Hashable, tuple[Edge, bool] | None]:
        """Map what `source` reaches to the edge that led there, and whether it did forwards."""
        steps: defaultdict[Hashable, list[tuple[Edge, bool]]] = defaultdict(list)
        for edge in self.capacity:
            flow, slack = self.flow.get(edge, 0), allowance.get(edge, 0)
            if flow + slack < self._limit(edge):
                steps[edge[0]].append((edge, True))
            if flow > slack:
                steps[edge[1]].append((edge, False))
        reached: dict[Hashable, tuple[Edge, bool] | None] = {source: None}
        for node in (queue := [source]):
            for edge, forwards in steps[node]:
                if (other := edge[forwards]) not in reached:
                    reached[other] = edge, forwards
                    queue.append(other)
        return reached

    def augmenting_path(
        self, reached: Mapping[Hashable, tuple[Edge, bool] | None], sink: Hashable
    ) -> InvariantViolation:
        nodes, edges, room = [sink], [], []
        while step := reached[nodes[-1]]:
            edge, forwards = step
            nodes.append(edge[not forwards])
            edges.append(edge)
            if not forwards:
                room.append(self.flow[edge])
            elif edge not in self.infinite:
                room.append(self.capacity[edge] - self.flow.get(edge, 0))
        more = f"{self._shown(min(room))} more" if room else "any amount"
        reason = f"the flow is not maximum: {more} can be sent along a path"
        return _violation("no_augmenting_path", reason, nodes=nodes[::-1], edges=edges[::-1])


def _trusted_bits(kind: type) -> int:
    """Floats narrower than Python's are trusted in all but their last three bits."""
    return min(TRUSTED_BITS, np.finfo(kind).nmant - 2 if issubclass(kind, np.floating) else 53)
