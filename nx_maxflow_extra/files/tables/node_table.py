"""Reads a table of nodes: their supplies, demands, bounds and costs, and where they are."""

import math
from collections.abc import Iterable
from dataclasses import replace
from decimal import MAX_PREC, localcontext

import numpy as np

from ...model.exact import Array, Number, show
from ...model.options import option
from ..model import NODE_ARGUMENTS, NetworkFile, Options
from ..text.lookup import Lookup
from ..text.names import is_total, lookalikes, nearest_name
from ..text.numerals import parse_local
from ..text.source import Source
from . import roles
from .amounts import Cells, read_amounts, read_capacities
from .choice import NOUNS, Chooser
from .header import find_header
from .rows import Body, Shape

AMOUNTS = ("supply", "demand")

type ByRow = dict[int, Number]


def read_node_table(source: Source, options: Options, network: NetworkFile, kind: str) -> None:
    """Give `network` what a table has. Its `kind` is "demands", "nodes" or "coordinates"."""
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
    chooser = header.chooser(source, options)
    _choose(chooser, lookup, kind, network)
    values = {role: column for role, column in chooser.chosen.items() if role != "node"}
    usual = len(header.names) or header.width
    shape = Shape(header.delimiter, header.width, usual, {"node": chooser.chosen["node"]}, values)
    body = header.read(rest, shape, source)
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
    columns = {
        role: Cells(role, texts, body.lines, source, header.point)
        for role, texts in body.values.items()
        if role not in ("x", "y")
    }
    if columns:
        _add_numbers(network, body, vertices, read_node_numbers(columns, options, True), source)
        network.columns |= {k: v for k, v in chooser.labels().items() if k not in ("x", "y")}
        network.notes += body.notes
    if "x" in values and "y" in values and options.with_points:
        set_points(network, np.array(vertices, int), body.values["x"], body.values["y"])


def _choose(chooser: Chooser, lookup: Lookup, kind: str, network: NetworkFile) -> None:
    wanted = [*AMOUNTS] * (kind == "demands") + ["node_capacity", "node_lower"]
    wanted += ["node_cost"] * (network.costs is not None)
    wanted += ["penalty"] * (kind == "demands" or network.demands is not None)
    wanted *= kind != "coordinates"
    chooser.take_flags("node", *wanted)
    for role in wanted:
        # The price at a node is seldom a charge for passing through it.
        worst = roles.USUAL if role == "node_cost" else roles.RARER
        chooser.take_named(role, worst, needed=role in AMOUNTS)
    if kind == "demands" and not chooser.chosen.keys() & AMOUNTS:
        raise chooser.error(
            f"give {option('supply_column')} if positive numbers send, "
            f"or {option('demand_column')} if they receive, to choose among {chooser.listing()}"
        )
    for axis in "x", "y":
        found = roles.best_named(chooser.names, axis)
        chooser.take(axis, [i for i in found if i in chooser.free()][:1])
        if kind == "coordinates" and axis not in chooser.chosen:
            raise chooser.error(f"x and y, or lon and lat, are not among {chooser.listing()}")
    if "node" not in chooser.chosen:
        _choose_names(chooser, lookup)
    if kind == "nodes" and chooser.options.nodes is not None and not chooser.chosen.keys() & wanted:
        flag = option("node_capacity_column")
        raise chooser.error(f"give {flag} to choose among {chooser.listing()}")
    chooser.announce(*(*AMOUNTS, "penalty", *NODE_ARGUMENTS) * bool(wanted))


