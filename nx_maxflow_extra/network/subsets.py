"""The results of `FlowNetwork.best_subset` and `FlowNetwork.nested_subsets`."""

import bisect
import math
from collections.abc import Callable, Hashable
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import numpy as np
lazy import networkx as nx

from ..model.column import Column
from ..model.exact import Array, plain, show
from ..model.gains import at_parameter, read_slopes, with_gains
from ..model.grid import Grid, by_node, names_of
from ..model.hints import Answer, Real
from ..model.instance import Arcs, Instance
from ..model.integers import rescaled
from ..model.public import public
from ..model.scaling import scale_numbers
from ..model.solution import Solution, Start
from ..plugins.answers import proved
from ..solvers.solve import solve
from ..solvers.starts import Sample
from ..solvers.subsets.grid import GridSubset, best_on_grid
from ..solvers.subsets.nested import solve_nested
from .network_data import NetworkData
from .starts import digest_of, require_same_edges
from .summaries import ROWS, names, summary
from .tables import node_frame


@public
class Subset:
    """The best subsets of a network's nodes. Where several are as good, this is the smallest.

    Attributes
    ----------
    stats : dict
        The algorithm's operation counts.
    """

    # A pickled result has none of these, and saves no time as a start.
    _on_grid: GridSubset | None = None
    _solved: tuple[Instance, Solution] | None = None
    _state: Callable[[], Instance]

    def __init__(self, arcs: Arcs, stats: dict[str, int]) -> None:
        self._nodes, self.stats = arcs.nodes, stats.copy()
        self._ends: Arcs | bytes = arcs

    @classmethod
    def _best(cls, network: Instance, gains: Array, start: Subset | None) -> Subset:
        """`gains` must be a private copy."""
        if start is not None:
            require_same_edges(network.arcs, start._ends)
        earlier = None if start is None else start._on_grid
        if (found := best_on_grid(network, gains, earlier)) is not None:
            self = cls(network.arcs, found.stats)
            self._on_grid, self._least, self._greatest = found, found.least, found.greatest
            self._state = partial(with_gains, network, gains)
            return self
        instance = with_gains(network, gains)
        solution = solve(instance, start=None if start is None else start._as_start(instance))
        self = cls(instance.arcs, solution.stats)
        self._solved, self.value = (instance, solution), instance.scale.nearest(solution.value)
        return self

    def __repr__(self) -> str:
        return f"<Subset of {np.count_nonzero(self._least):,} nodes and value {show(self.value)}>"

    def _repr_html_(self) -> str:
        chosen = np.flatnonzero(self._least)
        facts = f"of value {plain(self.value)}, with {len(chosen):,} of {len(self._nodes):,} nodes"
        return summary("Subset", facts, {"node": names(self._nodes, chosen[:ROWS])}, len(chosen))

    def __getstate__(self) -> dict[str, Any]:
        kept = "value", "stats", "_nodes", "_least", "_greatest"
        return {name: getattr(self, name) for name in kept} | {"_ends": digest_of(self._ends)}

    @cached_property
    def value(self) -> Answer:
        """The finite gains in the subset, less the capacities of the edges that leave it."""
        instance, inside = self._state(), self._least
        assert instance.gains is not None
        sizes, signs = instance.gains
        if isinstance(instance.arcs, Grid):
            leaving = instance.arcs.leaving(inside)
        else:
            compare = np.not_equal if instance.arcs.undirected else np.greater
            leaving = compare(inside[instance.tails], inside[instance.heads])
        cut = instance.capacity.sum_at(leaving)
        gained = sizes.sum_at(inside & (signs > 0)) - sizes.sum_at(inside & (signs < 0))
        return instance.scale.nearest(gained - cut)

    @cached_property
    def mask(self) -> Array:
        """For each node, whether it is in the smallest best subset."""
        return by_node(self._nodes, self._least.copy())

    @cached_property
    def nodes(self) -> set[Hashable]:
        """The smallest best subset."""
        return names_of(self._nodes, self._least)

    @cached_property
    def largest_mask(self) -> Array:
        """For each node, whether it is in any best subset. Together, those are one too."""
        return by_node(self._nodes, self._greatest.copy())

    @proved("Tables.node_table")
    def node_table(self) -> Any:
        """Return a pandas DataFrame of `mask` and `largest_mask`, indexed by node."""
        return node_frame({"chosen": self._least, "in_largest": self._greatest}, self._nodes)

    @cached_property
    def _least(self) -> Array:
        assert self._solved is not None
        return self._solved[1].source_side()[: len(self._nodes)]

    @cached_property
    def _greatest(self) -> Array:
        solution = solve(self._state()) if self._solved is None else self._solved[1]
        marks: Array = ~solution.sink_side()[: len(self._nodes)]
        return marks

    def _as_start(self, new: Instance) -> Start | None:
        if self._solved is None:
            return None
        (old, solution), count = self._solved, len(new.nodes)
        return Start(
            solution.state,
            lambda: rescaled(solution.flows(), old.scale.denominator, new.scale.denominator),
            lambda: self._greatest[:count],
            lambda: self._greatest[:count],
            lambda: Sample.of(new.capacity).differences(Sample.of(old.capacity)),
            [count],
            [count + 1],
        )


