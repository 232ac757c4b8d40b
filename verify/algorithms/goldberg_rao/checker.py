"""Goldberg and Rao's invariants: binary distances, their progress, and the flow bound."""

import heapq
import math
from collections import Counter

import numpy as np

from ...checker import Details, Look, State, invariant
from ...shared.arcs import Array, where
from .components import NONE, Iteration, OnComponents


class GoldbergRao(OnComponents):
    """`tolerance` is the flow bound at which the run is to stop."""

    always = OnComponents.always | {"scaling_phase"}
    forests_hold_vertices = False

    def start(self) -> None:
        super().start()
        n, m = self.count, len(self.problem.tails)
        self.steps_per_bound = max(1, min(math.isqrt(m), round(n ** (2 / 3))))  # Λ
        self.tolerance = self.step = self.bound = self.phase_bound = 0
        self.searches = self.tree_operations = 0
        self.most_tree_operations = n
        self.iteration: Iteration | None = None  # None if it is not one to check.
        self.counted: Counter[str] = Counter()
        self._measured: tuple[int, Array, Array] | None = None
        # Once the source is this far away, some canonical cut has half the flow bound or less.
        pairs = Counter(map(frozenset, zip(self.problem.tails, self.problem.heads, strict=True)))
        width = 12 * max(pairs.values(), default=1) / self.steps_per_bound
        self.farthest = min(n, 12 * m / self.steps_per_bound, n * math.sqrt(width))

    def on_tree_call(self, details: Details, snapshot: Look) -> None:
        self.tree_operations += 1
        if self.tree_operations > self.most_tree_operations:
            self.iteration_work({})

    def check_scaling_phase(self, details: Details, snapshot: Look) -> None:
        state = snapshot()
        self.flow_bound(state, self.read_arcs(state))
        self.flow_bound_halves(state["bound"])
        self.step, self.phase_bound, self.searches = details["step"], state["bound"], 0
        self.choice_of_step()

    def on_distances(self, details: Details, snapshot: Look) -> None:
        self.searches += 1
        self.iterations_per_phase()
        self.bound = details["bound"]

    def check_distances(self, details: Details, snapshot: Look) -> None:
        state = snapshot()
        residual = self.read_arcs(state)
        distance = self.distances(residual)
        self.binary_distances(distance, state["distance"])
        self.flow_bound(state, residual)
        self.canonical_cuts(state["bound"], residual, distance)

    def on_components(self, details: Details, snapshot: Look) -> None:
        self.iteration, self.tree_operations = None, 0
        self.most_tree_operations = 8 * len(self.problem.tails) + self.count

    def check_components(self, details: Details, snapshot: Look) -> None:
        state = self._with_amounts(snapshot())
        self.phase_ends_in_time()
        residual = state["residual"]
        self.iteration = now = self.iteration_from(residual, self.distances(residual), self.step)
        self.admissible_arcs(now, state)
        self.strong_components(now, state)
        self.component_exits(now, state)
        now.limit = self.step if state["contracted"] else self.bound
        count = state["component_count"]
        self.most_tree_operations = 8 * int(state["first_exit"][count]) + count
        self.counted["contractions"] += state["contracted"]

    def on_blocking_flow(self, details: Details, snapshot: Look) -> None:
        if (now := self.iteration) is not None:
            self.between = state = self._with_amounts(snapshot())
            self.blocking_flow(now, state, details["sent"])
            self.current_exits(now, state)
            self.iteration_work(state)
            self.counted["blocking_flows"] += details["sent"] < now.limit

    def on_binary_flow(self, details: Details, snapshot: Look) -> None:
        if (now := self.iteration) is not None:
            state = snapshot()
            residual = self.read_arcs(state)
            self.routed_flow(state, residual)
            self.flow_bound(state, residual)
            self.distance_progress(now, residual, details["sent"])
            self.routes_stay_inside(state, residual)

    def check_solved(self, details: Details, snapshot: Look) -> None:
        counted = {"phases": self.seen["scaling_phase"], "iterations": self.seen["binary_flow"]}
        if self.ledger.report.every == 1:
            counted |= {key: self.counted[key] for key in ("blocking_flows", "contractions")}
        self.stats_are_counts(details["stats"], counted)

    def _with_amounts(self, state: State) -> State:
        return state | {"residual": state["residual"].astype(self.amounts)}

    def distances(self, residual: Array) -> Array:
        """Run Dijkstra's algorithm from the sink. No path is given as n."""
        if (last := self._measured) and last[0] == self.step and (last[1] == residual).all():
            return last[2]
        arcs = self.mate[residual[self.mate] > 0]  # In order of their heads.
        starts = np.searchsorted(self.head[arcs], np.arange(self.count + 1)).tolist()
        tails, lengths = self.tail[arcs].tolist(), (residual[arcs] < 3 * self.step).tolist()
        distance = [self.count] * self.count
        distance[self.sink] = 0
        heap = [(0, self.sink)]
        while heap:
            length, vertex = heapq.heappop(heap)
            for arc in range(starts[vertex], starts[vertex + 1]):
                if (further := length + lengths[arc]) < distance[tails[arc]]:
                    distance[tails[arc]] = further
                    heapq.heappush(heap, (further, tails[arc]))
        self._measured = self.step, residual, np.array(distance)
        return self._measured[2]

    @invariant
    def choice_of_step(self) -> None:
        if self.step != (right := -(-self.phase_bound // self.steps_per_bound)):
            self.fail(
                f"Δ is {self.amount(self.step)}, but F = {self.amount(self.phase_bound)} "
                f"and Λ = {self.steps_per_bound} call for {self.amount(right)}"
            )

    @invariant
    def phase_ends_in_time(self) -> None:
        if self.bound <= max(self.phase_bound // 2, self.tolerance):
            reason = (
                f"the phase goes on, though the flow bound is down to {self.amount(self.bound)}"
            )
            self.fail(reason)

    @invariant
    def iterations_per_phase(self) -> None:
        most = self.steps_per_bound + self.farthest + 2
        self.require_at_most(self.searches, most, "iterations in a phase")

    @invariant
    def iteration_work(self, state: State) -> None:
        """Each exit is linked once and cut once, and no search goes back over its arcs."""
        self.require_at_most(self.tree_operations, self.most_tree_operations, "tree operations")
        if state and (now := self.iteration):
            most = now.admissible.sum() + now.reached.sum()
            self.require_at_most(state["search_scans"], most, "scans in the search for components")
            exits = state["first_exit"][state["component_count"]]
            self.require_at_most(state["exit_scans"], 2 * exits, "scans of exits")

    @invariant
    def binary_distances(self, distance: Array, labels: list[int | None]) -> None:
        """The solver need not look beyond the source."""
        top = min(distance[self.source], self.count - 1)
        for vertex, (right, held) in enumerate(zip(distance.tolist(), labels, strict=True)):
            if right <= top if held is None else held != right:
                shown = math.inf if right == self.count else right
                self.fail(f"the distance is {shown}, but the solver has {held}", vertices=[vertex])

    @invariant
    def distance_progress(self, now: Iteration, residual: Array, sent: int) -> None:
        old, new = now.distance, self.distances(residual)
        for vertex in where(new < old):
            self.fail(f"a distance fell from {old[vertex]} to {new[vertex]}", vertices=[vertex])
        if sent < now.limit and new[self.source] == old[self.source]:
            # Special arcs anticipate a flow of Δ. A larger one may open a way within a level.
            opened = (residual >= 3 * self.step) & ~now.length_zero
            if sent <= self.step or not (opened & (old[self.tail] == old[self.head])).any():
                reason = f"a blocking flow left the source's distance at {old[self.source]}"
                self.fail(reason, vertices=[self.source])

    @invariant
    def flow_bound(self, state: State, residual: Array) -> None:
        side = np.array(state["source_side"], np.bool_)
        if not side[self.source] or side[self.sink]:
            self.fail("the solver's cut does not part the source from the sink")
        crossing = side[self.tail] & ~side[self.head] & (residual > 0)
        if (capacity := int(residual[crossing].sum())) != state["bound"]:
            self.fail(
                f"the flow bound is {self.amount(state['bound'])}, "
                f"but its cut has residual capacity {self.amount(capacity)}",
                edges=self.pairs(where(crossing)),
            )

    @invariant
    def canonical_cuts(self, bound: int, residual: Array, distance: Array) -> None:
        top, level = distance[self.source], distance[self.tail]
        crossing = (distance[self.head] < level) & (level <= top)
        capacity = np.zeros(top + 1, self.amounts)
        np.add.at(capacity, level[crossing], residual[crossing])
        if top and (least := int(capacity[1:].min())) < bound:
            self.fail(
                f"the flow bound is {self.amount(bound)}, "
                f"though a canonical cut has only residual capacity {self.amount(least)}"
            )

    @invariant
    def flow_bound_halves(self, bound: int) -> None:
        if bound <= self.tolerance:
            self.fail(f"a phase starts, though the flow bound is down to {self.amount(bound)}")
        if self.number > 1 and bound > self.phase_bound // 2:
            self.fail(
                "in a phase the flow bound has gone only "
                f"from {self.amount(self.phase_bound)} to {self.amount(bound)}"
            )

    @invariant
    def routed_flow(self, state: State, residual: Array) -> None:
        self.require_flow(residual, state["value"])

    @invariant
    def routes_stay_inside(self, state: State, residual: Array) -> None:
        component, change = self.between["component"], residual - self.between["residual"]
        inside = (component[self.tail] == component[self.head]) & (component[self.tail] != NONE)
        if wrong := where((change != 0) & (~inside | (change > 2 * self.step))):
            reason = "routing takes more than 2Δ, or an arc that is inside no component"
            self.fail(reason, edges=self.pairs(wrong))
        if any(state["excess"]) or set(state["tree_arc"]) != {NONE}:
            left = zip(state["excess"], state["tree_arc"], strict=True)
            wrong = [vertex for vertex, each in enumerate(left) if each != (0, NONE)]
            self.fail("an excess or a tree arc is left for the next iteration", vertices=wrong)
