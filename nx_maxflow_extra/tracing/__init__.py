"""Traces: the steps of the papers' algorithms, in words and in pictures.

A solve's events (`recording`) are told in its paper's words (`papers`) as `frames`, which are
drawn (`pictures`, `svg`) on one `layout`, and shown by a `page`.
"""

from collections.abc import Callable, Hashable, Mapping
from functools import partial
from typing import Any

import networkx as nx

from ..model.convert import Graph
from ..model.exact import show
from ..model.public import public
from ..nx_api.flow_funcs import dinic_sbq, goldberg_rao, goldfarb_hao, orlin
from ..nx_api.min_cost import max_flow_min_cost, network_simplex
from .assemble import trace_of
from .graphs import for_max_flow, for_min_cost
from .recording import require_small
from .results import Trace, TraceStep

__all__ = ["Trace", "TraceStep", "trace"]

_TRACED = goldfarb_hao, dinic_sbq, goldberg_rao, orlin, network_simplex


@public
def trace(
    G: Graph,
    s: Hashable = None,
    t: Hashable = None,
    flow_func: Callable[..., object] = goldfarb_hao,
    *,
    pos: Mapping[Any, Any] | None = None,
    **options: Any,
) -> Trace:
    """Run an algorithm on a small network, and return its steps, in words and in pictures.

    Parameters
    ----------
    G : networkx graph
        Of at most 60 nodes and 200 edges. It is not changed.
    s, t : node
        The source and the sink. `network_simplex` needs none, and meets the nodes' demands.
        If it is given them, it finds the cheapest maximum flow, as `max_flow_min_cost` does.
    flow_func : function
        `goldfarb_hao`, `dinic_sbq`, `goldberg_rao`, `orlin` or `network_simplex`.
    pos : dict, optional
        ``(x, y)`` for each node. By default, the pictures run from the source to the sink.
    **options
        The keywords of `flow_func`, such as ``capacity``. There is no ``residual``.

    Returns
    -------
    Trace
        Its last step has the flow that `flow_func` returns.

    Raises
    ------
    NetworkXError
        If the network is too large, or the run has more than 2,000 steps. Any error of
        `flow_func` is raised too.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_maxflow_extra import dinic_sbq, trace
    >>> G = nx.DiGraph([("s", "a", {"capacity": 3}), ("a", "t", {"capacity": 2})])
    >>> steps = trace(G, "s", "t", flow_func=dinic_sbq)
    >>> steps[3].description
    'Push 2 along s → a → t; (a, t) is a bottleneck, and is deleted; the search resumes from a.'
    >>> steps[3].flows, steps[3].levels
    ({'s': {'a': 2}, 'a': {'t': 2}, 't': {}}, {'s': 0, 'a': 1, 't': 2})
    >>> steps.save("run.html")
    """
    if not any(flow_func is each for each in _TRACED):
        names = ", ".join(each.__name__ for each in _TRACED)
        given = getattr(flow_func, "__name__", None) or show(flow_func)
        raise nx.NetworkXError(f"flow_func must be one of this package's {names}, not {given}")
    if not isinstance(G, nx.Graph):
        raise nx.NetworkXError(f"expected a networkx graph, not a {type(G).__name__}")
    require_small(len(G), G.number_of_edges())
    if options.get("residual") is not None:
        raise TypeError("trace takes no residual: give the capacities in G")
    algorithm, has_terminals = flow_func.__name__, s is not None or t is not None
    if (s is None or t is None) and (has_terminals or flow_func is not network_simplex):
        raise TypeError(f"a trace of {algorithm} needs both s and t")
    read = partial(for_max_flow, G, options, pos)
    if flow_func is network_simplex:
        read = partial(for_min_cost, G, options, pos, with_demands=not has_terminals)
        if has_terminals:
            if any(nx.get_node_attributes(G, "demand").values()):
                raise nx.NetworkXError("give s and t, or demands on the nodes, and not both")
            flow_func = partial(max_flow_min_cost, method="network_simplex")
    return trace_of(partial(flow_func, G, *[s, t] * has_terminals, **options), algorithm, read)
