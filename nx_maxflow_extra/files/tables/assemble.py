"""Makes a network of the columns that a reader has gathered."""

from typing import cast

import numpy as np

from ...model.column import Column
from ...model.decimals import Decimals
from ...model.exact import Array, Scale, show
from ...model.options import option
from ..model import NetworkFile, Options
from ..text.names import lookalikes, stand_in
from ..text.source import Source
from ..text.texts import Texts
from .amounts import Cells, read_amounts, read_capacities
from .roles import key
from .rows import Body

_YES = dict.fromkeys(["true", "yes", "y", "t", "1", "10"], True)  # The key of 1.0 is 10.
_YES |= dict.fromkeys(["false", "no", "n", "f", "0", "00"], False)
_IS_TWO_WAY = dict.fromkeys(["undirected", "mutual", "bidirectional", "twoway"], True)
_IS_TWO_WAY |= dict.fromkeys(["directed", "oneway"], False)
_WAYS = {"both": True, "forward": False}


def assemble(
    body: Body, source: Source, options: Options, point: str, empty_cost: int | None = None
) -> NetworkFile:
    """With no column of capacities, edges have a capacity of 1 if asked, or else no limit."""
    count = len(body.lines)

    def cells(role: str, what: str) -> Cells:
        return Cells(what, body.values[role], body.lines, source, point)

    notes = []
    if options.unit_capacities:
        capacities = np.ones(count, np.int64)
    elif "capacity" in body.values:
        capacities = read_capacities(cells("capacity", "capacity"), options)
    elif options.empty_capacity == "zero" or not count:
        capacities = np.zeros(count, np.int64)
    else:
        unlimited = Column(np.zeros(count, np.int64), Scale(), np.ones(count, np.int8))
        capacities = cast(Array, Decimals(unlimited))
        notes.append("edges have no limits")
    tails, heads = map(np.ascontiguousarray, body.keys.T)
    network = NetworkFile(body.names, tails, heads, capacities, notes=notes)
    if "cost" in body.values:
        network.costs = read_amounts(cells("cost", "cost"), options, empty_cost)
    if "lower" in body.values:
        network.lower = read_amounts(cells("lower", "lower bound"), options)
    return network


def point_out_odd_names(body: Body, source: Source) -> None:
    def warn(name: str, message: str) -> None:
        row = (body.keys == body.names.index(name)).any(axis=1).argmax()
        source.warn(f"{show(name)} {message}", int(body.lines[row]))

    if pair := lookalikes(body.names):
        warn(pair[1], f"and {show(pair[0])} are read as two nodes")
    if name := stand_in(body.names):
        warn(name, "is read as a node; delete its rows if it is none")


def two_way_rows(name: str, texts: Texts, lines: Array, source: Source, sure: bool) -> Array | None:
    """Mark the rows that a column calls undirected, or return None if it is about other things.

    Unless it is `sure` to be about that, a column such as `Type` may hold "pipe" and "pump".
    """
    distinct, which = texts.distinct()
    meanings = _IS_TWO_WAY | ({} if "type" in key(name) else _WAYS)
    if any(word in key(name) for word in ("undirected", "bidirectional", "twoway")):
        meanings |= _YES
    elif key(name).endswith(("directed", "oneway")):
        meanings |= {word: not yes for word, yes in _YES.items()}
    found = [None if text.startswith("-") else meanings.get(key(text)) for text in distinct]
    if not sure and True not in found and (None in found or not found):
        return None
    for position, (text, meaning) in enumerate(zip(distinct, found, strict=True)):
        # An empty cell among "directed" and "undirected" could be either.
        if meaning is None and (text or True in found):
            raise source.error(
                f"{show(text)} in the column {show(name)} is neither directed nor undirected; "
                f"correct it, or give {option('directed', True)} or {option('undirected', True)} "
                "for all edges",
                int(lines[(which == position).argmax()]),
            )
    marked: Array = np.array(found, bool)[which]
    return marked


def doubt_doubled(network: NetworkFile, source: Source) -> None:
    """Warn where a file calls edges undirected, and yet lists each both ways."""
    if not network.directed and network.lists_both_ways(slice(None)):
        source.warn(
            "each undirected edge is listed both ways, and so counts twice; "
            f"{option('directed', True)} counts it once"
        )
