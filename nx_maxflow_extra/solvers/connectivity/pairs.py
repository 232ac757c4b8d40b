"""Flows between given pairs of vertices: their values, a cut, or the paths."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import repeat

import numpy as np

from ...engines.local_flows import (
    Engine,
    total_of,
)
from ...kernels.local_flows.pairs import pair_values, smallest_sink_side
from ...model.exact import Array
from ...model.instance import Instance
from ...reductions import finite
from .. import tuning


class PairFlows:
    """Answers any number of pairs from one graph. Not for two threads at once."""

    def __init__(self, network: Instance) -> None:
        self._network, self._engine = network, Engine(network, "pair_flows", pair_values)

    @property
    def arc_scans(self) -> int:
        return self._engine.flows.stats()["arc_scans"]

    def values(
        self, sources: Array, sinks: Array, most: int | None = None, allowance: int = -1
    ) -> list[int]:
        """Return each maximum flow, up to `most`, or -1 past an `allowance` of arc scans."""
        engine, total = self._engine, total_of(self._network)
        most = total if most is None else min(most, total)
        with engine.watched():
            found = engine.load(pair_values)(engine.flows, sources, sinks, most, allowance)
        values: list[int] = found.tolist()
        engine.tell("answered", sources=sources, sinks=sinks, most=most, values=values)
        return values

    def value(self, source: int, sink: int, most: int | None = None) -> int:
        return self.values(np.array([source], np.int32), np.array([sink], np.int32), most)[0]

    def sink_side(self, source: int, sink: int) -> Array:
        """Mark the smallest side that the sink has in a minimum cut."""
        self.value(source, sink)
        engine, marked = self._engine, np.zeros(len(self._network.nodes), np.bool_)
        with engine.watched():
            marked[engine.load(smallest_sink_side)(engine.flows)] = True
        engine.tell("cut", sink_side=marked)
        return marked

    def paths(self, source: int, sink: int, most: int | None) -> Iterator[list[int]]:
        """Yield up to `most` simple paths that share no edge. Capacities must be 1."""
        count = self.value(source, sink, most)
        onward = defaultdict(list)
        for tail, head, _ in reversed(self._engine.arcs.carried()):
            onward[tail].append(head)
        for _ in range(count):
            walk, vertex = {source: None}, source
            while vertex != sink:
                vertex = onward[vertex].pop()
                while vertex in walk and walk.popitem()[0] != vertex:
                    pass  # The flow went round a cycle, which the path leaves out.
                walk[vertex] = None
            self._engine.tell("path", path=list(walk))
            yield list(walk)


def values_where_quick(network: Instance, sources: Array, sinks: Array) -> Iterator[int | None]:
    """Yield each pair's maximum flow, or None where it is better left to a solve of its own.

    A pair may scan about as many arcs as such a solve would cost. Once more has been lost on
    those that needed more than has been saved on the others, no further pair is tried.
    """
    done = 0
    if len(sources) >= tuning.FEWEST_PAIRS:
        flows = PairFlows(finite.bounded(network))
        size = len(network.tails) * (1 + network.arcs.undirected) + len(network.nodes)
        allowance = tuning.STEPS_OF_A_SOLVE * size + tuning.STEPS_OF_A_CALL
        saved = 0
        while done < len(sources) and flows.arc_scans <= saved + allowance:
            batch = slice(done, done + min(1 + done // 4, 256))
            for value in flows.values(sources[batch], sinks[batch], None, allowance):
                is_known = 0 <= value <= network.capacity.total()
                done, saved = done + 1, saved + allowance * is_known
                yield value if is_known else None
    yield from repeat(None, len(sources) - done)
