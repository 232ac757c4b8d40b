"""After a few changes nothing is copied until it is read, and a start's arrays serve again."""

import math
import pickle
import tracemalloc
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from shapes import workloads

import verify
from nx_maxflow_extra import FlowNetwork
from nx_maxflow_extra.kernels import widths
from nx_maxflow_extra.kernels.excess.mend import Mender

WHOLE = st.integers(0, 12)
COLUMNS = [
    (np.int64, WHOLE),
    (np.int64, WHOLE | st.sampled_from([1 << 40, 1 << 59, 1 << 62])),
    (np.uint8, WHOLE),
    (np.float32, WHOLE.map(lambda whole: whole / 4)),
    (np.float64, WHOLE.map(lambda whole: whole / 10)),
    (np.float64, WHOLE.map(lambda whole: whole * 99.9) | st.sampled_from([0.001, 1e300, math.inf])),
    (object, WHOLE | st.just(math.inf)),
    (object, WHOLE | st.sampled_from([0.5, 2.0, 2**53 + 1])),
    (object, WHOLE | st.sampled_from([Fraction(1, 3), Fraction(5, 2), Decimal("0.5")])),
]
LIMITS = st.none() | st.sampled_from([{}, {3: 7}, {3: 7.0}, {4: 7}, {3: 0.125, 5: 9}, np.arange(7)])


def answers(flow):
    sides = flow.source_side, flow.smallest_source_side, flow.cut_nodes
    return flow.value, type(flow.value), sides, flow.bottlenecks.tolist()


@settings(max_examples=3 * settings().max_examples)
@given(st.data(), st.sampled_from(COLUMNS), st.booleans(), st.sampled_from([0, [0, 2]]))
def test_any_result_of_a_family_of_networks_starts_any_other(data, kind, directed, sources):
    dtype, numbers = kind
    node = st.integers(0, 5)
    pairs = data.draw(st.lists(st.tuples(node, node), min_size=8, max_size=20))
    # The one edge into the sink is finite, and never changes.
    tails, heads = zip(*pairs, (5, 6), strict=True)
    column = np.array([*(data.draw(numbers) for _ in pairs), 40], dtype)
    usual = data.draw(LIMITS)

    def solve(network, start=None, limits=usual):
        return network.max_flow(sources, 6, node_capacities=limits, start=start)

    def afresh(column):
        return FlowNetwork.from_arrays(tails, heads, column, directed=directed)

    family = [(afresh(column), column)]
    flows = [solve(family[0][0])]
    for _ in range(5):
        network, column = data.draw(st.sampled_from(family))
        changes = data.draw(st.dictionaries(st.integers(0, len(pairs) - 1), numbers, max_size=2))
        column = column.copy()
        column[list(changes)] = np.array(list(changes.values()), dtype)
        given = column.copy()
        by_mapping = {edge: column[edge] for edge in changes}
        network = network.replace(capacities=data.draw(st.sampled_from([by_mapping, given])))
        given[:] = 0
        family.append((network, column))
        flows.append(solve(network, data.draw(st.sampled_from(flows))))
    for (network, column), flow in zip(family, flows, strict=True):
        assert network.capacities.tolist() == column.tolist()
        with verify.checking():
            again = solve(network, flow)
        right = answers(solve(afresh(column)))
        assert answers(flow) == answers(again) == answers(solve(network)) == right
        other = data.draw(LIMITS)
        assert answers(solve(network, flow, other)) == answers(solve(afresh(column), None, other))
        assert all(abs(amount) <= most for amount, most in zip(flow.flows, column, strict=True))


@settings(max_examples=3 * settings().max_examples)
@given(st.data(), st.sampled_from([1.0, 0.1, 2.0**50]), st.booleans(), st.sampled_from([0, [0, 2]]))
def test_floats_that_need_ever_finer_units(data, size, directed, sources):
    node = st.integers(0, 5)
    pairs = data.draw(st.lists(st.tuples(node, node), min_size=8, max_size=20))
    tails, heads = zip(*pairs, (5, 6), strict=True)
    numbers = st.sampled_from([1, 3, 7, 12, math.inf])
    column = size * np.array([*(data.draw(numbers) for _ in pairs), 640])
    limits = data.draw(LIMITS)

    def afresh(column):
        return FlowNetwork.from_arrays(tails, heads, column, directed=directed)

    def solve(network, start=None):
        return network.max_flow(sources, 6, node_capacities=limits, start=start)

    family = [(network := afresh(column), column, solve(network))]
    for _ in range(6):
        network, column, own = data.draw(st.sampled_from(family))
        edge, column = data.draw(st.integers(0, len(pairs) - 1)), column.copy()
        column[edge] /= 2.0 ** data.draw(st.sampled_from([1, 2, 3, 25, 55, 70]))
        network = network.replace(capacities={edge: column[edge]})
        start = data.draw(st.sampled_from([own, *(flow for *_, flow in family)]))
        with verify.checking():
            checked = solve(network, start)
        flow = solve(network, start)
        assert answers(flow) == answers(checked) == answers(solve(afresh(column)))
        assert answers(solve(network)) == answers(flow)
        assert np.all(np.abs(flow.flows) <= column)
        family.append((network, column, flow))


