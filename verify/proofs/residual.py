"""Searches in a residual network of Python's integers, as a textbook has them."""

import math
from collections import deque
from collections.abc import Container, Iterable, Sequence
from typing import Any, NamedTuple


class Arc(NamedTuple):
    """`high` may be infinite. Room of no more than `crumb` may be due to rounding alone."""

    tail: int
    head: int
    low: int
    high: Any
    flow: int = 0
    cost: int = 0
    edge: int | None = None  # The user's edge, if it stands for one.
    crumb: int = 0


class Residual:
    """Step 2a goes along arc a, and step 2a + 1 against it.

    An infinite arc gets more `room` than all the finite ones could use up.
    """

    def __init__(self, count: int, arcs: Sequence[Arc]) -> None:
        self.arcs = arcs
        self.leaving: list[list[int]] = [[] for _ in range(count)]
        self.target: list[int] = []
        self.room: list[int] = []
        leaving, target, room, infinite = self.leaving, self.target, self.room, []
        for tail, head, low, high, flow, _, _, crumb in arcs:
            step = len(room)
            leaving[tail].append(step)
            leaving[head].append(step + 1)
            target += head, tail
            if high == math.inf:
                infinite.append(step)
                high = flow
            room += (high - flow) * (high - flow > crumb), (flow - low) * (flow - low > crumb)
        self.beyond = sum(room) + 1
        for step in infinite:
            room[step] = 2 * self.beyond

    def reach(self, starts: Iterable[int], backward: bool = False) -> dict[int, int]:
        """Map what `starts` reach, or what reaches them, to the step that the search took."""
        reached, room, target = dict.fromkeys(starts, -1), self.room, self.target
        for vertex in (queue := list(reached)):
            for step in self.leaving[vertex]:
                if room[step ^ backward] and target[step] not in reached:
                    reached[target[step]] = step
                    queue.append(target[step])
        return reached

    def path(self, reached: dict[int, int], end: int) -> list[int]:
        """Return the steps by which a forward search came to `end`."""
        steps = []
        while (step := reached[end]) >= 0:
            steps.append(step)
            end = self.target[step ^ 1]
        return steps[::-1]

    def send(self, sources: Container[int], sink: int, limit: Any = math.inf) -> int:
        """Send as much as can be sent, up to `limit`, by Dinitz's method from the sink's end.

        The amount is at least `beyond` only if it could be any.
        """
        sent, is_local, limit = 0, limit != math.inf, min(limit, self.beyond)
        while sent < limit and (level := self._levels(sources, sink, is_local)):
            sent += self._block(sources, sink, level, limit - sent)
        return sent

    def _levels(self, sources: Container[int], sink: int, is_local: bool) -> dict[int, int] | None:
        """Sources get no level, so a path may end at one from any. A local search stops there."""
        level, room, target = {sink: 0}, self.room, self.target
        layer, is_found = [sink], False
        while layer and not (is_found and is_local):
            before, layer = layer, []
            for vertex in before:
                for step in self.leaving[vertex]:
                    if not room[step ^ 1] or (other := target[step]) in level:
                        continue
                    if other in sources:
                        is_found = True
                    else:
                        level[other] = level[vertex] + 1
                        layer.append(other)
        return level if is_found else None

    def _block(self, sources: Container[int], sink: int, level: dict[int, int], limit: int) -> int:
        room, target, sent = self.room, self.target, 0
        current: dict[int, int] = {}
        path: list[int] = []
        while sent < limit:
            vertex = target[path[-1]] if path else sink
            if vertex in sources:
                amount = min(limit - sent, *(room[step ^ 1] for step in path))
                for step in path:
                    room[step ^ 1] -= amount
                    room[step] += amount
                sent += amount
                path.clear()
                continue
            steps, onward = self.leaving[vertex], level[vertex] + 1
            for place in range(current.get(vertex, 0), len(steps)):
                other = target[steps[place]]
                if room[steps[place] ^ 1] and (level.get(other) == onward or other in sources):
                    current[vertex] = place
                    path.append(steps[place])
                    break
            else:
                if not path:
                    break
                del level[vertex]
                path.pop()
        return sent

    def shortest_paths(self, distance: list[int]) -> list[int]:
        """Lower `distance` until no step shortens it, or else return a negative cycle's steps.

        This is Bellman and Ford's search with Tarjan's refinement: when a vertex gets closer,
        those that were reached through it are dropped, and meeting the tail there shows a cycle.
        """
        target, reached_by = self.target, dict[int, int]()
        costs = [cost for arc in self.arcs for cost in (arc.cost, -arc.cost)]
        children: list[dict[int, None]] = [{} for _ in distance]
        queue, waiting = deque(range(len(distance))), set(range(len(distance)))
        while queue:
            if (tail := queue.popleft()) not in waiting:
                continue
            waiting.remove(tail)
            for step in self.leaving[tail]:
                head = target[step]
                if not self.room[step] or distance[tail] + costs[step] >= distance[head]:
                    continue
                for vertex in (subtree := [head]):
                    subtree += children[vertex]
                if tail in subtree:
                    cycle = [step]
                    while (vertex := target[cycle[-1] ^ 1]) != head:
                        cycle.append(reached_by[vertex])
                    return cycle[::-1]
                for vertex in subtree:
                    if vertex in reached_by:
                        del children[target[reached_by.pop(vertex) ^ 1]][vertex]
                waiting.difference_update(subtree)
                distance[head], reached_by[head] = distance[tail] + costs[step], step
                children[tail][head] = None
                waiting.add(head)
                queue.append(head)
        return []


def circulation(count: int, arcs: Sequence[Arc]) -> list[Arc] | None:
    """Return the arcs with flows that are conserved and within bounds, if there are any such."""
    if any(arc.low > arc.high for arc in arcs):
        return None
    arcs = [arc._replace(flow=max(arc.low, min(arc.flow, arc.high)), crumb=0) for arc in arcs]
    excess = [0] * count
    for arc in arcs:
        excess[arc.tail] -= arc.flow
        excess[arc.head] += arc.flow
    over = [Arc(count, vertex, 0, amount) for vertex, amount in enumerate(excess) if amount > 0]
    short = [Arc(v, count + 1, 0, -amount) for v, amount in enumerate(excess) if amount < 0]
    residual = Residual(count + 2, [*arcs, *over, *short])
    if residual.send({count}, count + 1) < sum(arc.high for arc in over):
        return None
    return [arc._replace(flow=arc.low + residual.room[2 * a + 1]) for a, arc in enumerate(arcs)]


def most_leaving(arcs: Iterable[Arc], side: Container[int]) -> Any:
    """Return the greatest net flow that the bounds allow out of a set of vertices."""
    total = 0
    for tail, head, low, high, _, _, _, _ in arcs:
        if (tail in side) == (head in side):
            continue
        if tail in side and isinstance(high, float):
            return high
        total += high if tail in side else -low
    return total
