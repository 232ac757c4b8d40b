"""Stands between a program and the package, and proves each answer on its way out."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from typing import Any
from weakref import WeakKeyDictionary

import networkx as nx

from nx_maxflow_extra import FlowNetwork
from nx_maxflow_extra.plugins.answers import Call, Proof, this_thread

from ..report import Ledger
from ..violation import InvariantViolation
from . import connectivity, graph_costs, graph_flows, networks, tables
from .all_pairs import Cuts
from .arguments import Reader
from .columns import during
from .paths import each_path
from .prices import Prices, require_values_without
from .results import prove_cut_tree, prove_max_flow, prove_min_cost_flow, prove_values
from .statement import fail
from .subsets import Choice, require_fair
from .units import by_position, listed
from .witnesses import prove_error

Function = Callable[..., Any]

_NO_OPTIMUM = nx.NetworkXUnfeasible, nx.NetworkXUnbounded
_BACKEND_HOMES = "graph_flows", "graph_costs", "connectivity", "matching"
_RESULTS = "MaxFlow", "MinCostFlow", "CutTree", "NestedSubsets", "Tables"
_TAKING_ITERATORS = (
    *("FlowNetwork.max_flow", "FlowNetwork.from_arrays", "FlowNetwork.from_grid"),
    *("FlowNetwork.fair_flow", "MaxFlow.values_without", "MinCostFlow.cost_ranges"),
    *("backend.all_pairs", "backend.hopcroft", "backend.eppstein", "backend.to_vertex"),
    "backend.minimum_weight",
)
_MAKERS: dict[str, Function] = {
    "FlowNetwork.from_arrays": networks.from_arrays,
    "FlowNetwork.from_networkx": networks.from_networkx,
    "FlowNetwork.from_scipy": networks.from_scipy,
    "FlowNetwork.from_pandas": networks.from_pandas,
    "FlowNetwork.from_grid": networks.from_grid,
    "FlowNetwork.replace": networks.replace,
    "FlowNetwork.__getstate__": networks.state,
}
_ON_GRAPHS: dict[str, Function] = {
    "flow_func": graph_flows.flow_func,
    "network_simplex": graph_costs.network_simplex,
    "min_cost_flow": graph_costs.min_cost_flow,
    "min_cost_flow_cost": graph_costs.min_cost_flow_cost,
    "max_flow_min_cost": graph_costs.max_flow_min_cost,
    "backend.max_flow_min_cost": graph_costs.max_flow_beside_demands,
    "backend.minimum_cut_value": graph_flows.maximum_flow_value,
    "backend.minimum_st_node_cut": connectivity.minimum_node_cut,
    "backend.minimum_st_edge_cut": connectivity.minimum_edge_cut,
}


class Prover:
    """Proves the answers of one block. It remembers a result's problem while the result lives."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._proofs: WeakKeyDictionary[Any, Any] = WeakKeyDictionary()
        self._readers: WeakKeyDictionary[Any, Reader] = WeakKeyDictionary()

    def proof_for(self, name: str) -> Function:
        """Return what takes an answer and the arguments of the function marked with `name`."""
        owner, _, short = name.rpartition(".")
        if name in _MAKERS:
            return _MAKERS[name]
        if name in _ON_GRAPHS:
            return _ON_GRAPHS[name]
        if owner == "backend":
            homes = (vars(import_module(f".{home}", __package__)) for home in _BACKEND_HOMES)
            found: Function = next(home[short] for home in homes if short in home)
        elif owner.islower():  # It names a module of proofs.
            found = getattr(import_module(f".{owner}", __package__), short)
        else:
            found = getattr(self, f"_{short}")
        return found

    def expect(self, name: str, call: Call) -> tuple[Call, Proof]:
        theirs, ours = _twice(*call, name)
        proof = partial(self._prove, name, *ours)
        if call[0] and isinstance(network := call[0][0], FlowNetwork):
            ends = network.tails.copy(), network.heads.copy()
            return theirs, partial(self._prove_unchanged, name, network, ends, proof)
        return theirs, proof

    def _prove_unchanged(
        self, name: str, network: FlowNetwork, ends: Any, proof: Proof, answer: Any
    ) -> Any:
        """A proof reads the network after the call, so the call must have left its edges alone."""
        with self._reporting(name):
            if (ends[0] != network.tails).any() or (ends[1] != network.heads).any():
                fail("network_as_given", "the call has changed the network's edges")
        return proof(answer)

    def _prove(self, name: str, arguments: Any, options: Any, answer: Any) -> Any:
        if isinstance(answer, Exception) and not isinstance(answer, _NO_OPTIMUM):
            return answer
        owner = name.partition(".")[0]
        if owner in _RESULTS and arguments[0] not in self._proofs:
            return answer  # It was solved outside the block.
        if _is_left_to_networkx(name, options):
            return answer
        this_thread.is_proving = True
        try:
            with self._reporting(name):
                lazy = self.proof_for(name)(answer, *arguments, **options)
        finally:
            this_thread.is_proving = False
        self._ledger.add_check("network_as_given" if name in _MAKERS else "answer")
        return answer if lazy is None else self._as_read(name, lazy)

    def _as_read(self, name: str, items: Iterator[Any]) -> Iterator[Any]:
        with self._reporting(name):
            yield from items

    @contextmanager
    def _reporting(self, name: str) -> Iterator[None]:
        violations = self._ledger.report.violations
        try:
            with during(name.rpartition(".")[2]):
                yield
        except InvariantViolation as violation:
            if violation not in violations:
                violations.append(violation)
            raise

    def _max_flow(self, answer: Any, network: Any, /, *arguments: Any, **options: Any) -> None:
        stated = (reader := Reader(network)).max_flow(*arguments, **options)
        if isinstance(answer, Exception):
            prove_error(stated, answer)
        else:
            self._proofs[answer], self._readers[answer] = prove_max_flow(stated, answer), reader

    def _min_cost_flow(self, answer: Any, network: Any, /, *arguments: Any, **options: Any) -> None:
        stated = (reader := Reader(network)).min_cost_flow(*arguments, **options)
        if isinstance(answer, Exception):
            prove_error(stated, answer)
        else:
            self._proofs[answer] = prove_min_cost_flow(stated, answer)
            self._readers[answer] = reader

    def _fair_flow(self, answer: Any, network: Any, /, *arguments: Any, **options: Any) -> None:
        stated, demands = (reader := Reader(network)).fair_flow(*arguments, **options)
        require_fair(stated, demands, answer)
        self._proofs[answer] = reader.edges

    def _best_subset(self, answer: Any, network: Any, /, *arguments: Any, **options: Any) -> None:
        self._chosen(answer, Reader(network).choice(*arguments, **options))

    _nested_subsets = _best_subset

    def _at(self, answer: Any, nested: Any, parameter: Any) -> None:
        self._chosen(answer, self._proofs[nested].at(parameter))

    def _chosen(self, answer: Any, choice: Choice) -> None:
        if isinstance(answer, Exception):
            choice.require_contradiction(answer)
            return
        (choice.require_nested if hasattr(answer, "at") else choice.require_best)(answer)
        self._proofs[answer] = choice

    def _reduced_costs(self, answer: Any, plan: Any) -> None:
        Prices(self._proofs[plan]).require_reduced_costs(listed(answer))

    def _marginal_costs(self, answer: Any, plan: Any, source: Any) -> None:
        cheapest, vertex = self._proofs[plan], self._readers[plan].position(source)
        down, up = (by_position(cheapest.stated.nodes, each) for each in answer)
        Prices(cheapest).require_marginal_costs(vertex, down, up)

    def _cost_ranges(self, answer: Any, plan: Any, edges: Any = None) -> None:
        chosen = self._readers[plan].chosen(edges)
        Prices(self._proofs[plan]).require_cost_ranges(chosen, *map(listed, answer))

    def _values_without(self, answer: Any, flow: Any, edges: Any = None, **_: Any) -> None:
        chosen = self._readers[flow].chosen(edges)
        require_values_without(self._proofs[flow], chosen, listed(answer))

    def _edge_table(self, answer: Any, result: Any) -> None:
        self._prove_lazy_columns(result)
        tables.require_edge_table(answer, result)

    def _node_table(self, answer: Any, result: Any) -> None:
        tables.require_node_table(answer, result, *self._stated_and_flow(result))

    def _to_networkx(self, answer: Any, result: Any) -> None:
        self._prove_lazy_columns(result)
        tables.require_graph(answer, result, *self._stated_and_flow(result))

    def _prove_lazy_columns(self, result: Any) -> None:
        """A table may be the first to read these, and then nothing has proved them."""
        if hasattr(result, "potentials"):
            self._reduced_costs(result.reduced_costs, result)
        elif hasattr(result, "cut_edges"):
            self._bottlenecks(result.bottlenecks, result)

    def _stated_and_flow(self, result: Any) -> tuple[Any, Any]:
        proof = self._proofs[result]
        return getattr(proof, "stated", proof), getattr(proof, "flow", None)

    def _max_flow_values(self, answer: Any, network: Any, pairs: Any, *_: Any, **__: Any) -> None:
        reader = Reader(network)
        if not isinstance(answer, Exception):
            prove_values(reader, answer, pairs)
        elif hasattr(answer, "pair"):
            prove_error(reader.max_flow(*answer.pair), answer)

    def _global_cut(self, answer: Any, network: Any, **_: Any) -> None:
        cuts = Cuts(Reader(network).edges)
        if isinstance(answer, Exception):
            cuts.require_unbounded(every_cut=True)
        else:
            cuts.require_cut(answer)

    def _cut_tree(self, answer: Any, network: Any, **_: Any) -> None:
        reader = Reader(network)
        cuts = Cuts(reader.edges)
        if isinstance(answer, Exception):
            cuts.require_unbounded(every_cut=False)
        else:
            prove_cut_tree(cuts, answer)
            self._proofs[answer] = reader, cuts

    def _value(self, answer: Any, tree: Any, s: Any, t: Any) -> None:
        reader, cuts = self._proofs[tree]
        cuts.require_value(answer, reader.position(s), reader.position(t))

    def _cut(self, answer: Any, tree: Any, s: Any, t: Any) -> None:
        reader, cuts = self._proofs[tree]
        cuts.require_cut(answer, (reader.position(s), reader.position(t)))

    def _paths(self, answer: Any, result: Any) -> Iterator[Any]:
        return each_path(self._proofs[result].flow, answer)

    def _cuts(self, answer: Any, result: Any) -> Any:
        return self._proofs[result].each_cut(answer)

    def _bottlenecks(self, answer: Any, result: Any) -> None:
        self._proofs[result].require_bottlenecks(answer)


