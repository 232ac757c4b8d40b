"""The network simplex for maximum flow, under the smallest-label rule.

After Goldberg, Grigoriadis and Tarjan, "Efficiency of the Network Simplex Algorithm for the
Maximum Flow Problem" (1988), sections 2 to 5. Each pivot's whole state is checked, in bulk.
The tree edges' residual capacities are those of the model, to which the dynamic trees are held.
"""

from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from nx_maxflow_extra.model.exact import show

from ...checker import Checker, Details, Look, State, invariant
from ...shared.changes import Array
from ...shared.flows import distances, require_flow
from ...trees.model import NONE, is_among
from .simplex_labels import SETTLED, Arcs, SimplexLabels, first_of

_FIXED = ("first", "head", "mate", "arc_of_edge", "in_play")


class Basis(NamedTuple):
    """By arc, its true residual capacity and whether it is in S or Z."""

    residual: Array
    in_tree: Array


class GoldfarbHao(Checker):
    always = Checker.always | {"basis"}

    def start(self) -> None:
        problem = self.problem
        assert problem.source is not None
        assert problem.sink is not None
        self.source, self.sink, self.count = problem.source, problem.sink, len(problem.nodes)
        self.vertices = np.arange(self.count)
        self.value = self.pushed = self.degenerate = self.relabels = 0
        self.other_calls = 0  # Of the trees, since the last pivot or change of label.
        self.most_calls = 8 * (self.count + len(problem.tails))  # More is a loop that spins.
        # What the trees were told in this pivot, which their state no longer shows.
        self.linked: tuple[int, ...] = NONE, NONE, 0, 0
        self.cut = NONE, NONE, 0

    def on_forest(self, details: Details, snapshot: Look) -> None:
        self.forest: Any = self.forests[details["forest"]]
        self.model = self.forest.model

    def on_tree_call(self, details: Details, snapshot: Look) -> None:
        operation, arguments = details["operation"], details["arguments"]
        vertex, model = arguments[0], self.model
        if operation == "change_label" and arguments[1] != model.label[vertex]:
            if not model.label[vertex] < arguments[1] <= self.count:
                self.operation = "change_label"
                self.monotone_labels(vertex, model.label[vertex], arguments[1])
            self.relabels += self.seen["basis"]
            self.other_calls = 0
            return
        if operation == "link":
            self.linked = arguments
        elif operation == "cut":
            self.cut = vertex, model.parent[vertex], model.up[vertex]
        self.other_calls += 1
        if self.other_calls > self.most_calls:
            self.tree_calls_bound(self.other_calls, self.most_calls)

    @invariant
    def monotone_labels(self, vertex: int, old: int, new: int) -> None:
        """Refuse a change of label. `SimplexLabels` has the rest of this invariant."""
        change = "fell" if new < old else "was changed"
        self.fail(f"a label {change} from {old} to {new}", vertices=[vertex])

    def check_basis(self, details: Details, snapshot: Look) -> None:
        self.arrays: Look = details["arrays"]
        state = self.arrays()
        self.fixed = [state[name].tobytes() for name in _FIXED]
        self.arcs = arcs = Arcs(self.problem, state)
        self.labels = SimplexLabels(self.problem, self.ledger, arcs, state)
        low, high = np.minimum(arcs.tail, arcs.head), np.maximum(arcs.tail, arcs.head)
        spread = (low.astype(np.int64) * 1640531513 + high) % 2147483647 % self.count
        self.bucket_of = np.where(arcs.tail == low, spread, NONE)
        basis = self.initial_basis(state)
        self._check_labels(state, basis, NONE)
        self.other_calls = 0

    def on_pivot(self, details: Details, snapshot: Look) -> None:
        self.pushed += details["push"]
        self.degenerate += details["push"] == 0
        # Never left to chance, so that a solve that cycles is stopped.
        if self.due or self.number > self.count * len(self.problem.tails):
            self.pivot_bound()
        self.pivot_calls, self.other_calls = self.other_calls, 0

    def check_pivot(self, details: Details, snapshot: Look) -> None:
        state, entering, leaving = self.arrays(), details["entering_arc"], details["leaving_arc"]
        self.leaving_arc_saturated(state, leaving)
        basis = self.basis_validity(state)
        self.feasible_flow(basis, state["value"])
        self.monotone_value(state["value"], details["push"])
        self._check_labels(state, basis, leaving)
        self.smallest_label_rule(state, entering, leaving)
        self.tree_calls_bound(self.pivot_calls, 10)

    def check_solved(self, details: Details, snapshot: Look) -> None:
        self.simplex_stats(details["stats"])

    def _check_labels(self, state: State, basis: Basis, leaving: int) -> None:
        labels, label = self.labels, state["label"]
        labels.operation, labels.number = self.operation, self.number
        rise = label.take(self.arcs.head) - label.take(self.arcs.tail)
        pseudoresidual = (basis.residual > 0) | basis.in_tree
        given = np.fromiter(self.model.label, np.intp, self.count)
        labels.pseudoresidual_arcs(state, pseudoresidual)
        if leaving != NONE:
            pseudoresidual[leaving] = True  # It was so until this pivot.
            labels.monotone_labels(state, given, rise, pseudoresidual)
        else:
            labels.initial_labels(state, given, rise, pseudoresidual)
        labels.label_levels(state)
        labels.current_arcs(state, rise)
        labels.labelling_work(state)

    @invariant
    def initial_basis(self, state: State) -> Basis:
        problem, arcs = self.problem, self.arcs
        owners = np.repeat(self.vertices, np.diff(arcs.first))
        same_ends = np.array_equal(owners, arcs.tail) and np.array_equal(state["head"], arcs.head)
        if not same_ends or not np.array_equal(arcs.mate[arcs.mate], arcs.number):
            self.fail("the arcs are not those of the network", vertices=[self.source])
        usable = list(compress(zip(problem.tails, problem.heads, strict=True), problem.capacities))
        from_source = distances(self.count, usable, self.source)
        to_sink = distances(self.count, [(v, u) for u, v in usable if v != self.source], self.sink)
        for vertex, in_play in enumerate(state["in_play"].tolist()):
            if not in_play and max(from_source[vertex], to_sink[vertex]) < self.count:
                self.fail("a vertex between source and sink is not in play", vertices=[vertex])
        basis = self._require_basis(state)
        require_flow(self, basis.residual[arcs.backwards].tolist(), state["value"])
        return basis

    @invariant
    def basis_validity(self, state: State) -> Basis:
        for name, was in zip(_FIXED, self.fixed, strict=True):
            if state[name].tobytes() != was:
                self.fail(f"the array {name!r} has changed", vertices=[self.source])
        return self._require_basis(state)

    def _require_basis(self, state: State) -> Basis:
        arcs, model, residual = self.arcs, self.model, state["residual"].copy()
        self.parent = parent = np.fromiter(model.parent, np.intp, self.count)
        upward = self._require_same_edges(self._filed_arcs(state), parent)
        downward, lower = arcs.mate[upward], arcs.tail[upward]
        self._require_two_trees(parent, state["in_play"])
        in_tree = np.zeros(len(residual), bool)
        in_tree[upward] = in_tree[downward] = True

        against = residual.take(arcs.mate)
        between = (residual != 0) & (against != 0) & ~in_tree
        if (arc := first_of(between | (residual + against != arcs.capacity))) != NONE:
            reason = "an edge outside the trees is neither empty nor full"
            if in_tree[arc]:
                reason = "a tree edge has lost its capacity"
            self.fail(reason, edges=[int(arcs.edge[arc])])
        residual[upward] = up = np.fromiter(model.up, residual.dtype, self.count)[lower]
        residual[downward] = down = np.fromiter(model.down, residual.dtype, self.count)[lower]
        if (place := first_of(up + down != arcs.capacity[upward])) != NONE:
            self._fail_value(upward[place], up[place], arcs.capacity[upward[place]] - down[place])
        self._require_conserved(residual, upward)
        if not self.forest.is_read:
            self._ask_the_trees(upward)
        return Basis(residual, in_tree)

    def _filed_arcs(self, state: State) -> Array:
        """List the basis's hash table, which has each edge as its arc to the higher vertex."""
        bucket, following = (state[name].astype(np.intp) for name in ("bucket", "next_in_bucket"))
        links = bucket[buckets := (bucket != NONE).nonzero()[0]]
        places, found = [buckets], []
        for _ in range(self.count):
            found.append(links)
            links = following[links]
            if not len(more := (links != NONE).nonzero()[0]):
                break
            links = links[more]
            places.append(places[-1][more])
        filed = np.concatenate(found)
        if (place := first_of(self.bucket_of[filed] != np.concatenate(places)[: len(filed)])) >= 0:
            self.fail("a tree edge is filed wrongly", edges=[int(self.arcs.edge[filed[place]])])
        return filed

    def _require_same_edges(self, filed: Array, parent: Array) -> Array:
        """Match the basis with the dynamic trees, and return each edge's arc to the parent."""
        arcs = self.arcs
        upward = np.where(parent[arcs.tail[filed]] == arcs.head[filed], filed, arcs.mate[filed])
        matched = np.full(self.count, NONE)
        matched[arcs.tail[upward]] = arcs.head[upward]
        vertex = first_of(matched != parent)
        if vertex != NONE or len(filed) != np.count_nonzero(parent != NONE):
            odd = vertex if vertex != NONE else int(np.bincount(arcs.tail[upward]).argmax())
            self.fail("the dynamic trees' edges are not the basis", vertices=[odd])
        return upward

    def _roots(self, parent: Array) -> Array:
        root: Array = np.where(parent == NONE, self.vertices, parent)
        for _ in range(self.count.bit_length()):
            lower, root = root, root[root]
            if lower.tobytes() == root.tobytes():
                break
        return root

    def _require_two_trees(self, parent: Array, in_play: Array) -> None:
        """The model is a forest, so no edge closes a cycle."""
        root = self._roots(parent)
        if root[self.source] == root[self.sink]:
            self.fail("a tree edge joins S to Z", vertices=[self.source, self.sink])
        if root[self.sink] != self.sink:
            self.fail("Z is not rooted at the sink", vertices=[self.sink])
        spanned = (root == self.sink) | (root == root[self.source])
        if (vertex := first_of(spanned != in_play)) != NONE:
            self.fail("S and Z do not span just the vertices in play", vertices=[vertex])
        if (vertex := first_of((parent != NONE) > spanned)) != NONE:
            self.fail("a tree edge is in neither S nor Z", edges=[(vertex, int(parent[vertex]))])

    def _require_conserved(self, residual: Array, upward: Array) -> None:
        """The other edges leave the tree edges one flow that is conserved: this must be it."""
        sent = np.zeros(len(residual) + 1, residual.dtype)
        np.add.accumulate(self.arcs.empty - residual, out=sent[1:])
        sent = sent[self.arcs.first]
        self.outflow = outflow = sent[1:] - sent[:-1]
        wrong = outflow != 0
        wrong[self.source] = wrong[self.sink] = False
        if first_of(wrong) == NONE:
            return
        # Hang the tree from its terminal. The edge above the deepest such vertex is wrong.
        ends = [self.arcs.ends(arc) for arc in (*upward, *self.arcs.mate[upward])]
        roots = self.source, self.sink
        depth = np.min([distances(self.count, ends, root) for root in roots], axis=0)
        vertex = int(np.where(wrong, depth, NONE).argmax())
        for arc, (tail, head) in zip((*upward, *self.arcs.mate[upward]), ends, strict=True):
            if tail == vertex and depth[head] < depth[tail]:
                along = self.arcs.forwards[self.arcs.edge[arc]]
                excess = outflow[vertex] if arc == along else -outflow[vertex]
                self._fail_value(along, residual[along], residual[along] + excess)
        self.fail("flow ends at a vertex that is not in play", vertices=[vertex])

    def _ask_the_trees(self, upward: Array) -> None:
        """A plugin's arrays cannot be read, so it is asked for all its parents and values."""
        trees, model = self.forest.trees, self.model
        for vertex, parent in enumerate(model.parent):
            if not is_among(trees.find_parent(vertex), [None if parent == NONE else parent]):
                self.fail("the dynamic trees give a vertex the wrong parent", vertices=[vertex])
        for arc, vertex in zip(upward.tolist(), self.arcs.tail[upward].tolist(), strict=True):
            if not is_among(value := trees.find_value(vertex), [model.up[vertex]]):
                self._fail_value(arc, value, model.up[vertex])

    def _fail_value(self, arc: int, value: object, residual: int) -> None:
        shown = self.amount(int(value)) if isinstance(value, int | np.integer) else show(value)
        self.fail(
            f"the trees' value is {shown}, "
            f"but the residual capacity is {self.amount(int(residual))}",
            edges=[self.arcs.ends(arc)],
        )

    @invariant
    def feasible_flow(self, basis: Basis, value: int) -> None:
        if basis.residual.min() < 0 or self.outflow[self.source] != value:
            require_flow(self, basis.residual[self.arcs.backwards].tolist(), value)

    @invariant
    def monotone_value(self, value: int, push: int) -> None:
        if value < self.value or push < 0:
            old, new = self.amount(max(self.value, value - push)), self.amount(value)
            self.fail(f"the value fell from {old} to {new}", vertices=[self.source])
        if value != self.pushed:
            reason = f"the value is {self.amount(value)}, but the pivots pushed "
            self.fail(reason + self.amount(self.pushed), vertices=[self.source])
        self.value = value

    @invariant
    def leaving_arc_saturated(self, state: State, leaving: int) -> None:
        pair = self.arcs.ends(leaving)
        if left := self.cut[2] or int(state["residual"][leaving]):
            self.fail(f"the leaving arc has residual capacity {self.amount(left)}", edges=[pair])
        if self.model.parent[pair[0]] == pair[1] or self.model.parent[pair[1]] == pair[0]:
            self.fail("the leaving arc is still in the basis", edges=[pair])
        if self.cut[:2] != pair:
            self.fail("the leaving arc is not the one that was cut", edges=[pair])

    @invariant
    def pivot_bound(self) -> None:
        if self.number > self.count * len(self.problem.tails):
            self.fail(f"the pivots outnumber nm = {self.count} * {len(self.problem.tails)}")

    @invariant
    def tree_calls_bound(self, calls: int, most: int) -> None:
        """Labels only rise, and only to n, so this bounds all the operations by O(nm)."""
        self.require_at_most(calls, most, "tree operations with no pivot or relabel")

    @invariant
    def smallest_label_rule(self, state: State, entering: int, leaving: int) -> None:
        """No label in Z was smaller than that of the entering arc's head, and that was exact.

        Labels are lower bounds, so no vertex of Z was nearer, nor any tail of an arc into Z.
        """
        arcs, label = self.arcs, state["label"]
        (tail, head), (cut, above) = arcs.ends(entering), arcs.ends(leaving)
        # Undo the pivot: relink the cut, and take away the vertices below the entering arc.
        links = self.parent.copy()
        links[cut] = above
        is_linked = self.linked[:2] == (tail, head) and links[tail] == head
        links[tail] = NONE
        links = self._roots(links)
        in_z = links == self.sink
        if not (is_linked and links[self.source] == tail and in_z[head] and self.linked[2] > 0):
            self.fail("the entering arc was not a residual arc from S to Z", edges=[(tail, head)])
        used = label[head]
        if (nearer := first_of(in_z & (label < used))) != NONE:
            self.fail(
                f"the entering arc enters Z at label {used}, but another vertex there has "
                f"label {label[nearer]}",
                vertices=[nearer],
                edges=[(tail, head)],
            )
        if label[tail] != used - 1:
            reason = f"the entering arc leads from label {label[tail]} to label {used}"
            self.fail(reason, edges=[(tail, head)])
        pending = (state["next_pending"] != SETTLED) & (label <= used)
        if state["current"][above] == arcs.mate[leaving] and label[above] == label[cut] + 1:
            pending[above] = False  # It had a current arc until this pivot.
        if (vertex := first_of(pending)) != NONE:
            reason = f"the rule met the label {used} while the label {label[vertex]} was pending"
            self.fail(reason, vertices=[vertex])

    @invariant
    def simplex_stats(self, stats: dict[str, int]) -> None:
        counts = self.seen["pivot"], self.degenerate, self.relabels
        for name, count in zip(("pivots", "degenerate_pivots", "relabels"), counts, strict=True):
            if stats[name] != count:
                self.fail(f"the stats give {stats[name]:,} {name}, but there were {count:,}")
