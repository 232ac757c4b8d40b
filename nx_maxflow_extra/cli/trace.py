"""``--trace``."""

from functools import cache, partial
from typing import Any

import networkx as nx
import numpy as np

from ..draw.labels import short_number
from ..engines.algorithms import SIMPLEX
from ..files.model import NetworkFile
from ..model.exact import Array
from ..network.reading import FileNetwork
from ..tracing.assemble import Reading, trace_of
from ..tracing.network import Stated
from ..tracing.papers import PAPERS
from ..tracing.recording import require_small
from . import problem
from .status import Failure, Status
from .terminal import writing


def algorithm_for(network: NetworkFile, asked: str, path: str) -> str:
    """Return the algorithm to trace and to solve with, or refuse before any work is done."""
    if not path.lower().endswith((".html", ".htm")):
        raise Failure(Status.USAGE, "--trace needs a name that ends in .html")
    if asked != "auto" and asked not in PAPERS:
        raise Failure(Status.USAGE, f"--trace needs an --algorithm of {', '.join(PAPERS)}")
    # Their reductions would leave a network in which the user could not find their own.
    if network.at_nodes.keys() - {"unmet_costs"}:
        raise Failure(Status.USAGE, "--trace takes no bounds or costs on nodes")
    if network.kind == "max" and network.lower is not None:
        raise Failure(Status.USAGE, "--trace takes no lower bounds in a maximum flow")
    try:
        require_small(len(network.nodes), len(network.tails))
    except nx.NetworkXError as error:
        raise Failure(Status.USAGE, f"--trace: {error}") from None
    return asked if asked != "auto" else "goldfarb_hao" if network.kind == "max" else SIMPLEX


def write(
    built: FileNetwork, algorithm: str, options: dict[str, Any], points: Array | None, path: str
) -> None:
    solve = cache(partial(problem.solve, built, algorithm, options))

    def closing() -> str:
        cost, plan = solve()
        if not (options.get("partial") and plan.unmet.any()):
            return ""
        return f" Less the high price of what is not delivered, it has cost {short_number(cost)}."

    steps = trace_of(solve, algorithm, partial(_read, built, points), closing)
    with writing(path):
        steps.save(path)


def _read(built: FileNetwork, points: Array | None) -> Reading:
    """The page has no use for dicts of flows."""
    has_costs = built.demands is not None
    kept = (built.tails != built.heads) | has_costs
    tails, heads, capacities = (
        c[kept].tolist() for c in (built.tails, built.heads, built.capacities)
    )
    stated = Stated(tails, heads, built.directed, capacities)
    if has_costs:
        lower, costs = (None if c is None else c.tolist() for c in (built.lower, built.costs))
        stated = stated._replace(lower=lower, costs=costs)
    is_placed = points is not None and np.isfinite(points).all()
    return stated, lambda _: {}, points if is_placed else None
