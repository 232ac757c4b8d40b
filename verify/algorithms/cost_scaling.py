"""Cost scaling.

After Goldberg and Tarjan, "Finding minimum-cost circulations by successive approximation" (1990).
"""

import numpy as np

from ..checker import Details, Look, State, invariant
from ..shared.cost_checker import Array, first
from ..shared.priced_network import PricedChecker


class CostScaling(PricedChecker):
    always = PricedChecker.always | {"phase", "refined"}

    def on_ready(self, details: Details, snapshot: Look) -> None:
        super().on_ready(details, snapshot)
        self.epsilon = 0
        potentials = snapshot()["potentials"].tolist()
        # No residual arc's reduced cost is further than this from zero, if it matters.
        self.slack = max(map(abs, self.arc_costs.tolist()), default=0)
        self.slack += max(potentials, default=0) - min(potentials, default=0)

    def on_phase(self, details: Details, snapshot: Look) -> None:
        self.epsilon_shrinks(details["epsilon"])
        self.epsilon, self.at_phase = details["epsilon"], snapshot()["stats"]

    def check_phase(self, details: Details, snapshot: Look) -> None:
        self._check_state(snapshot(), 0)
        self.remember(snapshot())

    def check_augment(self, details: Details, snapshot: Look) -> None:
        state = snapshot()
        reduced = self._check_state(state, self.epsilon)
        if self.follows_last_check:
            self.relabels_are_due(state, reduced, details["start"], details["length"])
            self.pushes_follow_admissible_arcs(state, reduced, details["start"], details["length"])
        self.phase_work_bounded(state["stats"])
        self.remember(state)

    def check_update(self, details: Details, snapshot: Look) -> None:
        state = snapshot()
        admissible = (self._check_state(state, self.epsilon) < 0) & (state["room"] > 0)
        self.admissible_arcs_lead_to_deficits(state, admissible)
        self.phase_work_bounded(state["stats"])
        self.remember(state)

    def check_refined(self, details: Details, snapshot: Look) -> None:
        self.look_at(snapshot(), details["epsilon"])
        self.nothing_left_to_send(snapshot())
        self.queue_holds_the_excesses(snapshot())
        self.epsilon = self.slack = details["epsilon"]

    def _check_state(self, state: State, epsilon: int) -> Array:
        reduced = self.look_at(state, epsilon)
        self.current_arcs_skip_nothing(state, reduced)
        self.queue_holds_the_excesses(state)
        return reduced

    @invariant
    def epsilon_shrinks(self, epsilon: int) -> None:
        if self.epsilon and (epsilon != max(1, self.epsilon // 8) or self.epsilon == 1):
            old, new = self.price(self.epsilon, self.scale), self.price(epsilon, self.scale)
            self.fail(f"epsilon went from {old} to {new}, and not to an eighth")
        if self.scale <= self.vertex_count:
            self.fail("the costs are not scaled enough for the last phase to end at an optimum")

    @invariant
    def current_arcs_skip_nothing(self, state: State, reduced: Array) -> None:
        arcs = np.flatnonzero((reduced < 0) & (state["room"] > 0))
        if (at := first(state["slot"][arcs] < state["current"][self.arc_tails[arcs]])) is not None:
            self.fail("an admissible arc lies before the current one", edges=[int(arcs[at]) // 2])
        if (vertex := first(state["current"] < state["first"][:-1])) is not None:
            self.fail("a current arc is another vertex's", vertices=[vertex])

    @invariant
    def queue_holds_the_excesses(self, state: State) -> None:
        places = np.arange(state["front"], state["front"] + state["queue_size"])
        times = np.bincount(state["ring"].take(places, mode="wrap"), minlength=self.vertex_count)
        if (
            vertex := first((times != state["queued"]) | (state["excess"] > 0) & (times == 0))
        ) is not None:
            self.fail("a vertex is missing from the queue, or marked wrongly", vertices=[vertex])

    @invariant
    def relabels_are_due(self, state: State, reduced: Array, start: int, length: int) -> None:
        rise = state["potentials"] - self.before["potentials"]
        if (
            vertex := first((rise != 0) & ((rise < self.epsilon) | (self.before["excess"] < 0)))
        ) is not None:
            self.fail("a deficit was relabelled, or a vertex rose too little", vertices=[vertex])
        if (rise[start] > 0) != (length == 0):
            self.fail("a vertex must either be relabelled or send something", vertices=[start])
        if length == 0:
            prices = reduced[state["arc"][state["first"][start] : state["stop"][start]]]
            if prices.min() != -self.epsilon:
                self.fail("a relabel did not go as far as epsilon allows", vertices=[start])

    @invariant
    def pushes_follow_admissible_arcs(
        self, state: State, reduced: Array, start: int, length: int
    ) -> None:
        """Each is all that its tail has, or all that its arc takes."""
        residual, excess = self.before["room"], self.before["excess"]
        sent, tail, arriving = residual - state["room"], start, 0
        for arc in state["path"][:length].tolist():
            if self.arc_tails[arc] != tail or reduced[arc] >= 0 or excess[tail] < 0:
                self.fail("a push left the admissible path, or passed a deficit", edges=[arc // 2])
            if not 0 < sent[arc] == min(residual[arc], excess[tail] + arriving):
                self.fail("a push did not send all that it could", edges=[arc // 2])
            tail, arriving = self.arc_heads[arc], sent[arc]
        self.require_at_most(int(np.count_nonzero(sent)) // 2, length, "edges whose flow changed")

    @invariant
    def admissible_arcs_lead_to_deficits(self, state: State, admissible: Array) -> None:
        """They form no cycle. An excess has no path only if its rank was cut off, at n."""
        tails, heads = self.arc_tails[admissible], self.arc_heads[admissible]
        into: list[list[int]] = [[] for _ in range(self.vertex_count)]
        for tail, head in zip(tails.tolist(), heads.tolist(), strict=True):
            into[head].append(tail)
        waiting = np.bincount(tails, minlength=self.vertex_count).tolist()
        served = (state["excess"] < 0).tolist()
        order = [vertex for vertex, count in enumerate(waiting) if not count]
        for head in order:
            for tail in into[head]:
                served[tail] |= served[head]
                waiting[tail] -= 1
                if not waiting[tail]:
                    order.append(tail)
        if len(order) < self.vertex_count:
            self.fail("admissible arcs form a cycle", vertices=np.flatnonzero(waiting)[:9].tolist())
        if (state["buckets"] != -1).any():
            self.fail("a bucket is left over to mislead the next update")
        if self.follows_last_check:
            rise = state["potentials"] - self.before["potentials"]
            stranded = (state["excess"] > 0) & ~np.array(served)
            if (
                vertex := first(stranded & (rise - rise.min() < self.vertex_count * self.epsilon))
            ) is not None:
                self.fail("an excess has no admissible path to a deficit", vertices=[vertex])

    @invariant
    def phase_work_bounded(self, stats: dict[str, int]) -> None:
        """Against the deficits, an excess rises by at most n times the old and the new epsilon."""
        n, m = self.vertex_count + 8, self.edge_count
        work = {name: count - self.at_phase[name] for name, count in stats.items()}
        rises = n * (self.slack // self.epsilon + 2)
        # An excess with no way to a deficit is found out only by the next global update.
        self.require_at_most(work["relabels"], n * rises + 3 * (m + 8 * n), "relabels in a phase")
        most = work["scaling_steps"] // (3 * (m + 8 * self.vertex_count))
        self.require_at_most(work["global_updates"], most, "global updates in a phase")
        self.require_at_most(work["pushes"], 2 * n * (n + m) * rises, "pushes in a phase")


CHECKER = CostScaling
