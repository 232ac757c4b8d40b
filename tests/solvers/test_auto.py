"""`auto` is right whichever engines it runs, and its counts stay linear on awkward shapes."""

import numpy as np
import pytest
from certificates import assert_proves_itself, instance_of
from hypothesis import given
from hypothesis import strategies as st
from shapes import SHAPES, shape

import verify
from nx_maxflow_extra import FlowNetwork
from nx_maxflow_extra.engines.algorithms import ALGORITHMS, answering
from nx_maxflow_extra.engines.max_flow import Answer, Held, run_engine
from nx_maxflow_extra.solvers.max_flow import auto, tuning
from nx_maxflow_extra.solvers.max_flow.solve import solve_max_flow

STEPS = ["pushes", "relabels", "arc_scans", "adoptions"]
ENGINES = "ibfs", "pseudoflow", "push_relabel"


def solve(problem, method="auto"):
    network = FlowNetwork.from_arrays(
        problem.tails, problem.heads, problem.capacities, nodes=problem.n
    )
    return network.max_flow(problem.source, problem.sink, method)


@pytest.mark.parametrize("name", SHAPES)
def test_changing_engine_at_every_chance_keeps_the_answer(name, monkeypatch):
    monkeypatch.setattr(tuning, "FEW_ARCS", 0)
    monkeypatch.setattr(tuning, "FEW_TO_TURN", 0)
    monkeypatch.setattr(tuning, "LEAST_TURN", 5)
    monkeypatch.setattr(tuning, "FIRST_PASSES", 0)
    for variant, engine in zip(("given", "shuffled", "turned"), ENGINES, strict=True):
        monkeypatch.setattr(auto, "first_engine", lambda _, engine=engine: engine)
        p = shape(name, 300, variant)
        edges = instance_of(p.n, p.tails, p.heads, p.capacities, p.source, p.sink)
        assert_proves_itself(edges, solve_max_flow(edges), p.capacities.tolist())


@pytest.mark.parametrize("name", ["segmentation", "rmf", "levels", "hall"])
def test_every_step_of_pseudoflow_on_another_engines_graph_is_verified(name, monkeypatch):
    monkeypatch.setattr(tuning, "LEAST_TURN", 50)
    monkeypatch.setattr(tuning, "FIRST_PASSES", 0)
    monkeypatch.setattr(auto, "first_engine", lambda _: "ibfs")
    with verify.checking() as report:
        solve(shape(name, 200))
    assert report.counts["paired_lists"] > 10


@pytest.mark.parametrize(
    ("name", "engine"),
    [
        ("segmentation", "ibfs"),
        ("river", "push_relabel"),
        ("broom", "push_relabel"),
        ("levels", "pseudoflow"),
    ],
)
def test_stats_name_the_engine_and_keep_their_keys(name, engine):
    stats = solve(shape(name, 2000)).stats
    assert [each for each in answering("max_flow") if stats.get(each)] == [engine]
    assert stats.keys() >= {"mergers", "pushes", "splits", "relabels", "arc_scans", "gaps"}


@pytest.mark.parametrize(("strength", "ran"), [(10, ["ibfs"]), (300, ["pseudoflow", "ibfs"])])
def test_strong_edges_across_a_gentle_slope_are_left_to_pseudoflow(strength, ran):
    """The border is short, but its flow has to come from far inside."""
    image = shape("segmentation", 18_000)
    side = round((image.n - 2) ** 0.5)
    inner = (image.tails != image.source) & (image.heads != image.sink)
    lean = np.arange(side * side) % side - side // 2
    bright, dark = np.flatnonzero(lean > 0), np.flatnonzero(lean < 0)
    network = FlowNetwork.from_arrays(
        np.concatenate([image.tails[inner], np.full_like(bright, image.source), dark]),
        np.concatenate([image.heads[inner], bright, np.full_like(dark, image.sink)]),
        np.concatenate([np.full(inner.sum(), strength), lean[bright], -lean[dark]]),
    )
    stats = network.max_flow(image.source, image.sink).stats
    assert [each for each in answering("max_flow") if stats.get(each)] == ran


@pytest.mark.parametrize("factor", [1, 1 << 70, 1 << 200])
def test_pseudoflow_starts_from_the_end_with_less_to_move(factor, monkeypatch):
    """Either way round, the same steps are taken, and a warm start can follow them."""
    monkeypatch.setattr(tuning, "FEW_TO_TURN", 0)
    given, turned = (shape("pit", 600, variant) for variant in ("given", "turned"))
    given.capacities = turned.capacities = given.capacities * (
        1 + 3 * (given.tails == given.source)
    )
    counts = []
    for p in given, turned:
        capacities = [factor * capacity for capacity in p.capacities.tolist()]
        network = FlowNetwork.from_arrays(p.tails, p.heads, capacities, nodes=p.n)
        with verify.checking(every=100):
            flow = network.max_flow(p.source, p.sink)
            wider = network.replace(capacities={int(flow.cut_edges[0]): 999 * factor})
            assert "mend" in wider.max_flow(p.source, p.sink, start=flow).stats
        counts.append(flow.stats)
    assert counts[0] == counts[1]


