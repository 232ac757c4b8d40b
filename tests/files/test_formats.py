import gzip
import io
import json
import math
import pickle
import re
from decimal import Decimal

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from nx_maxflow_extra import FlowNetwork, read_network

TNTP = """<NUMBER OF ZONES> 3
<NUMBER OF NODES> 4
<FIRST THRU NODE> 1
<NUMBER OF LINKS> 4
<ORIGINAL HEADER>~ \tInit node \tTerm node \tCapacity \tLength \t;
<END OF METADATA>


~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\t;
\t1\t2\t100.5\t6\t6\t0.15\t;
\t2\t3\t70\t4\t4\t0.15\t;
~ a comment
\t1\t4\t20.000\t4\t9\t0.15\t;
4 3 30 4 9 0.15;
"""
ZONED = TNTP.replace("NODE> 1", "NODE> 4")
MTX = "%%MatrixMarket matrix coordinate real symmetric\n% note\n3 3 3\n2 1 4\n3 2 3\n3 1 1.5\n"
DICTS = "1 2 {'capacity': 5, 'weight': 2}\n2 3 {'name': 'é, {', 'capacity': np.float64(2.5)}\n"
JSON = """{"directed": true, "graph": {}, "nodes": [{"id": 1}, {"id": 2}, {"id": 3}],
"edges": [{"capacity": 5.0, "source": 1, "target": 2},
{"capacity": 0.1, "source": 2, "target": 3}]}
"""
GRAPHML = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="n" for="node" attr.name="name"/><key id="c" for="edge" attr.name="capacity"/>
<graph edgedefault="directed">
<node id="n0"><data key="n">1</data></node><node id="n1"><data key="n">2</data></node>
<node id="n2"><data key="n">3</data></node>
<edge source="n0" target="n1"><data key="c">5</data></edge>
<edge source="n2" target="n1" directed="false"><data key="c">3</data></edge>
</graph></graphml>
"""
YED = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="y">
<key id="d6" for="node" yfiles.type="nodegraphics"/>
<key id="d9" for="edge" yfiles.type="edgegraphics"/><graph edgedefault="directed">
<node id="n0"><data key="d6"><y:ShapeNode><y:NodeLabel>Well<y:LabelModel>
</y:LabelModel></y:NodeLabel></y:ShapeNode></data></node>
<node id="n1" yfiles.foldertype="group"><graph edgedefault="directed"><node id="n1::n0">
<data key="d6"><y:ShapeNode><y:NodeLabel>Town</y:NodeLabel></y:ShapeNode></data></node>
</graph></node>
<edge source="n0" target="n1::n0"><data key="d9"><y:PolyLineEdge><y:EdgeLabel>7.5</y:EdgeLabel>
</y:PolyLineEdge></data></edge></graph></graphml>
"""
VALUES = {
    "tntp": (TNTP, 90),
    "mtx": (MTX, Decimal("4.5")),
    "edgelist": (DICTS, Decimal("2.5")),
    "json": (JSON, Decimal("0.1")),
    "graphml": (GRAPHML, 3),
}


def read(data, **options):
    return read_network(io.BytesIO(data if isinstance(data, bytes) else data.encode()), **options)


