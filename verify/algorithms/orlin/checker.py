"""The invariants of Orlin's improvement phases.

After Orlin, "Max Flows in O(nm) Time, or Better" (2013), whose lemmas are cited by number.
Each run of Goldberg-Rao inside a phase is checked too, as a problem of its own.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import networkx as nx

from nx_maxflow_extra.plugins.hookspecs import Problem

from ...checker import Checker, Details, Look, State, invariant
from ...shared.flows import require_flow
from ..goldberg_rao.checker import GoldbergRao
from .compaction import (
    Arc,
    Compaction,
    Phase,
    added_up,
    cut_capacity,
    net_outflow,
    of_kind,
    residual_arcs,
)
from .preflow import DensePreflow


def _arcs(details: Details, amounts: str) -> list[Arc]:
    """List a subproblem's arcs between the vertices that its nodes stand for."""
    nodes = details["nodes"]
    arcs = zip(details["tails"], details["heads"], details[amounts], strict=True)
    return [(nodes[tail], nodes[head], amount) for tail, head, amount in arcs]


class Orlin(Compaction):
    forests_hold_vertices = False

    def start(self) -> None:
        super().start()
        self.inner: Checker | None = None
        self.compact: State | None = None
        self.counted: Counter[str] = Counter()
        self.tree_calls = self.sent = 0
        self.flow: dict[int, int] = {}

    def observe(self, event: str, details: Details, snapshot: Look) -> None:
        if event in ("subproblem", "subproblem_solved") and self.inner is not None:
            self.counted["goldberg_rao_phases"] += self.inner.seen["scaling_phase"]
            self.inner = None
        if self.inner is not None:
            self.inner.observe(event, details, snapshot)
            self.operation, self.number = self.inner.operation, self.inner.number
        elif event == "tree_call":
            self.tree_calls += 1
            self.tree_work()
        elif event not in ("tree_return", "phantom_step"):
            self.tree_calls = 0
            super().observe(event, details, snapshot)

    def _subproblem(self, nodes: Sequence[int], arcs: list[Arc]) -> Problem:
        place = {node: position for position, node in enumerate(nodes)}
        return replace(
            self.problem,
            nodes=[self.node(vertex) for vertex in nodes],
            tails=[place[arc[0]] for arc in arcs],
            heads=[place[arc[1]] for arc in arcs],
            capacities=[arc[2] for arc in arcs],
            source=place[self.source],
            sink=place[self.sink],
        )

    def on_improvement_phase(self, details: Details, snapshot: Look) -> None:
        self.phase, self.compact = Phase(self.problem, details, snapshot()), None
        self.counted.update(["phases", f"case_{details['case']}_phases"])
        self.counted["critical_nodes"] += len(snapshot()["critical"])
        self.few_phases()

    def check_improvement_phase(self, details: Details, snapshot: Look) -> None:
        self.abundant_contraction(snapshot())
        self.choice_of_gamma()
        self.critical_nodes(snapshot()["critical"])

    def check_closure(self, details: Details, snapshot: Look) -> None:
        self.transitive_closure(snapshot()["closure"])
        self.closure_lists(snapshot())
        self.closure_work(snapshot())

    def on_compact_network(self, details: Details, snapshot: Look) -> None:
        self.compact = state = snapshot()
        self.counted["compact_phases"] += 1
        for kind in "abundant", "anti_abundant":
            self.counted[f"{kind}_pseudo_arcs"] += len(of_kind(state, kind))
        if self.phase.case == 3:
            arcs = [arc[:3] for arc in state["compact_arcs"]]
            self.inner = DensePreflow(self._subproblem(state["compact_nodes"], arcs), self.ledger)

    def check_compact_network(self, details: Details, snapshot: Look) -> None:
        self.compact_nodes(snapshot())
        self.original_arcs(snapshot())
        self.abundant_pseudo_arcs(snapshot())
        self.lost_capacity(snapshot())
        self.transferred_paths(snapshot())

    def on_subproblem(self, details: Details, snapshot: Look) -> None:
        self.subproblem_posed(details)
        problem = self._subproblem(details["nodes"], _arcs(details, "capacities"))
        self.inner = inner = GoldbergRao(problem, self.ledger)
        inner.tolerance = details["tolerance"]

    def on_subproblem_solved(self, details: Details, snapshot: Look) -> None:
        self.sent = net_outflow(_arcs(details, "flows"))[self.source]

    def check_subproblem_solved(self, details: Details, snapshot: Look) -> None:
        arcs, flows = _arcs(details, "capacities"), details["flows"]
        self.subproblem_solved(arcs, flows, details["source_side"])

    def on_compact_flow(self, details: Details, snapshot: Look) -> None:
        self.compact = state = snapshot()
        arcs = zip(state["compact_arcs"], state["compact_flows"], strict=True)
        kinds = (arc[3] for arc, flow in arcs if flow and arc[3] != "original")
        self.counted.update(f"{kind}_pseudo_arcs_with_flow" for kind in kinds)

    def check_compact_flow(self, details: Details, snapshot: Look) -> None:
        state = snapshot()
        self.few_abundant_flows(state)
        arcs = [arc[:3] for arc in state["compact_arcs"]]
        self.subproblem_solved(arcs, state["compact_flows"], set(state["compact_side"]))

    def check_phase_flow(self, details: Details, snapshot: Look) -> None:
        self.induced_flow(snapshot()["phase_flow"], details["expanded"])

    def on_cycles_removed(self, details: Details, snapshot: Look) -> None:
        self.flow = snapshot()["phase_flow"]

    def check_cycles_removed(self, details: Details, snapshot: Look) -> None:
        self.induced_flow(self.flow, details["expanded"])
        self.abundance_persists()

    def check_improved(self, details: Details, snapshot: Look) -> None:
        state = snapshot()
        self.flow_applied(state)
        if self.compact is not None:
            self.induced_cut(self.compact, set(state["source_side"]))
            self.search_stages(state["stats"])
        self.improvement_property(state)

    def check_solved(self, details: Details, snapshot: Look) -> None:
        self.stats_are_counts(details["stats"], self.counted)

    def _require_balance(self, flows: Iterable[Arc]) -> None:
        net = net_outflow(flows)
        for node in net.keys() - self.phase.terminals:
            if net[node]:
                reason = f"outflow less inflow is {self.amount(net[node])}, not 0"
                self.fail(reason, vertices=[node])
        if net[self.source] != self.sent:
            self.fail(
                f"a flow of {self.amount(self.sent)} in the subproblem "
                f"induced one of {self.amount(net[self.source])}"
            )

    @property
    def _tolerance(self) -> int:
        phase = self.phase
        return 0 if phase.case == 3 else phase.gamma // (8 * phase.case * phase.m)

    @invariant
    def few_phases(self) -> None:
        """Theorem 1: an edge is medium in 3 phases, and a special node is contracted in 4 more.

        Contraction leaves fewer than 2n nodes in all. Each phase but the last has m^(1/3)
        nodes that are critical for Γ - 1, which the argument counts too.
        """
        most = 3 * self.phase.m + 10 * self.count
        self.require_at_most(self.counted["critical_nodes"], most, "critical nodes in all")
        self.require_at_most(self.number, most / self.phase.m ** (1 / 3) + 1, "phases")

    @invariant
    def tree_work(self) -> None:
        """Outside Goldberg-Rao, a forest links and cuts each arc at most once."""
        arcs = len(self.phase.arcs) + len(self.compact["compact_arcs"] if self.compact else ())
        self.require_at_most(self.tree_calls, 10 * (arcs + self.count), "tree operations since")

    @invariant
    def abundant_contraction(self, state: State) -> None:
        graph, group = self.phase.abundance, self.phase.group
        source, sink = self.source, self.sink
        ends = [nx.descendants(graph, source) | {source}, nx.ancestors(graph, sink) | {sink}]
        rest = graph.subgraph(set(graph) - ends[0] - ends[1])
        for members in [*ends, *nx.strongly_connected_components(rest)]:
            names = {group[node] for node in members}
            if len(names) > 1 or not names <= members or members & {source, sink} - names:
                self.fail("these nodes should be contracted into one", vertices=sorted(members))
        arcs = self.phase.arcs
        nodes = sorted({source, sink, *(group[arc[0]] for arc in arcs)})
        joining = {
            a: arc[:2] for a, arc in self.phase.contracted.items() if arc[2] or arcs[a ^ 1][2]
        }
        if (state["contracted_nodes"], state["contracted_arcs"]) != (nodes, joining):
            self.fail("the contracted network is not that of the groups and the arcs between them")

    @invariant
    def choice_of_gamma(self) -> None:
        phase = self.phase
        count, gamma = len(phase.critical(phase.bound)), phase.gamma
        case = 1 if count**16 >= phase.m**9 else 2 if count**3 >= phase.m else 3
        if phase.case != case:
            self.fail(f"{count} critical nodes call for case {case}, not case {phase.case}")
        if case < 3:
            right = gamma == phase.bound
        else:
            least = gamma == 1 or len(phase.critical(gamma - 1)) ** 3 >= phase.m
            right = least and gamma > 0 and len(phase.critical(gamma)) ** 3 < phase.m
        if not right:
            self.fail(f"case {case} does not allow Γ = {self.amount(gamma)}")

    @invariant
    def critical_nodes(self, nodes: list[int]) -> None:
        if sorted(nodes) != sorted(right := self.phase.critical(self.phase.gamma)):
            wrong = right.symmetric_difference(nodes)
            self.fail("the nodes listed are not the critical nodes", vertices=sorted(wrong))

    @invariant
    def subproblem_posed(self, details: Details) -> None:
        if self.phase.case == 3 or (self.phase.case == 1) != (self.compact is None):
            self.fail(f"this run of Goldberg-Rao is not what case {self.phase.case} calls for")
        if self.compact is None:
            arcs = self.phase.useful_arcs
        else:
            arcs = [arc[:3] for arc in self.compact["compact_arcs"]]
        merged = [(*pair, capacity) for pair, capacity in added_up(arcs).items()]
        self.require_arcs(_arcs(details, "capacities"), merged, "the network, parallel arcs merged")
        ends = [details["nodes"][details[end]] for end in ("source", "sink")]
        if ends != [self.source, self.sink]:
            self.fail("the subproblem has other terminals", vertices=ends)
        if details["tolerance"] != self._tolerance:
            held, right = self.amount(details["tolerance"]), self.amount(self._tolerance)
            self.fail(f"the run is to stop at a flow bound of {held}, not {right}")

    @invariant
    def subproblem_solved(self, arcs: list[Arc], flows: list[int], side: set[int]) -> None:
        used = [(tail, head, flow) for (tail, head, _), flow in zip(arcs, flows, strict=True)]
        if wrong := [a[:2] for a, flow in zip(arcs, flows, strict=True) if not 0 <= flow <= a[2]]:
            self.fail("the flow does not keep to the subproblem's capacities", edges=wrong)
        self._require_balance(used)
        if self.source not in side or self.sink in side:
            self.fail("the subproblem's cut does not part the source from the sink")
        if (residual := cut_capacity(arcs, side) - self.sent) > self._tolerance:
            held, most = self.amount(residual), self.amount(self._tolerance)
            self.fail(f"the subproblem's cut has residual capacity {held}, where {most} is allowed")

    @invariant
    def induced_flow(self, flow: Mapping[int, int], expanded: bool) -> None:
        """Lemma 4, and that expansion leaves a flow in the original network."""
        phase = self.phase
        arcs = dict(enumerate(phase.arcs)) if expanded else phase.contracted
        for arc, amount in flow.items():
            # An abundant arc may be overloaded until the cycles are removed.
            if (
                arc not in arcs
                or amount < 0
                or (amount > arcs[arc][2] and not phase.is_abundant(arc))
            ):
                reason = f"an arc that cannot take it carries {self.amount(amount)}"
                self.fail(reason, edges=[phase.arcs[arc][:2]])
        self._require_balance((*arcs[arc][:2], amount) for arc, amount in flow.items())

    @invariant
    def abundance_persists(self) -> None:
        """Lemma 2, as its proof has it: Δ is left, which is over twice the next flow bound."""
        phase = self.phase
        if wrong := [phase.arcs[a][:2] for a, amount in self.flow.items() if amount > phase.bound]:
            reason = f"an arc carries more than the flow bound, {self.amount(phase.bound)}"
            self.fail(reason, edges=wrong)

    @invariant
    def flow_applied(self, state: State) -> None:
        require_flow(self, state["flows"], state["value"])
        for arc, (tail, head, residual) in enumerate(residual_arcs(self.problem, state)):
            right = self.phase.arcs[arc][2] - self.flow.get(arc, 0) + self.flow.get(arc ^ 1, 0)
            if residual != right:
                held, left = self.amount(residual), self.amount(right)
                reason = f"an arc has residual capacity {held}, but the phase's flow leaves {left}"
                self.fail(reason, edges=[(tail, head)])

    @invariant
    def search_stages(self, stats: Mapping[str, int]) -> None:
        """Section 8: once stars and matchings of K are gone, under 2K² pseudo-arcs are left."""
        new = {key: count - self.phase.stats[key] for key, count in stats.items()}
        served = new["closure_paths"] + sum(new[f"stage_{stage}_arcs"] for stage in (1, 2, 3))
        if served != (used := new["abundant_pseudo_arcs_with_flow"]):
            self.fail(f"{served} paths were found for {used} abundant pseudo-arcs with flow")
        batch = max(2, (self.count.bit_length() - 1) // 3)
        self.require_at_most(new["stage_3_arcs"], 2 * (batch - 1) ** 2, "searches for one path")

    @invariant
    def improvement_property(self, state: State) -> None:
        phase, side = self.phase, set(state["source_side"])
        if self.problem.source not in side or self.problem.sink in side:
            self.fail("the phase's cut does not part the source from the sink")
        capacity = cut_capacity(residual_arcs(self.problem, state), side)
        if capacity != state["bound"]:
            self.fail(
                f"the flow bound is {self.amount(state['bound'])}, "
                f"but its cut has residual capacity {self.amount(capacity)}"
            )
        if 8 * phase.m * capacity > phase.gamma:
            self.fail(
                f"the phase's cut has residual capacity {self.amount(capacity)}, "
                f"which exceeds Γ/(8m) for Γ = {self.amount(phase.gamma)}"
            )
