import gc
import math
import random
import re

import pytest
from dict_trees import DictTrees
from faults import caught, invariants_of, planted
from networks import TREES, random_graph

import verify
from nx_maxflow_extra import goldfarb_hao
from nx_maxflow_extra.plugins.forests import forest_maker
from nx_maxflow_extra.plugins.hookspecs import Problem
from nx_maxflow_extra.plugins.registry import find_observer
from verify.trees.forests import ForestInvariants
from verify.trees.model import QUESTIONS, Model
from verify.trees.phantom import PhantomTrees
from verify.trees.stored import ParentPointers
from verify.trees.virtual import LinkCutTrees, VirtualTrees

PHANTOM, SPLAY, VIRTUAL, HEAP = (
    f"trees.{module}:" for module in ("phantom", "splay", "virtual", "linkcut")
)
NOT_A_ROOT = "goldfarb_hao.solver:Solver._pivot", "self.trees.evert(", "("
NO_ZIG_ZIG = VIRTUAL + "_rotate_to_root", "if side == upper_side:", "if False:"

# The invariant, part of its message, and the fault.
OF_PHANTOM = [
    ("phantom_valence", "valence 4", PHANTOM + "PhantomTrees.link", "_is_full(self, parent)",
     "_is_full(self, parent) and self.node[WORDS * parent + RIGHT] == NONE"),
    ("phantom_dummies", "valence 2", PHANTOM + "PhantomTrees.cut", "_remove_dummy(self, above)",
     "pass"),
    ("phantom_dummies", "finite label", PHANTOM + "PhantomTrees.__init__", "MAX_INDEX", "99"),
    ("phantom_dummies", "destroyed", PHANTOM + "_dummy_over_child",
     "= trees.node[WORDS * vertex + COLOR]", "= NONE"),
    ("phantom_dummies", "not those in no tree", PHANTOM + "_remove_dummy",
     "trees.spare_count += 1", "pass"),
    ("phantom_dummies", "not distinct", PHANTOM + "_remove_dummy", "SPARE] = dummy", "SPARE] = 0"),
    ("phantom_color_paths", "pieces|has values", PHANTOM + "_dummy_over_child",
     "= trees.node[WORDS * vertex + COLOR]", "= 0"),
    ("phantom_color_paths", "branches", PHANTOM + "_cut_child", "not has(", "has("),
    ("phantom_color_paths", "own color", VIRTUAL + "VirtualTrees.__init__", "COLOR] = vertex",
     "COLOR] = 0"),
    ("phantom_color_paths", "has values", PHANTOM + "_link_kin", "&= ~VALUED", "|= VALUED"),
    ("phantom_condensation", "values are missing", PHANTOM + "_remove_dummy",
     "swap_edges(trees, rest, child)", "pass"),
    ("virtual_middle_children", "dashed", PHANTOM + "PhantomTrees.swap_middle",
     "= child = new", "= child = max(old, new)"),
    ("tree_preconditions", "not a root", *NOT_A_ROOT),
]  # fmt: skip
OF_LINKCUT = [
    ("heap_order", "above a smaller", HEAP + "_meld", "MIN_LABEL] <",
     "MIN_LABEL] == 0 <"),
    ("heap_order", "in no heap", HEAP + "LinkCutTrees.cut", "part_right(self, vertex)",
     "self.node[WORDS * part_right(self, vertex) + HEAP_CHILD] = 0"),
    ("virtual_middle_children", "links of a heap", HEAP + "_remove", "PREVIOUS] = before",
     "PREVIOUS] = item"),
]  # fmt: skip
OF_NAIVE = [
    ("tree_contents", "values are", "trees.naive:NaiveTrees.change_value", "-= change", "-= 0"),
    ("tree_contents", "values are", "trees.naive:NaiveTrees.evert", "down, up)", "up, down)"),
]
# Faults of both splay back ends, with the operations that may be the first to run them.
CONTENTS = {"phantom": "phantom_condensation", "linkcut": "tree_contents"}
OF_SPLAYS = [
    (CONTENTS, "parent is", "evert", SPLAY + "SplayForest.evert", "reverse_below(self, vertex)",
     "pass"),
    ("virtual_min_values", "least values", "evert", VIRTUAL + "reverse_below", "^= REVERSED",
     "^= 0"),
    (CONTENTS, "label is", "change_label", SPLAY + "SplayForest.change_label", "= label", "= 0"),
    (CONTENTS, "values are", "change_value", SPLAY + "SplayForest.change_value", "change)", "0)"),
    (CONTENTS, "values are", "link", SPLAY + "hold_values", "= down", "= up"),
    ("virtual_shape", "disagree", "link", SPLAY + "hang_left", "PARENT] = parent",
     "PARENT] = NONE"),
    ("virtual_shape", "cycle", "link", SPLAY + "hang_left", "update(trees, parent)",
     "trees.node[WORDS * parent + PARENT] = root"),
    ("virtual_min_labels", "min-label is", "change_label", SPLAY + "SplayForest.change_label",
     "self.node[WORDS * vertex + MIN_LABEL] = least", "return"),
    ("virtual_min_labels", "over middle", "change_label", SPLAY + "SplayForest.change_label",
     "self.swap_middle(vertex, NONE, NONE)", "pass"),
    ("virtual_min_values", "least values", "link", VIRTUAL + "update", "MIN_DOWN] = down",
     "MIN_DOWN] = up"),
    ("virtual_min_values", "least values", "change_value", VIRTUAL + "add_below",
     "MIN_DOWN] -= change", "MIN_DOWN] -= 0"),
    ("virtual_min_values", "least values", "change_value", VIRTUAL + "add_below",
     "CHANGE] += change", "CHANGE] += 0"),
    ("virtual_min_values", "there are none", ".*", VIRTUAL + "update", " & ~BOUNDED", ""),
    ("tree_work", "changes of parent|steps", ".*", VIRTUAL + "_rotate_to_root",
     "trees.rotations += depth", "trees.steps += 9 * depth"),
    ("tree_answers", "gave", "find_min_value", SPLAY + "SplayForest.find_min_value",
     "if not has(self, vertex, BOUNDED):", "if True:"),
]  # fmt: skip
FAULTS = [
    *(("phantom", name, words, ".*", *fault) for name, words, *fault in OF_PHANTOM),
    *(("linkcut", name, words, ".*", *fault) for name, words, *fault in OF_LINKCUT),
    *(("naive", name, words, fault[0].split(".")[-1], *fault) for name, words, *fault in OF_NAIVE),
    *(
        (trees, CONTENTS[trees] if name is CONTENTS else name, *rest)
        for name, *rest in OF_SPLAYS
        for trees in CONTENTS
    ),
]


