"""Virtual trees, read off their records with no question put to the back end.

After Sleator and Tarjan, "Self-Adjusting Binary Search Trees" (1985). Each invariant ties a
vertex to its children or its neighbours, so it can break only next to a record that has
changed. Those are found by comparing every record with its last copy.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import NoReturn

from ..checker import Look, State
from ..invariants import uncounted_invariant
from .model import NONE
from .stored import NO_EDGE, Edge, StoredForest

PARENT, LEFT, RIGHT, STATE, LABEL, OWN_LABEL, MIN_LABEL, COLOR, MIDDLE = range(9)
WORDS, AMOUNTS = 12, 5
CHANGE = 4
REVERSED, VALUED, BOUNDED = 1, 2, 4

type Rows = dict[int, list[int]]
# All that a solid subtree's meaning takes from outside it: whether it is to be read reversed,
# what is added to its values, the vertex below its path with the values of that edge, and
# the edge above its path.
type Context = tuple[int, int, Edge | None, Edge]

# What each operation may cost, in splays. To expose a vertex costs two.
_SPLAYS = {"find_root": 3, "find_min_value": 3, "find_value": 5, "find_parent": 6}
_SPLAYS |= {"find_min_label": 9, "link": 11, "cut": 11}
_NO_VALUES = None, None
# What `read` checks. One that has no changed record to look at still holds, and counts.
OF_RECORDS = "virtual_shape", "virtual_middle_children", "virtual_min_values", "virtual_min_labels"


class VirtualTrees(StoredForest, ABC):
    """Subclasses read the middle children, and hold `edges` to the model.

    Attributes
    ----------
    rows : list
        By vertex, its record of links, bits and labels.
    edges : list
        By vertex, its edge in the real tree that the virtual tree stands for.
    """

    links = slice(COLOR, WORDS)  # The fields after the labels that are part of the structure.

    def begin(self, arrays: Look) -> None:
        first = arrays()
        self.changes: Look = first["follow"]().changes
        self.rows: list[list[int]] = first["node"].reshape(-1, WORDS).tolist()
        self._values: list[list[int]] = first["value"].reshape(-1, AMOUNTS).tolist()
        count = len(self.rows)
        self.edges = [NO_EDGE] * count
        self._contexts: list[Context | None] = [None] * count
        self._middles: list[list[int]] = [[]] * count
        self._child_counts = [0] * count + [count]  # The last is for NONE.
        self._sizes = [1] * count
        self._log = [math.log2(max(size, 1)) for size in range(count + 1)]
        # Until the first check, every record counts as changed.
        self.unseen: Rows = dict.fromkeys(range(count), [NONE] * WORDS)
        # Since the last check of the work:
        self._operations = self._splays = self._relinked = 0
        self._gain = 0.0
        self._rotations, self._steps = first["rotations"], first["steps"]

    @abstractmethod
    def middle_children(self, vertex: int) -> list[int]:
        """List the middle children as the record of `vertex` gives them."""

    def allow(self, operation: str) -> None:
        self._operations += 1
        self._splays += _SPLAYS.get(operation, 2)

    def fail_at(self, reason: str, places: Iterable[int]) -> NoReturn:
        """Fail, naming dummies by the vertices that they are part of."""
        size = self.model.size
        owners = [place if place < size else self.rows[place][COLOR] for place in places]
        self.fail(reason, vertices=dict.fromkeys(owner for owner in owners if owner != NONE))

    def read(self, changes: State) -> tuple[Rows, dict[int, Edge], set[int]]:
        """Check the virtual trees. Return old records, old edges, and where labels were checked."""
        rows, links, relabelled = self.rows, self.links, set()
        old: Rows = {}
        for vertex, row in changes["node"].items():
            old[vertex], rows[vertex] = rows[vertex], row
        for vertex in (moved := set(changes["value"])):
            self._values[vertex] = changes["value"][vertex]
        if self.unseen:
            old, self.unseen = old | self.unseen, {}
        for vertex, was in old.items():
            row = rows[vertex]
            if vertex in moved or was[:LABEL] != row[:LABEL] or was[links] != row[links]:
                moved.add(vertex)
            else:
                relabelled.add(vertex)
                relabelled.add(row[PARENT])
        relabelled.discard(NONE)
        old_edges: dict[int, Edge] = {}
        if moved:
            order = self.virtual_shape(moved, old)
            self.virtual_middle_children(order)
            self.virtual_min_values(order)
            old_edges = self._read_edges(order, moved)
            relabelled |= moved
        self.virtual_min_labels(relabelled)
        return old, old_edges, relabelled

    @uncounted_invariant
    def virtual_shape(self, moved: set[int], old: Rows) -> list[int]:
        """Add to `moved` what it may affect and all ancestors, and list them, parents first."""
        rows, counts, count = self.rows, self._child_counts, len(self.rows)
        for vertex, was in old.items():
            row = rows[vertex]
            parent, left, right = row[PARENT], row[LEFT], row[RIGHT]
            if not (NONE <= parent < count and NONE <= left < count and NONE <= right < count):
                self.fail_at("a pointer leads out of the forest", [vertex])
            if (before := was[PARENT]) != parent:
                counts[before] -= 1
                counts[parent] += 1
                self._relinked += 1
                moved.add(before)
            if (child := was[LEFT]) != left and child != right:
                moved.add(child)
            if (child := was[RIGHT]) != right and child != left:
                moved.add(child)
        moved.discard(NONE)
        below: Rows = {}
        for vertex in (queue := list(moved)):
            row = rows[vertex]
            parent, left, right = row[PARENT], row[LEFT], row[RIGHT]
            if (left >= 0 and (rows[left][PARENT] != vertex or left == right)) or (
                right >= 0 and rows[right][PARENT] != vertex
            ):
                self.fail_at("child and parent pointers disagree", [vertex])
            if parent in below:
                below[parent].append(vertex)
            else:
                below[parent] = [vertex]
                if parent >= 0 and parent not in moved:
                    moved.add(parent)
                    queue.append(parent)
        for vertex in (order := below.get(NONE, [])):
            if vertex in below:
                order += below[vertex]
        if len(order) < len(moved):
            self.fail_at("parent pointers form a cycle", sorted(moved.difference(order)))
        return order

    @uncounted_invariant
    def virtual_middle_children(self, order: list[int]) -> None:
        """Also weighs the subtrees, for `tree_work`."""
        rows, sizes, log, gain = self.rows, self._sizes, self._log, 0.0
        counts, count, read = self._child_counts, len(self.rows), self.middle_children
        for vertex in reversed(order):
            row, size = rows[vertex], 1
            self._middles[vertex] = middles = read(vertex)
            unlisted = counts[vertex] - len(middles)
            if (left := row[LEFT]) >= 0:
                size += sizes[left]
                unlisted -= 1
            if (right := row[RIGHT]) >= 0:
                size += sizes[right]
                unlisted -= 1
            for child in middles:
                if child >= count or rows[child][PARENT] != vertex or child in (left, right):
                    self.fail_at("a middle child does not hang by a dashed edge", [vertex])
                size += sizes[child]
            if unlisted:
                self.fail_at("the middle children are not those on dashed edges", [vertex])
            gain += log[size] - log[sizes[vertex]]
            sizes[vertex] = size
        self._gain += gain

    @uncounted_invariant
    def virtual_min_values(self, order: list[int]) -> None:
        # If each is the least that its children hold or record, by induction all are right.
        rows, values = self.rows, self._values
        for vertex in order:
            row = rows[vertex]
            up = down = math.inf
            for child in row[LEFT], row[RIGHT]:
                if child >= 0:
                    state, held = rows[child][STATE], values[child]
                    if state & VALUED:
                        up = held[0] if held[0] < up else up
                        down = held[1] if held[1] < down else down
                    if state & BOUNDED:
                        up = held[2] if held[2] < up else up
                        down = held[3] if held[3] < down else down
            state = row[STATE]
            _, _, min_up, min_down, change = values[vertex]
            if up is math.inf:
                if state & BOUNDED or change:
                    self.fail_at("a vertex records values below it, and there are none", [vertex])
                continue
            if state & REVERSED:
                up, down = down, up
            up, down = up + change, down - change
            if not state & BOUNDED:
                self.fail_at("a vertex records no values below it, and there are some", [vertex])
            if up != min_up or down != min_down:
                shown = [self.amount(int(each)) for each in (min_up, min_down, up, down)]
                reason = "the least values below a vertex are {} and {}, not {} and {}"
                self.fail_at(reason.format(*shown), [vertex])

    @uncounted_invariant
    def virtual_min_labels(self, vertices: set[int]) -> None:
        rows, middles = self.rows, self._middles
        for vertex in vertices:
            row = rows[vertex]
            least = row[LABEL]
            for child in middles[vertex]:
                if (label := rows[child][MIN_LABEL]) < least:
                    least = label
            if row[OWN_LABEL] != least:
                reason = f"a min-label over middle children is {row[OWN_LABEL]}, not {least}"
                self.fail_at(reason, [vertex])
            for child in row[LEFT], row[RIGHT]:
                if child >= 0 and (label := rows[child][MIN_LABEL]) < least:
                    least = label
            if row[MIN_LABEL] != least:
                self.fail_at(f"a min-label is {row[MIN_LABEL]}, not {least}", [vertex])

    def _read_edges(self, order: list[int], moved: set[int]) -> dict[int, Edge]:
        """Bring `edges` up to date, and return the old ones that differ.

        A path's edge shows where a child is missing. The walk stops at a subtree that has
        not moved and has the context that it had, for that still means what it meant.
        """
        rows, values, contexts, edges = self.rows, self._values, self._contexts, self.edges
        old: dict[int, Edge] = {}
        held: Edge
        for vertex in order:
            row = rows[vertex]
            if (parent := row[PARENT]) < 0:
                contexts[vertex] = 0, 0, None, NO_EDGE
            elif rows[parent][LEFT] != vertex != rows[parent][RIGHT]:
                value = values[vertex] if row[STATE] & VALUED else _NO_VALUES
                contexts[vertex] = 0, 0, None, (parent, value[0], value[1])
        for vertex in (queue := order.copy()):
            row = rows[vertex]
            flip, add, below, above = contexts[vertex]  # type: ignore[misc]
            if flip:
                deeper, shallower, add = row[RIGHT], row[LEFT], add - values[vertex][CHANGE]
            else:
                deeper, shallower, add = row[LEFT], row[RIGHT], add + values[vertex][CHANGE]
            flip ^= row[STATE] & REVERSED
            if deeper >= 0:
                if rows[deeper][STATE] & VALUED:
                    value = values[deeper]
                    held = vertex, value[flip] + add, value[1 - flip] - add
                else:
                    held = vertex, None, None
                context = flip, add, below, held
                if deeper in moved:
                    contexts[deeper] = context
                elif contexts[deeper] != context:
                    contexts[deeper] = context
                    queue.append(deeper)
            elif below and edges[lower := below[0]] != (edge := (vertex, below[1], below[2])):
                old[lower], edges[lower] = edges[lower], edge
            if shallower >= 0:
                if rows[shallower][STATE] & VALUED:
                    value = values[shallower]
                    held = vertex, value[flip] + add, value[1 - flip] - add
                else:
                    held = vertex, None, None
                context = flip, add, held, above
                if shallower in moved:
                    contexts[shallower] = context
                elif contexts[shallower] != context:
                    contexts[shallower] = context
                    queue.append(shallower)
            elif edges[vertex] != above:
                old[vertex], edges[vertex] = edges[vertex], above
        return old

    @uncounted_invariant
    def tree_work(self, all_rotations: int, all_steps: int) -> None:
        """Sleator and Tarjan's access lemma, with twice the sum of log(size) as the potential."""
        rotations, steps = all_rotations - self._rotations, all_steps - self._steps
        if rotations or steps or self._relinked:
            log, operations = self._log[-1], self._operations
            most = self._splays * (6 * log + 2) - 2 * self._gain
            self.require_at_most(rotations, most, "rotations")
            most = rotations + 6 * (log + 1) * operations
            self.require_at_most(steps, most, "steps of searches")
            most = 3 * rotations + 8 * operations
            self.require_at_most(self._relinked, most, "changes of parent")
            self._rotations, self._steps = all_rotations, all_steps
        self._gain = self._operations = self._splays = self._relinked = 0


