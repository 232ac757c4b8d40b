"""`read_network`: any file that the command reads, as a `FlowNetwork`."""

import numbers
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any, Literal

import numpy as np
lazy import networkx as nx

from ..files.arcs import Arcs, as_arcs
from ..files.formats import read_file
from ..files.model import Options
from ..files.settings import checked
from ..files.text.lookup import Lookup
from ..files.text.source import File
from ..model.exact import Array, Number, show
from ..model.hints import Format, Keyed, MinCostMethod, PivotRule, Real
from ..model.options import option
from ..model.public import public
from ..model.validation import ByNode
from .flow_network import FlowNetwork
from .node_index import NodeIndex
lazy from .cuts import Cut
lazy from .min_cost import MinCostFlow

_STATED = ("format", "columns", "sources", "sinks", "demands", "_aliases", "_arrivals")


@public
class FileNetwork(FlowNetwork):
    """A `FlowNetwork` with what else its file states. `read_network` makes one.

    Attributes
    ----------
    format : str
    columns : dict
        The name or number of the column that was read in each role.
    sources, sinks : list
        The terminals that the file names, if any.
    demands : dict or None
        With networkx's sign. `min_cost_flow` takes these if it is given none.
    """

    format: str
    columns: dict[str, str | int]
    sources: list[Hashable]
    sinks: list[Hashable]
    demands: dict[Hashable, Number] | None
    _aliases: list[str] | None
    _arrivals: dict[int, int]

    @property
    def aliases(self) -> tuple[str, ...] | None:
        """For each of the file's nodes, a second name that finds it, if the file has those."""
        return None if self._aliases is None else tuple(self._aliases)

    @property
    def arrivals(self) -> dict[int, int]:
        """For the position of each TNTP zone, that of the added node where flow to it arrives."""
        return dict(self._arrivals)

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {name: getattr(self, name) for name in _STATED}

    def min_cost_flow(
        self,
        demands: Keyed | None = None,
        pivot_rule: PivotRule | None = None,
        *,
        method: MinCostMethod = "auto",
        tolerance: Real = 0,
        partial: bool = False,
        node_capacities: Keyed | None = None,
        node_lower: Keyed | None = None,
        node_costs: Keyed | None = None,
        unmet_costs: Keyed | None = None,
        start: MinCostFlow | None = None,
    ) -> MinCostFlow:
        """As `FlowNetwork.min_cost_flow`, by default with the file's demands."""
        given = self.demands if demands is None else demands
        if given is None:
            raise nx.NetworkXError("the file has no demands: give them here, or to read_network")
        if "costs" not in self._numbers:
            raise nx.NetworkXError("no costs were read: give read_network demands or a cost_column")
        return super().min_cost_flow(
            *(given, pivot_rule),
            method=method,
            tolerance=tolerance,
            partial=partial,
            node_capacities=node_capacities,
            node_lower=node_lower,
            node_costs=node_costs,
            unmet_costs=unmet_costs,
            start=start,
        )

    def global_cut(self, *, progress: bool = False) -> Cut:
        if self._arrivals:
            raise nx.NetworkXError(
                f"a global cut knows no zones; give {option('through_zones', True)}"
            )
        return super().global_cut(progress=progress)

    @cached_property
    def _index(self) -> NodeIndex:
        return _FileIndex(self.nodes, self._aliases, self._arrivals)