def solver(trees):
    return lambda G: goldfarb_hao(G, 0, 1, trees=trees)


def dense_graphs():
    return (random_graph(seed, 14, 150) for seed in range(30))


def watched_forest(trees, size):
    problem = Problem(algorithm="new", nodes=[], tails=[], heads=[], capacities=[], denominator=1)
    forest = forest_maker(trees, "python", find_observer(lambda: problem))(size)
    for vertex in range(size):
        forest.make_tree(vertex)
    return forest


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: " ".join(fault[:3]))
def test_planted_fault_is_named_at_its_step(fault):
    trees, invariant, words, operation, *where = fault
    with planted(*where):
        violation = caught(invariant, solver(trees), dense_graphs())
    assert re.search(words, violation.reason)
    assert re.fullmatch(operation, violation.operation)


def test_every_invariant_has_a_planted_fault():
    classes = ForestInvariants, ParentPointers, VirtualTrees, LinkCutTrees, PhantomTrees
    assert invariants_of(*classes) == {fault[1] for fault in FAULTS}


def test_valence_is_checked_between_the_steps_of_a_link():
    # The right trees result, but the dummy is attached before the child has made room.
    move = "_link_middle(trees, _cut_child(trees, vertex), dummy)"
    early = f"""\
_link(trees, dummy, vertex)
trees.node[WORDS * dummy + PARENT] = trees.node[WORDS * vertex + LEFT] = NONE
{move}"""
    with planted(PHANTOM + "_dummy_over_child", move, early):
        violation = caught("phantom_valence", solver("phantom"), dense_graphs())
    assert violation.operation == "link"


@pytest.mark.parametrize("trees", CONTENTS)
def test_splaying_without_zig_zig_steps_passes_the_bound_on_rotations(trees):
    def walk_a_path(size):
        forest = watched_forest(trees, size)
        for vertex in range(size - 1):
            forest.link(vertex, vertex + 1, 1, 1)
        forest.change_value(0, 1)

    with verify.checking():
        walk_a_path(200)
    with planted(*NO_ZIG_ZIG):
        violation = caught("tree_work", walk_a_path, [200])
    assert (violation.operation, "rotations" in violation.reason) == ("change_value", True)


def ask_at_the_bottom(operation):
    """No splay has balanced the virtual tree of this path, and vertex 0 is its deepest."""
    forest = watched_forest("phantom", 150)
    for vertex in range(150):
        forest.change_label(vertex, 5 + vertex)
    for vertex in range(149):
        forest.link(vertex, vertex + 1, 0, 0)
    getattr(forest, operation)(*((0, 1) if operation == "change_label" else (149,)))


@pytest.mark.parametrize(
    ("invariant", "operation", "old", "new"),
    [
        ("tree_work", "find_min_label", "self.steps - start > self.patience", "False"),
        ("virtual_min_labels", "change_label", "expose(self, vertex)", "pass"),
    ],
)
def test_long_search_that_no_splay_pays_for_is_named(invariant, operation, old, new):
    with verify.checking():
        ask_at_the_bottom(operation)
    with planted(f"{SPLAY}SplayForest.{operation}", old, new):
        assert caught(invariant, ask_at_the_bottom, [operation]).operation == operation


