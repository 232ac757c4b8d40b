"""Wrong calls of compiled kernels. mypy must refuse each, or it reports the unused `ignore`."""

import numpy as np

from nx_maxflow_extra.engines.algorithms import ALGORITHMS
from nx_maxflow_extra.kernels import widths
from nx_maxflow_extra.kernels.graph import ResidualGraph
from nx_maxflow_extra.kernels.passes.pairs import pair_arcs
from nx_maxflow_extra.kernels.tasks import MaxFlowTask


def wrong_calls(task: MaxFlowTask) -> None:
    ids = np.zeros(1, np.int32)
    build = widths.load("int64", ResidualGraph)
    build(2, [0], ids, ids)  # type: ignore[arg-type]
    build(2, ids, ids)  # type: ignore[call-arg]
    build(2, ids, ids, ids).wide_path(0, 1, 0.5)  # type: ignore[arg-type]
    widths.for_indices(pair_arcs)(None)  # type: ignore[arg-type]
    widths.load("int64", ALGORITHMS["network_simplex"].min_cost_engine())(task)  # type: ignore[arg-type]
