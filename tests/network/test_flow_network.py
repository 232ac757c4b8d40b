import math
import pickle
from decimal import Decimal
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import oracle
import pytest
import scipy.sparse
from hypothesis import assume, given
from hypothesis import strategies as st
from networks import NUMBERS, exact, graphs, network, random_graph

from nx_maxflow_extra import FlowNetwork

EXACT = NUMBERS["small"] | NUMBERS["wide"] | NUMBERS["fraction"]


def net_outflows(net, flows):
    balance = [0] * len(net.nodes)
    for tail, head, flow in zip(net.tails, net.heads, flows.tolist(), strict=True):
        balance[tail] += exact(flow)
        balance[head] -= exact(flow)
    return balance


@given(graphs(EXACT) | graphs(NUMBERS["decimal"]))
def test_flows_and_cuts_certify_each_other(G):
    net, right = FlowNetwork.from_networkx(G), oracle.max_flow_value(G, 0, 1)
    assume(right < math.inf)
    result = net.max_flow(0, 1)
    assert result.value == right
    assert net_outflows(net, result.flows) == [right, -right] + [0] * (len(G) - 2)
    assert list(zip(net.tails, net.heads, strict=True)) == list(G.edges())
    for flow, capacity in zip(result.flows.tolist(), net.capacities, strict=True):
        assert abs(exact(flow)) <= exact(capacity)
        assert flow >= 0 or not G.is_directed()
    assert sum(map(exact, net.capacities[result.cut_edges])) == right

    sides = [{0, *extra} for k in range(len(G) - 1) for extra in combinations(range(2, len(G)), k)]
    minimum = [side for side in sides if oracle.cut_capacity(G, side) == right]
    assert result.smallest_source_side == minimum[0]
    assert result.source_side == minimum[-1]
    assert result.sink_side == set(G) - minimum[-1]


@given(graphs(EXACT, infinite=False), st.data())
def test_several_terminals_and_node_capacities(G, data):
    order = data.draw(st.permutations(list(G)))
    split = data.draw(st.integers(1, len(G) - 1))
    sources, sinks = order[:split][:3], order[split:][:3]
    limits = data.draw(st.dictionaries(st.sampled_from(order), EXACT))
    H = network([((u, "out"), v, c) for (u, v), c in oracle.pair_capacities(G).items()])
    H.add_edges_from((v, (v, "out"), {"capacity": limits.get(v, math.inf)}) for v in G)
    H.add_edges_from([("s", v) for v in sources] + [((v, "out"), "t") for v in sinks])

    net = FlowNetwork.from_networkx(G)
    result = net.max_flow(sources, set(sinks), node_capacities=limits)
    assert result.value == oracle.max_flow_value(H, "s", "t")
    cut = [*net.capacities[result.cut_edges], *(limits[v] for v in result.cut_nodes)]
    assert sum(cut) == result.value
    parts = result.source_side, result.sink_side, result.cut_nodes
    assert sorted(v for part in parts for v in part) == list(G)
    balance = net_outflows(net, result.flows)
    assert not any(balance[v] for v in G if v not in sources + sinks)
    assert sum(balance[v] for v in sources) == result.value


def test_every_method_gives_the_same_value(flow_func):
    G = random_graph(1, 30, 200)
    result = FlowNetwork.from_networkx(G).max_flow(0, 1, flow_func.__name__)
    assert (result.value, (result.source_side, result.sink_side)) == nx.minimum_cut(G, 0, 1)
    assert result.stats.keys() == flow_func(G, 0, 1).graph["stats"].keys()


@pytest.mark.parametrize(
    ("capacities", "flows", "dtype"),
    [
        (np.array([200, 100], np.uint8), [100, 100], np.int64),
        (np.array([2**64 - 1, 2**63], np.uint64), [2**63, 2**63], object),
        ([2**70, 3], [3, 3], np.int64),
        (np.array([math.inf, 0.1]), [0.1, 0.1], np.float64),
        ([2**60 + 1, 1e30], [2**60 + 1, 2.0**60], object),
        ([Fraction(1, 3), 1], [Fraction(1, 3)] * 2, object),
        ([Decimal("0.1"), 1], [Decimal("0.1")] * 2, object),
    ],
)
def test_flows_are_never_cast_with_loss(capacities, flows, dtype):
    found = FlowNetwork.from_arrays([0, 1], [1, 2], capacities).max_flow(0, 2).flows
    assert (found.tolist(), found.dtype) == (flows, dtype)


def test_node_capacities_as_an_array_of_another_kind():
    net = FlowNetwork.from_arrays([0, 1], [1, 2], np.array([2**60 + 1, 5]))
    assert net.max_flow(0, 2, node_capacities=np.array([math.inf, 2.5, 9])).value == 2.5


