"""Numbers the nodes of edges whose ends are given by label."""

import numbers
from collections.abc import Hashable, Sequence
from itertools import chain
from typing import Any

import numpy as np
lazy import networkx as nx

from ..model.exact import Array, show
from .columns import flat_column, frozen, items_of
from .node_index import NodeIndex


def number_labels(
    ends: dict[str, Any], nodes: Sequence[Hashable] | None = None
) -> tuple[Sequence[Hashable], Array, Array]:
    """Return the nodes, tails and heads, from the two columns of `ends` by their names.

    Unless `nodes` are given, numbers are sorted, and other labels are in the order of appearance.
    """
    (first, tails), (second, heads) = ends.items()
    columns = [flat_column(tails, first, None)]
    columns.append(flat_column(heads, second, len(columns[0])))
    if nodes is None and all(column.dtype.kind == "i" for column in columns):
        distinct, vertices = np.unique(np.concatenate(columns), return_inverse=True)
        are_positions = not len(distinct) or (distinct[0] == 0 and distinct[-1] < len(distinct))
        nodes = range(len(distinct)) if are_positions else tuple(distinct.tolist())
        starts, stops = np.split(frozen(vertices, np.int32), 2)
        return nodes, starts, stops
    labels = dict(zip(ends, map(_labels, ends.values(), columns, ends), strict=True))
    try:
        seen = list(dict.fromkeys(chain.from_iterable(zip(*labels.values(), strict=True))))
    except TypeError as error:
        raise nx.NetworkXError(f"{first} and {second} must hold hashable nodes: {error}") from None
    for label in filter(_is_missing, seen):
        raise _bad_label(labels, label, "is missing, and so names no node")
    if nodes is None:
        are_numbers = all(isinstance(label, numbers.Real) for label in seen)
        nodes = tuple(sorted(seen) if are_numbers else seen)
    vertex_of = dict(zip(seen, map(NodeIndex(nodes).find, seen), strict=True))
    for label in (label for label, vertex in vertex_of.items() if vertex is None):
        raise _bad_label(labels, label, "is not among the nodes")
    starts, stops = (
        frozen(np.fromiter(map(vertex_of.__getitem__, each), np.int32, len(each)))
        for each in labels.values()
    )
    return nodes, starts, stops


def _labels(given: Any, column: Array, name: str) -> list[Any]:
    """A Series knows its dates and time zones, and NumPy's copy of it may not."""
    return given.to_list() if hasattr(given, "to_list") else items_of(column, name)


def _is_missing(label: object) -> bool:
    if label is None or type(label).__name__ == "NAType":
        return True
    is_scalar = isinstance(label, numbers.Number | np.generic)
    return (is_scalar or type(label).__name__ == "NaTType") and label != label


def _bad_label(labels: dict[str, list[Any]], label: object, fault: str) -> nx.NetworkXError:
    name, row = next(
        (name, row) for name, each in labels.items() for row, x in enumerate(each) if x is label
    )
    return nx.NetworkXError(f"{name}[{row}] is {show(label)}, which {fault}")
