"""Fast, exact flows for networkx.

Names are imported on first use, because networkx imports this package whenever it is
itself imported, in order to learn of the back end.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .draw import draw_flow
    from .files.graphs import read_dimacs, write_dimacs
    from .flow_funcs import dinic_sbq, goldberg_rao, goldfarb_hao, orlin, pseudoflow
    from .hookspecs import DynamicTrees, hookimpl
    from .mincost import max_flow_min_cost, min_cost_flow, min_cost_flow_cost, network_simplex
    from .network import FlowNetwork
    from .plugins import plugin_manager, tree_backends
    from .widths import COMPILED

__all__ = [
    "COMPILED",
    "DynamicTrees",
    "FlowNetwork",
    "dinic_sbq",
    "draw_flow",
    "goldberg_rao",
    "goldfarb_hao",
    "hookimpl",
    "max_flow_min_cost",
    "min_cost_flow",
    "min_cost_flow_cost",
    "network_simplex",
    "orlin",
    "plugin_manager",
    "pseudoflow",
    "read_dimacs",
    "tree_backends",
    "write_dimacs",
]

_NAMES_BY_MODULE = {
    "draw": ["draw_flow"],
    "files.graphs": ["read_dimacs", "write_dimacs"],
    "flow_funcs": ["dinic_sbq", "goldberg_rao", "goldfarb_hao", "orlin", "pseudoflow"],
    "hookspecs": ["DynamicTrees", "hookimpl"],
    "mincost": ["max_flow_min_cost", "min_cost_flow", "min_cost_flow_cost", "network_simplex"],
    "network": ["FlowNetwork"],
    "plugins": ["plugin_manager", "tree_backends"],
    "widths": ["COMPILED"],
}
_MODULE_OF = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names}


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(import_module(f".{_MODULE_OF[name]}", __name__), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
