"""Presses Ctrl-C while a compiled kernel is at work."""

import signal

import pytest

from nx_maxflow_extra import COMPILED

needs_a_timer = pytest.mark.skipif(
    not COMPILED or not hasattr(signal, "setitimer"), reason="needs compiled kernels and a timer"
)


def assert_interrupted(call, after):
    """Signal `call` once it has run for `after` seconds, and see that the exception gets out."""
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_REAL, after)
        with pytest.raises(KeyboardInterrupt):
            call()
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
