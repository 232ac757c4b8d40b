"""Finds plugins, and asks them for tree back ends and observers."""

import os
import threading
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from importlib.metadata import entry_points
from typing import Any

import pluggy
lazy import networkx as nx

from ..model.exact import show
from ..model.public import public
from . import builtin_trees
from .answers import provers, this_thread
from .hookspecs import PROJECT, Hooks, Observer, Problem, TreeFactory

plugin_manager = pluggy.PluginManager(PROJECT)
plugin_manager.add_hookspecs(Hooks)
plugin_manager.register(builtin_trees, "builtin")

# pluggy's registry is not safe against two threads changing it at once.
registering = threading.RLock()
if hasattr(os, "register_at_fork"):  # A child would wait for ever on another thread's hold.
    os.register_at_fork(
        before=registering.acquire,
        after_in_parent=registering.release,
        after_in_child=registering.release,
    )
_loaded: set[str] = set()


@cache
def _installed() -> list[Any]:
    return list(entry_points(group=PROJECT))


def _load_installed() -> None:
    """Register the installed plugins. That waits for first use, as they import this package."""
    if not _installed():
        return
    with registering:
        for entry in _installed():
            if entry.value in _loaded or plugin_manager.is_blocked(entry.name):
                continue
            _loaded.add(entry.value)
            plugin = None
            try:
                if not plugin_manager.is_registered(plugin := entry.load()):
                    taken = plugin_manager.has_plugin(entry.name)
                    plugin_manager.register(plugin, entry.value if taken else entry.name)
                    plugin_manager.check_pending()
            except Exception as error:
                _loaded.remove(entry.value)
                if plugin is not None and plugin_manager.get_name(plugin):
                    plugin_manager.unregister(plugin)
                raise nx.NetworkXError(
                    f"the plugin {entry.name!r} ({entry.value}) failed to load: {error!r}. "
                    "Uninstall it, or skip it with "
                    f"nx_maxflow_extra.plugin_manager.set_blocked({entry.name!r})."
                ) from error


@public
def tree_backends() -> dict[str, TreeFactory]:
    """Return every dynamic-tree back end, built in or from a plugin, by name.

    Examples
    --------
    >>> from nx_maxflow_extra import tree_backends
    >>> trees = tree_backends()["phantom"](3)
    >>> for vertex in range(3):
    ...     trees.make_tree(vertex)
    >>> trees.link(0, 1, 5, 0)
    >>> trees.link(1, 2, 3, 0)
    >>> trees.find_min_value(0), trees.find_root(0)
    (1, 2)
    """
    _load_installed()
    hook = plugin_manager.hook.maxflow_tree_backends
    wrappers = [each for each in hook.get_hookimpls() if each.wrapper or each.hookwrapper]
    # Implementations are called one by one so that a message can name the plugin at fault.
    offers = (
        (each.plugin_name, _called(each.plugin_name, each.function))
        for each in hook.get_hookimpls()
        if each not in wrappers
    )
    if not wrappers:
        return _merged(offers)
    outermost = wrappers[-1].plugin_name
    try:
        results = _called(outermost, lambda: list(hook()))
        return _merged((outermost, each) for each in reversed(results))
    except nx.NetworkXError:
        _merged(offers)  # The fault may be that of a plugin inside the wrappers.
        raise


def _merged(offers: Iterable[tuple[str, object]]) -> dict[str, TreeFactory]:
    backends: dict[str, TreeFactory] = {}
    owners: dict[str, str] = {}
    for plugin, offered in offers:
        for name, factory in _checked(plugin, offered).items():
            if name in backends:
                raise nx.NetworkXError(
                    f"the plugins {owners[name]!r} and {plugin!r} both offer a tree back end "
                    f"named {name!r}"
                )
            backends[name], owners[name] = factory, plugin
    return backends


def _called(plugin: str, hook: Callable[[], Any]) -> Any:
    try:
        return hook()
    except Exception as error:
        raise nx.NetworkXError(
            f"the plugin {plugin!r} failed in maxflow_tree_backends: {error!r}"
        ) from error


def _checked(plugin: str, offered: object) -> Mapping[str, TreeFactory]:
    if offered is None:
        return {}
    if not isinstance(offered, Mapping) or not all(
        isinstance(name, str) and callable(factory) for name, factory in offered.items()
    ):
        raise nx.NetworkXError(
            f"the plugin {plugin!r} returned {show(offered)} from maxflow_tree_backends, "
            "which should return a dict from names to factories"
        )
    return offered


def is_observed() -> bool:
    """Say whether any plugin might want to watch a solve. A prover needs only its answer."""
    _load_installed()
    watching = plugin_manager.hook.maxflow_observer.get_hookimpls()
    return bool(watching) and any(each.plugin not in provers for each in watching)


def find_observer(describe: Callable[[], Problem]) -> Observer | None:
    """Return one observer for all the plugins that want to watch a solve, if any do."""
    _load_installed()
    hook = plugin_manager.hook.maxflow_observer
    if not hook.get_hookimpls() or this_thread.is_proving:
        return None
    observers: list[Observer] = hook(problem=describe())
    if len(observers) < 2:
        return observers[0] if observers else None

    def tell_all(event: str, details: dict[str, Any], snapshot: Callable[[], Any]) -> None:
        for observer in observers:
            observer(event, details, snapshot)

    return tell_all
