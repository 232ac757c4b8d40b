"""Users' nodes: as terminals, in messages, and beside the vertices that the package adds."""

from collections.abc import Callable, Container, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

lazy import networkx as nx

from .exact import show
from .public import public


@public
@dataclass(frozen=True)
class Auxiliary:
    """Names a vertex that the package added to the user's network."""

    name: str

    def __repr__(self) -> str:
        return f"<{self.name}>"


@dataclass(frozen=True)
class WithAdded(Sequence[Hashable]):
    """`nodes` and then `added`, made in constant time however many the nodes."""

    nodes: Sequence[Hashable]
    added: Sequence[Hashable]

    def __len__(self) -> int:
        return len(self.nodes) + len(self.added)

    def __getitem__(self, position: Any) -> Any:
        vertex, count = range(len(self))[position], len(self.nodes)
        if isinstance(vertex, range):
            return [self[each] for each in vertex]
        return self.nodes[vertex] if vertex < count else self.added[vertex - count]


@dataclass(frozen=True)
class Chosen(Sequence[Hashable]):
    """The `nodes` at some `positions`, made in constant time."""

    nodes: Sequence[Hashable]
    positions: Any

    def __len__(self) -> int:
        return len(self.positions)

    def __getitem__(self, position: Any) -> Any:
        return self.nodes[int(self.positions[position])]


@dataclass(frozen=True)
class Labelled(Sequence[Hashable]):
    """Names a vertex that was added for each of `nodes`, only when a message needs one."""

    label: str
    nodes: Sequence[Hashable]

    def __len__(self) -> int:
        return len(self.nodes)

    def __getitem__(self, position: Any) -> Any:
        return Auxiliary(f"{self.label} {show(self.nodes[position])}")


def missing_node(node: object, name: Callable[[object], str] = show) -> nx.NetworkXError:
    return nx.NetworkXError(f"node {name(node)} not in graph")


def require_nodes(G: Container[Any], *nodes: object, name: Callable[[object], str] = show) -> None:
    for node in nodes:
        if node not in G:
            raise missing_node(node, name)


def check_terminals(
    G: Container[Any], s: object, t: object, name: Callable[[object], str] = format
) -> None:
    """Require two different nodes of `G`. By default a message is networkx's, with no quotes."""
    require_nodes(G, s, t, name=name)
    if t in {s}:  # As a dict compares them: == on a NumPy scalar and a tuple gives an array.
        raise nx.NetworkXError("source and sink are the same node")


def list_nodes(nodes: Sequence[Hashable], separator: str) -> str:
    """Name nodes for a message, leaving out the middle of a long list."""
    if len(nodes) <= 12:
        return separator.join(map(show, nodes))
    gap = f"({len(nodes) - 11:,} more nodes)"
    return separator.join([*map(show, nodes[:6]), gap, *map(show, nodes[-5:])])
