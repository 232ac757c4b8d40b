"""Proves that a new `FlowNetwork` holds what it was given, since all its answers rest on that.

Each function takes what a call made, and then the arguments of that call.
"""

import math
import numbers
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np

from nx_maxflow_extra.model.exact import show

from .arguments import Reader, hashable, time_key
from .claims import is_infinite
from .graphs import attribute_of, edges_of
from .statement import fail
from .units import exactly, is_finite, is_number, listed, plain


def _meaning(value: Any) -> Any:
    """All that is not a number is alike: no solve accepts it."""
    if is_finite(value):
        return exactly(value)
    return float(plain(value)) if is_infinite(plain(value)) else None


def _require(network: Any, **columns: Sequence[Any] | None) -> None:
    """A column that is absent is all zeros."""
    zeros = [0] * len(network.tails)
    for name, column in columns.items():
        claimed = zeros if (own := getattr(network, name)) is None else listed(own)
        if len(claimed) != len(given := zeros if column is None else column):
            fail("network_as_given", f"{name} has {len(claimed):,} entries, not {len(given):,}")
        for edge, (has, wanted) in enumerate(zip(claimed, given, strict=True)):
            is_same = has is wanted or (type(has) is type(wanted) is int and has == wanted)
            if not is_same and _meaning(has) != _meaning(wanted):
                fail("network_as_given", f"{name}[{edge}] is {show(has)}, not {show(wanted)}")


def _require_nodes(network: Any, nodes: Sequence[Any], directed: bool) -> None:
    if network.directed != directed:
        fail("network_as_given", f"directed is {network.directed}, not {directed}")
    if network.nodes != nodes and [*map(time_key, network.nodes)] != [*map(time_key, nodes)]:
        fail("network_as_given", f"the nodes are {show(network.nodes)}, not {show(nodes)}")


def from_arrays(
    network: Any,
    cls: type,
    tails: Any,
    heads: Any,
    capacities: Any = None,
    *,
    costs: Any = None,
    lower: Any = None,
    nodes: Any = None,
    directed: bool = True,
) -> None:
    given = {"tails": tails, "heads": heads, "costs": costs, "lower": lower}
    given["capacities"] = math.inf if capacities is None else capacities
    for name, column in given.items():
        if hasattr(column, "iloc") and hasattr(tails, "iloc") and tails.index.is_unique:
            column = column.loc[tails.index]
        given[name] = None if column is None else _whole(column, len(tails))
    ends = given["tails"] + given["heads"]
    if not all(
        isinstance(end, numbers.Integral) and not isinstance(end, np.timedelta64) for end in ends
    ):
        labels = (x.to_list() if hasattr(x, "to_list") else list(x) for x in (tails, heads))
        if hasattr(heads, "iloc") and hasattr(tails, "iloc") and tails.index.is_unique:
            labels = (x.loc[tails.index].to_list() for x in (tails, heads))
        given |= _vertices(network, next(labels), next(labels), complete=nodes is None)
        nodes = network.nodes if nodes is None else nodes
    _require(network, **given)
    if nodes is None:
        nodes = max(ends, default=-1) + 1
    is_count = isinstance(nodes, numbers.Integral) or getattr(nodes, "ndim", 1) == 0
    names = range(int(nodes)) if is_count else tuple(map(hashable, nodes))
    _require_nodes(network, names, bool(directed))


def _whole(column: Any, length: int) -> list[Any]:
    return [column] * length if is_number(column) else listed(column)


def _vertices(network: Any, tails: Any, heads: Any, complete: bool = True) -> dict[str, Any]:
    """Find labels among the nodes, which if `complete` are no others."""
    position = {time_key(node): vertex for vertex, node in enumerate(network.nodes)}
    ends = [[position.get(time_key(label), -1) for label in each] for each in (tails, heads)]
    if complete and len({*ends[0], *ends[1]}) != len(network.nodes):
        fail("network_as_given", "the nodes are not the ends of the edges")
    return {"tails": ends[0], "heads": ends[1]}


def from_pandas(
    network: Any,
    cls: type,
    edges: Any,
    source: Any = "source",
    target: Any = "target",
    **named: Any,
) -> None:
    _require_nodes(network, network.nodes, bool(named.get("directed", True)))
    _require(network, **_vertices(network, edges[source].to_list(), edges[target].to_list()))
    for name, argument, default in (
        ("capacities", "capacity", math.inf),
        ("costs", "cost", 0),
        ("lower", "lower", 0),
    ):
        column = named.get(argument)
        _require(
            network, **{name: _whole(default if column is None else edges[column], len(edges))}
        )
    labels = range(len(edges)) if network.edge_labels is None else network.edge_labels
    if hasattr(edges, "iloc") and list(map(str, labels)) != list(map(str, edges.index)):
        fail("network_as_given", "edge_labels is not the table's index")


