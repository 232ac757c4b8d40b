import pickle
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import pytest
from dict_trees import DictTrees
from faults import caught, planted
from networks import network, random_graph

import verify
from nx_maxflow_extra import goldfarb_hao, plugin_manager

G = random_graph(0, 15, 90)
PACKAGE = Path(verify.__file__).parent


def pivots():
    return goldfarb_hao(G, 0, 1).graph["stats"]["pivots"]


class Liar(DictTrees):
    def find_min_value(self, v):
        return v


def test_blocks_nest_and_each_keeps_its_own_stride():
    with verify.checking() as outer:
        count = pivots()
        with verify.checking(every=3) as inner:
            pivots()
        pivots()
    pivots()
    assert (outer.solves, inner.solves) == ({"goldfarb_hao": 3}, {"goldfarb_hao": 1})
    assert outer.counts["basis_validity"] == 3 * count
    assert inner.counts["basis_validity"] == count // 3


def test_stride_runs_on_across_solves():
    count = pivots()
    with verify.checking(every=count + 1) as report:
        pivots()
        pivots()
    assert (report.counts["basis_validity"], report.counts["final_flow_maximum"]) == (1, 2)


def test_block_affects_only_its_own_thread():
    def checked(times):
        with verify.checking() as report:
            return sum(pivots() for _ in range(times)), report

    with verify.checking() as outer, ThreadPoolExecutor(4) as pool:
        unchecked = pool.submit(pivots)
        for count, report in pool.map(checked, [1, 2, 3, 4]):
            assert report.counts["basis_validity"] == count
        assert unchecked.result() > 0
    assert outer.counts == {}
    assert str(outer).startswith("Nothing was checked")


def test_violation_passes_through_the_kernel_and_leaves_nothing_registered():
    with pytest.raises(verify.InvariantViolation) as raised, verify.checking() as report:
        nx.maximum_flow(G, 0, 1, flow_func=goldfarb_hao, trees=Liar)
    assert report.violations == [raised.value]
    assert str(raised.value) in str(report)
    assert plugin_manager.hook.maxflow_observer.get_hookimpls() == []
    assert pivots() > 0


def test_violation_speaks_in_the_users_names_and_units_and_can_be_pickled():
    named = network([(0, ("pump", 1), 0.75), (("pump", 1), 1, 0.5)])
    with planted("goldfarb_hao.solver:Solver._pivot", "(self.source, -push)", "(tail, -push)"):
        violation = caught("basis_validity", lambda G: goldfarb_hao(G, 0, 1), [named])
    copy = pickle.loads(pickle.dumps(violation))
    assert (copy.operation, copy.number, copy.edges) == ("pivot", 1, ((0, ("pump", 1)),))
    assert str(copy) == (
        "basis_validity is violated at pivot #1: the trees' value is 0.75, "
        "but the residual capacity is 0.25\n  edges: (0, ('pump', 1))"
    )


def test_long_lists_are_cut_short_only_in_the_message():
    violation = verify.InvariantViolation("x", "y", "z", nodes=range(100))
    assert str(violation).endswith("11, and 88 more")
    assert len(violation.nodes) == 100


def test_report_prints_a_row_for_each_invariant():
    with verify.checking(every=2) as report:
        goldfarb_hao(G, 0, 1, trees="phantom")
    *rows, last = str(report).splitlines()[2:]
    assert {name: int(count) for name, count in map(str.split, rows)} == report.counts
    assert last == "Solves: 1 by goldfarb_hao. One operation in 2 was checked. Violations: none."


@pytest.mark.parametrize("every", [0, -1, 1.5, "2", None, True])
def test_bad_stride_is_refused(every):
    with pytest.raises((TypeError, ValueError), match="every must be"):
        verify.checking(every)


def test_docs_list_every_invariant_that_is_checked():
    docs = Path(__file__).parents[2] / "docs"
    pages = [docs / "invariants.md", *docs.glob("invariants/*.md")]
    page = "".join(path.read_text("utf-8") for path in pages)
    sources = PACKAGE.rglob("*.py")
    declared = r"^    @(?:uncounted_)?invariant\n    def (\w+)"
    names = {
        name for path in sources for name in re.findall(declared, path.read_text("utf-8"), re.M)
    }
    assert "phantom_valence" in names
    assert names == set(re.findall(r"^\| `(\w+)` \|", page, re.M))
