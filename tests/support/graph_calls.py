"""Random calls on networkx graphs, judged by the same linear programs as `FlowNetwork`'s.

They have what `FlowNetwork` lacks: a cutoff, and the cheapest of the maximum flows.
"""

import math
import random
from collections import Counter
from contextlib import nullcontext
from dataclasses import replace
from functools import cached_property

import networkx as nx
from flow_model import exact
from judge import ROUNDING, judge_of, outcome_of
from linear import INFEASIBLE, UNBOUNDED, is_finite
from mixtures import MAX_FLOW_METHODS, MIN_COST_METHODS, random_mixture
from ranked import priority

import nx_maxflow_extra as package

NOT_ON_GRAPHS = {
    *["several terminals", "negative capacities", "infinite costs", "refusals"],
    *["node_capacities", "node_lower", "node_costs", "unmet_costs", "partial"],
}
LOWER = {"lower bounds", "negative lower bounds"}
ATTRIBUTES = {"capacities": "capacity", "costs": "weight", "lower": "lower"}


class _Call:
    """`solve` makes the call, and `check` asserts that its outcome is right."""

    def __init__(self, seed, nodes=None):
        self.rng = rng = random.Random(f"{type(self).__name__} {seed}")
        self.way = rng.choice(["function", "function", "named", "priority"])
        # By priority, networkx itself answers for numbers that it would round.
        kinds = [rng.choice(["int", "float", "Fraction"])] * 2 if self.way == "priority" else None
        without = NOT_ON_GRAPHS | self.left_out()
        problem = random_mixture(self.CALL, seed, nodes, 1, without, (), kinds).steps[0].problem
        self.problem = _simple(problem) if rng.random() < 0.5 else problem
        self.G, self.keys = _graph_of(self.problem)
        self.options = {"backend": "maxflow_extra"} if self.way == "named" else {}
        self.choose()
        self.judge = judge_of(self.problem)

    def __repr__(self):
        G = self.G
        return (
            f"{self.name}{self.arguments}, {self.options}, by {self.way}, on a {type(G).__name__}"
            f" of {list(G.nodes(data=True))} and {list(G.edges(data=True))}"
        )

    def solve(self):
        function = getattr(package if self.way == "function" else nx, self.name)
        with priority() if self.way == "priority" else nullcontext():
            return outcome_of(function, self.G, *self.arguments, **self.options)

    def check_number(self, found, right):
        assert found == (float(right) if type(found) is float else right), f"{found!r}, not {right}"

    def check_balances(self, flows, demands):
        """`flows` are by pair of positions, with any key after it."""
        for v, demand in enumerate(demands):
            terms = [f * ((head == v) - (tail == v)) for (tail, head, *_), f in flows.items()]
            near = self.judge.error * sum(map(abs, terms))
            assert abs(sum(terms) - demand) <= near, "not conserved"

    def between_terminals(self, value):
        (s,), (t,) = self.problem.sources, self.problem.sinks
        return [value * ((v == t) - (v == s)) for v in self.problem.vertices]


class MaxFlowCall(_Call):
    CALL = "max_flow"

    def left_out(self):
        return LOWER

    def choose(self):
        rng, problem = self.rng, self.problem
        self.arguments = problem.nodes[problem.sources[0]], problem.nodes[problem.sinks[0]]
        self.name = rng.choice(["maximum_flow", "minimum_cut"]) + rng.choice(["", "", "_value"])
        if self.way == "function":
            self.name = rng.choice([name for name in MAX_FLOW_METHODS if name != "auto"])
            finite = list(filter(is_finite, problem.given["capacities"]))
            if finite and rng.random() < 0.6:
                self.options["cutoff"] = rng.choice(finite)
        self.capacities = Counter()
        for (u, v), (least, most) in zip(problem.edges, problem.bounds, strict=True):
            for pair, amount in ((u, v), most), ((v, u), -least):
                self.capacities[pair] = _plus(self.capacities[pair], amount)

    def check(self, outcome):
        value = self.judge.value
        if value == math.inf:
            assert isinstance(outcome, nx.NetworkXUnbounded), f"{outcome!r}, but it is unbounded"
            return
        assert not isinstance(outcome, Exception), f"{outcome!r}, but the value is {value}"
        value = min(value, exact(self.options.get("cutoff", math.inf)))
        if self.way == "function":
            self.check_number(outcome.graph["flow_value"], value)
            for u, v, flow in outcome.edges(data="flow"):
                assert flow == -outcome[v][u]["flow"], "the two ways differ"
            self.check_flows([edge for edge in outcome.edges(data="flow") if edge[2] > 0], value)
        elif self.name.endswith("value"):
            self.check_number(outcome, value)
        elif self.name == "maximum_flow":
            self.check_number(outcome[0], value)
            self.check_flows(_entries(outcome[1]), value)
        else:
            self.check_number(outcome[0], value)
            side = self.judge.minimum_cuts[-1]
            assert outcome[1] == (side, set(self.G) - side), "another cut"

    def check_flows(self, entries, value):
        flows, position = Counter(), self.judge.position
        for u, v, flow in entries:
            assert flow >= 0, "a negative flow"
            flows[position[u], position[v]] += exact(flow)
        assert all(flow <= self.capacities[pair] for pair, flow in flows.items()), "too much"
        self.check_balances(flows, self.between_terminals(value))