def test_steps_that_are_reported_build_the_phantom_trees():
    parent, rng = {}, random.Random(0)

    def observer(event, details, snapshot):
        if event == "phantom_step":
            assert (parent.get(details["vertex"]) is None) != (details["parent"] is None)
            parent[details["vertex"]] = details["parent"]

    forest = forest_maker("phantom", "python", observer)(30)
    for _ in range(300):
        if forest.find_parent(vertex := rng.randrange(1, 30)) < 0:
            forest.link(vertex, rng.randrange(min(vertex, 3)), 0, 0)
        else:
            forest.cut(vertex)
    color = forest.trees._inside()["color"]
    edges = {(color[v], color[p]) for v, p in parent.items() if p is not None}
    parents = {(v, forest.find_parent(v)) for v in range(30)}
    assert {(v, p) for v, p in edges if v != p} == {(v, p) for v, p in parents if p >= 0}


@pytest.mark.parametrize("trees", TREES)
@pytest.mark.parametrize("every", [1, 5])
@pytest.mark.parametrize("hubs", [2, 40])
def test_random_operations_break_no_invariant(trees, every, hubs):
    rng, model = random.Random(hubs), Model(40)
    with verify.checking(every) as report:
        forest = watched_forest(trees, 40)
        for v in range(40):
            model.make_tree(v)
        for _ in range(250):
            v, w, x, y = (rng.randrange(top) for top in (40, hubs, 40, 9))
            calls = [("evert", v), ("link", v, w, x, y), ("change_label", x, y), ("cut", x)]
            calls += [("change_value", w, y - 4), (rng.choice(QUESTIONS), x)]
            for operation, *arguments in rng.sample(calls, 4):
                rootless = operation == "find_value" and model.parent[x] < 0
                if not rootless and not model.objection(operation, arguments):
                    getattr(forest, operation)(*arguments)
                    if operation not in QUESTIONS:
                        getattr(model, operation)(*arguments)
    assert report.counts["tree_answers"] > 0


def test_observers_are_answered_and_shown_the_released_keys():
    seen = {}

    def observer(event, details, snapshot):
        seen[event] = details, snapshot()

    forest = forest_maker("phantom", "python", observer)(6)
    for leaf in range(1, 6):
        forest.link(leaf, 0, leaf, 0)
    trees = seen["forest"][0]["trees"]
    assert (trees.find_parent(5), trees.find_value(4), trees.find_root(3)) == (0, 4, 0)
    details, inside = seen["phantom_step"]
    assert details == {"forest": 0, "vertex": 7, "parent": 0}
    assert inside["color"] == [0, 1, 2, 3, 4, 5, 0, 0, -1, -1, -1, -1]
    assert set(inside) == {
        *("virtual_parent", "left", "right", "middle", "reverse", "color", "label", "min_label")
    }


def test_illegal_change_is_stopped_even_if_not_sampled():
    with planted(*NOT_A_ROOT):
        caught("tree_preconditions", solver("naive"), every=10**9)


@pytest.mark.parametrize(
    ("operation", "arguments", "objection"),
    [
        ("find_root", (4,), "only 4 vertices"),
        ("link", (2, -1, 0, 0), "only 4 vertices"),
        ("evert", (3,), "first operation"),
        ("make_tree", (1,), "with others"),
        ("cut", (1,), "is a root"),
        ("link", (0, 2, 0, 0), "not a root"),
        ("link", (1, 0, 0, 0), "same tree"),
        ("find_min_label", (1,), "not been set"),
    ],
)
def test_model_knows_each_precondition(operation, arguments, objection):
    model = Model(4)
    for vertex in range(3):
        model.make_tree(vertex)
    model.link(0, 1, 5, 0)
    assert objection in model.objection(operation, arguments)


@pytest.mark.parametrize("operation", ["find_min_value", "find_min_label"])
@pytest.mark.parametrize("answer", [None, -1, 0, 10**30, "x", [], math.nan])
def test_wrong_answer_of_a_users_back_end_is_named(operation, answer):
    broken = type("Broken", (DictTrees,), {operation: lambda self, v: answer})
    assert caught("tree_answers", solver(broken)).operation == operation


def test_users_back_end_that_loses_a_value_is_caught_at_the_pivot():
    class Forgetful(DictTrees):
        def change_value(self, v, delta):
            for w in list(self._ancestors(v))[:-1]:
                self.value[w, self.parent[w]] += delta

    assert "residual capacity is" in caught("basis_validity", solver(Forgetful)).reason


def test_ties_may_fall_either_way():
    class Contrary(DictTrees):
        def find_min_value(self, v):
            return min(self._ancestors(v), key=self._value_up)

    with verify.checking() as report:
        solver(Contrary)(random_graph(0, 20, 120, top=2))
    assert report.counts["tree_answers"] > 0


def test_unknown_algorithm_gets_a_model_for_each_live_forest():
    problem = Problem(algorithm="new", nodes=[], tails=[], heads=[], capacities=[], denominator=1)
    with verify.checking():
        make = forest_maker("naive", "python", find_observer(lambda: problem))
    forests = [make(size) for size in (71, 72)]
    forests[0].make_tree(5)
    with pytest.raises(verify.InvariantViolation, match=r"(?s)first operation.*<vertex 5>"):
        forests[1].evert(5)
    del forests[0]
    gc.collect()
    forests.append(make(1))
    gc.collect()
    assert {each.size for each in gc.get_objects() if type(each) is Model} & {71, 72} == {72}
