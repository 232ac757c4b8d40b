"""A network that another program wrote gives its optimum, or a message that names an option."""

import io
import json
import pickle
import re
import sys
import warnings
import zipfile
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from saved_tables import HUB, graphml
from writers import COLUMNS, WRITERS, graphs

import verify
from nx_maxflow_extra import read_network

openpyxl = pytest.importorskip("openpyxl")


@pytest.mark.parametrize("name", WRITERS)
@settings(max_examples=settings().max_examples // 6)
@given(graphs(), st.sampled_from(COLUMNS))
def test_a_written_network_is_read_back(name, tmp_path_factory, G, columns):
    s, *_, t = G
    path = tmp_path_factory.getbasetemp() / "written"
    options, shift, is_clear = WRITERS[name](G, str(path), columns)
    ends = (s, t) if shift is None else (shift, len(G) - 1 + shift)
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            value = read_network(path, **options).max_flow(*ends).value
        except nx.NetworkXError as error:
            value, said = None, str(error)
        else:
            said = " ".join(str(warning.message) for warning in caught)
    if value != nx.maximum_flow_value(G, s, t):
        assert not is_clear, said
        assert re.search("(header|format)=", said)


def read(text, **options):
    return read_network(io.StringIO(text), **options)


@pytest.mark.parametrize(
    "write",
    [lambda G: "\n".join(nx.generate_graphml(G)), lambda G: json.dumps(nx.node_link_data(G))],
)
def test_an_id_that_is_another_nodes_label_is_refused_but_not_in_the_files_own_demands(write):
    G = nx.DiGraph()
    G.add_weighted_edges_from([(0, 1, 3), (1, 2, 7), (2, 3, 5)], "capacity")
    nx.set_edge_attributes(G, {(0, 1): 1, (1, 2): 10, (2, 3): 100}, "weight")
    nx.set_node_attributes(G, {node: node + 1 for node in G}, "label")
    nx.set_node_attributes(G, {1: -2, 2: 2}, "demand")
    with pytest.raises(nx.NetworkXError, match="node_names='id'"):
        read(write(G)).max_flow(1, 2)
    assert read(write(G), node_names="id").max_flow(1, 2).value == 7
    with verify.checking():
        assert pickle.loads(pickle.dumps(read(write(G)))).min_cost_flow().cost == 20


def test_a_network_keeps_its_table_of_nodes_for_every_call():
    sites = io.StringIO("node,supply,capacity\ns,5,\nhub,0,2\nt,-5,\n")
    network = pickle.loads(pickle.dumps(read(HUB, demands=sites)))
    assert network.node_capacities == {"hub": 2}
    with verify.checking(), ThreadPoolExecutor(1) as executor:
        assert network.max_flow_values([("s", "t")], executor) == [11]
        assert network.fair_flow("s", {"t": 22}).shares == {"t": 0.5}
        assert network.max_flow("s", "t", node_capacities={}).value == 18
        assert network.replace(costs={2: 20}).min_cost_flow().cost == 64


def test_a_zone_has_its_capacity_where_flow_arrives():
    roads = "<FIRST THRU NODE> 3\n1 3 9 ;\n3 2 9 ;\n"
    assert read(roads, nodes=io.StringIO("node,capacity\n2,4\n")).max_flow(1, 2).value == 4


def test_a_text_attribute_is_no_supply():
    assert read(graphml("capacity", ["s t 2"], "supply", ("mains", ""))).demands is None


GML = "graph [ directed 1 node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 capacity 3 ] ]\n"
PAJEK = '*Vertices 3\n1 "s"\n2 "a b"\n3 "t"\n*Arcs\n1 2 3\n*Edges\n3 2 2\n3 1\n'
GEXF = """<gexf xmlns="http://gexf.net/1.3" version="1.3"><graph defaultedgetype="directed">
<attributes class="edge"><attribute id="0" title="capacity" type="double"><default>0.1</default>
</attribute></attributes><nodes><node id="0" label="s"/><node id="1" label="t"/></nodes><edges>
<edge id="e" source="0" target="1"/><edge id="e" source="1" target="0" type="undirected"/>
<edge source="1" target="0" type="mutual"><attvalues><attvalue for="0" value="2"/></attvalues>
</edge></edges></graph></gexf>"""


@pytest.mark.filterwarnings("ignore:.*taking 'weight'")
@pytest.mark.parametrize(
    ("text", "s", "t", "value"),
    [
        (GML, 0, 1, "3"),
        (GML.replace("] ]", "] edge [ source 0 target 1 capacity 1e-05 ] ]"), 0, 1, "3.00001"),
        (GML.replace("id 0", 'id 0 label "1"').replace("id 1", 'id 1 label "é"'), 1, "é", "3"),
        (GML.replace("id 0", 'id 0 label "s" name "Mill"'), "s", 1, "3"),
        (PAJEK, "s", "t", "3"),
        (PAJEK, 3, 1, "1"),
        (GEXF, "s", "t", "2.2"),
    ],
)
def test_what_networkx_would_lose_is_kept(text, s, t, value):
    assert read(text).max_flow(s, t).value == Decimal(value)


@pytest.mark.filterwarnings("ignore:.*taking 'weight'")
@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GML.replace("3", '"x"'), "edge 0 to 1: the capacity 'x'"),
        (GML.replace("3", "[ a " * 5000), "nested"),
        (GML.replace("] ]", "]"), "cannot read this GML"),
        (GML.replace("3", "1" * (2 << 20)), "longer than the limit"),
        (PAJEK.replace("3 2 2", "3 4 2"), "line 8: the vertex '4'"),
        (PAJEK.replace("*Edges", "*Edgeslist"), "line 7: only"),
        (PAJEK.replace("ces 3", "ces 999999999"), "past the limit"),
        ('<!DOCTYPE g [<!ENTITY a "b">]>' + GEXF, "entities"),
        (GEXF.replace("<edges>", "<a>" * 101), "nested deeper"),
        (GEXF.replace("</edges>", ""), "cannot read this GEXF"),
    ],
    ids=lambda text: text[:20],
)
def test_a_fault_is_named(text, message):
    with pytest.raises(nx.NetworkXError, match=message):
        read(text)


