"""Runs one engine for a minimum cost, in a width that holds its numbers.

Its instance is directed, and has capacities, costs and demands that sum to zero, and nothing else.
"""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from ..kernels import widths
from ..kernels.cost_tasks import NO_BUDGET, MinCostRun, MinCostTask, Outcome, narrowed
from ..kernels.cycles import flow_from
from ..kernels.primal_dual.rerouting import start_rerouting
from ..kernels.primal_dual.tree_network import TreeNetwork
from ..kernels.scalars import MAX_INDEX
from ..model.exact import Array, as_integers, sum_bound
from ..model.instance import Instance
from ..model.integers import (
    add,
    extremes,
    holding,
    magnitude,
    net_inflow,
    padded,
    subtract,
    support,
)
from ..model.solution import Solution, Start
from ..plugins.hookspecs import Observer
from .algorithms import ALGORITHMS, SIMPLEX
from .watching import observer_of, watched

# It needs a start, so it is not in the table of the engines that a caller may name.
REROUTING = "rerouting"
SCALING, PATHS = "cost_scaling", "shortest_paths"
# Potentials further apart than this many of the dearest paths hinder more than they help.
MOST_SPREAD = 16
# Any flows, and potentials.
type Pair = tuple[Array, Array]


def pass_size(vertices: int, edges: int) -> int:
    """Return the steps in one pass over a network."""
    return edges + 8 * vertices + 1


def available_bits(vertices: int, scaling: bool = True) -> int:
    """Return the bits that a cost may have within 128, with or without cost scaling."""
    return 120 - (1 + scaling) * (vertices.bit_length() + 1)


class Measured:
    """An instance, and the bounds on its numbers that engines and their choice depend on."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.demands = instance, instance.demands
        self.capacities, self.costs = instance.capacity.integers, instance.costs.integers
        infinite = instance.capacity.infinite
        self.uncapacitated = None if infinite is None else infinite > 0

    @property
    def size(self) -> int:
        return pass_size(len(self.demands), len(self.capacities))

    @property
    def degree(self) -> float:
        """The arcs to a vertex."""
        return len(self.capacities) / max(len(self.demands), 1)

    @cached_property
    def supply(self) -> int:
        return sum_bound(np.maximum(self.demands, 0))

    @cached_property
    def cost_range(self) -> tuple[int, int]:
        return extremes(self.costs)

    @property
    def largest_cost(self) -> int:
        return max(-self.cost_range[0], self.cost_range[1])

    @cached_property
    def negative(self) -> Array:
        """The edges of negative cost."""
        if self.cost_range[0] >= 0:
            return np.zeros(0, np.intp)
        return np.flatnonzero(self.costs < 0)

    @cached_property
    def most_flow(self) -> int:
        """Some optimum, if there is any, has no more than this on an edge.

        It is made of paths from the supplies, and of cycles with a negative cost. Each cycle
        has an edge of negative cost, and an edge of finite capacity.
        """
        uncapacitated = self.uncapacitated
        if uncapacitated is not None and uncapacitated[self.negative].any():
            return self.supply + sum_bound(self.capacities)
        return self.supply + sum_bound(self.capacities[self.negative])

    @property
    def flow_bound(self) -> int:
        """A power of two above `most_flow`. No optimal dual needs an edge to be fuller."""
        return 1 << self.most_flow.bit_length()

    def pair_of(self, start: Start) -> Pair:
        """Potentials far beyond any path's cost would take a step for each unit to bring back."""
        potentials = padded(start.duals(), len(self.demands))
        low, high = extremes(potentials)
        if high - low > MOST_SPREAD * len(potentials) * max(self.largest_cost, 1):
            potentials = np.zeros(len(potentials), np.int64)
        return padded(start.flows(), len(self.capacities)), potentials

    def capped(self, limit: int) -> Array:
        """Return the capacities, with a power of two in place of each that is greater."""
        capacities, uncapacitated = self.capacities, self.uncapacitated
        if (largest := int(capacities.max(initial=0))) > limit:
            capacities = np.minimum(capacities, limit)
        if uncapacitated is None:
            return capacities
        fits_floats = capacities.dtype == np.float64 or not largest >> 53
        if limit >> 63 and fits_floats and not limit >> 900:
            return np.where(uncapacitated, float(limit), capacities.astype(np.float64))
        capacities = holding(as_integers(capacities), limit).copy()
        capacities[uncapacitated] = limit
        return capacities


