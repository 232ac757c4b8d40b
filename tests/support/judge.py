"""Judges an answer of `FlowNetwork` by the model's optimum and by definitions, without `verify`."""

import math
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import combinations, pairwise

import flow_model as model
import networkx as nx
from flow_model import AMOUNTS, PRICES, exact, is_float
from linear import INFEASIBLE, UNBOUNDED, is_finite

from nx_maxflow_extra import Infeasible, Unbounded

ROUNDING = Fraction(1, 2**50)
KINDS = [int, Decimal, Fraction, float]
MOST_NODES = 9  # For listing all cuts.


def outcome_of(call, *arguments, **options):
    try:
        return call(*arguments, **options)
    except nx.NetworkXException as error:
        return error


class Judge:
    """Knows the optimum of one problem. `check` asserts, and returns a word for the outcome."""

    def __init__(self, problem):
        self.problem = problem
        self.position = {node: v for v, node in enumerate(problem.nodes)}
        self.error = ROUNDING * any(map(is_float, problem.numbers(AMOUNTS)))
        self.price_error = ROUNDING * any(map(is_float, problem.numbers(PRICES)))

    def check(self, outcome):
        refusal = self.problem.refusal
        if isinstance(outcome, nx.NetworkXError | nx.NetworkXNotImplemented):
            assert refusal, f"refused: {outcome!r}"
            return "refused"
        if refusal == "must" or (refusal and isinstance(outcome, Infeasible)):
            assert isinstance(outcome, Infeasible), f"not refused: {outcome!r}"
            self.check_infeasible(outcome)
            return "infeasible"
        return self.check_answer(outcome)

    def check_number(self, found, right, names):
        """It is exact or rounded once, and of a kind that the user gave."""
        assert found == (float(right) if type(found) is float else right), f"{found!r}, not {right}"
        widest = max(map(_kind, self.problem.numbers(names)), default=0)
        least = max(map(_kind, self.problem.numbers(["capacities"])), default=0)
        assert least <= KINDS.index(type(found)) <= widest or abs(right) > 1e308, repr(found)

    def check_flows(self, result):
        """Return the exact flows, and each node's inflow and outflow."""
        problem, flows = self.problem, list(map(exact, result.flows.tolist()))
        into, out_of = [0] * len(problem.nodes), [0] * len(problem.nodes)
        for (u, v), flow, (least, most) in zip(problem.edges, flows, problem.bounds, strict=True):
            assert least <= flow <= most or self.is_uncrossed(flow, least, most), "out of bounds"
            if u != v:
                into[v if flow > 0 else u] += abs(flow)
                out_of[u if flow > 0 else v] += abs(flow)
        return flows, into, out_of

    def is_uncrossed(self, flow, least, most):
        return False

    def check_paths(self, result, flows, into, out_of):
        problem, paths, carried = self.problem, list(result.paths()), Counter()
        assert len(paths) <= len(flows), "more paths than edges"
        for path in paths:
            vertices = [self.position[node] for node in path.nodes]
            assert path.amount > 0
            assert path.is_cycle == (vertices[0] == vertices[-1])
            assert len({*vertices[1:]}) == len(vertices) - 1, "a path meets itself"
            for e, step in zip(path.edges, pairwise(vertices), strict=True):
                assert step == problem.edges[e][:: 1 if flows[e] > 0 else -1], "a broken path"
                carried[e] += exact(path.amount)
            if not path.is_cycle:
                first, last = vertices[0], vertices[-1]
                assert out_of[first] * (1 + self.error) > into[first], "a path from no supply"
                assert into[last] * (1 + self.error) > out_of[last], "a path to no demand"
        for e, flow in enumerate(flows):
            assert abs(carried[e] - abs(flow)) <= self.error * abs(flow), "paths do not add up"
        return paths

    def check_infeasible(self, error):
        problem, node = self.problem, getattr(error, "node", None)
        if error.edge is not None or node is not None:
            own = (
                problem.bounds[error.edge]
                if node is None
                else problem.node_bounds[self.position[node]]
            )
            assert own[0] > own[1], "the bounds that are blamed do not cross"
            assert error.shortfall > 0
            return
        outputs = {self.position[node] for node in error.nodes}
        inputs = outputs ^ {self.position[node] for node in getattr(error, "cut_nodes", ())}
        right = self.shortfalls(inputs, outputs)
        assert error.shortfall, "no shortfall"
        if isinstance(error.shortfall, float):
            right = [float(x) for x in right]
        assert error.shortfall in right, f"the shortfall is {error.shortfall}, not in {right}"

    def inflow_range(self, inputs, outputs, apart=(), steps=()):
        """Return the least and the most that can enter these sides of the nodes.

        Flow passes the nodes `apart` by `steps`: whether each end is inside, and two bounds.
        """
        problem, entering, leaving = self.problem, [], []
        for (u, v), (least, most) in zip(problem.edges, problem.bounds, strict=True):
            for tail, head, low, high in (u, v, least, most), (v, u, -most, -least):
                if u != v and (tail in outputs) != (head in inputs):
                    (entering if head in inputs else leaving).append((max(low, 0), max(high, 0)))
        for v in (inputs ^ outputs).difference(apart):
            (entering if v in outputs else leaving).append(problem.node_bounds[v])
        for tail, head, *bounds in steps:
            if tail != head:
                (entering if head else leaving).append(bounds)
        return (
            _sum([low for low, _ in entering] + [-high for _, high in leaving]),
            _sum([high for _, high in entering] + [-low for low, _ in leaving]),
        )


