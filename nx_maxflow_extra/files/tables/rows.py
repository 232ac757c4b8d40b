"""Splits the lines of a table into rows, and gathers the columns that matter."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from ...kernels import widths
from ...kernels.passes.rows import Splitter
from ...model.exact import Array, show
from ...model.options import option
from ..text.names import clean, is_total
from ..text.numerals import is_number
from ..text.source import Block, Source
from ..text.texts import Names, Texts, chunk_of, gather, joined, letters

type Row = tuple[int, list[str]]

COMMENT_MARKS = ("#", "%")
# The bytes at a block's end that are searched for pandas' total. All would cost a tenth more.
_LAST_ROWS = 1 << 12
_TOTAL = re.compile(rb'\n"?(?i:total|grand |sum)')


@dataclass(frozen=True)
class Shape:
    """A table's rows: `keys` has the columns that name nodes, and `values` others, by role.

    A row may fill `width` cells, and usually has `usual`. A space stands for any blanks.
    In the unnamed index of pandas, `Total` marks a row that adds up even the nodes.
    """

    delimiter: str
    width: int
    usual: int
    keys: dict[str, int]
    values: dict[str, int]
    has_index: bool = False


@dataclass
class Body:
    """`keys` has a column for each key of the shape, with positions in `names`."""

    names: list[str]
    keys: Array
    lines: Array
    values: dict[str, Texts]
    notes: list[str] = field(default_factory=list)


def read_rows(
    lines: Iterable[str], delimiter: str, strict: bool = True, line: int = 1
) -> Iterator[Row]:
    """Yield each row with the line that it starts on. A blank one has no cells.

    A ValueError has a line and a cause.
    """
    tidy = _without_padding(lines, delimiter)
    reader = csv.reader(tidy, delimiter=delimiter, skipinitialspace=True, strict=strict)
    first = line
    try:
        for cells in reader:
            cells = list(map(clean, cells))
            yield line, cells if any(cells) else []
            line = first + reader.line_num
    except csv.Error as error:
        raise ValueError(line, f"a quote is not closed, or is misplaced ({error})") from None


def _without_padding(lines: Iterable[str], delimiter: str) -> Iterator[str]:
    """Drop blanks between a closing quote and the delimiter, where the csv module allows none."""
    mark = re.escape(delimiter)
    indent = "" if delimiter == " " else " *+"
    blanks = "[ ]+" if delimiter in "\t " else "[ \t]+"
    # A quoted cell's opening and text; its closing quote, if on this line; the padding.
    quoted = re.compile(f'((?:^|(?<={mark})){indent}"(?:[^"]|"")*+)("?)(?:{blanks}(?={mark}|$))?')
    reopened = ""  # A quote, while a cell runs on from the line before.
    for line in lines:
        if delimiter == " " and not reopened:
            line = _with_spaces(line)
        if '"' in line:
            pieces = quoted.split(reopened + line)
            line = "".join(pieces).removeprefix(reopened)
            reopened = '"' if len(pieces) > 1 and not pieces[-2] else ""
        yield line


def _with_spaces(line: str) -> str:
    """Make tabs spaces, and drop a comment that follows a row. Quoted text stays."""
    if line.lstrip().startswith(("# ", "% ")):
        return line.replace("\t", " ").replace('"', "")
    if '"' not in line and "#" not in line:
        return line.replace("\t", " ")
    parts = r'(?<!\S)("(?:[^"]|"")*+"?)|(?<=\S)[ \t]+#[ \t].*|\t'
    return re.sub(parts, lambda found: found[1] or " ", line)


def is_remark(cells: list[str], delimiter: str) -> bool:
    """Tell whether a row is surely a comment, whatever the table's columns."""
    if not cells[0].startswith((*COMMENT_MARKS, "```")):
        return False
    if delimiter != " " or not any(cells[1:]):
        return not any(cells[1:])
    # A name may start with a mark, but not `#1` beside a bare number.
    bare = cells[0].lstrip("#%")
    return not bare or (bare.isdigit() and cells[1].isdigit())


def read_body(blocks: Iterator[Block], shape: Shape, source: Source) -> Body:
    names, keys, lines = Names(), [], []
    values = {role: Texts() for role in shape.values}
    reader = _Reader(blocks, shape, source)
    for block in blocks:
        found, key_chunk, *chunks = reader.plain(block) or reader.any(block)
        lines.append(found)
        keys.append(names.add(key_chunk))
        for texts, chunk in zip(values.values(), chunks, strict=True):
            texts.chunks.append(chunk)
    body = Body(names.names, joined(keys).reshape(-1, len(shape.keys)), joined(lines), values)
    if reader.totals:
        body.notes.append(f"totals are skipped, as on line {reader.totals[0]}")
    if reader.nameless:
        source.warn("this row names no node, and is skipped as a total", reader.nameless[0])
    for name in filter(reader.skipped.__contains__, body.names) if reader.skipped else ():
        message = f"{show(name)} could be a node or open a comment; part the cells with commas"
        raise source.error(message, reader.skipped[name])
    if 0 < len(reader.marked) < len(body.lines):
        message = "this row starts like a comment, but is read; delete it if it is one"
        source.warn(message, reader.marked[0])
    if not all(map(str.isascii, body.names)):
        _merge_spellings(body, source)
    return body


