"""``nx-maxflow solve``."""

import os
import time
from argparse import Namespace
from collections.abc import Iterator
from importlib.util import find_spec
from typing import Any

lazy import networkx as nx

from ..engines.algorithms import answering, taking
from ..files.arcs import Arcs, as_arcs
from ..files.model import NetworkFile
from ..files.writers.atomic import replacing
from ..network.reading import FileNetwork, from_arcs
from . import problem
from .report import Answer, as_lines, as_object, print_answer
from .status import Failure, Status
from .terminal import Progress, output, writing
from .verifying import verifying

PICTURE_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg")
_DIMACS_SUFFIXES = ("sol", "dimacs", "dmx", "flow", "max", "min")


def run(arguments: Namespace, progress: Progress) -> None:
    if arguments.global_cut:
        from . import global_cut

        global_cut.run(arguments, progress)
        return
    _check_flags(arguments)
    network = problem.load(arguments, progress)
    algorithm, options = _choose_algorithm(arguments, network)
    if arguments.trace is not None:
        from . import trace

        if network.is_cheapest:
            raise Failure(Status.USAGE, "--trace shows one solve, and the cheapest maximum is two")
        algorithm = trace.algorithm_for(network, algorithm, arguments.trace)
    every = arguments.verify_every or int(arguments.verify)
    progress.stage("solving and verifying" if every else "solving")
    arcs = as_arcs(network)
    built = from_arcs(arcs)
    if arguments.trace is not None:
        trace.write(built, algorithm, options, network.points, arguments.trace)
    with verifying(every) as report:
        start = time.perf_counter()
        answer = _solve(network, arcs, built, algorithm, options)
        answer.seconds, answer.with_paths = time.perf_counter() - start, arguments.paths
        answer.is_partial = arguments.partial or "unmet_costs" in network.at_nodes
        _hand_over(answer, arguments, progress, report)


def _solve(
    network: NetworkFile, arcs: Arcs, built: FileNetwork, algorithm: str, options: dict[str, Any]
) -> Answer:
    """The cheapest maximum flow takes two solves, and `algorithm` is that of one of them."""
    for_costs = network.is_cheapest and algorithm not in answering("max_flow")
    first, second = ("auto", algorithm) if for_costs else (algorithm, "auto")
    rule = {"pivot_rule": options.pop("pivot_rule", None)} if network.is_cheapest else {}
    optimum, result = problem.solve(built, first, options)
    answer = Answer(network, arcs, problem.what_ran(network.kind, first, result), optimum, result)
    if network.is_cheapest:
        from .cheapest import cheapest_plan

        answer.plan = cheapest_plan(arcs, optimum, second, rule)
        answer.algorithm += f" and {problem.what_ran('min', second, answer.plan)}"
    return answer


def _hand_over(answer: Answer, arguments: Namespace, progress: Progress, report: Any) -> None:
    """Paths and bottlenecks are made as they are written, so this runs while `verify` watches."""
    network = answer.network
    if answer.cut is not None and not answer.optimum:
        answer.why_zero = problem.why_zero(network)

    if arguments.plot:
        progress.stage("drawing")
        from .plot import plot

        plot(answer, arguments.plot, _suffix(arguments.plot))
    if arguments.flows == "-":
        progress.stage("")
        output(text.removeprefix("\ufeff") for text in _flow_text(answer, ""))
        for line in [answer.why_zero] * bool(answer.why_zero) + str(report or "").splitlines():
            progress.say(line)
        return
    if arguments.flows:
        progress.stage("writing", len(network.tails))
        with writing(arguments.flows), replacing(arguments.flows) as stream:
            for text in _flow_text(answer, _suffix(arguments.flows)):
                stream.write(text.encode())
                progress.advance(text.count("\n"))
    progress.stage("")
    print_answer(as_object(answer) if arguments.json else as_lines(answer), report)


def _suffix(path: str) -> str:
    return os.path.splitext(path)[1][1:].lower()