def solved(name, edges, change=np.asarray, directed=True):
    problem = workloads.max_flow(name, edges)
    columns = problem.tails, problem.heads, change(problem.capacities)
    network = FlowNetwork.from_arrays(*columns, directed=directed)
    ends = problem.source, problem.sink
    return network, ends, network.max_flow(*ends)


@pytest.mark.parametrize("name", ["levels", "roads", "segmentation"])
def test_a_start_gives_the_same_flow_whatever_it_has_served_before(name):
    network, ends, start = solved(name, 3000)
    others = [
        network.replace(capacities={edge: factor * network.capacities[edge]})
        for edge in start.cut_edges[:6]
        for factor in (0, 2)
    ]
    flows = [other.max_flow(*ends, start=start) for other in others]
    for other, flow in zip(others, flows, strict=True):
        first = other.max_flow(*ends, start=network.max_flow(*ends))
        assert flow.stats == first.stats
        assert np.array_equal(flow.flows, first.flows)
        assert np.array_equal(pickle.loads(pickle.dumps(flow)).flows, first.flows)


def test_a_start_gives_the_same_flow_whatever_units_it_has_served_before():
    network, ends, start = solved("levels", 3000, lambda column: 1.0 * (column | 1))
    edge = start.cut_edges[0]
    for share in 2, 8, 1, 2, 2:
        other = network.replace(capacities={edge: network.capacities[edge] / share})
        flow, first = (other.max_flow(*ends, start=it) for it in (start, network.max_flow(*ends)))
        assert flow.value == start.value - network.capacities[edge] * (1 - 1 / share)
        assert np.array_equal(flow.flows, first.flows)


def test_a_long_chain_of_single_changes_stays_right():
    network, ends, flow = solved("segmentation", 3000)
    rng = np.random.default_rng(0)
    for edge in rng.choice(len(network.tails), 150):
        network = network.replace(capacities={edge: rng.integers(200)})
        flow = network.max_flow(*ends, start=flow)
        assert flow.value == network.max_flow(*ends).value
    assert answers(flow) == answers(network.max_flow(*ends))


def test_an_interrupted_solve_does_not_spoil_its_start(monkeypatch):
    def interrupt(self):
        raise KeyboardInterrupt

    with widths.forced(widths.UNCOMPILED):
        network, ends, start = solved("roads", 1000)
        other = network.replace(capacities=dict.fromkeys(start.cut_edges[:3], 5000))
        before = other.max_flow(*ends, start=start)
        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):  # noqa: PT012
            patch.setattr(Mender, "_search", interrupt)
            other.max_flow(*ends, start=start)
        assert np.array_equal(other.max_flow(*ends, start=start).flows, before.flows)


@pytest.mark.parametrize("limits", [None, {1: 50}])
@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize(
    ("change", "more"),
    [
        (np.asarray, 0),
        (np.int32, 0),
        (np.ndarray.tolist, 0),
        (lambda column: column * 1.1, 0),
        (np.float64, 0.25),
    ],
)
def test_a_question_on_one_edge_takes_far_less_memory_than_a_column(change, more, directed, limits):
    network, ends, _ = solved("segmentation", 30_000, change, directed)
    start = network.max_flow(*ends, node_capacities=limits)
    edges = start.cut_edges[:5]

    def ask(edge):
        wider = network.replace(capacities={edge: 2 * network.capacities.item(edge) + more})
        return wider.max_flow(*ends, node_capacities=limits, start=start)

    ask(edges[0])
    tracemalloc.start()
    try:
        flows = list(map(ask, edges))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 2 * len(network.tails)
    assert all(flow.value >= start.value for flow in flows)


@pytest.mark.parametrize("lower", [None, [1, 0]])
@pytest.mark.parametrize(
    ("capacities", "limit", "value"),
    [
        (np.array([9, 9], np.uint8), 300, 9),
        (np.array([9, 9]), 2.5, 2.5),
        (np.array([9, 9]), 20.0, 9.0),
        (np.array([9, 9]), math.inf, 9),
        (np.array([9, 9]), Fraction(7, 3), Fraction(7, 3)),
        (np.array([9.0, 9.0]), 2, 2.0),
        (np.array([math.inf, math.inf]), 2, 2),
        (np.array([2**62 + 1] * 2), 2**70, 2**62 + 1),
        (np.array([2**64 - 1] * 2, np.uint64), 2**63 - 1, 2**63 - 1),
    ],
)
def test_node_capacities_of_another_dtype_keep_every_number(capacities, limit, value, lower):
    network = FlowNetwork.from_arrays([0, 1], [1, 2], capacities, lower=lower)
    for limits in {1: limit}, np.array([limit] * 3):
        found = network.max_flow(0, 2, node_capacities=limits).value
        assert (found, type(found)) == (value, type(value))
