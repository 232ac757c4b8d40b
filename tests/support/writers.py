"""Writes a graph as pandas, polars, networkx, igraph and SciPy do in their usual settings.

A writer returns the options that its file needs; the number of the first node, if it numbers
them; and whether the file can be read in only one way.
"""

import json
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import strategies as st

COLUMNS = [
    *(("source", "target", "capacity"), ("From", "To", "Capacity (MW)"), ("u", "v", "cap")),
    *(("origin", "destination", "operational_capacity"), ("from", "sink", "capacity_gj")),
    *(("start_node", "end_node", "max_flow"), ("src", "dst", "Capacity (operational)")),
]
WRITERS = {}


@st.composite
def graphs(draw):
    """Draw a graph whose first and last nodes have edges. Floats hold its quarters exactly."""
    count = draw(st.integers(3, 5))
    names = draw(st.sampled_from([range(5), range(1, 6), [4, 2, 0, 1, 3], [*"sabct"]]))[:count]
    G = draw(st.sampled_from([nx.DiGraph, nx.Graph]))()
    G.add_nodes_from(names)
    pairs = st.permutations(names).map(lambda order: order[:2])
    unit = draw(st.sampled_from([1, 0.25]))
    for u, v in [names[:2], names[-2:], *draw(st.lists(pairs, max_size=7))]:
        G.add_edge(u, v, capacity=draw(st.integers(1, 9)) * unit)
    return G


def writer(function):
    WRITERS[function.__name__] = function
    return function


def _frame(G, columns):
    frame = nx.to_pandas_edgelist(G, *columns[:2]).rename(columns={"capacity": columns[2]})
    return frame.assign(km=range(len(frame)), operator="Grid Ltd")


def _way(G):
    return {} if G.is_directed() else {"undirected": True}


def _table(name, save):
    def write(G, path, columns):
        save(_frame(G, columns), path)
        return _way(G), None, True

    WRITERS[name] = write


def _to_excel(frame, path):
    with open(path, "wb") as file:
        frame.to_excel(file, engine="openpyxl")


_table("pandas", lambda frame, path: frame.to_csv(path))
_table("pandas_with_no_index", lambda frame, path: frame.to_csv(path, index=False, sep="\t"))
_table("pandas_by_ends", lambda frame, path: frame.set_index([*frame][:2]).to_csv(path))
_table("pandas_in_german", lambda frame, path: frame.to_csv(path, sep=";", decimal=","))
_table("pandas_workbook", _to_excel)
_table(
    "polars",
    lambda frame, path: (
        pytest.importorskip("polars").DataFrame(frame.to_dict("list")).write_csv(path)
    ),
)


def _unnamed(name, **settings):
    def write(G, path, _):
        pandas = pytest.importorskip("pandas")
        pandas.DataFrame(list(G.edges(data="capacity"))).to_csv(path, **settings)
        return _way(G), None, "s" in G

    WRITERS[name] = write


_unnamed("pandas_unnamed")
_unnamed("pandas_unnamed_with_no_index", index=False)
_unnamed("pandas_with_no_header", index=False, header=False)


@writer
def pandas_adjacency(G, path, _):
    nx.to_pandas_adjacency(G, weight="capacity").to_csv(path)
    return _way(G), None, True


def _weighted(G):
    H = type(G)()
    H.add_nodes_from(G)
    H.add_weighted_edges_from(G.edges(data="capacity"))
    return H


def _by_networkx(name, save, is_told=True):
    def write(G, path, _):
        save(G, path)
        return {} if is_told else _way(G), None, True

    WRITERS[f"networkx_{name}"] = write


def _json(**keys):
    return lambda G, path: Path(path).write_text(json.dumps(nx.node_link_data(G, **keys)))


_by_networkx("graphml", nx.write_graphml_xml)
_by_networkx("gml", nx.write_gml)
_by_networkx("gexf", nx.write_gexf)
_by_networkx("pajek", lambda G, path: nx.write_pajek(_weighted(G), path))
_by_networkx("json", _json())
_by_networkx("json_by_name", _json(name="name", edges="links"))
_by_networkx("edgelist", nx.write_edgelist, False)
_by_networkx("weighted", lambda G, path: nx.write_weighted_edgelist(_weighted(G), path), False)


def _by_igraph(form, first, is_told=True):
    def write(G, path, _):
        igraph = pytest.importorskip("igraph")
        H = nx.convert_node_labels_to_integers(G)
        graph = igraph.Graph(len(G), list(H.edges), G.is_directed())
        name = "weight" if form in ("pajek", "ncol") else "capacity"
        graph.es[name] = [capacity for *_, capacity in H.edges(data="capacity")]
        if first is None:
            graph.vs["name"] = list(map(str, G))
        graph.write(path, form)
        return {} if is_told else _way(G), first, True

    WRITERS[f"igraph_{form}"] = write


_by_igraph("graphml", None)
_by_igraph("gml", 0)
_by_igraph("pajek", 1)
_by_igraph("ncol", None, False)


def _by_scipy(name, dense, **settings):
    def write(G, path, _):
        matrix = nx.to_scipy_sparse_array(G, weight="capacity")
        with open(path, "wb") as file:
            mmwrite = pytest.importorskip("scipy.io").mmwrite
            mmwrite(file, matrix.toarray() if dense else matrix, **settings)
        return {"directed": G.is_directed()}, 1, True

    WRITERS[f"scipy_{name}"] = write


_by_scipy("sparse", False)
_by_scipy("dense", True)
_by_scipy("general", False, symmetry="general")
