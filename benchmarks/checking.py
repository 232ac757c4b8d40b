"""Times what `verify` costs when it is on, and what its hook costs when it is off.

python -m benchmarks.checking [--only on off] [--methods NAME ...] [--builds FOLDER]

"Off" compiles two copies of the package in the same way. In one, every test for an observer
is removed from the kernels and the hook is never consulted. The other is unchanged, and has
been through a `checking` block. They take turns at solving the same arrays.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from statistics import median
from typing import cast

import networkx as nx

import nx_maxflow_extra
import verify
from nx_maxflow_extra.engines.algorithms import answering, taking

from . import workloads
from .harness import (
    best_time,
    milliseconds,
    print_header,
    print_row,
    print_versions,
    require_equal,
    summarize,
)

ROOT = Path(__file__).parents[1]
TEST = re.compile(r"if [\w.]*observer is not None:")
SOURCES = ("nx_maxflow_extra", "verify", "benchmarks", "build_support")
FILES = ("setup.py", "pyproject.toml", "README.md", "LICENSE")
Worker = subprocess.Popen[str]


def checking_on(run: argparse.Namespace) -> None:
    title = f"Checking every operation at {run.checked_arcs:,} arcs: times networkx's solve"
    print_header(title, ["family", "networkx, ms", *run.methods])
    ratios: dict[str, list[float]] = {method: [] for method in run.methods}
    for family in run.families:
        problem = workloads.max_flow(family, run.checked_arcs)
        solve = partial(nx.maximum_flow, problem.graph(), problem.source, problem.sink)
        default = best_time(solve, budget=1)
        for method in run.methods:
            options = {"trees": run.trees} if run.trees and method in taking("trees") else {}
            call = partial(solve, flow_func=getattr(nx_maxflow_extra, method), **options)
            with verify.checking():
                checked = best_time(call, repeats=2, budget=1)
            require_equal(default.result[0], checked.result[0])
            ratios[method].append(checked.seconds / default.seconds)
        print_row([family, milliseconds(default), *(f"{r[-1]:.1f}" for r in ratios.values())])
    for method in run.methods:
        print(summarize(method, ratios[method]))


def build(folder: Path, *, hooks: bool) -> None:
    for name in SOURCES:
        skipped = shutil.ignore_patterns("_compiled", "__pycache__")
        shutil.copytree(ROOT / name, folder / name, ignore=skipped)
    for name in FILES:
        shutil.copy(ROOT / name, folder)
    if not hooks:
        kernels = list(folder.glob("nx_maxflow_extra/kernels/**/*.py"))
        if not any(TEST.search(path.read_text("utf-8")) for path in kernels):
            raise SystemExit(f"no kernel matches {TEST.pattern}")
        for path in kernels:
            path.write_text(TEST.sub("if False:", path.read_text("utf-8")), "utf-8")
        with open(
            folder / "nx_maxflow_extra/plugins/registry.py", "a", encoding="utf-8"
        ) as plugins:
            plugins.write("\n\ndef find_observer(describe):\n    return None\n")
    command = [sys.executable, "setup.py", "-q", "build_ext", "--inplace"]
    environment = os.environ | {"NX_MAXFLOW_EXTRA_WIDTHS": "int64"}
    subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)


def serve(family: str, arcs: int) -> None:
    """Solve once for each method named on standard input, and print the value and the time."""
    if not nx_maxflow_extra.COMPILED:
        raise SystemExit("the copy of the package was not compiled")
    with verify.checking():
        nx_maxflow_extra.goldfarb_hao(nx.karate_club_graph(), 0, 33, "weight")
    problem = workloads.max_flow(family, arcs)
    network = nx_maxflow_extra.FlowNetwork.from_arrays(
        problem.tails, problem.heads, problem.capacities, nodes=problem.n
    )
    for line in sys.stdin:
        method = cast(nx_maxflow_extra.MaxFlowMethod, line.strip())
        start = time.process_time()
        value = network.max_flow(problem.source, problem.sink, method).value
        print(value, time.process_time() - start, flush=True)


@contextmanager
def worker(folder: Path, family: str, arcs: int) -> Iterator[Worker]:
    program = f"from benchmarks.checking import serve; serve({family!r}, {arcs})"
    pipe = subprocess.PIPE
    command = [sys.executable, "-c", program]
    with subprocess.Popen(command, cwd=folder, stdin=pipe, stdout=pipe, text=True) as process:
        yield process


def solve_in(process: Worker, method: str) -> tuple[str, float]:
    assert process.stdin is not None
    assert process.stdout is not None
    print(method, file=process.stdin, flush=True)
    value, seconds = process.stdout.readline().split()
    return value, float(seconds)


def checking_off(method: str, folders: list[Path], arcs: int, seconds: float) -> None:
    title = f"{method}: median milliseconds at {arcs:,} arcs, with checking off"
    print_header(title, ["family", "no hook", "as released", "median ratio"])
    ratios = []
    for family in workloads.MAX_FLOW:
        with ExitStack() as stack:
            workers = [stack.enter_context(worker(folder, family, arcs)) for folder in folders]
            require_equal(*(solve_in(process, method)[0] for process in workers))
            times: tuple[list[float], list[float]] = [], []
            while len(times[0]) < 4 or sum(map(sum, times)) < seconds:
                for side in (0, 1, 1, 0):
                    times[side].append(solve_in(workers[side], method)[1])
        ratios.append(median(hooked / bare for bare, hooked in zip(*times, strict=True)))
        print_row([family, *(f"{median(side) * 1e3:.1f}" for side in times), f"{ratios[-1]:.3f}"])
    print(summarize("as released over no hook", ratios))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=["on", "off"], default=["on", "off"])
    methods = answering("max_flow")
    parser.add_argument("--methods", nargs="+", choices=methods, default=["goldfarb_hao"])
    parser.add_argument("--checked-arcs", type=int, default=1000, help="the size, when on")
    parser.add_argument("--trees", help="a tree back end other than the default, when on")
    families = list(workloads.MAX_FLOW)
    parser.add_argument("--families", nargs="+", choices=families, default=families, help="when on")
    parser.add_argument("--arcs", type=int, default=100_000, help="the size, when off")
    parser.add_argument("--seconds", type=float, default=6, help="time for each family, when off")
    parser.add_argument("--builds", type=Path, help="keep the two builds here, and reuse them")
    options = parser.parse_args()
    print_versions()
    if "on" in options.only:
        checking_on(options)
    if "off" in options.only:
        with tempfile.TemporaryDirectory() as scratch:
            folders = [Path(options.builds or scratch, name) for name in ("bare", "hooked")]
            for folder in folders:
                if not folder.exists():
                    build(folder, hooks=folder.name == "hooked")
            for method in options.methods:
                checking_off(method, folders, options.arcs, options.seconds)


if __name__ == "__main__":
    main()
