"""Crossings between the kernels' forests and forests that Python code calls or supplies."""

from typing import Any, final

from ..scalars import NONE, Amount, Index, python, with_gil
from .forest import Forest


@final
class ForestFromPython(Forest):
    """Lets a kernel drive a Python object, whose answers are known to be in range."""

    trees: Any

    def __init__(self, size: Index, trees: Any) -> None:
        Forest.__init__(self, size)
        self.trees = trees

    @with_gil
    def make_tree(self, vertex: Index) -> None:
        self.trees.make_tree(vertex)

    @with_gil
    def find_root(self, vertex: Index) -> Index:
        root: Index = self.trees.find_root(vertex)
        return root

    @with_gil
    def find_parent(self, vertex: Index) -> Index:
        parent = self.trees.find_parent(vertex)
        return NONE if parent is None else int(parent)

    @with_gil
    def find_value(self, vertex: Index) -> Amount:
        value: Amount = self.trees.find_value(vertex)
        return value

    @with_gil
    def find_min_value(self, vertex: Index) -> Index:
        ancestor: Index = self.trees.find_min_value(vertex)
        return ancestor

    @with_gil
    def find_min_label(self, vertex: Index) -> Index:
        descendant: Index = self.trees.find_min_label(vertex)
        return descendant

    @with_gil
    def change_label(self, vertex: Index, label: Index) -> None:
        self.trees.change_label(vertex, label)

    @with_gil
    def change_value(self, vertex: Index, change: Amount) -> None:
        self.trees.change_value(vertex, change)

    @with_gil
    def link(self, root: Index, parent: Index, up: Amount, down: Amount) -> None:
        self.trees.link(root, parent, up, down)

    @with_gil
    def cut(self, vertex: Index) -> None:
        self.trees.cut(vertex)

    @with_gil
    def evert(self, vertex: Index) -> None:
        self.trees.evert(vertex)


@final
class ForestForPython:
    """Lets Python call a kernel's forest. The caller keeps the preconditions."""

    forest: Forest

    def __init__(self, forest: Forest) -> None:
        self.forest = forest

    @python
    def make_tree(self, vertex: Index) -> None:
        self.forest.make_tree(vertex)

    @python
    def find_root(self, vertex: Index) -> Index:
        return self.forest.find_root(vertex)

    @python
    def find_parent(self, vertex: Index) -> int | None:
        parent = self.forest.find_parent(vertex)
        return None if parent == NONE else parent

    @python
    def find_value(self, vertex: Index) -> Amount:
        return self.forest.find_value(vertex)

    @python
    def find_min_value(self, vertex: Index) -> Index:
        return self.forest.find_min_value(vertex)

    @python
    def find_min_label(self, vertex: Index) -> Index:
        return self.forest.find_min_label(vertex)

    @python
    def change_label(self, vertex: Index, label: Index) -> None:
        self.forest.change_label(vertex, label)

    @python
    def change_value(self, vertex: Index, change: Amount) -> None:
        self.forest.change_value(vertex, change)

    @python
    def link(self, root: Index, parent: Index, up: Amount, down: Amount) -> None:
        self.forest.link(root, parent, up, down)

    @python
    def cut(self, vertex: Index) -> None:
        self.forest.cut(vertex)

    @python
    def evert(self, vertex: Index) -> None:
        self.forest.evert(vertex)
