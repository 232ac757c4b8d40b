"""Finds a table's delimiter and its header.

What a row holds decides whether it is the header. A column's number never does.
"""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain

from ...model.options import option
from ..model import Options
from ..text.numerals import is_number
from ..text.source import Block, Source
from . import roles
from .choice import ENDS, SAMPLE_ROWS, Chooser, position
from .rows import COMMENT_MARKS, Body, Row, Shape, is_remark, read_body, read_rows

DELIMITERS = (",", ";", "\t", "|")
MAX_COMMENTS = 1000

_LETTER = re.compile(r"[^\W\d]")
_MISSING = re.compile(r"n/?a|#n/a|nan|null|none|-+|\?", re.IGNORECASE)
_FILLED_LINE = re.compile(rb"^[ \t,;|]*[^ \t,;|\n]", re.MULTILINE)
# How sure a delimiter makes it that the mark in 1.200 is a decimal point.
_POINT = {",": "certain", ";": "unknown"}


@dataclass
class Header:
    """`names` is empty where the table has none. Data starts with `rows`, at line `start`."""

    delimiter: str
    line: int
    names: list[str]
    width: int
    start: int
    rows: list[Row]
    above: list[Row]
    counts: Row | None = None
    text_above: list[str] = field(default_factory=list)
    point: str = "likely"

    def cells(self, column: int) -> list[str]:
        return ["".join(cells[column : column + 1]) for _, cells in self.rows]

    def chooser(self, source: Source, options: Options) -> Chooser:
        # pandas gives this name to an index that it has saved and loaded.
        names = [name * (not re.fullmatch(r"Unnamed: [0-9]+", name)) for name in self.names]
        return Chooser(source, options, self.line, names, self.width, self.cells)

    def read(self, blocks: Iterator[Block], shape: Shape, source: Source) -> Body:
        """Read the rows below the header, but for a row of units."""
        if not (self.names and len(self.rows) > 1):
            return read_body(blocks, shape, source)
        keys, values = ([self.cells(i)[0] for i in s.values()] for s in (shape.keys, shape.values))
        is_units = all(map(roles.is_placeholder, keys)) and any(values) and not _has_number(values)
        if not is_units or any(keys[0] and keys[0] in cells for _, cells in self.rows[1:2]):
            return read_body(blocks, shape, source)
        (first, count, data), line = next(blocks), self.rows[0][0]
        skipped = self.rows[1][0] - first
        rest = first + skipped, count - skipped, data.split(b"\n", skipped)[-1]
        body = read_body(chain([rest], blocks), shape, source)
        body.notes.append(f"line {line} holds units")
        return body


def filled(cells: list[str]) -> int:
    return max((i for i, cell in enumerate(cells, 1) if cell), default=0)


def _count(cells: list[str]) -> int:
    return sum(map(bool, cells))


def _has_number(cells: list[str]) -> bool:
    return any(map(is_number, cells))


def _uncommented(cells: list[str], delimiter: str) -> list[str]:
    """Return a header without the mark that makes it a comment to other programs."""
    if not cells[0].startswith(COMMENT_MARKS):
        return cells
    first = cells[0].lstrip("#% ")
    return [first or cells[0], *cells[1:]] if first or delimiter != " " else cells[1:]


