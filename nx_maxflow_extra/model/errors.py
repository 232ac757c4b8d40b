"""networkx's errors for a problem with no optimum, carrying the proof that it has none."""

from collections.abc import Hashable, Iterable, Sequence

import networkx as nx

from .exact import Number
from .public import public


@public
class Infeasible(nx.NetworkXUnfeasible):
    """No flow meets the demands within the bounds.

    Attributes
    ----------
    nodes : frozenset
        Nodes whose net demand is not what can flow into them. Empty if `edge` or `node` is set.
    shortfall : number
        If positive, their net demand less the most that can flow in. If negative, the supply
        that cannot flow out. What `unmet_costs` lets go does not count.
    edge : tuple, int or None
        An edge whose capacity is below its lower bound, by `shortfall`, if that is the cause.
    node : node or None
        Likewise for a node's own bounds.
    cut_nodes : frozenset
        The nodes that the set's border runs through, so that their own bounds count. Those in
        `nodes` let in at most their capacity, and the others let out at least their lower bound.
    path : list
        If the seeds of a best subset contradict each other: the `nodes` in order, along infinite
        edges from one of gain ``inf`` to one of gain ``-inf``.
    """

    # Errors that were pickled by earlier releases lack these.
    node: Hashable = None
    cut_nodes: frozenset[Hashable] = frozenset()
    path: Sequence[Hashable] = ()

    def __init__(
        self,
        message: str,
        nodes: Iterable[Hashable] = (),
        shortfall: Number = 0,
        edge: Hashable = None,
        *,
        node: Hashable = None,
        cut_nodes: Iterable[Hashable] = (),
    ) -> None:
        super().__init__(message)
        self.nodes, self.shortfall, self.edge = frozenset(nodes), shortfall, edge
        self.node, self.cut_nodes = node, frozenset(cut_nodes)


@public
class Unbounded(nx.NetworkXUnbounded):
    """A cycle of infinite capacity has a negative cost.

    Attributes
    ----------
    cycle : list
        Its nodes in order, with the first repeated at the end.
    edges : list
        Its edges in the same order: tuples for a graph, and positions for arrays.
    """

    def __init__(
        self, message: str, cycle: Iterable[Hashable] = (), edges: Iterable[Hashable] = ()
    ) -> None:
        super().__init__(message)
        self.cycle, self.edges = list(cycle), list(edges)
