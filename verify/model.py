"""Dynamic trees written straight from their definition, to hold back ends to."""

import math
import numbers
from collections.abc import Iterator, Sequence
from itertools import pairwise

CHANGES = ("make_tree", "change_label", "change_value", "link", "cut", "evert")
QUESTIONS = ("find_root", "find_parent", "find_value", "find_min_value", "find_min_label")


def vertices_among(operation: str, arguments: tuple[int, ...]) -> tuple[int, ...]:
    return arguments[: 2 if operation == "link" else 1]


class Model:
    """A forest as dicts. A vertex is in `parent` once it is made, and in `label` once set."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.parent: dict[int, int | None] = {}
        self.neighbors: dict[int, set[int]] = {}
        self.label: dict[int, int] = {}
        self.value: dict[tuple[int, int], int] = {}

    def ancestors(self, vertex: int) -> list[int]:
        """List the path from `vertex` to its root."""
        path = [vertex]
        while (parent := self.parent[path[-1]]) is not None:
            path.append(parent)
        return path

    def descendants(self, vertex: int) -> Iterator[int]:
        for above in (queue := [vertex]):
            yield above
            queue += self.neighbors[above] - {self.parent[above]}

    def objection(self, operation: str, arguments: tuple[int, ...]) -> str | None:
        """Say which precondition an operation would break, if any."""
        vertex = arguments[0]
        for each in vertices_among(operation, arguments):
            if not 0 <= each < self.size:
                return f"the forest has only {self.size} vertices"
            if each not in self.parent and operation != "make_tree":
                return "make_tree must be a vertex's first operation"
        if operation == "make_tree" and self.neighbors.get(vertex):
            return "the vertex is in a tree with others"
        if operation == "cut" and self.parent[vertex] is None:
            return "the vertex is a root"
        if operation == "link" and self.parent[vertex] is not None:
            return "the first vertex is not a root"
        if operation == "link" and self.ancestors(arguments[1])[-1] == vertex:
            return "the vertices are in the same tree"
        if operation == "find_min_label" and set(self.descendants(vertex)) - self.label.keys():
            return "a descendant's label has not been set"
        return None

    def right_answers(self, question: str, vertex: int) -> list[int | float | None]:
        """List every right answer; there are several where vertices tie."""
        parent = self.parent[vertex]
        if question == "find_parent":
            return [parent]
        if question == "find_root":
            return [self.ancestors(vertex)[-1]]
        if question == "find_value":
            return [math.inf if parent is None else self.value[vertex, parent]]
        if question == "find_min_value":
            keys = {arc[0]: self.value[arc] for arc in pairwise(self.ancestors(vertex))}
        else:
            keys = {below: self.label[below] for below in self.descendants(vertex)}
        least = min(keys.values(), default=None)
        return [each for each, key in keys.items() if key == least] or [vertex]

    def make_tree(self, vertex: int) -> None:
        self.parent[vertex], self.neighbors[vertex] = None, set()
        self.label.pop(vertex, None)

    def change_label(self, vertex: int, label: int) -> None:
        self.label[vertex] = label

    def change_value(self, vertex: int, change: int) -> None:
        for lower, upper in pairwise(self.ancestors(vertex)):
            self.value[lower, upper] += change
            self.value[upper, lower] -= change

    def link(self, root: int, parent: int, up: int, down: int) -> None:
        self.parent[root] = parent
        self.value[root, parent], self.value[parent, root] = up, down
        self.neighbors[root].add(parent)
        self.neighbors[parent].add(root)

    def cut(self, vertex: int) -> None:
        parent, self.parent[vertex] = self.parent[vertex], None
        assert parent is not None
        del self.value[vertex, parent], self.value[parent, vertex]
        self.neighbors[vertex].remove(parent)
        self.neighbors[parent].remove(vertex)

    def evert(self, vertex: int) -> None:
        for lower, upper in pairwise(self.ancestors(vertex)):
            self.parent[upper] = lower
        self.parent[vertex] = None


def is_among(answer: object, right: Sequence[object]) -> bool:
    """Compare a back end's answer, which may be any object at all, with the right ones."""
    return (answer is None or isinstance(answer, numbers.Number)) and answer in right
