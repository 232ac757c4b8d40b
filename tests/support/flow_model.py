"""What `FlowNetwork`'s options mean, as linear programs. No node is split, and none is added."""

import math
import numbers
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

import numpy as np
from linear import INFEASIBLE, Program, combined, is_finite

AMOUNTS = "capacities", "lower", "demands", "node_capacities", "node_lower"
PRICES = "costs", "node_costs", "unmet_costs"
LEFT_OUT = dict.fromkeys(AMOUNTS + PRICES, 0) | dict.fromkeys(
    ["capacities", "node_capacities", "unmet_costs"], math.inf
)


def exact(number):
    if isinstance(number, numbers.Integral):
        return int(number)
    if not is_finite(number):
        return float(number)
    top, bottom = number.as_integer_ratio()
    return top if bottom == 1 else Fraction(top, bottom)


def is_float(number):
    return isinstance(number, float | np.floating) and is_finite(number)


@dataclass(frozen=True)
class Problem:
    """A maximum flow if it has `sources`, and else a minimum cost. Nodes go by position.

    `given` maps the names in AMOUNTS and PRICES to lists of the user's own numbers. Each of
    those names is an attribute too, with exact numbers and the default for what is left out.
    """

    nodes: list
    edges: list
    directed: bool
    given: dict = field(default_factory=dict)
    sources: tuple = ()
    sinks: tuple = ()
    partial: bool = False
    tolerance: Fraction = Fraction(0)

    def __post_init__(self):
        for name, default in LEFT_OUT.items():
            count = len(self.edges if name in ("capacities", "lower", "costs") else self.nodes)
            vars(self)[name] = list(map(exact, self.given.get(name, [default] * count)))
        for v, cost in enumerate(self.node_costs):
            if cost == math.inf:
                self.node_costs[v], self.node_capacities[v] = 0, min(self.node_capacities[v], 0)

    def with_numbers(self, **columns):
        return replace(self, given=self.given | columns)

    def numbers(self, names):
        return [number for name in names for number in self.given.get(name, ())]

    @cached_property
    def vertices(self):
        return range(len(self.nodes))

    @cached_property
    def bounds(self):
        """The least and the greatest flow on each edge."""
        bounds = []
        for least, most, cost in zip(self.lower, self.capacities, self.costs, strict=True):
            if self.sources and most < 0 <= least:
                most = 0
            if not self.directed and most > 0:
                least = -most
            bounds.append((least, most) if is_finite(cost) else (max(least, 0), min(most, 0)))
        return bounds

    @cached_property
    def node_bounds(self):
        pairs = zip(self.node_lower, self.node_capacities, strict=True)
        return [(max(least, 0), max(most, 0) if self.sources else most) for least, most in pairs]

    @cached_property
    def listed(self):
        return {v for v in self.vertices if is_finite(self.unmet_costs[v])}

    @cached_property
    def totals(self):
        """The total demand and the total supply."""
        return sum(d for d in self.demands if d > 0), -sum(d for d in self.demands if d < 0)

    @cached_property
    def refusal(self):
        """Whether flow in two directions "must" be refused, or only "may" as none can pass."""
        if not self.directed and (any(self.lower) or min(self.costs, default=0) < 0):
            rows = zip(self.edges, self.bounds, self.lower, self.costs, strict=True)
            if any(u != v and most > 0 and (low or c < 0) for (u, v), (_, most), low, c in rows):
                return "must"
            return "may"
        drawing = {v for v in self.vertices if self.node_lower[v] > 0 or self.node_costs[v] < 0}
        found = None
        for ends, (least, most), lower in zip(self.edges, self.bounds, self.lower, strict=True):
            if drawing.intersection(ends) and (lower < 0 or not self.directed):
                if ends[0] != ends[1] and least < 0 < most:
                    return "must"
                found = "may"
        return found


class _Flows(Program):
    """A variable for each direction of each edge, and each node's inflow and outflow."""

    def __init__(self, problem, node_costs):
        super().__init__()
        self.into, self.out_of = ([{} for _ in problem.nodes] for _ in range(2))
        self.cost = {}
        rows = zip(problem.edges, problem.bounds, problem.costs, strict=True)
        for (u, v), (least, most), cost in rows:
            cost = cost if is_finite(cost) else 0
            if u == v or least > most:
                self.cost[self.variable(least if problem.directed else max(least, 0), most)] = cost
                continue
            ways = [(u, v, least, most, cost)]
            if least < 0:
                ways.append((v, u, -most, -least, -cost if problem.directed else cost))
            for tail, head, low, high, price in ways:
                j = self.variable(max(low, 0), max(high, 0))
                self.out_of[tail][j], self.into[head][j] = 1, 1
                self.cost[j] = price + node_costs[head]

    def net_inflow(self, v):
        return combined((1, self.into[v]), (-1, self.out_of[v]))


def greatest_value(problem):
    """Return the value of a maximum flow: inf if it is unbounded, and -inf if there is none."""
    program = _Flows(problem, problem.node_costs)
    for v, (least, most) in enumerate(problem.node_bounds):
        if v not in problem.sources + problem.sinks:
            program.require(0, program.net_inflow(v), 0)
        if least or is_finite(most):
            program.require(0 if v in problem.sources else least, program.into[v], most)
            program.require(0 if v in problem.sinks else least, program.out_of[v], most)
    return -program.minimum(combined(*((1, program.net_inflow(v)) for v in problem.sources)))


