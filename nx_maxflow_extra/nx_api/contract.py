"""networkx's contract for a `flow_func`, kept once for all the algorithms."""

from collections.abc import Hashable, Mapping
from typing import Any

import networkx as nx

from ..model.convert import Attribute, Graph, read_capacities, read_edges
from ..model.exact import Scale, show, to_ratio
from ..model.instance import Instance
from ..model.nodes import check_terminals
from ..solvers.settings import Settings
from ..solvers.solve import solve
from .residual import DiGraph, as_directed, new_residual, update_residual


def run_flow_func(
    algorithm: str,
    options: Mapping[str, Any],
    G: Graph,
    s: Hashable,
    t: Hashable,
    capacity: Attribute,
    residual: DiGraph | None,
    cutoff: object,
) -> DiGraph:
    """Solve with the kernel of `algorithm`, and return the residual network."""
    check_terminals(G, s, t)
    if residual is None:
        network, edges = read_capacities(read_edges(G), capacity, directed=G.is_directed())
    else:
        if not isinstance(residual, nx.DiGraph) or residual.is_multigraph():
            raise nx.NetworkXError(f"residual must be a DiGraph, not a {type(residual).__name__}")
        check_terminals(residual, s, t)
        network, edges = read_capacities(
            read_edges(residual), "capacity", directed=True, infinity=residual.graph.get("inf")
        )
    arcs, scaled = as_directed(network)[:2]
    limit = None if cutoff is None else _scaled_cutoff(cutoff, scaled.scale)
    network = Instance(arcs, scaled, [edges.index[s]], [edges.index[t]], cutoff=limit)
    solution = solve(network, Settings(algorithm, options))
    if residual is None:
        return new_residual(network, solution, algorithm)
    update_residual(residual, edges, network, solution, algorithm)
    return residual


def _scaled_cutoff(cutoff: object, scale: Scale) -> int | None:
    """Return the cutoff rounded up to the capacities' unit, or None if it is infinite."""
    try:
        _, top, bottom = to_ratio(cutoff)
    except ValueError as error:
        raise nx.NetworkXError(f"the cutoff is {show(cutoff)}, which {error}") from None
    if top <= 0:
        return 0
    return -(-top * scale.denominator // bottom) if bottom else None
