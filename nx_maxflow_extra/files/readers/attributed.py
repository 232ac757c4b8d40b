"""Reads GML, GEXF and Pajek as networkx does, and keeps what its graphs would lose."""

import io
import re
import shlex
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import accumulate
from typing import Any

import networkx as nx
import numpy as np
from networkx.readwrite.gexf import GEXFReader

from ...model.exact import show
from ...model.instance import MAX_NODES
from ..model import NetworkFile, Options
from ..tables.records import MAX_DEPTH, Records
from ..text.source import Source
from .dimacs import read_count

type Attributes = dict[str, Any]
type Node = tuple[Any, Attributes]
type Edge = tuple[Any, Any, Attributes, bool]  # The last says that it is undirected.

_GML_REAL = re.compile(
    r'("[^"]*"|#.*)|(?<=\s)[+-]?(?:(?:\d+\.\d*|\.\d+|\d+(?=e))(?:e[+-]?\d+)?|inf|nan)(?=[\s\]])',
    re.IGNORECASE,
)


def _text(source: Source, end: bytes) -> str:
    return "".join(block.decode() for _, _, block in source.utf8_blocks(end))


@contextmanager
def _parsing(source: Source, name: str) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:  # The parsers let out whatever a bad file causes.
        raise source.error(f"networkx cannot read this {name}: {str(error)[:200]}") from None


def _require_shallow(source: Source, text: str, brackets: str) -> None:
    """The pattern's two groups match what opens a level, and what closes one."""
    steps = (bool(found[1]) - bool(found[2]) for found in re.finditer(brackets, text))
    if any(depth > MAX_DEPTH for depth in accumulate(steps)):
        raise source.error(f"values are nested deeper than the limit of {MAX_DEPTH}")


def _network(
    source: Source, options: Options, nodes: Iterable[Node], edges: list[Edge], graph: Attributes
) -> NetworkFile:
    records = Records(source, options)
    records.labels = ("label", "name")
    places: list[str] = []
    records.graph = {name: str(value) for name, value in graph.items()}
    listed = [(records.nodes, (node,), data) for node, data in nodes]
    for items, keys, data in listed + [(records.edges, edge[:2], edge[2]) for edge in edges]:
        texts = {name: "" if value is None else str(value) for name, value in data.items()}
        items.add(len(places), tuple(map(str, keys)), texts)
        places.append(f"{'node' if len(keys) == 1 else 'edge'} {' to '.join(map(show, keys))}")
    source.places = places
    network = records.network()
    network.set_undirected(np.array([edge[3] for edge in edges], bool))
    return network


def _by_label(network: NetworkFile) -> NetworkFile:
    """In GML and Pajek a label is the name, and an id only counts the nodes."""
    if network.aliases and not set(network.aliases).isdisjoint(network.nodes):
        network.aliases = None
    return network


def _weighted(edges: list[Edge]) -> list[Edge]:
    """GEXF and Pajek may leave out a weight of 1."""
    if not any("weight" in edge[2] for edge in edges):
        return edges
    return [(u, v, {"weight": 1} | data, two_way) for u, v, data, two_way in edges]


def read_gml(source: Source, options: Options) -> NetworkFile:
    # As text, no number is rounded, and 1e-05 is not taken for 1 and an attribute `e`.
    text = _GML_REAL.sub(lambda found: found[1] or f'"{found[0]}"', _text(source, b"]"))
    # igraph writes parallel edges without saying so. Given twice, the key is still true.
    text = re.sub(r"(?m)^\s*graph\s*\[", r"\g<0> multigraph 1 ", text, count=1)
    _require_shallow(source, text, r'"[^"]*"|#.*|(\[)|(\])')
    with _parsing(source, "GML"):
        G = nx.parse_gml(text, label="id")
    edges = [(u, v, data, not G.is_directed()) for u, v, data in G.edges(data=True)]
    nodes = [(node, _with_point(data, data.get("graphics"))) for node, data in G.nodes(data=True)]
    # networkx names a graph's own terminals by their labels.
    ids = {str(data["label"]): node for node, data in nodes if "label" in data}
    graph = {name: ids.get(str(value), value) for name, value in G.graph.items()}
    return _by_label(_network(source, options, nodes, edges, graph))


def _with_point(data: Attributes, point: Any) -> Attributes:
    known = point if isinstance(point, dict) else {}
    return {axis: known[axis] for axis in "xy" if axis in known} | data


class _Gexf(GEXFReader):
    """Lists the edges one by one, since a graph has one direction and merges equal ids."""

    def __init__(self) -> None:
        super().__init__()
        self.python_type = defaultdict(lambda: str)
        self.edges: list[Edge] = []

    def add_edge(self, G: Any, edge_element: Any, edge_attr: Any) -> None:
        way = edge_element.attrib.pop("type", "directed" if G.is_directed() else "undirected")
        weight = edge_element.attrib.pop("weight", None)
        alone: Any = nx.MultiDiGraph()
        super().add_edge(alone, edge_element, edge_attr)
        [(u, v, data)] = alone.edges(data=True)
        data = G.graph["edge_default"] | data | ({} if weight is None else {"weight": weight})
        self.edges.append((u, v, data, way != "directed"))


def read_gexf(source: Source, options: Options) -> NetworkFile:
    text, reader = _text(source, b">").lstrip(), _Gexf()
    if "<!ENTITY" in text:
        raise source.error("XML entities are not read")
    _require_shallow(source, text, r"(<\w)|(</|/>)")
    with _parsing(source, "GEXF"):
        G = reader(io.StringIO(text))
    default = G.graph.get("node_default", {})
    nodes = [
        (node, _with_point(default | data, data.get("viz", {}).get("position")))
        for node, data in G.nodes(data=True)
    ]
    return _network(source, options, nodes, _weighted(reader.edges), {})


def read_pajek(source: Source, options: Options) -> NetworkFile:
    """networkx makes `*Edges` one-way beside `*Arcs`, and needs every vertex to be listed."""
    nodes: dict[str, Attributes] = {}
    edges: list[Edge] = []
    section, count = "", 0
    for line, text in enumerate(map(str.strip, _text(source, b"\n").split("\n")), 1):
        if not text or text.startswith("%"):
            continue
        try:
            if text.startswith("*"):
                section, *words = text.lower().split()
                if section == "*vertices":
                    count = read_count("".join(words[:1]), "vertices", MAX_NODES)
                elif section not in ("*network", "*arcs", "*edges"):
                    raise ValueError(f"only *Arcs and *Edges are read, not {show(section)}")
                continue
            first, *rest = shlex.split(text) if '"' in text else text.split()
            if section == "*vertices":
                data = dict(zip(("label", "x", "y"), rest, strict=False))
                nodes[_vertex(first, count)] = data | _pairs(rest[4:])
                continue
            ends = _vertex(first, count), _vertex("".join(rest[:1]), count)
            data = _pairs(["weight", *rest[1:]])
            edges.append((*ends, data, section == "*edges"))
        except ValueError as error:
            raise source.error(str(error), line) from None
    return _by_label(_network(source, options, nodes.items(), _weighted(edges), {}))


def _pairs(words: list[str]) -> Attributes:
    return dict(zip(words[::2], words[1::2], strict=False))


def _vertex(word: str, count: int) -> str:
    if not (re.fullmatch("[0-9]{1,10}", word) and int(word) <= count):
        raise ValueError(f"the vertex {show(word)} is not a number from 1 to {count:,}")
    return str(int(word))
