"""The table of algorithms, which all that lists or chooses them reads.

The command's ``--help`` does so too, so a kernel is imported only when it is to run.
"""

from collections.abc import Callable, Mapping
from functools import cache
from importlib import import_module
from typing import Any, Literal, NamedTuple, cast

lazy import networkx as nx

lazy from ..kernels.cost_tasks import MinCostRun, MinCostTask
lazy from ..kernels.tasks import MaxFlowRun, MaxFlowTask

type Goal = Literal["max_flow", "min_cost"]
SIMPLEX = "network_simplex"


class Algorithm(NamedTuple):
    """One row of the table.

    `kernel` is the module of `kernels` whose `start` starts it, or ``module:function``.
    `options` has their defaults. A `warm` engine can start from any flows.
    """

    name: str
    goal: Goal
    kernel: str
    options: Mapping[str, str] = {}
    warm: bool = False

    def max_flow_engine(self) -> Callable[[MaxFlowTask], MaxFlowRun]:
        return cast("Callable[[MaxFlowTask], MaxFlowRun]", _start(self.kernel))

    def min_cost_engine(self) -> Callable[[MinCostTask], MinCostRun]:
        return cast("Callable[[MinCostTask], MinCostRun]", _start(self.kernel))


_TABLE = (
    Algorithm("pseudoflow", "max_flow", "pseudoflow.solver"),
    Algorithm("push_relabel", "max_flow", "excess.push_relabel:start_push_relabel", warm=True),
    Algorithm("ibfs", "max_flow", "excess.ibfs:start_ibfs", warm=True),
    Algorithm("goldfarb_hao", "max_flow", "goldfarb_hao.solver", {"trees": "phantom"}),
    Algorithm("dinic_sbq", "max_flow", "dinic_sbq.solver"),
    Algorithm("goldberg_rao", "max_flow", "goldberg_rao.solver", {"trees": "linkcut"}),
    Algorithm("orlin", "max_flow", "orlin.solver", {"trees": "linkcut", "reachability": "auto"}),
    Algorithm("network_simplex", "min_cost", "network_simplex.solver", {"pivot_rule": "block"}),
    Algorithm("cost_scaling", "min_cost", "primal_dual.cost_scaling:start_scaling", warm=True),
    Algorithm("shortest_paths", "min_cost", "primal_dual.shortest_paths:start_paths", warm=True),
)
ALGORITHMS = {algorithm.name: algorithm for algorithm in _TABLE}


@cache
def _start(kernel: str) -> object:
    module, _, function = kernel.partition(":")
    return getattr(import_module(f"nx_maxflow_extra.kernels.{module}"), function or "start")


@cache
def answering(goal: Goal) -> tuple[str, ...]:
    """Name the algorithms for a type of problem."""
    return tuple(algorithm.name for algorithm in _TABLE if algorithm.goal == goal)


def taking(option: str) -> tuple[str, ...]:
    """Name the algorithms that have an option."""
    return tuple(algorithm.name for algorithm in _TABLE if option in algorithm.options)


def with_defaults(goal: Goal, method: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """Check a user's `method` and its `options`, and fill in the rest of those."""
    methods = ("auto", *answering(goal))
    if method not in methods:
        from ..model.exact import show

        raise nx.NetworkXError(f"unknown method {show(method)}: give one of {', '.join(methods)}")
    defaults = {} if method == "auto" else ALGORITHMS[method].options
    if unknown := options.keys() - defaults.keys():
        raise TypeError(f"the method {method!r} takes no option {min(unknown)!r}")
    return {**defaults, **options}
