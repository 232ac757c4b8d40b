import random

import networkx as nx
import oracle
import pytest
from networks import random_graph

from nx_maxflow_extra import FlowNetwork, pseudoflow


def with_many_terminal_edges(seed):
    rng = random.Random(seed)
    count = rng.randint(4, 60)
    top = rng.choice([1, 3, 100])
    G = random_graph(seed, count, rng.randint(count, 4 * count), top, directed=seed % 3 > 0)
    for _ in range(rng.choice([0, 3, count])):
        G.add_edge(0, rng.randrange(2, count), capacity=rng.randint(0, 3 * top))
        G.add_edge(rng.randrange(2, count), 1, capacity=rng.randint(0, 3 * top))
    return G


@pytest.mark.parametrize("batch", range(4))
def test_flow_and_both_cuts_are_those_of_the_definitions(batch):
    for seed in range(40 * batch, 40 * batch + 40):
        G = with_many_terminal_edges(seed)
        R = pseudoflow(G, 0, 1)
        oracle.assert_is_flow(G, 0, 1, R, R.graph["flow_value"])
        spare = nx.DiGraph((u, v) for u, v, d in R.edges(data=True) if d["flow"] < d["capacity"])
        spare.add_nodes_from(G)
        assert not nx.has_path(spare, 0, 1)
        flow = FlowNetwork.from_networkx(G).max_flow(0, 1, "pseudoflow")
        assert flow.sink_side == nx.ancestors(spare, 1) | {1}
        assert flow.smallest_source_side == nx.descendants(spare, 0) | {0}
