# widths: none
"""The compact network, and the flows and cuts that it induces (section 6).

Its nodes are the terminals and the critical nodes. Its arcs are of three kinds:

A¹  the *original* arcs between those nodes;
A²  an *abundant pseudo-arc* of capacity 2Δ wherever an abundant path joins two of them;
A³  the *anti-abundant pseudo-arcs*, which transfer-capacity makes.

Small arcs at compactible nodes are dropped, which Lemma 6 overlooks. It still holds. Each
of the m/2 edges either is small, and takes less than Γ/(64m³) from a cut, or lets each of
its two ends lose up to Γ/(16m²): at most Γ/(16m) in all.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Protocol

from ..scalars import Snapshot
from .cycles import flows_around_cycles
from .network import Flow, Network, NewForest, Pair, Subgraph, Subproblem
from .transfer import AddValue, Transfer


class AbundantPaths(Protocol):
    def pairs(self, nodes: list[int]) -> list[Pair]:
        """List the pairs of different `nodes` that an abundant path joins."""

    def send(self, pseudo_flow: Mapping[Pair, int], flow: Flow) -> None:
        """Add each amount to `flow` along an abundant path between its pair."""


class CompactNetwork:
    """`problem` lists the original arcs, then the anti-abundant, then the abundant."""

    def __init__(
        self,
        network: Network,
        bound: int,
        critical: list[int],
        abundance: Subgraph,
        paths: AbundantPaths,
        trees: NewForest,
        stats: Counter[str],
    ) -> None:
        self._network, self._abundance, self._paths = network, abundance, paths
        self._trees, self._stats = trees, stats
        head, nodes = network.head, [network.source, network.sink, *critical]
        kept = set(nodes)
        self._original = [
            arc for arc in network.useful_arcs() if head[arc] in kept and head[arc ^ 1] in kept
        ]
        anti_abundant = [arc ^ 1 for arcs in abundance.leaving.values() for arc in arcs]
        self._transfer = Transfer(network, anti_abundant, kept, trees)
        # After contraction no abundant arc leaves the source or enters the sink.
        self._abundant = paths.pairs(critical)
        stats["abundant_pseudo_arcs"] += len(self._abundant)
        stats["anti_abundant_pseudo_arcs"] += len(self._transfer.capacity)

        ample = 2 * bound
        ends = [(head[arc ^ 1], head[arc]) for arc in self._original]
        capacities = [min(network.residual[arc], ample) for arc in self._original]
        self.problem = Subproblem.on(
            network,
            nodes,
            [*ends, *self._transfer.capacity, *self._abundant],
            [*capacities, *self._transfer.capacity.values(), *[ample] * len(self._abundant)],
        )

    def simplify(self, flows: list[int]) -> list[int]:
        """Return an equivalent flow in which fewer than C abundant pseudo-arcs carry any."""
        start = len(flows) - len(self._abundant)
        forest = flows_around_cycles(
            _positive(self._abundant, flows[start:]), self._network.size, self._trees, self._stats
        )
        return flows[:start] + [forest.get(pair, 0) for pair in self._abundant]

    def induced_flow(self, flows: list[int]) -> Flow:
        first, second = len(self._original), len(flows) - len(self._abundant)
        flow: Flow = defaultdict(int, zip(self._original, flows[:first], strict=True))
        anti_abundant = _positive(list(self._transfer.capacity), flows[first:second])
        abundant = _positive(self._abundant, flows[second:])
        self._stats["anti_abundant_pseudo_arcs_with_flow"] += len(anti_abundant)
        self._stats["abundant_pseudo_arcs_with_flow"] += len(abundant)
        self._transfer.transform_flows(anti_abundant, flow)
        self._paths.send(abundant, flow)
        return flow

    def induced_cut(self, source_side: set[int]) -> set[int]:
        return source_side.union(self._abundance.tree(source_side))

    def snapshot(self) -> Snapshot:
        problem, nodes = self.problem, self.problem.nodes
        kinds = ["original"] * len(self._original)
        kinds += ["anti_abundant"] * len(self._transfer.capacity)
        kinds += ["abundant"] * len(self._abundant)
        arcs = zip(problem.tails, problem.heads, problem.capacities, kinds, strict=True)
        return {
            "compact_nodes": list(nodes),
            "original_arcs": self._original.copy(),
            "compact_arcs": [(nodes[i], nodes[j], capacity, kind) for i, j, capacity, kind in arcs],
            "paths": [tuple(entry) for entry in self._transfer.log if isinstance(entry, AddValue)],
            "log": [(type(entry).__name__, *entry) for entry in self._transfer.log],
        }


def _positive(pairs: list[Pair], flows: list[int]) -> dict[Pair, int]:
    return {pair: amount for pair, amount in zip(pairs, flows, strict=True) if amount}
