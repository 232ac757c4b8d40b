"""The flow functions under test, and networks to try them on."""

import math
import random
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
from hypothesis import strategies as st

import nx_maxflow_extra
from nx_maxflow_extra.engines.algorithms import answering

# Each algorithm of the table joins all the shared tests, networkx's own included.
FLOW_FUNCS = [getattr(nx_maxflow_extra, name) for name in answering("max_flow")]

TREES = ["linkcut", "phantom", "naive"]
GRAPH_CLASSES = [nx.DiGraph, nx.Graph, nx.MultiDiGraph, nx.MultiGraph]

NUMBERS = {
    "small": st.integers(0, 6),
    "bool": st.booleans(),
    "wide": st.builds(lambda k, bits: k << bits, st.integers(0, 99), st.integers(0, 200)),
    "float": st.floats(0, 1e6) | st.sampled_from([0.1, 0.2, 0.3, 1 / 3]),
    "any float": st.floats(0, 1e300),
    "fraction": st.fractions(0, 20, max_denominator=30),
    "decimal": st.decimals(0, 20, places=3) | st.just(Decimal("1." + "1" * 40)),
    "int32": st.integers(0, 2**31 - 1).map(np.int32),
    "uint64": st.integers(0, 2**64 - 1).map(np.uint64),
    "float32": st.floats(0, 100, width=32).map(np.float32),
}
NUMBERS["mixture"] = st.one_of(*NUMBERS.values())


@st.composite
def graphs(draw, numbers=NUMBERS["small"], classes=GRAPH_CLASSES, infinite=True):
    """Graphs on nodes 0 .. n - 1, to be solved from 0 to 1, with loops and stray pieces."""
    G = draw(st.sampled_from(classes))()
    count = draw(st.integers(2, 8))
    G.add_nodes_from(range(count))
    node = st.integers(0, count - 1)
    for _ in range(draw(st.integers(0, 4 * count))):
        data = {"capacity": draw(numbers)}
        if infinite and draw(st.integers(0, 11)) == 11:
            data = draw(st.sampled_from([{}, {"capacity": math.inf}]))
        G.add_edge(draw(node), draw(node), **data)
    return G


def random_graph(seed, nodes, edges, top=20, directed=True):
    G = nx.gnm_random_graph(nodes, edges, seed=seed, directed=directed)
    rng = random.Random(seed)
    for _, _, data in G.edges(data=True):
        data["capacity"] = rng.randint(1, top)
    return G


def network(edges, graph_class=nx.DiGraph):
    """Build from (u, v, capacity) triples; a pair has no capacity attribute."""
    G = graph_class()
    for u, v, *capacity in edges:
        G.add_edge(u, v, **dict(zip(["capacity"], capacity, strict=False)))
    return G


def exact(number):
    """Return a Fraction, or infinity."""
    if isinstance(number, np.generic):
        number = number.item()
    return math.inf if number == math.inf else Fraction(number)
