"""Lists every minimum cut, from one maximum flow.

By Picard and Queyranne, "On the Structure of All Minimum Cuts in a Network and Applications"
(1980), the source sides are the sets that no residual arc leaves. Each is the smallest one and
some strong components of the vertices that lie between that and the smallest sink side.
"""

from collections.abc import Iterator

import numpy as np

from ...kernels import widths
from ...kernels.explain.strong import strong_components
from ...model.exact import Array
from ...model.solution import Solution
from .warm import Saved

# A list whose tail is shared, so that each choice can keep its own at no cost.
type Linked = tuple[int, Linked] | None


def picard_queyranne(solution: Solution, counted: Array) -> tuple[int, Array, Array, Array]:
    """Return the residual network of the vertices that some minimum cuts have on each side.

    That is their number, the tails and heads of its arcs, and the `counted` vertices among them.
    """
    saved = solution.state
    assert isinstance(saved, Saved)
    instance, undecided = saved.chain.instance, ~saved.source_side() & ~saved.sink_side()
    number = np.cumsum(undecided, dtype=np.int32) - 1
    among = np.flatnonzero(undecided[instance.tails] & undecided[instance.heads])
    tails, heads = number[instance.tails[among]], number[instance.heads[among]]
    flows, capacity = saved.flows()[among], instance.capacity[among]
    can_rise, can_fall = flows < capacity.whole, flows > 0
    if capacity.infinite is not None:
        can_rise |= capacity.infinite > 0
    return (
        int(np.count_nonzero(undecided)),
        np.concatenate([tails[can_rise], heads[can_fall]]),
        np.concatenate([heads[can_rise], tails[can_fall]]),
        number[counted[undecided[counted]]],
    )


def closed_sets(
    count: int, tails: Array, heads: Array, counted: Array
) -> Iterator[tuple[list[int], list[int]]]:
    """Walk through the sets of vertices that no arc leaves, as seen on the `counted` ones.

    Yield what each set drops from the one before, and what it then adds, as positions in
    `counted`. The first set is empty, and none comes twice.
    """
    yield [], []
    component = widths.for_indices(strong_components)(count, tails, heads)
    size = int(component.max(initial=-1)) + 1
    members = _Groups(component[counted], np.arange(len(counted)), size)
    tails, heads = component[tails], component[heads]
    arcs = np.unique((tails.astype(np.int64) * size + heads)[tails != heads])
    tails, heads = np.divmod(arcs, max(size, 1))
    needed_by = _Groups(heads, tails, size)
    # A component needs those that its arcs lead to. The `ends` need only the start.
    missing: list[int] = np.maximum(np.bincount(tails, minlength=size), 1).tolist()
    ends: list[int] = np.setdiff1d(np.arange(size), tails).tolist()

    def admit(waiting: list[int], choices: Linked) -> tuple[list[int], Linked]:
        """Meet one need of each of `waiting`. A component with no counted vertex joins unasked."""
        for other in waiting:
            missing[other] -= 1
            if not missing[other]:
                if members.has(other):
                    choices = other, choices
                else:
                    waiting += needed_by[other]
        return waiting, choices

    # Each choice is first taken, and then left out of all the sets that follow at its depth.
    taken: list[tuple[int, list[int], Linked]] = []
    choices = admit(ends, None)[1]
    dropped: list[int] = []
    while choices is not None or taken:
        if choices is None:
            chosen, met, choices = taken.pop()
            dropped += members[chosen]
            for other in met:
                missing[other] += 1
        else:
            chosen, others = choices
            met, choices = admit(needed_by[chosen], others)
            taken.append((chosen, met, others))
            yield dropped, members[chosen]
            dropped = []


class _Groups:
    """For each key below `size`, the list of its values."""

    def __init__(self, keys: Array, values: Array, size: int) -> None:
        self._values: list[int] = values[np.argsort(keys, kind="stable")].tolist()
        self._first: list[int] = [0, *np.bincount(keys, minlength=size).cumsum().tolist()]

    def has(self, key: int) -> bool:
        return self._first[key] < self._first[key + 1]

    def __getitem__(self, key: int) -> list[int]:
        return self._values[self._first[key] : self._first[key + 1]]
