"""A flow as paths and cycles."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..kernels import widths
from ..kernels.explain.paths import Decomposition
from ..model.exact import Array, Scale
from ..model.hints import Answer
from ..model.instance import Arcs
from ..model.integers import holding, magnitude, narrowed, rescaled, sums_by, support
from ..model.public import public
from ..model.results import number_array


@public
class FlowPath(NamedTuple):
    """A part of a flow.

    Attributes
    ----------
    nodes : list
        In the order in which the flow passes them. A cycle ends with its first node again.
    edges : list of int
        The position of the edge between each node and the next.
    amount : number
        Positive. It counts against an edge that is passed from its head to its tail.
    """

    nodes: list[Hashable]
    edges: list[int]
    amount: Answer

    @property
    def is_cycle(self) -> bool:
        return self.nodes[0] == self.nodes[-1]


class Support(NamedTuple):
    """The edges that carry flow, with their exact amounts in units of ``1 / denominator``."""

    edges: Array
    tails: Array
    heads: Array
    amounts: Array
    kind: type
    denominator: int

    @classmethod
    def of(cls, arcs: Arcs, amounts: Array, scale: Scale) -> Support:
        used = support(amounts)
        columns = used.astype(np.int32), arcs.tails[used], arcs.heads[used], narrowed(amounts[used])
        return cls(*columns, scale.kind, scale.denominator)

    def on_all(self, edge_count: int, denominator: int) -> Array:
        """Return the amount on every edge in another unit, rounded down."""
        amounts = rescaled(self.amounts, self.denominator, denominator)
        on_all = np.zeros(edge_count, amounts.dtype)
        on_all[self.edges] = amounts
        return on_all

    def throughput(self, count: int) -> Array:
        """Return the greater of what enters and what leaves each vertex, loops apart."""
        against, amounts = self.amounts < 0, holding(self.amounts, magnitude(self.amounts))
        amounts = np.abs(amounts) * (self.tails != self.heads)
        ends = np.where(against, self.heads, self.tails), np.where(against, self.tails, self.heads)
        greater = np.maximum(*(sums_by(end, amounts, count) for end in ends))
        return number_array(Scale(self.kind, self.denominator), narrowed(greater))

    def paths(self, nodes: Sequence[Hashable]) -> Iterator[FlowPath]:
        against, scale = self.amounts < 0, Scale(self.kind, self.denominator)
        tails = np.where(against, self.heads, self.tails)
        heads = np.where(against, self.tails, self.heads)
        most = magnitude(self.amounts)
        decomposition = widths.load(widths.choose(most, Decomposition), Decomposition)(
            len(nodes), self.edges, tails, heads, np.abs(holding(self.amounts, most))
        )
        is_named = not isinstance(nodes, range) or nodes != range(len(nodes))
        while (piece := decomposition.next_piece())[0]:
            vertices, edges, amount = piece
            names: list[Any] = list(map(nodes.__getitem__, vertices)) if is_named else vertices
            yield FlowPath(names, edges, scale.toward_zero(amount))
