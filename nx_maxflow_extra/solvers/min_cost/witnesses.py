"""Witnesses of infeasibility, which do not depend on the engine (Gale, 1957; Hoffman, 1960)."""

import numpy as np

from ...model.exact import Array
from ...model.instance import Instance
from ...model.integers import total
from ...model.solution import Imbalance, Infeasibility, InfeasibleCut
from ...reductions import terminals
from ..max_flow.solve import solve_max_flow


def most_infeasible_set(instance: Instance) -> Array:
    """Mark the smallest set of vertices that is short by the most: none, if all can be met.

    It is the sink's side of a minimum cut between the supplies and the demands.
    """
    return solve_max_flow(terminals.from_demands(instance)[0]).sink_side()[: len(instance.nodes)]


def infeasibility(instance: Instance, marked: Array) -> Infeasibility:
    """Return the witness that a set gives, which no uncapacitated arc enters.

    Either its demand cannot get in, or the others' supply cannot get out, or the totals differ.
    """
    marked, demands = marked[: len(instance.nodes)], instance.demands
    from_inside, to_inside = marked[instance.tails], marked[instance.heads]
    possible = total(instance.capacity[to_inside & ~from_inside].whole)
    if instance.lower is not None:
        possible -= total(instance.lower.integers[from_inside & ~to_inside])
    firm = np.ones(len(demands), np.bool_)
    if instance.penalties is not None:
        firm[instance.penalties.vertices] = False
    if (needed := total(demands[marked & (firm | (demands < 0))])) > possible:
        return InfeasibleCut(marked=marked, needed=needed, possible=possible)
    if instance.penalties is None:
        return Imbalance(amount=total(demands))
    needed = -total(demands[~marked & (firm | (demands > 0))])
    return InfeasibleCut(marked=~marked, needed=needed, possible=possible, is_supply=True)
