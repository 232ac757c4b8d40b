"""The edges, and the search among them for one that is eligible.

An edge outside the tree is empty or full, so it has one residual arc, and is *listed* as
that arc: a full edge is turned round, and its cost negated. It is then eligible just when
its reduced cost is negative. A tree edge, whichever way it is listed, never is.

Few edges of a dense network are ever used, so there this *candidate list* starts empty. When no
arc on it is eligible, a *major iteration* prices all the edges, and adds the best one out of each
vertex and the best one in. An edge that is not listed is empty, and one of no capacity is never
listed.
"""

from typing import Final, final

from ..cost_tasks import MinCostTask
from ..scalars import (
    NONE,
    Amount,
    Amounts,
    Count,
    Flags,
    Index,
    Indices,
    Snapshot,
    amount_array,
    amounts,
    amounts_from,
    checkpoint,
    flag_array,
    flags,
    index_array,
    indices,
    indices_from,
    python,
    unset_indices,
    with_gil,
)
from .rules import BLOCK_SIZES, most_major_iterations, spread
from .tree import SpanningTree

# New candidates are listed this many ends apart, so that a block has those of many vertices.
LISTING_STRIDE: Final = 37
PRICING_BATCH: Final = 4096
RESUMED_ITERATIONS: Final = 48


@final
class Arcs:
    # By edge, as given.
    edge_count: Index
    edge_tail: Indices
    edge_head: Indices
    edge_cost: Amounts
    edge_capacity: Amounts
    listed: Flags
    # By arc, which is a place on the list.
    count: Index
    edge: Indices
    tail: Indices
    head: Indices
    cost: Amounts
    turned: Flags
    # By end, which is 2v for the edges out of v and 2v + 1 for those in: the best candidate.
    least: Amounts
    choice: Indices
    run_length: Count
    runs: Count
    stride: Count
    rule: str
    block_size: Index
    cursor: Index
    iterations_left: Count
    priced: Count

    def __init__(self, task: MinCostTask) -> None:
        self.edge_count = len(task.tails)
        self.edge_tail, self.edge_head = indices_from(task.tails), indices_from(task.heads)
        self.edge_capacity = amounts_from(task.capacities)
        self.edge_cost = amounts_from(task.costs)
        self.listed = flags(self.edge_count, False)
        self.edge = unset_indices(self.edge_count)
        self.tail = unset_indices(self.edge_count)
        self.head = unset_indices(self.edge_count)
        self.cost = amounts(self.edge_count, 0)
        self.turned = flags(self.edge_count, False)
        self.count = self.cursor = self.block_size = self.priced = 0
        self.run_length, self.runs, self.stride = spread(self.edge_count)
        self.rule = task.options["pivot_rule"]
        self.iterations_left = most_major_iterations(self.rule, len(task.demands), self.edge_count)
        if task.flows is not None:
            self.iterations_left = RESUMED_ITERATIONS
        ends: Index = 2 * len(task.demands) if self.iterations_left else 0
        self.least, self.choice = amounts(ends, 0), indices(ends, NONE)

    def capacity(self, arc: Index) -> Amount:
        return self.edge_capacity[self.edge[arc]]

    def turn(self, arc: Index) -> None:
        tail, head = self.tail[arc], self.head[arc]
        self.tail[arc], self.head[arc] = head, tail
        self.cost[arc] = -self.cost[arc]
        self.turned[arc] = not self.turned[arc]

    def find_eligible(self, tree: SpanningTree) -> Index:
        """Return the arc of least reduced cost in the next block that has an eligible one."""
        least: Amount = 0
        best: Index = NONE
        unseen = self.count
        work: Count = 0
        while unseen > 0 and best == NONE:
            start = self.cursor
            stop = start + min(self.block_size, self.count - start)
            for arc in range(start, stop):
                reduced_cost: Amount = (
                    self.cost[arc] - tree.potential[self.tail[arc]] + tree.potential[self.head[arc]]
                )
                if reduced_cost < least:
                    least = reduced_cost
                    best = arc
            self.cursor = stop if stop < self.count else 0
            self.priced += stop - start
            unseen -= stop - start
            work = checkpoint(work + 1)
        return best

    def price_all(self, tree: SpanningTree) -> None:
        """List the best eligible edges of each vertex, or the last time all. Price those next."""
        old_count = self.count
        self.iterations_left -= 1
        if self.iterations_left == 0:
            self.list_all()
        else:
            self._choose_best(tree)
            for first in range(LISTING_STRIDE):
                for row in range((2 * tree.root + LISTING_STRIDE - 1 - first) // LISTING_STRIDE):
                    end: Index = first + row * LISTING_STRIDE
                    if self.least[end] < 0:
                        self.least[end] = 0
                        self._list(self.choice[end])
            self._size_blocks()
        if self.count > old_count:
            self.cursor = old_count

    def _choose_best(self, tree: SpanningTree) -> None:
        work: Count = 0
        for batch in range(self.edge_count // PRICING_BATCH + 1):
            start: Index = batch * PRICING_BATCH
            for edge in range(start, min(start + PRICING_BATCH, self.edge_count)):
                tail, head = self.edge_tail[edge], self.edge_head[edge]
                reduced: Amount = self.edge_cost[edge] - tree.potential[tail] + tree.potential[head]
                if reduced < self.least[2 * tail] or reduced < self.least[2 * head + 1]:
                    self._offer(edge, 2 * tail, reduced)
                    self._offer(edge, 2 * head + 1, reduced)
            work = checkpoint(work + min(PRICING_BATCH, self.edge_count))
        self.priced += self.edge_count

    def _offer(self, edge: Index, end: Index, reduced: Amount) -> None:
        if reduced < self.least[end] and not self.listed[edge] and self.edge_capacity[edge] > 0:
            self.least[end] = reduced
            self.choice[end] = edge

    def list_all(self) -> None:
        length = self.run_length
        run: Count = 0
        work: Count = 0
        for _ in range(self.runs):
            for edge in range(run * length, min((run + 1) * length, self.edge_count)):
                self._list(edge)
            run = (run + self.stride) % self.runs
            work = checkpoint(work + length)
        self._size_blocks()

    def _list(self, edge: Index) -> None:
        if not self.listed[edge] and self.edge_capacity[edge] > 0:
            arc = self.count
            self.count += 1
            self.listed[edge] = True
            self.edge[arc] = edge
            self.tail[arc], self.head[arc] = self.edge_tail[edge], self.edge_head[edge]
            self.cost[arc] = self.edge_cost[edge]

    @with_gil
    def _size_blocks(self) -> None:
        self.block_size = BLOCK_SIZES[self.rule](self.count)

    @python
    def snapshot(self) -> Snapshot:
        return {
            "listed": flag_array(self.listed),
            "arc_edge": index_array(self.edge)[: self.count],
            "arc_tail": index_array(self.tail)[: self.count],
            "arc_head": index_array(self.head)[: self.count],
            "arc_cost": amount_array(self.cost)[: self.count],
            "turned": flag_array(self.turned)[: self.count],
            "sweep_least": amount_array(self.least),
            "cursor": self.cursor,
        }