SAVED = {
    "plain": str.encode,
    "marked": lambda text: text.encode("utf-8-sig"),
    "UTF-16 and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "blank rows": lambda text: ("\n" + text.replace("\n", "\n \n")).encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("name", VALUES)
def test_each_format_is_told_and_read_however_it_was_saved(name, way):
    text, value = VALUES[name]
    network = read(SAVED[way](text))
    assert isinstance(network, FlowNetwork)
    assert (network.format, network.max_flow(1, 3).value) == (name, value)


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (TNTP, "LINKS> 4", "LINKS> 5", "line 4: 5 links are declared"),
        (TNTP, "NODE> 1", "NODE> one", "line 3: <FIRST THRU NODE> is 'one'"),
        (TNTP, "\t70\t", "\tx\t", "line 11: the capacity 'x'"),
        (TNTP, "0.15;", "0.15; 3 1 5", "line 14: text follows the ;"),
        (TNTP, "~\tinit", "Origin 1\n", "a TNTP file of trips"),
        (MTX, "real", "complex", "line 1: a 'complex' matrix"),
        (MTX, " symmetric", " skew-symmetric", "'skew-symmetric' matrix"),
        (MTX, "3 3 3", "3 4 3", "line 3: the matrix is 3 by 4"),
        (MTX, "3 3 3", "3 3 4", "line 3: .* cut short"),
        (MTX, "3 3 3", "999999999 999999999 3", "line 3: .* past the limit"),
        (MTX, "3 2 3", "3 0 3", "line 5: the index '0'"),
        (MTX, "3 2 3", "1 2 4", "line 5: .* its mirror"),
        (DICTS, "np.float64(2.5)", "__import__('os').getpid()", "line 2: .* is not a number"),
        (DICTS, "2.5)}", "2.5)", "line 2: the dict is not closed"),
        (DICTS, "np.", "[" * 200, "line 2: .* nested deeper"),
        (DICTS, "2 3", "2 New York", "line 2: expected two nodes"),
        (DICTS, "capacity", "size", "edges have 'age', 'name', 'size'.* capacity_column="),
        (JSON, "0.1", "null", "line 3: the capacity is empty"),
        (JSON, "0.1", "0.1,", "line 3: this is not well-formed JSON"),
        (JSON, "0.1", "[" * 150 + "]" * 150, "line 3: .* nested deeper"),
        (JSON, "0.1", "[" * 100_000, "line 3: .* nested deeper"),
        (JSON, '"source": 2,', "", "line 3: the edge lacks a source"),
        (JSON, '"directed": true,', "", "give directed=True or undirected=True"),
        (JSON, '"id": 2', '"id": "1"', "two nodes have the id '1'"),
        (JSON, '"edges"', '"adjacency"', "networkx's adjacency JSON"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_is_named(text, old, new, message):
    with pytest.raises(nx.NetworkXError, match=message):
        read(text.replace(old, new).replace("'weight'", "'age'"))


def test_no_flow_passes_through_a_zone():
    network = read(ZONED)
    assert network.max_flow_values([(1, 3), (1, 2), (2, 3)]) == [20, Decimal("100.5"), 70]
    assert network.max_flow(1, 3).cut_edges.tolist() == [2]
    assert read(ZONED, undirected=True).max_flow(3, 1).value == 20
    assert read(ZONED, through_zones=True).max_flow(1, 3).value == 90
    assert read(ZONED, cost_column="free_flow_time").min_cost_flow({1: -2, 3: 2}).cost == 36


def test_tntp_columns_have_their_standard_order_unless_named():
    assert read(re.sub("\n~\tinit.*", "", TNTP)).max_flow(1, 3).value == 90
    assert read(TNTP.replace("capacity\tlength", "length\tcapacity")).max_flow(1, 3).value == 8


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
@pytest.mark.parametrize("kind", ["sparse", "dense", "pattern"])
def test_matrix_market_as_scipy_writes_it(kind, symmetry):
    matrix = np.array([[0, 4, 1, 0], [0, 7, 3, 2], [5, 0, 0, 9], [0, 0, 0, 0]])
    matrix = matrix + matrix.T * (symmetry == "symmetric")
    written = matrix if kind == "dense" else scipy.sparse.coo_matrix(matrix)
    field = "pattern" if kind == "pattern" else None
    scipy.io.mmwrite(stream := io.BytesIO(), written, field=field, symmetry=symmetry)
    G = nx.DiGraph(np.sign(matrix) if field else matrix)
    for s, t in (0, 3), (2, 1), (3, 0):
        found = read(stream.getvalue()).max_flow(s + 1, t + 1).value
        assert found == nx.maximum_flow_value(G, s, t, "weight")


def writings(G):
    yield "\n".join(nx.generate_edgelist(G))
    yield "\n".join(nx.generate_edgelist(G, "\t"))
    for key in "edges", "links":
        yield json.dumps(nx.node_link_data(G, edges=key), indent=1, default=str)


def test_networkx_writes_tuples_infinity_and_odd_attributes():
    G = nx.DiGraph()
    G.add_edge((0, 0), (0, 1), capacity=math.inf, note='it\'s {a}: "b"', path=[1, {2: 3}])
    G.add_edge((0, 1), (1, 1), capacity=Decimal("0.1"))
    for text in writings(G):
        assert read(text).max_flow("(0, 0)", "(1, 1)").value == Decimal("0.1")


def test_json_with_positions_for_ends_and_with_no_direction():
    old = JSON.replace('"id": 1', '"id": "a"').replace('"id": 2', '"id": "b"')
    old = old.replace('"id": 3', '"id": "c"').replace('"target": 3', '"target": 0')
    assert read(old).max_flow("b", "a").value == Decimal("0.1")
    assert read(JSON.replace("true", "false")).max_flow(3, 1).value == Decimal("0.1")


def test_graphml_nodes_are_known_by_their_names_and_their_ids():
    network = read(GRAPHML)
    assert (network.nodes, network.max_flow("n0", "n2").value) == (("1", "2", "3"), 3)
    assert read(GRAPHML, node_names="id").nodes == ("n0", "n1", "n2")
    assert read(GRAPHML.replace(">2<", ">1<")).nodes == ("n0", "n1", "n2")
    assert read(YED, capacity_column="label").max_flow("Well", "Town").value == Decimal("7.5")


def test_a_network_from_a_file_keeps_what_it_states_when_pickled():
    network = pickle.loads(pickle.dumps(read("p max 3 2\nn 1 s\nn 3 t\na 1 2 5\na 2 3 0.1\n")))
    assert network.max_flow(network.sources, network.sinks).value == Decimal("0.1")
    assert pickle.loads(pickle.dumps(read(ZONED))).max_flow(1, 3).value == 20


@pytest.mark.parametrize("options", [{"format": "xls"}, {"decimal": ";"}, {"delimiter": "ab"}])
def test_a_wrong_keyword_is_named(options):
    with pytest.raises(nx.NetworkXError, match=next(iter(options))):
        read(TNTP, **options)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("@nodes\nlabel\n0\n1\n@arcs\n\t\tcapacity\n0\t1\t5\n", "LEMON's LGF"),
        ("[TITLE]\nNet\n[PIPES]\n10 10 11 10530 18\n", "EPANET's INP"),
        ("digraph G {\n a -> b }", "DOT"),
        ("function mpc = case9\n", "MATPOWER"),
        ("PAR1\x15\x00", "Parquet"),
        ('{"type": "FeatureCollection", "features": []}', "GeoJSON"),
    ],
)
def test_other_formats_are_named(text, name):
    with pytest.raises(nx.NetworkXError, match=name):
        read(text)


