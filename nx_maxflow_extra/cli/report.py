"""Words a solution for people, and as JSON."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import chain
from operator import itemgetter
from typing import Any

import numpy as np

from ..files.arcs import Arcs
from ..files.model import NetworkFile
from ..files.text.numerals import format_number
from ..model.exact import Array, Number, negated
from ..model.nodes import Auxiliary
from ..model.printable import printable
from .terminal import aligned, output

LISTED_EDGES = 10
NAME_WIDTH = 60


@dataclass
class Answer:
    """`result` is that of solving `arcs`. The rest speaks of the file's own edges.

    For the cheapest maximum flow, `result` has the value and the cut, and `plan` the flows.
    """

    network: NetworkFile
    arcs: Arcs
    algorithm: str
    optimum: Number
    result: Any
    seconds: float = 0
    plan: Any = None
    why_zero: str = ""
    with_paths: bool = False
    is_partial: bool = False

    @cached_property
    def flows(self) -> Array:
        return self.arcs.net_flows((self.plan or self.result).flows[: len(self.arcs.network.tails)])

    def edge_columns(self) -> dict[str, Array]:
        """Return what `edge_table()` has beside the flow."""
        columns = self.result._edge_columns() | (self.plan._edge_columns() if self.plan else {})
        del columns["flow"]
        return {name: self.arcs.by_edge(column, self.flows) for name, column in columns.items()}

    @cached_property
    def cut(self) -> Array | None:
        """The edges of a minimum cut, or None for a minimum-cost flow."""
        if self.network.kind == "min":
            return None
        return np.sort(self.arcs.edges_of(self.result.cut_edges))

    @cached_property
    def worth_widening(self) -> Array | None:
        """The edges that are in every minimum cut, or None for any but a maximum flow."""
        if not hasattr(self.result, "bottlenecks"):
            return None
        return np.sort(self.arcs.edges_of(self.result.bottlenecks))

    @cached_property
    def _names(self) -> dict[Any, Any]:
        """The file's name for each vertex that was solved for, the halves of zones included."""
        nodes, solved = self.network.nodes, self.arcs.network.nodes
        return {solved[half]: nodes[zone] for zone, half in self.arcs.arrivals.items()}

    def paths(self) -> Iterator[dict[str, Any]]:
        count = len(self.arcs.network.tails)
        for nodes, edges, amount in (self.plan or self.result).paths():
            # Only a plan between several terminals has more edges, at the ends of its paths.
            names = [self._names.get(node, node) for node in nodes]
            names = [name for name in names if not isinstance(name, Auxiliary)]
            positions = self.arcs.edges_of(np.array([e for e in edges if e < count], int)).tolist()
            yield {"amount": amount, "nodes": names, "edges": positions}

    def unmet(self) -> list[tuple[Any, Number]]:
        """Return the nodes that lack something, the most first, and last those with some left."""
        unmet = self.result.unmet
        vertices = np.flatnonzero(unmet)
        nodes = [self._names.get(node, node) for node in self.arcs.network.names(vertices)]
        rows = zip(nodes, unmet[vertices].tolist(), strict=True)
        return sorted(rows, key=itemgetter(1), reverse=True)

    @cached_property
    def near_sink(self) -> Array:
        """Marks the nodes on the sink's side of the cut."""
        nodes = self.network.nodes
        marked = np.fromiter(map(self.result.sink_side.__contains__, nodes), bool, len(nodes))
        marked[self.network.sinks] = True
        return marked

    def cut_nodes(self) -> list[tuple[Any, Number]]:
        """Return the nodes whose own capacities are in the cut."""
        solved = self.arcs.network
        limits = solved.at_nodes.get("node_capacities", {})
        full = getattr(self.result, "cut_nodes", ())
        pairs = zip(solved.names([*limits]), limits.values(), strict=True)
        return [(self._names.get(node, node), limit) for node, limit in pairs if node in full]

    def cut_rows(self, edges: Array) -> list[tuple[Any, Any, Number]]:
        """Return edges of the cut, each from the source's side to the sink's."""
        network = self.network
        tails, heads = network.tails[edges], network.heads[edges]
        if not network.directed or network.two_way is not None:
            against = self.near_sink[tails]
            tails, heads = np.where(against, heads, tails), np.where(against, tails, heads)
        capacities = network.capacities[edges].tolist()
        return list(zip(network.names(tails), network.names(heads), capacities, strict=True))


