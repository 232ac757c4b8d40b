"""The functions for networkx's ``flow_func=``."""

from collections.abc import Hashable

from .contract import run_flow_func
from .convert import Attribute, Graph
from .exact import Number
from .hookspecs import TreeFactory
from .residual import DiGraph


def goldfarb_hao(
    G: Graph,
    s: Hashable,
    t: Hashable,
    capacity: Attribute = "capacity",
    residual: DiGraph | None = None,
    value_only: bool = False,
    cutoff: Number | None = None,
    *,
    trees: str | TreeFactory = "linkcut",
) -> DiGraph:
    """Find a maximum flow by the network simplex, with Goldfarb and Hao's pivot rule.

    It makes at most nm pivots. On phantom trees that takes O(nm log n) time.

    Parameters
    ----------
    G : networkx graph
        Directed or not. The capacities of parallel edges add up. `G` is never changed.
    s, t : node
        The source and the sink.
    capacity : attribute name or callable
        Where to find an edge's capacity, or a function of ``(u, v, data)`` that gives it.
        Missing or ``inf`` is infinite, None hides the edge, and negative counts as zero.
    residual : DiGraph, optional
        A residual network to take the capacities from, write the flow to, and return.
    value_only : bool
        Has no effect: the flow is always a true flow, and is built only if it is read.
    cutoff : number, optional
        Stop at this value, rounded up to the capacities' unit.
    trees : str or callable
        The dynamic trees that hold the basis: a name in `tree_backends()`, or a factory.

    Returns
    -------
    R : DiGraph
        The residual network. Its edges have ``capacity`` and ``flow``. ``R.graph`` has
        ``flow_value``, ``inf``, ``algorithm`` and ``stats``, which counts ``pivots``,
        ``degenerate_pivots``, ``relabels`` and breadth-first ``searches``.

    Raises
    ------
    NetworkXError
        If `s` or `t` is not in `G`, they are the same, or a capacity is not a number.
    NetworkXUnbounded
        If a path of infinite capacity joins `s` to `t`.

    References
    ----------
    A. V. Goldberg, M. D. Grigoriadis and R. E. Tarjan, "Efficiency of the Network Simplex
    Algorithm for the Maximum Flow Problem", 1988.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_maxflow_extra import goldfarb_hao
    >>> G = nx.DiGraph()
    >>> G.add_edge("s", "a", capacity=3)
    >>> G.add_edge("a", "t", capacity=2)
    >>> nx.maximum_flow(G, "s", "t", flow_func=goldfarb_hao)
    (2, {'s': {'a': 2}, 'a': {'t': 2}, 't': {}})
    """
    return run_flow_func("goldfarb_hao", {"trees": trees}, G, s, t, capacity, residual, cutoff)
