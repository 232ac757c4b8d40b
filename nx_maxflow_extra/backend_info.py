"""Describes the back end to networkx. Every ``import networkx`` runs this, so it is light."""

import os
from typing import Any

NAME = "maxflow_extra"
FUNCTIONS = (
    "gomory_hu_tree",
    "max_flow_min_cost",
    "maximum_flow",
    "maximum_flow_value",
    "min_cost_flow",
    "min_cost_flow_cost",
    "minimum_cut",
    "minimum_cut_value",
    "network_simplex",
)


def get_info() -> dict[str, Any]:
    _extend_priority_to_gomory_hu_tree()
    return {
        "backend_name": NAME,
        "project": "nx-maxflow-extra",
        "package": "nx_maxflow_extra",
        "short_summary": "Compiled, exact maximum and minimum-cost flows.",
        "functions": {name: {} for name in FUNCTIONS},
    }


def _extend_priority_to_gomory_hu_tree() -> None:
    """networkx ranks whatever returns a graph under a variable of its own, read after this.

    That guards users against graphs of a back end's own class. Ours are plain graphs.
    """
    chosen = os.environ.get("NETWORKX_BACKEND_PRIORITY", "")
    chosen = os.environ.get("NETWORKX_BACKEND_PRIORITY_ALGOS", chosen)
    if NAME in map(str.strip, chosen.split(",")):
        os.environ.setdefault("NETWORKX_BACKEND_PRIORITY_GENERATORS", NAME)
