"""Each tree back end against the naive one, and the naive one against its definition."""

import math
import random

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test
from networks import TREES

from nx_maxflow_extra import DynamicTrees, tree_backends
from nx_maxflow_extra.kernels import widths
from nx_maxflow_extra.kernels.trees import splay, virtual
from nx_maxflow_extra.kernels.trees.bridge import ForestForPython
from nx_maxflow_extra.plugins.forests import forest_maker

SIZE = 9
vertices = st.integers(0, SIZE - 1)
values = st.integers(-4, 4) | st.integers(-(2**70), 2**70)


def ancestors(forest, v):
    path = [v]
    while (parent := forest.find_parent(path[-1])) is not None:
        path.append(parent)
    return path


class Pair:
    """A back end and the naive model, driven together."""

    def __init__(self, name, size):
        self.trees, self.model = (tree_backends()[key](size) for key in (name, "naive"))
        self.labels = [0] * size
        for v in range(size):
            self.both("make_tree", v)

    def both(self, operation, *arguments):
        answers = [getattr(forest, operation)(*arguments) for forest in (self.trees, self.model)]
        assert answers[0] == answers[1]

    def link(self, v, w, alpha, beta):
        if self.model.find_root(v) != self.model.find_root(w):
            self.both("evert", v)
            self.both("link", v, w, alpha, beta)

    def cut(self, v):
        if self.model.find_parent(v) is not None:
            self.both("cut", v)

    def change_label(self, v, label):
        self.labels[v] = label
        self.both("change_label", v, label)

    def ask(self, v):
        for operation in "find_parent", "find_value", "find_root":
            self.both(operation, v)
        found = self.trees.find_min_value(v)
        assert found in ancestors(self.model, v)
        assert self.model.find_value(found) == self.model.find_value(self.model.find_min_value(v))
        found = self.trees.find_min_label(v)
        assert v in ancestors(self.model, found)
        assert self.labels[found] == self.labels[self.model.find_min_label(v)]


