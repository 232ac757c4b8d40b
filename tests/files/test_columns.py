"""No table is misread silently: it gives the network that was written, or names a flag."""

import io
import re
import warnings

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nx_maxflow_extra import read_network

pytestmark = pytest.mark.filterwarnings("ignore:.*taking")

BY_NUMBER = {"from_column": 1, "to_column": 2, "capacity_column": 3}
UNITS = {"unit_capacities": True}


def read(text, **options):
    return read_network(io.StringIO(text), **options)


def edges(network):
    ends = ([network.nodes[v] for v in end] for end in (network.tails, network.heads))
    return list(zip(*ends, network.capacities.tolist(), strict=True))


@pytest.mark.parametrize(
    ("text", "options", "s", "t", "value"),
    [
        ("1,2,3\n1,3,5\n2,4,9\n3,4,9\n", BY_NUMBER, 1, 4, 8),
        ("1,3,2\n1,2,4\n2,4,6\n3,4,5\n1,4,7\n", BY_NUMBER, 1, 4, 13),
        ("from,to,capacity\n1,4,5\n1,2,3\n2,4,9\n", BY_NUMBER, 1, 4, 8),
        ("von,nach,menge\n1,4,5\n1,2,3\n2,4,9\n", BY_NUMBER, 1, 4, 8),
        ("source,sink,3\nsource,a,2\na,sink,9\n", BY_NUMBER, "source", "sink", 5),
        ("source,sink,3\n", BY_NUMBER, "source", "sink", 3),
        ("from,to,2024,2025\na,b,1,2\n", {"capacity_column": 3}, "a", "b", 1),
        ("from,to,1,2,3\na,b,7,8,9\n", {"capacity_column": "#3"}, "a", "b", 7),
        (
            ",0,1,2\n0,0,1,5\n1,1,2,4\n",
            {"from_column": "#2", "to_column": 3, "capacity_column": 4},
            0,
            1,
            5,
        ),
        ("UID,From Bus,To Bus,Capacity\n1,1,2,10\n2,1,3,5\n3,2,4,7\n4,3,4,9\n", {}, 1, 4, 12),
        ("init_node,term_node,capacity,b\n1,2,9,1\n", {"from_column": "init_node"}, 1, 2, 9),
        ("Pipe,Start,End,Capacity,Head loss\nP,1,2,10,3\nQ,2,3,7,1\n", {}, 1, 3, 7),
        ("from,to,max flow,capacity_factor\nA,B,100,0.5\n", {}, "A", "B", 100),
        ("to_shop,from_mill,capacity 2024,age\na,b,1,2\n", {}, "b", "a", 1),
        ("2,1,3\n1,3,9\n3,1,2\n", {}, 2, 3, 3),
        ("from,to,start,end,capacity\na,b,1,2,5\n", {}, "a", "b", 5),
        ("fbus,tbus,r,x,b,Capacity (MW)\n1,2,0,0,0,4\n", {}, 1, 2, 4),
        ("Source,Target,Type,Weight\nB,A,Undirected,4\nB,C,Undirected,3\n", {}, "A", "C", 3),
        ("Source,Target,Type,Weight\nB,A,Undirected,4\nC,B,Directed,3\n", {}, "A", "C", 0),
        ("Source,Target,Type,Weight\nB,A,Undirected,4\n", {"directed": True}, "A", "B", 0),
        ("from,to,type,capacity\nB,A,pipe,4\nA,B,pump,1\n", {}, "A", "B", 1),
        ("from_node_id,to_node_id,directed,capacity\n2,1,FALSE,4\n2,3,1,3\n", {}, 1, 3, 3),
        ("u,v,oneway,capacity\n1,2,False,4\n2,1,False,4\n", {}, 1, 2, 4),
        ("u,v,oneway,capacity\n2,1,False,4\n2,3,True,3\n", {}, 1, 3, 3),
        ("from,to,way,capacity\n2,1,both,4\n", {"direction_column": "way"}, 1, 2, 4),
        ("# made on Monday\n# 4 nodes and 4 edges\n0 1 3\n0\t2 4\n1 3 5 # x\n2 3 1\n", {}, 0, 3, 4),
        ("# 0 1 9\n0 1 3\n#0 1 9\n% 0 1 9\n", {}, 0, 1, 3),
        ("# capacity to from\n3 1 0\n", {}, 0, 1, 3),
        ("# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n0\t1\n1\t2\n", UNITS, 0, 2, 1),
        ("# Undirected graph: x.txt\n# FromNodeId\tToNodeId\n1\t0\n1\t2\n", UNITS, 0, 2, 1),
        ("% sym positive\n% 2 3 3\n2 1 5 1200\n2 3 4 1300\n", {}, 1, 3, 4),
        ("% asym unweighted\n2 1\n2 3\n", UNITS, 1, 3, 0),
        ("% bip unweighted\n1 1\n2 1\n2 2\n", UNITS, "L1", "R2", 1),
        ("3 2\n1 2 5\n2 3 4\n", {}, 1, 3, 4),
        ("3 2 1 3\n1 2 5\n2 3 4\n", {}, 1, 3, 4),
        ("3\n1 2 5\n2 3 4\n", {}, 1, 3, 4),
        ("3 2\n0 1\n1 2\n", UNITS, 0, 2, 1),
        ("3 2\n1 2\n3 1\n", {"header": True, **UNITS}, 3, 2, 1),
        ("3 2\n1 2\n3 1\n", {"header": False, **UNITS}, 3, 2, 2),
        ("a b\nb c\n", UNITS, "a", "c", 1),
        ("a,b\nc,d\n", UNITS, "a", "b", 1),
        ("c a 2\na b 1\n", {}, "c", "b", 1),
        ("to,from\nb,a\n", UNITS, "a", "b", 1),
        ("1.0e+00 2.0e+00 7.0e+00\n2.0e+00 1.0e+01 5.0e+00\n", {}, 1, 10, 5),
        ("1 2 7\n2 3 7\n", UNITS, 1, 3, 1),
        (",a,b,c\na,0,5,1\nb,,0,3\nc,0,0,0\n", {}, "a", "c", 4),
        ("0,5,1\n0,0,3\n0,0,0\n", {"format": "matrix"}, 1, 3, 4),
        ("x;y;z\n0;5;1\n0;0;3\n0;0;0\n", {"format": "matrix"}, "x", "z", 4),
        ("0,5,1\n0,0,3\n0,0,0\n", {"format": "csv"}, 0, 5, 1),
    ],
)
def test_the_right_value(text, options, s, t, value):
    assert read(text, **options).max_flow(s, t).value == value


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("from,to,source,target,capacity\na,b,c,d,1\n", {}, "could be .* from_column="),
        ("u,v,Start,End,capacity\na,b,c,d,1\n", {}, "could be .* from_column="),
        ("Start,Finish,note,capacity\na,b,c,1\n", {}, "give to_column="),
        ("from,to,capacity_factor\na,b,1\n", {}, "give capacity_column="),
        ("from,to,capacity_class,limit\na,b,1,2\n", {}, "give capacity_column="),
        ("from,to,Capacity (%),age\na,b,1,2\n", {}, "give capacity_column="),
        ("from,to,weight,spare capacity\na,b,1,2\n", {}, "choose with capacity_column="),
        ("from,to,1,2,3\na,b,7,8,9\n", {"capacity_column": 3}, "'#5' or '#3'"),
        (
            "from,to,type,cap\na,b,undirected,1\na,b,mixed,1\n",
            {"direction_column": "type"},
            "line 3: 'mixed' .*directed=True",
        ),
        ("from,to,directed,cap\na,b,maybe,1\n", {}, "line 2: 'maybe'"),
        ("u,v,directed,type,cap\na,b,1,undirected,1\n", {}, "direction_column="),
        ("1 #2 5\n#2 3 4\n", {}, "line 2: '#2' could be a node or open a comment"),
        ("0 1\n1 2\n", {}, "unit_capacities=True"),
        ("3 2\n1 2\n3 1\n", UNITS, "line 1: this could count .* header=True"),
        ("3 9\n1 2 5\n2 3 4\n", {}, "line 1: .* does not count the 2 edges"),
        ("0,5,1\n0,0,3\n0,0,0\n", {}, "format='matrix'"),
        ("x,y,z\n0,5,1\n0,0,3\n0,0,0\n", {}, "format='matrix'"),
        ("a,b,n/a\nb,c,3\n", BY_NUMBER, "line 1: the capacity 'n/a'"),
    ],
)
def test_a_doubt_is_refused_with_the_flag_that_settles_it(text, options, message):
    with pytest.raises(nx.NetworkXError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("# Undirected graph\n1 2 1\n2 1 1\n", "listed both ways"),
        ("from,to,capacity\n1,2,1\n#REF!,2,1\n", "line 3: '#REF!' is read as a node"),
        ("from,to,capacity\n1E+00,2,1\n2E+00,3,1\n", "'2E\\+00' and '2'"),
        ("id,from,to,length,cap_barrels,notes\n1,a,b,9,2,x\n", "'cap_barrels' as capacity"),
        ("# Nodes: 3 Edges: 5\n1 2 1\n", "declares 5 edges"),
        ("from_node_id,to_node_id,capacity,lanes\n1,2,900,3\n", "one lane"),
        ("id,from,to,capacity\n1,a,b,1\n#2,a,b,1\n", "line 3: .* like a comment"),
        ("from,to,capacity\na,b,1\n#a,b,1\n", "'#a' and 'a'"),
        ("from,to,capacity\n7,b,1\n07.0,b,1\n", "'07.0' and '7'"),
    ],
)
def test_a_reading_that_may_surprise_is_announced(text, warning):
    with pytest.warns(UserWarning, match=warning):
        read(text)


