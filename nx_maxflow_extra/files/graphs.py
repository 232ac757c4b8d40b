"""DIMACS files to networkx graphs, and back."""

import io
import numbers
import os
import sys
from collections.abc import Hashable, Iterable, Iterator
from contextlib import ExitStack
from decimal import Decimal
from importlib import import_module
from itertools import islice
from typing import Any

import networkx as nx
import numpy as np

from ..model.convert import Attribute, Graph, read_edges
from ..model.exact import Scale, negated, show, to_ratio
from ..model.instance import MAX_NODES
from ..model.nodes import check_terminals
from ..model.public import public
from .readers.dimacs import read_dimacs_arrays
from .text.numerals import MAX_LENGTH, format_number
from .text.source import File, open_source
from .writers.atomic import replacing

_COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}


@public
def read_dimacs(path: File, *, max_size: int | None = None) -> "nx.DiGraph[int]":  # noqa: UP037
    """Read a maximum-flow or minimum-cost problem in DIMACS format.

    Parameters
    ----------
    path : path, "-" for standard input, or open file
        Plain, or compressed with gzip, bzip2, xz or zip.
    max_size : int, optional
        The most bytes that a compressed file may expand to. By default that is 200 times
        its size, but at least 16 MiB and at most 1 GiB.

    Returns
    -------
    G : DiGraph, or MultiDiGraph if there are parallel arcs
        Nodes are the file's numbers, and ``G.graph["problem"]`` is "max" or "min". Edges
        have a ``capacity``. A max problem has ``G.graph["source"]`` and ``["sink"]``.
        In a min problem, edges have a ``weight``, and a ``lower`` bound unless it is 0;
        a node's ``demand`` is the negative of its supply. Numbers are ints or Decimals.
        To honour lower bounds, call this package's solvers with ``lower="lower"``.

    Raises
    ------
    NetworkXError
        If the file is malformed or past a limit. The message names the line.

    Examples
    --------
    >>> import io
    >>> import networkx as nx
    >>> from nx_maxflow_extra import read_dimacs
    >>> G = read_dimacs(io.StringIO("p max 3 2\\nn 1 s\\nn 3 t\\na 1 2 5\\na 2 3 0.1\\n"))
    >>> nx.maximum_flow_value(G, G.graph["source"], G.graph["sink"])
    Decimal('0.1')
    """
    with open_source(path, max_size=max_size) as source:
        network = read_dimacs_arrays(source)
    pairs = network.tails.astype(np.int64) * len(network.nodes) + network.heads
    pairs.sort()
    G: nx.DiGraph[int] = nx.MultiDiGraph() if (pairs[1:] == pairs[:-1]).any() else nx.DiGraph()
    G.graph["problem"] = network.kind
    nodes: list[Any] = list(network.nodes)
    G.add_nodes_from(nodes)
    data = [{"capacity": capacity} for capacity in network.capacities.tolist()]
    if network.costs is None or network.lower is None:
        for role, letter, found in ("source", "s", network.sources), ("sink", "t", network.sinks):
            if not found:
                raise source.error(f"no line 'n NODE {letter}' names the {role}")
            G.graph[role] = nodes[found[0]]
    else:
        columns = (network.costs.tolist(), network.lower.tolist())
        for attributes, cost, lower in zip(data, *columns, strict=True):
            attributes["weight"] = cost
            if lower:
                attributes["lower"] = lower
        for vertex, demand in (network.demands or {}).items():
            G.nodes[nodes[vertex]]["demand"] = demand
    tails, heads = (map(nodes.__getitem__, end.tolist()) for end in (network.tails, network.heads))
    G.add_edges_from(zip(tails, heads, data, strict=True))
    return G


