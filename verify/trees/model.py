"""Dynamic trees written straight from their definition, to hold back ends to."""

import math
import numbers
from collections.abc import Sequence
from itertools import pairwise

NONE = -1
CHANGES = ("make_tree", "change_label", "change_value", "link", "cut", "evert")
QUESTIONS = ("find_root", "find_parent", "find_value", "find_min_value", "find_min_label")


def vertices_among(operation: str, arguments: tuple[int, ...]) -> tuple[int, ...]:
    return arguments[: 2 if operation == "link" else 1]


class Model:
    """A forest as lists by vertex.

    Attributes
    ----------
    parent, up, down : list
        The parent, or NONE, and the values to it and from it, which are 0 at a root.
    label : list
        0 until it is set.
    touched : set
        The vertices whose items may have changed since a reader last emptied this.
    """

    def __init__(self, size: int) -> None:
        self.size = size
        self.parent = [NONE] * size
        self.up, self.down, self.label = [0] * size, [0] * size, [0] * size
        self.touched: set[int] = set()
        self._children: dict[int, list[int]] = {}  # Has the vertices that were made.
        self._unlabelled: set[int] = set()

    def ancestors(self, vertex: int) -> list[int]:
        """List the path from `vertex` to its root."""
        path, parent = [vertex], self.parent
        while (vertex := parent[vertex]) != NONE:
            path.append(vertex)
        return path

    def descendants(self, vertex: int) -> list[int]:
        children = self._children
        for above in (found := [vertex]):
            found += children[above]
        return found

    def objection(self, operation: str, arguments: tuple[int, ...]) -> str | None:
        """Say which precondition an operation would break, if any."""
        vertex = arguments[0]
        for each in vertices_among(operation, arguments):
            if each not in self._children:
                if not 0 <= each < self.size:
                    return f"the forest has only {self.size} vertices"
                if operation != "make_tree":
                    return "make_tree must be a vertex's first operation"
        if operation == "link":
            if self.parent[vertex] != NONE:
                return "the first vertex is not a root"
            alone = not self._children[vertex] and vertex != arguments[1]
            if not alone and self.ancestors(arguments[1])[-1] == vertex:
                return "the vertices are in the same tree"
        elif operation == "cut":
            if self.parent[vertex] == NONE:
                return "the vertex is a root"
        elif operation == "make_tree":
            if self.parent[vertex] != NONE or self._children.get(vertex):
                return "the vertex is in a tree with others"
        elif operation == "find_min_label" and any(
            vertex in self.ancestors(each) for each in self._unlabelled
        ):
            return "a descendant's label has not been set"
        return None

    def right_answers(self, question: str, vertex: int) -> Sequence[int | float | None]:
        """List every right answer; there are several where vertices tie."""
        is_root = self.parent[vertex] == NONE
        if question == "find_parent":
            return [None if is_root else self.parent[vertex]]
        if question == "find_value":
            return [math.inf if is_root else self.up[vertex]]
        if question == "find_root":
            return self.ancestors(vertex)[-1:]
        if question == "find_min_value":
            keys, candidates = self.up, self.ancestors(vertex)[:-1] or [vertex]
        else:
            keys, candidates = self.label, self.descendants(vertex)
        least = min([keys[each] for each in candidates])
        return [each for each in candidates if keys[each] == least]

    def make_tree(self, vertex: int) -> None:
        self._children[vertex], self.label[vertex] = [], 0
        self._unlabelled.add(vertex)
        self.touched.add(vertex)

    def change_label(self, vertex: int, label: int) -> None:
        self.label[vertex] = label
        self._unlabelled.discard(vertex)
        self.touched.add(vertex)

    def change_value(self, vertex: int, change: int) -> None:
        up, down = self.up, self.down
        for lower in (path := self.ancestors(vertex)[:-1]):
            up[lower] += change
            down[lower] -= change
        self.touched.update(path)

    def link(self, root: int, parent: int, up: int, down: int) -> None:
        self.parent[root], self.up[root], self.down[root] = parent, up, down
        self._children[parent].append(root)
        self.touched.add(root)

    def cut(self, vertex: int) -> None:
        self._children[self.parent[vertex]].remove(vertex)
        self.parent[vertex], self.up[vertex], self.down[vertex] = NONE, 0, 0
        self.touched.add(vertex)

    def evert(self, vertex: int) -> None:
        parent, up, down, children = self.parent, self.up, self.down, self._children
        for upper, lower in pairwise(reversed(path := self.ancestors(vertex))):
            parent[upper], up[upper], down[upper] = lower, down[lower], up[lower]
            children[upper].remove(lower)
            children[lower].append(upper)
        parent[vertex], up[vertex], down[vertex] = NONE, 0, 0
        self.touched.update(path)


def is_among(answer: object, right: Sequence[object]) -> bool:
    """Compare a back end's answer, which may be any object at all, with the right ones."""
    plain = type(answer) is int or answer is None
    return (plain or isinstance(answer, numbers.Number)) and answer in right
