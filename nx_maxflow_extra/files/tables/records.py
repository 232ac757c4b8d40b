"""Gathers nodes and edges that have attributes, as in GraphML and JSON, and makes their network."""

import re
from collections.abc import Callable, Iterable

import numpy as np

from ...model.exact import Array, show
from ...model.options import option
from ..model import NODE_ARGUMENTS, NetworkFile, Options
from ..text.names import clean
from ..text.source import Source
from ..text.texts import Names, Texts, chunk_of, joined
from . import roles
from .amounts import Cells
from .assemble import assemble
from .choice import Chooser
from .node_table import AMOUNTS, read_node_numbers, set_points
from .rows import Body

MAX_DEPTH = 100
MAX_ATTRIBUTES = 1000
_BATCH = 1 << 12
_LABELS = ("name", "label")


class Items:
    """Nodes or edges. `keys` name their nodes, and attributes that may matter are columns."""

    def __init__(self, names: Names, source: Source, matters: Callable[[str], bool]) -> None:
        self.count = 0
        self.columns: dict[str, Texts] = {}
        self.defaults: dict[str, str] = {}
        self.met: dict[str, bool] = {}
        self._names, self._source, self._matters = names, source, matters
        self._keys: list[Array] = []
        self._lines: list[Array] = []
        self._waiting: list[tuple[int, tuple[str, ...], dict[str, str]]] = []

    def matters(self, name: str) -> bool:
        if name not in self.met:
            if len(self.met) == MAX_ATTRIBUTES:
                raise self._source.error(f"it has more than {MAX_ATTRIBUTES:,} attributes")
            self.met[name] = self._matters(name)
        return self.met[name]

    def add(self, line: int, keys: tuple[str, ...], attributes: dict[str, str]) -> None:
        self._waiting.append((line, keys, attributes))
        if len(self._waiting) == _BATCH:
            self.flush()

    def flush(self) -> None:
        if not self._waiting:
            return
        lines, keys, rows = zip(*self._waiting, strict=True)
        self._waiting = []
        columns = {}
        for name in filter(self.matters, {name: None for row in rows for name in row}):
            default = self.defaults.get(name, "")
            columns[name] = chunk_of([row.get(name, default) for row in rows])
        self.extend(np.array(lines), chunk_of([key for each in keys for key in each]), columns)

    def extend(self, lines: Array, keys: bytes, columns: dict[str, bytes]) -> None:
        self.flush()
        self._lines.append(lines.astype(np.int32))
        self._keys.append(self._names.add(keys))
        for name in [*columns, *filter(self.matters, self.defaults)]:
            if name not in self.columns:
                self.columns[name] = Texts([self._absent(name) * self.count])
        for name, texts in self.columns.items():
            texts.chunks.append(columns.get(name) or self._absent(name) * len(lines))
        self.count += len(lines)

    def _absent(self, name: str) -> bytes:
        return chunk_of([self.defaults.get(name, "")])

    def finish(self) -> tuple[Array, Array]:
        """Return the keys' numbers and the lines."""
        self.flush()
        keys, lines, self._keys, self._lines = joined(self._keys), joined(self._lines), [], []
        return keys, lines