EDGES = [["Routes"], [], ["From", "To", "Capacity", "Cost"], [None, None, "t", "€/t"]]
EDGES += [["s", 7, 9, 1.125], [7, "t", 9, 1], ["s", "t", 9, 10], ["Total", None, "=SUM(C5:C7)"]]
SITES = [["Site", "Supply", "Capacity"], ["s", 5], [7, None, 2], ["t", -5]]


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return io.BytesIO(stream.getvalue())


def test_a_workbook_has_a_sheet_each_for_edges_and_nodes():
    right = Decimal("34.25")
    network = read_network(workbook(Blatt1=SITES, Blatt2=EDGES))
    assert (network.format, network.min_cost_flow().cost) == ("xlsx", right)
    for decimal in "point", "comma":
        network = read_network(workbook(a=EDGES), demands=workbook(b=SITES), decimal=decimal)
        assert network.min_cost_flow().cost == right
    with pytest.warns(UserWarning, match="not reading the sheets 'Notes'"):
        read_network(workbook(Notes=[["Draft"]], a=EDGES, b=SITES))
    with pytest.raises(nx.NetworkXError, match=r"give sheet= .* among 'May', 'June'"):
        read_network(workbook(May=EDGES, June=EDGES, b=SITES))
    network = read_network(workbook(May=EDGES[:5], June=EDGES, b=SITES), sheet="june")
    assert network.min_cost_flow().cost == right
    costs = [[None, "North", "South", "Supply"], ["Mill", 3, 5, 4], ["Demand", 1, 3]]
    with pytest.warns(UserWarning, match="not reading the sheets 'a'"):
        assert read_network(workbook(a=[["Draft"]], b=costs)).min_cost_flow().cost == 18
    book = workbook(a=[row[:3] for row in EDGES], b=[["Site", "Capacity"], [7, 2]])
    assert read_network(book).max_flow("s", "t").value == 11


def test_text_with_a_doubtful_point_is_refused_in_a_workbook():
    with pytest.raises(nx.NetworkXError, match=r"line 5: the capacity '9\.000' is ambiguous"):
        read_network(workbook(a=[*EDGES[:4], ["s", "t", "9.000", 1]], b=SITES))


def test_a_formula_with_no_value_is_not_an_empty_cell():
    with pytest.raises(nx.NetworkXError, match="sheet 'b', line 5: the supply '=B2'"):
        read_network(workbook(a=EDGES, b=[*SITES, ["x", "=B2"]]))


def test_a_workbook_is_measured_before_it_is_parsed(monkeypatch):
    with zipfile.ZipFile(bomb := workbook(a=EDGES), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings2.xml", bytes(17 << 20))
    wide = workbook(a=[*EDGES, *[{"XFD": 1}] * 5])
    for book, size in (io.BytesIO(bomb.getvalue()), None), (wide, 50_000):
        with pytest.raises(nx.NetworkXError, match="expands past the limit"):
            read_network(book, max_size=size)
    book = workbook(a=EDGES)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(nx.NetworkXError, match="pip install openpyxl"):
        read_network(book)
