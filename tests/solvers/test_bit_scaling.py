"""Floats far apart, and huge numbers, are solved exactly and in machine integers."""

import math
import sys
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from certificates import assert_proves_itself, instance_of
from hypothesis import example, given, reject
from hypothesis import strategies as st
from shapes import shape

import verify
from nx_maxflow_extra import COMPILED, FlowNetwork
from nx_maxflow_extra.engines.algorithms import answering
from nx_maxflow_extra.kernels import widths
from nx_maxflow_extra.solvers.max_flow import solve, tuning
from nx_maxflow_extra.solvers.solve import solve as solve_instance

VERTEX = st.integers(0, 7)
FLOATS = st.one_of(
    st.floats(0, allow_nan=False),
    st.floats(0, 4),
    st.floats(0, 1e-305),
    st.builds(
        math.ldexp, st.sampled_from([1, 0.1, 0.3, 1 + 2**-52]), st.integers(-3, 3).map((45).__mul__)
    ),
)
EDGES = st.lists(
    st.tuples(VERTEX, VERTEX, FLOATS).filter(lambda e: e[0] != e[1]), min_size=8, max_size=40
)


def by_phases(instance, few_edges):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solve, "wants_bit_scaling", lambda instance, _: instance.capacity.is_floats)
        patch.setattr(tuning, "FEW_PHASE_ARCS", few_edges)
        return solve_instance(instance)


@pytest.mark.parametrize("few_edges", [0, 6])
@given(listed=EDGES)
@example(
    listed=[(0, 2, 1.7e308), (0, 2, 1.7e308), (2, 1, 1.7e308), (2, 1, 1.7e308), (2, 1, 5e-324)]
)
def test_phases_give_the_exact_flow_and_cuts(few_edges, listed):
    tails, heads, capacities = zip(*listed, strict=True)
    try:
        solution = by_phases(instance := instance_of(8, tails, heads, capacities), few_edges)
    except nx.NetworkXUnbounded:
        reject()
    assert_proves_itself(instance, solution, capacities)


@pytest.mark.parametrize("directed", [True, False])
@given(listed=EDGES, few_edges=st.sampled_from([0, 6]))
def test_flows_as_floats_are_the_exact_ones_rounded_toward_zero(directed, listed, few_edges):
    tails, heads, capacities = zip(*listed, strict=True)
    network = FlowNetwork.from_arrays(tails, heads, capacities, nodes=8, directed=directed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solve, "wants_bit_scaling", lambda instance, _: instance.capacity.is_floats)
        patch.setattr(tuning, "FEW_PHASE_ARCS", few_edges)
        try:
            flow = network.max_flow(0, 1)
        except nx.NetworkXUnbounded:
            reject()
        shown = flow.flows.tolist()
    assert shown == list(map(flow._instance.scale.toward_zero, flow._solution.flows().tolist()))


SPREADS = {
    "one tiny": lambda whole, rng: np.append(whole[1:] * 1.0, 1e-200),
    "tenths and one tiny": lambda whole, rng: np.append(1e-200, whole[1:] * 0.1),
    "all over": lambda whole, rng: whole * 10 ** rng.uniform(-150, 150, len(whole)),
    "bell curve": lambda whole, rng: whole * np.exp(-(rng.normal(0, 6, len(whole)) ** 2)),
}


@pytest.mark.parametrize("spread", SPREADS)
@pytest.mark.parametrize("name", ["levels", "matching", "segmentation", "roads", "river", "pit"])
def test_whole_families_in_phases(name, spread):
    p = shape(name, 400)
    capacities = SPREADS[spread](p.capacities, np.random.default_rng(0))
    instance = instance_of(p.n, p.tails, p.heads, capacities, p.source, p.sink)
    solution = by_phases(instance, 20)
    assert solution.stats["stages"] >= 1
    assert_proves_itself(instance, solution, capacities.tolist())


def test_each_phase_and_the_whole_answer_are_verified():
    p = shape("roads", 150)
    capacities = SPREADS["all over"](p.capacities, np.random.default_rng(0))
    with verify.checking(every=20) as report:
        solution = by_phases(instance_of(p.n, p.tails, p.heads, capacities, p.source, p.sink), 20)
    assert report.solves["combined"] == 1
    assert report.counts["final_flow_maximum"] > solution.stats["stages"] > 1


@pytest.fixture
def engine_sizes(monkeypatch):
    """List the width and the number of edges of every engine that is started."""
    started, load = [], widths.load

    def spy(width, kernel):
        if not kernel.__name__.startswith("start"):
            return load(width, kernel)
        return lambda task: started.append((width, len(task.tails))) or load(width, kernel)(task)

    monkeypatch.setattr(widths, "load", spy)
    return started


@pytest.mark.skipif(not COMPILED, reason="uncompiled kernels have one width")
@pytest.mark.parametrize("spread", SPREADS)
@pytest.mark.parametrize("name", ["levels", "matching", "segmentation"])
def test_the_value_and_cut_need_no_wide_solve_of_any_size(name, spread, engine_sizes):
    p = shape(name, 10_000)
    capacities = SPREADS[spread](p.capacities, np.random.default_rng(0))
    flow = FlowNetwork.from_arrays(p.tails, p.heads, capacities).max_flow(p.source, p.sink)
    assert flow.value == float(sum(map(Fraction, capacities[flow.cut_edges].tolist())))
    assert all(width == "int64" or size <= tuning.FEW_PHASE_ARCS for width, size in engine_sizes)


@pytest.mark.parametrize("method", ["auto", *answering("max_flow")])
@pytest.mark.parametrize("huge", [1e300, sys.float_info.max, sys.maxsize, 10**100], ids=str)
def test_a_huge_capacity_for_infinity_leaves_the_solve_narrow(huge, method, engine_sizes):
    capacities = [huge, huge, 3, 4, 2, huge]
    network = FlowNetwork.from_arrays([0, 0, 2, 3, 3, 4], [2, 3, 4, 4, 1, 1], capacities)
    flow = network.max_flow(0, 1, method)
    assert (flow.value, flow.flows.tolist()) == (9, [3, 6, 3, 4, 2, 7])
    assert type(flow.value) is type(huge)
    assert not COMPILED or [width for width, _ in engine_sizes] == ["int64"]


@pytest.mark.parametrize("huge", [1e300, 10**100], ids=str)
def test_a_path_of_huge_capacities_is_still_filled(huge):
    network = FlowNetwork.from_arrays([0, 2, 0, 3, 3], [2, 1, 3, 1, 2], [huge, 2 * huge, 1, 1, 1])
    flow = network.max_flow(0, 1)
    assert flow.flows[0] == huge
    assert flow.cut_edges.tolist() == [0, 2]
