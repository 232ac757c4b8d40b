import math

import networkx as nx
import pytest
from dict_trees import DictTrees
from networks import TREES

import verify


class OneWayChange(DictTrees):
    def change_value(self, v, delta):
        for w in list(self._ancestors(v))[:-1]:
            self.value[w, self.parent[w]] += delta


class WholeTreeLabels(DictTrees):
    def find_min_label(self, v):
        return super().find_min_label(self.find_root(v))


class FloatValues(DictTrees):
    def link(self, v, w, alpha, beta):
        super().link(v, w, float(alpha), float(beta))


class ZeroAtTheRoot(DictTrees):
    def find_value(self, v):
        return 0 if (value := super().find_value(v)) == math.inf else value


def failure(factory):
    with pytest.raises(verify.InvariantViolation) as raised:
        verify.check_tree_backend(factory)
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
