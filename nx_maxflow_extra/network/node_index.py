"""Finds a `FlowNetwork`'s vertices from the ways in which users point at nodes."""

import datetime
import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
lazy import networkx as nx

from ..model.exact import Array, show
from ..model.nodes import missing_node
from ..model.validation import ByNode, NodeOptions
from ..model.warning import warn
from .columns import is_number, is_pandas, items_of, number_column, spread

_TRUTHS = frozenset({bool, np.bool_})


class NodeIndex:
    """The position of each of `nodes`."""

    def __init__(self, nodes: Sequence[Hashable]) -> None:
        self.nodes = nodes

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        return {node: position for position, node in enumerate(self.nodes)}

    @cached_property
    def _times(self) -> dict[Hashable, int]:
        return {_time(node): position for position, node in enumerate(self.nodes)}

    def find(self, node: Any) -> int | None:
        """Return the vertex of a node, if it is one. True and False do not stand for 1 and 0."""
        nodes = self.nodes
        if isinstance(node, np.ndarray) and not node.ndim:
            node = node[()]
        if isinstance(nodes, range):
            is_id = isinstance(node, _IDS) and not isinstance(node, _NOT_IDS)
            return nodes.index(int(node)) if is_id and int(node) in nodes else None
        try:
            vertex = self._positions.get(node)
        except TypeError, ValueError:
            vertex = None
        if vertex is None:
            return None if (time := _time(node)) is None else self._times.get(time)
        return None if type(node) in _TRUTHS and type(nodes[vertex]) not in _TRUTHS else vertex

    def vertex(self, node: Any) -> int:
        if (vertex := self.find(node)) is None:
            raise missing_node(node)
        return vertex

    def vertices(self, chosen: Any, name: str) -> list[int]:
        """Return the vertices of one node, several or a mask. A tuple that is a node is one."""
        if (vertex := self.find(chosen)) is not None:
            return [vertex]
        several = isinstance(chosen, Iterable) and not isinstance(chosen, str | bytes)
        if not several or getattr(chosen, "ndim", 1) == 0:
            raise missing_node(chosen)
        items = items_of(chosen, name)
        flags = list(chosen.values()) if isinstance(chosen, Mapping) else items
        if flags and _TRUTHS.issuperset(map(type, flags)) and self.find(flags[0]) is None:
            labelled = isinstance(chosen, Mapping) or is_pandas(chosen, "Series")
            vertices, mask = self.by_node(chosen if labelled else items, f"the mask {name}")
            return sorted(vertices[np.asarray(mask, bool)].tolist())
        found = set(map(self.vertex, items))
        if isinstance(chosen, Mapping) and any(map(is_number, flags)):
            warn(
                f"the amounts in {name} are not read, as it only lists nodes: "
                "give them as node_capacities too, to limit what each sends or takes"
            )
        if len(items) == len(self.nodes) > 2 == len(found) and set(items) == {0, 1}:
            raise nx.NetworkXError(
                f"{name} has a 0 or 1 for each node: give a mask as booleans, or each node once"
            )
        return sorted(found)

    def terminals(self, s: Any, t: Any) -> tuple[list[int], list[int]]:
        """Return the sources and the sinks."""
        sources, sinks = self.vertices(s, "s"), self.vertices(t, "t")
        if not sources or not sinks:
            raise nx.NetworkXError("there must be at least one source and one sink")
        if not {*sources}.isdisjoint(sinks):
            node = show(self.nodes[min({*sources}.intersection(sinks))])
            raise nx.NetworkXError(f"source and sink are the same node: {node}")
        return sources, sinks

    def by_node(self, values: Any, name: str) -> ByNode:
        """Return vertices and their numbers, from a dict, a Series, or a column for all nodes."""
        if isinstance(values, Mapping):
            vertices, values = self._distinct(values, name), list(values.values())
        elif is_pandas(values, "Series") and self._numbers_vertices(values.index, name):
            vertices = values.index.to_numpy(np.int32)
        elif is_pandas(values, "Series") and self._is_labelled(values, name):
            vertices = self._distinct(values.index, name)
        else:
            vertices = np.arange(len(self.nodes), dtype=np.int32)
        return ByNode(vertices, number_column(values, name, len(vertices)))

    def for_all(self, values: Any, name: str) -> Array:
        """Return `by_node` as one number for each vertex, with 0 where none is given."""
        vertices, given = self.by_node(values, name)
        amounts = np.asarray(given)
        if not isinstance(values, Mapping) and not is_pandas(values, "Series"):
            return amounts
        column = np.zeros(len(self.nodes), amounts.dtype)
        column[vertices] = amounts
        return column

    def at_demands(self, values: Any, name: str) -> ByNode:
        """Like `by_node`, for numbers that belong wherever a node's demand or supply is."""
        return self.by_node(values, name)

    def options(self, capacities: Any, lower: Any, costs: Any = None) -> NodeOptions:
        given = {"node_capacities": capacities, "node_lower": lower, "node_costs": costs}
        return NodeOptions(
            *(None if v is None else self.by_node(self.spread(v, k), k) for k, v in given.items())
        )

    def spread(self, values: Any, name: str) -> Any:
        return spread(values, name, len(self.nodes))

    def _distinct(self, labels: Iterable[Any], name: str) -> Array:
        vertices: dict[int, None] = {}
        for label in labels:
            if (vertex := self.find(label)) is None:
                raise nx.NetworkXError(f"{missing_node(label)}, but is a label of {name}")
            if vertex in vertices:
                raise nx.NetworkXError(f"{name} has the label {show(label)} more than once")
            vertices[vertex] = None
        return np.fromiter(vertices, np.int32, len(vertices))

    def _numbers_vertices(self, index: Any, name: str) -> bool:
        """Say whether an index has each position once, and names no node."""
        count = len(self.nodes)
        if index.dtype.kind not in "iu" or len(index) != count or isinstance(self.nodes, range):
            return False
        if not np.array_equal(np.sort(index), np.arange(count)):
            return False
        if any(self.find(label) is not None for label in range(count)):
            return False
        if not is_pandas(index, "RangeIndex") or index.name is not None:
            warn(f"no label of {name} is a node, so they are taken for positions in nodes")
        return True

    def _is_labelled(self, series: Any, name: str) -> bool:
        """Say whether a Series' index names nodes. The one that pandas gives by default may not."""
        rows, index = range(len(self.nodes)), series.index
        unnamed = is_pandas(index, "RangeIndex") and index.name is None
        if not unnamed or range(index.start, index.stop, index.step) != rows:
            return True
        found = list(rows if self.nodes == rows else map(self.find, rows))
        if found == list(rows) or set(found) == {None}:
            return False
        raise nx.NetworkXError(
            f"the index of {name} may number its rows or name nodes, which differ here: "
            "give .to_numpy() to go by position, or .to_dict() to go by label"
        )


_IDS = (int, np.integer, numbers.Integral)  # The first two are far quicker to test.
_NOT_IDS = (bool, np.timedelta64)


def _time(node: Any) -> Hashable:
    """Return one key for a date or duration, whichever library and unit it is in; else None."""
    if is_pandas(node, "Timedelta") or (is_pandas(node, "Timestamp") and node.tzinfo is None):
        node = node.to_numpy()
    elif isinstance(node, datetime.timedelta):
        node = np.timedelta64(node)
    elif isinstance(node, datetime.date) and getattr(node, "tzinfo", None) is None:
        node = np.datetime64(node)
    if not isinstance(node, np.datetime64 | np.timedelta64) or np.isnat(node):
        return None
    kind = node.dtype.kind
    coarse: Any = node.astype(f"{kind}8[us]")  # Nanoseconds span only 584 years.
    if kind == "m" and np.datetime_data(node.dtype)[0] in ("Y", "M", "generic"):
        return None  # These have no fixed length.
    return kind, int(coarse.astype(np.int64)), float((node - coarse) / np.timedelta64(1, "ns"))
