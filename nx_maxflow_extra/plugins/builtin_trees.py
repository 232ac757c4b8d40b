"""The plugin that provides the built-in tree back ends, and their face to Python code."""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass

from ..kernels import widths
from ..kernels.trees.bridge import ForestForPython
from ..kernels.trees.forest import Forest
from ..kernels.trees.linkcut import LinkCutTrees
from ..kernels.trees.naive import NaiveTrees
from ..kernels.trees.phantom import PhantomTrees
from ..model.public import public
from .hookspecs import TreeFactory, hookimpl

MAX_LABEL = 1 << 30
_FORESTS = {forest.__name__: forest for forest in (LinkCutTrees, PhantomTrees, NaiveTrees)}


@public
@dataclass(frozen=True)
class BuiltinFactory:
    """A tree factory that solvers recognize, so as to call its kernel at C speed."""

    class_name: str

    @property
    def source(self) -> Callable[[int], Forest]:
        return _FORESTS[self.class_name]

    def kernel(self, width: str, size: int) -> Forest:
        return widths.load(width, self.source)(size)

    def __call__(self, n: int, /) -> CheckedTrees:
        if not 0 <= operator.index(n) <= 1 << 28:
            raise ValueError(f"a forest has between 0 and 2**28 vertices, not {n}")
        width = widths.choose(1 << 128, self.source)
        return CheckedTrees(self.kernel(width, n), width, n)


LINKCUT = BuiltinFactory("LinkCutTrees")


@hookimpl
def maxflow_tree_backends() -> dict[str, TreeFactory]:
    return {
        "linkcut": LINKCUT,
        "phantom": BuiltinFactory("PhantomTrees"),
        "naive": BuiltinFactory("NaiveTrees"),
    }


class CheckedTrees:
    """A built-in forest behind checks of every precondition; see `DynamicTrees`.

    Vertices start as trees of their own, with label 0. Values are integers of any size.
    Labels are integers of magnitude below 2**30, or ``math.inf``.
    """

    def __init__(self, kernel: Forest, width: str, size: int) -> None:
        self.kernel = kernel
        self._forest = widths.load(width, ForestForPython)(kernel)
        self._degree = [0] * size

    def _vertex(self, v: int) -> int:
        if not 0 <= (v := operator.index(v)) < len(self._degree):
            raise IndexError(f"vertex {v} is not among the forest's {len(self._degree)} vertices")
        return v

    def make_tree(self, v: int, /) -> None:
        if self._degree[v := self._vertex(v)]:
            raise ValueError(f"make_tree({v}): the vertex is in a tree with others")
        self._forest.make_tree(v)

    def find_root(self, v: int, /) -> int:
        return int(self._forest.find_root(self._vertex(v)))

    def find_parent(self, v: int, /) -> int | None:
        return self._forest.find_parent(self._vertex(v))

    def find_value(self, v: int, /) -> int | float:
        return math.inf if self.find_parent(v) is None else int(self._forest.find_value(v))

    def find_min_value(self, v: int, /) -> int:
        return int(self._forest.find_min_value(self._vertex(v)))

    def find_min_label(self, v: int, /) -> int:
        return int(self._forest.find_min_label(self._vertex(v)))

    def change_label(self, v: int, label: int | float, /) -> None:
        if label == math.inf:
            whole = MAX_LABEL
        elif abs(whole := operator.index(label)) >= MAX_LABEL:  # type: ignore[arg-type]
            raise ValueError(f"change_label({v}): a label's magnitude must be below 2**30")
        self._forest.change_label(self._vertex(v), whole)

    def change_value(self, v: int, delta: int, /) -> None:
        self._forest.change_value(self._vertex(v), operator.index(delta))

    def link(self, v: int, w: int, alpha: int, beta: int, /) -> None:
        if self.find_parent(v) is not None:
            raise ValueError(f"link({v}, {w}): vertex {v} is not a root")
        if self.find_root(w) == v:
            raise ValueError(f"link({v}, {w}): the vertices are in the same tree")
        self._forest.link(int(v), int(w), operator.index(alpha), operator.index(beta))
        self._degree[v] += 1
        self._degree[w] += 1

    def cut(self, v: int, /) -> None:
        if (parent := self.find_parent(v)) is None:
            raise ValueError(f"cut({v}): the vertex is a root")
        self._forest.cut(int(v))
        self._degree[v] -= 1
        self._degree[parent] -= 1

    def evert(self, v: int, /) -> None:
        self._forest.evert(self._vertex(v))
