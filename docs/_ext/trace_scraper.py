"""Has the gallery show each `Trace` that an example makes, as a notebook would."""

from collections.abc import Callable
from pathlib import Path
from textwrap import indent
from typing import Any

from nx_maxflow_extra import Trace


def scrape(block: Any, block_vars: dict[str, Any], gallery_conf: Any) -> str:
    """Return reStructuredText for the new traces. A picture of each is saved for the thumbnail."""
    shown, text = block_vars.setdefault("shown_traces", []), ""
    for steps in block_vars["example_globals"].values():
        if isinstance(steps, Trace) and steps not in shown:
            shown.append(steps)
            picture = Path(next(block_vars["image_path_iterator"])).with_suffix(".svg")
            picture.write_text(steps[len(steps) // 2].to_svg(), "utf-8")
            text += f"\n.. raw:: html\n\n{indent(steps._repr_html_() or '', '   ')}\n"
    return text


def _get_sg_image_scraper() -> Callable[..., str]:
    return scrape
