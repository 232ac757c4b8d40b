"""Reads a table of nodes: what each supplies or demands, and where it is."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import MAX_PREC, localcontext

import numpy as np

from ...model.exact import Array, Number, show
from ...model.options import option
from ..model import NetworkFile, Options
from ..text.lookup import Lookup
from ..text.names import lookalikes, nearest_name
from ..text.numerals import parse_local
from ..text.source import Source
from . import roles
from .amounts import Cells, read_amounts
from .choice import Chooser
from .header import Header, find_header
from .rows import Body, Shape, read_body

_AMOUNTS = ("supply", "demand")


def read_node_table(
    source: Source, options: Options, network: NetworkFile, with_demands: bool
) -> None:
    """Give `network` the table's coordinates, and its demands if they are wanted."""
    options = replace(options, header=None)
    # The flag may be meant for the edges alone.
    if options.delimiter is not None and options.delimiter.encode() not in source.head:
        options = replace(options, delimiter=None)
    blocks = source.utf8_blocks()
    if source.name.lower().endswith(".tntp"):
        blocks = ((line, count, data.replace(b";", b" ")) for line, count, data in blocks)
        options = replace(options, delimiter=" ")
    header, rest = find_header(source, blocks, options, of_nodes=True)
    lookup = Lookup(network.nodes, network.aliases)
    chooser = Chooser(source, options, header.line, header.names, header.width)
    _choose(chooser, header, lookup, with_demands)
    values = {role: column for role, column in chooser.chosen.items() if role != "node"}
    usual = len(header.names) or header.width
    shape = Shape(header.delimiter, header.width, usual, {"node": chooser.chosen["node"]}, values)
    body = read_body(rest, shape, source)
    if not len(body.lines):
        raise source.error("no nodes follow the header", header.line)
    if len(body.names) < len(body.lines):
        row = int((body.keys[:, 0] != np.arange(len(body.lines))).argmax())
        first = int(body.keys[row, 0])
        message = f"{show(body.names[first])} has a row on line {body.lines[first]} too; keep one"
        raise source.error(message, int(body.lines[row]))
    vertices = []
    for name, line in zip(body.names, body.lines.tolist(), strict=True):
        try:
            vertices.append(-1 if (vertex := lookup.find(name)) is None else vertex)
        except ValueError as error:
            raise source.error(f"{show(name)} {error}", line) from None
    if with_demands:
        _add_demands(network, body, vertices, _net_demands(body, header, source, options), source)
        network.columns |= {k: v for k, v in chooser.labels().items() if k not in ("x", "y")}
    if "x" in values and "y" in values and options.with_points:
        set_points(network, np.array(vertices, int), body.values["x"], body.values["y"])


def _choose(chooser: Chooser, header: Header, lookup: Lookup, with_demands: bool) -> None:
    chooser.take_flags("node", *_AMOUNTS * with_demands)
    if with_demands:
        chooser.take_named(*_AMOUNTS)
        if not set(_AMOUNTS) & set(chooser.chosen):
            raise chooser.error(
                f"give {option('supply_column')} if positive numbers send, "
                f"or {option('demand_column')} if they "
                f"receive, to choose among {chooser.listing()}"
            )
    for axis in "x", "y":
        chooser.take(axis, roles.best_named(header.names, axis, set(chooser.chosen.values()))[:1])
        if not with_demands and axis not in chooser.chosen:
            raise chooser.error(f"x and y, or lon and lat, are not among {chooser.listing()}")
    if "node" not in chooser.chosen:
        # Of `id` and `name`, the edges use one.
        free = chooser.free()
        named = [i for i in roles.node_columns(header.names) if i in free]
        samples = {i: ["".join(cells[i : i + 1]) for _, cells in header.rows] for i in free}
        known = {i: sum(map(lookup.__contains__, samples[i])) for i in named or free}
        most = max(known.values(), default=0)
        best = {tuple(samples[i]): i for i in known if known[i] == most}
        if named or most:
            chooser.take("node", sorted(best.values()))
        chooser.take_rest(["node"])
    chooser.announce()


def net_demands(columns: dict[str, list[Number]]) -> list[Number]:
    """Return each row's demand less its supply, exactly."""
    if "supply" not in columns:
        return columns["demand"]
    demands = columns.get("demand") or [0] * len(columns["supply"])
    with localcontext(prec=MAX_PREC):
        return [d - s for d, s in zip(demands, columns["supply"], strict=True)]  # type: ignore[operator]


def _net_demands(body: Body, header: Header, source: Source, options: Options) -> list[Number]:
    columns = {}
    for role in set(_AMOUNTS) & set(body.values):
        cells = Cells(role, body.values[role], body.lines, source, header.point)
        columns[role] = read_amounts(cells, options).tolist()
    if len(columns) == 2:
        for role, numbers in sorted(columns.items()):
            if (row := next((i for i, n in enumerate(numbers) if n < 0), None)) is not None:
                raise source.error(
                    f"the {role} is negative, though supply and demand have a column each; "
                    "write both without signs",
                    int(body.lines[row]),
                )
    return net_demands(columns)


def _add_demands(
    network: NetworkFile, body: Body, vertices: list[int], amounts: list[Number], source: Source
) -> None:
    """A place that no edge touches is added, so that an infeasible plan can name it."""
    network.demands, network.sources, network.sinks = {}, [], []
    strangers: list[str] = []
    for row, (name, amount) in enumerate(zip(body.names, amounts, strict=True)):
        if not amount:
            continue
        line = int(body.lines[row])
        if vertices[row] < 0:
            if not strangers:
                _doubt_stranger(network, name, line, source)
            vertices[row] = len(network.nodes) + len(strangers)
            strangers.append(name)
        elif vertices[row] in network.demands:
            raise source.error(f"{show(name)} has a row under another name too; keep one", line)
        network.demands[vertices[row]] = amount
    if strangers:
        network.nodes = [*network.nodes, *strangers]
        if network.points is not None:
            network.points = np.vstack([network.points, np.full((len(strangers), 2), np.nan)])
        network.aliases = network.aliases and network.aliases + [""] * len(strangers)


def _doubt_stranger(network: NetworkFile, name: str, line: int, source: Source) -> None:
    close = nearest_name(network.nodes, name)
    hint = "" if close is None else f"; did you mean {show(close)}?"
    if network.is_numbered or (close is not None and lookalikes([str(close), name])):
        raise source.error(f"{show(name)} is not a node of the network{hint}", line)
    source.warn(f"no edge touches {show(name)}{hint}", line)


def set_points(network: NetworkFile, vertices: Array, xs: Iterable[str], ys: Iterable[str]) -> None:
    """Keep the coordinates that are numbers. They only serve pictures, so none is an error."""
    points = np.full((len(network.nodes) + 1, 2), np.nan)
    for axis, texts in enumerate((xs, ys)):
        points[vertices, axis] = list(map(_coordinate, texts))
    network.points = points[:-1]


def _coordinate(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return float(str(parse_local(text, "comma") or "nan"))
