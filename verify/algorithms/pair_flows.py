"""Flows between given pairs: that their values, cuts and paths are the ones that were proved."""

from collections import Counter
from itertools import pairwise

import numpy as np

from ..checker import Details, Look, invariant
from ..shared.local_flows.arcs import Flow
from ..shared.local_flows.searches import SearchChecker


class PairFlows(SearchChecker):
    def start(self) -> None:
        super().start()
        self.pending: list[Flow] = []
        self.sent: Counter[tuple[int, int]] = Counter()
        self.used: Counter[tuple[int, int]] = Counter()

    def on_pushed(self, details: Details, snapshot: Look) -> None:
        super().on_pushed(details, snapshot)
        self.pending.append(self.flow)
        self.used.clear()

    def on_answered(self, details: Details, snapshot: Look) -> None:
        self.pair_values_proved(details)
        self.pending.clear()

    @invariant
    def pair_values_proved(self, details: Details) -> None:
        pairs = list(zip(details["sources"].tolist(), details["sinks"].tolist(), strict=True))
        if pairs != [(flow.source, flow.sink) for flow in self.pending]:
            self.fail("the flows were not between the pairs that were asked for")
        for (s, t), flow, value in zip(pairs, self.pending, details["values"], strict=True):
            most = min(details["most"], self.fixed["leaving"][s], self.fixed["entering"][t])
            is_maximum = flow.cut is not None or flow.value == most
            is_passed_on = all(self.sent[v, t] >= flow.value for v in flow.receivers - {t})
            if flow.limit != most or flow.against or not is_passed_on:
                self.fail("the flow has the wrong limit, direction or end", vertices=[s, t])
            self.sent[s, t] = max(self.sent[s, t], flow.value)
            if value != (flow.value if is_maximum else -1):
                self.fail(f"nothing proves the value {self.amount(value)}", vertices=[s, t])

    def on_cut(self, details: Details, snapshot: Look) -> None:
        side = set(np.flatnonzero(details["sink_side"]).tolist())
        self.pair_cut_proved(side, snapshot()["residual"].tolist())

    @invariant
    def pair_cut_proved(self, side: set[int], residual: list[int]) -> None:
        if self.flow.source in side or side != self.reach(residual, [self.flow.sink], True):
            self.fail("this is not the sink's smallest side of a minimum cut", vertices=side)

    def on_path(self, details: Details, snapshot: Look) -> None:
        self.paths_disjoint(details["path"], snapshot()["residual"].tolist())

    @invariant
    def paths_disjoint(self, path: list[int], residual: list[int]) -> None:
        if (path[0], path[-1], len(set(path))) != (self.flow.source, self.flow.sink, len(path)):
            self.fail("this is no simple path from the source to the sink", vertices=path)
        for tail, head in pairwise(path):
            self.used[tail, head] += 1
            arcs = (arc for arc in self.arcs_of(tail) if self.head[arc] == head)
            if self.used[tail, head] > sum(max(self.capacity[a] - residual[a], 0) for a in arcs):
                self.fail("more paths take an edge than it has flow", edges=[(tail, head)])


CHECKER = PairFlows
