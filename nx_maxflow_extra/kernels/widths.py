# widths: none
"""Chooses among the builds of the kernels: 64-bit, 128-bit, unbounded, or uncompiled.

Callers name a kernel's class or function by importing it from its source. What they get
back has that type, so mypy checks every call into compiled code.
"""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeVar

UNCOMPILED = "python"
# The largest magnitude, in bits, that a width is trusted with. Three bits are spare, so
# a kernel may compute up to eight times the magnitude that it was chosen for.
INT64_BITS, INT128_BITS = 60, 124
_BITS = {"int64": INT64_BITS, "int128": INT128_BITS, "bigint": float("inf")}

_Kernel = TypeVar("_Kernel", bound=Callable[..., Any])

_loaded: dict[tuple[str, Any], Any] = {}
_forced: ContextVar[str | None] = ContextVar("forced_width", default=None)


def _module_name(width: str, module: str) -> str:
    """Name the build of a source module. The modules of a folder share one extension."""
    package, _, kernel = module.partition(".kernels.")
    return module if width == UNCOMPILED else f"{package}._compiled.{width}.{kernel.split('.')[0]}"


@cache
def _is_built(width: str, module: str) -> bool:
    try:
        return find_spec(_module_name(width, module)) is not None
    except ModuleNotFoundError:
        return False


COMPILED: bool = any(_is_built(width, f"{__package__}.scalars") for width in _BITS)


@cache
def _warn_uncompiled() -> None:
    remedy = "Install a C++ compiler and Python's headers, then install the package again."
    if (Path(__file__).parents[2] / "build_support").is_dir():
        remedy = (
            "It was imported from a clone that is not built: run Python from another folder, "
            "or build it there with a C++ compiler and `pip install -e .`."
        )
    warnings.warn(
        f"nx-maxflow-extra is running uncompiled, and so is many times slower. {remedy}",
        RuntimeWarning,
        stacklevel=2,
    )


def choose(magnitude: int, kernel: Callable[..., Any]) -> str:
    """Return the narrowest width in which `kernel` is built and `magnitude` is safe."""
    if forced := _forced.get():
        return forced
    for width, bits in _BITS.items():
        if magnitude.bit_length() <= bits and _is_built(width, kernel.__module__):
            return width
    if not COMPILED:
        _warn_uncompiled()
    return UNCOMPILED


def load(width: str, kernel: _Kernel) -> _Kernel:
    """Return the build in `width` of a kernel's class or function."""
    if (width, kernel) not in _loaded:
        module = import_module(_module_name(width, kernel.__module__))
        _loaded[width, kernel] = getattr(module, kernel.__name__)
    built: _Kernel = _loaded[width, kernel]
    return built


def for_indices(kernel: _Kernel) -> _Kernel:
    """Return the build of a kernel that holds no amounts. That is no solve, so never warns."""
    compiled = _forced.get() != UNCOMPILED and _is_built("int64", kernel.__module__)
    return load("int64", kernel) if compiled else kernel


@contextmanager
def forced(width: str) -> Iterator[None]:
    """Use `width` whatever the numbers; tests plant faults in the uncompiled kernels so."""
    token = _forced.set(width)
    try:
        yield
    finally:
        _forced.reset(token)
