"""The best subsets: `source_side` is the smallest, and `sink_side` is outside the largest."""

from ...model.instance import Instance
from ...model.solution import Solution, Start
from ...reductions import gains, loops, two_way
from ...reductions.chain import Chain
from ..max_flow.solve import solve_max_flow


def solve_best_subset(instance: Instance, start: Start | None = None) -> Solution:
    chain = Chain(instance).then(loops.reduce, two_way.reduce, gains.reduce)
    return chain.solve(solve_max_flow, start)
