"""Tells plugins' observers of an instance that a kernel is about to solve."""

from contextlib import AbstractContextManager, nullcontext

from ..kernels.scalars import work_reported_to
from ..model.instance import Instance
from ..plugins.hookspecs import Observer, Problem
from ..plugins.registry import find_observer


def observer_of(instance: Instance, algorithm: str) -> Observer | None:
    """Return the observer of a solve, if any. Only then is the instance copied into lists."""

    def describe() -> Problem:
        arcs, capacity = instance.arcs, instance.capacity
        if arcs.undirected:
            arcs, capacity = arcs.doubled, capacity.doubled
        return Problem(
            algorithm=algorithm,
            nodes=list(arcs.nodes),
            tails=arcs.tails.tolist(),
            heads=arcs.heads.tolist(),
            capacities=capacity.whole.tolist(),
            denominator=capacity.scale.denominator,
            source=next(iter(instance.sources), None),
            sink=next(iter(instance.sinks), None),
        )

    return find_observer(describe)


def watched(observer: Observer | None) -> AbstractContextManager[None]:
    """Wrap calls of the kernels in this."""
    return nullcontext() if observer is None else work_reported_to(observer)
