"""Best subsets, nested subsets and fair shares, against brute force."""

import math
import pickle
import random
from fractions import Fraction
from itertools import pairwise, product

import networkx as nx
import numpy as np
import pytest
from flow_model import exact
from hypothesis import given
from hypothesis import strategies as st
from number_kinds import KINDS, Numbers, as_column

import verify
from nx_maxflow_extra import FlowNetwork, Infeasible

DRAWS = st.integers(0), st.sampled_from(list(KINDS))


class Drawn:
    def __init__(self, seed, kind):
        self.rng = rng = random.Random(seed)
        self.numbers, self.count = Numbers(kind, rng), rng.randint(1, 7)
        self.edges = [rng.choices(range(self.count), k=2) for _ in range(rng.randint(0, 12))]
        self.directed, capacities = rng.random() < 0.7, self.column(len(self.edges), infinite=0.15)
        ends = ([edge[end] for edge in self.edges] for end in (0, 1))
        self.network = FlowNetwork.from_arrays(
            *ends, as_column(capacities, rng), nodes=self.count, directed=self.directed
        )
        self.capacities = list(map(exact, capacities))
        self.subsets = [{v for v in range(self.count) if x[v]} for x in product((0, 1), repeat=7)]
        self.subsets = list(map(set, set(map(frozenset, self.subsets))))

    def column(self, length, infinite=0.0, signs=(1,), zeros=0.2):
        rng, numbers = self.rng, self.numbers
        infinite *= rng.random() < 0.6
        sizes = [math.inf if rng.random() < infinite else numbers.draw() for _ in range(length)]
        return [numbers.write(rng.choice(signs) * x if rng.random() > zeros else 0) for x in sizes]

    def leaving(self, chosen):
        return [
            capacity
            for (u, v), capacity in zip(self.edges, self.capacities, strict=True)
            if (u in chosen) != (v in chosen) and (u in chosen or not self.directed)
        ]

    def best(self, gains):
        """Return the value and the smallest and the largest subset, or None."""
        worth = []
        for chosen in self.subsets:
            sides = [gain if v in chosen else -gain for v, gain in enumerate(gains)]
            if -math.inf not in sides and math.inf not in (cut := self.leaving(chosen)):
                worth.append(
                    (sum(gains[v] for v in chosen if gains[v] != math.inf) - sum(cut), chosen)
                )
        value = max((value for value, _ in worth), default=None)
        ties = [chosen for each, chosen in worth if each == value]
        return ties and (value, min(ties, key=len), max(ties, key=len))


def same(found, right):
    return found == (float(right) if type(found) is float else right)


def check(subset, value, least, greatest):
    assert same(subset.value, value)
    assert subset.nodes == set(np.flatnonzero(subset.mask)) == least
    assert set(np.flatnonzero(subset.largest_mask)) == greatest


@given(*DRAWS)
def test_each_best_subset_of_a_chain_is_that_of_brute_force(seed, kind):
    drawn, start = Drawn(seed, kind), None
    for _ in range(4):
        gains = drawn.column(drawn.count, infinite=0.2, signs=(1, -1))
        given = as_column(gains, drawn.rng)
        if best := drawn.best(list(map(exact, gains))):
            check(start := drawn.network.best_subset(given, start=start), *best)
            verify.check_result(drawn.network, start, given)
            check(copy := pickle.loads(pickle.dumps(start)), *best)
            start = drawn.rng.choice([start, start, copy])
        else:
            with pytest.raises(Infeasible, match="seeds contradict") as caught:
                drawn.network.best_subset(given, start=start)
            verify.check_result(drawn.network, caught.value, given)


@given(*DRAWS)
def test_nested_subsets_are_the_best_at_each_breakpoint_and_between(seed, kind):
    drawn = Drawn(seed, kind)
    gains = drawn.column(drawn.count, infinite=0.15, signs=(1, -1))
    slopes = drawn.column(drawn.count, zeros=drawn.rng.choice([0, 0.4]))
    if not drawn.best(list(map(exact, gains))):
        with verify.checking(), pytest.raises(Infeasible):
            drawn.network.nested_subsets(gains, slopes)
        return
    with verify.checking():
        nested = drawn.network.nested_subsets(gains, slopes)
        nested.at(0.5), nested.node_table()
    nested, points = pickle.loads(pickle.dumps(nested)), nested.breakpoints
    between = [(a + b) / 2 for a, b in pairwise([-(10**120), *points, 10**120])]
    between = list(map(Fraction, between))
    finite = [x for x in nested.thresholds.tolist() if math.isfinite(x)]
    for parameter in [*points, *between, *finite, *(math.nextafter(x, math.inf) for x in finite)]:
        rows = zip(map(exact, gains), map(exact, slopes), strict=True)
        best = drawn.best(
            [x if x in (math.inf, -math.inf) else x + exact(parameter) * y for x, y in rows]
        )
        check(nested.at(parameter), *best)
        if type(parameter) is float:
            assert set(np.flatnonzero(nested.thresholds < parameter)) == best[1]
    assert len({len(nested.at(parameter).nodes) for parameter in between}) == len(points) + 1