def _choose_names(chooser: Chooser, lookup: Lookup) -> None:
    """Take the column that has most of the edges' nodes. pandas' index has no name."""
    free = chooser.free()
    index = [0] if chooser.names[:1] == [""] and any(chooser.cells(0)) else []
    named = [i for i in roles.node_columns(chooser.names) if i in free]
    cells = {i: tuple(chooser.cells(i)) for i in index + (named or free)}
    known = {i: sum(map(lookup.__contains__, set(cells[i]))) for i in cells}
    most = max(known.values(), default=0)
    best = sorted({cells[i]: i for i in known if known[i] == most}.values())
    # pandas may have numbered the rows in front of the nodes, or the nodes may be that index.
    is_next = best[1:] == [1] and not roles.is_measure(str(chooser.label(1)))
    is_doubtful = best[:1] == index and len(best) > 1 and bool(named or is_next)
    if named or most:
        is_sure = "node" in roles.words_of(str(chooser.label(best[-1])))
        chooser.take("node", best[is_doubtful:], is_doubtful and not is_sure)
    chooser.take_rest(["node"])


def read_node_numbers(
    columns: dict[str, Cells], options: Options, unsigned: bool = False
) -> dict[str, ByRow]:
    """Return the numbers that count, by row, under "demands" and the values of `NODE_ARGUMENTS`.

    If `unsigned`, a supply and a demand that have a column each must not be negative.
    """
    found: dict[str, ByRow] = {}
    amounts: dict[str, list[Number]] = {}
    for role, cells in columns.items():
        cells = cells._replace(what=NOUNS.get(role, role))
        idle = math.inf if role in ("node_capacity", "penalty") else 0
        if role == "node_capacity":
            column = read_capacities(cells, replace(options, empty_capacity="infinite")).tolist()
        else:
            column = read_amounts(cells, options, idle).tolist()
        if role not in AMOUNTS:
            found[NODE_ARGUMENTS[role]] = {row: n for row, n in enumerate(column) if n != idle}
            continue
        amounts[role] = column
        if unsigned and columns.keys() >= {*AMOUNTS} and min(column) < 0:
            raise cells.error(
                f"the {role} is negative, though supply and demand have a column each; "
                "write both without signs",
                next(row for row, number in enumerate(column) if number < 0),
            )
    if amounts:
        zeros = [0] * max(map(len, amounts.values()))
        pairs = zip(*(amounts.get(role, zeros) for role in AMOUNTS), strict=True)
        with localcontext(prec=MAX_PREC):
            found["demands"] = {row: d - s for row, (s, d) in enumerate(pairs)}
    return found


def _add_numbers(
    network: NetworkFile, body: Body, vertices: list[int], found: dict[str, ByRow], source: Source
) -> None:
    """A place that no edge touches is added, so that an infeasible plan can name it."""
    if "demands" in found:
        network.sources, network.sinks = [], []
        found["demands"] = {row: amount for row, amount in found["demands"].items() if amount}
    strangers: list[str] = []
    seen: set[int] = set()
    for row in sorted(set[int]().union(*found.values())):
        if (vertex := vertices[row]) >= 0 and vertex not in seen:
            seen.add(vertex)
            continue
        name, line = body.names[row], int(body.lines[row])
        if vertex >= 0:
            raise source.error(f"{show(name)} has a row under another name too; keep one", line)
        if is_total(name, loosely=True):
            body.notes.append(f"the total on line {line} of the nodes is skipped")
            continue
        if not strangers:
            is_needy = any(row in found.get(kind, ()) for kind in ("demands", "node_lower"))
            _doubt_stranger(network, name, line, source, is_needy)
        vertices[row] = len(network.nodes) + len(strangers)
        strangers.append(name)
    for name, numbers in found.items():
        network.set_at_nodes(name, {v: n for r, n in numbers.items() if (v := vertices[r]) >= 0})
    if strangers:
        network.nodes = [*network.nodes, *strangers]
        if network.points is not None:
            network.points = np.vstack([network.points, np.full((len(strangers), 2), np.nan)])
        if network.zones is not None:
            network.zones = np.pad(network.zones, (0, len(strangers)))
        network.aliases = network.aliases and network.aliases + [""] * len(strangers)


def _doubt_stranger(
    network: NetworkFile, name: str, line: int, source: Source, is_needy: bool
) -> None:
    close = nearest_name(network.nodes, name)
    hint = "" if close is None else f"; did you mean {show(close)}?"
    if network.is_numbered or (is_needy and close is not None and lookalikes([str(close), name])):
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
