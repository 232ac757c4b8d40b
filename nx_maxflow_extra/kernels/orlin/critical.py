# widths: none
"""Critical and compactible nodes (section 5), and the choice of Γ (Lemma 8).

An arc whose mate is abundant is *anti-abundant*. If neither is abundant, both are *small*
when their capacities add up to less than Γ/(64m³), and otherwise *medium*. A node is
*critical* if it has a medium arc, or if its anti-abundant arcs in and out differ in residual
capacity by more than Γ/(16m²). Any other node is *compactible*.

The source and the sink are always in the compact network, and are never counted as critical.
Theorem 1 relies on conservation of flow, so it does not bound how often they would be.
"""

import heapq

from .network import Network


class Criticality:
    """Knows, for each internal node of a contracted network, the greatest Γ that keeps it."""

    def __init__(self, network: Network, bound: int, m: int) -> None:
        head, residual, abundant = network.head, network.residual, 2 * bound
        widest, imbalance = [0] * network.size, [0] * network.size
        for arc in network.arcs:
            if residual[arc ^ 1] >= abundant:
                imbalance[head[arc ^ 1]] += residual[arc]
                imbalance[head[arc]] -= residual[arc]
            elif residual[arc] < abundant:
                widest[head[arc]] = max(widest[head[arc]], residual[arc] + residual[arc ^ 1])
        medium_scale, imbalance_scale = 64 * m**3, 16 * m**2
        self._greatest_gamma = {
            node: max(medium_scale * widest[node], imbalance_scale * abs(imbalance[node]) - 1)
            for node in network.nodes
            if node not in (network.source, network.sink)
        }

    def critical_nodes(self, gamma: int) -> list[int]:
        return [node for node, greatest in self._greatest_gamma.items() if gamma <= greatest]

    def least_gamma(self, most_nodes: int) -> int:
        """Return the least positive Γ that leaves at most `most_nodes` critical."""
        if len(self._greatest_gamma) <= most_nodes:
            return 1
        return heapq.nlargest(most_nodes + 1, self._greatest_gamma.values())[-1] + 1
