"""Finds the places of nodes, edges and labels, once for all of a trace's pictures. In pixels."""

import math
import unicodedata
from collections.abc import Sequence

import numpy as np

from ..draw.labels import POINTS, Placer
from ..draw.scene import Flow, lay_out
from ..model.exact import Array

FONT = 13
NODE_RADIUS = 17
# Between neighbours whose names and labels are short. More leaves the text smaller on a screen.
SPACING = 118
# Columns suit a network if no more than this share of its edges would pass a node in them.
MOST_PASSING = 0.2
# Columns are moved apart until a picture is so much wider than high, as screens are.
LEAST_ASPECT = 1.5
# How far an edge may bow, in spacings. The first that is clear is taken.
BOWS = np.array([0, *(side * bow for bow in np.arange(0.16, 1.3, 0.16) for side in (1, -1))])
_RELAXATIONS = 150
_INCH = FONT * 72 / POINTS
_TIMES = np.linspace(0, 1, 25)

type Ends = Sequence[tuple[int, int]]


def half_size(text: str) -> Array:
    """Return half the width and height of a box for `text`, or a little more."""

    def ems(letter: str) -> float:
        is_wide = letter in "MWmw@∞" or unicodedata.east_asian_width(letter) in "WF"
        return 1 if is_wide else 0.38 if letter in " .,/-()[]ijl" else 0.66

    lines = text.split("\n")
    width = max(sum(map(ems, line)) for line in lines)
    half: Array = np.array([width + 0.4, 1.2 * len(lines)]) * FONT / 2
    return half


def arrange(count: int, ends: Ends, sources: list[int], sinks: list[int]) -> Array:
    """Return points about a unit apart: in columns if that suits, from the sources to the sinks."""
    pairs = sorted({(min(pair), max(pair)) for pair in ends if pair[0] != pair[1]})
    tails, heads = np.array(pairs, int).reshape(-1, 2).T
    ones, last = np.ones(len(pairs)), np.isin(range(count), sinks) if sources and sinks else None
    flow = Flow(range(count), tails, heads, ones, ones, True, sources, sinks, last)
    points = lay_out(flow, whole=True)[0] * (1.15, -0.95)
    along = points[tails, None] + (points[heads] - points[tails])[:, None] * _TIMES[:, None]
    near = np.linalg.norm(along[:, :, None] - points, axis=3).min(axis=1, initial=1) < 0.25
    if (near.sum(axis=1) > 2).sum() > MOST_PASSING * len(pairs):
        return _relaxed(points, tails, heads, sources, sinks)
    width, height = np.maximum(np.ptp(points, axis=0), 1)
    widened: Array = points * (max(1, min(LEAST_ASPECT * height / width, 3)), 1)
    return widened


def _relaxed(
    points: Array, tails: Array, heads: Array, sources: list[int], sinks: list[int]
) -> Array:
    """Stress majorization (Gansner, Koren and North, 2004), with more room for busy nodes."""
    count = len(points)
    degree = np.bincount(np.concatenate([tails, heads]), minlength=count)
    wanted = np.where(np.eye(count), 0, np.inf)
    wanted[tails, heads] = wanted[heads, tails] = np.sqrt(degree[tails] + degree[heads]) / 2
    for middle in range(count):
        wanted = np.minimum(wanted, wanted[:, middle, None] + wanted[middle])
    wanted[np.isinf(wanted)] = wanted[np.isfinite(wanted)].max()
    weight = np.where(np.eye(count), 0, np.maximum(wanted, 0.1) ** -2)
    points = _nudged(points)
    for _ in range(_RELAXATIONS):
        offsets = points[:, None] - points
        aims = points + offsets * (wanted / (np.linalg.norm(offsets, axis=2) + 1e-9))[..., None]
        points = (points + (weight[..., None] * aims).sum(1) / weight.sum(1)[:, None]) / 2
    if sources and sinks:
        x, y = points[sinks].mean(axis=0) - points[sources].mean(axis=0)
        cos, sin = math.cos(angle := math.atan2(y, x)), math.sin(angle)
        points = points @ np.array([[cos, -sin], [sin, cos]])
    return parted(points * (1.15, 0.85))


def fitted(points: Array, ends: Ends) -> Array:
    """Scale a user's points, in which y is upward, so that a usual edge is a little over a unit."""
    points = points / (np.abs(points).max() or 1) * (1, -1)
    points = (points - points.min(axis=0)) / (np.ptp(points, axis=0).max() or 1)
    lengths = [length for u, v in ends if (length := math.dist(points[u], points[v]))]
    usual = float(np.median(lengths)) if lengths else 1
    return parted(points * min(1.05 / usual, 2 + len(points) / 2))


def parted(points: Array, gap: float = 0.7) -> Array:
    """Move points as little as leaves a `gap` between any two."""
    count = len(points)
    for attempt in range(_RELAXATIONS):
        offsets = points[:, None] - points
        gaps = np.linalg.norm(offsets, axis=2) + np.eye(count)
        if gaps.min() > 0.95 * gap:
            break
        moves = offsets * (np.maximum(gap - gaps, 0) / (gaps + 1e-9))[..., None]
        points = points + moves.sum(axis=1) / 3 if attempt else _nudged(points)
    return points


def _nudged(points: Array) -> Array:
    """Part the points that coincide, and take them off a common line."""
    turns = np.arange(len(points))
    nudged: Array = points + 0.01 * np.column_stack([np.cos(turns), np.sin(turns)])
    return nudged


