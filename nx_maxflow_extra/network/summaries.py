"""Short summaries for notebooks. Users' text is escaped, so that it stays text."""

import html
from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Number

import numpy as np

from ..model.exact import Array, plain
from ..model.grid import Grid
from ..model.instance import Arcs
from ..model.printable import printable

ROWS = 5
_LONGEST_CELL = 40
# Notebooks look for mathematics between dollar signs, and after a backslash.
_NO_MATHEMATICS = "tex2jax_ignore mathjax_ignore"


def summary(title: str, facts: str, columns: Mapping[str, Iterable[object]], count: int = 0) -> str:
    """`columns` have the first few of `count` rows."""
    rows = [_row("td", row) for row in zip(*columns.values(), strict=True)]
    table = f"<table>{_row('th', columns)}{''.join(rows)}</table>" if rows else ""
    more = f"<p>and {count - len(rows):,} more</p>" if count > len(rows) else ""
    head = f"<p><b>{title}</b> {html.escape(facts)}</p>"
    return f'<div class="{_NO_MATHEMATICS}">{head}{table}{more}</div>'


def _row(tag: str, cells: Iterable[object]) -> str:
    texts = (printable(plain(x) if isinstance(x, Number) else x, _LONGEST_CELL) for x in cells)
    return f"<tr>{''.join(f'<{tag}>{html.escape(text)}</{tag}>' for text in texts)}</tr>"


def names(nodes: Sequence[Hashable], vertices: Array) -> list[Hashable]:
    return list(map(nodes.__getitem__, vertices.tolist()))


def network_summary(arcs: Arcs, numbers: Mapping[str, Array]) -> str:
    kind = "undirected" if arcs.undirected else "directed"
    facts = f"of {len(arcs.nodes):,} nodes and {len(arcs):,} {kind} edges"
    if isinstance(arcs, Grid):  # Its edges are not listed just to be shown.
        offsets = {"offset": arcs.offsets[:ROWS], "pairs": arcs.counts[:ROWS]}
        return summary("FlowNetwork", f"{facts}, on {arcs.nodes.shape}", offsets, len(arcs.offsets))
    ends = {
        "from": names(arcs.nodes, arcs.tails[:ROWS]),
        "to": names(arcs.nodes, arcs.heads[:ROWS]),
    }
    shown = {name: np.asarray(column[:ROWS]).tolist() for name, column in numbers.items()}
    return summary("FlowNetwork", facts, ends | shown, len(arcs))


def flow_summary(
    title: str, facts: str, nodes: Sequence[Hashable], flows: Array, used: tuple[Array, ...]
) -> str:
    """Show the greatest flows. `used` has the edges with any flow, their tails and their heads."""
    edges, tails, heads = used
    top = np.argsort(-abs(flows[edges]), kind="stable")[:ROWS]
    columns = {"edge": edges[top].tolist(), "from": names(nodes, tails[top])}
    columns |= {"to": names(nodes, heads[top]), "flow": flows[edges[top]].tolist()}
    facts += f", with flow on {len(edges):,} of {len(flows):,} edges"
    return summary(title, facts, columns, len(edges))
