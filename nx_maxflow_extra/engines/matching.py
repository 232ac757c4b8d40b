"""Runs the Hungarian method once, in one width."""

from ..kernels import widths
from ..kernels.matching_tasks import MatchingTask
from ..model.exact import Array
from ..model.instance import Instance
from .watching import observer_of, watched
lazy from ..kernels.primal_dual.hungarian import Hungarian


def run_hungarian(
    instance: Instance, rows: range, factor: int, penalty: int | None, longest: int, budget: int
) -> tuple[bool, Array | None]:
    """Match the vertices `rows`, which are all the tails or all the heads, as a task states it.

    Say whether `budget` steps were enough, and if so return the arcs, or None if a row has none.
    """
    ends = instance.tails, instance.heads
    leaving, entering = ends if int(instance.tails[0]) in rows else ends[::-1]
    observer, weights = observer_of(instance, "hungarian"), instance.costs.integers
    count = len(instance.nodes)
    is_perfect = penalty is None and 2 * len(rows) == count
    task = MatchingTask(
        count, leaving, entering, weights, factor, penalty, longest, is_perfect, observer
    )
    kernel = widths.load(widths.choose(longest, Hungarian), Hungarian)(task)
    with watched(observer):
        has_ended = kernel.solve(rows.start, rows.stop, budget)
    return has_ended, kernel.matching(rows.start, rows.stop) if has_ended else None