class _Plans(_Flows):
    """The nodes of `short` may give up demand or supply, and demands may move by `slack`."""

    def __init__(self, problem, short, slack=None):
        super().__init__(problem, problem.node_costs)
        self.unmet, self.unsent, self.fixed_cost = {}, {}, 0
        for v, demand in enumerate(problem.demands):
            balance, throughput, supply = self.net_inflow(v), dict(self.into[v]), max(-demand, 0)
            if demand and v in short:
                j = self.variable(0, abs(demand))
                self.cost[j] = problem.unmet_costs[v] if v in problem.listed else 0
                if demand > 0:
                    self.unmet[v], balance[j] = j, 1
                else:
                    self.unsent[v], balance[j], throughput[j] = j, -1, -1
                    self.cost[j] -= problem.node_costs[v]
            room = slack[v] if slack else 0
            self.require(demand - room, balance, demand + room)
            least, most = problem.node_bounds[v]
            if least or is_finite(most):
                most = most - supply + room if is_finite(most) else most
                self.require(least - supply - room, throughput, most)
            self.fixed_cost += supply * problem.node_costs[v]

    def least_cost(self):
        least = self.minimum(self.cost)
        return least + self.fixed_cost if is_finite(least) else least


def cost_as_stated(problem):
    """Return the least cost with no `partial` and no tolerance, or INFEASIBLE or UNBOUNDED."""
    return _Plans(problem, problem.listed).least_cost()


def cost_of_most_delivered(problem):
    """Return the least cost, and the demand that is left unmet."""
    program = _Plans(problem, problem.vertices)
    unmet = dict.fromkeys(program.unmet.values(), 1)
    if (least := program.minimum(unmet)) == INFEASIBLE:
        return INFEASIBLE, None
    program.require(0, unmet, least)
    return program.least_cost(), least


def cost_of_least_miss(problem):
    """Return the least cost, and the demand and the supply that the nodes not listed give up."""
    program, misses = _Plans(problem, problem.vertices), []
    for side in program.unmet, program.unsent:
        given_up = {j: 1 for v, j in side.items() if v not in problem.listed}
        misses.append(least := program.minimum(given_up))
        if least > problem.tolerance * max(problem.totals):
            return INFEASIBLE, None
        program.require(0, given_up, least)
    return program.least_cost(), misses


def unit_of(problem):
    """Return one over the common denominator of the amounts, each Decimal as it is written."""
    amounts = [x for x in problem.numbers(AMOUNTS) if x and is_finite(x)]
    places = max([0, *(-x.as_tuple().exponent for x in amounts if isinstance(x, Decimal))])
    return Fraction(1, math.lcm(10**places, *(exact(x).denominator for x in amounts)))


def scaled_demands(problem, unmet=None):
    """Return the greater side scaled down in whole units, if the tolerance allows; else None.

    Among equal remainders any node may give up an odd unit: here one whose `unmet` shows that.
    """
    (demand, supply), unit = problem.totals, unit_of(problem)
    excess, sign = abs(demand - supply), 1 if demand > supply else -1
    if problem.listed or not 0 < excess <= problem.tolerance * max(demand, supply):
        return None
    shares = [max(sign * d, 0) * excess / unit / max(demand, supply) for d in problem.demands]
    cuts = list(map(math.floor, shares))
    kept = [round(cuts[v] - abs(unmet[v]) / unit) if unmet else 0 for v in problem.vertices]
    by_remainder = sorted(problem.vertices, key=lambda v: (cuts[v] - shares[v], kept[v]))
    for v in by_remainder[: int(excess / unit) - sum(cuts)]:
        cuts[v] += 1
    return [d - sign * cut * unit for d, cut in zip(problem.demands, cuts, strict=True)]


def slacks(problem, name):
    """Return how far each of a column's numbers may be moved as a matter of rounding."""
    count = sum(1 for demand in problem.given["demands"] if is_float(demand) and demand)
    return [
        abs(exact(x)) * max(4 * exact(np.finfo(type(x)).epsneg), Fraction(count, 2**53))
        if is_float(x)
        else 0
        for x in problem.given.get(name, getattr(problem, name))
    ]


def cost_within_rounding(problem, surely):
    """Return the least cost when each float has its slack, or `surely` only what is promised."""
    unit = unit_of(problem)

    def slack_of(name):
        if surely:
            return [0 if "node" in name else x // unit * unit for x in slacks(problem, name)]
        return slacks(problem, name)

    def moved(name, sign):
        pairs = zip(getattr(problem, name), slack_of(name), strict=True)
        return [x + sign * slack if slack else x for x, slack in pairs]

    signs = {"capacities": 1, "node_capacities": 1, "lower": -1, "node_lower": -1}
    loose = problem.with_numbers(**{name: moved(name, sign) for name, sign in signs.items()})
    return _Plans(loose, problem.listed, slack_of("demands")).least_cost()
