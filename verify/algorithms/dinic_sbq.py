"""Dinic's algorithm with path sections in sequential binomial queues.

After Shiloach, "An O(n I log² I) Maximum-Flow Algorithm" (1978), sections 3 to 5. The flow
on the arcs in queues is worked out from the other arcs, by conservation, and only then
compared with what the queues store. Node 2v is the leaf for the arc out of vertex v.
"""

import math
from dataclasses import dataclass, field

from ..checker import Checker, Details, Look, State, invariant
from ..flows import distances, edge_residuals, require_flow

NO_NODE, OUTSIDE = -1, -2


@dataclass
class Section:
    peaks: list[int] = field(default_factory=list)
    vertices: list[int] = field(default_factory=list)
    nodes: list[int] = field(default_factory=list)  # Each comes before its halves.


def _halves(state: State, node: int) -> tuple[int, ...]:
    return (state["left"][node // 2], state["right"][node // 2]) if node % 2 else ()


def _held(state: State) -> list[int]:
    return [vertex for vertex, above in enumerate(state["parent"][::2]) if above != OUTSIDE]


def _frame_sizes(start: int, end: int) -> list[int]:
    """Return the sizes of the largest subtrees of the frame within the given layers."""

    def within(low: int, size: int) -> list[int]:
        if low >= end or low + size <= start:
            return []
        if start <= low and low + size <= end:
            return [size]
        return within(low, size // 2) + within(low + size // 2, size // 2)

    return within(0, 1 << end.bit_length())


class DinicSbq(Checker):
    # The operations of a phase are judged by its layers, and phases are few beside them.
    always = Checker.always | {"layers", "phase"}

    def start(self) -> None:
        problem = self.problem
        assert problem.source is not None
        assert problem.sink is not None
        self.source, self.sink, self.count = problem.source, problem.sink, len(problem.nodes)
        self.ends: dict[int, tuple[int, int]] = {}
        self.layer: list[int] = []
        self.layered: set[int] = set()
        self.seen_before = self.seen.copy()

    def on_layers(self, details: Details, snapshot: Look) -> None:
        state = snapshot()
        if not self.ends:
            edges = zip(state["arc_of_edge"], self.problem.tails, self.problem.heads, strict=True)
            for arc, tail, head in edges:
                self.ends[arc], self.ends[state["mate"][arc]] = (tail, head), (head, tail)
        arcs = self._residual_arcs(state)
        self.layer = distances(self.count, arcs.values(), self.source)
        to_sink = distances(self.count, (ends[::-1] for ends in arcs.values()), self.sink)
        self.layered = {
            arc
            for arc, (tail, head) in arcs.items()
            if self.layer[tail] + 1 + to_sink[head] == self.layer[self.sink]
        }
        self.seen_before = self.seen.copy()

    def _check_operation(self, details: Details, snapshot: Look) -> None:
        state = snapshot()
        sections = self.one_section_per_vertex(state)
        self.queue_links(state, sections)
        self.sections_are_paths(state, sections)
        self.frame_rule(state, sections)
        residual = self.queued_flow_feasible(state)
        self.bottlenecks_deleted(state, residual)
        least: dict[int, int] = {}
        for section in sections:
            for node in reversed(section.nodes):
                below = [least[half] for half in _halves(state, node)]
                least[node] = min(below) if below else residual[node // 2]
        self.root_minimum(state, sections, least)
        self.node_differences(state, least)

    check_insert = check_cut = check_paste = check_retreat = check_augment = _check_operation

    def check_phase(self, details: Details, snapshot: Look) -> None:
        state = snapshot()
        self.flow_read_out(state)
        self.layers_blocked(state)
        self.distance_grows(state)
        in_phase = self.seen - self.seen_before
        self.cut_paste_bound(in_phase["paste"], in_phase["augment"])

    def _residual_arcs(self, state: State) -> dict[int, tuple[int, int]]:
        return {arc: ends for arc, ends in self.ends.items() if state["residual"][arc] > 0}

    def _arc_of(self, state: State, node: int) -> list[tuple[int, int]]:
        """Name a node by the arc of the vertex that owns it."""
        return [self.ends[state["current"][node // 2]]]

    @invariant
    def one_section_per_vertex(self, state: State) -> list[Section]:
        """Read each section from its first peak onwards, and return them all."""
        held, parent = _held(state), state["parent"]
        live: set[int] = set()
        for vertex in held:
            node = 2 * vertex
            while node >= 0 and node not in live:
                live.add(node)
                node = parent[node]
        sections = []
        met: set[int] = set()
        for peak in sorted(live):
            if parent[peak] == NO_NODE and state["previous_peak"][peak] == NO_NODE:
                sections.append(self._read_section(state, peak, met))
        if odd := set(held) ^ {vertex for section in sections for vertex in section.vertices}:
            self.fail("the marked vertices are not those in sections", vertices=sorted(odd))
        return sections

    def _read_section(self, state: State, peak: int, met: set[int]) -> Section:
        section = Section()
        while peak != NO_NODE:
            section.peaks.append(peak)
            waiting = [peak]
            while waiting:
                node = waiting.pop()
                if node in met:
                    self.fail("a vertex lies in the sections twice", vertices=[node // 2])
                met.add(node)
                section.nodes.append(node)
                if node % 2 == 0:
                    section.vertices.append(node // 2)
                waiting += reversed(_halves(state, node))
            peak = state["next_peak"][peak]
        return section

    @invariant
    def queue_links(self, state: State, sections: list[Section]) -> None:
        tip = NO_NODE
        for section in sections:
            for before, peak in zip([NO_NODE, *section.peaks], section.peaks, strict=False):
                if (state["parent"][peak], state["previous_peak"][peak]) != (NO_NODE, before):
                    self.fail("a peak does not point back to the one before", vertices=[peak // 2])
            for node in section.nodes:
                if any(state["parent"][half] != node for half in _halves(state, node)):
                    self.fail("a node is not the parent of its halves", vertices=[node // 2])
            if section.vertices[0] == self.source:
                tip = section.peaks[-1]
        if state["tip"] != tip:
            self.fail("the growing path is not the source's section", vertices=[self.source])

    @invariant
    def sections_are_paths(self, state: State, sections: list[Section]) -> None:
        for section in sections:
            reached = section.vertices[0]
            for vertex in section.vertices:
                if vertex != reached:
                    reason = f"a section jumps from {self.name(reached)} to {self.name(vertex)}"
                    self.fail(reason, vertices=[reached, vertex])
                arc = state["current"][vertex]
                if arc not in self.ends or self.ends[arc][0] != vertex:
                    self.fail("a vertex in a section has no arc of its own", vertices=[vertex])
                if arc not in self.layered:
                    reason = "an arc of a section is not in the layered network"
                    self.fail(reason, edges=[self.ends[arc]])
                reached = self.ends[arc][1]

    @invariant
    def frame_rule(self, state: State, sections: list[Section]) -> None:
        for section in sections:
            size: dict[int, int] = {}
            for node in reversed(section.nodes):
                halves = [size[half] for half in _halves(state, node)]
                if len(set(halves)) > 1:
                    reason = f"a node has halves of {halves[0]} and {halves[1]} arcs"
                    self.fail(reason, edges=self._arc_of(state, node))
                size[node] = sum(halves) or 1
            start = self.layer[section.vertices[0]]
            end = start + len(section.vertices)
            sizes, right = [size[peak] for peak in section.peaks], _frame_sizes(start, end)
            if sizes != right:
                self.fail(
                    f"the section in layers {start} to {end - 1} has trees of sizes {sizes}, "
                    f"where the frame has {right}",
                    vertices=section.vertices,
                )

    @invariant
    def queued_flow_feasible(self, state: State) -> dict[int, int]:
        """Return the true residual capacity of each arc in a queue, by its tail."""
        problem, residual = self.problem, list(state["residual"])
        surplus = [0] * self.count
        surplus[self.source] = state["value"]
        flows = edge_residuals(state)[1]
        for tail, head, flow in zip(problem.tails, problem.heads, flows, strict=True):
            surplus[tail] -= flow
            surplus[head] += flow
        # What a vertex has not sent over the other arcs has left by its one arc in a queue.
        held = sorted(_held(state), key=self.layer.__getitem__)
        for vertex in held:
            arc = state["current"][vertex]
            residual[arc] -= surplus[vertex]
            residual[state["mate"][arc]] += surplus[vertex]
            surplus[self.ends[arc][1]] += surplus[vertex]
        require_flow(self, edge_residuals(state | {"residual": residual})[1], state["value"])
        return {vertex: residual[state["current"][vertex]] for vertex in held}

    @invariant
    def bottlenecks_deleted(self, state: State, residual: dict[int, int]) -> None:
        for vertex, spare in residual.items():
            if spare <= 0:
                self.fail("a saturated arc is in a section", edges=self._arc_of(state, 2 * vertex))

    @invariant
    def root_minimum(self, state: State, sections: list[Section], least: dict[int, int]) -> None:
        for section in sections:
            for peak in section.peaks:
                if (stored := state["stored"][peak]) != least[peak]:
                    self.fail(
                        f"a root holds {self.amount(stored)}, but the least residual capacity "
                        f"in its tree is {self.amount(least[peak])}",
                        edges=self._arc_of(state, peak),
                    )

    @invariant
    def node_differences(self, state: State, least: dict[int, int]) -> None:
        for node in least:
            for half in _halves(state, node):
                stored, right = state["stored"][half], least[half] - least[node]
                if stored != right:
                    self.fail(
                        f"a node holds {self.amount(stored)}, but its minimum exceeds "
                        f"its parent's by {self.amount(right)}",
                        edges=self._arc_of(state, half),
                    )

    @invariant
    def flow_read_out(self, state: State) -> None:
        if held := _held(state):
            self.fail("a section outlasts its phase", vertices=held)
        require_flow(self, edge_residuals(state)[1], state["value"])

    @invariant
    def layers_blocked(self, state: State) -> None:
        arcs = [self.ends[arc] for arc in sorted(self.layered) if state["residual"][arc] > 0]
        steps = distances(self.count, arcs, self.source)
        if steps[self.sink] < self.count:
            before = {head: tail for tail, head in arcs if steps[tail] < self.count}
            path = [self.sink]
            while path[-1] != self.source:
                path.append(before[path[-1]])
            self.fail("a path of the layered network has no saturated arc", vertices=path[::-1])

    @invariant
    def distance_grows(self, state: State) -> None:
        new = distances(self.count, self._residual_arcs(state).values(), self.source)[self.sink]
        if new <= (old := self.layer[self.sink]):
            reason = f"the distance from the source to the sink went from {old} to {new}"
            self.fail(reason, vertices=[self.source, self.sink])

    @invariant
    def cut_paste_bound(self, cut_pastes: int, paths: int) -> None:
        arcs = len(self.layered)
        if cut_pastes > 4 * arcs * (1 + math.log2(max(paths, 1))):
            self.fail(
                f"{cut_pastes:,} cut-pastes exceed 4m(1 + log r), "
                f"for m = {arcs:,} layered arcs and r = {paths:,} augmenting paths"
            )


CHECKER = DinicSbq