@pytest.mark.parametrize("name", ["linkcut", "phantom"])
def test_state_machine_agrees_with_the_naive_trees(name):
    class Machine(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            self.pair = Pair(name, SIZE)

        @rule(v=vertices, w=vertices, alpha=values, beta=values)
        def link(self, v, w, alpha, beta):
            self.pair.link(v, w, alpha, beta)

        @rule(v=vertices)
        def cut(self, v):
            self.pair.cut(v)

        @rule(v=vertices)
        def evert(self, v):
            self.pair.both("evert", v)

        @rule(v=vertices, delta=values)
        def change_value(self, v, delta):
            self.pair.both("change_value", v, delta)

        @rule(v=vertices, label=st.integers(-3, 9) | st.just(math.inf))
        def change_label(self, v, label):
            self.pair.change_label(v, label)

        @rule(v=vertices)
        def ask(self, v):
            self.pair.ask(v)

        @invariant()
        def model_meets_the_definitions(self):
            model, labels = self.pair.model, self.pair.labels
            paths = [ancestors(model, v) for v in range(SIZE)]
            for v, path in enumerate(paths):
                assert model.find_value(model.find_min_value(v)) == min(map(model.find_value, path))
                below = [labels[w] for w in range(SIZE) if v in paths[w]]
                assert labels[model.find_min_label(v)] == min(below)

    run_state_machine_as_test(Machine, settings=settings(stateful_step_count=40))


@pytest.mark.parametrize("name", ["linkcut", "phantom"])
@pytest.mark.parametrize("shape", ["star", "path", "random"])
@pytest.mark.parametrize("width", ["int64", "int128", "bigint"] if widths.COMPILED else ["python"])
def test_long_random_runs_agree_with_the_naive_trees(name, shape, width):
    size, rng = 80, random.Random(1)
    with widths.forced(width):
        pair = Pair(name, size)
    for _ in range(2500):
        v = rng.randrange(size)
        w = {"star": rng.randrange(2), "path": (v + 1) % size, "random": rng.randrange(size)}[shape]
        pair.link(v, w, rng.randrange(30), rng.randrange(30))
        pair.change_label(rng.randrange(size), rng.randrange(200))
        pair.both("change_value", rng.randrange(size), rng.randrange(-5, 6))
        pair.ask(rng.randrange(size))
        if rng.random() < 0.3:
            pair.cut(rng.randrange(size))


@pytest.mark.parametrize("name", TREES)
def test_label_change_at_the_bottom_of_a_deep_virtual_tree(name):
    pair = Pair(name, 300)
    for v in range(300):
        pair.change_label(v, 5)
    for v in range(299):
        pair.both("link", v, v + 1, 1, 1)
    pair.change_label(0, 1)
    assert pair.trees.find_min_label(299) == 0


@pytest.mark.parametrize("name", TREES)
def test_values_have_a_direction(name):
    trees = tree_backends()[name](3)
    assert isinstance(trees, DynamicTrees)
    trees.link(0, 1, 5, 7)
    trees.change_value(0, -2)
    assert (trees.find_value(0), trees.find_value(1)) == (3, math.inf)
    trees.evert(0)
    assert (trees.find_parent(1), trees.find_value(1), trees.find_parent(0)) == (0, 9, None)


@pytest.mark.parametrize("name", TREES)
@pytest.mark.parametrize(
    ("operation", "arguments", "error", "message"),
    [
        ("link", (0, 2, 1, 1), ValueError, "not a root"),
        ("link", (1, 0, 1, 1), ValueError, "same tree"),
        ("link", (2, 0, 0.5, 1), TypeError, "integer"),
        ("cut", (1,), ValueError, "is a root"),
        ("make_tree", (1,), ValueError, "with others"),
        ("evert", (3,), IndexError, "vertex 3"),
        ("find_root", (-1,), IndexError, "vertex -1"),
        ("change_label", (0, 2**40), ValueError, "magnitude"),
    ],
)
def test_broken_preconditions_are_refused(name, operation, arguments, error, message):
    trees = tree_backends()[name](3)
    trees.link(0, 1, 5, 7)
    with pytest.raises(error, match=message):
        getattr(trees, operation)(*arguments)
    assert [trees.find_parent(v) for v in range(3)] == [1, None, None]


def test_a_long_search_for_the_deepest_vertex_is_paid_for_by_a_splay():
    size = 200
    trees = forest_maker("linkcut", widths.UNCOMPILED, None)(size)
    for vertex in range(size):
        trees.make_tree(vertex)
    for vertex in range(size - 1):
        trees.link(vertex, vertex + 1, 1, 1)
    trees.find_root(0)
    # Splaying a path from its deepest vertex up leaves one long spine.
    for vertex in range(size):
        virtual.splay(trees, vertex)
    assert splay.deepest(trees, size - 1) == 0
    assert virtual.is_solid_root(trees, 0)


@pytest.mark.parametrize("name", ["linkcut", "phantom"])
@pytest.mark.parametrize("bits", [10, 100, 200])
def test_change_finder_lists_just_the_records_that_differ(name, bits):
    factory, draw, size = tree_backends()[name], random.Random(bits), 37
    width = widths.choose(1 << bits + 9, factory.source)
    kernel = factory.kernel(width, size)
    trees, last = widths.load(width, ForestForPython)(kernel), kernel.arrays()
    finder = last["follow"]()
    for v in range(1, size):
        for operation, *arguments in (
            ("link", v, draw.randrange(v), draw.getrandbits(bits), draw.getrandbits(bits)),
            ("change_label", draw.randrange(size), draw.randrange(9)),
            ("change_value", draw.randrange(v), 1 << bits),
            ("evert", draw.randrange(v)),
        ):
            getattr(trees, operation)(*arguments)
            now, changes = kernel.arrays(), finder.changes()
            for key, fields in ("node", virtual.WORDS), ("value", virtual.AMOUNTS):
                old, new = (each[key].reshape(-1, fields).tolist() for each in (last, now))
                assert changes[key] == {i: row for i, row in enumerate(new) if row != old[i]}
            assert changes["rotations"] == now["rotations"]
            last = now
