"""Gusfield's cut tree. Each flow proves a tie between two vertices, and so do paths of ties."""

import math

from ...checker import Details, Look, State, invariant
from ...shared.local_flows.searches import SearchChecker
from .proof import RootedTree


class CutTree(SearchChecker):
    def start(self) -> None:
        super().start()
        self.ties: dict[int, tuple[int, int, int]] = {}  # A source's turn, its sink and its flow.
        self.component: dict[int, int] = {}

    def tie(self, u: int, v: int) -> float:
        """Return a flow that is proved to be possible between two vertices."""
        least = math.inf
        while u != v:
            u, v = sorted((u, v), key=lambda vertex: self.ties.get(vertex, (0,))[0], reverse=True)
            if u not in self.ties:
                return 0
            _, u, value = self.ties[u]
            least = min(least, value)
        return least

    def on_pushed(self, details: Details, snapshot: Look) -> None:
        super().on_pushed(details, snapshot)
        self.allies_hold()
        self.ties[self.flow.source] = (len(self.ties) + 1, self.flow.sink, self.flow.value)
        self.parents: list[int] = snapshot()["anchor"].tolist()

    @invariant
    def allies_hold(self) -> None:
        flow = self.flow
        if flow.source in self.ties:
            self.fail("a vertex had a second turn", vertices=[flow.source])
        if weak := [v for v in flow.receivers if self.tie(v, flow.sink) < flow.value]:
            self.fail("flow ended where a smaller cut might part it from the sink", vertices=weak)

    def check_split(self, details: Details, snapshot: Look) -> None:
        state = snapshot()
        side = self.small_flow_maximum(state, self.flow.value)
        side = set(range(self.count)) - side if state["closed"] else side
        if state["largest"]:
            self.largest_source_side(side, state)
        self.neighbours_follow_cut(side, state["anchor"].tolist())
        self.bonds(state)

    @invariant
    def largest_source_side(self, side: set[int], state: State) -> None:
        for vertex in range(self.count):
            if vertex not in self.component:
                self.component.update(
                    dict.fromkeys(self.reach(self.capacity, [vertex], False), vertex)
                )
        sink = self.flow.sink
        behind = self.reach(state["residual"].tolist(), {sink, *self.flow.receivers}, True)
        for vertex in side ^ (set(range(self.count)) - behind):
            is_neighbour = self.parents[vertex] == sink or self.parents[sink] == vertex
            if is_neighbour or self.component[vertex] == self.component[sink]:
                self.fail("the side is not all that cannot reach the sink", vertices=[vertex])
        for child, parent in enumerate(state["anchor"].tolist()):
            if parent >= 0 and self.component[child] != self.component[parent]:
                for end in [parent, child][: 1 + (child in self.ties)]:
                    if not state["exposed"][end]:
                        self.fail("a tree's edge between components is not marked", vertices=[end])

    @invariant
    def neighbours_follow_cut(self, side: set[int], parents: list[int]) -> None:
        source, sink, right = self.flow.source, self.flow.sink, list(self.parents)
        for vertex in side - {source}:
            if right[vertex] == sink:
                right[vertex] = source
        if right[sink] in side:
            right[source], right[sink] = right[sink], source
        if wrong := [v for v in range(self.count) if parents[v] != right[v]]:
            self.fail("the sink's neighbours did not go with their sides", vertices=wrong)

    @invariant
    def bonds(self, state: State) -> None:
        columns = (state[name].tolist() for name in ("anchor", "value", "bond"))
        for vertex, (parent, value, connectivity) in enumerate(zip(*columns, strict=True)):
            if vertex not in self.ties:
                is_right = value == -1 and connectivity < 0
            else:
                is_moved = state["largest"] and self.ties[vertex][1] != parent
                is_right = value == self.tie(vertex, parent)
                is_right &= value - state["largest"] <= connectivity <= value - is_moved
            if not is_right:
                self.fail("the connectivity to a parent is not as proved", vertices=[vertex])

    def check_solved(self, details: Details, snapshot: Look) -> None:
        self.cut_tree_proved(RootedTree(details["parents"]), details["values"])

    @invariant
    def cut_tree_proved(self, tree: RootedTree, values: list[int]) -> None:
        if len(tree.order) != self.count:
            self.fail("the parents do not make a tree")
        arcs = zip(self.tail, self.head, self.capacity, strict=True)
        cuts = tree.cuts(arc for arc in arcs if arc[0] < arc[1])
        for child in tree.order[1:]:
            edge = (child, tree.parents[child])
            if not cuts[child] == values[child] <= self.tie(*edge):
                amounts = f"{self.amount(values[child])}, and its cut {self.amount(cuts[child])}"
                self.fail(f"nothing proves an edge whose value is {amounts}", edges=[edge])