class Records:
    def __init__(self, source: Source, options: Options) -> None:
        self.source, self.options = source, options
        self.names = Names()
        self.labels = _LABELS  # The attributes that may name nodes, the likelier first.
        self.graph: dict[str, str] = {}
        self.nodes = Items(self.names, source, self._matter(*AMOUNTS, *NODE_ARGUMENTS))
        self.edges = Items(self.names, source, self._matter("capacity", "cost", "lower"))

    def _matter(self, *wanted: str) -> Callable[[str], bool]:
        flags = [flag for role in wanted if (flag := self.options.column(role)) is not None]
        named: tuple[str, ...] = ("cost",)
        if "demand" in wanted:
            flags, named = [*flags, *_LABELS, self.options.node_names or "name"], ("x", "y")
        return lambda name: (
            any(roles.flagged([name], flag) for flag in flags)
            or any(roles.looks_like(name, role) for role in wanted)
            or any(roles.rank_of(name, role) is not None for role in named)
        )

    def _chooser(self, items: Items) -> Chooser:
        names = list(items.met)

        def cells(column: int) -> Iterable[str]:
            return items.columns.get(names[column], ())

        return Chooser(self.source, self.options, None, names, len(names), cells, by_position=False)

    def network(self, renumber: Callable[[Array, Array], Array] | None = None) -> NetworkFile:
        """`renumber` is given the nodes' numbers and the ends', and returns the true ends."""
        vertices, node_lines = self.nodes.finish()
        ends, lines = self.edges.finish()
        names, options = self.names.names, self.options
        if renumber:
            ends = renumber(vertices, ends)
        at_nodes = self._choose_at_nodes()
        amounts = at_nodes.chosen.keys() & AMOUNTS
        chooser = self._choose_numbers(bool(amounts))
        values = {role: self.edges.columns[chooser.names[i]] for role, i in chooser.chosen.items()}
        body = Body(names, ends.reshape(-1, 2), lines, values)
        network = assemble(body, self.source, options, "certain", empty_cost=0)
        network.columns = chooser.labels() | at_nodes.labels()
        columns = {
            role: Cells(role, self.nodes.columns[str(name)], node_lines, self.source)
            for role, name in at_nodes.labels().items()
        }
        for name, numbers in read_node_numbers(columns, options).items():
            network.set_at_nodes(name, {int(vertices[row]): numbers[row] for row in numbers})
        if network.costs is None and (amounts or options.with_costs):
            network.costs = np.zeros(len(lines), np.int64)
            network.notes.append("edges have no costs")
        for role, terminals in ("source", network.sources), ("sink", network.sinks):
            if role in self.graph and self.graph[role] in names:
                terminals.append(names.index(self.graph[role]))
        attributes = list(self.nodes.columns)
        xs, ys = (roles.best_named(attributes, axis) for axis in "xy")
        if xs and ys and options.with_points:
            columns_of = self.nodes.columns
            set_points(network, vertices, *(columns_of[attributes[i[0]]] for i in (xs, ys)))
        self._name_nodes(network, vertices)
        return network

    def _choose_at_nodes(self) -> Chooser:
        """Nodes with a demand make a minimum-cost problem; so do supplies, with no terminals.

        As in networkx, other attributes of nodes mean nothing unless a flag names them.
        """
        chooser, options = self._chooser(self.nodes), self.options
        if options.demands is not None:
            return chooser
        others = [*NODE_ARGUMENTS] * (options.nodes is None)
        chooser.take_flags(*AMOUNTS, *others)
        for role in () if options.with_terminals else ("demand", "supply"):
            # Demands with networkx's signs have the supplies among them.
            demands = chooser.cells(chooser.chosen["demand"]) if "demand" in chooser.chosen else ()
            is_settled = role == "supply" and (
                "source" in self.graph or any(text.startswith("-") for text in demands)
            )
            if chooser.is_open(role) and not is_settled:
                chooser.take(role, [*filter(chooser.has_numbers, _exactly(chooser.names, role))])
        chooser.announce(*AMOUNTS, *others)
        return chooser

    def _choose_numbers(self, has_demands: bool) -> Chooser:
        chooser, options = self._chooser(self.edges), self.options
        with_costs = has_demands or chooser.wants_costs()
        chooser.take_flags("capacity", "cost", "lower")
        # networkx's own names come first.
        exact = {"cost": "weight"} if with_costs else {}
        exact |= {} if options.unit_capacities else {"capacity": "capacity", "lower": "lower"}
        for role, name in exact.items():
            found = [i for i in _exactly(chooser.names, name) if i in chooser.free()]
            if chooser.is_open(role) and (role != "lower" or all(map(chooser.has_numbers, found))):
                chooser.take(role, found)
        chooser.take_numbers(with_costs)
        lacking = chooser.is_open("capacity") and self.edges.count
        if lacking and not (options.unit_capacities or options.empty_capacity):
            present = ", ".join(map(show, sorted(chooser.names)[:20])) or "none at all"
            raise self.source.error(
                f"no edge has the attribute 'capacity'; edges have {present}. Name it with "
                f"{option('capacity_column')}, or give {option('unit_capacities', True)} or "
                f"{option('empty_capacity', 'infinite')}"
            )
        chooser.announce_edges()
        return chooser

    def _name_nodes(self, network: NetworkFile, vertices: Array) -> None:
        """Let labels name nodes too, and show them if the ids are only a program's numbering."""
        flag, attributes = self.options.node_names, list(self.nodes.columns)
        if flag == "id":
            return
        found = [
            i for name in ([flag] if flag else self.labels) for i in roles.flagged(attributes, name)
        ]
        if not found:
            if flag:
                listing = self._chooser(self.nodes).listing()
                raise self.source.error(
                    f"{option('node_names', flag)} is not id, nor among {listing}"
                )
            return
        ids, attribute = self.names.names, attributes[found[0]]
        labels = [""] * len(ids)
        for vertex, label in zip(vertices.tolist(), self.nodes.columns[attribute], strict=True):
            labels[vertex] = clean(label)
        if labels == ids:
            return
        filled = [label or name for label, name in zip(labels, ids, strict=True)]
        distinct = len(set(filled)) == len(ids)
        if flag and not distinct:
            raise self.source.error(
                f"two nodes have one {show(attribute)}; give {option('node_names', 'id')}"
            )
        if flag:
            network.nodes = filled
        elif distinct and _are_numbering(ids):
            network.nodes, network.aliases = filled, ids
        else:
            network.aliases = labels
        network.columns["node"] = attribute


def _exactly(names: list[str], name: str) -> list[int]:
    if name in names:
        return [names.index(name)]
    return [i for i, other in enumerate(names) if clean(other).casefold() == name]


def _are_numbering(ids: Iterable[str]) -> bool:
    return re.fullmatch(r"(?:n?[0-9]+(?:::n[0-9]+)*+\x00)*+", "\0".join([*ids, ""])) is not None
