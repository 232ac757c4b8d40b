"""Cost scaling, by partial augmentations and relabels.

From Goldberg and Tarjan, "Finding minimum-cost circulations by successive approximation"
(1990), with the partial augmentations that Kovács, "Minimum-cost flow algorithms: an
experimental evaluation" (2015), found fastest.

A flow is *epsilon-optimal* if no residual arc has a reduced cost below -epsilon. Costs are
multiplied by a `unit` that exceeds n, so that 1-optimal is optimal. Each *phase* divides
epsilon by eight, fills the *admissible* arcs, whose reduced costs are negative, and then moves
the excesses to the deficits along short admissible paths. A vertex with no admissible arc
is *relabelled*: its potential rises as far as epsilon allows. Admissible arcs form no cycle.

There are O(log nC) phases for costs up to C, and each takes O(n^2 m) time.
"""

from typing import Final, final

from ..cost_tasks import NO_BUDGET, MinCostRun, MinCostTask, Outcome
from ..scalars import (
    NONE,
    Amount,
    Count,
    Flag,
    Index,
    Indices,
    NumPyArray,
    Observer,
    Snapshot,
    amount_array,
    checkpoint,
    index_array,
    indices,
    python,
    released_gil,
    with_gil,
)
from .network import PricedNetwork
from .prices import GlobalUpdate, PriceRefinement, VertexQueue

PHASE_BITS: Final = 3
LONGEST_PATH: Final = 4
# Price refinement is tried after this many phases, or once epsilon is below the unit.
COARSE_PHASES: Final = 5
LEAP_BITS: Final = 9


