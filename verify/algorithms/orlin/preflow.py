"""The first-in, first-out preflow method, with which `orlin` solves its smallest networks."""

from ...checker import Details, Look, State, invariant
from ...shared.arcs import BetweenTerminals


class DensePreflow(BetweenTerminals):
    """The problem is the compact network, and the solver's residual capacities a matrix."""

    def start(self) -> None:
        super().start()
        problem, self.nodes = self.problem, range(self.count)
        self.capacity = [[0] * self.count for _ in self.nodes]
        for tail, head, amount in zip(
            problem.tails, problem.heads, problem.capacities, strict=True
        ):
            self.capacity[tail][head] += amount
        self.checked = 0
        self.label = [self.count * (node == self.source) for node in self.nodes]
        self.active = [v for v in self.nodes if self.capacity[self.source][v] and v != self.sink]

    def on_discharge(self, details: Details, snapshot: Look) -> None:
        self.discharge_bound()

    def check_discharge(self, details: Details, snapshot: Look) -> None:
        state = snapshot()
        self.dense_preflow(state)
        self.dense_labels(state, details["node"])
        self.first_in_first_out(state, details["node"])
        self.checked, self.label, self.active = self.number, state["label"], state["active"]

    @invariant
    def discharge_bound(self) -> None:
        self.require_at_most(self.number, 4 * self.count**3, "discharges")

    @invariant
    def dense_preflow(self, state: State) -> None:
        matrix, capacity = state["matrix"], self.capacity
        for u in self.nodes:
            for v in self.nodes:
                if (
                    matrix[u][v] < 0
                    or matrix[u][v] + matrix[v][u] != capacity[u][v] + capacity[v][u]
                ):
                    self.fail("the residual capacities do not fit the capacities", edges=[(u, v)])
            excess = sum(matrix[u]) - sum(capacity[u])
            if excess != state["excess"][u] or (excess < 0 and u != self.source):
                held, right = self.amount(state["excess"][u]), self.amount(excess)
                self.fail(f"the excess is {right}, and the solver has {held}", vertices=[u])

    @invariant
    def dense_labels(self, state: State, discharged: int) -> None:
        label = state["label"]
        if (label[self.source], label[self.sink]) != (self.count, 0):
            self.fail("a terminal's label is wrong", vertices=[self.source, self.sink])
        for u, row in enumerate(state["matrix"]):
            drops = {v: label[u] - label[v] for v in self.nodes if row[v]}
            if wrong := [(u, v) for v in drops if drops[v] > 1]:
                self.fail("a residual arc falls by more than one label", edges=wrong)
            if wrong := [(u, v) for v in drops if drops[v] == 1 and v < state["current"][u]]:
                self.fail("the current arc has passed an admissible arc", edges=wrong)
            stuck = u == discharged and state["excess"][u] and 1 not in drops.values()
            if stuck or label[u] < self.label[u]:
                self.fail("a label is lower than it should be", vertices=[u])

    @invariant
    def first_in_first_out(self, state: State, discharged: int) -> None:
        active, terminals = state["active"], (self.source, self.sink)
        if sorted(active) != [v for v in self.nodes if state["excess"][v] and v not in terminals]:
            self.fail("the queue does not have each node with excess just once", vertices=active)
        waiting = self.active
        if self.checked == self.number - 1 and [discharged, *active][: len(waiting)] != waiting:
            self.fail("the nodes are not served in the order that they came", vertices=waiting)
