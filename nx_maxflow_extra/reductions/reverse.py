"""Turns every arc round, and swaps the terminals. The flows stay the same, and the sides swap."""

from ..model.exact import Array
from ..model.instance import Arcs, Instance


def turned(outer: Instance) -> Instance:
    return Instance(_Turned(outer.arcs), outer.capacity, outer.sinks, outer.sources)


class _Turned(Arcs):
    """Arcs that are listed only if asked for stay so."""

    def __init__(self, outer: Arcs) -> None:
        self.nodes, self.undirected, self._outer = outer.nodes, outer.undirected, outer

    @property
    def tails(self) -> Array:  # type: ignore[override]
        return self._outer.heads

    @property
    def heads(self) -> Array:  # type: ignore[override]
        return self._outer.tails
