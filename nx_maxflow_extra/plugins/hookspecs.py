"""What a plugin can provide: the hooks, and the types that they take and return."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

import pluggy

from ..model.public import public

PROJECT = "nx_maxflow_extra"

hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)


@public
@runtime_checkable
class DynamicTrees(Protocol):
    """A forest of rooted trees on the vertices 0 to n - 1.

    A vertex has an integer label, and an edge has an integer value, of any size, in each
    direction. A vertex counts as its own ancestor and descendant. Where several vertices
    tie for a minimum, any will do. The operations are those of Goldberg, Grigoriadis and
    Tarjan (1988), with `find_root` added.
    """

    def make_tree(self, v: int, /) -> None:
        """Make `v`, which has no edge, a tree of its own. This is its first operation."""

    def find_root(self, v: int, /) -> int:
        """Return the root of the tree that holds `v`."""

    def find_parent(self, v: int, /) -> int | None:
        """Return the parent of `v`, or None for a root."""

    def find_value(self, v: int, /) -> int | float:
        """Return the value from `v` to its parent, or ``math.inf`` for a root."""

    def find_min_value(self, v: int, /) -> int:
        """Return an ancestor of `v` whose value to its parent is least; for a root, `v`."""

    def find_min_label(self, v: int, /) -> int:
        """Return a descendant of `v` whose label is least."""

    def change_label(self, v: int, label: int, /) -> None:
        """Set the label of `v`. Callers do so before they rely on it."""

    def change_value(self, v: int, delta: int, /) -> None:
        """Add `delta` to each value from `v` up to its root; take it off each value down."""

    def link(self, v: int, w: int, alpha: int, beta: int, /) -> None:
        """Hang the root `v` from `w`, of another tree, with values `alpha` up, `beta` down."""

    def cut(self, v: int, /) -> None:
        """Remove the edge between `v`, which is not a root, and its parent."""

    def evert(self, v: int, /) -> None:
        """Make `v` the root of its tree."""


type TreeFactory = Callable[[int], DynamicTrees]
type Observer = Callable[[str, dict[str, Any], Callable[[], dict[str, Any]]], None]


@public
@dataclass(frozen=True, kw_only=True)
class Problem:
    """The network that a kernel is about to solve, as the kernel sees it.

    Vertex i is the user's ``nodes[i]``. Edge e runs from ``tails[e]`` to ``heads[e]``.
    Amounts are integers that stand for themselves over `denominator`. In a maximum-flow
    problem an infinite capacity appears as one that exceeds the sum of the finite ones.
    """

    algorithm: str
    nodes: list[Hashable]
    tails: list[int]
    heads: list[int]
    capacities: list[int]
    denominator: int
    source: int | None = None
    sink: int | None = None


class Hooks(Protocol):
    """The hooks. Each is called once in a solve, never once for each operation."""

    @hookspec
    def maxflow_tree_backends(self) -> Mapping[str, TreeFactory]:
        """Return dynamic-tree back ends by name. ``factory(n)`` returns a `DynamicTrees`."""

    @hookspec
    def maxflow_observer(self, problem: Problem) -> Observer | None:
        """Return a function that watches this solve, or None.

        It is called as ``observer(event, details, snapshot)`` in the solving thread.
        `details` describes the event. `snapshot()` copies the solver's state, and is valid
        only during the call. An exception ends the solve and reaches the caller.
        """
