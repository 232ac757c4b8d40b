"""The result of `FlowNetwork.fair_flow`."""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from ..model.exact import Array, Scale, plain, show
from ..model.hints import Answer
from ..model.instance import Instance
from ..model.integers import narrowed
from ..model.public import public
from ..model.results import flow_array
from ..solvers.subsets.fair import solve_fairly
from .network_data import NetworkData
from .summaries import flow_summary
from .tables import Tables


@public
class FairFlow(Tables):
    """A maximum flow whose least share of a demand is greatest, then its next least, and so on.

    Attributes
    ----------
    shares : dict
        For each node of the demands, the part of its demand that it gets, from 0 to 1. These are
        Fractions, or floats if any number of the problem is one.
    value : number
        All that is delivered, which is as much as any flow delivers.
    flows : numpy.ndarray
        The flow on each edge; negative against an undirected edge. Shares can make Fractions of
        integers and Decimals.
    stats : dict
        The algorithm's operation counts.
    """

    def __init__(self, network: NetworkData, instance: Instance, listed: Array) -> None:
        value, flows, shares, self.stats = solve_fairly(instance)
        scale, self._network = instance.scale, network
        self.value: Answer = scale.nearest(value)
        self.flows: Array = _numbers(instance, flows)
        self._shares = shares.astype(np.float64) if scale.kind is float else shares
        nodes = map(instance.nodes.__getitem__, listed.tolist())
        self.shares: dict[Hashable, Answer] = dict(
            zip(nodes, self._shares[listed].tolist(), strict=True)
        )

    def __repr__(self) -> str:
        return f"<FairFlow of value {show(self.value)}>"

    def _repr_html_(self) -> str:
        network, used = self._network, np.flatnonzero(self.flows)
        least = float(min(self.shares.values(), default=1))
        facts = f"of value {plain(self.value)} and least share {least:.1%}"
        edges = used, network.tails[used], network.heads[used]
        return flow_summary("FairFlow", facts, network.nodes, self.flows, edges)

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_network": self._network._state()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in (state | {"_network": NetworkData._from(state["_network"])}).items():
            setattr(self, name, value)

    def _edge_columns(self) -> dict[str, Array]:
        return {"flow": self.flows}

    def _node_columns(self) -> dict[str, Array]:
        """A node that has no demand lacks nothing, so its share is 1."""
        return {"share": self._shares}

    def _indexes(self) -> tuple[Sequence[Hashable], Any]:
        return self._network.nodes, self._network._rows.labels

    def _solved(self, purpose: str) -> NetworkData:
        return self._network


def _numbers(instance: Instance, flows: Array) -> Array:
    """Return flows in the user's kind of number, but as Fractions where they split its unit."""
    scale, listed = instance.scale, flows.tolist() if flows.dtype == object else []
    parts = [edge for edge, flow in enumerate(listed) if flow.denominator != 1]
    whole = narrowed(flows // 1)
    if parts and scale.kind is not float:
        return np.array([Fraction(flow, scale.denominator) for flow in listed], object)
    numbers = flow_array(instance, whole)
    for edge in parts:
        top, bottom = listed[edge].as_integer_ratio()
        numbers[edge] = Scale(float, bottom * scale.denominator).toward_zero(top)
    return numbers
