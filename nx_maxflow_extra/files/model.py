"""What a reader returns, and what it is told."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..model.decimals import Decimals
from ..model.exact import Array, Number

NO_COLUMN = "none"
# The roles of a table of nodes, and the arguments of `FlowNetwork`'s methods that they fill.
NODE_ARGUMENTS = {
    "node_capacity": "node_capacities",
    "node_lower": "node_lower",
    "node_cost": "node_costs",
    "penalty": "unmet_costs",
}


@dataclass(frozen=True)
class Options:
    """The flags that settle what a file leaves open. `places` has the words of its demands."""

    format: str | None = None
    encoding: str | None = None
    max_size: int | None = None
    delimiter: str | None = None
    header: bool | None = None
    decimal: str | None = None
    empty_capacity: str | None = None
    no_limit: str | None = None
    unit_capacities: bool = False
    directed: bool | None = None
    through_zones: bool = False
    node_names: str | None = None
    from_column: str | None = None
    to_column: str | None = None
    capacity_column: str | None = None
    direction_column: str | None = None
    cost_column: str | None = None
    lower_column: str | None = None
    demands: Any = None
    nodes: Any = None
    coordinates: Any = None
    sheet: str | None = None
    node_sheet: str | None = None
    places: frozenset[str] = frozenset()
    with_terminals: bool = False
    with_points: bool = False
    node_column: str | None = None
    supply_column: str | None = None
    demand_column: str | None = None
    node_capacity_column: str | None = None
    node_lower_column: str | None = None
    node_cost_column: str | None = None
    penalty_column: str | None = None

    @property
    def with_costs(self) -> bool:
        return self.demands is not None or self.cost_column not in (None, NO_COLUMN)

    def column(self, role: str) -> str | None:
        flag: str | None = getattr(self, f"{role}_column", None)
        return flag


@dataclass
class NetworkFile:
    """A file's edges in its order. Ends and terminals are positions in `nodes`.

    A minimum-cost problem has `costs` and `demands`, with networkx's sign. Where only some
    edges are undirected, `directed` is true and `two_way` lists those. `aliases` has a second
    name for each node, or "". No flow may pass through the nodes that `zones` marks.
    `at_nodes` has the numbers of some vertices, under the values of `NODE_ARGUMENTS`.
    `columns` says which column was read in each role, and `notes` what else the file settled.
    """

    nodes: Sequence[Hashable]
    tails: Array
    heads: Array
    capacities: Array
    directed: bool = True
    sources: list[int] = field(default_factory=list)
    sinks: list[int] = field(default_factory=list)
    costs: Array | None = None
    lower: Array | None = None
    demands: dict[int, Number] | None = None
    at_nodes: dict[str, dict[int, Number]] = field(default_factory=dict)
    two_way: Array | None = None
    aliases: list[str] | None = None
    zones: Array | None = None
    points: Array | None = None
    format: str = ""
    columns: dict[str, str | int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def kind(self) -> str:
        return "max" if self.demands is None else "min"

    @property
    def is_cheapest(self) -> bool:
        """Whether the problem is the cheapest of the maximum flows."""
        return self.demands is None and self.costs is not None

    @property
    def is_numbered(self) -> bool:
        """Whether nodes are DIMACS's or a matrix's numbers. Those of other formats are text."""
        return not self.nodes or isinstance(self.nodes[0], int)

    def names(self, vertices: Array | list[int]) -> list[Hashable]:
        return list(map(self.nodes.__getitem__, np.asarray(vertices, int).tolist()))

    def set_at_nodes(self, name: str, numbers: dict[int, Number]) -> None:
        if name == "demands":
            self.demands = numbers
        elif numbers:
            self.at_nodes[name] = numbers

    def set_undirected(self, marked: Array) -> None:
        self.directed = not (len(marked) and marked.all())
        self.two_way = np.flatnonzero(marked) if self.directed and marked.any() else None

    def lists_both_ways(self, chosen: Array | slice, alike: bool = True) -> bool:
        """Tell whether the `chosen` edges are their own reverses, with capacities `alike` too."""
        tails, heads = self.tails[chosen].astype(np.int64), self.heads[chosen].astype(np.int64)
        if tails.sum() != heads.sum() or (tails == heads).all():
            return False
        ways = tails << 32 | heads, heads << 32 | tails
        if not np.array_equal(np.sort(ways[0]), np.sort(ways[1])):
            return False
        amounts = integers_of(self.capacities[chosen])
        there, back = (amounts[np.lexsort((amounts, way))] if alike else 0 for way in ways)
        return np.array_equal(there, back)

    def listed_twice(self) -> list[Hashable]:
        """Return two nodes with an undirected edge listed from each to the other, if any."""
        if self.directed and self.two_way is None:
            return []
        chosen = slice(None) if self.two_way is None else self.two_way
        tails, heads = self.tails[chosen], self.heads[chosen]
        if not (tails < heads).any():  # As in a matrix's lower triangle.
            return []
        # The two ends in order, and then a bit for the way in which they are listed.
        keys = np.minimum(tails, heads).astype(np.int64) << 32
        keys |= np.maximum(tails, heads) << 1 | (tails > heads)
        keys.sort()
        both = keys[:-1][keys[:-1] ^ keys[1:] == 1]
        return self.names(list(divmod(int(both[0]) >> 1, 1 << 31))) if len(both) else []

    def keep(self, edges: Array) -> None:
        """Keep these edges, in this order. One may be listed twice."""
        for name in "tails", "heads", "capacities", "costs", "lower":
            if (column := getattr(self, name)) is not None:
                setattr(self, name, column[edges])

    def add_reverses(self, edges: Array) -> None:
        count = len(self.tails)
        self.keep(np.concatenate([np.arange(count), edges]))
        self.tails[count:], self.heads[count:] = self.heads[edges], self.tails[edges]


def integers_of(numbers: Array | Decimals) -> Array:
    """Return numbers in the same order and of the same signs, without making a Decimal."""
    return numbers.column.integers if isinstance(numbers, Decimals) else numbers


def number_array(numbers: list[Any]) -> Array:
    """Return int64 if that holds `numbers`, and otherwise objects: nothing is rounded."""
    if set(map(type, numbers)) <= {int} and max(map(abs, numbers), default=0) < 1 << 63:
        return np.array(numbers, np.int64)
    return np.array(numbers, object)
