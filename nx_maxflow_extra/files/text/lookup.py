"""Finds the node that a user's text names."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any

from ...model.options import option
from .names import clean
from .numerals import parse_plain

_SEARCHES = 8


class Lookup:
    """Finds nodes by name, by number, or by alias. A few searches cost less than an index."""

    def __init__(self, nodes: Sequence[Hashable], aliases: Sequence[str] | None = None) -> None:
        self.nodes, self.aliases = nodes, aliases or ()
        self._searches = 0

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        return {node: position for position, node in enumerate(self.nodes)}

    @cached_property
    def _by_alias(self) -> dict[str, int | None]:
        """None stands for an alias that several nodes have."""
        counts = Counter(self.aliases)
        return {a: v if counts[a] == 1 else None for v, a in enumerate(self.aliases) if a}

    @cached_property
    def _by_value(self) -> dict[Any, int]:
        """NumPy and pandas may write the node 7 as 7.0 or 7.00e+00."""
        texts = enumerate(map(str, () if isinstance(self.nodes, range) else self.nodes))
        return {
            parse_plain(text): v
            for v, text in texts
            if re.match(r"[0-9]+\.0*$|[0-9.]+[eE]\+", text)
        }

    @cached_property
    def aliases_are_names(self) -> bool:
        return len(self._by_alias) == len(self.nodes)

    def by_name(self, text: str) -> int | None:
        if len(self.nodes) and isinstance(self.nodes[0], int):
            is_number = text.isascii() and text.isdigit() and len(text) < 20
            return self._position(int(text)) if is_number else None
        vertex = self._position(text)
        return self._position(clean(text)) if vertex is None and clean(text) != text else vertex

    def by_alias(self, text: str) -> int | None:
        return self._by_alias.get(clean(text))

    def __contains__(self, text: str) -> bool:
        return self.by_name(text) is not None or self.by_alias(text) is not None

    def find(self, text: str) -> int | None:
        """A ValueError completes the sentence "The name ..."."""
        named, other = self.by_name(text), self.by_alias(text)
        if named is None and other is None and re.fullmatch("[0-9]{1,18}", text):
            named = self._by_value.get(int(text))
        if named is None and other is None and clean(text) in self._by_alias:
            raise ValueError("is the label of several nodes; give the id of one")
        if None not in (named, other) and named != other and self.aliases_are_names:
            raise ValueError(
                "is the id of one node and the label of another; "
                f"give {option('node_names', 'id')}, "
                "or the attribute that holds the names"
            )
        return other if named is None else named

    def _position(self, node: Hashable) -> int | None:
        self._searches += 1
        if self._searches > _SEARCHES and not isinstance(self.nodes, range):
            return self._positions.get(node)
        try:
            return self.nodes.index(node)
        except ValueError:
            return None
