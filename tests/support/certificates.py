"""Proves a solution on arrays exactly, by the definitions."""

from fractions import Fraction

import networkx as nx
import numpy as np
from networks import exact

from nx_maxflow_extra.model.instance import Arcs, Instance
from nx_maxflow_extra.model.scaling import scale_capacities


def instance_of(count, tails, heads, capacities, source=0, sink=1):
    arcs = Arcs(range(count), np.array(tails, np.int32), np.array(heads, np.int32))
    return Instance(arcs, scale_capacities(capacities, str), [source], [sink])


def assert_proves_itself(edges, solution, capacities):
    """Assert that the flows are feasible and acyclic, and that both sides are the smallest cuts."""
    (source,), (sink,) = edges.sources, edges.sinks
    unit, vertices = edges.scale.denominator, range(len(edges.nodes))
    net, residual, used = (
        dict.fromkeys(vertices, 0),
        nx.empty_graph(vertices, nx.DiGraph),
        nx.DiGraph(),
    )
    columns = edges.tails.tolist(), edges.heads.tolist(), solution.flows().tolist(), capacities
    for tail, head, flow, capacity in zip(*columns, strict=True):
        assert 0 <= Fraction(flow, unit) <= exact(capacity)
        net[tail] += flow
        net[head] -= flow
        if Fraction(flow, unit) < exact(capacity):
            residual.add_edge(tail, head)
        if flow:
            residual.add_edge(head, tail)
            used.add_edge(tail, head)
    assert net == dict.fromkeys(vertices, 0) | {source: solution.value, sink: -solution.value}
    assert nx.is_directed_acyclic_graph(used)
    near_source = nx.descendants(residual, source) | {source}
    assert sink not in near_source
    assert set(solution.source_side().nonzero()[0].tolist()) == near_source
    assert set(solution.sink_side().nonzero()[0].tolist()) == nx.ancestors(residual, sink) | {sink}
