"""Chooses an engine from a network's outline, and changes it when its counts go badly.

Pseudoflow and push-relabel take turns, with a greater budget in each round. The clock plays
no part, so every run gives the same flow.
"""

from collections.abc import Iterable, Iterator, Mapping

from ...engines.max_flow import Run, network_of, run_engine
from ...kernels import widths
from ...kernels.passes.outline import STRIDE, outline, pressure
from ...kernels.scalars import NONE
from ...kernels.tasks import UNLIMITED
from ...model.exact import Array
from ...model.instance import Instance
from .. import tuning

_ALWAYS = dict.fromkeys(("mergers", "pushes", "splits", "relabels", "arc_scans", "gaps"), 0)


def solve_auto(instance: Instance, flows: Array | None = None, in_phase: bool = False) -> Run:
    """Solve, from `flows` if given. The counts are summed, with each engine's number of runs."""
    counts: list[Mapping[str, int]] = []
    turns = _turns(instance, flows is not None, in_phase)
    while True:
        name, budget = next(turns)
        run = run_engine(instance, name, {}, flows, budget)
        counts += run.stats, {name: 1}
        if run.value != NONE:
            return Run(run.value, add_counts(counts), *run[2:])
        # Push-relabel leaves excess scattered, which hinders more than it helps. Through
        # Python's integers, handing any flows on would cost more than it saves.
        if name != "push_relabel" and not instance.capacity.total() >> widths.INT64_BITS:
            flows = run.pseudoflow.flows()
        del run  # Two engines' arrays are never held at once.


def add_counts(counts: Iterable[Mapping[str, int]]) -> dict[str, int]:
    sums = _ALWAYS.copy()
    for each in counts:
        for key, number in each.items():
            sums[key] = sums.get(key, 0) + number
    return sums


def _turns(instance: Instance, warm: bool, in_phase: bool) -> Iterator[tuple[str, int]]:
    if len(instance.tails) < tuning.FEW_ARCS and not warm:
        yield "pseudoflow", UNLIMITED
    budget = tuning.FIRST_PASSES * (len(instance.nodes) + len(instance.tails))
    first = "ibfs" if warm else first_engine(instance, in_phase)
    if first == "ibfs":
        yield first, budget if warm else tuning.IMAGE_TURNS * budget
    else:
        if first == "pseudoflow":
            yield first, budget
        yield "push_relabel", 2 * budget
    while True:
        budget = min(tuning.GROWTH * budget, UNLIMITED >> 1)
        yield "pseudoflow", 2 * budget  # Its wasted steps are the cheaper.
        yield "push_relabel", budget


def first_engine(instance: Instance, in_phase: bool) -> str:
    shape = shape_of(instance)
    if shape == "image" and not instance.capacity.total() >> widths.INT64_BITS:
        # Where little presses on the border between the two sides, all paths are short.
        border, crossing, imbalance = widths.for_indices(pressure)(
            network_of(instance), instance.sources[0], instance.sinks[0]
        )
        # A phase has to read the sides, and a pseudoflow's are the dearer. Otherwise a single
        # edge of the border must also hold no more than a few vertices do.
        share = 1 if in_phase else min(1, STRIDE * crossing / len(instance.nodes))
        return "ibfs" if border <= tuning.SHORT_PATHS_RATIO * share * imbalance else "pseudoflow"
    # Where flow gathers, or must follow chains, exact distances sweep it along in one wave.
    return "push_relabel" if shape in ("gathering", "thin") else "pseudoflow"


def shape_of(instance: Instance) -> str:
    vertices, tails, heads = len(instance.nodes), instance.tails, instance.heads
    (source,), (sink,), many = instance.sources, instance.sinks, tuning.MANY_NEIGHBOURS
    if len(tails) > tuning.DENSE_DEGREE * vertices:
        return "dense"
    from_source, into_sink, inner, skew = widths.for_indices(outline)(tails, heads, source, sink)
    fewer, more = sorted((from_source, into_sink))
    # In an image, edges go both ways, and most vertices lean to one side or the other.
    if (
        skew == 0
        and inner > 2 * vertices
        and fewer + more > vertices / 2
        and fewer > more / tuning.IMAGE_SKEW
    ):
        return "image"
    if from_source > many * into_sink and from_source > vertices / many:
        return "gathering"
    return "thin" if inner < tuning.THIN_DEGREE * vertices and more < vertices / many else "other"
