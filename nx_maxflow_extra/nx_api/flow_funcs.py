"""The functions for networkx's ``flow_func=``."""

from collections.abc import Hashable

from ..model.convert import Attribute, Graph
from ..model.hints import Reachability, Real
from ..model.public import public
from ..plugins.answers import proved
from ..plugins.hookspecs import TreeFactory
from .contract import run_flow_func
from .residual import DiGraph


@public
@proved("flow_func")
def goldfarb_hao(
    G: Graph,
    s: Hashable,
    t: Hashable,
    capacity: Attribute = "capacity",
    residual: DiGraph | None = None,
    value_only: bool = False,
    cutoff: Real | None = None,
    *,
    trees: str | TreeFactory = "phantom",
) -> DiGraph:
    """Find a maximum flow by the network simplex, with Goldfarb and Hao's pivot rule.

    It makes at most nm pivots. On phantom trees, the default, that takes O(nm log n) time.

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


@public
@proved("flow_func")
def pseudoflow(
    G: Graph,
    s: Hashable,
    t: Hashable,
    capacity: Attribute = "capacity",
    residual: DiGraph | None = None,
    value_only: bool = False,
    cutoff: Real | None = None,
) -> DiGraph:
    """Find a maximum flow by Hochbaum's pseudoflow algorithm: usually the fastest here.

    Returns
    -------
    R : DiGraph
        The residual network. ``R.graph["stats"]`` counts its operations.

    See Also
    --------
    goldfarb_hao : for the other parameters, the result and the errors.

    References
    ----------
    D. S. Hochbaum, "The Pseudoflow Algorithm: A New Algorithm for the Maximum-Flow
    Problem", 2008.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_maxflow_extra import pseudoflow
    >>> nx.maximum_flow_value(nx.karate_club_graph(), 0, 33, "weight", flow_func=pseudoflow)
    22
    """
    return run_flow_func("pseudoflow", {}, G, s, t, capacity, residual, cutoff)


@public
@proved("flow_func")
def push_relabel(
    G: Graph,
    s: Hashable,
    t: Hashable,
    capacity: Attribute = "capacity",
    residual: DiGraph | None = None,
    value_only: bool = False,
    cutoff: Real | None = None,
) -> DiGraph:
    """Find a maximum flow by push-relabel, highest label first: quick on long, thin networks.

    Returns
    -------
    R : DiGraph
        The residual network. ``R.graph["stats"]`` counts its ``pushes``, among others.

    See Also
    --------
    goldfarb_hao : for the other parameters, the result and the errors.

    References
    ----------
    A. V. Goldberg and R. E. Tarjan, "A New Approach to the Maximum-Flow Problem", 1988.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_maxflow_extra import push_relabel
    >>> nx.maximum_flow_value(nx.karate_club_graph(), 0, 33, "weight", flow_func=push_relabel)
    22
    """
    return run_flow_func("push_relabel", {}, G, s, t, capacity, residual, cutoff)


@public
@proved("flow_func")
def ibfs(
    G: Graph,
    s: Hashable,
    t: Hashable,
    capacity: Attribute = "capacity",
    residual: DiGraph | None = None,
    value_only: bool = False,
    cutoff: Real | None = None,
) -> DiGraph:
    """Find a maximum flow by incremental breadth-first search: quick on images.

    Returns
    -------
    R : DiGraph
        The residual network. ``R.graph["stats"]`` counts its ``augmentations``, among others.

    See Also
    --------
    goldfarb_hao : for the other parameters, the result and the errors.

    References
    ----------
    A. V. Goldberg, S. Hed, H. Kaplan, R. E. Tarjan and R. F. Werneck, "Maximum Flows by
    Incremental Breadth-First Search", 2011.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_maxflow_extra import ibfs
    >>> nx.maximum_flow_value(nx.karate_club_graph(), 0, 33, "weight", flow_func=ibfs)
    22
    """
    return run_flow_func("ibfs", {}, G, s, t, capacity, residual, cutoff)


@public
@proved("flow_func")
def dinic_sbq(
    G: Graph,
    s: Hashable,
    t: Hashable,
    capacity: Attribute = "capacity",
    residual: DiGraph | None = None,
    value_only: bool = False,
    cutoff: Real | None = None,
) -> DiGraph:
    """Find a maximum flow by Dinic's algorithm, keeping path sections in s-b-queues.

    Returns
    -------
    R : DiGraph
        The residual network. ``R.graph["stats"]`` has ``phases``, ``augmentations`` and
        ``cut_pastes``.

    See Also
    --------
    goldfarb_hao : for the other parameters, the result and the errors.

    References
    ----------
    Y. Shiloach, "An O(n I log² I) Maximum-Flow Algorithm", 1978.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_maxflow_extra import dinic_sbq
    >>> nx.maximum_flow_value(nx.karate_club_graph(), 0, 33, "weight", flow_func=dinic_sbq)
    22
    """
    return run_flow_func("dinic_sbq", {}, G, s, t, capacity, residual, cutoff)


@public
@proved("flow_func")
def goldberg_rao(
    G: Graph,
    s: Hashable,
    t: Hashable,
    capacity: Attribute = "capacity",
    residual: DiGraph | None = None,
    value_only: bool = False,
    cutoff: Real | None = None,
    *,
    trees: str | TreeFactory = "linkcut",
) -> DiGraph:
    """Find a maximum flow by Goldberg and Rao's binary blocking flows.

    Returns
    -------
    R : DiGraph
        The residual network. ``R.graph["stats"]`` counts its ``phases``, among others.

    See Also
    --------
    goldfarb_hao : for the other parameters, the result and the errors.

    References
    ----------
    A. V. Goldberg and S. Rao, "Beyond the Flow Decomposition Barrier", 1998.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_maxflow_extra import goldberg_rao
    >>> nx.maximum_flow_value(nx.karate_club_graph(), 0, 33, "weight", flow_func=goldberg_rao)
    22
    """
    return run_flow_func("goldberg_rao", {"trees": trees}, G, s, t, capacity, residual, cutoff)


@public
@proved("flow_func")
def orlin(
    G: Graph,
    s: Hashable,
    t: Hashable,
    capacity: Attribute = "capacity",
    residual: DiGraph | None = None,
    value_only: bool = False,
    cutoff: Real | None = None,
    *,
    trees: str | TreeFactory = "linkcut",
    reachability: Reachability = "auto",
) -> DiGraph:
    """Find a maximum flow by Orlin's algorithm, through compact networks.

    Parameters
    ----------
    reachability : {"auto", "closure", "search"}
        How abundant paths are found: by Italiano's incremental transitive closure, by
        word-parallel searches, or by whichever suits the network's density.

    Returns
    -------
    R : DiGraph
        The residual network. ``R.graph["stats"]`` counts its ``phases``,
        ``compact_phases``, ``critical_nodes`` and pseudo-arcs, among others.

    See Also
    --------
    goldfarb_hao : for the other parameters, the result and the errors.

    References
    ----------
    J. B. Orlin, "Max Flows in O(nm) Time, or Better", 2013.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_maxflow_extra import orlin
    >>> nx.maximum_flow_value(nx.karate_club_graph(), 0, 33, "weight", flow_func=orlin)
    22
    """
    options = {"trees": trees, "reachability": reachability}
    return run_flow_func("orlin", options, G, s, t, capacity, residual, cutoff)
