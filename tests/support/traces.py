"""The gallery's traces, and what a picture holds."""

import runpy
from contextlib import redirect_stdout
from functools import cache
from io import StringIO
from pathlib import Path
from xml.etree import ElementTree

GALLERY = Path(__file__).parents[2] / "examples" / "gallery"
PAGES = sorted(path.stem.removeprefix("plot_trace_") for path in GALLERY.glob("plot_trace_*.py"))
SVG = "{http://www.w3.org/2000/svg}"
AWKWARD_NAMES = [
    "</script><b>",
    "<!--<script>",
    '"><i id="x">',
    "$steps &amp; $x$",
    "a\nb\0\ud800",
    "東京 Łódź",
    ("a", 1),
]


@cache
def gallery(page):
    """Return the variables of a page's script, among which are `G` and `steps`."""
    with redirect_stdout(StringIO()):
        return runpy.run_path(str(GALLERY / f"plot_trace_{page}.py"))


def node_boxes(step):
    """Map the name of each node in a step's picture to its x, y, width and height."""
    groups = ElementTree.fromstring(step.to_svg()).iterfind(f".//{SVG}g[@class='node']")
    return {
        title.text: tuple(float(box.get(key)) for key in ("x", "y", "width", "height"))
        for title, box, _ in groups
    }


def texts(step):
    return [text.text for text in ElementTree.fromstring(step.to_svg()).iter(f"{SVG}text")]
