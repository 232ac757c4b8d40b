"""Timing, memory and tables, shared by the benchmarks."""

import gc
import multiprocessing
import platform
import time
import tracemalloc
from collections.abc import Callable, Iterable, Sequence
from importlib.metadata import version
from multiprocessing.connection import Connection
from operator import attrgetter
from statistics import geometric_mean
from typing import Any, NamedTuple


class Timing(NamedTuple):
    seconds: float
    result: Any


def best_time(call: Callable[[], Any], repeats: int = 5, budget: float = 4.0) -> Timing:
    """Return the least time of up to `repeats` calls; none starts after `budget` seconds."""
    times: list[float] = []
    while len(times) < repeats and sum(times) < budget:
        result = None
        gc.collect()
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
    return Timing(min(times), result)


def in_turns(calls: Sequence[Callable[[], Any]], rounds: int = 5) -> list[Timing]:
    """Return the least time of each call. They take turns, so a slow spell hits all alike."""
    timings = [[best_time(call, repeats=1) for call in calls] for _ in range(rounds)]
    return [min(column, key=attrgetter("seconds")) for column in zip(*timings, strict=True)]


def time_within(call: Callable[[], Any], limit: float) -> Timing | None:
    """Time `call` in a forked process, or return None if it outlasts `limit` seconds."""

    def run(connection: Connection) -> None:
        connection.send(best_time(call, budget=limit / 4))

    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=run, args=(sender,))
    process.start()
    sender.close()
    try:
        return receiver.recv() if receiver.poll(limit) else None
    finally:
        process.kill()
        process.join()


def traced_peak(call: Callable[[], Any]) -> int:
    """Return the most bytes that `call` holds at once, kernels' arrays included."""
    gc.collect()
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def require_equal(*answers: object) -> None:
    """Stop the benchmark unless the solvers agree."""
    if any(answer != answers[0] for answer in answers):
        raise SystemExit(f"the solvers disagree: {answers}")


def milliseconds(timing: Timing | None) -> str:
    if timing is None:
        return "over limit"
    return f"{timing.seconds * 1e3:,.{0 if timing.seconds >= 0.01 else 1}f}"


def print_row(cells: Iterable[object]) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(title: str, columns: Sequence[str]) -> None:
    """Start a Markdown table, ready for docs/performance.md."""
    print(f"\n{title}\n")
    print_row(columns)
    print_row(["---"] + ["---:"] * (len(columns) - 1))


def summarize(name: str, ratios: Sequence[float]) -> str:
    return (
        f"{name}: geometric mean {geometric_mean(ratios):.2f}, "
        f"least {min(ratios):.2f}, greatest {max(ratios):.2f}"
    )


def print_versions(*packages: str) -> None:
    versions = ", ".join(f"{name} {version(name)}" for name in ("networkx", "numpy", *packages))
    print(f"Python {platform.python_version()}, {versions}, {platform.machine()}")
