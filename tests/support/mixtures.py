"""Random chains of calls to `FlowNetwork`, in any mixture of its options.

The numbers are drawn round a flow that is planted first, so that most problems are feasible
and many of their bounds are tight. A `Mixture` prints as a program.
"""

import math
import pickle
import random
import sys
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from flow_model import LEFT_OUT, Problem
from judge import outcome_of
from number_kinds import KINDS, Numbers, as_column

from nx_maxflow_extra import FlowNetwork

MAX_FLOW_METHODS = [
    *["auto"] * 5,
    *["pseudoflow", "push_relabel", "ibfs", "goldfarb_hao", "dinic_sbq", "goldberg_rao", "orlin"],
]
MIN_COST_METHODS = ["auto", "auto", "network_simplex", "cost_scaling", "shortest_paths"]
# Each feature, and the share of mixtures that have it.
SHARED = {
    "undirected": 0.2,
    "loops": 0.4,
    "infinite capacities": 0.5,
    "negative capacities": 0.08,
    "lower bounds": 0.4,
    "negative lower bounds": 0.25,
    "several terminals": 0.6,
    "node_capacities": 0.45,
    "node_lower": 0.3,
    "names": 0.5,
    "pickles": 0.4,
    "misfits": 0.2,  # Numbers that take no notice of the planted flow.
    "refusals": 0.06,  # Options that cannot go with flow in two directions.
}
FEATURES = {
    "max_flow": SHARED | {"negative capacities": 0.25},
    "min_cost_flow": SHARED
    | {
        "negative costs": 0.45,
        "infinite costs": 0.25,
        "node_costs": 0.35,
        "unmet_costs": 0.3,
        "partial": 0.22,
        "tolerance": 0.3,
    },
}


class Step(NamedTuple):
    problem: Problem
    changes: dict  # For `replace`.
    arguments: tuple
    options: dict
    start: int | None  # An earlier step.
    pickled: tuple  # Of "network" and "start".


class Mixture(NamedTuple):
    call: str
    arrays: dict
    steps: list

    def run(self):
        """Yield each step with its network, its options and its result or error."""
        network, results = FlowNetwork.from_arrays(**self.arrays), []
        for step in self.steps:
            if step.changes:
                network = network.replace(**step.changes)
            if "network" in step.pickled:
                network = pickle.loads(pickle.dumps(network))
            options = dict(step.options)
            if step.start is not None and not isinstance(start := results[step.start], Exception):
                options["start"] = _copy(start) if "start" in step.pickled else start
            results.append(outcome_of(getattr(network, self.call), *step.arguments, **options))
            yield step, network, options, results[-1]

    def __repr__(self):
        lines = [f"network = FlowNetwork.from_arrays({_listed((), self.arrays)})"]
        for number, step in enumerate(self.steps):
            if step.changes:
                lines.append(f"network = network.replace({_listed((), step.changes)})")
            if "network" in step.pickled:
                lines.append("network = loads(dumps(network))")
            listed, start = _listed(step.arguments, step.options), f"r{step.start}"
            if step.start is not None:
                listed += (
                    f", start={f'loads(dumps({start}))' if 'start' in step.pickled else start}"
                )
            lines.append(f"r{number} = network.{self.call}({listed})")
        return "\n".join(lines)


def _copy(result):
    return pickle.loads(pickle.dumps(result))


def _listed(arguments, options):
    named = [f"{name}={_shown(value)}" for name, value in options.items()]
    return ", ".join([*map(_shown, arguments), *named])


def _shown(value):
    if isinstance(value, pd.Series):
        return f"pd.Series({_shown(value.to_numpy())}, {value.index.tolist()})"
    if isinstance(value, np.ndarray):
        return f"np.array({value.tolist()}, '{value.dtype}')"
    return repr(value)


