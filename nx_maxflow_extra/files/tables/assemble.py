"""Makes a network of the columns that a reader has gathered."""

from typing import cast

import numpy as np

from ...model.column import Column
from ...model.decimals import Decimals
from ...model.exact import Array, Scale, show
from ..model import NetworkFile, Options
from ..text.names import lookalikes, stand_in
from ..text.source import Source
from .amounts import Cells, read_amounts, read_capacities
from .rows import Body


def no_limits(count: int) -> Array:
    return cast(
        Array, Decimals(Column(np.zeros(count, np.int64), Scale(), np.ones(count, np.int8)))
    )


def assemble(
    body: Body, source: Source, options: Options, point: str, empty_cost: int | None = None
) -> NetworkFile:
    """With no column of capacities, edges have a capacity of 1 if asked, or else no limit."""
    count = len(body.lines)

    def cells(role: str, what: str) -> Cells:
        return Cells(what, body.values[role], body.lines, source, point)

    notes = body.notes
    if options.unit_capacities:
        capacities = np.ones(count, np.int64)
    elif "capacity" in body.values:
        capacities = read_capacities(cells("capacity", "capacity"), options)
    elif options.empty_capacity == "zero" or not count:
        capacities = np.zeros(count, np.int64)
    else:
        capacities = no_limits(count)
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
