"""Successive shortest paths.

From Ahuja, Magnanti and Orlin, "Network Flows" (1993), section 9.7.

No residual arc has a negative reduced cost, so Dijkstra's search finds cheapest paths from an
excess. It stops once the deficits that it has settled could take all of that excess. Moving
the potentials of the settled vertices gives its tree reduced costs of zero, and the tree then
carries what it can. Each search delivers a unit at least, and takes O(m log n) time.

Searches from single vertices grow long as the near deficits fill. So whenever they have cost
as much as a pass over the network, there is one search from all the deficits at once and one
from all the excesses, which make the potentials lead the way again.

A search may run *backward*, from deficits. The single ones start on the side that has more
vertices, where each has less to send.
"""

from typing import final

from ..cost_tasks import MinCostRun, MinCostTask, Outcome
from ..scalars import (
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
    checkpoint,
    index_array,
    indices,
    python,
    released_gil,
    with_gil,
)
from .heap import VertexHeap
from .network import PricedNetwork
from .segments import MODULUS, MULTIPLIER


@final
class ShortestPaths:
    net: PricedNetwork
    heap: VertexHeap
    observer: Observer | None
    roots: Indices
    root_count: Index
    from_deficits: Flag
    seed: Count
    # The search in hand. `order` has the vertices that are settled, the roots first.
    # Between searches every distance is `far`, and nothing is wanted.
    backward: Flag
    order: Indices
    settled: Index
    far: Amount
    distance: Amounts
    parent: Indices
    parent_arc: Indices
    wanted: Amounts
    work: Count
    scanned: Count
    searches: Count

    def __init__(self, task: MinCostTask) -> None:
        self.net = PricedNetwork(task, 1)
        count = self.net.vertex_count
        self.heap = VertexHeap(count)
        self.observer = task.observer
        self.roots, self.order = indices(count, NONE), indices(count, NONE)
        self.far = 7 * self.net.ceiling
        self.distance = amounts(count, self.far)
        self.parent, self.parent_arc = indices(count, NONE), indices(count, NONE)
        self.wanted = amounts(count, 0)
        self.seed = 1
        self.settled = self.work = self.scanned = self.searches = 0
        deficits = self._gather(True)
        self.from_deficits = self._gather(False) < deficits
        if self.observer is not None:
            self.observer("ready", {"scale": 1}, self.snapshot)

    @python
    def solve(self, budget: Count) -> Outcome:
        with released_gil():
            while self.scanned < budget and self._gather(self.from_deficits) > 0:
                self._search_from_each()
                self._search_from_all(not self.from_deficits)
                self._search_from_all(self.from_deficits)
        return self.net.outcome(self.net.unsent() == 0)

    def _supply(self, vertex: Index) -> Amount:
        return -self.net.excess[vertex] if self.backward else self.net.excess[vertex]

    def _gather(self, backward: Flag) -> Index:
        """Face one way, and count the roots on that side: none, if the solve has failed."""
        self.backward, self.root_count = backward, 0
        if self.net.can_go_on():
            for vertex in range(self.net.vertex_count):
                if self._supply(vertex) > 0:
                    self.roots[self.root_count] = vertex
                    self.root_count += 1
        self.scanned += self.net.vertex_count
        self.work = checkpoint(self.work + self.net.vertex_count)
        return self.root_count

    def _search_from_each(self) -> None:
        """Take roots in a random order, as the input's can make every search a long one."""
        budget: Count = self.scanned + self.net.edge_count + 8 * self.net.vertex_count
        for taken in range(self.root_count):
            self.seed = self.seed * MULTIPLIER % MODULUS
            place: Index = taken + self.seed % (self.root_count - taken)
            root = self.roots[place]
            self.roots[place] = self.roots[taken]
            supply: Amount = 0
            while self._supply(root) > 0 and self._supply(root) != supply:
                if self.scanned >= budget or not self.net.can_go_on():
                    return
                supply = self._supply(root)
                self._settle(root, NONE, NONE, 0)
                self._search(supply)

    def _search_from_all(self, backward: Flag) -> None:
        total: Amount = 0
        for place in range(self._gather(backward)):
            self._settle(self.roots[place], NONE, NONE, 0)
            total += self._supply(self.roots[place])
        if total > 0:
            self._search(total)

    def _settle(self, vertex: Index, parent: Index, arc: Index, distance: Amount) -> None:
        self.distance[vertex] = distance
        self.parent[vertex], self.parent_arc[vertex] = parent, arc
        self.order[self.settled] = vertex
        self.settled += 1

    def _search(self, supply: Amount) -> None:
        roots = self.settled
        radius: Amount = self._grow(supply)
        for place in range(1, self.heap.size + 1):
            vertex = self.heap.vertex[place]
            self.heap.place[vertex] = 0
            if self.distance[vertex] == self.heap.key[place]:
                self.distance[vertex] = self.far
        self.heap.size = 0
        self._reprice(radius)
        self._send(roots)
        self.searches += 1
        if self.observer is not None and not self.net.outgrown:
            self._report_search(roots)
        self.settled = 0

    def _grow(self, supply: Amount) -> Amount:
        """Settle vertices until their deficits add up to `supply`; return the last distance."""
        radius: Amount = 0
        # A deficit that can take all the rest is this near, so nothing further is queued.
        bound: Amount = self.far
        done: Index = 0
        backward: Flag = self.backward
        while supply > 0:
            if done == self.settled:
                if self.heap.size == 0:
                    self.net.stuck = True
                    break
                key: Amount = self.heap.key[1]
                vertex = self.heap.pop()
                self.scanned += 8
                self.work = checkpoint(self.work + 8)
                if self.distance[vertex] == key:
                    radius = key
                    self._settle(vertex, self.parent[vertex], self.parent_arc[vertex], key)
                    supply += min(0, self._supply(vertex))
                continue
            vertex = self.order[done]
            done += 1
            begin = self.net.two_way[vertex] if backward else self.net.first[vertex]
            end = self.net.first[vertex + 1] if backward else self.net.stop[vertex]
            own: Amount = self.net.potential[vertex]
            for slot in range(begin, end):
                head = self.net.head[slot]
                reduced: Amount = self.net.cost[slot] - own + self.net.potential[head]
                reach: Amount = radius - reduced if backward else radius + reduced
                if reach >= bound or reach >= self.distance[head]:
                    continue
                if reduced == 0:  # It need not wait in the heap, where it may already be.
                    self._settle(head, vertex, self.net.arc[slot], reach)
                    supply += min(0, self._supply(head))
                    if supply <= 0:
                        end = slot
                        break
                else:
                    self.distance[head] = reach
                    self.parent[head], self.parent_arc[head] = vertex, self.net.arc[slot]
                    self.heap.offer(head, reach)
                    if self._supply(head) + supply <= 0:
                        bound = reach
            self.scanned += 8 + end - begin
            self.work = checkpoint(self.work + 8 + end - begin)
        return radius

    def _reprice(self, radius: Amount) -> None:
        for place in range(self.settled):
            vertex = self.order[place]
            change: Amount = radius - self.distance[vertex]
            self.net.shift(vertex, -change if self.backward else change)
            self.distance[vertex] = self.far

    def _send(self, roots: Index) -> None:
        """Add up what each branch of the tree can take, then hand it out from the roots."""
        for place in range(self.settled - 1, roots - 1, -1):
            vertex = self.order[place]
            amount: Amount = self.wanted[vertex] - self._supply(vertex)
            if amount > 0:
                arc = self.parent_arc[vertex]
                if self.backward:
                    arc ^= 1
                amount = min(amount, self.net.residual[arc])
                self.wanted[self.parent[vertex]] += amount
            self.wanted[vertex] = amount
        for place in range(self.settled):
            vertex = self.order[place]
            amount = self.wanted[vertex]
            self.wanted[vertex] = 0
            if place >= roots and amount > 0:
                parent, arc = self.parent[vertex], self.parent_arc[vertex]
                amount = min(amount, self._supply(parent))
                if amount > 0 and self.backward:
                    self.net.push(arc ^ 1, vertex, parent, amount)
                elif amount > 0:
                    self.net.push(arc, parent, vertex, amount)

    @with_gil
    def _report_search(self, roots: Index) -> None:
        assert self.observer is not None
        details = {"roots": roots, "backward": self.backward, "stuck": self.net.stuck}
        self.observer("search", details, self.snapshot)

    @python
    def steps(self) -> int:
        return self.scanned

    @python
    def unsent(self) -> int:
        return self.net.unsent()

    @python
    def flows(self) -> NumPyArray:
        return self.net.flows()

    @python
    def potentials(self) -> NumPyArray:
        return amount_array(self.net.potential)

    @python
    def cycle(self) -> list[int]:
        return []

    @python
    def stats(self) -> dict[str, int]:
        return {"searches": self.searches, "search_steps": self.scanned}

    @python
    def snapshot(self) -> Snapshot:
        return {
            "order": index_array(self.order)[: self.settled],
            "parent": index_array(self.parent),
            "parent_arc": index_array(self.parent_arc),
            "distance": amount_array(self.distance),
            "far": self.far,
            "wanted": amount_array(self.wanted),
            "stats": self.stats(),
            **self.heap.snapshot(),
            **self.net.snapshot(),
        }


@python
def start_paths(task: MinCostTask) -> MinCostRun:
    return ShortestPaths(task)
