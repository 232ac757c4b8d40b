"""Python's messages name arguments, the command's name flags, and users' text stays as it is."""

import io
import re
from pathlib import Path

import networkx as nx
import pytest

import nx_maxflow_extra
from nx_maxflow_extra import cli, read_network


@pytest.mark.parametrize(
    ("text", "argument", "flag"),
    [
        ("from,to,cap\ns,t,\n", "empty_capacity='zero'", "--empty-capacity zero"),
        ("from,to\ns,t\n", "unit_capacities=True", "--unit-capacities to"),
        ("from,to,cap 1990,cap 1991\ns,t,1,2\n", "with capacity_column=", "--capacity-column"),
        ("s,t,1\nfrom,to,cap\ns,t,1\n", "header=False", "--header no"),
    ],
)
def test_each_caller_is_told_of_its_own_option(text, argument, flag, tmp_path, capsys):
    (file := tmp_path / "edges.csv").write_text(text)
    cli.main(["solve", str(file), "--source", "s", "--sink", "t"])
    said = capsys.readouterr().err
    assert flag in said
    assert argument not in said
    with pytest.raises(nx.NetworkXError, match=argument) as caught:
        read_network(io.StringIO(text))
    assert "--" not in str(caught.value)


@pytest.mark.parametrize("name", ["--header no", "header=False", "{option}"])
def test_a_name_that_looks_like_an_option_is_not_reworded(name, tmp_path, capsys):
    (file := tmp_path / "edges.csv").write_text(f"from,to,cost,{name} time\ns,t,1,2\n")
    cli.main(["solve", str(file), "--source", "s", "--sink", "t"])
    assert f"'{name} time'" in capsys.readouterr().err
    with pytest.raises(nx.NetworkXError, match=re.escape(f"'{name} time'")):
        read_network(file)


def test_no_layer_below_the_command_spells_a_flag():
    package = Path(nx_maxflow_extra.__file__).parent
    files = [file for part in ("files", "network") for file in (package / part).rglob("*.py")]
    assert files
    assert not [file for file in files if re.search(r"--[a-z{]", file.read_text("utf-8"))]
