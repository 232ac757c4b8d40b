"""The network simplex for minimum-cost flow, on strongly feasible trees.

After Sedgewick, "Algorithms in C++, Part 5" (2002), section 22.6. The solver's root, and the
artificial edge between it and each vertex, are checked as part of the network: edge m + v is
that of vertex v. Each check takes the whole state, in a few dozen steps of NumPy.
"""

import math

import numpy as np

from ..checker import Details, Look, State, invariant
from ..invariants import show_number
from ..shared.cost_checker import Array, CostChecker, first


class NetworkSimplex(CostChecker):
    always = CostChecker.always | {"tree"}

    def on_costs(self, details: Details, snapshot: Look) -> None:
        super().on_costs(details, snapshot)
        self.root, self.rule = self.vertex_count, details["pivot_rule"]
        self.infinity, self.big_m = details["infinity"], details["penalty"]
        self.vertices = np.arange(self.root)
        wanting = (self.demands > 0) & (not details["resumed"])
        self.all_tails = np.append(self.tails, np.where(wanting, self.root, self.vertices))
        self.all_heads = np.append(self.heads, np.where(wanting, self.vertices, self.root))
        self.all_costs = np.append(self.costs, self.exact(wanting.astype(int)) * self.big_m)
        self.all_capacities = np.append(self.capacities, self.exact([self.infinity] * self.root))
        # At the last check: the flows, and the sum of the potentials.
        self.flows: Array | None = None
        self.height = 0
        self.cursor = self.expected_start = 0
        self.chosen: tuple[int, int, State] | None = None

    def check_tree(self, details: Details, snapshot: Look) -> None:
        self._check_state(snapshot())

    def on_sweep(self, details: Details, snapshot: Look) -> None:
        self.cursor = details["stop"]

    def check_sweep(self, details: Details, snapshot: Look) -> None:
        state = snapshot()
        self.arcs_match_edges(state)
        self.sweep_lists_the_best(state, details["listed"])

    def on_choice(self, details: Details, snapshot: Look) -> None:
        self.expected_start, self.cursor = self.cursor, details["stop"]

    def check_choice(self, details: Details, snapshot: Look) -> None:
        self.entering_edge_follows_rule(snapshot(), details["edge"], details["start"])
        self.chosen = self.number, details["edge"], snapshot()

    def check_pivot(self, details: Details, snapshot: Look) -> None:
        self._check_state(snapshot())
        if self.chosen is not None and self.chosen[0] == self.number:
            self.pivot_work_bounded(*self.chosen[1:], snapshot())

    def check_optimal(self, details: Details, snapshot: Look) -> None:
        self.flows = None  # There may have been no pivot since the last check.
        self.no_eligible_edge(*self._check_state(snapshot()))

    def check_unbounded(self, details: Details, snapshot: Look) -> None:
        self.unblocked_negative_cycle(details["cycle"], self.capacities == self.infinity)

    def _check_state(self, state: State) -> tuple[Array, Array]:
        flows = self.exact(state["flows"] + state["artificial_flows"])
        potentials = self.exact([*state["potentials"], 0])
        tree = np.array(state["parent_edge"], np.intp)
        tree = np.where(tree >= 0, tree, self.edge_count + self.vertices)
        self.tree_spans(tree, state["parents"])
        self.nontree_edges_empty_or_full(tree, flows)
        self.flow_meets_demands(flows)
        self.tree_strongly_feasible(tree, flows)
        self.tree_reduced_costs_zero(tree, potentials)
        self.tree_rooms_match_flows(tree, flows, state)
        self.thread_is_preorder(state)
        self.arcs_match_edges(state)
        self.scratch_is_clean(state)
        height = sum(state["potentials"])
        self.pivots_make_progress(self.cost_never_rises(flows), height)
        self.flows, self.height = flows, height
        return flows, potentials

    def _ends(self, edge: int) -> list[int | tuple[int, int]]:
        return [(int(self.all_tails[edge]), int(self.all_heads[edge]))]

    def _arc_prices(self, state: State) -> Array:
        potentials = self.exact(state["drifting_potentials"])
        prices: Array = self.exact(state["arc_cost"]) - potentials[state["arc_tail"]]
        return prices + potentials[state["arc_head"]]

    @invariant
    def tree_spans(self, tree: Array, parents: Array) -> None:
        tails, heads, above = self.all_tails[tree], self.all_heads[tree], parents[:-1]
        upward = (tails == self.vertices) & (heads == above)
        if (vertex := first(~(upward | (heads == self.vertices) & (tails == above)))) is not None:
            reason = "a vertex's tree edge does not lead to its parent"
            self.fail(reason, vertices=[vertex], edges=self._ends(tree[vertex]))
        above = np.concatenate([above, [self.root]])
        for _ in range(self.root.bit_length()):
            above = above[above]
        if (above != self.root).any() or parents[-1] != -1:
            lost = np.flatnonzero(above != self.root).tolist()
            self.fail("the tree does not join every vertex to the root", vertices=lost)

    @invariant
    def nontree_edges_empty_or_full(self, tree: Array, flows: Array) -> None:
        partly = (flows != 0) & (flows != self.all_capacities)
        partly[tree] = False
        if (edge := first(partly)) is not None:
            reason = f"an edge outside the tree is partly used, by {self.amount(int(flows[edge]))}"
            self.fail(reason, edges=self._ends(edge))

    @invariant
    def flow_meets_demands(self, flows: Array) -> None:
        if (edge := first((flows < 0) | (flows > self.all_capacities))) is not None:
            reason = f"an edge carries {self.amount(int(flows[edge]))}, which is out of its bounds"
            self.fail(reason, edges=self._ends(edge))
        real, artificial = flows[: self.edge_count], flows[self.edge_count :]
        inflow = self.inflow(real) + np.where(self.demands > 0, artificial, -artificial)
        if (vertex := first(inflow != self.demands)) is not None:
            wanted, got = self.amount(int(self.demands[vertex])), self.amount(int(inflow[vertex]))
            self.fail(f"a demand of {wanted} gets {got}", vertices=[vertex])

    def _residual_up(self, tree: Array, flows: Array) -> Array:
        upward = self.all_tails[tree] == self.vertices
        return np.where(upward, self.all_capacities[tree] - flows[tree], flows[tree])

    @invariant
    def tree_strongly_feasible(self, tree: Array, flows: Array) -> None:
        if (vertex := first(self._residual_up(tree, flows) == 0)) is not None:
            reason = "a vertex can send nothing to its parent"
            self.fail(reason, vertices=[vertex], edges=self._ends(tree[vertex]))

    @invariant
    def tree_reduced_costs_zero(self, tree: Array, potentials: Array) -> None:
        drop = potentials[self.all_tails[tree]] - potentials[self.all_heads[tree]]
        if (vertex := first(self.all_costs[tree] != drop)) is not None:
            reduced = self.price(self.all_costs[tree[vertex]] - drop[vertex])
            self.fail(f"a tree edge has the reduced cost {reduced}", edges=self._ends(tree[vertex]))

    @invariant
    def tree_rooms_match_flows(self, tree: Array, flows: Array, state: State) -> None:
        up = self._residual_up(tree, flows)
        down = self.all_capacities[tree] - up
        wrong = (state["room_up"][:-1] != up) | (state["room_down"][:-1] != down)
        if (vertex := first(wrong)) is not None:
            reason = "the residual capacities of a tree edge do not fit its flow and capacity"
            self.fail(reason, vertices=[vertex], edges=self._ends(tree[vertex]))

    @invariant
    def thread_is_preorder(self, state: State) -> None:
        following, parents, last = state["next"], state["parents"][:-1], state["last"]
        everyone = np.arange(self.root + 1)
        if (vertex := first(state["previous"][following] != everyone)) is not None:
            self.fail("the thread is not the same in both directions", vertices=[vertex])
        ring = np.array([self.root])
        while len(ring) <= self.root:
            ring, following = np.append(ring, following[ring]), following[following]
        place = np.full(self.root + 1, -1)
        place[ring[: self.root + 1]] = everyone
        if (vertex := first(place < 0)) is not None:
            self.fail("the thread misses a vertex", vertices=[vertex])
        # Each stretch lies in its parent's, after the parent, and is as long as its parts.
        end = place[last]
        size = end - place + 1
        wrong = size != 1 + np.bincount(parents, size[:-1], self.root + 1)
        wrong[:-1] |= (place[:-1] <= place[parents]) | (end[:-1] > end[parents])
        if (vertex := first(wrong)) is not None:
            self.fail(
                "a subtree is not the stretch of the thread up to its last", vertices=[vertex]
            )

    @invariant
    def arcs_match_edges(self, state: State) -> None:
        edges, turned = state["arc_edge"], state["turned"]
        times = np.bincount(edges, minlength=self.edge_count)
        wrong = (times != state["listed"]) | (times > 0) & (self.capacities == 0)
        if (edge := first(wrong)) is not None:
            self.fail("an edge is listed wrongly, or twice", edges=[edge])
        tails, heads, costs = self.tails[edges], self.heads[edges], self.costs[edges]
        wrong = state["arc_tail"] != np.where(turned, heads, tails)
        wrong |= state["arc_head"] != np.where(turned, tails, heads)
        if (
            arc := first(wrong | (state["arc_cost"] != np.where(turned, -costs, costs)))
        ) is not None:
            self.fail("a listed arc has the wrong ends or cost", edges=[edges[arc]])

    @invariant
    def scratch_is_clean(self, state: State) -> None:
        if state["marks"].max() > state["stamp"] or state["sweep_least"].any():
            self.fail("a mark or a best candidate is left over to mislead a later step")
        if abs(drift := state["drifting_potentials"][-1]) > 2 * self.big_m:
            self.fail(f"the root's potential has drifted to {self.price(drift)}")

    @invariant
    def cost_never_rises(self, flows: Array) -> int | None:
        """Return how much it has fallen, if there was a check before."""
        if self.flows is None:
            return None
        edges = np.flatnonzero(flows != self.flows)
        changes = (flows[edges] - self.flows[edges]).tolist()
        rise = sum(map(int.__mul__, changes, self.all_costs[edges].tolist()))
        if rise > 0:
            shown = show_number(rise * self.cost_unit / self.problem.denominator)
            self.fail(f"the cost rose by {shown}")
        return -rise

    @invariant
    def pivots_make_progress(self, saving: int | None, height: int) -> None:
        """So no tree comes twice, and a solver that would pivot for ever is stopped."""
        if saving == 0 and height >= self.height:
            self.fail("neither the cost nor the sum of the potentials has fallen")

    @invariant
    def entering_edge_follows_rule(self, state: State, edge: int, start: int) -> None:
        prices, count = self._arc_prices(state), len(state["arc_edge"])
        size = {"block": math.isqrt(count) + 8, "best": count, "first": 1}[self.rule]
        eligible = np.flatnonzero(prices < 0)
        arc = first(state["arc_edge"] == edge)
        if arc is None or prices[arc] >= 0:
            self.fail("the entering edge is not eligible", edges=[edge])
        if start != self.expected_start:
            self.fail("pricing did not go on from where it had stopped")
        # Blocks are counted from the start, and afresh from the head of the list.
        ahead = eligible[eligible >= start]
        origin, nearest = (start, ahead[0]) if len(ahead) else (0, eligible[0])
        begin = nearest - (nearest - origin) % size
        if not begin <= arc < begin + size or prices[arc] != prices[begin : begin + size].min():
            self.fail(f"the entering edge is not the one that {self.rule!r} takes", edges=[edge])
        if state["cursor"] != (begin + size if begin + size < count else 0):
            self.fail("pricing did not stop at the end of the block")

    @invariant
    def sweep_lists_the_best(self, state: State, old_count: int) -> None:
        if (arc := first(self._arc_prices(state)[:old_count] < 0)) is not None:
            self.fail("a listed edge was still eligible", edges=[state["arc_edge"][arc]])
        potentials, new = self.exact(state["potentials"]), state["arc_edge"][old_count:]
        reduced = self.costs - potentials[self.tails] + potentials[self.heads]
        passed_over = np.flatnonzero(~state["listed"] & (self.capacities > 0))
        if len(passed_over):
            self.require_at_most(len(new), 2 * self.root, "edges listed by one major iteration")
        for ends in self.tails, self.heads:
            best = np.zeros(self.root, self.dtype)
            np.minimum.at(best, ends[new], reduced[new])
            if (place := first(reduced[passed_over] < best[ends[passed_over]])) is not None:
                self.fail("a vertex's best edge was passed over", edges=[int(passed_over[place])])

    @invariant
    def pivot_work_bounded(self, edge: int, before: State, after: State) -> None:
        work = {name: count - before["stats"][name] for name, count in after["stats"].items()}
        parents, paths = before["parent"], []
        for vertex in int(self.tails[edge]), int(self.heads[edge]):
            path = {vertex}
            while vertex != self.root:
                path.add(vertex := parents[vertex])
            paths.append(path)
        self.require_at_most(work["cycle_steps"], 2 * len(paths[0] ^ paths[1]), "steps of a climb")
        old, new = before["drifting_potentials"], after["drifting_potentials"]
        changed = int(np.count_nonzero(old != new))
        self.require_at_most(work["potential_changes"], changed, "potentials rewritten")
        # The rest of the tree is walked at a slower pace, and may not take the root too far.
        if abs(old[-1]) + np.abs(new - old).max() <= 2 * self.big_m:
            rest = self.root + 1 - changed
            self.require_at_most(changed, 16 * rest + 256, "potentials changed on the larger side")

    @invariant
    def no_eligible_edge(self, flows: Array, potentials: Array) -> None:
        reduced = self.costs - potentials[self.tails] + potentials[self.heads]
        flows = flows[: self.edge_count]
        eligible = (reduced < 0) & (flows < self.capacities) | (reduced > 0) & (flows > 0)
        if (edge := first(eligible)) is not None:
            reason = f"the solver stopped, but an edge of reduced cost {self.price(reduced[edge])}"
            self.fail(f"{reason} is eligible", edges=[edge])


CHECKER = NetworkSimplex
