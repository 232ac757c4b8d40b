"""``--trace``."""

import json
import re
from pathlib import Path

import pytest

from nx_maxflow_extra.cli import main
from nx_maxflow_extra.cli.status import Status

FILES = {
    "pipes.csv": "from,to,capacity\ns,a,4.5\ns,b,2\na,a,1\na,b,1\na,t,3\nb,t,inf\n",
    "places.csv": "node,x,y\ns,0,0\na,0,1\nb,0,2\nt,0,3\n",
    "valves.csv": "node,capacity\na,2\n",
    "least.csv": "from,to,capacity,lower\ns,a,4,1\na,t,3,0\n",
    "routes.csv": "from,to,capacity,cost,lower\nM,S,4,1,0\nM,D,9,2,2\nD,S,3,2.5,0\n",
    "sites.csv": "node,supply\nM,5\nS,-5\n",
    "greedy.csv": "node,demand\nM,-9\nS,9\n",
    "fines.csv": "node,demand,penalty\nM,-9,0\nS,9,10\n",
    "roads.tntp": "<FIRST THRU NODE> 4\n1 2 9 ;\n2 3 7 ;\n1 4 2 ;\n4 3 5 ;\n3 5 1 ;\n",
    "long.csv": "from,to,capacity\n" + "".join(f"{k},{k + 1},1\n" for k in range(60)),
}
PIPES = "pipes.csv --source s --sink t"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text, "utf-8")

    def run(line, status=0):
        assert main(["solve", *line.split()]) == status
        return capsys.readouterr()

    return run


def page():
    text = Path("run.html").read_text("utf-8")
    return json.loads(re.search(r'application/json">(.*?)</script>', text)[1])


@pytest.mark.parametrize(
    ("line", "start", "end"),
    [
        (PIPES, "The first basis", "value 6."),
        (f"{PIPES} --algorithm goldfarb_hao --trees naive", "The first basis", "value 6."),
        (f"{PIPES} --algorithm dinic_sbq --undirected", "Phase 1: the layered", "value 6."),
        ("pipes.csv --source s --source a --sink t --algorithm orlin", "Phase 1", "value 6."),
        ("roads.tntp --source 1 --sink 3 --algorithm goldberg_rao", "Phase 1", "value 2."),
        ("routes.csv --demands sites.csv", "The first feasible", "cost 12."),
        ("routes.csv --demands greedy.csv --partial", "The first feasible", "cost 17.5."),
        ("routes.csv --demands fines.csv", "The first feasible", "cost 37.5."),
    ],
)
def test_the_page_tells_the_solve_that_is_printed(run, line, start, end):
    printed = run(f"{line} --trace run.html").out
    steps = page()["steps"]
    assert steps[0][0].startswith(start)
    assert end in steps[-1][0]
    assert end.split()[1].removesuffix(".") in printed.splitlines()[0]


def test_coordinates_place_the_nodes(run):
    run(f"{PIPES} --trace run.html --coordinates places.csv")
    nodes = [part for part in page()["parts"] if 'class="node"' in part]
    assert len({re.search(r'<rect x="([^"]*)"', node)[1] for node in nodes}) == 1


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"{PIPES} --trace run.svg", "ends in .html"),
        (f"{PIPES} --trace run.html --algorithm ibfs", "--algorithm of goldfarb_hao, "),
        (f"{PIPES} --trace run.html --nodes valves.csv", "no bounds or costs on nodes"),
        ("least.csv --source s --sink t --lower-column lower --trace run.html", "no lower bounds"),
        ("long.csv --source 0 --sink 60 --trace run.html", "at most 60 nodes and 200 edges"),
    ],
)
def test_what_cannot_be_traced_is_refused_and_writes_nothing(run, line, message):
    assert message in run(line, Status.USAGE).err
    assert not list(Path().glob("run.*"))