def points_on(curves: Array, times: Array = _TIMES) -> Array:
    """Sample cubic Bézier curves, each of which is four points."""
    t = times[:, None]
    weights = np.hstack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])
    points: Array = weights @ curves
    return points


def section(curve: Array, start: float, end: float) -> Array:
    """Return the part of a curve between two times."""

    def blossom(*times: float) -> Array:
        points = curve
        for time in times:
            points = points[:-1] + time * (points[1:] - points[:-1])
        point: Array = points[0]
        return point

    return np.array([blossom(*[start] * (3 - k), *[end] * k) for k in range(4)])


class Layout:
    """Nodes are pills, and `curves` join their centres. Each label is given a box in its turn."""

    def __init__(self, points: Array, names: list[str], ends: Ends, longest_label: float) -> None:
        widths = [max(NODE_RADIUS, half_size(name)[0] + 6) for name in names]
        self.halves = np.array([(width, NODE_RADIUS) for width in widths])
        self._spacing = SPACING + max(0, longest_label - 50) / 2
        stretch = 2 * (max(widths) - NODE_RADIUS) + max(0, longest_label - 50) / 2
        self.centres = points * (self._spacing + stretch, self._spacing)
        self._ends, self.curves = ends, np.zeros((len(ends), 4, 2))
        twins: dict[frozenset[int], list[Array]] = {}
        for index, (tail, head) in enumerate(ends):
            middles = twins.setdefault(frozenset((tail, head)), [])
            self.curves[index] = self._route(tail, head, middles)
            middles.append(points_on(self.curves[index])[len(_TIMES) // 2])
        around = np.linspace(-1.2, 1.2, len(_TIMES)) * math.pi  # The ends are not used.
        self._around = np.column_stack([np.sin(around), -np.cos(around)])
        # The last row is for each node's outline in turn.
        samples = np.concatenate([points_on(self.curves), self._around[None]])
        everywhere = np.full(2, -np.inf), np.full(2, np.inf)
        boxes = self.centres / _INCH, (self.halves + 4) / _INCH
        self._placer = Placer(*boxes, samples / _INCH, np.arange(len(ends)), everywhere)

    def clearance(self, points: Array) -> Array:
        """Return how far `points` are outside each node."""
        offsets = np.abs(points[..., None, :] - self.centres) - (self.halves - NODE_RADIUS)
        distances: Array = np.linalg.norm(np.maximum(offsets, 0), axis=-1) - NODE_RADIUS
        return distances

    def _route(self, tail: int, head: int, middles: list[Array]) -> Array:
        """Bow an edge away from other nodes, and from the `middles` of those with its ends."""
        start, end = self.centres[tail], self.centres[head]
        if tail == head:
            width, height = self.halves[tail] + 45 + 30 * len(middles)
            loop: Array = start + np.array([(0, 0), (-1, 1.4), (1, 1.4), (0, 0)]) * (width, height)
            return loop
        across = (end - start)[::-1] * (1, -1) / math.dist(start, end)
        outward = across @ ((start + end) / 2 - self.centres.mean(axis=0)) >= 0
        bows = BOWS[:, None] * across * self._spacing * (4 / 3 if outward else -4 / 3)
        thirds = start + np.linspace(0, 1, 4)[:, None] * (end - start)
        curves = thirds + np.array([0, 1, 1, 0])[:, None] * bows[:, None]
        samples = points_on(curves)
        gaps = np.delete(self.clearance(samples), [tail, head], axis=2).min(axis=1)
        cost = np.maximum(NODE_RADIUS - gaps, 0).sum(axis=1) + 6 * np.abs(BOWS)
        for middle in middles:
            apart = np.linalg.norm(samples[:, len(_TIMES) // 2] - middle, axis=1)
            cost += 3 * np.maximum(1.5 * NODE_RADIUS - apart, 0)
        best: Array = curves[cost.argmin()]
        return best

    def visible(self, index: int) -> Array:
        """Return the part of an edge's curve that is outside its two nodes."""
        (tail, head), times = self._ends[index], np.linspace(0, 1, 201)
        gaps = self.clearance(points_on(self.curves[index], times))
        outside = times[(gaps[:, tail] > 1) & (gaps[:, head] > 1)]
        return section(self.curves[index], outside.min(initial=0.49), outside.max(initial=0.51))

    def place_label(self, index: int, half: Array) -> Array:
        """Return the centre of a box on an edge, or beside it."""
        found = self._placer.place(index, half / _INCH, insist=True)
        middle: Array = points_on(self.curves[index])[len(_TIMES) // 2]
        return middle if found is None else found[0] * _INCH

    def place_badge(self, vertex: int, half: Array) -> Array:
        """Return the centre of a box beside a node, and if there is room, above it."""
        half = half + np.array([5, 0])  # An arrowhead is wider than its edge.
        outline = self._around / np.abs(self._around).max(axis=1, keepdims=True)
        spots = self.centres[vertex] + outline * (self.halves[vertex] + half + 4.5)
        self._placer.curves[-1] = spots / _INCH
        found = self._placer.place(len(self._ends), half / _INCH, insist=True)
        above: Array = spots[len(spots) // 2]
        return above if found is None else found[0] * _INCH

    def bounds(self) -> tuple[Array, Array]:
        """Return the corners of all that has been placed."""
        centres, halves = self._placer.centres * _INCH, self._placer.halves * _INCH
        points = np.vstack([centres - halves, centres + halves, *points_on(self.curves)])
        return points.min(axis=0), points.max(axis=0)
