"""Lower bounds for `FlowNetwork.max_flow`, in the user's nodes and numbers."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from ..model import costs
from ..model.cost_results import flow_array
from ..model.deferred import nx
from ..model.edges import Edges
from ..model.errors import Infeasible
from ..model.exact import Array, Scaled, show
from ..model.integers import add, narrowed, subtract, total
from ..model.nodes import list_nodes
from ..solvers.max_flow.bounded import BoundedSolution, UnmetBoundsError
from ..solvers.max_flow.solve import Solution, solve_max_flow
from .dtypes import join_columns
from .ends import Ends
from .layout import Layout, arrange, namer


class Bounds:
    """Both bounds in one unit. The capacities of `layout` are what lies between them."""

    def __init__(
        self,
        nodes: Sequence[Hashable],
        ends: Ends,
        capacities: Array,
        lower: Array,
        limits: tuple[Array, Array] | None,
    ) -> None:
        if not ends.directed:
            raise nx.NetworkXNotImplemented("an undirected edge cannot have a lower bound")
        tails, heads, name = ends.tails, ends.heads, namer(nodes, ends.tails, ends.heads, limits)
        if limits is not None:  # A node's capacity is read as that of a loop at it.
            tails, heads = np.append(tails, limits[0]), np.append(heads, limits[0])
            capacities = join_columns(capacities, limits[1])
            lower = join_columns(lower, np.zeros(len(limits[0]), lower.dtype))
        given = costs.Given(capacities, lower, np.zeros(len(nodes), np.int64))
        layout = costs.Layout(nodes, tails, heads, int, name)
        self._problem = problem = costs.scale_problem(layout, given, None, "cost")
        assert problem.lower is not None
        self._lower, self._count = problem.lower, len(ends.tails)
        self._nodes, self._number = nodes, problem.scale.nearest
        if limits is not None and len(limits[0]) and (self._lower < 0).any():
            edge = name(int((self._lower < 0).argmax()))
            raise nx.NetworkXError(
                f"node_capacities cannot go with a negative lower bound, as on edge {edge}"
            )
        spans, infinite = subtract(problem.capacities, self._lower), None
        if problem.unlimited is not None:
            spans[problem.unlimited], infinite = 0, problem.unlimited.astype(np.int8)
        if (spans < 0).any():
            raise self._crossed(int((spans < 0).argmax()), name)
        scaled = Scaled(narrowed(spans), infinite, problem.scale)
        limited = None if limits is None else limits[0]
        self.layout = arrange(nodes, ends.tails, ends.heads, scaled, True, limited)

    def solve(
        self,
        terminals: tuple[list[int], list[int]],
        method: str,
        options: Mapping[str, Any],
        start: Array | None,
    ) -> BoundedSolution:
        """`start` has any amounts on the layout's edges."""
        layout = self.layout
        lower = np.zeros(len(layout.edges.tails), self._lower.dtype)
        own = self._lower[: self._count] if layout.origin is None else self._lower[layout.origin]
        lower[: len(own)] = own

        def solve(edges: Edges, sources: list[int], sinks: list[int]) -> Solution:
            return solve_max_flow(*Layout(edges, None, 0).between(sources, sinks), method, options)

        ends = terminals[0], layout.exits(np.array(terminals[1])).tolist()
        above = None if start is None else subtract(start, lower)
        try:
            return BoundedSolution(layout.edges, lower, ends, solve, above)
        except UnmetBoundsError as error:
            raise self._unmet(error.marked, error.shortfall, lower) from None

    def raised(self, above: Array) -> Array:
        """Return the amounts on the user's edges, given what they have above their bounds."""
        return add(above, self._lower[: self._count])

    def shown(self, amounts: Array) -> Array:
        return flow_array(self._problem, amounts)

    def _crossed(self, edge: int, name: Callable[[int], str]) -> Infeasible:
        capacity, lower = int(self._problem.capacities[edge]), int(self._lower[edge])
        message = (
            f"edge {name(edge)} has capacity {show(self._number(capacity))}, "
            f"below its lower bound {show(self._number(lower))}"
        )
        position = edge if edge < self._count else None
        return Infeasible(message, (), self._number(lower - capacity), position)

    def _unmet(self, marked: Array, shortfall: int, lower: Array) -> Infeasible:
        edges, number = self.layout.edges, self._number
        leaving = total(lower[marked[edges.tails] & ~marked[edges.heads]])
        inside = marked[self.layout.exits(np.arange(len(self._nodes)))]
        nodes = [self._nodes[vertex] for vertex in np.flatnonzero(inside).tolist()]
        return Infeasible(
            f"no flow meets the lower bounds: at least {show(number(leaving))} must leave the set "
            f"{{{list_nodes(nodes, ', ')}}}, and at most {show(number(leaving - shortfall))} can "
            f"enter it, so it is short by {show(number(shortfall))}",
            nodes,
            number(shortfall),
        )
