"""SVG elements. They use no style sheet and no ids, so any number can share a page."""

import textwrap
from collections.abc import Container, Iterable
from html import escape

import numpy as np

from ..model.exact import Array
from .frames import Band, Fill, Line
from .layout import FONT, half_size, points_on, section

INK = "#1c2024"
SWATCH = 26
_LEADING = 1.2 * FONT
_FONTS = "Helvetica, Arial, 'Liberation Sans', 'DejaVu Sans', sans-serif"


def document(width: int, height: int, parts: Iterable[str], description: str) -> str:
    """Return a whole picture, with its `description` beneath."""
    lines = textwrap.wrap(description, int((width - 32) / (0.56 * FONT)))
    words = "".join(caption(16, height + _LEADING * (k + 0.5), x) for k, x in enumerate(lines))
    height += round(_LEADING * (len(lines) + 1))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}"><rect width="100%" height="100%" fill="#fff"/>'
        f'{"".join(parts)}<g font-family="{_FONTS}" font-size="{FONT}">{words}</g></svg>'
    )


def shifted(x: float, y: float) -> str:
    """Open the group that holds a picture."""
    return (
        f'<g transform="translate({x:.0f} {y:.0f})" font-family="{_FONTS}" font-size="{FONT}" '
        'text-anchor="middle">'
    )


def _listed(points: Array) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points.tolist())


def stroke(curve: Array, colour: str, width: float, dashed: bool = False) -> str:
    ends = 'stroke-dasharray="7 4"' if dashed else 'stroke-linecap="round"'
    return (
        f'<path d="M{_listed(curve[:1])}C{_listed(curve[1:])}" fill="none" stroke="{colour}" '
        f'stroke-width="{width}" {ends}/>'
    )


def arrow(curve: Array, line: Line, solid: Container[bool], hollow: Container[bool]) -> str:
    """Draw a curve with heads. In `solid` and `hollow`, False is its end and True its start."""
    size, heads = 7 + 1.6 * line.width, ""
    times = np.linspace(1, 0.5, 50)
    for against in False, True:
        if against in solid or against in hollow:
            turned = curve[::-1] if against else curve
            samples = points_on(turned, times)
            base = int(np.abs(np.linalg.norm(samples - turned[3], axis=1) - size).argmin())
            across = (turned[3] - samples[base])[::-1] * (0.4, -0.4)
            corners = np.array([turned[3], samples[base] + across, samples[base] - across])
            heads += (
                f'<polygon points="{_listed(corners)}" stroke="{line.colour}" stroke-width="1.5" '
                f'fill="{line.colour if against in solid else "#fff"}" stroke-linejoin="round"/>'
            )
            turned = section(turned, 0, times[base])
            curve = turned[::-1] if against else turned
    return stroke(curve, line.colour, line.width, line.dashed) + heads


def _box(centre: Array, half: Array, radius: float, paint: str) -> str:
    (x, y), (width, height) = centre - half, 2 * half
    return (
        f'<rect x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}" '
        f'rx="{radius:g}" {paint}/>'
    )


def _text(x: float, y: float, text: str, paint: str) -> str:
    lines = text.split("\n")
    top = y + 0.35 * FONT - _LEADING * (len(lines) - 1) / 2
    return "".join(
        f'<text x="{x:.1f}" y="{top + _LEADING * row:.1f}" {paint}>{escape(line)}</text>'
        for row, line in enumerate(lines)
    )


def node(centre: Array, half: Array, colour: str, name: str, whole_name: str) -> str:
    pill = _box(centre, half, half[1], f'fill="{colour}" stroke="{INK}" stroke-width="1.3"')
    text = _text(centre[0], centre[1], name, f'fill="{INK}"')
    return f'<g class="node"><title>{escape(whole_name)}</title>{pill}{text}</g>'


def label(centre: Array, text: str, colour: str) -> str:
    ground = _box(centre, half_size(text) - 1, 4, 'fill="#fff" fill-opacity="0.9"')
    return ground + _text(centre[0], centre[1], text, f'fill="{colour}"')


def badge(centre: Array, owner: Array, text: str) -> str:
    """A thread ties a badge to the centre of its `owner`, which is to be drawn over that."""
    ground = stroke(np.linspace(centre, owner, 4), "#3d454d", 1)
    ground += _box(centre, half_size(text) + np.array([2, 0]), 3, 'fill="#3d454d"')
    return ground + _text(centre[0], centre[1], text, 'fill="#fff"')


def caption(x: float, y: float, text: str, bold: bool = False) -> str:
    return _text(x, y, text, f'text-anchor="start" fill="{INK}"' + ' font-weight="bold"' * bold)


def swatch(x: float, y: float, mark: Fill | Line | Band) -> str:
    """Draw a sample of a mark, from `x` rightward."""
    if isinstance(mark, Fill):
        paint = f'fill="{mark.colour}" stroke="{INK}"'
        return _box(np.array([x + SWATCH - 8, y]), np.array([7, 7]), 7, paint)
    curve = np.linspace((x, y), (x + SWATCH, y), 4)
    if isinstance(mark, Band):
        return stroke(section(curve, 0.25, 0.75), mark.colour, 13)
    return stroke(curve, mark.colour, mark.width, mark.dashed)
