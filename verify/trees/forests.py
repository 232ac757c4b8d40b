"""Holds every forest of a solve to the model, whatever its back end."""

import numbers
import weakref
from collections.abc import Hashable
from typing import Any

from nx_maxflow_extra.model.exact import show

from ..checker import Checker, Details
from ..invariants import Invariants, invariant
from .model import CHANGES, is_among, vertices_among
from .phantom import PhantomTrees
from .stored import ParentPointers, StoredForest
from .virtual import LinkCutTrees

_STORED: dict[str | None, type[StoredForest]] = {
    "PhantomTrees": PhantomTrees,
    "LinkCutTrees": LinkCutTrees,
    "NaiveTrees": ParentPointers,
}


class ForestInvariants(Invariants):
    """Follows one forest.

    Attributes
    ----------
    model : Model
    trees : object
        Answers questions for the back end, and knows a built-in one's arrays.
    is_read : bool
        Whether those arrays are held to the model, so that no question need be asked.
    """

    def __init__(self, checker: Checker, size: int, trees: Any) -> None:
        super().__init__(checker.problem, checker.ledger)
        named = checker.forests_hold_vertices and size >= len(self.problem.nodes)
        self.trees, self.is_read, self._due = trees, trees.kind in _STORED, False
        self._stored = _STORED.get(trees.kind, StoredForest)(self.problem, self.ledger, size, named)
        self.model = self._stored.model
        if self.is_read:
            self._stored.begin(trees.arrays)

    def node(self, vertex: int) -> Hashable:
        return self._stored.node(vertex)

    def before(self, operation: str, arguments: tuple[int, ...], number: int) -> None:
        stored = self._stored
        self.operation = stored.operation = operation
        self.number = stored.number = number
        stored.allow(operation)
        self._due = self.ledger.is_due(self.problem.algorithm, operation)
        # The model cannot follow an illegal change, so none is let through, due or not.
        if self._due or (operation in CHANGES and self.model.objection(operation, arguments)):
            self.tree_preconditions(arguments)

    def step(self) -> None:
        if self._due:
            self._stored.check_step()

    def after(self, arguments: tuple[int, ...], result: object) -> None:
        if is_change := self.operation in CHANGES:
            getattr(self.model, self.operation)(*arguments)
        if self._due:
            self._stored.check_whole()
            if not is_change:
                self.tree_answers(arguments[0], result)

    @invariant
    def tree_preconditions(self, arguments: tuple[int, ...]) -> None:
        if objection := self.model.objection(self.operation, arguments):
            self.fail(objection, vertices=vertices_among(self.operation, arguments))

    @invariant
    def tree_answers(self, vertex: int, answer: object) -> None:
        right = self.model.right_answers(self.operation, vertex)
        if not is_among(answer, right):
            self.fail(
                f"{self.operation}({self.name(vertex)}) gave {self._shown(answer)}, "
                f"where {self._shown(right[0])} would be right",
                vertices=[vertex],
            )

    def _shown(self, answer: object) -> str:
        if not isinstance(answer, numbers.Integral):
            return show(answer)
        if self.operation == "find_value":
            return self.amount(int(answer))
        return self.name(int(answer)) if 0 <= int(answer) < self.model.size else show(answer)


class ForestWatch:
    """Passes the tree events of a solve to the forests that they are about."""

    def __init__(self, checker: Checker) -> None:
        self._checker, self._forests = checker, checker.forests
        self._operations = 0
        self._dead: list[int] = []

    def observe(self, event: str, details: Details) -> None:
        if event == "tree_call":
            self._operations += 1
            forest = self._forests[details["forest"]]
            forest.before(details["operation"], details["arguments"], self._operations)
        elif event == "tree_return":
            self._forests[details["forest"]].after(details["arguments"], details["result"])
        elif event == "phantom_step":
            self._forests[details["forest"]].step()
        elif event == "forest":
            self._add(details["forest"], details["size"], details["trees"])

    def _add(self, number: int, size: int, trees: object) -> None:
        forests, dead = self._forests, self._dead
        # A solve may make a forest for each phase, so the models of dead ones are dropped.
        while dead:
            del forests[dead.pop()]
        proxy = weakref.proxy(trees, lambda _: dead.append(number))
        forests[number] = ForestInvariants(self._checker, size, proxy)
