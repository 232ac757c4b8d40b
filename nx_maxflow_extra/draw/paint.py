"""Paints a flow on matplotlib's axes."""

import math
import textwrap
from collections.abc import Callable, Hashable, Mapping
from decimal import Decimal
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Patch
from matplotlib.text import Text

from ..model.exact import Array, show
from ..model.printable import printable
from .labels import POINTS, Placer, as_decimal, edge_label, half_size
from .scene import MAX_NODES, Flow, excerpt, lay_out, on_the_map

# Okabe and Ito's colours, which stay apart for colour-blind eyes.
EDGE_COLOURS = {
    "minimum cut": "#D55E00",
    "saturated": "#E69F00",
    "flow": "#0072B2",
    "capacity": "#D5D9DE",
}
NODE_COLOURS = {"source side": "#D9ECF8", "sink side": "#D8F0E3"}
INK, PLAIN_NODE = "#22282E", "#F1F3F5"
STAR = "\N{BLACK STAR}"
CROWDED = 30
MAX_LABELS = 70
_AS_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False, "ha": "center", "va": "center"}
_ALONG = np.linspace(0.1, 0.9, 17)[:, None]


def paint(
    flow: Flow,
    title: str,
    target: Axes | Callable[..., Any],
    pos: Mapping[Hashable, Any] | None = None,
    max_nodes: int = MAX_NODES,
) -> Axes:
    """Paint on `target`: axes, or a maker of figures that takes `figsize`."""
    shown = excerpt(flow, max_nodes)
    whole = len(shown.nodes) == len(flow.nodes)
    labels = list(map(edge_label, shown.flows.tolist(), shown.capacities.tolist()))
    marked = [] if shown.worth_widening is None else np.flatnonzero(shown.worth_widening).tolist()
    for edge in marked:
        labels[edge] += f" {STAR}"
    points, cut_line, unit = _arrange(shown, whole, pos, labels)
    low, high = (points.min(0), points.max(0)) if len(points) else (np.zeros(2), np.zeros(2))
    span = np.where(high > low, high - low, 1)
    if isinstance(target, Axes):
        axes = target
    else:
        size = (10, 7.5) if unit is None else np.clip(span * unit + (1.6, 2.1), (7, 3), (26, 18))
        axes = target(figsize=tuple(size), layout="constrained").add_subplot()
    axes.set_axis_off()
    if not whole or len(shown.tails) < len(flow.tails):
        title += f"\n{_what_is_shown(flow, shown)}"
    if marked:
        title += f"\n{STAR} worth widening"
    axes.set_title(title, color=INK, fontsize=11, parse_math=False)
    _paint_legend(axes, {"capacity", *_kinds(shown)}, shown.near_sink is not None)

    # Curves and labels are placed in inches, so the axes must first take their size.
    figure: Any = axes.figure.figure
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    inches = np.array(axes.get_window_extent().size) / figure.dpi
    scale = np.maximum(inches - (1.4, 0.9), inches / 2) / span
    middle, reach = (low + high) / 2, inches / scale / 2
    axes.set_xlim(middle[0] - reach[0], middle[0] + reach[0])
    axes.set_ylim(middle[1] - reach[1], middle[1] + reach[1])

    bends = _bends(shown, points * scale)
    texts = _paint_nodes(axes, shown, points)
    _paint_edges(axes, shown, points, bends, [text.get_bbox_patch() for text in texts])
    sizes = np.array([text.get_window_extent().size for text in texts]).reshape(-1, 2)
    halves = sizes / figure.dpi / 2 + 0.07
    _paint_labels(axes, shown, labels, points * scale, halves, bends, scale)
    if cut_line is not None:
        colour = EDGE_COLOURS["minimum cut"]
        axes.plot(*cut_line.T, color=colour, linestyle=(0, (4, 4)), linewidth=1, zorder=0)
    for artist in (*axes.texts, *axes.patches, *axes.lines):
        artist.set_in_layout(False)
    return axes


def _arrange(
    flow: Flow, whole: bool, pos: Mapping[Hashable, Any] | None, labels: list[str]
) -> tuple[Array, Array | None, tuple[float, float] | None]:
    """Return the nodes' points, the ends of the cut's line, and the inches that a unit wants."""
    if pos is not None:
        return _given_points(flow, pos), None, None
    widest_name = max((min(len(printable(node)), 13) for node in flow.nodes), default=1)
    widest_label = max((2 * half_size(label, True)[0] for label in labels), default=0)
    across = max(1.7, 0.08 * widest_name + widest_label + 0.7)
    if (points := on_the_map(flow)) is not None:
        return points, None, (0.8 * across, 0.8 * across)
    points, cut_line, folded = lay_out(flow, whole)
    return points, cut_line, (across, 1.1 if folded else 0.9)


