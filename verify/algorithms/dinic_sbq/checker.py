"""Dinic's algorithm with path sections in sequential binomial queues.

After Shiloach, "An O(n I log² I) Maximum-Flow Algorithm" (1978), sections 3 to 5. A search on
plain lists keeps step with the kernel. After an operation, the nodes to check are those whose
data have changed, and those that the frame rule says should have.
"""

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...checker import Checker, Details, Look, State, invariant
from ...shared.arcs import Array, OnArcs, reach, where
from ...shared.changes import Mirror
from ...shared.flows import distances
from .sections import FAR, Search, Section, Span, span_of

NO_NODE, OUTSIDE = -1, -2
FRAME = 1 << 30  # The frame's leaves. It is numbered like a heap.
BY_NODE = ("stored", "parent", "place", "last_vertex", "previous_peak", "next_peak")
BY_OWNER = ("left", "right")


class Node(NamedTuple):
    number: int
    section: Section
    low: int
    size: int
    above: Span | None


class DinicSbq(OnArcs):
    # The operations of a phase are judged by its layers, and phases are few beside them.
    always = Checker.always | {"layers", "phase"}

    def on_start(self, details: Details, snapshot: Look) -> None:
        self.arrays = details["arrays"]
        self.read_arcs(snapshot())
        state = self.arrays()
        self.mirror = Mirror({name: state[name] for name in BY_NODE + BY_OWNER})
        self.held = self.mirror.lists
        self.residual, self.value = np.zeros_like(state["residual"]), 0
        self.residual[self.forward] = self.joint[self.forward]

    def check_layers(self, details: Details, snapshot: Look) -> None:
        state = self.arrays()
        self.search = search = Search(self, self.residual, self._layers())
        self.queued_flow_feasible(state)
        self.feeders(state)
        self.layered_network(state)
        inside = search.distance != FAR
        search.current[~inside] = state["current"][~inside]
        self.current_arcs(state)
        levels = search.distance[self.tail] - search.distance[self.head]
        self.layered = (self.residual > 0) & inside[self.tail] & (levels == 1)
        self.in_phase: Counter[str] = Counter()
        self.skipped = False
        self.scans, self.steps = state["scans"], state["steps"]

    def _layers(self) -> Array:
        """Return the distances to the sink, of the source and of all that are nearer."""
        arcs = self.residual > 0
        backwards = zip(self.head[arcs].tolist(), self.tail[arcs].tolist(), strict=True)
        distance = np.array(distances(self.count, backwards, self.sink), np.int32)
        length = distance[self.source]
        distance[distance >= length] = FAR
        if length < self.count:
            distance[self.source] = length
        return distance

    def _follow(self, details: Details, snapshot: Look) -> None:
        self.in_phase[self.operation] += 1
        done = self.operation, details["push" if self.operation == "augment" else "vertex"]
        right = self.search.step()
        self.skipped |= not self.due
        # The model cannot follow a wrong operation, so none is let through, due or not.
        if self.due or done != right:
            self.search_order(done, right)

    def _check_operation(self, details: Details, snapshot: Look) -> None:
        state = self.arrays()
        changed: set[int] = set()
        for name, places in self.mirror.update(state).items():
            changed.update(places if name in BY_NODE else [2 * owner + 1 for owner in places])
        if self.skipped:
            changed.update(range(2 * self.count))
        changed.update(self._due_to_change())
        self.bottlenecks_deleted(state)
        self.one_section_per_vertex(changed)
        nodes = list(self._in_queues(changed))
        self.frame_rule(nodes)
        self.queue_links(nodes, state["tip"])
        self.sections_are_paths(nodes)
        self.root_minimum(nodes)
        self.node_differences(nodes)
        self._check_search(state)
        self.skipped = False

    def _check_search(self, state: State) -> None:
        self.current_arcs(state)
        self.dead_ends(state)
        self.queued_flow_feasible(state)
        self.feeders(state)
        self.search_work(state)

    on_insert = on_cut = on_paste = on_retreat = on_augment = _follow
    check_insert = check_cut = check_paste = check_retreat = check_augment = _check_operation

    def check_phase(self, details: Details, snapshot: Look) -> None:
        state = self.arrays()
        self.flow_read_out(state)
        self.layers_blocked(state["residual"])
        self.distance_grows(state["residual"])
        self.cut_paste_bound(details["cut_pastes"] - self.seen["paste"] + self.in_phase["paste"])
        self.search_order(("phase", None), self.search.step())
        self._check_search(state)
        self.value += self.search.sent

    def check_solved(self, details: Details, snapshot: Look) -> None:
        del self.arrays
        events = {"phases": "phase", "augmentations": "augment", "cut_pastes": "paste"}
        self.stats_are_counts(details["stats"], {key: self.seen[events[key]] for key in events})

    def _due_to_change(self) -> Iterator[int]:
        search, path = self.search, self.search.path
        for vertex in search.released:
            yield 2 * vertex
        for section in search.touched:
            for span in section.peaks():
                yield section.node(*span)
        if (low := search.joint) is not None:
            size = 1
            while path.has(low & ~size, 2 * size):
                yield path.node(low, size)
                yield path.node(low ^ size, size)
                low, size = low & ~size, 2 * size

    def _in_queues(self, numbers: set[int]) -> Iterator[Node]:
        """Place the nodes that are in use. The others hold stale data."""
        search = self.search
        for number in numbers:
            if (section := search.section_of.get(number >> 1)) is not None:
                low, size = span_of(number, search.layer[number >> 1])
                if section.has(low, size):
                    above = low & ~size, 2 * size
                    yield Node(number, section, low, size, above if section.has(*above) else None)

    def _arc_of(self, node: Node) -> list[tuple[int, int]]:
        """Name a node by the arc of the vertex that owns it."""
        return self.pairs([int(self.search.current[node.number >> 1])])

    @invariant
    def layered_network(self, state: State) -> None:
        right = self.search.distance
        for vertex in where(state["distance"] != right)[:1]:
            held, true = (_shown(each[vertex]) for each in (state["distance"], right))
            self.fail(f"the distance is {true}, but the solver has {held}", vertices=[vertex])
        if right[self.source] == FAR:
            self.fail("a phase starts, though no residual path is left", vertices=[self.source])
        listed = state["labelled"][: state["labelled_count"]].tolist()
        if sorted(listed) != (inside := where(right != FAR)):
            reason = "the list of labelled vertices does not have each just once"
            self.fail(reason, vertices=sorted(set(listed) ^ set(inside)))

    @invariant
    def search_order(self, done: tuple[str, int | None], right: tuple[str, int | None]) -> None:
        if done != right:
            shown = [
                "the end of the phase" if what is None
                else f"{name} by {self.amount(what)}" if name == "augment"
                else f"{name} at {self.name(what)}"
                for name, what in (right, done)
            ]  # fmt: skip
            reason = "the search calls for {}, not {}".format(*shown)
            self.fail(reason, vertices=self.search.path.vertices[-1:] or [self.source])

    @invariant
    def bottlenecks_deleted(self, state: State) -> None:
        if self.operation == "augment":
            tails = self.search.released
            if kept := [tail for tail in tails if self.held["parent"][2 * tail] != OUTSIDE]:
                self.fail("a saturated arc is in a section", vertices=kept)
            if state["released"][: len(tails)].tolist() != tails:
                self.fail("the bottlenecks are not listed from the sink back", vertices=tails)

    @invariant
    def one_section_per_vertex(self, numbers: set[int]) -> None:
        parent, sections = self.held["parent"], self.search.section_of
        for number in numbers:
            if not number & 1 and (parent[number] != OUTSIDE) != (number >> 1 in sections):
                self.fail("the marked vertices are not those in sections", vertices=[number >> 1])

    @invariant
    def frame_rule(self, nodes: list[Node]) -> None:
        parent, place = self.held["parent"], self.held["place"]
        for number, section, low, size, above in nodes:
            if (parent[number] == NO_NODE) != (above is None):
                self.fail(
                    f"the section in layers {section.start} to {section.end - 1} should have "
                    f"trees of sizes {[size for _, size in section.peaks()]}",
                    vertices=section.vertices,
                )
            if place[number] != (FRAME + low) // size:
                reason = f"the node over layers {low} to {low + size - 1} has the wrong place"
                self.fail(reason, vertices=[number >> 1])

    @invariant
    def queue_links(self, nodes: list[Node], tip: int) -> None:
        held, path = self.held, self.search.path
        for number, section, low, size, above in nodes:
            if above is None:
                peaks = section.peaks()
                place = peaks.index((low, size))
                before = section.node(*peaks[place - 1]) if place else NO_NODE
                after = section.node(*peaks[place + 1]) if place + 1 < len(peaks) else NO_NODE
                if held["previous_peak"][number] != before or held["next_peak"][number] != after:
                    self.fail("a peak does not point to its neighbors", vertices=[number >> 1])
            elif held["parent"][number] != section.node(*above):
                self.fail("a node is not the parent of its halves", vertices=[number >> 1])
        if tip != (path.node(*path.peaks()[-1]) if path.vertices else NO_NODE):
            self.fail("the growing path is not the source's section", vertices=[self.source])

    @invariant
    def sections_are_paths(self, nodes: list[Node]) -> None:
        left, right, last = self.held["left"], self.held["right"], self.held["last_vertex"]
        for number, section, low, size, _ in nodes:
            owner, half = number >> 1, size >> 1
            if half and (
                left[owner] != section.node(low, half)
                or right[owner] != section.node(low + half, half)
            ):
                self.fail("a node's halves do not follow the path", vertices=[owner])
            if last[number] != (end := section.vertices[low + size - 1 - section.start]):
                self.fail("a node does not know its last vertex", vertices=[owner, end])

    @invariant
    def root_minimum(self, nodes: list[Node]) -> None:
        stored = self.held["stored"]
        for node in nodes:
            number, section, low, size, above = node
            if above is None and stored[number] != (least := section.least(low, size)):
                self.fail(
                    f"a root holds {self.amount(stored[number])}, but the least residual "
                    f"capacity in its tree is {self.amount(least)}",
                    edges=self._arc_of(node),
                )

    @invariant
    def node_differences(self, nodes: list[Node]) -> None:
        stored = self.held["stored"]
        for node in nodes:
            number, section, low, size, above = node
            if above is not None:
                right = section.least(low, size) - section.least(*above)
                if stored[number] != right:
                    self.fail(
                        f"a node holds {self.amount(stored[number])}, but its minimum exceeds "
                        f"its parent's by {self.amount(right)}",
                        edges=self._arc_of(node),
                    )

    @invariant
    def current_arcs(self, state: State) -> None:
        for vertex in where(state["current"] != self.search.current):
            reason = "the current arc is not the first that has yet to be deleted"
            self.fail(reason, vertices=[vertex])

    @invariant
    def dead_ends(self, state: State) -> None:
        if wrong := where(state["distance"] != self.search.distance):
            self.fail("the vertices deleted are not just the dead ends", vertices=wrong)

    @invariant
    def queued_flow_feasible(self, state: State) -> None:
        """The model's flow is a sum of paths that each fitted, and so is feasible."""
        for arc in where(state["residual"] != self.residual):
            self.fail(
                f"the graph has residual capacity {self.amount(int(state['residual'][arc]))}, "
                f"but the paths so far leave {self.amount(int(self.residual[arc]))}",
                edges=self.pairs([arc]),
            )
        if state["value"] != (value := self.value + self.search.sent):
            held, right = self.amount(state["value"]), self.amount(value)
            reason = f"the solver's value is {held}, but the source sends {right}"
            self.fail(reason, vertices=[self.source])

    @invariant
    def feeders(self, state: State) -> None:
        if wrong := where(state["feeder"] != self.search.feeder):
            reason = "the search from the sink is misled about whether these arcs are residual"
            self.fail(reason, edges=self.pairs(self.mate[wrong]))

    @invariant
    def search_work(self, state: State) -> None:
        """Each arc is scanned once in a phase, and each operation visits O(log n) nodes."""
        search = self.search
        self.require_at_most(state["scans"] - self.scans, search.scans, "arcs scanned")
        self.require_at_most(state["steps"] - self.steps, search.steps, "nodes visited")
        self.scans, self.steps = state["scans"], state["steps"]
        search.scans = search.steps = 0

    @invariant
    def flow_read_out(self, state: State) -> None:
        if held := where(state["parent"][::2] != OUTSIDE):
            self.fail("a section outlasts its phase", vertices=held)
        self.require_flow(state["residual"], state["value"])

    @invariant
    def layers_blocked(self, residual: Array) -> None:
        arcs = self.layered & (residual > 0)
        tails, heads = self.tail[arcs], self.head[arcs]
        reached = reach(self.count, tails, heads, [self.source])
        if reached[self.sink]:
            before = dict(zip(*(e[reached[tails]].tolist() for e in (heads, tails)), strict=True))
            path = [self.sink]
            while path[-1] != self.source:
                path.append(before[path[-1]])
            self.fail("a path of the layered network has no saturated arc", vertices=path[::-1])

    @invariant
    def distance_grows(self, residual: Array) -> None:
        arcs = zip(self.tail[residual > 0].tolist(), self.head[residual > 0].tolist(), strict=True)
        new = distances(self.count, arcs, self.source)[self.sink]
        if new <= (old := self.search.length):
            reason = f"the distance from the source to the sink went from {old} to {new}"
            self.fail(reason, vertices=[self.source, self.sink])

    @invariant
    def cut_paste_bound(self, cut_pastes: int) -> None:
        arcs = (
            self.layered
            & reach(self.count, self.tail[self.layered], self.head[self.layered], [self.source])[
                self.tail
            ]
        )
        paths = max(self.in_phase["augment"], 1)
        self.require_at_most(cut_pastes, 4 * arcs.sum() * (1 + math.log2(paths)), "cut-pastes")


def _shown(distance: int) -> str:
    return "none" if distance == FAR else str(distance)
