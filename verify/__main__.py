"""Runs an unchanged program with checking on in all its threads, and then prints the report."""

import argparse
import atexit
import builtins
import os
import pkgutil
import runpy
import sys
import types
from contextlib import ExitStack, suppress
from importlib.machinery import SourceFileLoader
from pathlib import Path

from .blocks import open_block
from .report import Ledger, Report


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m verify",
        usage="%(prog)s [--every N] (script.py | -m module) [args ...]",
        description=__doc__,
        allow_abbrev=False,
    )
    parser.add_argument(
        "--every", type=int, default=1, metavar="N", help="check each Nth operation"
    )
    parser.add_argument("-m", action="store_true", help="run a module, as python -m does")
    parser.add_argument("command", nargs=argparse.REMAINDER, help="the program and its arguments")
    options = parser.parse_args()
    command = options.command[1:] if options.command[:1] == ["--"] else options.command
    if not command:
        parser.error("name a script to run")
    if options.every < 1:
        parser.error(f"--every must be at least 1, not {options.every}")
    program = command[0]
    source = None
    if not options.m and pkgutil.get_importer(program) is None:
        try:
            source = Path(program).read_bytes()
        except OSError as error:
            parser.error(f"can't open file {program!r}: {error.strerror}")

    # The block lasts until the program's own threads and exit handlers have finished.
    block = ExitStack()
    report = block.enter_context(open_block(Ledger(options.every), all_threads=True))
    atexit.register(_finish, block, report, os.getpid())
    sys.argv[:] = command
    try:
        if options.m:
            runpy.run_module(program, run_name="__main__", alter_sys=True)
        elif source is None or program.endswith(".pyc"):
            runpy.run_path(program, run_name="__main__")
        else:
            _run_script(os.path.abspath(program), source)
    except SystemExit:
        raise
    except BaseException as error:
        _show_without_our_frames(error)
        raise  # The interpreter knows how each exception ends a process, Ctrl-C included.


def _run_script(path: str, source: bytes) -> None:
    """Unlike runpy, leave the script as `__main__` afterwards, for threads that outlive it."""
    if not sys.flags.safe_path:
        sys.path[0] = os.path.dirname(os.path.realpath(path))
    module = sys.modules["__main__"] = types.ModuleType("__main__")
    loader = SourceFileLoader("__main__", path)
    vars(module).update(__file__=path, __cached__=None, __loader__=loader, __builtins__=builtins)
    exec(compile(source, path, "exec", dont_inherit=True), vars(module))


def _show_without_our_frames(error: BaseException) -> None:
    frames = error.__traceback__
    while frames and any(frames.tb_frame.f_globals is ours for ours in (globals(), vars(runpy))):
        frames = frames.tb_next
    sys.excepthook(type(error), error.with_traceback(frames), frames)
    sys.excepthook = lambda *_: None


def _finish(block: ExitStack, report: Report, process: int) -> None:
    block.close()
    if os.getpid() != process:
        return
    # The program may have replaced or closed its output.
    for stream in filter(None, (sys.__stdout__, sys.__stderr__)):
        with suppress(OSError, ValueError):
            sys.stdout.flush()
        with suppress(OSError, ValueError):
            print(f"\n{report}", file=stream, flush=True)
            return


if __name__ == "__main__":
    main()
