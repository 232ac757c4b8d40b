import functools
import math

import networkx as nx
import pytest
from dict_trees import DictTrees
from networks import TREES

import verify
from nx_maxflow_extra.engines.algorithms import taking
from verify.trees import scenarios


class OneWayChange(DictTrees):
    def change_value(self, v, delta):
        for w in list(self._ancestors(v))[:-1]:
            self.value[w, self.parent[w]] += delta


class WholeTreeLabels(DictTrees):
    def find_min_label(self, v):
        return super().find_min_label(self.find_root(v))


class FloatValues(DictTrees):
    def link(self, v, w, alpha, beta):
        super().link(v, w, *(int(float(x)) if abs(x) < 1e300 else x for x in (alpha, beta)))


class ZeroAtTheRoot(DictTrees):
    def find_value(self, v):
        return 0 if (value := super().find_value(v)) == math.inf else value


class LabelsFirst(DictTrees):
    def make_tree(self, v):
        self.parent[v] = None

    def cut(self, v):
        self.least = self.label[v]
        super().cut(v)


class CommonValues(DictTrees):
    def __init__(self, n, values={}):  # noqa: B006
        super().__init__(n)
        self.value = values


class FiniteInfinity(DictTrees):
    def find_min_value(self, v):
        return min(self._ancestors(v), key=lambda w: min(self._value_up(w), 10**1000))


class Recursive(DictTrees):
    def find_root(self, v):
        return v if self.parent[v] is None else self.find_root(self.parent[v])


class BytesForParents(DictTrees):
    def link(self, v, w, alpha, beta):
        super().link(v, w % 256, alpha, beta)


class WearsOut(DictTrees):
    """Spoils the fortieth link of a small forest, which short sequences do not reach."""

    links = 0

    def link(self, v, w, alpha, beta):
        self.links += 1
        super().link(v, w, alpha + (self.links == 40 and len(self.parent) < 100), beta)


def failure(factory, **options):
    with pytest.raises(verify.InvariantViolation) as raised:
        verify.check_tree_backend(factory, **options)
    return raised.value


@pytest.mark.parametrize("factory", [*TREES, DictTrees])
def test_right_back_end_passes(factory):
    assert verify.check_tree_backend(factory, max_examples=15) is None


@pytest.mark.slow
@pytest.mark.parametrize(
    ("factory", "most_calls"),
    [(OneWayChange, 6), (WholeTreeLabels, 6), (FloatValues, 4), (ZeroAtTheRoot, 2)],
)
def test_fault_is_shrunk_to_a_short_program_that_shows_it(factory, most_calls):
    violation = failure(factory)
    verdict, *setup, last = (line.strip() for line in violation.reason.splitlines())
    assert violation.number == len(setup) <= most_calls
    answers = []
    for each in factory, DictTrees:
        exec("\n".join(setup), scope := {"factory": each})
        answers.append(eval(last, scope))
    assert answers[0] != answers[1]
    assert f"gave {answers[0]}, not" in verdict


@pytest.mark.slow
@pytest.mark.parametrize(
    "factory", [LabelsFirst, CommonValues, functools.cache(DictTrees), FiniteInfinity]
)
def test_forests_are_used_as_the_solvers_use_them(factory):
    violation = failure(factory)
    verdict, *setup, last = (line.strip() for line in violation.reason.splitlines())
    assert len(setup) < 12
    exec("\n".join(setup), scope := {"factory": DictTrees})
    assert f"gave {eval(last, scope)}," not in verdict


@pytest.mark.slow
@pytest.mark.parametrize(
    ("factory", "cause"), [(Recursive, RecursionError), (BytesForParents, type(None))]
)
def test_fault_that_needs_a_large_tree_is_found(factory, cause):
    violation = failure(factory, max_examples=1)
    assert isinstance(violation.__cause__, cause)
    assert len(violation.reason.splitlines()) <= 61


def test_every_solver_that_takes_trees_drives_the_back_end(monkeypatch):
    assert set(scenarios.SOLVERS) == set(taking("trees"))
    for name in taking("trees"):
        monkeypatch.setattr(scenarios, "SOLVERS", [name])
        with pytest.raises(verify.InvariantViolation, match=r"trees\.link\(") as raised:
            scenarios.run_solvers(type("Broken", (DictTrees,), {"link": lambda *_: 1 / 0}), 3)
        assert isinstance(raised.value.__cause__, ZeroDivisionError)


@pytest.mark.slow
def test_fault_that_only_a_solve_meets_is_found(monkeypatch):
    monkeypatch.setattr("verify.trees.state_machine.find_failure", lambda *_: None)
    assert failure(WearsOut).reason.startswith("the last of these calls gave")


def test_solve_that_fails_with_no_wrong_call_is_reported():
    made = iter([object()])
    with pytest.raises(verify.InvariantViolation, match=r"goldfarb_hao.*lacks make_tree"):
        scenarios.run_solvers(lambda n: next(made, None) or DictTrees(n), 1)


def test_exception_of_a_back_end_is_the_cause():
    violation = failure(type("Broken", (DictTrees,), {"find_root": lambda self, v: 1 / 0}))
    assert isinstance(violation.__cause__, ZeroDivisionError)
    assert violation.reason.endswith("trees.make_tree(0)\n    trees.find_root(0)")
    assert "make_tree" in failure(lambda n: object()).reason
    assert failure(lambda: None).operation == "factory"


def test_fault_that_shows_only_once_is_reported():
    answers = iter([5])
    once = type(
        "Once",
        (DictTrees,),
        {"find_root": lambda self, v: next(answers, None) or DictTrees.find_root(self, v)},
    )
    assert "gave 5" in failure(once).reason


def test_bad_arguments_are_refused():
    with pytest.raises(nx.NetworkXError, match="'phantom', not 'splay'"):
        verify.check_tree_backend("splay")
    with pytest.raises(ValueError, match="max_examples"):
        verify.check_tree_backend("naive", max_examples=0)
