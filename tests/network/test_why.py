"""Paths, all minimum cuts, bottlenecks and lower bounds, against brute force."""

import math
import pickle
from fractions import Fraction
from itertools import islice, product

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from networks import NUMBERS, exact
from questions import (
    FEW,
    assert_equal_or_rounded,
    assert_feasible,
    assert_paths_add_up,
    questions,
)

from nx_maxflow_extra import FlowNetwork, Infeasible


def assert_explains(question, flow):
    cuts = list(question.cuts())
    value = min(total for total, _ in cuts)
    assert_equal_or_rounded(flow.value, value)
    assert_feasible(question, flow)
    widening = []
    for edge, capacity in enumerate(question.capacities):
        wider = [*question.capacities]
        wider[edge] = exact(capacity) + 1
        if question._replace(capacities=wider).value() > value:
            widening.append(edge)
    for result in flow, pickle.loads(pickle.dumps(flow)):
        sides = list(result.cuts())
        assert sorted(map(sorted, sides)) == sorted(
            map(sorted, {side for total, side in cuts if total == value})
        )
        assert sides[0] == result.smallest_source_side
        assert result.bottlenecks.tolist() == widening
        assert result.flows.tolist() == flow.flows.tolist()
        assert result.flows.dtype == flow.flows.dtype
        assert_paths_add_up(list(result.paths()), question.tails, question.heads, flow.flows)


@settings(max_examples=2 * settings().max_examples)
@given(questions())
def test_cuts_bottlenecks_and_paths(question):
    assume(question.value() < math.inf)
    flow = question.solve()
    assert_explains(question, flow)
    for path in flow.paths():
        assert path.nodes[0] in question.sources
        assert path.nodes[-1] in question.sinks
        assert type(path.amount) is type(flow.value)


@st.composite
def bounded_questions(draw):
    question = draw(questions([FEW, FEW, NUMBERS["fraction"], NUMBERS["wide"]]))
    choices = [0, 0, 0, 1, 1, Fraction(1, 2)] + [-1] * (not question.limits)
    lower = [draw(st.sampled_from(choices)) for _ in question.tails]
    capacities = [room + least for room, least in zip(question.capacities, lower, strict=True)]
    assume(any(lower))
    return question._replace(lower=lower, capacities=capacities, directed=True)


def shortfalls(question):
    """Yield each set of nodes with what must leave it, less what can enter: Hoffman's test."""
    terminals, limits = [*question.sources, *question.sinks], question.limits or {}
    rows = list(
        zip(question.tails, question.heads, question.capacities, question.lower, strict=True)
    )
    halves = [(False, False), (True, True), (False, True)]
    for inside in product(*(halves[: 2 + (node in limits)] for node in range(question.count))):
        if len({inside[node][node in question.sinks] for node in terminals}) == 1:
            short = -sum(limits[node] for node in limits if inside[node] == (False, True))
            for tail, head, capacity, least in rows:
                if tail != head and inside[tail][1] != inside[head][0]:
                    short += least if inside[tail][1] else -capacity
            yield {node for node in range(question.count) if inside[node][1]}, short


@settings(max_examples=2 * settings().max_examples)
@given(bounded_questions())
def test_lower_bounds_are_met_or_disproved(question):
    # Lower bounds against a terminal's own capacity are in the tests of mixtures.
    limits = (question.limits or {}).items()
    inner = {node: most for node, most in limits if node not in question.sources + question.sinks}
    question = question._replace(limits=inner)
    proofs = [(nodes, short) for nodes, short in shortfalls(question) if short > 0]
    if proofs:
        with pytest.raises(Infeasible, match="no flow meets the lower bounds") as caught:
            question.solve()
        assert (caught.value.nodes, caught.value.shortfall) in proofs
    elif question.value() == math.inf:
        with pytest.raises(nx.NetworkXUnbounded):
            question.solve()
    else:
        flow = question.solve()
        assert_explains(question, flow)
        assert question.solve(start=flow).value == flow.value
        free = question._replace(lower=None, capacities=[1] * len(question.tails))
        assert free.solve(start=flow).value == free.value()
        assert_explains(question, question.solve(start=free.solve()))


def test_lower_bounds_can_force_a_cycle_and_a_negative_value():
    network = FlowNetwork.from_arrays([0, 1, 2, 3], [1, 0, 3, 2], [1, 9, 9, 9], lower=[0, 3, 2, 0])
    flow = network.max_flow(0, 1)
    assert (flow.value, flow.flows.tolist()) == (-2, [1, 3, 2, 2])
    found = [(path.nodes, path.amount, path.is_cycle) for path in flow.paths()]
    assert found == [([0, 1, 0], 1, True), ([2, 3, 2], 2, True), ([1, 0], 2, False)]
    assert network.max_flow_values([(0, 1), (1, 0)]) == [-2, 9]


def test_lower_bounds_that_make_no_sense_are_refused_by_name():
    with pytest.raises(Infeasible, match=r"edge 1 \(1, 2\) has capacity 2, below its lower") as e:
        FlowNetwork.from_arrays([0, 1], [1, 2], [5, 2], lower=[0, 3]).max_flow(0, 2)
    assert (e.value.edge, e.value.shortfall) == (1, 1)
    with pytest.raises(nx.NetworkXNotImplemented, match="undirected edge"):
        FlowNetwork.from_arrays([0], [1], [5], lower=[1], directed=False).max_flow(0, 1)
    two_way = FlowNetwork.from_arrays([0], [1], [5], lower=[-3])
    assert two_way.max_flow(1, 0, node_capacities={0: 2}).flows.tolist() == [-2]
    with pytest.raises(nx.NetworkXNotImplemented, match=r"negative lower bound .* as node 0 has"):
        two_way.max_flow(0, 1, node_lower={0: 1})


def test_cuts_are_lazy_and_a_long_chain_needs_no_recursion():
    middle = np.arange(2, 202)
    ends = np.r_[0 * middle, middle], np.r_[middle, 0 * middle + 1]
    sides = islice(FlowNetwork.from_arrays(*ends, [1] * 400).max_flow(0, 1).cuts(), 300)
    assert len(set(map(frozenset, sides))) == 300
    flow = FlowNetwork.from_arrays(range(1500), range(1, 1501), [1] * 1500).max_flow(0, 1500)
    assert list(map(len, flow.cuts())) == list(range(1, 1501))
    assert (len(flow.bottlenecks), [len(path.edges) for path in flow.paths()]) == (0, [1500])


def test_writing_to_an_answer_changes_no_other():
    flow = FlowNetwork.from_arrays([0, 1], [1, 2], [2, 2], nodes=list("sat")).max_flow("s", "t")
    flow.flows[:] = 0
    cuts = flow.cuts()
    next(cuts).clear()
    assert list(cuts) == [{"s", "a"}]
    assert list(flow.paths()) == [(["s", "a", "t"], [0, 1], 2)]
