"""The conformance kit's fixed trials: twin forests, large trees, and the solvers themselves."""

import random
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import product
from typing import Any

import networkx as nx

import nx_maxflow_extra
from nx_maxflow_extra.plugins.hookspecs import TreeFactory

from ..max_flow import check_max_flow
from ..violation import InvariantViolation
from .model import QUESTIONS
from .trial import Trial

SOLVERS = ("goldfarb_hao", "goldberg_rao", "orlin")
# Deeper than Python's default limit on recursion.
_LARGE = 1100
# Ties; machine words; sums past 64 and 128 bits; and spreads, which send `orlin` to its trees.
_CAPACITIES: tuple[Callable[[random.Random], float], ...] = (
    lambda draw: draw.randint(1, 3),
    lambda draw: 1 << draw.randrange(400),
    lambda draw: draw.randint(0, 1000),
    lambda draw: draw.getrandbits(70),
    lambda draw: draw.random() * 2.0 ** draw.randint(-200, 200),
    lambda draw: (1 << 1100) + draw.randrange(9),
)


def fail_twin_forests(factory: TreeFactory) -> Trial | None:
    """Return the trial of two forests that are built in turn, if it fails.

    Every link leads to a lower vertex. So forests that share their state give a wrong answer
    here, where random links could close a cycle, on which the back end would never return.
    """
    trial, vertices = Trial(factory), range(4)
    forests = [trial.add_forest(len(vertices)) for _ in range(2)]
    for vertex, forest in product(vertices, forests):
        trial.call(forest, "make_tree", vertex)
        trial.call(forest, "change_label", vertex, vertex if forest else 9 - vertex)
    for vertex, forest in product(vertices[1:], forests):
        trial.call(forest, "link", vertex, 0 if forest else vertex - 1, vertex + forest, forest)
        for asked in product(forests, QUESTIONS, vertices):
            trial.call(*asked)
    return trial if trial.fault else None


def fail_large_trees(factory: TreeFactory) -> Trial | None:
    """Return the trial of a long path or of a wide star, if one fails."""
    last = _LARGE - 1
    for parents in range(last), [0] * last:
        trial = Trial(factory)
        call = partial(trial.call, trial.add_forest(_LARGE))
        for vertex in range(_LARGE):
            call("make_tree", vertex)
            call("change_label", vertex, _LARGE - vertex)
        for vertex, parent in enumerate(parents, 1):
            call("link", vertex, parent, vertex, vertex + 1)
        for leaf, root in (last, 0), (0, last):
            call("change_value", leaf, -1)
            for question in QUESTIONS:
                call(question, root if question == "find_min_label" else leaf)
            call("evert", leaf)
        call("cut", _LARGE // 2)
        call("find_root", last)
        if trial.fault:
            return trial
    return None


def run_solvers(factory: TreeFactory, count: int) -> None:
    """Solve `count` networks with each solver on the back end, and prove the flows."""
    for seed in range(count):
        G = _network(seed)
        for name in SOLVERS:
            flow_func = getattr(nx_maxflow_extra, name)
            solve = partial(nx.maximum_flow, G, 0, len(G) - 1, flow_func=flow_func)
            try:
                check_max_flow(G, 0, len(G) - 1, solve(trees=factory)[1])
            except Exception as error:
                # A second run, through a trial, finds the call at fault if one is.
                trial = Trial(factory)
                with suppress(Exception):
                    solve(trees=partial(_Recorded, trial))
                if trial.fault:
                    trial = trial.shortened()
                    raise trial.violation() from trial.error
                reason = f"on this back end, a solve of {len(G)} nodes raised {error!r}"
                raise InvariantViolation("tree_answers", reason, name) from error


def _network(seed: int) -> nx.DiGraph[int]:
    """Return a ring with a chord from each node, and more edges at both terminals."""
    draw, size = random.Random(seed), 12 + 2 * seed
    edges = [(v, (v + step) % size) for v in range(size) for step in (1, draw.randrange(2, size))]
    for v in draw.sample(range(1, size - 1), size // 4):
        edges += (0, v), (size - 1 - v, size - 1)
    capacity = _CAPACITIES[seed % len(_CAPACITIES)]
    return nx.DiGraph([(u, v, {"capacity": capacity(draw)}) for u, v in edges])


class _Recorded:
    """A forest whose calls go through a trial."""

    def __init__(self, trial: Trial, size: int) -> None:
        self._call = partial(trial.call, trial.add_forest(size))

    def __getattr__(self, operation: str) -> Callable[..., Any]:
        return partial(self._call, operation)
