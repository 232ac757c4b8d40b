"""networkx's own installed tests of what the back end serves, with the back end first in line."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import nx_maxflow_extra
from nx_maxflow_extra.backend_info import FUNCTIONS

# Most of those tests name a flow function, which leaves the work to networkx. Here that is
# taken out of the calls that its tests of connectivity and cut trees make, so that they reach us.
PLUGIN = """
import sys
import networkx
from nx_maxflow_extra.backend_info import FUNCTIONS
from nx_maxflow_extra.nx_api import backend

answered = set()

def counted(name, function):
    def call(*arguments, **options):
        result = function(*arguments, **options)
        answered.add(name)
        return result
    return call

for name in FUNCTIONS:
    setattr(backend, name, counted(name, getattr(backend, name)))

def is_flow_func(value):
    return getattr(value, "__module__", "").startswith("networkx.algorithms.flow.")

def without_flow_func(ask):
    def call(name, args, kwargs):
        if FUNCTIONS[name] != "backend_flows" or name == "gomory_hu_tree":
            args = [None if is_flow_func(value) else value for value in args]
            kwargs = {key: value for key, value in kwargs.items() if not is_flow_func(value)}
        return ask(name, args, kwargs)
    return call

backend.can_run, backend.should_run = map(without_flow_func, (backend.can_run, backend.should_run))

def pytest_collection_finish():
    for name, module in list(sys.modules.items()):
        if (".connectivity.tests." in name or "gomory" in name) and hasattr(module, "flow_funcs"):
            module.flow_funcs = module.flow_funcs[:1]

def pytest_terminal_summary(terminalreporter):
    terminalreporter.write_line(f"answered: {' '.join(answered)}")
"""
NOTHING_IS_TINY = """
from nx_maxflow_extra.nx_api import wanted_matchings
wanted_matchings._is_tiny, wanted_matchings._TINY_PRODUCT = lambda *_: False, -1
"""


def run_under_priority(tmp_path, plugin, modules, selection):
    """Return how many tests passed, and the functions that the back end answered."""
    (tmp_path / "ranked.py").write_text(plugin, "utf-8")
    paths = [tmp_path, Path(nx_maxflow_extra.__file__).parents[1], os.environ.get("PYTHONPATH")]
    settings = {
        "NETWORKX_BACKEND_PRIORITY": "maxflow_extra",
        "PYTHONPATH": os.pathsep.join(map(str, filter(None, paths))),
    }
    command = [sys.executable, "-m", "pytest", "-q", "-p", "ranked", "-p", "no:cacheprovider"]
    command += ["--pyargs", *(f"networkx.algorithms.{module}" for module in modules)]
    command += ["-k", selection]
    run = subprocess.run(
        command, cwd=tmp_path, env=os.environ | settings, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stdout[-6000:] + run.stderr
    answered = set(re.search(r"answered: (.*)", run.stdout)[1].split())
    return int(re.search(r"(\d+) passed", run.stdout)[1]), answered


def served_by(prefix):
    return {name for name, module in FUNCTIONS.items() if module.startswith(prefix)}


@pytest.mark.slow
def test_flow_and_connectivity_tests_pass_under_priority(tmp_path):
    selection = "not TestCutoff and not large_graph"  # No call to us.
    passed, answered = run_under_priority(tmp_path, PLUGIN, ["connectivity", "flow"], selection)
    assert passed > 200
    assert served_by("backend_co") <= answered


@pytest.mark.slow
def test_matching_tests_pass_under_priority(tmp_path):
    # Most of their graphs are so small that networkx would be left to match them.
    plugin = PLUGIN + NOTHING_IS_TINY
    modules = ["bipartite.tests.test_matching", "bipartite.tests.test_covering"]
    modules += ["tests.test_matching", "tests.test_covering", "tests.test_dag"]
    passed, answered = run_under_priority(tmp_path, plugin, modules, "not test_dag or width")
    assert passed > 70
    assert served_by("backend_matching") <= answered
