"""Reads GraphML as a stream, keeping numbers as text so that none is rounded.

expat reads the document. Between its nodes and edges, a scanner takes over for as long as
they are plain, as that is several times faster than a call for each tag.
"""

import re
from collections.abc import Iterator
from xml.parsers import expat

import numpy as np

from ...kernels import widths
from ...kernels.passes.markup import ElementScanner
from ...model.exact import Array, show
from ..model import NetworkFile, Options
from ..tables.records import MAX_DEPTH, Items, Records
from ..text.source import MAX_LINE, Source, count_of
from ..text.texts import Names, cells_of, chunk_of, gather, joined, letters

_ENTITIES = {b"amp": "&", b"lt": "<", b"gt": ">", b"quot": '"', b"apos": "'"}
_REFERENCE = re.compile(rb"&(?:(amp|lt|gt|quot|apos)|#([0-9]{1,7})|#x([0-9a-fA-F]{1,6}));|&")
_IS_UNDIRECTED = {"true": False, "1": False, "false": True, "0": True}
_YED_LABELS = ("NodeLabel", "EdgeLabel")


def read_graphml(source: Source, options: Options) -> NetworkFile:
    reader = _Reader(source, options)
    try:
        reader.read()
    except expat.ExpatError as error:
        message = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
        raise source.error(message, error.lineno + reader.skipped_lines) from None
    if reader.graph_count != 1:
        raise source.error(f"the file must hold one GraphML graph, but holds {reader.graph_count}")
    reader.flush()
    network = reader.records.network()
    network.set_undirected(joined(reader.two_way, bool))
    return network


def _pieces(source: Source) -> Iterator[bytes]:
    """Yield the text in pieces that end with a node or an edge, where there is one."""
    rest = b""
    for _, _, block in source.utf8_blocks(end=b">"):
        block = rest + block
        stop = 0
        for tag in b"</edge>", b"</node>", b"/>":
            if (found := block.rfind(tag, stop)) >= 0 and (tag != b"/>" or not stop):
                stop = found + len(tag)
        stop = len(block) if not stop or len(block) - stop > MAX_LINE else stop
        yield block[:stop]
        rest = block[stop:]
    yield rest


