"""Parallel workers each collect the tests, and the run fails if they disagree on a name."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest


def names(hash_seed):
    command = [sys.executable, "-m", "pytest", "--collect-only", "-q", "-p", "no:cacheprovider"]
    done = subprocess.run(
        [*command, Path(__file__).parent],
        env=os.environ | {"PYTHONHASHSEED": hash_seed, "PYTHONIOENCODING": "utf-8"},
        capture_output=True,
        check=True,
    )
    return [line for line in done.stdout.splitlines() if b"::" in line]


@pytest.mark.slow
def test_no_name_of_a_test_depends_on_the_clock_or_on_hashing():
    first = names("1")
    time.sleep(1)  # Archives record the time in whole seconds.
    assert first
    assert names("2") == first
