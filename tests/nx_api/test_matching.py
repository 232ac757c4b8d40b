"""The back end's matchings, covers and widths against networkx's, each proved as it is given."""

import math
import random
from contextlib import ExitStack, contextmanager
from decimal import Decimal
from fractions import Fraction
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from networkx import bipartite

import verify
from nx_maxflow_extra.backend_info import NAME
from nx_maxflow_extra.nx_api import small_matching, wanted_matchings, weighted_matching
from nx_maxflow_extra.solvers import matching as solver

MAXIMUM = [bipartite.hopcroft_karp_matching, bipartite.eppstein_matching]
FULL = bipartite.minimum_weight_full_matching
WEIGHTED = [nx.max_weight_matching, nx.min_weight_matching]
NAMES = [int, str, lambda node: (node, "a"), lambda node: node if node % 3 else frozenset({node})]
# networkx's arithmetic is exact on these, so its answers can be compared.
NUMBERS = [int, np.int32, lambda k: k / 4, lambda k: k / 2 if k % 2 else k, lambda k: k > 0]


@contextmanager
def priority():
    """Take even the tiny graphs that networkx would keep."""
    is_tiny = mock.patch.multiple(wanted_matchings, _is_tiny=lambda *_: False, _TINY_PRODUCT=-1)
    with nx.config.backend_priority(algos=[NAME]), is_tiny:
        yield


@contextmanager
def proved(by_flows=False):
    with ExitStack() as stack:
        if by_flows:
            stack.enter_context(
                mock.patch.object(small_matching, "maximum_matching", return_value=None)
            )
            stack.enter_context(mock.patch.object(solver, "_FREE_STEPS", -(10**9)))
            stack.enter_context(mock.patch.object(weighted_matching, "_FEW_WEIGHTS", 0))
        yield stack.enter_context(verify.checking())


def outcome(function, *arguments, **options):
    try:
        return function(*arguments, **options)
    except Exception as error:
        return error


def answers(function, *arguments, **options):
    """Return networkx's outcome, and ours: named, named and by flows alone, and by priority."""
    theirs, ours = outcome(function, *arguments, **options), []
    for by_flows in False, True:
        with proved(by_flows) as report:
            ours.append(outcome(function, *arguments, backend=NAME, **options))
        assert not report.violations
        assert isinstance(ours[-1], Exception) or report.counts["answer"] == 1
    with priority():
        ours.append(outcome(function, *arguments, **options))
    assert [type(each) for each in ours] == [type(theirs)] * 3
    if isinstance(theirs, Exception):
        assert str(ours[-1]) == str(theirs)
    return theirs, [] if isinstance(theirs, Exception) else ours


@st.composite
def graphs(draw, kinds=(nx.Graph,)):
    """Draw a bipartite graph or a view of one, and its top nodes."""
    rng, kind = random.Random(draw(st.integers(0, 10**6))), draw(st.sampled_from(kinds))
    tops, bottoms, density = rng.randint(1, 7), rng.randint(0, 7), rng.uniform(0.15, 1)
    name, number, least = rng.choice(NAMES), rng.choice(NUMBERS), rng.choice([-4, -1, 1])
    nodes = [name(node) for node in range(tops + bottoms)]
    pairs = [(u, v) for u in nodes[:tops] for v in nodes[tops:] if rng.random() < density]
    G = kind()
    G.add_nodes_from(rng.sample(nodes, len(nodes)))
    for u, v in rng.choices(pairs, k=len(pairs) * 2):
        weight = number(rng.randint(least, least + 4))
        G.add_edge(u, v, **({"weight": weight} if rng.random() < 0.9 else {}))
    if rng.random() < 0.2:
        G.add_edge("hidden", nodes[0])
        G = G.subgraph(nodes)
    return G, nodes[:tops]


def weighted_path(*weights, kind=nx.Graph):
    return kind([(node, node + 1, {"weight": weight}) for node, weight in enumerate(weights)])


def size_and_weight(G, pairs):
    pairs = pairs.items() if isinstance(pairs, dict) else pairs
    found = [G.get_edge_data(u, v, G.get_edge_data(v, u)).get("weight", 1) for u, v in pairs]
    return len(found), sum(map(float, found))


@given(graphs([nx.Graph, nx.MultiGraph, nx.DiGraph]), st.sampled_from(MAXIMUM), st.booleans())
def test_maximum_matching_has_the_size_of_networkx_and_its_sides_in_order(drawn, function, tells):
    G, top = drawn
    theirs, ours = answers(function, G, top if tells else None)
    for matching in ours:
        assert [node in top for node in matching] == [node in top for node in theirs]


