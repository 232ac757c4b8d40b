"""Turns a `trees=` argument into forests that a kernel can drive.

A built-in back end that nobody watches is handed over as it is. Anything else is called
through Python, wrapped so that observers see each operation and so that no wrong answer
reaches the kernel's unchecked arrays.
"""

import itertools
import operator
from collections.abc import Callable
from functools import partial
from typing import Any

lazy import networkx as nx

from ..kernels import widths
from ..kernels.trees.bridge import ForestForPython, ForestFromPython
from ..kernels.trees.forest import Forest
from ..model.exact import show
from .builtin_trees import LINKCUT, MAX_LABEL, BuiltinFactory, CheckedTrees
from .hookspecs import DynamicTrees, Observer, TreeFactory
from .registry import tree_backends

OPERATIONS = tuple(name for name in vars(DynamicTrees) if not name.startswith("_"))
QUESTIONS = tuple(name for name in OPERATIONS if name.startswith("find_"))
_MOST_BEHIND = 4096

type Look = Callable[[], dict[str, Any]]


def forest_maker(
    trees: str | TreeFactory, width: str, observer: Observer | None
) -> Callable[[int], Forest]:
    """Return a function from a number of vertices to a kernel `Forest` of `width`."""
    factory = _find_factory(trees)
    if isinstance(factory, BuiltinFactory) and observer is None:
        return partial(factory.kernel, width)
    for_python = widths.load(width, ForestForPython)
    serial_numbers = itertools.count()

    def make(size: int) -> Forest:
        forest: Any
        if isinstance(factory, BuiltinFactory):
            assert observer is not None
            kernel, twin = factory.kernel(width, size), _Twin(factory, width, size)
            forest = _Watched(for_python(kernel), next(serial_numbers), observer)
            forest.show_inside(kernel, twin)
            forest.announce(size, _Questions(twin, factory.class_name, kernel.arrays))
        else:
            forest = _require_operations(factory(size), trees)
            if observer is not None:
                plugin, forest = forest, _Watched(forest, next(serial_numbers), observer)
                forest.announce(size, _Questions(plugin))
            model = for_python(LINKCUT.kernel(width, size))
            forest = _Guarded(forest, size, model, trees)
        return widths.load(width, ForestFromPython)(size, forest)

    return make


def _find_factory(trees: object) -> TreeFactory:
    if callable(trees):
        return trees
    backends = tree_backends()
    if not isinstance(trees, str) or trees not in backends:
        known = ", ".join(map(repr, sorted(backends)))
        raise nx.NetworkXError(
            f"unknown tree back end {show(trees)}: give a factory or one of {known}"
        )
    return backends[trees]


def _require_operations(forest: object, trees: object) -> object:
    if missing := [name for name in OPERATIONS if not callable(getattr(forest, name, None))]:
        raise nx.NetworkXError(
            f"the tree back end {show(trees)} made {show(forest)}, which lacks {', '.join(missing)}"
        )
    return forest


class _Questions:
    """The `find_` operations of a forest, for observers. Their use is not reported.

    For `verify`, a built-in forest also has its class's name in `kind`, and `arrays()`.
    """

    def __init__(self, forest: Any, kind: str | None = None, arrays: Look = dict) -> None:
        self.kind, self.arrays = kind, arrays
        for name in QUESTIONS:
            setattr(self, name, getattr(forest, name))


class _Twin:
    """Answers for a built-in forest, whose changes it makes too, when it has to.

    A question reshapes a splay tree, and so changes how later ties fall. Since observers
    ask a twin, a watched solve takes the same steps as any other.
    """

    def __init__(self, factory: BuiltinFactory, width: str, size: int) -> None:
        kernel = factory.kernel(width, size)
        self._forest = widths.load(width, ForestForPython)(kernel)
        self._answering = CheckedTrees(kernel, width, size)
        self._behind: list[tuple[str, tuple[int, ...]]] = []

    def follow(self, operation: str, arguments: tuple[int, ...]) -> None:
        if len(self._behind) >= _MOST_BEHIND:
            self._catch_up()
        self._behind.append((operation, arguments))

    def _catch_up(self) -> None:
        behind, self._behind = self._behind, []
        for operation, arguments in behind:
            getattr(self._forest, operation)(*arguments)

    def __getattr__(self, question: str) -> Callable[[int], Any]:
        def ask(vertex: int, /) -> Any:
            self._catch_up()
            return getattr(self._answering, question)(vertex)

        return ask


