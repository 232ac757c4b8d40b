"""Solves a network of a few dozen edges in plain Python, in less time than arrays take to make.

Maximum flows are by shortest augmenting paths (Edmonds and Karp), and cheapest flows by
successive shortest paths, both on exact integers. Each function gives None for whatever is
large, odd or has no optimum. That takes the usual code path, which has all the errors and warnings.
"""

import math
from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from ..model.convert import Graph, stable_order
from ..model.exact import Number, Scale, to_ratio, widest_kind
from ..model.subclasses import redefines_reading
from ..plugins.registry import is_observed
from .lenient import FLOATS_ARE_WHOLE, kind_of, result_scale

# Beyond these, networkx takes longer to read a graph than the usual code path takes in all.
MAX_NODES = 200
MAX_ARCS = 64
_MAX_VIEW_NODES = 40
_MAX_DENOMINATOR = 1 << 4096
_MAX_ROUNDS = 24
_INTS = Scale()


class Arcs(NamedTuple):
    """A graph's arcs. An undirected edge is one each way. `keys` is for a multigraph."""

    adjacency: dict[Any, Any]
    vertex: dict[Hashable, int]
    tails: list[int]
    heads: list[int]
    data: list[Any]
    keys: list[Hashable] | None


def list_arcs(G: Graph) -> Arcs | None:
    """List the arcs of a small graph, unless a plugin waits to watch a kernel solve it."""
    adjacency = G._adj  # type: ignore[attr-defined]
    if redefines_reading(type(G)):
        return None
    if type(adjacency) is not dict and (adjacency := _as_dicts(G, adjacency)) is None:
        return None
    if len(adjacency) > MAX_NODES or sum(map(len, adjacency.values())) > MAX_ARCS or is_observed():
        return None
    index = {node: vertex for vertex, node in enumerate(adjacency)}
    tails, heads, data = [], [], []
    for tail, row in enumerate(adjacency.values()):
        for head, item in row.items():
            tails.append(tail)
            heads.append(index[head])
            data.append(item)
    if not G.is_multigraph():
        return Arcs(adjacency, index, tails, heads, data, None)
    if sum(map(len, data)) > MAX_ARCS:
        return None
    tails = [tail for tail, by_key in zip(tails, data, strict=True) for _ in by_key]
    heads = [head for head, by_key in zip(heads, data, strict=True) for _ in by_key]
    keys = [key for by_key in data for key in by_key]
    return Arcs(adjacency, index, tails, heads, [d for by in data for d in by.values()], keys)


def _as_dicts(view: Graph, adjacency: Mapping[Any, Any]) -> dict[Any, Any] | None:
    """Copy a small view's rows, in an order that no hash seed changes."""
    if next(islice(adjacency, _MAX_VIEW_NODES, None), None) is not None:
        return None
    rows, count = {}, 0
    for node, row in adjacency.items():
        rows[node] = items = list(row.items())
        if (count := count + len(items)) > MAX_ARCS:
            return None
    place = {node: position for position, node in enumerate(stable_order(view, rows))}
    return {node: dict(sorted(rows[node], key=lambda item: place[item[0]])) for node in place}


