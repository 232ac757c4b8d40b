import csv
import io
import math
import warnings
from decimal import Decimal

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_maxflow_extra.files.formats import read_source
from nx_maxflow_extra.files.model import Options
from nx_maxflow_extra.files.tables.rows import read_rows
from nx_maxflow_extra.files.text.source import open_source

CLEAN = "from,to,capacity\nWell,Zürich,12.5\nZürich,Old town,7\nZürich,Old town,3\n"
EDGES = [("Well", "Zürich", Decimal("12.5")), ("Zürich", "Old town", 7), ("Zürich", "Old town", 3)]
BODY = CLEAN.partition("\n")[2]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def network(data, encoding=None, **options):
    stream = io.BytesIO(data if isinstance(data, bytes) else data.encode())
    with open_source(stream, encoding) as source:
        return read_source(source, Options(**options))


def edges(data, **options):
    found = network(data, **options)
    ends = found.names(found.tails), found.names(found.heads)
    return list(zip(*ends, found.capacities.tolist(), strict=True))


def column(*cells, delimiter=";", **options):
    rows = [("from", "to", "capacity"), *(("a", "b", f'"{cell}"') for cell in cells)]
    return [edge[2] for edge in edges("\n".join(map(delimiter.join, rows)), **options)]


SAVED = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le")},
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "spaces": CLEAN.replace(",", "  ").replace("Old town", '"Old town"'),
    "decimal commas": GERMAN,
    "sep line": "sep=;\n" + GERMAN,
    "blank rows": "\n,,\n" + CLEAN.replace("\n", "\n \n,,\n"),
    "title": "Pipes from well to town\n\n" + CLEAN,
    "padded title": "Pipes, north, 2024;;\nExported;3 May;\n;;\n" + GERMAN,
    "title with a quote": '"Big" pipes\n' + CLEAN,
    "groups above the header": "Ends,,Limits\n" + CLEAN,
    "comments": "# pipes\n# " + CLEAN + "# the end\n",
    "header's case and spaces": " FROM , To  ,CAPACITY \n" + BODY,
    "other names": "Source Node,target_id,Capacity (m³/h)\n" + BODY,
    "numbered ends": "node1,node2,cap\n" + BODY,
    "padded quotes": CLEAN.replace("Well,", ' "Well" , '),
    "trailing delimiters": CLEAN.replace("\n", ",\n"),
    "empty first column": "," + CLEAN.replace("\n", "\n,"),
    "combining accent": CLEAN.replace("ü", "u\u0308", 1),
    "no-break space": CLEAN.replace("Old town", "Old\xa0town", 1),
    "other order": "capacity,weight,to,from\n12.5,1,Zürich,Well\n7,1,Old town,Zürich\n"
    "3,1,Old town,Zürich",
}


