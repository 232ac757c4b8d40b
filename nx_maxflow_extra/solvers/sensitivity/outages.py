"""The value of a maximum flow with each edge out in turn.

An edge loses its flow, less what the residual network without it can carry from its tail to its
head. Such a detour closes a cycle with the edge's reverse, so it stays in one strong component.
Components of wide arcs alone show at once that many edges lose nothing. Each other edge takes a
small flow with a cutoff, on one graph that they all share.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...kernels import widths
from ...kernels.explain.strong import strong_components
from ...kernels.local_flows.detours import Detours
from ...model.exact import Array
from ...model.instance import Instance
from ...model.integers import add, holding, magnitude, narrowed, subtract
from ...model.solution import History, Infeasibility, Start, State
from ...reductions import split, two_way
from ...reductions.chain import Chain
from ..max_flow.solve import solve_max_flow

# Edges in a call of the kernel. More spend less time in Python; fewer move a bar more smoothly.
BATCH = 500
# The widths at which components are found. More settle more edges, at a pass for each.
WIDTHS = 12


class Residual(NamedTuple):
    """Arcs with a flow, and what is `left` of their capacities. It can be sent to a process."""

    vertex_count: int
    tails: Array
    heads: Array
    left: Array
    flows: Array

    def joined(self, width: int) -> Array:
        """Mark the arcs whose ends reach each other along residual arcs of at least `width`."""
        tails, heads, rises, falls = *self[1:3], self.left >= width, self.flows >= width
        starts = np.concatenate([tails[rises], heads[falls]])
        ends = np.concatenate([heads[rises], tails[falls]])
        labels = widths.for_indices(strong_components)(self.vertex_count, starts, ends)
        marks: Array = labels[tails] == labels[heads]
        return marks

    def losses(self, arcs: Array) -> Iterator[int]:
        capacities = add(self.left, self.flows)
        width = widths.choose(magnitude(capacities) * len(capacities), Detours)
        detours = widths.load(width, Detours)(*self[:3], capacities, self.flows)
        for done in range(0, len(arcs), BATCH):
            yield from detours.losses(arcs[done : done + BATCH].astype(np.int32)).tolist()


def plain_losses(
    instance: Instance, flows: Array, edges: Array
) -> tuple[Array, Array, Residual, Array]:
    """Return what is lost without each of `edges`, and mark those for which that is not yet known.

    Also return a network, and the arc in it of each marked edge. There are no lower bounds.
    """
    whole = _residual(instance, flows)
    arcs, is_loop = edges + len(flows) * (flows[edges] < 0), whole.tails == whole.heads
    is_inner, losses = whole.joined(1) & ~is_loop, np.where(is_loop, 0, whole.flows)[arcs]
    is_open, kept = is_inner[arcs] & (losses != 0), np.flatnonzero(is_inner)
    losses[is_open], arcs = 0, np.searchsorted(kept, arcs)
    inner = Residual(whole.vertex_count, *(column[kept] for column in whole[1:]))
    amounts = np.sort(inner.flows[arcs[is_open]])
    for width in set(amounts[:: -1 - len(amounts) // WIDTHS].tolist() * (len(amounts) > WIDTHS)):
        is_full = inner.joined(width) & (inner.flows <= width) & (inner.left < width)
        is_open[is_open] = ~is_full[arcs[is_open]]
    return losses, is_open, inner, arcs[is_open]


def _residual(instance: Instance, flows: Array) -> Residual:
    """The sources are one vertex, and so are the sinks."""
    chain = Chain(instance).then(two_way.reduce, split.reduce)
    for step in chain.steps:
        flows = step.push_flows(flows)
    inner, count = chain.instance, len(chain.instance.nodes)
    merged, capacity = np.arange(count, dtype=np.int32), inner.capacity
    for terminals in inner.sources, inner.sinks:
        merged[list(terminals)] = terminals[0]
    # No detour carries more than the greatest flow, so nothing needs to be wider.
    most = magnitude(flows)
    left = np.minimum(holding(subtract(capacity.whole, flows), most), most)
    if capacity.infinite is not None:
        left[capacity.infinite > 0] = most
    return Residual(count, merged[inner.tails], merged[inner.heads], *map(narrowed, (left, flows)))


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
