"""Times the command against igraph on DIMACS files, and reading at ten times the size.

python -m benchmarks.files [--arcs N] [--families NAME ...] [--only command|reading]
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import igraph

from nx_maxflow_extra.files.readers.dimacs import read_dimacs_arrays
from nx_maxflow_extra.files.text.source import open_source

from . import workloads
from .harness import (
    best_time,
    in_turns,
    milliseconds,
    print_header,
    print_row,
    print_versions,
    require_equal,
    summarize,
    traced_peak,
)

# igraph imports matplotlib if it is installed. Hiding that is the kindest start-up for it.
IGRAPH_START = "import sys; sys.modules['matplotlib'] = None; import igraph"
BYTECODE = tempfile.TemporaryDirectory()


def write(path: Path, family: str, arcs: int) -> Path:
    problem = workloads.max_flow(family, arcs)
    with path.open("w") as file:
        file.write(f"p max {problem.n} {len(problem.tails)}\n")
        file.write(f"n {problem.source + 1} s\nn {problem.sink + 1} t\n")
        columns = (problem.tails + 1, problem.heads + 1, problem.capacities)
        for start in range(0, len(problem.tails), 1 << 16):
            parts = (column[start : start + (1 << 16)].tolist() for column in columns)
            file.write("".join(map("a %d %d %d\n".__mod__, zip(*parts, strict=True))))
    return path


def python(*arguments: str) -> str:
    """Run a process. Its bytecode is cached, as an installed package's is, whatever is set."""
    settings = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": BYTECODE.name}
    command = [sys.executable, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True, env=settings).stdout


def run_command(path: Path) -> int:
    printed = python("-m", "nx_maxflow_extra", "solve", str(path))
    return int(re.findall(r": (\d+)", printed)[0])


def run_igraph(path: Path) -> int:
    graph = igraph.Graph.Read_DIMACS(str(path), directed=True)
    return int(graph.maxflow_value(graph["source"], graph["target"], "capacity"))


def compare_command(folder: Path, families: list[str], arcs: int) -> None:
    columns = ["family", "nx-maxflow solve, ms", "igraph's two calls, ms", "igraph / ours"]
    print_header(f"A whole process against two calls in a running one, {arcs:,} arcs", columns)
    ratios = []
    for family in families:
        path = write(folder / "network.max", family, arcs)
        ours, theirs = in_turns([partial(run_command, path), partial(run_igraph, path)], rounds=3)
        require_equal(ours.result, theirs.result)
        ratios.append(theirs.seconds / ours.seconds)
        print_row([family, milliseconds(ours), milliseconds(theirs), f"{ratios[-1]:.2f}"])
    print(f"\n{summarize('igraph / ours', ratios)}")
    ours = best_time(partial(run_command, write(folder / "network.max", "dense", 3)), budget=2)
    theirs = best_time(partial(python, "-c", IGRAPH_START), budget=2)
    print(f"Start-up: ours {milliseconds(ours)} ms, counted; igraph's {milliseconds(theirs)}, not")


def read(path: Path) -> int:
    with open_source(path) as source:
        return len(read_dimacs_arrays(source).tails)


def compare_sizes(folder: Path, arcs: int) -> None:
    print_header("Reading a file of levels into arrays", ["arcs", "file, MB", "ms", "peak, MB"])
    paths = [write(folder / f"{size}.max", "levels", size) for size in (arcs, 10 * arcs)]
    rows = []
    # Turns are equally long, as short ones would catch quick spells that long ones cannot.
    small, large = in_turns(
        [lambda: [read(paths[0]) for _ in range(10)], partial(read, paths[1])], 9
    )
    for path, seconds in zip(paths, (small.seconds / 10, large.seconds), strict=True):
        peak = traced_peak(partial(read, path))
        rows.append((read(path), path.stat().st_size / 1e6, seconds * 1e3, peak / 1e6))
        print_row(f"{figure:,.0f}" for figure in rows[-1])
    print_row(f"× {after / before:.1f}" for before, after in zip(*rows, strict=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--arcs", type=int, default=1_000_000)
    families = list(workloads.MAX_FLOW)
    parser.add_argument("--families", nargs="+", choices=families, default=families)
    parser.add_argument("--only", choices=["command", "reading"])
    arguments = parser.parse_args()
    print_versions("igraph")
    with tempfile.TemporaryDirectory() as folder:
        if arguments.only != "reading":
            compare_command(Path(folder), arguments.families, arguments.arcs)
        if arguments.only != "command":
            compare_sizes(Path(folder), arguments.arcs)


if __name__ == "__main__":
    main()
