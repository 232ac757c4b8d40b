import contextlib
import io
import math
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_maxflow_extra import network_simplex, pseudoflow, read_dimacs, write_dimacs
from nx_maxflow_extra.files.text import source
from nx_maxflow_extra.kernels import widths

MAX = "c two routes\np max 4 4\nn 1 s\nn 4 t\na 1 2 5\na 2 4 3\na 1 3 2\na 3 4 7\n"
MIN = "p min 3 3\nn 1 4\nn 3 -4\na 1 3 0 9 1\na 1 2 1 9 5\na 2 3 0 9 -2\n"


def read(text):
    return read_dimacs(io.BytesIO(text if isinstance(text, bytes) else text.encode()))


def written(G, *terminals, **options):
    write_dimacs(G, stream := io.StringIO(), *terminals, **options)
    return stream.getvalue()


def content(G):
    edges = Counter((u, v, *sorted(data.items())) for u, v, data in G.edges(data=True))
    return G.graph, dict(G.nodes(data=True)), edges


def test_a_max_problem_is_ready_for_networkx():
    G = read(MAX)
    assert type(G) is nx.DiGraph
    assert G.graph == {"problem": "max", "source": 1, "sink": 4}
    assert nx.maximum_flow_value(G, 1, 4) == 5


def test_a_min_problem_has_networkx_signs_and_its_lower_bounds():
    G = read(MIN)
    assert dict(G.nodes(data="demand")) == {1: -4, 2: None, 3: 4}
    assert G.edges[1, 2] == {"capacity": 9, "weight": 5, "lower": 1}
    assert network_simplex(G, lower="lower")[0] == 6


def test_parallel_arcs_and_loops_are_kept():
    G = read("p max 2 3\nn 1 s\nn 2 t\na 1 2 0.1\na 1 1 9\na 1 2 0.2\n")
    assert G.number_of_edges() == 3
    assert nx.maximum_flow_value(G, 1, 2, flow_func=pseudoflow) == Decimal("0.3")


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("9" * 18, 10**18 - 1),
        ("9" * 19, 10**19 - 1),
        (str(2**63), 2**63),
        ("0" * 30 + "7", 7),
        ("+7", 7),
        ("-0", 0),
        (".5", Decimal("0.5")),
        ("5.", Decimal(5)),
        ("1E-30", Decimal("1e-30")),
        ("Inf", math.inf),
    ],
)
def test_numbers_are_exact(text, number):
    found = read(MAX.replace("a 2 4 3", f"a 2 4 {text}")).edges[2, 4]["capacity"]
    assert (found, type(found)) == (number, type(number))


