"""The primal network simplex for minimum-cost flow.

From Sedgewick, "Algorithms in C++, Part 5" (2002), section 22.6.

The flow is kept with a spanning tree outside which every edge is empty or full. Vertex
potentials give each tree edge a *reduced cost*, cost - potential(tail) + potential(head),
of zero. A residual arc with a negative reduced cost is *eligible*: it closes a negative
cycle with the tree. A pivot pushes all that it can round that cycle, and swaps the arc for
an edge that blocks it. When no arc is eligible, the flow is optimal.

The tree is *strongly feasible* (Cunningham, 1976): every vertex can send something to the
root along it. So no tree comes twice, though a pivot may push nothing.

The root is an extra vertex. Supplies go to it free, and demands come from it at a cost `big_m`,
above that of any path, over *artificial* edges that leave the tree for good.
"""

from typing import Final, final

from ..cost_tasks import MinCostRun, MinCostTask, Outcome
from ..scalars import (
    MAX_INDEX,
    NONE,
    Amount,
    Amounts,
    Count,
    Flag,
    Index,
    Indices,
    NumPyArray,
    Observer,
    Snapshot,
    amount_array,
    amounts,
    amounts_from,
    checkpoint,
    index_array,
    indices,
    python,
    released_gil,
    with_gil,
)
from .arcs import Arcs
from .first_tree import PathSearch
from .flows import read_flows
from .old_tree import OldTree
from .tree import SpanningTree

TRIAL_ITERATIONS: Final = 4


