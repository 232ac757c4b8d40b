"""Reads networkx's node-link JSON, an item at a time, with numbers kept as text."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...model.exact import Array, show
from ...model.options import option
from ..model import NetworkFile, Options
from ..tables.records import MAX_DEPTH, Records
from ..text.source import MAX_LINE, Source

_BLANKS = re.compile(r"[ \t\n]*")
_AFTER_ITEM = re.compile(r"[ \t\n]*([,\]}]?)[ \t\n]*")
_CONVERT = "load it in networkx and save nx.node_link_data(G)"
_OTHER_KINDS = {
    "adjacency": f"networkx's adjacency JSON; {_CONVERT}",
    "elements": f"Cytoscape's JSON; with nx.cytoscape_graph, {_CONVERT}",
    "features": "GeoJSON; save its lines as a table with the columns from, to and capacity",
}


def read_node_link(source: Source, options: Options) -> NetworkFile:
    records, stream = Records(source, options), _Stream(source)
    if not stream.opens("{"):
        raise stream.error("this JSON is not an object with nodes and edges, as node-link JSON is")
    top: dict[str, Any] = {}
    for _ in stream.members("}"):
        if not isinstance(key := stream.value(), str) or not stream.opens(":"):
            raise stream.error("this is not well-formed JSON: expected a name and a colon")
        if key in _OTHER_KINDS:
            raise stream.error(f"this is not node-link JSON, but {_OTHER_KINDS[key]}")
        key = "edges" if key == "links" else key
        if key in top:
            raise stream.error(f"{key!r} is given twice")
        if key in ("nodes", "edges") and stream.opens("["):
            if key == "edges":
                _read_edges(stream, records)
            else:
                by_networkx = "multigraph" in top and isinstance(top.get("graph"), dict)
                _read_nodes(stream, records, by_networkx)
            top[key] = None
        elif key in ("directed", "multigraph", "graph"):
            top[key] = stream.value()
        else:
            stream.value()
    if stream.has_more():
        raise stream.error("this is not well-formed JSON: more follows its end")
    if "edges" not in top:
        raise source.error("this is not node-link JSON: it has no list 'edges' or 'links'")
    if isinstance(graph := top.get("graph"), dict):
        records.graph = {name: _text(value) for name, value in graph.items()}
    if not isinstance(directed := top.get("directed"), bool) and options.directed is None:
        raise source.error(
            "it does not say whether it is directed: "
            f"give {option('directed', True)} or {option('undirected', True)}"
        )
    network = records.network(lambda *given: _true_ends(records, isinstance(graph, list), *given))
    network.directed = bool(directed)
    return network


def _text(value: Any) -> str:
    """A list is how JSON writes a node that was a tuple."""
    if isinstance(value, list):
        return f"({', '.join(map(_text, value))})"
    return "" if value is None else str(value)


def _texts(item: dict[str, Any]) -> dict[str, str]:
    for name, value in item.items():
        if type(value) is not str:
            item[name] = _text(value)
    return item


def _read_nodes(stream: _Stream, records: Records, by_networkx: bool) -> None:
    """networkx writes a node's id last, under whatever key it is told to."""
    for position, (line, node) in enumerate(stream.items()):
        node = node if isinstance(node, dict) else {"id": node}
        if by_networkx and node and "id" not in node:
            node["id"] = node.popitem()[1]
        if isinstance(place := node.get("pos"), list) and len(place) == 2:
            node = {"x": place[0], "y": place[1]} | node
        node = _texts(node)
        records.nodes.add(line, (node.pop("id", str(position)),), node)
    records.nodes.flush()


def _read_edges(stream: _Stream, records: Records) -> None:
    add = records.edges.add
    for line, edge in stream.items():
        try:
            ends = _texts(edge).pop("source"), edge.pop("target")
        except KeyError, AttributeError:
            raise stream.source.error("the edge lacks a source or a target", line) from None
        add(line, ends, edge)
    records.edges.flush()


