"""Describes the back end to networkx. Every ``import networkx`` runs this, so it is light."""

import os
import sys
from typing import Any

NAME = "maxflow_extra"

# The modules of `nx_api`, and the functions that each one marks as `served`.
_SERVED = {
    "backend_flows": "maximum_flow maximum_flow_value minimum_cut minimum_cut_value gomory_hu_tree",
    "backend_costs": """
        network_simplex capacity_scaling min_cost_flow min_cost_flow_cost max_flow_min_cost""",
    "backend_connectivity": """
        node_connectivity local_node_connectivity all_pairs_node_connectivity
        average_node_connectivity edge_connectivity local_edge_connectivity minimum_node_cut
        minimum_st_node_cut minimum_edge_cut minimum_st_edge_cut edge_disjoint_paths
        node_disjoint_paths""",
    "backend_components": """
        all_node_cuts k_components k_edge_components k_edge_subgraphs is_k_edge_connected
        stoer_wagner""",
    "backend_matching": """
        hopcroft_karp_matching eppstein_matching to_vertex_cover bipartite_min_edge_cover
        minimum_weight_full_matching max_weight_matching min_weight_matching antichain_width""",
    "pricing": "cost_of_flow",
}
FUNCTIONS = {name: module for module, names in _SERVED.items() for name in names.split()}


def get_info() -> dict[str, Any]:
    return {
        "backend_name": NAME,
        "project": "nx-maxflow-extra",
        "package": "nx_maxflow_extra",
        "short_summary": "Compiled, exact flows, cuts and bipartite matchings.",
        "functions": _Functions({name: {} for name in FUNCTIONS}),
    }


class _Functions(dict[str, Any]):
    """Extends the priority that the environment gives us to `gomory_hu_tree`.

    networkx ranks whatever returns a graph among its generators, to guard users against graphs
    of a back end's own class. Ours are plain graphs. It has no configuration yet when it calls
    `get_info`, but has one when it defines that function and looks for its name here.
    """

    ranked = False

    def __contains__(self, name: object) -> bool:
        if name == "gomory_hu_tree" and not self.ranked:
            self.ranked = True
            config = getattr(sys.modules.get("networkx"), "config", None)
            chosen = "NETWORKX_BACKEND_PRIORITY_GENERATORS" in os.environ
            if config is not None and not chosen and NAME in config.backend_priority.algos:
                config.backend_priority.generators = [NAME]
        return super().__contains__(name)
