"""The network simplex for minimum-cost flow, on strongly feasible trees.

After Sedgewick, "Algorithms in C++, Part 5" (2002), section 22.6. The solver's root, and the
artificial edge between it and each vertex, are checked as part of the network.
"""

import math
from fractions import Fraction
from typing import NamedTuple

from ..checker import Checker, Details, Look, State, invariant
from ..flows import distances
from ..invariants import show_number


class Edge(NamedTuple):
    tail: int
    head: int
    capacity: int | float
    cost: int


class NetworkSimplex(Checker):
    always = Checker.always | {"tree", "optimal", "unbounded"}

    def on_costs(self, details: Details, snapshot: Look) -> None:
        problem = self.problem
        self.root, self.real_count = len(problem.nodes), len(problem.tails)
        self.demands: list[int] = details["demands"]
        self.cost_unit = Fraction(1, details["cost_denominator"])
        self.edges = [
            Edge(tail, head, math.inf if capacity == details["infinity"] else capacity, cost)
            for tail, head, capacity, cost in zip(
                problem.tails, problem.heads, problem.capacities, details["costs"], strict=True
            )
        ]
        self.edges += [
            Edge(self.root, vertex, math.inf, details["penalty"])
            if demand > 0
            else Edge(vertex, self.root, math.inf, 0)
            for vertex, demand in enumerate(self.demands)
        ]
        self.cost: int | None = None

    def check_tree(self, details: Details, snapshot: Look) -> None:
        self._check_state(snapshot())

    def check_pivot(self, details: Details, snapshot: Look) -> None:
        self._check_state(snapshot())

    def check_optimal(self, details: Details, snapshot: Look) -> None:
        self.no_eligible_edge(self._check_state(snapshot()), snapshot()["potentials"])

    def check_unbounded(self, details: Details, snapshot: Look) -> None:
        self.unblocked_negative_cycle(details["cycle"])

    def _check_state(self, state: State) -> list[int]:
        flows: list[int] = state["flows"] + state["artificial_flows"]
        tree = [
            edge if edge >= 0 else self.real_count + vertex
            for vertex, edge in enumerate(state["parent_edge"])
        ]
        self.tree_spans(tree, state["parent"])
        self.nontree_edges_empty_or_full(tree, flows)
        self.flow_meets_demands(flows)
        self.tree_strongly_feasible(tree, flows)
        self.tree_reduced_costs_zero(tree, [*state["potentials"], 0])
        self.cost_never_rises(flows)
        return flows

    def _ends(self, edge: int) -> list[int | tuple[int, int]]:
        return [self.edges[edge][:2]]

    def _reduced_cost(self, edge: int, potentials: list[int]) -> int:
        tail, head, _, cost = self.edges[edge]
        return cost - potentials[tail] + potentials[head]

    def _price(self, scaled: int) -> str:
        return show_number(scaled * self.cost_unit)

    @invariant
    def tree_spans(self, tree: list[int], parents: list[int]) -> None:
        for vertex, (edge, parent) in enumerate(zip(tree, parents, strict=True)):
            if set(self.edges[edge][:2]) != {vertex, parent}:
                reason = "a vertex's tree edge does not lead to its parent"
                self.fail(reason, vertices=[vertex], edges=self._ends(edge))
        depth = distances(self.root + 1, zip(parents, range(self.root), strict=True), self.root)
        if lost := [vertex for vertex in range(self.root) if depth[vertex] > self.root]:
            self.fail("the tree does not join every vertex to the root", vertices=lost)

    @invariant
    def nontree_edges_empty_or_full(self, tree: list[int], flows: list[int]) -> None:
        in_tree = set(tree)
        for edge, flow in enumerate(flows):
            if edge not in in_tree and flow not in (0, self.edges[edge].capacity):
                reason = f"an edge outside the tree is partly used, by {self.amount(flow)}"
                self.fail(reason, edges=self._ends(edge))

    @invariant
    def flow_meets_demands(self, flows: list[int]) -> None:
        """Amounts are counted from the lower bounds, as the solver counts them."""
        inflow = [0] * (self.root + 1)
        for edge, ((tail, head, capacity, _), flow) in enumerate(
            zip(self.edges, flows, strict=True)
        ):
            if not 0 <= flow <= capacity:
                reason = f"an edge carries {self.amount(flow)}, which is out of its bounds"
                self.fail(reason, edges=self._ends(edge))
            inflow[tail] -= flow
            inflow[head] += flow
        for vertex, demand in enumerate(self.demands):
            if inflow[vertex] != demand:
                reason = f"a demand of {self.amount(demand)} gets {self.amount(inflow[vertex])}"
                self.fail(reason, vertices=[vertex])

    @invariant
    def tree_strongly_feasible(self, tree: list[int], flows: list[int]) -> None:
        for vertex, edge in enumerate(tree):
            tail, _, capacity, _ = self.edges[edge]
            if flows[edge] == (capacity if tail == vertex else 0):
                reason = "a vertex can send nothing to its parent"
                self.fail(reason, vertices=[vertex], edges=self._ends(edge))

    @invariant
    def tree_reduced_costs_zero(self, tree: list[int], potentials: list[int]) -> None:
        for edge in tree:
            if reduced := self._reduced_cost(edge, potentials):
                reason = f"a tree edge has the reduced cost {self._price(reduced)}"
                self.fail(reason, edges=self._ends(edge))

    @invariant
    def cost_never_rises(self, flows: list[int]) -> None:
        cost = sum(edge.cost * flow for edge, flow in zip(self.edges, flows, strict=True))
        if self.cost is not None and cost > self.cost:
            rise = (cost - self.cost) * self.cost_unit / self.problem.denominator
            self.fail(f"the cost rose by {show_number(rise)}")
        self.cost = cost

    @invariant
    def no_eligible_edge(self, flows: list[int], potentials: list[int]) -> None:
        for edge in range(self.real_count):
            reduced, flow = self._reduced_cost(edge, potentials), flows[edge]
            if (reduced < 0 and flow < self.edges[edge].capacity) or (reduced > 0 and flow > 0):
                reason = f"the solver stopped, but an edge of reduced cost {self._price(reduced)}"
                self.fail(f"{reason} is eligible", edges=[edge])

    @invariant
    def unblocked_negative_cycle(self, cycle: list[int]) -> None:
        for edge, following in zip(cycle, cycle[1:] + cycle[:1], strict=True):
            if edge < 0 or self.edges[edge].head != self.edges[following].tail:
                self.fail("the edges are not a directed cycle", edges=[e for e in cycle if e >= 0])
            if self.edges[edge].capacity != math.inf:
                self.fail("an edge of the cycle has a finite capacity", edges=[edge])
        if (cost := sum(self.edges[edge].cost for edge in cycle)) >= 0:
            self.fail(f"the cycle costs {self._price(cost)}", edges=cycle)


CHECKER = NetworkSimplex
