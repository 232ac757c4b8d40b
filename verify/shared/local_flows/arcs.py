"""The arcs of the engine for many small flows, and the flow that is in them."""

from collections import Counter
from collections.abc import Collection, Container, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ...checker import Checker, Details, Look, State, invariant

_FIXED = ("first", "head", "mate", "leaving", "entering")


class Flow(NamedTuple):
    """A flow that was found feasible. If it is a maximum, `cut` is a side that proves it."""

    source: int
    sink: int
    against: bool
    value: int
    limit: int
    receivers: set[int]
    cut: set[int] | None


class ArcChecker(Checker):
    """Proves every flow, however few operations are checked: the answers rest on them."""

    flow: Flow

    def on_laid_out(self, details: Details, snapshot: Look) -> None:
        state = snapshot()
        self.count = len(self.problem.nodes)
        self.fixed = {name: state[name].tolist() for name in _FIXED}
        self.first, self.head, self.mate = (self.fixed[name] for name in _FIXED[:3])
        self.at_rest, self.capacity = state, state["residual"].tolist()
        self.arc_layout()

    @invariant
    def arc_layout(self) -> None:
        first, head, mate, problem = self.first, self.head, self.mate, self.problem
        if first != sorted(first) or (first[0], first[-1]) != (0, len(head)):
            self.fail("the vertices' ranges of arcs do not cover the arcs")
        self.tail = [v for v in range(self.count) for _ in self.arcs_of(v)]
        for arc, back in enumerate(mate):
            if not 0 <= back < len(mate) or mate[back] != arc or head[back] != self.tail[arc]:
                self.fail("an arc's mate does not run against it", vertices=[self.tail[arc]])
        built = Counter(arc for arc in zip(self.tail, head, self.capacity, strict=True) if arc[2])
        edges = zip(problem.tails, problem.heads, problem.capacities, strict=True)
        given = Counter(edge for edge in edges if edge[2])
        for tail, other, _ in (built - given) + (given - built):
            self.fail("the arcs differ from the edges", edges=[(tail, other)])
        for name, against in (("leaving", False), ("entering", True)):
            for vertex, total in enumerate(self.fixed[name]):
                if total != self.across({vertex}, against):
                    self.fail(f"the capacity {name} a vertex is not its arcs'", vertices=[vertex])

    def arcs_of(self, vertex: int) -> range:
        return range(self.first[vertex], self.first[vertex + 1])

    def across(self, side: Collection[int], against: bool = False) -> int:
        """Return the capacity that leaves `side`, or enters it."""
        arcs = (arc for v in side for arc in self.arcs_of(v) if self.head[arc] not in side)
        return sum(self.capacity[self.mate[arc] if against else arc] for arc in arcs)

    def onward(self, residual: list[int], vertex: int, backwards: bool) -> Iterator[int]:
        """Yield the vertices that one residual arc leads to, or comes from."""
        for arc in self.arcs_of(vertex):
            if residual[self.mate[arc] if backwards else arc]:
                yield self.head[arc]

    def reach(
        self, residual: list[int], starts: Iterable[int], backwards: bool, stop: Container[int] = ()
    ) -> set[int]:
        """Return all that `starts` reach, or what they have once that includes one of `stop`."""
        found = set(starts)
        stack = list(found)
        while stack:
            for other in self.onward(residual, stack.pop(), backwards):
                if other not in found:
                    found.add(other)
                    stack.append(other)
                    if other in stop:
                        return found
        return found

    def ends(self, state: State) -> set[int]:
        """Return the sink set."""
        sink_set = (state["anchor"] == state["sink"]) & (state["bond"] >= state["need"])
        return {state["sink"], *np.flatnonzero(sink_set).tolist()}

    def moved(self, state: State, since: State) -> dict[int, int]:
        """Return by how much each arc's residual capacity has fallen, where it has changed."""
        arcs = np.flatnonzero(state["residual"] != since["residual"])
        change = since["residual"][arcs] - state["residual"][arcs]
        return dict(zip(arcs.tolist(), change.tolist(), strict=True))

    def on_pushed(self, details: Details, snapshot: Look) -> None:
        state, limit = snapshot(), details["about"]
        value, moved = limit - state["wanted"], self.moved(state, self.at_rest)
        receivers = self.small_flow_feasible(state, moved, value, limit)
        cut = self.small_flow_maximum(state, value) if state["closed"] >= 0 else None
        self.small_flow_finished(state, cut is not None)
        ends = (state["source"], state["sink"], state["against"])
        self.flow = Flow(*ends, value, limit, receivers, cut)

    def check_pushed(self, details: Details, snapshot: Look) -> None:
        self.undo_log(snapshot())

    @invariant
    def small_flow_feasible(
        self, state: State, moved: dict[int, int], value: int, limit: int
    ) -> set[int]:
        if not 0 <= value <= limit:
            self.fail(f"{self.amount(value)} was sent, with a limit of {self.amount(limit)}")
        gain: Counter[int] = Counter({state["source"]: value})
        for arc, amount in moved.items():
            if amount > self.capacity[arc] or moved.get(self.mate[arc]) != -amount:
                edge = (self.tail[arc], self.head[arc])
                self.fail("an arc is over its capacity, or out of step with its mate", edges=[edge])
            gain[self.head[arc]] += -amount if state["against"] else amount
        ends = self.ends(state) - {state["source"]}
        for vertex, amount in gain.items():
            if amount < 0 or (amount and vertex not in ends):
                self.fail(f"flow is out of balance by {self.amount(amount)}", vertices=[vertex])
        return set(+gain)

    @invariant
    def small_flow_maximum(self, state: State, value: int) -> set[int]:
        of_sink, side = state["closed"] == 1, set(state["sides"][state["closed"]].tolist())
        if (state["source"] in side, state["sink"] in side) != (not of_sink, of_sink):
            self.fail("the closed side does not part the source from the sink")
        if (capacity := self.across(side, of_sink != state["against"])) != value:
            amounts = f"{self.amount(capacity)}, but the flow is {self.amount(value)}"
            self.fail(f"the closed side's cut has the capacity {amounts}", vertices=side)
        return side

    @invariant
    def small_flow_finished(self, state: State, is_maximum: bool) -> None:
        if bool(state["wanted"]) != is_maximum and not (state["wanted"] and state["spent"]):
            self.fail("a flow must end at its limit, at a closed side, or with its allowance")

    @invariant
    def undo_log(self, state: State) -> None:
        log = state["log"].tolist()
        if sorted(log) != np.flatnonzero(state["logged"]).tolist():
            self.fail("the arcs that are marked as logged are not those in the log")
        listed = {*log, *(self.mate[arc] for arc in log)}
        if len(listed) != 2 * len(log):
            self.fail("an edge is in the log twice")
        wrong = self.moved(state, self.at_rest).keys() - listed
        wrong |= {a for a, c in zip(log, state["log_spare"], strict=True) if c != self.capacity[a]}
        for arc in wrong:
            edge = (self.tail[arc], self.head[arc])
            self.fail("the log would not put an edge back", edges=[edge])

    def check_undone(self, details: Details, snapshot: Look) -> None:
        self.flow_undone(snapshot())

    @invariant
    def flow_undone(self, state: State) -> None:
        for name in (*_FIXED, "residual", "logged", "log", "level"):
            if not np.array_equal(state[name], self.at_rest[name]):
                self.fail(f"the array {name!r} is not as it was built")
