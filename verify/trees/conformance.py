"""The conformance kit for authors of dynamic-tree back ends."""

import operator

import networkx as nx

from nx_maxflow_extra.model.exact import show
from nx_maxflow_extra.plugins.hookspecs import TreeFactory
from nx_maxflow_extra.plugins.registry import tree_backends

from ..extras import require_hypothesis
from .trial import Trial


def check_tree_backend(factory: TreeFactory | str, *, max_examples: int = 200) -> None:
    """Test a dynamic-tree back end against a model, on random sequences of legal operations.

    The sequences are the same on every run. This needs hypothesis.

    Parameters
    ----------
    factory : callable or str
        ``factory(n)`` returns a `nx_maxflow_extra.DynamicTrees`. A name is looked up in
        `nx_maxflow_extra.tree_backends()`.
    max_examples : int
        How many sequences to try.

    Raises
    ------
    InvariantViolation
        If an answer is wrong or an operation raises. The message ends with a short program
        that shows the fault.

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
    if failed := find_failure(factory, max_examples):
        failed = _without_needless_calls(factory, failed)
        raise failed.violation() from failed.error


def _without_needless_calls(factory: TreeFactory, failed: Trial) -> Trial:
    """Drop calls one by one: hypothesis shrinks by rules, and a rule may make many calls."""
    while True:
        count = len(failed.calls)
        for position in reversed(range(count)):
            trial = Trial(factory, failed.model.size)
            for operation, arguments in failed.calls[:position] + failed.calls[position + 1 :]:
                if not trial.fault and not trial.model.objection(operation, arguments):
                    trial.call(operation, *arguments)
            if trial.fault and type(trial.error) is type(failed.error):
                failed = trial
        if len(failed.calls) == count:
            return failed
