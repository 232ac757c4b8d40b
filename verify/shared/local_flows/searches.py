"""The phases of the engine for many small flows: searches from both ends, and blocking flows."""

import numpy as np

from ...checker import Details, Look, State, invariant
from .arcs import ArcChecker


class SearchChecker(ArcChecker):
    def start(self) -> None:
        self.phases = 0
        self.searched: State | None = None  # If the search before this event was checked.

    def on_undone(self, details: Details, snapshot: Look) -> None:
        self.phases = 0

    def on_searched(self, details: Details, snapshot: Look) -> None:
        self.phases += 1
        self.searched = None
        self.phase_bound()

    @invariant
    def phase_bound(self) -> None:
        self.require_at_most(self.phases, 2 * self.count, "phases in one flow")

    def check_searched(self, details: Details, snapshot: Look) -> None:
        state, side = snapshot(), details["about"]
        self.sides_listed(state)
        frontiers = [self.search_levels(state, each) for each in (0, 1)]
        if state["closed"] < 0 and not state["spent"]:
            self.smaller_frontier_meets(state, side, frontiers)
            self.searched = state

    def volume(self, vertices: list[int]) -> int:
        return sum(1 + len(self.arcs_of(vertex)) for vertex in vertices)

    @invariant
    def sides_listed(self, state: State) -> None:
        for side, sign in zip(state["sides"], (1, -1), strict=True):
            if sorted(side.tolist()) != np.flatnonzero(sign * state["level"] > 0).tolist():
                self.fail("the queue does not list each vertex that has a level, once")

    @invariant
    def search_levels(self, state: State, side: int) -> list[int]:
        """Return the frontier."""
        residual, backwards = state["residual"].tolist(), (side == 1) != state["against"]
        layer = [state["sink" if side else "source"]]
        distance: dict[int, int] = {}
        for depth in range(1, state["depth"][side] + 1):
            if depth > 1:
                found = {w for v in layer for w in self.onward(residual, v, backwards)}
                layer = list(found - distance.keys())
            distance.update(dict.fromkeys(layer, depth))
        levels = {v: abs(int(state["level"][v])) for v in state["sides"][side].tolist()}
        for vertex, _ in levels.items() ^ distance.items():
            self.fail("a level is not the distance from the terminal", vertices=[vertex])
        if side == 0 and (passed := self.ends(state) & distance.keys()):
            self.fail("the search from the source went past the sink set", vertices=passed)
        return layer

    @invariant
    def smaller_frontier_meets(self, state: State, side: int, frontiers: list[list[int]]) -> None:
        ahead, behind = map(self.volume, frontiers)
        if side != (0 < state["bias"] * behind < ahead):
            self.fail(f"the wrong side grew, of frontiers with {ahead:,} and {behind:,} arcs")
        residual, backwards = state["residual"].tolist(), (side == 1) != state["against"]
        goals = set(frontiers[1 - side]) | (set() if side else self.ends(state))
        if not any(
            goals.intersection(self.onward(residual, v, backwards)) for v in frontiers[side]
        ):
            self.fail("the searches stopped before they met")

    def on_blocked(self, details: Details, snapshot: Look) -> None:
        if self.searched is not None:
            self.level_graph_blocked(self.searched, snapshot(), details["about"])
            self.blocking_work(self.searched, snapshot())

    @invariant
    def level_graph_blocked(self, before: State, state: State, side: int) -> None:
        level, (near, far) = before["level"].tolist(), before["depth"].tolist()
        ends = {state["sink"]} if side else self.ends(state)

        def is_forward(tail: int, head: int) -> bool:
            if level[tail] == near:
                return level[head] == -far or (head in ends and not side)
            return level[head] == level[tail] + 1 and 0 not in (level[tail], level[head])

        for arc, amount in self.moved(state, before).items():
            edge = (self.tail[arc], self.head[arc])
            if amount > 0 and not is_forward(*(edge[::-1] if state["against"] else edge)):
                self.fail("flow took an arc that is on no shortest path", edges=[edge])
        if state["wanted"] and not state["spent"]:
            residual, layer = state["residual"].tolist(), {state["source"]}
            for _ in range(near + far):
                arcs = ((v, w) for v in layer for w in self.onward(residual, v, state["against"]))
                layer = {head for tail, head in arcs if is_forward(tail, head)}
                if state["sink"] in layer or any(level[v] == 0 for v in layer):
                    self.fail("a shortest path is still open")

    @invariant
    def blocking_work(self, before: State, state: State) -> None:
        """Each arc that the searches touched is passed once, and each path is walked twice."""
        touched, length = np.concatenate(before["sides"]).tolist(), int(before["depth"].sum())
        paths, volume = state["augmentations"] - before["augmentations"], self.volume(touched)
        self.require_at_most(paths, volume, "paths in one phase")
        most = volume + len(touched) + 2 * length * (paths + 1)
        self.require_at_most(state["arc_scans"] - before["arc_scans"], most, "scans in one phase")

    def check_closed(self, details: Details, snapshot: Look) -> None:
        self.sides_listed(snapshot())
        self.smallest_side(snapshot())

    @invariant
    def smallest_side(self, state: State) -> None:
        side = state["closed"]
        start, backwards = state["sink" if side else "source"], (side == 1) != state["against"]
        found = self.reach(state["residual"].tolist(), [start], backwards)
        if wrong := found ^ set(state["sides"][side].tolist()):
            self.fail("the side is not what residual paths join to its terminal", vertices=wrong)

    def check_extended(self, details: Details, snapshot: Look) -> None:
        self.sides_listed(snapshot())
        self.side_extended(snapshot(), details["about"])

    @invariant
    def side_extended(self, state: State, start: int) -> None:
        residual, ends = state["residual"].tolist(), self.ends(state)
        ahead, behind = (side.tolist() for side in state["sides"])
        if start not in ahead + behind:
            self.fail("the vertex that was tried is on neither side", vertices=[start])
        if (found := self.reach(residual, ahead, False)) != set(ahead) or found & ends:
            self.fail("the source's side is not closed, or meets the sink set", vertices=[start])
        for vertex in behind:
            is_end = vertex in ends or self.may_be_pinned(state, vertex)
            if not is_end and ends.isdisjoint(self.onward(residual, vertex, False)):
                self.fail("a vertex on the sink's side has no path there", vertices=[vertex])
            ends.add(vertex)

    def may_be_pinned(self, state: State, vertex: int) -> bool:
        """Say whether the caller may put a vertex on the sink's side by choice."""
        return False
