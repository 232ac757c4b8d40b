"""Reads matrices, whose entry in row i and column j is the edge from i to j."""

import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from ...model.exact import Array, show
from ...model.instance import MAX_EDGES, MAX_NODES
from ...model.options import option
from ..model import NetworkFile, Options
from ..tables import roles
from ..tables.amounts import Cells, read_capacities
from ..tables.assemble import assemble
from ..tables.header import Header, counts_from_zero, filled
from ..tables.rows import Body, Row, Shape, is_remark, read_body, read_rows
from ..text.names import is_total
from ..text.numerals import is_number, parse_plain
from ..text.source import Block, Source
from ..text.texts import Texts, chunk_of, joined
from .dimacs import drop_unused_nodes, read_count

_CONTENT = re.compile(rb"^[ \t]*[^% \t\n].*\n", re.MULTILINE)
_COMMENT = re.compile(rb"^[ \t]*%.*", re.MULTILINE)
_NOTE = "row i and column j hold the edge from i to j"


def read_matrix_market(source: Source, options: Options) -> NetworkFile:
    _refuse_columns(source, options)
    layout, field, symmetry = _banner(source)
    line, sizes, blocks = _size_line(source, 3 if layout == "coordinate" else 2)
    size, symmetric = sizes[0], symmetry == "symmetric"
    if size != sizes[1]:
        message = f"the matrix is {size:,} by {sizes[1]:,}, and must be square to be a network"
        raise source.error(message, line)
    if layout == "array":
        body = read_body(blocks, Shape(" ", 1, 1, {"entry": 0}, {}), source)
        _require_count(size * (size + 1) // 2 if symmetric else size * size, body, source, line)
        entries = np.arange(len(body.lines))
        columns, rows = np.triu_indices(size) if symmetric else np.divmod(entries, size or 1)
        texts = Texts([chunk_of([body.names[k] for k in body.keys[:, 0].tolist()])])
        cells = Cells("capacity", texts, body.lines, source)
        network = _without_zeros(range(1, size + 1), rows, columns, cells, options)
    else:
        values = {} if field == "pattern" else {"capacity": 2}
        shape = Shape(" ", 2 + len(values), 3, {"row": 0, "column": 1}, values)
        body = read_body(blocks, shape, source)
        _require_count(sizes[2], body, source, line)
        body.keys = _indices(body, size, source)
        units = options.unit_capacities or field == "pattern"
        network = assemble(body, source, replace(options, unit_capacities=not values), "certain")
        network.nodes = range(1, size + 1)
        network.columns = dict([("from", 1), ("to", 2), ("capacity", 3)][: 3 - units])
        if units and not options.unit_capacities:
            network.notes.append("a pattern has no numbers, so each capacity is 1")
        if symmetric and options.directed is None:
            _refuse_mirrored(network, body, source)
        if options.unit_capacities:
            _drop_zeros(network, options)
        drop_unused_nodes(network)
    if symmetric and options.directed:
        network.add_reverses(np.flatnonzero(~_has_mirror(network)))
        network.notes.append("it is symmetric, so each entry is an edge each way")
    elif symmetric and options.directed is None:
        network.directed = False
        network.notes.append("it is symmetric, so edges are undirected")
    _count_once(network, options)
    return network


def _count_once(network: NetworkFile, options: Options) -> None:
    """A symmetric matrix has each undirected edge twice."""
    if options.directed is False and network.lists_both_ways(slice(None)):
        network.keep(np.flatnonzero(network.tails <= network.heads))
        network.notes.append("it is symmetric, so each pair of entries is one edge")


def _refuse_columns(source: Source, options: Options) -> None:
    if options.with_costs:
        flag = option("cost_column" if options.demands is None else "demands")
        raise source.error(f"a matrix has no costs beside its capacities, which {flag} needs")
    if options.from_column or options.to_column or options.capacity_column:
        raise source.error(
            f"a matrix has no columns to choose; {option('format', 'csv')} reads rows as edges"
        )


def _banner(source: Source) -> list[str]:
    words = source.head.decode(errors="replace").lstrip("% \t\r\n").lower().splitlines()[:1]
    words = words[0].split() if words else []
    line = source.head.count(b"\n", 0, source.head.find(b"%") + 1) + 1
    if len(words) != 5 or words[:2] != ["matrixmarket", "matrix"]:
        example = "%%MatrixMarket matrix coordinate real general"
        raise source.error(f"the first line must be like {example!r}", line)
    known = (
        "coordinate array",
        "real double integer unsigned-integer pattern",
        "general symmetric",
    )
    for word, choices in zip(words[2:], known, strict=True):
        if word not in choices.split():
            message = f"a {show(word)} matrix is not a network; it must be one of: {choices}"
            raise source.error(message, line)
    if words[2:4] == ["array", "pattern"]:
        raise source.error("a pattern must be in coordinate form", line)
    return words[2:]


def _size_line(source: Source, count: int) -> tuple[int, list[int], Iterator[Block]]:
    blocks = ((a, b, _COMMENT.sub(b"", c) if b"%" in c else c) for a, b, c in source.blocks())
    blocks = ((a, b, c.decode(errors="replace").replace("\0", "?").encode()) for a, b, c in blocks)
    for first, lines, data in blocks:
        if not (found := _CONTENT.search(data)):
            continue
        skipped, words = data.count(b"\n", 0, found.end()), found[0].decode().split()
        line, limits = first + skipped - 1, {"rows": MAX_NODES, "columns": MAX_NODES}
        limits["entries"] = MAX_EDGES
        if len(words) != count:
            raise source.error(f"expected the numbers of {', '.join([*limits][:count])}", line)
        try:
            sizes = list(map(read_count, words, limits, limits.values()))
        except ValueError as error:
            raise source.error(str(error), line) from None
        rest = [(line + 1, lines - skipped, data[found.end() :])] * (lines > skipped)
        return line, sizes, chain(rest, blocks)
    raise source.error("no line gives the matrix's size")


def _require_count(declared: int, body: Body, source: Source, line: int) -> None:
    if declared != (count := len(body.lines)):
        hint = "; it may have been cut short" * (count < declared)
        message = f"{declared:,} entries are declared, but the file has {count:,}{hint}"
        raise source.error(message, line)


def _indices(body: Body, size: int, source: Source) -> Array:
    numbers = list(map(parse_plain, body.names))
    for vertex, number in enumerate(numbers):
        if not isinstance(number, int) or not 1 <= number <= size:
            message = f"the index {show(body.names[vertex])} is not a number from 1 to {size:,}"
            raise source.error(message, int(body.lines[(body.keys == vertex).any(1).argmax()]))
    indices: Array = np.array(numbers, np.int32)[body.keys] - 1
    return indices


def _has_mirror(network: NetworkFile) -> Array:
    tails, heads = network.tails.astype(np.int64), network.heads.astype(np.int64)
    return np.isin(heads << 32 | tails, tails << 32 | heads)


def _refuse_mirrored(network: NetworkFile, body: Body, source: Source) -> None:
    upper = network.tails < network.heads
    if upper.any() and (twice := upper & _has_mirror(network)).any():
        raise source.error(
            "a symmetric matrix lists one triangle, but this entry has its mirror too; "
            f"{option('directed', True)} reads each as a one-way edge",
            int(body.lines[twice.argmax()]),
        )


def _without_zeros(
    nodes: range | list[str], tails: Array, heads: Array, cells: Cells, options: Options
) -> NetworkFile:
    ends = tails.astype(np.int32), heads.astype(np.int32)
    network = NetworkFile(nodes, *ends, read_capacities(cells, options), notes=[_NOTE])
    _drop_zeros(network, options)
    return network


def _drop_zeros(network: NetworkFile, options: Options) -> None:
    network.keep(network.capacities.nonzero()[0])
    if options.unit_capacities:
        network.capacities = np.ones(len(network.tails), np.int64)


def first_rows(header: Header) -> list[list[str]]:
    first = [header.names] if header.names else [header.counts[1]] if header.counts else []
    return first + [cells for _, cells in header.rows]


def all_rows(header: Header, blocks: Iterator[Block], source: Source) -> Iterator[Row]:
    """Yield the whole table, its header too."""
    yield from [(header.line, header.names)] if header.names else filter(None, [header.counts])
    text = (line for _, _, data in blocks for line in io.StringIO(data.decode()))
    try:
        for line, cells in read_rows(text, header.delimiter, line=header.start):
            if cells and not is_remark(cells, header.delimiter):
                yield line, cells
    except ValueError as error:
        raise source.error(error.args[1], error.args[0]) from None


def is_square(header: Header, source: Source) -> bool:
    """Tell a matrix by its labels. Without them it is refused, unless it may be three edges."""
    top, *rows = first_rows(header)
    top, whole = top[: filled(top)], len(header.rows) < 90  # Or these are only the first rows.
    matrix, table = option("format", "matrix"), option("format", "csv")
    if _is_labelled(top, rows) and (len(rows) == len(top) - 1 or not whole):
        if len(top) == 4 and not top[0] and counts_from_zero(top[1:]):
            # pandas numbers three edges just as it does a matrix of three nodes.
            entries = [cells[1:] for cells in rows]
            found = _is_hollow(entries) or any(row[:1] == row[1:2] for row in entries)
            taken = f"a matrix; {table} reads edges" if found else f"edges; {matrix} reads a matrix"
            source.warn(f"this may be three edges or a matrix: taking it as {taken}", header.line)
            return found
        # The edges "3,1,2", "1,2,5" and "2,1,3" are alike.
        if not top[0] or len(rows) > 2 or not is_number(top[1]):
            return True
        if is_number(top[0]):
            return False
    else:
        rows = rows if header.names else [top, *rows]
        named = any(pair.rank < roles.FIRST_WORD for pair in roles.pairs(header.names))
        if (
            named
            or roles.best_named(header.names, "capacity")
            or not (1 < len(top) == len(rows) or (not whole and len(rows) < len(top)))
            or not all(not cell or is_number(cell) for cells in rows for cell in cells)
            or not (_is_hollow(rows) or (len(top) > 3 and not header.names))
        ):
            return False
    if len(top) > 3 or sum(cells[:1] == cells[1:2] for cells in rows) > 1:
        remedy = f"give {matrix} to read it as one, or {table} to read each row as an edge"
        raise source.error(f"this looks like a square matrix: {remedy}", header.line)
    source.warn(f"taking each row as an edge; {matrix} reads a square matrix", header.line)
    return False


def _is_hollow(rows: list[list[str]]) -> bool:
    return all(not parse_plain("".join(cells[i : i + 1])) for i, cells in enumerate(rows))


def _is_labelled(top: list[str], rows: list[list[str]]) -> bool:
    labels = [cells[0] for cells in rows]
    return (
        len(labels) > 1
        and (labels == top[1 : len(labels) + 1] or sorted(labels) == sorted(top[1:]))
        and all(cell in ("", "-") or is_number(cell) for cells in rows for cell in cells[1:])
    )


def read_found_square(
    source: Source, options: Options, header: Header, blocks: Iterator[Block]
) -> NetworkFile:
    """Read a square table of capacities, in which 0, - or an empty cell is no edge."""
    _refuse_columns(source, options)
    sample, rows = first_rows(header), all_rows(header, blocks, source)
    top = sample[0][: filled(sample[0])]
    labelled = _is_labelled(top, [[cells[0]] for cells in sample[1:]]) and (
        bool(header.names) or not top[0] or _is_labelled(top, sample[1:])
    )
    # pandas numbers the columns of a matrix that has no names.
    has_top = labelled or header.names or (counts_from_zero(top) and len(sample) == len(top) + 1)
    names = next(rows)[1][labelled : len(top)] if has_top else []
    size = len(names) or max(map(len, sample))
    if len(set(names)) < len(names):
        raise source.error("two columns of the matrix have one name", header.line)
    index = {name: vertex for vertex, name in enumerate(names)}
    texts, lines, tails, heads, seen = Texts(), [], [], [], set()
    for position, (line, cells) in enumerate(rows):
        tail = index.get(cells.pop(0), size) if labelled else position
        if tail >= size or tail in seen or filled(cells) > size:
            raise source.error(f"this row does not fit a square matrix of {size:,} columns", line)
        seen.add(tail)
        found = [i for i, cell in enumerate(cells) if cell not in ("", "0", "-")]
        texts.chunks.append(chunk_of([cells[i] for i in found]))
        heads.append(np.array(found, np.int32))
        tails.append(np.full(len(found), tail, np.int32))
        lines.append(np.full(len(found), line, np.int32))
    if len(seen) < size:
        raise source.error(f"the matrix has {size:,} columns but {len(seen):,} rows")
    entries = Cells("capacity", texts, joined(lines), source, header.point)
    nodes = names or range(1, size + 1)
    network = _without_zeros(nodes, joined(tails), joined(heads), entries, options)
    if names and is_total(names[-1]):
        network.keep(np.flatnonzero(np.maximum(network.tails, network.heads) < size - 1))
        network.nodes = names[:-1]
        network.notes.append("the totals are skipped")
    network.format = "matrix"
    _count_once(network, options)
    return network
