"""The one way in: an instance, to its solution or to an error in the user's terms."""

from ..model.instance import Instance
from ..model.solution import Solution, Start, Witness
from .max_flow.solve import solve_max_flow
from .settings import AUTO, Settings


def solve(instance: Instance, settings: Settings = AUTO, start: Start | None = None) -> Solution:
    try:
        if instance.cost is None:
            return solve_max_flow(instance, start, settings)
        from .min_cost.solve import solve_min_cost

        return solve_min_cost(instance, start, settings)
    except Witness as witness:
        from .wording import error_for

        error = error_for(witness, instance)
    raise error
