"""`replace`, and maximum flows that start from earlier ones."""

import gc
import math
import pickle
import weakref
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from questions import KINDS, assert_equal_or_rounded, assert_feasible, questions, terminals
from shapes import workloads

import verify
from nx_maxflow_extra import FlowNetwork
from nx_maxflow_extra.engines.algorithms import answering
from nx_maxflow_extra.kernels import widths
from nx_maxflow_extra.kernels.excess import mend
from nx_maxflow_extra.solvers.max_flow import tuning, warm

SIDES = ("source_side", "sink_side", "smallest_source_side", "cut_nodes")


def assert_same_optimum(flow, fresh):
    assert (flow.value, type(flow.value)) == (fresh.value, type(fresh.value))
    assert [getattr(flow, name) for name in SIDES] == [getattr(fresh, name) for name in SIDES]
    assert flow.cut_edges.tolist() == fresh.cut_edges.tolist()


@settings(max_examples=2 * settings().max_examples)
@given(questions(), st.data())
def test_a_chain_of_changes_gives_the_answers_of_fresh_solves(question, data):
    assume(question.tails and question.value() < math.inf)
    network = question.network()
    flow = question.solve(network)
    for _ in range(3):
        numbers = data.draw(st.sampled_from(KINDS))
        edge = st.integers(0, len(question.tails) - 1)
        changes = data.draw(st.dictionaries(edge, numbers | st.just(math.inf), max_size=4))
        capacities = [changes.get(*entry) for entry in enumerate(question.capacities)]
        question = question._replace(capacities=capacities)
        twist = data.draw(st.sampled_from(["none", "none", "terminals", "limits", "pickle"]))
        if twist == "terminals":
            sources, sinks = data.draw(terminals(question.count))
            question = question._replace(sources=sources, sinks=sinks)
        elif twist == "limits":
            question = question._replace(limits={question.heads[0]: data.draw(numbers)})
        elif twist == "pickle":
            flow = pickle.loads(pickle.dumps(flow))
        network = network.replace(capacities=changes)
        if (value := question.value()) == math.inf:
            with pytest.raises(nx.NetworkXUnbounded):
                question.solve(network, start=flow)
            continue
        method = data.draw(st.sampled_from(["auto"] * 14 + list(answering("max_flow"))))
        with verify.checking():
            flow = question.solve(network, start=flow, method=method)
        assert_equal_or_rounded(flow.value, value)
        assert_same_optimum(flow, question.solve())
        assert_feasible(question, flow)


def solved(name, edges=2000):
    problem = workloads.max_flow(name, edges)
    network = FlowNetwork.from_arrays(problem.tails, problem.heads, problem.capacities)
    ends = problem.source, problem.sink
    return network, ends, network.max_flow(*ends)


def few_changes(network, flow, seed):
    rng, capacities = np.random.default_rng(seed), network.capacities.copy()
    capacities[rng.choice(flow.cut_edges, 3)] *= 2
    capacities[rng.choice(np.flatnonzero(flow.flows), 3)] //= 2
    return network.replace(capacities=capacities)


@pytest.mark.parametrize("name", ["levels", "rmf", "segmentation", "roads", "matching"])
def test_a_few_changes_are_mended_with_no_other_engine(name):
    network, ends, flow = solved(name)
    for seed in range(4):
        network = few_changes(network, flow, seed)
        start = pickle.loads(pickle.dumps(flow)) if seed == 2 else flow
        flow = network.max_flow(*ends, start=start)
        assert flow.stats.keys() & {"mend", *answering("max_flow")} == {"mend"}
        assert_same_optimum(flow, network.max_flow(*ends))
    for start in flow, pickle.loads(pickle.dumps(flow)):
        as_floats = network.replace(capacities=network.capacities.astype(float))
        assert as_floats.max_flow(*ends, start=start).stats["pushes"] == 0


@pytest.mark.parametrize("name", ["levels", "rmf", "roads"])
def test_a_forest_that_aims_further_down_takes_in_the_supplies_on_its_way(name, monkeypatch):
    monkeypatch.setattr(mend, "LARGE_FOREST", 2)
    network, ends, _ = solved(name, 1200)
    with widths.forced(widths.UNCOMPILED):
        flow = network.max_flow(*ends)
        for seed in range(6):
            other = few_changes(network, flow, seed)
            with verify.checking():
                mended = other.max_flow(*ends, start=flow)
            assert_same_optimum(mended, other.max_flow(*ends))


