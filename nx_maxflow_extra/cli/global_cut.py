"""``nx-maxflow solve --global-cut``."""

import time
from argparse import Namespace
from dataclasses import replace

from ..files.arcs import as_arcs
from ..files.text.numerals import format_number
from ..network.reading import from_arcs
from . import problem
from .report import Answer, as_object, bottleneck, counted, how_read, print_answer, size_of
from .status import Failure, Status
from .terminal import Progress
from .verifying import verifying

_NOT_WITH = (
    "source",
    "sink",
    "demands",
    "nodes",
    "flows",
    "plot",
    "trace",
    "trees",
    "pivot_rule",
    "tolerance",
)


def run(arguments: Namespace, progress: Progress) -> None:
    given = [name for name in _NOT_WITH if getattr(arguments, name) is not None]
    given += [name for name in ("paths", "partial") if getattr(arguments, name)]
    if given := given + ["algorithm"] * (arguments.algorithm != "auto"):
        flag = given[0].replace("_", "-")
        raise Failure(Status.USAGE, f"--{flag} does not go with --global-cut")
    network = replace(problem.read(arguments, progress), sources=[], sinks=[], demands=None)
    network.costs = None
    for role in "cost", "supply", "demand":
        network.columns.pop(role, None)
    every = arguments.verify_every or int(arguments.verify)
    progress.stage("solving and verifying" if every else "solving")
    arcs = as_arcs(network)
    built = from_arcs(arcs)
    with verifying(every) as report:
        start = time.perf_counter()
        cut = built.global_cut()
        answer = Answer(network, arcs, "global_cut", cut.value, cut, time.perf_counter() - start)
    progress.stage("")

    sides = [network.names((answer.near_sink == far).nonzero()[0]) for far in (False, True)]
    if not cut.value:
        answer.why_zero = "Nothing can flow from the first side to the second."
    if arguments.json:
        described = as_object(answer) | {"problem": "global_cut"}
        del described["sources"], described["sinks"]
        print_answer(described | {"source_side": sides[0], "sink_side": sides[1]}, report)
        return
    assert answer.cut is not None
    smaller = problem.some_nodes(min(sides, key=len))
    lines = [
        f"Global minimum cut: {format_number(cut.value)}",
        f"It parts {counted(len(sides[0]), 'node')} from {len(sides[1]):,}; on the smaller side, "
        + smaller,
        *[answer.why_zero] * bool(answer.why_zero),
        *bottleneck(answer, answer.cut),
        *how_read(network),
        f"{size_of(network)}; the search took {answer.seconds:.3f} s",
    ]
    print_answer(lines, report)
