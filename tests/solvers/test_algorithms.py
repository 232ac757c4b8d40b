"""All that lists or starts an algorithm agrees with the table."""

import inspect
import subprocess
import sys
from importlib import import_module

import pytest

import nx_maxflow_extra
from nx_maxflow_extra.engines.algorithms import ALGORITHMS, answering, taking
from nx_maxflow_extra.kernels import cost_tasks, tasks
from verify.checker import Checker


@pytest.mark.parametrize("algorithm", ALGORITHMS.values(), ids=ALGORITHMS)
def test_an_engine_is_started_as_its_goal_requires(algorithm):
    start = getattr(algorithm, f"{algorithm.goal}_engine")()
    kind = algorithm.goal.title().replace("_", "")
    module = tasks if algorithm.goal == "max_flow" else cost_tasks
    wanted = {"task": getattr(module, f"{kind}Task"), "return": getattr(module, f"{kind}Run")}
    assert inspect.get_annotations(start) in (wanted, wanted | {"return": tasks.RunOnPseudoflow})


@pytest.mark.parametrize("name", [*answering("max_flow"), "network_simplex"])
def test_a_function_has_the_defaults_of_its_record(name):
    algorithm = ALGORITHMS[name]
    parameters = inspect.signature(getattr(nx_maxflow_extra, name)).parameters.values()
    defaults = {each.name: each.default for each in parameters if each.kind is each.KEYWORD_ONLY}
    assert {name: value for name, value in defaults.items() if value} == algorithm.options


@pytest.mark.parametrize("name", ALGORITHMS)
def test_an_algorithm_has_its_own_checker(name):
    assert Checker in import_module(f"verify.algorithms.{name}").CHECKER.__mro__[1:]


def test_help_lists_the_table_and_imports_no_numpy():
    program = (
        "import sys; from nx_maxflow_extra.cli import main\n"
        "main(['solve', '--help']); sys.exit('numpy' in sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    text = " ".join(run.stdout.split())
    assert run.returncode == 0
    assert ", ".join(ALGORITHMS) in text
    assert f"the dynamic trees of {', '.join(taking('trees'))}" in text