def _given_points(flow: Flow, pos: Mapping[Hashable, Any]) -> Array:
    points = np.zeros((len(flow.nodes), 2))
    for vertex, node in enumerate(flow.nodes):
        try:
            points[vertex, 0], points[vertex, 1] = pos[node]
        except LookupError, TypeError, ValueError:
            points[vertex] = math.nan
        if not np.isfinite(points[vertex]).all():
            raise nx.NetworkXError(f"pos has no point (x, y) for node {show(node)}")
    return points


def _what_is_shown(flow: Flow, shown: Flow) -> str:
    nodes = f"{len(shown.nodes):,} of {len(flow.nodes):,} nodes"
    edges = f"{len(shown.tails):,} of {len(flow.tails):,} edges"
    if not flow.in_cut.any():
        return f"Showing {nodes} and {edges}"
    cut = f"{shown.in_cut.sum():,} of its {flow.in_cut.sum():,} edges"
    return f"Around the cut: {cut}, and {nodes}"


class _BoxPlacer(Artist):
    """Places the nodes' boxes before the arrows that stop at them are drawn, underneath."""

    def __init__(self, texts: list[Text]) -> None:
        super().__init__()
        self._texts = texts
        self.set_in_layout(False)

    def draw(self, renderer: Any) -> None:
        for text in self._texts:
            text.update_bbox_position_size(renderer)


def _paint_nodes(axes: Axes, flow: Flow, points: Array) -> list[Text]:
    texts = []
    for vertex, (node, (x, y)) in enumerate(zip(flow.nodes, points.tolist(), strict=True)):
        terminal = vertex in flow.sources or vertex in flow.sinks
        if flow.near_sink is None and not terminal:
            colour = PLAIN_NODE
        else:
            far = vertex in flow.sinks if flow.near_sink is None else flow.near_sink[vertex]
            colour = NODE_COLOURS["sink side" if far else "source side"]
        box = {"boxstyle": "round,pad=0.4", "fc": colour, "ec": INK, "lw": 1.6 if terminal else 0.6}
        name = "\n".join(textwrap.wrap(printable(node, 26), 13)) or " "
        weight = "bold" if terminal else "normal"
        text = axes.text(x, y, name, size=9, weight=weight, color=INK, bbox=box, **_AS_TEXT)
        text.set_zorder(5)
        texts.append(text)
    axes.add_artist(_BoxPlacer(texts))
    return texts


def _curve(start: Array, end: Array, bend: float) -> Array:
    """Return points along matplotlib's "arc3" curve."""
    control = (start + end) / 2 + bend * (end - start)[::-1] * (1, -1)
    along: Array = (1 - _ALONG) ** 2 * start + 2 * _ALONG * (1 - _ALONG) * control + _ALONG**2 * end
    return along


def _clearance(points: Array, obstacles: Array) -> Array:
    """Return each point's distance from the nearest obstacle, which is wider than it is tall."""
    offsets = (points[:, None] - obstacles[None]) * (0.55, 1)
    nearest: Array = np.hypot(offsets[..., 0], offsets[..., 1]).min(axis=1, initial=9)
    return nearest


def _bends(flow: Flow, places: Array) -> list[float]:
    """Bend each edge as little as keeps it off other nodes and off its parallel edges."""
    pairs = list(zip(flow.tails.tolist(), flow.heads.tolist(), strict=True))
    used: dict[tuple[int, int], list[float]] = {}
    bends = []
    for tail, head in pairs:
        start, end = places[tail], places[head]
        step = min(0.3, 0.56 / max(math.dist(start, end), 0.01))
        taken = used.setdefault((min(tail, head), max(tail, head)), [])
        sign = 1 if tail < head else -1
        shared = pairs.count((tail, head)) + pairs.count((head, tail)) > 1
        offsets = [(k + shared / 2) * side for k in range(len(taken) + 3) for side in (1, -1)]
        free = [offset for offset in offsets if offset * sign not in taken][:6]
        others = np.delete(places, [tail, head], axis=0)
        room = [min(0.24, _clearance(_curve(start, end, o * step), others).min()) for o in free]
        best = free[int(np.argmax(room))]
        taken.append(best * sign)
        bends.append(best * step)
    return bends


def _kinds(flow: Flow) -> list[str]:
    kinds = np.where(flow.flows == flow.capacities, "saturated", "flow")
    kinds = np.where(flow.flows == 0, "capacity", kinds)
    return list(map(str, np.where(flow.in_cut, "minimum cut", kinds)))