@pytest.mark.parametrize("way", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(way):
    assert edges(SAVED[way]) == EDGES


@pytest.mark.parametrize(
    ("data", "warning"),
    [
        (CLEAN.encode("cp1252"), "line 2: .*Windows-1252; encoding="),
        (BODY, "no header; taking column 1 as from"),
        (GERMAN.partition("\n")[2], "no header"),
        ("Netz\nvon,nach,Kapazität\n" + BODY, "'Kapazität' as capacity"),
        ("source,target,weight\n" + BODY, "'weight' as capacity"),
    ],
)
def test_a_guess_is_announced(data, warning):
    with pytest.warns(UserWarning, match=warning):
        assert edges(data) == EDGES


@pytest.mark.filterwarnings("ignore:.*taking")
@pytest.mark.parametrize("header", ["", "x,y,z\n"])
@pytest.mark.parametrize("capacity", ["3", ""])
def test_an_edge_between_nodes_named_like_columns_is_an_edge(header, capacity):
    text = f"{header}s,u,1\nu,v,{capacity}\nsource,sink,4\n"
    assert [edge[2] for edge in edges(text, empty_capacity="zero")] == [1, int(capacity or 0), 4]


@pytest.mark.filterwarnings("ignore:.*taking")
def test_a_first_edge_with_no_capacity_is_not_a_title():
    assert edges("a,b,\nb,c,2\n", empty_capacity="infinite") == [
        ("a", "b", math.inf),
        ("b", "c", 2),
    ]


def test_names_that_look_alike_are_pointed_out():
    with pytest.warns(UserWarning, match="line 5: 'old town' and 'Old town' are read as two"):
        assert len(network(CLEAN + "old town,Sea,1\n").nodes) == 5


def test_flags_name_columns_and_the_encoding():
    text = "№;Куда;Откуда;зима;лето\n1;Б;А;5;6\n".encode("cp1251")
    flags = {"from_column": "откуда", "to_column": "2", "capacity_column": "лето"}
    assert edges(text, encoding="cp1251", **flags) == [("А", "Б", 6)]


def test_a_column_may_be_named_by_a_number():
    assert edges("from,to,2024,2025\na,b,1,2\n", capacity_column="2025") == [("a", "b", 2)]


@pytest.mark.parametrize(
    ("cells", "options", "numbers"),
    [
        (["1,200"], {"decimal": "point"}, ["1200"]),
        (["1,200"], {"decimal": "comma"}, ["1.2"]),
        (["1,200", "2.5"], {}, ["1200", "2.5"]),
        (["1,200", "2,5"], {}, ["1.2", "2.5"]),
        (["1.200", "1.234,5"], {}, ["1200", "1234.5"]),
        (["1,200", "1,200,000"], {}, ["1200", "1200000"]),
        (["0,125", "1234,567"], {}, ["0.125", "1234.567"]),
        (["1.200"], {"delimiter": ","}, ["1.2"]),
        (["1 200,5", "1'200", "1,5E+3"], {}, ["1200.5", "1200", "1500"]),
        (["12,34,567"], {}, ["1234567"]),
        (["∞", "INF", ""], {"empty_capacity": "infinite"}, ["inf"] * 3),
    ],
)
def test_a_column_has_one_decimal_mark(cells, options, numbers):
    assert column(*cells, **options) == list(map(Decimal, numbers))


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["7", "1,200"], "line 3: .*decimal='point' to read it as 1200, or decimal='comma' .* 1.2"),
        (["1.200"], "line 2: .* ambiguous"),
        (["2,5", "2.5"], "line 3: .* unlike '2,5' on line 2"),
        (["7", ""], "line 3: the capacity is empty: give empty_capacity="),
        (["-1"], "line 2: .* negative"),
        *(
            ([cell], "line 2: .* not a number")
            for cell in ("NaN", "n/a", "5%", "1 2", "1,2,3", "1/2")
        ),
    ],
)
def test_a_doubtful_number_is_refused(cells, message):
    with pytest.raises(nx.NetworkXError, match=message):
        column(*cells)


def test_a_doubtful_point_between_tabs_is_announced():
    with pytest.warns(UserWarning, match="decimal='comma' makes it 1200"):
        assert column("1.200", delimiter="\t") == [Decimal("1.2")]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "empty"),
        ("hello\n", "found no table"),
        ("from,to,capacity\n", "no edges"),
        (CLEAN + "a,b,1,200\n", "line 5: .* if 1,200 is one number"),
        ("from,to,capacity,note\na,b,1,200,\nb,c,5,\n", "line 2: .* if 1,200 is one number"),
        ("from,to,capacity,note\na,b,1,200,\n", "line 2: .* if 1,200 is one number"),
        (CLEAN + "Sea,,22.5\n", "line 5: the 'to' cell is empty"),
        (CLEAN + '"a,b,1\nb,c,2\n', "line 5: a quote is not closed"),
        (CLEAN + '"a,b,1\nb",c,2\n', "line 5: a quoted name runs on"),
        ("a,b,1\n" + CLEAN, "line 1: this looks like an edge above the header"),
        ("from,to,cost\na,b,1\n", "give capacity_column="),
        ("from,to\na,b\n", "unit_capacities=True"),
        ("from,to,capacity summer,capacity winter\na,b,1,2\n", "choose with capacity_column="),
        ("a,b,1,2\n", "give from_column= and to_column= and capacity_column="),
        (CLEAN.encode() + "Zürich,Sea,1\n".encode("cp1252"), "line 5: .*encoding="),
        (CLEAN.encode("utf-16")[:-1], "not utf-16"),
    ],
)
def test_a_fault_is_named_with_its_line(data, message):
    with pytest.raises(nx.NetworkXError, match=message):
        edges(data)


names = st.text("abXY19é ,;\t\"'=|#", min_size=1, max_size=5).filter(lambda n: n == n.strip())
rows = st.lists(st.tuples(names, names, st.decimals(0, 10**6, places=2)), min_size=1, max_size=6)


def table(listed, delimiter):
    writer = csv.writer(stream := io.StringIO(), delimiter=delimiter)
    writer.writerow(["from", "to", "capacity"])
    mark = "," if delimiter == ";" else "."
    writer.writerows((u, v, str(capacity).replace(".", mark)) for u, v, capacity in listed)
    return stream.getvalue()


