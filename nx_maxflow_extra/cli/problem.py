"""Turns the flags and the file into a problem, and solves it."""

import os
import warnings
from argparse import Namespace
from collections.abc import Hashable, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np
lazy import networkx as nx

from ..engines.algorithms import Goal, answering
from ..files.arcs import as_arcs
from ..files.formats import read_file
from ..files.model import NO_COLUMN, NetworkFile, Options
from ..files.text.lookup import Lookup
from ..files.text.names import nearest_name
from ..files.text.numerals import format_number
from ..model.exact import Number, show
from ..model.printable import printable
from ..network.reading import FileNetwork, from_arcs
from ..plugins.registry import tree_backends
from .status import Failure, Status
from .terminal import Progress

LISTED_PLACES = 10


def check_trees(name: str | None) -> None:
    if name is not None and name not in (known := tree_backends()):
        message = f"--trees {show(name)} is not one of {', '.join(sorted(known))}"
        raise Failure(Status.USAGE, message)


def read(arguments: Namespace, progress: Progress) -> NetworkFile:
    given = dict(vars(arguments))
    given["with_points"] = bool(given.get("plot") or given.get("trace"))
    given["with_terminals"] = bool(arguments.source or arguments.sink or given.get("global_cut"))
    given["directed"] = arguments.directed or (False if arguments.undirected else None)
    options = Options(**{key.name: given[key.name] for key in fields(Options) if key.name in given})
    if options.unit_capacities and options.capacity_column is not None:
        raise Failure(Status.USAGE, "--unit-capacities and --capacity-column do not go together")
    file = arguments.file
    if [file, options.demands, options.nodes, options.coordinates].count("-") > 1:
        raise Failure(Status.USAGE, "only one file can come from standard input")
    try:
        progress.stage("reading", 0 if file == "-" else os.path.getsize(file))
        return read_file(file, options, progress.advance)
    except OSError as error:
        message = f"cannot read {error.filename or file}: {error.strerror or error}"
        raise Failure(Status.BAD_INPUT, message) from None


def load(arguments: Namespace, progress: Progress) -> NetworkFile:
    """Read the file, and apply the flags that change the problem."""
    has_terminals = arguments.source or arguments.sink
    if arguments.demands is not None and has_terminals:
        message = "--source and --sink do not go with --demands; --nodes reads a table without them"
        raise Failure(Status.USAGE, message)
    if arguments.demands is not None and arguments.nodes is not None:
        raise Failure(
            Status.USAGE, "--nodes does not go with --demands, whose table has its columns"
        )
    network = read(arguments, progress)
    with_costs = arguments.cost_column not in (None, NO_COLUMN)
    if network.kind == "min" and has_terminals:
        ignored = "demands" if with_costs else "demands and costs"
        warnings.warn(f"with --source and --sink, {ignored} are ignored", stacklevel=1)
        network.demands = None
    if network.kind == "max":
        _keep_what_counts(network, with_costs)
    try:
        if network.costs is not None or network.lower is not None or network.at_nodes:
            as_arcs(network)
    except nx.NetworkXError as error:
        status = Status.USAGE if arguments.undirected else Status.BAD_INPUT
        raise Failure(status, str(error)) from None
    if network.kind == "min":
        return network
    _find_terminals(network, arguments.source or [], arguments.sink or [])
    missing = ["--source"] * (not network.sources) + ["--sink"] * (not network.sinks)
    if missing:
        raise Failure(Status.USAGE, f"give {' and '.join(missing)}; {some_nodes(network.nodes)}")
    if both := set(network.sources) & set(network.sinks):
        node = show(network.nodes[min(both)])
        raise Failure(Status.USAGE, f"{node} cannot be both a source and a sink")
    return network


def _keep_what_counts(network: NetworkFile, with_costs: bool) -> None:
    """A maximum flow has no demands, and has costs only if it is to be the cheapest."""
    network.at_nodes.pop("unmet_costs", None)
    for role in "supply", "demand", "penalty", *("cost", "node_cost") * (not with_costs):
        network.columns.pop(role, None)
    if network.lower is not None and not network.lower.any():
        network.lower = None
    if with_costs:
        from .cheapest import close_forbidden

        close_forbidden(network)
    else:
        network.costs = None
        network.at_nodes.pop("node_costs", None)


