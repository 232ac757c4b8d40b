"""Phantom trees, as read off the virtual trees that hold them.

After Goldberg, Grigoriadis and Tarjan, "Efficiency of the Network Simplex Algorithm for the
Maximum Flow Problem" (1988), section 6. Phantom vertices below ``model.size`` are the
forest's own, and the rest are dummies.
"""

from ..checker import Look, State
from ..invariants import uncounted_invariant
from .model import NONE
from .stored import NO_EDGE
from .virtual import COLOR, LABEL, MIDDLE, OF_RECORDS, VirtualTrees

INFINITE_LABEL = 2**31 - 1
SPARE = 11
_OF_STEPS = *OF_RECORDS, "phantom_valence"
_OF_ALL = *_OF_STEPS, "phantom_dummies", "phantom_color_paths", "phantom_condensation", "tree_work"


class PhantomTrees(VirtualTrees):
    links = slice(MIDDLE, SPARE)

    def begin(self, arrays: Look) -> None:
        super().begin(arrays)
        self._children: list[list[int]] = [[] for _ in self.rows]
        self._tops: list[set[int]] = [set() for _ in range(self.model.size)]  # By color.
        self._top_of = [NONE] * len(self.rows)  # The color that a vertex is filed under there.
        self._stack: list[int] = []
        self._spare: set[int] = set()
        # Since the last whole check: the vertices with new neighbours, labels or colors,
        self._affected = set(range(len(self.rows)))
        self._restacked = 0  # and the lowest place that was written in the stack of dummies.

    def middle_children(self, vertex: int) -> list[int]:
        _, _, _, _, _, _, _, _, one, two, three, _ = self.rows[vertex]
        if two < 0 and three < 0:
            return [] if one < 0 else [one]
        listed = [child for child in (one, two, three) if child >= 0]
        if len(set(listed)) < len(listed):
            self.fail_at("a dashed edge is listed twice", [vertex])
        return listed

    def check_step(self) -> None:
        self.ledger.add_checks(_OF_STEPS)
        self._follow(self.changes())

    def _follow(self, changes: State) -> None:
        if not (changes["node"] or changes["value"] or self.unseen):
            return
        old, old_edges, _ = self.read(changes)
        rows, edges, children, affected = self.rows, self.edges, self._children, self._affected
        touched = self.model.touched
        gained: list[int] = []
        for vertex, (before, old_up, _) in old_edges.items():
            parent, up, _ = edges[vertex]
            if parent == before:
                if up is not None and old_up is not None:
                    touched.add(rows[vertex][COLOR])
                    continue
            else:
                if before != NONE:
                    children[before].remove(vertex)
                    affected.add(before)
                if parent != NONE:
                    children[parent].append(vertex)
                    gained += vertex, parent
            affected.add(vertex)
        affected.update(gained)
        for vertex, was in old.items():
            row = rows[vertex]
            if was[COLOR] != row[COLOR]:
                affected.update(children[vertex], {vertex, edges[vertex][0]} - {NONE})
            if was[LABEL] != row[LABEL]:
                (touched if vertex < self.model.size else affected).add(vertex)
            if was[SPARE] != row[SPARE]:
                self._restacked = min(self._restacked, vertex)
        self.phantom_valence(gained)

    def check_whole(self) -> None:
        self.ledger.add_checks(_OF_ALL)
        self._follow(changes := self.changes())
        spare_count = changes["spare_count"]
        if self._affected or not spare_count == self._restacked == len(self._stack):
            self.phantom_dummies(spare_count)
            self.phantom_color_paths()
            self._affected.clear()
        self.phantom_condensation()
        self.model.touched.clear()
        self.tree_work(changes["rotations"], changes["steps"])

    def _valence(self, vertex: int) -> int:
        return len(self._children[vertex]) + (self.edges[vertex][0] != NONE)

    @uncounted_invariant
    def phantom_valence(self, vertices: list[int]) -> None:
        for vertex in vertices:
            if len(self._children[vertex]) > 2 and (valence := self._valence(vertex)) > 3:
                self.fail_at(f"a phantom vertex has valence {valence}", [vertex])

    @uncounted_invariant
    def phantom_dummies(self, spare_count: int) -> None:
        rows, size, stack, spare = self.rows, self.model.size, self._stack, self._spare
        if not 0 <= spare_count <= size:
            self.fail(f"{spare_count} of {size} dummies are spare")
        kept = min(self._restacked, spare_count, len(stack))
        taken, returned = stack[kept:], [row[SPARE] for row in rows[kept:spare_count]]
        stack[kept:], self._restacked = returned, spare_count
        spare.difference_update(taken)
        spare.update(returned)
        if len(spare) != spare_count or not all(size <= each < len(rows) for each in returned):
            self.fail("the spare dummies are not distinct dummies")
        for dummy in self._affected.union(taken, returned):
            if dummy < size:
                continue
            row, valence = rows[dummy], self._valence(dummy)
            if row[LABEL] != INFINITE_LABEL:
                self.fail_at(f"a dummy has the finite label {row[LABEL]}", [dummy])
            if row[COLOR] == NONE:
                if valence:
                    self.fail("a dummy that was destroyed is still in a tree")
            elif valence != 3:
                self.fail_at(f"a dummy has valence {valence}", [dummy])
            if (dummy in spare) != (valence == 0):
                self.fail_at("the spare dummies are not those in no tree", [dummy])

    @uncounted_invariant
    def phantom_color_paths(self) -> None:
        """Part of a tree is a path if it has one top, and no vertex with three neighbours in it."""
        rows, size, tops, top_of = self.rows, self.model.size, self._tops, self._top_of
        colors = self.model.touched
        for vertex in self._affected:
            color, (parent, up, _) = rows[vertex][COLOR], self.edges[vertex]
            if color != vertex if vertex < size else not NONE <= color < size:
                self.fail_at("a vertex does not have its own color", [vertex])
            within = parent != NONE and rows[parent][COLOR] == color
            if (before := top_of[vertex]) != (now := NONE if within else color):
                top_of[vertex] = now
                if before != NONE:
                    tops[before].remove(vertex)
                    colors.add(before)
                if now != NONE:
                    tops[now].add(vertex)
            colors.add(color)
            if len(children := self._children[vertex]) + within == 3 and all(
                rows[child][COLOR] == color for child in children
            ):
                self.fail_at("a color branches", [vertex])
            if within and up is not None:
                self.fail_at("an edge within a color has values", [vertex])
        for color in colors:
            if color != NONE and len(tops[color]) != 1:
                self.fail(f"a color is in {len(tops[color])} pieces", vertices=[color])

    @uncounted_invariant
    def phantom_condensation(self) -> None:
        rows, tops, edges, model = self.rows, self._tops, self.edges, self.model
        parents, ups, downs, labels = model.parent, model.up, model.down, model.label
        model.touched.discard(NONE)
        for vertex in model.touched:
            (top,) = tops[vertex]
            parent, up, down = edges[top]
            if (
                (rows[parent][COLOR] if parent >= 0 else NONE) != parents[vertex]
                or up != ups[vertex]
                or down != downs[vertex]
                or rows[vertex][LABEL] != labels[vertex]
            ):
                edge = NO_EDGE if parent == NONE else (rows[parent][COLOR], up, down)
                self.require_as_modelled(vertex, edge, rows[vertex][LABEL])
