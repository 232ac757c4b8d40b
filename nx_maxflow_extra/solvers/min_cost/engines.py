"""Starts an engine on a problem with no lower bounds, in a width that holds its numbers."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...kernels import widths
from ...kernels.cost_tasks import NO_BUDGET, MinCostRun, MinCostTask, Outcome, narrowed
from ...kernels.cycles import flow_from
from ...kernels.primal_dual.rerouting import start_rerouting
from ...kernels.scalars import work_reported_to
from ...model.costs import CostProblem, inflow_along
from ...model.exact import Array, as_integers, sum_bound
from ...model.integers import add, holding, magnitude, subtract
from ...plugins.hookspecs import Observer, Problem
from ...plugins.registry import find_observer
from ..algorithms import ALGORITHMS
from .settings import SIMPLEX, Start

# It needs a start, so it is not in the table of the engines that a caller may name.
REROUTING = "rerouting"


@dataclass(frozen=True)
class Optimum:
    """An optimal flow and its potentials, in the problem's units."""

    flows: Array
    potentials: Array
    stats: dict[str, int]


@dataclass(frozen=True)
class Question:
    """A problem, with its `capacities` and `demands` counted from the lower bounds."""

    problem: CostProblem
    capacities: Array
    demands: Array

    @property
    def size(self) -> int:
        """The steps in one pass over the network."""
        return len(self.capacities) + 8 * len(self.demands) + 1

    @cached_property
    def supply(self) -> int:
        return sum_bound(np.maximum(self.demands, 0))

    @cached_property
    def cost_range(self) -> tuple[int, int]:
        costs = self.problem.costs
        return (int(costs.min()), int(costs.max())) if len(costs) else (0, 0)

    @cached_property
    def paying(self) -> Array:
        """The edges of negative cost."""
        if self.cost_range[0] >= 0:
            return np.zeros(0, np.intp)
        return np.flatnonzero(self.problem.costs < 0)

    @cached_property
    def most_flow(self) -> int:
        """Some optimum, if there is any, has no more than this on an edge.

        It is made of paths from the supplies, and of cycles with a negative cost. Each cycle
        has an edge that pays, and an edge of finite capacity.
        """
        unlimited = self.problem.unlimited
        if unlimited is not None and unlimited[self.paying].any():
            return self.supply + sum_bound(self.capacities)
        return self.supply + sum_bound(self.capacities[self.paying])

    def capped(self, limit: int) -> Array:
        """Return the capacities, with a power of two in place of each that is greater."""
        capacities, unlimited = self.capacities, self.problem.unlimited
        if (largest := int(capacities.max(initial=0))) > limit:
            capacities = np.minimum(capacities, limit)
        if unlimited is None:
            return capacities
        if limit >> 63 and not largest >> 53 and not limit >> 900:
            return np.where(unlimited, float(limit), capacities.astype(np.float64))
        capacities = holding(capacities, limit).copy()
        capacities[unlimited] = limit
        return capacities


class Attempt:
    """One engine's work on a question, which can be done in parts."""

    def __init__(
        self, question: Question, name: str, pivot_rule: str = "block", start: Start | None = None
    ) -> None:
        self.question, self.name, self.outcome = question, name, Outcome.PAUSED
        problem, (least, greatest) = question.problem, question.cost_range
        task = MinCostTask(
            *(problem.layout.tails, problem.layout.heads, question.capacities),
            *(problem.costs, question.demands, max(-least, greatest)),
        )
        if name == SIMPLEX:
            infinity = 2 << (sum_bound(question.capacities) + question.supply).bit_length()
            if problem.unlimited is not None:
                task = task._replace(capacities=question.capped(infinity))
            task = task._replace(infinity=infinity, options={"pivot_rule": pivot_rule})
            task = _started(task, problem, start)
            self._launch(task, max(infinity, task.penalty + _largest_start(task)))
            return
        # No optimal dual needs an edge to be fuller than `most_flow`, so it is blind to this cap.
        capacities = question.capped(1 << question.most_flow.bit_length())
        task = _started(task._replace(capacities=capacities), problem, start)
        reach = task.penalty + _largest_start(task)
        scale = 2 * len(question.demands) + 1 if name == "cost_scaling" else 1
        self._launch(task, max(sum_bound(capacities) + question.supply, 4 * scale * reach))

    def _launch(self, task: MinCostTask, largest: int) -> None:
        engine, problem = _engine(self.name), self.question.problem
        self._observer = _find_observer(self.name, problem, task.capacities)
        length = largest.bit_length()
        ceiling = (1 << (60 if length <= 60 else 124 if length <= 124 else length + 64)) - 1
        self._task = task = task._replace(ceiling=ceiling, observer=self._observer)
        if self._observer is not None:
            self._observer("costs", _described(task, problem), dict)
        with self._watched():
            self.run = widths.load(widths.choose(largest, engine), engine)(task)

    @contextmanager
    def _watched(self) -> Iterator[None]:
        if self._observer is None:
            yield
        else:
            with work_reported_to(self._observer):
                yield

    def advance(self, budget: int = NO_BUDGET) -> bool:
        """Work until the steps in all reach `budget`. Return whether there is an outcome."""
        with self._watched():
            self.outcome = self.run.solve(min(budget, NO_BUDGET))
        if self.outcome is Outcome.OUTGROWN:
            self._launch(self._task, self._task.ceiling + 1)
            return self.advance(budget)
        if self.outcome is not Outcome.PAUSED and self._observer is not None:
            if self.outcome is Outcome.UNBOUNDED:
                self._observer("unbounded", {"cycle": self.run.cycle()}, self.run.snapshot)
            elif self.outcome is Outcome.OPTIMAL or self.name == SIMPLEX:
                self._observer("optimal", {"stats": self.run.stats()}, self.run.snapshot)
        return self.outcome is not Outcome.PAUSED

    def optimum(self) -> tuple[Array, Array] | None:
        """Return the flows, bounds included, and the potentials, unless the cost has no floor."""
        if self.outcome is Outcome.UNBOUNDED:
            return None
        problem, flows = self.question.problem, self.run.flows()
        potentials = narrowed(self.run.potentials())
        del self.run
        if self.name != SIMPLEX and self.question.cost_range[0] <= 0:
            used = np.flatnonzero(flows != 0)
            if (problem.costs[used] <= 0).any():
                reduced = _reduced_costs(problem, potentials, used)
                if problem.unlimited is not None and problem.unlimited[used[reduced < 0]].any():
                    return None
                _cancel_idle_cycles(problem, flows, used[reduced == 0])
        return flows if problem.lower is None else add(flows, problem.lower), potentials

    def show_answer(self, **answer: Any) -> None:
        if self._observer is not None:
            _show_answer(self._observer, self.question.problem, answer)


