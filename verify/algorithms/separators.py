"""Even's search for small sets of nodes that disconnect. Node v is vertices 2v and 2v + 1."""

from ..checker import Details, Look, State, invariant
from ..shared.local_flows.searches import SearchChecker

_FAN = -1


class Separators(SearchChecker):
    def start(self) -> None:
        super().start()
        self.place: dict[int, int] = {}  # Of each node in the order.
        self.tried: set[tuple[int, int, bool]] = set()  # A node, an earlier one or _FAN, a way.
        self.is_owed = False  # Whether a flow fell short, and its cut is yet to come.

    def may_be_pinned(self, state: State, vertex: int) -> bool:
        return vertex % 2 == 1 and state["level"][vertex - 1] > 0

    def on_pushed(self, details: Details, snapshot: Look) -> None:
        super().on_pushed(details, snapshot)
        self.fan_or_pair(snapshot())
        self.is_owed = self.flow.cut is not None
        self.given: set[frozenset[int]] = set()
        self.next_to_given: set[frozenset[int]] = set()

    @invariant
    def fan_or_pair(self, state: State) -> None:
        flow, node = self.flow, self.flow.source // 2
        if not self.place:
            self.place[flow.sink // 2] = 0
        place = self.place.setdefault(node, len(self.place))
        is_fan = flow.sink % 2 == flow.source % 2
        ends = {flow.sink}
        if is_fan:
            ends = {2 * other + flow.sink % 2 for other in self.place if other != node}
        tried = (node, _FAN if is_fan else flow.sink // 2, flow.against)
        if self.is_owed or tried in self.tried or flow.source % 2 == flow.against:
            self.fail("this flow is not the one that is due", vertices=[flow.source, flow.sink])
        if ends != self.ends(state) or (is_fan and place < flow.limit):
            self.fail("a fan needs enough earlier nodes, and a pair one", vertices=[flow.source])
        self.tried.add(tried)

    def on_separator(self, details: Details, snapshot: Look) -> None:
        self.is_owed = False
        self.separator_separates(details["nodes"])
        cut, state = frozenset(details["nodes"]), snapshot()
        self.given.add(cut)
        residual, ends = state["residual"].tolist(), self.ends(state)
        for node in [] if self.flow.against else cut:
            starts = [self.flow.source, 2 * node + 1, *(2 * other for other in cut)]
            if not (side := self.reach(residual, starts, False, ends)) & ends:
                self.next_to_given.add(frozenset(v // 2 for v in side if v | 1 not in side))

    @invariant
    def separator_separates(self, nodes: list[int]) -> None:
        residual, flow = list(self.capacity), self.flow
        for node in nodes:
            for arc in self.arcs_of(2 * node):
                residual[arc] = 0
        found = {vertex // 2 for vertex in self.reach(residual, [flow.source], flow.against)}
        is_cut = flow.source // 2 not in nodes and len(found | set(nodes)) < self.count // 2
        if not is_cut or not len(nodes) == len(set(nodes)) == flow.value:
            vertices = [2 * node for node in nodes]
            self.fail(f"these are not {flow.value} nodes that disconnect", vertices=vertices)

    def on_exhausted(self, details: Details, snapshot: Look) -> None:
        self.every_cut_given()

    @invariant
    def every_cut_given(self) -> None:
        for cut in self.next_to_given - self.given:
            self.fail("a minimum cut was left out", vertices=[2 * node for node in cut])

    def check_solved(self, details: Details, snapshot: Look) -> None:
        self.every_node_tried()

    @invariant
    def every_node_tried(self) -> None:
        pairs = zip(self.problem.tails, self.problem.heads, strict=True)
        edges = {(tail // 2, head // 2) for tail, head in pairs}
        ways = (False, True)[: 1 + any((v, u) not in edges for u, v in edges)]
        order = list(self.place)
        if self.is_owed or len(order) < self.count // 2:
            self.fail("the search ended early")
        for node, way in ((node, way) for node in order for way in ways):
            if (node, _FAN, way) not in self.tried:
                for other in order[: self.place[node]]:
                    if (node, other, way) not in self.tried:
                        self.fail("two nodes were never tried", vertices=[2 * node, 2 * other])


CHECKER = Separators
