"""Runs the kernels of many small flows on one graph, and lets observers watch them.

Their instance has finite capacities and no loops, and may be undirected.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import AbstractContextManager
from itertools import pairwise
from typing import Any

import numpy as np

from ..kernels import widths
from ..kernels.connectivity import pieces
from ..kernels.local_flows import arcs
from ..kernels.local_flows.engine import LocalFlows
from ..model.column import Column
from ..model.exact import Array
from ..model.instance import Arcs, Instance
from .watching import observer_of, watched


def counted(nodes: Sequence[Hashable], tails: Array, heads: Array, undirected: bool) -> Instance:
    """Give each edge a capacity of 1."""
    return Instance(Arcs(nodes, tails, heads, undirected), Column(np.ones(len(tails), np.int64)))


def arc_ends(network: Instance) -> tuple[Array, Array]:
    """Return the tails and heads of the edges, and then of their reverses if they have any."""
    both = network.arcs.doubled if network.arcs.undirected else network.arcs
    return both.tails, both.heads


def total_of(network: Instance) -> int:
    """Return a bound on the sum of the capacities, in which an undirected edge counts twice."""
    return network.capacity.total() * (1 + network.arcs.undirected)


def spread_order(network: Instance) -> Array:
    return widths.for_indices(pieces.spread_order)(len(network.nodes), network.tails, network.heads)


def core_components(network: Instance, least: int) -> Array:
    """Label the components of the `least`-core, and all else -1. Capacities must be 1."""
    graph = widths.for_indices(arcs.Arcs)(*_columns(network))
    labels = widths.for_indices(pieces.core_pieces)(graph, least)
    return _shown(network, labels, "core_pieces", least=least)


def bridgeless_components(network: Instance) -> Array:
    graph = widths.for_indices(arcs.Arcs)(*_columns(network))
    labels = widths.for_indices(pieces.bridgeless_pieces)(graph)
    return _shown(network, labels, "bridgeless_pieces", directed=not network.arcs.undirected)


def _columns(network: Instance) -> tuple[int, Array, Array, Array, bool]:
    ends = network.tails, network.heads
    return len(network.nodes), *ends, network.capacity.integers, network.arcs.undirected


def _shown(network: Instance, labels: Array, algorithm: str, **details: object) -> Array:
    if observer := observer_of(network, algorithm):
        observer("solved", {"labels": labels, **details}, dict)
    return labels


class Engine:
    """One solve, which observers know as `algorithm`, in a width that `kernel` is built in."""

    def __init__(self, network: Instance, algorithm: str, kernel: Callable[..., Any]) -> None:
        self._width = widths.choose(total_of(network) + 1, kernel)
        self._observer = observer_of(network, algorithm)
        self.arcs = self.load(arcs.Arcs)(*_columns(network))
        self.flows = self.load(LocalFlows)(self.arcs, self._observer)

    def load[Kernel: Callable[..., Any]](self, kernel: Kernel) -> Kernel:
        return widths.load(self._width, kernel)

    def watched(self) -> AbstractContextManager[None]:
        """Wrap calls of the kernels in this."""
        return watched(self._observer)

    def tell(self, event: str, **details: object) -> None:
        """Show observers an answer, as the caller is about to get it."""
        if self._observer is not None:
            self._observer(event, details, self.flows.snapshot)


def in_steps(
    run_to: Callable[[int], object], count: int, advance: Callable[[int], object] | None
) -> None:
    """Call ``run_to(count)``, by way of a hundred smaller goals if there is a bar to advance."""
    if advance is None:
        run_to(count)
        return
    step = -(-count // 100)
    for done in range(0, count, step):
        run_to(min(done + step, count))
        advance(min(step, count - done))


def groups(labels: Array) -> Iterator[list[int]]:
    """List the positions that have each label but -1, by rising label."""
    order = np.argsort(labels, kind="stable")[np.count_nonzero(labels < 0) :]
    starts, positions = np.flatnonzero(np.diff(labels[order], prepend=-1)), order.tolist()
    return (positions[start:end] for start, end in pairwise([*starts.tolist(), len(order)]))
