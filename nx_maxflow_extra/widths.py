"""Chooses among the builds of the kernels: 64-bit, 128-bit, unbounded, or uncompiled."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

UNCOMPILED = "python"
# The largest magnitude, in bits, that a width is trusted with. Three bits are spare, so
# a kernel may compute up to eight times the magnitude that it was chosen for.
_BITS = {"int64": 60, "int128": 124, "bigint": float("inf")}

_forced: ContextVar[str | None] = ContextVar("forced_width", default=None)


def _module_name(width: str, module: str) -> str:
    folder = "kernels" if width == UNCOMPILED else f"_compiled.{width}"
    return f"nx_maxflow_extra.{folder}.{module}"


@cache
def _is_built(width: str, module: str) -> bool:
    try:
        return find_spec(_module_name(width, module)) is not None
    except ModuleNotFoundError:
        return False


COMPILED: bool = any(_is_built(width, "scalars") for width in _BITS)


@cache
def _warn_uncompiled() -> None:
    remedy = "Install a C++ compiler and Python's headers, then install the package again."
    if (Path(__file__).parents[1] / "build_support").is_dir():
        remedy = (
            "It was imported from a clone that is not built: run Python from another folder, "
            "or build it there with a C++ compiler and `pip install -e .`."
        )
    warnings.warn(
        f"nx-maxflow-extra is running uncompiled, and so is many times slower. {remedy}",
        RuntimeWarning,
        stacklevel=2,
    )


def choose(magnitude: int, module: str) -> str:
    """Return the narrowest width in which `module` is built and `magnitude` is safe."""
    if forced := _forced.get():
        return forced
    for width, bits in _BITS.items():
        if magnitude.bit_length() <= bits and _is_built(width, module):
            return width
    if not COMPILED:
        _warn_uncompiled()
    return UNCOMPILED


def for_indices(module: str) -> str:
    """Return the width for a `module` that holds no amounts, and so is built as int64 alone."""
    return UNCOMPILED if choose(0, module) == UNCOMPILED else "int64"


@cache
def load(width: str, module: str) -> Any:
    """Import a kernel module, named relative to `kernels`, in the given width."""
    return import_module(_module_name(width, module))


def dicts() -> Any:
    """Return the kernel that reads and writes graphs' dicts. That is no solve, so never warns."""
    return load("int64" if _is_built("int64", "dicts") else UNCOMPILED, "dicts")


@contextmanager
def forced(width: str) -> Iterator[None]:
    """Use `width` whatever the numbers; tests plant faults in the uncompiled kernels so."""
    token = _forced.set(width)
    try:
        yield
    finally:
        _forced.reset(token)