PAIRS = [
    *("from to", "Source Target", "Start End", "init_node term_node", "u v", "node1 node2"),
    *("From-Bus To-Bus", "src dst", "origin destination", "FromNodeId ToNodeId", "von nach"),
]
CAPACITIES = ["capacity", "Capacity (MW)", "cap", "max flow", "capacity_m3_h", "Menge"]
DISTRACTORS = [
    *("UID", "id", "Head loss", "head", "capacity_factor", "cap rate", "b", "a", "length", "cost"),
    *("start_time", "end_time", "from_date", "to_date", "Source file", "VID", "toll", "Type"),
    *("target_pressure", "flow", "tail wind", "end use", "v", "Capacity used"),
]
small = st.integers(1, 6).map(str)


@st.composite
def tables(draw):
    """Return a table's text, the options that describe it truly, and its edges."""
    node = draw(st.sampled_from([small, st.sampled_from(["a", "b", "u", "v", "source", "sink"])]))
    written = draw(st.lists(st.tuples(node, node, st.integers(1, 6)), min_size=1, max_size=6))
    names = [*draw(st.sampled_from(PAIRS)).split(), draw(st.sampled_from(CAPACITIES))]
    others = st.sampled_from([name for name in DISTRACTORS if name not in names])
    names += draw(st.lists(others, max_size=4, unique=True))
    order = draw(st.permutations(range(len(names))))
    rows = [[u, v, str(c), *(draw(small) for _ in names[3:])] for u, v, c in written]
    has_header = draw(st.booleans())
    options = {}
    for i, role in enumerate(["from_column", "to_column", "capacity_column"]):
        # Only its flags can say in which order a table has columns with no known names.
        needed = not has_header or "von" in names or "Menge" in names
        way = draw(
            st.sampled_from(["number"] + ["name"] * has_header + ["none"] * 3 * (not needed))
        )
        if way != "none":
            options[role] = order.index(i) + 1 if way == "number" else names[i]
    delimiter = draw(st.sampled_from(",;\t|"))
    lines = [delimiter.join(row[i] for i in order) for row in [names] * has_header + rows]
    title = draw(st.sampled_from(["", "", "Network 3\n\n", "# from 1 to 4\n"]))
    return title + "\n".join(lines), options, written


@settings(max_examples=5 * settings().max_examples)
@given(tables())
def test_a_table_gives_its_network_or_names_a_flag(table):
    text, options, written = table
    try:
        with warnings.catch_warnings(action="ignore"):
            found = edges(read(text, **options))
    except nx.NetworkXError as error:
        found = str(error)
    if isinstance(found, str):
        assert len(options) < 3, found
        assert re.search(r"(from|to|capacity)_column=", found)
    else:
        assert found == written