@given(graphs())
def test_edge_cover_has_the_size_of_networkx(drawn):
    theirs, ours = answers(bipartite.min_edge_cover, drawn[0])
    assert all(len(cover) == len(theirs) for cover in ours)


@given(graphs([nx.Graph, nx.MultiGraph]), st.randoms(use_true_random=False))
def test_vertex_cover_is_that_of_networkx_for_any_matching_however_listed(drawn, rng):
    G, top = drawn
    maximum = bipartite.maximum_matching(G, top)
    kept = {node for node in top if rng.random() < 0.7}
    partial = {u: v for u, v in maximum.items() if u in kept or v in kept}
    uneven = {u: v for u, v in maximum.items() if rng.random() < 0.6}
    for matching in maximum, partial, uneven:
        theirs, ours = answers(bipartite.to_vertex_cover, G, matching, top)
        assert ours == [theirs] * 3


@given(graphs([nx.Graph, nx.DiGraph]), st.booleans())
def test_full_matching_has_the_weight_of_networkx(drawn, tells):
    G, top = drawn
    theirs, ours = answers(FULL, G, top if tells else None)
    for matching in ours:
        assert size_and_weight(G, matching) == size_and_weight(G, theirs)
        assert [node in top for node in matching] == [node in top for node in theirs]


@given(graphs(), st.booleans())
def test_weighted_matchings_have_the_size_and_weight_of_networkx(drawn, has_loops):
    G = nx.Graph(drawn[0])
    G.add_weighted_edges_from((node, node, 3) for node in list(G)[::2] if has_loops)
    calls = (nx.max_weight_matching, False), (nx.max_weight_matching, True), WEIGHTED[1:]
    for function, *arguments in calls:
        theirs, ours = answers(function, G, *arguments)
        assert [size_and_weight(G, each) for each in ours] == [size_and_weight(G, theirs)] * 3


@given(st.integers(0, 12), st.integers(0, 30), st.randoms(use_true_random=False))
def test_width_is_that_of_networkx(count, edges, rng):
    G = nx.empty_graph(rng.sample(range(count), count), rng.choice([nx.DiGraph, nx.MultiDiGraph]))
    G.add_edges_from(sorted(rng.sample(range(count), 2)) for _ in range(edges if count > 1 else 0))
    if count and rng.random() < 0.3:
        G.add_edge(rng.randrange(count), rng.randrange(count))
    theirs, ours = answers(nx.dag.antichain_width, G)
    assert all(width == theirs for width in ours)


@pytest.mark.parametrize(
    ("tops", "bottoms", "edges"), [(90, 90, 200), (60, 130, 500), (99, 40, 900)]
)
@pytest.mark.parametrize("number", [int, lambda k: 1.7**k / 3, lambda k: k << 200])
def test_larger_graphs_are_proved(tops, bottoms, edges, number):
    G = bipartite.gnmk_random_graph(tops, bottoms, edges, seed=edges)
    G.add_edges_from((node, tops + node) for node in range(min(tops, bottoms)))
    rng = random.Random(0)
    nx.set_edge_attributes(G, {edge: number(rng.randint(-9, 60)) for edge in G.edges}, "weight")
    with verify.checking(every=1000) as report:
        matching = bipartite.maximum_matching(G, range(tops), backend=NAME)
        assert len(matching) == len(FULL(G, range(tops), backend=NAME)) == 2 * min(tops, bottoms)
        for function in WEIGHTED:
            function(G, backend=NAME)
    assert report.counts["answer"] == 4


@pytest.mark.parametrize("bits", [*range(51, 64, 2), *range(115, 128, 2)])
def test_weights_at_the_edge_of_a_width_do_not_overflow(bits):
    """One augmenting path runs the whole way, and every edge adds to its cost."""
    rng = random.Random(bits)
    path = weighted_path(
        *[(-1) ** (edge + 1) * ((1 << bits) - rng.randrange(9)) for edge in range(15)]
    )
    G = nx.empty_graph(range(1, 16))
    G.update(path)
    with proved() as report:
        for top in range(0, 16, 2), range(1, 16, 2):
            assert FULL(G, top, backend=NAME) == {node: node ^ 1 for node in G}
        assert len(nx.max_weight_matching(G, True, backend=NAME)) == 8
        assert len(nx.max_weight_matching(G, backend=NAME)) == 7
    assert report.solves["hungarian"] == 4


