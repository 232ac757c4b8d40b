"""A wrong price, range, subset, share or table does not get past `checking`."""

import math
from fractions import Fraction

import pytest

import verify
from nx_maxflow_extra import FlowNetwork, assignment, transport
from nx_maxflow_extra.plugins import answers

NETWORK = FlowNetwork.from_arrays([0, 0, 1, 0], [1, 1, 2, 2], [4, 9, 6, 2], costs=[1, 3, 1, 9])
TURNED = FlowNetwork.from_grid((2, 2), [2, 1])


class Spoiler:
    """Stands between the package and the proofs, and changes the answers of one function."""

    def __init__(self, name, spoil):
        self.name, self.spoil = name, spoil

    def expect(self, name, call):
        def spoiled(answer):
            if name.endswith(self.name):
                self.spoil(answer)
            return answer

        return call, spoiled


def put(array, place, value):
    array[place] = value


def plan():
    return NETWORK.min_cost_flow([-4, 0, 4])


def best():
    return NETWORK.best_subset([-1, 9, -2])


def nested():
    return NETWORK.nested_subsets([-1, 9, -2], [1, 0, 1])


def fair():
    return NETWORK.fair_flow(0, {1: 20, 2: 100})


def unfair(flow):
    flow.flows[2], flow.shares = 5, {1: Fraction(8, 20), 2: Fraction(7, 100)}


def later(subsets):
    subsets.breakpoints[-1] += Fraction(1, 2)


WRONG = [
    ("reduced_costs", lambda: plan().reduced_costs, lambda x: put(x, 3, 0), "reduced_cost"),
    (
        "marginal_costs",
        lambda: plan().marginal_costs(0),
        lambda x: put(x[0], 2, 4),
        "marginal_cost",
    ),
    (
        "marginal_costs",
        lambda: plan().marginal_costs(0),
        lambda x: put(x[1], 2, 2),
        "marginal_cost",
    ),
    ("cost_ranges", lambda: plan().cost_ranges(), lambda x: put(x[0], 3, 1), "cost_range"),
    ("cost_ranges", lambda: plan().cost_ranges(), lambda x: put(x[1], 0, math.inf), "cost_range"),
    (
        "values_without",
        lambda: NETWORK.max_flow(0, 2).values_without(),
        lambda x: put(x, 1, 8),
        "stated_value",
    ),
    ("edge_table", lambda: plan().edge_table(), lambda x: put(x, "flow", 0), "table_as_result"),
    (
        "node_table",
        lambda: plan().node_table(),
        lambda x: put(x, "throughput", 0),
        "table_as_result",
    ),
    (
        "to_networkx",
        lambda: plan().to_networkx(),
        lambda G: put(G[1][2][2], "flow", 0),
        "table_as_result",
    ),
    ("best_subset", best, lambda x: put(x.mask, 2, False), "best_subset"),
    ("best_subset", best, lambda x: put(x.largest_mask, 0, True), "best_subset"),
    ("best_subset", best, lambda x: setattr(x, "value", 9), "stated_value"),
    ("nested_subsets", nested, later, "nested_subsets"),
    ("nested_subsets", nested, lambda x: put(x.thresholds, 0, math.inf), "nested_subsets"),
    ("nested_subsets", nested, lambda x: put(x.thresholds, 2, -math.inf), "nested_subsets"),
    (".at", lambda: nested().at(0), lambda x: put(x.mask, 0, True), "best_subset"),
    ("fair_flow", fair, unfair, "fair_shares"),
    ("fair_flow", fair, lambda x: put(x.shares, 1, Fraction(1)), "fair_shares"),
    (
        "from_grid",
        lambda: FlowNetwork.from_grid((2, 2), [1, 2]),
        lambda x: setattr(x, "_numbers", TURNED._numbers),
        "network_as_given",
    ),
]


@pytest.mark.parametrize(("name", "call", "spoil", "invariant"), WRONG)
def test_a_wrong_answer_is_named(name, call, spoil, invariant):
    with verify.checking():
        call()
        answers.provers.append(spoiler := Spoiler(name, spoil))
        try:
            with pytest.raises(verify.InvariantViolation) as caught:
                call()
        finally:
            answers.provers.remove(spoiler)
    assert caught.value.invariant == invariant


def test_a_matrixs_answer_is_checked_beside_its_function():
    costs = [[1, 5], [2, 9]]
    verify.check_result(transport, transport([1, 1], [1, 1], costs), [1, 1], [1, 1], costs)
    with pytest.raises(verify.InvariantViolation):
        verify.check_result(assignment, assignment(costs), costs, maximize=True)


@pytest.mark.parametrize("method", ["edge_table", "to_networkx"])
def test_a_table_proves_the_columns_that_it_is_first_to_read(method):
    with verify.checking():
        cheapest, flow = plan(), NETWORK.max_flow(0, 2)
        vars(cheapest)["reduced_costs"], flow.bottlenecks = cheapest.flows, flow.cut_edges[:0]
        for result in cheapest, flow:
            with pytest.raises(verify.InvariantViolation):
                getattr(result, method)()


def test_a_call_that_changes_the_network_is_named():
    network = FlowNetwork.from_arrays([0], [1], [4], directed=False)
    with verify.checking():
        spoiler = Spoiler("max_flow", lambda _: setattr(network._arcs, "tails", network.heads))
        answers.provers.append(spoiler)
        try:
            with pytest.raises(verify.InvariantViolation, match="changed the network"):
                network.max_flow(0, 1)
        finally:
            answers.provers.remove(spoiler)
