"""Puts an optimum back into the user's kind of number."""

from fractions import Fraction
from typing import Any

import numpy as np

from ..exact import Array, Number, Scale, widest_kind
from .problem import CostProblem, holding, magnitude


def total_cost(problem: CostProblem, flows: Array) -> Number:
    """Return the cost of `flows`: exact, or for floats rounded once."""
    used = flows.nonzero()[0]
    flows, costs = flows[used], problem.costs[used]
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


def number_array(scale: Scale, integers: Array) -> Array:
    """Return `integers` as numbers: int64 or float64 if that holds them, and else objects."""
    if scale.kind is int:
        fits = integers.dtype == np.int64 or not magnitude(integers) >> 63
        return integers.astype(np.int64, copy=False) if fits else integers
    if (floats := scale.restore_floats(integers)) is not None:
        return floats
    numbers: list[Any] = scale.restore(integers)
    all_floats = scale.kind is float and all(type(number) is float for number in numbers)
    return np.array(numbers, np.float64 if all_floats else object)
