import csv
import gc
import gzip
import io
import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import time
import warnings
from decimal import Decimal
from pathlib import Path

import networkx as nx
import pytest

from nx_maxflow_extra.cli import main, peers, problem, terminal
from nx_maxflow_extra.cli.status import Status
from nx_maxflow_extra.engines.algorithms import answering
from nx_maxflow_extra.network import flow_network as network

ROOT = Path(__file__).parents[2]
PIPES = "pipes.csv --source Reservoir --sink Town"
FILES = {
    "small.max": "p max 3 3\nn 1 s\nn 3 t\na 1 2 5\na 2 3 3\na 2 3 1\n",
    "plan.min": "p min 3 3\nn 1 4\nn 3 -4\na 1 3 0 9 1\na 1 2 1 9 5.5\na 2 3 0 inf -2\n",
    "short.max": "p max 2 2\nn 1 s\nn 2 t\na 1 2 5\n",
    "open.max": "p max 2 1\nn 1 s\nn 2 t\na 1 2 inf\n",
    "tight.min": "p min 2 1\nn 1 4\nn 2 -4\na 1 2 0 3 1\n",
    "back.csv": "from,to,capacity\nb,a,2\nb,c,5\nd,c,1\n",
    "mixed.csv": "from,to,type,cap\nb,a,undirected,2\nb,c,directed,5\nd,c,undirected,0\n",
    "routes.csv": "from,to,capacity,cost\nMill,Shop,4,1\nMill,Depot,9,2\nDepot,Shop,3,2.5\n",
    "sites.csv": "node,supply\nMill,5\nShop,-5\n",
    "greedy.csv": "node,demand\nMill,-9\nShop,8\nDepot,1\n",
    "roads.tntp": "<FIRST THRU NODE> 4\n1 2 9 ;\n2 3 7 ;\n1 4 2 ;\n4 3 5 ;\n3 5 1 ;\n",
    "named.json": '{"directed": true, "links": [{"source": 0, "target": 1, "capacity": 3}], '
    '"nodes": [{"id": 0, "name": "1", "pos": [0, 9]}, {"id": 1, "name": "B", "pos": [0, 0]}]}',
}
forking = pytest.mark.skipif(sys.platform != "linux", reason="a patch must reach a forked child")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "examples" / "pipes.csv", tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)

    def run(line, status=0):
        found = main(shlex.split(line))
        captured = capsys.readouterr()
        assert found == status, captured.err
        return captured

    return run


def as_json(captured):
    return json.loads(captured.out, parse_float=Decimal)


@pytest.mark.parametrize("algorithm", answering("max_flow"))
def test_each_algorithm_is_run_and_verified(run, algorithm):
    printed = run(f"solve {PIPES} --algorithm {algorithm} --verify")
    assert printed.out.startswith("Maximum flow from Reservoir to Town: 48.75\n")
    assert f"1 by {algorithm}" in printed.out
    assert not printed.err


def test_trees_reach_the_solver(run, monkeypatch):
    seen, solve = [], network.solve
    monkeypatch.setattr(network, "solve", lambda *a: seen.append(a[1].options) or solve(*a))
    run("solve small.max --algorithm goldfarb_hao --trees naive")
    assert seen[0]["trees"] == "naive"


def test_json_is_one_object_with_exact_numbers(run):
    Path("long.csv").write_text(f"from,to,capacity\ns,t,0.1\ns,t,{10**40}\n")
    found = as_json(run("solve long.csv --source s --sink t --json --verify"))
    assert found["value"] == Decimal(f"{10**40}.1")
    assert found["cut"][0] == {"from": "s", "to": "t", "capacity": Decimal("0.1")}
    assert found["verification"]["checks"]
    assert as_json(run("solve plan.min --json"))["cost"] == Decimal("6.5")


