"""What was written against release 0.1.0, or stored with it, still works.

That release made the files here: `api.json` by `surface` below, `f9d4692.pickle` of a network
and results, and `names.pickle` of all else that is public and could be pickled.
"""

import inspect
import json
import pickle
import pickletools
from pathlib import Path

import networkx as nx
import pytest

import nx_maxflow_extra
import verify
from nx_maxflow_extra.cli import main

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "api.json").read_text("utf-8"))


def surface():
    """Map each public name to its parameters, as [name, kind, required], or to None."""
    network = nx_maxflow_extra.FlowNetwork.from_arrays([0], [1], [1])
    found = {
        f"{module.__name__}.{name}": getattr(module, name)
        for module in (nx_maxflow_extra, verify)
        for name in module.__all__
    }
    for name in "capacities", "flow_networks", "min_cost_networks":
        found[f"verify.strategies.{name}"] = getattr(verify.strategies, name)
    holders = {
        "network": network,
        "flow": network.max_flow(0, 1),
        "cheapest": network.min_cost_flow([-1, 1]),
        "report": verify.Report(),
        "violation": verify.InvariantViolation("name", "reason", "pivot"),
        "trees": nx_maxflow_extra.DynamicTrees,
        "hook": nx_maxflow_extra.plugin_manager.hook,
    }
    for title, holder in holders.items():
        for name in set(dir(holder)) - set(dir(AssertionError)):
            if not name.startswith("_"):
                member = getattr(holder, name)
                found[f"{title}.{name}"] = member.spec.function if title == "hook" else member
    return {name: parameters_of(found[name]) for name in sorted(found)}


def parameters_of(thing):
    if not inspect.isroutine(thing):
        return None
    parameters = inspect.signature(thing).parameters.values()
    return [[each.name, each.kind.name, each.default is each.empty] for each in parameters]


@pytest.fixture(scope="module")
def present():
    return surface()


@pytest.mark.parametrize("name", RELEASED["names"])
def test_a_released_name_takes_the_calls_that_it_took(name, present):
    old, new = RELEASED["names"][name] or [], present[name] or []
    by_name = {parameter: (kind, required) for parameter, kind, required in new}
    for position, (parameter, kind, required) in enumerate(old):
        assert by_name[parameter][0] == kind
        assert by_name[parameter][1] <= required
        if kind.startswith("POSITIONAL"):
            assert new[position][0] == parameter
    added = [each for each in new if each[0] not in {parameter for parameter, *_ in old}]
    assert not [each for each in added if each[2] and not each[1].startswith("VAR")]


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_the_command_keeps_its_flags(command, capsys):
    main([command, "--help"])
    assert set(RELEASED["flags"][command]) <= set(capsys.readouterr().out.split())


def test_the_back_end_keeps_its_functions():
    for name in RELEASED["backend"]:
        assert "maxflow_extra" in getattr(nx, name).backends


def test_released_networks_and_results_load():
    stored = pickle.loads((HERE / "f9d4692.pickle").read_bytes())
    assert stored["network"].max_flow("mill", "shop").value == 7.5
    assert stored["cheapest"].cost == 8
    assert stored["residual"].graph["flow_value"] == 2
    assert len(stored["flow_funcs"]) == 6
    for function in stored["flow_funcs"]:
        assert function is getattr(nx_maxflow_extra, function.__name__)


def test_released_functions_errors_and_factories_load():
    stored = pickle.loads((HERE / "names.pickle").read_bytes())
    for name, thing in stored["public"].items():
        assert thing is getattr(nx_maxflow_extra, name)
    assert stored["trees"] == {
        name: nx_maxflow_extra.tree_backends()[name] for name in stored["trees"]
    }
    assert (stored["infeasible"].nodes, stored["infeasible"].shortfall) == ({1}, 2)
    assert stored["unbounded"].edges in ([0, 1], [1, 0])
    assert repr(stored["problem"].nodes[-1]) == "<cutoff>"
    assert stored["report"].violations[0].invariant == "tree_answers"


@pytest.mark.parametrize("file", ["f9d4692.pickle", "names.pickle"])
def test_new_pickles_name_the_package_and_none_of_its_modules(file):
    data = pickle.dumps(pickle.loads((HERE / file).read_bytes()))
    words = {word for _, word, _ in pickletools.genops(data) if isinstance(word, str)}
    assert {word for word in words if word.startswith("nx_maxflow_extra")} == {"nx_maxflow_extra"}


def test_each_public_function_has_a_signature_that_can_be_read(present):
    """Annotations are evaluated when they are read, and networkx's classes take no subscript."""
    classes = (getattr(nx_maxflow_extra, name) for name in nx_maxflow_extra.__all__)
    for owner in filter(inspect.isclass, classes):
        for name, method in inspect.getmembers(owner, callable):
            module = getattr(method, "__module__", None) or ""
            if not name.startswith("_") and module.startswith("nx_maxflow_extra"):
                assert inspect.signature(method).return_annotation is not inspect.Signature.empty
