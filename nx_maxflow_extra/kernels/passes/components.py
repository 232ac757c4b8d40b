# widths: int64
"""Connected components, by Rem's union and find, which splices the two paths as it climbs."""

from ..scalars import (
    Count,
    Index,
    Indices,
    NumPyArray,
    checkpoint,
    index_array,
    indices_from,
    python,
    released_gil,
    unset_indices,
)


@python
def connected_components(count: Index, tails: NumPyArray, heads: NumPyArray) -> NumPyArray:
    """Number the component of each of `count` vertices, in the order of their first vertices."""
    edge_count: Index = len(tails)
    edge_tails: Indices = indices_from(tails)
    edge_heads: Indices = indices_from(heads)
    parent: Indices = unset_indices(count)  # It is never greater than its child.
    found: Index = 0
    work: Count = 0
    with released_gil():
        for vertex in range(count):
            parent[vertex] = vertex
        for edge in range(edge_count):
            work = checkpoint(work + 1)
            first, second = edge_tails[edge], edge_heads[edge]
            while parent[first] != parent[second]:
                if parent[first] < parent[second]:
                    first, second = second, first
                above = parent[first]
                parent[first] = parent[second]
                first = above
        for vertex in range(count):
            if parent[vertex] == vertex:
                parent[vertex] = found
                found += 1
            else:
                parent[vertex] = parent[parent[vertex]]
    return index_array(parent)
