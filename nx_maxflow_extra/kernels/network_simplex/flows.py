"""Reads the flow, which is kept as the turns of the arcs and the tree's residual capacities."""

from ..cost_tasks import scattered
from ..scalars import (
    NONE,
    Amounts,
    Flag,
    Index,
    Indices,
    NumPyArray,
    amount_array,
    amounts,
    index_array,
    indices,
    python,
)
from .arcs import Arcs
from .tree import SpanningTree


@python
def read_flows(arcs: Arcs, tree: SpanningTree) -> NumPyArray:
    """Return the flow on each edge."""
    used: Index = 0
    for arc in range(arcs.count):
        used += arcs.turned[arc]
    edges: Indices = indices(used + tree.root, NONE)
    flows: Amounts = amounts(used + tree.root, 0)
    used = 0
    for arc in range(arcs.count):
        if arcs.turned[arc]:
            edges[used] = arcs.edge[arc]
            flows[used] = arcs.capacity(arc)
            used += 1
    # A tree edge that is turned comes twice, and its later entry stands.
    for vertex in range(tree.root):
        arc = tree.arc[vertex]
        if arc != NONE:
            points_down: Flag = (arcs.tail[arc] == vertex) == arcs.turned[arc]
            edges[used] = arcs.edge[arc]
            flows[used] = tree.residual_up[vertex] if points_down else tree.residual_down[vertex]
            used += 1
    return scattered(arcs.edge_count, index_array(edges)[:used], amount_array(flows)[:used])
