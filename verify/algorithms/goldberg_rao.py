"""Goldberg and Rao's invariants: binary distances, their progress, and the flow bound."""

import heapq
import math
from collections import Counter
from collections.abc import Iterator

from ..checker import Checker, Details, Look, State, invariant
from ..flows import edge_residuals, require_flow


class GoldbergRao(Checker):
    forests_hold_vertices = False

    def start(self) -> None:
        self.step = 0
        # As last checked in this phase, and whether a blocking flow has come since.
        self.distance: list[float] | None = None
        self.blocked = False
        self.checked_phase: tuple[int, int] | None = None

    def on_scaling_phase(self, details: Details, snapshot: Look) -> None:
        self.step, self.distance = details["step"], None

    def check_scaling_phase(self, details: Details, snapshot: Look) -> None:
        self.flow_bound(snapshot())
        self.flow_bound_halves(snapshot()["bound"])

    def check_distances(self, details: Details, snapshot: Look) -> None:
        distance = self.binary_distances(snapshot())
        self.distance_progress(distance)
        self.flow_bound(snapshot())
        self.canonical_cuts(snapshot(), distance)
        self.distance, self.blocked = distance, False

    def on_binary_flow(self, details: Details, snapshot: Look) -> None:
        self.blocked |= details["sent"] < self.step

    def check_binary_flow(self, details: Details, snapshot: Look) -> None:
        self.routed_flow(snapshot())
        self.flow_bound(snapshot())

    def _residual_arcs(self, state: State) -> Iterator[tuple[int, int, int]]:
        problem = self.problem
        edges = zip(problem.tails, problem.heads, *edge_residuals(state), strict=True)
        for tail, head, spare, flow in edges:
            if spare:
                yield tail, head, spare
            if flow:
                yield head, tail, flow

    @invariant
    def binary_distances(self, state: State) -> list[float]:
        """Compare with Dijkstra's algorithm. The solver need not look beyond the source."""
        source, sink = self.problem.source, self.problem.sink
        assert source is not None
        assert sink is not None
        entering: list[list[tuple[int, int]]] = [[] for _ in self.problem.nodes]
        for tail, head, residual in self._residual_arcs(state):
            entering[head].append((tail, 0 if residual >= 3 * self.step else 1))
        distance = [math.inf] * len(entering)
        heap = [(0, sink)]
        while heap:
            length, vertex = heapq.heappop(heap)
            if distance[vertex] == math.inf:
                distance[vertex] = length
                for tail, extra in entering[vertex]:
                    heapq.heappush(heap, (length + extra, tail))
        for vertex, (right, held) in enumerate(zip(distance, state["distance"], strict=True)):
            may_be_unknown = right == math.inf or right > distance[source]
            if held != right and not (held is None and may_be_unknown):
                self.fail(f"the distance is {right}, but the solver has {held}", vertices=[vertex])
        return distance

    @invariant
    def distance_progress(self, distance: list[float]) -> None:
        if self.distance is None:
            return
        for vertex, (old, new) in enumerate(zip(self.distance, distance, strict=True)):
            if new < old:
                self.fail(f"a distance fell from {old} to {new}", vertices=[vertex])
            if vertex == self.problem.source and self.blocked and new == old:
                reason = f"a blocking flow left the source's distance at {old}"
                self.fail(reason, vertices=[vertex])

    @invariant
    def flow_bound(self, state: State) -> None:
        side, source, sink = state["source_side"], self.problem.source, self.problem.sink
        if not side[source] or side[sink]:
            self.fail("the solver's cut does not part the source from the sink")
        crossing = [arc for arc in self._residual_arcs(state) if side[arc[0]] > side[arc[1]]]
        if (capacity := sum(residual for _, _, residual in crossing)) != state["bound"]:
            self.fail(
                f"the flow bound is {self.amount(state['bound'])}, "
                f"but its cut has {self.amount(capacity)} to spare",
                edges=[(tail, head) for tail, head, _ in crossing],
            )

    @invariant
    def canonical_cuts(self, state: State, distance: list[float]) -> None:
        assert self.problem.source is not None
        top = distance[self.problem.source]
        capacity: Counter[float] = Counter()
        for tail, head, residual in self._residual_arcs(state):
            if distance[head] < distance[tail] <= top:
                capacity[distance[tail]] += residual
        least = 0 if top == math.inf else min(capacity.values(), default=state["bound"])
        if least < state["bound"]:
            self.fail(
                f"the flow bound is {self.amount(state['bound'])}, "
                f"though a canonical cut has only {self.amount(least)} to spare"
            )

    @invariant
    def flow_bound_halves(self, bound: int) -> None:
        if self.checked_phase is not None:
            number, earlier = self.checked_phase
            if bound > earlier >> (self.number - number):
                self.fail(
                    f"since phase {number} the flow bound has gone only "
                    f"from {self.amount(earlier)} to {self.amount(bound)}"
                )
        self.checked_phase = self.number, bound

    @invariant
    def routed_flow(self, state: State) -> None:
        require_flow(self, edge_residuals(state)[1], state["value"])


CHECKER = GoldbergRao
