"""Chooses the part of a flow to draw, and where its nodes go."""

from collections import defaultdict
from collections.abc import Container, Hashable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ..model.exact import Array, negated

MAX_NODES = 40
EDGES_PER_NODE = 4
MAX_COLUMNS = 8


@dataclass
class Flow:
    """Edges that point the way they flow. `near_sink` marks a minimum cut's far side.

    `points` has the coordinates that a file gave, with NaN for those that it did not.
    """

    nodes: Sequence[Hashable]
    tails: Array
    heads: Array
    capacities: Array
    flows: Array
    directed: bool
    sources: list[int]
    sinks: list[int]
    near_sink: Array | None
    points: Array | None = None
    worth_widening: Array | None = None  # A mark for each edge.

    @classmethod
    def of(
        cls,
        nodes: Sequence[Hashable],
        tails: Array,
        heads: Array,
        capacities: Array,
        flows: Array,
        directed: bool,
        sources: list[int],
        sinks: list[int],
        sink_side: Container[Hashable] | None,
        mixed: bool = False,
    ) -> Flow:
        """Leave out loops, and turn round the undirected edges whose flow is negative.

        A `mixed` network is directed, but has some of those.
        """
        kept = tails != heads
        tails, heads, capacities, flows = tails[kept], heads[kept], capacities[kept], flows[kept]
        if not directed or mixed:
            against = flows < 0
            tails, heads = np.where(against, heads, tails), np.where(against, tails, heads)
            flows = np.array([negated(f) if f < 0 else f for f in flows.tolist()], flows.dtype)
        near_sink = None if sink_side is None else np.array([node in sink_side for node in nodes])
        return cls(nodes, tails, heads, capacities, flows, directed, sources, sinks, near_sink)

    @property
    def in_cut(self) -> Array:
        if self.near_sink is None:
            return np.zeros(len(self.tails), bool)
        before, after = self.near_sink[self.tails], self.near_sink[self.heads]
        crossing: Array = (~before & after) if self.directed else (before != after)
        return crossing

    def part(self, vertices: Array, edges: Array) -> Flow:
        """Return these sorted `vertices`, and `edges` between them."""
        position = {vertex: index for index, vertex in enumerate(vertices.tolist())}
        return replace(
            self,
            nodes=[self.nodes[vertex] for vertex in position],
            tails=vertices.searchsorted(self.tails[edges]),
            heads=vertices.searchsorted(self.heads[edges]),
            capacities=self.capacities[edges],
            flows=self.flows[edges],
            sources=[position[vertex] for vertex in self.sources if vertex in position],
            sinks=[position[vertex] for vertex in self.sinks if vertex in position],
            near_sink=None if self.near_sink is None else self.near_sink[vertices],
            worth_widening=None if self.worth_widening is None else self.worth_widening[edges],
            points=None if self.points is None else self.points[vertices],
        )


def _largest(flow: Flow, edges: Array, count: int) -> Array:
    largest: Array = edges[np.argsort(-flow.flows[edges], kind="stable")[:count]]
    return largest


