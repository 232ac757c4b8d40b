"""What a `FlowNetwork` holds, and the ways to make one."""

import math
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any, Self, SupportsIndex

import numpy as np
lazy import networkx as nx

from ..model.exact import Array, show
from ..model.grid import Grid
from ..model.hints import (
    ByOffset,
    Cellwise,
    Keyed,
    Labels,
    Numbers,
    Real,
    SparseMatrix,
)
from ..model.instance import MAX_NODES, Arcs, Instance
from ..model.validation import max_flow_instance
from ..plugins.answers import proved
from .adapters import frame_columns, graph_costs, matrix_entries
from .changes import Edited, read_change
from .columns import (
    aligned,
    are_ids,
    flat_column,
    frozen,
    is_pandas,
    node_names,
    number_column,
    spread,
    vertex_column,
)
from .edge_index import EdgeIndex, Rows
from .node_index import NodeIndex
lazy from ..model.convert import Attribute, Graph
lazy from .grids import GridIndex, read_grid
lazy from .labels import number_labels
lazy from .summaries import network_summary

type _Ends = tuple[Sequence[Hashable], Array, Array]

_NUMBERS = ("capacities", "costs", "lower")
_NO_ROWS = Rows()


class NetworkData:
    """The nodes, the edges and their numbers, as the user gave them."""

    _arcs: Arcs
    _numbers: dict[str, Edited]  # The capacities, and any costs and lower bounds.
    _rows: Rows = _NO_ROWS
    _scaled: Instance | None = None  # What maximum flows share, once it has been validated.

    def __init__(self) -> None:
        raise TypeError(
            "use FlowNetwork.from_arrays, .from_networkx or another of its from_ methods"
        )

    @classmethod
    @proved("FlowNetwork.from_arrays")
    def from_arrays(
        cls,
        tails: Labels,
        heads: Labels,
        capacities: Numbers | Real | None = None,
        *,
        costs: Numbers | Real | None = None,
        lower: Numbers | Real | None = None,
        nodes: SupportsIndex | Iterable[Hashable] | None = None,
        directed: bool = True,
    ) -> Self:
        """Copy a network whose edge e runs from ``tails[e]`` to ``heads[e]``.

        Parameters
        ----------
        tails, heads : 1-D arrays or lists
            Integers are positions in `nodes`, from 0. Any other labels are the nodes themselves.
        capacities, costs, lower : 1-D arrays or lists of any real numbers, or one for all edges
            A capacity may be ``inf``, as all are by default. Costs are for `min_cost_flow`.
            pandas Series are matched to `tails` by their labels.
        nodes : int or sequence, optional
            The number of vertices, or a name for each. By default, the largest id plus one, or
            the labels in the order in which they appear.
        directed : bool
            If false, an edge can carry its capacity in either direction.

        Examples
        --------
        >>> from nx_maxflow_extra import FlowNetwork
        >>> network = FlowNetwork.from_arrays(["mill", "depot"], ["depot", "shop"], costs=2)
        >>> network.nodes, network.min_cost_flow({"mill": -5, "shop": 5}).cost
        (('mill', 'depot', 'shop'), 20)
        """
        columns = aligned(tails=tails, heads=heads, capacities=capacities, costs=costs, lower=lower)
        rows = next((Rows.of(x, False) for x in columns if is_pandas(x, "Series")), _NO_ROWS)
        return cls._listed(_read_ends(columns[0], columns[1], nodes), directed, columns[2:], rows)

    @classmethod
    def _listed(
        cls, ends: _Ends, directed: bool, columns: Iterable[Any], rows: Rows = _NO_ROWS
    ) -> Self:
        if isinstance(directed, str):
            raise nx.NetworkXError(f"directed must be True or False, not the text {directed!r}")
        self, count = cls.__new__(cls), len(ends[1])
        self._arcs, self._numbers, self._rows = Arcs(*ends, not directed), {}, rows
        for name, column in zip(_NUMBERS, columns, strict=True):
            if column is not None or name == "capacities":
                column = spread(math.inf if column is None else column, name, count)
                self._numbers[name] = Edited(number_column(column, name, count))
        self._check_capacities()
        return self

    def _check_capacities(self) -> None:
        """Report a bad capacity now, unless costs or lower bounds may give it another meaning."""
        if "lower" not in self._numbers and (self._arcs.undirected or "costs" not in self._numbers):
            self._instance()

    @classmethod
    @proved("FlowNetwork.from_networkx")
    def from_networkx(
        cls,
        G: Graph,
        capacity: Attribute = "capacity",
        *,
        weight: Attribute | None = "weight",
        lower: Attribute | None = None,
    ) -> Self:
        """Copy a graph. Each of the others is an attribute name or a function of (u, v, data).

        A missing capacity is infinite, and None is zero. Weights are the costs of
        `min_cost_flow`, and nothing else needs them to be numbers. Edges are in the order of
        ``G.edges``.
        """
        from ..model.convert import missing_attribute_hint, read_edges

        edges = read_edges(G, as_listed=True)
        self = cls.from_arrays(
            edges.tails,
            edges.heads,
            [0 if value is None else value for value in edges.values(capacity, math.inf)],
            costs=graph_costs(edges, weight) if weight is not None else None,
            lower=None if lower is None else edges.values(lower, 0),
            nodes=edges.nodes,
            directed=G.is_directed(),
        )
        self._arcs.hint = missing_attribute_hint(edges, capacity)
        return self

    @classmethod
    @proved("FlowNetwork.from_scipy")
    def from_scipy(cls, matrix: SparseMatrix) -> Self:
        """Copy a square sparse matrix of capacities. Edges are in the order of its `tocoo()`."""
        return cls.from_arrays(*matrix_entries(matrix), nodes=matrix.shape[0])

    @classmethod
    @proved("FlowNetwork.from_pandas")
    def from_pandas(
        cls,
        edges: Any,
        source: Hashable = "source",
        target: Hashable = "target",
        *,
        capacity: Hashable | None = None,
        cost: Hashable | None = None,
        lower: Hashable | None = None,
        directed: bool = True,
    ) -> Self:
        """Copy a DataFrame of pandas or polars that has a row for each edge.

        Rows keep their order and their index, and parallel rows stay apart.

        Parameters
        ----------
        edges : DataFrame
        source, target : column names
            Whatever these columns hold are the nodes. Numbers are sorted, and other nodes are in
            the order in which they appear.
        capacity, cost, lower : column names, optional
            With no `capacity`, no edge has a limit.
        directed : bool
            If false, an edge can carry its capacity in either direction.

        Examples
        --------
        >>> import pandas as pd
        >>> from nx_maxflow_extra import FlowNetwork
        >>> pipes = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "size": [5, 3]})
        >>> flow = FlowNetwork.from_pandas(pipes, capacity="size").max_flow("a", "c")
        >>> pipes.join(flow.edge_table())
          source target  size  flow  in_cut  bottleneck
        0      a      b     5     3   False       False
        1      b      c     3     3    True        True
        """
        names = {"source": source, "target": target}
        names |= {"capacity": capacity, "cost": cost, "lower": lower}
        tails, heads, *columns = frame_columns(edges, names)
        ends = number_labels({"source": tails, "target": heads})
        return cls._listed(ends, directed, columns, Rows.of(edges, True))

    @classmethod
    @proved("FlowNetwork.from_grid")
    def from_grid(
        cls,
        shape: Sequence[SupportsIndex] | SupportsIndex,
        capacities: ByOffset,
        *,
        offsets: Iterable[Sequence[SupportsIndex]] | SupportsIndex | None = None,
        reverse: ByOffset | None = None,
        mask: Cellwise | None = None,
    ) -> Self:
        """Copy a grid of any dimension, in which each cell is joined to those at some offsets.

        A node is a tuple of coordinates. Arrays by node have the grid's shape, going in and coming
        out. Edges are listed offset by offset in row-major order, and then any reverses.

        Parameters
        ----------
        shape : tuple of int
        capacities : a list with an array or a number for each offset, one number, or a function
            The array for one step along axis k is shaped as ``np.diff(image, axis=k)``, and any
            other likewise has an entry for each pair of cells. With `offsets` it may also have
            the grid's shape, and then entries whose edge would leave the grid are not read.
            A function of ``(here, there, offset)`` returns that array: ``image[here]`` and
            ``image[there]`` are the two ends of the offset's edges.
        offsets : list of tuples, or int, optional
            By default one step along each axis. An edge joins both ends, so leave out opposite
            offsets. A count of neighbours, such as 8 or 26, adds the diagonals: 8 means
            ``[(1, 0), (0, 1), (1, 1), (1, -1)]``.
        reverse : like `capacities`, optional
            The capacities against the offsets. Without them, the grid is undirected.
        mask : array of booleans, optional
            Only these cells are nodes. What is given for others is not read.

        Examples
        --------
        >>> import numpy as np
        >>> from nx_maxflow_extra import FlowNetwork
        >>> gains = np.array([[9, -1, 9], [-9, -9, -9]])
        >>> FlowNetwork.from_grid(gains.shape, 2).best_subset(gains).mask
        array([[ True,  True,  True],
               [False, False, False]])
        """
        self = cls.__new__(cls)
        self._arcs, column = read_grid(shape, capacities, offsets, reverse, mask)
        self._numbers = {"capacities": Edited(column)}
        return self

    @property
    def nodes(self) -> Sequence[Hashable]:
        """The name of each vertex."""
        return self._arcs.nodes

    @property
    def tails(self) -> Array:
        """For each edge, the position in `nodes` of the node that it leaves."""
        return self._arcs.tails

    @property
    def heads(self) -> Array:
        """For each edge, the position in `nodes` of the node that it enters."""
        return self._arcs.heads

    @property
    def capacities(self) -> Array:
        """The capacities, as they were given."""
        return np.asarray(self._numbers["capacities"].column)

    @property
    def costs(self) -> Array | None:
        """The costs as they were given, or None if there are none."""
        return None if (costs := self._given("costs")) is None else np.asarray(costs)

    @property
    def lower(self) -> Array | None:
        """The lower bounds as they were given, or None if there are none."""
        return None if (lower := self._given("lower")) is None else np.asarray(lower)

    @property
    def edge_labels(self) -> Any:
        """The pandas index of the table or Series that built the network, if it is not 0, 1, ..."""
        return self._rows.labels

    @property
    def directed(self) -> bool:
        """If false, an edge can carry its capacity in either direction."""
        return not self._arcs.undirected

    def __repr__(self) -> str:
        return f"<FlowNetwork of {len(self.nodes):,} nodes and {len(self._arcs):,} edges>"

    def _repr_html_(self) -> str:
        return network_summary(self._arcs, self._columns())

    @proved("FlowNetwork.__getstate__")
    def __getstate__(self) -> dict[str, Any]:
        return self._state()

    def _state(self) -> dict[str, Any]:
        arcs = self._arcs
        state: dict[str, Any] = {f"_{name}": self._given(name) for name in _NUMBERS}
        state |= {"_nodes": arcs.nodes, "_directed": self.directed, "_hint": arcs.hint}
        if isinstance(arcs, Grid):
            return state | {"_offsets": arcs.offsets}
        return state | {"_tails": arcs.tails, "_heads": arcs.heads, "_rows": tuple(self._rows)}

    @classmethod
    def _from(cls, state: dict[str, Any]) -> Self:
        self = cls.__new__(cls)
        self.__setstate__(state)
        return self

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = {k: frozen(v) if isinstance(v, np.ndarray) else v for k, v in state.items()}
        nodes, undirected = state.pop("_nodes"), not state.pop("_directed")
        if "_offsets" in state:
            self._arcs = Grid(nodes, state.pop("_offsets"), undirected)
        else:
            self._arcs = Arcs(nodes, state.pop("_tails"), state.pop("_heads"), undirected)
        self._arcs.hint, self._rows = state.pop("_hint", ""), Rows(*state.pop("_rows", ()))
        columns = {name: state.pop(f"_{name}", None) for name in _NUMBERS}
        self._numbers = {name: Edited(each) for name, each in columns.items() if each is not None}
        for name, value in state.items():
            setattr(self, name, value)

    @proved("FlowNetwork.replace")
    def replace(
        self,
        *,
        capacities: Keyed | None = None,
        costs: Keyed | None = None,
        lower: Keyed | None = None,
    ) -> Self:
        """Return a network with other numbers on the same edges. It shares all the rest.

        Each argument is a whole column, one number for all edges, or a mapping from some edges to
        their new values. An edge is given by its position, or as a pair of nodes if it has no
        parallel one. A Series goes by the index of the table or Series that built the network.

        Examples
        --------
        >>> from nx_maxflow_extra import FlowNetwork
        >>> network = FlowNetwork.from_arrays([0, 1], [1, 2], [5, 3])
        >>> flow = network.max_flow(0, 2)
        >>> network.replace(capacities={1: 4}).max_flow(0, 2, start=flow).value
        4
        """
        arcs, numbers, scaled = self._arcs, self._numbers.copy(), self._scaled
        for name, new in zip(_NUMBERS, (capacities, costs, lower), strict=True):
            if new is not None:
                old = numbers.get(name) or Edited(frozen(np.zeros(len(arcs), np.int64)))
                numbers[name] = old.after(read_change(new, name, self._edges))
        other = type(self).__new__(type(self))
        other.__dict__.update(self.__dict__)
        other._numbers = numbers
        if capacities is None and lower is None:
            return other
        other._scaled = None
        if scaled is not None and scaled.lower is None and lower is None:
            # After a few changes, no column is copied until it is read.
            patch = numbers["capacities"].as_patch(self._numbers["capacities"], scaled.capacity)
            other._scaled = None if patch is None else Instance(arcs, patch)
        other._check_capacities()
        return other

    def _given(self, name: str) -> Array | None:
        return self._numbers[name].column if name in self._numbers else None

    def _columns(self) -> dict[str, Array]:
        return {name: self._numbers[name].column for name in _NUMBERS if name in self._numbers}

    def _has_lower_bounds(self) -> bool:
        return (lower := self._given("lower")) is not None and bool(lower.any())

    def _for_cuts(self, method: str) -> Instance:
        if self._has_lower_bounds():
            raise nx.NetworkXError(f"{method} does not take lower bounds")
        return self._instance()

    def _for_subsets(self, method: str) -> Instance:
        """A negative capacity would reward a cut, so here it cannot be taken for zero."""
        instance, given = self._for_cuts(method), self._numbers["capacities"].column
        if not instance.capacity.is_floats and (negative := np.asarray(given < 0)).any():
            edge = int(negative.argmax())
            raise nx.NetworkXError(
                f"{method} takes no negative capacity, but edge {self._arcs.name(edge)} has "
                f"{show(given.item(edge))}"
            )
        return instance

    def _instance(self) -> Instance:
        if self._scaled is None:
            capacities = self._numbers["capacities"].column
            self._scaled = max_flow_instance(self._arcs, capacities, self._given("lower"))
        return self._scaled

    @cached_property
    def _index(self) -> NodeIndex:
        return (GridIndex if isinstance(self._arcs, Grid) else NodeIndex)(self.nodes)

    @cached_property
    def _edges(self) -> EdgeIndex:
        return EdgeIndex(self._arcs, self._index, self._rows)


def _read_ends(tails: Any, heads: Any, nodes: Any) -> _Ends:
    names = None if nodes is None else node_names(nodes)
    first, second = flat_column(tails, "tails", None), flat_column(heads, "heads", None)
    if not (are_ids(first) and are_ids(second)):
        return number_labels({"tails": tails, "heads": heads}, names)
    limit = MAX_NODES if names is None else len(names)
    starts, tail_count = vertex_column(first, "tails", None, limit)
    ends, head_count = vertex_column(second, "heads", len(starts), limit)
    return range(max(tail_count, head_count)) if names is None else names, starts, ends
