"""``nx-maxflow compare``. Each solver has a process of its own, so that it can be stopped."""

import multiprocessing
import signal
import sys
import time
import warnings
from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from multiprocessing.connection import Connection
from typing import Any

from ..engines.algorithms import answering, taking
from ..files.arcs import as_arcs
from ..files.model import NetworkFile
from ..files.text.numerals import format_number
from ..kernels.graph import ResidualGraph
from ..kernels.widths import choose
from ..model.exact import Number
from ..model.options import worded_by
from ..model.printable import printable
from . import peers, problem
from .arguments import as_flag
from .report import describe_problem, how_read, optimum_key, size_of, to_json
from .status import Failure, Status, explain
from .terminal import Progress, aligned, output

# A run this short is mostly the loading of modules, and so is timed a second time.
REPEAT_BELOW = 0.2


@dataclass
class Run:
    """A solver to try. It has no `options` if it is networkx's."""

    label: str
    algorithm: str
    options: dict[str, str] | None
    outcome: str = "over limit"
    message: str = ""
    optimum: Number | None = None
    seconds: float | None = None
    stats: dict[str, int] = field(default_factory=dict)


def run(arguments: Namespace, progress: Progress) -> None:
    problem.check_trees(arguments.trees)
    network = problem.load(arguments, progress)
    if arguments.trees is not None and network.kind == "min":
        raise Failure(Status.USAGE, "--trees is for maximum-flow problems")
    if network.is_cheapest:
        raise Failure(Status.USAGE, "compare takes --cost-column only with demands")
    choose(0, ResidualGraph)  # If nothing is compiled, this warns once for all the runs.
    runs = _plan(network, arguments.trees)
    progress.stop_thread()
    for position, planned in enumerate(runs):
        progress.stage(planned.label, len(runs))
        progress.advance(position)
        runs[position] = _within_limit(network, planned, arguments.time_limit, progress)
    progress.stage("")

    answers = {(run.outcome, run.optimum) for run in runs} - {
        ("over limit", None),
        ("failed", None),
    }
    if answers in ({("infeasible", None)}, {("unbounded", None)}):
        first = next(run for run in runs if (run.outcome, None) in answers)
        raise Failure(Status[first.outcome.upper()], first.message)
    if arguments.json:
        output([to_json(_as_object(network, runs, answers, arguments.time_limit)), "\n"])
    else:
        output(f"{line}\n" for line in _as_lines(network, runs, arguments.time_limit))
    if len(answers) > 1:
        raise Failure(Status.WRONG_ANSWER, "the solvers disagree")
    if failed := [run for run in runs if run.outcome == "failed" and run.options is not None]:
        raise Failure(Status.FAILED, f"{failed[0].label} failed: {failed[0].message}")
    if not answers:
        raise Failure(Status.FAILED, "no solver finished; raise --time-limit")


def _plan(network: NetworkFile, trees: str | None) -> list[Run]:
    if network.kind == "max":
        ours = [
            Run(name, name, {"trees": trees} if trees and name in taking("trees") else {})
            for name in answering("max_flow")
        ]
    else:
        from ..kernels.network_simplex.rules import BLOCK_SIZES

        ours = []
        for name in answering("min_cost"):
            if name in taking("pivot_rule"):
                ours += [Run(f"{name} ({r})", name, {"pivot_rule": r}) for r in BLOCK_SIZES]
            else:
                ours.append(Run(name, name, {}))
    theirs = peers.MAX_FLOW if network.kind == "max" else peers.MIN_COST
    if network.at_nodes or (network.kind == "max" and network.lower is not None):
        network.notes.append("networkx has no solver for these bounds and costs")
        return ours
    return ours + [Run(f"networkx {name}", name, None) for name in theirs]


def _within_limit(network: NetworkFile, run: Run, limit: float, progress: Progress) -> Run:
    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    receiver, sender = context.Pipe(duplex=False)
    # Building a graph is not part of a solver's time, but must end too.
    setup_limit = limit + 10
    arguments = (network, run, sender, setup_limit + 2 * limit)
    process = context.Process(target=_child, args=arguments, daemon=True)
    process.start()
    sender.close()
    try:
        deadline = time.monotonic() + setup_limit
        while (left := deadline - time.monotonic()) > 0:
            if receiver.poll(min(left, 0.2)):
                received: Run | None = receiver.recv()
                if received is not None:
                    return run if (received.seconds or 0) > limit else received
                deadline = time.monotonic() + limit + 2 * REPEAT_BELOW
            progress.draw()
    except EOFError:
        run.outcome, run.message = "failed", "its process died, perhaps for lack of memory"
    finally:
        process.kill()
        process.join()
        receiver.close()
    return run


def _child(network: NetworkFile, run: Run, sender: Connection, lifetime: float) -> None:
    """Send None when the clock starts, and then `run` filled in."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":  # This ends the process even if its parent is killed.
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(int(lifetime) + 2)
    warnings.simplefilter("ignore")
    try:
        call = _prepare(network, run)
        sender.send(None)
        times: list[float] = []
        while len(times) < 2 and sum(times) < REPEAT_BELOW:
            start = time.perf_counter()
            with worded_by(as_flag):
                run.optimum, result = call()
            times.append(time.perf_counter() - start)
        run.outcome, run.seconds, run.stats = "solved", min(times), result.stats if result else {}
    except Exception as error:
        status, message = explain(error)
        known = status in (Status.INFEASIBLE, Status.UNBOUNDED)
        run.outcome = status.name.lower() if known else "failed"
        run.message = message.partition("error: ")[2]
    sender.send(run)


def _prepare(network: NetworkFile, run: Run) -> Callable[[], tuple[Number, Any]]:
    if run.options is None:
        call = peers.prepare(as_arcs(network).network, run.algorithm)
        return lambda: (call(), None)
    return partial(problem.solve, problem.build(network), run.algorithm, run.options)


def _as_object(
    network: NetworkFile, runs: list[Run], answers: set[tuple[str, Number | None]], limit: float
) -> dict[str, Any]:
    key = optimum_key(network)
    results = [
        {
            "algorithm": run.label,
            "outcome": run.outcome,
            key: run.optimum,
            "seconds": None if run.seconds is None else round(run.seconds, 6),
            "stats": run.stats,
            **({"message": run.message} if run.message else {}),
        }
        for run in runs
    ]
    agreed = next(iter(answers))[1] if len(answers) == 1 else None
    return {key: agreed, **describe_problem(network), "time_limit": limit, "results": results}


def _as_lines(network: NetworkFile, runs: list[Run], limit: float) -> list[str]:
    rows = [("algorithm", optimum_key(network), "seconds", "operations")]
    for run in runs:
        optimum = run.outcome if run.optimum is None else format_number(run.optimum)
        seconds = "-" if run.seconds is None else f"{run.seconds:.4f}"
        counts = ", ".join(f"{name} {count}" for name, count in run.stats.items() if count)
        rows.append((run.label, optimum, seconds, counts or printable(run.message, 200)))
    last = f"{size_of(network)}; at most {limit:g} s for each"
    return [*aligned(rows, "<>><"), *how_read(network), last]
