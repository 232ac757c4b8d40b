"""Minimum-cost flow by the network simplex, from graphs and from arrays."""

from .functions import max_flow_min_cost, min_cost_flow, min_cost_flow_cost, network_simplex

__all__ = ["max_flow_min_cost", "min_cost_flow", "min_cost_flow_cost", "network_simplex"]
