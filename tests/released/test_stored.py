"""What was stored with releases 0.2.0 and 0.3.0 still opens, whole.

0.2.0 made the files named `66bb52f`: the plain pickle of the manual's water network, and the
others by `tests/support/stored.py`, as 0.3.0 made its own.
"""

import math
import pickle
from pathlib import Path

import pytest
from stored import GRAPHS, read

from nx_maxflow_extra import Infeasible, read_dimacs

HERE = Path(__file__).parent
TOWNS, DEMANDS = ["north", "south"], {"lake": -8, "north": 4, "south": 4}


def load(file, again):
    stored = pickle.loads((HERE / file).read_bytes())
    return pickle.loads(pickle.dumps(stored)) if again else stored


@pytest.fixture(params=[False, True], ids=["as released", "pickled again"])
def again(request):
    return request.param


@pytest.fixture
def water(again):
    return load("66bb52f.pickle", again)


@pytest.fixture
def cases(again):
    return load("66bb52f_calls.pickle", again)


@pytest.mark.parametrize("release", ["66bb52f", "0.3.0"])
def test_every_attribute_reads_as_it_did(release, again):
    for (network, *_), outcome, of_network, of_outcome in load(f"{release}_calls.pickle", again):
        for thing, readings in (network, of_network), (outcome, of_outcome):
            assert {name: read(thing, name) for name in readings} == readings


def test_attributes_of_later_releases_can_be_read_too(cases):
    for (network, *_), outcome, *_ in cases:
        for thing in network, outcome:
            missing = {name for name in dir(thing) if name[0] != "_" and not hasattr(thing, name)}
            assert missing <= {"reduced_costs"}  # A plan did not store its costs.


def test_stored_networks_give_the_stored_optima(cases):
    for (network, method, arguments, options), outcome, *_ in cases:
        solve = getattr(network, method)
        if isinstance(outcome, Exception):
            with pytest.raises(type(outcome)):
                solve(*arguments, **options)
        elif method != "cut_tree":
            name = "cost" if method == "min_cost_flow" else "value"
            assert read(solve(*arguments, **options), name) == read(outcome, name)


@pytest.mark.parametrize(("method", "name"), [("max_flow", "value"), ("min_cost_flow", "cost")])
def test_each_stored_result_is_a_start_for_other_calls_on_its_edges(cases, method, name):
    solved = [
        (call, outcome)
        for call, outcome, *_ in cases
        if call[1] == method and not isinstance(outcome, Exception)
    ]
    for place, ((network, _, arguments, options), right) in enumerate(solved):
        for (other, *_), start in solved[place % 3 :: 3]:
            if other.directed == network.directed:
                result = getattr(network, method)(*arguments, **options, start=start)
                assert read(result, name) == read(right, name)


def test_the_water_network_and_its_results_load(water):
    assert water["network"].costs.tolist() == [1, 2, 6, 1, 1]
    assert (water["flow"].value, water["limited"].value, water["cut"].value) == (12, 6, 3)
    assert water["flow"].bottlenecks.tolist() == [2]
    assert next(water["flow"].paths()) == water["path"]
    assert (water["plan"].cost, water["partial"].cost) == (35, 53)
    assert water["partial"].unmet.tolist() == [-4, 0, 0, 2, 0]
    assert len(water["tree"].to_networkx()) == 4
    assert isinstance(water["error"], Infeasible)
    assert (water["error"].nodes, water["error"].shortfall) == ({"tower"}, 1)


def test_the_water_results_are_starts(water):
    for start in water["flow"], water["limited"]:
        assert water["wider"].max_flow("lake", TOWNS, start=start).value == 17.5
    for start in water["plan"], water["partial"]:
        assert water["network"].replace(costs={1: 7}).min_cost_flow(DEMANDS, start=start).cost == 64


@pytest.mark.parametrize("kind", GRAPHS)
def test_dimacs_files_hold_the_graphs_that_were_written(kind):
    G, written = read_dimacs(HERE / f"66bb52f.{kind}"), GRAPHS[kind]
    assert G.graph == written.graph | {"problem": kind}
    assert dict(G.nodes(data=True)) == dict(written.nodes(data=True))
    edges = [(u, v, {"capacity": math.inf} | data) for u, v, data in written.edges(data=True)]
    assert list(G.edges(data=True)) == edges
