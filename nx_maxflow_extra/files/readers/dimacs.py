"""Reads the DIMACS `max` and `min` formats into arrays.

Nothing is allocated on the header's word alone: memory grows with the lines that are read.
"""

import math
import re

import numpy as np

from ...kernels import widths
from ...kernels.passes.dimacs import Scanner
from ...model.exact import Array, Number, negated, show
from ...model.instance import MAX_EDGES, MAX_NODES
from ...model.options import option
from ..model import NetworkFile, Options, number_array
from ..text.numerals import negative_capacity, not_a_number, parse_plain
from ..text.source import Source

MAX_UNUSED_NODES = 100_000

_ARC_FIELDS = {
    "max": ("tail", "head", "capacity"),
    "min": ("tail", "head", "lower bound", "capacity", "cost"),
}
_CONTENT = re.compile(rb"^[ \t]*[^cC \t\n].*\n", re.MULTILINE)
_ARC_LETTER = re.compile(rb"^(?:[ \t]|\xc2\xa0)*[aA]", re.MULTILINE)


def read_dimacs_arrays(source: Source, no_limit: Number | None = None) -> NetworkFile:
    reader = _Reader(source, no_limit)
    for line, count, block in source.blocks():
        start = 0
        while not reader.kind and (found := _CONTENT.search(block, start)):
            skipped = block.count(b"\n", start, found.end())
            start, line, count = found.end(), line + skipped, count - skipped
            reader.read_line(found[0], line - 1)
        if reader.kind and count:
            reader.read_block(block[start:], line, count)
    return reader.finish()


class _Reader:
    def __init__(self, source: Source, no_limit: Number | None) -> None:
        self.source, self.no_limit = source, no_limit
        self.kind = ""
        self.header_line = self.node_count = self.declared_arcs = self.arc_count = 0
        self.columns: list[Array] = []
        self.terminals: dict[str, int] = {}
        self.demands: dict[int, Number] = {}

    def read_block(self, block: bytes, first_line: int, line_count: int) -> None:
        if b"A" in block or b"\xa0" in block:
            block = _ARC_LETTER.sub(b"a", block)
        text = np.frombuffer(block, np.uint8)
        scanner = widths.for_indices(Scanner)
        fields, others = scanner(text, line_count, self.node_count, self.kind == "min").scan()
        fields[:2] -= 1
        columns = list(fields)
        lines = block.split(b"\n") if len(others) else []
        arcs, rows = [], []
        for offset, arc in others.tolist():
            row = self.read_line(lines[offset], first_line + offset, is_arc=arc >= 0)
            if row:
                arcs.append(arc)
                rows.append(row)
        for position, numbers in enumerate(zip(*rows, strict=True)):
            values = number_array(list(numbers))
            if values.dtype == object:
                columns[position] = columns[position].astype(object)
            columns[position][arcs] = values
        room = self.declared_arcs - self.arc_count
        if len(columns[0]) > room:
            extra = list(_ARC_LETTER.finditer(block))[room].start()
            raise self.source.error(
                f"there are more arcs than the {self.declared_arcs:,} that line "
                f"{self.header_line} declares",
                first_line + block.count(b"\n", 0, extra),
            )
        self._append(columns)

    def _append(self, columns: list[Array]) -> None:
        """Store arcs in arrays that grow eightfold, and end at just the declared length."""
        start, length = self.arc_count, self.declared_arcs
        self.arc_count += len(columns[0])
        while length // 8 > self.arc_count:
            length //= 8
        for position, column in enumerate(columns):
            kept = self.columns[position]
            dtype = column.dtype if column.dtype == object else kept.dtype
            if len(kept) < self.arc_count or dtype != kept.dtype:
                self.columns[position] = np.empty(length, dtype)
                self.columns[position][:start] = kept[:start]
            self.columns[position][start : self.arc_count] = column

    def read_line(self, data: bytes, line: int, is_arc: bool = False) -> list[Number] | None:
        """Read a line that is not plain. Return the fields of an arc, with nodes from 0."""
        text = data.decode(errors="replace").strip()
        letter, *words = text.lower().split() or ["c"]
        try:
            if letter.startswith("c") or text == "\x1a":
                return None
            if letter == "p":
                self._read_problem(words, line)
            elif not self.kind:
                raise ValueError(f"expected 'p max NODES ARCS' or 'p min ...', not {show(text)}")
            elif letter == "a" and is_arc:
                return self._read_arc(words)
            elif letter == "n":
                self._read_node(words)
            else:
                raise ValueError(f"expected a line that starts with a, n or c, not {show(text)}")
        except ValueError as error:
            raise self.source.error(str(error), line) from None
        return None

    def _read_problem(self, words: list[str], line: int) -> None:
        if self.kind:
            raise ValueError(f"a second problem line follows that on line {self.header_line}")
        if words and words[0] not in _ARC_FIELDS:
            raise ValueError(f"the problem is {show(words[0])}; only 'max' and 'min' are read")
        if len(words) != 3:
            raise ValueError("a problem line is 'p max NODES ARCS' or 'p min NODES ARCS'")
        self.node_count = read_count(words[1], "nodes", MAX_NODES)
        self.declared_arcs = read_count(words[2], "arcs", MAX_EDGES)
        self.kind, self.header_line = words[0], line
        dtypes = [np.int32] * 2 + [np.int64] * (len(_ARC_FIELDS[self.kind]) - 2)
        self.columns = [np.empty(0, dtype) for dtype in dtypes]

    def _vertex(self, word: str) -> int:
        node = parse_plain(word)
        if not isinstance(node, int) or not 1 <= node <= self.node_count:
            raise ValueError(f"the node {show(word)} is not a number from 1 to {self.node_count:,}")
        return node - 1

    def _read_arc(self, words: list[str]) -> list[Number]:
        names = _ARC_FIELDS[self.kind]
        if len(words) != len(names):
            raise ValueError(
                f"an arc of a {self.kind} problem has {len(names)} fields ({', '.join(names)}), "
                f"not {len(words)}"
            )
        numbers = list(map(_number, words[2:], names[2:]))
        lower, capacity = (0, numbers[0]) if self.kind == "max" else numbers[:2]
        if capacity < 0 and capacity < lower and capacity != self.no_limit:
            raise ValueError(negative_capacity(words[names.index("capacity")]))
        return [self._vertex(words[0]), self._vertex(words[1]), *numbers]

    def _read_node(self, words: list[str]) -> None:
        if self.kind == "min":
            if len(words) != 2:
                raise ValueError("a node line of a min problem is 'n NODE SUPPLY'")
            if (vertex := self._vertex(words[0])) in self.demands:
                raise ValueError(f"node {vertex + 1} has a second supply")
            supply = _number(words[1], "supply")
            self.demands[vertex] = negated(supply)
            return
        if len(words) != 2 or words[1] not in ("s", "t"):
            raise ValueError("a node line of a max problem is 'n NODE s' or 'n NODE t'")
        vertex, role = self._vertex(words[0]), words[1]
        if role in self.terminals:
            raise ValueError(f"a second {'source' if role == 's' else 'sink'} is named")
        if vertex in self.terminals.values():
            raise ValueError(f"node {vertex + 1} is both the source and the sink")
        self.terminals[role] = vertex

    def finish(self) -> NetworkFile:
        if not self.kind:
            raise self.source.error("there is no problem line, such as 'p max NODES ARCS'")
        if self.arc_count < self.declared_arcs:
            raise self.source.error(
                f"{self.declared_arcs:,} arcs are declared, but the file has only "
                f"{self.arc_count:,}; it may have been cut short",
                self.header_line,
            )
        tails, heads, *numbers = self.columns
        network = NetworkFile(range(1, self.node_count + 1), tails, heads, numbers[0])
        if self.kind == "min":
            network.lower, network.capacities, network.costs = numbers
            network.demands = self.demands
        network.sources = [self.terminals["s"]] if "s" in self.terminals else []
        network.sinks = [self.terminals["t"]] if "t" in self.terminals else []
        drop_unused_nodes(network)
        return network


