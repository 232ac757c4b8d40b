"""`MaxFlow.values_without`: shares the edges out, and gives the values as the user's numbers."""

from collections.abc import Iterator
from concurrent.futures import Executor
from functools import partial

import numpy as np

from ..model.exact import Array
from ..model.instance import Instance
from ..model.integers import narrowed
from ..model.results import with_infinite
from ..model.solution import Solution
from ..solvers.sensitivity.outages import has_lower_bounds, plain_losses, value_without
from .queries import run_queries


def values_without(
    instance: Instance, solution: Solution, edges: Array, executor: Executor | None, progress: bool
) -> Array:
    flows, (asked, places) = solution.flows(), np.unique(edges, return_inverse=True)
    values = np.full(len(asked), solution.value, object)
    if has_lower_bounds(instance):
        is_used, again = flows[asked] != 0, partial(_again, instance, flows)
        values[is_used] = run_queries(again, asked[is_used], executor, progress, "edge")
    else:
        losses, is_open, residual, arcs = plain_losses(instance, flows, asked)
        losses[is_open] = run_queries(residual.losses, arcs, executor, progress, "edge")
        values -= losses.astype(object)
    return _numbers(instance, values[places].tolist())


def _again(instance: Instance, flows: Array, edges: Array) -> Iterator[int | None]:
    return (value_without(instance, edge, flows) for edge in edges.tolist())


def _numbers(instance: Instance, values: list[int | None]) -> Array:
    """Round each as a `value` is. Few are distinct."""
    shown = {value: instance.scale.nearest(value or 0) for value in set(values)}
    numbers = np.array(list(map(shown.__getitem__, values)), object)
    if instance.scale.kind is int:
        numbers = narrowed(numbers)
    elif all(type(number) is float for number in shown.values()):
        numbers = numbers.astype(np.float64)
    return with_infinite(numbers, np.array([value is None for value in values], np.bool_), -1)
