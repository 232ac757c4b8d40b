"""`read_network`: any file that the command reads, as a `FlowNetwork`."""

import numbers
from collections.abc import Hashable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from functools import cached_property, partial
from typing import Any, Literal, Self, Unpack

import numpy as np
lazy import networkx as nx

from ..files.arcs import Arcs, as_arcs
from ..files.formats import read_file
from ..files.model import NODE_ARGUMENTS, Options
from ..files.settings import checked
from ..files.text.lookup import Lookup
from ..files.text.source import File
from ..model.exact import Array, Number, show
from ..model.hints import (
    Answer,
    Format,
    Keyed,
    MaxFlowMethod,
    MinCostMethod,
    Nodes,
    PivotRule,
    Real,
)
from ..model.options import option
from ..model.public import public
from ..model.validation import ByNode
from ..model.warning import warn
from .flow_network import FlowNetwork, _Options
from .max_flow import MaxFlow
from .node_index import NodeIndex
from .queries import Pair, call_for_pair, list_pairs, run_queries
lazy from .cuts import Cut, CutTree
lazy from .fair_flow import FairFlow
lazy from .min_cost import MinCostFlow

_OF_NODES = ("sources", "sinks", "demands", *NODE_ARGUMENTS.values())
_STATED = ("format", "columns", "_aliases", "_arrivals", *_OF_NODES)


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
    node_capacities, node_lower, node_costs, unmet_costs : dict or None
        From the table of nodes. They are the defaults of the arguments with these names.
    """

    format: str
    columns: dict[str, str | int]
    sources: list[Hashable]
    sinks: list[Hashable]
    demands: dict[Hashable, Number] | None
    node_capacities: dict[Hashable, Number] | None = None
    node_lower: dict[Hashable, Number] | None = None
    node_costs: dict[Hashable, Number] | None = None
    unmet_costs: dict[Hashable, Number] | None = None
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

    def _or_own(self, **given: Any) -> dict[str, Any]:
        return {name: getattr(self, name) if x is None else x for name, x in given.items()}

    def max_flow(
        self,
        s: Nodes,
        t: Nodes,
        method: MaxFlowMethod = "auto",
        *,
        node_capacities: Keyed | None = None,
        node_lower: Keyed | None = None,
        start: MaxFlow | None = None,
        **options: Unpack[_Options],
    ) -> MaxFlow:
        """As `FlowNetwork.max_flow`, by default with the file's bounds on nodes."""
        bounds = self._or_own(node_capacities=node_capacities, node_lower=node_lower)
        return super().max_flow(s, t, method, start=start, **bounds, **options)

    def max_flow_values(
        self,
        pairs: Iterable[Iterable[Nodes]],
        executor: Executor | None = None,
        progress: bool = False,
        *,
        method: MaxFlowMethod = "auto",
    ) -> list[Answer]:
        """As `FlowNetwork.max_flow_values`, with the file's bounds on nodes."""
        if not (self.node_capacities or self.node_lower):
            return super().max_flow_values(pairs, executor, progress, method=method)
        listed = list_pairs(pairs, self.directed)
        return run_queries(partial(_values, self, method), listed, executor, progress, "pair")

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
        """As `FlowNetwork.min_cost_flow`, by default with the file's numbers for nodes."""
        given = self.demands if demands is None else demands
        if given is None:
            raise nx.NetworkXError("the file has no demands: give them here, or to read_network")
        if "costs" not in self._numbers:
            raise nx.NetworkXError("no costs were read: give read_network demands or a cost_column")
        return super().min_cost_flow(
            given,
            pivot_rule,
            method=method,
            tolerance=tolerance,
            partial=partial,
            start=start,
            **self._or_own(node_capacities=node_capacities, node_lower=node_lower),
            **self._or_own(node_costs=node_costs, unmet_costs=unmet_costs),
        )

    def fair_flow(
        self, s: Nodes, demands: Keyed, *, node_capacities: Keyed | None = None
    ) -> FairFlow:
        """As `FlowNetwork.fair_flow`, by default with the file's capacities of nodes."""
        if self.node_lower:
            raise nx.NetworkXError("fair_flow does not take lower bounds")
        return super().fair_flow(s, demands, **self._or_own(node_capacities=node_capacities))

    def global_cut(self, *, progress: bool = False) -> Cut:
        if self._arrivals:
            raise nx.NetworkXError(
                f"a global cut knows no zones; give {option('through_zones', True)}"
            )
        return FlowNetwork.global_cut(self._unbounded(), progress=progress)

    def cut_tree(self, *, progress: bool = False) -> CutTree:
        return FlowNetwork.cut_tree(self._unbounded(), progress=progress)

    def _unbounded(self) -> Self:
        """Cuts between all nodes count only the edges' capacities."""
        has_lower = "lower" in self.columns and self._has_lower_bounds()
        if has_lower or self.node_capacities or self.node_lower:
            warn("this cut leaves out the file's lower bounds and its bounds on nodes")
        return self.replace(lower=np.zeros(len(self.tails), np.int64)) if has_lower else self

    @cached_property
    def _index(self) -> NodeIndex:
        own = [getattr(self, name) for name in _OF_NODES]
        return _FileIndex(self.nodes, self._aliases, self._arrivals, own)


