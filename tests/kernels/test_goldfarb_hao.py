import networkx as nx
import oracle
import pytest
from hypothesis import given
from networks import NUMBERS, TREES, graphs, network, random_graph

from nx_maxflow_extra import goldfarb_hao


@pytest.mark.parametrize("trees", TREES)
@given(G=graphs(NUMBERS["small"] | NUMBERS["wide"] | NUMBERS["fraction"], infinite=False))
def test_every_back_end_is_exact_within_nm_pivots(trees, G):
    R = goldfarb_hao(G, 0, 1, trees=trees)
    assert R.graph["flow_value"] == oracle.max_flow_value(G, 0, 1)
    oracle.assert_is_flow(G, 0, 1, R, R.graph["flow_value"])
    stats = R.graph["stats"]
    assert stats["degenerate_pivots"] <= stats["pivots"] <= len(G) * G.number_of_edges()


@pytest.mark.parametrize("trees", TREES)
@pytest.mark.parametrize("top", [1, 1000])
def test_larger_graphs(trees, top):
    G = random_graph(3, 300, 3000, top)
    G.add_edges_from([("s", v) for v in range(40)] + [(v, "t") for v in range(40, 80)])
    R = goldfarb_hao(G, "s", "t", trees=trees)
    assert R.graph["flow_value"] == nx.maximum_flow_value(G, "s", "t")
    assert 0 < R.graph["stats"]["relabels"] <= len(G) ** 2


def test_labels_do_not_creep_to_n_after_the_last_pivot():
    G = network([("s", 0, 1), *((v, v + 1, 5) for v in range(2000))], nx.Graph)
    assert goldfarb_hao(G, "s", 2000).graph["stats"]["relabels"] < 2000
