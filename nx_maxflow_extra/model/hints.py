"""The types of callers' arguments and of their answers, for type checkers and editors."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal, Protocol, SupportsFloat, TypeAlias

MaxFlowMethod: TypeAlias = Literal[
    "auto",
    "pseudoflow",
    "push_relabel",
    "ibfs",
    "goldfarb_hao",
    "dinic_sbq",
    "goldberg_rao",
    "orlin",
]
MinCostMethod: TypeAlias = Literal["auto", "network_simplex", "cost_scaling", "shortest_paths"]
PivotRule: TypeAlias = Literal["block", "best", "first"]
Reachability: TypeAlias = Literal["auto", "closure", "search"]
Format: TypeAlias = Literal[
    "csv",
    "tsv",
    "edgelist",
    "matrix",
    "dimacs",
    "tntp",
    "mtx",
    "graphml",
    "json",
    "gml",
    "gexf",
    "pajek",
    "xlsx",
]


class SupportsArray(Protocol):
    """A NumPy array, a pandas Series or Index, or their like."""

    def __array__(self) -> Any: ...


class SparseMatrix(Protocol):
    """A SciPy sparse array or matrix."""

    @property
    def shape(self) -> Any: ...

    def tocoo(self) -> Any: ...


Real: TypeAlias = SupportsFloat
Labels: TypeAlias = Sequence[Hashable] | SupportsArray
Numbers: TypeAlias = Sequence[Real] | SupportsArray
Keyed: TypeAlias = Mapping[Any, Real] | Numbers | Real
Cellwise: TypeAlias = Sequence[Any] | SupportsArray
ByOffset: TypeAlias = Real | Iterable[Real | Cellwise] | Callable[[Any, Any, tuple[int, ...]], Any]
Nodes: TypeAlias = Hashable | Iterable[Hashable]

# An answer is of the caller's own kind of number. Naming Fraction and Decimal here would make
# an error of ``value * 0.5``, and of the difference of two answers.
Answer: TypeAlias = int | float | Any