class _FileIndex(NodeIndex):
    """Takes 7 and "7" for one node, knows aliases, and has flow arrive at a zone's other half."""

    def __init__(
        self, nodes: Sequence[Hashable], aliases: list[str] | None, arrivals: dict[int, int]
    ) -> None:
        super().__init__(nodes)
        self._lookup, self._arrivals = Lookup(nodes, aliases), arrivals

    def find(self, node: Any) -> int | None:
        if isinstance(node, list):
            return None
        if isinstance(node, bool) or not isinstance(node, str | numbers.Integral):
            return super().find(node)
        vertex = self._lookup.by_name(str(node))
        try:
            return self._lookup.find(str(node)) if vertex is None else vertex
        except ValueError as error:
            raise nx.NetworkXError(f"{show(node)} {error}") from None

    def terminals(self, s: Any, t: Any) -> tuple[list[int], list[int]]:
        sources, sinks = super().terminals(s, t)
        return sources, sorted({self._arrivals.get(sink, sink) for sink in sinks})

    def for_all(self, values: Any, name: str) -> Array:
        amounts = super().for_all(values, name)
        if receiving := [zone for zone in self._arrivals if amounts[zone] > 0]:
            amounts = amounts.copy()
            amounts[[self._arrivals[zone] for zone in receiving]] += amounts[receiving]
            amounts[receiving] = 0
        return amounts

    def at_demands(self, values: Any, name: str) -> ByNode:
        vertices, given = self.by_node(values, name)
        listed = vertices.tolist()
        arrivals = {self._arrivals[v]: at for at, v in enumerate(listed) if v in self._arrivals}
        places = {v: at for at, v in enumerate(listed)} | arrivals
        return ByNode(np.array(list(places), np.int32), np.asarray(given)[list(places.values())])


def from_arcs(arcs: Arcs) -> FileNetwork:
    """Make the network. Readers have checked what `from_arrays` would."""
    read = arcs.network
    demands = None
    if read.demands is not None:
        demands = dict(zip(read.names(list(read.demands)), read.demands.values(), strict=True))
    network = FileNetwork.__new__(FileNetwork)
    columns = ("tails", "heads", "capacities", "costs", "lower", "directed", "aliases")
    network.__setstate__(
        {f"_{name}": getattr(read, name) for name in columns}
        | {"_nodes": read.nodes if isinstance(read.nodes, range) else tuple(read.nodes)}
        | {"_arrivals": arcs.arrivals, "format": read.format, "columns": read.columns}
        | {"sources": read.names(read.sources), "sinks": read.names(read.sinks), "demands": demands}
    )
    return network


@public
def read_network(
    path: File,
    *,
    format: Format | None = None,
    demands: File | None = None,
    directed: bool | None = None,
    undirected: bool = False,
    unit_capacities: bool = False,
    empty_capacity: Literal["infinite", "zero"] | None = None,
    from_column: str | int | None = None,
    to_column: str | int | None = None,
    capacity_column: str | int | None = None,
    direction_column: str | int | None = None,
    cost_column: str | int | None = None,
    lower_column: str | int | None = None,
    node_column: str | int | None = None,
    supply_column: str | int | None = None,
    demand_column: str | int | None = None,
    node_names: str | None = None,
    through_zones: bool = False,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: Literal["point", "comma", ".", ","] | None = None,
    encoding: str | None = None,
    max_size: int | None = None,
) -> FileNetwork:
    """Read a table, an edge list, DIMACS, TNTP, Matrix Market, GraphML or node-link JSON.

    Each keyword means what the flag of ``nx-maxflow solve`` with its name does.
    Columns count from 1. Numbers are read exactly, as ints or Decimals.

    Parameters
    ----------
    path : path, "-" for standard input, or open file
        Plain, or compressed with gzip, bzip2, xz or zip.
    demands : path or open file, optional
        A table of nodes with a supply or a demand. Costs and lower bounds are then read too.

    Returns
    -------
    FileNetwork
        A `FlowNetwork` with the file's edges in order. If only some are undirected, or they
        have costs, the reverse of each of those follows the last.

    Raises
    ------
    NetworkXError
        If the file is malformed, past a limit, or could be read in two ways.

    Examples
    --------
    >>> import io
    >>> from nx_maxflow_extra import read_network
    >>> network = read_network(io.StringIO("Start;End;Capacity\\na;b;5\\nb;c;2,5\\n"))
    >>> network.max_flow("a", "c").value, network.columns["from"]
    (Decimal('2.5'), 'Start')
    """
    given = dict(locals())
    del given["path"], given["undirected"]
    if undirected and directed:
        raise nx.NetworkXError("directed and undirected cannot both be true")
    given["directed"] = False if undirected else directed
    try:
        options = Options(**{name: checked(name, value) for name, value in given.items()})
    except ValueError as error:
        raise nx.NetworkXError(str(error)) from None
    return from_arcs(as_arcs(read_file(path, options)))