def some_nodes(nodes: Sequence[Hashable]) -> str:
    more = ", ..." if len(nodes) > 8 else ""
    return f"the nodes are {', '.join(map(show, nodes[:8])) or 'none'}{more}"


def _find_terminals(network: NetworkFile, sources: list[str], sinks: list[str]) -> None:
    """Find them, and speak of nodes as the user does: by their ids or by their labels."""
    lookup = Lookup(network.nodes, network.aliases)
    network.sources = _find(lookup, "--source", sources) or network.sources
    network.sinks = _find(lookup, "--sink", sinks) or network.sinks
    given = sources + sinks
    by_alias = bool(given) and all(lookup.by_name(name) is None for name in given)
    if network.aliases and by_alias and lookup.aliases_are_names:
        network.nodes, network.aliases = network.aliases, list(map(str, network.nodes))


def _find(lookup: Lookup, flag: str, names: list[str]) -> list[int]:
    vertices = []
    for name in names:
        try:
            if (vertex := lookup.find(name)) is None:
                raise ValueError(f"is not a node; {_suggestion(lookup, name)}")
        except ValueError as error:
            raise Failure(Status.USAGE, f"{flag} {show(name)} {error}") from None
        vertices.append(vertex)
    return list(dict.fromkeys(vertices))


def _suggestion(lookup: Lookup, name: str) -> str:
    if isinstance(lookup.nodes, range):
        return f"the nodes are 1 to {len(lookup.nodes)}"
    close = nearest_name(lookup.nodes, name) or nearest_name(lookup.aliases, name)
    return f"did you mean {show(close)}?" if close else some_nodes(lookup.nodes)


def build(network: NetworkFile) -> FileNetwork:
    return from_arcs(as_arcs(network))


def what_ran(kind: str, asked: str, result: Any) -> str:
    goal: Goal = "max_flow" if kind == "max" else "min_cost"
    engines = [name for name in answering(goal) if result.stats.get(name)]
    return asked if asked != "auto" else " and ".join(engines) or answering(goal)[0]


def solve(built: FileNetwork, algorithm: Any, options: dict[str, Any]) -> tuple[Number, Any]:
    """Return the value or the cost, and the whole result."""
    if built.demands is None:
        flow = built.max_flow(built.sources, built.sinks, algorithm, **options)
        return flow.value, flow
    try:
        cheapest = built.min_cost_flow(method=algorithm, **options)
    except nx.NetworkXUnfeasible as error:
        places = _short_places(built.demands, error)
        raise Failure(Status.INFEASIBLE, f"infeasible: {error}{places}") from None
    return cheapest.cost, cheapest


def _short_places(demands: dict[Hashable, Number], error: Any) -> str:
    """Of the nodes that are short together, name those that want something, the largest first."""
    wanting = [node for node, amount in demands.items() if amount > 0 and node in error.nodes]
    if error.shortfall <= 0 or not wanting:
        return ""
    wanting.sort(key=demands.__getitem__, reverse=True)
    places = [
        f"{printable(node, 60)} (wants {format_number(demands[node])})"
        for node in wanting[:LISTED_PLACES]
    ]
    if len(wanting) > LISTED_PLACES:
        places.append(f"{len(wanting) - LISTED_PLACES:,} more")
    return f". The shortfall is at {', '.join(places)}"


def why_zero(network: NetworkFile) -> str:
    """Say why no flow reaches the sink, and which flag would let some."""

    def flows(**changes: Any) -> bool:
        changed = replace(network, lower=None, at_nodes={}, **changes)
        return bool(solve(build(changed), "auto", {})[0])

    open_edges = np.zeros(len(network.tails), np.int64)
    open_edges[network.capacities.nonzero()[0]] = 1
    if (network.lower is not None or network.at_nodes) and flows(capacities=open_edges):
        return "The lower bounds, or the capacities of nodes, leave room for no more."
    if flows(capacities=np.ones_like(open_edges)):
        return "Every path from the source to the sink has an edge of capacity 0."
    unreached = "No path leads from the source to the sink"
    if network.zones is not None and flows(capacities=open_edges, zones=None):
        return f"{unreached} but through a zone, which --through-zones allows."
    if network.directed and flows(capacities=open_edges, directed=False, two_way=None):
        return f"{unreached}, as edges are one-way. With --undirected, one does."
    return f"{unreached}, whichever way the edges are taken: the sink cannot be reached."
