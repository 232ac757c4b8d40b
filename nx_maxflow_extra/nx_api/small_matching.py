"""Finds a maximum matching on the graph's own dicts, where that is quicker than making arrays."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from ..kernels import widths
from ..kernels.passes import dicts

# Augmenting paths may scan so many edges, about the fixed cost of a maximum flow, and one in
# `_SHARE` of the graph's. A greater share finishes more graphs, and wastes more on the others.
_FREE_SCANS = 600
_SHARE = 8
# What a visit to a node costs, and a path about, in scans of an edge.
_VISIT, _PATH = 4, 64


def maximum_matching(rows: list[Mapping[Any, Any]], bottoms: int) -> dict[Any, int] | None:
    """Return the row that each matched neighbour has, or None if that takes too long to find.

    Each row takes its first free neighbour, and those left over search for augmenting paths.
    On a dense graph that ends before all the edges have been read.
    """
    owner, unmatched = widths.for_indices(dicts.match_greedily)(rows)
    if not unmatched or len(owner) == bottoms:
        return owner
    budget = _FREE_SCANS + sum(map(len, rows)) // _SHARE
    if _PATH * min(len(unmatched), bottoms - len(owner)) > budget:
        return None
    # The node from which each was reached. What a failed search has seen leads to no free node.
    parent: dict[Hashable, Any] = {}
    for root in unmatched:
        if len(owner) == bottoms:
            break
        dead = len(parent)
        free, budget = _search(rows, owner, parent, root, budget)
        if budget < 0:
            return None
        if free is not None:
            while (before := parent[free]) is not None:
                owner[free], free = owner[before], before
            owner[free] = root
            while len(parent) > dead:
                parent.popitem()
    return owner


def _search(
    rows: Sequence[Mapping[Any, Any]],
    owner: dict[Hashable, int],
    parent: dict[Hashable, Any],
    root: int,
    budget: int,
) -> tuple[Hashable | None, int]:
    """Return the end of a shortest augmenting path, if there is one, and the budget left."""
    queue: list[Hashable] = [None]
    for before in queue:
        row = rows[root if before is None else owner[before]]
        if (budget := budget - _VISIT - len(row)) < 0:
            break
        for bottom in row:
            if bottom not in parent:
                parent[bottom] = before
                if bottom not in owner:
                    return bottom, budget
                queue.append(bottom)
    return None, budget
