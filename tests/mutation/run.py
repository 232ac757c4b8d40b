"""Plants a seeded sample of mutants in the uncompiled kernels, and says what stops each.

    python tests/mutation/run.py [--count N] [--parts NAME ...] [--only FILE] [--no-tests]

Each mutant gets a forked process. It meets checked solves first, and its tests if it passes.
"""

import argparse
import os
import random
import re
import signal
import sys
from collections import Counter
from functools import partial
from pathlib import Path

TESTS = Path(__file__).parents[1]
sys.path.insert(0, str(TESTS / "support"))

import pytest  # noqa: E402
from mutants import mutants_of  # noqa: E402
from trials import parts  # noqa: E402

import verify  # noqa: E402
from nx_maxflow_extra.kernels import widths  # noqa: E402

# A crash is an exception other than a violation, such as an index out of range.
OUTCOMES = "survived", "named", "crashed", "hung", "failed a test"
SECONDS = 10  # Of processor time, for the checked solves; the tests get four times that.


def check(trials):
    try:
        with verify.checking():
            for trial in trials:
                trial()
    except verify.InvariantViolation:
        return "named"
    except Exception:
        return "crashed"
    return "survived"


def test(files):
    paths = [str(TESTS / file) for file in dict.fromkeys(files) if (TESTS / file).exists()]
    # Tests that name a compiled width would not meet the mutant.
    flags = ["-xq", "--tb=no", "-m", "not slow", "-k", "not int64 and not int128 and not bigint"]
    return "failed a test" if pytest.main([*flags, "--assert=plain", *paths]) else "survived"


def in_a_process(mutant, judge, material, seconds):
    sys.stdout.flush()
    if (child := os.fork()) == 0:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        signal.setitimer(signal.ITIMER_PROF, seconds)
        if mutant:
            mutant.plant()
        with widths.forced(widths.UNCOMPILED):
            os._exit(10 + OUTCOMES.index(judge(material)))
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if code < 10 and code != -signal.SIGPROF:
        raise SystemExit(f"the process of {mutant} ended with {code}")
    return "hung" if code < 0 else OUTCOMES[code - 10]


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", type=Path, help="take the mutants named in this earlier output")
    parser.add_argument("--parts", nargs="+", help="folders or modules of the kernels")
    parser.add_argument("--no-tests", action="store_true")
    options = parser.parse_args()
    table = {name: part for name, part in parts().items() if name in (options.parts or [name])}
    population = [(part, mutant) for part in table for mutant in mutants_of(f"kernels/{part}")]
    sample = random.Random(options.seed).sample(population, min(options.count, len(population)))
    if options.only:
        # Line numbers are ignored, so that the file outlasts other changes to the kernels.
        unnumbered = partial(re.compile(r":\d+ ").sub, " ", count=1)
        named = {unnumbered(line[14:]) for line in options.only.read_text("utf-8").splitlines()}
        sample = [each for each in population if unnumbered(str(each[1])) in named]
    counts = Counter()
    for part, (trials, files) in table.items():
        if not (mutants := [mutant for owner, mutant in sample if owner == part]):
            continue
        with widths.forced(widths.UNCOMPILED):
            sound = check(trials) == "survived"
        if not (sound and (options.no_tests or in_a_process(None, test, files, 99) == "survived")):
            raise SystemExit(f"{part} fails with no mutant")
        for mutant in mutants:
            outcome = in_a_process(mutant, check, trials, SECONDS)
            if outcome == "survived" and not options.no_tests:
                outcome = in_a_process(mutant, test, files, 4 * SECONDS)
                outcome = "failed a test" if outcome == "hung" else outcome
            counts[outcome] += 1
            print(f"{outcome:14}{mutant}")
    print(f"Of {len(sample)} from {len(population):,}:", dict(counts))


if __name__ == "__main__":
    main()
