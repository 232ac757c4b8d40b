# widths: int64
"""Connected components, and a spanning tree of each."""

import numpy as np

from ..scalars import (
    NONE,
    Count,
    Flags,
    Index,
    Indices,
    NumPyArray,
    checkpoint,
    flags,
    index_array,
    indices,
    indices_from,
    python,
    released_gil,
    unset_indices,
)


@python
def connected_components(count: Index, tails: NumPyArray, heads: NumPyArray) -> NumPyArray:
    """Number the component of each of `count` vertices, in the order of their first vertices.

    This is Rem's union and find, which splices the two paths as it climbs.
    """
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


@python
def spanning_forest(
    count: Index, tails: NumPyArray, heads: NumPyArray
) -> tuple[NumPyArray, NumPyArray]:
    """List all vertices but a root in each component, children first, and their edges up."""
    edge_count: Index = len(tails)
    ends: Indices = indices_from(np.column_stack([tails, heads]).ravel())
    first: Indices = indices(count, NONE)
    following: Indices = unset_indices(2 * edge_count)
    seen: Flags = flags(count, False)
    children: Indices = unset_indices(count)
    links: Indices = unset_indices(count)
    done: Index = 0
    found: Index = 0
    work: Count = 0
    with released_gil():
        for end in range(2 * edge_count):
            following[end], first[ends[end]] = first[ends[end]], end
        for root in range(count):
            vertex: Index = NONE if seen[root] else root
            seen[root] = True
            while vertex != NONE:
                end = first[vertex]
                while end != NONE:
                    work = checkpoint(work + 1)
                    if not seen[ends[end ^ 1]]:
                        seen[ends[end ^ 1]] = True
                        children[found], links[found] = ends[end ^ 1], end >> 1
                        found += 1
                    end = following[end]
                vertex = NONE
                if done < found:
                    vertex = children[done]
                    done += 1
    return index_array(children)[:found][::-1], index_array(links)[:found][::-1]
