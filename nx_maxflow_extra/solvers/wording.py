"""Words a witness as an error, in the nodes and numbers of the instance that the user stated."""

import math
from fractions import Fraction

import networkx as nx
import numpy as np

from ..model.errors import Infeasible, Unbounded
from ..model.exact import plain
from ..model.instance import Instance
from ..model.nodes import list_nodes
from ..model.options import option
from ..model.solution import (
    Imbalance,
    InfeasibleCut,
    InfinitePath,
    NegativeCycle,
    UnmetLowerBounds,
    Witness,
)


def error_for(witness: Witness, instance: Instance) -> Exception:
    nodes = instance.nodes
    if isinstance(witness, InfinitePath):
        path = list_nodes([nodes[v] for v in witness.vertices if v < len(nodes)], " -> ")
        hint = instance.arcs.hint
        return nx.NetworkXUnbounded(f"Infinite capacity path, flow unbounded above: {path}.{hint}")
    if isinstance(witness, NegativeCycle):
        return _unbounded(witness, instance)
    assert isinstance(witness, Imbalance | InfeasibleCut)
    is_cut = isinstance(witness, InfeasibleCut)
    error = _short(witness, instance) if is_cut else _unbalanced(witness, instance)  # type: ignore[arg-type]
    if witness.share is not None and float(witness.share):
        error.args = (
            f"{error}. It misses by {float(witness.share):.2g} of the total, "
            f"which {option('tolerance', _rounded_up(witness.share))} would accept",
        )
    return error


def _unbounded(witness: NegativeCycle, instance: Instance) -> Unbounded:
    edges = [arc for arc in witness.arcs if arc < len(instance.tails)]
    cycle = [instance.nodes[vertex] for vertex in instance.tails[edges + edges[:1]].tolist()]
    return Unbounded(
        f"negative cycle with infinite capacity found: {list_nodes(cycle, ' -> ')} "
        f"costs {plain(instance.costs.scale.nearest(witness.cost))} for each unit",
        cycle,
        map(instance.arcs.key, edges),
    )


def _unbalanced(witness: Imbalance, instance: Instance) -> Infeasible:
    more, less = ("demand", "supply") if witness.amount > 0 else ("supply", "demand")
    return Infeasible(
        f"total node demand is not zero: over all the nodes, {more} exceeds {less} by "
        f"{plain(instance.scale.nearest(abs(witness.amount)))}",
        instance.nodes,
        instance.scale.nearest(witness.amount),
    )


def _short(witness: InfeasibleCut, instance: Instance) -> Infeasible:
    number, shortfall = instance.scale.nearest, witness.needed - witness.possible
    inputs = witness.marked[: len(instance.nodes)]
    outputs = inputs if witness.outputs is None else witness.marked[witness.outputs]
    nodes, cut_nodes, touched = (
        [instance.nodes[vertex] for vertex in np.flatnonzero(marks).tolist()]
        for marks in (outputs, inputs != outputs, inputs | outputs)
    )
    the_set = f"the set {{{list_nodes(touched, ', ')}}}"
    needed, possible, short = map(plain, map(number, (witness.needed, witness.possible, shortfall)))
    if isinstance(witness, UnmetLowerBounds) and not instance.sources:
        cause = "be taken elsewhere" if witness.holds_terminals else "be supplied there"
        message = (
            f"no flow meets the lower bounds, however much is delivered: {short} more "
            f"must leave {the_set} than can enter it or {cause}"
        )
    elif isinstance(witness, UnmetLowerBounds):
        message = (
            f"no flow meets the lower bounds: at least {needed} must leave {the_set}, "
            f"and at most {possible} can enter it, so it is short by {short}"
        )
    else:
        amount, way = ("supply", "outflow") if witness.is_supply else ("demand", "inflow")
        message = (
            f"no flow satisfies all node demands: {the_set} has a net {amount} of {needed} and a "
            f"net {way} of at most {possible}, so it is short by {short}"
        )
    if cut_nodes:
        message += f". That counts the bounds on the throughput of {list_nodes(cut_nodes, ', ')}"
    signed = number(-shortfall if witness.is_supply else shortfall)
    return Infeasible(message, nodes, signed, cut_nodes=cut_nodes)


def _rounded_up(share: Fraction) -> float:
    """Return the least number of one digit that is no less than `share`."""
    exponent = math.floor(math.log10(share))
    digit = math.ceil(share / Fraction(10) ** exponent)
    return float(f"{digit}e{exponent}")