def test_undirected_edges_are_reported_the_way_they_flow(run):
    assert "--undirected" in run("solve back.csv --source a --sink c").out
    found = as_json(run("solve back.csv --source a --sink c --undirected --json --flows f.sol"))
    assert found["cut"] == [{"from": "a", "to": "b", "capacity": 2}]
    assert Path("f.sol").read_text().endswith("c node 4 d\ns 2\nf 2 1 2\nf 1 3 2\nf 4 3 0\n")


def test_a_mixture_of_directions_is_reported_row_by_row(run):
    found = as_json(run("solve mixed.csv --source a --sink c --json --flows f.csv --plot p.svg"))
    assert found["cut"] == [{"from": "a", "to": "b", "capacity": 2}, *found["cut"][1:]]
    assert (found["edges"], found["undirected_edges"]) == (3, 2)
    assert Path("f.csv").read_text().splitlines()[1:3] == ["b,a,2,-2,1,1", "b,c,5,2,0,0"]


def test_the_answer_says_which_columns_were_read(run):
    line = "solve mixed.csv --source a --sink c"
    assert "from = from, to = to, capacity = cap, direction = type\n" in run(line).out
    columns = {"from": "from", "to": "to", "capacity": "cap", "direction": "type"}
    assert as_json(run(f"{line} --json"))["columns"] == columns


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("mixed.csv --source c --sink a", "With --undirected, one does"),
        ("mixed.csv --source a --sink d", "an edge of capacity 0"),
        ("mixed.csv --source d --sink a", "cannot be reached"),
        ("roads.tntp --source 1 --sink 5", "--through-zones"),
    ],
)
def test_an_answer_of_zero_says_why(run, line, reason):
    assert reason in run(f"solve {line}").out
    assert reason in as_json(run(f"solve {line} --json"))["why_zero"]


def test_nodes_are_spoken_of_as_the_user_names_them(run):
    assert "from 1 to B: 3" in run("solve named.json --source 0 --sink B").out
    assert "from 0 to 1: 3" in run("solve named.json --source 0 --sink 1 --node-names id").out


@pytest.mark.parametrize(
    "line",
    ["named.json --source 0 --sink B", "small.max --coordinates places.tntp"],
)
def test_coordinates_place_the_nodes_of_a_picture(run, monkeypatch, line):
    from nx_maxflow_extra.cli import plot

    Path("places.tntp").write_text("Node\tX\tY\t;\n1\t0\t9\t;\n2\t0\t5\t;\n3\t0\t0\t;\n")
    drawn, paint = [], plot.paint
    monkeypatch.setattr(plot, "paint", lambda *given: drawn.append(paint(*given)) or drawn[0])
    run(f"solve {line} --plot cut.svg")
    (x, y), (next_x, next_y) = (text.get_position() for text in drawn[0].texts[:2])
    assert abs(x - next_x) < 0.01 < 0.5 < y - next_y


@pytest.mark.parametrize("algorithm", answering("min_cost"))
def test_each_engine_of_least_cost_is_run(run, algorithm):
    found = as_json(run(f"solve routes.csv --demands sites.csv --algorithm {algorithm} --json"))
    assert (found["cost"], found["stats"][algorithm]) == (Decimal("8.5"), 1)


def test_an_infinite_cost_forbids_the_edge(run):
    Path("routes.csv").write_text("from,to,cost\nMill,Shop,inf\nMill,Shop,3\n")
    Path("plan.min").write_text("p min 2 2\nn 1 5\nn 2 -5\na 1 2 0 9 inf\na 1 2 0 9 3\n")
    run("solve routes.csv --demands sites.csv --flows f.csv")
    assert Path("f.csv").read_text().endswith("Mill,Shop,inf,0,inf,inf\nMill,Shop,inf,5,3,0\n")
    assert as_json(run("solve plan.min --json"))["cost"] == 15