def in_integers(values: list[Any]) -> tuple[list[Any], Scale] | None:
    """Return integers, with None for infinity, and their scale."""
    if {int}.issuperset(map(type, values)):
        return values, _INTS
    ratios, kinds, fit_floats = [], set(), True
    kind: type
    try:
        for value in values:
            cls = type(value)
            if cls is float and value == math.inf:
                kind, top, bottom = int, 1, 0
            elif cls is float or cls is int or cls is Fraction:
                kind, (top, bottom) = cls, value.as_integer_ratio()
            elif cls is np.ndarray:
                return None
            else:
                kind, top, bottom = to_ratio(value)
            if cls is not float:
                is_binary = not bottom & (bottom - 1)
                fit_floats &= is_binary and abs(top) < FLOATS_ARE_WHOLE > bottom
            if top < 0 == bottom:
                return None
            kinds.add(kind)
            ratios.append((top, bottom))
    except ValueError, OverflowError:
        return None
    scale = Scale(widest_kind(kinds), math.lcm(*[bottom for _, bottom in ratios if bottom]))
    if scale.denominator > _MAX_DENOMINATOR or (scale.kind is float and not fit_floats):
        return None
    unit = scale.denominator
    return [top * (unit // bottom) if bottom else None for top, bottom in ratios], scale


class SmallFlow(NamedTuple):
    """A maximum flow. ``residual[u][v]`` is what u could still send to v."""

    arcs: Arcs
    capacities: list[dict[int, int]]
    residual: list[dict[int, int]]
    sink: int
    amount: int
    scale: Scale

    @property
    def value(self) -> Number:
        return self.scale.nearest(self.amount)

    def sides(self) -> tuple[set[Any], set[Any]]:
        """Return the minimum cut with the smallest sink side."""
        residual, nodes = self.residual, list(self.arcs.vertex)
        queue = [self.sink]
        for head in queue:
            queue += [tail for tail in residual[head] if residual[tail][head] and tail not in queue]
        sink_side = {nodes[vertex] for vertex in queue}
        return set(nodes) - sink_side, sink_side

    def flow_dict(self) -> dict[Any, dict[Any, Number]] | None:
        """Return the flows, unless they go round a cycle, as they very seldom do."""
        nodes, show = list(self.arcs.vertex), self.scale.toward_zero
        rows = {node: dict.fromkeys(row, 0) for node, row in self.arcs.adjacency.items()}
        if self.arcs.keys is not None and self.scale.kind is float and self.amount:
            return None  # A sum of parallel floats has its own rounding.
        if not self.amount:
            return rows  # type: ignore[return-value]
        onward: dict[int, list[int]] = {}
        entering = [0] * len(nodes)
        for tail, row in enumerate(self.capacities):
            for head, capacity in row.items():
                if (flow := capacity - self.residual[tail][head]) > 0:
                    rows[nodes[tail]][nodes[head]] = show(flow)  # type: ignore[assignment]
                    onward.setdefault(tail, []).append(head)
                    entering[head] += 1
        ready = [tail for tail in onward if not entering[tail]]
        for tail in ready:
            for head in onward.get(tail, ()):
                entering[head] -= 1
                if not entering[head]:
                    ready.append(head)
        return None if any(entering) else rows  # type: ignore[return-value]


def max_flow(G: Graph, s: Hashable, t: Hashable, capacity: Any, lenient: bool) -> SmallFlow | None:
    """Solve between two different nodes. If `lenient`, NaN or a negative capacity is no edge."""
    if callable(capacity) or (arcs := list_arcs(G)) is None:
        return None
    values = [data.get(capacity, math.inf) for data in arcs.data]
    if any(map(int.__eq__, arcs.tails, arcs.heads)):
        listed = zip(arcs.tails, arcs.heads, values, strict=True)
        values = [math.inf if tail == head else value for tail, head, value in listed]
    if lenient:
        values = [0 if type(value) is float and value != value else value for value in values]
    if (scaled := in_integers(values)) is None:
        return None
    integers, scale = scaled
    finite = [integer for integer in integers if integer]
    if not lenient and min(finite, default=0) < 0:
        return None
    infinity = sum(map(abs, finite)) + 1
    capacities: list[dict[int, int]] = [{} for _ in arcs.vertex]
    for tail, head, integer in zip(arcs.tails, arcs.heads, integers, strict=True):
        if tail != head and (integer is None or integer > 0):
            capacities[tail][head] = capacities[tail].get(head, 0) + (integer or infinity)
            capacities[head].setdefault(tail, 0)
    residual = list(map(dict.copy, capacities))
    amount = _augment(residual, arcs.vertex[s], arcs.vertex[t])
    if amount >= infinity:
        return None
    if scale.kind is not int:
        kinds = [kind_of(type(value)) for value in values]
        limiting = {kind for kind, c in zip(kinds, integers, strict=True) if c and 0 < c <= amount}
        scale = result_scale(scale, set(kinds), limiting)
    return SmallFlow(arcs, capacities, residual, arcs.vertex[t], amount, scale)


def _augment(residual: list[dict[int, int]], source: int, sink: int) -> int:
    total = 0
    while True:
        parent, queue = {source: source}, [source]
        for tail in queue:
            for head, left in residual[tail].items():
                if left and head not in parent:
                    parent[head] = tail
                    queue.append(head)
            if sink in parent:
                break
        else:
            return total
        path, head = [], sink
        while head != source:
            path.append((parent[head], head))
            head = parent[head]
        amount = min([residual[tail][head] for tail, head in path])
        for tail, head in path:
            residual[tail][head] -= amount
            residual[head][tail] += amount
        total += amount


def cheapest_flow(
    arcs: Arcs,
    demands: list[Any],
    capacities: list[Any],
    weights: list[Any],
    terminals: Sequence[Hashable] = (),
) -> tuple[Number, dict[Any, dict[Any, Any]]] | None:
    """Return the cost and flows that meet `demands`, or send the most between `terminals`."""
    amounts, prices = in_integers(capacities + demands), in_integers(weights)
    if amounts is None or prices is None:
        return None
    (integers, scale), (costs, cost_scale) = amounts, prices
    limits, wanted = integers[: len(costs)], integers[len(costs) :]
    if None in wanted or None in costs or sum(wanted):
        return None
    infinity = sum([abs(integer) for integer in integers if integer]) + 1
    flows = [0] * len(costs)
    for arc, limit in enumerate(limits):
        if limit is None:
            limits[arc] = infinity
        elif limit < 0:
            return None
        if costs[arc] < 0:  # Filled first, it leaves no arc of negative cost to make a cycle.
            if limit is None or terminals:
                return None
            flows[arc] = limit
            wanted[arcs.tails[arc]] += limit
            wanted[arcs.heads[arc]] -= limit
    if terminals:
        source, sink = arcs.vertex[terminals[0]], arcs.vertex[terminals[1]]
        wanted[source], wanted[sink] = -infinity, infinity
    if any(wanted) and not _route(arcs, limits, costs, flows, wanted):
        return None
    if not wanted[sink] if terminals else any(wanted):
        return None  # Unbounded, or infeasible.
    total = sum(map(int.__mul__, flows, costs))
    if scale is not _INTS or cost_scale is not _INTS:
        kind = widest_kind([scale.kind, cost_scale.kind])
        total = Scale(kind, scale.denominator * cost_scale.denominator).nearest(total)  # type: ignore[assignment]
    return total, by_edge(arcs, flows, scale)


def _route(
    arcs: Arcs, limits: list[int], costs: list[int], flows: list[int], wanted: list[int]
) -> bool:
    """Send what can be sent along trees of shortest paths, or say that it takes too many."""
    leaving: list[list[tuple[int, int, int]]] = [[] for _ in wanted]
    residual: list[int] = []  # Arc 2e runs along edge e, and 2e + 1 against it.
    for edge, (tail, head) in enumerate(zip(arcs.tails, arcs.heads, strict=True)):
        leaving[tail].append((2 * edge, head, costs[edge]))
        leaving[head].append((2 * edge + 1, tail, -costs[edge]))
        residual += limits[edge] - flows[edge], flows[edge]
    for _ in range(_MAX_ROUNDS):
        queue = [vertex for vertex, lack in enumerate(wanted) if lack < 0]
        distance, waiting, parent = dict.fromkeys(queue, 0), set(queue), {}
        for tail in queue:
            waiting.remove(tail)
            near = distance[tail]
            for arc, head, cost in leaving[tail]:
                if residual[arc] and (head not in distance or near + cost < distance[head]):
                    distance[head], parent[head] = near + cost, (tail, arc)
                    if head not in waiting:
                        waiting.add(head)
                        queue.append(head)
        sinks = [vertex for vertex in parent if wanted[vertex] > 0]
        if not sinks:
            flows[:] = residual[1::2]
            return True
        for sink in sinks:
            path, root = [], sink
            while wanted[root] >= 0 and root in parent:
                root, arc = parent[root]
                path.append(arc)
            amount = min(wanted[sink], -wanted[root], *[residual[arc] for arc in path])
            for arc in path:
                residual[arc] -= amount
                residual[arc ^ 1] += amount
            wanted[sink] -= amount
            wanted[root] += amount
    return False


def by_edge(arcs: Arcs, flows: list[int], scale: Scale = _INTS) -> dict[Any, dict[Any, Any]]:
    """Return the flows of the arcs by tail, head and, in a multigraph, key."""
    shown: list[Any] = flows
    if scale.kind is not int:
        zero = scale.nearest(0)
        shown = [scale.toward_zero(flow) if flow else zero for flow in flows]
    amounts = iter(shown)  # In the order in which the arcs were listed.
    if arcs.keys is None:
        return {tail: dict(zip(row, amounts, strict=False)) for tail, row in arcs.adjacency.items()}
    return {
        tail: {head: dict(zip(by_key, amounts, strict=False)) for head, by_key in row.items()}
        for tail, row in arcs.adjacency.items()
    }
