"""What the checkers of the built-in forests' own arrays share, and the simplest of them."""

from collections.abc import Hashable
from typing import Any

from nx_maxflow_extra.model.nodes import Auxiliary
from nx_maxflow_extra.plugins.hookspecs import Problem

from ..checker import Look
from ..invariants import Invariants, invariant
from ..report import Ledger
from ..shared.changes import Mirror
from .model import NONE, Model

# A parent, and the values to it and from it. An edge that has no values has None for both.
type Edge = tuple[int, Any, Any]
NO_EDGE: Edge = (NONE, 0, 0)


class StoredForest(Invariants):
    """Follows one forest. By itself it reads no arrays, as for a plugin's back end."""

    def __init__(self, problem: Problem, ledger: Ledger, size: int, named: bool) -> None:
        super().__init__(problem, ledger)
        self.model, self._named = Model(size), named

    def node(self, vertex: int) -> Hashable:
        return super().node(vertex) if self._named else Auxiliary(f"tree vertex {vertex}")

    def begin(self, arrays: Look) -> None:
        """Take the function that copies a new forest's arrays. The first check covers them all."""

    def allow(self, operation: str) -> None:
        """Hear of an operation, whether or not it is one to check."""

    def check_step(self) -> None:
        """Check what holds even in the middle of an operation."""

    def check_whole(self) -> None:
        """Check all that has changed since the last time, and empty `model.touched`."""

    def require_as_modelled(self, vertex: int, edge: Edge, label: int) -> None:
        """Fail the present invariant unless a vertex has the model's parent, values and label."""
        model = self.model
        right = model.parent[vertex], model.up[vertex], model.down[vertex]
        if edge == right and label == model.label[vertex]:
            return
        if edge[0] != right[0]:
            has, wants = ("none" if p == NONE else self.name(p) for p in (edge[0], right[0]))
            self.fail(f"a vertex's parent is {has}, not {wants}", vertices=[vertex])
        if edge != right:
            has, wants = (
                "missing" if up is None else f"{self.amount(up)} and {self.amount(down)}"
                for _, up, down in (edge, right)
            )
            self.fail(f"an edge's values are {has}, not {wants}", edges=[(vertex, right[0])])
        self.fail(f"a vertex's label is {label}, not {model.label[vertex]}", vertices=[vertex])


class ParentPointers(StoredForest):
    """The `naive` back end."""

    def begin(self, arrays: Look) -> None:
        self._arrays, self._mirror = arrays, Mirror(arrays())
        self.model.touched.update(range(self.model.size))

    def check_whole(self) -> None:
        changes = self._mirror.update(self._arrays())
        self.tree_contents(self.model.touched.union(*changes.values()))
        self.model.touched.clear()

    @invariant
    def tree_contents(self, vertices: set[int]) -> None:
        parent, label, up, down = map(self._mirror.lists.__getitem__, _POINTER_ARRAYS)
        for v in vertices:
            edge = NO_EDGE if parent[v] == NONE else (parent[v], up[v], down[v])
            self.require_as_modelled(v, edge, label[v])


_POINTER_ARRAYS = ("parent", "label", "up", "down")
