"""The components of a graph's core, worked out again from the definition."""

from collections import Counter

import networkx as nx

from ..checker import Checker, Details, Look, invariant


class CorePieces(Checker):
    def check_solved(self, details: Details, snapshot: Look) -> None:
        self.pieces_of_core(details["labels"].tolist(), details["least"])

    @invariant
    def pieces_of_core(self, labels: list[int], least: int) -> None:
        arcs = list(zip(self.problem.tails, self.problem.heads, strict=True))
        core, size = set(range(len(labels))), -1
        while len(core) != size:
            size, arcs = len(core), [(u, v) for u, v in arcs if u in core and v in core]
            leaving, entering = Counter(u for u, _ in arcs), Counter(v for _, v in arcs)
            core = {vertex for vertex in core if min(leaving[vertex], entering[vertex]) >= least}
        graph: nx.Graph[int] = nx.Graph(arcs)
        graph.add_nodes_from(core)
        right = [-1] * len(labels)
        for component in nx.connected_components(graph):
            lowest = min(component)
            for vertex in component:
                right[vertex] = lowest
        if wrong := [vertex for vertex, label in enumerate(labels) if label != right[vertex]]:
            self.fail(f"these are not the components of the {least}-core", vertices=wrong)


CHECKER = CorePieces