@final
class CostScaling:
    net: PricedNetwork
    queue: VertexQueue
    update: GlobalUpdate
    refinement: PriceRefinement
    observer: Observer | None
    unit: Amount
    unit_bits: Index
    epsilon: Amount
    bits: Index
    ended: Flag
    # No slot of a vertex before its current one has an admissible arc.
    current: Indices
    path_vertex: Indices
    path_arc: Indices
    size: Count
    endless: Count
    work: Count
    scanned: Count
    next_update: Count
    phases: Count
    pushes: Count
    relabels: Count
    updates: Count

    def __init__(self, task: MinCostTask) -> None:
        self.unit_bits = len(task.demands).bit_length()
        self.unit = 1
        self.unit <<= self.unit_bits
        self.net = PricedNetwork(task, self.unit)
        self.queue = VertexQueue(self.net.vertex_count)
        self.update = GlobalUpdate(self.net)
        self.refinement = PriceRefinement(self.net, self.queue)
        self.observer = task.observer
        # The first epsilon is a 64th of the largest cost.
        self.bits = max(1, task.largest_cost.bit_length() + self.unit_bits - PHASE_BITS)
        self.epsilon = 0
        self.ended = False
        self.current = indices(self.net.vertex_count, 0)
        self.path_vertex = indices(LONGEST_PATH + 1, NONE)
        self.path_arc = indices(LONGEST_PATH, NONE)
        self.size, self.endless = self.net.edge_count + 8 * self.net.vertex_count, NO_BUDGET
        self.work = self.scanned = self.phases = self.pushes = self.relabels = self.updates = 0
        if self.observer is not None:
            self.observer("ready", {"scale": self.unit}, self.snapshot)

    @python
    def solve(self, budget: Count) -> Outcome:
        with released_gil():
            while not self.ended and self.scanned < budget and self.net.can_go_on():
                if self.queue.size == 0:
                    self._begin_phase()
                self._move_excesses(budget)
                if self.queue.size == 0 and self.net.can_go_on():
                    self._end_phase()
        return self.net.outcome(self.ended)

    def _set_epsilon(self, bits: Index) -> None:
        self.bits = max(0, bits)
        self.epsilon = 1
        self.epsilon <<= self.bits

    def _begin_phase(self) -> None:
        self._set_epsilon(self.bits - PHASE_BITS)
        for vertex in range(self.net.vertex_count):
            slot = self.net.first[vertex]
            while slot < self.net.stop[vertex]:
                self.work = checkpoint(self.work + 1)
                head, arc = self.net.head[slot], self.net.arc[slot]
                if self.net.cost[slot] + self.net.potential[head] < self.net.potential[vertex]:
                    self.net.push(
                        arc, vertex, head, self.net.residual[arc]
                    )  # Another takes its slot.
                else:
                    slot += 1
        for vertex in range(self.net.vertex_count):
            if self.net.excess[vertex] > 0:
                self.queue.add(vertex)
        self.phases += 1
        self.scanned += self.size
        self._rewind()
        if self.observer is not None:
            self._report_phase()

    def _rewind(self) -> None:
        for vertex in range(self.net.vertex_count):
            self.current[vertex] = self.net.first[vertex]
        self.next_update = self.scanned + 3 * self.size

    def _move_excesses(self, budget: Count) -> None:
        while self.queue.size > 0 and self.scanned < budget and self.net.can_go_on():
            before: Count = self.scanned
            vertex = self.queue.ring[self.queue.front]
            if self.net.excess[vertex] <= 0:
                self.queue.take()
            elif self.scanned < self.next_update:
                length = self._find_path(vertex)
                self._augment(length)
                if self.observer is not None and self.net.can_go_on():
                    self._report_augmentation(length)
            else:
                self.scanned += self.update.run(self.epsilon, self.bits)
                self.updates += 1
                self._rewind()
                if self.observer is not None and self.net.can_go_on():
                    self._report_update()
            self.work = checkpoint(self.work + 1 + self.scanned - before)

    def _find_path(self, start: Index) -> Index:
        """Follow admissible arcs towards a deficit, and return how many: none if `start` rose."""
        length: Index = 0
        tip = self.path_vertex[0] = start
        work: Count = 0
        while length < LONGEST_PATH and self.net.excess[tip] >= 0:
            work = checkpoint(work + 8)
            own: Amount = self.net.potential[tip]
            least: Amount = 4 * self.net.ceiling
            begin, stop = self.current[tip], self.net.stop[tip]
            found: Index = stop
            for slot in range(begin, stop):
                price: Amount = self.net.cost[slot] + self.net.potential[self.net.head[slot]]
                if price < own:
                    found = slot
                    break
                least = min(least, price)
            self.scanned += 4 + found - begin
            if found < stop:
                self.current[tip] = self.path_arc[length] = found
                length += 1
                tip = self.path_vertex[length] = self.net.head[found]
                continue
            if length == 0:
                self._relabel(tip, least)
                break
            # The arc back along the path counts too, for the tip may have no other.
            length -= 1
            back = self.path_vertex[length]
            price = self.net.potential[back] - self.net.cost[self.path_arc[length]]
            self._relabel(tip, min(least, price))
            if self.net.outgrown:
                return 0
            tip = back
        return length

    def _relabel(self, vertex: Index, least: Amount) -> None:
        """`least` is the lowest price among the arcs from the current one on."""
        first = self.net.first[vertex]
        for slot in range(first, min(self.current[vertex], self.net.stop[vertex])):
            least = min(least, self.net.cost[slot] + self.net.potential[self.net.head[slot]])
        self.scanned += self.current[vertex] - first
        self.current[vertex] = first
        self.relabels += 1
        if least == 4 * self.net.ceiling:
            self.net.stuck = True
        else:
            self.net.shift(vertex, least + self.epsilon - self.net.potential[vertex])

    def _augment(self, length: Index) -> None:
        for step in range(length):  # Slots until now, which pushes would reorder.
            self.path_arc[step] = self.net.arc[self.path_arc[step]]
        for step in range(length):
            tail, head = self.path_vertex[step], self.path_vertex[step + 1]
            arc = self.path_arc[step]
            self.net.push(arc, tail, head, min(self.net.excess[tail], self.net.residual[arc]))
            if self.net.excess[tail] > 0:
                self.queue.add(tail)
        if self.net.excess[self.path_vertex[length]] > 0:
            self.queue.add(self.path_vertex[length])
        self.pushes += length
        self.scanned += 8 * length

    def _end_phase(self) -> None:
        """End if the flow can be proved optimal, or else skip any phases that it can."""
        before: Count = self.refinement.steps
        if self.bits == 0:
            # No potential then has to fall by more than one unit, so this takes linear time.
            self.ended = self.refinement.run(self.unit, 0, self.endless)
            self.net.outgrown = not self.ended
        elif self.bits <= self.unit_bits or self.phases >= COARSE_PHASES:
            self.ended = self.refinement.run(self.unit, 0, 4 * self.size)
            while (
                not self.ended
                and self.bits > self.unit_bits + LEAP_BITS
                and self.refinement.run(1, self.epsilon >> LEAP_BITS, 4 * self.size)
            ):
                self._set_epsilon(self.bits - LEAP_BITS)
        self.scanned += self.refinement.steps - before
        if self.observer is not None and self.net.can_go_on():
            self._report_flow()

    @with_gil
    def _report_phase(self) -> None:
        assert self.observer is not None
        self.observer("phase", {"epsilon": self.epsilon}, self.snapshot)

    @with_gil
    def _report_augmentation(self, length: Index) -> None:
        assert self.observer is not None
        details = {"start": self.path_vertex[0], "length": length}
        self.observer("augment", details, self.snapshot)

    @with_gil
    def _report_update(self) -> None:
        assert self.observer is not None
        self.observer("update", {}, self.snapshot)

    @with_gil
    def _report_flow(self) -> None:
        assert self.observer is not None
        self.observer("refined", {"epsilon": 0 if self.ended else self.epsilon}, self.snapshot)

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
        return amount_array(self.net.potential) >> self.unit_bits

    @python
    def cycle(self) -> list[int]:
        return []

    @python
    def stats(self) -> dict[str, int]:
        return {
            "phases": self.phases,
            "pushes": self.pushes,
            "relabels": self.relabels,
            "global_updates": self.updates,
            "scaling_steps": self.scanned,
        }

    @python
    def snapshot(self) -> Snapshot:
        return {
            "current": index_array(self.current),
            "path": index_array(self.path_arc),
            "buckets": index_array(self.update.bucket),
            "stats": self.stats(),
            **self.queue.snapshot(),
            **self.net.snapshot(),
        }


@python
def start_scaling(task: MinCostTask) -> MinCostRun:
    return CostScaling(task)
