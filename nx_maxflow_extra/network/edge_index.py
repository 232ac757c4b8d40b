"""Finds a `FlowNetwork`'s edges from the ways in which users point at them."""

import numbers
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
lazy import networkx as nx
lazy import pandas as pd

from ..model.exact import Array, show
from ..model.instance import Arcs
from ..model.warning import warn
from .columns import is_pandas, items_of
from .node_index import NodeIndex


class Rows(NamedTuple):
    """pandas' index of the edges, unless its `labels` only number them.

    If they did not come `from_frame`, a Series with pandas' default index goes by position.
    """

    labels: Any = None
    from_frame: bool = False

    @classmethod
    def of(cls, labelled: Any, from_frame: bool) -> Rows:
        index = (
            labelled.index if is_pandas(labelled, "DataFrame" if from_frame else "Series") else None
        )
        return cls(None if index is None or _is_default(index) else index.copy(), from_frame)


def _is_default(index: Any) -> bool:
    is_range = is_pandas(index, "RangeIndex") and index.name is None
    return is_range and range(index.start, index.stop, index.step) == range(len(index))


class EdgeIndex(NamedTuple):
    arcs: Arcs
    nodes: NodeIndex
    rows: Rows

    def chosen(self, edges: Any, name: str = "edges") -> Array:
        """Return positions, from those or pairs of nodes, a mask, or an index. None means all."""
        count, labels = len(self.arcs), getattr(edges, "index", None)
        if edges is None:
            return np.arange(count)
        if is_pandas(edges, "Index"):
            places = self.of_labels(edges, name)
            return np.arange(count) if places is None else places
        if isinstance(edges, str | bytes) or not isinstance(edges, Iterable):
            raise nx.NetworkXError(f"{name} must be a collection of edges, not {show(edges)}")
        keys = items_of(edges, name)
        if not keys or not all(type(key) in (bool, np.bool_) for key in keys):
            return np.array(self._positions(keys, name), np.intp)
        if len(keys) != count:
            raise nx.NetworkXError(f"the mask {name} has {len(keys):,} entries, not {count:,}")
        places = self.of_labels(labels, name) if is_pandas(labels, "Index") else None
        return np.flatnonzero(keys) if places is None else places[np.array(keys)]

    def of_labels(self, index: Any, name: str) -> Array | None:
        """Return the positions that a pandas index names, or None for all of them in order."""
        own, count = self.rows.labels, len(self.arcs)
        if own is not None and index.equals(own):
            return None
        if len(index) == count and np.array_equal(index, np.arange(count)):
            if own is None or not own.is_unique or own.get_indexer(index).min() < 0:
                return None
            if not self.rows.from_frame and _is_default(index):
                warn(
                    f"{name} has pandas' default index, so it goes by position, though the edges' "
                    "own labels are in another order: give .to_numpy() to say so, or .loc[labels]"
                )
                return None
        if index.nlevels == 2 and (own is None or own.nlevels != 2):
            return np.array(self.distinct(list(index), name), np.intp)
        if own is None and self.rows.from_frame:
            own = pd.RangeIndex(count)
        if own is None or not own.is_unique:
            raise nx.NetworkXError(
                f"the index of {name} is not that of the edges: put its rows in the order of the "
                "edges, and give .to_numpy()"
            )
        places: Array = own.get_indexer(index)
        if (places < 0).any():
            raise nx.NetworkXError(
                f"{name} has the label {show(index[places < 0].tolist()[0])}, but no edge has"
            )
        if not index.is_unique:
            label = show(index[index.duplicated()].tolist()[0])
            raise nx.NetworkXError(f"{name} has the label {label} more than once")
        return places

    def distinct(self, keys: list[Any], name: str) -> list[int]:
        found: dict[int, Any] = {}
        for key, edge in zip(keys, self._positions(keys, name), strict=True):
            if edge in found:
                raise _bad_key(key, name, f"is the same edge as {show(found[edge])}")
            found[edge] = key
        return list(found)

    def _positions(self, keys: list[Any], name: str) -> list[int]:
        """Find edges by their positions, or by their two nodes."""
        count, found = len(self.arcs), []
        pairs = {key: _pair(key, name, self.nodes) for key in keys if isinstance(key, tuple)}
        between = _edges_between(list(pairs.values()), self.arcs) if pairs else {}
        for key in keys:
            if isinstance(key, tuple):
                edges = between[pairs[key]]
            elif type(key) is int or _is_position(key):
                edges = [int(key)] if 0 <= int(key) < count else []
            else:
                raise _bad_key(key, name, "is neither an edge's position nor a pair of nodes")
            if not edges:
                raise _bad_key(key, name, f"is not one of the {count:,} edges")
            if len(edges) > 1:
                fault = f"has parallel edges: give one of the positions {show(edges)}"
                raise _bad_key(key, name, fault)
            found.append(edges[0])
        return found


def _is_position(key: object) -> bool:
    return isinstance(key, numbers.Integral) and not isinstance(key, bool | np.timedelta64)


def _pair(key: tuple[Any, ...], name: str, index: NodeIndex) -> tuple[int, int]:
    if len(key) != 2:
        raise _bad_key(key, name, "is neither an edge's position nor a pair of nodes")
    tail, head = map(index.find, key)
    if tail is None or head is None:
        raise _bad_key(key, name, "has a node that is not in the network")
    return tail, head


def _edges_between(pairs: list[tuple[int, int]], arcs: Arcs) -> dict[tuple[int, int], list[int]]:
    wanted = np.zeros(len(arcs.nodes), np.bool_)
    wanted[np.ravel(pairs)] = True
    near = np.flatnonzero(wanted.take(arcs.tails) & wanted.take(arcs.heads))
    between: dict[tuple[int, int], list[int]] = {pair: [] for pair in pairs}
    columns = near.tolist(), arcs.tails[near].tolist(), arcs.heads[near].tolist()
    for edge, tail, head in zip(*columns, strict=True):
        for pair in between.keys() & {
            (tail, head),
            (head, tail) if arcs.undirected else (tail, head),
        }:
            between[pair].append(edge)
    return between


def _bad_key(key: object, name: str, fault: str) -> nx.NetworkXError:
    return nx.NetworkXError(f"the key {show(key)} of {name} {fault}")
