"""Networks whose capacities lie far apart, which is what makes `orlin` compact them.

All are to be solved from 0 to 1.
"""

import itertools
import random

import networkx as nx


def woven(seed, gap=1000, strands=3, length=40, levels=3, routes=3, rough=False):
    """Long wide strands from 0 to 1, crossed by routes that are each level `gap` bits thinner.

    Once a strand is full, its inner nodes are compactible. A route that follows it forwards
    has added a little to its capacities, and needs an anti-abundant pseudo-arc. One that
    follows it backwards needs an abundant pseudo-arc.

    `rough` widens edges unevenly, so that capacity is lost and minimum cuts lie inside.
    """
    rng, G, fresh = random.Random(seed), nx.DiGraph(), itertools.count(2)

    def widen(path, amount):
        for u, v in itertools.pairwise(path):
            G.add_edge(u, v, capacity=amount + G.get_edge_data(u, v, {}).get("capacity", 0))

    wide = [list(itertools.islice(fresh, length)) for _ in range(strands)]
    for strand in wide:
        widen([0, *strand, 1], rng.randint(1, 99) << gap * levels)
    for level in range(levels):
        for _ in range(routes):
            amount, node = rng.randint(1, 99) << gap * level, 0
            for _ in range(rng.randint(1, 2)):
                strand = rng.choice(wide)
                on, off = rng.sample(range(length), 2)
                widen([node, next(fresh), strand[on]], amount)
                widen(strand[on : off + 1], amount)
                node = strand[off]
            widen([node, next(fresh), 1], amount)
    if rough:
        inner = set(itertools.chain(*wide))
        for u, v, data in G.edges(data=True):
            if u in inner and v in inner:
                data["capacity"] += rng.randrange(3)
            elif data["capacity"] >> gap * levels == 0:
                data["capacity"] *= rng.randint(1, 4)
    return G


def scattered(seed, nodes=30, edges=80, gap=1000, levels=8):
    """A random network, each of whose capacities is at a random level."""
    rng, G = random.Random(seed), nx.gnm_random_graph(nodes, edges, seed=seed, directed=True)
    for _ in range(nodes // 4):
        G.add_edges_from([(0, rng.randrange(2, nodes)), (rng.randrange(2, nodes), 1)])
    for _, _, data in G.edges(data=True):
        data["capacity"] = rng.randint(1, 99) << gap * rng.randrange(levels)
    return G
