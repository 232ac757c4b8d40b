"""One step, as a paper's module tells it: its words, its state, and how to mark the picture."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

# Okabe and Ito's colours, which the colour-blind can tell apart, and tints of them.
BLUE, ORANGE, GREEN, RED, PURPLE = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#b5538a"
PALE_BLUE, PALE_ORANGE, PALE_GREEN, YELLOW = "#c4e2f5", "#fbe0a6", "#c5ecdf", "#f7ee8a"
GREY, PALE_GREY = "#7b828a", "#e3e6e9"


class Fill(NamedTuple):
    """A vertex's colour. Here and below, `meaning` is for the legend."""

    meaning: str
    colour: str


class Line(NamedTuple):
    """How an edge is drawn. One that `points` also shows the direction of the arc it marks."""

    meaning: str
    colour: str
    width: float = 3.5
    dashed: bool = False
    points: bool = True


class Band(NamedTuple):
    """A stripe beneath an edge."""

    meaning: str
    colour: str
    width: float = 13


class Extra(NamedTuple):
    """An arc that is no edge of the network. The vertex after the last is the simplex's root."""

    tail: int
    head: int
    line: Line
    label: str = ""
    band: Band | None = None


@dataclass
class Frame:
    """`flows` are by edge, and `marks` and `notes` by arc. `tally` heads the picture."""

    kind: str
    description: str
    flows: list[int]
    tally: str
    state: dict[str, Any]
    fills: dict[int, Fill] = field(default_factory=dict)
    badges: dict[int, str] = field(default_factory=dict)
    marks: list[tuple[int, Line | Band]] = field(default_factory=list)
    notes: dict[int, str] = field(default_factory=dict)
    extras: list[Extra] = field(default_factory=list)

    def mark(self, arcs: Iterable[int], how: Line | Band) -> None:
        """An edge shows all its bands, and the last of its lines."""
        self.marks += [(arc, how) for arc in arcs]