class _Watched:
    """Reports each operation of a forest to an observer, before and after it runs."""

    def __init__(self, forest: Any, number: int, observer: Observer) -> None:
        self._forest, self._number, self._observer = forest, number, observer
        self._inside: Look = dict
        self._twin: _Twin | None = None

    def announce(self, size: int, questions: _Questions) -> None:
        self._questions = questions  # Lives as long as the forest does.
        details = {"forest": self._number, "size": size, "trees": questions}
        self._observer("forest", details, dict)

    def show_inside(self, kernel: Forest, twin: _Twin) -> None:
        self._inside, self._twin = kernel.snapshot, twin
        number, observer = self._number, self._observer
        kernel.watch(
            lambda event, details, look: observer(event, details | {"forest": number}, look)
        )

    def __getattr__(self, operation: str) -> Callable[..., Any]:
        return partial(self._run, operation)

    def _run(self, operation: str, *arguments: int) -> Any:
        details = {"forest": self._number, "operation": operation, "arguments": arguments}
        self._observer("tree_call", details, self._inside)
        result = getattr(self._forest, operation)(*arguments)
        if self._twin is not None and operation not in QUESTIONS:
            self._twin.follow(operation, arguments)
        self._observer("tree_return", details | {"result": result}, self._inside)
        return result


class _Guarded:
    """Passes on a plugin's answers only after a built-in forest has confirmed them."""

    def __init__(self, forest: Any, size: int, model: Any, name: object) -> None:
        self._forest, self._model, self._name = forest, model, name
        self._label = [0] * size
        for operation in ("make_tree", "change_value", "link", "cut", "evert"):
            setattr(self, operation, partial(self._change, operation))
        for operation in ("find_root", "find_parent", "find_value"):
            setattr(self, operation, partial(self._unique_answer, operation))

    def _change(self, operation: str, *arguments: int) -> None:
        getattr(self._forest, operation)(*arguments)
        getattr(self._model, operation)(*arguments)

    def change_label(self, vertex: int, label: int) -> None:
        self._change("change_label", vertex, label)
        self._label[vertex] = label

    def _unique_answer(self, operation: str, vertex: int) -> Any:
        answer = getattr(self._forest, operation)(vertex)
        right = getattr(self._model, operation)(vertex)
        if answer != right:
            raise self._wrong(operation, vertex, answer, right)
        return right

    def find_min_value(self, vertex: int) -> int:
        answer, right = self._forest.find_min_value(vertex), self._model.find_min_value(vertex)
        if answer != right and not (
            self._descends(vertex, answer)
            and self._model.find_parent(answer) is not None
            and self._model.find_value(answer) == self._model.find_value(right)
        ):
            raise self._wrong("find_min_value", vertex, answer, right)
        return int(answer)

    def find_min_label(self, vertex: int) -> int:
        answer, right = self._forest.find_min_label(vertex), self._model.find_min_label(vertex)
        if answer != right and not (
            self._descends(answer, vertex) and self._label[answer] == self._label[right]
        ):
            raise self._wrong("find_min_label", vertex, answer, right)
        return int(answer)

    def _descends(self, vertex: Any, ancestor: Any) -> bool:
        try:
            vertex, ancestor = operator.index(vertex), operator.index(ancestor)
        except TypeError:
            return False
        if not (0 <= vertex < len(self._label) and 0 <= ancestor < len(self._label)):
            return False
        self._model.change_label(vertex, -MAX_LABEL)
        found = self._model.find_min_label(ancestor)
        self._model.change_label(vertex, self._label[vertex])
        return bool(found == vertex)

    def _wrong(self, operation: str, vertex: int, answer: object, right: object) -> Exception:
        return nx.NetworkXError(
            f"the tree back end {show(self._name)} answered {operation}({vertex}) with "
            f"{show(answer)}, where {show(right)} would be right"
        )