def test_a_small_imbalance_names_the_tolerance_that_accepts_it(run):
    Path("sites.csv").write_text("node,supply\nMill,5\nShop,-5.0001\n")
    line = "solve routes.csv --demands sites.csv"
    flag = re.search(r"--tolerance \S+", run(line, 4).err)[0]
    assert abs(as_json(run(f"{line} {flag} --json"))["cost"] - Decimal("8.5")) < Decimal("0.001")


def test_the_global_cut(run):
    found = as_json(run("solve back.csv --global-cut --undirected --json --verify"))
    assert (found["value"], min(found["source_side"], found["sink_side"], key=len)) == (1, ["d"])
    assert found["cut"][0]["from"] in found["source_side"]
    assert run("solve back.csv --global-cut").out.startswith("Global minimum cut: 0\n")


def test_flags_replace_a_files_terminals_and_may_repeat(run):
    assert as_json(run("solve small.max --sink 2 --json"))["value"] == 5
    assert as_json(run("solve back.csv --source b --source d --sink c --json"))["value"] == 6


def test_flows_are_written_for_each_input_edge(run):
    run("solve small.max --flows flows.csv")
    table = "from,to,capacity,flow,in_cut,bottleneck\n1,2,5,4,0,0\n2,3,3,3,1,1\n2,3,1,1,1,1\n"
    assert Path("flows.csv").read_text() == table
    run("solve small.max --flows flows.tsv")
    assert Path("flows.tsv").read_text() == table.replace(",", "\t")
    assert run("solve plan.min --flows -").out == "s 6.5\nf 1 3 3\nf 1 2 1\nf 2 3 1\n"


def test_names_stay_text_in_a_spreadsheet_a_terminal_and_a_picture(run):
    names = ["=1+1", "@x", "-2+3", "a;=4", "\x1b[2Jé", r"$\oops$"]
    rows = "".join(f's,"{name}",1\n"{name}",t,2\n' for name in names)
    Path("odd.csv").write_text("from,to,capacity\n" + rows, "utf-8")
    printed = run("solve odd.csv --source s --sink t --flows flows.csv --plot cut.svg")
    assert "\x1b" not in printed.out + Path("cut.svg").read_text("utf-8")
    with open("flows.csv", encoding="utf-8-sig", newline="") as file:
        written = [row["to"] for row in csv.DictReader(file)][::2]
    assert written == ["'=1+1", "'@x", "'-2+3", "a;'=4", r"\x1b[2Jé", r"$\oops$"]


def test_a_dimacs_file_builds_no_networkx_graph(run, monkeypatch):
    monkeypatch.setattr(nx.DiGraph, "__init__", None)
    monkeypatch.setattr(nx.Graph, "__init__", None)
    assert ": 4\n" in run("solve small.max --flows f.sol").out


