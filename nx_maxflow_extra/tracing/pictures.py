"""Draws the frames of a trace as SVG, all on one layout."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from ..draw.labels import edge_label, short_number
from ..model.exact import Array
from ..model.printable import printable
from . import svg
from .frames import GREY, Band, Fill, Frame, Line
from .layout import FONT, Layout, arrange, fitted, half_size, parted
from .network import Network
from .papers.network_simplex import ROOT, SUPPLY

# A longer name widens every column. The whole of it is in the node's tooltip.
SHOWN_NAME = 14
MARGIN = 16
LEAST_WIDTH = 560
ROW = 22
EMPTY = Line("", "#b4bac0", 1.3, points=False)
CARRYING = Line("", GREY, 2, points=False)
_WHITE = Fill("", "#fff")


class Edges:
    """The edges that are drawn: one for each of the user's, though it be undirected."""

    def __init__(self, network: Network) -> None:
        self._network, own = network, len(network.stated.tails)
        self.two_way = 0 if network.stated.directed else own
        kept = [e for e in range(len(network.tails)) if not own <= e < own + self.two_way]
        self.ends = [(network.tails[edge], network.heads[edge]) for edge in kept]
        self.label = cache(self._label)

    def of(self, arc: int) -> tuple[int, bool]:
        """Return the drawn edge of an arc, and whether the arc runs against it."""
        edge, against = arc >> 1, bool(arc & 1)
        if edge < self.two_way:
            return edge, against
        return edge - self.two_way, against != (edge < 2 * self.two_way)

    def flows(self, frame: Frame) -> list[int]:
        """Flow against an undirected edge is negative."""
        flows = [0] * len(self.ends)
        for edge, flow in enumerate(frame.flows):
            index, against = self.of(2 * edge)
            flows[index] += -flow if against else flow
        return flows

    def _label(self, index: int, flow: int) -> str:
        network, stated = self._network, self._network.stated
        amount = Fraction(abs(flow) if index < self.two_way else flow, network.scale.denominator)
        if index >= len(stated.tails):
            return short_number(amount)
        label = edge_label(amount, stated.capacities[index])
        if stated.lower is not None and stated.lower[index]:
            label = label.replace("/", f"/[{short_number(stated.lower[index])}, ") + "]"
        return label if stated.costs is None else f"{label} @{short_number(stated.costs[index])}"

    def labels(self, frame: Frame) -> list[str]:
        labels = [self.label(index, flow) for index, flow in enumerate(self.flows(frame))]
        for arc, note in frame.notes.items():
            index, against = self.of(arc)
            if index < self.two_way:
                against ^= self.flows(frame)[index] < 0
                against &= self.flows(frame)[index] != 0
            labels[index] += f" {'-' if against else '+'}{note}"
        return labels


