"""The one record of an optimum, the start that it makes, and the witnesses that there is none.

All are in an instance's integers. Added vertices come last, so an array by vertex is never cut
short or reordered on its way back: it may be longer than the instance's nodes.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from .exact import Array

type Lazy = Callable[[], Array]


def _absent() -> Array:
    raise AssertionError("only a maximum flow has a cut")


class History(NamedTuple):
    """`work` is the operation count of the last solve from nothing. The answer `has_basis` if the
    simplex found it, and `was_easy` if that took less than a start takes to set up.
    """

    work: int | None
    has_basis: bool = False
    was_easy: bool = False


class State:
    """What a solve leaves for the next one, beside its answer. Only `history` is pickled."""

    def __init__(self, history: History) -> None:
        self.history = history


class Solution(NamedTuple):
    """An optimum. Its `value` is that of a maximum flow, or the least cost.

    `source_side` and `sink_side` mark the smallest such side of a minimum cut. `unmet` is None if
    nothing was given up. If any node is split, `outputs` has the vertex where flow leaves each.
    """

    value: int
    stats: dict[str, int]
    state: State
    flows: Lazy
    source_side: Lazy = _absent
    sink_side: Lazy = _absent
    potentials: Array | None = None
    unmet: Array | None = None
    outputs: Array | None = None


class Start(NamedTuple):
    """An earlier solution on the same arcs, in the new instance's units.

    `flows` need not keep to the bounds. `duals` are potentials, or mark the source's side of a
    cut; `output_duals` are those where flow leaves each node. Any may omit what was added.
    `changed` counts the arcs of a sample whose numbers differ. The terminals are the earlier ones.
    """

    state: State
    flows: Lazy
    duals: Lazy
    output_duals: Lazy
    changed: Callable[[], int] = int
    sources: Sequence[int] = ()
    sinks: Sequence[int] = ()


class Witness(Exception):
    """Proves that an instance has no optimum. It holds no text: `solvers.wording` gives that."""


@dataclass
class Infeasibility(Witness):
    """No flow meets the demands. `share` is the tolerance that would do, if that is small."""

    share: Fraction | None = None


@dataclass(kw_only=True)
class Imbalance(Infeasibility):
    """The demands exceed the supplies by `amount`, which may be negative."""

    amount: int


@dataclass(kw_only=True)
class InfeasibleCut(Infeasibility):
    """`needed` must enter the `marked` vertices, or leave them if `is_supply`, but only `possible`
    can. `outputs` is as in a solution.
    """

    marked: Array
    needed: int
    possible: int
    is_supply: bool = False
    outputs: Array | None = None


@dataclass(kw_only=True)
class UnmetLowerBounds(InfeasibleCut):
    """The lower bounds take `needed` out of the marked vertices, and only `possible` can enter.

    The terminals, which may send or take any amount, are all marked or all not.
    """

    holds_terminals: bool


@dataclass
class NegativeCycle(Witness):
    """Uncapacitated `arcs`, in order, whose `cost` is negative."""

    arcs: list[int]
    cost: int


@dataclass
class InfinitePath(Witness):
    """Uncapacitated arcs lead through `vertices` from a source to a sink."""

    vertices: list[int]
