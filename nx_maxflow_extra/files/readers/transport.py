"""Reads a transportation table: the cost from each row's plant to each column's market."""

from collections.abc import Iterator

import numpy as np

from ...model.exact import negated, show
from ...model.options import option
from ..model import NetworkFile, Options
from ..tables import roles
from ..tables.amounts import Cells, read_amounts
from ..tables.assemble import assemble
from ..tables.header import Header, filled
from ..tables.rows import Body, Row
from ..text.names import is_total
from ..text.numerals import is_number
from ..text.source import Block, Source
from ..text.texts import Texts, chunk_of, joined
from .matrices import all_rows, first_rows

_NO_ROUTE = ("", "-", "–", "—", "x", "X")
_MARGINS = {"available": "supply", "availability": "supply", "capacity": "supply"}
_MARGINS |= {"required": "demand", "requirement": "demand", "requirements": "demand"}


def _margin(label: str) -> str | None:
    """Tell whether a row or a column holds each "supply" or "demand". `Demand 3` is a market."""
    words = roles.words_of(label)
    if not words or words[-1].isdigit():
        return None
    named = (role for role in ("supply", "demand") if roles.is_sure(label, role))
    return next(named, _MARGINS.get(" ".join(words)))


def is_cost_table(header: Header, options: Options) -> bool:
    """Tell it by its margins, or by columns that are named as the places of the demands are."""
    top, *rows = first_rows(header)
    names = top[1 : filled(top)]
    across, down = {*map(_margin, names)} - {None}, {_margin(row[0]) for row in rows} - {None}
    cells = [cell for row in rows for cell in row[1:] if cell not in _NO_ROUTE]
    if 3 * sum(map(is_number, cells)) <= len(cells) or any(p.tail == 0 for p in roles.pairs(top)):
        return False
    if (across and down and across != down) or (
        len(header.rows) >= 90 and any(roles.is_sure(name, "supply") for name in names)
    ):
        return True
    markets = [name for name in names if not _margin(name) and not is_total(name)]
    known = [name for name in markets if name in options.places and not is_number(name)]
    return 2 * len(known) > len(markets) and not roles.best_named(markets, "cost")


def read_cost_table(
    source: Source, options: Options, header: Header, blocks: Iterator[Block]
) -> NetworkFile:
    """An empty cell or a dash is no route. With margins, plants and markets are kept apart."""
    (top_line, top), *rows = all_rows(header, blocks, source)
    width = filled(top)
    if rows and roles.is_placeholder(rows[0][1][0]) and not any(map(is_number, rows[0][1])):
        del rows[0]  # It holds units.
    for line, cells in rows:
        if filled(cells) > width or not cells[0]:
            raise source.error(f"a row must have a name and at most {width - 1:,} costs", line)
        cells += [""] * (width - len(cells))
    side = [i for i in range(1, width) if _margin(top[i])]
    foot = [row for row in rows if _margin(row[1][0])]
    columns = [i for i in range(1, width) if top[i] and i not in side and not is_total(top[i])]
    rows = [row for row in rows if row not in foot and not is_total(row[1][0])]
    columns = [
        i
        for i in columns
        if not roles.is_remark(top[i]) or any(is_number(cells[i]) for _, cells in rows)
    ]
    plants, markets = [cells[0] for _, cells in rows], [top[i] for i in columns]
    for names in plants, markets:
        if len(set(names)) < len(names):
            twice = next(name for i, name in enumerate(names) if name in names[:i])
            raise source.error(f"two rows or two columns are named {show(twice)}")
    if any(cells[i] for i in range(1, width) if not top[i] for _, cells in rows):
        raise source.error("a column of costs has no name", top_line)
    kinds = [_margin(top[i]) for i in side] + [_margin(cells[0]) for _, cells in foot]
    has_margins = len(side) == len(foot) == 1 and kinds[0] != kinds[1]
    if kinds and (not has_margins or options.demands is not None):
        raise source.error(
            "the margins need one column of supplies and one row of demands; "
            f"with {option('demands')} there must be neither"
        )
    if has_margins:
        both = set(plants) & set(markets)
        markets = [f"{name} ({kinds[1]})" if name in both else name for name in markets]
    index = {name: vertex for vertex, name in enumerate(dict.fromkeys(plants + markets))}
    body = _routes(rows, columns, [index[name] for name in markets], list(index))
    if kinds[:1] == ["demand"]:
        body.keys = body.keys[:, ::-1]
    network = assemble(body, source, options, header.point)
    network.format = "matrix"
    network.notes.insert(0, "each cell is the cost between its row and its column")
    if has_margins:
        texts = [cells[side[0]] for _, cells in rows] + [foot[0][1][i] for i in columns]
        lines = np.array([line for line, _ in rows] + [foot[0][0]] * len(columns))
        margins = Cells("amount", Texts([chunk_of(texts)]), lines, source, header.point)
        network.demands = {}
        for vertex, amount in enumerate(read_amounts(margins, options).tolist()):
            if amount < 0:
                raise margins.error("write the supplies and demands without signs", vertex)
            sends = kinds[vertex >= len(plants)] == "supply"
            network.demands[vertex] = negated(amount) if sends else amount
    elif len(index) < len(plants) + len(markets) and network.costs is not None:
        charged = np.zeros(len(body.lines), bool)
        charged[network.costs.nonzero()[0]] = True
        if (odd := charged == (network.tails == network.heads)).any():
            message = (
                "a row and a column of one name are one node, and a cost of 0 between two nodes "
                "is a free route; leave a cell empty for no route"
            )
            source.warn(message, int(body.lines[odd.argmax()]))
    return network


def _routes(rows: list[Row], columns: list[int], heads: list[int], names: list[str]) -> Body:
    texts, keys, lines = Texts(), [], []
    for tail, (line, cells) in enumerate(rows):
        found = [at for at, i in enumerate(columns) if cells[i] not in _NO_ROUTE]
        texts.chunks.append(chunk_of([cells[columns[at]] for at in found]))
        keys.append(np.array([(tail, heads[at]) for at in found], np.int32).ravel())
        lines.append(np.full(len(found), line, np.int32))
    return Body(names, joined(keys).reshape(-1, 2), joined(lines), {"cost": texts})