def _true_ends(records: Records, old: bool, vertices: Array, ends: Array) -> Array:
    """networkx 1 and D3 give an end as a position in the list of nodes, not as an id."""
    names = records.names.names
    if (np.bincount(vertices) > 1).any():
        twice = names[np.bincount(vertices).argmax()]
        raise records.source.error(f"two nodes have the id {show(twice)}")
    listed = np.zeros(len(names), bool)
    listed[vertices] = True
    if listed.all() and not old:
        return ends
    used = np.unique(ends).tolist()
    positions = [int(names[k]) if re.fullmatch("[0-9]{1,9}", names[k]) else -1 for k in used]
    if not all(0 <= position < len(vertices) for position in positions):
        return ends
    if (
        not old
        and listed[used].any()
        and not all(names[vertex].isdigit() for vertex in vertices.tolist())
    ):
        return ends
    position_of = np.zeros(len(names), np.int32)
    position_of[used] = positions
    names[:] = [names[vertex] for vertex in vertices.tolist()]
    vertices[:] = np.arange(len(vertices))
    true_ends: Array = position_of[ends]
    return true_ends


class _Stream:
    """JSON's text through a window, which always holds the next value if that is within limits."""

    def __init__(self, source: Source) -> None:
        self.source, self._blocks = source, source.utf8_blocks(end=b",")
        self._text, self._at, self._ended = "", 0, False
        self._line, self._counted = 1, 0
        decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)
        self._decode = decoder.raw_decode

    def line(self) -> int:
        self._line += self._text.count("\n", self._counted, self._at)
        self._counted = self._at
        return self._line

    def error(self, message: str) -> Exception:
        return self.source.error(message, self.line())

    def has_more(self) -> bool:
        """Skip blanks, and tell whether anything follows."""
        while True:
            if not self._ended and len(self._text) - self._at < MAX_LINE:
                self.line()
                parts, size = [self._text[self._at :]], 0
                while size < 2 * MAX_LINE and not self._ended:
                    block = next(self._blocks, None)
                    self._ended = block is None
                    parts.append(block[2].decode() if block else "")
                    size += len(parts[-1])
                self._text, self._at, self._counted = "".join(parts), 0, 0
            start, blanks = self._at, _BLANKS.match(self._text, self._at)
            self._at = blanks.end() if blanks else start
            if self._at == start:
                return start < len(self._text)

    def opens(self, mark: str) -> bool:
        found = self.has_more() and self._text[self._at] == mark
        self._at += found
        return found

    def value(self) -> Any:
        if len(self._text) - self._at < MAX_LINE or self._text[self._at] != "{":
            self.has_more()
        try:
            value, end = self._decode(self._text, self._at)
            if end - self._at > 2 * MAX_DEPTH and _is_too_deep(value):
                raise RecursionError
        except RecursionError:
            raise self.error(f"values are nested deeper than the limit of {MAX_DEPTH}") from None
        except json.JSONDecodeError as error:
            if self._ended or (error.pos < len(self._text) - 1 and "Unterminated" not in error.msg):
                self._at = error.pos
                raise self.error(f"this is not well-formed JSON: {error.msg}") from None
            raise self.error(f"a value is longer than the limit of {MAX_LINE:,} bytes") from None
        self._at = end
        return value

    def members(self, closing: str) -> Iterator[None]:
        """Stop before each member of the list or object that has just opened."""
        if self.opens(closing):
            return
        while True:
            yield
            after = _AFTER_ITEM.match(self._text, self._at)
            if after and after[1] == ",":
                self._at = after.end()
            elif self.opens(closing):
                return
            elif not self.opens(","):
                raise self.error(f"this is not well-formed JSON: expected , or {closing}")

    def items(self) -> Iterator[tuple[int, Any]]:
        for _ in self.members("]"):
            yield self.line(), self.value()


def _is_too_deep(value: Any) -> bool:
    level = [value]
    for _ in range(MAX_DEPTH):
        inner = (v.values() if isinstance(v, dict) else v for v in level if type(v) in (dict, list))
        if not (level := [item for items in inner for item in items]):
            return False
    return True