def fair_shares(drawn, sources, demands):
    """The neediest set is that which the least flow can enter for each unit of its demand."""
    shares, everyone = {}, set(range(drawn.count))
    while left := {v for v, demand in enumerate(demands) if demand} - shares.keys():
        least, neediest = Fraction(1), left
        for chosen in drawn.subsets:
            cut = drawn.leaving(everyone - chosen)
            if chosen & left and not chosen & sources and math.inf not in cut:
                spare = sum(cut) - sum(demands[v] * shares[v] for v in chosen & shares.keys())
                if (share := Fraction(spare) / sum(demands[v] for v in chosen & left)) < least:
                    least, neediest = share, chosen & left
        shares |= dict.fromkeys(neediest, least)
    return shares


@given(*DRAWS)
def test_fair_shares_are_those_of_brute_force(seed, kind):
    drawn = Drawn(seed, kind)
    sources = set(drawn.rng.choices(range(drawn.count), k=drawn.rng.randint(1, 2)))
    demands = {v: x for v, x in enumerate(drawn.column(drawn.count)) if v not in sources}
    exactly = [exact(demands.get(v, 0)) for v in range(drawn.count)]
    right = fair_shares(drawn, sources, exactly)
    with verify.checking():
        flow = drawn.network.fair_flow(sources, demands)
        flow.edge_table(), flow.node_table(), flow.to_networkx()
        limits = dict(enumerate(drawn.column(drawn.count, infinite=0.7)))
        drawn.network.fair_flow(sources, demands, node_capacities=limits)
    flow = pickle.loads(pickle.dumps(flow))
    assert list(flow.shares) == list(demands)
    assert all(same(share, right.get(node, 1)) for node, share in flow.shares.items())
    assert same(flow.value, sum(share * exactly[node] for node, share in right.items()))


def test_a_source_with_little_to_give_shares_it_evenly():
    network = FlowNetwork.from_arrays(["well", "well"], ["a", "b"])
    flow = network.fair_flow("well", {"a": 10, "b": 20}, node_capacities={"well": 10})
    assert flow.shares == {"a": Fraction(1, 3), "b": Fraction(1, 3)}
    assert (flow.value, flow.flows.tolist()) == (10, [Fraction(10, 3), Fraction(20, 3)])


def test_seeds_that_contradict_each_other_name_a_path():
    network = FlowNetwork.from_arrays(["ore", "rock"], ["rock", "church"])
    with pytest.raises(Infeasible, match="'ore' -> 'rock' -> 'church'") as caught:
        network.best_subset({"ore": math.inf, "church": -math.inf})
    assert pickle.loads(pickle.dumps(caught.value)).path == ["ore", "rock", "church"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda n: n.best_subset([1.0, math.nan]), "gain of node 'b' is .*nan"),
        (lambda n: n.best_subset([1, 2, 3]), "gains has 3 entries, but must have 2"),
        (lambda n: n.best_subset([1, 2], start=n.max_flow("a", "b")), "result of best_subset"),
        (lambda n: n.nested_subsets([1, 2], [1, -1]), "slope of node 'b' is -1"),
        (lambda n: n.nested_subsets([1, 2], {"a": math.inf}), "slope of node 'a' is inf"),
        (lambda n: n.nested_subsets([1, 2], 1).at(math.nan), "λ is nan"),
        (lambda n: n.nested_subsets([1, 2], 1).at(math.inf), "λ must be finite"),
        (lambda n: n.fair_flow("a", {"a": -5, "b": 5}), "node 'a' is -5.*node_capacities"),
        (lambda n: n.fair_flow("a", {"a": 5}), "node 'a' is in s"),
        (lambda n: n.replace(lower=1).best_subset([1, 2]), "does not take lower bounds"),
        (lambda n: n.replace(capacities=-1).best_subset([1, 2]), r"edge 0 \('a', 'b'\) has -1"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*negative capacit")
def test_bad_input_is_named(call, message):
    with pytest.raises(nx.NetworkXError, match=message):
        call(FlowNetwork.from_arrays(["a"], ["b"], 3))
