"""Dynamic programming on a network that is a forest but for one vertex, the *hub*.

A pipeline, a river or a stock over time is one, with a dummy node or a plant as its hub. Paths
there are long, and the engines walk one for each demand.

The least cost of a subtree is a convex function of what it sends to its parent, and each of its
segments is an edge at the hub. A vertex merges its children's functions with its own such edges.
It then keeps the stretch that the edges to its parent can carry, and adds their cost. What lies
before that stretch is used in every solution, and what lies after it in none. A root sends
nothing, which decides the rest.

With treaps for the functions, that takes O(m log m) expected time.
"""

from typing import Final, final

from ..cost_tasks import MinCostTask
from ..scalars import (
    NONE,
    Amount,
    Amounts,
    Count,
    Flag,
    Index,
    Indices,
    NumPyArray,
    amount_array,
    amounts,
    amounts_from,
    checkpoint,
    indices,
    indices_from,
    python,
    released_gil,
    unset_indices,
)
from .segments import Segments

UNREACHED: Final = -2
# A shortest path has a part in a tree, the edges at the hub, and another part in a tree.
PARTS: Final = 3


@final
class TreeNetwork:
    """Edge e has the *ends* 2e, at its tail, and 2e + 1, unless it is a loop or is closed."""

    hub: Index
    vertex_count: Index
    tails: Indices
    heads: Indices
    first_end: Indices
    next_end: Indices
    parent: Indices
    order: Indices  # All but the hub, parents before children.
    capacities: Amounts
    costs: Amounts
    demands: Amounts
    segments: Segments
    # By vertex: the cost of the edges to its parent, as a function of what they carry up,
    # and how much they can carry down. That is where the function begins.
    link: Indices
    down: Amounts
    flows: Amounts
    potential: Amounts
    work: Count

    def __init__(self, task: MinCostTask, hub: Index) -> None:
        self.hub, self.vertex_count, self.work = hub, len(task.demands), 0
        self.tails, self.heads = indices_from(task.tails), indices_from(task.heads)
        self.capacities = amounts_from(task.capacities)
        self.first_end = indices(self.vertex_count, NONE)
        self.next_end = unset_indices(2 * len(task.tails))
        self.parent = indices(self.vertex_count, UNREACHED)
        self.order = unset_indices(self.vertex_count)

    @python
    def solve(self, task: MinCostTask) -> tuple[NumPyArray, NumPyArray] | None:
        """Return optimal flows and potentials, unless this is no forest or is infeasible."""
        edge_count: Index = len(task.tails)
        with released_gil():
            is_forest: Flag = self._find_parents(edge_count)
        if not is_forest:
            return None
        self.costs, self.demands = amounts_from(task.costs), amounts_from(task.demands)
        most: Count = edge_count
        self.segments = Segments(edge_count, 2 * most + self.vertex_count)
        with released_gil():
            is_feasible: Flag = self._decide_hub_edges()
            if is_feasible:
                self._find_flows(edge_count)
                self._find_potentials()
        return (amount_array(self.flows), amount_array(self.potential)) if is_feasible else None

    def _far_vertex(self, end: Index) -> Index:
        self.work = checkpoint(self.work + 1)
        return self.tails[end >> 1] if end & 1 else self.heads[end >> 1]

    def _find_parents(self, edge_count: Index) -> Flag:
        """Search breadth first, and give up at a cycle of more than two vertices."""
        for edge in range(edge_count):
            tail, head = self.tails[edge], self.heads[edge]
            if tail != head and self.capacities[edge] > 0:
                self.next_end[2 * edge], self.first_end[tail] = self.first_end[tail], 2 * edge
                self.next_end[2 * edge + 1] = self.first_end[head]
                self.first_end[head] = 2 * edge + 1
        done: Index = 0
        found: Index = 0
        for root in range(self.vertex_count):
            if root != self.hub and self.parent[root] == UNREACHED:
                self.parent[root], self.order[found] = NONE, root
                found += 1
            while done < found:
                vertex = self.order[done]
                done += 1
                end = self.first_end[vertex]
                while end != NONE:
                    other = self._far_vertex(end)
                    end = self.next_end[end]
                    if other == self.hub or other == self.parent[vertex]:
                        continue
                    if self.parent[other] == UNREACHED:
                        self.parent[other], self.order[found] = vertex, other
                        found += 1
                    elif self.parent[other] != vertex:
                        return False
        return True

    def _is_against(self, end: Index, other: Index) -> Flag:
        """Whether flow on an edge to the hub or the parent lessens what its vertex sends up."""
        return (other == self.hub) != (end & 1 == 1)

    def _decide_hub_edges(self) -> Flag:
        """Go up from the leaves. A vertex's `function` begins where it sends the `least`."""
        function: Indices = indices(self.vertex_count, NONE)
        least: Amounts = amounts(self.vertex_count, 0)
        self.link = indices(self.vertex_count, NONE)
        self.down = amounts(self.vertex_count, 0)
        for place in range(self.vertex_count - 2, -1, -1):
            vertex = self.order[place]
            parent, own, link = self.parent[vertex], function[vertex], self.link[vertex]
            start: Amount = least[vertex] - self.demands[vertex]
            end = self.first_end[vertex]
            while end != NONE:
                other, edge = self._far_vertex(end), end >> 1
                if other == self.hub or other == parent:
                    is_against: Flag = self._is_against(end, other)
                    slope: Amount = -self.costs[edge] if is_against else self.costs[edge]
                    segment = self.segments.new(edge, slope, self.capacities[edge])
                    if other == parent:
                        link = self.segments.merge(link, segment)
                        if is_against:
                            self.down[vertex] += self.capacities[edge]
                    else:
                        own = self.segments.merge(own, segment)
                        if is_against:
                            start -= self.capacities[edge]
                end = self.next_end[end]
            self.link[vertex] = link
            low: Amount = max(start, -self.down[vertex])
            high: Amount = self.segments.size(link) - self.down[vertex]
            if low > high or self.segments.take(self.segments.split(own, low - start), low - start):
                return False
            own = self.segments.split(self.segments.rest, high - low)
            if parent != NONE:
                own = self.segments.add(own, link, -self.down[vertex] - low)
                function[parent] = self.segments.merge(function[parent], own)
                least[parent] += low
        return True

    def _find_flows(self, edge_count: Index) -> None:
        """Each vertex sends up what is left, over the cheapest of the edges to its parent."""
        self.flows = amounts(edge_count, 0)
        sent: Amounts = amounts(self.vertex_count, 0)
        for place in range(self.vertex_count - 2, -1, -1):
            vertex = self.order[place]
            amount: Amount = sent[vertex] - self.demands[vertex]
            amount -= self._read_edges(vertex, self.hub)
            if self.parent[vertex] != NONE:
                self.segments.take(self.link[vertex], amount + self.down[vertex])
                sent[self.parent[vertex]] += self._read_edges(vertex, self.parent[vertex])

    def _read_edges(self, vertex: Index, other: Index) -> Amount:
        """Set the flows between two vertices, and return what goes to the `other` on balance."""
        total: Amount = 0
        end = self.first_end[vertex]
        while end != NONE:
            if self._far_vertex(end) == other:
                flow: Amount = self.segments.taken[end >> 1]
                if self._is_against(end, other):
                    flow = self.capacities[end >> 1] - flow
                self.flows[end >> 1] = flow
                total += -flow if end & 1 else flow
            end = self.next_end[end]
        return total

    def _find_potentials(self) -> None:
        """Bellman and Ford's method, in which a sweep up and one down cover any path in a tree."""
        self.potential = amounts(self.vertex_count, 0)
        for _ in range(PARTS):
            for place in range(self.vertex_count - 2, -1, -1):
                self._relax(self.order[place])
            for place in range(self.vertex_count - 1):
                self._relax(self.order[place])

    def _relax(self, vertex: Index) -> None:
        end = self.first_end[vertex]
        while end != NONE:
            self.work = checkpoint(self.work + 1)
            edge = end >> 1
            tail, head = self.tails[edge], self.heads[edge]
            reduced: Amount = self.costs[edge] - self.potential[tail] + self.potential[head]
            if reduced < 0 and self.flows[edge] < self.capacities[edge]:
                self.potential[tail] += reduced
            elif reduced > 0 and self.flows[edge] > 0:
                self.potential[head] -= reduced
            end = self.next_end[end]