@pytest.mark.parametrize("kind", ["csr_array", "csc_matrix", "coo_array", "lil_array"])
def test_from_scipy(kind):
    matrix = getattr(scipy.sparse, kind)(np.array([[0, 5, 1], [0, 7, 3], [0, 0, 0]]))
    result = FlowNetwork.from_scipy(matrix).max_flow(0, 2)
    entries = matrix.tocoo()
    flows = scipy.sparse.coo_array((result.flows, (entries.row, entries.col)), (3, 3))
    assert flows.toarray().tolist() == [[0, 3, 1], [0, 0, 3], [0, 0, 0]]


def test_named_nodes_and_a_tuple_that_is_one():
    net = FlowNetwork.from_arrays(
        [0, 1, 2], [3, 3, 3], [1, 2, 4], nodes=["a", "b", ("a", "b"), "t"]
    )
    assert [net.max_flow(s, "t").value for s in (("a", "b"), ["a", "b"], "a")] == [4, 3, 1]
    numbered = FlowNetwork.from_arrays([0], [1], [3], nodes=range(1, 4))
    assert numbered.max_flow(1, np.int8(2)).source_side == {1, 3}


def test_network_is_a_private_copy_and_pickles():
    tails, heads, capacities = np.array([0], np.int32), np.array([1], np.int32), np.array([3])
    net = FlowNetwork.from_arrays(tails, heads, capacities)
    tails[0], capacities[0] = 10**9, 0
    for twin in net, pickle.loads(pickle.dumps(net)):
        assert twin.max_flow(0, 1).value == 3
        with pytest.raises(ValueError, match="read-only"):
            twin.tails[0] = 5
        with pytest.raises(ValueError, match="WRITEABLE"):
            twin.heads.flags.writeable = True


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"tails": [[0, 1], 1]}, "tails and heads must hold hashable nodes.*list"),
        ({"tails": np.zeros((2, 1), int)}, r"tails must have one dimension.*\(2, 1\)"),
        ({"heads": [1]}, "heads has 1 entries, but must have 2"),
        ({"capacities": "3"}, "capacities must be an array or a list, not '3'"),
        ({"tails": np.array([0.0, math.nan])}, r"tails\[1\] is nan"),
        ({"tails": [0, 1.5], "nodes": 3}, r"tails\[1\] is 1.5"),
        ({"tails": [False, True]}, r"tails\[0\] is False"),
        ({"heads": np.array([1, -1])}, r"heads\[1\] is -1"),
        ({"heads": np.array([1, -1], np.int8)}, r"heads\[1\] is -1"),
        ({"heads": np.array([1, 2**32 + 2])}, r"heads\[1\] is 4294967298"),
        ({"heads": [1, 2**70]}, r"heads\[1\] is 1180"),
        ({"nodes": 2}, r"heads\[1\] is 2, but ids must be at least 0 and below 2"),
        ({"nodes": 10**12}, "nodes must be from 0 to"),
        ({"nodes": "aab"}, "nodes has 'a' more than once"),
        ({"capacities": np.array(["1", "2"])}, "capacities must hold real numbers.*U1"),
        ({"capacities": np.array([1j, 2])}, "capacities must hold real numbers.*complex"),
        ({"capacities": np.array([1, math.nan])}, r"edge 1 \(1, 2\) is .*nan"),
        ({"capacities": [1, None]}, r"edge 1 \(1, 2\) is None"),
        ({"capacities": np.ma.array([1, 2], mask=[0, 1])}, "masked"),
    ],
)
def test_bad_arrays_are_named(change, message):
    with pytest.raises(nx.NetworkXError, match=message):
        FlowNetwork.from_arrays(**{"tails": [0, 1], "heads": [1, 2], "capacities": [1, 2]} | change)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((0, 3), "node 3 not in graph"),
        ((-1, 2), "node -1 not in graph"),
        ((0.5, 2), "node 0.5 not in graph"),
        (([0, 1], [1, 2]), "same node: 1"),
        (([], 2), "at least one source"),
        ((0, 2, "fast"), "unknown method 'fast'.*pseudoflow"),
    ],
)
def test_bad_questions_are_named(arguments, message):
    with pytest.raises(nx.NetworkXError, match=message):
        FlowNetwork.from_arrays([0, 1], [1, 2], [1, 2]).max_flow(*arguments)


def test_what_a_call_cannot_honour_is_refused():
    with pytest.raises(TypeError, match="takes no option 'trees'"):
        FlowNetwork.from_arrays([0], [1], [1]).max_flow(0, 1, trees="naive")
    with pytest.raises(nx.NetworkXError, match="square"):
        FlowNetwork.from_scipy(scipy.sparse.csr_array((2, 3)))
    with pytest.raises(nx.NetworkXUnbounded, match="edges have 'weight'"):
        FlowNetwork.from_networkx(nx.karate_club_graph()).max_flow(0, 33)


def test_min_cost_flow_from_a_graph_with_demands_by_name():
    G = nx.DiGraph()
    G.add_edge("s", "t", capacity=1, weight=1)
    G.add_edges_from([("s", "a"), ("a", "t")], weight=2)
    result = FlowNetwork.from_networkx(G, weight="weight").min_cost_flow({"s": -3, "t": 3})
    assert (result.cost, result.flows.tolist()) == (9, [1, 2, 2])
