"""Inside `checking`, each answer that leaves the package is proved."""

import pickle
import random
import threading
from itertools import combinations
from math import inf

import networkx as nx
import pytest
import scipy.sparse
from forgeries import answered, forged, refusal

import nx_maxflow_extra as package
import verify
from nx_maxflow_extra import FlowNetwork, FlowPath, Infeasible, Unbounded, pseudoflow
from nx_maxflow_extra.backend_info import FUNCTIONS, NAME

D = nx.DiGraph()
D.add_nodes_from([("s", {"demand": -3}), "a", ("t", {"demand": 3})])
D.add_edge("s", "a", capacity=3, weight=1)
D.add_edge("a", "t", capacity=2, weight=1)
D.add_edge("s", "t", capacity=2, weight=5)
FULL = {"s": {"a": 2, "t": 2}, "a": {"t": 2}, "t": {}}
CHEAP = {"s": {"a": 2, "t": 1}, "a": {"t": 2}, "t": {}}
DEAR = {"s": {"a": 1, "t": 2}, "a": {"t": 1}, "t": {}}
TOLL = nx.MultiDiGraph([(0, 1, {"capacity": 1}), (1, 2, {"weight": 1}), (1, 2, {"weight": 2})])

# Two cliques of four that share the nodes 2 and 3, and a node that hangs on 0 and 1.
U = nx.Graph([*combinations(range(4), 2), *combinations(range(2, 6), 2), (6, 0), (6, 1)])
nx.set_edge_attributes(U, 1, "capacity")
PATH = nx.path_graph(7)
nx.set_edge_attributes(PATH, 2, "weight")

ST = D, "s", "t"
WRONG = [
    ("maximum_flow", ST, (5, FULL)),
    ("maximum_flow", ST, (3, CHEAP)),
    ("maximum_flow", ST, (4, FULL | {"t": {"s": 0}})),
    ("maximum_flow", ST, nx.NetworkXUnbounded()),
    ("maximum_flow_value", ST, 3),
    ("minimum_cut", ST, (4, ({"s"}, {"a", "t"}))),
    ("minimum_cut", ST, (4, ({"s"}, {"t"}))),
    ("minimum_cut_value", ST, 5),
    ("gomory_hu_tree", (U,), PATH),
    ("stoer_wagner", (U,), (3, ([5], [0, 1, 2, 3, 4, 6]))),
    ("stoer_wagner", (U,), (2, ([5], [0, 1, 2, 3, 4, 6]))),
    ("network_simplex", (D,), (12, DEAR)),
    ("network_simplex", (D,), (18, CHEAP)),
    ("network_simplex", (D,), Infeasible("", {"t"}, 1)),
    ("capacity_scaling", (D,), (12, DEAR)),
    ("capacity_scaling", (D,), Unbounded("", "sas", [("s", "a"), ("a", "s")])),
    ("min_cost_flow", (D,), FULL),
    ("min_cost_flow_cost", (D,), 12),
    ("max_flow_min_cost", ST, CHEAP),
    ("max_flow_min_cost", (TOLL, 0, 2), {0: {1: {0: 1}}, 1: {2: {0: 0, 1: 1}}, 2: {}}),
    ("cost_of_flow", (D, CHEAP), 8),
    ("local_node_connectivity", (U, 0, 5), 3),
    ("local_edge_connectivity", (U, 0, 5), 2),
    ("node_connectivity", (U,), 1),
    ("node_connectivity", (U,), 3),
    ("node_connectivity", (U, 0, 1), 3),
    ("edge_connectivity", (U,), 3),
    ("edge_connectivity", (D,), 1),
    ("all_pairs_node_connectivity", (U, [0, 5]), {0: {5: 2}, 5: {0: 3}}),
    ("average_node_connectivity", (U,), 2),
    ("is_k_edge_connected", (U, 3), True),
    ("is_k_edge_connected", (U, 2), False),
    ("minimum_node_cut", (U,), {0, 2}),
    ("minimum_node_cut", (U,), {0, 2, 3}),
    ("minimum_st_node_cut", (U, 0, 5), {1, 2}),
    ("minimum_edge_cut", (U,), {(5, 2), (5, 3), (5, 4)}),
    ("minimum_edge_cut", (U,), {(6, 0), (6, 5)}),
    ("minimum_st_edge_cut", (U, 6, 5), {(6, 0), (0, 1)}),
    ("all_node_cuts", (U,), [{2, 3}, {0, 2}]),
    ("all_node_cuts", (U,), [{2, 3}, {2, 3}]),
    ("all_node_cuts", (U,), []),
    ("edge_disjoint_paths", (U, 6, 2), [[6, 0, 2]]),
    ("edge_disjoint_paths", (U, 6, 2), [[6, 0, 2], [6, 1, 0, 2]]),
    ("edge_disjoint_paths", (U, 6, 2), [[6, 0, 2], [6, 1, 3]]),
    ("node_disjoint_paths", (U, 6, 5), [[6, 0, 2, 5], [6, 1, 2, 4, 5]]),
    ("k_edge_components", (U, 3), [set(range(7))]),
    ("k_edge_components", (U, 3), [set(range(6))]),
    ("k_edge_subgraphs", (U, 4), [{0, 1, 2, 3}, {4}, {5}, {6}]),
    ("k_components", (U,), {1: [set(U)], 2: [set(U)]}),
    ("k_components", (U,), {1: [set(U)], 2: [set(U)], 3: [set(range(6))]}),
]