@public
class NestedSubsets:
    """The smallest best subset for ``gains + λ·slopes``, at every λ. It grows with λ.

    Attributes
    ----------
    breakpoints : list of Fraction
        The values of λ just above which the subset grows, in rising order, exactly.
    stats : dict
        The algorithm's operation counts, and its number of `rounds`.
    """

    def __init__(self, network: NetworkData, gains: Array, slopes: Array) -> None:
        self._network, self._gains, self._slopes = network, gains, slopes
        instance, rates = self._stated
        self._ranks, ratios, self.stats = solve_nested(solve, instance, rates.whole)
        unit = Fraction(rates.scale.denominator, instance.scale.denominator)
        self.breakpoints: list[Fraction] = ratios if unit == 1 else [r * unit for r in ratios]

    def __repr__(self) -> str:
        return f"<NestedSubsets with {len(self.breakpoints):,} breakpoints>"

    def _repr_html_(self) -> str:
        count = len(self.breakpoints)
        sizes = np.bincount(self._ranks + 1, minlength=count + 1).cumsum()[1 : count + 1]
        columns: dict[str, list[Any]] = {
            "above": self.breakpoints[:ROWS],
            "nodes": sizes[:ROWS].tolist(),
        }
        facts = f"of {len(self._ranks):,} nodes, with {count:,} breakpoints"
        return summary("NestedSubsets", facts, columns, count)

    def __getstate__(self) -> dict[str, Any]:
        kept = "breakpoints", "stats", "_gains", "_slopes", "_ranks"
        return {name: getattr(self, name) for name in kept} | {"_network": self._network._state()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in (state | {"_network": NetworkData._from(state["_network"])}).items():
            setattr(self, name, value)

    @cached_property
    def thresholds(self) -> Array:
        """For each node, the float above which λ puts it in the subset; or an infinity.

        Each is rounded down, so that ``thresholds < λ`` is exactly the subset for any float λ.
        """
        return by_node(self._network.nodes, self._thresholds(), math.inf)

    @proved("NestedSubsets.at")
    def at(self, parameter: Real, /) -> Subset:
        """Return the best subset for one λ. Only its `largest_mask` takes another solve."""
        number = scale_numbers([parameter], lambda _: "λ")
        if number.infinite is not None:
            raise nx.NetworkXError(f"λ must be finite, not {show(parameter)}")
        exact = Fraction(int(number.integers[0]), number.scale.denominator)
        subset = Subset(self._network._arcs, {})
        subset._least = self._ranks < bisect.bisect_left(self.breakpoints, exact)
        subset._state = lambda: at_parameter(*self._stated, number)
        return subset

    @proved("Tables.node_table")
    def node_table(self) -> Any:
        """Return a pandas DataFrame of each node's `threshold`."""
        return node_frame({"threshold": self._thresholds()}, self._network.nodes)

    def _thresholds(self) -> Array:
        floats = np.array([-math.inf, *map(_rounded_down, self.breakpoints), math.inf])
        by_vertex: Array = floats[self._ranks + 1]
        return by_vertex

    @cached_property
    def _stated(self) -> tuple[Instance, Column]:
        instance = with_gains(self._network._for_subsets("nested_subsets"), self._gains)
        return instance, read_slopes(instance.nodes, self._slopes)


def _rounded_down(number: Fraction) -> float:
    top, bottom = number.as_integer_ratio()
    try:
        near = top / bottom
    except OverflowError:
        return math.nextafter(math.inf, 0) if top > 0 else -math.inf
    digits, unit = near.as_integer_ratio()
    return math.nextafter(near, -math.inf) if digits * bottom > top * unit else near
