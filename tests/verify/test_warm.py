"""Each invariant of the warm engines fails when its fault is planted."""

import numpy as np
import pytest
from faults import assert_named, fault_name, invariants_of
from shapes import workloads

from nx_maxflow_extra import FlowNetwork
from verify.algorithms.mend import Mend
from verify.algorithms.rerouting import Rerouting

MENDER, REROUTER = "excess.mend:Mender.", "primal_dual.rerouting:Reoptimizer."
MENDING = [
    (
        "cut_is_full at start",
        "leaves the source",
        "excess.sides:Sides._widen",
        "] > self",
        "] < 0 * self",
    ),
    (
        "supply_moves_down at search",
        "nor queued",
        MENDER + "_augment",
        "self._queue_if_supplied(target)",
        "pass",
    ),
    (
        "forest_has_room at search",
        "roots hold",
        MENDER + "_scan",
        "self._join(other, self.mate[arc])",
        "self._join(other, self.mate[arc])\nself.total_excess += 1",
    ),
    (
        "stuck_forest_is_closed at search",
        "way out",
        MENDER + "_scan",
        "residual == 0",
        "residual < 99",
    ),
]
REROUTING = [
    (
        "rerouted_flows_add_up at search",
        "out of bounds|inflow",
        REROUTER + "_send",
        "self.flow[edge] -= amount",
        "self.flow[edge] -= 2 * amount",
    ),
    (
        "rerouted_flows_are_cheapest at search",
        "not at its bound",
        REROUTER + "_shift",
        "change > 0",
        "change > 0 and backward",
    ),
    (
        "each_path_delivers at search",
        "did not fall",
        REROUTER + "_send_from",
        "self._augment(start)",
        "pass",
    ),
    (
        "all_rerouted at optimal",
        "total excess",
        REROUTER + "solve",
        "if self.unbalanced_count <= MOST_UNBALANCED:",
        "return Outcome.OPTIMAL\nif True:",
    ),
]


def widen(seed):
    problem = workloads.max_flow("levels", 400 if seed % 2 else 150, seed)
    network = FlowNetwork.from_arrays(problem.tails, problem.heads, problem.capacities)
    flow = network.max_flow(problem.source, problem.sink)
    wider = network.replace(capacities=dict.fromkeys(flow.cut_edges[:6].tolist(), 25_000))
    wider.max_flow(problem.source, problem.sink, start=flow)


def close(seed):
    problem = workloads.min_cost("transshipment", 150, seed)
    ends = problem.tails, problem.heads
    network = FlowNetwork.from_arrays(*ends, problem.capacities, costs=problem.costs)
    plan = network.min_cost_flow(problem.demands)
    closed = network.replace(capacities=dict.fromkeys(np.flatnonzero(plan.flows)[-2:].tolist(), 0))
    closed.min_cost_flow(problem.demands, start=plan)


@pytest.mark.parametrize("fault", MENDING, ids=fault_name)
def test_a_fault_in_mending_is_named(fault):
    assert_named(fault, widen, range(20))


@pytest.mark.parametrize("fault", REROUTING, ids=fault_name)
def test_a_fault_in_rerouting_is_named(fault):
    assert_named(fault, close, range(10))


def test_every_invariant_has_a_fault():
    assert {fault[0].split()[0] for fault in MENDING + REROUTING} == invariants_of(Mend, Rerouting)
