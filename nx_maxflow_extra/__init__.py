"""Fast, exact flows for networkx.

Names are imported on first use, because networkx imports this package whenever it is
itself imported, in order to learn of the back end.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

_NAMES_BY_MODULE = {
    "draw": ["draw_flow"],
    "files": ["read_dimacs", "write_dimacs"],
    "flow_funcs": ["dinic_sbq", "goldberg_rao", "goldfarb_hao", "orlin", "pseudoflow"],
    "hookspecs": ["DynamicTrees", "hookimpl"],
    "mincost": ["max_flow_min_cost", "min_cost_flow", "min_cost_flow_cost", "network_simplex"],
    "network": ["FlowNetwork"],
    "plugins": ["plugin_manager", "tree_backends"],
    "widths": ["COMPILED"],
}
_MODULE_OF = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names}

if TYPE_CHECKING:
    from .flow_funcs import goldfarb_hao as goldfarb_hao


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(import_module(f".{_MODULE_OF[name]}", __name__), name)
    return globals()[name]
