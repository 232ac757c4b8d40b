"""Opens the inputs, calls their readers, and applies the options that hold for all."""

import re
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from importlib import import_module

lazy import networkx as nx

from ..model.exact import show
from ..model.options import option
from .model import NO_COLUMN, NODE_ARGUMENTS, NetworkFile, Options
from .text.detection import detect_format
from .text.source import File, Source, open_source

# Each format's module and reader. A module is imported only when its format comes.
_READERS = {
    "dimacs": ("dimacs", "read_problem"),
    "csv": ("table", "read_table"),
    "edgelist": ("edge_dicts", "read_edge_list"),
    "matrix": ("table", "read_table"),
    "mtx": ("matrices", "read_matrix_market"),
    "tntp": ("tntp", "read_tntp"),
    "graphml": ("graphml", "read_graphml"),
    "json": ("node_link", "read_node_link"),
    "gml": ("attributed", "read_gml"),
    "gexf": ("attributed", "read_gexf"),
    "pajek": ("attributed", "read_pajek"),
}


def read_file(
    file: File, options: Options, advance: Callable[[int], None] | None = None
) -> NetworkFile:
    """Read a network, and the tables of nodes that the options name."""
    if options.unit_capacities and options.capacity_column is not None:
        raise nx.NetworkXError(
            f"{option('unit_capacities', True)} and {option('capacity_column')} do not go together"
        )
    with ExitStack() as stack:
        limits = options.encoding, options.max_size
        source = stack.enter_context(open_source(file, *limits, advance))
        tables = {
            kind: stack.enter_context(open_source(path, *limits))
            for kind in ("demands", "nodes", "coordinates")
            if (path := getattr(options, kind)) is not None
        }
        is_workbook = source.workbook is not None
        if options.format == "xlsx" and not is_workbook:
            raise source.error("this is not an .xlsx workbook")
        if any(each.workbook for each in (source, *tables.values())):
            from .readers.workbook import as_sheets

            source, tables = as_sheets(source, tables, options, stack)
        elif options.sheet is not None or options.node_sheet is not None:
            raise source.error("this is not an .xlsx workbook, so it has no sheets to choose")
        if is_workbook and options.format == "xlsx":
            options = replace(options, format=None)
        if "demands" in tables:
            words = re.split(r'[,;|"\t\r\n]', tables["demands"].head.decode(errors="replace"))
            places = frozenset(word.strip() for cell in words for word in (cell, *cell.split()))
            options = replace(options, demands=tables["demands"], places=places)
        network = read_source(source, options)
        network.format = "xlsx" if is_workbook else network.format
        for kind, table in tables.items():
            from .tables.node_table import read_node_table

            read_node_table(table, options, network, kind)
    for role, name in NODE_ARGUMENTS.items():
        if options.column(role) not in (None, NO_COLUMN) and role not in network.columns:
            needs = {"node_costs": "costs and ", "unmet_costs": "demands and "}.get(name, "")
            raise source.error(f"{option(f'{role}_column')} needs {needs}a table of nodes")
    return network


def read_source(source: Source, options: Options) -> NetworkFile:
    if options.format == "tsv":
        options = replace(options, format="csv", delimiter=options.delimiter or "\t")
    chosen = options.format or ("csv" if source.delimiter else detect_format(source))
    module, reader = _READERS[chosen]
    network: NetworkFile = getattr(import_module(f".readers.{module}", __package__), reader)(
        source, options
    )
    network.format = network.format or chosen
    if options.unit_capacities:
        network.notes.append("each capacity is 1")
    if options.directed is not None:
        network.directed, network.two_way = options.directed, None
    if twice := network.listed_twice():
        source.warn(
            f"the undirected edge between {show(twice[0])} and {show(twice[1])} is listed both "
            f"ways, and so counts twice; {option('directed', True)} reads each as one-way"
        )
    return network
