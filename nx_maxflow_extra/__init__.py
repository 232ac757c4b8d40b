"""Fast, exact flows for networkx.

Names are imported on first use, because networkx imports this package whenever it is
itself imported, in order to learn of the back end.
"""

import os
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .draw import draw_flow
    from .files.graphs import read_dimacs, write_dimacs
    from .kernels.widths import COMPILED
    from .matrices.functions import assignment, transport
    from .matrices.plans import Transport
    from .model.errors import Infeasible, Unbounded
    from .model.hints import MaxFlowMethod, MinCostMethod
    from .network.cuts import Cut, CutTree
    from .network.fair_flow import FairFlow
    from .network.flow_network import FlowNetwork
    from .network.max_flow import MaxFlow
    from .network.min_cost import MinCostFlow
    from .network.paths import FlowPath
    from .network.reading import FileNetwork, read_network
    from .network.subsets import NestedSubsets, Subset
    from .nx_api.backend_components import (
        is_k_edge_connected,
        k_edge_components,
        k_edge_subgraphs,
        stoer_wagner,
    )
    from .nx_api.flow_funcs import (
        dinic_sbq,
        goldberg_rao,
        goldfarb_hao,
        ibfs,
        orlin,
        pseudoflow,
        push_relabel,
    )
    from .nx_api.min_cost import (
        max_flow_min_cost,
        min_cost_flow,
        min_cost_flow_cost,
        network_simplex,
    )
    from .plugins.hookspecs import DynamicTrees, Problem, hookimpl
    from .plugins.registry import plugin_manager, tree_backends
    from .tracing import Trace, TraceStep, trace

__all__ = [
    "COMPILED",
    "Cut",
    "CutTree",
    "DynamicTrees",
    "FairFlow",
    "FileNetwork",
    "FlowNetwork",
    "FlowPath",
    "Infeasible",
    "MaxFlow",
    "MaxFlowMethod",
    "MinCostFlow",
    "MinCostMethod",
    "NestedSubsets",
    "Problem",
    "Subset",
    "Trace",
    "TraceStep",
    "Transport",
    "Unbounded",
    "assignment",
    "dinic_sbq",
    "draw_flow",
    "goldberg_rao",
    "goldfarb_hao",
    "hookimpl",
    "ibfs",
    "is_k_edge_connected",
    "k_edge_components",
    "k_edge_subgraphs",
    "max_flow_min_cost",
    "min_cost_flow",
    "min_cost_flow_cost",
    "network_simplex",
    "orlin",
    "plugin_manager",
    "pseudoflow",
    "push_relabel",
    "read_dimacs",
    "read_network",
    "stoer_wagner",
    "trace",
    "transport",
    "tree_backends",
    "write_dimacs",
]

__path__.append(os.path.join(__path__[0], "_released"))

# The names that are not in `__all__` are here for pickles to find.
_NAMES_BY_MODULE = {
    "draw": ["draw_flow"],
    "files.graphs": ["read_dimacs", "write_dimacs"],
    "kernels.widths": ["COMPILED"],
    "matrices.functions": ["assignment", "transport"],
    "matrices.plans": ["Transport"],
    "model.errors": ["Infeasible", "Unbounded"],
    "model.grid": ["Cells"],
    "model.hints": ["MaxFlowMethod", "MinCostMethod"],
    "model.nodes": ["Auxiliary"],
    "network.cuts": ["Cut", "CutTree"],
    "network.fair_flow": ["FairFlow"],
    "network.flow_network": ["FlowNetwork"],
    "network.max_flow": ["MaxFlow"],
    "network.min_cost": ["MinCostFlow"],
    "network.paths": ["FlowPath"],
    "network.reading": ["FileNetwork", "read_network"],
    "network.subsets": ["NestedSubsets", "Subset"],
    "nx_api.backend_components": [
        "is_k_edge_connected",
        "k_edge_components",
        "k_edge_subgraphs",
        "stoer_wagner",
    ],
    "nx_api.flow_funcs": [
        "dinic_sbq",
        "goldberg_rao",
        "goldfarb_hao",
        "ibfs",
        "orlin",
        "pseudoflow",
        "push_relabel",
    ],
    "nx_api.min_cost": [
        "max_flow_min_cost",
        "min_cost_flow",
        "min_cost_flow_cost",
        "network_simplex",
    ],
    "plugins.builtin_trees": ["BuiltinFactory"],
    "plugins.hookspecs": ["DynamicTrees", "Problem", "hookimpl"],
    "plugins.registry": ["plugin_manager", "tree_backends"],
    "tracing": ["Trace", "TraceStep", "trace"],
}
_MODULE_OF = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names}

# Hidden from type checkers, which would take it to mean that any name may be imported.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(f".{_MODULE_OF[name]}", __name__), name)
        return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