def test_compressed_standard_input(run, monkeypatch):
    packed = gzip.compress(FILES["small.max"].encode())
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(packed)))
    assert as_json(run("solve - --json"))["value"] == 4


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("", 2, "required"),
        ("solve small.max --algorithm fast", 2, "invalid choice"),
        ("solve small.max --algorithm network_simplex", 2, "maximum-flow problem"),
        ("solve plan.min --algorithm orlin", 2, "minimum-cost problem"),
        ("solve plan.min --undirected", 2, "cannot be undirected"),
        ("solve plan.min --pivot-rule luck", 2, "'block'"),
        ("solve small.max --trees naive", 2, "needs an --algorithm"),
        ("solve small.max --algorithm orlin --trees oak", 2, "linkcut"),
        ("solve small.max --source 9", 2, "the nodes are 1 to 3"),
        ("solve small.max --source 3", 2, "both a source and a sink"),
        ("solve small.max --encoding rot13", 2, "text encoding"),
        ("solve small.max --flows ./small.max", 2, "would overwrite the input"),
        ("solve small.max --flows a.png --plot a.png", 2, "would overwrite"),
        ("solve small.max --plot cut.doc", 2, ".png"),
        ("solve small.max --flows - --json", 2, "share"),
        ("solve pipes.csv", 2, "give --source and --sink; the nodes are 'Reservoir'"),
        ("solve pipes.csv --source reservoir --sink Town", 2, "did you mean 'Reservoir'"),
        ("compare small.max --time-limit 0", 2, "positive"),
        ("solve routes.csv --demands sites.csv --sink Shop", 2, "do not go with --demands"),
        ("solve routes.csv --demands sites.csv --flows sites.csv", 2, "overwrite the demands"),
        ("solve plan.min --tolerance 2", 2, "not a share"),
        ("solve plan.min --algorithm cost_scaling --pivot-rule block", 2, "takes no --pivot-rule"),
        ("solve small.max --tolerance 0.1", 2, "for minimum-cost problems"),
        ("solve small.max --global-cut --sink 2", 2, "--sink does not go with"),
        ("solve named.json --source 1 --sink B", 2, "'1' is the id of one node and the label"),
        ("solve roads.tntp --global-cut", 3, "--through-zones"),
        ("solve routes.csv --demands absent.csv", 3, "cannot read absent.csv"),
        ("solve routes.csv --demands greedy.csv", 4, "shortfall is at Shop (wants 8)\n"),
        ("solve absent.max", 3, "cannot read absent.max"),
        ("solve .", 3, "cannot read"),
        ("solve short.max", 3, "short.max, line 1: 2 arcs are declared"),
        ("solve tight.min", 4, "infeasible"),
        ("compare tight.min", 4, "infeasible"),
        ("solve open.max", 5, "1 -> 2"),
        ("solve small.max --flows absent/f.csv", 7, "folder does not exist"),
    ],
)
def test_a_failure_is_one_line_and_a_status(run, line, status, message):
    printed = run(line, status)
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert message in printed.err
    assert Path("small.max").read_text() == FILES["small.max"]


@pytest.mark.parametrize(
    ("error", "status"), [(KeyboardInterrupt, 130), (MemoryError, 1), (ZeroDivisionError, 1)]
)
def test_a_surprise_is_no_traceback(run, monkeypatch, error, status):
    def fail(*_):
        raise error

    monkeypatch.setattr(problem, "solve", fail)
    assert run("solve small.max", status).err.count("\n") == 1


def test_verify_catches_a_wrong_value_and_nothing_is_written(run, monkeypatch):
    from nx_maxflow_extra.kernels import widths
    from nx_maxflow_extra.kernels.goldfarb_hao.solver import Solver

    solve = Solver.solve
    monkeypatch.setattr(Solver, "solve", lambda self: solve(self) + 1)
    with widths.forced("python"):
        printed = run("solve small.max --algorithm goldfarb_hao --verify --flows f.csv", 6)
    assert "verification failed" in printed.err
    assert not Path("f.csv").exists()


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress_shows_only_on_a_terminal(run, monkeypatch, is_terminal):
    solve, stream = problem.solve, io.StringIO()
    stream.isatty = lambda: is_terminal

    def slowly(*given):
        deadline = time.monotonic() + (20 if is_terminal else 0.3)
        while "solving" not in stream.getvalue() and time.monotonic() < deadline:
            time.sleep(0.02)
        return solve(*given)

    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(terminal, "QUIET_SECONDS", 0)
    monkeypatch.setattr(problem, "solve", slowly)
    monkeypatch.setattr(sys, "stderr", stream)
    run("solve small.max")
    assert ("solving" in stream.getvalue()) == is_terminal


@pytest.mark.parametrize(
    ("line", "key", "optimum"),
    [
        ("back.csv --source a --source d --sink c --undirected", "value", 3),
        ("small.max", "value", 4),
        ("roads.tntp --source 1 --sink 3", "value", 2),
        ("plan.min", "cost", Decimal("6.5")),
    ],
)
def test_compare_finds_one_answer_with_every_solver(run, line, key, optimum):
    found = as_json(run(f"compare {line} --json"))
    assert {found[key], *(result[key] for result in found["results"])} == {optimum}
    for result in found["results"]:
        assert bool(result["stats"]) != result["algorithm"].startswith("networkx")


