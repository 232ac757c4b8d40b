"""Proves the answer of a maximum-flow solve, whatever the algorithm."""

from graphlib import CycleError, TopologicalSorter
from itertools import compress, pairwise

from .checker import Checker, Details, Look, invariant
from .flows import distances, edge_residuals, require_flow


class FinalFlow(Checker):
    def check_solved(self, details: Details, snapshot: Look) -> None:
        spare, flows = edge_residuals(snapshot())
        self.final_flow_feasible(spare, flows, details["value"])
        self.final_flow_maximum(spare, flows)
        self.final_flow_acyclic(flows)

    @invariant
    def final_flow_feasible(self, spare: list[int], flows: list[int], value: int) -> None:
        for edge, capacity in enumerate(self.problem.capacities):
            if (total := spare[edge] + flows[edge]) != capacity:
                self.fail(
                    f"an edge's residual capacities add up to {self.amount(total)}, "
                    f"but its capacity is {self.amount(capacity)}",
                    edges=[edge],
                )
        require_flow(self, flows, value)

    @invariant
    def final_flow_maximum(self, spare: list[int], flows: list[int]) -> None:
        problem, count = self.problem, len(self.problem.nodes)
        assert problem.source is not None
        assert problem.sink is not None
        arcs = list(compress(zip(problem.tails, problem.heads, strict=True), spare))
        arcs += compress(zip(problem.heads, problem.tails, strict=True), flows)
        distance = distances(count, arcs, problem.source)
        if distance[problem.sink] < count:
            before = {head: tail for tail, head in arcs if distance[head] == distance[tail] + 1}
            path = [problem.sink]
            while path[-1] != problem.source:
                path.append(before[path[-1]])
            self.fail("more can be sent along a residual path", edges=pairwise(path[::-1]))

    @invariant
    def final_flow_acyclic(self, flows: list[int]) -> None:
        order: TopologicalSorter[int] = TopologicalSorter()
        for tail, head in compress(zip(self.problem.tails, self.problem.heads, strict=True), flows):
            order.add(head, tail)
        try:
            order.prepare()
        except CycleError as error:
            cycle = error.args[1]
        else:
            return
        self.fail("flow goes round a cycle", edges=pairwise(cycle))