def excerpt(flow: Flow, max_nodes: int) -> Flow:
    """Return the flow if it is small, or else the surroundings of its cut's largest edges."""
    in_cut = flow.in_cut
    chosen = np.ones(len(flow.nodes), bool)
    if len(flow.nodes) > max_nodes:
        chosen[:] = False
        important = np.flatnonzero(in_cut if in_cut.any() else flow.flows != 0)
        if flow.worth_widening is not None and flow.worth_widening.any():
            important = np.flatnonzero(flow.worth_widening)
        seeds = _largest(flow, important, max(1, max_nodes // (5 if in_cut.any() else 10)))
        ends = [*flow.tails[seeds], *flow.heads[seeds]] or [*flow.sources, *flow.sinks] or [0]
        chosen[ends[:max_nodes]] = True
        while _grow(flow, chosen, max_nodes):
            pass
    edges = np.flatnonzero(chosen[flow.tails] & chosen[flow.heads])
    if len(edges) > (most := EDGES_PER_NODE * max_nodes):
        crossing = _largest(flow, edges[in_cut[edges]], most * 3 // 4)
        others = _largest(flow, edges[~in_cut[edges]], most - len(crossing))
        edges = np.sort(np.concatenate([crossing, others]))
    return flow.part(np.flatnonzero(chosen), edges)


def _grow(flow: Flow, chosen: Array, max_nodes: int) -> bool:
    """Give each chosen vertex its busiest new neighbour, upstream and down. Tell if any."""
    at_tail = chosen[flow.tails]
    leaving = np.flatnonzero(at_tail != chosen[flow.heads])
    count = start = int(chosen.sum())
    served = set()
    for edge in _largest(flow, leaving, 1000 * max_nodes).tolist():
        ends = flow.tails[edge], flow.heads[edge]
        inside, outside = ends if at_tail[edge] else ends[::-1]
        if count == max_nodes or (count > start and not flow.flows[edge]):
            break
        if (inside, at_tail[edge]) not in served and not chosen[outside]:
            served.add((inside, at_tail[edge]))
            chosen[outside] = True
            count += 1
    return start < count < max_nodes


def _distances(neighbours: dict[int, list[int]], members: list[int], starts: list[int]) -> Array:
    """Return the steps from `starts` to each of `members`, going only through them."""
    steps, allowed = dict.fromkeys(starts, 0), set(members)
    waiting = iter(members)
    queue, position = list(steps), 0
    while len(steps) < len(allowed):
        if position == len(queue):  # What is not connected starts beside the starts.
            queue.append(next(vertex for vertex in waiting if vertex not in steps))
            steps[queue[-1]] = 1 if starts else 0
        vertex = queue[position]
        position += 1
        for other in neighbours[vertex]:
            if other in allowed and other not in steps:
                steps[other] = steps[vertex] + 1
                queue.append(other)
    return np.array([steps[vertex] for vertex in members], int)


def on_the_map(flow: Flow) -> Array | None:
    """Return the file's points, moved as little as puts them about a unit apart."""
    points = flow.points
    if points is None or len(points) < 2 or not (np.abs(points) < 1e100).all():
        return None
    if not (extent := np.ptp(points, axis=0).max()):
        return None
    count = len(points)
    points = (points - points.min(0)) / extent * min(1.5 * count**0.5 + 1, 10)
    # A nudge parts the nodes that share a point.
    points += 1e-3 * np.column_stack([np.cos(np.arange(count)), np.sin(np.arange(count))])
    for _ in range(200):
        offsets = points[:, None] - points
        gaps = np.hypot(offsets[..., 0], offsets[..., 1]) + np.eye(count)
        if gaps.min() > 0.9:
            break
        points += (offsets * (np.maximum(1 - gaps, 0) / (gaps + 1e-9))[..., None]).sum(axis=1) / 4
    spread: Array = points
    return spread


def lay_out(flow: Flow, whole: bool) -> tuple[Array, Array | None, bool]:
    """Return points a unit apart, the ends of the cut's line, and whether they are folded.

    A long, low picture is folded into bands, which run to the right and the left in turn.
    """
    points = _in_columns(_columns(flow, whole), flow)
    if not len(points):
        return points, None, False
    first, (length, height) = points[:, 0].min(), np.ptp(points, axis=0) + 1
    cut_x = -0.5 - first
    bands = min(int(-(-length // MAX_COLUMNS)), round((2 * length / (height + 0.5)) ** 0.5))
    per_band = -(-length // bands) if bands > 1 and length > MAX_COLUMNS + 1 else length + 1
    while flow.near_sink is not None and cut_x > 0 and (cut_x + 0.5) % per_band == 0:
        per_band += 1  # The cut must not fall on a turn.
    reach = height / 2 if per_band < length else height / 2 + 0.2
    middle = (points[:, 1].min() + points[:, 1].max()) / 2
    points = np.vstack([points - (first, 0), [(cut_x, middle - reach), (cut_x, middle + reach)]])
    band = np.maximum(points[:, 0], 0) // per_band
    along = points[:, 0] - band * per_band
    points[:, 0] = np.where(band % 2, per_band - 1 - along, along)
    points[:, 1] -= band * (height + 0.25)
    return points[:-2], None if flow.near_sink is None else points[-2:], per_band < length


def _columns(flow: Flow, whole: bool) -> Array:
    """Return each node's column. Those on the source's side of a cut are negative."""
    neighbours: dict[int, list[int]] = defaultdict(list)
    for tail, head in zip(flow.tails.tolist(), flow.heads.tolist(), strict=True):
        neighbours[tail].append(head)
        neighbours[head].append(tail)
    everyone = list(range(len(flow.nodes)))
    if flow.near_sink is None:
        starts = flow.sources or sorted(set(everyone) - set(flow.heads[flow.flows != 0].tolist()))
        return _distances(neighbours, everyone, starts)

    column = np.zeros(len(everyone), int)
    in_cut = flow.in_cut
    at_cut = {*flow.tails[in_cut].tolist(), *flow.heads[in_cut].tolist()}
    for far, terminals in (False, flow.sources), (True, flow.sinks):
        members = [vertex for vertex in everyone if flow.near_sink[vertex] == far]
        if whole:
            steps = _distances(neighbours, members, terminals)
            steps = steps.max(initial=0) - steps
        else:
            steps = _distances(neighbours, members, [v for v in members if v in at_cut])
        column[members] = steps if far else -1 - steps
    return column


def _with_waypoints(columns: list[int], flow: Flow) -> dict[int, list[int]]:
    """Return neighbours, after adding to `columns` a point wherever a flow skips a column."""
    neighbours: dict[int, list[int]] = defaultdict(list)
    allowance = 2 * len(columns)
    for tail, head, amount in zip(
        flow.tails.tolist(), flow.heads.tolist(), flow.flows, strict=True
    ):
        left, right = sorted((tail, head), key=columns.__getitem__)
        skipped = range(columns[left] + 1, columns[right])
        path = [left, right]
        if amount and len(columns) + len(skipped) <= allowance:
            path[1:1] = range(len(columns), len(columns) + len(skipped))
            columns.extend(skipped)
        for one, other in pairwise(path):
            neighbours[one].append(other)
            neighbours[other].append(one)
    return neighbours


def _in_columns(column_of_node: Array, flow: Flow) -> Array:
    """Order each column by the mean height of its neighbours, which untangles most edges."""
    column = column_of_node.tolist()
    neighbours = _with_waypoints(column, flow)
    groups = [[v for v, at in enumerate(column) if at == x] for x in sorted(set(column))]
    tallest = max(map(len, groups), default=1)
    height = np.zeros(len(column))
    for sweep in range(9):
        direction = -1 if sweep % 2 else 1
        for group in groups[::direction]:
            pull = {}
            for vertex in group:
                behind = [
                    v for v in neighbours[vertex] if (column[vertex] - column[v]) * direction > 0
                ]
                pull[vertex] = height[behind].mean() if behind else height[vertex]
            group.sort(key=pull.__getitem__)
            spacing = min(1.5, tallest / len(group))
            height[group] = (np.arange(len(group)) - (len(group) - 1) / 2) * spacing
    return np.column_stack([column, -height]).astype(float)[: len(flow.nodes)]
