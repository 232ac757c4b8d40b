"""A Gomory-Hu tree: n - 1 minimum cuts that hold one for every pair of vertices."""

from collections.abc import Callable

import numpy as np

from ...engines.local_flows import (
    Engine,
    in_steps,
    spread_order,
)
from ...kernels.local_flows.cut_tree import CutTreeSearch
from ...model.instance import Instance
from ..solve import solve
from .series import SeriesReduction


def cut_tree(
    network: Instance, as_networkx: bool = True, advance: Callable[[int], object] | None = None
) -> tuple[list[int], list[int]]:
    """Return each vertex's parent, and the value of the cut between them; -1 for the root.

    `network` is undirected, with no loops. The tree that networkx builds has the root 0. It
    can take much longer to find than another, where many cuts tie.
    """
    if (infinite := network.capacity.infinite) is not None and infinite.any():
        edge = int(infinite.argmax())
        solve(
            network.between([int(network.tails[edge])], [int(network.heads[edge])])
        )  # It is unbounded.
    if not (positive := network.capacity.integers > 0).all():
        network = network.select(positive)
    if as_networkx:
        return _by_flows(network, True, advance)
    series = SeriesReduction(network)
    if advance is not None:
        advance(len(network.nodes) - len(series.core.nodes))
    return series.lift(*_by_flows(series.core, False, advance))


def _by_flows(
    network: Instance, as_networkx: bool, advance: Callable[[int], object] | None
) -> tuple[list[int], list[int]]:
    count = len(network.nodes)
    engine = Engine(network, "cut_tree", CutTreeSearch)
    order = np.arange(count)
    if not as_networkx:
        order = spread_order(network)
        order = order[np.argsort(-engine.arcs.capacities_out()[order], kind="stable")]
    search = engine.load(CutTreeSearch)(engine.flows, order, as_networkx)
    with engine.watched():
        in_steps(search.advance, count, advance)
    parents, values = (column.tolist() for column in search.tree())
    engine.tell("solved", parents=parents, values=values)
    return parents, values
