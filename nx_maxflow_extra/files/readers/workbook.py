"""Reads the sheets of an .xlsx workbook with openpyxl, and hands each on as a table."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from itertools import islice, repeat
from typing import Any

from ...model.exact import show
from ...model.options import option
from ..model import NO_COLUMN, Options
from ..tables import roles
from ..tables.node_table import AMOUNTS
from ..text.source import Source, too_large

# The rows in which a sheet's header is looked for, to tell what the sheet holds.
_TOP_ROWS = 30
_TITLES = {
    "edges": {"edges", "arcs", "links", "routes", "lanes", "pipes", "lines", "costs"},
    "nodes": {"nodes", "vertices", "sites", "places", "demand", "demands", "supply", "supplies"},
}


def as_sheets(
    source: Source, tables: dict[str, Source], options: Options, stack: ExitStack
) -> tuple[Source, dict[str, Source]]:
    """Put a sheet in the place of each workbook. That of the edges may have the nodes too."""
    for kind, table in tables.items():
        if table.workbook:
            book = _Book(table, options, stack)
            tables[kind] = book.table(book.choose("nodes", options.node_sheet, book.titles))
    if not source.workbook:
        return source, tables
    book = _Book(source, options, stack)
    edges = book.choose("edges", options.sheet, book.titles)
    others = [title for title in book.titles if title != edges]
    if not tables.keys() & {"demands", "nodes"}:
        has_nodes = options.node_sheet or any(book.kinds[title] == "nodes" for title in others)
        if has_nodes and options.node_sheet != NO_COLUMN:
            title = book.choose("nodes", options.node_sheet, others)
            others = [other for other in others if other != title]
            has_demands = book.has_demands(title) or options.supply_column or options.demand_column
            kind = "demands" if has_demands and not options.with_terminals else "nodes"
            tables[kind] = book.table(title)
        if others and options.sheet is options.node_sheet is None:
            source.warn(
                f"not reading the sheets {', '.join(map(show, others[:10]))}; "
                f"{option('sheet')} and {option('node_sheet')} choose the two that are read"
            )
    return book.table(edges), tables


class _Book:
    def __init__(self, source: Source, options: Options, stack: ExitStack) -> None:
        assert source.workbook
        self.source, (packed, self.limit) = source, source.workbook
        self.mark = "," if options.decimal == "comma" else "."
        try:
            from openpyxl import load_workbook
        except ImportError:
            raise source.error("reading a workbook needs openpyxl: pip install openpyxl") from None
        with self._reading():
            archive = zipfile.ZipFile(packed)
        # zipfile gives no more than a member declares, and only these methods in bounded steps.
        if sum(member.file_size for member in archive.infolist()) > self.limit:
            raise too_large(source.name, self.limit)
        with self._reading():
            has_formulas = False
            for member in archive.infolist():
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise ValueError("its method is not Deflate")
                if b"<!ENTITY" in (data := archive.read(member)):
                    raise ValueError("XML entities are not read")
                has_formulas |= b"</f>" in data
            self.books = [
                stack.enter_context(closing(load_workbook(packed, True, data_only=values)))
                for values in (True, False)[: 1 + has_formulas]
            ]
            every = [sheet.title for sheet in self.books[0].worksheets]
            self.tops: dict[str, list[list[str]]] = {
                title: list(islice(self._rows(title), _TOP_ROWS)) for title in every
            }
        self.titles = [title for title in every if any(map(any, self.tops[title]))] or every
        self.kinds = {title: self._kind(title) for title in every}

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", module="openpyxl")  # Of styles and the like.
                yield
        except MemoryError:
            raise
        except Exception as error:  # openpyxl lets out whatever a damaged file causes.
            raise self.source.error(f"cannot read this workbook: {str(error)[:200]}") from None

    def has_demands(self, title: str) -> bool:
        cells = [cell for row in self.tops[title] for cell in row]
        return any(roles.is_sure(cell, role) for cell in cells for role in AMOUNTS)

    def _kind(self, title: str) -> str | None:
        top = self.tops[title]
        if any(pair.rank < roles.FIRST_WORD for row in top for pair in roles.pairs(row)):
            return "edges"
        if any(roles.is_sure(row[0], role) for row in top[2:] if row for role in AMOUNTS) and any(
            roles.is_sure(cell, role) for row in top for cell in row[2:] for role in AMOUNTS
        ):
            return "edges"  # It has a transportation table's two margins.
        has_limits = any(
            roles.node_columns(row) and roles.best_named(row, "capacity") for row in top
        )
        named = (kind for kind, words in _TITLES.items() if words & {*roles.words_of(title)})
        return next(named, "nodes" if has_limits or self.has_demands(title) else None)

    def choose(self, kind: str, flag: str | None, among: list[str]) -> str:
        name, every = "sheet" if kind == "edges" else "node_sheet", list(self.tops)
        if flag is not None:
            found = [every[i] for i in roles.flagged(every, flag)]
        else:
            found = [title for title in among if self.kinds[title] == kind]
            found = found or [title for title in among if self.kinds[title] is None] or among
        if len(found) != 1:
            listing = ", ".join(map(show, (found or every)[:20]))
            raise self.source.error(f"give {option(name)} to choose the {kind} among {listing}")
        return found[0]

    def _rows(self, title: str) -> Iterator[list[str]]:
        sheets = [book[title] for book in self.books]
        for sheet in sheets:
            sheet.reset_dimensions()  # What a sheet declares may be less or far more than it has.
        formulas = sheets[1].iter_rows(values_only=True) if sheets[1:] else repeat(repeat(None))
        for cells, written in zip(sheets[0].iter_rows(), formulas, strict=False):
            yield list(map(self._text, cells, written))

    def _text(self, cell: Any, formula: Any) -> str:
        """A formula that was saved with no value stays text, so that it is never taken for 0."""
        value = formula if cell.value is None and cell.data_type == "n" else cell.value
        if isinstance(value, float):
            # A fourth place shows that the mark does not group thousands.
            text = repr(value).removesuffix(".0")
            return re.sub(r"\.[0-9]{3}$", r"\g<0>0", text).replace(".", self.mark)
        return "" if value is None else str(value).replace("\r", "").replace("\n", " ").strip()

    def table(self, title: str) -> Source:
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        with self._reading():
            for row in self._rows(title):
                writer.writerow(row)
                if text.tell() > self.limit:
                    break
        if text.tell() > self.limit:
            raise too_large(self.source.name, self.limit)
        text.seek(0)
        chunks = (part.encode() for part in iter(lambda: text.read(1 << 17), ""))
        table = Source(f"{self.source.name}, sheet {show(title)}", chunks, "utf-8")
        table.delimiter = ","
        return table