class _Search:
    """Looks for the header among the first rows, as split by one delimiter."""

    def __init__(self, lines: list[str], delimiter: str, options: Options, of_nodes: bool) -> None:
        self.delimiter, self.options, self.of_nodes = delimiter, options, of_nodes
        self.rows: list[Row] = []
        self.comments: set[int] = set()
        self._sample(lines)
        data = [row for row in self.rows if row[0] not in self.comments]
        # The fewest cells of a row of data: some lists have no numbers.
        self.least = 2 if of_nodes or all(_count(cells) < 3 for _, cells in data[-3:]) else 3
        self.data = [row for row in data if _count(row[1]) >= self.least]
        self.header: Row | None = None
        self.score = 0
        if options.header is not False:
            self._find_header()

    def _sample(self, lines: list[str]) -> None:
        leading = True
        try:
            for line, cells in read_rows(lines, self.delimiter, strict=False):
                if not cells:
                    continue
                # Before the table, a mark and a blank open a comment whatever follows.
                opens = leading and re.match(r"\s*[#%]+[ %]", lines[line - 1]) is not None
                if opens or is_remark(cells, self.delimiter):
                    self.comments.add(line)
                else:
                    leading = False
                self.rows.append((line, cells))
                if len(self.rows) - len(self.comments) >= SAMPLE_ROWS:
                    break
        except ValueError:
            pass  # If this delimiter is chosen, reading the rows reports it.

    def _find_header(self) -> None:
        for line, cells in self.rows:
            names = _uncommented(cells, self.delimiter)
            below = [row for at, row in self.data if at > line]
            if line in self.comments and (
                (self.data and line > self.data[0][0])
                or (below and filled(names) != max(map(filled, below)))
            ):
                continue
            score = self._score(names, below)
            if score > self.score or (score and self._is_comment(self.header)):
                self.header, self.score = (line, names), score
                if score > 2 and line not in self.comments:
                    break
        if self.header is not None or not self.data:
            return
        # Names that are not known: the last full row of words above the rows with numbers.
        first = next((i for i, (_, cells) in enumerate(self.data) if self._is_data(cells)), None)
        above = [r for r in self.rows if r[0] < self.data[0][0] and r[0] not in self.comments]
        if first != 0 and (first is not None or self.options.header):
            self.header = self.data[first - 1 if first else 0]
        elif above and not above[-1][1][0] and len(above[-1][1]) == len(self.data[0][1]):
            self.header = above[-1]  # pandas leaves the names of an index empty.
        elif self.options.header or self._is_numbered(self.data[0][1]):
            self.header = self.data[0]

    def _is_numbered(self, cells: list[str]) -> bool:
        """Tell the header that pandas gives to columns with no names, unless it may be an edge."""
        if not counts_from_zero(cells[not cells[0] :]):
            return False
        flags = map(
            self.options.column, ("node",) if self.of_nodes else (*ENDS, "capacity", "cost")
        )
        named = [not any(map(is_number, row[: 2 - self.of_nodes])) for _, row in self.data[1:]]
        return not cells[0] or "0" in flags or (all(named) and any(named))

    def _is_comment(self, row: Row | None) -> bool:
        return row is not None and row[0] in self.comments

    def _is_data(self, cells: list[str]) -> bool:
        return _has_number(cells) or any(map(_MISSING.fullmatch, cells[2:]))

    def _score(self, cells: list[str], below: list[list[str]]) -> int:
        """Count the roles that a row names, if that shows it to be the header."""
        if _count(cells) < self.least or not any(map(_LETTER.search, cells)):
            return 0
        named = {}
        for role in ("node", "supply", "demand") if self.of_nodes else (*ENDS, "capacity", "cost"):
            flag = self.options.column(role)
            if flag is not None and position(flag, len(cells)) is None:
                named[role] = roles.flagged(cells, flag)
            elif role == "node":
                named[role] = roles.node_columns(cells)
            elif role not in ENDS:
                named[role] = _named(cells, role)
        if self.of_nodes:
            found = {*chain(*named.values()), *_named(cells, "x"), *_named(cells, "capacity")}
            return 0 if _has_number(cells) and len(found) < 2 else len(found)
        pairs = roles.pairs(cells)
        for side, role in enumerate(ENDS):
            if role not in named:
                named[role] = [pairs[0][1 + side]] if pairs else roles.lone_ends(cells, side, True)
        score = len({columns[0] for columns in named.values() if columns})
        if score != 2:
            return score if score > 2 else 0
        # Two names may be those of nodes, as in an edge from "source" to "sink".
        ends = [columns[0] for role in ENDS if (columns := named[role])]
        nodes = {row[i] for row in below for i in ends if i < len(row)}
        if any(cells[i] in nodes for i in ends):
            return 0
        words = [roles.key(cells[i]) for i in ends]
        if words and words[0].startswith("from"):
            return score
        if self._is_data(cells) or (below and self._count_of_gaps(cells, below)):
            return 0
        plain = len(ends) < 2 or words[0].startswith(("source", "src", "origin", "tail"))
        return score if plain or not below or any(map(_has_number, below)) else 0

    def _count_of_gaps(self, cells: list[str], below: list[list[str]]) -> int:
        """Count the columns that a row of just two ends leaves unnamed."""
        return max(0, min(map(filled, below)) - filled(cells)) if _count(cells) == 2 else 0

    def merit(self) -> tuple[bool, int, int, int]:
        numbered = sum(_has_number(cells) for _, cells in self.data)
        # A title in words, or a decimal comma, may also split into something like a table.
        start = self.header[0] if self.header else 0
        widths = [len(cells) for line, cells in self.data if line >= start]
        even = widths.count(widths[-1]) if widths else 0
        return numbered > 0 or even > 0, self.score, self.least, numbered + even

    def result(self, source: Source) -> Header:
        if not self.rows:
            raise source.error("the file is empty")
        if self.header is None and not self.data:
            wanted = "node and supply" if self.of_nodes else "from, to and capacity"
            message = (
                f"found no table with columns for {wanted}; "
                f"{option('delimiter')} or {option('format')} may help"
            )
            raise source.error(message, self.rows[0][0])
        rows = [row for row in self.rows if row[0] not in self.comments]
        if self.header is not None:
            line, names = self.header
            later = [at for at, _ in self.rows if at > line]
            # A quoted name may run over several lines.
            start = line + 1 + sum(name.count("\n") for name in names)
            start = later[0] if later else start
            below, above = [r for r in rows if r[0] > line], [r for r in rows if r[0] < line]
            return Header(self.delimiter, line, names, filled(names), start, below, above)
        # Only a row of one cell is surely a title: another may lack its capacity.
        rows = rows[next(i for i, (_, cells) in enumerate(rows) if _count(cells) > 1) :]
        counts = None
        if self.options.header is None and len(rows) > 1 and _are_counts(*rows[:2]):
            counts = rows.pop(0)
        line, cells = next((row for row in rows if _count(row[1]) >= self.least), rows[0])
        return Header(self.delimiter, line, [], filled(cells), rows[0][0], rows, [], counts)


