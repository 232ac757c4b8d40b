import numpy as np
import pytest
from faults import caught, planted

import verify
from nx_maxflow_extra import FlowNetwork, dinic_sbq, push_relabel
from nx_maxflow_extra.kernels import scalars
from verify.algorithms.dinic_sbq.checker import DinicSbq


def test_a_loop_that_spins_between_two_events_is_stopped():
    with planted("cycles:_cancel_cycles", "finished += 1\n                depth -= 1", "pass"):
        violation = caught("steps_between_events", lambda G: dinic_sbq(G, 0, 1))
    assert violation.operation == "phase"


def test_a_search_that_loses_its_depths_is_stopped():
    with planted("cycles:_cancel_cycles", "depth_of[vertex] = FINISHED", "pass"):
        caught("steps_between_events", lambda G: push_relabel(G, 0, 1))


def test_the_kernels_in_use_report_their_work(monkeypatch):
    monkeypatch.setattr(DinicSbq, "most_silent_steps", 0, raising=False)
    # Python's integers report most often. No edge leaves the source, so no event comes.
    ends = np.arange(1, 5000)
    network = FlowNetwork.from_arrays(ends[1:], ends[:-1], [1 << 200] * (len(ends) - 1))
    with verify.checking(), pytest.raises(verify.InvariantViolation, match="steps_between_events"):
        network.max_flow(0, 1, "dinic_sbq")


def test_work_after_a_watched_solve_is_not_reported():
    with verify.checking() as report:
        FlowNetwork.from_arrays([0], [1], [1]).max_flow(0, 1, "dinic_sbq")
        for _ in range(10):
            assert scalars.checkpoint(10**9) == 0
    assert "steps_between_events" not in report.counts