def _values(network: FileNetwork, method: MaxFlowMethod, pairs: Sequence[Pair]) -> Iterator[Number]:
    return (call_for_pair(lambda s, t: network.max_flow(s, t, method).value, p) for p in pairs)


class _FileIndex(NodeIndex):
    """Takes 7 and "7" for one node, knows aliases, and has flow arrive at a zone's other half.

    The file's `own` collections hold names from `nodes`, so no alias can confuse them.
    """

    def __init__(
        self,
        nodes: Sequence[Hashable],
        aliases: list[str] | None,
        arrivals: dict[int, int],
        own: Sequence[object] = (),
    ) -> None:
        super().__init__(nodes)
        self._lookup, self._arrivals = Lookup(nodes, aliases), arrivals
        self._own = own if aliases else ()

    @cached_property
    def _without_aliases(self) -> NodeIndex:
        return _FileIndex(self.nodes, None, self._arrivals)

    def find(self, node: Any) -> int | None:
        if isinstance(node, list):
            return None
        if isinstance(node, bool) or not isinstance(node, str | numbers.Integral):
            return super().find(node)
        try:
            return self._lookup.find(str(node))
        except ValueError as error:
            raise nx.NetworkXError(f"{show(node)} {error}") from None

    def vertices(self, chosen: Any, name: str) -> list[int]:
        return NodeIndex.vertices(self._index_for(chosen), chosen, name)

    def by_node(self, values: Any, name: str) -> ByNode:
        return NodeIndex.by_node(self._index_for(values), values, name)

    def _index_for(self, given: object) -> NodeIndex:
        return self._without_aliases if any(given is own for own in self._own) else self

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
    at_nodes = {
        name: None
        if given is None
        else dict(zip(read.names([*given]), given.values(), strict=True))
        for name, given in (read.at_nodes | {"demands": read.demands}).items()
    }
    network = FileNetwork.__new__(FileNetwork)
    columns = ("tails", "heads", "capacities", "costs", "lower", "directed", "aliases")
    network.__setstate__(
        {f"_{name}": getattr(read, name) for name in columns}
        | {"_nodes": read.nodes if isinstance(read.nodes, range) else tuple(read.nodes)}
        | {"_arrivals": arcs.arrivals, "format": read.format, "columns": read.columns}
        | {"sources": read.names(read.sources), "sinks": read.names(read.sinks)}
        | at_nodes
    )
    return network


@public
def read_network(
    path: File,
    *,
    format: Format | None = None,
    demands: File | None = None,
    nodes: File | None = None,
    sheet: str | None = None,
    node_sheet: str | None = None,
    directed: bool | None = None,
    undirected: bool = False,
    unit_capacities: bool = False,
    empty_capacity: Literal["infinite", "zero"] | None = None,
    no_limit: str | int | float | None = None,
    from_column: str | int | None = None,
    to_column: str | int | None = None,
    capacity_column: str | int | None = None,
    direction_column: str | int | None = None,
    cost_column: str | int | None = None,
    lower_column: str | int | None = None,
    node_column: str | int | None = None,
    supply_column: str | int | None = None,
    demand_column: str | int | None = None,
    node_capacity_column: str | int | None = None,
    node_lower_column: str | int | None = None,
    node_cost_column: str | int | None = None,
    penalty_column: str | int | None = None,
    node_names: str | None = None,
    through_zones: bool = False,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: Literal["point", "comma", ".", ","] | None = None,
    encoding: str | None = None,
    max_size: int | None = None,
) -> FileNetwork:
    """Read a table, a workbook, an edge list, a matrix, DIMACS, TNTP or a graph's file.

    Each keyword means what the flag of ``nx-maxflow solve`` with its name does.
    Columns count from 1. Numbers are read exactly, as ints or Decimals.

    Parameters
    ----------
    path : path, "-" for standard input, or open file
        Plain, or compressed with gzip, bzip2, xz or zip.
    demands : path or open file, optional
        A table of nodes with a supply or a demand. The edges' costs are then read too,
        and so is any capacity, lower bound, cost or penalty of the nodes.
    nodes : path or open file, optional
        A table of nodes with such numbers, but no demands.
    no_limit : number or str, optional
        A capacity that means no limit, such as -1.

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
