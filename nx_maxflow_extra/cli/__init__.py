"""The command ``nx-maxflow``. Its start-up counts, so modules are imported when needed."""

import atexit
import gc
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from importlib import import_module

from ..model.options import worded_by
from .arguments import as_flag, parse_arguments
from .status import Status, explain
from .terminal import Progress, say

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status. With no `argv`, the process is its own."""
    progress = Progress()
    try:
        with _tuned() if argv is None else nullcontext(), warnings.catch_warnings(), progress:
            for category in UserWarning, RuntimeWarning:
                warnings.simplefilter("default", category)
            warnings.showwarning = lambda message, *_: progress.say(f"warning: {message}")
            with worded_by(as_flag):
                arguments = parse_arguments(argv)
                import_module(f".{arguments.command}", __name__).run(arguments, progress)
    except SystemExit as stop:  # From --help and --version.
        return int(stop.code or 0)
    except (Exception, KeyboardInterrupt) as error:
        status, message = explain(error)
        if message:
            say(message)
        if argv is None and status in (Status.BROKEN_PIPE, Status.CANNOT_WRITE):
            # Python would flush standard output again as it exits, and complain.
            atexit.register(_discard_output)
        return status
    return Status.SOLVED


@contextmanager
def _tuned() -> Iterator[None]:
    """Make a short process quicker, and put back what that changes."""
    threads, thresholds = "OPENBLAS_NUM_THREADS", gc.get_threshold()
    was_set = threads in os.environ
    # Nothing here multiplies matrices, and starting a pool of threads for it is slow.
    os.environ.setdefault(threads, "1")
    # Imports and readers make many objects and next to no garbage.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)  # Spares the collection at exit.
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
        if not was_set:
            os.environ.pop(threads, None)


def _discard_output() -> None:
    with suppress(OSError, AttributeError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