def random_mixture(call, seed, nodes=None, steps=None, without=(), having=(), kinds=None):
    """The same seed with fewer `nodes` or `steps`, or `without` features, is a simpler mixture."""
    rng = random.Random(f"{call} {seed}")
    features = {name for name, share in FEATURES[call].items() if rng.random() < share}
    sizes, kind = (rng.randint(2, 8), rng.randint(1, 4)), rng.choice(list(KINDS))
    kinds = kinds or (kind, kind if rng.random() < 0.5 else rng.choice(list(KINDS)))
    features = features.union(having).difference(without)
    return _Drawing(call, rng, nodes or sizes[0], features, kinds).mixture(steps or sizes[1])


class _Drawing:
    def __init__(self, call, rng, count, features, kinds):
        self.call, self.rng, self.features = call, rng, features
        self.amounts, self.prices = (Numbers(kind, rng) for kind in kinds)
        self.directed, self.vertices = "undirected" not in features, range(count)
        order = rng.sample(self.vertices, count)
        self.edges = list(pairwise(order))
        self.edges += [tuple(rng.sample(order, 2)) for _ in range(rng.randint(0, 2 * count))]
        self.edges += [(v, v) for v in order if self.chance("loops", 0.3)]
        rng.shuffle(self.edges)
        self.order, self.nodes = order, list(self.vertices)
        if "names" in features:
            names = [[f"n{v}", ("n", v), count - v][rng.randrange(3)] for v in self.vertices]
            self.nodes = rng.choice([names, [f"n{v}" for v in order], order])
        self.two_way = {
            e
            for e in range(len(self.edges))
            if not self.directed or self.chance("negative lower bounds", 0.3)
        }
        self.closed = {e for e in range(len(self.edges)) if self.chance("infinite costs", 0.15)}
        self.touched = {v for e in self.two_way for v in self.edges[e]}
        if "refusals" in features:
            self.touched = set()

    def chance(self, feature, share):
        return feature in self.features and self.rng.random() < share

    def mixture(self, count):
        self.choose_terminals()
        self.plant()
        self.columns = {name: self.column(name) for name in self.column_names()}
        tails, heads = map(list, zip(*self.edges, strict=True))
        arrays = {"tails": as_column(tails, self.rng), "heads": as_column(heads, self.rng)}
        arrays |= {name: as_column(column, self.rng) for name, column in self.columns.items()}
        arrays |= {"nodes": self.nodes} if "names" in self.features else {}
        arrays |= {} if self.directed else {"directed": False}
        self.by_node = self.node_numbers()
        steps = [self.step({}, None)]
        for number in range(1, count):
            start = self.rng.choice([number - 1] * 5 + [0, None])
            steps.append(self.step(self.change(), start))
        return Mixture(self.call, arrays, steps)

    def choose_terminals(self):
        rng, order = self.rng, self.order
        self.sources, self.sinks = [order[0]], [order[-1]]
        for v in order[1:-1]:
            if self.chance("several terminals", min(0.5, 4 / len(order))):
                rng.choice([self.sources, self.sinks]).append(v)

    def plant(self):
        self.flows = [0] * len(self.edges)
        for _ in range(self.rng.randint(1, 2) + len(self.sources) + len(self.sinks) - 2):
            self.send(self.rng.choice(self.sources), self.rng.choice(self.sinks))
        if self.rng.random() < 0.4:
            self.send(*[self.rng.choice(self.order)] * 2)

    def send(self, first, last):
        """Add to the planted flow along a random path, or a cycle, if there is one."""
        steps = {v: [] for v in self.vertices}
        for e, (u, v) in enumerate(self.edges):
            if e not in self.closed:
                steps[u].append((e, 1, v))
                steps[v] += [(e, -1, u)] * (e in self.two_way)
        paths, reached = [(first, [])], set()
        while paths and last not in reached:
            here, path = paths.pop(self.rng.randrange(len(paths)))
            for e, sign, there in self.rng.sample(steps[here], len(steps[here])):
                if there not in reached:
                    reached.add(there)
                    paths.append((there, [*path, (e, sign)]))
        amount = self.amounts.draw()
        for e, sign in dict(paths).get(last, ()):
            self.flows[e] += sign * amount

    def spare(self):
        return 0 if self.rng.random() < 0.35 else self.amounts.draw()

    def column_names(self):
        lower = {"lower bounds", "negative lower bounds"} & self.features
        lower = lower and (self.directed or "refusals" in self.features)
        return ["capacities"] + ["lower"] * bool(lower) + ["costs"] * (self.call != "max_flow")

    def column(self, name):
        return [self.number(name, e) for e in range(len(self.edges))]

    def number(self, name, e):
        if name == "costs":
            return self.prices.write(self.cost(e))
        return self.amounts.write(self.lower(e) if name == "lower" else self.capacity(e))

    def capacity(self, e):
        flow = self.flows[e] if self.directed else abs(self.flows[e])
        if self.chance("infinite capacities", 0.25):
            vast = 2**900 if self.amounts.kind == "far floats" else sys.maxsize
            is_plain = self.amounts.kind in ("int", "far floats") and self.rng.random() < 0.3
            return vast if is_plain else math.inf
        is_idle_two_way = self.directed and e in self.two_way and not flow
        if self.chance("negative capacities", 0.3) and flow <= 0 and not is_idle_two_way:
            return flow or -self.amounts.draw()
        return self.spare() if self.chance("misfits", 0.15) else max(flow, 0) + self.spare()

    def lower(self, e):
        flow = self.flows[e]
        if e in self.two_way and self.directed:
            return min(flow, 0) - self.spare()
        if not self.chance("lower bounds", 0.5):
            return 0
        return self.spare() if self.chance("misfits", 0.25) else max(flow - self.spare(), 0)

    def cost(self, e):
        if e in self.closed:
            return math.inf
        may_pay = self.directed or "refusals" in self.features
        return self.price(may_pay)

    def price(self, may_be_negative):
        sign = -1 if self.chance("negative costs", 0.3) and may_be_negative else 1
        return 0 if self.rng.random() < 0.12 else sign * self.prices.draw()

    def node_numbers(self):
        """Return each option that goes by node, as a dict by position."""
        rng, into, out_of = self.rng, [0] * len(self.nodes), [0] * len(self.nodes)
        for (u, v), flow in zip(self.edges, self.flows, strict=True):
            into[v if flow > 0 else u] += abs(flow) * (u != v)
            out_of[u if flow > 0 else v] += abs(flow) * (u != v)
        found = {name: {} for name in LEFT_OUT if name in self.features or name == "demands"}
        may_miss = {"partial", "tolerance"} & self.features
        for v in self.vertices:
            demand, throughput = into[v] - out_of[v], max(into[v], out_of[v])
            drawn = {"demands": demand}
            if rng.random() < 0.5:
                drawn["node_capacities"] = throughput + self.spare()
                if self.chance("misfits", 0.2):
                    drawn["node_capacities"] = self.spare()
                if self.chance("negative capacities", 0.15):
                    drawn["node_capacities"] = -self.amounts.draw()
            if rng.random() < 0.6 and v not in self.touched:
                least = self.spare() if self.chance("misfits", 0.2) else throughput - self.spare()
                drawn["node_lower"] = max(least, 0)
            if rng.random() < 0.6:
                drawn["node_costs"] = self.price(v not in self.touched)
                if "node_costs" in found and self.chance(
                    "infinite costs", 0.1 if throughput else 0.6
                ):
                    drawn["node_costs"] = math.inf
            if self.chance("unmet_costs", 0.6):
                drawn["unmet_costs"] = self.price(True) * rng.choice([1, 3])
            if rng.random() < 0.45 * bool(may_miss or "unmet_costs" in drawn) or self.chance(
                "misfits", 0.1
            ):
                drawn["demands"] += self.amounts.draw() * (-1 if v in self.sources else 1)
            for name in found.keys() & drawn.keys():
                found[name][v] = drawn[name]
        if self.call == "max_flow":
            del found["demands"]
        return {
            name: {v: self.numbers_for(name).write(x) for v, x in values.items()}
            for name, values in found.items()
        }

    def numbers_for(self, name):
        return self.prices if "costs" in name else self.amounts

    def change(self):
        """Change the problem a little or a lot, and return the arguments of `replace`."""
        rng, before, edges = self.rng, list(self.flows), range(len(self.edges))
        how = rng.choice(["edges"] * 4 + ["flow"] * 2 + ["nodes", "terminals", "kind"])
        if how == "terminals":
            self.choose_terminals()
        if how == "kind":
            self.amounts = Numbers(rng.choice(list(KINDS)), rng)
            self.prices = rng.choice([self.prices, Numbers(rng.choice(list(KINDS)), rng)])
        if how in ("terminals", "kind"):
            self.plant()
        if how == "flow":
            self.send(rng.choice(self.sources), rng.choice(self.sinks))
        if how != "edges":
            self.by_node = self.node_numbers()
        changes = {}
        for name, column in self.columns.items():
            chosen = [e for e in edges if self.flows[e] != before[e] and name != "costs"]
            if how == "edges" and (name == "capacities" or rng.random() < 0.5):
                chosen = rng.sample(edges, min(len(edges), rng.randint(1, 3)))
            new = {e: self.number(name, e) for e in (edges if how == "kind" else chosen)}
            if new:
                self.columns[name] = [new.get(e, old) for e, old in enumerate(column)]
                is_whole = how == "kind" or rng.random() < 0.25
                keyed = {self.key_of(e): value for e, value in new.items()}
                changes[name] = as_column(self.columns[name], rng) if is_whole else keyed
        return changes

    def key_of(self, e):
        ends = self.edges[e]
        alike = [pair for pair in self.edges if pair in (ends, ends[:: 1 if self.directed else -1])]
        if len(alike) == 1 and self.rng.random() < 0.5:
            return tuple(self.nodes[v] for v in ends)
        return e

    def step(self, changes, start):
        rng, given, options, stated = self.rng, dict(self.columns), {}, {}
        for name, values in self.by_node.items():
            given[name], options[name] = self.keyed(name, values)
        if self.call == "max_flow":
            arguments = self.terminals(self.sources), self.terminals(self.sinks)
            stated = {"sources": tuple(self.sources), "sinks": tuple(self.sinks)}
            options["method"] = rng.choice(MAX_FLOW_METHODS)
        else:
            arguments = (options.pop("demands"),)
            options["method"] = rng.choice(MIN_COST_METHODS)
            if options["method"] == "network_simplex":
                options["pivot_rule"] = rng.choice([None, "block", "best", "first"])
            if self.chance("partial", 0.9):
                stated["partial"] = options["partial"] = True
            if self.chance("tolerance", 0.9):
                options["tolerance"] = rng.choice([0.05, 0.3, Fraction(1, 2), 0.75, 1])
                stated["tolerance"] = Fraction(str(options["tolerance"]))
        pickled = tuple(name for name in ("network", "start") if self.chance("pickles", 0.5))
        problem = Problem(self.nodes, self.edges, self.directed, given, **stated)
        return Step(problem, changes, arguments, options, start, pickled)

    def terminals(self, vertices):
        names = [self.nodes[v] for v in vertices]
        mask = np.array([v in vertices for v in self.vertices])
        return self.rng.choice([names, set(names), mask] + names * 3 * (len(names) == 1))

    def keyed(self, name, values):
        """Return a number for each node, and the argument: a dict, a Series or a column."""
        rng, form = self.rng, self.rng.choice(["dict", "dict", "Series", "column"])
        default = (
            LEFT_OUT[name] if form != "column" else self.numbers_for(name).write(LEFT_OUT[name])
        )
        column = [values.get(v, default) for v in self.vertices]
        if form == "column":
            return column, as_column(column, rng)
        order = rng.sample(list(values), len(values))
        labels, numbers = [self.nodes[v] for v in order], [values[v] for v in order]
        if form == "dict":
            return column, dict(zip(labels, numbers, strict=True))
        numbers = as_column(numbers, rng)
        dtype = object if isinstance(numbers, list) else numbers.dtype
        return column, pd.Series(numbers, pd.Index(labels, object, tupleize_cols=False), dtype)