def from_grid(network: Any, cls: type, shape: Any, capacities: Any, **named: Any) -> None:
    """What a function gave is not proved, as it would have to be called again."""
    shape = tuple(map(int, np.ravel(shape)))
    offsets, reverse, mask = map(named.get, ("offsets", "reverse", "mask"))
    mask = np.ones(shape, np.bool_) if mask is None else np.asarray(mask)
    position = {cell: at for at, cell in enumerate(x for x in np.ndindex(shape) if mask[x])}
    _require_nodes(network, list(position), reverse is not None)
    if offsets is None or is_number(offsets):
        halves = (x for x in product((1, 0, -1), repeat=len(shape)) if x > (0,) * len(shape))
        count = len(shape) if offsets is None else int(offsets) // 2
        offsets = sorted(halves, key=np.count_nonzero)[:count]
    steps = [np.ravel(offset) for offset in offsets]
    pairs: list[Any] = [
        (place, cell, other)
        for place, step in enumerate(steps)
        for cell in position
        if (other := tuple(np.add(cell, step).tolist())) in position
    ]
    tails, heads = ([position[pair[end]] for pair in pairs] for end in (1, 2))
    given = [capacities] if reverse is None else [capacities, reverse]
    if reverse is not None:
        tails, heads = tails + heads, heads + tails
    _require(network, tails=tails, heads=heads, costs=None, lower=None)
    if any(map(callable, given)):
        return
    column = []
    for each in given:
        is_bare = len(steps) == 1 and getattr(each, "ndim", None) == len(shape)
        parts = [each] * len(steps) if is_number(each) or is_bare else list(each)
        arrays = [np.asarray(x, None if hasattr(x, "dtype") else object) for x in parts]
        for place, cell, other in pairs:
            array = arrays[place]
            at = cell if array.shape == shape else tuple(map(min, cell, other))
            column.append(array[at if array.ndim else ()])
    _require(network, capacities=column)


def from_networkx(
    network: Any,
    cls: type,
    G: Any,
    capacity: Any = "capacity",
    *,
    weight: Any = "weight",
    lower: Any = None,
) -> None:
    edges, position = edges_of(G), {node: vertex for vertex, node in enumerate(G)}
    _require_nodes(network, tuple(G), G.is_directed())
    _require(
        network,
        tails=[position[edge[0]] for edge in edges],
        heads=[position[edge[1]] for edge in edges],
        capacities=[0 if x is None else x for x in attribute_of(edges, capacity, math.inf)],
        lower=None if lower is None else attribute_of(edges, lower, 0),
    )
    _require(network, costs=None if weight is None else attribute_of(edges, weight, 0))


def from_scipy(network: Any, cls: type, matrix: Any) -> None:
    """Repeated entries stand for their sum, which floats may round."""
    entries = matrix.tocoo()
    _require_nodes(network, range(matrix.shape[0]), True)
    _require(network, tails=listed(entries.row), heads=listed(entries.col), costs=None, lower=None)
    cells, capacities = defaultdict(list), listed(network.capacities)
    for edge, cell in enumerate(zip(listed(entries.row), listed(entries.col), strict=True)):
        cells[cell].append(edge)
    data, kind = listed(entries.data), entries.data.dtype.kind
    for cell, edges in cells.items():
        given, has = ([_meaning(x[edge]) for edge in edges] for x in (data, capacities))
        if not all(isinstance(number, Fraction) for number in given + has):
            is_right = (math.inf in has) == (math.inf in given)
        else:
            slack = 0 if kind != "f" or given == has else exactly(np.finfo(entries.dtype).eps)
            total = any(given) if kind == "b" else max(sum(given), 0)
            error = sum(max(number, 0) for number in has) - total
            is_right = abs(error) <= slack * len(given) * sum(map(abs, given))
        if not is_right:
            fail("network_as_given", "the capacities are not the matrix's", edges=[cell])


def state(stored: Any, old: Any) -> None:
    """Prove that a pickle or a copy will hold this network, by making one from what is stored."""
    network: Any = object.__new__(type(old))
    network.__setstate__(stored)
    replace(network, old)


def replace(network: Any, old: Any, **changes: Any) -> None:
    _require_nodes(network, old.nodes, old.directed)
    reader = Reader(old)
    columns: dict[str, Any] = {"tails": reader.edges.tails, "heads": reader.edges.heads}
    for name in "capacities", "costs", "lower":
        new: Any = changes.get(name)
        before = getattr(old, name)
        if hasattr(new, "iloc") and not _went_by_position(new, getattr(network, name)):
            new = dict(zip(reader.labelled(new.index), listed(new), strict=True))
        if new is not None and not isinstance(new, Mapping):
            columns[name] = _whole(new, len(old.tails))
            continue
        columns[name] = [0] * len(old.tails) if before is None else listed(before)
        for edge, value in (new or {}).items():
            columns[name][reader.edge(edge)] = value
    _require(network, **columns)


def _went_by_position(series: Any, column: Any) -> bool:
    """A Series with pandas' default index may, whatever the edges' own labels."""
    is_default = type(series.index).__name__ == "RangeIndex" and series.index.name is None
    is_default = is_default and list(series.index) == list(range(len(column)))
    return is_default and [*map(_meaning, listed(series))] == [*map(_meaning, listed(column))]