SAVED = {
    "CRLF": MAX.replace("\n", "\r\n"),
    "CR": MAX.replace("\n", "\r"),
    "no last newline": MAX.rstrip(),
    "DOS end": MAX + "\x1a",
    "capitals": MAX.upper(),
    "padding": MAX.replace(" ", " \t ").replace("\n", " \n\n  "),
    "no-break spaces": MAX.replace(" ", "\xa0"),
    "terminals last": MAX.replace("n 1 s\n", "") + "c\nn 1 s\nc end",
    "code page in a comment": "c Zürich\n".encode("cp1252") + MAX.encode(),
    **{name: MAX.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
}


@pytest.mark.parametrize("way", SAVED)
def test_a_file_reads_the_same_however_it_was_saved(way):
    assert content(read(SAVED[way])) == content(read(MAX))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no problem line"),
        ("a 1 2 3\n" + MAX, "line 1: expected 'p max"),
        (MAX.replace("a 3 4 7\n", ""), "line 2: 4 arcs are declared, but the file has only 3"),
        (MAX + "c\na 1 4 1\n", "line 10: there are more arcs than the 4"),
        (MAX + "p max 4 4\n", "line 9: a second problem line"),
        (MAX + "n 2 s\n", "line 9: a second source"),
        (MAX + "e 1 2\n", "line 9: expected a line that starts"),
        (MAX.replace("max", "sp"), "line 2: the problem is 'sp'"),
        (MAX.replace("n 4 t", "n 1 t"), "line 4: node 1 is both"),
        (MAX.replace("n 4 t\n", ""), "names the sink"),
        (MAX.replace("a 1 2", "a 0 2"), "line 5: the node '0' is not a number from 1 to 4"),
        (MAX.replace("a 1 2", "a 1 5"), "line 5: the node '5'"),
        (MAX.replace("a 1 2", f"a 1 {2**32 + 2}"), "line 5: the node '4294967298'"),
        (MAX.replace("a 1 2", "a1 2"), "line 5: expected"),
        (MAX.replace("4 3", "4"), "line 6: .* has 3 fields"),
        (MAX.replace("4 3", "4 0 3 1"), "line 6: .* has 3 fields"),
        (MAX.replace("4 3", "4 -1"), "line 6: the capacity '-1' is negative"),
        (MAX.replace("4 3", "4 1,200"), "line 6: .* no commas"),
        (MAX.replace("4 3", "4 1_0"), "line 6: .* not a number"),
        (MAX.replace("4 3", "4 nan"), "line 6: .* not a number"),
        (MAX.replace("4 3", "4 1e999999999"), "line 6: .* past the limit"),
        (MAX.replace("max 4", f"max {10**12}"), "line 2: the number of nodes.* past the limit"),
        (MAX.replace("4 4", f"4 {10**12}"), "line 2: the number of arcs.* past the limit"),
        (MIN + "n 1 2\n", "line 7: node 1 has a second supply"),
        (MIN.replace("1 9 5", "inf 9 5"), "line 5: the lower bound cannot be infinite"),
        (MIN.replace("0 9 1", "0 -1 1"), "line 4: the capacity '-1' is negative"),
    ],
)
def test_a_fault_is_named_with_its_line(text, message):
    with pytest.raises(nx.NetworkXError, match=message):
        read(text)


def test_nodes_that_only_the_header_claims_are_not_made():
    G = read("p max 200000000 1\nn 7 s\nn 150000000 t\na 7 99 3\n")
    assert list(G) == [7, 99, 150_000_000]
    assert (G.graph["sink"], list(G.edges)) == (150_000_000, [(7, 99)])
    G = read("p min 200000000 0\nn 70 2\nn 9 -2\n")
    assert dict(G.nodes(data="demand")) == {9: 2, 70: -2}
    assert list(read(MAX.replace("max 4", "max 6"))) == [1, 2, 3, 4, 5, 6]


@pytest.mark.parametrize("block", [1, 7, 64])
def test_lines_are_counted_across_blocks(block, monkeypatch):
    monkeypatch.setattr(source, "BLOCK", block)
    text = "c\r\n" * 3000 + "p max 2 401\r\nn 1 s\r\nn 2 t\r\n" + "a 1 2 15\r\n" * 400
    assert read(text + "a 1 2 .5").size("capacity") == Decimal("6000.5")
    with pytest.raises(nx.NetworkXError, match="line 3404: the capacity 'x'"):
        read(text + "a 1 2 x")


@pytest.mark.parametrize("odd_one", [0, 7, 600, 4999])
def test_arrays_grow_and_widen_without_losing_an_arc(odd_one, monkeypatch):
    monkeypatch.setattr(source, "BLOCK", 64)
    arcs = [(v + 1, v + 2, 10**30 if v == odd_one else v) for v in range(5000)]
    G = read("p max 5001 5000\nn 1 s\nn 2 t\n" + "".join(f"a {u} {v} {c}\n" for u, v, c in arcs))
    assert list(G.edges(data="capacity")) == arcs
    assert {type(capacity) for *_, capacity in G.edges(data="capacity")} == {int}


amounts = st.integers(0, 99) | st.integers(0, 10**25) | st.decimals(0, 10**32, places=3)
signed = st.integers(-(10**20), 10**20) | st.decimals(-(10**32), 10**32, places=2)


