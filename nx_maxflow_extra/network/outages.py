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
from ..solvers.sensitivity.outages import Detours, has_lower_bounds, value_without
from .queries import run_queries


def values_without(
    instance: Instance, solution: Solution, edges: Array, executor: Executor | None, progress: bool
) -> Array:
    flows, values = solution.flows(), np.full(len(instance.arcs), solution.value, object)
    if has_lower_bounds(instance):
        asked = np.unique(edges[flows[edges] != 0])
        values[asked] = run_queries(
            partial(_again, instance, flows), asked, executor, progress, "edge"
        )
    else:
        detours = Detours.of(instance, flows)
        losses, asked = detours.amounts.astype(object), np.unique(edges[detours.has_detour[edges]])
        losses[asked] = run_queries(detours.losses, asked, executor, progress, "edge")
        values -= losses
    return _numbers(instance, values[edges].tolist())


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