@forking
def test_compare_stops_a_slow_solver(run, monkeypatch):
    monkeypatch.setattr(peers, "MAX_FLOW", ["dinitz"])
    monkeypatch.setattr(peers, "prepare", lambda *_: lambda: time.sleep(600))
    assert re.search("networkx dinitz +over limit", run("compare small.max --time-limit 0.3").out)


@forking
def test_compare_reports_a_disagreement(run, monkeypatch):
    monkeypatch.setattr(peers, "prepare", lambda *_: lambda: 5)
    assert "disagree" in run("compare small.max", 6).err


def test_the_examples_and_tables_of_the_manual(run):
    page = "".join((ROOT / "docs" / name).read_text("utf-8") for name in ("files.md", "formats.md"))
    steps = re.findall(r"^\$ (.*)\n((?:(?![$`]).*\n)*)", page, re.MULTILINE)
    assert len(steps) > 5
    for command, shown in steps:
        program, _, line = command.partition(" ")
        if program == "cat":
            if not Path(line).exists():
                Path(line).write_text(shown)
            printed = Path(line).read_text()
        else:
            captured = run(line, 4 if "infeasible:" in shown else 3 if "error:" in shown else 0)
            printed = captured.err + captured.out
        pattern = ".*".join(map(re.escape, re.sub(" +", " ", shown).split("...")))
        assert re.fullmatch(pattern, re.sub(" +", " ", printed), re.DOTALL), printed
    assert set(map(int, re.findall(r"^\| (\d+) \|", page, re.MULTILINE))) == set(Status)
    flags = re.findall(r"--[a-z-]+", run("solve --help").out + run("compare --help").out)
    assert {flag for flag in flags if flag not in page} <= {"--help"}


@pytest.mark.slow
def test_as_a_module_it_loads_only_what_it_needs(run):
    command = [sys.executable, "-X", "importtime", "-m", "nx_maxflow_extra", "solve", "-"]
    done = subprocess.run(command, input=FILES["small.max"], capture_output=True, text=True)
    assert (done.returncode, done.stdout.split("\n")[0]) == (0, "Maximum flow from 1 to 3: 4")
    assert not re.search(r"\| +(networkx|verify|matplotlib|tqdm|scipy)\b", done.stderr)


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes")
def test_a_closed_pipe_ends_it_quietly(run):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "nx_maxflow_extra", "solve", "small.max"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert done.returncode == 141
    assert not re.search("error|Traceback|Exception", done.stderr)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["verify.py", "numpy.py"])
def test_no_module_of_the_current_folder_is_run(run, name):
    Path(name).write_text("open('ran', 'w')")
    command = [sys.executable, "-m", "nx_maxflow_extra", "solve", "small.max", "--verify"]
    assert subprocess.run(command, capture_output=True).returncode == 0
    assert not Path("ran").exists()


def test_another_module_named_verify_is_not_called(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "verify", json)
    assert "another module" in run("solve small.max --verify", 1).err


def test_the_process_is_left_as_it_was(run, monkeypatch):
    import matplotlib

    def state():
        settings = dict(dict.items(matplotlib.rcParams))
        handlers = [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)]
        collector = gc.get_threshold(), gc.get_freeze_count(), gc.isenabled()
        return dict(os.environ), collector, handlers, settings, warnings.filters[:], sys.path[:]

    monkeypatch.delenv("OPENBLAS_NUM_THREADS", raising=False)
    monkeypatch.setattr(sys, "argv", ["nx-maxflow", "solve", "small.max", "--plot", "cut.svg"])
    before = state()
    assert main() == 0
    assert state() == before
