"""Prints a digest of each answer to some seeded problems. Every machine must print the same.

The inputs are made by exact arithmetic alone, so they are the same everywhere. Any optimum would
pass the other tests; here it must be the same flow, found by the same counts of operations.
"""

import hashlib
import io
import math
import random
import tempfile
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np

from nx_maxflow_extra import COMPILED, FlowNetwork, assignment, read_network, transport
from nx_maxflow_extra.engines.algorithms import answering
from nx_maxflow_extra.nx_api import backend

NUMBERS = {
    "ties": lambda rng: rng.randint(1, 3),
    "about 2**31": lambda rng: rng.randint(1, 2**33),
    "about 2**63": lambda rng: rng.randint(1, 2**64),
    "300 bits": lambda rng: rng.randint(1, 99) << rng.randrange(300),
    "floats": lambda rng: rng.random(),
    "tenths": lambda rng: rng.randint(1, 30) / 10,
    "floats far apart": lambda rng: math.ldexp(rng.random(), rng.randint(-200, 200)),
    "float32": lambda rng: np.float32(rng.random()),
    "decimals": lambda rng: Decimal(rng.randint(1, 9999)).scaleb(-2),
    "fractions": lambda rng: Fraction(rng.randint(1, 99), rng.randint(1, 12)),
}
SMALL, LARGE = 64, 2500
NAMES = ["Zürich", "東京", "Łódź", "a b", "ÿ", "\N{WATER WAVE}"]


def show(title, *parts):
    plain = [part.tolist() if isinstance(part, np.ndarray) else part for part in parts]
    print(f"{title}: {hashlib.sha256(repr(plain).encode()).hexdigest()[:16]}")


def sparse(rng, count):
    """A ring and random arcs."""
    ring = [(vertex, (vertex + 1) % count) for vertex in range(count)]
    return ring + [tuple(rng.sample(range(count), 2)) for _ in range(5 * count)]


def grid(rng, count):
    side = math.isqrt(count)
    pairs = [(v, v + 1) for v in range(count - 1) if (v + 1) % side]
    pairs += [(v, v + side) for v in range(count - side)]
    return pairs + [pair[::-1] for pair in pairs]


def solve_all(shape, count, kind):
    """The papers' algorithms, and all the cuts, are left to the small networks."""
    title, is_small = f"{shape.__name__} of {count}, {kind}", count == SMALL
    rng, draw = random.Random(title), NUMBERS[kind]
    ends = shape(rng, count)
    (tails, heads), last = zip(*ends, strict=True), max(map(max, ends))
    capacities, costs = ([draw(rng) for _ in ends] for _ in range(2))
    network = FlowNetwork.from_arrays(tails, heads, capacities, costs=costs)
    changed = network.replace(capacities={rng.randrange(len(ends)): draw(rng) for _ in range(5)})
    for method in "auto", *answering("max_flow")[: None if is_small else 3]:
        flow = network.max_flow(0, last, method)
        show(f"{title}, {method}", flow.value, flow.flows, flow.cut_edges, flow.stats)
    show(f"{title}, warm", changed.max_flow(0, last, start=flow).flows)
    demands = [0] * (last + 1)
    for edge in rng.sample(range(len(ends)), len(ends) // 8):
        amount = Fraction(*capacities[edge].as_integer_ratio()) / 2
        demands[tails[edge]] -= amount
        demands[heads[edge]] += amount
    if isinstance(capacities[0], float | np.floating):
        demands = list(map(float, demands))
    for method in "auto", *answering("min_cost")[: None if is_small else 0]:
        plan = network.min_cost_flow(demands, method=method)
        show(f"{title}, cost by {method}", plan.cost, plan.flows, plan.potentials, plan.stats)
    if is_small:
        both_ways = FlowNetwork.from_arrays(tails, heads, capacities, directed=False)
        cuts = network.global_cut(), both_ways.global_cut(), both_ways.cut_tree().cut(0, last)
        show(f"{title}, cuts", *(part for cut in cuts for part in (cut.value, cut.cut_edges)))


def choose_all(kind):
    """Best subsets of a grid, and an assignment."""
    rng, draw = random.Random(kind), NUMBERS[kind]
    gains = np.array([[draw(rng) * rng.choice([-1, 1]) for _ in range(12)] for _ in range(12)])
    picture = FlowNetwork.from_grid(gains.shape, draw(rng))
    show(f"subset, {kind}", picture.best_subset(gains).mask)
    show(f"nested subsets, {kind}", picture.nested_subsets(gains, 1).breakpoints)
    G = nx.complete_bipartite_graph(20, 24)
    nx.set_edge_attributes(G, {edge: draw(rng) for edge in G.edges}, "weight")
    matching = backend.minimum_weight_full_matching(G, range(20))
    show(f"assignment, {kind}", sorted(matching.items()))


def transport_all(kind, size):
    """Matrices are priced in floats, where a fused multiply-add could choose other pivots."""
    rng, draw = random.Random(kind), NUMBERS[kind]
    costs = np.array([[draw(rng) for _ in range(size + 9)] for _ in range(size)])
    supplies = [rng.randint(1, 50) for _ in range(size)]
    demands = rng.sample([*supplies, *[0] * 9], size + 9)
    moved = transport(supplies, demands, costs)
    show(f"transport of {size}, {kind}", moved.cost, moved.plan)
    show(f"assignment of {size}, {kind}", *assignment(costs))


def read_all(rng):
    """Bytes above 127 are negative in one machine's `char`, and positive in another's."""
    G = nx.DiGraph()
    for tail, head in sparse(rng, 600):
        ends = (f"{NAMES[vertex % len(NAMES)]}{vertex}" for vertex in (tail, head))
        G.add_edge(*ends, capacity=rng.randint(1, 2**40) / 8)
    rows = [f"{u},{v},{capacity}\r\n" for u, v, capacity in G.edges(data="capacity")]
    table, markup = "".join(["from,to,capacity\r\n", *rows]), io.BytesIO()
    nx.write_graphml_xml(G, markup)
    arcs = [f"a {u + 1} {v + 1} {rng.randint(1, 2**40)}\n" for u, v in sparse(rng, 600)]
    dimacs = "".join([f"c {NAMES}\np max 600 {len(arcs)}\nn 1 s\nn 2 t\n", *arcs])
    files = {"a.csv": table.encode(), "b.csv": table.encode("utf-16")}
    files |= {"c.graphml": markup.getvalue(), "d.max": dimacs.encode()}
    with tempfile.TemporaryDirectory() as folder:
        for name, content in files.items():
            (path := Path(folder, f"größe 東京 {name}")).write_bytes(content)
            network = read_network(path)
            flow = network.max_flow(*network.nodes[:2])
            show(name, list(network.nodes), network.tails, network.capacities, flow.flows)


def main():
    assert COMPILED
    for shape in sparse, grid:
        for kind in NUMBERS:
            solve_all(shape, SMALL, kind)
        for kind in "ties", "about 2**31", "floats", "floats far apart":
            solve_all(shape, LARGE, kind)
    for kind in "ties", "about 2**31", "floats", "tenths":
        choose_all(kind)
    for kind in NUMBERS:
        transport_all(kind, 20)
    for kind in "ties", "floats", "tenths", "floats far apart", "float32":
        transport_all(kind, 150)
    read_all(random.Random(0))


if __name__ == "__main__":
    main()
