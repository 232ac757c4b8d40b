"""The command ``nx-maxflow``. Its start-up counts, so modules are imported when needed."""

import gc
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module

from .arguments import parse_arguments
from .status import Status, explain
from .terminal import Progress, say

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status. With no `argv`, the process is its own."""
    if argv is None:
        _tune_process()
    progress = Progress()
    try:
        with warnings.catch_warnings(), progress:
            for category in UserWarning, RuntimeWarning:
                warnings.simplefilter("default", category)
            warnings.showwarning = lambda message, *_: progress.say(f"warning: {message}")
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
            with suppress(OSError, AttributeError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return status
    finally:
        if argv is None:
            gc.freeze()  # Spares the collection at exit.
    return Status.SOLVED


def _tune_process() -> None:
    # Nothing here multiplies matrices, and starting a pool of threads for it is slow.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports and readers make many objects and next to no garbage.
    gc.set_threshold(200_000)
