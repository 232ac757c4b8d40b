"""Says which matchings the back end takes by priority. networkx keeps the others.

Each test has the parameters of its function. It must be quick, since a call that fails it pays
for it. Handing a call back once it has been passed on costs several times as much.
"""

import math
from collections.abc import Hashable
from itertools import chain, islice
from typing import Any

from ..model.convert import Graph
from .bipartite import is_bipartite_but_for_loops

# On a tiny graph networkx answers about as soon as it can pass a call to a back end, and so under
# priority it keeps the call. Tiny is so many nodes and edges, or nodes times the top nodes given.
_TINY_FULL, _TINY_WEIGHTED = (64, 100), (16, 8)
_TINY_PRODUCT = 500
# Floats further apart than this take more than 128 bits to add exactly, which is slower than
# SciPy's rounded assignment while its matrix has no more than so many entries for each edge.
_WIDEST_SPREAD, _ENTRIES_TO_AN_EDGE = 2.0**60, 200
_SAMPLE_SIZE = 24


def hopcroft_karp(G: Graph, top_nodes: Any = None) -> bool:
    if hasattr(top_nodes, "__len__"):
        return len(top_nodes) * len(G) > _TINY_PRODUCT
    return _can_be_reread(top_nodes)


def eppstein(G: Graph, top_nodes: object = None) -> bool:
    return _can_be_reread(top_nodes)


def vertex_cover(G: Graph, matching: object, top_nodes: object = None) -> bool:
    return not G.is_directed() and _can_be_reread(top_nodes)


def full(G: Graph, top_nodes: object = None, weight: Hashable = "weight") -> bool:
    """networkx takes the last of parallel edges, and a function for the name of an attribute."""
    if callable(weight) or G.is_multigraph() or not _can_be_reread(top_nodes):
        return False
    return not (_is_tiny(G, *_TINY_FULL) or _is_dense_with_floats_far_apart(G, weight))


def heaviest(G: Graph, maxcardinality: object = False, weight: object = "weight") -> bool:
    return lightest(G, weight)


def lightest(G: Graph, weight: object = "weight") -> bool:
    return not (callable(weight) or _is_tiny(G, *_TINY_WEIGHTED)) and is_bipartite_but_for_loops(G)


def _can_be_reread(top_nodes: object) -> bool:
    """An iterator would be spent by the time that a call was handed back."""
    return not hasattr(top_nodes, "__next__")


def _is_tiny(G: Any, nodes: int, edges: int) -> bool:
    """A view never is, as networkx reads one slowly."""
    rows = G._adj
    return type(rows) is dict and len(rows) <= nodes and sum(map(len, rows.values())) <= 2 * edges


def _is_dense_with_floats_far_apart(G: Any, weight: Hashable) -> bool:
    """The first few edges tell."""
    sample = islice(chain.from_iterable(row.values() for row in G._adj.values()), _SAMPLE_SIZE)
    weights = [data.get(weight) for data in sample]
    sizes = [float(abs(w)) for w in weights if isinstance(w, float) and 0 < abs(w) < math.inf]
    if not sizes or max(sizes) <= min(sizes) * _WIDEST_SPREAD:
        return False
    return bool((len(G) // 2) ** 2 <= _ENTRIES_TO_AN_EDGE * G.number_of_edges())
