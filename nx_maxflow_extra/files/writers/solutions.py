"""Writes the flow on every edge, as a table or as a DIMACS solution."""

from collections.abc import Iterator

from ...model.exact import Array, Number, negated
from ...model.printable import printable
from ..model import NetworkFile
from ..text.names import spreadsheet_cell
from ..text.numerals import format_number, format_numbers

_BATCH = 1 << 15


def _batches(count: int) -> Iterator[slice]:
    return (slice(start, start + _BATCH) for start in range(0, count, _BATCH))


def flow_table(
    network: NetworkFile, flows: Array, others: dict[str, Array], delimiter: str
) -> Iterator[str]:
    """Yield the text of a table with a row for each edge, in the input's order."""
    numbered = network.is_numbered
    names = list(map(str if numbered else spreadsheet_cell, network.nodes))
    columns = {"capacity": network.capacities, "flow": flows}
    if network.costs is not None:
        columns["unit_cost"] = network.costs
    columns |= others
    # Excel takes a file for UTF-8 only if it has the mark.
    mark = "" if all(map(str.isascii, names)) else "\ufeff"
    yield mark + delimiter.join(["from", "to", *columns]) + "\n"
    for part in _batches(len(flows)):
        ends = (map(names.__getitem__, e[part].tolist()) for e in (network.tails, network.heads))
        numbers = (format_numbers(column[part]) for column in columns.values())
        yield "\n".join(map(delimiter.join, zip(*ends, *numbers, strict=True))) + "\n"


def dimacs_solution(network: NetworkFile, flows: Array, optimum: Number) -> Iterator[str]:
    """Yield an `s` line and an `f` line for each edge. Comments give the names of nodes."""
    numbered = network.is_numbered
    ids = network.nodes if numbered else range(1, len(network.nodes) + 1)
    if not numbered:
        yield "".join(f"c node {i} {printable(name)}\n" for i, name in enumerate(network.nodes, 1))
    yield f"s {format_number(optimum)}\n"
    for part in _batches(len(flows)):
        columns = (column[part].tolist() for column in (network.tails, network.heads, flows))
        yield "".join(
            f"f {ids[tail]} {ids[head]} {format_number(flow)}\n"
            if flow >= 0 or (network.directed and network.two_way is None)
            else f"f {ids[head]} {ids[tail]} {format_number(negated(flow))}\n"
            for tail, head, flow in zip(*columns, strict=True)
        )
