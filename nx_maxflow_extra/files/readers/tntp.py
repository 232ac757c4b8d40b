"""Reads the network files of TNTP, the format of Transportation Networks for Research."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from ...model.exact import show
from ..model import NO_COLUMN, NetworkFile, Options
from ..tables import roles
from ..tables.assemble import assemble
from ..tables.choice import ENDS, Chooser, choose_edge_columns
from ..tables.rows import Shape, read_body
from ..text.source import Block, Source

_STANDARD = "init_node term_node capacity length free_flow_time b power speed toll link_type"
_COMMENT = re.compile(rb"~.*")
_METADATA = re.compile(r"<([^>]*)>(.*)")
_SPARE_COLUMNS = 16


def read_tntp(source: Source, options: Options) -> NetworkFile:
    blocks = source.utf8_blocks()
    metadata, comment, first = _read_top(source, blocks)
    line, _, data = first
    count = len(data.partition(b"\n")[0].partition(b";")[0].split())
    names = _names(comment, count)
    # Every such file has a `toll`, so that one goes unread is no news.
    settled = replace(options, cost_column=options.cost_column or NO_COLUMN)
    is_settled = not (options.with_costs or options.lower_column)
    chooser = Chooser(source, settled if is_settled else options, line, names, len(names))
    choose_edge_columns(chooser)
    values = {role: i for role, i in chooser.chosen.items() if role not in ENDS}
    width = len(names) + _SPARE_COLUMNS
    shape = Shape(" ", width, width, {role: chooser.chosen[role] for role in ENDS}, values)
    bare = ((at, n, _without_marks(text, at, source)) for at, n, text in chain([first], blocks))
    body = read_body(bare, shape, source)
    for vertex, name in enumerate(body.names):
        if not re.fullmatch("[0-9]{1,18}", name):
            row = (body.keys == vertex).any(axis=1).argmax()
            raise source.error(f"the node {show(name)} is not a number", int(body.lines[row]))

    declared, at = _number(metadata, "NUMBER OF LINKS", source)
    if declared is not None and declared != len(body.lines):
        message = f"{declared:,} links are declared, but the file has {len(body.lines):,}"
        if declared > len(body.lines):
            raise source.error(f"{message}; it may have been cut short", at)
        source.warn(message, at)
    network = assemble(body, source, options, "certain")
    network.columns = chooser.labels()
    first_through, _ = _number(metadata, "FIRST THRU NODE", source)
    if first_through is not None and first_through > 1 and not options.through_zones:
        network.zones = np.array(list(map(int, body.names))) < first_through
        network.notes.append(f"no flow passes through the zones, nodes below {first_through}")
    return network


def _without_marks(data: bytes, line: int, source: Source) -> bytes:
    data = _COMMENT.sub(b"", data)
    if more := re.search(rb";[ \t]*[^;\s]", data):
        line += data.count(b"\n", 0, more.start())
        raise source.error("text follows the ; that ends a link", line)
    return data.replace(b";", b" ")


def _read_top(
    source: Source, blocks: Iterator[Block]
) -> tuple[dict[str, tuple[str, int]], str, Block]:
    """Return the metadata with its lines, the comment that names columns, and the first links."""
    metadata, comment = {}, ""
    for first, count, data in blocks:
        start = 0
        for offset, raw in enumerate(data.split(b"\n")[:-1]):
            text = raw.decode().strip()
            if found := _METADATA.match(text):
                name = " ".join(found[1].upper().split())
                if name in ("NUMBER OF LINKS", "FIRST THRU NODE"):
                    metadata[name] = found[2].strip(), first + offset
            elif text.lower().startswith(("origin", "node")):
                kind = "trips" if text.lower().startswith("origin") else "nodes"
                raise source.error(f"this is a TNTP file of {kind}; give the one named *_net.tntp")
            elif text[:1].isdigit():
                return metadata, comment, (first + offset, count - offset, data[start:])
            elif text.startswith("~") and not re.search("capacity", text, re.IGNORECASE):
                pass
            elif text:
                comment = text.lstrip("~").rstrip(";")
            start += len(raw) + 1
    raise source.error("no links follow the metadata")


def _names(comment: str, count: int) -> list[str]:
    """Name the columns as the file does, if its names can be told apart, or else as is standard."""
    for separator in r"\s*\t\s*", r"\s{2,}", r"\s+":
        names = re.split(separator, comment.strip())
        if len(names) == count and roles.pairs(names):
            return names
    standard = _STANDARD.split()
    return (standard + [""] * count)[: max(count, 3)]


def _number(
    metadata: dict[str, tuple[str, int]], name: str, source: Source
) -> tuple[int | None, int | None]:
    if name not in metadata:
        return None, None
    text, line = metadata[name]
    if not (found := re.fullmatch(r"(-?[0-9]{1,18})\s*(?:[~;].*)?", text)):
        raise source.error(f"<{name}> is {show(text)}, not a whole number", line)
    return int(found[1]), line