def _named(cells: list[str], role: str) -> list[int]:
    """Among rows, only a name that starts with the role's word tells of a header."""
    found = roles.best_named(cells, role)
    loose = (None, roles.ANY_WORD, roles.VAGUE)
    return [
        i for i in found if roles.rank_of(cells[i], role) not in loose or roles.is_weight(cells[i])
    ]


def counts_from_zero(cells: list[str]) -> bool:
    return cells == list(map(str, range(len(cells))))


def _are_counts(first: Row, second: Row) -> bool:
    """Tell a row of whole numbers that is not as long as the next one."""
    cells = first[1]
    numbers = all(re.fullmatch("[0-9]{1,18}", cell) for cell in cells[: filled(cells)])
    return numbers and filled(cells) <= 4 and filled(cells) != filled(second[1]) > 1


def find_header(
    source: Source, blocks: Iterator[Block], options: Options, of_nodes: bool = False
) -> tuple[Header, Iterator[Block]]:
    """Return the header and the blocks that follow it. Excel's line ``sep=;`` is obeyed."""
    lines: list[str] = []
    count = 0
    for _, _, data in blocks:
        lines += io.StringIO(data.decode())
        if (count := count + len(_FILLED_LINE.findall(data))) > SAMPLE_ROWS + MAX_COMMENTS:
            break
    delimiter = source.delimiter or options.delimiter
    if lines and (declared := re.fullmatch(r'"?sep=([^"\n])"?[,;\t]*\n', lines[0], re.IGNORECASE)):
        delimiter, lines[0] = delimiter or declared[1], "\n"
    text = "".join(lines)
    marks = delimiter or [mark for mark in DELIMITERS if mark in text] or ","
    best = max((_Search(lines, mark, options, of_nodes) for mark in marks), key=_Search.merit)
    # Spaces split names and titles too, so they count only where nothing else makes a table.
    if not delimiter and (not best.merit()[0] or (best.least == 2 and not best.score)):
        blanks = _Search(lines, " ", options, of_nodes)
        if not best.merit()[0] or (blanks.merit()[1:] > best.merit()[1:] and _wins(blanks)):
            best = blanks
    header = best.result(source)
    # In a workbook, only text can look like 1.200, and the delimiter is our own.
    header.point = "unknown" if source.delimiter else _POINT.get(header.delimiter, "likely")
    header.text_above = [line.strip() for line in lines[: header.start - 1] if line.strip()]
    rest = lines[header.start - 1 :]
    first = [(header.start, len(rest), "".join(rest).encode())] if rest else []
    return header, chain(first, blocks)


def _wins(blanks: _Search) -> bool:
    """Tell whether blanks make a table with a header, or with a number at the end of each row."""
    return bool(blanks.score) or all(is_number(row[filled(row) - 1]) for _, row in blanks.data)