@pytest.mark.parametrize("new", [0, 9, (1 << 33) - 1, 1 << 33, 1 << 62, -4])
@pytest.mark.parametrize("sources", [0, [0, 3]])
@pytest.mark.filterwarnings("ignore:negative capacities")
def test_one_changed_capacity_counts_in_full(new, sources):
    tails, heads, capacities = [0, 0, 1, 3], [1, 2, 2, 2], np.array([5, 1, 3, 1])
    network = FlowNetwork.from_arrays(tails, heads, capacities)
    flow, capacities[1] = network.max_flow(sources, 2), new
    right = 3 + max(new, 0) + (sources != 0)
    for change in capacities, {1: new}:
        once = network.replace(capacities=change)
        assert once.max_flow(sources, 2, start=flow).value == right
        assert once.replace(capacities={2: 4}).max_flow(sources, 2, start=flow).value == right + 1


def test_a_start_is_passed_over_when_everything_has_changed():
    network, ends, flow = solved("levels")
    other = network.replace(capacities=network.capacities[::-1])
    assert other.max_flow(*ends, start=flow).stats == other.max_flow(*ends).stats


def test_a_start_is_passed_over_when_it_cost_less_than_laying_it_out_would():
    network, ends, flow = solved("dense", 50_000)
    other = few_changes(network, flow, 0)
    assert other.max_flow(*ends, start=flow).stats == other.max_flow(*ends).stats


def test_mending_that_overruns_its_budget_gives_way(monkeypatch):
    for name in "LEAST_STEPS", "SHARE_OF_WORK", "SLIGHT_PASSES":
        monkeypatch.setattr(tuning, name, 0)
    network, ends, flow = solved("levels", 300)
    other = few_changes(network, flow, 0)
    with verify.checking():
        flow = other.max_flow(*ends, start=flow)
    assert flow.stats["mend"] == flow.stats["pseudoflow"] == 1
    assert_same_optimum(flow, other.max_flow(*ends))


@pytest.mark.parametrize("name", ["levels", "rmf", "roads"])
def test_many_changes_give_way_early_and_as_early_from_a_mended_start(name):
    network, ends, flow = solved(name, 30_000)
    closed = np.random.default_rng(0).choice(np.flatnonzero(flow.flows), 300).tolist()
    other = network.replace(capacities=dict.fromkeys(closed, 0))
    fresh, again = other.max_flow(*ends), network.max_flow(*ends, start=flow)
    effort = warm.history_of(flow.stats, len(network.nodes), len(network.tails), None).work
    for start in flow, again, pickle.loads(pickle.dumps(again)):
        mended = other.max_flow(*ends, start=start)
        assert_same_optimum(mended, fresh)
        assert effort / 10 < mended.stats["arc_scans"] - fresh.stats["arc_scans"] < effort / 2


@pytest.mark.parametrize("method", ["pseudoflow", "push_relabel", "ibfs", "goldfarb_hao"])
@pytest.mark.parametrize("unit", [1, 1 << 70, 1 << 130])
def test_threads_share_a_start_and_leave_it_as_it_was(method, unit):
    network, ends, _ = solved("rmf", 800)
    network = network.replace(capacities=network.capacities.astype(object) * unit)
    start, twin = (network.max_flow(*ends, method) for _ in range(2))
    others = [few_changes(network, twin, seed) for seed in range(8)]
    with ThreadPoolExecutor(4) as pool:
        flows = list(pool.map(lambda other: other.max_flow(*ends, start=start), others))
    for other, flow in zip(others, flows, strict=True):
        assert np.array_equal(flow.flows, other.max_flow(*ends, start=twin).flows)
        assert "mend" in flow.stats
        assert_same_optimum(flow, other.max_flow(*ends))
    assert np.array_equal(start.flows, twin.flows)
    assert_same_optimum(start, twin)


def test_a_result_does_not_keep_its_start_alive():
    network, ends, start = solved("roads", 300)
    flow = few_changes(network, start, 0).max_flow(*ends, start=start)
    watched = weakref.ref(start._state)
    del start
    gc.collect()
    assert watched() is None
    assert flow.flows.any()


