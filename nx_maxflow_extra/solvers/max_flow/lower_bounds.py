"""A maximum flow within lower bounds, as two maximum flows without them.

The first balances what the bounds force on the vertices, or finds a set that proves this
impossible (Hoffman's condition). The second adds what it can to that flow. A terminal may send
or take any amount, so the value can be negative.
"""

import numpy as np

from ...model.exact import Array
from ...model.instance import Arcs, Instance
from ...model.integers import total
from ...model.solution import Solution, Start, UnmetLowerBounds
from ...reductions import residual, terminals
from ...reductions.chain import Chain, Solve
from .auto import add_counts


def solve_within_bounds(solve: Solve, instance: Instance, start: Start | None) -> Solution:
    """`solve` finds a maximum flow with no lower bounds."""

    def solve_above(above: Instance, start: Start | None) -> Solution:
        flows = above.within_capacities(np.zeros(0, np.int64) if start is None else start.flows())
        flows, counts = _balanced(solve, instance, above, flows)
        rest = Chain.of(residual.reduce(above, flows))
        solution = rest.solve(solve)
        sent = total(rest.instance.demands[list(above.sources)])
        stats = add_counts([counts, solution.stats])
        return solution._replace(value=sent + solution.value, stats=stats)

    return Chain(instance).then(residual.above_lower_bounds).solve(solve_above, start)


def _balanced(
    solve: Solve, instance: Instance, above: Instance, flows: Array
) -> tuple[Array, dict[str, int]]:
    """Change `flows` so that they are conserved, taking all the terminals for one vertex."""
    left, step = residual.reduce(above, flows)
    ends, demands = [*above.sources, *above.sinks], left.demands.copy()
    demands[ends] = 0
    if not demands.any():
        return flows, {}
    demands = demands.astype(object) if total(np.abs(demands)) >> 63 else demands
    demands[ends[0]] = -total(demands)
    merged = np.arange(len(demands), dtype=np.int32)
    merged[ends] = ends[0]
    contracted = Instance(Arcs(left.nodes, merged[left.tails], merged[left.heads]), left.capacity)
    solution = Chain.of(terminals.from_demands(contracted.with_demands(demands))).solve(solve)
    if shortfall := total(np.maximum(demands, 0)) - solution.value:
        assert instance.lower is not None
        marked = solution.sink_side()[merged]
        leaving = total(instance.lower.integers[marked[above.tails] & ~marked[above.heads]])
        raise UnmetLowerBounds(
            marked=marked,
            needed=leaving,
            possible=leaving - shortfall,
            holds_terminals=bool(marked[ends[0]]),
        )
    return step.lift_flows(solution.flows()), solution.stats
