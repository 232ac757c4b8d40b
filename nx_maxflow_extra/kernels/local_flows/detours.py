"""Flows between many pairs, each with a cutoff of its own."""

from ..scalars import (
    Amount,
    Amounts,
    Index,
    Indices,
    NumPyArray,
    amount_array,
    amounts,
    amounts_from,
    indices_from,
    python,
    released_gil,
)
from .engine import LocalFlows


@python
def values_up_to(
    flows: LocalFlows, sources: NumPyArray, sinks: NumPyArray, cutoffs: NumPyArray
) -> NumPyArray:
    count: Index = len(sources)
    starts: Indices = indices_from(sources)
    ends: Indices = indices_from(sinks)
    limits: Amounts = amounts_from(cutoffs)
    values: Amounts = amounts(count, 0)
    with released_gil():
        for pair in range(count):
            source, sink = starts[pair], ends[pair]
            limit: Amount = limits[pair]
            if flows.arcs.leaving[source] < limit:
                limit = flows.arcs.leaving[source]
            if flows.arcs.entering[sink] < limit:
                limit = flows.arcs.entering[sink]
            value: Amount = flows.push(source, sink, limit)
            values[pair] = value
    return amount_array(values)