@pytest.mark.parametrize("copy", [lambda flow: flow, lambda flow: pickle.loads(pickle.dumps(flow))])
def test_a_start_must_be_a_maximum_flow_on_the_same_edges(copy):
    network = FlowNetwork.from_arrays([0, 1], [1, 2], [5, 3])
    flow = copy(network.max_flow(0, 2))
    assert (
        FlowNetwork.from_arrays([0, 1], [1, 2], [5, 4], nodes=9).max_flow(0, 2, start=flow).value
        == 4
    )
    for other in (
        FlowNetwork.from_arrays([1, 0], [2, 1], [3, 5]),
        FlowNetwork.from_arrays([0, 1, 0], [1, 2, 2], [5, 3, 1]),
        FlowNetwork.from_arrays([0, 1], [1, 2], [5, 3], directed=False),
    ):
        with pytest.raises(nx.NetworkXError, match="other edges"):
            other.max_flow(0, 2, start=flow)
    for wrong in flow.flows, network.min_cost_flow({}):
        with pytest.raises(nx.NetworkXError, match="start must be a result of max_flow"):
            network.max_flow(0, 2, start=wrong)


def pipes(capacities=(5, 3, 1, 1), **options):
    ends = [0, 1, 0, 0], [1, 2, 2, 2]
    return FlowNetwork.from_arrays(*ends, np.array(capacities), nodes=list("sat"), **options)


def test_replace_shares_the_rest_and_copies_what_it_is_given():
    network, column = pipes(), np.array([5, 4, 1, 1])
    wider = network.replace(capacities=column)
    column[:] = 0
    assert (network.max_flow("s", "t").value, wider.max_flow("s", "t").value) == (5, 6)
    assert wider.tails is network.tails
    assert network.replace(costs={0: 2}).capacities is network.capacities
    assert network.replace(costs={0: 2}).min_cost_flow({"s": -3, "t": 3}).cost == 2
    assert network.replace(lower={0: 2}).min_cost_flow({"s": -2, "t": 2}).flows[1] == 2
    assert pickle.loads(pickle.dumps(wider)).capacities.tolist() == [5, 4, 1, 1]
    with pytest.raises(ValueError, match="WRITEABLE"):
        network.replace(capacities={0: 1}).capacities.flags.writeable = True


def test_replace_finds_edges_by_their_nodes():
    assert pipes().replace(capacities={("a", "t"): 9}).capacities.tolist() == [5, 9, 1, 1]
    assert pipes(directed=False).replace(capacities={("t", "a"): 9}).capacities[1] == 9


@pytest.mark.parametrize("dtype", [np.int8, np.int64, np.uint64, np.float32, np.float64, object])
@pytest.mark.parametrize(
    "new", [300, 0.1, 2**53 + 1, 2**70, math.inf, Fraction(1, 3), Decimal("0.1")]
)
def test_a_mapping_rounds_nothing_and_gives_the_kind_that_a_list_would(dtype, new):
    old = np.array([5, 3, 1, 1], dtype)
    changed = pipes(old).replace(capacities={3: new, 0: 4})
    assert changed.capacities.tolist() == [4, 3, 1, new]
    listed = pipes(np.array([4, *old[1:3], new], object))
    assert_same_optimum(changed.max_flow("s", "a"), listed.max_flow("s", "a"))


@pytest.mark.parametrize(
    ("new", "message"),
    [
        ([1, 2], "capacities has 2 entries, but must have 4"),
        ({4: 1}, "key 4 of capacities is not one of the 4 edges"),
        ({-1: 1}, "key -1 of capacities is not one"),
        ({True: 1}, "neither an edge's position nor a pair"),
        ({("t", "a"): 1}, "is not one of the 4 edges"),
        ({("s", "x"): 1}, "a node that is not in the network"),
        ({("s", "t"): 1}, r"parallel edges: give one of the positions \[2, 3\]"),
        ({0: 1, ("s", "a"): 2}, "is the same edge as 0"),
        ({1: "wide"}, r"capacity of edge 1 \('a', 't'\) is 'wide'"),
        ({1: math.nan}, r"capacity of edge 1 \('a', 't'\) is .*nan"),
        (pd.Series([1, 2, 3, 4], [3, 2, 1, 0]), "put its rows in the order of the edges"),
    ],
)
def test_replace_names_what_is_wrong(new, message):
    with pytest.raises(nx.NetworkXError, match=message):
        pipes().replace(capacities=new)
