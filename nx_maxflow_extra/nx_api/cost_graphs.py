"""Reads a minimum-cost problem from a networkx graph, and writes its flows as dicts."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..kernels import widths
from ..kernels.passes import dicts
from ..model.convert import Attribute, Graph, GraphEdges, read_edges
from ..model.exact import Array
from ..model.instance import Arcs, Instance
from ..model.results import flow_array
from ..model.scaling import Values
from ..model.validation import min_cost_instance

type FlowDict = dict[Any, dict[Any, Any]]


class _GraphArcs(Arcs):
    """Named as the graph's edges are."""

    options_of = " in FlowNetwork.min_cost_flow"

    def __init__(self, edges: GraphEdges) -> None:
        super().__init__(edges.nodes, edges.tails, edges.heads)
        self._edges = edges

    def name(self, arc: int) -> str:
        return self._edges.name(arc)

    def key(self, arc: int) -> Hashable:
        ends, keys = (self.nodes[self.tails[arc]], self.nodes[self.heads[arc]]), self._edges.keys
        return ends if keys is None else (*ends, keys[arc])


@dataclass(frozen=True)
class GraphProblem:
    """The problem that a directed graph states. `edges` leaves out the hidden ones."""

    G: Graph
    edges: GraphEdges
    instance: Instance

    def flow_dict(self, flows: Array) -> FlowDict:
        """Return the flow on every edge by tail, head and, in a multigraph, key."""
        nodes, keys, zero = self.edges.nodes, self.edges.keys, self.instance.scale.nearest(0)
        adjacency = self.G._adj  # type: ignore[attr-defined]
        used = flows.nonzero()[0]
        tails, heads = self.edges.tails[used], self.edges.heads[used]
        amounts = flow_array(self.instance, flows)[used].tolist()
        if keys is None:
            fill_rows = widths.for_indices(dicts.fill_rows)
            return fill_rows(adjacency, nodes, tails, heads, amounts, zero)
        rows: FlowDict = {
            node: {head: dict.fromkeys(by_key, zero) for head, by_key in adjacency[node].items()}
            for node in nodes
        }
        columns = (used.tolist(), tails.tolist(), heads.tolist(), amounts)
        for edge, tail, head, flow in zip(*columns, strict=True):
            rows[nodes[tail]][nodes[head]][keys[edge]] = flow
        return rows


def read_problem(
    G: Graph,
    demand: Hashable,
    capacity: Attribute,
    weight: Attribute,
    lower: Attribute | None,
    *,
    with_demands: bool = True,
) -> GraphProblem:
    edges, capacities = read_edges(G).visible(capacity)
    demands: Values = np.zeros(len(edges.nodes), np.int64)
    if with_demands:
        attributes = G._node  # type: ignore[attr-defined]
        demands = [attributes[node].get(demand, 0) for node in edges.nodes]
    least = None if lower is None else edges.values(lower, 0)
    columns = _GraphArcs(edges), capacities, least, edges.values(weight, 0), demands
    return GraphProblem(G, edges, min_cost_instance(*columns, cost_word="weight", forbidding=False))
