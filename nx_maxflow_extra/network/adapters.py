"""The columns of a `FlowNetwork`, from a networkx graph, a DataFrame or a sparse matrix."""

import numbers
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
lazy import networkx as nx

from ..kernels import widths
from ..kernels.passes import dicts
from ..model.exact import Array, show, to_ratio
lazy from ..model.convert import Attribute, GraphEdges


def graph_costs(edges: GraphEdges, weight: Attribute) -> list[Any] | None:
    """Return the weights, unless no edge has one.

    A maximum flow needs none, so they may be anything. What is not a number is kept only as
    text, for the error of `min_cost_flow`: it might be large, or not pickle.
    """
    if not callable(weight) and not any(weight in data for data in edges.data):
        return None
    costs = edges.values(weight, 0)
    kinds = widths.for_indices(dicts.types_of)(costs)
    if all(issubclass(kind, numbers.Number) for kind in kinds):
        return costs
    return list(map(_number_or_text, costs))


def _number_or_text(value: object) -> object:
    try:
        to_ratio(value)
    except ValueError:
        return value if value is None or isinstance(value, str | float) else show(value)
    return value


def frame_columns(frame: Any, names: Mapping[str, Hashable]) -> list[Any]:
    """Return the column that each argument names, or None."""
    if not hasattr(frame, "shape") or not hasattr(frame, "columns"):
        raise nx.NetworkXError(
            f"edges must be a DataFrame of pandas or polars, not a {type(frame).__name__}"
        )
    present, columns = list(frame.columns), list[Any]()
    for argument, name in names.items():
        if name is None and argument not in ("source", "target"):
            columns.append(None)
            continue
        if (count := present.count(name) if isinstance(name, Hashable) else 0) != 1:
            raise nx.NetworkXError(
                f"{argument}={show(name)} must name one column, but edges has {count or 'none'} "
                f"of that name, among {', '.join(map(show, present[:30]))}"
            )
        columns.append(frame[name])
    return columns


def matrix_entries(matrix: Any) -> tuple[Array, Array, Array]:
    """Return rows, columns and capacities, in the order of ``matrix.tocoo()``.

    Repeated entries stand for their sum. As parallel edges they add up too, unless one is
    negative or they are booleans. Then the first takes the sum, and the others are 0.
    """
    if not hasattr(matrix, "tocoo"):
        raise nx.NetworkXError(f"expected a SciPy sparse matrix, not a {type(matrix).__name__}")
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise nx.NetworkXError(f"the matrix must be square, but has shape {matrix.shape}")
    entries = matrix.tocoo()
    rows, columns, data = entries.row, entries.col, entries.data
    kind = data.dtype.kind
    if kind not in "bif" or not (odd := data if kind == "b" else data < 0).any():
        return rows, columns, data
    cells = rows.astype(np.int64) * matrix.shape[0] + columns
    chosen = np.flatnonzero(np.isin(cells, cells[odd]))
    _, first, group = np.unique(cells[chosen], return_index=True, return_inverse=True)
    if len(first) == len(chosen):
        return rows, columns, data
    data = data.astype(object if kind == "i" else data.dtype)  # Small integers would wrap.
    sums = np.zeros(len(first), data.dtype)
    with np.errstate(all="ignore"):
        np.add.at(sums, group, data[chosen])
    data[chosen] = 0
    data[chosen[first]] = sums
    return rows, columns, data
