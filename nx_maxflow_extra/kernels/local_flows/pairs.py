"""The engine's plain uses: one flow and its cut, or the values for many pairs."""

from ..scalars import (
    NONE,
    Amount,
    Amounts,
    Count,
    Index,
    Indices,
    NumPyArray,
    amount_array,
    amounts,
    index_array,
    indices_from,
    python,
    released_gil,
)
from .engine import SINK_SIDE, LocalFlows


@python
def pair_values(
    flows: LocalFlows, sources: NumPyArray, sinks: NumPyArray, most: Amount, allowance: Count
) -> NumPyArray:
    """Return each pair's maximum flow, up to `most`. The last pair's flow stays in the arcs.

    A pair that needs more than `allowance` arc scans gets NONE, unless the allowance is NONE.
    A source then joins the sink set for flows that are no larger, so pairs that share a sink
    are quick.
    """
    starts: Indices = indices_from(sources)
    ends: Indices = indices_from(sinks)
    count: Index = len(sources)
    values: Amounts = amounts(count, 0)
    with released_gil():
        for pair in range(count):
            source, sink = starts[pair], ends[pair]
            if allowance != NONE:
                flows.allowance = flows.arc_scans + allowance
            limit: Amount = most
            if flows.arcs.leaving[source] < limit:
                limit = flows.arcs.leaving[source]
            if flows.arcs.entering[sink] < limit:
                limit = flows.arcs.entering[sink]
            flows.tree_parent[source], flows.need = NONE, limit
            value: Amount = flows.push(source, sink, limit)
            flows.tree_parent[source], flows.connectivity[source] = sink, value
            if value < limit and flows.closed == NONE:
                value = NONE
            values[pair] = value
    return amount_array(values)


@python
def smallest_sink_side(flows: LocalFlows) -> NumPyArray:
    """List the vertices that can still send to the sink of a maximum flow."""
    flows.tree_parent[flows.source] = NONE
    with released_gil():
        flows.close(SINK_SIDE)
    return index_array(flows.queue)[flows.vertex_count : flows.found[SINK_SIDE]]