def show_combined(problem: CostProblem, optimum: Optimum) -> None:
    """Show an observer an answer that was put together from several solves."""
    if (observer := _find_observer("combined_costs", problem, problem.capacities)) is not None:
        ends, largest = (problem.layout.tails, problem.layout.heads), magnitude(problem.costs)
        task = MinCostTask(*ends, problem.capacities, problem.costs, problem.demands, largest)
        observer("costs", _described(task, problem), dict)
        _show_answer(observer, problem, {"flows": optimum.flows, "potentials": optimum.potentials})


def _find_observer(name: str, problem: CostProblem, capacities: Array) -> Observer | None:
    return find_observer(
        lambda: Problem(
            algorithm=name,
            nodes=list(problem.layout.nodes),
            tails=problem.layout.tails.tolist(),
            heads=problem.layout.heads.tolist(),
            capacities=as_integers(capacities).tolist(),
            denominator=problem.scale.denominator,
        )
    )


def _show_answer(observer: Observer, problem: CostProblem, answer: dict[str, Any]) -> None:
    """Give an observer an answer as it leaves, beside the problem as it came."""
    stated = {
        "capacities": problem.capacities,
        "unlimited": problem.unlimited,
        "lower": problem.lower,
        "demands": problem.demands,
    }
    lists = {
        name: None if column is None else column.tolist()
        for name, column in (stated | answer).items()
    }
    observer("answer", lists, dict)


def _started(task: MinCostTask, problem: CostProblem, start: Start | None) -> MinCostTask:
    if start is None:
        return task
    flows = start[0] if problem.lower is None else subtract(start[0], problem.lower)
    flows = np.minimum(flows, as_integers(task.capacities))
    return task._replace(flows=np.maximum(flows, 0, out=flows), potentials=start[1])


def _largest_start(task: MinCostTask) -> int:
    return 0 if task.potentials is None else magnitude(task.potentials)


def _engine(name: str) -> Callable[[MinCostTask], MinCostRun]:
    return start_rerouting if name == REROUTING else ALGORITHMS[name].min_cost_engine()


def _described(task: MinCostTask, problem: CostProblem) -> dict[str, Any]:
    return {
        "costs": as_integers(task.costs).tolist(),
        "cost_denominator": problem.cost_scale.denominator,
        "demands": task.demands.tolist(),
        "infinity": task.infinity,
        "penalty": task.penalty,
        "largest_start": _largest_start(task),
        "resumed": task.flows is not None,
        **task.options,
    }


def _reduced_costs(problem: CostProblem, potentials: Array, edges: Array) -> Array:
    tails, heads = problem.layout.tails[edges], problem.layout.heads[edges]
    return add(as_integers(problem.costs[edges]), subtract(potentials[heads], potentials[tails]))


def _cancel_idle_cycles(problem: CostProblem, flows: Array, tight: Array) -> None:
    """Take off the flow that goes round for nothing, which filling edges at will leaves behind."""
    count, tails, heads = len(problem.demands), problem.layout.tails, problem.layout.heads
    flows[tight[tails[tight] == heads[tight]]] = 0
    tight = tight[tails[tight] != heads[tight]]
    tails, heads, amounts = tails[tight], heads[tight], flows[tight]
    # A source and a sink make a flow of it.
    inflow = inflow_along(count, tails, heads, amounts)
    ends = inflow.nonzero()[0]
    tails = np.append(tails, np.where(inflow[ends] > 0, ends, count))
    heads = np.append(heads, np.where(inflow[ends] > 0, count + 1, ends))
    amounts = np.append(amounts, np.abs(inflow[ends]))
    cancel = widths.load(widths.choose(sum_bound(amounts), flow_from), flow_from)
    graph = cancel((count + 2, tails, heads, amounts), count, count + 1, amounts)
    flows[tight] = graph.flows()[: len(tight)]
