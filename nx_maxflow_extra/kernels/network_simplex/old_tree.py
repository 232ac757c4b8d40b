"""Grows the first tree from an earlier optimum, whose flow is still feasible."""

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
    amounts,
    amounts_from,
    checkpoint,
    indices,
    unset_indices,
    with_gil,
)
from .arcs import Arcs
from .rules import golden_stride
from .tree import SpanningTree

SAMPLES: Final = 256


@final
class OldTree:
    """The tree must hold the *free* edges, which are neither empty nor full.

    It takes its others from the *tight* arcs, whose reduced costs at the old potentials are zero.
    Those arcs and the edges in use are listed, with about two more a vertex whose reduced costs are
    least, under `near`. Major iterations find the few others that are needed.
    """

    arcs: Arcs
    tree: SpanningTree
    flows: Amounts
    potentials: Amounts
    # Lists by vertex: of the tight arcs into it, and of its ends 2a and 2a + 1 of free arcs.
    first_tight: Indices
    next_tight: Indices
    first_free: Indices
    next_free: Indices
    free_outside: Index
    near: Amount
    order: Indices
    count: Index
    done: Index

    def __init__(self, task: MinCostTask, arcs: Arcs, tree: SpanningTree) -> None:
        assert task.flows is not None
        assert task.potentials is not None
        self.arcs = arcs
        self.tree = tree
        self.flows = amounts_from(task.flows)
        self.potentials = amounts_from(task.potentials)
        self.first_tight = indices(tree.root, NONE)
        self.first_free = indices(tree.root, NONE)
        self.next_tight = unset_indices(arcs.edge_count)
        self.next_free = unset_indices(2 * arcs.edge_count)
        self.order = unset_indices(tree.root)
        self.free_outside = self.count = self.done = 0
        self.near = self._sample_near()

    @with_gil
    def _sample_near(self) -> Amount:
        count: Count = self.arcs.edge_count
        stride: Count = golden_stride(count)
        sample = [self._reduced_cost(k * stride % count) for k in range(min(count, SAMPLES))]
        rank = 3 * self.tree.root * len(sample) // max(count, 1)
        return sorted(sample)[min(rank, len(sample) - 1)] if sample else 0

    def _reduced_cost(self, edge: Index) -> Amount:
        tail, head = self.arcs.edge_tail[edge], self.arcs.edge_head[edge]
        return self.arcs.edge_cost[edge] - self.potentials[tail] + self.potentials[head]

    def grow(self, demands: Amounts, infinity: Amount) -> Flag:
        """Return False if the flow misses a demand, or its free edges have a cycle."""
        inflow: Amounts = amounts(self.tree.root, 0)
        self._list_arcs(inflow)
        for vertex in range(self.tree.root):
            if inflow[vertex] != demands[vertex]:
                return False
        # The old tree's empty edges led to the demands.
        for vertex in range(self.tree.root):
            if demands[vertex] > 0:
                self._grow_from(vertex, infinity)
        for vertex in range(self.tree.root):
            self._grow_from(vertex, infinity)
        self.tree.measure()
        return self.free_outside == 0

    def _list_arcs(self, inflow: Amounts) -> None:
        work: Count = 0
        for edge in range(self.arcs.edge_count):
            work = checkpoint(work + 1)
            tail, head = self.arcs.edge_tail[edge], self.arcs.edge_head[edge]
            reduced: Amount = self._reduced_cost(edge)
            flow: Amount = self.flows[edge]
            is_tight: Flag = reduced == 0
            is_far: Flag = reduced >= self.near and not is_tight
            if (flow == 0 and is_far) or self.arcs.edge_capacity[edge] == 0:
                continue
            arc = self.arcs.count
            self.arcs._list(edge)
            inflow[tail] -= flow
            inflow[head] += flow
            if flow == self.arcs.edge_capacity[edge]:
                self.arcs.turn(arc)
            elif flow > 0:
                self.next_free[2 * arc] = self.first_free[tail]
                self.first_free[tail] = 2 * arc
                self.next_free[2 * arc + 1] = self.first_free[head]
                self.first_free[head] = 2 * arc + 1
                self.free_outside += 1
                continue
            if is_tight:
                self.next_tight[arc] = self.first_tight[self.arcs.head[arc]]
                self.first_tight[self.arcs.head[arc]] = arc
        self.arcs._size_blocks()

    def _grow_from(self, top: Index, infinity: Amount) -> None:
        if self.tree.parent[top] != NONE:
            return
        self.tree.add_leaf(top, self.tree.root, NONE, infinity, 0)
        self._add_free_edges(top)
        work: Count = 0
        while self.done < self.count:
            parent = self.order[self.done]
            self.done += 1
            arc = self.first_tight[parent]
            while arc != NONE:
                work = checkpoint(work + 1)
                leaf = self.arcs.tail[arc]
                if self.tree.parent[leaf] == NONE:
                    self.tree.add_leaf(leaf, parent, arc, self.arcs.capacity(arc), 0)
                    self.tree.potential[leaf] = self.tree.potential[parent] + self.arcs.cost[arc]
                    self._add_free_edges(leaf)
                arc = self.next_tight[arc]

    def _add_free_edges(self, top: Index) -> None:
        """Queue a new leaf, and add all that free edges join to it."""
        place = self.count
        self.order[place] = top
        self.count += 1
        while place < self.count:
            parent = self.order[place]
            place += 1
            end = self.first_free[parent]
            while end != NONE:
                self._add_if_new(parent, end >> 1)
                end = self.next_free[end]

    def _add_if_new(self, parent: Index, arc: Index) -> None:
        points_up: Flag = self.arcs.head[arc] == parent
        leaf = self.arcs.tail[arc] if points_up else self.arcs.head[arc]
        if self.tree.parent[leaf] != NONE:
            return
        flow: Amount = self.flows[self.arcs.edge[arc]]
        residual: Amount = self.arcs.capacity(arc) - flow
        if points_up:
            self.tree.add_leaf(leaf, parent, arc, residual, flow)
            self.tree.potential[leaf] = self.tree.potential[parent] + self.arcs.cost[arc]
        else:
            self.tree.add_leaf(leaf, parent, arc, flow, residual)
            self.tree.potential[leaf] = self.tree.potential[parent] - self.arcs.cost[arc]
        self.free_outside -= 1
        self.order[self.count] = leaf
        self.count += 1