def ours(name, *arguments, **options):
    function = getattr(nx, name, None) or getattr(nx.algorithms.connectivity, name)
    answer = function(*arguments, backend=NAME, **options)
    return list(answer) if hasattr(answer, "__next__") else answer


def test_every_function_of_the_back_end_has_a_wrong_answer_here():
    assert {name for name, _, _ in WRONG} == {
        n for n, m in FUNCTIONS.items() if m != "backend_matching"
    }


@pytest.mark.parametrize(("name", "arguments", "wrong"), WRONG)
def test_the_back_end_is_proved(name, arguments, wrong):
    with verify.checking() as report:
        ours(name, *arguments)
        assert report.counts["answer"] >= 1
        with pytest.raises(verify.InvariantViolation) as caught:
            answered(f"backend.{name}", wrong, *arguments)
    assert (report.violations, caught.value.operation) == ([caught.value], name)


@pytest.mark.parametrize(
    ("name", "arguments", "wrong"), [c for c in WRONG if "min_cost" in c[0] or "simplex" in c[0]]
)
def test_the_functions_of_least_cost_are_proved(name, arguments, wrong):
    with verify.checking() as report:
        getattr(package, name)(*arguments)
        assert report.counts["answer"] == 1
        assert refusal(answered, name, wrong, *arguments)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_right_connectivities_pass(kind):
    for seed in range(12):
        draw, G = random.Random(seed), nx.empty_graph(8, kind)
        nx.add_path(G, G)
        G.add_edges_from((draw.randrange(8), draw.randrange(8)) for _ in range(5 * seed))
        calls = [("node_connectivity",), ("minimum_edge_cut",), ("minimum_node_cut",)]
        calls += [("node_disjoint_paths", 0, 7), ("edge_disjoint_paths", 0, 7, None, 2)]
        calls += [] if G.is_directed() else [("k_components",), ("all_node_cuts",)]
        with verify.checking(every=1000) as report:
            for name, *arguments in calls:
                ours(name, G, *arguments)
            list(package.k_edge_components(G, 3))
            list(package.k_edge_subgraphs(G, 3))
        assert report.counts["answer"] >= len(calls) + 2


def test_a_flow_function_is_proved(flow_func):
    with verify.checking() as report:
        R = flow_func(D, "s", "t")
        flow_func(D, "s", "t", residual=R, cutoff=2.5)
        with pytest.raises(nx.NetworkXUnbounded):
            flow_func(nx.path_graph(2), 0, 1)
    assert report.counts["answer"] == 3


@pytest.mark.parametrize(
    ("cutoff", "changes", "invariant"),
    [
        (None, {"flow_value": 3}, "stated_value"),
        (None, {("t", "s", "flow"): 0}, "residual_network"),
        (None, {("s", "a", "capacity"): 2}, "residual_network"),
        (None, {("a", "s", "capacity"): 3}, "residual_network"),
        (None, {("s", "t", "flow"): 1, ("t", "s", "flow"): -1}, "no_augmenting_path"),
        (None, {("s", "a", "flow"): 3, ("a", "s", "flow"): -3}, "flow_conservation"),
        (3, {}, "stated_value"),
        (4, {"flow_value": 5}, "stated_value"),
    ],
)
def test_a_wrong_residual_network_is_refused(cutoff, changes, invariant):
    R = pseudoflow(*ST)
    for key, value in changes.items():
        if isinstance(key, str):
            R.graph[key] = value
        else:
            R.edges[key[:2]][key[2]] = value
    with verify.checking():
        assert refusal(answered, "flow_func", R, *ST, cutoff=cutoff) == invariant


def test_a_small_graph_is_solved_as_it_is_unchecked_and_proved():
    unchecked = ours("maximum_flow", U, 0, 5), ours("network_simplex", D)
    with verify.checking() as report:
        assert (ours("maximum_flow", U, 0, 5), ours("network_simplex", D)) == unchecked
    assert (report.solves, report.counts) == ({}, {"answer": 2})
    assert "none by a kernel" in str(report)


def test_what_is_made_later_is_proved_when_it_is_read():
    network = FlowNetwork.from_arrays([0, 1], [1, 2], [2, 2], costs=[1, 1])
    pair = FlowNetwork.from_arrays([0], [1], [2], directed=False)
    with verify.checking() as report:
        flow, plan, tree = (
            network.max_flow(0, 2),
            network.min_cost_flow([-1, 0, 1]),
            pair.cut_tree(),
        )
        assert report.counts["answer"] == 3
        read = [*flow.paths(), *flow.cuts(), *flow.bottlenecks, *plan.paths()]
        cut, value = tree.cut(0, 1), tree.value(0, 1)
        assert (len(read), value, report.counts["answer"]) == (4, 2, 9)
        half = [FlowPath([0, 1, 2], [0, 1], 1)]
        assert refusal(answered, "MaxFlow.paths", half, flow) == "path_decomposition"
        assert refusal(answered, "MinCostFlow.paths", [], plan) == "path_decomposition"
        assert refusal(answered, "MaxFlow.cuts", [{0}], flow) == "every_minimum_cut"
        assert refusal(answered, "MaxFlow.bottlenecks", flow.cut_edges, flow) == "minimum_cut"
        assert refusal(answered, "CutTree.value", 3, tree, 0, 1) == "stated_value"
        assert refusal(answered, "CutTree.cut", cut, tree, 1, 0) == "minimum_cut"
    assert len(report.violations) == 6