ROUTES = "from,to,capacity,cost\nMill,Shop,4,1\nMill,Depot,9,2\nDepot,Shop,3,2.5\n"
SITES = "node,supply\nMill,5\nShop,-5\n"


def plan(routes=ROUTES, sites=SITES, **options):
    stream = io.BytesIO(sites if isinstance(sites, bytes) else sites.encode())
    return read(routes, demands=stream, **options).min_cost_flow()


@pytest.mark.parametrize(
    ("routes", "sites", "cost"),
    [
        (ROUTES, SITES, "8.5"),
        (ROUTES, "Sites 2025\n\nDemand (t);Site\n-5,0;Mill\n5;Shop\n;Depot\n", "8.5"),
        (ROUTES, "id,name,supply,demand\n1,Mill,6,1\n2,Shop,,5\n".encode("utf-16"), "8.5"),
        (
            ROUTES,
            gzip.compress(b"Ort\tsupply\r\nMill\t5\r\nShop\t-5\r\nFarm\t0\r\n", mtime=0),
            "8.5",
        ),
        (ROUTES.replace("cost", "Unit cost (€/t)").replace("capacity", "max flow"), SITES, "8.5"),
        (ROUTES.replace("cost", "weight"), SITES, "8.5"),
        ("from,to,cost\nMill,Shop,1.5\n", SITES, "7.5"),
        ("from,to,min flow,cap,cost\nMill,Shop,,9,1\nMill,Shop,2,9,3\n", SITES, "9"),
        ("from,to,type,cost\nShop,Mill,Undirected,2\n", SITES, "10"),
    ],
)
def test_a_plan_from_two_tables(routes, sites, cost):
    assert plan(routes, sites).cost == Decimal(cost)


@pytest.mark.parametrize(
    ("routes", "sites", "message"),
    [
        (ROUTES, SITES.replace("supply", "amount"), "supply_column= .* demand_column="),
        (ROUTES, SITES + "Mill,1\n", "line 4: 'Mill' has a row on line 2"),
        (ROUTES, SITES.replace("Shop", "shop"), "line 3: .* did you mean 'Shop'"),
        (ROUTES, SITES.replace("-5", "lots"), "line 3: the supply 'lots'"),
        (ROUTES, "node,supply,demand\nMill,5,\nShop,,-5\n", "line 3: the demand is negative"),
        (ROUTES.replace("2.5", ""), SITES, "line 4: the cost is empty"),
        (ROUTES.replace("capacity", "Menge"), SITES, "capacity_column= .* empty_capacity="),
        ("from,to,capacity\nMill,Shop,9\n", SITES, "give cost_column="),
        ("from,to,directed,cost\nMill,Shop,no,-1\n", SITES, "cannot be undirected"),
    ],
)
def test_a_doubtful_plan_is_refused(routes, sites, message):
    with pytest.raises(nx.NetworkXError, match=message):
        plan(routes, sites)
