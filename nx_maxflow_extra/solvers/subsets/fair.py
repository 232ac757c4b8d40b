"""The flow whose least share of a demand is greatest, then its next least, and so on.

Let all demands grow together, to λ times their size. The sink's smallest side of the minimum cut
grows too, and a vertex's share is the λ at which it joins: see Megiddo, "Optimal Flows in Networks
with Multiple Sources and Sinks" (1974). Those sides are nested subsets of the reversed network.
"""

from collections import Counter
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...model.column import Column
from ...model.exact import Array
from ...model.instance import Arcs, Gains, Instance
from ...model.integers import add, holding, magnitude, narrowed, padded, support
from ...model.nodes import Auxiliary
from ...reductions import loops, split, terminals, two_way
from ...reductions.chain import Chain
from ..max_flow.solve import solve_max_flow
from .best import solve_best_subset
from .nested import solve_between


class Fair(NamedTuple):
    """`flows` are integers or Fractions of the unit. `shares` are by vertex."""

    value: int
    flows: Array
    shares: Array
    stats: dict[str, int]


def solve_fairly(instance: Instance) -> Fair:
    """The instance has sources, demands that are not negative, and no lower bounds."""
    takers = support(instance.demands)
    stated = instance._replace(sinks=takers.tolist(), demand=None)
    chain = Chain(stated).then(loops.reduce, two_way.reduce, split.reduce)
    inner = chain.instance.between((), ())
    count, sinks = len(inner.nodes), list(chain.instance.sinks)
    demands = np.zeros(count, instance.demands.dtype)
    demands[sinks] = instance.demands[takers]
    is_source = np.zeros(count, np.bool_)
    is_source[list(instance.sources)] = True

    reverse = Instance(Arcs(inner.nodes, inner.heads, inner.tails), inner.capacity)
    in_full = inner.capacity.like(demands, -is_source.astype(np.int8))
    scarce = solve_best_subset(reverse._replace(gains=Gains.of(in_full)))
    nothing = reverse._replace(gains=Gains.of(inner.capacity.zeros(count)))
    bounds = np.zeros(count, np.bool_), scarce.source_side()[:count]
    ranks, shares, stats = solve_between(solve_best_subset, nothing, demands, *bounds)
    shares.append(Fraction(1))

    flows, last = _flows_for(inner, demands, is_source, ranks, shares)
    for step in reversed(chain.steps):
        flows = step.lift_flows(flows)
    by_vertex = np.full(len(instance.nodes), Fraction(1))
    by_vertex[takers] = np.array(shares, object)[ranks[sinks]]
    value = int(demands.astype(object).sum()) - scarce.value
    counts = Counter(scarce.stats) + Counter(stats) + Counter(last)
    return Fair(value, flows, by_vertex, dict(counts))


def _flows_for(
    instance: Instance, demands: Array, is_source: Array, ranks: Array, shares: list[Fraction]
) -> tuple[Array, dict[str, int]]:
    """Arcs towards a lesser share are full. Vertices of one share have a flow in its own unit."""
    capacity, tails, heads = instance.capacity, instance.tails, instance.heads
    flows = np.where(ranks[tails] > ranks[heads], capacity.whole, 0)
    inflow, inner = instance.arcs.net_inflow(flows), np.flatnonzero(ranks[tails] == ranks[heads])
    ratios = np.array([share.as_integer_ratio() for share in shares], object)
    most = magnitude(ratios[:, 1]) * max(map(magnitude, (demands, inflow, capacity.whole)))
    tops, bottoms = (holding(narrowed(ratios[:, k]), most)[ranks] for k in (0, 1))
    units, within = bottoms[tails[inner]], instance.select(inner)
    scaled = Column(narrowed(within.capacity.whole * units), infinite=within.capacity.infinite)
    source, sources = len(ranks), np.flatnonzero(is_source)
    joined = Instance(within.arcs, scaled).extended(
        np.full_like(sources, source),
        sources,
        scaled.zeros(len(sources), infinite=True),
        nodes=[Auxiliary("sources"), Auxiliary("demands")],
    )
    wanted = np.where(is_source, 0, add(demands * tops, -inflow * bottoms))
    joined = joined.between([source], [source + 1]).with_demands(
        padded(narrowed(wanted), source + 2)
    )
    solution = Chain.of(terminals.from_demands(joined)).solve(solve_max_flow)
    found = solution.flows()[: len(inner)]
    flows = flows.astype(object if len(shares) > 1 else np.result_type(flows, found))
    flows[inner] = found
    parts = np.flatnonzero((units != 1) & (found != 0))
    if len(parts):
        flows[inner[parts]] = list(map(Fraction, found[parts].tolist(), units[parts].tolist()))
    return flows, solution.stats
