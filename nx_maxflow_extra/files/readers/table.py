"""Reads an edge table or an edge list, as people and programs save them."""

import re
from dataclasses import replace

import numpy as np

from ...model.exact import show
from ...model.options import option
from ..model import NetworkFile, Options
from ..tables import roles
from ..tables.assemble import assemble, point_out_odd_names
from ..tables.choice import ENDS, Chooser, choose_edge_columns
from ..tables.directions import direction_columns, obey_directions
from ..tables.header import Header, counts_from_zero, filled, find_header
from ..tables.rows import COMMENT_MARKS, Body, Shape
from ..text.numerals import is_number
from ..text.source import Source
from .matrices import is_square, read_found_square
from .transport import is_cost_table, read_cost_table

_KONECT = re.compile(r"%\s*(sym|asym|bip)(?:\s+(\w+))?\s*")
_UNDIRECTED = re.compile(r"[#%]\s*undirected graph\b", re.IGNORECASE)
_SNAP_COUNTS = re.compile(r"#\s*Nodes: [0-9]+\s+Edges: ([0-9]{1,18})\s*")


def read_table(source: Source, options: Options) -> NetworkFile:
    header, blocks = find_header(source, source.utf8_blocks(), options)
    konect = _KONECT.fullmatch(header.text_above[0]) if header.text_above else None
    if konect and not header.names:
        header.width = max(filled(cells) for _, cells in header.rows)
        header.names = ["from", "to", "weight", "time", *[""] * header.width][: header.width]
    elif options.format == "matrix" or not (options.format or _names_columns(options)):
        is_matrix = options.format == "matrix"
        if is_cost_table(header, options) or (is_matrix and options.with_costs):
            return read_cost_table(source, options, header, blocks)
        if is_matrix or is_square(header, source):
            read = read_cost_table if options.with_costs else read_found_square
            return read(source, options, header, blocks)
    chooser = header.chooser(source, options)
    choose_edge_columns(chooser)
    _refuse_edges_above(header, chooser)
    values = {role: i for role, i in chooser.chosen.items() if role not in ENDS}
    values |= direction_columns(chooser)
    keys = {role: chooser.chosen[role] for role in ENDS}
    usual, has_index = len(header.names) or header.width, header.names[:1] == [""]
    shape = Shape(
        header.delimiter, header.width, usual, keys, values, has_index and 0 not in keys.values()
    )
    body = header.read(blocks, shape, source)
    if not len(body.lines):
        raise source.error("no edges follow the header", header.line)
    if not header.names and options.header is None and header.delimiter != " ":
        _doubt_numbered(header, body, source)
    counted = _check_counts(header, body, source, options)
    if konect and konect[1] == "bip":
        _tell_sides_apart(body)
    network = assemble(body, source, options, header.point)
    network.columns = chooser.labels()
    if counted:
        network.notes.append(f"line {counted} holds counts")
    if header.delimiter == " " or konect:
        network.format = "edgelist"
    if konect and konect[1] == "bip":
        network.notes.append("the two sides' nodes start with L and R")
    if options.directed is None:
        if (konect and konect[1] != "asym") or any(map(_UNDIRECTED.match, header.text_above)):
            network.directed = False
            network.notes.append("a comment says that edges are undirected")
        obey_directions(network, body, values, chooser)
    if "capacity" in chooser.chosen and {"lanes", "fromnodeid"} <= set(
        map(roles.key, header.names)
    ):
        source.warn("GMNS gives capacities for one lane; they are not multiplied by 'lanes'")
    point_out_odd_names(body, source)
    return network


def _refuse_edges_above(header: Header, chooser: Chooser) -> None:
    chosen = chooser.chosen
    amounts = [chosen[role] for role in ("capacity", "cost") if role in chosen]
    for line, cells in header.above:
        full = len(cells) > max(chosen.values()) and all(cells[i] for i in chosen.values())
        numeric = full and all(is_number(cells[i]) for i in amounts or chosen.values())
        if numeric and not cells[0].startswith(COMMENT_MARKS):
            message = (
                "this looks like an edge above the header; remove it, "
                f"or give {option('header', False)}"
            )
            raise chooser.source.error(message, line)


def _names_columns(options: Options) -> bool:
    return any(map(options.column, (*ENDS, "capacity")))


def _doubt_numbered(header: Header, body: Body, source: Source) -> None:
    """A first row such as 0,1,2 is an edge, or else the header that pandas writes."""
    line, cells = header.rows[0]
    if not counts_from_zero(cells):
        return
    doubt = f"{show(header.delimiter.join(cells))} may be an edge, or the header that pandas writes"
    remedy = f"{option('header', True)} skips it, and {option('header', False)} reads it"
    if (body.keys[1:] == body.keys[0]).all(axis=1).any():
        raise source.error(f"{doubt}, as another row has its ends: {remedy}", line)
    source.warn(f"{doubt}; taking it as an edge ({remedy})", line)


def _check_counts(header: Header, body: Body, source: Source, options: Options) -> int | None:
    """Check what the file says of its size. Return the line that was only counts, if any."""
    count = len(body.lines)
    for text in header.text_above:
        if (snap := _SNAP_COUNTS.fullmatch(text)) and int(snap[1]) > count:
            source.warn(f"a comment declares {int(snap[1]):,} edges, but {count:,} follow")
    if header.counts:
        line, cells = header.counts
        if count in map(int, filter(None, cells)):
            return line
        raise source.error(
            f"{show(header.delimiter.join(cells))} is not as long as the next row, and does not "
            f"count the {count:,} edges that follow; "
            f"if it is an edge give {option('header', False)}, and "
            f"to skip it give {option('header', True)}",
            line,
        )
    if header.names or header.width != 2 or options.header is not None or count < 2:
        return None
    return _drop_counts(header, body, source)


def _drop_counts(header: Header, body: Body, source: Source) -> int | None:
    """Drop a first row of two numbers, if they count the nodes and edges of the others."""
    line, (nodes, edges, *_) = header.rows[0]
    if edges != str(len(body.lines) - 1) or not re.fullmatch("[0-9]{1,18}", nodes):
        return None
    used, keys = np.unique(body.keys[1:], return_inverse=True)
    names = [body.names[vertex] for vertex in used.tolist()]
    numbers = [int(name) for name in names if re.fullmatch("[0-9]{1,18}", name)]
    if int(nodes) < len(names) or (numbers and int(nodes) < max(numbers)):
        return None
    if int(nodes) > max([len(names), *(number + 1 for number in numbers)]) or (
        nodes != edges and nodes in names and edges in names
    ):
        raise source.error(
            "this could count the nodes and edges, or be an edge: "
            f"give {option('header', True)} to skip it, "
            f"or {option('header', False)} to read it",
            line,
        )
    body.names, body.keys, body.lines = names, keys.reshape(-1, 2).astype(np.int32), body.lines[1:]
    return line


def _tell_sides_apart(body: Body) -> None:
    """KONECT numbers each side of a bipartite network from 1."""
    names: list[str] = []
    for side, letter in enumerate("LR"):
        used, body.keys[:, side] = np.unique(body.keys[:, side], return_inverse=True)
        body.keys[:, side] += len(names)
        names += (letter + body.names[vertex] for vertex in used.tolist())
    body.names = names


def read_blank_separated(source: Source, options: Options) -> NetworkFile:
    return read_table(source, replace(options, delimiter=options.delimiter or " "))
