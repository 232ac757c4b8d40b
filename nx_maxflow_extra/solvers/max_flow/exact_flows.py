"""Completes a phase's flow to an exact one, with long integers only where it must change.

Wide residual arcs make a tree from the source and one to the sink. The edges from the one to the
other are filled. What lies between the trees is left to the next phase, and each tree then
carries to or from its root what those two changes ask of its vertices.
"""

import numpy as np

from ...engines.max_flow import Run
from ...kernels import widths
from ...kernels.cycles import without_cycles
from ...kernels.explain.strong import strong_components
from ...model.exact import Array
from ...model.floats import Histogram, as_multiples
from .phases import EXACT, SINK_SIDE, SOURCE_SIDE, FloatNetwork, Phase


def exact_flows(phase: Phase, whole: Array, run: Run, base: int) -> Array:
    """Return a maximum flow with no cycles, in the exponent `base`. `whole` is what `run` had."""
    flows, is_used, is_acyclic = _completed(phase, whole, run, base)
    if is_acyclic:
        return flows
    nodes, tails, heads, *_ = phase.network.only(used := np.flatnonzero(is_used))
    component = widths.for_indices(strong_components)(len(nodes), tails, heads)
    if len(inner := np.flatnonzero(component[tails] == component[heads])):
        vertices, ends = np.unique([tails[inner], heads[inner]], return_inverse=True)
        amounts = flows[used[inner]]
        cancel = widths.load(widths.choose(amounts.sum(), without_cycles), without_cycles)
        flows[used[inner]] = cancel((len(vertices), ends[0], ends[1], amounts))
    return flows


def _completed(phase: Phase, whole: Array, run: Run, base: int) -> tuple[Array, Array, bool]:
    """Also mark the edges that may have flow, and say if the phase's flow had some on them all."""
    network = phase.network
    if not (phase.is_exact or phase.can_go_on):
        histogram = Histogram.of(network.floats)
        phase = Phase(network, histogram, histogram.total, EXACT)
        run = phase.solve()[1]
    graph = run.kernel.flow_graph()
    coarse = graph.flows()
    is_used = coarse != 0
    flows, used = np.zeros(len(coarse), object), np.flatnonzero(is_used)
    flows[used] = coarse[used].astype(object) << phase.unit - base
    if phase.is_exact:
        return flows, is_used, True
    sides = np.zeros(len(network.nodes), np.int32)
    trees = []
    for root, side in (network.source, SOURCE_SIDE), (network.sink, SINK_SIDE):
        trees.append(graph.wide_tree(root, phase.wide, side == SINK_SIDE))
        sides[root] = sides[trees[-1][0]] = side
    at_tail, at_head = sides[network.tails], sides[network.heads]
    crossing = np.flatnonzero(at_tail - at_head == SOURCE_SIDE - SINK_SIDE)
    dropped = phase.dropped(whole, crossing)
    edges, changes = [crossing[dropped > 0]], [as_multiples(dropped[dropped > 0], base)]
    if len(touching := np.flatnonzero(at_tail * at_head == 0)):
        left, along, against = phase.residual(whole, coarse, sides, touching)
        following = phase.following(run, left, sides)
        instance, run = following.solve()
        more, has_more, _ = _completed(following, instance.capacity.integers, run, base)
        has_along, has_against = np.split(has_more, [len(along)])
        edges += along[has_along], against[has_against]
        changes += more[: len(along)][has_along], -more[len(along) :][has_against]
    between = np.concatenate(edges), np.concatenate(changes)
    for changed, change in between, _balancing(network, sides, trees, *between):
        np.add.at(flows, changed, change)
        is_used[changed] = True
    return flows, is_used, np.count_nonzero(is_used) == len(used)


def _balancing(
    network: FloatNetwork,
    sides: Array,
    trees: list[tuple[Array, Array]],
    edges: Array,
    changes: Array,
) -> tuple[Array, Array]:
    """Return the edges of the `trees` whose flows must change with those of `edges`, and how."""
    excess = np.zeros(len(sides), object)
    for ends, add in (network.heads[edges], np.add), (network.tails[edges], np.subtract):
        counted = (sides[ends] != 0) & (ends != network.source) & (ends != network.sink)
        add.at(excess, ends[counted], changes[counted])
    children, links = (np.concatenate(each) for each in zip(*trees, strict=True))
    leads_up = network.tails[links] == children
    parents = np.where(leads_up, network.heads[links], network.tails[links])
    deep = np.flatnonzero((parents != network.source) & (parents != network.sink))[::-1]
    below = excess.tolist()
    for child, parent in zip(children[deep].tolist(), parents[deep].tolist(), strict=True):
        if amount := below[child]:
            below[parent] += amount
    amounts = np.fromiter(below, object, len(below))[children]
    moved = amounts.nonzero()[0]
    amounts = amounts[moved]
    return links[moved], np.negative(amounts, out=amounts, where=~leads_up[moved])
