"""`transport` and `assignment`."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
lazy import networkx as nx

from ..model.column import Column
from ..model.exact import show
from ..model.hints import Keyed, Numbers, Real, SparseMatrix, SupportsArray
from ..model.public import public
from ..plugins.answers import proved
from ..solvers.min_cost.dense import Masses, solve_dense
from ..solvers.settings import cost_settings
from .costs import Costs
from .masses import Amounts
from .plans import Transport, transport_of
lazy from ..solvers.matching import Bipartite, best_matching
lazy from .listed import refusal, solve_listed

type CostMatrix = Sequence[Numbers] | SupportsArray | SparseMatrix


@public
@proved("matrices.transport")
def transport(
    supplies: Keyed,
    demands: Keyed,
    costs: CostMatrix,
    *,
    mass: Real | None = None,
    tolerance: Real = 0,
) -> Transport:
    """Move the rows' supplies to the columns' demands, at the least total cost.

    Parameters
    ----------
    supplies, demands : array, list, Series or dict
        An amount for each row, and for each column. A dict goes by label, and so does a Series
        if `costs` is a DataFrame. The totals must agree, except by the rounding of floats.
    costs : array, nested lists, DataFrame or SciPy sparse matrix
        The cost of a unit from each row to each column. ``inf`` forbids a pair, as does an entry
        that a sparse matrix lacks.
    mass : number, optional
        Move just this much. Supplies and demands are then limits, and need not agree.
    tolerance : number, optional
        The share of the total that may go unmet, as in `FlowNetwork.min_cost_flow`.

    Returns
    -------
    Transport

    Raises
    ------
    Infeasible
        If the amounts cannot be moved. Where forbidden pairs are the cause, its `nodes` has the
        rows and columns at fault, as ``("row", name)`` and ``("column", name)``.
    NetworkXError
        For a shape that does not fit, a NaN, a cost of ``-inf`` or a negative amount.

    Examples
    --------
    >>> from nx_maxflow_extra import transport
    >>> moved = transport([3, 2], [1, 4], [[1, 5], [4, 2]])
    >>> moved.cost, moved.plan.tolist()
    (15, [[1, 2], [0, 2]])
    >>> transport([3, 2], [1, 4], [[1, 5], [4, 2]], mass=3).cost
    5
    """
    share = cost_settings("auto", None, tolerance).tolerance
    if share and mass is not None:
        raise nx.NetworkXError("give mass or tolerance, not both: mass says just how much to move")
    matrix = Costs(costs)
    amounts = Amounts(supplies, demands, mass, matrix)
    masses, dense = amounts.balanced(share), matrix.dense
    if dense is not None and (plan := solve_dense(dense, masses)) is not None:
        kind: type = float if dense.entries.dtype.kind == "f" else int
    else:
        demand = amounts.column()
        plan, kind = solve_listed(matrix, demand, masses, share), matrix.entries.costs.scale.kind
    return transport_of(plan, amounts.scale, kind, matrix.labels)


@public
@proved("matrices.assignment")
def assignment(
    costs: CostMatrix, maximize: bool = False
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Pair rows with columns, each at most once, at the least total cost.

    Every row is paired, or every column if those are fewer.

    Parameters
    ----------
    costs : array, nested lists, DataFrame or SciPy sparse matrix
        ``inf`` forbids a pair, as does an entry that a sparse matrix lacks.
    maximize : bool, optional
        Seek the greatest total. It is then ``-inf`` that forbids a pair.

    Returns
    -------
    rows, columns : numpy.ndarray
        The positions of the pairs, sorted by row, as from SciPy's ``linear_sum_assignment``.

    Raises
    ------
    Infeasible
        If the forbidden pairs leave no such pairing. Its `nodes` has the rows and columns at
        fault, as ``("row", name)`` and ``("column", name)``.
    NetworkXError
        For a NaN, or an infinity of the other sign.

    Examples
    --------
    >>> from nx_maxflow_extra import assignment
    >>> assignment([[4, 1, 3], [2, 3, 5]])
    (array([0, 1]), array([1, 0]))
    """
    if not isinstance(maximize, int | np.integer | np.bool_):
        raise nx.NetworkXError(f"maximize must be True or False, not {show(maximize)}")
    matrix = Costs(costs, -1 if maximize else 1)
    (rows, columns), pairs = matrix.shape, min(matrix.shape)
    masses = Masses([1] * rows, [1] * columns, rows - pairs, columns - pairs)
    if matrix.dense is not None and (plan := solve_dense(matrix.dense, masses)) is not None:
        order = plan.rows.argsort()
        return plan.rows[order].astype(np.intp), plan.columns[order].astype(np.intp)
    arcs, weights = matrix.entries
    graph = Bipartite(arcs.nodes, rows, arcs.tails, arcs.heads)
    chosen: Any = best_matching(graph, weights, matrix.sign, "full")
    if chosen is None:
        ones = Column(np.repeat(np.array([-1, 1], np.int64), matrix.shape))
        raise refusal(matrix, ones, masses, is_assignment=True)
    chosen = np.sort(chosen)
    return arcs.tails[chosen].astype(np.intp), arcs.heads[chosen].astype(np.intp) - rows
