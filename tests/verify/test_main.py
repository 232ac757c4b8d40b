import os
import subprocess
import sys
from pathlib import Path

import pytest

import verify

pytestmark = pytest.mark.slow

SOLVE = """
import networkx as nx
from nx_maxflow_extra import goldfarb_hao
def solve(**options):
    return goldfarb_hao(nx.karate_club_graph(), 0, 33, "weight", **options).graph["flow_value"]
"""
PROGRAMS = {
    "arguments and names": """
import sys, neighbor
print(sys.argv, sys.path[0], __name__, __file__, __spec__, sys.modules["__main__"].neighbor)
sys.exit(3)""",
    "exception": "def f():\n    raise KeyError('x')\nf()",
    "exit message": "raise SystemExit('no good')",
    "syntax error": "def f(:",
    "interrupt": "raise KeyboardInterrupt",
    "replaced output": "import io, sys\nprint('kept')\nsys.stdout = io.StringIO()",
}


@pytest.fixture
def run(tmp_path):
    (tmp_path / "folder").mkdir()
    (tmp_path / "folder" / "neighbor.py").touch()
    paths = [Path(verify.__file__).parents[1], Path(__file__).parents[1] / "example_plugin"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, paths))}

    def run(program, *arguments):
        (tmp_path / "folder" / "script.py").write_text(program)
        command = [sys.executable, *arguments]
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    return run


@pytest.mark.parametrize("program", PROGRAMS.values(), ids=PROGRAMS)
def test_script_runs_as_under_python(run, program):
    arguments = ["folder/script.py", "--every", "-h", "--", "a b"]
    plain, checked = run(program, *arguments), run(program, "-m", "verify", *arguments)
    assert (checked.returncode, checked.stderr) == (plain.returncode, plain.stderr)
    assert checked.stdout == f"{plain.stdout}\n{verify.Report()}\n"


def test_threads_and_exit_handlers_are_checked_before_the_report(run):
    program = (
        "import atexit, threading\natexit.register(solve)\nthreading.Timer(0.1, solve).start()"
    )
    result = run(SOLVE + program, "-m", "verify", "--every", "2", "-m", "folder.script")
    assert "Solves: 2 by goldfarb_hao. One operation in 2" in result.stdout


def test_violation_fails_the_program_and_is_in_the_report(run):
    program = """
from dict_trees import DictTrees
DictTrees.find_min_label = lambda self, v: v
solve(trees=DictTrees)"""
    result = run(SOLVE + program, "-m", "verify", "folder/script.py")
    assert result.returncode == 1
    assert "tree_answers is violated at find_min_label" in result.stdout
    assert "InvariantViolation: tree_answers" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "name a script"),
        (["no.py"], "can't open file 'no.py'"),
        (["--every=0", "x"], "least 1"),
    ],
)
def test_bad_command_line_is_refused(run, arguments, message):
    result = run("", "-m", "verify", *arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr


def test_only_the_kit_and_the_strategies_need_hypothesis(run):
    program = """
import sys
sys.modules["hypothesis"] = None
from verify import *
import verify
with checking() as report:
    print(solve(), "basis_validity" in report.counts)
for use in lambda: check_tree_backend("naive"), lambda: verify.strategies:
    try:
        use()
    except ImportError as error:
        print(error)
"""
    first, *errors = run(SOLVE + program, "folder/script.py").stdout.splitlines()
    assert first == "22 True"
    assert [error.count("pip install hypothesis") for error in errors] == [1, 1]