def to_json(value: Any) -> str:
    """Like `json.dumps`, but a Decimal or a long integer is a number with all its digits."""
    if isinstance(value, dict):
        members = (f"{json.dumps(key)}: {to_json(item)}" for key, item in value.items())
        return "{" + ", ".join(members) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(to_json, value)) + "]"
    return format_number(value) if type(value) in (int, Decimal) else json.dumps(value)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def size_of(network: NetworkFile) -> str:
    edge = "edge" if network.directed else "undirected edge"
    size = f"{counted(len(network.nodes), 'node')}, {counted(len(network.tails), edge)}"
    return (
        size if network.two_way is None else f"{size}, {len(network.two_way):,} of them undirected"
    )


def how_read(network: NetworkFile) -> list[str]:
    """Return the line that says which columns were read as what, unless DIMACS fixes that."""
    columns = ", ".join(
        f"{role} = {f'column {name}' if isinstance(name, int) else printable(name, NAME_WIDTH)}"
        for role, name in network.columns.items()
    )
    parts = [part for part in (columns, *network.notes) if part]
    return [f"Read as {network.format}: {'; '.join(parts)}"] if parts else []


def optimum_key(network: NetworkFile) -> str:
    return "value" if network.kind == "max" else "cost"


def describe_problem(network: NetworkFile) -> dict[str, Any]:
    described: dict[str, Any] = {
        "problem": network.kind,
        "nodes": len(network.nodes),
        "edges": len(network.tails),
        "directed": network.directed,
        "format": network.format,
        "columns": network.columns,
        "notes": network.notes,
    }
    if network.two_way is not None:
        described["undirected_edges"] = len(network.two_way)
    if network.kind == "max":
        described["sources"] = network.names(network.sources)
        described["sinks"] = network.names(network.sinks)
    return described


def as_object(answer: Answer) -> dict[str, Any]:
    described = {
        optimum_key(answer.network): answer.optimum,
        **describe_problem(answer.network),
        "algorithm": answer.algorithm,
        "seconds": round(answer.seconds, 6),
        "stats": getattr(answer.result, "stats", {}),
    }
    if answer.cut is not None:
        keys = ("from", "to", "capacity")
        lists = {"cut": answer.cut, "bottlenecks": answer.worth_widening}
        for name, edges in lists.items():
            if edges is not None:
                rows = answer.cut_rows(edges)
                described[name] = [dict(zip(keys, row, strict=True)) for row in rows]
    if answer.plan:
        described["cost"] = answer.plan.cost
    if answer.cut is not None and "node_capacities" in answer.network.at_nodes:
        described["cut_nodes"] = [{"node": v, "capacity": c} for v, c in answer.cut_nodes()]
    if answer.is_partial:
        described["unmet"] = [{"node": node, "amount": amount} for node, amount in answer.unmet()]
    if answer.with_paths:
        described["paths"] = list(answer.paths())
    if answer.why_zero:
        described["why_zero"] = answer.why_zero
    return described