def _is_left_to_networkx(name: str, options: dict[str, Any]) -> bool:
    """The back end hands on a flow or a cut that has keywords for a flow function."""
    is_flow = name.startswith(("backend.maximum_flow", "backend.minimum_cut"))
    return is_flow and not options.keys() <= {"flowG", "_s", "_t", "capacity", "flow_func"}


def _twice(arguments: tuple[Any, ...], options: dict[str, Any], name: str) -> tuple[Call, Call]:
    """Return the arguments for the call and for its proof, since an iterator is read but once."""
    if not name.startswith(_TAKING_ITERATORS):
        return (arguments, options), (arguments, options)
    depth = 2 if name.endswith("values") else 0
    by_place = [_copies(each, depth) for each in arguments]
    by_name = {key: _copies(each, depth) for key, each in options.items()}
    theirs, ours = (
        ([each[side] for each in by_place], {key: each[side] for key, each in by_name.items()})
        for side in (0, 1)
    )
    return theirs, ours


def _copies(value: Any, depth: int) -> tuple[Any, Any]:
    """Copy an iterator, and those that lie up to `depth` levels inside lists and tuples."""
    is_iterator = isinstance(value, Iterator)
    if not is_iterator and not (depth and type(value) in (list, tuple)):
        return value, value
    items = [_copies(item, depth - 1) if depth else (item, item) for item in value]
    theirs, ours = ([item[side] for item in items] for side in (0, 1))
    return (iter(theirs), ours) if is_iterator else (type(value)(theirs), type(value)(ours))