class _Reader:
    def __init__(self, source: Source, options: Options) -> None:
        self.source, self.records = source, Records(source, options)
        self.parser = parser = expat.ParserCreate("utf-8", namespace_separator="}")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.EntityDeclHandler = parser.AttlistDeclHandler = self._refuse_declaration
        self.skipped_lines = self.fed = self.fed_lines = self.graph_count = 0
        self.last_end = -1  # Where the latest node or edge of the outer graph closed.
        self.keys: dict[str, str | None] = {}  # None for yEd's drawings.
        self.key = ("", "")
        self.path: list[str] = []
        self.undirected: list[bool] = []  # For each graph that is open.
        self.owners: list[dict[str, str]] = [self.records.graph]
        self.open_items: list[tuple[int, tuple[str, ...]]] = []
        self.field: tuple[dict[str, str], str, int] | None = None
        self.text: list[str] = []
        self.two_way: list[Array] = []
        self.waiting: list[bool] = []

    def read(self) -> None:
        at_rest = False
        for piece in _pieces(self.source):
            if at_rest:
                taken = self._scan(piece)
            else:  # Blanks may not come before the declaration, but often do.
                taken = 0 if self.fed else len(piece) - len(piece.lstrip())
            self.skipped_lines += count_of(b"\n", piece[:taken])
            if piece := piece[taken:]:
                self.parser.Parse(piece, False)
                # expat reports an empty element's end from just after it.
                last_tag = len(piece) if piece.endswith(b"/>") else piece.rfind(b"<")
                at_rest = self.last_end == self.fed + last_tag and len(self.path) == 2
                self.fed += len(piece)
                self.fed_lines += piece.count(b"\n")
        self.parser.Parse(b"", True)

    def flush(self) -> None:
        self.two_way.append(np.array(self.waiting, bool))
        self.waiting = []

    def _error(self, message: str) -> Exception:
        return self.source.error(message, self.parser.CurrentLineNumber + self.skipped_lines)

    def _refuse_declaration(self, *_: object) -> None:
        raise self._error("XML entities and declared attributes are not read")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, path = tag[tag.rfind("}") + 1 :], self.path
        parent = path[-1] if path else ""
        if len(path) == MAX_DEPTH:
            raise self._error(f"elements are nested deeper than the limit of {MAX_DEPTH}")
        if not path and tag != "graphml":
            raise self._error(f"this is XML whose root is {show(tag)}, not GraphML")
        if parent in ("data", "other"):
            self._start_drawing(tag, attributes)
            tag = "other"
        elif tag == "data":
            if (key := attributes.get("key", "")) not in self.keys:
                raise self._error(f"no <key> declares {show(key)}")
            if (name := self.keys[key]) is not None and parent != "port":
                self._collect(self.owners[-1], name)
        elif tag in ("node", "edge"):
            if parent != "graph":
                raise self._error(f"the {tag} is outside a graph")
            self._start_item(tag, attributes)
        elif tag == "graph":
            self.graph_count += parent == "graphml"
            if self.graph_count > 1:
                raise self._error("the file must hold one GraphML graph, but holds 2 or more")
            default = attributes.get("edgedefault")
            if default not in ("directed", "undirected") and not self.undirected:
                raise self._error('the graph needs edgedefault="directed" or "undirected"')
            self.owners.append({} if self.undirected else self.records.graph)
            self.undirected.append(default == "undirected" if default else self.undirected[-1])
        elif tag == "key":
            key = attributes.get("id", "")
            name = attributes.get("attr.name", None if "yfiles.type" in attributes else key)
            self.keys[key], self.key = name, (name or "", attributes.get("for", "all"))
        elif tag == "default" and parent == "key" and self.key[0]:
            self._collect({}, self.key[0])
        elif tag in ("hyperedge", "locator"):
            raise self._error(f"a {tag} is not read")
        path.append(tag)

    def _start_item(self, tag: str, attributes: dict[str, str]) -> None:
        try:
            if tag == "node":
                keys: tuple[str, ...] = (attributes["id"],)
            else:
                keys = attributes["source"], attributes["target"]
        except KeyError:
            lacking = "an id" if tag == "node" else "a source or a target"
            raise self._error(f"the {tag} lacks {lacking}") from None
        if tag == "edge":
            if (directed := attributes.get("directed")) and directed not in _IS_UNDIRECTED:
                raise self._error(f"directed is {show(directed)}, not true or false")
            self.waiting.append(_IS_UNDIRECTED[directed] if directed else self.undirected[-1])
        self.open_items.append((self.parser.CurrentLineNumber + self.skipped_lines, keys))
        self.owners.append({})

    def _start_drawing(self, tag: str, attributes: dict[str, str]) -> None:
        """Take labels and places from what yEd draws. Its y runs down."""
        owner = self.owners[-1]
        if tag in _YED_LABELS and not owner.get("label"):
            self._collect(owner, "label")
        elif tag == "Geometry" and "x" not in owner:
            try:
                x, y, wide, tall = (float(attributes[k]) for k in ("x", "y", "width", "height"))
            except KeyError, ValueError:
                return
            owner["x"], owner["y"] = str(x + wide / 2), str(-y - tall / 2)

    def _collect(self, owner: dict[str, str], name: str) -> None:
        self.field, self.text = (owner, name, len(self.path)), []
        self.parser.CharacterDataHandler = self.text.append

    def _end(self, _: str) -> None:
        tag = self.path.pop()
        if self.field and self.field[2] == len(self.path):
            owner, name, _depth = self.field
            owner[name], self.field = "".join(self.text).strip(), None
            self.parser.CharacterDataHandler = None
            for scope in ("node", "edge") if tag == "default" else ():
                if self.key[1] in (scope, "all"):
                    self._items(scope == "edge").defaults[name] = owner[name]
        elif tag in ("node", "edge"):
            self._items(tag == "edge").add(*self.open_items.pop(), self.owners.pop())
            self.last_end = self.parser.CurrentByteIndex
        elif tag == "graph":
            self.owners.pop()
            self.undirected.pop()

    def _items(self, of_edges: bool) -> Items:
        return self.records.edges if of_edges else self.records.nodes

    def _scan(self, piece: bytes) -> int:
        """Read the plain elements at the start of `piece`, and return how many bytes they take."""
        if b"&" in piece and any(_character(m) is None for m in _REFERENCE.finditer(piece)):
            return 0
        # A default is put after the text, so that a span can stand for it too.
        defaults = [(e, *pair) for e in (0, 1) for pair in self._items(bool(e)).defaults.items()]
        tail = chunk_of([text.replace("&", "&amp;") for _, _, text in defaults])
        text = letters(piece + b"\0" + tail)
        zeros = len(piece) + np.flatnonzero(text[len(piece) :] == 0)
        spans = {(e, name): (zeros[i] + 1, zeros[i + 1]) for i, (e, name, _) in enumerate(defaults)}
        scanner = widths.for_indices(ElementScanner)(text, count_of(b"=", piece))
        end, elements, fields = scanner.scan()
        kinds = Names()
        kind_of = kinds.add(gather(text, fields[:, 1], fields[:, 2]))
        # A field is an attribute of XML, or data whose name is that of its key.
        groups: dict[tuple[bool, str | None], list[int]] = {}
        for kind, name in enumerate(kinds.names):
            if (is_data := name[0] in "\"'") and name[1:] not in self.keys:
                return 0
            groups.setdefault((is_data, self.keys[name[1:]] if is_data else name), []).append(kind)

        owner, _, _, starts, stops = np.ascontiguousarray(fields.T)

        def found(is_data: bool, name: str, rows: Array, absent: tuple[int, int] = (0, 0)) -> Array:
            """Return the span of a field in each of the elements `rows`."""
            wanted = np.zeros(len(kinds.names), bool)
            wanted[groups.get((is_data, name), [])] = True
            chosen = wanted.take(kind_of).nonzero()[0]
            span = np.empty((2, len(elements)), np.int32)
            for side, places in enumerate((starts, stops)):
                span[side] = absent[side]
                span[side].put(owner.take(chosen), places.take(chosen))
            return span.take(rows, axis=1).T

        def chunk(span: Array) -> bytes:
            cells = gather(text, span[..., 0], span[..., 1])
            return _REFERENCE.sub(_replacement, cells) if b"&" in cells else cells

        nodes, edges = (np.flatnonzero(elements[:, 0] == is_edge) for is_edge in (0, 1))
        ids = found(False, "id", nodes)
        ends = np.stack([found(False, name, edges) for name in ("source", "target")], axis=1)
        two_way = np.full(len(edges), self.undirected[-1])
        if (False, "directed") in groups:
            given = cells_of(chunk(found(False, "directed", edges)))
            if not set(given) <= {"", *_IS_UNDIRECTED}:
                return 0
            two_way[:] = [_IS_UNDIRECTED.get(each, self.undirected[-1]) for each in given]
        if not (ids.all() and ends.all()):
            return 0
        self.flush()
        self.two_way.append(two_way)
        first_line = 1 + self.fed_lines + self.skipped_lines
        for is_edge, (rows, keys) in enumerate([(nodes, ids), (edges, ends)]):
            items, columns = self._items(bool(is_edge)), {}
            items.flush()
            counts = np.bincount(kind_of[elements[:, 0].take(owner) == is_edge])
            for kind in counts.nonzero()[0].tolist():
                key = kinds.names[kind]
                if (
                    key[0] in "\"'"
                    and (attribute := self.keys[key[1:]])
                    and items.matters(attribute)
                ):
                    absent = spans.get((is_edge, attribute), (0, 0))
                    columns[attribute] = chunk(
                        found(True, attribute, rows, (int(absent[0]), int(absent[1])))
                    )
            if len(rows):
                items.extend(elements[rows, 1] + first_line, chunk(keys), columns)
        return end


def _character(reference: re.Match[bytes]) -> str | None:
    """Return what a reference such as &amp; stands for, or None if XML forbids it."""
    name, decimal, hexadecimal = reference.groups()
    if name:
        return _ENTITIES[name]
    code = int(decimal) if decimal else int(hexadecimal or b"0", 16)
    return chr(code) if 32 <= code < 0xD800 or 0xE000 <= code < 0xFFFE else None


def _replacement(reference: re.Match[bytes]) -> bytes:
    return (_character(reference) or "").encode()
