"""Reads the problem that a call to a `FlowNetwork` states, from public attributes alone."""

import datetime
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np

from nx_maxflow_extra.files.text.lookup import Lookup
from nx_maxflow_extra.model.exact import show

from .statement import Statement
from .subsets import Choice
from .units import by_position, is_number, listed

_TRUTHS = (bool, np.bool_)
_TIMES = (datetime.date, datetime.timedelta, np.datetime64, np.timedelta64)


class Reader:
    """States problems on one network. Each method takes the arguments of the network's own."""

    def __init__(self, network: Any) -> None:
        self._network, self._nodes = network, network.nodes
        self._arrivals: dict[int, int] = getattr(network, "arrivals", {})
        self.edges = Statement(
            network.nodes,
            network.tails.tolist(),
            network.heads.tolist(),
            listed(network.capacities),
            network.directed,
            None if network.lower is None else listed(network.lower),
        )

    def max_flow(self, s: Any, t: Any, method: Any = None, **options: Any) -> Statement:
        sinks = sorted({self._arrivals.get(sink, sink) for sink in self._several(t)})
        limits = self._options(options, "node_capacities", "node_lower")
        return replace(self.edges, sources=self._several(s), sinks=sinks, **limits)

    def min_cost_flow(
        self, demands: Any = None, pivot_rule: Any = None, **options: Any
    ) -> Statement:
        given = self._by_node(self._network.demands if demands is None else demands)
        by_node = self._options(
            options, "node_capacities", "node_lower", "node_costs", "unmet_costs"
        )
        for zone, arrival in self._arrivals.items():
            if given.get(zone, 0) > 0:
                given[arrival] = given.get(arrival, 0) + given.pop(zone)
            if zone in by_node["unmet_costs"]:
                by_node["unmet_costs"][arrival] = by_node["unmet_costs"][zone]
        zero = 0.0 if getattr(getattr(demands, "dtype", None), "kind", "") == "f" else 0
        costs, partial = self._network.costs, bool(options.get("partial"))
        return replace(
            self.edges,
            costs=None if costs is None else listed(costs),
            demands=[given.get(node, zero) for node in range(len(self._nodes))],
            partial=partial,
            tolerance=0 if partial else options.get("tolerance", 0),
            **by_node,
        )

    def choice(self, gains: Any, slopes: Any = None, **_: Any) -> Choice:
        given = [self._by_node(each) for each in (gains, {} if slopes is None else slopes)]
        columns = ([each.get(v, 0) for v in range(len(self._nodes))] for each in given)
        return Choice(self.edges, *columns)

    def fair_flow(self, s: Any, demands: Any, **options: Any) -> tuple[Statement, dict[int, Any]]:
        limits = self._options(options, "node_capacities")
        return replace(self.edges, sources=self._several(s), **limits), self._by_node(demands)

    def _options(self, options: Mapping[str, Any], *names: str) -> dict[str, Any]:
        given = {name: options.get(name) for name in names}
        given |= {name: getattr(self._network, name, None) for name in names if given[name] is None}
        return {name: {} if x is None else self._by_node(x) for name, x in given.items()}

    @cached_property
    def _positions(self) -> dict[Any, int]:
        return {node: position for position, node in enumerate(self._nodes)}

    @cached_property
    def _times(self) -> dict[Any, int]:
        return {
            time_key(node): v for node, v in self._positions.items() if isinstance(node, _TIMES)
        }

    @cached_property
    def _names(self) -> Lookup | None:
        """In a file, 7 and "7" are one node, which may have an alias too."""
        network = self._network
        return Lookup(self._nodes, network.aliases) if hasattr(network, "aliases") else None

    def find(self, node: Any) -> int | None:
        if isinstance(node, np.ndarray) and not node.ndim:
            node = node[()]
        if len(getattr(self._nodes, "shape", ())) == 1 and isinstance(node, numbers.Integral):
            node = node if isinstance(node, _TRUTHS) else (node,)
        if isinstance(node, _TIMES):
            return self._times.get(time_key(node))
        is_truth = isinstance(node, _TRUTHS)
        if self._names and isinstance(node, str | numbers.Integral) and not is_truth:
            position = self._names.by_name(str(node))
            return self._names.find(str(node)) if position is None else position
        try:
            position = self._positions.get(node)
        except TypeError, ValueError:
            return None
        if position is not None and is_truth and not isinstance(self._nodes[position], _TRUTHS):
            return None
        return position

    def position(self, node: Any) -> int:
        if (position := self.find(node)) is None:
            raise nx.NetworkXError(f"node {show(node)} is not in the network")
        return position

    def edge(self, key: Any) -> int:
        """Return the position of an edge that is given by that, or by its two nodes."""
        if not isinstance(key, tuple):
            return int(key)
        u, v = map(self.position, key)
        pair = (u, v) if (u, v) in self._edge_positions else (v, u)
        return self._edge_positions[pair]

    def chosen(self, edges: Any) -> list[int]:
        """Return the positions of some edges, a mask's or an index's; or of all."""
        if edges is None:
            return list(range(len(self.edges.tails)))
        if hasattr(edges, "get_indexer"):
            return self.labelled(edges)
        keys = [hashable(key) for key in edges]
        if keys and all(isinstance(key, _TRUTHS) for key in keys):
            places = self.labelled(edges.index) if hasattr(edges, "iloc") else range(len(keys))
            return [place for place, is_chosen in zip(places, keys, strict=True) if is_chosen]
        return list(map(self.edge, keys))

    def labelled(self, index: Any) -> list[int]:
        """Return the positions of the edges that a pandas index names."""
        positions, own = list(range(len(self.edges.tails))), self._network.edge_labels
        if own is None or index.equals(own):
            return positions if own is not None else list(map(self.edge, index))
        position = dict(zip(own, positions, strict=True))
        if all(label in position for label in index):
            return list(map(position.__getitem__, index))
        return list(map(self.edge, index))

    @cached_property
    def _edge_positions(self) -> dict[tuple[int, int], int]:
        pairs = zip(self.edges.tails, self.edges.heads, strict=True)
        return {pair: position for position, pair in enumerate(pairs)}

    def _several(self, chosen: Any) -> list[int]:
        """Return the positions of a node, a collection of nodes, or a mask."""
        is_single = isinstance(chosen, str) or not isinstance(chosen, Iterable)
        if is_single or self.find(chosen) is not None:
            return [self.position(chosen)]
        if hasattr(self._nodes, "shape") and getattr(chosen, "dtype", None) == np.bool_:
            return [node for node, is_chosen in self._by_node(chosen).items() if is_chosen]
        items = [hashable(item) for item in chosen]
        flags = list(chosen.values()) if isinstance(chosen, Mapping) else items
        if flags and all(isinstance(x, _TRUTHS) for x in flags) and self.find(flags[0]) is None:
            mask = self._by_node(chosen if hasattr(chosen, "keys") else items)
            return sorted(node for node, is_chosen in mask.items() if is_chosen)
        return sorted(set(map(self.position, items)))

    def _by_node(self, values: Any) -> dict[int, Any]:
        """Read a mapping, a Series, or a column with an entry for each node."""
        if isinstance(values, Mapping):
            return {self.position(node): value for node, value in values.items()}
        if is_number(values):
            return dict.fromkeys(range(len(self._nodes)), values)
        if hasattr(self._nodes, "shape"):
            values = values if hasattr(values, "dtype") else np.array(values, object)
        column = by_position(self._nodes, values, None)
        if hasattr(values, "keys") and self._numbers_vertices(values.index):
            return dict(zip(values.index, column, strict=True))
        if hasattr(values, "keys") and not self._numbers_rows(values.index):
            return dict(zip(map(self.position, values.index), column, strict=True))
        if len(column) != len(self._nodes):
            raise nx.NetworkXError(f"{show(values)} does not have an entry for each node")
        return dict(enumerate(column))

    def _numbers_vertices(self, index: Any) -> bool:
        is_complete = index.dtype.kind in "iu" and sorted(index) == [*range(len(self._nodes))]
        return is_complete and all(self.find(label) is None for label in index)

    def _numbers_rows(self, index: Any) -> bool:
        is_default = type(index).__name__ == "RangeIndex" and index.name is None
        return is_default and list(index) == list(range(len(self._nodes)))


def hashable(item: Any) -> Any:
    """A row of an array stands for a tuple."""
    return tuple(map(hashable, item)) if isinstance(item, np.ndarray) and item.ndim else item


def time_key(node: Any) -> Any:
    """Return one key for a date or a duration, whichever library and unit it is in."""
    if not isinstance(node, _TIMES) or getattr(node, "tzinfo", None) is not None:
        return node
    if hasattr(node, "to_numpy"):
        node = node.to_numpy()
    is_date = isinstance(node, datetime.date | np.datetime64)
    time: Any = np.datetime64(node) if is_date else np.timedelta64(node)
    coarse = time.astype(f"{time.dtype.kind}8[us]")
    return is_date, int(coarse.astype(np.int64)), (time - coarse) / np.timedelta64(1, "ns")
