"""A minimum cost: the reductions in their order, and then the strategy for what was asked."""

from ...model.instance import Instance
from ...model.solution import Infeasibility, Solution, Start
from ...reductions import split, two_way
from ...reductions.chain import Chain
from .. import tuning
from ..settings import Settings
from .exact import solve_exactly
from .maximum import solve_cheapest_maximum
from .partial import solve_partially
from .rounding import solve_within_rounding
from .tolerance import solve_within_tolerance


def solve_min_cost(instance: Instance, start: Start | None, settings: Settings) -> Solution:
    def exactly(instance: Instance, start: Start | None) -> Solution:
        return solve_exactly(instance, start, settings)

    def solve(instance: Instance, start: Start | None) -> Solution:
        if instance.sources:
            return solve_cheapest_maximum(exactly, instance)
        if settings.partial:
            return solve_partially(exactly, instance, start)
        try:
            return solve_within_rounding(exactly, instance, start)
        except Infeasibility as witness:
            return solve_within_tolerance(exactly, instance, start, settings.tolerance, witness)

    if start is not None and start.changed() > tuning.MOST_CHANGED:
        start = None
    return Chain(instance).then(two_way.reduce, split.reduce).solve(solve, start)
