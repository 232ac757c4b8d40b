"""Gives a flow's answers as pandas tables, and as a networkx graph."""

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
lazy import networkx as nx

from ..model.exact import Array
from ..plugins.answers import proved
lazy from ..model.convert import Graph
lazy from .network_data import NetworkData

_ATTRIBUTES = {"capacities": "capacity", "costs": "weight", "lower": "lower"}


class Tables(ABC):
    """A result that has columns by edge and by vertex."""

    @abstractmethod
    def _edge_columns(self) -> dict[str, Array]: ...

    @abstractmethod
    def _node_columns(self) -> dict[str, Array]: ...

    @abstractmethod
    def _indexes(self) -> tuple[Sequence[Hashable], Any]:
        """Return the nodes, and pandas' index of the edges or None."""

    @abstractmethod
    def _solved(self, purpose: str) -> NetworkData:
        """Return the network, or say why the result cannot serve a `purpose` without it."""

    @proved("Tables.edge_table")
    def edge_table(self) -> Any:
        """Return a pandas DataFrame with the `flow` on each edge, and what else is known of it.

        It has the index of the table that built the network, so that ``edges.join(...)`` works.
        """
        return _frame(self._edge_columns(), self._indexes()[1])

    @proved("Tables.node_table")
    def node_table(self) -> Any:
        """Return a pandas DataFrame of what is known of each node, indexed by node."""
        return node_frame(self._node_columns(), self._indexes()[0])

    @proved("Tables.to_networkx")
    def to_networkx(self) -> Graph:
        """Return the network as a graph, with the columns of both tables as attributes.

        Edges also have their finite `capacity`, and any `weight` and `lower`. It is a multigraph
        only if edges are parallel, and then their positions are the keys. An undirected edge has
        the `tail` from which its `flow` is counted.
        """
        network = self._solved("make a graph")
        nodes, ends = list(network.nodes), np.stack([network.tails, network.heads], dtype=np.int64)
        pairs = ends if network.directed else np.sort(ends, axis=0)
        is_multi = len(np.unique(pairs[0] * len(nodes) + pairs[1])) < len(network.tails)
        kinds = (nx.DiGraph, nx.MultiDiGraph) if network.directed else (nx.Graph, nx.MultiGraph)
        G: Graph = kinds[is_multi]()
        G.add_nodes_from(zip(nodes, _records(self._node_columns()), strict=True))
        given = {_ATTRIBUTES[name]: column for name, column in network._columns().items()}
        rows = zip(*ends.tolist(), _records(given | self._edge_columns()), strict=True)
        for edge, (tail, head, data) in enumerate(rows):
            if data["capacity"] == math.inf:
                del data["capacity"]
            if not network.directed:
                data["tail"] = nodes[tail]
            G.add_edge(nodes[tail], nodes[head], *[edge] * is_multi, **data)
        return G


def _records(columns: Mapping[str, Array]) -> list[dict[str, Any]]:
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]


def _pandas() -> Any:
    try:
        import pandas
    except ModuleNotFoundError as error:
        error.add_note("Tables need pandas: pip install pandas")
        raise
    return pandas


def _frame(columns: Mapping[str, Array], index: Any) -> Any:
    """The dtypes are stated, or pandas would try to make floats of long integers."""
    pd = _pandas()
    frame = pd.DataFrame({name: pd.Series(x, dtype=x.dtype) for name, x in columns.items()})
    return frame if index is None else frame.set_axis(index.copy())


def node_frame(columns: Mapping[str, Array], nodes: Sequence[Hashable]) -> Any:
    """Nodes that are all tuples of one length make a MultiIndex."""
    pd = _pandas()
    if isinstance(nodes, range):
        return _frame(columns, pd.RangeIndex.from_range(nodes, name="node"))
    names = list(nodes)
    kinds = set(map(type, names))
    if kinds == {tuple} and len(lengths := set(map(len, names))) == 1 and min(lengths) > 1:  # type: ignore[arg-type]
        return _frame(columns, pd.MultiIndex.from_tuples(names))
    dtype = object if len(kinds) > 1 else None
    return _frame(columns, pd.Index(names, dtype, name="node", tupleize_cols=False))
