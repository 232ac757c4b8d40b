"""Proves that a result's tables and graph say what its arrays do, which have their own proofs."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from nx_maxflow_extra.model.exact import show

from .arguments import time_key
from .statement import Flow, Statement, fail
from .units import by_position, exactly, listed


def _require_columns(table: Any, columns: Mapping[str, list[Any]]) -> None:
    for name, truth in columns.items():
        if name not in table or listed(table[name]) != truth:
            fail("table_as_result", f"the column {name!r} is not {show(truth)}")


def _edge_columns(result: Any) -> dict[str, list[Any]]:
    columns = {"flow": listed(result.flows)}
    if hasattr(result, "cut_edges"):
        for name, edges in ("in_cut", result.cut_edges), ("bottleneck", result.bottlenecks):
            columns[name] = [*map({*edges.tolist()}.__contains__, range(len(result.flows)))]
    if hasattr(result, "potentials"):
        columns["reduced_cost"] = listed(result.reduced_costs)
    return columns


def _node_columns(result: Any, nodes: Sequence[Any]) -> dict[str, list[Any]]:
    arrays = {"potential": "potentials", "node_price": "node_prices", "unmet": "unmet"}
    arrays |= {"source_side": "source_mask", "chosen": "mask", "in_largest": "largest_mask"}
    columns = {
        name: by_position(nodes, getattr(result, array), None)
        for name, array in (arrays | {"threshold": "thresholds"}).items()
        if hasattr(result, array)
    }
    if hasattr(result, "cut_nodes"):
        columns["in_cut"] = [node in result.cut_nodes for node in nodes]
    if hasattr(result, "shares"):
        columns["share"] = [result.shares.get(node, 1) for node in nodes]
    return columns


def _require_throughputs(claimed: list[Any], flow: Flow | None) -> None:
    if flow is None:
        return
    unit = flow.exact.amount
    for node, number in enumerate(claimed):
        truth = flow.throughput(node)
        if abs(exactly(number) * unit.denominator - truth) > flow.allowance[node] + unit.margin(
            truth
        ):
            reason = f"a throughput of {unit.show(truth)} is given as {show(number)}"
            fail("table_as_result", reason, [flow.exact.stated.nodes[node]])


def require_edge_table(table: Any, result: Any) -> None:
    _require_columns(table, _edge_columns(result))


def require_node_table(table: Any, result: Any, stated: Statement, flow: Flow | None) -> None:
    if [*map(time_key, table.index)] != [*map(time_key, stated.nodes)]:
        fail("table_as_result", f"the index is not the nodes, but {show(list(table.index))}")
    _require_columns(table, _node_columns(result, stated.nodes))
    _require_throughputs(listed(table["throughput"]) if flow else [], flow)


def require_graph(G: Any, result: Any, stated: Statement, flow: Flow | None) -> None:
    pairs = list(map(stated.edge, range(len(stated.tails))))
    is_multi = len(set(pairs if stated.directed else map(frozenset, pairs))) < len(pairs)
    outline = list(G), G.number_of_edges(), G.is_directed(), G.is_multigraph()
    if outline != (list(stated.nodes), len(pairs), stated.directed, is_multi):
        fail("table_as_result", "the graph has not the network's nodes, edges or class")
    for name, truth in _node_columns(result, stated.nodes).items():
        if [data.get(name) for data in G.nodes.values()] != truth:
            fail("table_as_result", f"the nodes' {name!r} is not {show(truth)}")
    _require_throughputs([data["throughput"] for data in G.nodes.values() if flow], flow)
    columns = _edge_columns(result) | {"capacity": stated.capacities}
    for edge, (u, v) in enumerate(pairs):
        data = {"capacity": math.inf, "tail": u} | (G.get_edge_data(u, v, *[edge] * is_multi) or {})
        if data["tail"] != u or any(data.get(name) != x[edge] for name, x in columns.items()):
            fail("table_as_result", f"an edge has {show(data)}", edges=[(u, v)])