def as_lines(answer: Answer) -> Iterable[str]:
    network, optimum = answer.network, format_number(answer.optimum)
    last = f"{size_of(network)}; {answer.algorithm} took {answer.seconds:.3f} s"
    ending = chain(path_lines(answer) if answer.with_paths else [], how_read(network), [last])
    if answer.cut is None:
        used = counted(int(np.count_nonzero(answer.flows)), "edge")
        unmet = unmet_lines(answer.unmet()) if answer.is_partial else []
        return chain([f"Minimum cost: {optimum}", f"Flow runs on {used}"], unmet, ending)
    sources, sinks = (
        ", ".join(printable(name, NAME_WIDTH) for name in network.names(vertices))
        for vertices in (network.sources, network.sinks)
    )
    first = f"Maximum flow from {sources} to {sinks}: {optimum}"
    reason = [answer.why_zero] * bool(answer.why_zero)
    cost = [f"Its least cost: {format_number(answer.plan.cost)}"] if answer.plan else []
    lines = [first, *cost, *reason, *bottleneck(answer, answer.cut)]
    lines += _listed("Nodes in the cut, at their capacities", answer.cut_nodes())
    if network.lower is not None or "node_lower" in network.at_nodes:
        lines.append("The flow is the cut's capacity, less what lower bounds force back across it")
    return chain(lines, ending)


def path_lines(answer: Answer) -> Iterator[str]:
    yield "Paths:"
    for path in answer.paths():
        route = " -> ".join(printable(name, NAME_WIDTH) for name in path["nodes"])
        yield f"  {format_number(path['amount'])}: {route}"


def unmet_lines(unmet: list[tuple[Any, Number]]) -> list[str]:
    lacking = [(node, amount) for node, amount in unmet if amount > 0]
    left = [(node, negated(amount)) for node, amount in reversed(unmet) if amount < 0]
    lines = [] if lacking else ["Every demand is met"]
    return lines + _listed("Unmet demand", lacking) + _listed("Unsent supply", left)


def _listed(title: str, rows: list[tuple[Any, Number]]) -> list[str]:
    if not rows:
        return []
    shown = [(printable(node, NAME_WIDTH), format_number(k)) for node, k in rows[:LISTED_EDGES]]
    lines = [f"{title}:", *(f"  {line}" for line in aligned(shown, "<>"))]
    if len(rows) > LISTED_EDGES:
        lines.append(f"  and {len(rows) - LISTED_EDGES:,} more, which --json lists")
    return lines


def bottleneck(answer: Answer, cut: Array) -> list[str]:
    if not len(cut):
        return []
    capacities = answer.network.capacities[cut]
    # Sorting the reverse, and reversing that, keeps equal edges in the file's order.
    largest = cut[::-1][np.argsort(capacities[::-1], kind="stable")][::-1]
    marked = np.isin(largest, [] if answer.worth_widening is None else answer.worth_widening)
    largest = np.concatenate([largest[marked], largest[~marked]])[:LISTED_EDGES]
    rows = [
        (printable(tail, NAME_WIDTH), "->", printable(head, NAME_WIDTH), format_number(capacity))
        for tail, head, capacity in answer.cut_rows(largest)
    ]
    lines = [f"Bottleneck (a minimum cut of {counted(len(cut), 'edge')}):"]
    count = int(marked.sum())
    lines += [f"  {line}{'  *' * (row < count)}" for row, line in enumerate(aligned(rows, "<<<>"))]
    if len(cut) > len(rows):
        lines.append(f"  and {len(cut) - len(rows):,} more, which --json and --flows list")
    if answer.worth_widening is None:
        return lines
    if count:
        return [
            *lines,
            f"* Worth widening, as each alone raises the flow: {counted(count, 'edge')}",
        ]
    return [*lines, "No edge is worth widening alone, as another minimum cut avoids each"]


def print_answer(answer: dict[str, Any] | Iterable[str], report: Any) -> None:
    """Print an object or lines, with the report of `--verify` if there is one."""
    if isinstance(answer, dict):
        if report:
            answer["verification"] = {"every": report.every, "checks": report.counts}
        output([to_json(answer), "\n"])
    else:
        output(f"{line}\n" for line in chain(answer, ["", str(report)] if report else []))
