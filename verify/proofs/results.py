"""Proves what a `FlowNetwork` returns or raises."""

from collections import deque
from collections.abc import Iterable
from itertools import islice
from typing import Any

import networkx as nx

from nx_maxflow_extra import (
    Cut,
    CutTree,
    FairFlow,
    FlowNetwork,
    Infeasible,
    MaxFlow,
    MinCostFlow,
    NestedSubsets,
    Subset,
    assignment,
    transport,
)
from nx_maxflow_extra.model.exact import show

from . import matrices
from .all_pairs import Cuts
from .arguments import Reader
from .cheapest import Cheapest
from .maximum import Maximum
from .paths import each_path
from .statement import Statement, fail, require_kind
from .subsets import require_fair
from .units import by_position, listed
from .witnesses import prove_error

MOST_CUTS = 100
"""A flow may have exponentially many minimum cuts, so `check_result` asks for only these."""


def check_result(network: Any, result: Any, /, *arguments: Any, **options: Any) -> None:
    """Prove what a `FlowNetwork` answered, against the network and the arguments of the call.

    Parameters
    ----------
    network : FlowNetwork, or the function `transport` or `assignment`
    result : a result, a list of values, or an exception
        What a method returned, or the `Infeasible` or ``NetworkXUnbounded`` that it raised.
    *arguments, **options
        Those of the call.

    Raises
    ------
    InvariantViolation
        If anything that the result says is wrong.
    TypeError
        If `result` is none of those things.

    Examples
    --------
    >>> import verify
    >>> from nx_maxflow_extra import FlowNetwork
    >>> network = FlowNetwork.from_arrays([0, 1], [1, 2], [5, 3])
    >>> flow = network.max_flow(0, 2, node_capacities={1: 2})
    >>> verify.check_result(network, flow, 0, 2, node_capacities={1: 2})
    >>> verify.check_result(network, flow, 0, 2)
    Traceback (most recent call last):
    verify.violation.InvariantViolation: ... 1 more can be sent along a path
      nodes: 0, 1, 2
      edges: (0, 1), (1, 2)
    """
    if network is transport or network is assignment:
        getattr(matrices, network.__name__)(result, *arguments, **options)
        return
    if not isinstance(network, FlowNetwork):
        raise TypeError(f"network must be a FlowNetwork, not {show(network)}")
    reader = Reader(network)
    if isinstance(result, MaxFlow):
        maximum = prove_max_flow(reader.max_flow(*arguments, **options), result)
        assert maximum.flow is not None
        maximum.require_bottlenecks(result.bottlenecks)
        deque(each_path(maximum.flow, result.paths()), 0)
        deque(islice(maximum.each_cut(result.cuts()), MOST_CUTS), 0)
    elif isinstance(result, MinCostFlow):
        cheapest = prove_min_cost_flow(reader.min_cost_flow(*arguments, **options), result)
        deque(each_path(cheapest.flow, result.paths()), 0)
    elif isinstance(result, FairFlow):
        require_fair(*reader.fair_flow(*arguments, **options), result)
    elif isinstance(result, Subset):
        reader.choice(*arguments, **options).require_best(result)
    elif isinstance(result, NestedSubsets):
        reader.choice(*arguments, **options).require_nested(result)
    elif isinstance(result, Cut):
        ends = [*arguments, *(options[name] for name in "st" if name in options)]
        between = (reader.position(ends[0]), reader.position(ends[1])) if ends else None
        Cuts(reader.edges).require_cut(result, between)
    elif isinstance(result, CutTree):
        prove_cut_tree(Cuts(reader.edges), result)
    elif isinstance(result, list):
        prove_values(reader, result, arguments[0] if arguments else options["pairs"])
    elif isinstance(result, Infeasible | nx.NetworkXUnbounded):
        _prove_any_error(reader, result, arguments, options)
    else:
        raise TypeError(f"{show(result)} is not a result of a FlowNetwork")


def prove_max_flow(stated: Statement, result: Any) -> Maximum:
    maximum = Maximum(stated, listed(result.flows))
    maximum.require_value(result.value)
    require_kind(result.value, stated, maximum.exact.amount)
    maximum.require_cuts(result)
    maximum.require_no_cycle()
    return maximum


def prove_min_cost_flow(stated: Statement, result: Any) -> Cheapest:
    columns = result.unmet, result.potentials, result.node_prices
    unmet, potentials, prices = (by_position(stated.nodes, column) for column in columns)
    cheapest = Cheapest(stated, listed(result.flows), unmet, (potentials, prices))
    cheapest.require_unmet(unmet)
    cheapest.require_cost(result.cost)
    require_kind(result.cost, stated, cheapest.exact.amount, cheapest.exact.price)
    return cheapest


def prove_cut_tree(cuts: Cuts, result: Any) -> None:
    tree, nodes, parents = result.to_networkx(), cuts.stated.nodes, result.parents.tolist()
    cuts.require_tree(tree)
    links = {frozenset((nodes[v], nodes[above])) for v, above in enumerate(parents) if above >= 0}
    if list(result.nodes) != list(nodes) or links != set(map(frozenset, tree.edges)):
        fail("tree_spans", "its nodes and parents are not those of its graph")


def prove_values(reader: Reader, values: list[Any], pairs: Iterable[Any]) -> None:
    pairs = pairs.itertuples(index=False) if hasattr(pairs, "itertuples") else pairs
    asked = [reader.max_flow(*pair) for pair in pairs]
    if len(asked) != len(values):
        fail("stated_value", f"there are {len(values):,} values for {len(asked):,} pairs")
    cuts = None if any(reader.edges.lower or ()) else Cuts(reader.edges)
    for stated, value in zip(asked, values, strict=True):
        if cuts and len(stated.sources) == len(stated.sinks) == 1:
            cuts.require_value(value, stated.sources[0], stated.sinks[0])
        else:
            Maximum(stated).require_value(value)


def _prove_any_error(
    reader: Reader, error: Exception, arguments: tuple[Any, ...], options: dict[str, Any]
) -> None:
    """Tell from an error and the arguments which method was called."""
    second = arguments[1] if len(arguments) > 1 else None
    is_rule = second is None or (isinstance(second, str) and reader.find(second) is None)
    if hasattr(error, "pair"):
        prove_error(reader.max_flow(*error.pair), error)
    elif getattr(error, "path", None):
        reader.choice(*arguments, **options).require_contradiction(error)
    elif "t" in options or not is_rule:
        prove_error(reader.max_flow(*arguments, **options), error)
    elif hasattr(error, "shortfall") or hasattr(error, "cycle"):
        prove_error(reader.min_cost_flow(*arguments, **options), error)
    else:
        Cuts(reader.edges).require_unbounded(every_cut=reader.edges.directed)