@public
def write_dimacs(
    G: Graph,
    path: File,
    s: Hashable | None = None,
    t: Hashable | None = None,
    *,
    capacity: Attribute = "capacity",
    demand: Hashable = "demand",
    weight: Attribute = "weight",
    lower: Attribute = "lower",
) -> dict[Any, int]:
    """Write a max problem if there is a source and a sink, and otherwise a min problem.

    Parameters
    ----------
    G : networkx graph
        In a max problem, an undirected edge becomes two arcs.
    path : path, "-" for standard output, or open file
        A path is replaced atomically, and compressed if it ends in .gz, .bz2 or .xz.
    s, t : node, optional
        By default ``G.graph["source"]`` and ``G.graph["sink"]``, as `read_dimacs` sets them.
    capacity, demand, weight, lower : attribute names
        A missing capacity is written as ``inf``, and a float as its shortest decimal.

    Returns
    -------
    dict
        The number of each node in the file. Nodes keep their numbers if all are positive
        integers, and are otherwise numbered from 1 in the graph's order.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_maxflow_extra import write_dimacs
    >>> G = nx.DiGraph([("well", "town", {"capacity": 2.5})])
    >>> numbers = write_dimacs(G, "-", "well", "town")
    p max 2 1
    n 1 s
    n 2 t
    a 1 2 2.5
    >>> numbers
    {'well': 1, 'town': 2}
    """
    s = G.graph.get("source") if s is None else s
    t = G.graph.get("sink") if t is None else t
    edges, capacities = read_edges(G).visible(capacity)
    columns = {"capacity": capacities}
    number_of = _number_nodes(edges.nodes)
    if s is None and t is None:
        kind, node_lines = "min", _supply_lines(G, demand, number_of)
        columns = {"lower bound": edges.values(lower, 0), **columns}
        columns["cost"] = edges.values(weight, 0)
    else:
        kind, node_lines = "max", _terminal_lines(G, s, t, number_of)

    ids = list(number_of.values())
    arc_lines = []
    ends = zip(edges.tails.tolist(), edges.heads.tolist(), strict=True)
    for edge, (tail, head) in enumerate(ends):
        fields = ""
        for what, values in columns.items():
            try:
                fields += " " + _field(values[edge], what, kind)
            except ValueError as error:
                raise nx.NetworkXError(
                    f"the {what} of edge {edges.name(edge)} is {show(values[edge])}, which {error}"
                ) from None
        arc_lines.append(f"a {ids[tail]} {ids[head]}{fields}\n")
        if not G.is_directed() and tail != head:
            arc_lines.append(f"a {ids[head]} {ids[tail]}{fields}\n")
    header = f"p {kind} {max(ids, default=0)} {len(arc_lines)}\n"
    _write(path, [header, *node_lines, *arc_lines])
    return number_of


def _number_nodes(nodes: list[Any]) -> dict[Any, int]:
    if all(isinstance(node, numbers.Integral) and 1 <= int(node) <= MAX_NODES for node in nodes):
        return {node: int(node) for node in nodes}
    return {node: number for number, node in enumerate(nodes, 1)}


def _terminal_lines(G: Graph, s: Any, t: Any, number_of: dict[Any, int]) -> list[str]:
    if s is None or t is None:
        raise nx.NetworkXError("a max problem needs both s and t")
    check_terminals(G, s, t, show)
    return [f"n {number_of[s]} s\n", f"n {number_of[t]} t\n"]


def _supply_lines(G: Graph, demand: Hashable, number_of: dict[Any, int]) -> list[str]:
    demands = {node: G.nodes[node][demand] for node in number_of if demand in G.nodes[node]}
    if not demands and G.graph.get("problem") != "min":
        raise nx.NetworkXError(
            f"give s and t for a max problem; for a min problem, some node needs a {show(demand)}"
        )
    if not G.is_directed():
        raise nx.NetworkXNotImplemented("a min problem needs a directed graph")
    lines = []
    for node, value in demands.items():
        try:
            supply = negated(Decimal(_field(value, "demand", "min")))
        except ValueError as error:
            message = f"the demand of node {show(node)} is {show(value)}, which {error}"
            raise nx.NetworkXError(message) from None
        lines.append(f"n {number_of[node]} {format_number(supply)}\n")
    return lines


def _field(value: Any, what: str, kind: str) -> str:
    """Return a number as text. A ValueError completes the sentence "The value ..."."""
    if type(value) is int and 0 <= value < 1 << 64:
        return str(value)
    number_kind, top, bottom = to_ratio(value)
    if not bottom:
        if what not in ("capacity", "cost") or top < 0:
            raise ValueError("is infinite")
        return "inf"
    if top < 0 and what == "capacity" and kind == "max":
        raise ValueError("is negative")
    if number_kind is float:
        text = format_number(Decimal(str(value)))
    else:
        most = min(bottom.bit_length(), MAX_LENGTH)
        places = next((places for places in range(most + 1) if 10**places % bottom == 0), None)
        if places is None:
            raise ValueError(f"is not a decimal of at most {MAX_LENGTH:,} places")
        text = format_number(Scale(Decimal, 10**places).nearest(top * 10**places // bottom))
    if len(text) > MAX_LENGTH:
        raise ValueError(f"takes more than {MAX_LENGTH:,} characters")
    return text


def _batches(lines: Iterable[str]) -> Iterator[str]:
    remaining = iter(lines)
    while batch := "".join(islice(remaining, 1 << 14)):
        yield batch


def _write(path: File, lines: list[str]) -> None:
    with ExitStack() as stack:
        stream: Any = sys.stdout if path == "-" else path
        if isinstance(stream, str | os.PathLike):
            module = _COMPRESSORS.get(os.path.splitext(stream)[1].lower())
            stream = stack.enter_context(replacing(stream))
            if module == "gzip":  # Its header would record the draft's name, and the time.
                stream = import_module(module).GzipFile("", "wb", 6, stream, mtime=0)
            elif module:
                stream = import_module(module).open(stream, "wb")
            if module:
                stack.enter_context(stream)
        binary = isinstance(stream, io.RawIOBase | io.BufferedIOBase)
        binary = binary or "b" in str(getattr(stream, "mode", ""))
        for batch in _batches(lines):
            stream.write(batch.encode() if binary else batch)