def read_count(word: str, what: str, limit: int) -> int:
    if not (word.isascii() and word.isdigit()):
        raise ValueError(f"the number of {what}, {show(word)}, is not a whole number")
    if len(word) > 30 or int(word) > limit:
        raise ValueError(f"the number of {what}, {show(word)}, is past the limit of {limit:,}")
    return int(word)


def _number(word: str, what: str) -> Number:
    if (number := parse_plain(word)) is None:
        hint = "; DIMACS has decimal points, and no commas" if "," in word else ""
        raise ValueError(not_a_number(what, word) + hint)
    if number == math.inf and what not in ("capacity", "cost"):
        raise ValueError(f"the {what} cannot be infinite")
    return number


def drop_unused_nodes(network: NetworkFile) -> None:
    """Keep only the nodes that some line names, so that a header alone costs no memory."""
    if len(network.nodes) <= 2 * len(network.tails) + len(network.demands or ()) + MAX_UNUSED_NODES:
        return
    named = np.array([*network.sources, *network.sinks, *(network.demands or ())], np.int32)
    used = np.unique(np.concatenate([network.tails, network.heads, named]))
    network.nodes = (used + 1).tolist()
    network.tails = used.searchsorted(network.tails).astype(np.int32)
    network.heads = used.searchsorted(network.heads).astype(np.int32)
    network.sources = used.searchsorted(network.sources).tolist()
    network.sinks = used.searchsorted(network.sinks).tolist()
    if network.demands:
        vertices = used.searchsorted(list(network.demands)).tolist()
        network.demands = dict(zip(vertices, network.demands.values(), strict=True))


def read_problem(source: Source, options: Options) -> NetworkFile:
    no_limit = parse_plain(options.no_limit or "")
    network = read_dimacs_arrays(source, no_limit)
    if no_limit is not None and (marked := network.capacities == no_limit).any():
        network.capacities = np.where(marked, math.inf, network.capacities.astype(object))
    if options.unit_capacities:
        network.capacities = np.ones(len(network.tails), np.int64)
    if options.with_costs and network.costs is None:
        flag = option("cost_column" if options.demands is None else "demands")
        raise source.error(f"a DIMACS max problem has no costs, which {flag} needs")
    return network
