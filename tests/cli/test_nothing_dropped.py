"""Ordinary files give the right answer, proved, and say what they leave in doubt."""

import csv
import json
import shlex
import warnings
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from saved_tables import CASES, HUB, ST

from nx_maxflow_extra import FlowNetwork, cli, read_network
from nx_maxflow_extra.cli.arguments import parse_arguments


@pytest.fixture
def solve(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def solve(text, flags, command="solve"):
        flags, _, nodes = flags.partition("\n")
        Path("network").write_text(text, "utf-8")
        Path("nodes.csv").write_text(nodes, "utf-8")
        status = cli.main([command, "network", *shlex.split(flags)])
        out, said = capsys.readouterr()
        return json.loads(out) if out.startswith("{") else out if not status else None, said

    return solve


def in_python(flags):
    """Ask `read_network` what the flags ask of the command."""
    given = parse_arguments(["solve", "network", *shlex.split(flags)])
    names = read_network.__kwdefaults__
    options = {name: value for name, value in vars(given).items() if name in names}
    network = read_network("network", **options | {"directed": given.directed or None})
    if given.global_cut:
        return network.global_cut().value
    if network.demands is not None and not given.source:
        return network.min_cost_flow().cost
    return network.max_flow(given.source or network.sources, given.sink or network.sinks).value


@pytest.mark.parametrize(("text", "flags", "right", "words"), CASES, ids=lambda x: str(x)[:50])
def test_the_command_and_read_network_give_the_right_answer(solve, text, flags, right, words):
    answer, said = solve(text, f"--json --verify {flags}")
    assert (answer and answer.get("value", answer.get("cost"))) == right, said
    assert words in said if words else not said
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            found = in_python(flags.partition("\n")[0])
        except nx.NetworkXError:
            found = None
    assert found == right
    assert right is None or words == "ignored" or len(caught) == said.count("\n")


edge = st.tuples(st.integers(0, 4), st.integers(0, 4), st.integers(0, 6), st.integers(0, 9))


@given(st.lists(edge, max_size=8), st.booleans(), st.booleans())
def test_the_cheapest_maximum_flow_is_networkxs(solve, edges, several, undirected):
    edges = [(0, 2, 1, 1), (1, 3, 0, 1), (2, 4, 2, 1), *edges]
    sources, sinks = ([0, 1], [3, 4]) if several else ([0], [4])
    G = nx.DiGraph([*(("s", v) for v in sources), *((v, "t") for v in sinks)])
    arcs = edges + [(v, u, *numbers) for u, v, *numbers in edges] * undirected
    for arc, (u, v, capacity, cost) in enumerate(arcs):
        G.add_edges_from([(u, f"e{arc}", {"capacity": capacity, "weight": cost}), (f"e{arc}", v)])
    flags = (
        "--cost-column toll --json --verify --paths --flows f.csv" + " --undirected" * undirected
    )
    flags += "".join(f" --source {s} --sink {t}" for s, t in zip(sources, sinks, strict=True))
    answer, _ = solve("from,to,cap,toll\n" + "".join("%d,%d,%d,%d\n" % e for e in edges), flags)  # noqa: UP031
    assert answer["value"] == nx.maximum_flow_value(G, "s", "t")
    assert answer["cost"] == nx.cost_of_flow(G, nx.max_flow_min_cost(G, "s", "t"))
    rows = csv.DictReader(Path("f.csv").read_text().splitlines())
    assert sum(abs(int(row["flow"])) * int(row["unit_cost"]) for row in rows) == answer["cost"]
    assert all(len(path["nodes"]) == len(path["edges"]) + 1 for path in answer["paths"])


@pytest.mark.parametrize(
    ("text", "flags", "value", "cost"),
    [
        ("from,to,cap,cost\ns,t,2,inf\ns,t,3,1.5\n", ST, 3, 4.5),
        ("from,to,cap,lower,cost\ns,t,3,0,1\nt,b,9,1,5\n", f"{ST} --source b", 2, 8),
        (HUB, f"{ST} --nodes nodes.csv\nnode,capacity,cost\nhub,2,3\n", 11, 100),
        (HUB, f"{ST} --algorithm cost_scaling", 18, 108),
        (HUB, f"{ST} --algorithm orlin --trees naive --pivot-rule block", 18, 108),
    ],
)
def test_the_cheapest_maximum_flow_keeps_every_bound(solve, text, flags, value, cost):
    answer, said = solve(text, f"--cost-column cost --json --verify {flags}")
    assert (answer and (answer["value"], answer["cost"]), said) == ((value, cost), "")


def test_the_summary_names_full_nodes_and_unmet_demand(solve):
    limited = f"{ST} --cost-column cost --plot p.svg --nodes nodes.csv\nnode,capacity\nhub,2\n"
    assert "Its least cost: 94\n" in (out := solve(HUB, limited)[0])
    assert "at their capacities:\n  hub  2\n" in out
    assert solve(HUB, f"--json {limited}")[0]["cut_nodes"] == [{"node": "hub", "capacity": 2}]
    assert "capacities of nodes" in solve(HUB, limited.replace("hub,2", "s,0"))[0]
    penalised = "--demands nodes.csv\nnode,demand,penalty\ns,-5,0\nt,5,1\n"
    assert "Unmet demand:\n  t  5\n" in solve(HUB, penalised)[0]


@pytest.mark.parametrize("way", ["--directed", "--undirected"])
def test_the_table_of_flows_ends_with_the_columns_of_edge_table(solve, way):
    text = "from,to,capacity,cost\nhub,s,9,1\ns,hub,3,1.5\nhub,t,9,1\ns,t,9,10\nt,s,9,20\n"
    solve(text, f"{way} --verify --flows f.csv --demands nodes.csv\nnode,supply\ns,5\nt,-5\n")
    written = pd.read_csv("f.csv")
    assert list(written) == ["from", "to", "capacity", "flow", "unit_cost", "reduced_cost"]
    directed = way == "--directed"
    network = FlowNetwork.from_pandas(
        written, "from", "to", capacity="capacity", cost="unit_cost", directed=directed
    )
    table = network.min_cost_flow({"s": -5, "t": 5}).edge_table()
    assert written[list(table)].to_dict() == table.to_dict()


def test_surplus_supply_is_pointed_to_what_the_command_takes(solve):
    said = solve(HUB, "--demands nodes.csv\nnode,supply\ns,6\nt,-5\n")[1]
    assert "--partial or a column 'penalty'" in said


def test_compare_leaves_out_the_solvers_that_know_no_bounds(solve):
    text = "from,to,capacity,lower\ns,a,10,0\na,t,10,\na,s,4,3\n"
    results = solve(text, f"{ST} --json", "compare")[0]["results"]
    assert {result["value"] for result in results} == {7}
