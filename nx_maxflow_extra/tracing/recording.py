"""Keeps the events of one solve, through the observer hook."""

import threading
from collections.abc import Callable, Container
from typing import Any, NamedTuple

import networkx as nx

from ..plugins.hookspecs import Observer, Problem, hookimpl
from ..plugins.registry import plugin_manager, registering

# Beyond these a picture's labels cannot be read on one screen, nor a slider set to one step.
MAX_NODES = 60
MAX_EDGES = 200
MAX_STEPS = 2000


class Event(NamedTuple):
    name: str
    details: dict[str, Any]
    snapshot: dict[str, Any]


def require_small(nodes: int, edges: int) -> None:
    if nodes > MAX_NODES or edges > MAX_EDGES:
        raise nx.NetworkXError(
            f"a network of {nodes:,} nodes and {edges:,} edges is too large to follow: "
            f"a trace takes at most {MAX_NODES} nodes and {MAX_EDGES} edges"
        )


def record(
    solve: Callable[[], object], algorithm: str, names: Container[str]
) -> tuple[Problem, list[Event]]:
    """Call `solve`. Return the problem of the last run of `algorithm`, and its events of `names`.

    An earlier run can only have been a trial, such as one that took huge capacities for infinite.
    """
    recorder = _Recorder(algorithm, names)
    with registering:
        plugin_manager.register(recorder, f"trace-{id(recorder)}")
    try:
        solve()
    finally:
        with registering:
            plugin_manager.unregister(recorder)
    return recorder.runs[-1]


class _Recorder:
    def __init__(self, algorithm: str, names: Container[str]) -> None:
        self._algorithm, self._names = algorithm, names
        self._thread = threading.current_thread()
        self.runs: list[tuple[Problem, list[Event]]] = []

    @hookimpl
    def maxflow_observer(self, problem: Problem) -> Observer | None:
        if problem.algorithm != self._algorithm or threading.current_thread() is not self._thread:
            return None
        events: list[Event] = []
        self.runs.append((problem, events))

        def keep(name: str, details: dict[str, Any], snapshot: Callable[[], Any]) -> None:
            if name not in self._names:
                return
            if len(events) == MAX_STEPS:
                raise nx.NetworkXError(
                    f"this run of {self._algorithm} is too long to follow: "
                    f"a trace takes at most {MAX_STEPS:,} steps"
                )
            events.append(Event(name, dict(details), snapshot()))

        return keep