class LinkCutTrees(VirtualTrees):
    """The `linkcut` back end, whose middle children are in pairing heaps."""

    def begin(self, arrays: Look) -> None:
        super().begin(arrays)
        self._heaps: dict[int, dict[int, int]] = {}  # By holder and item, the item above.

    def middle_children(self, vertex: int) -> list[int]:
        rows = self.rows
        if (top := rows[vertex][MIDDLE]) == NONE:
            self._heaps.pop(vertex, None)
            return []
        self._heaps[vertex] = above = {top: top}
        for item in (items := [top]):
            before, child = item, rows[item][MIDDLE + 1]
            while child != NONE:
                if child in above or rows[child][MIDDLE + 3] != before:
                    self.fail_at("the links of a heap of dashed edges disagree", [vertex, child])
                above[child] = item
                items.append(child)
                before, child = child, rows[child][MIDDLE + 2]
        return items

    def check_whole(self) -> None:
        self.ledger.add_checks((*OF_RECORDS, "heap_order", "tree_contents", "tree_work"))
        old, old_edges, relabelled = self.read(changes := self.changes())
        self.heap_order(relabelled)
        self.tree_contents(self.model.touched.union(old, old_edges))
        self.model.touched.clear()
        self.tree_work(changes["rotations"], changes["steps"])

    @uncounted_invariant
    def heap_order(self, vertices: set[int]) -> None:
        rows, heaps = self.rows, self._heaps
        for vertex in vertices:
            row = rows[vertex]
            if row[MIDDLE + 1] != NONE and vertex not in heaps.get(row[PARENT], ()):
                self.fail_at("a vertex that is in no heap has children in one", [vertex])
            if vertex in heaps:
                for item, above in heaps[vertex].items():
                    if rows[item][MIN_LABEL] < rows[above][MIN_LABEL]:
                        self.fail_at("a heap has a min-label above a smaller one", [above, item])

    @uncounted_invariant
    def tree_contents(self, vertices: set[int]) -> None:
        for vertex in vertices:
            if (row := self.rows[vertex])[COLOR] != vertex:
                self.fail("a vertex does not have its own color", vertices=[vertex])
            self.require_as_modelled(vertex, self.edges[vertex], row[LABEL])