def _paint_edges(
    axes: Axes, flow: Flow, points: Array, bends: list[float], boxes: list[Any]
) -> None:
    """Paint each edge as a pipe that is wider the more it can take, filled to its flow."""
    capacities = [max(as_decimal(value, 15), Decimal(0)) for value in flow.capacities.tolist()]
    amounts = [abs(as_decimal(value, 15)) for value in flow.flows.tolist()]
    largest = max([*(c for c in capacities if c.is_finite()), *amounts], default=0) or Decimal(1)
    crowded = len(amounts) > CROWDED
    for edge, kind in enumerate(_kinds(flow)):
        tail, head = flow.tails[edge], flow.heads[edge]
        capacity = min(capacities[edge], largest * Decimal("1.2"))
        outer = 1 + (5 if crowded else 8) * math.sqrt(capacity / largest)
        inner = max(1, outer * min(float(amounts[edge] / capacity), 1)) if capacity else 1
        if crowded and kind == "capacity":
            outer = 1.2
        path = (points[tail], points[head], boxes[tail], boxes[head], bends[edge])
        if kind in ("capacity", "flow"):
            pointed = flow.directed or kind == "flow"
            axes.add_patch(_arrow(*path, outer, outer, pointed, EDGE_COLOURS["capacity"], 1))
        if kind != "capacity":
            layer = 3 - list(EDGE_COLOURS).index(kind) / 2
            axes.add_patch(_arrow(*path, inner, outer, True, EDGE_COLOURS[kind], layer))


def _paint_labels(
    axes: Axes,
    flow: Flow,
    labels: list[str],
    places: Array,
    halves: Array,
    bends: list[float],
    scale: Array,
) -> None:
    """Label the cut's edges first. In a crowd, another edge's label may find no room."""
    kinds, crowded = _kinds(flow), len(bends) > CROWDED
    edges = [edge for edge, kind in enumerate(kinds) if kind != "capacity" or not crowded]
    edges.sort(key=lambda edge: list(EDGE_COLOURS).index(kinds[edge]))
    curves = np.array(list(map(_curve, places[flow.tails], places[flow.heads], bends)))
    low, high = np.array([axes.get_xlim(), axes.get_ylim()]).T * scale
    placer = Placer(places, halves, curves, np.array(edges, int), (low, high))
    for edge in edges[:MAX_LABELS]:
        in_cut = kinds[edge] == "minimum cut"
        half = half_size(labels[edge], in_cut)
        if found := placer.place(edge, half, insist=in_cut or not crowded):
            _paint_label(axes, found[0] / scale, labels[edge], kinds[edge])
            if (np.abs(found[0] - found[1]) > half + 0.05).any():
                axes.plot(*(np.array(found) / scale).T, color=INK, linewidth=0.5, zorder=3.5)


def _arrow(
    start: Array,
    end: Array,
    start_box: Any,
    end_box: Any,
    bend: float,
    width: float,
    pipe_width: float,
    pointed: bool,
    colour: str,
    layer: float,
) -> FancyArrowPatch:
    head_width = pipe_width + 6 if pointed else width
    return FancyArrowPatch(
        tuple(start),
        tuple(end),
        patchA=start_box,
        patchB=end_box,
        shrinkA=0,
        shrinkB=1,
        arrowstyle=f"simple,tail_width={width:.2f},head_width={head_width:.2f},"
        f"head_length={pipe_width / 2 + 7 if pointed else 0.1:.2f}",
        connectionstyle=f"arc3,rad={bend:.4f}",
        mutation_scale=1,
        color=colour,
        linewidth=0,
        zorder=layer,
        clip_on=False,
    )


def _paint_label(axes: Axes, point: Array, label: str, kind: str) -> None:
    colour = {"minimum cut": "#A84300", "capacity": "#6B737B"}.get(kind, INK)
    box = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": "none", "alpha": 0.9}
    weight = "bold" if kind == "minimum cut" else "normal"
    x, y = point
    axes.text(x, y, label, size=POINTS, color=colour, weight=weight, bbox=box, zorder=4, **_AS_TEXT)


def _paint_legend(axes: Axes, kinds: set[str], has_cut: bool) -> None:
    handles: list[Any] = [
        Line2D([], [], color=colour, linewidth=4, label=kind)
        for kind, colour in EDGE_COLOURS.items()
        if kind in kinds
    ]
    names = list(NODE_COLOURS) if has_cut else ["sends", "receives"]
    for name, colour in zip(names, NODE_COLOURS.values(), strict=True):
        handles.append(Patch(facecolor=colour, edgecolor=INK, linewidth=0.6, label=name))
    axes.legend(
        handles=handles,
        title="Labels are flow/capacity",
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=len(handles),
        frameon=False,
        fontsize=8,
        title_fontsize=8,
        handlelength=1.4,
        columnspacing=1.2,
    )
