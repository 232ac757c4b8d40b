"""Classes that k edges hold together. Flows prove who is with whom, and small cuts who is not."""

from collections import Counter

from ..checker import Details, Look, State, invariant
from ..shared.local_flows.arcs import Flow
from ..shared.local_flows.searches import SearchChecker


class EdgeClasses(SearchChecker):
    def on_laid_out(self, details: Details, snapshot: Look) -> None:
        super().on_laid_out(details, snapshot)
        arcs = list(zip(self.tail, self.head, self.capacity, strict=True))
        self.is_symmetric = Counter(arcs) == Counter((v, u, c) for u, v, c in arcs)
        self.leader: dict[int, int] = {}
        self.flows: list[Flow] = []
        # Vertices with different histories lie across some small cut.
        self.history: list[list[int]] = [[] for _ in range(self.count)]
        either_way = [1] * len(arcs)
        for vertex in range(self.count):
            if not self.history[vertex]:
                for other in self.reach(either_way, [vertex], False):
                    self.history[other].append(~vertex)

    def on_pushed(self, details: Details, snapshot: Look) -> None:
        super().on_pushed(details, snapshot)
        self.flows.append(self.flow)
        self.representatives: list[int] = snapshot()["anchor"].tolist()

    def on_settled(self, details: Details, snapshot: Look) -> None:
        state, flow = snapshot(), self.flow
        if flow.cut is not None and flow.value < details["least"]:
            for vertex in flow.cut:
                self.history[vertex].append(self.number)
        else:
            self.exchanges_enough(details["least"])
            self.leader[flow.source] = flow.sink
        self.flows.clear()
        if self.due:
            self.groups_follow_cut(state)

    @invariant
    def exchanges_enough(self, least: int) -> None:
        source, sink = self.flow.source, self.flow.sink
        ways = {
            flow.against
            for flow in self.flows
            if (flow.source, flow.sink) == (source, sink) and flow.value >= least
            if all(self.leader.get(vertex, vertex) == sink for vertex in flow.receivers)
        }
        if len(ways) < 2 - self.is_symmetric:
            self.fail("nothing proves that a vertex is in its parent's class", vertices=[source])

    @invariant
    def groups_follow_cut(self, state: State) -> None:
        source, sink, cut = self.flow.source, self.flow.sink, self.flow.cut
        columns = (self.representatives, state["anchor"].tolist(), state["bond"].tolist())
        for vertex, (before, representative, connectivity) in enumerate(zip(*columns, strict=True)):
            moves = before == sink and cut is not None and (vertex in cut) == (source in cut)
            if representative != (source if moves else before) or (connectivity >= 0) != (
                vertex in self.leader
            ):
                self.fail("a vertex has the wrong parent, or connectivity", vertices=[vertex])

    def check_solved(self, details: Details, snapshot: Look) -> None:
        self.classes_proved(details["labels"].tolist(), details["least"])

    @invariant
    def classes_proved(self, labels: list[int], least: int) -> None:
        seen: dict[tuple[int, ...], int] = {}
        for vertex, label in enumerate(labels):
            if label != self.leader.get(vertex, vertex):
                self.fail("nothing proves a vertex's class", vertices=[vertex])
            is_thin = min(self.fixed["leaving"][vertex], self.fixed["entering"][vertex]) < least
            if not is_thin and seen.setdefault(tuple(self.history[vertex]), label) != label:
                other = seen[tuple(self.history[vertex])]
                self.fail("no small cut is known to part two classes", vertices=[vertex, other])


CHECKER = EdgeClasses