def _check_flags(arguments: Namespace) -> None:
    """Refuse now what would otherwise fail after the work."""
    if arguments.trees is not None and arguments.algorithm not in taking("trees"):
        raise Failure(Status.USAGE, f"--trees needs an --algorithm of {', '.join(taking('trees'))}")
    problem.check_trees(arguments.trees)
    if arguments.pivot_rule is not None:
        if arguments.algorithm in set(answering("min_cost")) - set(taking("pivot_rule")):
            raise Failure(Status.USAGE, f"{arguments.algorithm} takes no --pivot-rule")
        from ..solvers.settings import check_pivot_rule

        try:
            check_pivot_rule(arguments.pivot_rule)
        except (nx.NetworkXError, ValueError) as error:
            raise Failure(Status.USAGE, str(error)) from None
    if arguments.flows == "-" and arguments.json:
        raise Failure(Status.USAGE, "--json and --flows - cannot share standard output")
    if arguments.flows == "-" and arguments.paths:
        raise Failure(Status.USAGE, "--paths and --flows - cannot share standard output")
    if arguments.partial and arguments.tolerance is not None:
        raise Failure(Status.USAGE, "--partial accepts any shortfall, so it takes no --tolerance")
    if arguments.plot is not None:
        if _suffix(arguments.plot) not in PICTURE_FORMATS:
            endings = ", ".join(f".{ending}" for ending in PICTURE_FORMATS)
            raise Failure(Status.USAGE, f"--plot needs a name that ends in one of {endings}")
        if find_spec("matplotlib") is None:
            raise Failure(Status.USAGE, "--plot needs matplotlib: pip install matplotlib")
    elif arguments.coordinates is not None and arguments.trace is None:
        raise Failure(Status.USAGE, "--coordinates needs --plot or --trace")
    inputs = {"input": arguments.file, "demands": arguments.demands}
    inputs |= {"nodes": arguments.nodes, "coordinates": arguments.coordinates}
    taken = {f"the {role}": path for role, path in inputs.items() if path is not None}
    for flag in "--flows", "--plot", "--trace":
        path = getattr(arguments, flag[2:])
        if path is None or path == "-":
            continue
        for role, other in taken.items():
            if _is_same_file(path, other):
                raise Failure(Status.USAGE, f"{flag} {path} would overwrite {role}")
        taken[f"the file of {flag}"] = path
        if os.path.isdir(path) or not os.path.basename(path):
            raise Failure(Status.CANNOT_WRITE, f"{flag} needs a file's name, not {path!r}")
        if not os.path.isdir(os.path.dirname(path) or "."):
            raise Failure(Status.CANNOT_WRITE, f"cannot write {path}: its folder does not exist")


def _is_same_file(path: str, other: str) -> bool:
    try:
        status = os.fstat(0) if other == "-" else os.stat(other)
        return os.path.isfile(path) and os.path.samestat(os.stat(path), status)
    except OSError:
        return os.path.realpath(path) == os.path.realpath(other)


def _choose_algorithm(arguments: Namespace, network: NetworkFile) -> tuple[str, dict[str, Any]]:
    options = {name: getattr(arguments, name) for name in ("trees", "pivot_rule", "tolerance")}
    options = {name: value for name, value in options.items() if value is not None}
    if arguments.partial:
        options["partial"] = True
    if network.kind == "max":
        kind, fitting = "maximum-flow", [*answering("max_flow")]
        fitting += answering("min_cost") if network.is_cheapest else ()
        for name in options.keys() - {"trees", *["pivot_rule"] * network.is_cheapest}:
            raise Failure(Status.USAGE, f"--{name.replace('_', '-')} is for minimum-cost problems")
    else:
        kind, fitting = "minimum-cost", [*answering("min_cost")]
    algorithm = arguments.algorithm
    if algorithm not in ("auto", *fitting):
        message = f"this is a {kind} problem, for {', '.join(fitting)}; not for {algorithm}"
        raise Failure(Status.USAGE, message)
    return algorithm, options


def _flow_text(answer: Answer, suffix: str) -> Iterator[str]:
    from ..files.writers.solutions import dimacs_solution, flow_table

    network, flows = answer.network, answer.flows
    if suffix in _DIMACS_SUFFIXES or (network.is_numbered and suffix not in ("csv", "tsv")):
        return dimacs_solution(network, flows, answer.optimum)
    return flow_table(network, flows, answer.edge_columns(), "\t" if suffix == "tsv" else ",")
