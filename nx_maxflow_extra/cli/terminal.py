"""Standard output and error: text that stays text, and progress only on a terminal."""

import os
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

from ..model.printable import printable
from .status import Failure, Status

PROGRAM = "nx-maxflow"
QUIET_SECONDS = 1.0


def say(message: str) -> None:
    """Write one line to standard error."""
    if sys.stderr is not None:
        with suppress(OSError):
            print(f"{PROGRAM}: {printable(message)}", file=sys.stderr, flush=True)


@contextmanager
def writing(name: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        message = f"cannot write {name}: {error.strerror or error}"
        raise Failure(Status.CANNOT_WRITE, message) from None


def output(texts: Iterable[str]) -> None:
    """Write to standard output, spelling out what its encoding lacks."""
    with writing("standard output"):
        if sys.stdout is None:
            raise OSError("it is closed")
        encoding = sys.stdout.encoding or "utf-8"
        for text in texts:
            sys.stdout.write(text.encode(encoding, "backslashreplace").decode(encoding))
        sys.stdout.flush()


def aligned(rows: Sequence[Sequence[str]], sides: str) -> list[str]:
    """Pad columns to one width; `sides` has < or > for each."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    specs = [f"{side}{width}" for side, width in zip(sides, widths, strict=True)]
    return ["  ".join(map(format, row, specs)).rstrip() for row in rows]


@cache
def _bar_class() -> Any:
    """Return a tqdm with no thread, and no lock that would fix multiprocessing's start method."""
    from tqdm import tqdm

    return type("Bar", (tqdm,), {"monitor_interval": 0, "_lock": threading.RLock()})


class Progress:
    """One line on a terminal, once the work has lasted a second.

    A thread draws it, as a kernel reports nothing until it has finished.
    """

    def __init__(self) -> None:
        self._shown = sys.stderr is not None and sys.stderr.isatty()
        self._shown &= os.environ.get("TERM") != "dumb"
        self._lock = threading.RLock()
        self._stopping = threading.Event()
        self._thread: threading.Thread | None = None
        self._visible_from = time.monotonic() + QUIET_SECONDS
        self._bar: Any = None
        self._name, self._total, self._done = "", 0, 0

    def __enter__(self) -> Progress:
        if self._shown:
            self._thread = threading.Thread(target=self._keep_drawing, daemon=True)
            self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop_thread()
        self.stage("")

    def stop_thread(self) -> None:
        """Leave it to the caller to `draw`: a process with threads cannot safely fork."""
        self._stopping.set()
        if self._thread:
            self._thread.join()

    def stage(self, name: str, total: int = 0) -> None:
        """Begin a stage of `total` steps, or of unknown length. An empty name shows nothing."""
        with self._lock:
            if self._bar is not None:
                self._bar.close()
            self._bar, self._name, self._total, self._done = None, name, total, 0

    def advance(self, steps: int) -> None:
        self._done += steps

    def say(self, message: str) -> None:
        with self._lock:
            if self._bar is not None:
                self._bar.clear()
            say(message)

    def draw(self) -> None:
        with self._lock, suppress(OSError):
            if not (self._shown and self._name) or time.monotonic() < self._visible_from:
                return
            if self._bar is None:
                shape = "{l_bar}{bar}| {elapsed}" if self._total else "{desc}: {elapsed}"
                self._bar = _bar_class()(
                    desc=self._name, total=self._total or None, bar_format=shape, leave=False
                )
            self._bar.n = min(self._done, self._total)
            self._bar.refresh()

    def _keep_drawing(self) -> None:
        while not self._stopping.wait(0.2):
            self.draw()
