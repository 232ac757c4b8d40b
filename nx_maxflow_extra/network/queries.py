"""Runs many queries on one network, in batches, on any executor."""

import math
import os
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from concurrent.futures import Executor, as_completed
from dataclasses import dataclass
from typing import Any

import numpy as np
lazy import networkx as nx

from ..model.exact import Array, show
from ..model.progress import progress_bar
from ..model.warning import warn
from .columns import is_pandas, items_of

type Pair = tuple[Any, Any]
type Solve = Callable[[Any], Iterator[Any]]
type Queries = Sequence[Any] | Array

# Enough for slow batches to even out, and few enough that the network is seldom sent.
_BATCHES_PER_WORKER = 4


@dataclass(frozen=True)
class _Batch:
    """One task. It is a single object, so that it is sent with one copy of the network."""

    solve: Solve
    queries: Queries


def _run(batch: _Batch) -> list[Any]:
    return list(batch.solve(batch.queries))


def list_pairs(pairs: Any, directed: bool) -> list[Pair]:
    """Return the pairs of any collection, or the rows of an array or table of two columns."""
    if is_pandas(pairs, "DataFrame"):
        pairs = pairs.itertuples(index=False, name=None)
    listed = items_of(pairs, "pairs")
    if directed and any(isinstance(pair, Set) for pair in listed):
        warn("a pair that is a set has no order, so either node may be the source: give tuples")
    return [_as_pair(pair, position) for position, pair in enumerate(listed)]


def _as_pair(pair: Any, position: int) -> Pair:
    name = f"pairs[{position}]"
    try:
        if isinstance(pair, str | bytes | Mapping):
            raise TypeError
        s, t = items_of(pair, name) if isinstance(pair, np.ndarray) else pair
    except TypeError, ValueError:
        raise nx.NetworkXError(f"{name} is {show(pair)}, not a pair (s, t)") from None
    # Each end is read twice: to check it, and to solve.
    return list(s) if isinstance(s, Iterator) else s, list(t) if isinstance(t, Iterator) else t


def call_for_pair(function: Callable[[Any, Any], Any], pair: Pair) -> Any:
    """Return ``function(*pair)``. An error gets the pair in its text, and as `pair`."""
    try:
        return function(*pair)
    except Exception as error:
        place = f"for the pair {show(pair)}"
        if isinstance(error, nx.NetworkXException) and len(error.args) == 1:
            error.args = (f"{place}: {error}",)
        else:
            error.add_note(place)
        error.pair = pair  # type: ignore[attr-defined]
        raise


def run_queries(
    solve: Solve,
    queries: Queries,
    executor: Executor | None,
    progress: bool,
    unit: str,
) -> list[Any]:
    """Return each query's answer, in order. `solve` must pickle, for remote executors."""
    with progress_bar(len(queries), unit, progress) as advance:
        if executor is not None:
            return _run_batches(solve, queries, executor, advance)
        values = []
        for value in solve(queries):
            values.append(value)
            advance(1)
        return values


def _run_batches(
    solve: Solve,
    queries: Queries,
    executor: Executor,
    advance: Callable[[int], object],
) -> list[Any]:
    size = max(2, math.ceil(len(queries) / (_BATCHES_PER_WORKER * _worker_count(executor))))
    futures = []
    try:
        for start in range(0, len(queries), size):
            futures.append(executor.submit(_run, _Batch(solve, queries[start : start + size])))
        for future in as_completed(futures):
            advance(len(future.result()))
        return [value for future in futures for value in future.result()]
    finally:
        for future in futures:
            future.cancel()


def _worker_count(executor: Executor) -> int:
    """Executors have no public way to tell; this knows the standard library's and Dask's."""
    if hasattr(client := getattr(executor, "_client", None), "nthreads"):
        return max(1, sum(client.nthreads().values()))  # type: ignore[union-attr]
    return getattr(executor, "_max_workers", None) or os.cpu_count() or 1