@final
class Solver:
    """No flow of a tree exceeds half of `infinity`, so a push that does has no limit."""

    arcs: Arcs
    tree: SpanningTree
    demands: Amounts
    infinity: Amount
    big_m: Amount
    observer: Observer | None
    has_tree: Flag  # False if the flows to start from are not a tree's. Then nothing is done.
    # The climbs of the present pivot have passed the vertices whose mark is `stamp`.
    mark: Indices
    stamp: Index
    # The cycle of the entering arc: the common ancestor of its ends, the most that can be
    # pushed, and the vertex under the leaving edge, or NONE if the entering arc leaves.
    apex: Index
    push: Amount
    blocked: Index
    blocked_above_head: Flag
    unblocked_arc: Index
    cycle_steps: Count
    potential_changes: Count
    # The total excess and the demands unmet, at the last trial of major iterations. Each trial must
    # halve one of them.
    excess_before: Amount
    unmet_before: Index
    major_iterations: Count
    pivots: Count
    degenerate_pivots: Count

    def __init__(self, task: MinCostTask) -> None:
        self.arcs = Arcs(task)
        self.tree = SpanningTree(len(task.demands), 2 * task.penalty)
        self.demands = amounts_from(task.demands)
        self.infinity = task.infinity
        self.big_m = task.penalty
        self.observer = task.observer
        self.mark, self.stamp = indices(self.tree.root + 1, 0), 0
        self.unblocked_arc, self.major_iterations = NONE, 0
        self.cycle_steps = self.potential_changes = self.pivots = self.degenerate_pivots = 0
        self.has_tree, self.excess_before, self.unmet_before = True, 0, 0
        if task.flows is None:
            search: PathSearch = PathSearch(self.arcs, self.tree)
            with released_gil():
                self._build_tree(search)
        else:
            old: OldTree = OldTree(task, self.arcs, self.tree)
            with released_gil():
                self.has_tree = old.grow(self.demands, self.infinity)
            self.demands = amounts(self.tree.root, 0)  # Nothing is left to come from the root.
        if self.observer is not None and self.has_tree:
            self.observer("tree", {}, self.snapshot)

    @python
    def solve(self, budget: Count) -> Outcome:
        with released_gil():
            ended: Flag = self.has_tree and self._pivot_to_optimum(budget)
        if not ended:
            return Outcome.PAUSED
        if self.unblocked_arc != NONE:
            return Outcome.UNBOUNDED
        return Outcome.INFEASIBLE if self.unsent() else Outcome.OPTIMAL

    def _build_tree(self, search: PathSearch) -> None:
        """Start with no flow on real edges. Empty tree edges all point towards the root."""
        if self.arcs.iterations_left == 0:
            self.arcs.list_all()
        for vertex in range(self.tree.root):
            if self.demands[vertex] != 0:
                self._hang_from_root(vertex)
        search.grow_towards(self.demands)
        for vertex in range(self.tree.root):
            if self.tree.parent[vertex] == NONE:
                self._hang_from_root(vertex)
        self.tree.measure()
        self.excess_before, self.unmet_before = self._total_excess(), self._count_unmet()

    def _hang_from_root(self, vertex: Index) -> None:
        demand: Amount = self.demands[vertex]
        if demand > 0:
            self.tree.add_leaf(vertex, self.tree.root, NONE, demand, self.infinity - demand)
            self.tree.potential[vertex] = -self.big_m
        else:
            self.tree.add_leaf(vertex, self.tree.root, NONE, self.infinity + demand, -demand)

    def _pivot_to_optimum(self, budget: Count) -> Flag:
        work: Count = 0
        while (steps := self._steps()) < budget:
            entering_arc = self._choose()
            if entering_arc == NONE:
                return True
            if not self._climb(entering_arc):
                self._find_blocking_edge(entering_arc)
                if 2 * self.push > self.infinity:
                    self.unblocked_arc = entering_arc
                    return True
            self._augment(entering_arc)
            leaving_arc = self._exchange(entering_arc)
            self.pivots += 1
            if self.observer is not None:
                self._report_pivot(entering_arc, leaving_arc)
            work = checkpoint(work + self._steps() - steps)
        return False

    def _steps(self) -> Count:
        return self.arcs.priced + 4 * (self.cycle_steps + self.tree.walked)

    def _choose(self) -> Index:
        start = self.arcs.cursor
        entering_arc = self.arcs.find_eligible(self.tree)
        if entering_arc == NONE and self.arcs.iterations_left > 0:
            listed = self.arcs.count
            self.major_iterations += 1
            # Where all want the same few edges, a major iteration serves only a few.
            if self.major_iterations % TRIAL_ITERATIONS == 0:
                excess: Amount = self._total_excess()
                unmet = self._count_unmet()
                if 2 * excess > self.excess_before and 2 * unmet > self.unmet_before:
                    self.arcs.iterations_left = 1
                self.excess_before, self.unmet_before = excess, unmet
            self.arcs.price_all(self.tree)
            if self.observer is not None:
                self._report_major_iteration(listed)
            start = self.arcs.cursor
            entering_arc = self.arcs.find_eligible(self.tree)
        if entering_arc != NONE and self.observer is not None:
            self._report_choice(entering_arc, start)
        return entering_arc

    def _reduced_cost(self, arc: Index) -> Amount:
        tail, head = self.arcs.tail[arc], self.arcs.head[arc]
        return self.arcs.cost[arc] - self.tree.potential[tail] + self.tree.potential[head]

    def _climb(self, entering_arc: Index) -> Flag:
        """Climb from both ends in turn to the apex, unless the pivot proves degenerate first.

        Only an edge on the tail's side can let nothing through, and the first such edge
        leaves if the head is not under it too. So the rest of the cycle need not be seen.
        """
        if self.stamp == MAX_INDEX:
            self.mark, self.stamp = indices(self.tree.root + 1, 0), 0
        self.stamp += 1
        tail, head = self.arcs.tail[entering_arc], self.arcs.head[entering_arc]
        stamp, summit = self.stamp, self.tree.root
        self.mark[tail] = stamp
        steps: Count = 0
        work: Count = 0
        while self.mark[head] != stamp or head == self.tree.root != tail:
            self.mark[head] = stamp
            steps += 2
            work = checkpoint(work + 1)
            if tail != summit:
                if self.tree.residual_down[tail] > 0:
                    tail = self.tree.parent[tail]
                    if self.mark[tail] == stamp:
                        head = tail
                        break
                    self.mark[tail] = stamp
                elif self.tree.list_side(tail, head, self._reduced_cost(entering_arc)):
                    self.blocked, self.blocked_above_head = tail, False
                    self.push = 0
                    self.cycle_steps += steps
                    return True
                else:
                    summit = tail
            if head != self.tree.root:
                head = self.tree.parent[head]
        self.apex = head
        self.cycle_steps += steps
        return False

    def _find_blocking_edge(self, entering_arc: Index) -> None:
        """Choose the edge that leaves, and find how much it lets through.

        The book removes the blocking edge nearest to the apex, which does not say on which
        side. To keep the tree strongly feasible it must be the last one that the push
        meets, going from the apex down to the tail and from the head back up.
        """
        tail, head = self.arcs.tail[entering_arc], self.arcs.head[entering_arc]
        least: Amount = self.arcs.capacity(entering_arc)
        blocked: Index = NONE
        work: Count = 0
        while tail != self.apex:
            work = checkpoint(work + 1)
            if self.tree.residual_down[tail] < least:
                least = self.tree.residual_down[tail]
                blocked = tail
            tail = self.tree.parent[tail]
        self.blocked = blocked
        while head != self.apex:
            work = checkpoint(work + 1)
            if self.tree.residual_up[head] <= least:
                least = self.tree.residual_up[head]
                blocked = head
            head = self.tree.parent[head]
        self.blocked_above_head = blocked != self.blocked
        self.blocked = blocked
        self.push = least

    def _augment(self, entering_arc: Index) -> None:
        if self.push == 0:
            self.degenerate_pivots += 1
        else:
            self.tree.send_up(self.arcs.head[entering_arc], self.apex, self.push)
            self.tree.send_up(self.arcs.tail[entering_arc], self.apex, -self.push)

    def _exchange(self, entering_arc: Index) -> Index:
        """Put the entering arc in the place of the blocking edge, and return that one's arc."""
        if self.blocked == NONE:
            self.arcs.turn(entering_arc)
            return entering_arc
        leaving_arc = self.tree.arc[self.blocked]
        # Its one residual arc runs against the push: down on the head's side, else up.
        if leaving_arc != NONE and self.blocked_above_head == (
            self.arcs.tail[leaving_arc] == self.blocked
        ):
            self.arcs.turn(leaving_arc)

        tail, head = self.arcs.tail[entering_arc], self.arcs.head[entering_arc]
        residual: Amount = self.arcs.capacity(entering_arc) - self.push
        change: Amount = self._reduced_cost(entering_arc)
        if self.blocked_above_head:
            change = -change
        if self.push > 0:  # A degenerate pivot has listed its side already.
            self.tree.list_side(self.blocked, self.tree.root, change)
        self.potential_changes += self.tree.shift_potentials(change)
        if self.blocked_above_head:
            self.tree.substitute(self.blocked, head, tail, entering_arc, self.push, residual)
        else:
            self.tree.substitute(self.blocked, tail, head, entering_arc, residual, self.push)
        return leaving_arc

    @python
    def cycle(self) -> list[int]:
        entering_arc = self.unblocked_arc
        if entering_arc == NONE:
            return []
        down = self._edges_to_apex(self.arcs.tail[entering_arc])
        up = self._edges_to_apex(self.arcs.head[entering_arc])
        return [*down[::-1], self.arcs.edge[entering_arc], *up]

    @python
    def _edges_to_apex(self, vertex: Index) -> list[int]:
        edges = []
        for _ in range(self.tree.root):
            if vertex == self.apex:
                break
            edges.append(self._edge_of(self.tree.arc[vertex]))
            vertex = self.tree.parent[vertex]
        return edges

    def _edge_of(self, arc: Index) -> Index:
        return NONE if arc == NONE else self.arcs.edge[arc]

    @python
    def flows(self) -> NumPyArray:
        return read_flows(self.arcs, self.tree)

    @python
    def unsent(self) -> int:
        return self._total_excess()

    def _total_excess(self) -> Amount:
        unmet: Amount = 0
        for vertex in range(self.tree.root):
            if self.tree.arc[vertex] == NONE and self.demands[vertex] > 0:
                unmet += self.tree.residual_up[vertex]
        return unmet

    def _count_unmet(self) -> Index:
        count: Index = 0
        for vertex in range(self.tree.root):
            count += self.tree.arc[vertex] == NONE and self.demands[vertex] > 0
        return count

    @python
    def steps(self) -> int:
        return self._steps()

    @python
    def artificial_flows(self) -> NumPyArray:
        """Return how much of each vertex's demand or supply goes through the root."""
        flows: Amounts = amounts(self.tree.root, 0)
        for vertex in range(self.tree.root):
            if self.tree.arc[vertex] == NONE:
                flows[vertex] = (
                    self.tree.residual_up[vertex]
                    if self.demands[vertex] > 0
                    else self.tree.residual_down[vertex]
                )
        return amount_array(flows)

    @python
    def potentials(self) -> NumPyArray:
        """Return the potential of each vertex, the root's being zero."""
        potentials: Amounts = amounts(self.tree.root, 0)
        for vertex in range(self.tree.root):
            potentials[vertex] = self.tree.potential[vertex] - self.tree.potential[self.tree.root]
        return amount_array(potentials)

    @with_gil
    def _report_major_iteration(self, listed: Index) -> None:
        assert self.observer is not None
        self.observer("sweep", {"listed": listed, "stop": self.arcs.cursor}, self.snapshot)

    @with_gil
    def _report_choice(self, entering_arc: Index, start: Index) -> None:
        assert self.observer is not None
        details = {"edge": self.arcs.edge[entering_arc], "start": start, "stop": self.arcs.cursor}
        self.observer("choice", details, self.snapshot)

    @with_gil
    def _report_pivot(self, entering_arc: Index, leaving_arc: Index) -> None:
        assert self.observer is not None
        details = {
            "entering_edge": self._edge_of(entering_arc),
            "leaving_edge": self._edge_of(leaving_arc),
            "push": self.push,
        }
        self.observer("pivot", details, self.snapshot)

    @python
    def snapshot(self) -> Snapshot:
        tree_edges: Indices = indices(self.tree.root, NONE)
        for vertex in range(self.tree.root):
            tree_edges[vertex] = self._edge_of(self.tree.arc[vertex])
        return {
            "flows": self.flows().tolist(),
            "artificial_flows": self.artificial_flows().tolist(),
            "potentials": self.potentials().tolist(),
            "parent": index_array(self.tree.parent).tolist()[: self.tree.root],
            "parent_edge": index_array(tree_edges).tolist(),
            "marks": index_array(self.mark),
            "stamp": self.stamp,
            "stats": self.stats(),
            **self.arcs.snapshot(),
            **self.tree.snapshot(),
        }

    @python
    def stats(self) -> dict[str, int]:
        return {
            "pivots": self.pivots,
            "degenerate_pivots": self.degenerate_pivots,
            "edges_priced": self.arcs.priced,
            "cycle_steps": self.cycle_steps,
            "potential_changes": self.potential_changes,
        }


@python
def start(task: MinCostTask) -> MinCostRun:
    return Solver(task)
