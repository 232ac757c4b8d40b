"""The least cut of a network. No cut is smaller if every vertex can send that much to those
that joined before it, and in a digraph receive it too: the first across a cut could not.
"""

from collections import Counter

import numpy as np

from ..checker import Details, Look, State, invariant
from ..shared.changes import Array
from ..shared.local_flows.searches import SearchChecker


class GlobalCut(SearchChecker):
    def start(self) -> None:
        super().start()
        self.joined: dict[bool, dict[int, None]] = {False: {}, True: {}}
        self.floor: int | None = None  # The least that a vertex was held to.

    def attachment(self, vertex: int, against: bool) -> int:
        arcs = (arc for arc in self.arcs_of(vertex) if self.head[arc] in self.joined[against])
        return sum(self.capacity[self.mate[arc] if against else arc] for arc in arcs)

    def on_pushed(self, details: Details, snapshot: Look) -> None:
        super().on_pushed(details, snapshot)
        self.flows_for_each_vertex()

    @invariant
    def flows_for_each_vertex(self) -> None:
        rounds = 1 + bool(self.joined[True])
        self.require_at_most(self.seen["pushed"], 2 * rounds * self.count, "flows")

    def on_joined(self, details: Details, snapshot: Look) -> None:
        state = snapshot()
        against, best = state["against"], state["best_cut"][0]
        self.floor = best if self.floor is None else min(best, self.floor)
        for vertex in details["vertices"]:
            self.joins_with_enough(vertex, against, best)
            self.joined[against][vertex] = None

    @invariant
    def joins_with_enough(self, vertex: int, against: bool, best: int) -> None:
        joined = self.joined[against]
        if vertex in joined:
            self.fail("a vertex joined twice", vertices=[vertex])
        if not joined:
            if vertex != next(iter(self.joined[False]), vertex):
                self.fail("the two rounds have different roots", vertices=[vertex])
            return
        sent, flow = self.attachment(vertex, against), getattr(self, "flow", None)
        if flow and (flow.source, flow.against) == (vertex, against):
            sent = max(sent, flow.value if flow.receivers <= joined.keys() else 0)
        if sent < best:
            amounts = f"{self.amount(sent)}, where the best cut is {self.amount(best)}"
            self.fail(f"a vertex joined that is known to send only {amounts}", vertices=[vertex])

    def check_joined(self, details: Details, snapshot: Look) -> None:
        self.attachments(snapshot())
        self.best_cut_is_cut(*snapshot()["best_cut"])

    @invariant
    def attachments(self, state: State) -> None:
        joined, attached = self.joined[state["against"]], state["attached"].tolist()
        root, near = next(iter(joined)), state["near"].tolist()
        for vertex, parent in enumerate(state["anchor"].tolist()):
            if parent != (root if vertex in joined else -1):
                self.fail("the sink set is not the vertices that have joined", vertices=[vertex])
            if parent < 0 and attached[vertex] != self.attachment(vertex, state["against"]):
                self.fail("the capacity to those that have joined is miscounted", vertices=[vertex])
        if len(set(near)) < len(near) or not all(attached[vertex] for vertex in near):
            self.fail("the queue of near vertices has one twice, or one that is not near")

    @invariant
    def best_cut_is_cut(self, best: int, side: Array, sends: bool) -> None:
        if len(side) and (capacity := self.across(set(side.tolist()), not sends)) != best:
            self.fail(f"the best cut has {self.amount(capacity)}, not {self.amount(best)}")

    def check_solved(self, details: Details, snapshot: Look) -> None:
        side = set(np.flatnonzero(details["sending"]).tolist())
        self.global_cut_minimum(details["value"], side, details["ceiling"])

    @invariant
    def global_cut_minimum(self, value: int, side: set[int], ceiling: int) -> None:
        found = self.across(side) if 0 < len(side) < self.count else ceiling
        if found != value:
            self.fail(f"the cut has {self.amount(found)}, not {self.amount(value)}", vertices=side)
        surplus: Counter[tuple[int, int]] = Counter()
        for tail, head, capacity in zip(self.tail, self.head, self.capacity, strict=True):
            surplus.update({(tail, head): capacity, (head, tail): -capacity})
        for against in (False, True)[: 1 + any(surplus.values())]:
            missing = set(range(self.count)) - self.joined[against].keys()
            if value and (missing or value > (self.floor or 0)):
                self.fail("nothing proves that no cut is smaller", vertices=sorted(missing))


CHECKER = GlobalCut