def _sum(numbers):
    return next((x for x in numbers if not is_finite(x)), None) or sum(numbers)


def _kind(number):
    if is_float(number):
        return KINDS.index(float)
    return KINDS.index(type(number)) if type(number) in KINDS and is_finite(number) else 0


class MaxFlowJudge(Judge):
    @cached_property
    def value(self):
        return model.greatest_value(self.problem)

    def check_answer(self, outcome):
        if self.value == -math.inf:
            assert isinstance(outcome, Infeasible), f"{outcome!r}, but it is infeasible"
            self.check_infeasible(outcome)
            return "infeasible"
        if self.value == math.inf:
            assert isinstance(outcome, nx.NetworkXUnbounded), f"{outcome!r}, but it is unbounded"
            return "unbounded"
        assert not isinstance(outcome, Exception), f"{outcome!r}, but the value is {self.value}"
        self.check_number(outcome.value, self.value, AMOUNTS)
        problem, (flows, into, out_of) = self.problem, self.check_flows(outcome)
        for v, (least, most) in enumerate(problem.node_bounds):
            throughput = max(into[v], out_of[v])
            assert least * (1 - self.error) <= throughput, "below a node's lower bound"
            assert throughput * (1 - self.error) <= most, "above a node's capacity"
            if v not in problem.sources + problem.sinks:
                assert abs(into[v] - out_of[v]) <= self.error * throughput, "not conserved"
        sent = sum(out_of[v] - into[v] for v in problem.sources)
        assert abs(sent - self.value) <= self.error * sum(into), "the flows have another value"
        paths = self.check_paths(outcome, flows, into, out_of)
        if not any(problem.lower) and not any(problem.node_lower):
            for path in paths:
                assert self.position[path.nodes[0]] in problem.sources, "a path from no source"
                assert self.position[path.nodes[-1]] in problem.sinks, "a path to no sink"
        if self.minimum_cuts is not None:
            self.check_cuts(outcome)
        return "optimal" if self.value else "trivial"

    @cached_property
    def minimum_cuts(self):
        """List the source sides, by trying all. A node beyond one may be cut in place of edges."""
        problem = self.problem
        limited = any(map(is_finite, problem.node_capacities))
        if len(problem.nodes) > MOST_NODES or any(problem.node_lower):
            return None
        if limited and any(problem.lower):
            return None
        free = [v for v in problem.vertices if v not in problem.sinks]
        sides = (set(side) for k in range(len(free) + 1) for side in combinations(free, k))
        found = []
        for side in sides:
            entering = {v: [math.inf] * (v in problem.sources) for v in {*problem.vertices} - side}
            for (u, v), (least, most) in zip(problem.edges, problem.bounds, strict=True):
                if (u in side) != (v in side):
                    entering[v if u in side else u].append(most if u in side else -least)
            parts = [min(_sum(each), problem.node_bounds[v][1]) for v, each in entering.items()]
            if _sum(parts) == self.value:
                found.append(frozenset(problem.nodes[v] for v in side))
        return found

    def check_cuts(self, result):
        problem, sides, cuts = self.problem, self.minimum_cuts, list(result.cuts())
        assert Counter(map(frozenset, cuts)) == Counter(sides), "other minimum cuts"
        assert cuts[0] == result.smallest_source_side == sides[0], "not the smallest side"
        assert result.source_side == sides[-1], "not the largest side"
        assert result.source_mask.tolist() == [node in sides[-1] for node in problem.nodes]
        assert result.sink_side == set(problem.nodes) - sides[-1] - result.cut_nodes

        def crossing(before, after):
            ways = [1] if problem.directed else [1, -1]
            ends = [(problem.nodes[u], problem.nodes[v]) for u, v in problem.edges]
            return [
                e
                for e, pair in enumerate(ends)
                if any(u in before and v in after for u, v in (pair[::way] for way in ways))
            ]

        assert result.cut_edges.tolist() == crossing(sides[-1], result.sink_side), "cut_edges"
        assert result.bottlenecks.tolist() == crossing(sides[0], result.sink_side), "bottlenecks"
        if not any(problem.lower):
            parts = [problem.bounds[e][1] for e in result.cut_edges]
            parts += [problem.node_bounds[self.position[node]][1] for node in result.cut_nodes]
            assert _sum(parts) == self.value, "the cut has another capacity"

    def shortfalls(self, inputs, outputs):
        """A terminal's inflow and outflow are bounded apart, and meet in one node for them all."""
        problem, found = self.problem, []
        terminals = {*problem.sources, *problem.sinks}
        for is_inside in False, True:
            steps = []
            for v in terminals:
                least, most = problem.node_bounds[v]
                steps.append((v in inputs, is_inside, least * (v in problem.sinks), most))
                steps.append((is_inside, v in outputs, least * (v in problem.sources), most))
            least, most = self.inflow_range(inputs, outputs, terminals, steps)
            found += [-most] * (most < 0) + [-least] * (least > 0)
        return found


