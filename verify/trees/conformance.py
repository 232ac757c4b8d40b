"""The conformance kit for authors of dynamic-tree back ends."""

import operator

import networkx as nx

from nx_maxflow_extra.model.exact import show
from nx_maxflow_extra.plugins.hookspecs import TreeFactory
from nx_maxflow_extra.plugins.registry import tree_backends

from ..extras import require_hypothesis
from .scenarios import fail_large_trees, fail_twin_forests, run_solvers

_MOST_NETWORKS = 24


def check_tree_backend(factory: TreeFactory | str, *, max_examples: int = 200) -> None:
    """Test a dynamic-tree back end against a model, and then under the solvers.

    Random sequences of legal operations come first, on several forests at once, with vertices
    that have no label and with values of any size. A long path and a wide star follow. Last,
    each solver that takes ``trees=`` runs on the back end, and its flows are proved.
    Every run is the same. This needs hypothesis.

    Parameters
    ----------
    factory : callable or str
        ``factory(n)`` returns a `nx_maxflow_extra.DynamicTrees`. A name is looked up in
        `nx_maxflow_extra.tree_backends()`.
    max_examples : int
        How many sequences to try, and how many networks, up to 24.

    Raises
    ------
    InvariantViolation
        If an answer is wrong or an operation raises. The message ends with a program that
        shows the fault, cut down to the calls that it needs.

    Examples
    --------
    >>> import verify
    >>> verify.check_tree_backend("phantom", max_examples=5)
    """
    require_hypothesis("verify.check_tree_backend")
    from .state_machine import find_failure

    if not callable(factory):
        backends = tree_backends()
        if not isinstance(factory, str) or factory not in backends:
            known = ", ".join(map(repr, sorted(backends)))
            raise nx.NetworkXError(f"give a factory or one of {known}, not {show(factory)}")
        factory = backends[factory]
    if operator.index(max_examples) < 1:
        raise ValueError(f"max_examples must be at least 1, not {max_examples}")
    failed = fail_twin_forests(factory) or find_failure(factory, max_examples)
    if failed := failed or fail_large_trees(factory):
        failed = failed.shortened()
        raise failed.violation() from failed.error
    run_solvers(factory, min(max_examples, _MOST_NETWORKS))
