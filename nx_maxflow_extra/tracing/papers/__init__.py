"""Tells a kernel's events in the words of its paper. Each event makes at most one step."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..frames import Frame
from ..network import Network
from ..recording import Event
from . import dinic_sbq, goldberg_rao, goldfarb_hao, network_simplex, orlin


class Paper(NamedTuple):
    """`key` says what the numbers beside the nodes are."""

    title: str
    key: str
    events: frozenset[str]
    tell: Callable[[Network, list[Event]], Iterator[Frame]]


PAPERS = {
    module.__name__.rpartition(".")[2]: Paper(module.TITLE, module.KEY, module.EVENTS, module.tell)
    for module in (goldfarb_hao, dinic_sbq, goldberg_rao, orlin, network_simplex)
}