def test_long_paths_need_no_recursion():
    G = nx.Graph()
    G.add_edges_from((node, node + 1) for node in range(1, 4998, 2))
    G.add_edges_from((node, node + 1) for node in range(0, 5000, 2))
    matching = bipartite.maximum_matching(G, backend=NAME)
    assert matching == {node: node ^ 1 for node in G}
    assert nx.dag.antichain_width(nx.path_graph(5000, nx.DiGraph), backend=NAME) == 1


@pytest.mark.parametrize("by_flows", [False, True])
@pytest.mark.parametrize(
    ("big", "little"),
    [
        (10**40, 1),
        (1e300, 1e-300),
        (Fraction(1, 3), Fraction(1, 10**30)),
        (Decimal("0.1"), Decimal("1e-40")),
        (np.uint8(255), np.float32(0.1)),
        (np.int64(2**63 - 1), True),
    ],
)
def test_every_kind_of_number_is_added_exactly(big, little, by_flows):
    G = nx.Graph()
    G.add_weighted_edges_from([(0, 1, big), (1, 2, big), (2, 3, little), (3, 0, 0)])
    with proved(by_flows):
        assert nx.max_weight_matching(G, backend=NAME) == {(1, 0), (3, 2)}
        assert nx.min_weight_matching(G, backend=NAME) == {(2, 1), (3, 0)}
        assert FULL(G, backend=NAME) == {0: 3, 2: 1, 3: 0, 1: 2}


def test_the_one_best_answer_prints_as_that_of_networkx():
    G = nx.Graph([(5, 2), (4, 1), (3, 0)])
    for function in bipartite.hopcroft_karp_matching, FULL:
        assert repr(function(G, [5, 3, 4], backend=NAME)) == repr(function(G, [5, 3, 4]))
    for function in WEIGHTED:
        assert function(G, backend=NAME) == function(G)


P4, TRIANGLE = nx.path_graph(4), nx.cycle_graph(3)
PARALLEL = nx.MultiGraph([(0, 1, {"weight": 1}), (0, 1, {"weight": 9}), (0, 2, {"weight": 5})])
ODD_WEIGHTS = [weighted_path(1, odd, 1) for odd in (math.nan, None, "2", math.inf, -math.inf)]
IRREGULAR = [
    *[(f, (P4, top)) for f in [*MAXIMUM, FULL] for top in ([0, 1], [0, 2, 9], [0], [], [[]], 3)],
    *[(f, (G,)) for f in [*MAXIMUM, FULL, *WEIGHTED] for G in (TRIANGLE, nx.Graph())],
    *[(f, (G,)) for f in [FULL, *WEIGHTED] for G in ODD_WEIGHTS],
    *[(f, (PARALLEL,)) for f in [FULL, *WEIGHTED]],
    (FULL, (weighted_path(1, 5), [1], lambda u, v, data: -data["weight"])),
    (nx.max_weight_matching, (weighted_path(1, 5, 1), False, lambda u, v, data: data["weight"])),
    (nx.max_weight_matching, (P4, False, [])),
    (nx.max_weight_matching, (weighted_path(1, 5, 1), False, None)),
    (nx.max_weight_matching, (P4, False, "weight", "one too many")),
    (bipartite.min_edge_cover, (P4, bipartite.eppstein_matching)),
    (bipartite.min_edge_cover, (nx.disjoint_union(TRIANGLE, P4),)),
    (bipartite.to_vertex_cover, (nx.path_graph(4, nx.DiGraph), {1: 2, 2: 1})),
    (bipartite.to_vertex_cover, (P4, {0: 1, 1: 0}, [0])),
    *[(bipartite.to_vertex_cover, (P4, m)) for m in ({0: 3}, {0: 1, 2: 1}, {9: 0}, {(0, 1)})],
]


@pytest.mark.parametrize(("function", "arguments"), IRREGULAR)
def test_irregular_call_has_the_outcome_of_networkx_under_priority(function, arguments):
    theirs = outcome(function, *arguments)
    with priority():
        ours = outcome(function, *arguments)
    assert type(ours) is type(theirs)
    assert str(ours) == str(theirs) if isinstance(theirs, Exception) else ours == theirs