@pytest.mark.filterwarnings("ignore:.*read as two nodes")
@given(rows, st.sampled_from(",;\t"), st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]))
def test_a_written_table_is_read_back(listed, delimiter, encoding):
    assert edges(table(listed, delimiter).encode(encoding)) == listed


@pytest.mark.parametrize("delimiter", ",;\t ")
@pytest.mark.parametrize("name", ['6" {}pipe', 'a" \nb" {}c', 'a\n" \n" {}c', 'a{}" b'])
def test_blanks_are_dropped_after_a_closing_quote_and_no_other(name, delimiter):
    name = name.format(delimiter)
    cell = '"' + name.replace('"', '""') + '"  '
    lines = f"{cell}{delimiter}{cell}\n".splitlines(keepends=True)
    assert list(read_rows(lines, delimiter)) == [(1, [name, name])]


GRAPHML = """<?xml version="1.0" encoding="{encoding}"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="c" for="edge" attr.name="Capacity" attr.type="{kind}"><default>3</default></key>
<graph edgedefault="directed"><node id="Well"/><node id="Zürich"/><node id="Old town"/>
<edge id="e" source="Well" target="Zürich"><data key="c"> 12.5 </data></edge>
<edge id="e" source="Zürich" target="Old town"><data key="c">7</data></edge>
<edge id="e" source="Zürich" target="Old town"/>
</graph></graphml>
"""
XML = GRAPHML.format(encoding="UTF-8", kind="double")


@pytest.mark.parametrize("kind", ["string", "double", "int"])
@pytest.mark.parametrize("encoding", ["UTF-8", "UTF-16", "ISO-8859-1"])
def test_graphml_keeps_text_defaults_and_parallel_edges(kind, encoding):
    assert edges(GRAPHML.format(encoding=encoding, kind=kind).encode(encoding)) == EDGES


def test_graphml_decimals_are_not_rounded():
    assert edges(XML.replace("12.5", "0.1"))[0][2] == Decimal("0.1")


def test_graphml_from_networkx_keeps_direction_and_demands():
    G = nx.DiGraph([("a", "b", {"capacity": 4, "weight": -2})])
    G.add_nodes_from([("a", {"demand": -1}), ("b", {"demand": 1})])
    found = network("\n".join(nx.generate_graphml(G)))
    assert (found.directed, found.demands, found.costs.tolist()) == (True, {0: -1, 1: 1}, [-2])
    assert not network(XML.replace('"directed"', '"undirected"')).directed


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (">7<", ">many<", "line 6: the capacity 'many' is not a number"),
        (">7<", "><", "line 6: the capacity is empty"),
        ("<default>3</default>", "", "line 7: the capacity is empty"),
        ("Capacity", "size", "edges have 'size'. Name it with capacity_column="),
        ("</graph>", "", "line 8: this is not well-formed"),
        ("</graph>", "</graph><graph/>", "holds 2"),
        ('source="Well" ', "", "line 5: the edge lacks a source"),
        ("<graphml", '<!DOCTYPE g [<!ENTITY a "b">]><graphml', "line 2: XML entities"),
        ("<graph ", "<hyperedge/><graph ", "line 4: a hyperedge is not read"),
        ('key="c">7', 'key="z">7', "line 6: no <key> declares 'z'"),
        (">7<", ">" + "<a>" * 100 + "<", "line 6: elements are nested deeper"),
    ],
)
def test_a_fault_in_graphml_is_named(old, new, message):
    with pytest.raises(nx.NetworkXError, match=message):
        edges(XML.replace(old, new))


junk = st.binary(max_size=2) | st.text(',;"\n\t 1.<>/', max_size=3).map(str.encode)
edits = st.lists(st.tuples(st.integers(0, 999), st.integers(0, 9), junk), min_size=1, max_size=3)


@given(st.sampled_from([CLEAN, GERMAN, BODY, XML]), edits)
def test_a_mangled_file_is_refused_or_is_a_network(text, changes):
    data = text.encode()
    for place, removed, inserted in changes:
        place %= len(data) + 1
        data = data[:place] + inserted + data[place + removed :]
    try:
        with warnings.catch_warnings(action="ignore"):
            found = edges(data)
    except nx.NetworkXError as error:
        found = str(error)
    if isinstance(found, str):
        assert found.startswith("the file")
    else:
        assert all(isinstance(u, str) and isinstance(v, str) and c >= 0 for u, v, c in found)
