"""Tells a call that names the back end from one that came by priority, and hands calls back.

A call that names us gets our meaning and our errors. A call that comes by priority was written
for networkx, so what we cannot answer as networkx would goes back to it.

networkx asks `can_run` before every call, and `should_run` only by priority. It then converts
the graphs and calls the function, all on one thread. tests/nx_api/test_dispatch.py pins that.
"""

import inspect
import threading
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from typing import Any

import networkx as nx

from ..backend_info import NAME
from ..model.subclasses import redefines_reading
from ..plugins.answers import proved

Arguments = tuple[Sequence[Any], Mapping[str, Any]]
_Test = Callable[[Sequence[Any], Mapping[str, Any]], bool]

# What we raise for input that we cannot read. networkx may read it, and else has its own error.
_UNREADABLE = (nx.NetworkXError, nx.NetworkXNotImplemented, TypeError)


class HandBack(NotImplementedError):
    """Raised under priority, it has networkx go on to the next back end, or to its own code."""


class Refusal(Exception):
    """``raise Refusal from error`` gives the caller `error`, where networkx would hang or err."""


class _Thread(threading.local):
    announced: Arguments | None = None  # The call that networkx is about to make.
    ranked = False  # Whether that call comes by priority.
    by_priority = False  # Whether the call that is running did.


_thread = _Thread()
_is_theirs: dict[str, _Test] = {}
_is_wanted: dict[str, Callable[..., bool]] = {}


def by_priority() -> bool:
    """Say whether the running back-end function was reached without being named."""
    return _thread.by_priority


def served[**P, Result](
    *theirs: str, only_if: Callable[..., bool] | None = None
) -> Callable[[Callable[P, Result]], Callable[P, Result]]:
    """Make a function of the back end from one with the name and parameters of networkx's.

    networkx runs a call in which any of the parameters `theirs` is not None, named or not.
    Under priority it also gets the call if the function raises `HandBack`, `NetworkXError`,
    `NetworkXNotImplemented` or `TypeError`. So check the input before returning a generator.
    And it keeps a call by priority for which `only_if`, given the same arguments, is false.
    """

    def serve(function: Callable[P, Result]) -> Callable[P, Result]:
        name = function.__name__
        is_theirs = _is_theirs[name] = _any_given(function, theirs)
        if only_if is not None:
            _is_wanted[name] = only_if
        answer = proved(f"backend.{name}")(function)

        @wraps(function)
        def call(*arguments: Any, **options: Any) -> Any:
            thread = _thread
            announced, ranked, outer = thread.announced, thread.ranked, thread.by_priority
            thread.announced, thread.ranked = None, False
            args, kwargs = announced or (arguments, options)
            if not ranked and is_theirs(args, kwargs):
                return _their_function(name)(*args, backend="networkx", **kwargs)
            thread.by_priority = ranked
            try:
                return answer(*args, **kwargs)
            except Refusal as refusal:
                refused = refusal.__cause__ or refusal
            except _UNREADABLE as error:
                if ranked:
                    raise HandBack(str(error)) from error
                raise
            finally:
                thread.by_priority = outer
            raise refused

        return call

    return serve


def _their_function(name: str) -> Any:
    if name.startswith("bipartite_"):  # networkx has another function of the plain name.
        return getattr(nx.bipartite, name.removeprefix("bipartite_"))
    homes = nx, nx.algorithms.connectivity, nx.bipartite, nx.algorithms.dag
    return next(getattr(home, name) for home in homes if hasattr(home, name))


def _any_given(function: Callable[..., Any], names: Sequence[str]) -> _Test:
    parameters = list(inspect.signature(function).parameters)
    places = [(name, parameters.index(name)) for name in names]

    def any_given(args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool:
        for name, place in places:
            if (args[place] if place < len(args) else kwargs.get(name)) is not None:
                return True
        return False

    return any_given


def _graph(args: Sequence[Any], kwargs: Mapping[str, Any]) -> object:
    return args[0] if args else kwargs.get("G", kwargs.get("flowG"))


def can_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    if not isinstance(_graph(args, kwargs), nx.Graph):
        return "it reads only networkx's graphs and their subclasses"
    _thread.announced, _thread.ranked = (args, kwargs), False
    return True


def should_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    if _is_theirs[name](args, kwargs):
        reason = "the call says how networkx is to do the work"
    elif redefines_reading(type(_graph(args, kwargs))):
        reason = "the graph's class has its own way to list nodes or edges"
    elif name in _is_wanted and not _passes(_is_wanted[name], args, kwargs):
        reason = "networkx does this as well"
    else:
        _thread.ranked = True
        return True
    _thread.announced = None
    return reason


def _passes(test: Callable[..., bool], args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool:
    try:
        return test(*args, **kwargs)
    except TypeError:  # The arguments do not fit, which networkx says with its function's name.
        return False


def convert_from_nx(G: Any, **_: object) -> Any:
    """Convert nothing, and leave nothing in the graph's cache.

    networkx stores what this returns, and warns a thread that finds it there, unless it is
    None. The function takes its graphs from the call as it was announced.
    """
    cache = getattr(G, "__networkx_cache__", None)
    if cache and (backends := cache.get("backends")) is not None:
        backends.pop(NAME, None)
        if not backends:
            cache.pop("backends", None)
    return None if _thread.announced else G


def convert_to_nx(result: object, **_: object) -> object:
    return result
