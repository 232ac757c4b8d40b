"""Reads a column of numbers exactly, with one decimal mark throughout."""

import math
from collections.abc import Iterator
from decimal import Decimal
from itertools import compress
from typing import NamedTuple, cast

import numpy as np

from ...kernels import widths
from ...kernels.passes import texts as forms
from ...model.column import Column
from ...model.decimals import Decimals
from ...model.exact import Array, Number, Scale, show, to_ratio
from ...model.options import option
from ..model import Options
from ..text.names import clean
from ..text.numerals import (
    MARKS,
    currency_of,
    format_number,
    is_number,
    negative_capacity,
    not_a_number,
    parse_local,
    parse_plain,
)
from ..text.source import Source
from ..text.texts import Names, Texts, cell_count, cells_of, chunk_of, joined, letters

_OTHER_MARK = {"point": forms.WITH_COMMA, "comma": forms.WITH_POINT}
_POWERS = 10 ** np.arange(19)


class Cells(NamedTuple):
    """A column of numbers as text, with the line of each.

    If no number shows its mark, `point` says how to take the one in 1.200: as a decimal
    point that is "certain" or "likely", or as "unknown".
    """

    what: str
    texts: Texts
    lines: Array
    source: Source
    point: str = "certain"

    def text(self, row: int) -> str:
        return clean(self.texts[row])

    def error(self, message: str, row: int) -> Exception:
        return self.source.error(message, int(self.lines[row]))


def read_capacities(cells: Cells, options: Options) -> Array:
    """None may be negative. Empty ones need a flag, and so does a value that means no limit."""
    fillers: dict[str | None, Number] = {"infinite": math.inf, "zero": 0}
    remedy = f"give {option('empty_capacity', 'infinite')} or {option('empty_capacity', 'zero')}"
    scaled = _read(
        cells, options.decimal, fillers.get(options.empty_capacity), remedy, options.no_limit
    )
    if (value := parse_plain(options.no_limit or "")) not in (None, math.inf):
        _, top, bottom = to_ratio(value)
        whole, rest = divmod(top * scaled.scale.denominator, bottom)
        infinite = np.zeros(len(scaled), bool) if scaled.infinite is None else scaled.infinite > 0
        if not rest and (marked := scaled.integers == whole).any():
            scaled = scaled.infinite_at(marked | infinite)
    if (negative := scaled.integers < 0).any():
        row = int(negative.argmax())
        text = cells.text(row)
        remedy = f", or give {option('no_limit', text)}"
        raise cells.error(negative_capacity(text) + remedy, row)
    return _as_column(scaled)


def read_amounts(cells: Cells, options: Options, empty: Number | None = 0) -> Array:
    """Read costs, of which inf forbids an edge, or finite bounds or demands."""
    remedy = "write 0 for none, or inf to forbid the edge"
    scaled = _read(cells, options.decimal, empty, remedy)
    if scaled.infinite is not None and cells.what not in ("cost", "penalty"):
        raise cells.error(f"the {cells.what} cannot be infinite", int(scaled.infinite.argmax()))
    return _as_column(scaled)


def _as_column(scaled: Column) -> Array:
    if scaled.scale.kind is int and scaled.infinite is None:
        return scaled.integers
    return cast(Array, Decimals(scaled))


def _read(
    cells: Cells,
    decimal: str | None,
    empty: Number | None,
    remedy: str,
    no_limit: str | None = None,
) -> Column:
    scan = widths.for_indices(forms.scan_numbers)
    parts: tuple[list[Array], ...] = ([], [], [])
    for chunk in cells.texts.chunks:
        scanned = scan(letters(chunk), cell_count(chunk))
        for part, array, dtype in zip(parts, scanned, (np.int8, np.int64, np.int16), strict=True):
            part.append(array.astype(dtype, copy=False))
    form, integers, places = map(joined, parts, (np.int8, np.int64, np.int16))
    del parts
    decimal = decimal or _find_mark(cells, form)

    # What the scanner left, or read with the other mark, is read here: each distinct text once.
    other = _OTHER_MARK[decimal]
    doubtful = other + forms.DOUBTFUL_POINT - forms.WITH_POINT
    left = (form >= forms.NO_TEXT) | (form == other) | (form == doubtful)
    exact = bool((((form != forms.WHOLE) | (places != 0)) & ~left).any())
    rows, texts, which = _distinct(cells, left)
    if len(signs := sorted(set(map(currency_of, texts)) - {""})) > 1:
        row = rows[(which == [*map(currency_of, texts)].index(signs[1])).argmax()]
        raise cells.error(f"the column has both {signs[0]} and {signs[1]}; use one currency", row)
    tops, depths, infinite = [], [], np.zeros(len(form), np.int8)
    unlimited = np.zeros(len(texts), np.int8)
    for position, text in enumerate(texts):
        number = math.inf if text == no_limit else parse_local(text, decimal) if text else empty
        if number is None:
            message = not_a_number(cells.what, text)
            if is_number(text):
                message += f" with {option('decimal', decimal)}"
            elif cells.what == "capacity" and len(text) < 20:
                message += f"; if it means no limit, give {option('no_limit', text)}"
            row = rows[(which == position).argmax()]
            raise cells.error(message if text else f"the {cells.what} is empty: {remedy}", row)
        kind, top, bottom = to_ratio(number)
        exact |= kind is Decimal
        unlimited[position] = not bottom
        tops.append(top if bottom else 0)
        depths.append(round(math.log10(bottom or 1)))
    if max(map(abs, tops), default=0) >> 63:
        integers = integers.astype(object)
    integers[rows] = np.array(tops, integers.dtype)[which]
    places[rows], infinite[rows] = np.array(depths, np.int16)[which], unlimited[which]
    integers, depth = _to_one_scale(integers, places)
    scale = Scale(Decimal, 10**depth) if exact else Scale()
    return Column(integers, scale, infinite if unlimited.any() else None)


