"""Fast, exact flows for networkx."""

from .flow_funcs import goldfarb_hao
from .hookspecs import DynamicTrees, hookimpl
from .plugins import plugin_manager, tree_backends
from .widths import COMPILED

__all__ = [
    "COMPILED",
    "DynamicTrees",
    "goldfarb_hao",
    "hookimpl",
    "plugin_manager",
    "tree_backends",
]
