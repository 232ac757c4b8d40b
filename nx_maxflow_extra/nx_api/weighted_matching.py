"""Reads the weights of a bipartite graph exactly, and finds its best matching."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from ..model.column import Column
from ..model.convert import Attribute, Graph, GraphEdges, split_parallel_edges
from ..model.exact import show
from ..model.integers import extremes
from ..model.scaling import scale_numbers
from ..solvers.matching import Bipartite, Size, best_matching, maximum_matching
from . import small
from .bipartite import Sides

type Mates = dict[Hashable, Hashable]

# So few numbers are scaled sooner one by one than as an array.
_FEW_WEIGHTS = 40


class Weighted(NamedTuple):
    """The edges that may be matched. Only the ratios of their `weights` matter."""

    graph: Bipartite
    weights: Column

    @classmethod
    def read(cls, G: Graph, sides: Sides, weight: Attribute, forbidding: int) -> Weighted:
        """An infinite weight of the sign `forbidding` is no edge, and any other is an error."""
        edges = sides.edges()
        if G.is_multigraph():
            edges = split_parallel_edges(edges)
        values = _called(G, edges, weight) if callable(weight) else edges.values(weight, 1)
        graph = Bipartite(edges.nodes, len(sides.tops), edges.tails, edges.heads)
        scaled = small.in_integers(values) if len(values) <= _FEW_WEIGHTS else None
        if scaled is not None and None not in scaled[0]:
            return cls(graph, Column(np.array(scaled[0], object)))
        weights = scale_numbers(values, lambda edge: f"the weight of edge {edges.name(edge)}")
        if (signs := weights.infinite) is None:
            return cls(graph, weights)
        if (refused := (signs != 0) & (signs != forbidding)).any():
            edge = int(refused.argmax())
            raise nx.NetworkXError(
                f"the weight of edge {edges.name(edge)} is {show(values[edge])}, "
                "so the best matching has no finite weight"
            )
        return cls(graph.select(signs == 0), weights.like(weights.integers[signs == 0]))

    def lightest(self, size: Size, sign: int = 1) -> Mates | None:
        """Return the mates of the top nodes, or None if no matching has that `size`."""
        arcs = best_matching(self.graph, self.weights, sign, size)
        return None if arcs is None else dict(zip(*self.graph.ends(arcs), strict=True))

    def heaviest(self, most_edges: bool) -> Mates:
        """Of the heaviest matchings, return one with as many edges as networkx's has.

        That is the fewest, unless no weight is above 0: it then matches all that it can for free.
        """
        integers = self.weights.integers
        if most_edges or extremes(integers)[1] > 0:
            return self.lightest("maximum" if most_edges else "any", sign=-1) or {}
        free = self.graph.select(integers == 0)
        return dict(zip(*free.ends(maximum_matching(free)), strict=True))


def _called(G: Graph, edges: GraphEdges, weight: Any) -> list[Any]:
    """Call a function with the ends of each edge in the order that ``G.edges`` gives them."""
    if G.is_directed():
        return edges.values(weight, 1)
    place = {node: position for position, node in enumerate(G)}
    return edges.values(lambda u, v, data: weight(*sorted((u, v), key=place.__getitem__), data), 1)
