# widths: none
"""Procedures transfer-capacity and transform-flows (section 6, appendices B.1 and B.2).

The anti-abundant arcs at compactible nodes form an acyclic graph H, whose capacity is split
into paths. A path between two nodes of the compact network becomes a pseudo-arc. The
capacity of any other is *lost*, and that is so if either of its ends is compactible.

The paths may have nm arcs in all, so they are not stored. The operations on the dynamic
trees are, and replaying them brings back each path in turn.
"""

from collections.abc import Container, Mapping
from typing import NamedTuple

from .network import Flow, Network, NewForest, Pair, Subgraph


class Link(NamedTuple):
    arc: int


class Cut(NamedTuple):
    node: int


class AddValue(NamedTuple):
    """`amount` was taken off the tree path from `first` to its root, `last`."""

    first: int
    last: int
    amount: int


class Transfer:
    """`capacity` has the anti-abundant pseudo-arcs, and `log` is the paper's OpList."""

    def __init__(
        self, network: Network, anti_abundant: list[int], kept: Container[int], trees: NewForest
    ) -> None:
        self._network, self._kept, self._new_forest = network, kept, trees
        self.capacity: dict[Pair, int] = {}
        self.log: list[Link | Cut | AddValue] = []
        head = network.head
        graph = Subgraph(
            head,
            (
                arc
                for arc in anti_abundant
                if network.residual[arc] and not (head[arc] in kept and head[arc ^ 1] in kept)
            ),
        )
        self._nodes = graph.order()
        if self._nodes:
            self._transfer_capacity(graph.leaving)

    def _transfer_capacity(self, unused: dict[int, list[int]]) -> None:
        head, residual, kept = self._network.head, self._network.residual, self._kept
        trees = self._new_forest(self._network.size)
        for node in self._nodes:
            trees.make_tree(node)
        # In topological order, a node's turn comes when it has no incoming arc left.
        for first in self._nodes:
            while True:
                last = trees.find_root(first)
                if unused.get(last) and (last == first or last not in kept):
                    arc = unused[last].pop()
                    trees.link(last, head[arc], residual[arc], 0)
                    self.log.append(Link(arc))
                elif last == first:
                    break
                else:
                    # If several arcs empty at once, the later ones are cut when next met.
                    narrowest = trees.find_min_value(first)
                    if amount := trees.find_value(narrowest):
                        trees.change_value(first, -amount)
                        self._record(AddValue(first, last, amount))
                    trees.cut(narrowest)
                    self.log.append(Cut(narrowest))

    def _record(self, path: AddValue) -> None:
        self.log.append(path)
        if path.first in self._kept and path.last in self._kept:
            pair = path.first, path.last
            self.capacity[pair] = self.capacity.get(pair, 0) + path.amount

    def transform_flows(self, pseudo_flow: Mapping[Pair, int], flow: Flow) -> None:
        """Add to `flow` what `pseudo_flow` induces. The trees' values are now flows."""
        if not pseudo_flow:
            return
        head, owed = self._network.head, dict(pseudo_flow)
        trees = self._new_forest(self._network.size)
        for node in self._nodes:
            trees.make_tree(node)
        tree_arc = {}
        for operation in self.log:
            match operation:
                case Link(arc):
                    trees.link(head[arc ^ 1], head[arc], 0, 0)
                    tree_arc[head[arc ^ 1]] = arc
                case Cut(node):
                    flow[tree_arc[node]] += trees.find_value(node)
                    trees.cut(node)
                case AddValue(first, last, capacity):
                    if amount := min(capacity, owed.get((first, last), 0)):
                        trees.change_value(first, amount)
                        owed[first, last] -= amount
