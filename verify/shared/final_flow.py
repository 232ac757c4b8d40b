"""Proves the answer of a maximum-flow solve, whatever the algorithm.

The value, flows and cuts are those that the result hands on to the user. The kernel's
residual graph, which observers and later solves read, is held to the same flows.
"""

from graphlib import CycleError, TopologicalSorter
from itertools import compress, pairwise

from ..checker import Details, Look, State, invariant
from .arcs import OnArcs
from .flows import distances, edge_residuals, require_flow


class FinalFlow(OnArcs):
    def check_solved(self, details: Details, snapshot: Look) -> None:
        problem, value = self.problem, details["value"]
        flows = list(details["flows"])
        if "source_side" not in details and len(flows) == len(problem.tails) - 1:
            flows.append(value)  # The edge that stands for a cutoff is none of the user's.
        self.read_arcs(snapshot())
        self.final_flow_feasible(flows, value, snapshot())

        residual = [
            capacity - flow for capacity, flow in zip(problem.capacities, flows, strict=True)
        ]
        arcs = list(compress(zip(problem.tails, problem.heads, strict=True), residual))
        arcs += compress(zip(problem.heads, problem.tails, strict=True), flows)
        from_source = distances(self.count, arcs, self.source)
        self.final_flow_maximum(arcs, from_source)
        self.final_flow_acyclic(flows)
        if "source_side" in details:
            to_sink = distances(self.count, ((head, tail) for tail, head in arcs), self.sink)
            for whose, distance in ("source", from_source), ("sink", to_sink):
                self.final_cut_minimum(whose, details[f"{whose}_side"], value)
                self.final_cut_smallest(whose, details[f"{whose}_side"], distance)

    @invariant
    def final_flow_feasible(self, flows: list[int], value: int, state: State) -> None:
        capacities, amount = self.problem.capacities, self.amount
        if len(flows) != len(capacities):
            self.fail(f"there are {len(flows):,} flows for {len(capacities):,} edges")
        require_flow(self, flows, value)
        for edge, (residual, held) in enumerate(zip(*edge_residuals(state), strict=True)):
            if residual + held != capacities[edge]:
                self.fail(
                    f"an edge's residual capacities add up to {amount(residual + held)}, "
                    f"but its capacity is {amount(capacities[edge])}",
                    edges=[edge],
                )
            if held != flows[edge]:
                reason = f"the result has {amount(flows[edge])}, but the solver sent {amount(held)}"
                self.fail(reason, edges=[edge])

    @invariant
    def final_flow_maximum(self, arcs: list[tuple[int, int]], distance: list[int]) -> None:
        if distance[self.sink] < self.count:
            before = {head: tail for tail, head in arcs if distance[head] == distance[tail] + 1}
            path = [self.sink]
            while path[-1] != self.source:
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

    @invariant
    def final_cut_minimum(self, whose: str, side: list[bool], value: int) -> None:
        problem = self.problem
        if len(side) != self.count:
            self.fail(f"the {whose}'s side has {len(side):,} marks for {self.count:,} nodes")
        upstream = side if whose == "source" else [not mark for mark in side]
        if not upstream[self.source] or upstream[self.sink]:
            reason = f"the {whose}'s side does not part the source from the sink"
            self.fail(reason, vertices=[self.source, self.sink])
        ends = enumerate(zip(problem.tails, problem.heads, strict=True))
        crossing = [edge for edge, (tail, head) in ends if upstream[tail] and not upstream[head]]
        if (capacity := sum(problem.capacities[edge] for edge in crossing)) != value:
            self.fail(
                f"the {whose}'s side makes a cut of {self.amount(capacity)}, "
                f"but the flow's value is {self.amount(value)}",
                edges=crossing,
            )

    @invariant
    def final_cut_smallest(self, whose: str, side: list[bool], distance: list[int]) -> None:
        """What residual paths join to a terminal is one minimum cut's side, and within all."""
        if needless := [v for v in compress(range(self.count), side) if distance[v] == self.count]:
            self.fail(f"the {whose}'s side is a minimum cut without these too", vertices=needless)
