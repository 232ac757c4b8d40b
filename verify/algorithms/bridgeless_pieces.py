"""The 2-edge-connected components, beside the bridges that networkx finds."""

from collections import Counter
from typing import Any

import networkx as nx

from ..checker import Checker, Details, Look, invariant


class BridgelessPieces(Checker):
    def check_solved(self, details: Details, snapshot: Look) -> None:
        self.pieces_between_bridges(details["labels"].tolist(), details["directed"])

    @invariant
    def pieces_between_bridges(self, labels: list[int], directed: bool) -> None:
        arcs = list(zip(self.problem.tails, self.problem.heads, strict=True))
        copies = Counter(frozenset(arc) for arc in arcs if directed or arc[0] < arc[1])
        graph: Any = nx.empty_graph(len(labels))
        graph.add_edges_from(arcs)
        bridges: list[Any] = list(nx.bridges(graph))
        graph.remove_edges_from(edge for edge in bridges if copies[frozenset(edge)] == 1)
        for component in nx.connected_components(graph):
            if len(found := {labels[vertex] for vertex in component}) > 1 or not found <= component:
                self.fail("a component is not labelled by one of its vertices", vertices=component)


CHECKER = BridgelessPieces