@st.composite
def graphs(draw):
    count, kind = draw(st.integers(2, 6)), draw(st.sampled_from(["max", "min"]))
    node = st.integers(1, count)
    G = nx.MultiDiGraph(problem=kind)
    G.add_nodes_from(range(1, count + 1))
    for u, v in draw(st.lists(st.tuples(node, node), max_size=8)):
        data = {"capacity": draw(amounts | st.just(math.inf))}
        if kind == "min":
            data["weight"] = draw(signed)
            if lower := draw(signed):
                data["lower"] = lower
        G.add_edge(u, v, **data)
    if kind == "max":
        G.graph["source"], G.graph["sink"] = draw(st.permutations(list(G)))[:2]
    else:
        nx.set_node_attributes(G, draw(st.dictionaries(node, signed)), "demand")
    return G


@given(graphs())
def test_writing_and_reading_gives_the_graph_back(G):
    assert content(read(written(G))) == content(G)


def plain_arcs(text):
    """The arcs of a file that was accepted, by the simplest reading."""
    rows = [line.lower().split() for line in text.replace("\r", "\n").split("\n")]
    return Counter(tuple(map(Decimal, row[1:])) for row in rows if row[:1] == ["a"])


edits = st.tuples(
    st.integers(0, 999), st.integers(0, 2), st.text("0123456789 \t\r\n-.,acnpe", max_size=2)
)


@given(graphs(), st.lists(edits, min_size=1, max_size=2), st.booleans())
def test_a_mangled_file_is_refused_or_read_as_it_stands(G, changes, uncompiled):
    text = written(G)
    for place, removed, inserted in changes:
        place %= len(text) + 1
        text = text[:place] + inserted + text[place + removed :]
    try:
        with widths.forced("python") if uncompiled else contextlib.nullcontext():
            found = read(text)
    except nx.NetworkXError:
        return
    arcs = Counter(
        (u, v, d["capacity"])
        if found.graph["problem"] == "max"
        else (u, v, d.get("lower", 0), d["capacity"], d["weight"])
        for u, v, d in found.edges(data=True)
    )
    assert arcs == plain_arcs(text)


def test_named_nodes_are_numbered_and_undirected_edges_doubled():
    G = nx.Graph([("a", "b", {"capacity": np.float32(0.1)}), ("b", 0, {})])
    G.add_edge("a", 0, capacity=None)
    assert write_dimacs(G, stream := io.BytesIO(), "a", 0) == {"a": 1, "b": 2, 0: 3}
    arcs = b"a 1 2 0.1\na 2 1 0.1\na 2 3 inf\na 3 2 inf\n"
    assert stream.getvalue() == b"p max 3 4\nn 1 s\nn 3 t\n" + arcs


@pytest.mark.parametrize("name", ["f.max", "f.max.gz", "f.bz2", "f.xz"])
def test_a_path_is_compressed_by_its_ending(name, tmp_path):
    write_dimacs(read(MAX), tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(b"p max") == (name == "f.max")
    assert content(read_dimacs(tmp_path / name)) == content(read(MAX))


@pytest.mark.parametrize("capacity", [Fraction(1, 3), math.nan, "5", -1, 10**1000])
def test_what_cannot_be_written_leaves_the_old_file(capacity, tmp_path):
    (path := tmp_path / "old.max").write_text("old")
    with pytest.raises(nx.NetworkXError, match=r"the capacity of edge \(1, 2\)"):
        write_dimacs(nx.DiGraph([(1, 2, {"capacity": capacity})]), path, 1, 2)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("terminals", "message"),
    [((), "give s and t"), ((1,), "both"), ((1, 9), "9 not in graph"), ((1, 1), "same node")],
)
def test_writing_needs_terminals_or_demands(terminals, message):
    with pytest.raises(nx.NetworkXError, match=message):
        written(nx.DiGraph([(1, 2)]), *terminals)