def test_a_network_is_proved_by_each_of_its_methods():
    network = FlowNetwork.from_arrays([0, 1], [1, 2], [2, 3], costs=[1, 1])
    flow, plan = network.max_flow(0, 2), network.min_cost_flow([-1, 0, 1])
    calls = [
        ("max_flow", forged(flow, value=3), 0, 2),
        ("max_flow", nx.NetworkXUnbounded(), 0, 2),
        ("min_cost_flow", plan, [-2, 0, 2]),
        ("min_cost_flow", Infeasible("", {2}, 1), [-2, 0, 2]),
        ("max_flow_values", [3], [(0, 2)]),
        ("global_cut", forged(network.global_cut(), value=2)),
        ("cut_tree", nx.NetworkXUnbounded()),
    ]
    with verify.checking():
        for name, wrong, *arguments in calls:
            assert refusal(answered, f"FlowNetwork.{name}", wrong, network, *arguments)


def test_a_new_network_must_hold_what_it_was_given():
    network = FlowNetwork.from_arrays([0, 1], [1, 2], [2, inf])
    G = nx.DiGraph([(0, 1, {"capacity": 2}), (1, 2)])
    matrix = scipy.sparse.coo_array(([2, inf], ([0, 1], [1, 2])), shape=(3, 3))
    calls = [
        ("from_arrays", FlowNetwork, [0, 1], [1, 2], [2, inf]),
        ("from_networkx", FlowNetwork, G),
        ("from_scipy", FlowNetwork, matrix),
        ("replace", network),
    ]
    changes = {"capacities": [3, inf], "heads": [2, 2], "nodes": range(4), "directed": False}
    changes |= {"lower": [1, 0], "costs": [0, 1]}
    with verify.checking() as report:
        for count, (name, *arguments) in enumerate(calls):
            getattr(arguments[0], name)(*arguments[1:])
            assert report.counts["network_as_given"] == count + 1
            for change in changes.items():
                wrong = forged(network, **dict([change]))
                assert (
                    refusal(answered, f"FlowNetwork.{name}", wrong, *arguments)
                    == "network_as_given"
                )
        assert refusal(answered, "FlowNetwork.replace", network, network, capacities={(1, 2): 7})


@pytest.mark.parametrize("G", [nx.cycle_graph(6), nx.grid_2d_graph(2, 4), nx.path_graph(5)])
def test_any_node_cut_that_is_left_out_is_missed(G):
    cuts = list(nx.all_node_cuts(G, backend="maxflow_extra"))
    with verify.checking():
        assert answered("backend.all_node_cuts", cuts, G) == cuts
        for cut in cuts:
            others = [each for each in cuts if each != cut]
            assert refusal(answered, "backend.all_node_cuts", others, G) == "connectivity"


def test_a_pickle_must_hold_the_network(monkeypatch):
    network = FlowNetwork.from_arrays([0, 1], [1, 2], [2, inf], lower=[1, 0])
    restore = FlowNetwork.__setstate__
    with verify.checking() as report:
        pickle.dumps(network)
        assert report.counts["network_as_given"] == 1
        for change in {"_directed": False}, {"_lower": None}:
            monkeypatch.setattr(
                FlowNetwork, "__setstate__", lambda new, state, c=change: restore(new, state | c)
            )
            assert refusal(pickle.dumps, network) == "network_as_given"


def test_iterators_serve_both_the_call_and_its_proof():
    network = FlowNetwork.from_arrays([0, 1], [1, 2], [2, 3])
    with verify.checking() as outer, verify.checking() as inner:
        assert network.max_flow(iter([0]), t=iter([2])).value == 2
        assert network.max_flow_values(iter([iter([iter([0]), 2]), (1, 2)])) == [2, 3]
    assert outer.counts["answer"] == inner.counts["answer"] == 2


def test_a_block_proves_only_its_own_thread_while_it_is_open():
    answers = []
    wrong = "backend.maximum_flow_value", 99, *ST
    with verify.checking() as report:
        thread = threading.Thread(target=lambda: answers.append(answered(*wrong)))
        thread.start()
        thread.join()
    assert (answers, answered(*wrong), report.counts) == ([99], 99, {})


def test_a_warning_still_names_the_callers_line():
    with verify.checking(), pytest.warns(Warning, match="negative") as warned:
        pseudoflow(nx.DiGraph([(0, 1, {"capacity": -1})]), 0, 1)
    assert [each.filename for each in warned] == [__file__]
