"""The value of a maximum flow with each edge out in turn.

An edge loses its flow, less what the residual network without it can carry from its tail to its
head. Such a detour closes a cycle with the edge's reverse, so it stays in one strong component.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...engines.local_flows import Engine
from ...kernels import widths
from ...kernels.explain.strong import strong_components
from ...kernels.local_flows.detours import values_up_to
from ...model.column import Column
from ...model.exact import Array
from ...model.instance import Arcs, Instance
from ...model.integers import add, holding, magnitude, narrowed, subtract, support
from ...model.solution import History, Infeasibility, Start, State
from ...reductions import split, two_way
from ...reductions.chain import Chain
from ..max_flow.solve import solve_max_flow

# Edges in a call of the kernel. More spend less time in Python; fewer move a bar more smoothly.
BATCH = 500


class Detours(NamedTuple):
    """A residual network, and for each edge the ends of its flow, that flow, and the residual
    capacity that it has itself. It is plain arrays, so that it can be sent to other processes.
    """

    count_of_vertices: int
    residual: tuple[Array, Array, Array]
    starts: Array
    ends: Array
    amounts: Array
    own: Array
    has_detour: Array

    @classmethod
    def of(cls, instance: Instance, flows: Array) -> Detours:
        """The instance has no lower bounds, and the flows have no cycles."""
        chain, inner = Chain(instance).then(two_way.reduce, split.reduce), flows
        for step in chain.steps:
            inner = step.push_flows(inner)
        reduced, count = chain.instance, len(chain.instance.nodes)
        merged = np.arange(count, dtype=np.int32)
        for terminals in reduced.sources, reduced.sinks:
            merged[list(terminals)] = terminals[0]
        tails, heads, capacity = merged[reduced.tails], merged[reduced.heads], reduced.capacity
        # No detour carries more than the greatest flow, so nothing needs to be wider.
        most = magnitude(inner)
        left = np.minimum(holding(subtract(capacity.whole, inner), most), most)
        left = narrowed(left if capacity.infinite is None else _at(left, capacity.infinite, most))
        starts, ends = np.concatenate([tails, heads]), np.concatenate([heads, tails])
        residuals = np.concatenate([left, narrowed(inner)])
        arcs = support(np.where(starts == ends, 0, residuals))
        labels = widths.for_indices(strong_components)(count, starts[arcs], ends[arcs])
        arcs = arcs[labels[starts[arcs]] == labels[ends[arcs]]]
        used = np.arange(len(flows)) + len(flows) * (flows < 0)
        amounts = np.where(tails[used] == heads[used], 0, residuals[len(left) :][used])
        has_detour = (labels[tails[used]] == labels[heads[used]]) & (amounts != 0)
        residual = starts[arcs], ends[arcs], residuals[arcs]
        return cls(count, residual, tails[used], heads[used], amounts, left[used], has_detour)

    def losses(self, edges: Array) -> Iterator[int]:
        """Yield what the value loses without each of `edges`, which all have a detour."""
        tails, heads, residuals = self.residual
        network = Instance(Arcs(range(self.count_of_vertices), tails, heads), Column(residuals))
        engine = Engine(network, "pair_flows", values_up_to)
        for done in range(0, len(edges), BATCH):
            batch = edges[done : done + BATCH]
            cutoffs = add(self.amounts[batch], self.own[batch])
            with engine.watched():
                ends = self.starts[batch], self.ends[batch]
                values = engine.load(values_up_to)(engine.flows, *ends, cutoffs)
            yield from subtract(cutoffs, values).tolist()


def _at(integers: Array, marks: Array, number: int) -> Array:
    integers[marks > 0] = number
    return integers


def has_lower_bounds(instance: Instance) -> bool:
    nodes = instance.node_arcs
    return instance.lower is not None or (nodes is not None and nodes.lower is not None)


def value_without(instance: Instance, edge: int, flows: Array) -> int | None:
    """Solve again from `flows`. Return None if the lower bounds can no longer be met."""
    is_out, lower = np.arange(len(instance.arcs)) == edge, instance.lower
    lower = None if lower is None else lower.zero_at(is_out)
    sides = np.zeros(len(instance.nodes), np.bool_).copy
    start = Start(State(History(None)), flows.copy, sides, sides, int, *instance[2:4])
    try:
        closed = instance._replace(capacity=instance.capacity.zero_at(is_out), lower=lower)
        return solve_max_flow(closed, start).value
    except Infeasibility:
        return None
