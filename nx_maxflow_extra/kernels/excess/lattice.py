"""The residual graph of a grid, laid out with no list of edges.

Vertices are the cells in row-major order, and then the two terminals, which have no arcs. Every
cell has the same arcs: the arc 2k leads a number of cells on, and the arc 2k + 1 as many back.
Counting goes round from the last cell to the first, and an arc that would leave the grid has no
capacity either way.
"""

from ..scalars import (
    Count,
    Index,
    Indices,
    NumPyArray,
    amounts,
    amounts_from,
    checkpoint,
    indices,
    indices_from,
    python,
    released_gil,
    unset_indices,
)
from ..tasks import Network
from .graph import ExcessGraph


@python
def grid_graph(steps: NumPyArray, residual: NumPyArray, excess: NumPyArray) -> ExcessGraph:
    """Take over `residual`, by arc, and `excess`. `steps` say how far on each cell's arcs lead.

    They are not negative, and are less than the number of cells.
    """
    graph: ExcessGraph = ExcessGraph.__new__(ExcessGraph)
    cells: Index = len(excess) - 2
    degree: Index = len(steps)
    graph.vertex_count, graph.edge_count = cells + 2, 0
    graph.source, graph.sink = cells, cells + 1
    graph.tails = indices(0, 0)
    graph.heads = indices(0, 0)
    graph.arc_of_edge = indices(0, 0)
    graph.capacities = amounts(0, 0)
    graph.residual = amounts_from(residual)
    graph.excess = amounts_from(excess)
    onward: Indices = indices_from(steps)
    with released_gil():
        _link_cells(graph, cells, degree, onward)
        graph.into_sink = graph.total_deficit()
    return graph


def _link_cells(graph: ExcessGraph, cells: Index, degree: Index, steps: Indices) -> None:
    graph.first = indices(cells + 3, cells * degree)
    graph.head = unset_indices(cells * degree)
    graph.mate = unset_indices(cells * degree)
    work: Count = 0
    for cell in range(cells):
        work = checkpoint(work + 1 + degree)
        first: Index = cell * degree
        graph.first[cell] = first
        for place in range(degree):
            other: Index = cell + steps[place]
            if other >= cells:
                other -= cells
            graph.head[first + place] = other
            graph.mate[first + place] = other * degree + (place ^ 1)


@python
def name_edges(graph: ExcessGraph, network: Network, arc_of_edge: NumPyArray) -> None:
    """Give a grid's graph the edges that it stands for, so that an observer can read flows."""
    graph.edge_count = len(arc_of_edge)
    graph.tails = indices_from(network[1])
    graph.heads = indices_from(network[2])
    graph.capacities = amounts_from(network[3])
    graph.arc_of_edge = indices_from(arc_of_edge)