def _merge_spellings(body: Body, source: Source) -> None:
    index: dict[str, int] = {}
    merged = [index.setdefault(clean(name), len(index)) for name in body.names]
    body.names, body.keys = list(index), np.array(merged, np.int32)[body.keys]
    if "" in index:
        row = (body.keys == index[""]).any(axis=1).argmax()
        raise source.error("a node's name is blank", int(body.lines[row]))


class _Reader:
    """Turns a block into its rows' lines, a chunk of their keys, and a chunk for each value."""

    def __init__(self, blocks: Iterator[Block], shape: Shape, source: Source) -> None:
        self.blocks, self.shape, self.source = blocks, shape, source
        self.columns = [*shape.keys.values(), *shape.values.values()]
        self.slot_of = np.full(max(shape.width, max(self.columns) + 1), -1, np.int32)
        self.slot_of[self.columns] = range(len(self.columns))
        self.amounts = [i for role, i in shape.values.items() if role in ("capacity", "cost")]
        self.marked: list[int] = []
        self.totals: list[int] = []
        self.nameless: list[int] = []
        self.skipped: dict[str, int] = {}
        self.waiting = 0

    def plain(self, block: Block) -> tuple[Array, bytes, *tuple[bytes, ...]] | None:
        line, count, data = block
        shape, needed = self.shape, len(self.shape.keys)
        if not shape.delimiter.isascii() or (
            shape.has_index and _TOTAL.search(b"\n" + data[-_LAST_ROWS:])
        ):
            return None
        text, splitter = letters(data), widths.for_indices(Splitter)
        layout = (ord(shape.delimiter), self.slot_of, shape.usual, needed)
        plain, lines, starts, ends = splitter(text, count, *layout).split()
        if not plain:
            return None
        others = (gather(text, starts[:, i], ends[:, i]) for i in range(needed, starts.shape[1]))
        return lines + line, gather(text, starts[:, :needed], ends[:, :needed]), *others

    def any(self, block: Block) -> tuple[Array, bytes, *tuple[bytes, ...]]:
        """Read to the end of this block, or of a later one if a quoted cell runs on."""
        rows = []
        try:
            for line, cells in read_rows(self._lines(block), self.shape.delimiter, line=block[0]):
                if cells and self._is_data(cells, line):
                    rows.append((line, cells))
                if not self.waiting:
                    break
        except ValueError as error:
            raise self.source.error(error.args[1], error.args[0]) from None
        keys = [cells[column] for _, cells in rows for column in self.shape.keys.values()]
        others = (chunk_of([cells[i] for _, cells in rows]) for i in self.shape.values.values())
        return np.array([line for line, _ in rows], np.int32), chunk_of(keys), *others

    def _lines(self, block: Block | None) -> Iterator[str]:
        while block:
            self.waiting = block[1]
            for line in io.StringIO(block[2].decode()):
                self.waiting -= 1
                yield line
            block = next(self.blocks, None)

    def _is_data(self, cells: list[str], line: int) -> bool:
        """Refuse a row that lacks a node, or whose cells may have slipped a column."""
        shape, count = self.shape, len(cells)
        if is_remark(cells, shape.delimiter):
            if cells[0].lstrip("#%").isdigit():
                self.skipped.setdefault(cells[0], line)
            return False
        cells += [""] * (len(self.slot_of) - count)
        if cells[0].startswith(COMMENT_MARKS):
            spaced = shape.delimiter == " " or cells[0].lstrip("#%").startswith(" ")
            worded = any(cells[i] and not is_number(cells[i]) for i in self.amounts)
            lacking = not all(cells[i] for i in (*shape.keys.values(), *self.amounts))
            if spaced and (worded or lacking or any(cells[shape.width :])):
                return False
            if 0 not in shape.keys.values():
                self.marked.append(line)
        if any(cells[shape.width :]) or (count > shape.usual and self._split_number(cells)):
            raise ValueError(line, self._too_many(cells[:count]))
        named = [cells[column] for column in shape.keys.values()]
        is_lacking = not all(named) and is_total(next(filter(None, cells)), loosely=True)
        if is_lacking or (shape.has_index and is_total(cells[0])):
            self.totals.append(line)
            return False
        if named == ["", ""]:
            self.nameless.append(line)
            return False
        for role, column in shape.keys.items():
            if not cells[column]:
                what = "an edge" if len(shape.keys) == 2 else "a node"
                raise ValueError(line, f"the {role!r} cell is empty, so this is not {what}")
            if "\n" in cells[column] and shape.delimiter in cells[column]:
                raise ValueError(line, "a quoted name runs on into the next row")
        return True

    def _split_number(self, cells: list[str]) -> str | None:
        """Return the number that a value and the next cell would be, if a comma split one."""
        pairs = (self.shape.delimiter.join(cells[i : i + 2]) for i in self.shape.values.values())
        return next((pair for pair in pairs if re.fullmatch(r"-?[0-9.]+,[0-9.]+", pair)), None)

    def _too_many(self, cells: list[str]) -> str:
        message = f"the row has {len(cells)} cells, but the table has {self.shape.width} columns"
        if number := self._split_number(cells):
            return (
                f"{message}; if {number} is one number, "
                f"put it in quotes and give {option('decimal')}"
            )
        return f"{message}; put quotes round a cell that holds {self.shape.delimiter!r}"