class Run:
    """One engine's work on an instance, which can be done in parts."""

    def __init__(
        self,
        measured: Measured,
        name: str,
        options: Mapping[str, Any] | None = None,
        start: Pair | None = None,
    ) -> None:
        self.measured, self.name, self.outcome = measured, name, Outcome.PAUSED
        self.is_warm, instance = start is not None, measured.instance
        task = MinCostTask(
            *(instance.tails, instance.heads, measured.capacities),
            *(measured.costs, measured.demands, measured.largest_cost),
        )
        if name == SIMPLEX:
            infinity = 2 << (sum_bound(measured.capacities) + measured.supply).bit_length()
            if measured.uncapacitated is not None:
                task = task._replace(capacities=measured.capped(infinity))
            options = options or ALGORITHMS[SIMPLEX].options
            task = _started(task._replace(infinity=infinity, options=options), start)
            self._launch(task, max(infinity, task.penalty + _largest_start(task)))
            return
        capacities = measured.capped(measured.flow_bound)
        task = _started(task._replace(capacities=capacities), start)
        reach = task.penalty + _largest_start(task)
        scale = 2 * len(measured.demands) + 1 if name == SCALING else 1
        self._launch(task, max(sum_bound(capacities) + measured.supply, 4 * scale * reach))

    def _launch(self, task: MinCostTask, largest: int) -> None:
        engine, instance = _engine(self.name), self.measured.instance
        capacity = instance.capacity.like(task.capacities)
        self.observer = observer_of(Instance(instance.arcs, capacity), self.name)
        length = largest.bit_length()
        ceiling = (1 << (60 if length <= 60 else 124 if length <= 124 else length + 64)) - 1
        self._task = task = task._replace(ceiling=ceiling, observer=self.observer)
        if self.observer is not None:
            self.observer("costs", _described(task, instance), dict)
        with watched(self.observer):
            self.kernel = widths.load(widths.choose(largest, engine), engine)(task)

    def advance(self, budget: int = NO_BUDGET) -> bool:
        """Work until the steps in all reach `budget`. Return whether there is an outcome."""
        with watched(self.observer):
            self.outcome = self.kernel.solve(min(budget, NO_BUDGET))
        if self.outcome is Outcome.OUTGROWN:
            self._launch(self._task, self._task.ceiling + 1)
            return self.advance(budget)
        if self.outcome is not Outcome.PAUSED and self.observer is not None:
            if self.outcome is Outcome.UNBOUNDED:
                self.observer("unbounded", {"cycle": self.kernel.cycle()}, self.kernel.snapshot)
            elif self.outcome is Outcome.OPTIMAL or self.name == SIMPLEX:
                self.observer("optimal", {"stats": self.kernel.stats()}, self.kernel.snapshot)
        return self.outcome is not Outcome.PAUSED

    def counts(self) -> dict[str, int]:
        return {self.name: 1, **self.kernel.stats()}

    def feasible_pair(self) -> Pair | None:
        """Return the flows and potentials so far, if the demands are met: no big M is left."""
        kernel = self.kernel
        return None if kernel.unsent() else (kernel.flows(), narrowed(kernel.potentials()))

    def optimum(self) -> Pair | None:
        """Return the flows and the potentials, unless the cost has no floor."""
        if self.outcome is Outcome.UNBOUNDED:
            return None
        measured, flows = self.measured, self.kernel.flows()
        potentials = narrowed(self.kernel.potentials())
        del self.kernel
        if self.name != SIMPLEX and measured.cost_range[0] <= 0:
            used, uncapacitated = support(flows), measured.uncapacitated
            if (measured.costs[used] <= 0).any():
                reduced = reduced_costs(measured.instance, potentials, used)
                if uncapacitated is not None and uncapacitated[used[reduced < 0]].any():
                    return None
                _cancel_zero_cost_cycles(measured.instance, flows, used[reduced == 0])
        return flows, potentials


class _FromTreeOptimum(Run):
    def counts(self) -> dict[str, int]:
        return super().counts() | {"dynamic_programming": 1}