class MinCostCall(_Call):
    CALL = "min_cost_flow"

    def left_out(self):
        return {"undirected"} | (set() if self.way == "function" else LOWER | {"tolerance"})

    def choose(self):
        self.arguments = ()
        self.name = self.rng.choice(["network_simplex", "min_cost_flow", "min_cost_flow_cost"])
        if self.problem.tolerance:
            self.options["tolerance"] = self.problem.tolerance
        self.choose_engine()

    def choose_engine(self):
        if self.way == "function":
            self.options["lower"] = "lower"
            if self.name != "network_simplex":
                self.options["method"] = self.rng.choice(MIN_COST_METHODS)

    def check(self, outcome):
        if self.judge.within_rounding != INFEASIBLE:
            return  # The rule for such misses is judged on `FlowNetwork`, which shows `unmet`.
        rule, cost, scaled = self.judge.optimum
        if self.check_error(outcome, cost):
            return
        if self.name != "min_cost_flow":
            self.check_number(outcome if self.name.endswith("cost") else outcome[0], cost)
        if not self.name.endswith("cost"):
            demands = {"optimal": self.problem.demands, "scaled": scaled}.get(rule, ())
            self.check_plan(outcome if self.name == "min_cost_flow" else outcome[1], demands, cost)

    def check_error(self, outcome, cost):
        error = {INFEASIBLE: nx.NetworkXUnfeasible, UNBOUNDED: nx.NetworkXUnbounded}.get(cost)
        is_right = isinstance(outcome, error) if error else not isinstance(outcome, Exception)
        assert is_right, f"{outcome!r}, but the cost is {cost}"
        return error

    def check_plan(self, flow_dict, demands, cost):
        problem, flows, terms = self.problem, Counter(), []
        rows = zip(self.keys, problem.edges, problem.bounds, problem.costs, strict=True)
        for (u, v, *key), ends, (least, most), price in rows:
            flow = exact(flow_dict[u][v][key[0]] if key else flow_dict[u][v])
            assert least <= flow <= most, "out of bounds"
            flows[(*ends, *key)] = flow
            terms.append(flow * price)
        self.check_balances(flows, demands)
        near = ROUNDING * sum(map(abs, terms)) if self.judge.error else 0
        assert abs(sum(terms) - cost) <= near, "the flows have another cost"


class CheapestMaximumCall(MinCostCall):
    def left_out(self):
        return super().left_out() | {"tolerance"}

    def choose(self):
        problem, self.name = self.problem, "max_flow_min_cost"
        order = sorted(problem.vertices, key=problem.demands.__getitem__)
        s, t = order[0], order[-1]
        given = {name: column for name, column in problem.given.items() if name != "demands"}
        self.problem = replace(problem, given=given, sources=(s,), sinks=(t,))
        self.arguments = problem.nodes[s], problem.nodes[t]
        for _, data in self.G.nodes(data=True):
            data.clear()
        self.choose_engine()

    @cached_property
    def cost(self):
        if not is_finite(self.judge.value):
            return UNBOUNDED if self.judge.value > 0 else INFEASIBLE
        stated = self.problem.with_numbers(demands=self.between_terminals(self.judge.value))
        return judge_of(replace(stated, sources=(), sinks=())).as_stated

    def check(self, outcome):
        if self.cost == INFEASIBLE and self.judge.error:
            return  # It may miss only by rounding.
        if not self.check_error(outcome, self.cost):
            self.check_plan(outcome, self.between_terminals(self.judge.value), self.cost)


CALLS = [MaxFlowCall, MinCostCall, CheapestMaximumCall]


def _plus(a, b):
    return a + b if is_finite(a) and is_finite(b) else math.inf


def _entries(flow_dict):
    for u, row in flow_dict.items():
        for v, flow in row.items():
            yield from ((u, v, f) for f in (flow.values() if isinstance(flow, dict) else [flow]))


def _pairs(problem):
    return [ends if problem.directed else frozenset(ends) for ends in problem.edges]


def _simple(problem):
    """Keep the last of each set of parallel edges."""
    kept = {pair: e for e, pair in enumerate(_pairs(problem))}.values()
    columns = {name: [problem.given[name][e] for e in kept] for name in _columns(problem)}
    return replace(problem, edges=[problem.edges[e] for e in kept], given=problem.given | columns)


def _columns(problem):
    return [name for name in ATTRIBUTES if name in problem.given]


def _graph_of(problem):
    """Return the graph, and each edge's name in it."""
    is_multi, nodes, keys = len({*_pairs(problem)}) < len(problem.edges), problem.nodes, []
    G = [[nx.Graph, nx.MultiGraph], [nx.DiGraph, nx.MultiDiGraph]][problem.directed][is_multi]()
    G.add_nodes_from(nodes)
    for node, demand in zip(nodes, problem.given.get("demands", ()), strict=False):
        G.nodes[node]["demand"] = demand
    for e, (u, v) in enumerate(problem.edges):
        data = {ATTRIBUTES[name]: problem.given[name][e] for name in _columns(problem)}
        if e % 2 and not is_finite(data["capacity"]):
            del data["capacity"]
        key = G.add_edge(nodes[u], nodes[v], **data)
        keys.append((nodes[u], nodes[v], key)[: 2 + is_multi])
    return G, keys
