"""Gives a maximum flow its one source and one sink."""

import numpy as np

from ..model.instance import Instance
from ..model.integers import holding, magnitude, support
from ..model.nodes import Auxiliary
from .chain import Reduced, Step


def join(outer: Instance) -> Reduced | None:
    """Join several sources to a new one by uncapacitated arcs, and likewise the sinks."""
    sources, sinks = outer.sources, outer.sinks
    if len(sources) == len(sinks) == 1:
        return None
    source, sink = len(outer.nodes), len(outer.nodes) + 1
    inner = outer.extended(
        np.array([source] * len(sources) + [*sinks]),
        np.array([*sources] + [sink] * len(sinks)),
        outer.capacity.zeros(len(sources) + len(sinks), infinite=True),
        nodes=[Auxiliary("sources"), Auxiliary("sinks")],
    )
    return inner.between([source], [sink]), Step(outer)


def from_demands(outer: Instance) -> Reduced:
    """Turn each supply into an arc from the source, and each demand into one to the sink.

    These are new unless the instance has its own, whose demands are then left out.
    """
    demands, count = outer.demands, len(outer.nodes)
    ends, added = support(demands), [Auxiliary("supplies"), Auxiliary("demands")]
    source, sink = count, count + 1
    if outer.sources:
        (source,), (sink,), added = outer.sources, outer.sinks, []
        ends = ends[(ends != source) & (ends != sink)]
    amounts = holding(demands[ends], magnitude(demands[ends]))
    inner = Instance(outer.arcs, outer.capacity, [source], [sink], outer.lower).extended(
        np.where(amounts > 0, ends, source),
        np.where(amounts > 0, sink, ends),
        outer.capacity.like(np.abs(amounts)),
        nodes=added,
    )
    return inner, Step(outer)
