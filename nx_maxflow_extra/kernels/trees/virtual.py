"""The virtual trees that hold phantom trees (Goldberg, Grigoriadis and Tarjan, section 7).

No phantom vertex has valence above 3, so three slots hold its middle children and a
splice takes constant time. Every operation takes O(log n) amortized time.
"""

from typing import final

from ..scalars import NONE, Index, Indices, Snapshot, flag_array, index_array, indices, python
from .splay import SplayForest


@final
class VirtualTrees(SplayForest):
    middle: Indices  # Three slots for each vertex.
    color: Indices
    children: Indices  # The answer of the last `find_children`.

    def __init__(self, size: Index) -> None:
        SplayForest.__init__(self, size)
        self.middle = indices(3 * size, NONE)
        self.color = indices(size, NONE)
        self.children = indices(3, NONE)

    def swap_middle(self, vertex: Index, old: Index, new: Index) -> None:
        for slot in range(3 * vertex, 3 * vertex + 3):
            if self.middle[slot] == old:
                self.middle[slot] = new
                break
        least, label = self.least_middle(vertex), self.label[vertex]
        self.own_label[vertex] = label if least == NONE else min(label, self.min_label[least])

    def least_middle(self, vertex: Index) -> Index:
        least: Index = NONE
        for slot in range(3 * vertex, 3 * vertex + 3):
            child = self.middle[slot]
            if child != NONE and (least == NONE or self.min_label[child] < self.min_label[least]):
                least = child
        return least

    def find_children(self, vertex: Index) -> Index:
        """Put the children of `vertex` at the start of `children`, and count them."""
        self.expose(vertex)
        count: Index = 0
        for slot in range(3 * vertex, 3 * vertex + 3):
            if self.middle[slot] != NONE:
                self.children[count] = self.shallowest(self.middle[slot])
                count += 1
        for found in range(count):
            self.expose(self.children[found])
        return count

    def find_top(self, vertex: Index) -> Index:
        """Return the shallowest ancestor of the same color.

        A color is a path, so those ancestors are the start of the exposed solid path.
        """
        self.expose(vertex)
        color = self.color[vertex]
        top = last = vertex
        while vertex != NONE:
            self.push(vertex)
            last = vertex
            if self.color[vertex] == color:
                top, vertex = vertex, self.right[vertex]
            else:
                vertex = self.left[vertex]
        self.expose(last)
        return top

    @python
    def snapshot(self) -> Snapshot:
        return {
            "virtual_parent": index_array(self.parent).tolist(),
            "left": index_array(self.left).tolist(),
            "right": index_array(self.right).tolist(),
            "middle": index_array(self.middle).reshape(-1, 3).tolist(),
            "reverse": flag_array(self.reverse).tolist(),
            "color": index_array(self.color).tolist(),
            "label": index_array(self.label).tolist(),
            "min_label": index_array(self.min_label).tolist(),
        }
