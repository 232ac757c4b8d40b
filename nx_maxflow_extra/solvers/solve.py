"""The one way in: an instance, to its solution or to an error in the user's terms."""

from ..model.instance import Instance
from ..model.solution import Solution, Start, Witness
from .max_flow.solve import solve_max_flow
from .settings import AUTO, Settings
lazy from .min_cost.solve import solve_min_cost
lazy from .subsets.best import solve_best_subset
lazy from .wording import error_for


def solve(instance: Instance, settings: Settings = AUTO, start: Start | None = None) -> Solution:
    try:
        if instance.gains is not None:
            return solve_best_subset(instance, start)
        if instance.cost is None:
            return solve_max_flow(instance, start, settings)
        return solve_min_cost(instance, start, settings)
    except Witness as witness:
        error = error_for(witness, instance)
    raise error