def _to_one_scale(integers: Array, places: Array) -> tuple[Array, int]:
    depth = int(places.max(initial=0))
    shifts = depth - places
    if not (widest := int(shifts.max(initial=0))):
        return integers, depth
    if integers.dtype != object and widest < len(_POWERS):
        powers = _POWERS[shifts]
        if (np.abs(integers) * powers.astype(float)).max() < 2.0**62:
            return integers * powers, depth
    powers = np.array([10**shift for shift in range(widest + 1)], object)
    wide = np.empty(len(integers), object)
    for start in range(0, len(wide), 1 << 16):
        part = slice(start, start + (1 << 16))
        wide[part] = integers[part].astype(object) * powers[shifts[part]]
    return wide, depth


def _distinct(cells: Cells, marked: Array) -> tuple[Array, list[str], Array]:
    """Return the marked rows, their distinct texts, and each one's position among those."""
    names, found, start = Names(), [], 0
    for chunk in cells.texts.chunks if marked.any() else ():
        part = marked[start : start + cell_count(chunk)]
        start += len(part)
        if part.any():
            found.append(names.add(chunk_of(list(compress(cells_of(chunk), part.tolist())))))
    return np.flatnonzero(marked), list(map(clean, names.names)), joined(found)


def _witnesses(cells: Cells, form: Array) -> Iterator[tuple[str, int]]:
    """Yield, with their first rows, the texts that may show the mark: one of each plain form."""
    marked = form == forms.NOT_PLAIN
    for plain in range(forms.WITH_POINT, forms.NO_TEXT):
        if (found := form == plain).any():
            marked[found.argmax()] = True
    rows, texts, which = _distinct(cells, marked)
    return zip(texts, rows[np.unique(which, return_index=True)[1]].tolist(), strict=True)


def _find_mark(cells: Cells, form: Array) -> str:
    shown_by: dict[str, tuple[str, int]] = {}
    doubtful: dict[str, tuple[str, int]] = {}
    for text, row in _witnesses(cells, form):
        fitting = [decimal for decimal in MARKS if parse_local(text, decimal) is not None]
        if not fitting or ("." not in text and "," not in text):
            continue
        if len(fitting) == 2:
            doubtful.setdefault("," if "," in text else ".", (text, row))
            continue
        shown_by.setdefault(fitting[0], (text, row))
        if len(shown_by) == 2:
            other, other_row = next(iter(shown_by.values()))
            raise cells.error(
                f"the {cells.what} {show(text)} needs a decimal {fitting[0]}, unlike "
                f"{show(other)} on line {cells.lines[other_row]}; write them the same way",
                row,
            )
    if shown_by or not doubtful:
        return next(iter(shown_by), "point")
    text, row = doubtful.get(",") or doubtful["."]
    as_point, as_comma = (format_number(parse_local(text, mark) or 0) for mark in MARKS)
    if "," in doubtful or cells.point == "unknown":
        raise cells.error(
            f"the {cells.what} {show(text)} is ambiguous: "
            f"give {option('decimal', 'point')} to read it as "
            f"{as_point}, or {option('decimal', 'comma')} to read it as {as_comma}",
            row,
        )
    if cells.point == "likely":
        message = (
            f"{show(text)} is read as {as_point}; {option('decimal', 'comma')} makes it {as_comma}"
        )
        cells.source.warn(message, int(cells.lines[row]))
    return "point"
