"""Solves a matrix as a network of its allowed entries, and says why that cannot be done."""

from fractions import Fraction

import numpy as np

from ..model.column import Column
from ..model.errors import Infeasible
from ..model.exact import plain
from ..model.instance import Instance, Penalties
from ..model.integers import holding, magnitude, support, total
from ..model.nodes import list_nodes
from ..model.solution import Infeasibility
from ..reductions import slack, terminals
from ..reductions.chain import Chain
from ..solvers.max_flow.solve import solve_max_flow
from ..solvers.min_cost.dense import Masses, Plan
from ..solvers.min_cost.solve import solve_min_cost
from ..solvers.settings import Settings
from .costs import Costs


def solve_listed(costs: Costs, demand: Column, spare: Masses, tolerance: Fraction) -> Plan:
    """`demand` is as the user gave it. `spare` says how much of it is left over."""
    instance, rows = _instance(costs, demand), costs.shape[0]
    chain = Chain(instance)
    if spare.unsent or spare.unmet:
        vertices = np.arange(len(demand))
        free = Penalties(vertices, instance.costs.zeros(len(vertices)))
        chain = Chain.of(slack.give_up(instance, free, spare.unsent, spare.unmet))
    settings = Settings(tolerance=tolerance)
    try:
        solution = chain.solve(lambda inner, start: solve_min_cost(inner, start, settings))
    except Infeasibility:
        raise refusal(costs, demand, spare) from None
    assert solution.potentials is not None
    used, count = support(flows := solution.flows()), len(demand)
    potentials = holding(solution.potentials, magnitude(solution.potentials))
    u, v = potentials[:rows], -potentials[rows:count]
    if chain.steps:  # Only a vertex that moves nothing can lie beyond its dummy.
        u, v = (
            np.minimum(u, potentials[count : count + 1]),
            np.minimum(v, -potentials[count + 1 :][:1]),
        )
    return Plan(
        *(instance.tails[used], instance.heads[used] - rows, flows[used]),
        *(instance.costs[used].whole, u, v),
        *(instance.costs.scale.denominator, solution.stats),
    )


def refusal(costs: Costs, demand: Column, spare: Masses, is_assignment: bool = False) -> Infeasible:
    """Name rows whose allowed columns are too few for them, or the other way round (Hall, 1935)."""
    rows, sizes = costs.shape[0], np.abs(demand.whole)
    flow = solve_max_flow(terminals.from_demands(_instance(costs, demand))[0])
    sides = [flow.source_side()[: len(sizes)], flow.sink_side()[: len(sizes)]]
    # A side that has something to spare is not at fault, unless the other has too.
    has_spare = [spare.unsent > 0, spare.unmet > 0]
    axis = min((0, 1), key=lambda at: (not sides[at].any(), has_spare[at], sides[at].sum()))
    places = support(sides[axis][:rows]), support(sides[axis][rows:])
    names = [costs.names(each, places[each]) for each in (0, 1)]
    words, number = ("row", "column"), demand.scale.nearest
    own, other = (
        f"{words[at]}{'s' * (len(names[at]) > 1)} {list_nodes(names[at], ', ')}"
        for at in (axis, 1 - axis)
    )
    reach = f"only {other}" if names[1 - axis] else f"no {words[1 - axis]}"
    sums = [total(sizes[at * rows + places[at]]) for at in (0, 1)]
    shortfall = sums[axis] - sums[1 - axis] - (spare.unsent, spare.unmet)[axis]
    if is_assignment:
        message = f"no assignment is complete: {own} can be paired with {reach}"
    else:
        have = f", with a supply of {plain(number(sums[0]))}"
        amounts = have, f", with a demand of {plain(number(sums[1]))}"
        reach += amounts[1 - axis] if names[1 - axis] else ""
        message = (
            f"no plan moves enough: {own}{amounts[axis]}, can be paired with {reach}. "
            f"The most that can be moved is {plain(number(flow.value))}"
        )
    nodes = [(word, name) for word, listed in zip(words, names, strict=True) for name in listed]
    return Infeasible(message, nodes, number(shortfall if axis else -shortfall))


def _instance(costs: Costs, demand: Column) -> Instance:
    arcs, cost = costs.entries
    return Instance(arcs, demand.zeros(len(arcs.tails), infinite=True), cost=cost, demand=demand)