class MinCostJudge(Judge):
    @cached_property
    def as_stated(self):
        return model.cost_as_stated(self.problem)

    @cached_property
    def optimum(self):
        """Return the rule that applies, the least cost, and what that rule gives up."""
        problem = self.problem
        if problem.partial:
            return "partial", *model.cost_of_most_delivered(problem)
        if self.as_stated != INFEASIBLE or not problem.tolerance:
            return "optimal", self.as_stated, None
        if (demands := model.scaled_demands(problem)) is not None:
            cost = model.cost_as_stated(problem.with_numbers(demands=demands))
            if cost != INFEASIBLE:
                return "scaled", cost, demands
        return "tolerated", *model.cost_of_least_miss(problem)

    @cached_property
    def within_rounding(self):
        """The least cost if only the slack of floats makes it feasible, or else INFEASIBLE."""
        if not self.error or self.as_stated != INFEASIBLE:
            return INFEASIBLE
        return model.cost_within_rounding(self.problem, surely=False)

    @cached_property
    def slack(self):
        return sum(sum(model.slacks(self.problem, name)) for name in AMOUNTS)

    def check_answer(self, outcome):
        if self.within_rounding == INFEASIBLE:
            return self.check_exactly(outcome)
        if isinstance(outcome, Infeasible):
            promised = model.cost_within_rounding(self.problem, surely=True)
            assert promised == INFEASIBLE or self.problem.partial, "it misses only by rounding"
            return self.check_exactly(outcome)
        if isinstance(outcome, Unbounded):
            self.check_unbounded(outcome)
            return "unbounded"
        assert self.within_rounding != UNBOUNDED, "it is unbounded"
        if self.problem.partial or self.problem.tolerance:
            try:
                return self.check_exactly(outcome)
            except AssertionError:
                pass
        prices = sum(abs(exact(x)) for x in self.problem.numbers(PRICES) if is_finite(x))
        miss = abs(exact(outcome.cost) - self.within_rounding)
        assert miss <= 4 * self.slack * prices + ROUNDING * abs(self.within_rounding), (
            "another cost"
        )
        unmet = self.check_plan(outcome, self.slack)
        assert self.problem.partial or not any(
            unmet[v] for v in self.problem.vertices if v not in self.problem.listed
        ), "a miss by rounding is shown as unmet"
        return "rounded"

    def check_exactly(self, outcome):
        problem, (rule, cost, given_up) = self.problem, self.optimum
        if cost == INFEASIBLE:
            assert isinstance(outcome, Infeasible), f"{outcome!r}, but it is infeasible"
            self.check_infeasible(outcome)
            return "infeasible"
        if cost == UNBOUNDED:
            assert isinstance(outcome, Unbounded), f"{outcome!r}, but it is unbounded"
            self.check_unbounded(outcome)
            return "unbounded"
        assert not isinstance(outcome, Exception), f"{outcome!r}, but the cost is {cost} ({rule})"
        if rule == "scaled" and not self.error:
            given_up = model.scaled_demands(problem, list(map(exact, outcome.unmet.tolist())))
            cost = model.cost_as_stated(problem.with_numbers(demands=given_up))
        self.check_number(outcome.cost, cost, AMOUNTS + PRICES)
        unmet, near = self.check_plan(outcome, 0), self.error * max(problem.totals)
        others = [unmet[v] for v in problem.vertices if v not in problem.listed]
        if rule == "optimal":
            assert not any(others), "a node that is not listed goes short"
        elif rule == "partial":
            assert abs(sum(x for x in unmet if x > 0) - given_up) <= near, "not the most"
        elif rule == "scaled":
            for demand, met, left in zip(problem.demands, given_up, unmet, strict=True):
                assert abs(demand - met - left) <= near, "not in proportion"
        else:
            for sign, least in zip((1, -1), given_up, strict=True):
                miss = sum(max(sign * x, 0) for x in others)
                assert abs(miss - least) <= near, "not the least miss"
        return rule if outcome.flows.any() else "trivial"

    def is_uncrossed(self, flow, least, most):
        return self.within_rounding != INFEASIBLE and least > most and flow in (least, most)

    def check_plan(self, plan, slack):
        """The flows, `unmet` and the duals must fit the problem and the cost. Return `unmet`."""
        problem, (flows, into, out_of) = self.problem, self.check_flows(plan)
        unmet, throughputs = list(map(exact, plan.unmet.tolist())), []
        terms = [
            (flow if problem.directed else abs(flow)) * cost
            for flow, cost in zip(flows, problem.costs, strict=True)
            if flow
        ]
        for v, (demand, left) in enumerate(zip(problem.demands, unmet, strict=True)):
            near = slack + self.error * (into[v] + out_of[v] + abs(demand))
            assert min(demand, 0) - near <= left <= max(demand, 0) + near, "too much is unmet"
            assert abs(into[v] - out_of[v] + left - demand) <= near, "not conserved"
            throughput, (least, most) = into[v] + max(left - demand, 0), problem.node_bounds[v]
            assert least <= throughput + near, "below a node's lower bound"
            assert throughput - near <= most, "above a node's capacity"
            throughputs.append((throughput, near))
            parts = (into[v], left, -demand) if demand < 0 else (into[v],)
            terms += [problem.node_costs[v] * part for part in parts]
            terms += [problem.unmet_costs[v] * abs(left)] if v in problem.listed else []
        prices = [abs(x) for x in problem.node_costs + problem.unmet_costs if is_finite(x)]
        near = max(self.error, self.price_error) * sum(map(abs, terms)) + slack * sum(prices)
        assert abs(sum(terms) - exact(plan.cost)) <= near, "the flows have another cost"
        self.check_paths(plan, flows, into, out_of)
        self.check_duals(plan, flows, throughputs)
        return unmet

    def check_duals(self, plan, flows, throughputs):
        problem, potentials = self.problem, list(map(exact, plan.potentials.tolist()))
        prices = list(map(exact, getattr(plan, "node_prices", [0] * len(problem.nodes))))
        assert len(potentials) == len(prices) == len(problem.nodes)
        for price, (throughput, near), bounds in zip(
            prices, throughputs, problem.node_bounds, strict=True
        ):
            bound = bounds[price > 0]
            assert not price or throughput - near <= bound <= throughput + near, "a node's price"
        rows = zip(problem.edges, flows, problem.bounds, problem.costs, strict=True)
        for (u, v), flow, (least, most), cost in rows:
            if least >= most:
                continue
            back = -cost if problem.directed else cost
            for tail, head, sent, low, high, own in (
                (u, v, flow, least, most, cost),
                (v, u, -flow, -most, -least, back),
            ):
                terms = [own]
                if u != v:
                    terms += [problem.node_costs[head], prices[head], potentials[head]]
                    terms.append(-potentials[tail])
                reduced, near = sum(terms), self.price_error * sum(map(abs, terms))
                assert reduced <= near or sent <= max(low, 0), "flow at a positive reduced cost"
                assert reduced >= -near or max(sent, 0) >= high, "room at a negative reduced cost"

    def check_unbounded(self, error):
        problem, vertices = self.problem, [self.position[node] for node in error.cycle]
        assert vertices[0] == vertices[-1]
        cost = 0
        for e, (u, v) in zip(error.edges, pairwise(vertices), strict=True):
            assert (u, v) == problem.edges[e], "a broken cycle"
            assert problem.bounds[e][1] == math.inf, "a finite edge"
            assert u == v or problem.node_capacities[v] == math.inf, "a finite node"
            cost += problem.costs[e] + problem.node_costs[v] * (u != v)
        assert cost < 0, "the cycle's cost is not negative"

    def shortfalls(self, inputs, outputs):
        problem, found = self.problem, []
        least, most = self.inflow_range(inputs, outputs)
        inside = [(v, d) for v, d in enumerate(problem.demands) if v in (inputs, outputs)[d > 0]]
        choices = [problem.vertices] * bool(problem.partial or problem.tolerance)
        for short in choices + [problem.listed] * (not problem.partial):
            low, high = (sum(f(d, 0) if v in short else d for v, d in inside) for f in (min, max))
            found += [low - most] if low > most else []
            found += [high - least] if high < least else []
        if problem.partial:  # More may have to leave than the other nodes can take.
            elsewhere = sum(max(d, 0) for v, d in enumerate(problem.demands) if v not in outputs)
            found += [-most - elsewhere] if -most > elsewhere else []
        return found


def judge_of(problem):
    return (MaxFlowJudge if problem.sources else MinCostJudge)(problem)
