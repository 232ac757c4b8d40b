"""Puts an optimum back into the user's kind of number."""

from fractions import Fraction

import numpy as np

from .costs import CostProblem
from .exact import Array, Number, Scale, as_integers, widest_kind
from .flow_results import number_array
from .integers import holding, magnitude


def total_cost(problem: CostProblem, flows: Array, used: Array | None = None) -> Number:
    """Return the cost of `flows`: exact, or for floats rounded once. `used` are those not 0."""
    if used is None:
        used = np.flatnonzero(flows != 0)  # Several times quicker than on the integers themselves.
    flows, costs = flows[used], as_integers(problem.costs[used])
    cost = (holding(flows, magnitude(flows) * magnitude(costs) * len(used)) * costs).sum()
    amount, price = problem.scale, problem.cost_scale
    scale = Scale(widest_kind([amount.kind, price.kind]), amount.denominator * price.denominator)
    return scale.nearest(int(cost))


def flow_array(problem: CostProblem, flows: Array) -> Array:
    """Return the flows. Floats are rounded toward zero, but never off a bound or past one."""
    shown = number_array(problem.scale, flows)
    if not problem.mixed:
        return shown
    denominator, exact = problem.scale.denominator, {}
    for edge in flows.nonzero()[0].tolist():
        bounds = [] if problem.lower is None else [problem.lower[edge]]
        if problem.unlimited is None or not problem.unlimited[edge]:
            bounds.append(problem.capacities[edge])
        flow, rounded = Fraction(int(flows[edge])), Fraction(shown[edge]) * denominator
        if flow != rounded and any(
            min(flow, rounded) <= int(bound) <= max(flow, rounded) for bound in bounds
        ):
            exact[edge] = flow / denominator if flow % denominator else flow // denominator
    if exact:
        shown = shown.astype(object)
        shown[list(exact)] = np.array(list(exact.values()), object)
    return shown
