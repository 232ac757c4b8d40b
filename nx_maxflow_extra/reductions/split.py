"""Splits each node that has bounds or a cost into an input and an output, with an arc between.

Arcs enter the input, which keeps the node's number, and leave the output. Supply and sources join
the input, and demand and sinks the output, so that all of them count as throughput. Loops do not.
"""

import numpy as np

from ..model.column import Column
from ..model.exact import Array
from ..model.instance import Arcs, Instance, NodeArcs
from ..model.integers import holding, magnitude, padded
from ..model.nodes import Chosen, Labelled
from ..model.solution import InfeasibleCut, Solution, Start
from .chain import Reduced, Step


def reduce(outer: Instance) -> Reduced | None:
    if (nodes := outer.node_arcs) is None:
        return None
    vertices, count = nodes.vertices, len(outer.nodes)
    outputs = np.arange(count, dtype=np.int32)
    outputs[vertices] = count + np.arange(len(vertices))
    added = Labelled("out of", Chosen(outer.nodes, vertices))
    inner = outer.extended(vertices, outputs[vertices], *nodes[1:], added)
    inner = inner._replace(node_arcs=None, sinks=outputs[list(outer.sinks)].tolist())
    arrivals, departures = np.arange(count, dtype=np.int32), outputs
    if outer.sources and inner.lower is not None:
        inner, arrivals, departures = _guard_terminals(inner, outer, nodes, outputs)
    tails, heads = departures[outer.tails], arrivals[outer.heads]
    if outer.arcs.has_loops:
        tails = np.where(outer.tails == outer.heads, heads, tails)
    tails = np.concatenate([tails, inner.tails[len(tails) :]])
    heads = np.concatenate([heads, inner.heads[len(heads) :]])
    inner = inner._replace(arcs=Arcs(inner.nodes, tails, heads))
    if inner.demand is not None:
        inner = _with_demands_at_outputs(inner, inner.demand, outputs)
    return inner, _Split(outer, vertices, outputs, arrivals, departures)


def _guard_terminals(
    inner: Instance, outer: Instance, nodes: NodeArcs, outputs: Array
) -> tuple[Instance, Array, Array]:
    """Lower bounds can force flow into a source or out of a sink. Give that an arc of its own.

    Return also the vertex at which arcs now enter each node, and that at which they leave it.
    """
    is_source = np.isin(nodes.vertices, outer.sources)
    chosen = np.flatnonzero(is_source | np.isin(nodes.vertices, outer.sinks))
    vertices, is_source = nodes.vertices[chosen], is_source[chosen]
    added = len(inner.nodes) + np.arange(len(chosen))
    arrivals, departures = np.arange(len(outputs), dtype=np.int32), outputs.copy()
    arrivals[vertices[is_source]] = added[is_source]
    departures[vertices[~is_source]] = added[~is_source]
    ends = np.where(is_source, added, outputs[vertices]), np.where(is_source, vertices, added)
    names = Labelled("back through", Chosen(outer.nodes, vertices))
    return inner.extended(*ends, nodes.capacity[chosen], nodes=names), arrivals, departures


def _with_demands_at_outputs(inner: Instance, demand: Column, outputs: Array) -> Instance:
    takers = np.flatnonzero(demand.integers > 0)
    place = np.arange(len(demand))
    place[takers], place[outputs[takers]] = outputs[takers], takers
    penalties = inner.penalties
    if penalties is not None:
        penalties = penalties._replace(vertices=place[penalties.vertices])
    return inner._replace(demand=demand[place], penalties=penalties)


class _Split(Step):
    def __init__(
        self, outer: Instance, vertices: Array, outputs: Array, arrivals: Array, departures: Array
    ) -> None:
        super().__init__(outer)
        self._arcs, self._vertices, self._outputs = outer.arcs, vertices, outputs
        self._arrivals, self._departures = arrivals, departures

    def lift(self, inner: Solution) -> Solution:
        unmet, vertices = inner.unmet, self._vertices
        if unmet is not None:
            unmet = unmet.copy()
            unmet[vertices] += unmet[self._outputs[vertices]]
        return super().lift(inner)._replace(outputs=self._outputs, unmet=unmet)

    def lift_witness(self, inner: InfeasibleCut) -> None:
        marked, count = inner.marked, len(self._outputs)
        # A terminal's second arc proves something only where it enters the set.
        inputs = marked[:count] & marked[self._arrivals]
        outputs = marked[self._outputs] | marked[self._departures]
        inner.marked = np.concatenate([inputs, outputs])
        inner.outputs = count + np.arange(count)

    def push(self, outer: Start) -> Start:
        def duals() -> Array:
            count = len(self._outputs)
            inputs, outputs = padded(outer.duals(), count), padded(outer.output_duals(), count)
            return np.concatenate([inputs, outputs[self._vertices]])

        return super().push(outer)._replace(duals=duals)

    def push_flows(self, flows: Array) -> Array:
        """The greater of what enters a node and what leaves it passes through it."""
        arcs = self._arcs
        passing = holding(flows, magnitude(flows) * len(flows)) * (arcs.tails != arcs.heads)
        sums = np.zeros((2, len(self._outputs)), passing.dtype)
        np.add.at(sums[0], arcs.tails, passing)
        np.add.at(sums[1], arcs.heads, passing)
        return np.concatenate([flows, sums.max(axis=0)[self._vertices]])
