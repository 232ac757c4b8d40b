"""Pictures of flows. They need matplotlib, which the extra ``plot`` installs."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from importlib.util import find_spec
from typing import Any

import networkx as nx
import numpy as np
lazy from matplotlib.axes import Axes

from ..model.convert import Attribute, Graph, read_edges
from ..model.exact import Array, Number, show
from ..model.hints import Nodes
from ..model.nodes import require_nodes
from ..model.public import public
from ..network.flow_network import FlowNetwork
from .scene import MAX_NODES, Flow
lazy from ..network.max_flow import MaxFlow
lazy from ..network.min_cost import MinCostFlow

type _ByPair = Mapping[Any, Mapping[Any, Any]] | Graph
type _ByEdge = MaxFlow | MinCostFlow | Sequence[Any] | Array

__all__ = ["draw_flow"]


@public
def draw_flow(
    G: Graph | FlowNetwork,
    s: Nodes | None = None,
    t: Nodes | None = None,
    flow: _ByPair | _ByEdge | None = None,
    *,
    capacity: Attribute = "capacity",
    pos: Mapping[Any, Any] | None = None,
    ax: Axes | None = None,
    max_nodes: int = MAX_NODES,
) -> Axes:
    """Draw each edge's flow against its capacity, the saturated edges and a minimum cut.

    Parameters
    ----------
    G : networkx graph or FlowNetwork
    s, t : node, optional
        By default ``G.graph["source"]`` and ``G.graph["sink"]``, as `read_dimacs` sets them.
        A `FlowNetwork` takes them as its `max_flow` does, and by default those of its file.
    flow : dict of dicts or residual network; for a FlowNetwork, a result or a column; optional
        The flow to draw; by default, a maximum flow is found. A cut is drawn only for a
        maximum flow. A minimum-cost flow needs no `s` and `t`.
    capacity : attribute name or callable
    pos : dict, optional
        ``(x, y)`` for each node. By default, nodes are in columns on their side of the cut.
    ax : matplotlib Axes, optional
        By default, those of a new pyplot figure.
    max_nodes : int
        Of a larger graph, only the neighbourhood of the cut's largest edges is drawn.

    Returns
    -------
    matplotlib Axes

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_maxflow_extra import draw_flow
    >>> G = nx.DiGraph([("s", "a", {"capacity": 3}), ("a", "t", {"capacity": 2})])
    >>> ax = draw_flow(G, "s", "t")
    >>> ax.get_title()
    'Maximum flow 2'
    >>> ax.figure.savefig("cut.png")
    """
    if find_spec("matplotlib") is None:
        raise ImportError("draw_flow needs matplotlib: pip install matplotlib")
    from .labels import TITLE_DIGITS, short_number
    from .paint import paint

    if max_nodes < 2:
        raise nx.NetworkXError(f"max_nodes must be at least 2, not {show(max_nodes)}")
    if not isinstance(G, FlowNetwork):
        s = G.graph.get("source") if s is None else s
        t = G.graph.get("sink") if t is None else t
    else:
        s = getattr(G, "sources", None) or None if s is None else s
        t = getattr(G, "sinks", None) or None if t is None else t
    if (s is None) != (t is None) or (s is None and flow is None):
        raise nx.NetworkXError("draw_flow needs both s and t, or a flow alone")
    if not isinstance(G, FlowNetwork) and s is not None:
        require_nodes(G, s, t)
        if flow is None:
            G = FlowNetwork.from_networkx(G, capacity, weight=None)
    if isinstance(G, FlowNetwork):
        drawn, value = _network_flow(G, s, t, G.max_flow(s, t) if flow is None else flow)
    else:
        drawn, value = _given_flow(G, s, t, flow, capacity), None
    if s is not None and value is None:
        near_sink = _reaching_sink(drawn)
        has_bounds = isinstance(G, FlowNetwork) and G.lower is not None and G.lower.any()
        drawn.near_sink = None if has_bounds or near_sink[drawn.sources].any() else near_sink
        sent, taken = (drawn.flows[np.isin(x, drawn.sources)] for x in (drawn.tails, drawn.heads))
        value = sum(sent.tolist()) - sum(taken.tolist())
    title = "Flow" if drawn.near_sink is None else "Maximum flow"
    if value is not None:
        title += f" {short_number(value, TITLE_DIGITS)}"
    return paint(drawn, title, ax or _new_figure, pos, max_nodes)


def _network_flow(network: FlowNetwork, s: Any, t: Any, flow: Any) -> tuple[Flow, Number | None]:
    """Also return the value, if `flow` is a result that has one."""
    amounts = getattr(flow, "flows", flow)
    amounts = amounts if isinstance(amounts, np.ndarray) else np.array(amounts, object)
    if amounts.shape != network.tails.shape:
        count = len(network.tails)
        raise nx.NetworkXError(f"flow must be a result, or a column for the {count:,} edges")
    if s is None:
        sources, sinks = _senders_and_takers(network, amounts)
    else:
        sources, sinks = network._index.terminals(s, t)
    columns = network.tails, network.heads, network.capacities, amounts
    terminals = list(sources), list(sinks)
    sink_side = getattr(flow, "sink_side", None)
    drawn = Flow.of(network.nodes, *columns, network.directed, *terminals, sink_side, mixed=True)
    return drawn, getattr(flow, "value", None)


def _senders_and_takers(network: FlowNetwork, amounts: Array) -> tuple[list[int], list[int]]:
    """Pass over an imbalance that could be the rounding of floats."""
    flows = np.array([Fraction(amount) for amount in amounts.tolist()], object)
    surplus, size = np.zeros((2, len(network.nodes)), object)
    for ends, sign in (network.tails, -1), (network.heads, 1):
        np.add.at(surplus, ends, sign * flows)
        np.add.at(size, ends, abs(flows))
    is_clear = abs(surplus) * 2**40 > size
    return (
        np.flatnonzero(is_clear & (surplus < 0)).tolist(),
        np.flatnonzero(is_clear & (surplus > 0)).tolist(),
    )


def _new_figure(**options: Any) -> Any:
    import matplotlib.pyplot as plt

    return plt.figure(**options)


def _given_flow(G: Graph, s: Any, t: Any, flow: Any, capacity: Attribute) -> Flow:
    edges = read_edges(G)
    nodes, directed = edges.nodes, G.is_directed()
    capacities = [0 if value is None else value for value in edges.values(capacity, math.inf)]
    amounts = []
    # A maximum flow gives parallel edges one total, which is shared out among them in order.
    left: dict[tuple[Any, Any], Any] = {}
    for edge, (tail, head) in enumerate(zip(edges.tails, edges.heads, strict=True)):
        u, v = nodes[tail], nodes[head]
        if edges.keys is None:
            amount = _between(flow, u, v, directed)
        elif isinstance(total := left.get((u, v), _between(flow, u, v, directed)), Mapping):
            amount = total.get(edges.keys[edge], 0)
        else:
            amount = max(-capacities[edge], min(capacities[edge], total))
            left[u, v] = total - amount
        amounts.append(amount)
    if s is None:
        demands = [G.nodes[node].get("demand", 0) for node in nodes]
        sources = [vertex for vertex, demand in enumerate(demands) if demand < 0]
        sinks = [vertex for vertex, demand in enumerate(demands) if demand > 0]
    else:
        sources, sinks = [edges.index[s]], [edges.index[t]]
    columns = (edges.tails, edges.heads, np.array(capacities, object), np.array(amounts, object))
    return Flow.of(nodes, *columns, directed, sources, sinks, None)


def _between(flow: Any, u: Any, v: Any, directed: bool) -> Any:
    """Return the flow from u to v. That is negative against an undirected edge."""
    if isinstance(flow, nx.Graph):
        net: Number = flow[u][v].get("flow", 0) if flow.has_edge(u, v) else 0
        return max(net, 0) if directed else net
    if not isinstance(flow, Mapping):
        raise nx.NetworkXError(f"flow must be a dict of dicts or a graph, not {show(flow)}")
    forward = flow.get(u, {}).get(v, 0)
    return forward if directed else forward - flow.get(v, {}).get(u, 0)


def _reaching_sink(flow: Flow) -> Any:
    senders = defaultdict(list)
    for tail, head, capacity, amount in zip(
        flow.tails.tolist(), flow.heads.tolist(), flow.capacities, flow.flows, strict=True
    ):
        if amount < capacity:
            senders[head].append(tail)
        if amount > 0 or (capacity > 0 and not flow.directed):
            senders[tail].append(head)
    reached = np.zeros(len(flow.nodes), bool)
    reached[flow.sinks] = True
    for vertex in (queue := list(flow.sinks)):
        for sender in senders[vertex]:
            if not reached[sender]:
                reached[sender] = True
                queue.append(sender)
    return reached
