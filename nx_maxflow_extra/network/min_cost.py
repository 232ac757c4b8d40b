"""Minimum-cost flow from arrays, for `FlowNetwork` and the command line."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..model.cached import cached_property
from ..model.cost_results import flow_array, total_cost
from ..model.costs import CostProblem, Given, Layout, inflow_along, scale_problem
from ..model.deferred import nx
from ..model.exact import Array, Scale, Scaled
from ..model.flow_results import number_array
from ..model.hints import Answer
from ..model.integers import narrowed, rescaled, subtract
from ..model.nodes import edge_namer
from ..model.public import public
from ..plugins.answers import proved
from ..solvers.min_cost.auto import effort_of
from ..solvers.min_cost.partial import solve_partially
from ..solvers.min_cost.rounding import solve_forgiving
from ..solvers.min_cost.settings import SIMPLEX, Settings, Start
from .ends import Ends, digest_of, require_result, require_same_edges
from .paths import Carried, FlowPath
from .starts import MOST_CHANGED, Sample


class _Exact(NamedTuple):
    """What a result needs for its paths, and to be a start. `demands` is None if they are met."""

    nodes: Sequence[Hashable]
    ends: Ends | bytes
    carried: Carried
    demands: Array | None
    potentials: Array
    costs: Sample
    capacities: Sample


@public
@dataclass(frozen=True, eq=False)
class MinCostFlow:
    """A flow of least cost, with the potentials that prove it so.

    Attributes
    ----------
    cost : number
        The total cost: exact, or for floats rounded once.
    flows : numpy.ndarray
        The flow on each edge, in the order given, as int64, float64 or objects.
    potentials : numpy.ndarray
        One for each vertex. An edge's reduced cost is
        ``cost - potentials[tail] + potentials[head]``. Where that is positive the flow is at
        its lower bound, and where it is negative the flow is at its capacity.
    stats : dict
        Counts of operations, and under each engine's name its number of runs.
    """

    cost: Answer
    flows: Array
    potentials: Array
    stats: dict[str, int]

    @cached_property
    def unmet(self) -> Array:
        """For each vertex, the demand left unmet; negative for supply left unsent.

        It is all zeros unless `partial` or a `tolerance` was given.
        """
        exact: _Exact | None = vars(self).get("_exact")
        if exact is None:
            return np.zeros(len(self.potentials), self.flows.dtype)
        _, tails, heads, amounts, kind, denominator = exact.carried
        unmet = np.zeros(len(exact.nodes), np.int64)
        if exact.demands is not None:
            unmet = subtract(exact.demands, inflow_along(len(unmet), tails, heads, amounts))
        return number_array(Scale(kind, denominator), unmet)

    @proved("MinCostFlow.paths")
    def paths(self) -> Iterator[FlowPath]:
        """Yield the cycles, and then paths from supplies to demands, that add up to `flows`.

        They number at most the edges.
        """
        exact = self._require_exact("give its paths")
        return exact.carried.paths(exact.nodes)

    def _require_exact(self, purpose: str) -> _Exact:
        exact: _Exact | None = vars(self).get("_exact")
        if exact is None:
            raise nx.NetworkXError(
                f"this result cannot {purpose}, as it does not know its edges (release 0.1.0 "
                "did not store them): solve the network again"
            )
        return exact

    def __getstate__(self) -> dict[str, Any]:
        state = vars(self).copy()
        if "_exact" in state:
            nodes, ends, carried, *arrays, costs, capacities = state["_exact"]
            parts = digest_of(ends), tuple(carried), *arrays, tuple(costs), tuple(capacities)
            state["_exact"] = nodes, *parts
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "_exact" in state:
            nodes, ends, carried, demands, potentials, *samples = state["_exact"]
            costs, capacities = (Sample(*sample) for sample in samples)
            parts = Carried(*carried), demands, potentials, costs, capacities
            vars(self)["_exact"] = _Exact(nodes, ends, *parts)


def solve_arrays(
    nodes: Sequence[Hashable],
    ends: Ends,
    costs: Array | None,
    given: Given,
    settings: Settings,
    start: MinCostFlow | None = None,
    partial: bool = False,
) -> MinCostFlow:
    """Solve, given valid `ends`, and other arrays of the right length."""
    earlier = None
    if start is not None:
        earlier = require_result(start, MinCostFlow, "min_cost_flow")._require_exact("be a start")
        require_same_edges(ends, earlier.ends)
    layout = Layout(nodes, ends.tails, ends.heads, int, edge_namer(nodes, ends.tails, ends.heads))
    problem = scale_problem(layout, given, costs, "cost", forbidding=True)
    samples = (
        Sample.of(Scaled(problem.costs, None, problem.cost_scale)),
        Sample.of(Scaled(problem.capacities, problem.unlimited, problem.scale)),
    )
    if start is not None and earlier is not None:
        settings = settings._replace(
            start=_start_from(earlier, problem, *samples),
            start_has_tree=bool(start.stats.get(SIMPLEX)),
            effort=vars(start).get("_effort")
            or effort_of(start.stats, len(nodes), len(ends.tails)),
        )
    if partial:
        optimum, all_met = solve_partially(problem, given, settings._replace(tolerance=Fraction(0)))
    else:
        optimum, all_met = solve_forgiving(problem, given, settings), not settings.tolerance
    carried = Carried.of(ends, optimum.flows, problem.scale)
    result = MinCostFlow(
        total_cost(problem, optimum.flows, carried.edges),
        flow_array(problem, optimum.flows),
        number_array(problem.cost_scale, optimum.potentials),
        optimum.stats,
    )
    arrays = None if all_met else problem.demands, narrowed(optimum.potentials).copy()
    vars(result)["_exact"] = _Exact(nodes, ends, carried, *arrays, *samples)
    if settings.start is not None:
        vars(result)["_effort"] = settings.effort
    return result


def _start_from(
    earlier: _Exact, problem: CostProblem, costs: Sample, capacities: Sample
) -> Start | None:
    """Return None if so much has changed that a solve from nothing is quicker."""
    if costs.differences(earlier.costs) + capacities.differences(earlier.capacities) > MOST_CHANGED:
        return None
    count = len(problem.demands)
    potentials = rescaled(earlier.potentials[:count], earlier.costs.denominator, costs.denominator)
    potentials = np.append(potentials, np.zeros(count - len(potentials), potentials.dtype))
    return earlier.carried.on_all(len(problem.costs), problem.scale.denominator), potentials