@pytest.mark.parametrize("sign", [1, -1])
def test_a_seed_that_spreads_through_weak_gains_takes_a_few_passes(sign):
    gains = np.random.default_rng(0).normal(-0.1, 0.05, (100, 100))
    gains[40:43, 35:65] = np.inf
    stats = FlowNetwork.from_grid(gains.shape, 10.0).best_subset(sign * gains).stats
    assert [each for each in answering("max_flow") if stats.get(each)] == ["pseudoflow"]
    assert stats["relabels"] < 10 * gains.size


@pytest.mark.parametrize("variant", ["given", "shuffled", "turned"])
def test_a_little_flow_between_two_far_points_goes_straight_there(variant):
    problem = shape("crossing", 20_000, variant)
    stats = solve(problem).stats
    assert stats["mergers"] + stats["relabels"] < problem.n


def test_excess_does_not_roam_a_random_network_once_the_sink_is_cut_off():
    rng, count = np.random.default_rng(0), 3000
    tails, heads = rng.integers(2, count, (2, 4 * count))
    tails[:40], heads[-40:] = 0, 1
    flow = FlowNetwork.from_arrays(tails, heads, 1).max_flow(0, 1, "pseudoflow")
    assert flow.value == FlowNetwork.from_arrays(tails, heads, 1).max_flow(0, 1, "ibfs").value
    assert flow.stats["pushes"] < 2 * count


def fat_broom(k):
    """A broom with enough other edges that it does not look thin, and dead ends that seem wide."""
    p = shape("broom", 4 * k)
    extra = np.random.default_rng(0).integers(1, k + 1, (2, 2 * k))
    extra = extra[:, extra[0] != extra[1]]
    p.tails, p.heads = np.append(p.tails, extra[0]), np.append(p.heads, extra[1])
    p.capacities = np.append(p.capacities, np.zeros(extra.shape[1], int))
    p.tails, p.heads = np.append(p.tails, [p.source, p.n]), np.append(p.heads, [p.n + 1, p.sink])
    p.capacities, p.n = np.append(p.capacities, [10**7, 10**7]), p.n + 2
    return p


def test_an_engine_that_goes_badly_hands_its_flows_on():
    problem = fat_broom(1000)
    flow, alone = solve(problem), solve(problem, "pseudoflow")
    assert (flow.stats["pseudoflow"], flow.stats["push_relabel"]) == (1, 1)
    assert flow.value == alone.value == 1000
    assert flow.stats["pushes"] < alone.stats["pushes"] / 4
    assert flow.flows.tolist() == solve(problem).flows.tolist()


def test_each_turn_is_verified():
    with verify.checking(every=500) as report:
        solve(fat_broom(400))
    assert report.solves["pseudoflow"] == report.solves["push_relabel"] == 1
    assert report.counts["final_flow_maximum"] == 1


@pytest.mark.slow
@pytest.mark.parametrize("variant", ["given", "backwards", "shuffled", "turned"])
@pytest.mark.parametrize("name", ["river", "corridor", "broom", "narrow_river", "pipeline", "path"])
def test_awkward_shapes_take_a_few_steps_an_arc(name, variant):
    problem = shape(name, 40_000, variant)
    for method in ["auto"] if name == "broom" else ["auto", "pseudoflow"]:
        stats = solve(problem, method).stats
        assert sum(stats.get(key, 0) for key in STEPS) < 40 * len(problem.tails)


VERTEX = st.integers(0, 6)
LOADED_EDGES = st.lists(
    st.tuples(VERTEX, VERTEX, st.integers(0, 9), st.integers(0, 9)).filter(lambda e: e[0] != e[1]),
    min_size=1,
    max_size=25,
)


@pytest.mark.parametrize("name", ["auto", *answering("max_flow")])
@given(LOADED_EDGES, st.sampled_from([1, 1 << 70, 1 << 200]))
def test_every_engine_starts_from_any_flows(name, loaded, factor):
    tails, heads, spare, flows = zip(*loaded, strict=True)
    capacities = [(a + b) * factor for a, b in zip(spare, flows, strict=True)]
    edges = instance_of(7, tails, heads, capacities)
    integers = edges.capacity.integers
    start = np.array([flow * factor for flow in flows], integers.dtype)
    if name == "auto":
        run = auto.solve_auto(edges, Held.of(edges, start))
    else:
        run = run_engine(edges, name, ALGORITHMS[name].options, start)
    assert_proves_itself(edges, Answer(run, len(tails)), capacities)


def test_the_source_mask_marks_the_source_side():
    network = FlowNetwork.from_arrays([0, 1, 2, 3], [1, 2, 4, 4], [5, 5, 1, 1], nodes=list("sabct"))
    assert network.max_flow("s", "t").source_mask.tolist() == [True, True, True, False, False]
    limited = network.max_flow(["s", "c"], "t", node_capacities={"a": 0})
    assert limited.source_mask.tolist() == [node in limited.source_side for node in "sabct"]
    assert limited.source_side == {"s", "c"}