class Pictures:
    """`key` says what the badges beside the nodes are. `points` are the user's, if any."""

    def __init__(
        self, network: Network, frames: list[Frame], key: str, points: Array | None
    ) -> None:
        self._frames, self._edges = frames, Edges(network)
        self._labels = [self._edges.labels(frame) for frame in frames]
        texts = [set(labels) for labels in zip(*self._labels, strict=True)]
        self._extras: dict[tuple[int, int], int] = {}
        badges: dict[int, set[str]] = {}
        for frame in frames:
            for tail, head, _, label, _ in frame.extras:
                if self._extras.setdefault((tail, head), len(texts)) == len(texts):
                    texts.append(set())
                texts[self._extras[tail, head]].add(label)
            for vertex, badge in frame.badges.items():
                badges.setdefault(vertex, set()).add(badge)

        self._nodes = [*network.nodes, *[ROOT] * (network.source is None)]
        self._names = [printable(node, SHOWN_NAME) for node in self._nodes]
        halves = list(map(_largest, texts))
        points = _points(network, frames[0], self._edges.ends, points)
        longest = 2 * max((half[0] for half in halves), default=0)
        ends = [*self._edges.ends, *self._extras]
        self._layout = layout = Layout(points, self._names, ends, longest)
        self._curves = [layout.visible(index) for index in range(len(ends))]
        self._badge_at = {v: layout.place_badge(v, _largest(badges[v])) for v in badges}
        self._label_at = [layout.place_label(index, half) for index, half in enumerate(halves)]

        low, high = layout.bounds()
        spare = max(0, LEAST_WIDTH - (high - low)[0]) / 2
        self._left, self._top = low[0] - spare - MARGIN, low[1] - MARGIN - ROW
        self.width = round((high - low)[0] + 2 * (spare + MARGIN))
        numbers = "edges: flow/capacity" + " @cost" * (network.stated.costs is not None)
        self._key, self._bottom = f"{numbers}; nodes: {key}" if key else numbers, high[1] + MARGIN
        self._legends = list(map(cache(self._legend), map(_explained, frames)))
        rows = max(rows for _, rows in self._legends)
        self.height = round(self._bottom + rows * ROW + MARGIN / 2 - self._top)
        # Most of a picture is the same in the next, and is then the same strings.
        self._part = cache(lambda draw, *arguments: draw(*arguments))

    def __iter__(self) -> Iterator[tuple[str, ...]]:
        """Give each frame's picture as the parts of an `svg` element's content."""
        opening = svg.shifted(-self._left, -self._top)
        for frame, labels, legend in zip(self._frames, self._labels, self._legends, strict=True):
            parts = (self._part(*call) for call in self._calls(frame, labels))
            yield opening, *parts, legend[0], "</g>"

    def _calls(self, frame: Frame, labels: list[str]) -> Iterator[tuple[Any, ...]]:
        """List what to draw, from the back to the front."""
        edges, flows = self._edges, self._edges.flows(frame)
        bands: list[tuple[int, Band]] = []
        lines = {index: CARRYING if flow else EMPTY for index, flow in enumerate(flows)}
        marked: dict[int, set[bool]] = {}
        for arc, mark in frame.marks:
            index, against = edges.of(arc)
            if isinstance(mark, Band):
                bands.append((index, mark))
                continue
            if lines.pop(index) != mark:
                marked[index] = set()
            lines[index] = mark
            marked[index] |= {against} if mark.points else set()
        texts = dict(enumerate(labels))
        for extra in frame.extras:
            index = self._extras[extra.tail, extra.head]
            lines[index], texts[index] = extra.line, extra.label
            bands += [] if extra.band is None else [(index, extra.band)]

        for index, band in sorted(dict.fromkeys(bands), key=lambda each: -each[1].width):
            yield self._band, index, band
        for index, line in lines.items():
            solid = frozenset([flows[index] < 0 if index < edges.two_way else False])
            if index < edges.two_way and not flows[index]:
                solid = frozenset()
            yield self._line, index, line, solid, frozenset(marked.get(index, ())) - solid
        for vertex, badge in frame.badges.items():
            yield self._badge, vertex, badge
        for vertex in range(len(self._nodes)):
            yield self._node, vertex, frame.fills.get(vertex, _WHITE)
        for index, text in texts.items():
            yield self._label, index, text, lines[index].width < 2
        yield self._tally, frame.tally

    def _band(self, index: int, band: Band) -> str:
        return svg.stroke(self._layout.curves[index], band.colour, band.width)

    def _line(self, index: int, line: Line, solid: frozenset[bool], hollow: frozenset[bool]) -> str:
        return svg.arrow(self._curves[index], line, solid, hollow)

    def _node(self, vertex: int, fill: Fill) -> str:
        box = self._layout.centres[vertex], self._layout.halves[vertex]
        return svg.node(*box, fill.colour, self._names[vertex], printable(self._nodes[vertex], 200))

    def _label(self, index: int, text: str, is_faint: bool) -> str:
        return svg.label(self._label_at[index], text, "#6b7279" if is_faint else svg.INK)

    def _badge(self, vertex: int, text: str) -> str:
        return svg.badge(self._badge_at[vertex], self._layout.centres[vertex], text)

    def _tally(self, text: str) -> str:
        return svg.caption(self._left + MARGIN, self._top + ROW - 4, text, bold=True)

    def _legend(self, marks: tuple[Fill | Line | Band, ...]) -> tuple[str, int]:
        """Explain the numbers and some `marks`. Return also how many rows that takes."""
        x = left = self._left + MARGIN
        y, rows = self._bottom + ROW / 2, 2
        parts = [svg.caption(left, y, self._key)]
        for mark in marks:
            width = svg.SWATCH + 1.8 * half_size(mark.meaning)[0] + FONT
            if x + width > self._left + self.width:
                x, rows = left, rows + 1
            row = y + (rows - 1) * ROW
            parts += svg.swatch(x, row, mark), svg.caption(x + svg.SWATCH + 5, row, mark.meaning)
            x += width
        return "".join(parts), rows


def _explained(frame: Frame) -> tuple[Fill | Line | Band, ...]:
    fills = sorted(set(frame.fills.values()))
    marks = [*fills, *(extra.line for extra in frame.extras), *(mark for _, mark in frame.marks)]
    return tuple(mark for mark in dict.fromkeys(marks) if mark.meaning)


def _largest(texts: set[str]) -> Array:
    largest: Array = np.max([half_size(text) for text in texts], axis=0)
    return largest


def _points(
    network: Network, first: Frame, ends: list[tuple[int, int]], given: Array | None
) -> Array:
    """Place the nodes. Those that the user has not, and the simplex's root, go above the rest."""
    count = len(network.nodes)
    if network.source is not None and network.sink is not None:
        sources, sinks = [network.source], [network.sink]
    else:
        sources = [vertex for vertex, fill in first.fills.items() if fill == SUPPLY]
        sinks = [vertex for vertex, fill in first.fills.items() if fill != SUPPLY]
    if given is None:
        points = arrange(count, ends, sources, sinks)
    else:
        points = fitted(given, [pair for pair in ends if max(pair) < len(given)])
    added = count + (network.source is None) - len(points)
    (left, top), right = points.min(axis=0), points[:, 0].max()
    above = [(x, top - 1) for x in np.linspace(left, right, added + 2)[1:-1]]
    return parted(np.vstack([points, *above]))
