"""The back end's `cost_of_flow`: exact, for any kinds of number and for multigraphs."""

from collections.abc import Mapping
from typing import Any

import networkx as nx
import numpy as np

from ..model.convert import Attribute, Graph, GraphEdges, read_edges
from ..model.exact import Number, Scale, show, widest_kind
from ..model.scaling import scale_numbers
from .dispatch import served
from .lenient import require_plain_reading


def _is_beyond_networkx(G: Graph, flowDict: object, weight: object = "weight") -> bool:
    """Any other call is one sum, which networkx makes as soon, and with its own rounding."""
    return G.is_multigraph() or callable(weight)


@served(only_if=_is_beyond_networkx)
def cost_of_flow(G: Graph, flowDict: Mapping[Any, Any], weight: Attribute = "weight") -> Number:
    require_plain_reading(G, weight)
    return price(G, flowDict, weight)


def price(G: Graph, by_tail: Mapping[Any, Any], weight: Attribute) -> Number:
    """Price each edge's flow, both ways if it is undirected. An empty edge needs no weight."""
    edges = read_edges(G if G.is_directed() else G.to_directed(as_view=True))
    flows = scale_numbers(_flows(edges, by_tail), lambda e: f"the flow on edge {edges.name(e)}")
    if flows.infinite is not None:
        raise nx.NetworkXError(
            f"edge {edges.name(int(flows.infinite.nonzero()[0][0]))} has infinite flow"
        )
    amounts = flows.whole
    used = edges.select(amounts != 0)
    prices = scale_numbers(used.values(weight, 0), lambda e: f"the weight of edge {used.name(e)}")
    if prices.infinite is not None:
        name = used.name(int(prices.infinite.nonzero()[0][0]))
        raise nx.NetworkXError(f"edge {name} has infinite weight")
    costs = prices.whole.tolist()
    total = sum(map(int.__mul__, amounts[amounts != 0].tolist(), costs))
    kind = widest_kind([flows.scale.kind, prices.scale.kind])
    return Scale(kind, flows.scale.denominator * prices.scale.denominator).nearest(total)


def _flows(edges: GraphEdges, by_tail: Mapping[Any, Any]) -> list[Any]:
    nodes, keys, flows = edges.nodes, edges.keys, []
    try:
        for edge, (tail, head) in enumerate(np.stack([edges.tails, edges.heads], 1).tolist()):
            flow = by_tail[nodes[tail]][nodes[head]]
            if keys is not None and not isinstance(flow, Mapping):
                raise nx.NetworkXError(
                    f"the flow on edge {edges.name(edge)} must be in a dict by key, "
                    f"but its pair of nodes has {show(flow)}"
                )
            flows.append(flow if keys is None else flow[keys[edge]])
    except KeyError:
        raise nx.NetworkXError(f"flowDict has no flow on edge {edges.name(len(flows))}") from None
    return flows
