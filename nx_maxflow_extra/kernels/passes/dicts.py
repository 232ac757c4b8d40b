# widths: int64
"""The passes over a graph's dicts, which would otherwise take longer than most solves.

These alone among the kernels touch users' objects, and so they hold the GIL.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any

from ..scalars import (
    NONE,
    Count,
    Index,
    Indices,
    NumPyArray,
    index_array,
    indices,
    indices_from,
    python,
)


@python
def list_edges(rows: list[Any], index: dict[Hashable, int]) -> tuple[Any, Any, list[Any]]:
    """Return tails, heads and items, where ``rows[v]`` maps each neighbour of v to an item."""
    count: Count = 0
    for row in rows:
        count += len(row)
    tails: Indices = indices(count, 0)
    heads: Indices = indices(count, 0)
    items: list[Any] = []
    tail: Index = 0
    edge: Count = 0
    for row in rows:
        for head, item in row.items():
            if edge < count:
                tails[edge] = tail
                heads[edge] = index[head]
                items.append(item)
            edge += 1
        tail += 1
    if edge != count:
        raise RuntimeError("the graph changed while it was being read")
    return index_array(tails), index_array(heads), items


@python
def list_neighbours(rows: list[Any], index: dict[Hashable, int]) -> tuple[Any, Any]:
    """Like `list_edges`, but with no items, which would each be fetched from memory."""
    count: Count = 0
    for row in rows:
        count += len(row)
    tails: Indices = indices(count, 0)
    heads: Indices = indices(count, 0)
    tail: Index = 0
    edge: Count = 0
    for row in rows:
        for head in row:
            if edge < count:
                tails[edge] = tail
                heads[edge] = index[head]
            edge += 1
        tail += 1
    if edge != count:
        raise RuntimeError("the graph changed while it was being read")
    return index_array(tails), index_array(heads)


@python
def match_greedily(rows: list[Any]) -> tuple[dict[Hashable, int], list[int]]:
    """Give each row its first neighbour that is free.

    Return the row that each such neighbour has, and the rows whose neighbours were all taken.
    """
    owner: dict[Hashable, int] = {}
    unmatched: list[int] = []
    place: Index = 0
    for row in rows:
        for neighbour in row:
            if neighbour not in owner:
                owner[neighbour] = place
                break
        else:
            if row:
                unmatched.append(place)
        place += 1
    return owner, unmatched


@python
def two_colour(adjacency: Any, roots: Iterable[Hashable], skips_loops: bool) -> Any:
    """Colour the components of `roots` breadth first, each root True unless it has a colour.

    Return the colours, and None or an edge whose ends have the same one. That ends the search.
    """
    colours: dict[Hashable, Any] = {}
    for root in roots:
        if root in colours:
            continue
        colours[root] = True
        queue: list[Hashable] = [root]
        for node in queue:
            own: Any = colours[node]
            for neighbour in adjacency[node]:
                colour: Any = colours.get(neighbour)
                if colour is None:
                    colours[neighbour] = not own
                    queue.append(neighbour)
                elif colour is own and not (skips_loops and neighbour in {node}):
                    return colours, (node, neighbour)
    return colours, None


@python
def look_up(mappings: list[Any], key: Any, default: Any) -> list[Any]:
    """Return each mapping's value for `key`."""
    values = []
    for mapping in mappings:
        if type(mapping) is dict:
            plain: dict[Any, Any] = mapping  # Known to be a dict, it needs no call of a method.
            values.append(plain.get(key, default))
        else:
            values.append(mapping.get(key, default))
    return values


@python
def types_of(values: Iterable[Any]) -> set[type]:
    found = set()
    last = None
    for value in values:
        if type(value) is not last:
            last = type(value)
            found.add(last)
    return found


@python
def fill_rows(
    adjacency: Mapping[Any, Any],
    nodes: Sequence[Any],
    tails: NumPyArray,
    heads: NumPyArray,
    amounts: list[Any],
    zero: Any,
) -> dict[Any, dict[Any, Any]]:
    """Return `amounts` by tail and head, with `zero` for every other pair in `adjacency`."""
    by_tail, rows = {}, []
    for node in nodes:
        row = {}
        for neighbour in adjacency[node]:
            row[neighbour] = zero
        by_tail[node] = row
        rows.append(row)
    for tail, head, amount in zip(tails.tolist(), heads.tolist(), amounts):  # noqa: B905
        if amount:
            rows[tail][nodes[head]] = amount
    return by_tail


@python
def residual_rows(
    nodes: list[Any],
    arcs: tuple[NumPyArray, NumPyArray, NumPyArray, NumPyArray],
    capacities: list[Any],
    flows: list[Any],
    empty: dict[str, Any],
    negate: Callable[[Any], Any],
) -> dict[Any, dict[Any, Any]]:
    """Return the successors of a residual network, whose `arcs` are those of `pair_arcs`.

    Each arc's attributes start as a copy of `empty`.
    """
    first: Indices = indices_from(arcs[0])
    heads: Indices = indices_from(arcs[1])
    along: Indices = indices_from(arcs[2])
    against: Indices = indices_from(arcs[3])
    successors = {}
    vertex: Index = 0
    for node in nodes:
        row = {}
        for arc in range(first[vertex], first[vertex + 1]):
            data: dict[str, Any] = empty.copy()
            edge, opposite = along[arc], against[arc]
            if edge != NONE:
                data["capacity"] = capacities[edge]
            # With no cycles, at most one of two opposite edges carries anything.
            if edge != NONE and flows[edge]:
                data["flow"] = flows[edge]
            elif opposite != NONE and flows[opposite]:
                data["flow"] = negate(flows[opposite])
            row[nodes[heads[arc]]] = data
        successors[node] = row
        vertex += 1
    return successors
