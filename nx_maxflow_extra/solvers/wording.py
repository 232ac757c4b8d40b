"""Words a witness as an error, in the nodes and numbers of the instance that the user stated."""

import math
from collections.abc import Hashable
from fractions import Fraction

import networkx as nx
import numpy as np

from ..model.errors import Infeasible, Unbounded
from ..model.exact import Array, plain, show
from ..model.instance import Instance
from ..model.integers import total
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

# The bounds that a message lists. More would name the cause more surely, and bury it deeper.
MOST_BOUNDS = 6
# Surplus floats up to this share are more likely rounded than spare, and so suit a tolerance.
MOST_ROUNDED_SURPLUS = Fraction(1, 10_000)


def error_for(witness: Witness, instance: Instance) -> Exception:
    if isinstance(witness, InfinitePath):
        return _infinite_path(witness, instance)
    if isinstance(witness, NegativeCycle):
        return _unbounded(witness, instance)
    assert isinstance(witness, Imbalance | InfeasibleCut)
    share = witness.share
    if isinstance(witness, InfeasibleCut):
        error = _short(witness, instance)
    else:
        error = _unbalanced(witness, instance)
        # A tolerance would keep the surplus back at all suppliers alike, cheap and dear.
        is_rounded = instance.scale.kind is float and (share or 0) <= MOST_ROUNDED_SURPLUS
        share = share if witness.amount > 0 or is_rounded else None
    if share is not None and float(share):
        error.args = (
            f"{error}. It misses by {float(share):.2g} of the total, "
            f"which {option('tolerance', _rounded_up(share))} would accept",
        )
    return error


def _infinite_path(witness: InfinitePath, instance: Instance) -> Exception:
    path = [instance.nodes[v] for v in witness.vertices if v < len(instance.nodes)]
    shown, hint = list_nodes(path, " -> "), instance.arcs.hint
    if instance.gains is None:
        return nx.NetworkXUnbounded(f"Infinite capacity path, flow unbounded above: {shown}.{hint}")
    error = Infeasible(
        f"the seeds contradict each other: {show(path[0])} must be chosen and {show(path[-1])} "
        f"must not, but edges of infinite capacity lead along {shown}.{hint}",
        path,
        math.inf,
    )
    error.path = path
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
    options = f"{option('partial', True)} or {option('unmet_costs')}{instance.arcs.options_of}"
    return Infeasible(
        f"total node demand is not zero ({options} would allow that): over all the nodes, "
        f"{more} exceeds {less} by {plain(instance.scale.nearest(abs(witness.amount)))}",
        instance.nodes,
        instance.scale.nearest(witness.amount),
    )


def _short(witness: InfeasibleCut, instance: Instance) -> Infeasible:
    shortfall = witness.needed - witness.possible
    inputs = witness.marked[: len(instance.nodes)]
    outputs = inputs if witness.outputs is None else witness.marked[witness.outputs]
    cut_nodes = _named(instance, inputs != outputs)
    message = _shortage(witness, instance, inputs, outputs)
    sides = (inputs, outputs) if not witness.is_supply else (~inputs, ~outputs)
    if bounds := _binding_bounds(instance, *sides):
        message += f". The bounds that bind: {bounds}"
    signed = instance.scale.nearest(-shortfall if witness.is_supply else shortfall)
    return Infeasible(message, _named(instance, outputs), signed, cut_nodes=cut_nodes)


def _named(instance: Instance, marks: Array) -> list[Hashable]:
    return [instance.nodes[vertex] for vertex in np.flatnonzero(marks).tolist()]


def _shortage(witness: InfeasibleCut, instance: Instance, inputs: Array, outputs: Array) -> str:
    """Say what the smaller side of the cut lacks. What must enter one side must leave the other."""
    inside, outside = inputs | outputs, ~inputs | ~outputs
    is_other = 0 < int(outside.sum()) < int(inside.sum())
    listed = list_nodes(_named(instance, outside if is_other else inside), ", ")
    amounts = witness.needed, witness.possible, witness.needed - witness.possible
    needed, possible, short = map(plain, map(instance.scale.nearest, amounts))
    if isinstance(witness, UnmetLowerBounds):
        leave, enter = ("enter", "leave") if is_other else ("leave", "enter")
        if instance.sources:
            return (
                f"no flow meets the lower bounds: at least {needed} must {leave} the set "
                f"{{{listed}}}, and at most {possible} can {enter} it, so it is short by {short}"
            )
        place = "there" if is_other == witness.holds_terminals else "elsewhere"
        return (
            f"no flow meets the lower bounds, however much is delivered: {short} more must {leave} "
            f"the set {{{listed}}} than can {enter} it or be "
            f"{'taken' if witness.holds_terminals else 'supplied'} {place}"
        )
    # Only where the totals agree is the one side's demand the other's supply.
    turns = is_other and instance.penalties is None and not total(instance.demands)
    amount, way = ("supply", "outflow") if witness.is_supply != turns else ("demand", "inflow")
    the_set = f"the set{' of all nodes but' * (is_other and not turns)} {{{listed}}}"
    return (
        f"no flow satisfies all node demands: {the_set} has a net {amount} of {needed} and a "
        f"net {way} of at most {possible}, so it is short by {short}"
    )


def _binding_bounds(instance: Instance, inputs: Array, outputs: Array) -> str:
    """List the lower bounds out of a set that is short of flow, and the capacities into it."""
    arcs, nodes, lower = instance.arcs, instance.node_arcs, instance.lower
    tails, heads, is_edge = arcs.tails, arcs.heads, arcs.tails != arcs.heads
    entering, leaving = ~outputs[tails] & inputs[heads], outputs[tails] & ~inputs[heads]
    if arcs.undirected:
        entering |= ~outputs[heads] & inputs[tails]

    def edge(place: int) -> str:
        return f"edge {arcs.name(place)} carries"

    def node(place: int) -> str:
        assert nodes is not None
        return f"the throughput of {show(arcs.nodes[nodes.vertices[place]])} is"

    kinds = [(edge, "at least", lower, leaving & is_edge)]
    if nodes is not None:
        enters, leaves = inputs[nodes.vertices], outputs[nodes.vertices]
        kinds.append((node, "at least", nodes.lower, enters & ~leaves))
        kinds.append((node, "at most", nodes.capacity, leaves & ~enters))
    kinds.append((edge, "at most", instance.capacity, entering & is_edge))
    bounds = [
        (name, relation, column, place)
        for name, relation, column, marks in kinds
        if column is not None
        for place in np.flatnonzero(marks & ((column.integers != 0) | (relation == "at most")))
    ]
    listed = [
        f"{name(int(place))} {relation} {plain(column.scale.nearest(int(column.integers[place])))}"
        for name, relation, column, place in bounds[:MOST_BOUNDS]
    ]
    return "; ".join(
        listed + [f"and {len(bounds) - MOST_BOUNDS:,} more"] * (len(bounds) > len(listed))
    )


def _rounded_up(share: Fraction) -> float:
    """Return the least number of one digit that is no less than `share`."""
    exponent = math.floor(math.log10(share))
    digit = math.ceil(share / Fraction(10) ** exponent)
    return float(f"{digit}e{exponent}")