def run_on_tree(measured: Measured) -> Run | None:
    """Return a run that starts from an optimum, if the network is a forest but for one vertex.

    That hub is taken to have the most arcs, or else to be the last, as a dummy node is.
    """
    instance, count = measured.instance, len(measured.demands)
    if 2 * len(instance.tails) + count > MAX_INDEX:
        return None
    capacities = measured.capped(measured.flow_bound)
    columns = instance.tails, instance.heads, capacities, measured.costs
    task = MinCostTask(*columns, measured.demands, measured.largest_cost)
    largest = max(sum_bound(capacities) + measured.supply, task.penalty)
    network = widths.load(widths.choose(largest, TreeNetwork), TreeNetwork)
    degrees = np.bincount(task.tails, minlength=count) + np.bincount(task.heads, minlength=count)
    for hub in dict.fromkeys([int(degrees.argmax()), count - 1]):
        if pair := network(task, hub).solve(task):
            return _FromTreeOptimum(measured, PATHS, start=(narrowed(pair[0]), narrowed(pair[1])))
    return None


def show_combined(instance: Instance, solution: Solution) -> None:
    """Show an observer an answer that was put together from several solves."""
    if (observer := observer_of(instance, "combined_costs")) is not None:
        costs = instance.costs.integers
        columns = instance.tails, instance.heads, instance.capacity.integers, costs
        task = MinCostTask(*columns, instance.demands, magnitude(costs))
        observer("costs", _described(task, instance), dict)
        show_answer(observer, instance, flows=solution.flows(), potentials=solution.potentials)


def show_answer(observer: Observer | None, instance: Instance, **answer: Array | None) -> None:
    """Give an observer an answer as it leaves, beside the instance with its lower bounds."""
    if observer is None:
        return
    infinite = instance.capacity.infinite
    stated = {
        "capacities": instance.capacity.whole,
        "unlimited": None if infinite is None else infinite > 0,
        "lower": None if instance.lower is None else instance.lower.whole,
        "demands": instance.demands,
    }
    lists = {
        name: None if column is None else column.tolist()
        for name, column in (stated | answer).items()
    }
    observer("answer", lists, dict)


def _started(task: MinCostTask, start: Pair | None) -> MinCostTask:
    if start is None:
        return task
    flows = np.maximum(start[0], 0)
    if task.capacities.dtype == np.int64:
        flows = np.minimum(flows, task.capacities)
    else:  # Wide integers are slow to make, and most arcs are empty.
        used = support(flows)
        flows[used] = np.minimum(flows[used], as_integers(task.capacities[used]))
    return task._replace(flows=flows, potentials=start[1])


def _largest_start(task: MinCostTask) -> int:
    return 0 if task.potentials is None else magnitude(task.potentials)


def _engine(name: str) -> Callable[[MinCostTask], MinCostRun]:
    return start_rerouting if name == REROUTING else ALGORITHMS[name].min_cost_engine()


def _described(task: MinCostTask, instance: Instance) -> dict[str, Any]:
    return {
        "costs": as_integers(task.costs).tolist(),
        "cost_denominator": instance.costs.scale.denominator,
        "demands": task.demands.tolist(),
        "infinity": task.infinity,
        "penalty": task.penalty,
        "largest_start": _largest_start(task),
        "resumed": task.flows is not None,
        **task.options,
    }


def reduced_costs(instance: Instance, potentials: Array, edges: Array) -> Array:
    tails, heads = instance.tails[edges], instance.heads[edges]
    return add(
        as_integers(instance.costs.integers[edges]), subtract(potentials[heads], potentials[tails])
    )


def _cancel_zero_cost_cycles(instance: Instance, flows: Array, tight: Array) -> None:
    """Take off the flow that goes round for nothing, which filling edges at will leaves behind."""
    count, tails, heads = len(instance.nodes), instance.tails, instance.heads
    flows[tight[tails[tight] == heads[tight]]] = 0
    tight = tight[tails[tight] != heads[tight]]
    tails, heads, amounts = tails[tight], heads[tight], flows[tight]
    # A source and a sink make a flow of it.
    inflow = net_inflow(count, tails, heads, amounts)
    ends = inflow.nonzero()[0]
    tails = np.append(tails, np.where(inflow[ends] > 0, ends, count))
    heads = np.append(heads, np.where(inflow[ends] > 0, count + 1, ends))
    amounts = np.append(amounts, np.abs(inflow[ends]))
    cancel = widths.load(widths.choose(sum_bound(amounts), flow_from), flow_from)
    graph = cancel((count + 2, tails, heads, amounts), count, count + 1, amounts)
    flows[tight] = graph.flows()[: len(tight)]