@pytest.mark.parametrize(
    ("function", "arguments", "is_ours"),
    [
        (MAXIMUM[0], (P4, [0, 2]), False),
        (MAXIMUM[0], (nx.path_graph(40), range(0, 40, 2)), True),
        (FULL, (P4,), False),
        (FULL, (nx.complete_bipartite_graph(12, 12),), True),
        (FULL, (weighted_path(*[0.5, 0.1] * 50),), True),
        (FULL, (weighted_path(*[1e300, 0.1] * 50),), False),
        (FULL, (weighted_path(*[1e300, 0.1] * 500),), True),
        *[(function, (P4,), False) for function in WEIGHTED],
        *[(function, (nx.cycle_graph(20),), True) for function in WEIGHTED],
        *[(function, (nx.cycle_graph(21),), False) for function in WEIGHTED],
    ],
)
def test_priority_leaves_to_networkx_what_it_does_sooner_or_alone(function, arguments, is_ours):
    with nx.config.backend_priority(algos=[NAME]), verify.checking() as report:
        assert function(*arguments)
    assert report.counts.get("answer", 0) == is_ours


@pytest.mark.parametrize("function", [*MAXIMUM, FULL])
def test_top_nodes_may_be_an_iterator(function):
    G = nx.path_graph(400)
    assert len(function(G, iter(range(0, 400, 2)), backend=NAME)) == 400
    with priority():
        assert len(function(G, iter(range(0, 400, 2)))) == 400


@pytest.mark.parametrize(
    ("function", "arguments", "error", "words"),
    [
        (nx.max_weight_matching, (TRIANGLE,), nx.NetworkXNotImplemented, "only bipartite.*odd"),
        (nx.min_weight_matching, (ODD_WEIGHTS[0],), nx.NetworkXError, r"edge \(2, 1\) is nan"),
        (nx.max_weight_matching, (ODD_WEIGHTS[3],), nx.NetworkXError, "no finite weight"),
        (FULL, (ODD_WEIGHTS[4],), nx.NetworkXError, "no finite weight"),
        (FULL, (weighted_path(math.inf, 1, 1),), ValueError, r"\{0\} must .* no neighbours"),
        (FULL, (nx.Graph([(0, 3), (1, 3), (2, 4), (2, 5)]), [0, 1, 2]), ValueError, r"0, 1.*\{3\}"),
        (FULL, (nx.Graph({0: [4, 5], 1: [6], 2: [6], 3: [6]}), range(4)), ValueError, r"4, 5.*\{0"),
        (MAXIMUM[0], (P4, [0, 1]), nx.NetworkXError, r"both ends of edge \(0, 1\)"),
        (MAXIMUM[0], (nx.path_graph(999), range(500)), nx.NetworkXError, "both ends of edge"),
        (MAXIMUM[0], (P4, [0, 2, 9]), nx.NetworkXError, "9, which is not in the graph"),
        (MAXIMUM[0], (TRIANGLE,), nx.NetworkXError, "not bipartite.*odd length"),
        (MAXIMUM[0], (nx.Graph([(0, 0), (1, 2)]),), nx.AmbiguousSolution, "top_nodes"),
        (MAXIMUM[0], (nx.disjoint_union(TRIANGLE, P4),), nx.AmbiguousSolution, "top_nodes"),
        (bipartite.min_edge_cover, (nx.empty_graph("a"),), nx.NetworkXException, "node is 'a'"),
        (bipartite.to_vertex_cover, (P4, {0: 3}), nx.NetworkXError, "not an edge"),
        (bipartite.to_vertex_cover, (P4, {0: 1, 2: 1}), nx.NetworkXError, "1 two mates, 0 and 2"),
        (bipartite.to_vertex_cover, (P4, {(0, 1)}), nx.NetworkXError, "not a set"),
        (bipartite.to_vertex_cover, (P4, {}, [0]), nx.NetworkXError, "neither end"),
    ],
)
def test_named_call_says_what_is_wrong(function, arguments, error, words):
    with pytest.raises(error, match=words):
        function(*arguments, backend=NAME)


def test_named_call_takes_the_lightest_parallel_a_function_and_a_forbidding_weight():
    seen = []
    with proved():
        assert FULL(PARALLEL, backend=NAME) == {0: 1, 1: 0}
        assert nx.min_weight_matching(weighted_path(math.inf, 1), backend=NAME) == {(2, 1)}
        assert nx.max_weight_matching(weighted_path(-math.inf), True, backend=NAME) == set()
    found = nx.max_weight_matching(
        P4, weight=lambda *e: seen.append(e) or 9 * e[0] % 2, backend=NAME
    )
    assert (found, sorted(seen)) == ({(2, 1)}, list(P4.edges(data=True)))


def test_named_call_reads_the_edges_that_a_subclass_shows():
    class Hiding(nx.Graph):
        def edges(self, data=False):
            return [edge for edge in P4.edges(data=data) if edge[0]]

    assert bipartite.maximum_matching(Hiding(P4.edges), [1, 3], backend=NAME).keys() < {1, 2, 3}
