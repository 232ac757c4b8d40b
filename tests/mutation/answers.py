"""Plants faults between the user and the kernels, and counts the wrong answers that pass `verify`.

    python tests/mutation/answers.py [--count N] [--seed N] [--parts NAME ...] [--only FILE]

Each fault gets a forked process, which runs the trials that reach its line. The run goes on
until `--count` faults have been caught by `verify` or have escaped it, and fails if any escaped.
"""

import argparse
import gc
import math
import os
import pickle
import random
import re
import resource
import signal
import sys
import time
import warnings
from collections import Counter, defaultdict
from contextlib import contextmanager
from itertools import chain, zip_longest
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))

from mutants import ROOT, live_functions, mutants_of
from workload import WrongAnswer, trials

import verify
from nx_maxflow_extra.kernels import widths

PARTS = ["model", "reductions", "engines", "solvers", "network", "nx_api", "kernels/explain"]
# The worst that a fault does in any of its trials comes first.
OUTCOMES = "ESCAPED", "caught", "crashed", "hung", "harmless"
ESCAPED, CAUGHT, CRASHED, HUNG, HARMLESS = OUTCOMES
BUDGET = 20  # The weight of the trials that a fault meets. With --only it meets them all.
RARELY = 10**6  # The kernels have no fault here, so it is left to the proofs of the answers.
MOST_BYTES = 4 << 30


def uncompile_explaining():
    """Faults can be planted only in source. The solving kernels stay compiled."""
    built = widths._module_name
    widths._module_name = lambda width, name: name if ".explain." in name else built(width, name)


@contextmanager
def time_limit(seconds):
    def interrupt(*_):
        raise TimeoutError

    signal.signal(signal.SIGPROF, interrupt)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def attempt(trial, seconds):
    """Return the outcome, and what was said."""
    try:
        with time_limit(seconds), verify.checking(every=RARELY):
            trial()
    except WrongAnswer as error:
        return ESCAPED, str(error)
    except verify.InvariantViolation as error:
        return CAUGHT, str(error)
    except TimeoutError:
        return HUNG, ""
    except Exception as error:
        return CRASHED, repr(error)
    return HARMLESS, ""


@contextmanager
def lines_run():
    lines, root = set(), str(ROOT)

    def on_line(frame, event, argument):
        lines.add((frame.f_code.co_filename, frame.f_lineno))
        return on_line

    sys.settrace(lambda frame, *_: on_line if frame.f_code.co_filename.startswith(root) else None)
    try:
        yield lines
    finally:
        sys.settrace(None)


def survey():
    """Run with no fault. Return each line's trials with their times, and how many trials fail."""
    reaching, failures = defaultdict(list), 0
    for trial in trials():
        outcome, said = attempt(trial, 10)
        if outcome != HARMLESS:
            report("FAILS", f"with no fault: {outcome}", f"{said}\n{trial}")
            failures += 1
            continue
        began = time.process_time()
        with lines_run() as lines:
            attempt(trial, 60)
        seconds = time.process_time() - began
        for line in lines:
            reaching[line].append((trial, seconds))
    return reaching, failures


def report(outcome, subject, details=""):
    print(f"{outcome:10}{subject}")
    for line in details.splitlines():
        print(f"{'':14}{line[:2000]}")


def worst_of(mutant, timed, budget):
    mutant.plant()
    found = []
    for trial, seconds in random.Random(str(mutant)).sample(timed, len(timed)):
        outcome, said = attempt(trial, 1 + 3 * seconds)
        if outcome == ESCAPED:
            return outcome, f"{said}\n{trial}"
        found.append(outcome)
        if outcome == HUNG or (budget := budget - trial.weight) <= 0:
            break
    return min(found, key=OUTCOMES.index), ""


def in_a_process(function, *arguments):
    """A kernel that is handed wrong arrays may end the process, or never return."""
    sys.stdout.flush()
    reader, writer = os.pipe()
    if (child := os.fork()) == 0:
        try:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())
            for limit, most in ("AS", MOST_BYTES), ("CPU", 60), ("CORE", 0):
                resource.setrlimit(getattr(resource, f"RLIMIT_{limit}"), (most, most))
            with open(writer, "wb") as pipe:
                pickle.dump(function(*arguments), pipe)
        finally:
            os._exit(0)
    os.close(writer)
    with open(reader, "rb") as pipe:
        data = pipe.read()
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if not data and not code:
        raise SystemExit(f"{arguments[0]} could not be planted")
    return pickle.loads(data) if data else (CRASHED, "")


def _unnumbered(text):
    return re.sub(r":\d+ ", " ", text, count=1)


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--count", type=int, default=120)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--parts", nargs="+", default=PARTS, help="folders or modules")
    parser.add_argument("--only", type=Path, help="take the faults that escaped in this output")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    uncompile_explaining()
    by_part = [list(mutants_of(part)) for part in options.parts]
    (reaching, failures), rng = survey(), random.Random(options.seed)
    reached = [[m for m in part if (str(m.path), m.line) in reaching] for part in by_part]
    print(f"The trials reach {sum(map(len, reached)):,} of {sum(map(len, by_part)):,} faults.")
    # The parts take turns, so that a small one is not passed over.
    order = list(filter(None, chain(*zip_longest(*(rng.sample(p, len(p)) for p in reached)))))
    if options.only:
        escaped = re.findall(f"^{ESCAPED} +(.*)", options.only.read_text("utf-8"), re.MULTILINE)
        named = set(map(_unnumbered, escaped))
        order = [mutant for mutant in order if _unnumbered(str(mutant)) in named]
    live_functions()
    gc.freeze()
    counts = Counter(dict.fromkeys(OUTCOMES, 0))
    for mutant in order:
        timed = reaching[str(mutant.path), mutant.line]
        outcome, said = in_a_process(worst_of, mutant, timed, math.inf if options.only else BUDGET)
        counts[outcome] += 1
        report(outcome, mutant, said)
        if counts[ESCAPED] + counts[CAUGHT] == options.count:
            break
    print(f"Of {counts.total()} faults:", ", ".join(f"{n} {name}" for name, n in counts.items()))
    return bool(counts[ESCAPED] or failures)


if __name__ == "__main__":
    sys.exit(main())
